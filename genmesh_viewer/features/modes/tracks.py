"""Following the modes from one edit to the next, so that none flickers or swaps with another."""

from dataclasses import replace
from typing import Any

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh_viewer.features.modes import spectrum
from genmesh_viewer.features.modes.settings import CHOSEN, NAME
from genmesh_viewer.features.modes.spectrum import Spectrum, Trace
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
    new, old = result.value, (earlier or result).value
    if not isinstance(new, Spectrum) or not len(new.values):
        return state, result
    trace = trace_of(state, request_of(result.job))
    if NAME in state.traces:
        state = replace(state, traces={k: v for k, v in state.traces.items() if k != NAME})
    if earlier and _comparable(result, earlier):
        before = spectrum.probed(earlier) * old.peaks[:, None]
    elif trace and trace.dim == result.job.mesh.dim:
        old, before = trace, _nearest(trace, spectrum.places(result.job.mesh, new))
    else:
        return state, result
    now = spectrum.probed(result) * new.peaks[:, None]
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
    if old is trace or (earlier and result.job.mesh is not earlier.job.mesh):
        trail = (*trail, (old.values, shown))[-_REMEMBERED:]
    return state, replace(result, value=replace(new.combined(turn), trail=trail))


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
