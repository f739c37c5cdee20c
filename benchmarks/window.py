"""Clicks, hovering, orbiting and stalls in the real window. It needs a display."""

import gc
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pyvista as pv
from measuring import Row, duration, faster, timed, within
from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication
from pyvistaqt import QtInteractor
from vtkmodules.vtkRenderingCore import vtkCellPicker

import genmesh
from genmesh_viewer.app.cuts import Cuts
from genmesh_viewer.app.sources import OPENING_EXAMPLE, load
from genmesh_viewer.jobs.processes import SPARE
from genmesh_viewer.model.options import FIRST_VIEW
from genmesh_viewer.model.state import State
from genmesh_viewer.qt.viewport import Viewport
from genmesh_viewer.qt.window import Window
from meshes import FOLDER, Arrays, arrays

_LEFT, _NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
_Event = QMouseEvent.Type


def _send(viewport: Viewport, kind: _Event, at: QPoint, button: Qt.MouseButton = _NONE) -> None:
    held = _NONE if kind == _Event.MouseButtonRelease else button
    event = QMouseEvent(
        kind, QPointF(at), QPointF(at), button, held, Qt.KeyboardModifier.NoModifier
    )
    QApplication.sendEvent(viewport, event)


def _spots(viewport: Viewport, count: int, seed: int = 0) -> list[QPoint]:
    """Pixels on the section through the cube, on and round the screens."""
    x, z = np.random.default_rng(seed).uniform(0.1, 0.9, (2, count))
    pixels = viewport.projection.to_screen(np.column_stack([x, np.full(count, 0.5), z]))
    return [QPoint(round(x), round(y)) for x, y, _ in pixels]


def _clicked(viewport: Viewport, at: QPoint) -> None:
    _send(viewport, _Event.MouseButtonPress, at, _LEFT)
    _send(viewport, _Event.MouseButtonRelease, at, _LEFT)


def _median(work: Callable[[QPoint], object], spots: list[QPoint]) -> float:
    return statistics.median(timed(lambda at=at: work(at))[0] for at in spots)


def _resident_gigabytes(process: int | str = "self", field: str = "VmRSS") -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e9


def _longest_stall(window: Window, start: Callable[[], object]) -> tuple[float, float]:
    """The longest gap of a heartbeat, drawing aside, and the whole time until all work is done."""
    loop, timer, beats = QEventLoop(), QTimer(interval=5), [time.perf_counter()]

    def beat() -> None:
        beats.append(time.perf_counter())
        if not window.controller.busy:
            loop.quit()

    window.viewports[0].setUpdatesEnabled(False)
    timer.timeout.connect(beat)
    timer.start()
    start()
    loop.exec()
    window.viewports[0].setUpdatesEnabled(True)
    return float(np.diff(beats).max()), beats[-1] - beats[0]


def _file(size: str) -> str:
    path, data = FOLDER / f"3d-{size}.vtu", arrays(3, size)
    if not path.exists():
        mesh = genmesh.Mesh.from_cells(
            data.points, {"tetra": data.cells}, {"screens": data.fracture}
        )
        genmesh.write(path, mesh, content="unsplit")
    return str(path)


def _stall_row(job: str, stall: float) -> Row:
    return Row(f"longest stall {job}", duration(stall), "", "", "≤ 100 ms", stall <= 0.1)


def _open(window: Window, size: str) -> float:
    path = _file(size)
    return _longest_stall(window, lambda: window.files.open(path, Cuts(all_groups=True)))[0]


def _click_time(window: Window) -> float:
    viewport, history = window.viewports[0], window.controller.history
    seconds = _median(lambda at: _clicked(viewport, at), _spots(viewport, 31))
    assert len(history.past) == 31, "every click was an edit"
    return seconds


def _bare(data: pv.DataSet, like: Viewport) -> QtInteractor:
    plotter = QtInteractor(auto_update=False, multi_samples=4)
    plotter.add_mesh(data, show_edges=True)
    plotter.resize(like.size())
    plotter.camera = like.camera.copy()
    plotter.show()
    plotter.grabFramebuffer()
    return plotter


