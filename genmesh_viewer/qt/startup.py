"""Starts Qt, or says which piece is missing. Left to itself, Qt aborts and blames the wrong one."""

import ctypes
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from genmesh import Mesh
from genmesh_viewer.app.cuts import NO_CUTS, Cuts
from genmesh_viewer.jobs.processes import SPARE, search_path
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from genmesh_viewer.qt.window import Window

_SETTLED_MILLISECONDS = 500
_PULSE_MILLISECONDS = 100
_TRIAL = """
import os, sys
sys.path[:] = sys.argv[1:]
from PySide6.QtCore import QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QGuiApplication
qInstallMessageHandler(lambda kind, *_: kind == QtMsgType.QtFatalMsg and os._exit(2))
application = QGuiApplication([])
os._exit(0)
"""
_WITHOUT_QT = (
    "pyvista.plotting",
    "genmesh_viewer.app.scene",
    "genmesh_viewer.app.first_mesh",
    "genmesh_viewer.app.export",
    "genmesh_viewer.app.recovery",
    "genmesh_viewer.render.stage",
)
_WITHOUT_WINDOW = "`genmesh info`, `genmesh modes` and `genmesh render` need no window."
_FINISHING = "Finishing an edit before the window closes. Press Ctrl+C again to drop it."
_WELCOME = "Click an edge to cut or uncut it. Drag to move, scroll to zoom. New here? Try Lessons."


class CannotStart(RuntimeError):
    """No window can open here."""


def run_window(
    mesh: Mesh | None = None,
    name: str | None = None,
    cuts: Cuts = NO_CUTS,
    on_shown: Callable[[], None] = lambda: None,
    block: bool | None = None,
) -> Mesh | None:
    """Open the window on a mesh, on a file with some groups cut, or on the first example.

    If it waits for the window to close, it returns the mesh as that was left.
    """
    application = _application(guest=mesh is not None)
    _check_opengl()
    from PySide6.QtCore import QThread, QTimer

    from genmesh_viewer.app.first_mesh import first_document
    from genmesh_viewer.qt.lookout import Lookout
    from genmesh_viewer.qt.window import Window

    document = first_document() if mesh is None else Document.of(mesh, "Mesh from Python")
    window = Window(State(document, notice=_WELCOME if mesh is None and not name else ""))
    # The application keeps the window alive when this returns to a loop that is already running.
    application.aboutToQuit.connect(lambda: window)
    window.faults.watch()
    Lookout(window.controller)
    window.show()
    on_shown()
    QTimer.singleShot(_SETTLED_MILLISECONDS, window, lambda: SPARE.keep(True))
    window.destroyed.connect(lambda: SPARE.keep(False))
    if name:
        window.start_on(name, cuts)
    if block is None:
        block = not QThread.currentThread().loopLevel() and not _ipython_runs_qt()
    if not block:
        return None
    if mesh is not None:
        window.hand_back()
    _wait_for(window)
    return window.controller.state.mesh


