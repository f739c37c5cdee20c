"""Lagrange spaces on a fractured mesh ("Jump-preserving polynomial interpolation", 6.1)."""

from collections.abc import Callable, Iterator
from functools import cached_property
from math import comb

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray, distinct, frozen, set_keys
from genmesh.base.memory import require_memory
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.geometry.measures import inward_normals, unit
from genmesh.geometry.quadrature import quadrature
from genmesh.linalg.threads import side_by_side
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import SHAPES
from genmesh.spaces.lagrange.blocks import Block, cell_blocks, summed
from genmesh.spaces.lagrange.curved import bulge_at, curvature
from genmesh.spaces.lagrange.first_order import first_order_space
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh.spaces.lagrange.p1 import P1
from genmesh.spaces.lagrange.reference import facet_nodes, node_weights
from genmesh.spaces.lagrange.split_basis import number_nodes
from genmesh.spaces.piecewise import checked_places

HIGHEST_ORDER = 12
"""Equally spaced nodes lose about a digit for each order beyond the first few."""


def check_order(order: object) -> None:
    if not isinstance(order, int | np.integer) or not 1 <= order <= HIGHEST_ORDER:
        raise MeshError(
            f"The order must be a whole number from 1 to {HIGHEST_ORDER}, not {order!r}."
        )


