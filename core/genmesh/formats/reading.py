"""Reading a mesh file of any format."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from genmesh.errors import MeshError
from genmesh.formats.assembling import assemble
from genmesh.formats.contents import Contents
from genmesh.formats.files import File
from genmesh.formats.gmsh import read_gmsh
from genmesh.mesh import Mesh
from genmesh.progress import Progress, silent


@dataclass(frozen=True)
class Format:
    title: str
    suffixes: str
    reader: Callable[[File], Contents | Mesh]
    signature: bytes | None = None
    """A pattern for the start of a line near the top of such a file, and of no other."""


FORMATS = (Format("Gmsh", ".msh", read_gmsh, rb"\$MeshFormat"),)

SUFFIXES = {entry.title: tuple(entry.suffixes.split()) for entry in FORMATS}
"""The suffixes of each format, by its title."""

_HEAD = 2**14


def read(path: str | os.PathLike[str], *, progress: Progress = silent) -> Mesh:
    """Read a mesh file, whose format is told by its content or else by its suffix.

    The elements of the highest dimension become the cells, and the file's named sets become
    groups. `mesh.source.notes` says what was skipped. A file that cannot be read whole raises
    a `MeshError`. `progress(fraction, step)` may raise to cancel.
    """
    path = Path(path)

    def report(fraction: float, step: str) -> None:
        try:
            progress(fraction, step)
        except Exception as error:
            raise _Cancelled(error) from None

    try:
        return _read(path, report)
    except _Cancelled as cancelled:
        raise cancelled.args[0] from None
    except MeshError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise MeshError(f"Cannot read '{path}'{joint}{error}") from error
    except MemoryError as error:
        raise MeshError(f"Cannot read '{path}': there is not enough memory.") from error


class _Cancelled(BaseException):
    """Carries the caller's own exception past the handlers of damaged files."""


def _read(path: Path, progress: Progress) -> Mesh:
    progress(0.0, f"Reading {path.name}")
    file = File.open(path, progress)
    entry = _format_of(file)
    try:
        found = entry.reader(file)
        del file
        mesh = found if isinstance(found, Mesh) else assemble(found, entry.title, progress)
    except MeshError:
        raise
    except (ValueError, LookupError, TypeError, OverflowError, OSError, RuntimeError) as error:
        # HDF5, netCDF and base64 each report damage in their own way.
        raise MeshError(
            f"it is cut short, damaged or not valid {entry.title} ({error})."
        ) from error
    progress(1.0, f"Read {path.name}")
    return mesh


def _format_of(file: File) -> Format:
    suffix = Path(file.path.name.lower().removesuffix(".gz")).suffix
    head = file.data[:_HEAD].replace(b"\r", b"\n")
    named = [entry for entry in FORMATS if suffix in entry.suffixes.split()]
    for entry in [*named, *FORMATS]:
        if entry.signature and re.search(rb"(?m)^[ \t]*(?:%b)" % entry.signature, head):
            return entry
    if named:
        return named[0]
    raise MeshError(f"it is in none of the known formats, which are {', '.join(SUFFIXES)}.")
