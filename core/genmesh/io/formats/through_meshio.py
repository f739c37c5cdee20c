"""The formats that only meshio reads. `meshio.read` is avoided, since it exits on a bad file."""

import importlib
import io
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents
from genmesh.io.elements import element_type, pairs
from genmesh.io.files.access import File
from genmesh.io.files.scanner import whole

MODULES = pairs("""
    .xml:dolfin .f3grid:flac3d .h5m:h5m .hmf:hmf .mdpa:mdpa .vol:netgen .post:permas .dato:permas
    .tec:tecplot .dat:tecplot .ugrid:ugrid
""")
_READS_AT_END = 100


class _Bounded(io.FileIO):
    """A file that raises when it is read at its end again and again, as some readers would."""

    reads_at_end = 0

    def readinto(self, buffer: Any) -> int | None:
        count = super().readinto(buffer)
        self.reads_at_end += not count
        if self.reads_at_end > _READS_AT_END:
            raise EOFError("it ends too soon")
        return count


def read_through_meshio(file: File) -> Contents:
    name = Path(file.path.name.lower().removesuffix(".gz"))
    mesh = _parsed(file, name)
    contents = Contents(variant=f"{MODULES[name.suffix]}, through meshio", either_way=("wedge",))
    contents.notes.append("This format is read by meshio, which may lose groups and numbers.")
    contents.add_points(np.asarray(mesh.points), 0)
    ids = []
    for block in mesh.cells:
        shape = element_type(block.type).shape.name
        ids.append(contents.add_shape(shape, whole(np.asarray(block.data)), None, node_orders.VTK))
    arrays = contents.arrays
    for title, values in mesh.point_data.items():
        arrays.add_to_points(title, np.asarray(values), np.arange(len(mesh.points)))
    for title, parts in mesh.cell_data.items():
        add = arrays.add_to_elements if title == "cell_ids" else contents.add_cell_array
        with arrays.attempt(title):
            add(title, np.concatenate(parts), np.concatenate(ids))
    return contents


def _parsed(file: File, name: Path) -> Any:
    module = MODULES[name.suffix]
    read = importlib.import_module(f"meshio.{module}").read
    # A copy, because the content may have been unpacked, and the readers want a real file.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder) / name
        path.write_bytes(file.data)
        try:
            if module not in ("mdpa", "permas", "tecplot"):
                return read(str(path))
            with io.BufferedReader(_Bounded(path)) as stream:
                return read(stream if module == "mdpa" else io.TextIOWrapper(stream, "latin-1"))
        except MemoryError:
            raise
        except Exception as error:
            cause = str(error).strip().partition("\n")[0] or type(error).__name__
            raise MeshError(f"meshio's {module} reader failed on it ({cause}).") from error
