"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the fraction done and the present step. It may raise to cancel the work."""


def silent(fraction: float, step: str) -> None:
    """The progress report of a caller who wants none."""
