import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from genmesh_viewer.cli.main import main
from genmesh_viewer.picture import palette

NO_DISPLAY = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "QT_QPA_PLATFORM"}


def answer(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def command(name, *arguments, **environment):
    program = Path(sys.executable).with_name(name)
    env = {**NO_DISPLAY, **environment}
    return subprocess.run(
        [program, *arguments], capture_output=True, text=True, env=env, timeout=120
    )


def test_info_on_the_cut_disk(capsys):
    info = answer(capsys, "info", "example:cut-disk")
    assert (info["generalized_vertices"], info["cut_facets"], info["pieces"]) == (239, 8, 1)
    assert info["multiplicities"] == {"1": 223, "2": 8}
    assert [group["name"] for group in info["groups"]] == ["fracture"]


def test_modes_on_the_cut_disk(capsys):
    free = answer(capsys, "modes", "example:cut-disk", "--count", "3")["eigenvalues"]
    assert np.sqrt(free) == pytest.approx([0, 1.165561 * 1.028606, 1.841184 * 1.002828], rel=1e-4)
    held = ["--boundary", "dirichlet", "--on-fracture", "dirichlet", "--count", "1"]
    (first,) = answer(capsys, "modes", "example:cut-disk", *held)["eigenvalues"]
    assert np.pi**2 < first < 1.15 * np.pi**2


def test_examples(capsys):
    assert {"cut-disk", "cross", "screens"} <= set(answer(capsys, "examples")["examples"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("info nowhere.msh", "nowhere.msh"),
        ("info example:nothing", "cut-disk"),
        ("info example:cross --fracture fault", "'fracture'"),
        ("render example:cross --view x -o a.png", "boundary"),
        ("render example:cross -o a.txt", ".png"),
        ("render example:cross --gap 7 -o a.png", "from 0 to 1"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(capsys, arguments, cause):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert not out and cause in err and err.count("\n") == 1


def test_render_needs_no_display(tmp_path):
    output = tmp_path / "cross.png"
    run = command("genmesh", "render", "example:cross", "--view", "boundary", "-o", output)
    assert (run.returncode, run.stderr) == (0, "")
    image = np.asarray(Image.open(output).convert("RGB"))
    assert image.shape == (1200, 1600, 3)
    for colour in (palette.PLUS, palette.MINUS):
        assert (image == palette.rgb(colour)).all(axis=2).sum() > 1000


@pytest.mark.skipif(sys.platform != "linux", reason="about X11")
@pytest.mark.parametrize(
    ("environment", "cause"),
    [
        ({}, "no display"),
        ({"DISPLAY": "not a display"}, "cannot connect to the display (DISPLAY=not a display)"),
        ({"QT_QPA_PLATFORM": "offscreen"}, "has no OpenGL"),
        ({"DISPLAY": os.environ.get("DISPLAY", ""), "QT_XCB_GL_INTEGRATION": "none"}, "OpenGL 3.2"),
    ],
)
def test_window_that_cannot_start_says_why(environment, cause):
    run = command("genmesh-viewer", **environment)
    assert run.returncode == 2
    assert cause in run.stderr and "Traceback" not in run.stderr


def test_show_returns_when_the_window_is_closed():
    script = """
import genmesh, genmesh_viewer
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def close():
    (window,) = (w for w in app.topLevelWidgets() if w.isVisible())
    print(len(window.controller.state.mesh.cut_facets))
    app.closeAllWindows()

app = QApplication([])
for _ in range(2):
    QTimer.singleShot(0, close)
    genmesh_viewer.show(genmesh.example("cut-disk"))
"""
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert (run.returncode, run.stdout.split()) == (0, ["8", "8"]), run.stderr


def test_importing_genmesh_loads_neither_qt_nor_vtk():
    script = "import sys, genmesh, genmesh_viewer.cli.main; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "genmesh" in loaded.split()
    assert not {"PySide6", "vtkmodules", "pyvista", "meshio"} & set(loaded.split())
    assert not {"scipy.spatial", "scipy.special", "pyamg"} & set(loaded.split()), "slow to load"


def test_refine_keeps_the_fracture_and_refuses_the_impossible(capsys):
    info = answer(capsys, "info", "example:cut-disk", "--refine", "2")
    assert (info["cut_facets"], info["multiplicities"]["2"]) == (32, 32)
    assert main(["info", "example:cut-disk", "--refine", "20"]) == 2
    assert "more memory" in capsys.readouterr().err
