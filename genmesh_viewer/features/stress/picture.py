"""The body deformed and coloured, with its loads, its fronts, and where its sides cross."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.fracture.counts import piece_count
from genmesh.physics.elasticity.stress import Stress
from genmesh_viewer.features.stress import answer, settings
from genmesh_viewer.features.stress.answer import Shown
from genmesh_viewer.features.stress.colours import TITLES, colour_range, colouring
from genmesh_viewer.features.stress.factors import headline, with_fronts
from genmesh_viewer.features.stress.film import film_of
from genmesh_viewer.model.elasticity.body import body_of
from genmesh_viewer.model.names import elements_text
from genmesh_viewer.model.options import PLAYING
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.curved_field import fine_layer
from genmesh_viewer.picture.deformed import (
    Deformed,
    Part,
    deformed,
    deformed_picture,
    magnification,
    with_targets,
)
from genmesh_viewer.picture.fracture import fracture_picture
from genmesh_viewer.picture.load_marks import with_loads, with_loads_at_rest
from genmesh_viewer.picture.numbers import written
from genmesh_viewer.picture.picture import Key, Picture


def draw(state: State) -> Picture:
    if not (found := answer.shown(state)):
        waiting = "Finding the stress…" if answer.job(state) else "Press a preset, such as Pull"
        awaited = bool(answer.job(state)) and not answer.error_of(state)
        picture = with_loads_at_rest(fracture_picture(state), state.mesh, body_of(state), awaited)
        return replace(picture, title="Stress", caption=answer.error_of(state) or waiting)
    stress, name = found.stress, state[settings.COLOUR]
    shape = deformed(
        state, stress.mesh, stress.displacement_field, stress.origin if found.solved else None
    )
    factor = 1.0 if state[settings.TRUE_SCALE] else magnification(state, shape)
    ends = colour_range(shape, stress, name)
    if (film := film_of(state)) and state[PLAYING]:
        # One range for the whole film, so that a colour keeps its meaning.
        middle = film.frames[len(film.frames) // 2].stress
        ends = colour_range(
            deformed(state, middle.mesh, middle.displacement_field, None), middle, name
        )
    values, scale = colouring(stress, name, ends)
    picture = deformed_picture(state, shape, factor, values, scale, state[settings.EDGES])
    if found.solved:
        moves = _at_vertices(shape, stress, found.solved)
        picture = with_targets(state, picture, found.solved, moves, factor)
    picture = with_fronts(state, picture, found, shape, factor)
    if stress.overlap.any():
        part, style = _crossing(shape, stress), {"width": 4.0, "lift": 4.0, "lit": False}
        layer = fine_layer("overlap", part.fine, part.moved(factor), palette.ALARM, **style)
        key = Key(part.fine.patch.mark, palette.ALARM, "sides cross: no contact")
        picture = picture.adding(layer, key)
    picture = with_loads(picture, shape, found.body, factor)
    title = ":  ".join(filter(None, [TITLES[name], headline(found)]))
    return replace(picture, title=title, caption=_caption(state, found, factor))


@derived
def _at_vertices(shape: Deformed, stress: Stress, solved: Mesh) -> FloatArray:
    return stress.displacement[stress.vertices_of(solved)]


@derived
def _crossing(shape: Deformed, stress: Stress) -> Part:
    return shape.on(stress.mesh.cut_pairs[np.flatnonzero(stress.overlap)].ravel())


def _caption(state: State, found: Shown, factor: float) -> str:
    if found.solved and state.results[settings.NAME].job != answer.job(state):
        return "Stale: this is from before the last change. Updating…"
    stress, said = found.stress, []
    if found.frame:
        cycles = found.frame.stage.cycles
        said.append(
            f"Step {found.frame.number}" + (f", {written(cycles)} cycles" if cycles else "")
        )
    if stress.mesh.cut_facets.size and not found.fronts and piece_count(stress.mesh) > 1:
        said.append(f"In {piece_count(stress.mesh):,} pieces")
    if stress.overlap.any():
        said.append("There is no contact, and the sides pass through each other")
    elif stress.opening.max(initial=0) > 1e-3 * np.abs(stress.displacement).max():
        said.append(f"Opens by up to {written(stress.opening.max())}")
    said.append("True scale" if factor == 1 else f"Displacements × {written(factor, 2)}")
    model = f"{found.body.model.replace('-', ' ').capitalize()}, " * (stress.mesh.dim == 2)
    return ". ".join([*said, f"{model}{elements_text(stress.mesh, stress.method)}"])
