"""Lets a view show the inflation of a bare screen while clicks still go to the screen."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from genmesh.base.caching import derived
from genmesh.fracture.inflation import Inflation, intrinsic_inflation
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.inflation import inflate_options, inflated, inflates
from genmesh_viewer.model.state import Job, State
from genmesh_viewer.picture import parts
from genmesh_viewer.picture.patch import Patch
from genmesh_viewer.picture.picture import Key, Picture
from genmesh_viewer.picture.view import COUNTS, View


def on_inflation(view: View) -> View:
    """The view, on the inflation whenever that is switched on."""

    def draw(state: State) -> Picture:
        return deflated(state, view.draw(inflated(state))) if inflates(state) else view.draw(state)

    def controls(state: State) -> Sequence[Control]:
        return [*view.controls(working(state)), *inflate_options(state)]

    def job(state: State) -> Job | None:
        return view.job(working(state))

    def script(state: State) -> str:
        return inflation_script(state, view.script) if inflates(state) else view.script(state)

    def bare(state: State) -> bool:
        return view.bare(working(state))

    return replace(
        view, draw=draw, controls=controls, job=job, script=script, bare=bare, inflating=True
    )


def inflation_script(state: State, then: Callable[[State], str]) -> str:
    """Python that inflates `mesh`, and goes on as a view would with that."""
    if len(state.mesh.cut_facets):
        return f"# No public call inflates a screen that is cut, as this view does.\n{COUNTS}"
    return f"mesh = genmesh.inflate(mesh)\n{then(inflated(state))}"


def working(state: State) -> State:
    return inflated(state) if inflates(state) else state


def deflated(state: State, picture: Picture) -> Picture:
    """A picture of the inflation, with targets that name the screen's own cells and facets."""
    mesh = state.mesh
    inflation = intrinsic_inflation(mesh)
    targets = [replace(t, patch=_on_screen(t.patch, inflation)) for t in picture.targets]
    picture = replace(picture, targets=targets, place=lambda patch: patch.rest)
    if not len(mesh.cut_facets):
        return picture
    cuts, colour = parts.sides(mesh), state.document.fractures[state.document.active].colour
    layer = cuts.layer("screen cuts", cuts.rest, colour, width=3.0, size=12, lift=8.0)
    return picture.adding(layer, Key(cuts.mark, colour, "cut"))


@derived
def _on_screen(patch: Patch, inflation: Inflation) -> Patch:
    return replace(
        patch,
        corners=inflation.corners[patch.corners],
        cells=patch.cells // 2,
        facets=inflation.parent_facets[patch.facets],
    )
