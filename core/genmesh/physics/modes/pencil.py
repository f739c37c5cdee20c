"""The matrices of a cut mesh, from those of another cut and the cells near the difference."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, mapped, owners, spans
from genmesh.linalg.bordered import Border
from genmesh.linalg.eigenpairs import is_connected
from genmesh.linalg.threads import side_by_side
from genmesh.mesh.mesh import Mesh
from genmesh.physics.modes.laplace import held_facets
from genmesh.spaces.lagrange.curved import curvature
from genmesh.spaces.lagrange.first_order import first_order_space
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh.spaces.lagrange.p1 import P1
from genmesh.spaces.lagrange.vertex_space import VertexSpace


class Unknowns(VertexSpace):
    """The generalized vertices of a cut mesh, and which of them its conditions fix."""

    def __init__(self, mesh: Mesh, boundary: str, fracture: str) -> None:
        super().__init__(mesh)
        self.mesh, self.labels = mesh, self._vertices.labels
        self.fixed = self.on_facets(held_facets(mesh, boundary, fracture))
        self.free = np.delete(np.arange(len(self)), self.fixed)

    def same_as(self, other: Unknowns) -> bool:
        """Whether the two pose the same problem, as after a cut that splits no vertex."""
        return (
            self.mesh.uncut is other.mesh.uncut
            and len(self) == len(other)
            and np.array_equal(self.fixed, other.fixed)
            and np.array_equal(self.labels, other.labels)
        )

    def former(self, old: Unknowns) -> IntArray:
        """The unknown of another cut that has the same corners as each of these, or -1."""
        cells = self.mesh.cells
        rows = cells.facet_vertices(np.setxor1d(self.mesh.cut_facets, old.mesh.cut_facets, True))
        touched = distinct(rows[rows >= 0])
        apart = np.ones(len(self.mesh.points), bool)
        apart[touched] = False
        former = np.full(len(self), -1)
        # The sides of all other vertices keep their order.
        former[apart[self._vertices.parent]] = np.flatnonzero(apart[old._vertices.parent])
        corners = cells.corners_at(touched)
        now, then = np.divmod(
            distinct(self.labels[corners] * len(old) + old.labels[corners]), len(old)
        )
        alone = (np.bincount(now)[now] == 1) & (np.bincount(then)[then] == 1)
        former[now[alone]] = then[alone]
        return former

    def border(self, old: Unknowns) -> Border:
        """How the free unknowns differ from those of another cut."""
        numbers = np.full(len(old), -1)
        numbers[old.free] = np.arange(len(old.free))
        former = mapped(numbers, self.former(old)[self.free])
        return Border(former, np.delete(np.arange(len(old.free)), former[former >= 0]))


Matrices = tuple[sparse.csr_array, sparse.csr_array]
"""A stiffness and a mass."""


@dataclass(frozen=True, eq=False)
class _Patch:
    """Some matrices as those of another cut and the rows that are new."""

    old: Matrices
    former: IntArray
    rows: Matrices
    """Of the whole size, with entries only in the rows of unknowns that have no former one."""

    def applied(self) -> Matrices:
        former, added = self.former, np.flatnonzero(self.former < 0)
        latter = np.full(self.old[1].shape[0], -1, self.old[1].indices.dtype)
        latter[former[former >= 0]] = np.flatnonzero(former >= 0)

        def patched(old: sparse.csr_array, new: sparse.csr_array) -> sparse.csr_array:
            kept, entries = old[np.maximum(former, 0)], new.tocoo()
            columns = latter.take(kept.indices)
            kept.data[columns < 0] = 0
            kept.data[spans(kept.indptr, added)[0]] = 0
            common = sparse.csr_array((kept.data, np.maximum(columns, 0), kept.indptr), new.shape)
            entries.data = entries.data * (former[entries.col] >= 0)
            return common + (new + sparse.csr_array(entries.T))

        stiffness, mass = (
            partial(patched, *pair) for pair in zip(self.old, self.rows, strict=True)
        )
        return side_by_side(stiffness, mass, 10 * self.old[1].nnz)


class Pencil:
    """A `Space` of first order whose matrices are at hand, or are patched when first asked for."""

    def __init__(self, unknowns: Unknowns, source: Matrices | _Patch) -> None:
        self.unknowns, self._source = unknowns, source

    @classmethod
    def assembled(cls, unknowns: Unknowns) -> Pencil:
        return cls(unknowns, _matrices(unknowns.mesh))

    def edited(self, unknowns: Unknowns) -> Pencil:
        """The pencil of another cut of the same mesh."""
        mesh, former = unknowns.mesh, unknowns.former(self.unknowns)
        added = former < 0
        if not added.any():
            return Pencil(unknowns, self._whole())
        near = mesh.cells.around(distinct(mesh.subfacets(0).parent[added]))
        if 4 * len(near) > len(mesh) or curvature(mesh):
            return self.assembled(unknowns)
        cells, twin, _ = mesh.part(near)
        used, vertices = np.unique(cells.vertices, return_inverse=True)
        patch = Mesh(mesh.points[used], replace(cells, vertices=vertices), twin)
        numbers = np.empty(len(patch.subfacets(0)), self.mass().indices.dtype)
        numbers[patch.subfacets(0).labels] = unknowns.labels[spans(mesh.cells.offsets, near)[0]]

        def added_rows(local: sparse.csr_array) -> sparse.csr_array:
            rows, columns = numbers[owners(local.indptr)], numbers[local.indices]
            new = added[rows]
            return sparse.csr_array((local.data[new], (rows[new], columns[new])), added.shape * 2)

        stiffness, mass = map(added_rows, _matrices(patch))
        return Pencil(unknowns, _Patch(self._whole(), former, (stiffness, mass)))

    def shifted(self, shift: float) -> sparse.csr_array:
        """K + shift M on the free unknowns."""
        matrix = self.stiffness() + shift * self.mass()
        return self._on_free(matrix) if len(self.unknowns.fixed) else matrix.copy()

    @cached_property
    def free_mass(self) -> sparse.csr_array:
        return self._on_free(self.mass()) if len(self.unknowns.fixed) else self.mass()

    def free_rows(self, chosen: BoolArray) -> Matrices:
        """Some rows of the matrices on the free unknowns."""
        source, free = self._source, self.unknowns.free
        rows = free[chosen]
        new = isinstance(source, _Patch) and (source.former[rows] < 0).all()
        stiffness, mass = source.rows if isinstance(source, _Patch) and new else self._whole()
        return stiffness[rows][:, free], mass[rows][:, free]

    def _on_free(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return matrix[self.unknowns.free][:, self.unknowns.free]

    def _whole(self) -> Matrices:
        if isinstance(self._source, _Patch):
            self._source = self._source.applied()
        return self._source

    @property
    def mesh(self) -> Mesh:
        return self.unknowns.mesh

    def field(self, coefficients: FloatArray) -> NodalField:
        return NodalField(1, self.mesh.subfacets(0).local_to_global, coefficients)

    def __len__(self) -> int:
        return len(self.unknowns)

    def stiffness(self) -> sparse.csr_array:
        return self._whole()[0]

    def mass(self) -> sparse.csr_array:
        return self._whole()[1]

    def on_facets(self, facets: IntArray) -> IntArray:
        return self.unknowns.on_facets(facets)

    def pieces(self) -> IntArray:
        return self._pieces

    @cached_property
    def _pieces(self) -> IntArray:
        """Numbered as the mesh does, but found in the matrix, whose graph is smaller."""
        if is_connected(self.mass()):
            return np.zeros(len(self), np.int64)
        count, labels = connected_components(self.mass(), connection="strong")
        of_cells = labels[self.unknowns.labels[self.mesh.cells.offsets[:-1]]]
        lowest = np.full(count, len(of_cells))
        np.minimum.at(lowest, of_cells, np.arange(len(of_cells)))
        return np.asarray(np.argsort(np.argsort(lowest))[labels])


def _matrices(mesh: Mesh) -> Matrices:
    space = first_order_space(mesh)
    if isinstance(space, P1):
        return space.matrices()
    # A sparse sum keeps room for the entries of both terms, and a copy does not.
    return space.stiffness().copy(), space.mass().copy()
