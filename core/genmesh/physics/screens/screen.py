"""A screen as boundary elements see it: panels, with a generalized vertex on each side of each
corner."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from genmesh.base.arrays import FloatArray, IntArray, equal_pairs, owners, set_keys
from genmesh.cracks.crack import Crack
from genmesh.cracks.placed import true_shapes
from genmesh.errors import MeshError
from genmesh.fracture.inflation import intrinsic_inflation, is_inflated, screen_of
from genmesh.geometry.measures import lengths, plane_normal, unit
from genmesh.geometry.polytopes.triangles import triangulated
from genmesh.mesh.cells import Cells
from genmesh.mesh.mesh import Mesh, ordinary_mesh, refuse_violations
from genmesh.physics.screens.panels import Panels

MOST_FACETS = 25_000
MOST_UNKNOWNS = 10_000
"""A complex matrix of this order takes 1.6 GB."""

_FLAT = 1e-12


@dataclass(frozen=True, eq=False)
class Screen:
    """Its panels are moved and scaled into the ball of radius 1/2, and a curve is laid in z = 0."""

    mesh: Mesh
    """The ordinary facets."""
    centre: FloatArray
    scale: float
    axes: FloatArray
    """The panels' x, y and z in the mesh's coordinates, as rows."""
    cracks: tuple[Crack, ...] = ()
    """The true shapes that the knife gave the facets of a volume."""

    @property
    def dim(self) -> int:
        """The dimension of the space round it."""
        return self.mesh.dim + 1

    def to_local(self, points: FloatArray) -> FloatArray:
        local = (points - self.centre) @ self.axes.T / self.scale
        return np.asarray(local * (np.arange(3) < self.dim))

    @cached_property
    def corners(self) -> IntArray:
        """The mesh's corner at each corner of each panel. Polygons are split into triangles."""
        cells = self.mesh.cells
        if self.dim == 2:
            return np.arange(len(cells.vertices)).reshape(-1, 2)
        return triangulated(self.mesh.points, cells.vertices, cells.offsets)[0]

    @cached_property
    def vertices(self) -> IntArray:
        """The vertex ids of each panel."""
        return self.mesh.cells.vertices[self.corners]

    @cached_property
    def cells(self) -> IntArray:
        """The mesh's cell that each panel lies in."""
        return owners(self.mesh.cells.offsets)[self.corners[:, 0]]

    @cached_property
    def panels(self) -> Panels:
        return Panels(self.to_local(self.mesh.points[self.vertices]))

    @cached_property
    def rim(self) -> IntArray:
        """The free edges of a surface, or the tips of a curve, as rows of vertex ids."""
        rows = self.mesh.cells.facet_vertices(self.mesh.outer_facets)
        _, first, counts = np.unique(set_keys(rows), return_index=True, return_counts=True)
        return np.asarray(rows[first[counts == 1]])

    @property
    def inflation(self) -> Mesh:
        return intrinsic_inflation(self.mesh).mesh

    @cached_property
    def labels(self) -> IntArray:
        """The generalized vertex in front of each corner and behind it, shape (2, panels, dim)."""
        inflation = intrinsic_inflation(self.mesh)
        labels = np.empty((2, len(self.mesh.cells.vertices)), np.int64)
        side = inflation.mesh.cells.corner_cells % 2
        labels[side, inflation.corners] = inflation.mesh.subfacets(0).labels
        return labels[:, self.corners]

    @cached_property
    def jumps(self) -> sparse.csr_array:
        """From values at the generalized vertices to front less back at each panel's corners."""
        front, back = self.labels.reshape(2, -1)
        each = sparse.eye_array(len(self.inflation.subfacets(0)), format="csr")
        return each[front] - each[back]

    @cached_property
    def families(self) -> IntArray:
        """A number for each generalized vertex, the same for those that face each other across
        panels. A function does not jump just when it is constant on each family. They are the
        ordinary vertices, but for one at which two parts of the screen only touch."""
        return np.asarray(connected_components(self.jumps.T @ self.jumps, directed=False)[1])

    @cached_property
    def free(self) -> IntArray:
        """All generalized vertices but the first of each family: a basis of the quotient."""
        firsts = np.unique(self.families, return_index=True)[1]
        return np.delete(np.arange(len(self.families)), firsts)

    @cached_property
    def enclosures(self) -> tuple[sparse.csc_array, FloatArray]:
        """The closed parts: for each, the function that is 1 on the sides that face into it,
        as a column; and its volume, in the panels' units."""
        piece = self.inflation.pieces()[2 * self.cells + np.arange(2)[:, None]]
        cones = (self.panels.centres * self.panels.areas).sum(axis=1) / self.dim
        volumes = np.bincount(piece.ravel(), np.r_[-cones, cones])
        closed = np.flatnonzero(volumes > _FLAT * np.abs(cones).sum())
        # The two sides of an open sheet cancel, whatever the rounding makes of them.
        closed = closed[np.isin(closed, piece[:, piece[0] != piece[1]])]
        of_vertex = np.empty(len(self.families), np.int64)
        of_vertex[self.labels] = piece[..., None]
        inside = sparse.eye_array(len(volumes), format="csr")[of_vertex].tocsc()
        return inside[:, closed], volumes[closed].astype(float)

    def with_mesh(self, mesh: Mesh) -> "Screen":
        """The same shape with other facets."""
        return replace(self, mesh=mesh)


