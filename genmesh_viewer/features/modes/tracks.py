"""Following the modes from one edit to the next, so that none flickers or swaps with another."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh_viewer.features.modes import spectrum
from genmesh_viewer.features.modes.settings import CHOSEN
from genmesh_viewer.features.modes.spectrum import Spectrum
from genmesh_viewer.model.request import request_of
from genmesh_viewer.model.state import Result, State

_EQUAL = 1e-6
"""Eigenvalues this close, relatively, share one space, in which any basis is as good."""
_ALIKE = 0.5
"""The overlap from which a mode counts as the one that was shown."""
_REMEMBERED = 40


def followed(state: State, result: Result, earlier: Result | None) -> tuple[State, Result]:
    """A new result turned to match the earlier one, and the state with the same mode chosen."""
    if earlier is None or not _comparable(result, earlier):
        return state, result
    new, old = result.value, earlier.value
    before, now = (spectrum.probed(r) * r.value.peaks[:, None] for r in (earlier, result))
    turn = _alignment(new.values, now, before)
    before /= np.maximum(np.linalg.norm(before, axis=1, keepdims=True), np.finfo(float).tiny)
    now = turn @ now
    likeness = np.abs(now @ before.T) / np.maximum(np.linalg.norm(now, axis=1), 1e-300)[:, None]
    shown = spectrum.chosen_mode(state, old)
    if old.values[shown] > 0 and likeness[:, shown].max() > _ALIKE:
        match = int(likeness[:, shown].argmax())
        if match != spectrum.chosen_mode(state, new):
            state = state.set(CHOSEN, match)
    trail = old.trail
    if result.job.mesh is not earlier.job.mesh:
        trail = (*trail, (old.values, shown))[-_REMEMBERED:]
    return state, replace(result, value=replace(new.combined(turn), trail=trail))


def _comparable(result: Result, earlier: Result) -> bool:
    """Whether both hold modes of one problem, on cuts of the same cells."""
    return (
        all(isinstance(r.value, Spectrum) and len(r.value.values) for r in (result, earlier))
        and replace(request_of(result.job), count=0) == replace(request_of(earlier.job), count=0)
        and len(result.job.mesh) == len(earlier.job.mesh)
    )


def _alignment(values: FloatArray, now: FloatArray, before: FloatArray) -> FloatArray:
    """The rotation within each eigenspace that brings the new modes nearest the earlier ones."""
    turn = np.eye(len(values))
    # Constants stay one to a piece.
    apart = (np.diff(values) > _EQUAL * values[1:]) | (values[1:] == 0)
    for space in np.split(np.arange(len(values)), np.flatnonzero(apart) + 1):
        overlaps = now[space] @ before.T
        nearest = np.sort(np.argsort(-np.linalg.norm(overlaps, axis=0))[: len(space)])
        if len(nearest) == len(space):
            left, _, right = np.linalg.svd(overlaps[:, nearest])
            turn[np.ix_(space, space)] = (left @ right).T
    return turn
