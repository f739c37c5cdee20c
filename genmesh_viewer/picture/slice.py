"""A volume cut smoothly by the section plane, as a surface to draw a field on."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from genmesh import Mesh
from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, positions, spans
from genmesh.base.caching import derived
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import (
    SMOOTH,
    Hiding,
    exposed_facets,
    extent,
    hiding_of,
    plane_normal,
    visible_cells,
)
from genmesh_viewer.picture import parts
from genmesh_viewer.picture.patch import Patch, facet_patch
from genmesh_viewer.picture.picture import Placement, Target
from genmesh_viewer.picture.subdivision import Subdivision, subdivided

_NUDGE = 1e-6
"""A plane through vertices is moved this share of the mesh into the part that is kept."""


def can_slice(state: State) -> bool:
    return state.mesh.dim == 3 and plane_normal(state) is not None


def sliced_body(state: State, steps: int) -> Subdivision | None:
    """What stands for the body if a smooth slice is wanted: the skin as far as the plane, and the
    section of every cell that the plane meets."""
    if not (state[SMOOTH] and can_slice(state)):
        return None
    return sliced(state.mesh, hiding_of(state), max(steps, 1))


def field_targets(state: State, place: Placement, body: Subdivision) -> list[Target]:
    """For a picture that draws the body as `body`, which may be a slice, and the sides whole."""
    targets = parts.targets(state, place)
    if state[SMOOTH] and can_slice(state):
        targets[0] = _with_heights(state, Target(body.patch, place(body.patch), sliced=body))
    return targets


def sliced_targets(state: State, place: Placement, drawn: Mesh) -> list[Target]:
    """For a picture of some cut of the state's mesh, whose body and sides both end at the plane."""
    body, sides = sliced(drawn, hiding_of(state), 1), parts.sides(drawn)
    targets = Target(body.patch, place(body.patch), sliced=body), Target(sides, place(sides))
    return [_with_heights(state, target) for target in targets]


def _with_heights(state: State, target: Target) -> Target:
    heights = heights_over_plane(state.document.base, hiding_of(state), target.patch.rest)
    return replace(target, heights=heights)


def heights_over_plane(base: Mesh, hiding: Hiding, points: FloatArray) -> FloatArray:
    """Positive on the hidden side."""
    assert hiding.normal
    low, high = extent(base, hiding.normal)
    above = points @ hiding.normal - (low + hiding.position * (high - low))
    return np.asarray((-above if hiding.flipped else above) + _NUDGE * (high - low))


@derived
def _facets(base: Mesh, hiding: Hiding) -> tuple[IntArray, IntArray, IntArray]:
    """The skin of the cells that are at least partly kept, those that are met, and their facets."""
    cells, others = base.cells, replace(hiding, normal=None, position=0.0, flipped=False)
    hidden = (heights_over_plane(base, hiding, base.points) > 0)[cells.vertices]
    kept = visible_cells(base, others) & ~np.logical_and.reduceat(hidden, cells.offsets[:-1])
    met = np.flatnonzero(kept & np.logical_or.reduceat(hidden, cells.offsets[:-1]))
    skin = exposed_facets(base, others)
    return skin[kept[cells.facets.cell[skin]]], met, spans(cells.facets.offsets, met)[0]


@derived
def sliced(mesh: Mesh, hiding: Hiding, steps: int) -> Subdivision:
    skin, met, walls = _facets(mesh.uncut, hiding)
    skin = skin[~mesh.is_cut(skin)]
    patch = facet_patch(mesh, distinct(np.r_[skin, walls]))
    heights, whole = heights_over_plane(mesh.uncut, hiding, patch.rest), subdivided(patch, 1)
    assert whole.weights is not None
    triangles = (whole.weights @ np.arange(len(heights))).astype(np.int64)[whole.simplices]
    element, true = whole.elements[whole.simplices[:, 0]], _true_edges(whole)
    hidden, outer = heights[triangles] > 0, positions(skin, patch.facets[element]) >= 0
    count = hidden.sum(axis=1)
    intact, split = outer & (count == 0), np.flatnonzero(count % 3 > 0)
    # Each split triangle is turned so that a is alone on its side of the plane.
    lone = np.argmax(hidden[split] == (count[split, None] == 1), axis=1)
    turn = split[:, None], (lone[:, None] + np.arange(3)) % 3
    (a, b, c), (on_bc, on_ca, on_ab) = triangles[turn].T, true[turn].T
    cell = np.searchsorted(met, patch.cells[element[split]])
    means = _means(heights, a, b, c, cell, len(met))
    ab = len(heights) + np.arange(len(a))
    ac, middle, yes = ab + len(a), len(heights) + 2 * len(a) + cell, np.ones(len(a), bool)
    tip, stump = (outer[split] & (count[split] == n) for n in (2, 1))
    pieces = (
        (yes, (middle, ab, ac), (yes, ~yes, ~yes)),
        (tip, (a, ab, ac), (yes, on_ca, on_ab)),
        (stump, (b, c, ac), (on_ca, ~yes, on_bc)),
        (stump, (b, ac, ab), (yes, on_ab, ~yes)),
    )
    return _refined(
        patch,
        means,
        np.vstack([triangles[intact], *(np.column_stack(rows)[at] for at, rows, _ in pieces)]),
        np.vstack([true[intact], *(np.column_stack(edges)[at] for at, _, edges in pieces)]),
        np.concatenate([element[intact], *(element[split[at]] for at, _, _ in pieces)]),
        steps,
    )


def _true_edges(whole: Subdivision) -> BoolArray:
    """For triangles with points of their own: if the edge opposite each corner is a polygon's."""
    ends = whole.edges.reshape(-1, 2)
    # The three points of a triangle are consecutive, so two of them name the third.
    opposite = np.zeros(whole.simplices.size, bool)
    opposite[ends[:, 0] // 3 * 9 + 3 - ends.sum(axis=1)] = True
    return opposite[whole.simplices]


def _means(
    heights: FloatArray, a: IntArray, b: IntArray, c: IntArray, cell: IntArray, cells: int
) -> sparse.csr_array:
    """As means of the points: themselves, where ab and ac cross, and the middle of each section."""
    ends = np.sort(np.column_stack([np.r_[a, a], np.r_[b, c]]), axis=1)
    shares = heights[ends[:, ::-1]] * (1, -1) / np.diff(heights[ends])
    shape = len(ends), len(heights)
    crossings = sparse.csr_array(
        (shares.ravel(), ends.ravel(), 2 * np.arange(len(ends) + 1)), shape
    )
    owner = np.r_[cell, cell]
    entries = 1 / np.bincount(owner)[owner], (owner, np.arange(len(owner)))
    middles = sparse.csr_array(entries, (cells, len(owner))) @ crossings
    return sparse.csr_array(sparse.vstack([sparse.eye_array(len(heights)), crossings, middles]))


def _refined(
    patch: Patch,
    means: sparse.csr_array,
    triangles: IntArray,
    true: BoolArray,
    element: IntArray,
    steps: int,
) -> Subdivision:
    """Triangles between means of a patch's points, as a subdivision of that patch."""
    offsets = 3 * np.arange(len(triangles) + 1)
    coarse = replace(patch, rest=means @ patch.rest, indices=triangles.ravel(), offsets=offsets)
    fine = subdivided(coarse, steps)
    assert fine.weights is not None
    edges = fine.edges.reshape(-1, 3, 2 * steps)[true].ravel()
    weights = sparse.csr_array(fine.weights @ means)
    return Subdivision(patch, element[fine.elements], fine.simplices, edges, weights)
