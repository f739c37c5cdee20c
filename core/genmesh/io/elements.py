"""Element types: a shape with a number of nodes. Corners come first, then the rest, as in Gmsh."""

from dataclasses import dataclass

from genmesh.mesh import shapes
from genmesh.mesh.shapes import Shape


@dataclass(frozen=True)
class ElementType:
    shape: Shape
    nodes: int

    @property
    def name(self) -> str:
        """As meshio names it: "tetra", "tetra10"."""
        return self.shape.name + (str(self.nodes) if self.nodes > self.shape.corners > 0 else "")


def element_type(name: str) -> ElementType:
    """The type with a name. A polygon or polyhedron has 0 nodes, which stands for any number."""
    shape = shapes.BY_NAME[name.rstrip("0123456789")]
    return ElementType(shape, int(name.removeprefix(shape.name) or shape.corners))


def pairs(words: str) -> dict[str, str]:
    """A table from words of the form key:value."""
    return dict(word.split(":") for word in words.split())


def element_types(codes: str) -> dict[int, ElementType]:
    """A format's table of types, from words such as "10:tetra"."""
    return {int(code): element_type(name) for code, name in pairs(codes).items()}


VERTEX = element_type("vertex")
LINE = element_type("line")
TRIANGLE = element_type("triangle")
POLYGON = element_type("polygon")
POLYHEDRON = element_type("polyhedron")

GMSH_TYPES = element_types("""
    15:vertex
    1:line 8:line3 26:line4 27:line5 28:line6 62:line7 63:line8 64:line9 65:line10 66:line11
    2:triangle 9:triangle6 20:triangle9 21:triangle10 22:triangle12 23:triangle15 25:triangle21
    42:triangle28 43:triangle36 44:triangle45 45:triangle55 46:triangle66
    3:quad 16:quad8 10:quad9 39:quad12 36:quad16 37:quad25 38:quad36 47:quad49 48:quad64
    49:quad81 50:quad100 51:quad121
    4:tetra 11:tetra10 137:tetra16 29:tetra20 32:tetra22 30:tetra35 31:tetra56 71:tetra84
    72:tetra120 73:tetra165 74:tetra220 75:tetra286
    5:hexahedron 17:hexahedron20 12:hexahedron27 99:hexahedron32 92:hexahedron64
    93:hexahedron125 94:hexahedron216 95:hexahedron343 96:hexahedron512
    6:wedge 18:wedge15 13:wedge18 90:wedge40 91:wedge75
    7:pyramid 19:pyramid13 14:pyramid14 118:pyramid30 119:pyramid55
""")

VTK_TYPES = element_types("""
    1:vertex 3:line 5:triangle 7:polygon 9:quad 10:tetra 12:hexahedron 13:wedge 14:pyramid
    21:line3 22:triangle6 23:quad8 24:tetra10 25:hexahedron20 26:wedge15 27:pyramid13 28:quad9
    29:hexahedron27 32:wedge18 34:triangle7 35:line4 42:polyhedron
""")

XDMF_TYPES = element_types("""
    1:vertex 2:line 3:polygon 4:triangle 5:quad 6:tetra 7:pyramid 8:wedge 9:hexahedron
    34:line3 35:quad9 36:triangle6 37:quad8 38:tetra10 39:pyramid13 40:wedge15 41:wedge18
    48:hexahedron20 50:hexahedron27
""")

_XDMF_TOPOLOGIES = pairs("""
    polyvertex:1 polyline:2 polygon:3 triangle:4 quadrilateral:5 tetrahedron:6 pyramid:7 wedge:8
    hexahedron:9 edge3:34 quadrilateral9:35 quad9:35 triangle6:36 tri6:36 quadrilateral8:37
    quad8:37 tetrahedron10:38 tet10:38 pyramid13:39 wedge15:40 wedge18:41 hexahedron20:48
    hex20:48 hexahedron27:50 hex27:50
""")
XDMF_CODES = {name: int(code) for name, code in _XDMF_TOPOLOGIES.items()}
"""By the name of the topology, in lower case and without underscores."""

_MED_NAMES = pairs("""
    PO1:vertex SE2:line SE3:line3 SE4:line4 TR3:triangle TR6:triangle6 TR7:triangle7 QU4:quad
    QU8:quad8 QU9:quad9 TE4:tetra T10:tetra10 HE8:hexahedron H20:hexahedron20 H27:hexahedron27
    PE6:wedge P15:wedge15 P18:wedge18 PY5:pyramid P13:pyramid13
""")
MED_TYPES = {code: element_type(name) for code, name in _MED_NAMES.items()}
