import importlib
import queue
import sys
import time

import pytest

import genmesh
from genmesh_viewer.app.export import exporting
from genmesh_viewer.features.modes.request import LaplaceModes
from genmesh_viewer.jobs.processes import SPARE
from genmesh_viewer.jobs.worker import Worker
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import Job, State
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
    jobs = [LaplaceModes(4).job(mesh) for mesh in meshes]
    for job in jobs:
        worker.submit("modes", job)
    answered = set()
    while not ((result := results.get(timeout=60)).job is jobs[-1] and result.final):
        answered.add(result.job)
    assert len(answered - {jobs[-1]}) <= 1
    assert len(result.value.values) == 4


def test_a_job_takes_the_spare_process_and_none_is_left_behind(served):
    worker, results = served
    SPARE.keep(True)
    try:
        spare = SPARE._process
        worker.submit("modes", Job("", genmesh.betti_numbers, (grid("triangle", 2),)))
        assert results.get(timeout=60).value == (1, 0, 0)
        assert worker._process is spare
        worker.close()
        successor = SPARE._process
    finally:
        SPARE.keep(False)
    assert spare.poll() is not None and successor.poll() is not None


def test_a_cancelled_export_leaves_no_draft(served, tmp_path):
    worker, results = served
    state = State(Document.of(grid("triangle", 300), "square"))
    worker.submit("export", exporting(state, tmp_path / "a.msh").job)
    while not any(tmp_path.iterdir()):
        assert results.empty()
        time.sleep(0.005)
    worker.close()
    assert {path.name for path in tmp_path.iterdir()} <= {"a.msh"}


@pytest.mark.skipif(sys.platform == "win32", reason="about signals")
@pytest.mark.parametrize(
    ("death", "cause"),
    [
        ("os.write(2, b'a\\nno licence\\n'); os._exit(7)", "(exit status 7). It said: no licence"),
        ("os.kill(os.getpid(), 9)", "run out of memory"),
    ],
)
def test_a_job_that_dies_says_why(served, tmp_path, monkeypatch, death, cause):
    worker, results = served
    (tmp_path / "doomed.py").write_text(f"import os\ndef work(progress): {death}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "doomed", raising=False)
    worker.submit("", Job("", importlib.import_module("doomed").work))
    assert cause in results.get(timeout=60).error