def screen_in(mesh: Mesh) -> Screen:
    """The fracture of a volume or of a flat mesh, and otherwise the curve or surface itself."""
    refuse_violations(mesh)
    facets, up = _facets(mesh), np.array([0.0, 0.0, 1.0])
    if facets.dim == 1:
        normal = plane_normal(mesh)
        if normal is None:
            raise MeshError("A curve is a screen only in a plane, and this one lies in none.")
        up = normal
    right = unit(np.eye(3) - np.outer(up, up))[int(np.argmax(np.abs(up) < 0.9))]
    points = facets.points[facets.cells.used_vertices]
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    scale = 2 * float(lengths(points - centre).max()) or 1.0
    cracks = tuple(crack for _, crack in true_shapes(mesh) if mesh.dim == 3)
    screen = Screen(facets, centre, scale, np.array([right, np.cross(up, right), up]), cracks)
    _refuse_degenerate(screen)
    return screen


def takes_fracture(mesh: Mesh) -> bool:
    """Whether the screen is the mesh's fracture, and not the mesh."""
    if not len(mesh.cut_facets):
        return False
    return mesh.dim == 3 or (mesh.dim == 2 and plane_normal(mesh) is not None)


def remarks_on(mesh: Mesh) -> list[str]:
    """What of a mesh the screen leaves out."""
    if not takes_fracture(mesh):
        slits = "The screen is the mesh itself. Its cuts have no width, so they are left closed."
        return [slits] if len(mesh.cut_facets) else []
    if np.isin(mesh.cut_vertices, mesh.cells.facet_vertices(mesh.outer_facets)).any():
        return ["The fracture reaches the outer boundary, but as a screen it stands in open space."]
    return []


def too_large(size: int, noun: str, limit: int) -> MeshError:
    return MeshError(
        f"The screen has {size:,} {noun}, and the limit for a dense matrix is {limit:,}. "
        "Use a coarser screen."
    )


def _facets(mesh: Mesh) -> Mesh:
    fracture = takes_fracture(mesh)
    if not fracture and (mesh.dim not in (1, 2) or not len(mesh)):
        raise MeshError(
            "There is no screen: the mesh is neither a surface nor a curve, and nothing is cut."
        )
    doubled = not fracture and is_inflated(mesh)
    count = len(mesh.cut_facets) if fracture else len(mesh) // (1 + doubled)
    if count > MOST_FACETS:
        raise too_large(count, "facets", MOST_FACETS)
    if fracture:
        return screen_of(mesh)
    cells: Cells = mesh.cells
    if doubled:
        cells = cells.take(np.sort(np.minimum(*equal_pairs(set_keys(cells.table)))))
    return ordinary_mesh(mesh.points, cells)


def _refuse_degenerate(screen: Screen) -> None:
    panels = screen.panels
    flat = panels.sizes <= _FLAT * panels.radii ** (screen.dim - 1)
    if flat.any():
        cell, fault = screen.cells[np.argmax(flat)], "has no area, or three corners in a line"
        fault = fault if screen.dim == 3 else "has no length"
    elif len(pairs := intrinsic_inflation(screen.mesh).overlapping):
        cell, fault = pairs[0, 0], "overlaps another"
    else:
        return
    x, y, z = screen.mesh.points[screen.mesh.cells[cell]].mean(axis=0)
    raise MeshError(f"The screen's facet near ({x:.6g}, {y:.6g}, {z:.6g}) {fault}.")
