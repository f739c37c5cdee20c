from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from genmesh import MeshError
from genmesh.io.project.file import Project
from genmesh_viewer.app import recovery
from genmesh_viewer.app.project import restored, save
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.cli.main import main
from genmesh_viewer.model.camera import Camera
from genmesh_viewer.model.document import Document, Origin
from genmesh_viewer.model.options import FIRST_VIEW, GAP
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.model.state import State
from meshes import grid, randomly_cut


def cracked(**fields):
    return State(Document.of(randomly_cut(grid("triangle", 4), 0), "test"), **fields)


def test_the_view_comes_back_with_settings_that_nothing_knows(tmp_path):
    settings = {"gap": 0.2, "from a later release": {"a": [1, None]}}
    odd = {"array": np.arange(2), "nan": float("nan")}
    camera, selection = Camera((0.1, 0.2, 0.3), 2.0, 400.0, -10.0), Selection("edge", (7, 12))
    path = tmp_path / "a.genmesh"
    save(path, cracked(settings=settings | odd, camera=camera, selection=selection))
    state, _ = load_state(str(path))
    assert state.settings == settings | {"array": [0, 1]}
    assert (state.camera, state.selection, state.document.title) == (camera, selection, "test")


@pytest.mark.parametrize(
    "selection",
    [
        {"kind": "cell", "ids": [32]},
        {"kind": "edge", "ids": [0, 24]},
        {"kind": "vertex", "ids": [10**30]},
        {"kind": [], "ids": [0]},
        7,
    ],
)
def test_a_senseless_view_does_not_cost_the_project(selection):
    camera = {"zoom": 0, "focus": [1, "2", 3], "azimuth": float("nan")}
    view = {"settings": [], "camera": camera, "selection": selection}
    state = restored(Project(grid("triangle", 4), view=view), Origin())
    assert (state.settings, state.camera, state.selection) == ({}, Camera(), None)


def test_render_draws_the_saved_view_with_the_saved_camera(tmp_path):
    def drawn(state, *flags):
        save(project := tmp_path / "a.genmesh", state)
        image = tmp_path / "a.png"
        assert main(["render", str(project), "-o", str(image), "--size", "300x300", *flags]) == 0
        with Image.open(image) as picture:
            return picture.tobytes()

    state = cracked(settings={"view": "boundary", "gap": 0.2})
    saved = drawn(state)
    assert saved == drawn(cracked(), "--view", "boundary", "--gap", "0.2")
    assert saved != drawn(replace(state, camera=Camera(zoom=2.0)))


def test_the_journal_writes_a_mesh_once_and_is_whole_when_interrupted(tmp_path):
    journal, state = recovery.Journal(tmp_path / "window"), cracked()
    journal.keep(state, Origin())
    (mesh,) = journal.folder.glob("mesh-*")
    written = mesh.stat().st_mtime_ns
    journal.keep(state.edited(state.document.with_new_fracture("second")), Origin())
    assert mesh.stat().st_mtime_ns == written and len(list(journal.folder.iterdir())) == 3

    def stop_after_the_mesh(fraction, step):
        if "work" in step:
            raise MeshError("stop")

    other = State(Document.of(randomly_cut(grid("quad", 3), 0), "other"))
    with pytest.raises(MeshError, match="stop"):
        journal.keep(other, Origin(), stop_after_the_mesh)
    recovered = recovery.recover(journal.folder)
    assert [f.name for f in recovered.document.fractures] == ["fracture", "second"]
    assert recovered.mesh.twin.tolist() == state.mesh.twin.tolist()


def test_the_view_of_version_1_still_opens():
    state, _ = load_state(str(Path(__file__).parents[2] / "data" / "version-1.genmesh"))
    assert (state[GAP], state[FIRST_VIEW]) == (0.25, "boundary")
    assert (state.camera, state.selection) == (Camera(zoom=1.5), Selection("cell", (1,)))


def test_a_recovery_folder_of_version_1_still_opens():
    """A square cut along its diagonal. Never write this folder again."""
    state = recovery.recover(Path(__file__).parents[2] / "data" / "version-1-recovery")
    assert state.mesh.cells.facet_vertices(state.mesh.cut_facets).tolist() == [[2, 0]]
    assert (state.document.title, state[GAP]) == ("square", 0.25)
