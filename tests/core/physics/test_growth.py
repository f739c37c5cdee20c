"""Cracks from the knife in plain meshes: their factors, and where they grow."""

import numpy as np
import pytest

import genmesh
from bodies import PULL, box, slit
from genmesh import Mesh, MeshError
from genmesh.cracks import Disc, Ellipse, Polygon, Polyline, Segment
from genmesh.elasticity import Loads, Material, grow, stress
from genmesh.examples.specimens import LOADED
from genmesh.geometry.measures import facet_centres
from genmesh.physics.elasticity.tips import kink

WIDE = box("triangle", 6, (-60, -60), (60, 60))
PULL_3D = Loads(traction={"zmax": (0, 0, 1), "zmin": (0, 0, -1)})


@pytest.mark.parametrize("shape", ["triangle", "quad"])
def test_a_slanted_crack_has_its_closed_form_and_kinks_by_the_hoop_stress(shape):
    end = np.array([1, 1]) / 2**0.5
    plate = box(shape, 7, (-60, -60), (60, 60))
    first, then = grow(plate, Material(), PULL, {"a": Segment(-end, end)}, steps=1, step=0.1).stages
    for tip in first.fronts:
        assert tip.k[0] / np.sqrt(np.pi) == pytest.approx([0.5, 0.5, 0], abs=0.0025)
    x, y, _ = then.paths[np.argmax([path[0, 0] for path in then.paths])].T
    assert np.degrees(np.arctan2(*np.diff([y, x])[:, 0])) - 45 == pytest.approx(-53.13, abs=0.2)
    assert np.degrees(kink(np.array([0, 1, 0]))[0]) == pytest.approx(-70.529, abs=1e-3)


def test_bittencourt_s_crack_ends_in_the_middle_hole():
    beam = genmesh.example("bittencourt")
    plain = Mesh.from_cells(beam.points, {"triangle": beam.cells.table})
    notch = {"notch": Segment((-6, 0), (-6, 1))}
    growth = grow(plain, *LOADED["bittencourt"][:2], notch, steps=20, step=0.5)
    (path,), (crack,) = growth.stages[-1].paths, growth.stages[-1].cracks.values()
    assert np.interp([2, 3, 4], path[:, 1], path[:, 0]) == pytest.approx(
        [-5.69, -5.19, -4.6], abs=0.03
    )
    assert np.hypot(*(path[-1, :2] - (-4, 4.75))) == pytest.approx(0.25, abs=0.005)
    assert isinstance(crack, Polyline) and not growth.stress.fronts


def test_cycles_are_the_integral_of_paris_s_law():
    loads, crack = Loads(pressure={"a": 2}), {"a": Segment((-1, 0), (1, 0))}
    cut = genmesh.knife(WIDE, crack).mesh
    for mesh, cracks in ((WIDE, crack), (cut, None)):
        growth = grow(mesh, Material(), loads, cracks, steps=2, step=0.5, coefficient=1e-6)
        exact = 2 * (1 - 2**-0.5) / (1e-6 * (2 * np.sqrt(np.pi)) ** 3)
        assert growth.stages[-1].cycles == pytest.approx(exact, rel=0.01)


def test_tips_join_head_on_and_end_at_the_boundary():
    cracks = {"a": Segment((-0.5, 0), (-0.12, 0)), "b": Segment((0.12, 0), (0.5, 0))}
    growth = grow(box("triangle", 7, (-1, -1), (1, 1)), Material(), PULL, cracks, steps=9, step=0.2)
    assert "joins another tip" in growth.notes[0] and "growth ends" in growth.notes[-1]
    assert growth.stress.mesh.pieces().max() == 1


def test_a_tip_ends_on_another_crack():
    cracks = {"a": Segment((-1, 0), (0, 0)), "wall": Segment((0.3, -0.5), (0.3, 0.5))}
    loads = Loads(pressure={"a": 1})
    growth = grow(box("quad", 7, (-1, -1), (1, 1)), Material(), loads, cracks, steps=1, step=0.25)
    assert any("'a' reaches a crack at (0.3," in note for note in growth.notes)
    assert [tip.name for tip in growth.stress.fronts] == ["wall", "wall"]


def test_what_cannot_grow_says_why():
    plate = box("triangle", 4, (-1, -1), (1, 1))
    pushed = Loads(pressure={"fracture": -1})
    growth = grow(slit(plate, -0.5, 0.5), Material(), pushed, steps=3, step=0.1)
    assert len(growth.stages) == 1 and "open no crack" in growth.notes[-1]
    with pytest.raises(MeshError, match="no tip or front"):
        grow(plate, Material(), PULL, steps=1, step=0.1)
    with pytest.raises(MeshError, match="The step must be a number above zero"):
        grow(plate, Material(), PULL, steps=1, step=0)


def test_the_penny_has_sneddon_s_factors_in_a_mesh_of_hexes():
    block = box("hexahedron", 5, (-10, -10, -10), (10, 10, 10))
    mesh = genmesh.knife(block, {"penny": Disc((0, 0, 0), (0, 0, 1), 1)}).mesh
    sheared = {"zmax": (1, 0, 1), "zmin": (-1, 0, -1), "xmax": (0, 0, 1), "xmin": (0, 0, -1)}
    found = stress(mesh, Material(), Loads(traction=sheared))
    (front,), peaks = found.fronts, np.array([2, 4 / 1.7, 4 * 0.7 / 1.7]) / np.sqrt(np.pi)
    exact = peaks * np.column_stack([np.ones(len(front)), front.points[:, :2]])
    misses = np.abs(front.k - exact)
    assert (misses.max(axis=0) < 0.015 * peaks).all() and len(mesh.cells.shapes) == 3
    assert misses.max() / 2 < front.errors.max() < 10 * misses.max()
    squares = (facet_centres(found.mesh, found.mesh.cut_facets) ** 2).sum(axis=1)
    # No quadratic follows the square root in the facets at the front.
    misses = found.opening / (8 * 0.91 / np.pi) - np.sqrt(1 - squares)
    assert np.abs(misses[squares < 0.9**2]).max() < 0.02
    assert front.name == "penny" and found.notes == ()


def test_an_ellipse_grows_toward_a_circle():
    block = box("tetra", 3, (-10, -10, -10), (10, 10, 10))
    crack = {"a": Ellipse((0, 0, 0), (0, 0, 1), (2, 1), (1, 0, 0))}
    growth = grow(block, Material(), PULL_3D, crack, steps=2, step=0.4, order=1)
    widths = np.array([np.ptp(stage.fronts[0].points, axis=0) for stage in growth.stages])
    ratios = widths[:, 0] / widths[:, 1]
    assert ratios[0] > ratios[1] > ratios[2] > 1 and ratios[2] < 1.4
    assert widths[:, 1] == pytest.approx([2, 2.8, 3.6], abs=0.06)
    assert isinstance(growth.stages[-1].cracks["a"], Polygon)


def test_a_surface_crack_grows_along_the_surface_and_notes_its_shear():
    block = box("tetra", 3, (-5, 0, -5), (5, 10, 5))
    crack = {"a": Disc((0, 0, 0), (1, 0, 2), 1)}
    growth = grow(block, Material(), PULL_3D, crack, steps=1, step=0.3, order=1)
    (front,) = growth.stress.fronts
    assert np.linalg.norm(front.points, axis=1) == pytest.approx(1.25, abs=0.08)
    assert front.points[[0, -1], 1] == pytest.approx(0, abs=1e-9)
    assert any("would leave its plane" in note for note in growth.notes)
