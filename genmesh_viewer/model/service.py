"""The worker's process: reads jobs from standard input and answers on standard output."""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from genmesh import Mesh, MeshError
from genmesh.arrays import IntArray


@dataclass(frozen=True, eq=False)
class Cuts:
    """A mesh on its way to the process, with no base if that is the one sent last."""

    base: Mesh | None
    facets: IntArray


def attempt(work: Callable[[], Any]) -> tuple[Any, str]:
    """The value of some work and no error, or no value and a message."""
    try:
        return work(), ""
    except MeshError as error:
        return None, str(error)
    except MemoryError:
        return None, "There is not enough memory for this."
    except Exception as error:
        traceback.print_exc()
        return None, f"An internal error stopped the work: {error!r}"


class _Service:
    def __init__(self) -> None:
        # Whatever a library prints must not land among the replies.
        self._replies = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        self._requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._base: Mesh | None = None

    def run(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=self._listen, daemon=True).start()
        while True:
            self._reply("done", *attempt(self._run_next))

    def _run_next(self) -> Any:
        function, arguments = self._requests.get()
        return function(*map(self._unpacked, arguments), progress=self._progress)

    def _listen(self) -> None:
        """Ends the process, even in the middle of a job, as soon as the window is gone."""
        try:
            while True:
                self._requests.put(pickle.load(sys.stdin.buffer))
        except (EOFError, pickle.UnpicklingError):
            pass
        except Exception:
            traceback.print_exc()
        os._exit(0)

    def _unpacked(self, argument: object) -> object:
        if not isinstance(argument, Cuts):
            return argument
        if argument.base is not None:
            self._base = argument.base
        assert self._base is not None
        return self._base.with_cuts(argument.facets)

    def _progress(self, fraction: float, step: str) -> None:
        self._reply("progress", fraction, step)

    def _reply(self, *message: object) -> None:
        pickle.dump(message, self._replies, 5)
        self._replies.flush()


def serve() -> None:
    _Service().run()
