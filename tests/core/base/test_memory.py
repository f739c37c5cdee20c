import ctypes
import os
import struct
import sys
from types import SimpleNamespace

from genmesh.base.memory import total_memory


def test_windows_is_asked_for_its_memory(monkeypatch):
    def fill(status):
        """MEMORYSTATUSEX has 64 bytes, starts with that size, and has the total at byte 8."""
        assert struct.unpack_from("I", status.contents) == (64,)
        struct.pack_into("Q", status.contents, 8, 123_456_789)
        return 1

    windll = SimpleNamespace(kernel32=SimpleNamespace(GlobalMemoryStatusEx=fill))
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", windll, raising=False)
        patch.delattr(os, "sysconf", raising=False)
        patch.setattr(sys, "platform", "win32")
        assert total_memory() == 123_456_789
