"""Arrays from HDF5 files, within the size limit."""

import io
import math
from typing import Any

import numpy as np

from genmesh.errors import MeshError
from genmesh.io.files.access import File, check_size, decoded
from genmesh.io.files.scanner import Numbers

HDF5_SIGNATURE = b"\x89HDF"


def open_hdf5(file: File) -> Any:
    import h5py

    if not file.data.startswith(HDF5_SIGNATURE):
        raise MeshError(f"'{file.path.name}' is not an HDF5 file.")
    return h5py.File(io.BytesIO(file.data), "r")


def array_of(file: File, dataset: Any, index: tuple[int, ...] = ()) -> Numbers:
    """An array, or just its part at some leading indices."""
    if not hasattr(dataset, "shape"):
        raise MeshError(f"'{dataset.name}' is not an array.")
    size = math.prod(dataset.shape[len(index) :]) * dataset.dtype.itemsize
    check_size(size)
    if size and dataset.dtype.kind in "iuf" and not dataset.id.get_storage_size():
        raise MeshError(f"the array '{dataset.name}' was never written.")
    file.advance(size)
    return np.asarray(dataset[index])


def names_of(table: Numbers) -> list[str]:
    """Names kept as rows of characters."""
    return [decoded(row.tobytes().partition(b"\0")[0]).strip() for row in table]
