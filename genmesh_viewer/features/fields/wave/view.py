"""The Fields view's wave, played from a film."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.features.fields import computed
from genmesh_viewer.features.fields.options import EDGES, HEIGHT, NAME, PROBE_TOOL
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.features.fields.wave import films
from genmesh_viewer.model.controls import (
    Button,
    Buttons,
    Control,
    Scrubber,
    play_button,
)
from genmesh_viewer.model.names import elements_text
from genmesh_viewer.model.options import PLAYING, TOOL
from genmesh_viewer.model.request import request_of
from genmesh_viewer.model.state import Result, State
from genmesh_viewer.picture.curved_field import Range, curved_picture, sampling
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.subdivision import Subdivision
from genmesh_viewer.picture.view import View

_SATURATION = 0.8
"""The share of the peak that gets the full colour, so that weaker echoes show too."""


def reading(state: State) -> Piecewise | None:
    film: films.Film | None = computed.value_for(state, films.job(state))
    if film is None:
        return None
    return replace(film.space, coefficients=film.frames[film.frame_at(state.time)].astype(float))


def draw(state: State) -> Picture:
    job = films.job(state)
    film: films.Film | None = computed.value_for(state, job)
    if film is None:
        return computed.placeholder(state, "Wave", computed.status(state, job))
    index = film.frame_at(state.time)
    limit = float(f"{_SATURATION * film.peaks[index]:.2g}") or 1.0
    frame = film.frames[index].astype(float) / limit

    def sampler(fine: Subdivision) -> FloatArray:
        return np.asarray(sampling(fine, state.document.base, film.space) @ frame)

    height, scale = state[HEIGHT] / 2, Range(-limit, limit).scale
    degree, nodal = film.space.degree, isinstance(film.space, NodalField)
    picture = curved_picture(
        state, sampler, degree, scale, height=height, edges=state[EDGES], nodal=nodal
    )
    drift = np.ptp(film.energies) / (film.energies[0] or 1.0)
    advice = "Click" if state[TOOL] == PROBE_TOOL else "Press Q, then click"
    elements = elements_text(state.mesh, film.method)
    caption = (
        f"∂²u/∂t² = Δu with {elements}; energy {film.energies[index]:.6g}, drift "
        f"{drift:.0e}. {advice} to drop a pulse"
    )
    caption = ". ".join([caption, " ".join(film.notes)]) if film.notes else caption
    title = f"Wave:  t = {film.times[index]:#.3g}"
    return replace(picture, title=title, caption=computed.status(state, job, caption))


def _animated(state: State) -> bool:
    """The clock waits for a new pulse, so that it is seen from its start."""
    result = state.results.get(NAME)
    if result is None or not isinstance(result.value, films.Film):
        return False
    pulse = state[films.PULSE]
    return not pulse or request_of(result.job).pulse in (tuple(pulse), films.pulse_of(state))


def _adopted(state: State, result: Result, earlier: Result | None) -> tuple[State, Result]:
    """After an edit, the whole old film plays on until the new one is whole too."""
    if result.final or earlier is None or not getattr(earlier.value, "complete", False):
        return state, result
    same = request_of(earlier.job).pulse == request_of(result.job).pulse
    return state, earlier if same else result


def _script(state: State) -> str:
    request = films.request_in(state)
    return request.script(request.known_answer(state))


def _film(state: State) -> films.Film | None:
    value = getattr(state.results.get(NAME), "value", None)
    return value if isinstance(value, films.Film) else None


def _position(state: State) -> float:
    film = _film(state)
    return film.frame_at(state.time) / max(len(film.frames) - 1, 1) if film else 0.0


def _seeking(state: State, position: float) -> State:
    if (film := _film(state)) is None:
        return state
    frame = round(position * (len(film.frames) - 1))
    return replace(state.set(PLAYING, False), time=(frame + 0.5) / film.rate)


def controls(state: State) -> list[Control]:
    reset = Button("Reset", "Go back to the moment of the pulse", lambda s: replace(s, time=0.0))
    return [
        computed.probe_button(state, "Drop a pulse"),
        Buttons((play_button(state), reset)),
        Scrubber("wave.time", "Time", "Drag to a moment of the wave", _position, _seeking),
        *computed.refusal(state, films.job(state)),
        problem.METHOD,
        problem.ORDER,
        films.WIDTH,
        films.DURATION,
        films.BOUNDARY,
        films.FRACTURE,
        *computed.looks(state),
    ]


SUBJECT = View(
    "wave",
    "Wave",
    "A pulse that scatters",
    controls,
    films.job,
    _adopted,
    draw=draw,
    bare=lambda state: computed.value_for(state, films.job(state)) is None,
    animated=_animated,
    script=_script,
    period=lambda state: state.results[NAME].value.seconds,
)
