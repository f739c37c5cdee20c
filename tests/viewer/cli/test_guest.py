"""The program as a guest in a script, a notebook or a pipeline."""

import os
import signal
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import genmesh
import genmesh_viewer
from genmesh_viewer.app.recovery import holds_work
from genmesh_viewer.cli import main, window

POSIX = pytest.mark.skipif(sys.platform == "win32", reason="about signals and pipes")
START = """
import os, signal, sys, types, genmesh, genmesh_viewer
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def shown():
    return [w for w in app.topLevelWidgets() if w.isVisible() and hasattr(w, "controller")]

mesh = genmesh.example("cross")
"""


def printed(script, *flags, **environment):
    command, environment = [sys.executable, *flags, "-c", script], os.environ | environment
    run = subprocess.run(command, capture_output=True, text=True, timeout=180, env=environment)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.parametrize(("module", "name"), [(main, "genmesh"), (window, "genmesh-viewer")])
def test_version(module, name, capsys):
    with pytest.raises(SystemExit, match="0"):
        module.main(["--version"])
    assert capsys.readouterr().out == f"{name} {version('genmesh-viewer')}\n"


@POSIX
def test_a_closed_pipe_gives_no_traceback():
    reading, writing = os.pipe()
    os.close(reading)
    script = "import sys; from genmesh_viewer.cli.main import main; sys.exit(main(['examples']))"
    run = subprocess.run([sys.executable, "-c", script], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (run.returncode, run.stderr) == (141, b"")


def test_show_raises_where_qt_would_abort():
    script = """
try:
    genmesh_viewer.show(mesh)
except RuntimeError as error:
    print(error)
"""
    assert "QT_QPA_PLATFORM=absent" in printed(START + script, QT_QPA_PLATFORM="absent")


@POSIX
def test_show_gives_the_mesh_back_obeys_ctrl_c_and_yields_to_ipython(viewer_home):
    script = """
from driving import centre, click
from meshes import grid

def mark(then):
    click(shown()[0], centre(shown()[0], (5, 6)))
    then()

app = QApplication([])
QTimer.singleShot(0, lambda: QTimer.singleShot(500, lambda: mark(shown()[0].close)))
left = genmesh_viewer.show(grid("quad", 3))
print(*sorted(left.cells.facet_vertices(left.cut_facets)[0]))

# A shell starts its background jobs with Ctrl+C ignored, and a script at a terminal has this.
signal.signal(signal.SIGINT, signal.default_int_handler)
interrupt = lambda: os.kill(os.getpid(), signal.SIGINT)
QTimer.singleShot(0, lambda: QTimer.singleShot(500, lambda: mark(interrupt)))
try:
    genmesh_viewer.show(grid("quad", 3))
except KeyboardInterrupt:
    print(len(shown()), signal.getsignal(signal.SIGINT) is signal.default_int_handler)

shell = types.SimpleNamespace(active_eventloop="qt")
sys.modules["IPython"] = types.SimpleNamespace(get_ipython=lambda: shell)
print(genmesh_viewer.show(mesh), len(shown()))
shown()[0].leave()
"""
    tests = f"import sys; sys.path.append({str(Path(__file__).parents[2])!r})"
    assert printed(tests + START + script).splitlines() == ["5 6", "0 True", "None 1"]
    assert len(list(viewer_home.glob("recovery/*/"))) == 1


@POSIX
def test_ctrl_c_on_the_command_leaves_the_edit_in_hand_to_be_recovered(viewer_home):
    script = """
import time
from genmesh_viewer.cli.window import main
from genmesh_viewer.features.marking.edits import mark
from genmesh_viewer.qt import backstage

def edit():
    backstage.LARGE = 0
    slowly = lambda state: time.sleep(0.5) or mark(state, state.mesh.cut_facets[:1], erase=True)
    shown()[0].controller.perform(slowly)
    os.kill(os.getpid(), signal.SIGINT)

app = QApplication([])
main([], lambda: QTimer.singleShot(0, edit))
"""
    command = [sys.executable, "-c", START + script]
    run = subprocess.run(command, capture_output=True, text=True, timeout=180)
    assert run.returncode == -signal.SIGINT and "Finishing an edit" in run.stderr
    (folder,) = viewer_home.glob("recovery/*/")
    assert holds_work(folder)


def test_jobs_run_from_sys_path_when_python_prints_at_start(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    (folder := tmp_path / "added").mkdir()
    (folder / "errand.py").write_text("def answer(progress): return 42")
    homes = [str(Path(package.__file__).parents[1]) for package in (genmesh, genmesh_viewer)]
    script = f"""
import queue, sys
sys.path[:0] = {[str(folder), *homes]!r}
import errand
from genmesh_viewer.jobs.worker import Worker
from genmesh_viewer.model.state import Job
results = queue.SimpleQueue()
worker = Worker(print, lambda key, result: results.put(result))
worker.submit("", Job("", errand.answer))
print(results.get(timeout=100).value)
worker.close()
"""
    assert printed(script, PYTHONPATH=str(tmp_path)) == "Welcome42\n"
