"""What outlasts a window: layout, theme, recent files, and where unsaved work is kept."""

import os
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths
from PySide6.QtWidgets import QMainWindow

_RECENT = 10


def home() -> Path:
    """The folder of the settings and of unsaved work."""
    if chosen := os.environ.get("GENMESH_VIEWER_HOME"):
        return Path(chosen).absolute()
    # Not the application's own location, which is that of whoever calls `show`.
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(shared) / "genmesh-viewer"


def _settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    """The latest first."""
    stored = _settings().value("recent")
    # A list of one comes back as its text.
    names = stored if isinstance(stored, list) else [stored]
    return [Path(name) for name in names if isinstance(name, str) and name]


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_files()])
    _settings().setValue("recent", [str(path) for path in paths][:_RECENT])


def forget_files() -> None:
    _settings().remove("recent")


def wants_dark() -> bool:
    return str(_settings().value("theme")) == "dark"


def remember_dark(dark: bool) -> None:
    _settings().setValue("theme", "dark" if dark else "system")


def remember_layout(window: QMainWindow) -> None:
    settings = _settings()
    settings.setValue("geometry", window.saveGeometry())
    settings.setValue("panels", window.saveState())


def restore_layout(window: QMainWindow) -> None:
    settings = _settings()
    if isinstance(geometry := settings.value("geometry"), QByteArray):
        window.restoreGeometry(geometry)
    if isinstance(panels := settings.value("panels"), QByteArray):
        window.restoreState(panels)
