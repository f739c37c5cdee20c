"""The formats that only meshio reads. `meshio.read` is avoided, since it exits on a bad file."""

import importlib
import io
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, joined
from genmesh.io.elements import element_type, pairs
from genmesh.io.files.access import File
from genmesh.io.files.hdf5 import open_hdf5
from genmesh.io.files.scanner import whole
from genmesh.io.formats.tecplot_zones import zones

MODULES = pairs(".f3grid:flac3d .h5m:h5m .hmf:hmf .tec:tecplot .dat:tecplot")
_READS_AT_END = 100
_GROUP = re.compile(
    rb"""(?m)^[ \t]*([ZF])GROUP[ \t]+("[^"\n]*"|'[^'\n]*'|\S+)([ \t]+SLOT.*)?[ \t]*$"""
)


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
    module = MODULES[name.suffix]
    contents = Contents(variant=f"{module}, through meshio", either_way=("wedge",))
    contents.notes.append("This format is read by meshio, which may lose groups and numbers.")
    if module == "tecplot":
        for title, text in zones(file, contents):
            ids = _add(contents, _parsed(text, name))
            if title:
                contents.group(title, ids)
        return contents
    is_text = module == "flac3d" and b"\0" not in file.data[:8]
    mesh = _parsed(_tidied_flac3d(file.text) if is_text else file.data, name)
    first = 0
    if module == "h5m":
        with open_hdf5(file) as root:
            first = int(root["tstt/nodes/coordinates"].attrs.get("start_id", 1)) - 1
    ids = _add(contents, mesh, first)
    # FLAC3D's groups come as "zone:name:slot", and count the cells of all blocks together.
    for key, parts in mesh.cell_sets.items() if module == "flac3d" else ():
        places = whole(np.concatenate(parts))
        if (places < 0).any():
            raise MeshError(f"the group '{key}' names a zone or a face that does not exist.")
        contents.group(key.partition(":")[2].rpartition(":")[0], ids[places])
    return contents


def _tidied_flac3d(text: bytes) -> bytes:
    """meshio ends a group at a blank line or a comment, and at nothing else."""
    text = re.sub(rb"(?m)^[ \t]*(?:\*.*)?\n", b"", _GROUP.sub(_with_slot, text))
    return b"* FLAC3D\n" + re.sub(
        rb"(?m)^([ \t]*(?:\d|[ZF]GROUP).*\n)(?=[ \t]*[GZF]\s)", rb"\1*\n", text
    )


def _with_slot(group: re.Match[bytes]) -> bytes:
    """FLAC3D needs neither the quotes nor the slot of a group, but meshio does."""
    return b'%bGROUP "%b" %b' % (group[1], group[2].strip(b"\"'"), group[3] or b"SLOT 1")


def _add(contents: Contents, mesh: Any, first: int = 0) -> IntArray:
    """Add a mesh whose cells count its points from `first`, and return the ids of the cells."""
    earlier = sum(map(len, contents.points))
    contents.add_points(np.asarray(mesh.points), earlier)
    added = []
    for block in mesh.cells:
        shape, nodes = element_type(block.type).shape.name, whole(np.asarray(block.data)) - first
        if (outside := (nodes < 0) | (nodes >= len(mesh.points))).any():
            raise MeshError(f"a cell uses node {nodes[outside][0] + 1}, which does not exist.")
        added.append(contents.add_shape(shape, nodes + earlier, None, node_orders.VTK))
    arrays, ids = contents.arrays, joined(added)
    for title, values in mesh.point_data.items():
        arrays.add_to_points(title, np.asarray(values), earlier + np.arange(len(mesh.points)))
    for title, parts in mesh.cell_data.items():
        add = arrays.add_to_elements if title == "cell_ids" else contents.add_cell_array
        with arrays.attempt(title):
            add(title, np.concatenate(parts), ids)
    return ids


def _parsed(data: bytes, name: Path) -> Any:
    module = MODULES[name.suffix]
    read = importlib.import_module(f"meshio.{module}").read
    # A copy, because the content may have been unpacked, and the readers want a real file.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder) / name
        path.write_bytes(data)
        try:
            if module != "tecplot":
                return read(str(path))
            with io.BufferedReader(_Bounded(path)) as stream:
                return read(io.TextIOWrapper(stream, "latin-1"))
        except MemoryError:
            raise
        except Exception as error:
            cause = str(error).strip().partition("\n")[0] or type(error).__name__
            raise MeshError(f"meshio's {module} reader failed on it ({cause}).") from error
