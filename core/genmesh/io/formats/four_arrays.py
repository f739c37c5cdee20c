"""The arrays `vtx`, `elt`, `nei_elt` and `nei_fct` of the Matlab toolbox, in .npz and .mat."""

import io
import math
import warnings
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from genmesh.errors import MeshError
from genmesh.io.files.access import File, check_size
from genmesh.io.files.hdf5 import array_of
from genmesh.mesh.mesh import Mesh, mesh_of_adjacency

NAMES = ("vtx", "elt", "nei_elt", "nei_fct")

Arrays = dict[str, NDArray[Any]]


def to_four_arrays(mesh: Mesh) -> Arrays:
    """The four arrays by name, counting from 1. A cut facet has no neighbour on either side."""
    if not mesh.dim or not all(shape.is_simplex for shape in mesh.cells.shapes):
        held = " and ".join(s.plural for s in mesh.cells.shapes if not (s.is_simplex and s.dim))
        raise MeshError(f"The four arrays hold segments, triangles or tets, and not {held}.")
    width = mesh.dim + 1
    twin = mesh.twin.reshape(-1, width)
    return {
        "vtx": mesh.points.copy(),
        "elt": mesh.cells.vertices.reshape(-1, width) + 1,
        "nei_elt": np.where(twin < 0, 0, twin // width + 1),
        "nei_fct": np.where(twin < 0, 0, twin % width + 1),
    }


def from_four_arrays(arrays: Mapping[str, Any]) -> Mesh:
    """The mesh of the arrays. Links that break an axiom go to `mesh.source.violations`."""
    if missing := [f"'{name}'" for name in NAMES if name not in arrays]:
        raise MeshError(f"it lacks {', '.join(missing)}, of the four arrays {', '.join(NAMES)}.")
    return mesh_of_adjacency(*(arrays[name] for name in NAMES))


def read_four_arrays(file: File) -> Mesh:
    if file.data.startswith(b"PK") or ".npz" in file.path.name.lower():
        return from_four_arrays(_npz(file))
    return from_four_arrays(_hdf5(file) if file.data.startswith(b"MATLAB 7.3") else _mat(file))


def _npz(file: File) -> Arrays:
    arrays = {}
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            for entry in archive.infolist():
                if (name := entry.filename.removesuffix(".npy")) in NAMES:
                    check_size(entry.file_size)
                    with archive.open(entry) as stream:
                        arrays[name] = _plain_array(stream, name)
                    file.advance(entry.compress_size)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise MeshError(f"it is cut short, damaged or not a NumPy archive ({error}).") from error
    return arrays


def _plain_array(stream: Any, name: str) -> NDArray[Any]:
    try:
        return np.asarray(np.lib.format.read_array(stream, allow_pickle=False))
    except ValueError as error:
        if "allow_pickle" not in str(error):
            raise
        raise MeshError(f"'{name}' holds pickled objects, which are never loaded.") from error


def _mat(file: File) -> Arrays:
    """The arrays as variables, or as the fields of a struct."""
    from scipy.io import matlab

    try:
        # SciPy only warns of a variable that it cannot read, which then counts as missing.
        with warnings.catch_warnings(action="ignore"):
            listed = matlab.whosmat(io.BytesIO(file.data))
            wanted = {n: shape for n, shape, kind in listed if n in NAMES or kind == "struct"}
            for shape in wanted.values():
                check_size(8 * math.prod(shape))
            found: Arrays = matlab.loadmat(io.BytesIO(file.data), variable_names=list(wanted))
    except (matlab.MatReadError, zlib.error, TypeError) as error:
        raise MeshError(f"it is damaged or holds no plain arrays ({error}). {_ADVICE}") from error
    if not wanted:
        raise MeshError(f"it holds none of the four arrays {', '.join(NAMES)}. {_ADVICE}")
    for value in [] if "elt" in found else found.values():
        if isinstance(value, np.ndarray) and value.size == 1:
            fields = value.dtype.names or ()
            if "elt" in fields:
                return {name: value[name].item() for name in NAMES if name in fields}
    return found


_ADVICE = "Save a GeneralizedMesh M with: S = struct(M); save('mesh.mat', '-struct', 'S')"


def _hdf5(file: File) -> Arrays:
    """Version 7.3, which stores each array transposed."""
    import h5py

    with h5py.File(io.BytesIO(file.data), "r") as root:
        own = [root[key] for key in root if isinstance(root.get(key, getlink=True), h5py.HardLink)]
        groups = [root, *(item for item in own if isinstance(item, h5py.Group))]
        holder = next((group for group in groups if "elt" in group), root)
        return {name: array_of(file, holder[name]).T for name in NAMES if name in holder}
