"""The unknowns of HHO on a generalized mesh, and its matrices."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray, distinct, spans
from genmesh.base.memory import require_memory
from genmesh.errors import MeshError
from genmesh.geometry.measures import unit
from genmesh.geometry.polytopes.bases import Basis, Polynomials, dimension
from genmesh.geometry.polytopes.polytopes import polytopes_of
from genmesh.geometry.polytopes.quadrature import cell_rules, face_basis, face_rule, in_parts
from genmesh.linalg.rounding import beyond_precision
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.components import components
from genmesh.progress import Progress, silent
from genmesh.spaces.functions import Given
from genmesh.spaces.hho.local import Local, batches, local_operators
from genmesh.spaces.hho.potentials import HybridField, Potential
from genmesh.spaces.methods import method_name
from genmesh.spaces.piecewise import checked_places


class HHO:
    """Polynomials of degree k on each generalized face, and of degree k or k - 1 on each cell.

    The cells' unknowns come first, then the faces', then those of the second sides of cut faces.
    The first unknown of a cell or a face is the mean over it.
    """

    def __init__(
        self, mesh: Mesh, degree: int, cell_degree: int | None = None, progress: Progress = silent
    ) -> None:
        self.degree, self.cell_degree = degree, degree if cell_degree is None else cell_degree
        if self.cell_degree not in (degree, degree - 1) or self.cell_degree < 0:
            raise MeshError(
                "HHO needs a face degree k from 0 up and a cell degree of k or, from k = 1, k - 1; "
                f"not {degree} and {self.cell_degree}."
            )
        self.mesh, self._progress = mesh, progress
        self.polytopes = polytopes = polytopes_of(mesh)
        self.per_cell = dimension(mesh.dim, self.cell_degree)
        self.per_face = dimension(mesh.dim - 1, degree)
        self.cell_unknowns = len(mesh) * self.per_cell
        entries = ((self.per_cell + np.diff(polytopes.offsets) * float(self.per_face)) ** 2).sum()
        subject = f"HHO of degree {degree} on {len(mesh):,} cells"
        require_memory(64 * entries, subject, "Choose a lower order or a coarser mesh.")
        second = self.split_faces(mesh.cut_pairs[:, 1])
        self._faces = polytopes.face.copy()
        self._faces[second] = len(polytopes.faces) + np.arange(len(second))
        self._face_count = len(polytopes.faces) + len(second)

    def __len__(self) -> int:
        return self.cell_unknowns + self._face_count * self.per_face

    @property
    def name(self) -> str:
        method = "hho" if self.cell_degree == self.degree else "hho-reduced"
        return method_name(self.mesh, self.degree + 1, method)

    def stiffness(self) -> sparse.csr_array:
        return self._pencil[0]

    def mass(self) -> sparse.csr_array:
        return self._pencil[1]

    def constant(self) -> FloatArray:
        """The unknowns of the function 1."""
        ones = np.zeros(len(self))
        ones[: self.cell_unknowns : self.per_cell] = ones[self.cell_unknowns :: self.per_face] = 1
        return ones

    def anchors(self) -> IntArray:
        """For each unknown, the one that is the mean over its cell or face."""
        each = np.arange(len(self))
        return np.maximum.accumulate(np.where(self.constant() > 0, each, 0))

    def on_facets(self, facets: IntArray) -> IntArray:
        return distinct(self.on_faces(self.split_faces(facets)))

    def pieces(self) -> IntArray:
        cells = len(self.mesh)
        pieces = components(cells + self._face_count, self.polytopes.cell, cells + self._faces)
        return np.repeat(
            pieces, np.repeat([self.per_cell, self.per_face], [cells, self._face_count])
        )

    def field(self, vectors: FloatArray) -> Potential:
        """The potentials of some unknowns, of shape (unknowns,) or (unknowns, fields)."""
        size, columns = dimension(self.mesh.dim, self.degree + 1), vectors.reshape(len(self), -1)
        coefficients = np.empty((len(self.mesh), size, columns.shape[1]))
        for unknowns, cells, reconstruction in self._reconstructions:
            coefficients[cells] = reconstruction @ columns[unknowns]
        coefficients = coefficients.reshape(len(self.mesh), size, *vectors.shape[1:])
        return Potential(Polynomials(self.polytopes.cells, self.degree + 1, coefficients))

    def hybrid_field(self, vector: FloatArray) -> HybridField:
        size, rows, columns = dimension(self.mesh.dim, self.degree + 1), [], []
        for unknowns, cells, _ in self._reconstructions:
            rows.append(np.repeat(size * cells[:, None] + np.arange(size), unknowns.shape[1]))
            columns.append(np.tile(unknowns, size).ravel())
        values = np.concatenate([matrices.ravel() for _, _, matrices in self._reconstructions])
        entries = values, (np.concatenate(rows), np.concatenate(columns))
        matrix = sparse.csr_array(entries, (size * len(self.mesh), len(self)))
        return HybridField(self.degree + 1, self.polytopes.cells, matrix, vector)

    def evaluate(self, coefficients: ArrayLike, cells: ArrayLike, points: ArrayLike) -> FloatArray:
        """The potential of some unknowns at points (n, 3), each seen from its own cell (n,)."""
        vectors = np.asarray(coefficients, np.float64)
        if vectors.shape[:1] != (len(self),):
            raise MeshError(f"There must be {len(self):,} coefficients, one for each unknown.")
        return self.field(vectors).evaluate(self.mesh, *checked_places(self.mesh, cells, points))

    def interpolate(self, data: Given) -> FloatArray:
        """The projections of a function on each cell and each generalized face."""
        unknowns, each = np.empty(len(self)), np.arange(len(self.mesh))
        by_cell = unknowns[: self.cell_unknowns].reshape(len(each), self.per_cell)
        for rule in cell_rules(self.polytopes, each, 2 * self.degree + 2):
            moments = rule.moments(data.inside(rule.owners, rule.points), self.cell_degree)
            basis = Basis.of_gram(rule.gram(self.cell_degree))
            by_cell[rule.chosen] = np.einsum("nij,nj->ni", basis.coefficients, moments)
        split = np.unique(self._faces, return_index=True)[1]
        unknowns[self.on_faces(split)] = self.projected(data, split)
        return unknowns

    def projected(self, data: Given, split_faces: IntArray) -> FloatArray:
        """Its projection on some split faces, each seen from its cell, shape (n, per face)."""
        p, projections = self.polytopes, np.empty((len(split_faces), self.per_face))
        for rows in in_parts(np.arange(len(split_faces)), 50 * self.per_face**2):
            rule = face_rule(p, p.face[split_faces[rows]], 2 * self.degree + 2)
            split = np.repeat(split_faces[rows], np.diff(rule.offsets))
            # The centre of a dented cell may lie beyond the face.
            inward = -unit(p.areas[split]) * p.cells.widths[p.cell[split], :1]
            values = data.limits(self.mesh, p.cell[split], rule.points, inward)
            basis = self._face_basis.coefficients[rule.chosen]
            # The rounding of a large offset must not reach the higher moments.
            level = values[rule.offsets[:-1], 0]
            values = values - np.repeat(level, np.diff(rule.offsets))[:, None]
            projections[rows] = np.einsum("nij,nj->ni", basis, rule.moments(values, self.degree))
            projections[rows, 0] += level
        return projections

    def split_faces(self, facets: IntArray) -> IntArray:
        """The split faces of some split facets, one facet after another."""
        starts = np.searchsorted(self.polytopes.facet, np.arange(len(self.mesh.uncut_twin) + 1))
        return spans(starts, facets)[0]

    def on_faces(self, split_faces: IntArray) -> IntArray:
        """The unknowns of some split faces, along a new last axis."""
        first = self.cell_unknowns + self.per_face * self._faces[split_faces]
        return first[..., None] + np.arange(self.per_face)

    def locals(self) -> Iterator[tuple[IntArray, Local]]:
        """Batch by batch, the unknowns of the cells, shape (n, local), and their operators."""
        done, degrees, reconstructions = 0, (self.degree, self.cell_degree), []
        for cells, split in batches(self.polytopes, self.degree):
            self._progress(done / len(self.mesh), "Assembling")
            done += len(cells)
            own = self.per_cell * cells[:, None] + np.arange(self.per_cell)
            unknowns = np.hstack([own, self.on_faces(split).reshape(len(cells), -1)])
            try:
                local = local_operators(self.polytopes, self._face_basis, cells, split, *degrees)
            except np.linalg.LinAlgError:
                raise beyond_precision(f"the operators of {self.name}") from None
            reconstructions.append((unknowns, cells, local.basis.coefficients.mT @ local.potential))
            yield unknowns, local
        vars(self)["_reconstructions"] = reconstructions
        # Results keep their space, and must not keep the caller's report with it.
        self._progress = silent

    @cached_property
    def _reconstructions(self) -> list[tuple[IntArray, IntArray, FloatArray]]:
        """By batch: unknowns, cells, and the map to monomials. Any assembly leaves them behind."""
        for _ in self.locals():
            pass
        return self._reconstructions

    @cached_property
    def _face_basis(self) -> Basis:
        return face_basis(self.polytopes, self.degree)

    @cached_property
    def _pencil(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        parts = [(rows, local.stiffness(), local.mass()) for rows, local in self.locals()]
        unknowns, stiffnesses, masses = map(list, zip(*parts, strict=True))
        del parts
        return assembled(unknowns, stiffnesses, len(self)), assembled(unknowns, masses, len(self))


def assembled(unknowns: list[IntArray], matrices: list[FloatArray], count: int) -> sparse.csr_array:
    """The sum of batches of local matrices, shape (count, count). It empties `matrices`."""
    widths = np.concatenate([np.full(rows.size, rows.shape[1]) for rows in unknowns])
    kind = np.int32 if max(count, widths.sum()) < 2**31 else np.int64
    values = np.concatenate([local.ravel() for local in matrices])
    matrices.clear()
    columns = np.concatenate(
        [np.tile(rows.astype(kind), rows.shape[1]).ravel() for rows in unknowns]
    )
    starts = np.r_[0, np.cumsum(widths)].astype(kind)
    # The product adds up the local rows in one pass, where a list of entries would be sorted.
    rows = np.concatenate([rows.ravel() for rows in unknowns]).astype(kind)
    adding = np.ones(len(rows)), rows, np.arange(len(rows) + 1, dtype=kind)
    total = sparse.csc_array(adding, (count, len(rows))).tocsr() @ sparse.csr_array(
        (values, columns, starts), (len(rows), count)
    )
    total.sort_indices()
    return total
