"""How the processor's cores are used."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from math import inf
from typing import Any, TypeVar

_SHARED = 1_000_000

Item = TypeVar("Item")
Value = TypeVar("Value")


def side_by_side(
    first: Callable[[], Value], second: Callable[[], Value], work: float = inf
) -> tuple[Value, Value]:
    """Two long products on two cores, unless the `work` is only some multiplications.

    Sparse ones have no threads of their own.
    """
    if work < _SHARED:
        return first(), second()
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()


def in_pairs(work: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[Value]:
    """The value of some array work on each item, two at a time."""
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(work, items)


def in_batches(work: Callable[[slice], Value], count: int, size: int) -> Iterator[Value]:
    """The same on each batch of a range."""
    batches = [slice(start, start + size) for start in range(0, count, size)]
    return map(work, batches) if len(batches) <= 2 else in_pairs(work, batches)


def one_thread() -> AbstractContextManager[object]:
    """One BLAS thread: numpy's pool and scipy's would otherwise fight over many small products."""
    limit: AbstractContextManager[object] = _controller().limit(limits=1, user_api="blas")
    return limit


@cache
def _controller() -> Any:
    # The controller knows only the libraries that are loaded before it.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
