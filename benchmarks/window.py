"""Clicks, hovering, orbiting and memory in the real window. It needs a display."""

import statistics
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import patch

import driver
import pyvista as pv
from driver import (
    LEFT,
    Event,
    click,
    longest_stall,
    median,
    open_mesh,
    opened_window,
    send,
    shown,
    spots,
)
from measuring import Row, duration, faster, timed, within
from PySide6.QtCore import QPoint, QTimer
from pyvistaqt import QtInteractor
from vtkmodules.vtkRenderingCore import vtkCellPicker

from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.features.stress import answer
from genmesh_viewer.features.stress.presets import loaded, pressurise, pull
from genmesh_viewer.features.stress.settings import REFINE
from genmesh_viewer.jobs.processes import SPARE
from genmesh_viewer.jobs.worker import Worker
from genmesh_viewer.model.elasticity.body import OPTIONS
from genmesh_viewer.model.options import FIRST_VIEW
from genmesh_viewer.model.state import State
from genmesh_viewer.qt.viewport import Viewport
from genmesh_viewer.qt.window import Window
from meshes import Arrays, arrays

_CLICKS = 31


def _resident_gigabytes(process: int | str = "self", field: str = "VmRSS") -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e9


def _no_jobs() -> AbstractContextManager[object]:
    """Not a mock, which would keep every job, and so every click's mesh and picture, in memory."""
    return patch.object(Worker, "submit", lambda *_: None)


def _enter(window: Window, view: str) -> float:
    """Show a view and wait for its answer. Returns the seconds that it took."""
    start = partial(window.controller.do, lambda state: state.set(FIRST_VIEW, view))
    return longest_stall(window, start)[1]


@contextmanager
def _loaded(windows: tuple[Window, ...], answered: bool) -> Iterator[None]:
    """In the Stress view, pulled and with pressure in the fracture. First order will do."""

    def load(state: State) -> State:
        state = loaded(state, lambda mesh, body: pull(mesh, body) | pressurise(mesh, body))
        return state.set(OPTIONS["order"], 1).set(REFINE, False)

    states = [window.controller.state for window in windows]
    with nullcontext() if answered else _no_jobs():
        for window in windows:
            (longest_stall if answered else shown)(window, partial(window.controller.perform, load))
            assert bool(answer.shown(window.controller.state)) == answered
        yield
    for window, state in zip(windows, states, strict=True):
        shown(window, partial(window.controller.do, lambda _, state=state: state))


def _click_times(windows: tuple[Window, ...], seed: int) -> list[float]:
    """In each window, the median time from a click until its scene and preview are ready to draw.

    The windows take turns, so that both meet the same load, and are then put back as they were.
    No new answer is worked out, which would take the cores from the next click.
    """
    states, times = [w.controller.state for w in windows], [list[float]() for _ in windows]
    edits = [len(window.controller.history.past) for window in windows]
    with _no_jobs():
        for pixels in zip(*(spots(w.viewports[0], _CLICKS, seed) for w in windows), strict=True):
            for window, at, taken in zip(windows, pixels, times, strict=True):
                work = partial(shown, window, partial(click, window.viewports[0], at))
                taken.append(timed(work, clock=driver.clock)[0])
    for window, state, before in zip(windows, states, edits, strict=True):
        assert len(window.controller.history.past) == before + _CLICKS, "every click was an edit"
        shown(window, partial(window.controller.do, lambda _, state=state: state))
    return list(map(statistics.median, times))


def _bare(data: pv.DataSet, like: Viewport) -> QtInteractor:
    plotter = QtInteractor(auto_update=False, multi_samples=4)
    plotter.add_mesh(data, show_edges=True)
    plotter.resize(like.size())
    plotter.camera = like.camera.copy()
    plotter.show()
    plotter.grabFramebuffer()
    return plotter


def _hover_row(window: Window, data: Arrays) -> Row:
    viewport = window.viewports[0]
    pixels = spots(viewport, 11, seed=1)
    ours = median(lambda at: shown(window, partial(send, viewport, Event.MouseMove, at)), pixels)
    points = viewport.projection.frame.to_display(data.points)
    plotter = _bare(pv.UnstructuredGrid({pv.CellType.TETRA: data.cells}, points), viewport)
    picker = vtkCellPicker()
    peer = median(
        lambda at: picker.Pick(at.x(), viewport.height() - at.y(), 0, plotter.renderer), pixels
    )
    assert picker.GetCellId() >= 0
    plotter.close()
    return faster("hover, 1M tets", ours, peer, "`vtkCellPicker`", 10)


