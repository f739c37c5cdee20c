"""Starting and ending the processes that workers use."""

import subprocess
import sys
import threading
from contextlib import suppress

_PROGRAM = "from genmesh_viewer.jobs.service import serve; serve()"


def _start() -> subprocess.Popen[bytes]:
    # Not multiprocessing: that would run the script of a user who calls `show` again.
    # -P keeps a stray numpy.py in the working folder from being imported.
    command = [sys.executable, "-P", "-c", _PROGRAM]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    for stream in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            stream.close()
    process.wait()


class _Spare:
    """A process started ahead of need, so that a job does not wait for SciPy to be imported."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._wanted = False
        self._process: subprocess.Popen[bytes] | None = None

    def keep(self, wanted: bool) -> None:
        self._wanted = wanted
        self.refill()

    def refill(self) -> None:
        with self._lock:
            if self._process and not self._wanted:
                end(self._process)
                self._process = None
            elif self._wanted and not self._process:
                self._process = _start()

    def take(self) -> subprocess.Popen[bytes]:
        with self._lock:
            process, self._process = self._process, None
        if process and process.poll() is not None:
            end(process)
            process = None
        return process or _start()


SPARE = _Spare()
