"""What is exported is what is shown, or it is refused."""

import json
from dataclasses import replace

import meshio
import numpy as np
import pytest

import genmesh
from genmesh.spaces.piecewise import at_vertices
from genmesh_viewer.app import export
from genmesh_viewer.app.gallery import showcase
from genmesh_viewer.app.project import save
from genmesh_viewer.app.registry import EXPORTS, VIEWS
from genmesh_viewer.cli.main import main
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.inflated import working
from meshes import grid


def shown_modes(mesh, spectrum):
    if spectrum.field is None:
        return {f"mode_{i}": shape for i, shape in enumerate(spectrum.shapes, 1)}
    drawn = spectrum.weights @ at_vertices(mesh, spectrum.field).T
    return {f"mode_{i}": shape for i, shape in enumerate(drawn, 1)}


SHOWN = {
    "export.modes": ("modes", shown_modes),
    "export.solution": ("fields", lambda mesh, solved: {"u": at_vertices(mesh, solved.field)}),
}
"""For each box of the dialog: its view, and what that view draws at the vertices."""
STATES = {
    "cross": lambda: showcase("cross"),
    "multi-screen": lambda: showcase("multi-screen", (("size", 2),)),
    "double eigenvalues": lambda: State(Document.of(grid("quad", 5), "square")),
}
SETTINGS = [
    {},
    {"modes.boundary": "dirichlet", "solve.preset": "source", "modes.count": 4},
    {"modes.method": "hho", "fields.method": "hho"},
]


def written(state, path):
    job = export.exporting(state.set(export.FORMAT, "vtu"), path).job
    job.function(*job.arguments)
    return meshio.read(path).point_data


@pytest.mark.parametrize(
    "box", [e.box for e in EXPORTS if e.box.key != "export.stress"], ids=lambda box: box.key
)
@pytest.mark.parametrize("name", STATES)
@pytest.mark.parametrize("settings", SETTINGS)
def test_exported_fields_equal_those_shown(box, name, settings, tmp_path):
    view, shown = VIEWS[SHOWN[box.key][0]], SHOWN[box.key][1]
    state = view.completed(replace(STATES[name](), settings={**settings, box.key: True}))
    result = state.results[view.name]
    if view.adopt and hasattr(result.value, "combined"):
        # Following edits turns the modes, so a fresh solve would give others.
        turned = result.value.combined(-np.eye(len(result.value.values)))
        result = replace(result, value=turned)
        state = replace(state, results={view.name: result})
    expected, found = shown(working(state).mesh, result.value), written(state, tmp_path / "a.vtu")
    assert {key for key in found if key.startswith(("mode_", "u"))} == expected.keys()
    for key, values in expected.items():
        size = np.abs(values).max() or 1.0
        scale = np.abs(found[key]).max() / size if key != "u" else 1.0
        assert found[key].ravel() == pytest.approx(scale * values, abs=1e-9 * scale * size)


def test_the_exported_stress_is_that_shown_at_the_meshs_own_vertices(tmp_path):
    state = VIEWS["stress"].completed(showcase("compact-tension"))
    state, mesh = replace(state, settings={**state.settings, "export.stress": True}), state.mesh
    found, shown = written(state, tmp_path / "a.vtu"), state.results["stress"].value
    labels = mesh.subfacets(0).labels
    children = np.flatnonzero(np.bincount(shown.origin.parents)[shown.origin.parents] == 1)
    corners = mesh.cells.offsets[shown.origin.parents[children]]
    moves, six = shown.evaluate(children, mesh.points[mesh.cells.vertices[corners]])
    assert found["displacement"][labels[corners], :2] == pytest.approx(moves, abs=1e-9)
    assert found["stress_xy"].ravel()[labels[corners]] == pytest.approx(six[:, 3], abs=1e-9)


def test_modes_that_followed_an_edit_are_still_orthonormal(tmp_path):
    state = VIEWS["modes"].completed(STATES["double eigenvalues"]())
    edited = VIEWS["modes"].completed(state.edited(state.document.marked(np.arange(40, 50))))
    state = VIEWS["modes"].completed(edited.edited(state.document))
    found = written(replace(state, settings={"export.modes": True}), tmp_path / "a.vtu")
    modes = np.column_stack([found[f"mode_{i}"] for i in range(1, 11)])
    gram = modes.T @ genmesh.mass_matrix(state.mesh) @ modes
    assert gram == pytest.approx(np.eye(10), abs=1e-9)


def test_maxwell_modes_are_the_vectors_shown_on_the_cells(tmp_path):
    settings = {"modes.problem": "maxwell", "export.modes": True, "export.format": "vtu"}
    state = replace(showcase("cross"), settings=settings)
    state = VIEWS["modes"].completed(state)
    spectrum, job = state.results["modes"].value, export.exporting(state, tmp_path / "a.vtu").job
    job.function(*job.arguments)
    back = genmesh.read(tmp_path / "a.vtu")
    assert not back.point_data and len(back.cell_data) == len(spectrum.values)
    for found, shown, peak in zip(
        back.cell_data.values(), spectrum.shapes, spectrum.peaks, strict=True
    ):
        assert np.allclose(found, peak * shown)
    save(project := tmp_path / "a.genmesh", state)
    assert main(["export", str(project), "-o", str(tmp_path / "a.vtu"), "--modes", "3"]) == 0
    assert genmesh.read(tmp_path / "a.vtu").cell_data["mode_3"].shape == (len(state.mesh), 3)


def test_the_verbs_agree_on_a_multi_screen(tmp_path, capsys):
    path, mesh = tmp_path / "a.vtu", genmesh.inflate(genmesh.example("multi-screen"))
    assert main(["modes", "example:multi-screen", "--count", "4", "--json"]) == 0
    values = json.loads(capsys.readouterr().out)["eigenvalues"]
    assert main(["export", "example:multi-screen", "-o", str(path), "--modes", "4"]) == 0
    modes = [meshio.read(path).point_data[f"mode_{i}"].ravel() for i in range(1, 5)]
    stiffness = genmesh.stiffness_matrix(mesh)
    assert [u @ stiffness @ u for u in modes] == pytest.approx(values, abs=1e-8)
    assert values[-1] > 1
