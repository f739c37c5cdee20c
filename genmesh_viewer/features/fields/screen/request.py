"""Scattering by a screen, as the view, the script and the command line ask for it."""

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from genmesh import Mesh, MeshError, Scattering
from genmesh.linalg.threads import one_thread
from genmesh.physics.screens.screen import Screen, remarks_on, screen_in
from genmesh.physics.screens.solver import scatter_on
from genmesh.physics.screens.system import System, factored
from genmesh.progress import Progress, part_of
from genmesh_viewer.features.fields.screen.scene import Scene, scene_of
from genmesh_viewer.features.fields.screen.slices import Place, slice_of
from genmesh_viewer.model.request import Request, python_call
from genmesh_viewer.model.state import final_value

_QUICK = 1000
"""A screen of up to so many panels is solved to the end, even if a newer request waits. That
lets the picture follow a slider."""


@dataclass(frozen=True)
class Scatter(Request):
    label = "Scattering"
    direction: str = ""
    """As it is typed."""
    wavenumber: float = 0.0
    tolerance: float | None = None
    naive: bool = False
    place: Place = field(default_factory=Place)

    def keywords(self) -> dict[str, Any]:
        """What to give `genmesh.scatter`."""
        return {
            "direction": vector_in(self.direction),
            "wavenumber": self.wavenumber,
            "tolerance": self.tolerance,
            "naive": self.naive,
        }

    def answer(self, mesh: Mesh, progress: Progress) -> Generator[Scene, None, Scene] | Scene:
        scenes = self._scenes(mesh, progress)
        if len(_KEPT.screen_in(mesh).panels) <= _QUICK and not self.tolerance:
            return scenes
        scene: Scene = final_value(scenes)
        return scene

    def script(self, answer: Scene | None) -> str:
        given = {key: value for key, value in self.keywords().items() if value}
        shown = "cross_section" if self.wavenumber else "added_mass"
        return f"{python_call('result', 'scatter', **given)}\nprint(result.{shown})"

    def _scenes(self, mesh: Mesh, progress: Progress) -> Generator[Scene, None, Scene]:
        with one_thread():
            result = _KEPT.solved(mesh, self, part_of(progress, 0.0, 0.7))
            right = replace(self, naive=False)
            proper = _KEPT.solved(mesh, right, part_of(progress, 0.7, 0.8)) if self.naive else None
            scene = scene_of(result, proper, remarks_on(mesh))
            slices = slice_of(result, self.place, part_of(progress, 0.8, 1.0))
            first = next(slices)
        yield replace(scene, slice=first)
        with one_thread():
            return replace(scene, slice=next(slices))


def vector_in(text: str) -> tuple[float, ...] | None:
    try:
        return tuple(map(float, text.replace("−", "-").replace(",", " ").split())) or None
    except ValueError:
        raise MeshError(f"The direction must be numbers, such as 0, 1, and not “{text}”.") from None


class _Kept:
    """The last screen with its factors and answers, so that a new direction needs no assembly,
    and a new plane no solve."""

    def __init__(self) -> None:
        self._screen: tuple[object, Screen] | None = None
        self._systems: dict[bool, System] = {}
        self._results: dict[bool, tuple[Scatter, Scattering]] = {}

    def screen_in(self, mesh: Mesh) -> Screen:
        key = mesh.uncut, mesh.cut_facets.tobytes()
        if self._screen is None or self._screen[0] != key:
            self._screen, self._systems, self._results = (key, screen_in(mesh)), {}, {}
        return self._screen[1]

    def solved(self, mesh: Mesh, request: Scatter, progress: Progress) -> Scattering:
        screen, request = self.screen_in(mesh), replace(request, place=Place())
        if self._results.get(request.naive, (None,))[0] != request:
            solve = partial(scatter_on, screen, progress=progress, factoring=self._factored)
            self._results[request.naive] = request, solve(**request.keywords())
        return self._results[request.naive][1]

    def _factored(self, screen: Screen, k: float, naive: bool, progress: Progress) -> System:
        self._systems = {
            key: system
            for key, system in self._systems.items()
            if system.screen is screen and system.wavenumber == k
        }
        if naive not in self._systems:
            self._systems[naive] = factored(screen, k, naive, progress)
        return self._systems[naive]


_KEPT = _Kept()
