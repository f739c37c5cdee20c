"""Finding the plainest shape of polyhedra, and of cells with collapsed edges."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from genmesh.base.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    following,
    offsets_of,
    set_keys,
    spans,
    stacked,
)
from genmesh.geometry.inside_out import inside_out
from genmesh.io.contents import Block, by_value, loop_type, some
from genmesh.io.elements import POLYHEDRON, ElementType
from genmesh.io.node_orders import MIRROR
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.shapes import Shape

_FRONTS = {
    shapes.WEDGE: (
        ([1, 0, 0], shapes.TETRA, [0, 1, 2, 3]),
        ([1, 1, 0], shapes.PYRAMID, [0, 3, 4, 1, 2]),
    ),
    shapes.HEXAHEDRON: (([1, 1, 0, 0], shapes.WEDGE, [0, 3, 4, 1, 2, 5]),),
}
"""What remains of a cohesive cell with only some corners split. It keeps its orientation, and its
bottom has the earlier corners, so that it can be written whole again."""


def plain_polyhedra(block: Block, points: FloatArray) -> Iterator[Block]:
    """The polyhedra of a block, with tets, hexes, prisms and pyramids as such."""
    counts = block.face_counts
    assert counts is not None
    offsets, sizes = offsets_of(counts), (block.nodes >= 0).sum(axis=1)
    corners = Cells.of_polyhedra(block.nodes, counts).sizes
    widest = np.maximum.reduceat(sizes, offsets[:-1])
    left = np.ones(len(counts), bool)
    for shape in (shapes.TETRA, shapes.HEXAHEDRON, shapes.WEDGE, shapes.PYRAMID):
        width = max(map(len, shape.facets))
        alike = (counts == len(shape.facets)) & (corners == shape.corners) & (widest == width)
        if len(chosen := np.flatnonzero(alike)):
            faces = block.nodes[spans(offsets, chosen)[0], :width].reshape(len(chosen), -1, width)
            nodes, good = _corners(shape, faces)
            kind, nodes, chosen = ElementType(shape, shape.corners), nodes[good], chosen[good]
            inverted = inside_out(shape, points, nodes)
            nodes[inverted] = nodes[inverted][:, MIRROR.to_gmsh(kind)]
            left[chosen] = False
            yield Block(kind, nodes, block.ids[chosen], some(block.numbers, chosen))
    faces = block.nodes[np.repeat(left, counts)]
    yield Block(POLYHEDRON, faces, block.ids[left], some(block.numbers, left), None, counts[left])


def upright(block: Block, points: FloatArray) -> Block:
    """The solids of a block, all mirrored if most of them are inside out."""
    sample = block.nodes[:: len(block.nodes) // 1000 + 1, : block.type.shape.corners]
    sample = sample[~is_flat(block.type.shape, sample, points)]
    if not len(sample) or inside_out(block.type.shape, points, sample).mean() <= 0.5:
        return block
    return replace(block, nodes=block.nodes[:, MIRROR.to_gmsh(block.type)])


def is_flat(shape: Shape, rows: IntArray, points: FloatArray) -> BoolArray:
    """Which prisms or hexes are cohesive: the top is where the bottom is. Their volume is only
    rounding, and says nothing of their orientation."""
    if shape not in (shapes.WEDGE, shapes.HEXAHEDRON):
        return np.zeros(len(rows), bool)
    bottom, top = np.split(points[rows[:, : shape.corners]], 2, axis=1)
    return np.asarray((bottom == top).all(axis=(1, 2)))


def collapsed(block: Block) -> BoolArray:
    """Which elements use one node for several corners."""
    corners = np.sort(block.nodes[:, : block.type.shape.corners or None], axis=1)
    return np.asarray((corners[:, 1:] == corners[:, :-1]).any(axis=1))


def reduced(block: Block, points: FloatArray) -> Iterator[Block]:
    """Collapsed elements as the shapes that remain. Those that lose a dimension are dropped."""
    shape = block.type.shape
    if shape.dim == 2:
        loops = _without_repeats(block.nodes[:, : shape.corners or None])
        for size, chosen in by_value((loops >= 0).sum(axis=1)):
            if size >= 3:
                numbers = some(block.numbers, chosen)
                yield Block(loop_type(size), loops[chosen, :size], block.ids[chosen], numbers)
    elif shape.dim == 3:
        left, half = np.ones(len(block.ids), bool), shape.corners // 2
        flat = is_flat(shape, block.nodes, points)
        for (pattern, plain, columns), turn in product(_FRONTS.get(shape, ()), range(half)):
            ring = np.roll(np.arange(half), -turn)
            rows = block.nodes[:, np.r_[ring, ring + half]]
            chosen = flat & ((rows[:, :half] != rows[:, half:]) == pattern).all(axis=1)
            if chosen.any():
                left &= ~chosen
                kind = ElementType(plain, plain.corners)
                yield replace(rows_of(block, chosen), type=kind, nodes=rows[chosen][:, columns])
        block = rows_of(block, left)
        table = stacked([np.array([(*face, face[-1])[:4]]) for face in shape.facets])
        faces = _without_repeats(block.nodes[:, table].reshape(-1, 4))
        real = (faces[:, 2] >= 0).reshape(-1, len(table))
        solid = real.sum(axis=1) >= 4
        if solid.any():
            faces = faces[(real & solid[:, None]).ravel()]
            kept = replace(rows_of(block, solid), nodes=faces, face_counts=real[solid].sum(axis=1))
            yield from plain_polyhedra(kept, points)


def rows_of(block: Block, chosen: BoolArray) -> Block:
    """Some elements of a block that holds no polyhedra."""
    return Block(block.type, block.nodes[chosen], block.ids[chosen], some(block.numbers, chosen))


def _without_repeats(loops: IntArray) -> IntArray:
    repeats = loops == np.roll(loops, -1, axis=1)
    order = np.argsort(repeats, axis=1, stable=True)
    return np.take_along_axis(np.where(repeats, -1, loops), order, axis=1)


def _corners(shape: Shape, faces: IntArray) -> tuple[IntArray, BoolArray]:
    """Corners for cells with these faces, shape (n, faces, k), and whether they fit the shape."""
    count, cells = len(faces), np.arange(len(faces))
    size = 3 if shape in (shapes.TETRA, shapes.WEDGE) else 4
    base = faces[cells, np.argmax((faces >= 0).sum(axis=2) == size, axis=1), :size]
    tails = faces.reshape(count, -1)
    heads = following(faces.reshape(-1, faces.shape[2])).reshape(count, -1)
    tails, heads = np.hstack([tails, heads]), np.hstack([heads, tails])
    rising = (heads[:, :, None] != base[:, None]).all(axis=2)
    above = [
        heads[cells, np.argmax(rising & (tails == base[:, [corner]]), axis=1)]
        for corner in range(shape.corners - size)
    ]
    nodes = np.column_stack([base, *above])
    table = stacked([np.array([face]) for face in shape.facets])
    rebuilt = np.where(table < 0, -1, nodes[:, table])
    keys = set_keys(np.concatenate([faces, rebuilt]).reshape(-1, faces.shape[2]))
    given, found = np.sort(keys.reshape(2, count, -1), axis=2)
    return nodes, (given == found).all(axis=1)
