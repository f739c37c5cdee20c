"""Timing, and the rows of the report.

Each benchmark module has `rows() -> Iterator[Row]`, and asserts that it and its peer agree.
"""

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Row:
    job: str
    ours: str
    peer: str
    ratio: str
    target: str
    met: bool

    def __str__(self) -> str:
        verdict = "met" if self.met else "**missed**"
        return (
            f"| {self.job} | {self.ours} | {self.peer} | {self.ratio} | {self.target} | {verdict} |"
        )


def timed(
    work: Callable[[], Value], repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Value]:
    """The shortest time of some runs, by default on the wall clock, and the value of the last."""
    times = []
    for _ in range(repeats):
        start = clock()
        value = work()
        times.append(clock() - start)
    return min(times), value


def cpu(work: Callable[[], Value], repeats: int = 1) -> tuple[float, Value]:
    """The same in this process's CPU time."""
    return timed(work, repeats, time.process_time)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def faster(job: str, ours: float, peer: float, peer_name: str, target: float) -> Row:
    """A row whose target is to be so many times faster than a peer."""
    against = f"{peer_name} {duration(peer)}"
    ratio = peer / ours
    return Row(
        job, duration(ours), against, f"{ratio:.3g}× faster", f"{target:g}×", ratio >= target
    )


def within(job: str, ours: float, peer: float, peer_name: str, target: float) -> Row:
    """A row whose target is to take at most so many times as long as a peer."""
    against, ratio = f"{peer_name} {duration(peer)}", ours / peer
    return Row(
        job, duration(ours), against, f"{ratio:.3g}× as long", f"≤ {target:g}×", ratio <= target
    )


def peak_gigabytes(who: int = resource.RUSAGE_SELF) -> float:
    """The most memory that this process, or any one of its ended children, has held."""
    return resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
