"""The Fields view's boundary value problem."""

from dataclasses import replace

from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.features.fields import computed
from genmesh_viewer.features.fields.jump import jump_picture
from genmesh_viewer.features.fields.options import CONTOURS, EDGES, HEIGHT
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.model.controls import Button, Control, Note, Table
from genmesh_viewer.model.options import Choice
from genmesh_viewer.model.state import State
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
    if state[DRAW] == "jump":
        picture, title = jump_picture(state, solved.field), "Jump of u"
        caption = picture.caption
    else:
        picture = field_picture(
            state, solved.field, height=state[HEIGHT], edges=state[EDGES], contours=state[CONTOURS]
        )
        fracture = _FRACTURES.get(problem.setup_of(state).fracture, "given a jump")
        title = "Solution u"
        caption = f"{_EQUATION} with {solved.method} elements; fracture {fracture}"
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
    ]
    if solved := computed.value_for(state, job):
        rows = [(name.replace("_", " ").capitalize(), x) for name, x in solved.facts.items()]
        tip = "The extremes are those at the vertices. The energy is the integral of A∇u·∇u + cu²"
        found.append(Table("solve.facts", tip, ("Solution", "Value"), rows))
    return found


SUBJECT = View(
    "solve",
    "Solve",
    "A boundary value problem",
    controls,
    problem.job,
    draw=draw,
    script=lambda state: problem.setup_of(state).script(None),
)
