"""Ways to split one cell."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, stacked
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.shapes import Shape

Node = frozenset[int]
"""A vertex of a child: the mean of these corners of the parent."""


@dataclass(frozen=True, eq=False)
class Template:
    """Children that fill a cell, each oriented as the cell is."""

    facets: shapes.Table
    """The parent's facets."""
    children: tuple[tuple[Shape, tuple[Node, ...]], ...]

    @cached_property
    def nodes(self) -> list[Node]:
        """Every node once, the parent's own corners first."""
        found = {node for _, nodes in self.children for node in nodes}
        return sorted(found, key=lambda node: (len(node), sorted(node)))

    @cached_property
    def means(self) -> IntArray:
        """The corners under each node that is not itself a corner, padded."""
        return stacked([np.array([sorted(node)]) for node in self.nodes if len(node) > 1])

    @cached_property
    def cells(self) -> Cells:
        """The children, on indices into `nodes`."""
        rows = [(shape, np.array([list(map(self.nodes.index, n))])) for shape, n in self.children]
        return Cells.joined([Cells.of_shape(shape, row) for shape, row in rows])

    @cached_property
    def parent_facets(self) -> IntArray:
        """For each split facet of the children, the parent's facet that it lies in, or -1."""
        spans = [
            Node().union(*(nodes[corner] for corner in facet))
            for shape, nodes in self.children
            for facet in shape.facets
        ]
        facets = [Node(facet) for facet in self.facets]
        return np.array([facets.index(s) if s in facets else -1 for s in spans], np.int64)


def spelled(parent: Shape, *children: tuple[Shape, str]) -> Template:
    """A template from text: commas part children, and "01" is the node between corners 0 and 1."""
    return Template(
        parent.facets,
        tuple(
            (shape, tuple(Node(map(int, word)) for word in child.split()))
            for shape, text in children
            for child in text.split(",")
        ),
    )


@cache
def halved_box(shape: Shape, axes: tuple[bool, ...]) -> Template:
    """A segment, quad or hex, halved along the chosen ones of its own axes."""
    corners = np.array(shapes.BOX_CORNERS)[: shape.corners, : shape.dim]
    sizes = np.where(axes, 0.5, 1.0)

    def node(place: FloatArray) -> Node:
        return Node(np.flatnonzero((np.abs(corners - place) < 1).all(axis=1)).tolist())

    starts = product(*([0, 0.5] if halved else [0] for halved in axes))
    children = tuple((shape, tuple(map(node, start + corners * sizes))) for start in starts)
    return Template(shape.facets, children)


@cache
def quads_of_polygon(corners: int) -> Template:
    """One quad at each corner."""
    sides = tuple((i, (i + 1) % corners) for i in range(corners))
    middle = Node(range(corners))
    quads = ((Node([i]), Node(sides[i]), middle, Node(sides[i - 1])) for i in range(corners))
    facets = shapes.TRIANGLE.facets if corners == 3 else sides
    return Template(facets, tuple((shapes.QUAD, quad) for quad in quads))


_TIPS = "0 01 02 03, 01 1 12 13, 02 12 2 23, 03 13 23 3, "

TETS = tuple(
    spelled(shapes.TETRA, (shapes.TETRA, _TIPS + middle))
    for middle in (
        "01 23 02 03, 01 23 03 13, 01 23 13 12, 01 23 12 02",
        "02 13 03 01, 02 13 23 03, 02 13 12 23, 02 13 01 12",
        "03 12 01 02, 03 12 02 23, 03 12 23 13, 03 12 13 01",
    )
)
"""Eight tets, the inner four round the diagonal from edge 01, 02 or 03 to the edge opposite."""

_QUARTERS = ("0 01 02", "01 1 12", "02 12 2", "01 12 02")


def _wedge_layers() -> str:
    def lifted(triangle: str, *levels: int) -> str:
        nodes = ("".join(str(int(c) + up) for c in n for up in levels) for n in triangle.split())
        return " ".join(nodes)

    lower = (f"{lifted(q, 0)} {lifted(q, 0, 3)}" for q in _QUARTERS)
    upper = (f"{lifted(q, 0, 3)} {lifted(q, 3)}" for q in _QUARTERS)
    return ",".join([*lower, *upper])


HALVED = {
    shapes.VERTEX: spelled(shapes.VERTEX, (shapes.VERTEX, "0")),
    shapes.LINE: halved_box(shapes.LINE, (True,)),
    shapes.TRIANGLE: spelled(shapes.TRIANGLE, (shapes.TRIANGLE, ",".join(_QUARTERS))),
    shapes.QUAD: halved_box(shapes.QUAD, (True, True)),
    shapes.HEXAHEDRON: halved_box(shapes.HEXAHEDRON, (True, True, True)),
    shapes.WEDGE: spelled(shapes.WEDGE, (shapes.WEDGE, _wedge_layers())),
    shapes.PYRAMID: spelled(
        shapes.PYRAMID,
        (
            shapes.PYRAMID,
            "0 01 0123 03 04, 01 1 12 0123 14, 0123 12 2 23 24, 03 0123 23 3 34, "
            "04 14 24 34 4, 04 34 24 14 0123",
        ),
        (shapes.TETRA, "01 0123 04 14, 12 0123 14 24, 23 0123 24 34, 03 0123 34 04"),
    ),
}
"""The one way to halve every edge of each shape that has just one."""
