"""The cracks that a file holds."""

from pathlib import Path

import genmesh
from genmesh import MeshError
from genmesh.cracks import Surface
from genmesh.cracks.crack import Crack
from genmesh.io.crack_table import SUFFIXES, read_crack_table
from genmesh.progress import Progress, silent


def cracks_in(path: Path, progress: Progress = silent) -> list[tuple[str, Crack]]:
    """The rows of a table, or a mesh as one surface. A name may be empty."""
    if path.suffix.lower() in SUFFIXES:
        return read_crack_table(path)
    return [("", surface_in(path, progress))]


def surface_in(path: Path, progress: Progress = silent) -> Surface:
    mesh = genmesh.read(path, progress=progress)
    if mesh.dim != 2:
        raise MeshError(
            f"{path.name} holds a {'volume' if mesh.dim == 3 else 'curve'}. A crack from a file is "
            f"a surface, or a table of segments or discs ({', '.join(SUFFIXES)})."
        )
    return Surface(mesh)
