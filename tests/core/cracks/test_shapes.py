import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

import genmesh
from cutting import block
from genmesh import cracks
from genmesh.cracks.records import from_record

SHAPES = [
    cracks.Segment((0, 0), (1, 2)),
    cracks.Polyline([(0, 0), (1, 0), (1, 1)]),
    cracks.Arc((1, 0), (-1, 0), (0, -1)),
    cracks.Disc((0, 0, 0), (0, 1, 1), 2),
    cracks.Ellipse((0, 0, 0), (0, 0, 1), (3, 1), (1, 1, 0)),
    cracks.Polygon([(0, 0, 0), (2, 0, 0), (2, 1, 0), (1, 1, 0), (1, 2, 0), (0, 2, 0)]),
    cracks.Plane((0, 0, 0), (1, 2, 3)),
    cracks.Surface(block(2, 4, boxes=True)),
]
MEASURES = [5**0.5, 2, 1.5 * np.pi, 4 * np.pi, 3 * np.pi, 3, np.inf, 1]


@pytest.mark.parametrize(
    ("shape", "measure"),
    list(zip(SHAPES, MEASURES, strict=True)),
    ids=lambda value: getattr(value, "kind", ""),
)
def test_a_shape_is_a_value(shape, measure):
    copies = eval(repr(shape)), from_record(json.loads(json.dumps(shape.record())))
    assert {shape, *copies, pickle.loads(pickle.dumps(shape))} == {shape}
    assert shape.measure == pytest.approx(measure)


@pytest.mark.parametrize("shape", SHAPES, ids=lambda value: getattr(value, "kind", ""))
def test_no_point_of_a_shape_is_nearer_than_the_closest(shape):
    points = np.random.default_rng(0).normal(size=(200, 3))
    for closest in (shape.closest, shape.closest_on_front)[: 1 + (shape.kind != "plane")]:
        feet = closest(points)
        gaps = np.linalg.norm(points[:, None] - feet, axis=2)
        assert np.allclose(gaps.min(axis=1), gaps.diagonal())
        assert np.allclose(shape.closest(feet), feet)


def test_a_project_keeps_the_true_shapes(tmp_path):
    mesh = block(2, 2)
    named = tuple((shape.kind, shape) for shape in SHAPES)
    genmesh.write(tmp_path / "a.genmesh", replace(mesh, source=replace(mesh.source, cracks=named)))
    assert genmesh.read(tmp_path / "a.genmesh").source.cracks == named


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (cracks.Segment, [(0, 0), (0, 0, 0)], "no length"),
        (cracks.Segment, [(0, np.nan), (1, 0)], "start must be two or three finite"),
        (cracks.Polyline, [[(0, 0), (0, 0)]], "two different points"),
        (cracks.Arc, [(0, 0), (1, 1), (2, 2)], "one line"),
        (cracks.Disc, [(0, 0, 0), (0, 0, 0), 1], "normal must be a direction"),
        (cracks.Disc, [(0, 0, 0), (0, 0, 1), -1], "radius must be a number above 0"),
        (cracks.Ellipse, [(0, 0, 0), (0, 0, 1), (2, 1), (0, 0, 2)], "along its normal"),
        (cracks.Polygon, [[(0, 0, 0), (1, 0, 0), (1, 1, 1), (0, 1, 0)]], "out of one plane"),
        (cracks.Polygon, [[(0, 0, 0), (1, 1, 0), (1, 0, 0), (0, 1, 0)]], "sides cross"),
        (cracks.Surface, ["fault.stl"], "must be a Mesh"),
    ],
)
def test_bad_arguments_are_named(kind, arguments, message):
    with pytest.raises(genmesh.MeshError, match=message):
        kind(*arguments)
