"""The refusal of cracks that do not enter the body."""

from collections.abc import Mapping

import numpy as np

from genmesh.cracks.crack import Crack
from genmesh.errors import MeshError
from genmesh.geometry.measures import bounds, dots, inward_normals, lengths, row_centres
from genmesh.mesh.mesh import Mesh
from genmesh.remesh.knife.cutting import MERGE


class Missed(MeshError):
    """Some cracks do not enter the body."""

    def __init__(self, message: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.names = names


def refuse_missed(mesh: Mesh, cracks: Mapping[str, Crack]) -> None:
    if not (names := tuple(cracks)):
        return
    listed = ", ".join(f"'{name}'" for name in names[:5]) + (", ..." if names[5:] else "")
    if all(_is_along_boundary(mesh, shape) for shape in cracks.values()):
        subject = f"Cracks {listed} lie" if names[1:] else f"Crack {listed} lies"
        raise Missed(
            f"{subject} along the boundary, where there is nothing to cut. If two parts only "
            "touch there, as at a contact face, weld them first.",
            names,
        )
    low, high = (", ".join(f"{value:.7g}" for value in end) for end in bounds(mesh))
    subject = f"Cracks {listed} miss" if names[1:] else f"Crack {listed} misses"
    raise Missed(
        f"{subject} the inside of the body, which lies between ({low}) and ({high}).", names
    )


def _is_along_boundary(mesh: Mesh, shape: Crack) -> bool:
    """Whether it is in the plane of an outer facet, at that facet."""
    rows = mesh.cells.facet_vertices(facets := mesh.outer_facets)
    if not len(rows):
        return False
    centres, inward = row_centres(mesh.points, rows), inward_normals(mesh, facets)
    feet, reach = shape.closest(centres), lengths(mesh.points[rows[:, 0]] - centres)
    along = (lengths(feet - centres) < reach) & (abs(dots(feet - centres, inward)) < MERGE * reach)
    for side in (-MERGE, MERGE):
        along &= shape.distances(feet + side * reach[:, None] * inward) > 0.99 * MERGE * reach
    return bool(np.any(along))
