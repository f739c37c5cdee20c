"""Generalized meshes: cut a fracture into a mesh and compute on the result.

The names in `__all__` are the public interface. Submodules are internal.
"""

from genmesh.errors import MeshError
from genmesh.mesh import Mesh

__all__ = ["Mesh", "MeshError"]
