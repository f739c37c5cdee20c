"""The cell shapes, as tables of their local facets and edges.

Corners are ordered as in Gmsh. A facet of a positively oriented cell winds so that its normal
points outward. Facet i of a simplex is the one opposite corner i, and its edges are in
lexicographic order.
"""

from dataclasses import dataclass
from itertools import combinations

Table = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Shape:
    """A kind of cell. Polygons and polyhedra have no fixed corner count and no tables."""

    name: str
    plural: str
    dim: int
    corners: int = 0
    facets: Table = ()
    edges: Table = ()

    @property
    def is_simplex(self) -> bool:
        return self.corners == self.dim + 1

    @property
    def code(self) -> int:
        """Its place in `SHAPES`."""
        return SHAPES.index(self)


def _table(rows: str) -> Table:
    return tuple(tuple(map(int, row)) for row in rows.split())


VERTEX = Shape("vertex", "points", 0, 1)
LINE = Shape("line", "segments", 1, 2, _table("1 0"))
TRIANGLE = Shape("triangle", "triangles", 2, 3, _table("12 20 01"))
QUAD = Shape("quad", "quads", 2, 4, _table("01 12 23 30"))
POLYGON = Shape("polygon", "polygons", 2)
TETRA = Shape("tetra", "tets", 3, 4, _table("123 032 013 021"), tuple(combinations(range(4), 2)))
HEXAHEDRON = Shape(
    "hexahedron",
    "hexes",
    3,
    8,
    _table("0473 1265 0154 3762 0321 4567"),
    _table("01 32 45 76 03 12 47 56 04 15 37 26"),
)
WEDGE = Shape(
    "wedge", "prisms", 3, 6, _table("021 345 0143 1254 2035"), _table("01 12 20 34 45 53 03 14 25")
)
PYRAMID = Shape(
    "pyramid", "pyramids", 3, 5, _table("0321 014 124 234 304"), _table("01 12 23 30 04 14 24 34")
)
POLYHEDRON = Shape("polyhedron", "polyhedra", 3)

BOX_CORNERS = _table("000 100 110 010 001 101 111 011")
"""The corners of the unit hex. The first are also those of the unit quad and segment."""

MIRRORED = dict(
    zip((TETRA, HEXAHEDRON, WEDGE, PYRAMID), _table("0213 03214765 021354 03214"), strict=True)
)
"""The order of corners that turns each solid inside out."""

SECOND_ORDER = {
    LINE: _table("01"),
    TRIANGLE: _table("01 12 20"),
    QUAD: _table("01 12 23 30 0123"),
    TETRA: _table("01 12 20 03 23 13"),
    HEXAHEDRON: _table(
        "01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567"
    ),
    WEDGE: _table("01 02 03 12 14 25 34 35 45 0134 0235 1245"),
    PYRAMID: _table("01 03 04 12 14 23 24 34 0123"),
}
"""The corners that each second-order node lies between, in Gmsh's order. Edges come first."""

SIMPLICES = (VERTEX, LINE, TRIANGLE, TETRA)
"""By dimension."""
SHAPES = (VERTEX, LINE, TRIANGLE, QUAD, POLYGON, TETRA, HEXAHEDRON, WEDGE, PYRAMID, POLYHEDRON)
BY_NAME = {shape.name: shape for shape in SHAPES}
