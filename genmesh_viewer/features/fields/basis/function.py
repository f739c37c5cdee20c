"""The basis function that the Fields view shows, worked out from the cells round it alone."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh, WhitneyForms
from genmesh.base.arrays import FloatArray, IntArray
from genmesh.base.caching import derived
from genmesh.fracture.counts import split_vertices
from genmesh.geometry.measures import lengths, unit
from genmesh.spaces.whitney.incidence import local_corners
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.names import cell_numbers, subfacet_name
from genmesh_viewer.model.options import OF_CELLS, Indices
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.state import State, carries

CHOSEN = Indices(
    f"{OF_CELLS}basis_function",
    "Basis function",
    "The number of cells of the mesh, then a cell, a degree and the cell's corners in some order",
    (),
)


@dataclass(frozen=True)
class Flag:
    """A split subfacet, which no cut renumbers: the first `degree + 1` of a cell's `corners`.

    The other corners say which subfacets of higher degree go with it.
    """

    cell: int
    degree: int
    corners: tuple[int, ...]

    def vertices(self, mesh: Mesh) -> IntArray:
        return mesh.cells[self.cell][list(self.corners[: self.degree + 1])]


def flag_at(mesh: Mesh, cell: int, degree: int, vertices: IntArray) -> Flag:
    """The flag of a cell that starts with as many of some vertices as it has, in their order."""
    places = {vertex: place for place, vertex in enumerate(vertices.tolist())}
    ranks = [places.get(vertex, len(places)) for vertex in mesh.cells[cell].tolist()]
    return Flag(int(cell), degree, tuple(np.argsort(ranks, stable=True).tolist()))


def choosing(state: State, mesh: Mesh, flag: Flag) -> State:
    """With a basis function of the mesh at work, which may be the inflation of the state's."""
    return state.set(CHOSEN, (len(mesh), flag.cell, flag.degree, *flag.corners))


@carries(CHOSEN)
def _carried(state: State, passage: Passage) -> tuple[int, ...] | None:
    """The flag in the part of its cell at its first vertex, along the edges that are most alike."""
    old, new = passage.old, passage.new
    if tuple(state[CHOSEN][:1]) != (len(old),):
        return None
    flag = chosen_flag(state)
    corners = old.points[old.cells[flag.cell][list(flag.corners)]]
    cell = passage.cell_at(flag.cell, 0.99 * corners[0] + 0.01 * corners.mean(axis=0))
    if cell is None or len(new.cells[cell]) != len(corners):
        return None
    points = new.points[new.cells[cell]]
    order = [int(lengths(points - corners[0]).argmin())]
    for row in unit(corners[1:] - corners[0]) @ unit(points - points[order[0]]).T:
        order.append(next(corner for corner in (-row).argsort().tolist() if corner not in order))
    return len(new), cell, flag.degree, *order


def chosen_flag(state: State) -> Flag:
    mesh, stored = state.mesh, state[CHOSEN]
    if sorted(stored[3:]) == list(range(mesh.dim + 1)):
        count, cell, degree, *corners = stored
        if cell < count == len(mesh) and degree <= mesh.dim:
            return Flag(cell, degree, tuple(corners))
    return _first_flag(mesh)


@derived
def _first_flag(mesh: Mesh) -> Flag:
    """The hat at the most central of the least split vertices, whose sides are the widest."""
    vertices, sides = split_vertices(mesh)
    vertices = vertices[sides == sides.min()] if len(sides) else mesh.cells.used_vertices
    vertex = vertices[[np.argmin(lengths(mesh.points[vertices] - frame_of(mesh).centre))]]
    return flag_at(mesh, mesh.cells.around(vertex)[0], 0, vertex)


@dataclass(frozen=True, eq=False)
class BasisFunction:
    forms: WhitneyForms
    """Those of the cells round one vertex."""
    near: IntArray
    """Those cells in the whole mesh, ascending."""
    index: int
    copies: IntArray
    """The basis functions on the same ordinary subfacet, this one included, ascending."""

    @property
    def vertices(self) -> IntArray:
        """Its subfacet, oriented."""
        return np.asarray(self.forms.vertices[self.index])

    def support(self, copy: int | None = None) -> IntArray:
        """The cells on which it, or one of its copies, is not zero."""
        subfacets = self.forms.mesh.subfacets(self.forms.degree)
        return self.near[subfacets.star(self.index if copy is None else copy)]

    def values(self, cells: IntArray, at: FloatArray) -> FloatArray:
        """Its values in some cells of its support, at barycentric coordinates."""
        coefficients = np.arange(len(self.forms)) == self.index
        return self.forms.evaluate(coefficients, np.searchsorted(self.near, cells), at)


@derived
def basis_function(mesh: Mesh, flag: Flag) -> BasisFunction:
    near = mesh.cells.around(flag.vertices(mesh)[:1])
    local = Mesh(mesh.points, *mesh.part(near)[:2])
    subfacets, wanted = local.subfacets(flag.degree), sorted(flag.corners[: flag.degree + 1])
    column = (np.sort(local_corners(local, flag.degree), axis=1) == wanted).all(axis=1).argmax()
    index = int(subfacets.local_to_global[np.searchsorted(near, flag.cell), column])
    same = np.sort(subfacets.vertices, axis=1) == np.sort(subfacets.vertices[index])
    return BasisFunction(WhitneyForms(local, flag.degree), near, index, np.flatnonzero(same.all(1)))


def on_next_side(mesh: Mesh, flag: Flag) -> Flag:
    """The same ordinary subfacet, seen from the next of its sides."""
    function = basis_function(mesh, flag)
    following = np.roll(function.copies, -1)[function.copies == function.index][0]
    vertices = mesh.cells[flag.cell][list(flag.corners)]
    return flag_at(mesh, function.support(following)[0], flag.degree, vertices)


def subfacet_noun(mesh: Mesh, degree: int) -> str:
    return "cell" if degree == mesh.dim else ("vertex", "edge", "face")[degree]


def flag_name(mesh: Mesh, flag: Flag) -> str:
    """Such as "edge 3–7, side 1 of 2"."""
    function = basis_function(mesh, flag)
    if flag.degree == mesh.dim:
        return f"cell {cell_numbers(mesh, np.array([flag.cell]))[0]}"
    name = f"{subfacet_noun(mesh, flag.degree)} {subfacet_name(mesh, function.vertices)}"
    if len(function.copies) == 1:
        return name
    side = np.searchsorted(function.copies, function.index) + 1
    return f"{name}, side {side} of {len(function.copies)}"