class LagrangeSpace:
    """Functions that are polynomials in each cell, and continuous except across the fracture.

    There is an unknown for each side of each Lagrange node, and `len(space)` is their number. The
    first are the generalized vertices. Cells other than simplices have order 1 or 2. On a
    second-order mesh the functions are polynomials on the reference cell of each curved one.
    """

    def __init__(self, mesh: Mesh, *, order: int = 1) -> None:
        check_order(order)
        self.mesh, self.order = mesh, int(order)
        # It also refuses degenerate cells, and shapes that have no element.
        self._first_order = first_order_space(mesh)
        if order == 1:
            return
        others = [shape.plural for shape in mesh.cells.shapes if not shape.is_simplex]
        if others and order > 2:
            raise MeshError(
                f"Lagrange elements of order {order} need segments, triangles or tets, not "
                f"{' or '.join(others)}. Use order 1 or 2, or HHO."
            )
        needed = 40 * len(mesh) * comb(order + mesh.dim, order) ** 2
        require_memory(needed, f"Order {order} on {counted(len(mesh), 'cell')}", "Lower the order.")

    def __len__(self) -> int:
        return len(self._first_order) if self.order == 1 else self._count

    def __repr__(self) -> str:
        return f"<LagrangeSpace of order {self.order} with {counted(len(self), 'unknown')}>"

    @cached_property
    def local_to_global(self) -> IntArray:
        """The unknowns of each cell, corners first, shape (cells, k), padded with -1."""
        return frozen(number_nodes(self.mesh, self.order))

    @cached_property
    def points(self) -> FloatArray:
        """Where each unknown lies, shape (unknowns, 3)."""
        points = np.empty((len(self), 3))
        for block in self.cell_blocks():
            points[block.unknowns] = node_weights(block.shape, self.order) @ block.corners
        if curvature(self.mesh):
            cells = np.empty(len(self) + 1, np.int64)
            cells[self.local_to_global] = np.arange(len(self.mesh))[:, None]
            points += bulge_at(self.mesh, cells[:-1], points)
        return frozen(points)

    @cached_property
    def nodes(self) -> IntArray:
        """The Lagrange node of which each unknown is a side, as an unknown of the uncut mesh."""
        nodes, present = np.empty(len(self), np.int64), self.local_to_global >= 0
        nodes[self.local_to_global[present]] = number_nodes(self.mesh.uncut, self.order)[present]
        return frozen(nodes)

    def bridges(self) -> IntArray:
        """The pairs of sides of one node that face each other across a cut facet, shape (n, 2)."""
        return np.sort(self.crossings()[0], axis=1)

    def decompose(self, coefficients: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """A function's continuous part, and its jump part, whose sides sum to zero at each node."""
        values = self._checked(coefficients)
        continuous = (self.continuous().T @ values).T / np.bincount(self.nodes)
        return continuous.T[self.nodes], values - continuous.T[self.nodes]

    def evaluate(self, coefficients: ArrayLike, cells: ArrayLike, points: ArrayLike) -> FloatArray:
        """A function at points (n, 3), each seen from its own cell (n,)."""
        places = checked_places(self.mesh, cells, points)
        return self.field(self._checked(coefficients)).evaluate(self.mesh, *places)

    def stiffness(self) -> sparse.csr_array:
        """The integrals of ∇u·∇v."""
        return self._first_order.stiffness() if self.order == 1 else self.assemble(Block.stiffness)

    def mass(self) -> sparse.csr_array:
        """The integrals of uv."""
        return self._first_order.mass() if self.order == 1 else self.assemble(Block.mass)

    # What follows serves the other modules of the project and is not public.

    @property
    def name(self) -> str:
        """Such as P2 or Q1."""
        return f"{'P' if all(s.is_simplex for s in self.mesh.cells.shapes) else 'Q'}{self.order}"

    def matrices(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The stiffness and the mass, sooner than one after the other."""
        if self.order == 1 and isinstance(self._first_order, P1):
            return self._first_order.matrices()
        return side_by_side(self.stiffness, self.mass, self.local_to_global.size * 10)

    def field(self, coefficients: FloatArray) -> NodalField:
        return NodalField(self.order, self.local_to_global, coefficients)

    def on_facets(self, facets: IntArray) -> IntArray:
        found = (block.unknowns.ravel() for block in self.facet_blocks(facets))
        return distinct(np.concatenate([NO_INDICES, *found]))

    def pieces(self) -> IntArray:
        pieces = np.empty(len(self) + 1, np.int64)
        pieces[self.local_to_global] = self.mesh.pieces()[:, None]
        return pieces[:-1]

    def continuous(self) -> sparse.csr_array:
        """The basis of the uncut mesh in this one, shape (unknowns, nodes)."""
        return sparse.csr_array((np.ones(len(self)), self.nodes, np.arange(len(self) + 1)))

    def crossings(self) -> tuple[IntArray, IntArray]:
        """Each bridge as two unknowns, and the two split facets that carry it; shapes (n, 2)."""
        pairs, found = self.mesh.cut_pairs, [np.zeros((0, 3), np.int64)]
        for block in self.facet_blocks(pairs.ravel()):
            members = np.repeat(block.members, block.unknowns.shape[1])
            unknowns = block.unknowns.ravel()
            found.append(np.column_stack([members, self.nodes[unknowns], unknowns]))
        members, nodes, unknowns = np.concatenate(found).T
        facing = np.lexsort((members, nodes, members // 2)).reshape(-1, 2)
        facing = facing[unknowns[facing[:, 0]] != unknowns[facing[:, 1]]]
        facing = facing[np.unique(set_keys(unknowns[facing]), return_index=True)[1]]
        return unknowns[facing], pairs.ravel()[members[facing]]

    def cell_blocks(self) -> Iterator[Block]:
        return cell_blocks(self.mesh, self.order, self.local_to_global)

    def facet_blocks(self, facets: IntArray) -> Iterator[Block]:
        """Some split facets, each with the unknowns of its own side."""
        cells, curved = self.mesh.cells, curvature(self.mesh) if self.mesh.dim > 1 else None
        owners = cells.facets.cell[facets]
        local, kinds = facets - cells.facets.offsets[owners], cells.kinds[owners]
        for shape in cells.shapes:
            for index, corners in enumerate(shape.facets):
                members = np.flatnonzero((kinds == shape.code) & (local == index))
                if not len(members):
                    continue
                own = owners[members]
                kind = next(
                    s for s in SHAPES if (s.dim, s.corners) == (cells.dim - 1, len(corners))
                )
                first, rows = cells.offsets[own, None], np.tile(corners, (len(own), 1))
                if kind.is_simplex:
                    # The rule is not symmetric, and both sides must have the same points.
                    rows = np.take(corners, np.argsort(cells.vertices[first + rows], axis=1))
                points = self.mesh.points[cells.vertices[first + rows]]
                unknowns = self.local_to_global[own[:, None], facet_nodes(shape, self.order, rows)]
                bulges = curved.on_facets(shape, own, kind, rows) if curved else None
                yield Block(kind, self.order, members, own, points, unknowns, bulges)

    def normals(self, block: Block, facets: IntArray) -> FloatArray:
        """Unit normals out of the cells at the quadrature points of a block, shape (n, q, 3).

        `facets` are those that `facet_blocks` was given.
        """
        outward = -inward_normals(self.mesh, facets[block.members])[:, None]
        if block.is_affine:
            return np.broadcast_to(outward, (len(outward), len(block.values), 3))
        tangents = block.tangents_at(quadrature(block.shape, 2 * self.order + 2)[0])
        along = np.linalg.solve(tangents @ tangents.mT, tangents @ outward[..., None])
        return unit(outward - (tangents.mT @ along)[..., 0])

    def assemble(self, local: Callable[[Block], FloatArray]) -> sparse.csr_array:
        """The sum of the symmetric matrices that a function gives for each batch of cells."""
        return summed(self.cell_blocks(), local, len(self))

    @cached_property
    def _count(self) -> int:
        return int(self.local_to_global.max()) + 1

    def _checked(self, coefficients: ArrayLike) -> FloatArray:
        values = np.asarray(coefficients)
        if values.dtype.kind not in "fiub" or values.ndim > 2 or values.shape[:1] != (len(self),):
            raise MeshError(
                f"Give a real number for each of the {len(self):,} unknowns, not an array of "
                f"shape {values.shape}."
            )
        return values.astype(np.float64, copy=False)