def _hover_row(viewport: Viewport, data: Arrays) -> Row:
    spots = _spots(viewport, 11, seed=1)
    ours = _median(lambda at: _send(viewport, _Event.MouseMove, at), spots)
    points = viewport.projection.frame.to_display(data.points)
    plotter = _bare(pv.UnstructuredGrid({pv.CellType.TETRA: data.cells}, points), viewport)
    picker = vtkCellPicker()
    peer = _median(
        lambda at: picker.Pick(at.x(), viewport.height() - at.y(), 0, plotter.renderer), spots
    )
    assert picker.GetCellId() >= 0
    plotter.close()
    return faster("hover, 1M tets", ours, peer, "`vtkCellPicker`", 10)


def _orbit_row(viewport: Viewport) -> Row:
    surface = pv.merge(
        [pv.wrap(viewport.stage.actors[n].data) for n in ("body", "fracture")], merge_points=False
    )
    surface.clear_data()
    plotter, spots = _bare(surface, viewport), [QPoint(20 + 6 * i, 20) for i in range(1, 16)]

    def our_frame(at: QPoint) -> None:
        _send(viewport, _Event.MouseMove, at, _LEFT)
        viewport.grabFramebuffer()

    def bare_frame(at: QPoint) -> None:
        plotter.camera.Azimuth(-2.4)
        plotter.grabFramebuffer()

    _send(viewport, _Event.MouseButtonPress, QPoint(20, 20), _LEFT)
    ours, peer = _median(our_frame, spots), _median(bare_frame, spots)
    _send(viewport, _Event.MouseButtonRelease, spots[-1], _LEFT)
    plotter.close()
    return within("a frame while orbiting, 1M tets", ours, peer, "bare pyvistaqt", 1.25)


def _modes_rows(window: Window) -> Iterator[Row]:
    controller, held, sampler = window.controller, [], QTimer(interval=20)
    sampler.timeout.connect(lambda: held.append(_resident_gigabytes()))
    sampler.start()
    stall, seconds = _longest_stall(
        window, lambda: controller.do(lambda s: s.set(FIRST_VIEW, "modes"))
    )
    assert len(controller.state.results["modes"].value.values) == 10
    solver = controller._solver._process.pid
    others = (solver, SPARE._process.pid)
    total = max(held) + sum(_resident_gigabytes(process, "VmHWM") for process in others)
    ours = f"{duration(seconds)}, {total:.2f} GB"
    yield Row(
        "10 modes, 1M tets: the peaks of all processes meanwhile, added",
        ours,
        "",
        "",
        "≤ 2.5 GB",
        total <= 2.5,
    )
    yield _stall_row("while solving, 1M tets", stall)
    controller.do(lambda state: state.set(FIRST_VIEW, "fracture"))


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


def rows() -> Iterator[Row]:
    os.environ["GENMESH_VIEWER_HOME"] = (home := tempfile.TemporaryDirectory()).name
    application = QApplication([])
    window = Window(State(load(OPENING_EXAMPLE)[0]))
    window.controller.before_replacing = lambda document, go_on: go_on()
    window.show()
    # As the command does.
    gc.freeze()
    SPARE.keep(True)
    viewport = window.viewports[0]

    yield _growth_row(
        "20 opens, 100k tets", 20, lambda i: (_open(window, "100k"), viewport.grabFramebuffer())
    )
    small, spots = _click_time(window), _spots(viewport, 500, seed=2)
    yield _growth_row(
        "500 edits, 100k tets",
        500,
        lambda i: (_clicked(viewport, spots[i]), i % 20 or application.processEvents()),
    )
    yield _stall_row("while opening 1M tets", _open(window, "1M"))
    yield from _modes_rows(window)
    large = _click_time(window)
    yield within("one click, 1M tets", large, small, "the same on 100k tets", 3)
    yield _orbit_row(viewport)
    window.controller.do(lambda state: State(state.document))
    yield _hover_row(viewport, arrays(3, "1M"))
    from splitting import crack_along

    yield faster("one click, 1M tets", large, crack_along(arrays(3, "1M"))[0], "`crackAlong`", 100)
    window.leave()
    SPARE.keep(False)
    home.cleanup()
