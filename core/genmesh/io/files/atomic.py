"""Writing a file so that a full disk or a kill leaves the previous one whole."""

import os
import platform
import re
import secrets
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from genmesh.errors import MeshError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary path beside a file, with its suffix. It becomes the file if the block ends well.

    The file keeps its permissions, and a link keeps pointing at it. Any `OSError`, in the block
    too, becomes a `MeshError`.
    """
    target = Path(os.path.realpath(path))
    discard_drafts(target)
    temporary = target.parent / f"{_prefix()}{os.getpid()}-{secrets.token_hex(4)}{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise OSError("it is a folder" if target.is_dir() else "it is not an ordinary file")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        # On Windows, being open is what keeps `discard_drafts` from taking it.
        with temporary.open("xb"):
            yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        # A new file has no permissions to keep, and some file systems have none at all.
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        cause = error.strerror or str(error)
        if isinstance(error, FileNotFoundError) and not target.parent.exists():
            cause = "its folder does not exist"
        raise MeshError(f"Cannot write '{path}': {cause[:1].lower()}{cause[1:]}.") from error
    finally:
        with suppress(OSError):
            temporary.unlink()
    _flush_folder(target.parent)


def discard_drafts(path: str | os.PathLike[str]) -> None:
    """Remove the drafts that killed processes of this machine have left beside a file."""
    with suppress(OSError):
        for draft in Path(os.path.realpath(path)).parent.glob(f"{_prefix()}*"):
            owner = re.match(r"(\d{1,9})-[0-9a-f]{8}(\.|$)", draft.name.removeprefix(_prefix()))
            if owner and not _may_be_running(int(owner[1])):
                with suppress(OSError):
                    draft.unlink()


def _prefix() -> str:
    """It tells this machine from the others that may share a folder."""
    return f".genmesh-{zlib.crc32(platform.node().encode()):08x}-"


def _may_be_running(process: int) -> bool:
    if os.name != "posix":
        return process == os.getpid()
    try:
        os.kill(process, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True


def _flush_folder(folder: Path) -> None:
    """Make the new name outlast a power cut, on systems that can open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
