"""Element types by name, and what the two solvers call their sides."""

import re

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.io import node_orders
from genmesh.io.elements import ElementType, element_type

_SOLIDS = "tetra pyramid wedge hexahedron tetra10 pyramid13 wedge15 hexahedron20"
_FAMILIES = (
    (r"([A-Z]{0,3}C3D|CO[HD]3D|GK3D(?!\dL)|F3D(?=[68])|Q3D|SC|CSS|CCL)(\d+)", _SOLIDS),
    (
        r"(CPEG?|CPS|CG?AX|DCAX|[DA]C2D|DCC2D|ACAX|CO[HD]2D|CO[HD]AX|GKPS|GKPE|D?S|STRI|M3D|SFM3D"
        r"|R3D)(\d)",
        "triangle quad triangle6 quad8 quad9",
    ),
    (r"(T[23]D|R2D|RB[23]D|RAX|[DA]C1D)(\d)", "line line3"),
    (r"(B[23]|PIPE[23]|[SM]AX)[13]()", "line"),
    (r"(B[23]|PIPE[23]|[SM]AX)2()", "line3"),
)
PYRAMIDS_NOTE = "Pyramids are written as hexes whose top face is one node."
_PYRAMID_AS_HEX = [0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12]
_SIDE = re.compile(r"(END|ED[A-Z]{2,3}|TRVEC|TRSHR|[HVS]P|[EFMPQRS])(\d)(.*)")


def kind_of(name: str) -> ElementType | None:
    """The shape and the nodes of a type, if it is one that makes cells."""
    for pattern, names in _FAMILIES:
        if match := re.match(pattern, name):
            kinds = map(element_type, names.split())
            return next((kind for kind in kinds if match[2] in ("", str(kind.nodes))), None)
    return None


def is_shell(name: str) -> bool:
    return bool(re.match(r"(D?S|STRI|M3D|SFM3D|R3D)\d", name))


def is_layer(name: str) -> bool:
    """Whether a type has a thickness direction, in which it should not be divided."""
    return bool(re.match(r"CO[HD]|GK|SC\d|CSS", name))


def relative(name: str, kind: ElementType, calculix: bool) -> str:
    """The type of the same family as a named one that has another shape or order."""
    if kind_of(name) == kind:
        return name
    if re.match(r"(S|STRI)\d", name):
        return {3: "S3", 4: "S4", 6: "S6" if calculix else "STRI65"}.get(kind.nodes, "S8R")
    if match := re.fullmatch(r"(B[23]|PIPE[23]|[SM]AX)\d(.*)", name):
        return f"{match[1]}{kind.nodes - 1}{match[2]}"
    stem, _, end = re.split(r"(\d+)(?=\D*$)", name, maxsplit=1)
    # Reduced integration is for boxes. Incompatible modes and the like are for one type.
    dropped = "IMS" if kind.shape.name in ("quad", "hexahedron") else "IMSR"
    return f"{stem}{kind.nodes}{re.sub(f'[{dropped}]', '', end)}"


def node_order(kind: ElementType) -> IntArray:
    """The columns of rows in Gmsh's order that put them in a deck's."""
    return np.array([0, 2, 1]) if kind.name == "line3" else node_orders.VTK.from_gmsh(kind)


def as_written(kind: ElementType, calculix: bool) -> tuple[ElementType, IntArray]:
    """The type that stands for a new cell, and its columns of a row in Gmsh's order.

    CalculiX has no pyramid, and Abaqus none of second order: they are collapsed hexes.
    """
    if kind.shape.name != "pyramid" or (kind.nodes == 5 and not calculix):
        return kind, node_order(kind)
    box = element_type("hexahedron" if kind.nodes == 5 else "hexahedron20")
    return box, node_order(kind)[_PYRAMID_AS_HEX[: box.nodes]]


def written_sides(kind: ElementType, calculix: bool, sides: IntArray) -> IntArray:
    """The numbers of some sides of a cell on the type that stands for it."""
    return sides if as_written(kind, calculix)[0] == kind else np.where(sides > 1, sides + 1, sides)


def side_of(label: str, name: str) -> int:
    """The facet, counted from 1, that a surface's or a load's label means on a type, or else 0.

    CalculiX counts the two faces of a shell before its edges. On a beam, it counts faces too.
    """
    kind, match = kind_of(name), _SIDE.fullmatch(label)
    if not match or not kind or (kind.shape.dim == 1 and match[1] != "END"):
        return 0
    if is_shell(name) and match[1][0] != "E":
        return max(int(match[2]) - 2, 0) if match[1] in "SFR" else 0
    return int(match[2])


def relabelled(label: str, name: str, side: int) -> str:
    """A label that means a facet of a type, changed to mean another."""
    match = _SIDE.fullmatch(label)
    assert match
    return f"{match[1]}{side + int(match[2]) - side_of(label, name)}{match[3]}"


def side_label(name: str, side: int, calculix: bool) -> str:
    """What a surface calls a facet of a type."""
    if is_shell(name):
        return f"S{side + 2}" if calculix else f"E{side}"
    kind = kind_of(name)
    return f"END{side}" if kind and kind.shape.dim == 1 else f"S{side}"


def side_numbers(shape: str, corners: IntArray, facets: IntArray) -> IntArray:
    """Which side of each element a padded row of nodes is, counted from 1, or 0."""
    sides = np.zeros(len(corners), np.int64)
    for side, word in enumerate(node_orders.ABAQUS_SIDES[shape].split(), 1):
        same = corners[:, list(map(int, word)), None] == facets[:, None, :]
        sides[same.any(axis=2).all(axis=1) & (same.any(axis=1) | (facets < 0)).all(axis=1)] = side
    return sides
