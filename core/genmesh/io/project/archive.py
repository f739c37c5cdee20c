"""A zip of one JSON index and the plain `.npy` arrays that it names. Nothing in it is trusted."""

import json
import math
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from genmesh.base.arrays import FloatArray, IntArray, frozen
from genmesh.errors import MeshError
from genmesh.io.files.access import check_size
from genmesh.io.files.atomic import replacing
from genmesh.progress import Progress

INDEX = "project.json"

_INDEX_LIMIT = 2**28
_CHUNK = 2**22
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, RuntimeError, OSError
_NOUNS = {
    str: "text",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}

_Value = TypeVar("_Value")


class Arrays(dict[str, tuple[NDArray[Any], str | None]]):
    """The arrays of an archive that is being put together, by the names of their members."""

    folder = ""
    """What the names of the next members start with."""

    def add(self, name: str, array: NDArray[Any] | None, *, exact: bool = False) -> str | None:
        """Keep an array, and return what the index should say of it. If exact, its type stays."""
        if array is None:
            return None
        name = f"{self.folder}{name}.npy"
        self[name] = array, array.dtype.newbyteorder("<").str if exact else None
        return name


def write_archive(
    path: str | os.PathLike[str], index: Mapping[str, Any], arrays: Arrays, progress: Progress
) -> None:
    """Write atomically, in pieces so small that other threads are never kept waiting."""
    text = json.dumps(index, indent=1, allow_nan=False)
    total, done = sum(array.size for array, _ in arrays.values()), 0
    with (
        replacing(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(INDEX, text)
        for name, (array, own) in arrays.items():
            kind, flat = own or _stored_type(array), array.reshape(-1)
            with archive.open(name, "w", force_zip64=flat.nbytes > 2**30) as member:
                header = {"descr": kind, "fortran_order": False, "shape": array.shape}
                npy.write_array_header_1_0(member, header)
                for start in range(0, len(flat), _CHUNK // 8):
                    progress((done + start) / total, f"Writing {Path(path).name}")
                    member.write(flat[start : start + _CHUNK // 8].astype(kind).tobytes())
            done += array.size


def _stored_type(array: NDArray[Any]) -> str:
    if array.dtype.kind == "f":
        return "<f8"
    return "<i4" if max(int(array.max(initial=0)), -int(array.min(initial=0))) < 2**31 else "<i8"


def damaged(cause: str) -> MeshError:
    return MeshError(f"the project is damaged: {cause}.")


def entry(record: object, key: str, kind: type[_Value], default: _Value | None = None) -> _Value:
    """A field of a JSON object, which must be of one type. With a default it may be left out."""
    if not isinstance(record, dict):
        raise damaged(f"what should hold '{key}' is not an object")
    value = default if record.get(key) is None else record[key]
    if value is None:
        raise damaged(f"'{key}' is missing")
    if type(value) is not kind:
        raise damaged(f"'{key}' is not {_NOUNS[kind]}")
    return value


def texts(record: object, key: str) -> tuple[str, ...]:
    """A field that lists texts, and may be left out."""
    values = entry(record, key, list, [])
    if not all(isinstance(value, str) for value in values):
        raise damaged(f"'{key}' is not a list of texts")
    return tuple(values)


class Archive:
    """An archive that is being read. In a shape, None stands for any length."""

    def __init__(self, members: zipfile.ZipFile) -> None:
        self._members, self._unpacked = members, 0
        if INDEX not in members.namelist():
            raise MeshError(f"it is a zip file but no project, as it holds no {INDEX}.")
        if members.getinfo(INDEX).file_size > _INDEX_LIMIT:
            raise damaged(f"{INDEX} is larger than {_INDEX_LIMIT // 2**20} MiB")
        with self._open(INDEX) as member:
            self.index: object = json.loads(member.read(_INDEX_LIMIT))

    def reals(self, record: object, key: str, shape: tuple[int | None, ...]) -> FloatArray:
        """The finite numbers that a field names."""
        array = self._array(entry(record, key, str), "f", shape)
        if not np.isfinite(array).all():
            raise damaged(f"'{key}' holds a number that is not finite")
        return frozen(array.astype(np.float64, order="C", copy=False))

    def integers(
        self,
        record: object,
        key: str,
        shape: tuple[int | None, ...],
        allowed: range = range(-(2**63), 2**63),
    ) -> IntArray:
        """The whole numbers that a field names."""
        name = entry(record, key, str)
        array = self._array(name, "iu", shape)
        for value in (int(array.min()), int(array.max())) if array.size else ():
            if value not in allowed:
                raise damaged(f"{name} holds {value}, not {allowed.start} to {allowed.stop - 1}")
        return frozen(array.astype(np.int64, order="C", copy=False))

    def rows(self, record: object, key: str, count: int | None) -> NDArray[Any]:
        """So many rows of any shape, in the type that they were stored in. They may hold NaN."""
        name = entry(record, key, str)
        array = self._array(name, "iuf", None)
        if count is not None and array.shape[:1] != (count,):
            raise damaged(f"{name} has shape {array.shape}, not {count:,} rows")
        return frozen(array.astype(array.dtype.newbyteorder("="), order="C", copy=False))

    def _open(self, name: str) -> IO[bytes]:
        try:
            info = self._members.getinfo(name)
        except KeyError:
            raise damaged(f"{name} is missing") from None
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(f"{name} is neither stored nor deflated")
        self._unpacked += info.file_size
        check_size(self._unpacked)
        return self._members.open(info)

    def _array(self, name: str, kinds: str, wanted: tuple[int | None, ...] | None) -> NDArray[Any]:
        with self._open(name) as member:
            # Read whole first: the checksum then vouches for the header too.
            data = bytearray()
            while piece := member.read(_CHUNK):
                data += piece
            member.seek(0)
            first = npy.read_magic(member) == (1, 0)
            header = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
            shape, by_column, kind = header(member)
            start = member.tell()
        if kind.kind not in kinds:
            raise damaged(f"{name} holds values of type {kind.name}")
        wanted = shape if wanted is None else wanted
        if len(shape) != len(wanted) or any(
            length not in (None, found) for length, found in zip(wanted, shape, strict=True)
        ):
            expected = str(wanted).replace("None", "any")
            raise damaged(f"{name} has shape {shape}, not {expected}")
        if math.prod(shape) * kind.itemsize != len(data) - start or max(shape, default=0) > 2**40:
            raise damaged(f"{name} is not of the size that it declares")
        return np.frombuffer(data, kind, offset=start).reshape(
            shape, order="F" if by_column else "C"
        )


@contextmanager
def opened(source: Path | IO[bytes]) -> Iterator[Archive]:
    """An archive to read. Every kind of damage becomes a `MeshError` that gives just the cause."""
    with explained(), zipfile.ZipFile(source) as members:
        yield Archive(members)


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except MeshError:
        raise
    except PermissionError as error:
        raise MeshError("permission denied.") from error
    except _DAMAGE as error:
        raise MeshError(f"the project is cut short or damaged ({error}).") from error
