import queue

import pytest

from genmesh_viewer.model import spectrum
from genmesh_viewer.model.state import Job
from genmesh_viewer.model.worker import Worker
from meshes import grid


@pytest.fixture
def served():
    results = queue.SimpleQueue()
    worker = Worker(lambda *report: None, lambda key, result: results.put(result))
    yield worker, results
    worker.close()


def test_a_burst_of_edits_leaves_one_solve_waiting(served):
    worker, results = served
    base = grid("triangle", 30)
    interior = base.facet_ids(base.twin[base.twin > 0])
    meshes = [base.with_cuts(interior[1000 : 1000 + count]) for count in range(30)]
    jobs = [Job("", spectrum.solve, (mesh, 4, "neumann", "neumann")) for mesh in meshes]
    for job in jobs:
        worker.submit("modes", job)
    answered = set()
    while not ((result := results.get(timeout=60)).job is jobs[-1] and result.final):
        answered.add(result.job)
    assert len(answered - {jobs[-1]}) <= 1
    assert len(result.value.values) == 4
