"""Growth as a task that puts the grown cracks in the document, and the film that it leaves."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.physics.elasticity.advance import Law
from genmesh.physics.elasticity.growth import Stage, default_step
from genmesh.physics.elasticity.stress import Stress
from genmesh.progress import Progress, part_of
from genmesh.remesh.knife.incision import Incision
from genmesh_viewer.features.stress import settings
from genmesh_viewer.model.cracks.steps import Knife
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.replay import stepped
from genmesh_viewer.model.elasticity.body import OPTIONS, Body, body_of
from genmesh_viewer.model.elasticity.requests import GrowthRequest, StepRequest
from genmesh_viewer.model.options import OF_CELLS, PLAYING
from genmesh_viewer.model.state import WATCHED, Job, State, Task

_KEY = f"{OF_CELLS}growth"
_SECONDS = 0.3
_RESTS = 3
"""The last frame is shown so many times more, before the film starts again."""


@dataclass(frozen=True, eq=False)
class Frame:
    number: int
    stage: Stage
    stress: Stress


@dataclass(frozen=True, eq=False)
class Film:
    """The stages that led to a document. It is not JSON, so a project holds only the cracks."""

    start: Document
    request: GrowthRequest
    frames: tuple[Frame, ...]
    mesh: Mesh
    body: Body
    """That mesh and this body are those at its end. Changing either ends the film."""
    index: int

    @property
    def seconds(self) -> float:
        return (len(self.frames) + _RESTS) * _SECONDS


def film_of(state: State) -> Film | None:
    film = state.settings.get(_KEY)
    if not isinstance(film, Film) or film.mesh.uncut is not state.document.base:
        return None
    same = np.array_equal(film.mesh.cut_facets, state.mesh.cut_facets)
    return film if same and film.body == body_of(state) else None


def frame_shown(state: State) -> Frame | None:
    """The step that has just been taken, or else the one of the film that is wanted."""
    if (watched := state.results.get(WATCHED)) and isinstance(watched.value, Frame):
        return watched.value
    if not (film := film_of(state)):
        return None
    index = int(state.time % film.seconds / _SECONDS) if state[PLAYING] else film.index
    return film.frames[min(index, len(film.frames) - 1)]


def at_frame(state: State, index: int) -> State:
    if not (film := film_of(state)):
        return state
    paused = {**state.settings, _KEY: replace(film, index=index), PLAYING.key: False}
    return replace(state, settings=paused)


def growing(state: State, steps: int | None = None) -> Task:
    """Some steps on from the frame that is shown, as one undo step. With none, keep that frame."""
    steps = state[settings.STEPS] if steps is None else steps
    film, shown, document = film_of(state), frame_shown(state), state.document
    start = film.start if film else replace(document, change=None)
    frames = film.frames[: shown.number + 1] if film and shown else ()
    if not body_of(state).loads().acts:
        raise MeshError("Nothing loads the body. Press a preset, such as Pull.")
    if steps and frames and frames[-1].stage.onward is None:
        raise MeshError("The cracks have stopped growing.")
    length = state[settings.STEP] or default_step(start.mesh)
    law = Law(length, state[settings.EXPONENT], state[settings.COEFFICIENT] or None)
    request = GrowthRequest(film.request.body if film else body_of(state), law, steps)
    former = frames[-1].stage if frames else None
    if film and film.request.law != law and former:
        # The stages hold the steps and the cycles of the old law, so a new film starts here.
        if len(frames) < len(film.frames) and steps:
            raise MeshError("To change the law from an earlier step on, first keep that step.")
        if steps:
            start, frames, former = replace(document, change=None), (), None
            request = replace(request, body=body_of(state))
        else:
            request = film.request

    def finish(now: State, value: tuple[tuple[Frame, ...], Incision | None, str]) -> State:
        new, incision, said = value
        if not now.document.holds_the_same_as(document):
            return now.saying("The growth was dropped, as the mesh changed meanwhile. Try again.")
        every, made = (*frames, *new), start
        if len(every) == 1 and steps:
            return now.saying(said or " ".join(every[0].stage.notes))
        if incision:
            made = stepped(start, Knife(tuple(every[-1].stage.cracks.items())), incision)
        own = {name: getattr(now.document, name) for name in ("identity", "origin", "title")}
        now = _pressed(now.edited(replace(made, **own, edit="grow the cracks")), request, every)
        whole = replace(request, steps=len(every) - 1)
        reel = Film(start, whole, every, now.mesh, body_of(now), len(every) - 1)
        now = replace(now, settings={**now.settings, _KEY: reel, PLAYING.key: False})
        return now.saying(said or f"The cracks are those of step {len(every) - 1}. Undo goes back.")

    arguments = start.mesh, replace(request, steps=steps), former, len(frames)
    return Task(Job(request.label, _grown, arguments), finish, replaces_mesh=True)


def _pressed(state: State, request: GrowthRequest, frames: tuple[Frame, ...]) -> State:
    """With the pressure of a crack also in what has grown from it."""
    onward = frames[-2].stage.onward if frames[1:] else None
    given = dict(request.body.loads().pressure)
    stems = onward.stems.items() if onward else ()
    more = [
        f"{name} = {given[stem]}" for name, stem in stems if stem in given.keys() - {"fracture"}
    ]
    return state.set(OPTIONS["pressure"], "; ".join([*request.body.pressure, *more]))


def _grown(
    mesh: Mesh, request: GrowthRequest, former: Stage | None, first: int, progress: Progress
) -> Generator[Frame, None, tuple[tuple[Frame, ...], Incision | None, str]]:
    """The new frames, the mesh with the last one's cracks, and why it ended early, if it did."""
    frames, said, count = list[Frame](), "", request.steps + (former is None)
    for done in range(count):
        report = part_of(progress, done / count, (done + 1) / count)
        try:
            former, stress = StepRequest(request, former).answer(mesh, report)
        except MeshError as error:
            if former is None or not (frames or first):
                raise
            said = f"Step {first + done} could not be taken. {error}"
            break
        frames.append(Frame(first + done, former, stress))
        yield frames[-1]
        if former.onward is None:
            said = " ".join(former.notes[-1:])
            break
    cracks = tuple(former.cracks.items()) if former else ()
    return tuple(frames), Knife(cracks).apply(mesh, progress) if cracks else None, said
