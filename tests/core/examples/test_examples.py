"""The built-in meshes are what their descriptions say, and well shaped."""

import numpy as np
import pytest

import genmesh
from genmesh.examples import EXAMPLES
from genmesh.examples.surfaces import cut_disk
from genmesh.examples.volumes import cube
from genmesh.mesh.mesh import multiplicities
from genmesh.spaces.lagrange.simplices import simplex_geometry

SIMPLICIAL = ["network", "cut-disk", "cross", "shell", "screens", "cube"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_is_valid_repeatable_and_cut_along_its_group(name):
    mesh, again = genmesh.example(name), genmesh.example(name)
    mesh.validate()
    assert np.array_equal(mesh.points, again.points)
    assert np.array_equal(mesh.cells.vertices, again.cells.vertices)
    if len(mesh.cut_facets):
        assert np.array_equal(mesh.uncut.cut("fracture").cut_facets, mesh.cut_facets)


@pytest.mark.parametrize("name", SIMPLICIAL)
def test_cells_are_well_shaped_and_positive(name):
    mesh = genmesh.example(name)
    gradients = simplex_geometry(mesh)[1]
    normals = gradients / np.linalg.norm(gradients, axis=1, keepdims=True)
    i, j = np.triu_indices(mesh.dim + 1, 1)
    angles = np.degrees(np.arccos(-(normals[i] * normals[j]).sum(axis=1)))
    lowest, highest = (29, 112) if mesh.dim == 2 else (16, 150)
    assert lowest < angles.min() <= angles.max() < highest
    corners = mesh.points[mesh.cells.table][..., : mesh.dim]
    assert (np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0).all()


@pytest.mark.parametrize(
    ("name", "measure", "fracture"),
    [("cross", 4, 2.4), ("screens", 8, 3 * 1.24**2), ("cube", 1, 0)],
)
def test_cells_fill_the_domain_and_facets_the_fracture(name, measure, fracture):
    mesh = genmesh.example(name)
    assert genmesh.mass_matrix(mesh).sum() == pytest.approx(measure)
    outer = 2 * mesh.dim * measure ** (1 - 1 / mesh.dim)
    assert genmesh.mass_matrix(mesh.boundary()).sum() == pytest.approx(outer + 2 * fracture)


@pytest.mark.parametrize(("name", "sides"), [("cross", 4), ("screens", 8)])
def test_sides_at_the_centre(name, sides):
    mesh = genmesh.example(name)
    assert multiplicities(mesh)[~mesh.points.any(axis=1)].tolist() == [sides]


def test_network_has_both_junctions_and_a_crack_to_the_edge():
    mesh = genmesh.example("network")
    sides = multiplicities(mesh)
    assert 600 <= len(mesh) <= 900
    assert np.bincount(sides)[3:].tolist() == [1, 1]
    assert np.count_nonzero(sides[mesh.points[:, 0] == mesh.points[:, 0].max()] == 2) == 1
    assert mesh.pieces().max() == 0


def test_shell_lies_on_the_sphere_with_a_buried_crack():
    mesh = genmesh.example("shell")
    assert np.linalg.norm(mesh.points, axis=1) == pytest.approx(1)
    assert mesh.boundary().pieces().max() == 1


def test_unknown_name_lists_the_known_ones():
    with pytest.raises(genmesh.MeshError, match=r"no example 'disc'.*cut-disk"):
        genmesh.example("disc")


@pytest.mark.parametrize("make", [cut_disk, cube])
def test_size_must_be_positive(make):
    with pytest.raises(genmesh.MeshError, match="at least one"):
        make(0)
