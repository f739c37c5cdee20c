"""The wave of the Fields view: its settings, and the film that its job records."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field, replace
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from genmesh import Mesh, Wave
from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.fracture.inflation import is_inflated
from genmesh.geometry.measures import bounds, cell_centres, lengths
from genmesh.linalg.threads import one_thread
from genmesh.physics.waves import field_of
from genmesh.progress import Progress
from genmesh.spaces.hho.potentials import HybridField
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.options import OF_CELLS, PLAYING, Number, Option, condition_choices
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.request import Request, python_call
from genmesh_viewer.model.state import Job, State, carries
from genmesh_viewer.picture.view import COUNTS

_FRAMES = 300
_STORED = 25_000_000
"""The most values in a film. A large mesh gets fewer frames."""
_CROSSING_SECONDS = 6.0
"""How long the wave takes on screen to travel the mesh's diameter."""


@dataclass(frozen=True)
class Place(Option[Sequence[float]]):
    """A cell and the three coordinates of a point in it. It has no control of its own."""

    def accepts(self, value: object) -> bool:
        if not isinstance(value, list | tuple) or len(value) != 4:
            return False
        return isinstance(value[0], int) and all(
            isinstance(x, int | float) and abs(x) < 1e300 for x in value
        )


PULSE = Place(f"{OF_CELLS}wave.pulse", "Pulse", "Where the pulse starts", ())
WIDTH = Number(
    "wave.width",
    "Width",
    "The pulse's radius, from 0.002 to 0.2 diameters of the mesh. It is at least about one cell",
    0.015,
    0.002,
    0.2,
)
DURATION = Number(
    "wave.duration",
    "Travel",
    "How far the wave goes before it starts again, from 0.1 to 10 diameters of the mesh",
    1.5,
    0.1,
    10,
)
BOUNDARY, FRACTURE = condition_choices("wave")


@dataclass(frozen=True, eq=False)
class Film:
    space: NodalField | HybridField
    """The wave at the start, which also says what the unknowns are."""
    method: str
    frames: NDArray[np.float32]
    """In single precision, shape (frames, unknowns)."""
    peaks: FloatArray
    """The largest displacement, averaged over the last few frames so that colours are steady."""
    times: FloatArray
    energies: FloatArray
    rate: float
    """Frames per second on screen."""
    complete: bool
    width: float
    """The radius of the pulse."""
    steps: int
    """Time steps from one frame to the next."""
    notes: tuple[str, ...] = ()

    @property
    def seconds(self) -> float:
        """How long it plays."""
        return len(self.frames) / self.rate

    def frame_at(self, seconds: float) -> int:
        index, count = int(seconds * self.rate), len(self.frames)
        return index % count if self.complete else min(index, count - 1)


def pulse_of(state: State) -> tuple[float, ...]:
    """The stored pulse if it lies in this mesh, and otherwise one near the left end."""
    stored = state[PULSE]
    mesh, pulse = state.mesh, tuple(stored)
    if pulse and 0 <= pulse[0] < len(mesh):
        corners = mesh.points[mesh.cells[int(pulse[0])]]
        if lengths(corners - pulse[1:]).max() <= 1.01 * lengths(np.ptp(corners, axis=0)):
            return pulse
    return _first_pulse(mesh.uncut)


