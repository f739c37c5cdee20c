"""How the processor's cores are used."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from math import inf
from threading import RLock, get_ident
from typing import Any, TypeVar

_SHARED = 1_000_000
_KEPT: dict[tuple[int, int], ThreadPoolExecutor] = {}
"""By process and thread. A fork would wait for a thread that it lacks, and a kept one on itself."""
_LIMITS: list[Any] = []
"""The first knows how many threads BLAS had. The last solve to end gives those back."""
_LOCK = RLock()

Value = TypeVar("Value")


def side_by_side(
    first: Callable[[], Value], second: Callable[[], Value], work: float = inf
) -> tuple[Value, Value]:
    """Two long products on two cores, unless the `work` is only some multiplications.

    Sparse ones have no threads of their own.
    """
    if work < _SHARED:
        return first(), second()
    with _second_core() as pool:
        other = pool.submit(second)
        try:
            return first(), other.result()
        finally:
            wait([other])


def in_batches(work: Callable[[slice], Value], count: int, size: int) -> Iterator[Value]:
    """The value of some array work on each batch of a range, two at a time."""
    batches = [slice(start, start + size) for start in range(0, count, size)]
    if len(batches) <= 2:
        yield from map(work, batches)
        return
    # This thread takes its share, since the allocator keeps some memory for each other one.
    with _second_core() as pool:
        others = deque(pool.submit(work, batch) for batch in batches[1::2])
        try:
            for batch in batches[::2]:
                yield work(batch)
                if others:
                    yield others.popleft().result()
        finally:
            wait([other for other in others if not other.cancel()])


@contextmanager
def one_thread() -> Iterator[None]:
    """One BLAS thread: numpy's pool and scipy's would otherwise fight over many small products.

    Meanwhile `side_by_side` keeps the thread that it starts. A generator must not yield inside.
    """
    owner = os.getpid(), get_ident()
    if owner in _KEPT:
        yield
        return
    with ThreadPoolExecutor(1) as pool:
        with _LOCK:
            _LIMITS[1:] = [_controller().limit(limits=1, user_api="blas")]
            _KEPT[owner] = pool
        try:
            yield
        finally:
            with _LOCK:
                del _KEPT[owner]
                if not _KEPT:
                    _LIMITS[0].restore_original_limits()
                    _LIMITS.clear()


def _second_core() -> AbstractContextManager[ThreadPoolExecutor]:
    kept = _KEPT.get((os.getpid(), get_ident()))
    return nullcontext(kept) if kept else ThreadPoolExecutor(1)


@cache
def _controller() -> Any:
    # The controller knows only the libraries that are loaded before it.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
