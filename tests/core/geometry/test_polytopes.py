"""Geometry, quadrature and bases on cells of any shape."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist

import genmesh
from genmesh import Mesh, MeshError
from genmesh.base.arrays import offsets_of, sums
from genmesh.geometry.measures import (
    dots,
    facet_centres,
    inward_normals,
    lengths,
    triangle_areas,
    unit,
)
from genmesh.geometry.orientation import orientation_graph
from genmesh.geometry.polytopes.bases import Basis, powers
from genmesh.geometry.polytopes.polytopes import polytopes_of
from genmesh.geometry.polytopes.quadrature import cell_rules, face_basis, face_rule
from genmesh.geometry.polytopes.triangles import triangulated
from genmesh.mesh import shapes
from meshes import grid, mixed_surface, mixed_volume
from polytopal import HORSESHOE, distorted, extruded, hollow_cube, horseshoe, voronoi_mesh

UNIT_BOXES = {
    "Voronoi polygons": lambda: voronoi_mesh(2, 5),
    "Voronoi polyhedra": lambda: voronoi_mesh(3, 3),
    "warped hexes": lambda: distorted("hexahedron", 3),
    "warped prisms": lambda: distorted("wedge", 2),
    "mixed surface": mixed_surface,
    "mixed volume": mixed_volume,
    "horseshoe": horseshoe,
    "horseshoe prisms": lambda: extruded(horseshoe(), 2),
    "hollow cube": hollow_cube,
}


def star_shaped(p):
    """Which cells have their centroids behind the planes of all their faces."""
    corner = p.points[p.faces.simplices[p.faces.offsets[p.face], 0]]
    heights = dots(corner - p.cells.centroids[p.cell], unit(p.areas))
    return np.minimum.reduceat(heights, p.offsets[:-1]) > 0


@pytest.mark.parametrize("name", UNIT_BOXES)
def test_quadrature_integrates_every_monomial_over_the_unit_box(name):
    mesh = UNIT_BOXES[name]()
    polytopes, exponents, totals = polytopes_of(mesh), powers(mesh.dim, 4), 0
    for rule in cell_rules(polytopes, np.arange(len(mesh)), 4):
        values = (rule.points[..., None, : mesh.dim] ** exponents).prod(axis=3)
        weights = rule.weights * polytopes.cells.measures[rule.owners, None]
        totals += np.einsum("sq,sqm->m", weights, values)
    assert totals == pytest.approx(1 / (exponents + 1).prod(axis=1), rel=1e-12)


@pytest.mark.parametrize("name", UNIT_BOXES)
def test_normals_obey_the_divergence_theorem_and_neighbours_oppose(name):
    mesh = UNIT_BOXES[name]()
    p = polytopes_of(mesh)
    moments = p.areas[:, :, None] * p.faces.regions.centroids[p.face][:, None]
    identity = np.diag(np.arange(3) < mesh.dim)
    expected = p.cells.measures[:, None, None] * identity
    assert sums(p.cell, moments, len(mesh)) == pytest.approx(expected, abs=1e-13)
    inner = np.bincount(p.face) == 2
    assert not np.bincount(p.face, p.orientations)[inner].any()


@pytest.mark.parametrize("dim", [2, 3])
def test_measures_and_diameters_are_those_of_qhull(dim):
    mesh = voronoi_mesh(dim, 3)
    p, corners = polytopes_of(mesh), [mesh.points[row, :dim] for row in mesh.cells]
    hulls = list(map(ConvexHull, corners))
    assert p.cells.measures == pytest.approx([hull.volume for hull in hulls])
    assert np.bincount(p.cell, lengths(p.areas)) == pytest.approx([hull.area for hull in hulls])
    assert p.diameters == pytest.approx([pdist(points).max() for points in corners])
    assert star_shaped(p).all() and len(p.face) == len(mesh.twin)


@pytest.mark.parametrize("mesh", [horseshoe(), extruded(horseshoe())])
def test_a_cell_that_is_not_star_shaped_has_its_measure_and_centroid(mesh):
    p = polytopes_of(mesh)
    assert star_shaped(p).tolist() == [False, True]
    assert p.cells.measures == pytest.approx([7 / 9, 2 / 9])
    assert p.cells.centroids[0, :2] == pytest.approx([0.5, 9.5 / 21])


def test_only_warped_faces_are_split():
    assert len(polytopes_of(grid("hexahedron", 2)).faces) == 36
    assert len(polytopes_of(distorted("hexahedron", 2)).faces) == 24 + 2 * 12


def test_triangles_cover_jagged_polygons_once():
    random, polygons = np.random.default_rng(0), []
    for size in random.integers(4, 30, 60):
        angles = (np.arange(size) + random.uniform(0, 0.9, size)) * 2 * np.pi / size
        polygons.append((random.uniform(0.05, 1, size) * [np.cos(angles), np.sin(angles)]).T)
    # Corners in the middle of straight edges, as at hanging nodes.
    doubled = np.repeat(HORSESHOE, 2, axis=0)
    halved = (doubled + np.roll(doubled, -1, axis=0)) / 2
    polygons += [np.roll(halved, turn, axis=0) for turn in range(16)]
    turn = np.linalg.qr(random.normal(size=(3, 3))).Q
    points = np.vstack(polygons) @ turn[:2]
    offsets = offsets_of(np.array(list(map(len, polygons))))
    triangles, starts = triangulated(points, np.arange(len(points)), offsets)
    areas = np.add.reduceat(lengths(triangle_areas(points[triangles])), starts[:-1])
    shoelace = [(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 for x, y in (p.T for p in polygons)]
    assert areas == pytest.approx(shoelace)


def test_a_polygon_that_crosses_itself_still_gets_its_triangles():
    points = np.random.default_rng(1).random((9, 3)) * [1, 1, 0]
    triangles, _ = triangulated(points, np.arange(9), np.array([0, 9]))
    assert len(triangles) == 7 and set(triangles.ravel()) == set(range(9))


def test_bases_are_orthonormal_on_thin_tilted_cells():
    mesh = voronoi_mesh(3, 2)
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3))).Q
    p = polytopes_of(replace(mesh, points=mesh.points * [1, 1, 1e-3] @ turn))
    each = np.arange(len(mesh))
    coarse, fine = (np.vstack([r.gram(3) for r in cell_rules(p, each, d)]) for d in (6, 8))
    faces = face_rule(p, np.arange(len(p.faces)), 8).gram(3)
    for basis, gram in ((Basis.of_gram(coarse), fine), (face_basis(p, 3), faces)):
        products = basis.coefficients @ gram @ basis.coefficients.mT
        assert np.abs(products - np.eye(gram.shape[1])).max() < 1e-9


def test_degenerate_and_open_cells_are_refused():
    line = Mesh.from_cells(np.outer(range(5), [1, 2]), {"polygon": [range(5)]})
    with pytest.raises(MeshError, match="Cell 0 has no area"):
        genmesh.eigenmodes(line)
    with pytest.raises(MeshError, match="close"):
        lidless = {"polyhedron": [shapes.HEXAHEDRON.facets[:-1]]}
        genmesh.eigenmodes(Mesh.from_cells(shapes.BOX_CORNERS, lidless))


def test_a_polygon_whose_quads_would_overlap_is_not_refined():
    with pytest.raises(MeshError, match="Cell 0 cannot be split into quads"):
        genmesh.refine(horseshoe())
    fine = genmesh.refine(voronoi_mesh(2, 3)).mesh
    assert polytopes_of(fine).cells.measures.sum() == pytest.approx(1)


def test_inward_normals_enter_a_polyhedron_that_is_not_convex():
    mesh = extruded(horseshoe())
    facets = np.flatnonzero((mesh.cells.facets.cell == 0) & (mesh.twin >= 0))
    x, y, _ = (3 * facet_centres(mesh, facets) + 0.1 * inward_normals(mesh, facets)).T
    assert len(facets) == 3 and ((np.abs(x - 1.5) > 0.5) | (y < 1)).all()


@pytest.mark.parametrize("mesh", [voronoi_mesh(3, 3), extruded(mixed_surface(), 2), mixed_volume()])
def test_polyhedra_are_orientable_however_their_faces_wind(mesh):
    assert genmesh.is_orientable(mesh)
    assert genmesh.is_orientable(replace(mesh, points=-mesh.points))
    for oriented in map(genmesh.orient, (mesh, replace(mesh, points=-mesh.points))):
        oriented.validate()
        assert not orientation_graph(oriented.boundary()).flipped.any()
