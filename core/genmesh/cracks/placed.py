"""The true shapes of the cracks that the knife has put in a mesh."""

from collections.abc import Iterator

from genmesh.cracks.crack import Crack
from genmesh.mesh.groups import Group
from genmesh.mesh.mesh import Mesh


def true_shapes(mesh: Mesh) -> Iterator[tuple[Group, Crack]]:
    """Each facet group that has a shape, with that shape."""
    groups = {group.name: group for group in mesh.groups if group.dim == mesh.dim - 1}
    for name, crack in mesh.source.cracks:
        if isinstance(crack, Crack) and crack.dim == mesh.dim - 1 and name in groups:
            yield groups[name], crack
