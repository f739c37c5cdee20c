"""Solve, estimate and refine, until a tolerance is met or a budget is spent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import Generic, TypeVar

import numpy as np

from genmesh.errors import MeshError
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.physics.adaptivity.estimate import Estimate
from genmesh.physics.adaptivity.marking import refined
from genmesh.progress import Progress
from genmesh.remesh.arcs import Arcs, arcs_of
from genmesh.remesh.bisection import refine_cells
from genmesh.remesh.second_order import second_order
from genmesh.spaces.methods import uses_hho

Found = TypeVar("Found")

BUDGET = 200_000
"""The unknowns that refinement may use, unless it is told otherwise."""
FINEST = 1e-12

_AIM = 0.75
"""The share of the tolerance that a pass aims for, so that it seldom just misses."""
_GROWTH = 5.0
"""The factor by which one pass should multiply the unknowns of a smooth problem."""
_PATIENCE = 6
"""The passes within which the error must fall by a quarter."""


@dataclass(frozen=True, eq=False)
class Pass(Generic[Found]):
    """A result on the way, or the last."""

    map: MeshMap
    """From the first mesh."""
    found: Found
    estimate: Estimate
    history: tuple[tuple[int, float], ...]
    """The unknowns and the largest estimated error of each pass so far."""
    notes: tuple[str, ...] = ()
    """Of the last pass: what was done to the mesh, and why it stopped short, if it did."""


Solver = Callable[[MeshMap, Arcs, Progress], tuple[Found, int, Estimate | None]]
"""A result on the mesh of a map, its unknowns and its estimate; None if the mesh is too coarse."""


def check_goal(mesh: Mesh, order: int, method: str, tolerance: object, budget: object) -> None:
    if not isinstance(tolerance, Real) or not FINEST <= float(tolerance) < 1:
        raise MeshError(
            f"The tolerance is a relative error from {FINEST:g} to below 1, not {tolerance!r}."
        )
    if not isinstance(budget, int | np.integer) or budget < 1:
        raise MeshError(f"The budget is a whole number of unknowns from 1 up, not {budget!r}.")
    if uses_hho(mesh, order, method):
        raise MeshError(
            "HHO has no error estimate, so it cannot refine to a tolerance. Use Lagrange elements: "
            "any order on triangles and tets, and order 1 on quads, hexes, prisms and pyramids."
        )


def passes(
    mesh: Mesh,
    solver: Solver[Found],
    order: int,
    tolerance: float,
    budget: int,
    progress: Progress,
) -> Iterator[Pass[Found]]:
    """Each pass in turn. The last has met the tolerance, or says why not."""
    done, arcs = MeshMap.identity(mesh), arcs_of(mesh)
    history: tuple[tuple[int, float], ...] = ()
    changes, reached = [], 0.0

    def report(fraction: float, step: str) -> None:
        so_far = f", error {history[-1][1]:.2g} so far" if history else ""
        progress(reached, f"Pass {len(history) + 1}{so_far}")

    if len(arcs.facets) and order > 1 and not mesh.source.extra_nodes:
        done, arcs = arcs.followed(second_order(mesh))
        changes.append("The mesh was given second-order nodes to follow its circular arcs.")
    while True:
        found, unknowns, estimate = solver(done, arcs, report)
        if estimate is None:
            step, arcs = arcs.followed(refine_cells(done.mesh, np.arange(len(done.mesh))))
            if 2 * unknowns > budget or len(step.mesh) == len(done.mesh):
                raise MeshError(f"A budget of {budget:,} unknowns is too small for so many modes.")
            done = done.then(step)
            continue
        history += ((unknowns, estimate.worst),)
        said = done.mesh.source.notes[len(mesh.source.notes) :]
        last = Pass(done, found, estimate, history, (*estimate.notes, *changes, *said))
        if estimate.worst <= tolerance:
            break
        yield last
        reached = max(
            reached, np.log(history[0][1] / estimate.worst) / np.log(history[0][1] / tolerance)
        )
        if unknowns > 0.8 * budget:
            cause = f"the budget of {budget:,} unknowns is spent"
        elif _has_stalled(history):
            cause = "refining no longer helps, as when data jump or digits run out"
        else:
            most = len(done.mesh) * budget / unknowns
            step, arcs = _refined(done.mesh, arcs, estimate, order, tolerance, most, report)
            if len(step.mesh) > len(done.mesh):
                done = done.then(step)
                continue
            cause = f"no cell can be halved within the budget of {budget:,} unknowns and 12 digits"
        missed = (
            f"The tolerance of {tolerance:g} is not met: {cause}. The estimated error is "
            f"{estimate.worst:.2g} on {unknowns:,} unknowns."
        )
        last = replace(last, notes=(missed, *last.notes))
        break
    yield last
    progress(1, "Refining")


def _has_stalled(history: tuple[tuple[int, float], ...]) -> bool:
    errors = [error for _, error in history]
    return len(errors) > _PATIENCE and min(errors[-_PATIENCE:]) > 0.75 * min(errors[:-_PATIENCE])


def _refined(
    mesh: Mesh,
    arcs: Arcs,
    estimate: Estimate,
    order: int,
    tolerance: float,
    most_cells: float,
    progress: Progress,
) -> tuple[MeshMap, Arcs]:
    excess = (estimate.errors / tolerance) ** estimate.power / _AIM
    boldest = min(_GROWTH ** (2 * order / mesh.dim), 32)
    # Passes of equal reach, so that the last is no small step on the largest mesh.
    reduction = excess.max() ** (-1 / np.ceil(np.log(excess.max()) / np.log(boldest)))
    errors = estimate.shares @ np.where(excess > 1, excess, 0)
    return refined(mesh, arcs, errors, order, reduction, most_cells, progress)
