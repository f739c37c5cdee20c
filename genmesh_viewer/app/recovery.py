"""The folder in which one window keeps its unsaved work.

The mesh is written once, and so is its source. The work goes into a small file beside them, which
a note names together with them. The note is replaced last, so a kill at any moment leaves a whole
set.
"""

from __future__ import annotations

import json
import secrets
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from genmesh import Mesh, MeshError
from genmesh.io.files.atomic import replacing
from genmesh.io.project.file import SUFFIX, read_project, write_project
from genmesh.progress import Progress, silent
from genmesh_viewer.app.project import restored, save
from genmesh_viewer.model.document import Origin
from genmesh_viewer.model.state import State

_NOTE = "note.json"


@dataclass(frozen=True)
class Note:
    """What a folder holds."""

    title: str
    time: float
    mesh: str
    work: str
    source: str
    """The mesh that the recipe starts from, if a step has changed it."""
    origin: Origin


class Journal:
    """Keeps a folder up to date. One thread at a time may use it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._names: dict[Mesh, str] = {}

    def keep(self, state: State, origin: Origin, progress: Progress = silent) -> None:
        self.folder.mkdir(mode=0o700, exist_ok=True)
        document = state.document
        meshes = [mesh for mesh in (document.base, document.source) if mesh is not None]
        self._names = {mesh: self._written(mesh, progress) for mesh in meshes}
        work = f"work-{secrets.token_hex(6)}.zip"
        save(self.folder / work, state, with_mesh=False, progress=progress)
        note = {
            "title": origin.path.name if origin.path else state.document.title,
            "time": time.time(),
            "mesh": self._names[document.base],
            "source": None if document.source is None else self._names[document.source],
            "work": work,
            "path": origin.path and str(origin.path),
            "stamp": origin.stamp,
        }
        with replacing(self.folder / _NOTE) as temporary:
            temporary.write_text(json.dumps(note), "utf-8")
        for file in self.folder.iterdir():
            if file.name not in (_NOTE, work, *self._names.values()):
                with suppress(OSError):
                    file.unlink()

    def _written(self, mesh: Mesh, progress: Progress) -> str:
        name = self._names.get(mesh)
        if name is None or not (self.folder / name).is_file():
            name = f"mesh-{secrets.token_hex(6)}{SUFFIX}"
            write_project(self.folder / name, mesh, progress=progress)
        return name

    def forget(self) -> None:
        """Nothing is unsaved now. The mesh stays, for the next edit."""
        (self.folder / _NOTE).unlink(missing_ok=True)


def remove(folder: Path) -> None:
    with suppress(OSError):
        Journal(folder).forget()
    shutil.rmtree(folder, ignore_errors=True)


def holds_work(folder: Path) -> bool:
    return (folder / _NOTE).exists()


def note_of(folder: Path) -> Note:
    try:
        note = json.loads((folder / _NOTE).read_text("utf-8"))
        origin = Origin(Path(note["path"]) if note["path"] else None, str(note["stamp"]))
        mesh, work, source = (
            Path(x).name for x in (note["mesh"], note["work"], note.get("source") or "")
        )
        time.localtime(note["time"])
        return Note(str(note["title"]), float(note["time"]), mesh, work, source, origin)
    except (OSError, ValueError, LookupError, TypeError, OverflowError) as error:
        raise MeshError(f"The unsaved work in '{folder}' is damaged.") from error


def recover(folder: Path, progress: Progress = silent) -> State:
    """The state that a folder holds. It counts as unsaved."""
    note = note_of(folder)
    base = read_project(folder / note.mesh, progress=progress).base
    source = None
    if note.source:
        # Without it the steps are lost, which the project then says, but not their result.
        with suppress(MeshError):
            source = read_project(folder / note.source, progress=progress).base
    project = read_project(folder / note.work, base=base, source=source)
    return restored(project, replace(note.origin, recovered=folder))
