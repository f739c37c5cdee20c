"""Every example, in every view."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import genmesh
from genmesh.examples import EXAMPLES
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.gallery import THUMBNAIL_SIZE, showcase, thumbnail_path
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.picture.layers import Field
from genmesh_viewer.render.offscreen import Studio

SIZE = 320, 280


@pytest.fixture(scope="module")
def studio():
    with closing(Studio(SIZE)) as opened:
        yield opened


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_view_draws_the_example_where_it_is(studio, name):
    opened = replace(showcase(name), settings={"plane": "off"})
    for view in VIEWS.values():
        state = view.completed(opened)
        picture = compose(view, state)
        assert picture.title and picture.caption and picture.legend, view.name
        bare = replace(picture, title="", caption="", legend=(), axes=False)
        rows, columns = np.nonzero(np.asarray(studio.image(state, bare)).min(axis=2) < 250)
        assert len(rows) > 100, view.name
        projection = Projection(state.camera, frame_of(state.mesh), SIZE, picture.relief)
        x = projection.to_screen(state.mesh.points)[:, 0]
        assert abs(columns.min() - x.min()) < 28 and abs(columns.max() - x.max()) < 28, view.name
        if view.name in ("modes", "fields"):
            paints = [getattr(layer, "paint", None) for layer in picture.layers]
            fields = [paint.values for paint in paints if isinstance(paint, Field)]
            assert all(np.isfinite(values).all() for values in fields), view.name
            assert any(values.size and np.ptp(values) > 0 for values in fields), view.name


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_thumbnail(name):
    assert thumbnail_path(name).is_file(), f"Run scripts/pictures {name}"
    with Image.open(thumbnail_path(name)) as image:
        assert image.size == tuple(2 * side for side in THUMBNAIL_SIZE)
        assert np.asarray(image.convert("L")).std() > 3


def test_options_make_the_papers_meshes():
    disks = [genmesh.example("cut-disk", size=size) for size in (2, 4, 8, 15)]
    assert [len(disk.subfacets(0)) for disk in disks] == [23, 70, 239, 777]
    rings = [genmesh.example("ring-0", twist=twist, size=9) for twist in range(5)]
    assert [genmesh.sheets.find(ring).moebius.sum() for ring in rings] == [0, 1, 2, 1, 0]
    for name, example in EXAMPLES.items():
        for parameter in example.parameters:
            genmesh.example(name, **{parameter.name: parameter.low}).validate()


@pytest.mark.parametrize(
    "options", [{"size": 0}, {"size": 2.5}, {"size": True}, {"size": 10**9}, {"twist": 1}]
)
def test_bad_options_are_named(options):
    with pytest.raises(genmesh.MeshError, match=next(iter(options))):
        genmesh.example("cube", **options)
