"""The error of a Lagrange field, as its distance from the best in a richer space.

That space has the next order on simplices, and halved edges otherwise. The residual is orthogonal
to the field's own space, so the correction is rough, and a few steps of conjugate gradients find
nearly all of its energy. Nothing is factored or assembled.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from math import comb

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress
from genmesh.remesh.local import at_vertices
from genmesh.remesh.uniform import refine
from genmesh.spaces.lagrange.blocks import Block
from genmesh.spaces.lagrange.reference import basis_values, lattice
from genmesh.spaces.lagrange.space import HIGHEST_ORDER, LagrangeSpace

_UNASKED_ENTRIES = 40_000_000
"""The entries of the cells' matrices beyond which an estimate is made only if asked for."""
_MOST_STEPS = 60
_SETTLED = 0.01
"""The search ends once a step adds less than this share to the energy found."""
_MARGIN = 1.15
"""For what the richer space and the short search miss of a smooth error."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """The errors of some fields."""

    errors: FloatArray
    """Relative, shape (fields,)."""
    shares: FloatArray
    """The part of each field's error that arises in each cell, shape (cells, fields)."""
    power: int
    """The power of the errors that adds up over the cells: 1 for eigenvalues, 2 for norms."""
    notes: tuple[str, ...]

    @classmethod
    def of(cls, parts: FloatArray, power: int, notes: tuple[str, ...]) -> "Estimate":
        totals = parts.sum(axis=0)
        return cls(totals ** (1 / power), parts / np.where(totals > 0, totals, 1), power, notes)

    @property
    def worst(self) -> float:
        return float(self.errors.max(initial=0))


def is_quick(mesh: Mesh, order: int) -> bool:
    """Whether an estimate is small enough to be made unasked."""
    if _has_next_order(mesh, order):
        return len(mesh) * comb(order + 1 + mesh.dim, mesh.dim) ** 2 <= _UNASKED_ENTRIES
    nodes = max(2**mesh.dim, comb(order + mesh.dim, mesh.dim))
    return bool(len(mesh) * 2**mesh.dim * nodes**2 <= _UNASKED_ENTRIES / 4)


def _has_next_order(mesh: Mesh, order: int) -> bool:
    return order < HIGHEST_ORDER and all(shape.is_simplex for shape in mesh.cells.shapes)


class Enrichment:
    """A space that holds a given one, and more."""

    def __init__(self, mesh: Mesh, order: int) -> None:
        self._own, self._raised = LagrangeSpace(mesh, order=order), _has_next_order(mesh, order)
        self.map = MeshMap.identity(mesh) if self._raised else refine(mesh)
        self.space = LagrangeSpace(self.map.mesh, order=order + self._raised)

    def lifted(self, coefficients: FloatArray) -> FloatArray:
        """Fields of the given space, shape (unknowns, fields), in the richer."""
        own, rich = self._own, self.space
        if self._raised:
            nodes = lattice(own.mesh.dim, rich.order)[:, 1:] / rich.order
            basis = basis_values(own.mesh.cells.shapes[0], own.order, nodes)
            values = np.empty((len(rich), coefficients.shape[1]))
            values[rich.local_to_global] = basis @ coefficients[own.local_to_global]
            return values
        if own.order == 1:
            return self.map.vertex_values(own.mesh, coefficients)
        cells = np.empty(len(rich), np.int64)
        cells[rich.local_to_global] = self.map.parents[:, None]
        return own.evaluate(coefficients, cells, rich.points)

    def by_cell(self, energies: FloatArray) -> FloatArray:
        """Energies in the cells of the richer space, summed over those of the given."""
        if self._raised:
            return energies
        size = len(energies)
        children = sparse.csr_array((np.ones(size), self.map.parents, np.arange(size + 1)))
        return np.asarray(children.T @ energies)

    def errors(self, energies: FloatArray) -> FloatArray:
        """The squared error in each given cell, from the energies of a correction.

        At a crack's tip, the error of order p falls only as 1/p², and as h. So the richer space
        sees a known share of it, and every corner of the boundary is taken to be as bad.
        """
        mesh, order = self._own.mesh, self._own.order
        unseen = (order + 1) ** 2 / (2 * order + 1) if self._raised else 2.0
        on_boundary = at_vertices(mesh, mesh.cells.facet_vertices(mesh.boundary_facets))
        factors = _MARGIN * np.where(on_boundary, min(unseen, 3.0), 1)
        return np.asarray(self.by_cell(energies) * factors[:, None])


class Form:
    """A symmetric form that is kept as the matrices of its cells. It reports after each batch."""

    def __init__(
        self, space: LagrangeSpace, local: Callable[[Block], FloatArray], tick: Callable[[], None]
    ) -> None:
        self._cells, self._tick = len(space.mesh), tick
        self._batches: list[tuple[IntArray, IntArray, FloatArray]] = []
        for batch in (batch for block in space.cell_blocks() for batch in block.batches()):
            self._batches.append((batch.cells, batch.unknowns, local(batch)))
            tick()
        uses = np.concatenate([unknowns.ravel() for _, unknowns, _ in self._batches])
        entries = np.ones(len(uses)), uses, np.arange(len(uses) + 1)
        self._sum = sparse.csc_array(entries, (len(space), len(uses)))

    def __call__(self, fields: FloatArray) -> FloatArray:
        """Its matrix times some fields, shape (unknowns, fields)."""
        products = [product.reshape(-1, fields.shape[1]) for *_, product in self._products(fields)]
        return np.asarray(self._sum @ np.concatenate(products))

    def diagonal(self) -> FloatArray:
        parts = [np.einsum("nii->ni", local).ravel() for *_, local in self._batches]
        return np.asarray(self._sum @ np.concatenate(parts))

    def energies(self, fields: FloatArray) -> FloatArray:
        """Its value in each cell, shape (cells, fields)."""
        found = np.empty((self._cells, fields.shape[1]))
        for cells, values, product in self._products(fields):
            found[cells] = np.einsum("nkf,nkf->nf", values, product)
        return np.maximum(found, 0)

    def relaxed(self, residuals: FloatArray, free: sparse.csr_array) -> FloatArray:
        """Nearly the combinations of the `free` columns that the matrix takes to some residuals."""
        left, scale = free.T @ residuals, 1 / (free.T @ self.diagonal())[:, None]
        found, direction = np.zeros_like(left), scale * left
        size, energy = _inner(left, direction), np.zeros(left.shape[1])
        for _ in range(_MOST_STEPS):
            image = free.T @ self(free @ direction)
            step = _ratio(size, _inner(direction, image))
            found += step * direction
            left -= step * image
            energy += step * size
            if (step * size <= _SETTLED * energy).all():
                break
            size, before = _inner(left, scale * left), size
            direction = scale * left + _ratio(size, before) * direction
        return np.asarray(free @ found)

    def _products(self, fields: FloatArray) -> Iterator[tuple[IntArray, FloatArray, FloatArray]]:
        for cells, unknowns, local in self._batches:
            values = fields.take(unknowns, axis=0)
            yield cells, values, local @ values
            self._tick()


def ticking(progress: Progress) -> Callable[[], None]:
    """A report for work whose steps are not counted beforehand. It only tends to 1."""
    counter = count(1)
    return lambda: progress(1 - 50 / (50 + next(counter)), "Estimating the error")


def _inner(first: FloatArray, second: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("ij,ij->j", first, second))


def _ratio(above: FloatArray, below: FloatArray) -> FloatArray:
    return np.asarray(above / np.where(below > 0, below, np.inf))
