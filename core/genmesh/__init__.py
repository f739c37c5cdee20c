"""Generalized meshes: cut a fracture into a mesh and compute on the result.

The names in `__all__` are the public interface. Submodules are internal.
"""

from genmesh import facets, sheets
from genmesh.betti import betti_numbers
from genmesh.elements.first_order import mass_matrix, stiffness_matrix
from genmesh.elements.lagrange import LagrangeSpace
from genmesh.errors import MeshError
from genmesh.examples import example
from genmesh.export.writing import write
from genmesh.fields.interpolant import Interpolant
from genmesh.fields.solution import Solution
from genmesh.fields.solving import solve
from genmesh.fields.waves import Wave
from genmesh.formats.reading import read
from genmesh.inflation import inflate
from genmesh.mesh import Mesh
from genmesh.modes import Modes, eigenmodes
from genmesh.orientation import is_orientable, orient
from genmesh.refinement.splitting import Refinement
from genmesh.refinement.uniform import refine
from genmesh.whitney.forms import WhitneyForms
from genmesh.whitney.maxwell import maxwell_modes

__all__ = [
    "Interpolant",
    "LagrangeSpace",
    "Mesh",
    "MeshError",
    "Modes",
    "Refinement",
    "Solution",
    "Wave",
    "WhitneyForms",
    "betti_numbers",
    "eigenmodes",
    "example",
    "facets",
    "inflate",
    "is_orientable",
    "mass_matrix",
    "maxwell_modes",
    "orient",
    "read",
    "refine",
    "sheets",
    "solve",
    "stiffness_matrix",
    "write",
]
