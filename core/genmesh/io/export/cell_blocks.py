"""The cells of an export, positively oriented."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from genmesh.base.arrays import IntArray, mapped, spans
from genmesh.geometry.inside_out import inverted_cells, outward_corners
from genmesh.io.contents import Block
from genmesh.io.elements import POLYHEDRON, ElementType, element_type, pairs
from genmesh.io.export.split_nodes import Nodes
from genmesh.io.node_orders import MIRROR, NodeOrder, between
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import ExtraNodes

_MIRROR = NodeOrder(corners={**MIRROR.corners, "triangle": "021", "quad": "0321"})
_WITHOUT_CENTRES = pairs(
    "triangle7:triangle6 quad9:quad8 hexahedron27:hexahedron20 wedge18:wedge15 pyramid14:pyramid13"
)


def written_type(name: str, held: Collection[str]) -> ElementType:
    """The fullest type among those that a format holds whose nodes start those of this one."""
    for candidate in name, _WITHOUT_CENTRES.get(name, ""):
        if candidate in held:
            return element_type(candidate)
    return element_type(element_type(name).shape.name)


def is_above_second_order(kind: ElementType) -> bool:
    most = kind.shape.corners + len(between(kind.shape.name))
    return kind.nodes > most and kind.name != "triangle7"


def held_extra_nodes(mesh: Mesh, held: Collection[str]) -> tuple[ExtraNodes, ...]:
    """The higher-order nodes that a format has a place for."""
    parts = [(part, written_type(part.type, held)) for part in mesh.source.extra_nodes]
    return tuple(
        ExtraNodes(kind.name, part.cells, part.nodes[:, : kind.nodes - kind.shape.corners])
        for part, kind in parts
        if kind.nodes > kind.shape.corners
    )


def cell_blocks(mesh: Mesh, nodes: Nodes, left_out: IntArray) -> Iterator[Block]:
    cells, plain = mesh.cells, np.ones(len(mesh), bool)
    plain[left_out] = False
    for part in nodes.extra:
        if not (kept := plain[part.cells]).all():
            part = ExtraNodes(part.type, part.cells[kept], part.nodes[kept])
            if not kept.any():
                continue
        kind, plain[part.cells] = element_type(part.type), False
        corners = nodes.corners[cells.offsets[part.cells, None] + np.arange(kind.shape.corners)]
        yield _upright(mesh, Block(kind, np.hstack([corners, part.nodes]), part.cells))
    for shape, ids, corners in cells.blocks():
        if shape is not shapes.POLYHEDRON and (kept := plain[ids]).any():
            kind = ElementType(shape, corners.shape[1])
            yield _upright(mesh, Block(kind, nodes.corners[corners[kept]], ids[kept]))
    if len(ids := np.flatnonzero(plain & (cells.kinds == shapes.POLYHEDRON.code))):
        facets, offsets = spans(cells.facets.offsets, ids)
        faces = mapped(nodes.corners, outward_corners(mesh, facets))
        yield Block(POLYHEDRON, faces, ids, face_counts=np.diff(offsets))


def _upright(mesh: Mesh, block: Block) -> Block:
    inverted, kind = inverted_cells(mesh.uncut)[block.ids], block.type
    if not inverted.any() or (kind.shape.corners and is_above_second_order(kind)):
        return block
    order = np.arange(kind.nodes)
    if kind.shape is shapes.POLYGON:
        order = -order
    else:
        mirrored = _MIRROR.from_gmsh(kind)
        order[: len(mirrored)] = mirrored
    return replace(block, nodes=np.where(inverted[:, None], block.nodes[:, order], block.nodes))
