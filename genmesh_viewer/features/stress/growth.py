"""Growth as a task that puts the grown cracks in the document, and leaves a film."""

from collections import deque
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, replace

from genmesh import Mesh, MeshError
from genmesh.physics.elasticity.advance import Law
from genmesh.physics.elasticity.growth import Stage, default_step
from genmesh.progress import Progress, part_of
from genmesh_viewer.features.stress import settings
from genmesh_viewer.features.stress.film import Film, Frame, film_of, frame_shown, with_film
from genmesh_viewer.features.stress.steps import Grown, Tail, joined, stamp
from genmesh_viewer.model.cracks.placed import crack_of
from genmesh_viewer.model.cracks.steps import Cracks
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.replay import Replay, stepped
from genmesh_viewer.model.edits.tasks import Rewind, remade
from genmesh_viewer.model.elasticity.body import OPTIONS, Body, body_of
from genmesh_viewer.model.elasticity.requests import GrowthRequest, StepRequest
from genmesh_viewer.model.options import PUT_DOWN
from genmesh_viewer.model.state import Job, State, Task


@dataclass(frozen=True, eq=False)
class _Outcome:
    frames: tuple[Frame, ...]
    """The new ones."""
    document: Document
    said: str
    """Why it ended early, if it did."""


def growing(state: State, steps: int | None = None) -> Task:
    """Some steps on from the frame that is shown, as one undo step.

    With none, keep that frame or, if the film is gone, make it again.
    """
    steps = state[settings.STEPS] if steps is None else steps
    tail, film, shown = Tail.of(state.document), film_of(state), frame_shown(state)
    length = state[settings.STEP] or default_step(state.mesh)
    law = Law(length, state[settings.EXPONENT], state[settings.COEFFICIENT] or None)
    body, grown = body_of(state), tail.grown
    frames = film.frames[: shown.number + 1] if film and shown and grown else ()
    if grown and (not steps or (grown.growth.law == law and has_its_loads(state, grown))):
        if steps and frames and frames[-1].stage.onward is None:
            raise MeshError("The cracks have stopped growing.")
        # Without the film the earlier steps are taken again, so that the cycles count on.
        taken = len(frames) - 1 if frames else grown.growth.steps
        return _task(state, tail, replace(grown.growth, steps=taken + steps), frames, taken)
    if not body.loads().acts:
        raise MeshError("Nothing loads the body. Press a preset, such as Pull.")
    cracks = tuple(frames[-1].stage.cracks.items()) if frames else tail.cracks
    request = GrowthRequest(_within(body, cracks, tail.cracks), law, steps, cracks)
    return _task(state, tail, request, (), 0)


def has_its_loads(state: State, grown: Grown) -> bool:
    """Whether the body is still the one that the cracks grew in."""
    return _within(body_of(state), grown.growth.cracks, grown.cracks) == grown.growth.body


def _within(body: Body, cracks: Cracks, later: Cracks) -> Body:
    """Less the pressure in those later cracks that are not among some earlier ones."""
    unborn = dict(later).keys() - dict(cracks).keys()
    kept = (entry for entry in body.pressure if entry.partition("=")[0].strip() not in unborn)
    return replace(body, pressure=tuple(kept))


def _task(
    state: State, tail: Tail, request: GrowthRequest, frames: tuple[Frame, ...], taken: int
) -> Task:
    """It goes on after some frames. So many steps had been `taken` before it was asked for."""
    document, body = state.document, body_of(state)

    def finish(now: State, outcome: _Outcome) -> State:
        if not now.document.holds_the_same_as(document) or body_of(now) != body:
            return now.saying("The growth was dropped, as the model changed meanwhile. Try again.")
        every = (*frames, *outcome.frames)
        cracks, last = tuple(every[-1].stage.cracks.items()), len(every) - 1
        if not last and request.steps:
            return now.saying(outcome.said or " ".join(every[0].stage.notes))
        said = f"Drag “Step” to go through the {last} steps." if last > 1 else ""
        if cracks != tail.cracks:
            now = _pressed(remade(now, outcome.document, "grow the cracks"), request.body, every)
            said = f"The cracks are those of step {last}. Undo goes back."
            if now.mesh.dim == 2 and (crack := crack_of(now.document, now.document.active)):
                # A handle at every step would hide the path.
                now = now.set(PUT_DOWN, crack.name)
        end = now.document.base, now.mesh.cut_facets, body_of(now)
        film = Film(replace(request, steps=last), every, *end, last)
        return with_film(now, film if last else None).saying(outcome.said or said)

    def salvage(new: Sequence[Frame], now: State) -> State | Task:
        every = (*frames, *new)
        if len(every) - 1 <= taken or not now.document.holds_the_same_as(document):
            return now
        rest = _task(state, tail, replace(request, steps=len(every) - 1), every, taken)
        return replace(rest, job=replace(rest.job, label="Keeping the steps so far"))

    stages = tuple(frame.stage for frame in frames[-2:])
    arguments = *Rewind.of(document, tail.place), tail, request, stages, len(frames)
    return Task(Job(request.label, _grown, arguments), finish, True, salvage=salvage, edits=True)


def _stems(stages: Sequence[Stage]) -> Mapping[str, str]:
    """Those of the last stage's cracks."""
    onward = stages[-2].onward if stages[1:] else None
    return onward.stems if onward else {}


def _pressed(state: State, body: Body, frames: tuple[Frame, ...]) -> State:
    """With the pressure of a crack also in what has grown from it."""
    given, stems = dict(body.loads().pressure), _stems([frame.stage for frame in frames])
    pressed = given.keys() - {"fracture"}
    more = [f"{name} = {given[stem]}" for name, stem in stems.items() if stem in pressed]
    return state.set(OPTIONS["pressure"], "; ".join([*body.pressure, *more]))


def _grown(
    mesh: Mesh,
    rewind: Rewind,
    tail: Tail,
    request: GrowthRequest,
    stages: tuple[Stage, ...],
    first: int,
    progress: Progress,
) -> Generator[Frame, None, _Outcome]:
    """The frames from number `first` on, which follow some stages."""
    start = rewind.replay(mesh, (), part_of(progress, 0, 0.02))[0]
    frames, said, count = list[Frame](), "", request.steps + 1 - first
    for done in range(count):
        report = part_of(progress, done / count, (done + 1) / count)
        try:
            step = StepRequest(request, stages[-1] if stages else None)
            stage, stress = step.answer(start.mesh, report)
        except MeshError as error:
            if not stages:
                raise
            said = f"Step {first + done} could not be taken. {error}"
            break
        stages = (*stages, stage)
        frames.append(Frame(first + done, stage, stress))
        yield frames[-1]
        if stage.onward is None:
            said = " ".join(stage.notes[-1:])
            break
    made = start
    if cracks := tuple(stages[-1].cracks.items()):
        knife = tail.knife(cracks)
        incision = knife.apply(start.mesh, part_of(progress, 0.99, 1))
        knife = joined(knife, start, incision, _stems(stages))
        if steps := first + len(frames) - 1:
            growth = replace(request, steps=steps)
            knife = Grown(**vars(knife), growth=growth, grown_in=stamp(start.mesh))
        made = stepped(start, knife, incision)
    deque(replay := Replay(made, tail.marks, progress), maxlen=0)
    return _Outcome(tuple(frames), replace(replay.document, source=None, change=None), said)
