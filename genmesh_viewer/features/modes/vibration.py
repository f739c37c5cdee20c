"""The Modes view's elastic problem: frequencies, and one mode swinging."""

from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.base.caching import Immutable, derived
from genmesh.geometry.measures import inward_normals, lengths
from genmesh.physics.elasticity.vibration import Vibration
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh_viewer.features.modes.settings import CHOSEN, COUNT, NAME, PERIOD, PROBLEM, SHOW_EDGES
from genmesh_viewer.jobs.worker import CANCELLED
from genmesh_viewer.model.controls import (
    Button,
    Chart,
    Control,
    Note,
    Series,
    Table,
    play_button,
)
from genmesh_viewer.model.elasticity.body import (
    body_of,
    deck_notes,
    load_button,
    material_options,
    options_of,
)
from genmesh_viewer.model.elasticity.requests import VibrationRequest
from genmesh_viewer.model.names import elements_text
from genmesh_viewer.model.request import request_of
from genmesh_viewer.model.state import Job, Result, State
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.deformed import (
    SLICED,
    Part,
    deformed,
    deformed_picture,
    magnification,
    with_targets,
)
from genmesh_viewer.picture.fracture import fracture_picture
from genmesh_viewer.picture.load_marks import with_loads, with_loads_at_rest
from genmesh_viewer.picture.numbers import written
from genmesh_viewer.picture.picture import Picture, Scale
from genmesh_viewer.picture.slice import can_slice

_REMEMBERED = 40


