"""Estimated errors, which follow a view's result as a job of their own and so never delay it."""

import math
import time
from abc import abstractmethod
from dataclasses import replace
from typing import Any

from genmesh import Mesh
from genmesh.physics.adaptivity.estimate import Estimate, is_quick
from genmesh.progress import Progress
from genmesh.spaces.methods import uses_hho
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.model.request import Request
from genmesh_viewer.model.state import Job, Result

Estimated = Estimate | str | None
"""The `estimate` of an answer: that, or why there is none, or None while it is awaited."""

_LABEL = "Estimating the error"
_LARGE = 10_000
_QUIET_SECONDS = 0.4


class EstimatedRequest(Request):
    """One that is answered with Lagrange elements or HHO."""

    order: int
    method: str

    @abstractmethod
    def estimate(self, mesh: Mesh, answer: Any, progress: Progress) -> Estimate: ...

    def excuse(self, mesh: Mesh) -> str | None:
        """Why an answer on this mesh gets no estimate, if it gets none."""
        if uses_hho(mesh, self.order, self.method):
            return "HHO has no error estimate"
        return None if is_quick(mesh, self.order) else "Too large to estimate the error unasked"


def error_toggle(key: str) -> Toggle:
    return Toggle(key, "Colour the error", "Show how much of the error arises in each cell", False)


def awaited(job: Job, result: Result | None) -> Job:
    """The job of an `EstimatedRequest` or, once that is done, the job that estimates its error."""
    if result and result.final and result.job == job and result.value is not None:
        return (
            job if result.value.estimate else Job(_LABEL, _estimate, (*job.arguments, result.value))
        )
    return job


def with_estimate(result: Result) -> Result | None:
    """From the result of such a second job, that of the first with its estimate."""
    if result.job.function is not _estimate:
        return None
    request: Any = result.job.arguments[1]
    answer: Any = result.job.arguments[2]
    estimate = result.value or f"The error is not estimated. {result.error}".rstrip(".")
    return Result(request.job(result.job.mesh), replace(answer, estimate=estimate))


def _estimate(mesh: Mesh, request: EstimatedRequest, answer: Any, progress: Progress) -> Any:
    # Setting up cannot be interrupted, so on a large mesh it waits for a pause in the clicks.
    for _ in range(40 * (len(mesh) > _LARGE)):
        progress(0, _LABEL)
        time.sleep(_QUIET_SECONDS / 40)
    return request.estimate(mesh, answer, progress)


def error_text(error: float) -> str:
    """A relative error, such as 5.5% or 3e-6."""
    if error >= 1e-4:
        return f"{100 * error:.2g}%" if error < 0.995 else "≥ 100%"
    return f"{error:.0e}".replace("e-0", "e-") if error else "0"


def warranted(value: float, error: float) -> str:
    """A value down to the first digit that its relative error reaches."""
    if not value or not error:
        return f"{value:.6g}"
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(abs(value) * error)) + 1
    text = f"{value:#.{min(max(digits, 1), 12)}g}"
    return text.replace(".e", "e").rstrip(".")
