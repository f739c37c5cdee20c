"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the fraction done and the present step. It may raise to cancel the work."""


def silent(fraction: float, step: str) -> None:
    """The progress report of a caller who wants none."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The report of one stage, which takes the whole work from one fraction to another."""
    return lambda fraction, step: progress(start + fraction * (end - start), step)