@derived
def _first_pulse(base: Mesh) -> tuple[float, ...]:
    if not len(base):
        return 0, 0.0, 0.0, 0.0
    cells, (low, high) = np.arange(0, len(base), len(base) // 50_000 + 1), bounds(base)
    centres = cell_centres(base, cells)
    # In a volume it starts at the top, where it can be seen.
    best = np.argmin(lengths(centres - low - (high - low) * np.array([0.2, 0.6, 1.0])))
    return int(cells[best]), *centres[best].tolist()


@carries(PULSE)
def _pulse(state: State, passage: Passage) -> tuple[float, ...] | None:
    # While the inflation is switched on, the cell is one of that.
    sides, pulse = 1 + inflates(state), state[PULSE]
    if not pulse or is_inflated(passage.old) != is_inflated(passage.new):
        return None
    cell, side = divmod(int(pulse[0]), sides)
    found = passage.cell_at(cell, np.array(pulse[1:])) if cell in range(len(passage.old)) else None
    return None if found is None else (found * sides + side, *pulse[1:])


def with_pulse(state: State, cell: int, point: FloatArray) -> State:
    return replace(state.set(PULSE, (cell, *point.tolist())).set(PLAYING, True), time=0.0)


@dataclass(frozen=True)
class Filming(Request):
    label = "Following the wave"
    pulse: tuple[float, ...]
    width: float
    duration: float
    order: int
    method: str
    boundary: str
    fracture: str
    time: float = field(default=0.0, compare=False)
    """The moment on screen, at which a script stops."""

    @property
    def keywords(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("order", "method", "boundary", "fracture")}

    def answer(self, mesh: Mesh, progress: Progress) -> Generator[Film, None, Film]:
        return _record(mesh, self, progress)

    def script(self, answer: Film | None) -> str:
        if answer is None:
            return f"# The wave had not been computed when this was copied.\n{COUNTS}"
        (cell, *point), step = self.pulse, float(answer.times[1]) / answer.steps
        return (
            f"{python_call('wave', 'Wave', time_step=step, **self.keywords)}\n"
            f"wave.add_pulse({int(cell)}, {point}, width={answer.width!r})\n"
            f"wave.advance({answer.steps * answer.frame_at(self.time)})\n"
            "print(wave.time, wave.energy())"
        )


def _record(mesh: Mesh, request: Filming, progress: Progress) -> Generator[Film, None, Film]:
    """The film, and before that its beginnings, so that it can play while it is recorded."""
    progress(0, "Assembling")
    diameter = float(lengths(np.ptp(bounds(mesh), axis=0))) if len(mesh) else 1.0
    pulse, order, duration = request.pulse, request.order, request.duration
    width = max(request.width * diameter, _typical_edge(mesh) * 1.2 / order)
    count = int(np.clip(_STORED // max(len(mesh) * order**mesh.dim, 1), 24, _FRAMES))
    interval = duration * diameter / count
    steps = ceil(5 * interval / width)
    wave = Wave(mesh, time_step=interval / steps, **request.keywords)
    wave.add_pulse(int(pulse[0]), pulse[1:], width=width)
    start = field_of(wave)
    frames, energies = np.empty((count, len(wave.space)), np.float32), np.empty(count)

    times: FloatArray = np.linspace(0, interval * (count - 1), count)

    def film(length: int) -> Film:
        logs = np.log(np.abs(frames[:length]).max(axis=1).astype(float) + 1e-30)
        window = np.ones(count // 10)
        peaks = np.exp((np.convolve(logs, window) / np.convolve(logs * 0 + 1, window))[:length])
        series = frames[:length], peaks, times[:length], energies[:length]
        rate = count / (duration * _CROSSING_SECONDS)
        return Film(
            start, wave.space.name, *series, rate, length == count, width, steps, wave.notes
        )

    for index in range(count):
        if index in (1, count // 12, count // 3):
            yield film(index)
        if index % 10 == 0 or count < _FRAMES:
            progress(index / count, "Stepping")
        with one_thread():
            wave.advance(steps if index else 0)
            frames[index], energies[index] = wave.displacement, wave.energy()
    return film(count)


def _typical_edge(mesh: Mesh) -> float:
    starts = mesh.cells.offsets[: -1 : len(mesh) // 1000 + 1]
    if not mesh.dim or not len(mesh):
        return 0.0
    first, second = mesh.points[mesh.cells.vertices[[starts, starts + 1]]]
    return float(np.median(lengths(second - first)))


def request_in(state: State) -> Filming:
    elements = state[problem.ORDER], state[problem.METHOD], state[BOUNDARY], state[FRACTURE]
    return Filming(pulse_of(state), state[WIDTH], state[DURATION], *elements, state.time)


def job(state: State) -> Job:
    return request_in(state).job(state.mesh)
