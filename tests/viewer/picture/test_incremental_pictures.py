import pickle
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

from genmesh.base.arrays import NO_INDICES
from genmesh.checks.point_contacts import point_contacts
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.features.boundary.view import CLIP, SHOW_NORMALS
from genmesh_viewer.features.stress.presets import loaded, pressurise
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.extent import fracture_measure, measure_of
from genmesh_viewer.model.state import Result, State
from genmesh_viewer.model.visibility import exposed_facets, hiding_of
from genmesh_viewer.picture import load_marks, parts
from genmesh_viewer.picture.curved_field import sampled
from genmesh_viewer.picture.patch import facet_patch
from genmesh_viewer.picture.subdivision import subdivided
from meshes import delaunay, grid, mixed_volume

MESHES = [lambda: delaunay(2, 25, 0), lambda: grid("tetra", 3), mixed_volume]


def edits(base, count):
    """States that follow one another by a facet or by many, each with its copy from scratch."""
    rng, cut = np.random.default_rng(0), NO_INDICES
    interior = base.facet_ids(np.arange(len(base.twin)))
    for step in range(count):
        cut = np.setxor1d(cut, rng.choice(interior, 1 if step % 3 else len(interior) // 6))
        bases = base, pickle.loads(pickle.dumps(base))
        yield [State(Document(b, "test").marked(cut)) for b in bases]


def drawn(layer):
    """What is drawn where, in whatever order."""
    corners = layer.points[getattr(layer, "indices", slice(None))]
    colours = getattr(layer.paint, "index", None)
    return sorted(corners.round(9).tolist()), colours.tolist() if np.ndim(colours) else layer.paint


@pytest.mark.parametrize("make", MESHES)
def test_a_picture_after_edits_is_the_one_made_afresh(make):
    for step, states in enumerate(edits(make(), 9)):
        states = [s.set(CLIP, step % 4 == 2).set(SHOW_NORMALS, True) for s in states]
        for view in (VIEWS["fracture"], VIEWS["boundary"]):
            ours, fresh = (compose(view, state) for state in states)
            assert (ours.caption, ours.legend) == (fresh.caption, fresh.legend)
            for a, b in zip(ours.layers, fresh.layers, strict=True):
                # Only the gap may differ, where a vertex is held back by one far from the edit.
                assert a.name == b.name and len(drawn(a)[0]) == len(drawn(b)[0])
                if a.name in ("sides", "normals") and states[0].mesh.dim == 3:
                    assert drawn(a) == drawn(b)
            shut = (compose(view, replace(s, settings={**s.settings, "gap": 0.0})) for s in states)
            assert list(map(drawn, next(shut).layers)) == list(map(drawn, next(shut).layers))
        assert np.array_equal(*(point_contacts(state.mesh) for state in states))
        base, (fracture,) = states[0].document.base, states[0].document.fractures
        assert fracture_measure(base, fracture) == pytest.approx(measure_of(base, fracture.facets))


def by_element(patch, mesh):
    """All that a patch holds, whatever the order of its points."""
    labels = np.r_[mesh.subfacets(0).at(patch.corners), np.full(len(patch.lens_rows), -1)]
    at_points = (column[patch.indices] for column in (labels, patch.rest, patch.shifts))
    return patch.offsets, patch.cells, patch.facets, *at_points


@pytest.mark.parametrize("make", MESHES[1:])
def test_patches_from_tables_are_those_read_from_the_mesh(make):
    for state, _ in edits(make(), 9):
        mesh = state.mesh
        skin = exposed_facets(mesh.uncut, hiding_of(state))
        for patch, facets in (
            (parts.sides(mesh), mesh.cut_pairs.ravel()),
            (parts.body(state), skin[~mesh.is_cut(skin)]),
        ):
            plain = facet_patch(mesh, facets)
            assert len(patch.rest) == len(plain.rest) and len(patch.corners) == len(plain.corners)
            assert all(map(np.array_equal, by_element(patch, mesh), by_element(plain, mesh)))


@pytest.mark.parametrize("many", [0, 10**6])
def test_a_click_on_a_large_loaded_body_poses_no_problem_while_an_answer_is_to_come(
    many, monkeypatch
):
    def arrows(state):
        return len(compose(VIEWS["stress"], state).layer("load").points)

    monkeypatch.setattr(load_marks, "_MANY", many)
    monkeypatch.setattr(load_marks, "pose", pose := Mock(wraps=load_marks.pose))
    first, _, _, last = (loaded(state, pressurise) for state, _ in edits(grid("tetra", 3), 4))
    assert (arrows(first) == arrows(last)) == (not many) and pose.call_count == 1 + bool(many)
    cancelled = {"stress": Result(VIEWS["stress"].job(last), error="Cancelled")}
    assert arrows(first) != arrows(replace(last, results=cancelled))
    assert pose.call_count == 2


@pytest.mark.parametrize("steps", [0, 1, 2])
@pytest.mark.parametrize("make", [lambda: grid("quad", 3), lambda: grid("tetra", 3)])
def test_a_field_read_at_corners_is_the_field_located_there(make, steps):
    state = VIEWS["fields"].completed(next(edits(make(), 1))[0])
    field, base = state.results["fields"].value.field, state.document.base
    for patch in (parts.body(state), parts.sides(state.mesh)):
        fine = subdivided(patch, steps)
        located = field.evaluate(base, fine.cells, fine.places(base))
        assert np.allclose(sampled(fine, base, field), located, rtol=0, atol=1e-9)
