"""The cells of no thickness between the sides of a fracture."""

from collections.abc import Collection

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray
from genmesh.io.contents import Block, by_value
from genmesh.io.elements import ElementType, element_type
from genmesh.io.export.layers import Layers
from genmesh.io.export.lower_elements import middle_nodes
from genmesh.io.export.split_nodes import Nodes
from genmesh.io.node_orders import between
from genmesh.mesh.mesh import Mesh

_TYPES = {
    2: ("quad", "quad8", "quad9"),
    3: ("wedge", "wedge15", "wedge18"),
    4: ("hexahedron", "hexahedron20", "hexahedron27"),
}
"""By the corners of the facet, with ever more nodes."""


def cohesive_blocks(
    mesh: Mesh, nodes: Nodes, layers: Layers, held: Collection[str], inner: bool
) -> tuple[list[Block], IntArray]:
    """As in Abaqus, the bottom face comes first and the cell is positive once the top moves away.

    A second-order cell, if `held`, has nodes halfway through its thickness. They are the bottom's
    unless `inner` asks for new ones, which follow the others: the two that each lies between are
    returned too. No block mixes the mesh's own cells with new ones.
    """
    top, bottom, ids = layers.top, layers.bottom, layers.cells
    tables, count = [], len(nodes.parent)
    for size, chosen in by_value((bottom >= 0).sum(axis=1)):
        below, above = bottom[chosen, :size], top[chosen, :size]
        low, high = (mesh.points[mesh.cells.vertices[corners]] for corners in (below, above))
        same = (low[:, :, None] == high[:, None]).all(axis=3)
        above = np.take_along_axis(above, same.argmax(axis=2), axis=1)
        kinds = [element_type(name) for name in _TYPES[size]]
        ends = _ends(mesh, nodes, kinds[0], below, above)
        whole = (ends >= 0).all(axis=2).cumprod(axis=1).sum(axis=1)
        # Only a hex has a node on its bottom that the cell of fewer nodes lacks.
        fuller = kinds[1:] if size == 4 else kinds[:0:-1]
        best = np.zeros(len(chosen), np.int64)
        for kind in fuller:
            best[(whole >= kind.nodes) & (kind.name in held)] = kinds.index(kind)
        for key, alike in by_value(2 * best + (ids[chosen] < len(mesh))):
            kind = kinds[key // 2]
            tables.append((kind, ends[alike, : kind.nodes], ids[chosen[alike]]))
    if not inner:
        return [Block(kind, ends[..., 0], own) for kind, ends, own in tables], NO_INDICES.reshape(
            0, 2
        )
    keys = [ends[:, _inside(kind)] @ [count, 1] for kind, ends, _ in tables]
    new = np.unique(np.concatenate([own.ravel() for own in keys]))
    blocks = []
    for (kind, ends, ids), own in zip(tables, keys, strict=True):
        rows = ends[..., 0].copy()
        rows[:, _inside(kind)] = count + np.searchsorted(new, own)
        blocks.append(Block(kind, rows, ids))
    return blocks, np.column_stack(np.divmod(new, count))


def _places(kind: ElementType) -> list[list[int]]:
    return [[corner] for corner in range(kind.shape.corners)] + between(kind.shape.name)


def _inside(kind: ElementType) -> list[int]:
    """The nodes that are on neither the bottom nor the top."""
    half, places = kind.shape.corners // 2, _places(kind)[: kind.nodes]
    return [node for node, place in enumerate(places) if min(place) < half <= max(place)]


def _ends(
    mesh: Mesh, nodes: Nodes, kind: ElementType, below: IntArray, above: IntArray
) -> IntArray:
    """For each node of the fullest such cell, the two of the sides that it lies between, or -1.

    A node on the bottom or the top is named twice. Shape (cells, nodes, 2).
    """
    size = below.shape[1]
    faces = below[:, ::-1] if size == 2 else below, above

    def node(face: int, place: list[int]) -> IntArray:
        if len(place) == 1:
            return nodes.corners[faces[face][:, place[0]]]
        return middle_nodes(mesh, nodes, faces[face], [place])[:, 0]

    columns = []
    for place in _places(kind):
        parts = [c for c in place if c < size], [c - size for c in place if c >= size]
        found = [node(face, part) for face, part in enumerate(parts) if part]
        columns.append(np.column_stack([found[0], found[-1]]))
    return np.stack(columns, axis=1)
