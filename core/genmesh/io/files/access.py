"""The one place where files are opened, unpacked and decoded."""

from __future__ import annotations

import codecs
import gzip
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from genmesh.errors import MeshError
from genmesh.progress import Progress

SIZE_LIMIT = 8 * 2**30
"""The most bytes that a file, or an array in it, may hold once unpacked."""

DAMAGE = ValueError, LookupError, TypeError, AttributeError, ArithmeticError, OSError, RuntimeError
"""What a damaged file may raise. HDF5, netCDF and base64 each report it in their own way."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass
class File:
    """A file being read."""

    path: Path
    data: bytes
    """Its content, unpacked, with no byte-order mark, and in UTF-8 if it was wide text."""
    progress: Progress
    done: float = 0.0

    @classmethod
    def open(cls, path: Path, progress: Progress, binary: bool = False) -> File:
        try:
            check_regular(path)
            data = path.read_bytes()
            if not binary and data.startswith(b"\x1f\x8b\x08"):
                data = _unpacked(path, progress)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise MeshError("its compressed content is cut short or damaged.") from error
        except OSError as error:
            raise MeshError(f"{(error.strerror or str(error)).lower()}.") from error
        data = data if binary else _narrowed(data)
        if not data or data.isspace():
            raise MeshError("the file is empty.")
        return cls(path, data, progress)

    @cached_property
    def text(self) -> bytes:
        """The content with every line ended by a line feed alone."""
        text = self.data.rstrip(b"\x1a")
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return text if text.endswith(b"\n") else text + b"\n"

    def guessed(self, name: str) -> bool:
        """Whether a name from this file was decoded with a code page that it does not declare."""
        if name.isascii() or name.encode() in self.data:
            return False
        return name.encode("cp1252", errors="replace") in self.data

    def beside(self, name: str) -> Path:
        """The path of a file that this one names, perhaps as Windows would."""
        path = self.path.parent / name.replace("\\", "/")
        if not path.exists() and path.parent.is_dir():
            alike = (p for p in path.parent.iterdir() if p.name.lower() == path.name.lower())
            return next(alike, path)
        return path

    def companion(self, path: Path, binary: bool = False) -> File:
        """Another file that this one needs."""
        try:
            return File.open(path, lambda _, step: self.advance(0), binary)
        except MeshError as error:
            raise MeshError(f"it needs '{path.name}', but {error}") from error

    def advance(self, size: int) -> None:
        """Report that more bytes are parsed, which is also the chance to cancel."""
        self.done = min(1.0, self.done + size / len(self.data))
        self.progress(0.7 * self.done, f"Reading {self.path.name}")


def check_regular(path: Path) -> None:
    """Refuse what is missing, too large, or might never end, such as a pipe."""
    if not path.exists():
        raise MeshError("there is no such file.")
    if not path.is_file():
        raise MeshError("it is a folder." if path.is_dir() else "it is not a regular file.")
    check_size(path.stat().st_size)


def check_size(size: int) -> None:
    if size > SIZE_LIMIT:
        raise MeshError(f"its content is larger than the limit of {SIZE_LIMIT / 2**30:g} GiB.")


def decoded(name: bytes) -> str:
    """A name or other text: UTF-8 where it is valid, otherwise Western European."""
    for encoding in ("utf-8", "cp1252"):
        try:
            return name.decode(encoding)
        except UnicodeDecodeError:
            continue
    return name.decode("latin-1")


def fault(line: int | None, cause: str) -> MeshError:
    """The error for a cause on a line, where there is one."""
    return MeshError(f"line {line}: {cause}" if line else cause)


def quoted(word: bytes) -> str:
    """A piece of a file, made fit for a message."""
    text = "".join(c if c.isprintable() else "?" for c in decoded(word.strip()[:40]))
    return f"'{text}'"


def _unpacked(path: Path, progress: Progress) -> bytes:
    # Measuring first keeps a small file that unpacks without end from filling the memory.
    with gzip.open(path) as packed:
        while packed.read(2**24):
            check_size(packed.tell())
            progress(0.0, f"Unpacking {path.name}")
        packed.seek(0)
        return packed.read()


def _narrowed(data: bytes) -> bytes:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:16:2], data[1:16:2]
    if encoding is None and odd and ((all(even) and not any(odd)) or (all(odd) and not any(even))):
        encoding = "utf-16-le" if even[0] else "utf-16-be"
    if encoding is None:
        return data.removeprefix(codecs.BOM_UTF8)
    # The free header of a binary STL can look like wide text.
    text = data.decode(encoding, errors="replace")
    return data if "\0" in text else text.encode()
