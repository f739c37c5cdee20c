"""Starts Qt, or says which piece is missing. Left to itself, Qt aborts and blames the wrong one."""

import ctypes
import os
import re
import subprocess
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from genmesh import Mesh
from genmesh_viewer.app.cuts import NO_CUTS, Cuts
from genmesh_viewer.app.sources import OPENING_EXAMPLE, load
from genmesh_viewer.jobs.processes import SPARE
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_SETTLED_MILLISECONDS = 500
_WITHOUT_WINDOW = "`genmesh info`, `genmesh modes` and `genmesh render` need no window."
_WELCOME = "Click an edge to cut or uncut it. New here? Try the Lessons tab, at the top left."


class CannotStart(RuntimeError):
    """No window can open here."""


def run_window(
    mesh: Mesh | None = None,
    name: str | None = None,
    cuts: Cuts = NO_CUTS,
    on_shown: Callable[[], None] = lambda: None,
) -> None:
    """Open the window on a mesh, on a file with some groups cut, or on the first example."""
    application = _application()
    _check_opengl()
    from PySide6.QtCore import QEventLoop, QThread, QTimer

    from genmesh_viewer.qt.window import Window

    document = load(OPENING_EXAMPLE)[0] if mesh is None else Document.of(mesh, "Mesh from Python")
    window = Window(State(document, notice=_WELCOME if mesh is None and not name else ""))
    # The application keeps the window alive when this returns to a loop that is already running.
    application.aboutToQuit.connect(lambda: window)
    window.faults.watch()
    window.show()
    on_shown()
    QTimer.singleShot(_SETTLED_MILLISECONDS, window, lambda: SPARE.keep(True))
    window.destroyed.connect(lambda: SPARE.keep(False))
    if name:
        window.files.open(name, cuts)
    if not QThread.currentThread().loopLevel():
        loop = QEventLoop()
        window.destroyed.connect(loop.quit)
        loop.exec()


def _application() -> "QApplication":
    try:
        # PySide inspects every module imported after it, so the biggest goes first.
        import_module("pyvista.plotting")
        from PySide6.QtCore import QLibraryInfo, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise CannotStart(f"Qt or VTK cannot be loaded: {error}.") from error
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    if sys.platform == "linux":
        _check_display(Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)))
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


def _exit_if_fatal(kind: object, context: object, message: str) -> None:
    """Qt aborts when this returns from a fatal message, and no exception can get through it."""
    from PySide6.QtCore import QtMsgType

    if kind == QtMsgType.QtFatalMsg:
        names = ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "DISPLAY")
        tried = ", ".join(f"{name}={os.environ[name]}" for name in names if name in os.environ)
        sentence = f"Qt cannot connect to the display ({tried}). {_WITHOUT_WINDOW}"
        print(f"genmesh-viewer: {sentence}", file=sys.stderr, flush=True)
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