def _ipython_runs_qt() -> bool:
    """Whether `%gui qt` is on. Its loop runs between cells, so Qt cannot tell."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return str(getattr(shell, "active_eventloop", "")).startswith("qt")


def _wait_for(window: "Window") -> None:
    """Run Qt until the window is gone. Ctrl+C closes it, and then goes to its usual handler.

    The first waits for any edit in hand, so that the next window can offer it. A second does not.
    """
    from PySide6.QtCore import QEventLoop, QTimer

    loop, usual, interrupts = QEventLoop(), signal.getsignal(signal.SIGINT), list[int]()
    window.destroyed.connect(loop.quit)
    if usual in (None, signal.SIG_IGN):
        loop.exec()
        return
    obeyed = 0

    def hear(number: int, frame: object) -> None:
        interrupts.append(number)
        if len(interrupts) > 1:
            # Should the window hang, a third still ends it.
            signal.signal(signal.SIGINT, usual)

    def leave() -> None:
        if pulse.isActive():
            pulse.stop()
            window.autosave.leave_behind()
            window.leave()

    def obey() -> None:
        nonlocal obeyed
        if len(interrupts) > 1:
            leave()
        elif len(interrupts) > obeyed:
            obeyed = 1
            window.controller.after_edits(leave)
            if pulse.isActive():
                print(_FINISHING, file=sys.stderr, flush=True)

    # Python handles a signal only while it runs, and Qt would swallow what the handler raised.
    pulse = QTimer(window, interval=_PULSE_MILLISECONDS)
    pulse.timeout.connect(obey)
    pulse.start()
    signal.signal(signal.SIGINT, hear)
    try:
        loop.exec()
    finally:
        signal.signal(signal.SIGINT, usual)
    if interrupts:
        signal.raise_signal(signal.SIGINT)


def _application(guest: bool) -> "QApplication":
    """A guest in another's process must not end it, so another process tries the display first."""
    if threading.current_thread() is not threading.main_thread():
        raise CannotStart("A window can open only from the main thread.")
    try:
        # PySide reads the source of every module imported after it, so the biggest go first.
        for module in _WITHOUT_QT:
            import_module(module)
        from PySide6.QtCore import QLibraryInfo, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise CannotStart(f"Qt or VTK cannot be loaded: {error}.") from error
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    if running:
        raise CannotStart("This process already has a Qt application, of a kind with no widgets.")
    if sys.platform == "linux":
        _check_display(Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)))
    if guest:
        _try_display()
    qInstallMessageHandler(_exit_if_fatal)
    application = QApplication(["genmesh-viewer"])
    qInstallMessageHandler(None)
    return application


def _check_display(plugins: Path) -> None:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform not in ("", "xcb") or (os.environ.get("WAYLAND_DISPLAY") and not platform):
        return
    if not os.environ.get("DISPLAY"):
        raise CannotStart(
            f"There is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. {_WITHOUT_WINDOW}"
        )
    plugin = plugins / "platforms" / "libqxcb.so"
    try:
        ctypes.CDLL(str(plugin))
    except OSError as error:
        raise CannotStart(
            f"Qt needs system libraries that are missing: {_missing_libraries(plugin) or error}. "
            "Install them with your package manager; on Debian and Ubuntu, scripts/run does."
        ) from error


def _missing_libraries(plugin: Path) -> str:
    try:
        listing = subprocess.run(["ldd", plugin], capture_output=True, text=True).stdout
    except OSError:
        return ""
    return ", ".join(sorted(set(re.findall(r"(\S+) => not found", listing))))


def _try_display() -> None:
    command = [sys.executable, "-P", "-c", _TRIAL, *search_path()]
    if subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode:
        raise CannotStart(_no_connection())


def _no_connection() -> str:
    names = ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "DISPLAY")
    tried = ", ".join(f"{name}={os.environ[name]}" for name in names if name in os.environ)
    return f"Qt cannot connect to the display ({tried}). {_WITHOUT_WINDOW}"


def _exit_if_fatal(kind: object, context: object, message: str) -> None:
    """Qt aborts when this returns from a fatal message, and no exception can get through it."""
    from PySide6.QtCore import QtMsgType

    if kind == QtMsgType.QtFatalMsg:
        print(f"genmesh-viewer: {_no_connection()}", file=sys.stderr, flush=True)
        os._exit(2)


def _check_opengl() -> None:
    from PySide6.QtGui import QGuiApplication, QOpenGLContext, QSurfaceFormat

    platform = QGuiApplication.platformName()
    if platform in ("offscreen", "minimal"):
        raise CannotStart(
            f"Qt's '{platform}' platform has no OpenGL. Unset QT_QPA_PLATFORM and use a display, "
            f"or Xvfb. {_WITHOUT_WINDOW}"
        )
    wanted = QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    wanted.setVersion(3, 2)
    context = QOpenGLContext()
    context.setFormat(wanted)
    if not context.create() or (
        context.format().majorVersion(),
        context.format().minorVersion(),
    ) < (3, 2):
        raise CannotStart(
            "The window needs OpenGL 3.2, and this display does not offer it. Install a graphics "
            "driver or, on Debian and Ubuntu, libgl1, libglx-mesa0 and libgl1-mesa-dri."
        )
