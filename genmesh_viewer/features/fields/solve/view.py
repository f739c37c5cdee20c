"""The Fields view's boundary value problem."""

from dataclasses import replace

from genmesh.physics.adaptivity.estimate import Estimate
from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.features.fields import computed
from genmesh_viewer.features.fields.jump import jump_picture
from genmesh_viewer.features.fields.options import CONTOURS, EDGES, HEIGHT, NAME
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.features.fields.solve.steps import (
    TOLERANCE,
    AdaptToSolution,
    adapting_to_solution,
)
from genmesh_viewer.model.controls import Button, Control, Note, Table
from genmesh_viewer.model.estimates import awaited, error_text, error_toggle, with_estimate
from genmesh_viewer.model.names import elements_text
from genmesh_viewer.model.options import Choice
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.adaptation import adaptation_controls, error_picture, watching
from genmesh_viewer.picture.curved_field import field_picture
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.view import View

DRAW = Choice(
    "solve.draw",
    "Draw",
    "The solution, or its jump on both sides of the fracture",
    "solution",
    (("solution", "The solution"), ("jump", "Its jump")),
)
SHOW_ERROR = error_toggle("solve.error")
_EQUATION = "−div(A∇u) + cu = f"
_FRACTURES = {"insulating": "insulating", "held": "held"}


def reading(state: State) -> Piecewise | None:
    solved = computed.value_for(state, problem.job(state))
    return solved.field if solved else None


def draw(state: State) -> Picture:
    job = problem.job(state)
    solved = computed.value_for(state, job)
    if solved is None:
        return computed.placeholder(state, "Solve", computed.status(state, job))
    estimate = solved.estimate
    if state[SHOW_ERROR] and isinstance(estimate, Estimate):
        picture = error_picture(state, estimate.shares[:, 0], edges=state[EDGES])
        title, caption = "Error of u", "Where the error in the energy norm arises"
    elif state[DRAW] == "jump":
        picture, title = jump_picture(state, solved.field), "Jump of u"
        caption = picture.caption
    else:
        picture = field_picture(
            state, solved.field, height=state[HEIGHT], edges=state[EDGES], contours=state[CONTOURS]
        )
        fracture = _FRACTURES.get(problem.setup_of(state).fracture, "given a jump")
        title = "Solution u"
        elements = elements_text(state.mesh, solved.method)
        caption = f"{_EQUATION} with {elements}; fracture {fracture}"
    if isinstance(estimate, Estimate):
        caption += f". Estimated error {error_text(estimate.worst)}"
    caption = ". ".join([caption, " ".join(solved.notes)]) if solved.notes else caption
    return replace(picture, title=title, caption=computed.status(state, job, caption))


def controls(state: State) -> list[Control]:
    job, options = problem.job(state), problem.options(state)
    keys = {option.key for option in options.values()}
    if state[options["fracture"]] == "insulating":
        del options["value"]
    found: list[Control] = [problem.PRESET, Note(_EQUATION), *options.values()]
    found += computed.refusal(state, job)
    if any(state[option] != option.default for option in options.values()):
        found.append(
            Button(
                "Restore the preset",
                "Forget what was typed into this preset",
                lambda s: replace(
                    s, settings={k: v for k, v in s.settings.items() if k not in keys}
                ),
            )
        )
    found += [
        problem.METHOD,
        problem.ORDER,
        DRAW,
        *computed.looks(state),
        CONTOURS,
        computed.probe_button(state),
        *adaptation_controls(
            state, AdaptToSolution, TOLERANCE, adapting_to_solution, problem.METHOD, problem.ORDER
        ),
        SHOW_ERROR,
    ]
    if solved := computed.value_for(state, job):
        rows = [(name.replace("_", " ").capitalize(), x) for name, x in solved.facts.items()]
        tip = "The extremes are those at the vertices. The energy is the integral of A∇u·∇u + cu²"
        if isinstance(estimate := solved.estimate, Estimate):
            rows.append(("Estimated error", error_text(estimate.worst)))
            tip += ". The error is relative, in its norm"
        found.append(Table("solve.facts", tip, ("Solution", "Value"), rows))
        if estimate:
            found += map(Note, [f"{estimate}."] if isinstance(estimate, str) else estimate.notes)
    return found


_VIEW = View(
    "solve",
    "Solve",
    "A boundary value problem",
    controls,
    lambda state: awaited(problem.job(state), state.results.get(NAME)),
    adopt=lambda state, result, earlier: (state, with_estimate(result) or result),
    draw=draw,
    bare=lambda state: reading(state) is None,
    script=lambda state: problem.setup_of(state).script(None),
)
SUBJECT = watching(_VIEW, AdaptToSolution, NAME)