def _orbit_row(viewport: Viewport) -> Row:
    surface = pv.merge(
        [pv.wrap(viewport.stage.actors[n].data) for n in ("body", "fracture")], merge_points=False
    )
    surface.clear_data()
    plotter, pixels = _bare(surface, viewport), [QPoint(20 + 6 * i, 20) for i in range(1, 16)]

    def our_frame(at: QPoint) -> None:
        send(viewport, Event.MouseMove, at, LEFT)
        viewport.grabFramebuffer()

    def bare_frame(at: QPoint) -> None:
        plotter.camera.Azimuth(-2.4)
        plotter.grabFramebuffer()

    send(viewport, Event.MouseButtonPress, QPoint(20, 20), LEFT)
    ours, peer = median(our_frame, pixels), median(bare_frame, pixels)
    send(viewport, Event.MouseButtonRelease, pixels[-1], LEFT)
    plotter.close()
    return within("a frame while orbiting, 1M tets", ours, peer, "bare pyvistaqt", 1.25)


def _modes_row(window: Window) -> Row:
    controller, held, sampler = window.controller, [], QTimer(interval=20)
    sampler.timeout.connect(lambda: held.append(_resident_gigabytes()))
    sampler.start()
    seconds = _enter(window, "modes")
    assert len(controller.state.results["modes"].value.values) == 10
    solver = controller._solver._process.pid
    others = (solver, SPARE._process.pid)
    total = max(held) + sum(_resident_gigabytes(process, "VmHWM") for process in others)
    ours = f"{duration(seconds)}, {total:.2f} GB"
    return Row(
        "10 modes, 1M tets: the peaks of all processes meanwhile, added",
        ours,
        "",
        "",
        "≤ 2.5 GB",
        total <= 2.5,
    )


def _growth_row(job: str, steps: int, step: Callable[[int], object]) -> Row:
    """Memory after some steps, against that after the first fifth of them."""
    sizes = []
    for index in range(steps):
        step(index)
        sizes.append(_resident_gigabytes())
    early, late = max(sizes[: steps // 5]), sizes[-1]
    return Row(
        f"memory after {job}",
        f"{late:.2f} GB",
        f"after {steps // 5}: {early:.2f} GB",
        f"{late / early:.2f}×",
        "≤ 1.1×",
        late <= 1.1 * early,
    )


def _memory_rows(window: Window) -> Iterator[Row]:
    viewport = window.viewports[0]
    yield _growth_row(
        "20 opens, 100k tets",
        20,
        lambda i: (open_mesh(window, 3, "100k"), viewport.grabFramebuffer()),
    )
    pixels = spots(viewport, 500, seed=2)
    yield _growth_row(
        "500 edits, 100k tets", 500, lambda i: shown(window, partial(click, viewport, pixels[i]))
    )


def click_rows(large: Window, views: Iterable[str]) -> Iterator[Row]:
    """In each view, with its answer on screen if it has one. Stress is timed before it has, too."""

    def row(where: str, seed: int) -> Row:
        less, more = _click_times((small, large), seed)
        return within(f"one click in {where}, 1M tets", more, less, "the same on 100k tets", 1.5)

    with opened_window() as small:
        open_mesh(small, 3, "100k")
        for seed, view in enumerate(views):
            for window in (small, large):
                _enter(window, view)
            if view != "stress":
                yield row(VIEWS[view].title, seed)
                continue
            for answered, when in ((False, "before"), (True, "after")):
                with _loaded((small, large), answered):
                    found = row(f"Stress, {when} its answer", seed)
                yield found


def rows() -> Iterator[Row]:
    with opened_window() as window:
        yield from _memory_rows(window)
        open_mesh(window, 3, "1M")
        yield _modes_row(window)
        yield from click_rows(window, ["modes", *(view for view in VIEWS if view != "modes")])
        _enter(window, "fracture")
        (seconds,) = _click_times((window,), 0)
        window.setUpdatesEnabled(True)
        window.viewports[0].setUpdatesEnabled(True)
        yield _orbit_row(window.viewports[0])
        shown(window, lambda: window.controller.do(lambda state: State(state.document)))
        yield _hover_row(window, arrays(3, "1M"))
    SPARE.keep(False)
    from splitting import crack_along

    peer = crack_along(arrays(3, "1M"))[0]
    yield faster("one click, 1M tets", seconds, peer, "`crackAlong`", 100)
