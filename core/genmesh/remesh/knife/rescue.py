"""The last work on the few cells that ordinary mending leaves bad."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct
from genmesh.progress import Progress
from genmesh.remesh.edges import corner_count, edge_ends, edge_keys
from genmesh.remesh.knife.improvement import GOAL, Improvement
from genmesh.remesh.knife.moves import halve
from genmesh.remesh.knife.patch import Patch
from genmesh.remesh.knife.quality import quality
from genmesh.remesh.splice import marked

FLOOR = {2: 0.42, 3: 0.225}
"""In a tet, a dihedral angle of 10.8°; in a triangle, an angle of about 14°."""
_ROUNDS = 10
_BUDGET = 400
"""How many edges a round may split. No cell can beat a thin wedge, however many are added."""


def rescue(patch: Patch, changed: IntArray, progress: Progress) -> None:
    """Work on the angles themselves. What stays bad sits in a gap, and is refined to fit it."""
    with patch.focus(marked(patch.count, changed)):
        bad, lack = _bad(patch)
    for done in range(_ROUNDS):
        if not len(bad):
            return
        progress(done / _ROUNDS, "Mending the worst cells")
        before, near = patch.snapshot(), marked(patch.count, bad)
        with patch.focus(marked(patch.count, patch.cells[corner_count(near, patch.cells) > 0])):
            added = (
                _split(patch, bad[np.argsort(-lack, stable=True)[:_BUDGET]], done)
                if done
                else bad[:0, 0]
            )
            work = Improvement(patch, marked(patch.count, np.r_[bad.ravel(), added]), strict=True)
            goal = 1.15 * FLOOR[patch.dim] if patch.dim == 3 else GOAL[2]
            for again in range(3):
                work.flip(goal)
                work.smooth(goal, 3)
                if again or not done:
                    work.collapse(goal)
            left, lacking = _bad(patch)
        if done > 1 and (lacking**2).sum() > 1.5 * (lack**2).sum():
            patch.restore(before)
        else:
            bad, lack = left, lacking
        if done >= 3 and len(bad) > _BUDGET:
            return


def _bad(patch: Patch) -> tuple[IntArray, FloatArray]:
    """The cells below the floor, and by how much. It is lower where the mesh came poor."""
    table = patch.tables[patch.dim]
    floor = np.minimum(FLOOR[patch.dim], 0.6 * patch.given[table.rows].min(axis=1))
    lack = 1 - quality(patch, table.rows, table.tags, strict=True) / floor
    bad = (lack > 0) & ~patch.frozen[table.rows].all(axis=1)
    return table.rows[bad], lack[bad]


def _split(patch: Patch, cells: IntArray, turn: int) -> IntArray:
    """Halve the longest edge of some cells or, every third turn, the next longest."""
    keys = edge_keys(cells)
    a, b = edge_ends(keys.ravel())
    sizes = np.where(patch.frozen[a] & patch.frozen[b], 0, patch.edge_lengths(a, b))
    order = np.argsort(sizes.reshape(keys.shape), axis=1, stable=True)
    chosen = np.arange(len(keys)) * keys.shape[1] + order[:, -1 - (turn % 3 == 0)]
    return halve(patch, distinct(keys.ravel()[chosen[sizes[chosen] > 0]]))
