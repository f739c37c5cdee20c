"""The thread that a solve keeps serves only its owner, and ends with it."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from threading import active_count, get_ident

import pytest
from threadpoolctl import ThreadpoolController

from genmesh.linalg.threads import in_batches, one_thread, side_by_side


def second():
    return side_by_side(get_ident, get_ident)[1]


def test_the_kept_thread_takes_another_for_nested_work():
    with one_thread():
        kept = second()
        assert side_by_side(int, second)[1] != kept == second()


def test_a_context_that_was_copied_in_a_solve_outlives_it():
    with one_thread():
        context = copy_context()
    assert context.run(second) != get_ident()


def test_another_process_does_not_wait_for_the_kept_thread(monkeypatch):
    with one_thread():
        kept = second()
        monkeypatch.setattr(os, "getpid", lambda: -1)
        assert second() != kept


def test_work_that_fails_or_is_given_up_leaves_no_thread():
    before = active_count()
    with pytest.raises(ZeroDivisionError), one_thread():
        batches = in_batches(lambda batch: batch.start, 9, 1)
        assert [next(batches), next(batches)] == [0, 1]
        side_by_side(int, lambda: 1 / 0)
    batches.close()
    assert active_count() <= before


def test_solves_that_overlap_on_two_threads_give_blas_its_threads_back():
    with one_thread():
        blas = ThreadpoolController().select(user_api="blas")
    earlier = one_thread()
    with blas.limit(limits=2), ThreadPoolExecutor(1) as user:
        before = blas.info()
        user.submit(earlier.__enter__).result()
        with one_thread():
            user.submit(earlier.__exit__, None, None, None).result()
            assert all(library["num_threads"] == 1 for library in blas.info())
        assert blas.info() == before