@dataclass(frozen=True, eq=False)
class Tones:
    """The frequencies after each edit so far."""

    request: VibrationRequest
    trail: tuple[FloatArray, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Ringing(Vibration, Immutable):
    """Modes, with the frequencies that they had after earlier edits."""

    trail: tuple[FloatArray, ...] = ()

    def traced(self, job: Job) -> Tones:
        return Tones(request_of(job), (*self.trail, self.frequencies)[-_REMEMBERED:])

    @derived
    def mode(self, index: int) -> NodalField:
        dim = self.mesh.dim
        return replace(self.field, coefficients=self.field.coefficients[:, dim * index :][:, :dim])


def vibration_request(state: State) -> VibrationRequest:
    return VibrationRequest(body_of(state), state[COUNT])


def adopted(state: State, result: Result, earlier: Result | None) -> tuple[State, Result]:
    if not isinstance(result.value, Vibration):
        return state, result
    tones, trail = state.traces.get(NAME), tuple[FloatArray, ...]()
    if earlier and isinstance(earlier.value, Ringing):
        tones = earlier.value.traced(earlier.job)
        if earlier.job.mesh is result.job.mesh:
            tones = replace(tones, trail=earlier.value.trail)
    if not isinstance(tones, Tones):
        state = replace(state, camera=state.camera.with_room())
    elif tones.request.body == request_of(result.job).body:
        trail = tones.trail
    modes = _opening_first(result.job.mesh, result.value)
    return state, replace(result, value=Ringing(**{**vars(modes), "trail": trail}))


def _opening_first(mesh: Mesh, modes: Vibration) -> Vibration:
    """With the signs for which the cracks are open at the start of a swing."""
    if not len(mesh.cut_facets) or not len(modes):
        return modes
    sides = mesh.cut_pairs.ravel()
    corners = mesh.cells.facets.corners[sides, : mesh.dim]
    moves = modes.shapes[mesh.subfacets(0).labels[corners]].mean(axis=1)
    opening = np.einsum("nmi,ni->m", moves, inward_normals(mesh, sides)[:, : mesh.dim])
    signs = np.repeat(np.where(opening < 0, -1, 1), mesh.dim)
    return replace(modes, field=replace(modes.field, coefficients=modes.field.coefficients * signs))


def _chosen(state: State, modes: Vibration) -> int:
    wanted = state[CHOSEN] if state[CHOSEN] >= 0 else int(np.count_nonzero(modes.values == 0))
    return min(wanted, len(modes) - 1)


def draw(state: State) -> Picture:
    request, result = vibration_request(state), state.results.get(NAME)
    fresh = result is not None and result.job == request.job(state.mesh)
    if not result or not result.value or len(result.job.mesh) != len(state.mesh):
        caption = result.error or "Every node is held" if result and fresh else f"{request.label}…"
        bare = fracture_picture(state.set(parts.SHOW_EDGES, state[SHOW_EDGES]))
        picture = with_loads_at_rest(bare, state.mesh, request.body, awaited=not fresh)
        return replace(picture, title="Modes", caption=caption)
    modes, mesh, body = result.value, result.job.mesh, request_of(result.job).body
    index = _chosen(state, modes)
    shape = deformed(state, mesh, modes.mode(index), None)
    factor = magnification(state, shape) * float(np.cos(2 * np.pi * state.time / PERIOD))
    scale = replace(Scale.of(0, 1, "|u| / peak"), colours=palette.SEQUENTIAL)
    picture = deformed_picture(
        state, shape, factor, lambda part: _sizes(part, shape.peak), scale, state[SHOW_EDGES]
    )
    picture = with_targets(state, picture, mesh, modes.shapes[:, index], factor)
    picture = with_loads(picture, shape, body, factor)
    model = f"{body.model.replace('-', ' ')}, " * (mesh.dim == 2)
    elements = elements_text(mesh, modes.method)
    caption = f"Free vibration; {model}{elements}. The error is not estimated"
    return replace(
        picture,
        title=f"Mode {index + 1}:  frequency {written(modes.frequencies[index], 4)}",
        caption=caption if fresh else "Stale: this is from before the last change. Updating…",
    )


@derived
def _sizes(part: Part, peak: float) -> FloatArray:
    return 2 * lengths(part.moves) / peak - 1


def controls(state: State) -> list[Control]:
    result, options = state.results.get(NAME), options_of(state)
    modes = result.value if result else None
    found: list[Control] = [PROBLEM, _table(state, modes)]
    if result and result.error == CANCELLED:
        found.append(Button("Find the modes", "Start again", lambda s: replace(s, results={})))
    elif result and result.error:
        found.append(Note(result.error))
    if modes:
        found += [*_chart(state, modes), *map(Note, modes.notes)]
        if not modes.values[0]:
            found.append(Note("Each zero is a rigid motion, which nothing holds."))
    return [
        *found,
        play_button(state),
        COUNT,
        *material_options(state),
        options["fix"],
        *([options["displacement"]] if body_of(state).displacement else []),
        load_button(state),
        *map(Note, deck_notes(state)),
        options["order"],
        *[SLICED] * can_slice(state),
    ]


def _table(state: State, modes: Ringing | None) -> Table:
    now = modes.frequencies.tolist() if modes else []
    before = modes.trail[-1].tolist() if modes and modes.trail else []
    changes = [
        f"{new / old - 1:+.1%}".replace("-", "−") if old else ""
        for new, old in zip(now, before, strict=False)
    ] + [""] * len(now)
    return Table(
        "modes",
        "Click a mode to show it. The frequency is ω/2π, and the change is since the last edit",
        ("Mode", "Frequency", "Change"),
        [(str(i + 1), written(frequency, 5), changes[i]) for i, frequency in enumerate(now)],
        chosen=_chosen(state, modes) if modes else None,
        visible_rows=6,
        choose=lambda state, row: replace(state.set(CHOSEN, row), time=0.0),
    )


def _chart(state: State, modes: Ringing) -> list[Chart]:
    index = _chosen(state, modes)
    tones = [float(each[index]) for each in (*modes.trail, modes.frequencies) if index < len(each)]
    series = Series(range(1 - len(tones), 1), tones, palette.SIDES[0], marked=True)
    tip = "The frequency of this mode over the last edits"
    return [Chart("modes.chart", tip, "edits", "frequency", (series,))] if tones[1:] else []
