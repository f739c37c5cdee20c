"""A second-order disk is round in every view."""

import numpy as np
import pytest

from genmesh.examples.surfaces import cut_disk
from genmesh.geometry.measures import lengths
from genmesh.remesh.arcs import arcs_of
from genmesh.remesh.second_order import second_order
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import GAP
from genmesh_viewer.model.state import State


@pytest.mark.parametrize("name", ["fracture", "modes", "fields"])
def test_outline_follows_the_circle(name):
    coarse = cut_disk(2)
    mesh = arcs_of(coarse).followed(second_order(coarse))[0].mesh
    state = VIEWS[name].completed(State(Document.of(mesh, "")).set(GAP, 0.0))
    outline = compose(VIEWS[name], state).layer("outline")
    drawn = outline.points[outline.indices]
    assert len(drawn) > 8 * len(mesh.outer_facets)
    assert np.allclose(lengths(drawn[:, :2]), 1, atol=2e-4)
