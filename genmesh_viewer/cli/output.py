"""What the verbs that write a mesh share."""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from genmesh import MeshError
from genmesh.io.export.request import Request
from genmesh.io.export.targets import TARGETS
from genmesh.io.writer import Written, replaces_input
from genmesh_viewer.app.export import Wanted, export_with_fields
from genmesh_viewer.app.project import save
from genmesh_viewer.cli.verb import warn
from genmesh_viewer.model.cracks.placed import joined_names
from genmesh_viewer.model.state import State


def protect_input(source: str, path: Path, request: Request, advice: str = "") -> None:
    """Refuse to write over the file that is read. The advice ends the last sentence."""
    if replaces_input(TARGETS[request.format].files(path), Path(source)):
        raise MeshError(f"Writing '{path}' would replace the input. Choose another name{advice}.")


def write_state(
    path: Path, state: State, request: Request, wanted: tuple[Wanted, ...] = ()
) -> Written:
    """Write a request that has passed `check`. A project keeps the settings too."""
    with _ending_tidily():
        if request.format == "project":
            save(path, state)
            return Written([path])
        fractures, unlisted = state.document.fractures, joined_names(state.document)
        written = export_with_fields(path, state.mesh, fractures, request, wanted, unlisted)
    warn(written.notes)
    return written


@contextmanager
def _ending_tidily() -> Iterator[None]:
    """Make a request to terminate unwind the stack, which removes the draft."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    former = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, former or signal.SIG_DFL)


def file_keys(files: Sequence[Path]) -> dict[str, object]:
    """The JSON keys that say what was written."""
    return {"output": str(files[0]), "files": list(map(str, files))}


def wrote(files: Sequence[Path]) -> str:
    return f"Wrote {' and '.join(map(str, files))}."
