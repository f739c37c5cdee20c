"""The crack of the active fracture: what came of it, and what can be changed."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import distinct
from genmesh.base.caching import derived
from genmesh.base.wording import figure
from genmesh.remesh.knife.report import smallest_angles
from genmesh.remesh.simplices import is_simplex, simplex_rows
from genmesh_viewer.features.marking.knife.fields import shape_fields
from genmesh_viewer.features.marking.knife.settings import (
    FRONT_SIZE,
    chosen_crack,
    follows,
    held_crack,
    put_down,
)
from genmesh_viewer.model.controls import Button, Buttons, Control, Heading, Note, Numbers
from genmesh_viewer.model.cracks.framing import framed
from genmesh_viewer.model.cracks.placed import Placed, facets_of
from genmesh_viewer.model.cracks.tasks import recutting, removing
from genmesh_viewer.model.extent import measure_name, measure_of
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import FOLLOW_FACETS, PUT_DOWN, TOOL
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.model.state import State, Task

_WITH_HANDLES = {2: ("segment", "path"), 3: ("disc",)}
"""The tools that show the handles, by the dimension of the mesh."""


def crack_section(state: State) -> list[Control]:
    """For when the tool does not show the same above."""
    return [] if _in_hand(state) else crack_controls(state)


def front_size_or_crack(state: State) -> list[Control]:
    """The crack in hand, which has a front size of its own, or else that of the next."""
    return [*([] if held_crack(state) else [FRONT_SIZE]), *crack_controls(state)]


def crack_controls(state: State) -> list[Control]:
    """Its numbers come with its handles, so that other tools and the views keep the room."""
    if not (crack := chosen_crack(state)):
        return []
    document = state.document
    step, outcome = crack.step, crack.outcome

    def graded(state: State, size: tuple[float, ...]) -> Task:
        if size[0] < 0:
            raise MeshError("The front size must not be negative.")
        return recutting(state, crack, replace(step, front_size=size[0] or None))

    def merged(state: State) -> Task:
        return recutting(state, crack, replace(step, merge=not step.merge))

    title = f"{crack.shape.kind.capitalize()} “{document.fractures[document.active].name}”"
    found: list[Control] = [Heading(title), Note(_summary(state, crack))]
    if outcome.warning:
        found.append(Note(f"⚠ {outcome.warning}"))
    if step.merge:
        found.append(Button("Keep apart", "Cut again, without joining what is near", merged))
    elif outcome.mergeable:
        tip = "Cut again, and join what is within a twentieth of an edge"
        found.append(Button("Merge what is near", tip, merged))
    tip = FRONT_SIZE.tip + ". It holds for the cracks that were cut with this one" * bool(
        step.cracks[1:]
    )
    sizes = (step.front_size or 0.0,)
    size = Numbers("crack.front_size", FRONT_SIZE.label, tip, sizes, graded, FRONT_SIZE.blank)
    show = Button("Show", "Bring it into sight", lambda state: framed(state, [crack]))
    tip = "Remove the crack, and restore the cells that were there"
    heal = Button("Heal", tip, lambda state: removing(state, crack))
    if not (_in_hand(state) and held_crack(state)):
        edit = Button("Edit", "Show the handles and the numbers of this crack", _taken_up)
        return [*found, Buttons((edit, show, heal))]
    new = Button("New crack", "Hide the handles of this one, and place another", put_down)
    found += [*_worst_cell(state, crack), *shape_fields(crack, state.mesh), size]
    return [*found, Buttons((new, show, heal))]


def _in_hand(state: State) -> bool:
    return state[TOOL] in _WITH_HANDLES.get(state.mesh.dim, ()) and not follows(state)


def _taken_up(state: State) -> State:
    if not _in_hand(state):
        state = state.set(TOOL, _WITH_HANDLES[state.mesh.dim][0]).set(FOLLOW_FACETS, False)
    return replace(state.set(PUT_DOWN, ""), draft=None)


def _is_latest(state: State, crack: Placed) -> bool:
    return crack.index == len(state.document.recipe.steps) - 1


def _summary(state: State, crack: Placed) -> str:
    base, outcome = state.document.base, crack.outcome
    measure = _measure(base, crack.name)
    text = f"{measure_name(base).capitalize()} {figure(measure)}"
    if outcome.whole:
        error = measure / crack.shape.measure - 1
        how = "less" if error < 0 else "more"
        text += (
            ", exact" if abs(error) < 1e-9 else f", {100 * abs(error):.2g}% {how} than its shape's"
        )
    else:
        text += " in the body"
    if outcome.distance <= 1e-9 * measure ** (1 / (base.dim - 1)):
        return text + ("." if outcome.whole else ", exactly on its shape.")
    lies = "It lies" if _is_latest(state, crack) else "When cut, it lay"
    return f"{text}. {lies} within {figure(outcome.distance, 2)} of its shape."


@derived
def _measure(base: Mesh, name: str) -> float:
    return measure_of(base, facets_of(base, name))


def _worst_cell(state: State, crack: Placed) -> list[Control]:
    base, outcome = state.document.base, crack.outcome
    cell, angle = outcome.worst_cell, outcome.worst_angle
    if not (_is_latest(state, crack) and 0 <= cell < len(base)):
        cell, angle = _worst_at(base, crack.name)

    def shown(state: State) -> State:
        camera = state.camera.framing(frame_of(base), base.points[base.cells[cell]])
        return replace(state, selection=Selection("cell", (cell,)), camera=camera)

    tip = "Select the cell at this crack that has the smallest angle between two facets"
    return [Button(f"Worst cell: {angle:.3g}°", tip, shown)] if cell >= 0 else []


@derived
def _worst_at(base: Mesh, name: str) -> tuple[int, float]:
    """Among the cells that touch a crack now, since later steps have changed them."""
    rows = base.cells.facet_vertices(facets_of(base, name))
    cells = base.cells.around(distinct(rows[rows >= 0]))
    if not len(cells := cells[is_simplex(base.cells)[cells]]):
        return -1, 0.0
    angles = smallest_angles(base.points[simplex_rows(base, cells)])
    return int(cells[np.argmin(angles)]), float(angles.min())
