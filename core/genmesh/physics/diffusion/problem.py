"""A boundary value problem, -div(A∇u) + cu = f, as a record that any method can solve."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct, stacked
from genmesh.errors import MeshError
from genmesh.geometry.measures import bounds
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.pairing import find_facets
from genmesh.spaces.formulas import Formula
from genmesh.spaces.functions import Data, Given, MatrixData, given, given_matrix

ENDS = tuple(axis + end for axis in "xyz" for end in ("min", "max"))
PLACES = ("boundary", "fracture", *ENDS)
"""The places that every mesh has. A facet group of the same name comes first, except that
"fracture" is always what is cut."""


@dataclass(frozen=True, eq=False)
class Condition:
    facets: IntArray
    """Split facets, ascending. No two conditions share one."""
    data: Given


@dataclass(frozen=True, eq=False)
class Problem:
    """Every unpaired facet that has no condition is insulating, unless a jump is prescribed."""

    mesh: Mesh
    coefficient: tuple[tuple[Given, ...], ...]
    """The rows of A; one entry for a scalar."""
    reaction: Given
    source: Given
    dirichlet: tuple[Condition, ...]
    neumann: tuple[Condition, ...]
    """The data are A∇u·n, with n pointing out of the cell."""
    jump: Given | None
    """The value of u on the plus side less that on the minus side."""
    jump_of: Given | None
    """A function g such that u - g is continuous."""

    def carried(self, done: MeshMap) -> "Problem":
        """The same problem on a refinement of its mesh."""
        if done.mesh is self.mesh:
            return self

        def moved(data: Given) -> Given:
            if isinstance(rule := data.rule, Formula):
                return data
            return Given(data.subject, lambda points, cells: rule(points, done.parents[cells]))

        dirichlet, neumann = (
            tuple(Condition(done.children_of_split_facets(c.facets), moved(c.data)) for c in kind)
            for kind in (self.dirichlet, self.neumann)
        )
        matrix = tuple(tuple(map(moved, row)) for row in self.coefficient)
        jump, jump_of = (moved(data) if data else None for data in (self.jump, self.jump_of))
        terms = moved(self.reaction), moved(self.source)
        return Problem(done.mesh, matrix, *terms, dirichlet, neumann, jump, jump_of)

    def coefficient_at(self, cells: IntArray, points: FloatArray) -> FloatArray:
        """A at points (n, q, 3) in cells (n,): shape (n, q), or (n, q, 3, 3) for a matrix."""
        values = np.array([[a.inside(cells, points) for a in row] for row in self.coefficient])
        whole, size = given(0, "The coefficient"), len(values)
        if size == 1:
            whole.require(values[0, 0] > 0, points, "not positive")
            return np.asarray(values[0, 0])
        matrix = values.transpose(2, 3, 0, 1)
        skew, largest = (np.abs(m).max(axis=(2, 3)) for m in (matrix - matrix.mT, matrix))
        whole.require(skew <= 1e-10 * largest, points, "not symmetric")
        minors = [np.linalg.det(matrix[..., :k, :k]) > 0 for k in range(1, size + 1)]
        whole.require(np.all(minors, axis=0), points, "not positive definite")
        return np.pad(matrix, ((0, 0), (0, 0), (0, 3 - size), (0, 3 - size)))

    def reaction_at(self, cells: IntArray, points: FloatArray) -> FloatArray:
        values = self.reaction.inside(cells, points)
        self.reaction.require(values >= 0, points, "negative")
        return values


def pose(
    mesh: Mesh,
    *,
    coefficient: MatrixData = 1.0,
    reaction: Data = 0.0,
    source: Data = 0.0,
    dirichlet: Mapping[str, Data] | None = None,
    neumann: Mapping[str, Data] | None = None,
    jump: Data | None = None,
    jump_of: Data | None = None,
) -> Problem:
    """The problem that the arguments of `genmesh.solve` describe, with its formulas parsed."""
    if not len(mesh):
        raise MeshError("The mesh has no cells to solve a problem on.")
    matrix = given_matrix(coefficient, "The coefficient")
    if len(matrix) == 2 and np.ptp(bounds(mesh)[:, 2]) > 1e-9 * np.ptp(bounds(mesh), axis=0).max():
        raise MeshError("A coefficient of 2 by 2 needs a mesh in the x-y plane. Give 3 by 3.")
    held, loaded = _conditions(mesh, dirichlet, neumann)
    if jump is not None and jump_of is not None:
        raise MeshError("Give the jump itself or a function that has it, not both.")
    jumps = [None if data is None else given(data, "The jump") for data in (jump, jump_of)]
    if any(jumps) and any(mesh.is_cut(condition.facets).any() for condition in held):
        raise MeshError("The fracture cannot be both held at a value and given a jump.")
    terms = given(reaction, "The reaction"), given(source, "The source")
    return Problem(mesh, matrix, *terms, held, loaded, jumps[0], jumps[1])


def facets_of(mesh: Mesh, place: str) -> IntArray:
    """The split facets of a facet group, on both sides, or of one of `PLACES`; ascending."""
    if place == "fracture":
        return distinct(mesh.cut_pairs)
    groups = [group for group in mesh.groups if group.dim == mesh.dim - 1]
    found = [group for group in groups if group.name == place]
    if found := found or [g for g in groups if g.number is not None and str(g.number) == place]:
        facets, known = find_facets(mesh.cells, stacked([group.members for group in found]))
        if not known.all():
            raise MeshError(f"Group '{place}' has elements that are no facets of the mesh.")
        both = np.r_[facets, mesh.uncut_twin[facets]]
        return distinct(both[both >= 0])
    if place not in PLACES:
        names = ", ".join(dict.fromkeys([*PLACES, *(group.name for group in groups)]))
        raise MeshError(f"There is no facet group or place '{place}'. There are: {names}.")
    if place == "boundary":
        return mesh.outer_facets
    (axis, end), box = divmod(ENDS.index(place), 2), bounds(mesh)
    rows = mesh.cells.facet_vertices(mesh.outer_facets)
    near = np.abs(mesh.points[rows, axis] - box[end, axis]) <= 1e-6 * np.ptp(box[:, axis])
    facets = mesh.outer_facets[(near | (rows < 0)).all(axis=1)]
    if not len(facets):
        raise MeshError(f"No outer facet lies flat at {place}. Name a group, or 'boundary'.")
    return np.asarray(facets)


def _conditions(
    mesh: Mesh, dirichlet: Mapping[str, Data] | None, neumann: Mapping[str, Data] | None
) -> tuple[tuple[Condition, ...], tuple[Condition, ...]]:
    """Where places overlap the smaller wins, so "boundary" can stand for all the rest."""
    asked = []
    for kind, conditions in (("Dirichlet", dirichlet), ("Neumann", neumann)):
        if not isinstance(conditions, Mapping | None):
            raise MeshError(f"{kind} data go by place, as in {{'boundary': 0}}.")
        for place, data in (conditions or {}).items():
            facets = facets_of(mesh, str(place))
            if kind == "Neumann" and (mesh.twin[facets] >= 0).any():
                raise MeshError(f"'{place}' has uncut interior facets, which take no Neumann data.")
            asked.append((kind, facets, given(data, f"The {kind} value on '{place}'")))
    taken = np.zeros(len(mesh.twin), bool)
    found: dict[str, list[Condition]] = {"Dirichlet": [], "Neumann": []}
    for kind, facets, value in sorted(asked, key=lambda entry: len(entry[1])):
        if len(facets) and taken[facets].all() and _repeated(facets, asked):
            raise MeshError(f"{value.subject} is for facets that have another condition already.")
        found[kind].append(Condition(facets[~taken[facets]], value))
        taken[facets] = True
    return tuple(found["Dirichlet"]), tuple(found["Neumann"])


def _repeated(facets: IntArray, asked: list[tuple[str, IntArray, Given]]) -> bool:
    return sum(np.array_equal(facets, others) for _, others, _ in asked) > 1
