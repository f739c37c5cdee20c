"""Following the modes from one edit to the next, so that none flickers or swaps with another."""

from dataclasses import replace
from typing import Any

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh_viewer.features.modes import spectrum
from genmesh_viewer.features.modes.settings import CHOSEN, NAME
from genmesh_viewer.features.modes.spectrum import Origin, Spectrum, Trace
from genmesh_viewer.model.estimates import with_estimate
from genmesh_viewer.model.request import request_of
from genmesh_viewer.model.state import Result, State

_EQUAL = 1e-6
"""Eigenvalues this close, relatively, share one space, in which any basis is as good."""
_ALIKE = 0.5
"""The overlap from which a mode counts as the one that was shown."""
_REMEMBERED = 40


def followed(state: State, result: Result, earlier: Result | None) -> tuple[State, Result]:
    """A new result turned to match the earlier one, and the state with the same mode chosen."""
    if estimated := with_estimate(result):
        return state, estimated
    new, trace = result.value, trace_of(state, request_of(result.job))
    if not isinstance(new, Spectrum) or not len(new.values):
        return state, result
    final, picked = earlier, False
    if earlier and isinstance(earlier.value, Spectrum) and (origin := earlier.value.origin):
        # A mode picked from the provisional list keeps its number.
        final, picked = origin.result, origin.setting != state[CHOSEN]
    if final and not _comparable(result, final):
        final = None
    match = None
    if final:
        new, match = _turned(state, result, final.value, _orthonormal(final))
        new = _charted(state, new, final.value, result.job.mesh is not final.job.mesh)
    elif trace and trace.dim == result.job.mesh.dim:
        before = _nearest(trace, spectrum.places(result.job.mesh, new))
        new, match = _turned(state, result, trace, before)
        new = _charted(state, new, trace, True)
    elif earlier and _comparable(result, earlier):
        new, _ = _turned(state, result, earlier.value, _orthonormal(earlier))
    rough = earlier and not earlier.final and earlier.job.mesh is result.job.mesh
    if earlier and rough and _comparable(result, earlier):
        new = _signed_like(replace(result, value=new), earlier)
    if not result.final:
        origin = Origin(final, trace, state[CHOSEN], None if picked else match)
        return state, replace(result, value=replace(new, origin=origin))
    if match is not None and not picked and match != spectrum.chosen_mode(state, new):
        state = state.set(CHOSEN, match)
    if NAME in state.traces:
        state = replace(state, traces={k: v for k, v in state.traces.items() if k != NAME})
    return state, replace(result, value=new)


def _turned(
    state: State, result: Result, old: Spectrum | Trace, before: FloatArray
) -> tuple[Spectrum, int | None]:
    """The modes turned to match the old ones, and which is like the one chosen among those."""
    now = _orthonormal(result)
    turn = _alignment(result.value.values, now, before)
    shown = spectrum.chosen_mode(state, old)
    now, target = turn @ now, before[shown]
    sizes = np.linalg.norm(now, axis=1) * np.linalg.norm(target)
    likeness = np.abs(now @ target) / np.maximum(sizes, np.finfo(float).tiny)
    found = old.values[shown] > 0 and likeness.max() > _ALIKE
    return result.value.combined(turn), int(likeness.argmax()) if found else None


def _signed_like(result: Result, rough: Result) -> Spectrum:
    """A mode that the edit has made anew takes its sign from its provisional picture."""
    now, before = spectrum.probed(result), spectrum.probed(rough)
    sizes = np.outer(np.linalg.norm(now, axis=1), np.linalg.norm(before, axis=1))
    likeness = now @ before.T / np.maximum(sizes, np.finfo(float).tiny)
    flipped = -likeness.min(axis=1) > np.maximum(likeness.max(axis=1), _ALIKE)
    new: Spectrum = result.value
    return new.combined(np.diag(np.where(flipped, -1.0, 1.0))) if flipped.any() else new


def _charted(state: State, new: Spectrum, old: Spectrum | Trace, edited: bool) -> Spectrum:
    step = old.values, spectrum.chosen_mode(state, old)
    return replace(new, trail=(*old.trail, step)[-_REMEMBERED:] if edited else old.trail)


def _orthonormal(result: Result) -> FloatArray:
    return np.asarray(spectrum.probed(result) * result.value.peaks[:, None])


def trace_of(state: State, request: Any) -> Trace | None:
    """What is left of the modes of the same problem on an earlier mesh."""
    trace: Trace | None = state.traces.get(NAME)
    same = isinstance(trace, Trace) and replace(trace.request, count=0) == replace(request, count=0)
    return trace if trace and same and len(trace.values) else None


def _nearest(trace: Trace, places: FloatArray) -> FloatArray:
    from scipy.spatial import KDTree

    nearest = KDTree(trace.places).query(places)[1]
    return np.asarray(trace.samples[:, nearest].reshape(len(trace.values), -1))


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
