"""Second-order cells, as Gmsh makes them, against round bodies."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import jn_zeros

import genmesh
from genmesh import LagrangeSpace
from genmesh.geometry.measures import lengths
from genmesh.mesh.data import Data
from genmesh.physics.modes.live import LiveModes
from genmesh.remesh.second_order import second_order

DRUM = jn_zeros(0, 1)[0] ** 2
KINDS = ["triangle6", "quad8", "quad9", "tetra10", "hexahedron20", "hexahedron27", "wedge15"]


@pytest.fixture(scope="module")
def round_body(tmp_path_factory):
    """A unit disk, a cylinder of height 1 on it, or the unit ball, with its measure."""
    gmsh, folder = pytest.importorskip("gmsh"), tmp_path_factory.mktemp("curved")

    def made(kind, order=2):
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        occ, ball = gmsh.model.occ, kind == "tetra10"
        solid = kind.startswith(("hexahedron", "wedge"))
        options = {
            "General.Terminal": 0,
            "Mesh.MeshSizeMax": 0.6 if ball or solid else 0.3,
            "Mesh.RecombineAll": kind.startswith(("quad", "hexahedron")),
            "Mesh.SecondOrderIncomplete": kind in ("quad8", "hexahedron20", "wedge15"),
            "Mesh.ElementOrder": order,
        }
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        body = occ.addSphere(0, 0, 0, 1) if ball else occ.addDisk(0, 0, 0, 1, 1)
        if solid:
            occ.extrude([(2, body)], 0, 0, 1, [2], recombine=True)
        occ.synchronize()
        gmsh.model.mesh.generate(3)
        gmsh.write(str(folder / "round.msh"))
        gmsh.finalize()
        return genmesh.read(folder / "round.msh"), np.pi * (4 / 3 if ball else 1)

    return made


@pytest.mark.parametrize("kind", KINDS)
def test_measure_is_that_of_the_round_body_and_refining_keeps_it(round_body, kind):
    mesh, measure = round_body(kind)
    mesh = replace(mesh, point_data=Data({"place": mesh.points}))
    found = genmesh.mass_matrix(mesh).sum()
    assert found == pytest.approx(measure, rel=1.5e-3)
    fine = genmesh.refine(mesh).mesh
    assert [block.type for block in fine.source.extra_nodes] == [kind]
    assert genmesh.mass_matrix(fine).sum() == pytest.approx(found, rel=1e-6)
    assert np.array_equal(fine.points[: len(mesh.points)], mesh.points)
    assert len(np.unique(fine.points.round(9), axis=0)) == len(fine.points)
    assert np.allclose(fine.point_data["place"], fine.points)


@pytest.mark.parametrize("kind", KINDS)
def test_boundary_obeys_the_divergence_theorem(round_body, kind):
    mesh, _ = round_body(kind)
    space, facets = LagrangeSpace(mesh), mesh.outer_facets
    flux = sum(
        (b.weights * (b.points * space.normals(b, facets)).sum(axis=2)).sum()
        for b in space.facet_blocks(facets)
    )
    assert flux == pytest.approx(mesh.dim * space.mass().sum(), rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_points_are_found_in_curved_cells(round_body, kind):
    space = LagrangeSpace(round_body(kind)[0], order=3 if kind[0] == "t" else 1)
    (block,), values = space.cell_blocks(), np.random.default_rng(0).random(len(space))
    found = space.evaluate(values, block.cells, block.points[:, -1])
    assert np.allclose(found, values[block.unknowns] @ block.values[-1])


def test_drum_has_the_tone_of_the_circle(round_body):
    mesh, _ = round_body("triangle6")
    modes = genmesh.eigenmodes(mesh, 1, order=3, boundary="dirichlet")
    assert modes.values[0] == pytest.approx(DRUM, rel=3e-5)
    assert not modes.notes
    space = modes.space
    assert np.allclose(lengths(space.points[space.on_facets(mesh.outer_facets)]), 1, atol=1e-4)


def test_live_modes_of_a_cut_use_the_same_cells(round_body):
    mesh, live = round_body("triangle6")[0], LiveModes()
    list(live.solve(mesh, 3))
    rim = mesh.cells.facets.cell[mesh.outer_facets[0]]
    cut = mesh.with_cuts(3 * rim + np.arange(3))
    *_, (modes, _) = live.solve(cut, 3)
    assert np.allclose(modes.values, genmesh.eigenmodes(cut, 3).values)


def test_methods_that_need_straight_cells_say_so(round_body):
    mesh, _ = round_body("triangle6")
    for result in (
        genmesh.eigenmodes(mesh, 1, method="hho"),
        genmesh.maxwell_modes(mesh, 1),
        genmesh.solve(mesh, reaction=1, method="hho"),
        genmesh.eigenmodes(round_body("triangle6", order=3)[0], 1),
    ):
        assert "as straight" in result.notes[0]


def test_a_node_that_folds_its_cell_is_named():
    mesh = second_order(genmesh.Mesh.from_cells(np.eye(3, 2), {"triangle": [(0, 1, 2)]})).mesh
    points = mesh.points.copy()
    points[mesh.source.extra_nodes[0].nodes[0, 0]] = -1, -1, 0
    assert "cell 0 fold it" in genmesh.eigenmodes(replace(mesh, points=points), 2).notes[0]
