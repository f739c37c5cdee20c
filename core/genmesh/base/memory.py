"""Refusing work that cannot fit, before it starts."""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path

from genmesh.errors import MeshError


class _MemoryStatus(ctypes.Structure):
    """Windows' MEMORYSTATUSEX."""

    _fields_ = (
        ("length", ctypes.c_uint32),
        ("load", ctypes.c_uint32),
        ("physical", ctypes.c_uint64),
        ("others", ctypes.c_uint64 * 6),
    )


def _windows_memory() -> float:
    status = _MemoryStatus(length=ctypes.sizeof(_MemoryStatus))
    known = vars(ctypes)["windll"].kernel32.GlobalMemoryStatusEx(ctypes.pointer(status))
    return float(status.physical) if known else 0.0


def total_memory() -> float:
    """The bytes that this process could use at most; 16 GB where the system does not say."""
    total = (_windows_memory() if sys.platform == "win32" else 0) or 16e9
    with suppress(AttributeError, ValueError):
        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    with suppress(OSError, ValueError):
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return total


def return_free_memory() -> None:
    """Hand back what is free in glibc's heap, which its largest allocations never reuse."""
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


def require_memory(needed: float, subject: str, advice: str) -> None:
    """Raise a `MeshError` if some work needs more bytes than there are."""
    if needed > total_memory():
        raise MeshError(
            f"{subject} would need about {needed / 1e9:.3g} GB, which is more memory than this "
            f"machine has ({total_memory() / 1e9:.3g} GB). {advice}"
        )
