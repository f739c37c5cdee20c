"""The Fields view's interpolant: a function, what becomes of it, and where the naive one tears."""

from dataclasses import replace

import numpy as np

from genmesh import MeshError
from genmesh.base.wording import counted
from genmesh.geometry.measures import lengths
from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.features.fields import computed
from genmesh_viewer.features.fields.interpolate import interpolation
from genmesh_viewer.features.fields.interpolate.interpolation import Interpolated
from genmesh_viewer.features.fields.jump import jump_picture
from genmesh_viewer.features.fields.options import CONTOURS, EDGES, HEIGHT
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.model.controls import Control, Table
from genmesh_viewer.model.options import GAP, Choice
from genmesh_viewer.model.request import request_of
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.curved_field import field_picture
from genmesh_viewer.picture.layers import Markers
from genmesh_viewer.picture.patch import vertex_patch
from genmesh_viewer.picture.picture import Key, Picture
from genmesh_viewer.picture.view import View

DRAW = Choice(
    "interpolate.draw",
    "Draw",
    "The function, its interpolant, their difference, or the jump of the interpolant",
    "interpolant",
    (
        ("function", "Function u"),
        ("interpolant", "Interpolant Πu"),
        ("error", "Error u − Πu"),
        ("jump", "Jump of Πu"),
    ),
)


def reading(state: State) -> Piecewise | None:
    done: Interpolated | None = computed.value_for(state, interpolation.job(state))
    return done.fields.get(state[DRAW], done.fields["interpolant"]) if done else None


def draw(state: State) -> Picture:
    job, field, title = interpolation.job(state), reading(state), dict(DRAW.choices)[state[DRAW]]
    if field is None:
        return computed.placeholder(state, title, computed.status(state, job))
    try:
        if state[DRAW] == "jump":
            picture = jump_picture(state, field)
        else:
            contours = state[CONTOURS] and state[DRAW] != "error"
            picture = field_picture(
                state, field, height=state[HEIGHT] / 2, edges=state[EDGES], contours=contours
            )
    except MeshError as refusal:
        # A formula can be infinite at a point that is drawn, though at none that was averaged.
        return computed.placeholder(state, title, str(refusal))
    done = computed.value_for(state, job)
    picture = replace(
        picture, title=title, caption=computed.status(state, job, _verdict(state, done))
    )
    return picture if state[DRAW] == "function" else _with_tears(state, done, picture)


def _verdict(state: State, done: Interpolated) -> str:
    if not state[interpolation.NAIVE]:
        return f"Jump-preserving, in {done.method}: where u is continuous, so is Πu"
    if len(done.tears):
        where = counted(len(done.tears), "node")
        return f"Naive, in {done.method}: it tears u at {where} where three or more sides meet"
    return f"Naive, in {done.method}: no tear. That takes a junction at which u is continuous"


def _with_tears(state: State, done: Interpolated, picture: Picture) -> Picture:
    if not len(done.tears):
        return picture
    points, mesh = done.tears, state.mesh
    if picture.relief:
        # On a surface the junctions are vertices, and the mark goes amid their sides.
        corners = mesh.cells.offsets[done.tear_cells, None] + np.arange(3)
        away = lengths(mesh.points[mesh.cells.vertices[corners]] - points[:, None])
        chosen = corners[np.arange(len(points)), away.argmin(axis=1)]
        patch = vertex_patch(mesh, chosen)
        points = picture.place(patch) - state[GAP] * patch.shifts
    mark = Markers("tears", points, paint=palette.ALARM, size=7, through=True)
    return picture.adding(mark, Key("disc", palette.ALARM, "torn node"))


def controls(state: State) -> list[Control]:
    job = interpolation.job(state)
    found: list[Control] = [interpolation.FUNCTION]
    if state[interpolation.FUNCTION] == "formula":
        found.append(interpolation.formula_option(state.document.base))
    found += [*computed.refusal(state, job), problem.ORDER, interpolation.NAIVE, DRAW]
    found += [*computed.looks(state), CONTOURS, computed.probe_button(state)]
    if done := computed.value_for(state, job):
        tip = "A jump is the largest difference between the two sides of a cut facet"
        found.append(Table("interpolate.facts", tip, ("Measure", "Value"), [*done.facts.items()]))
    return found


SUBJECT = View(
    "interpolate",
    "Interpolate",
    "The jump-preserving interpolant",
    controls,
    interpolation.job,
    draw=draw,
    bare=lambda state: reading(state) is None,
    script=lambda state: request_of(interpolation.job(state)).script(None),
)
