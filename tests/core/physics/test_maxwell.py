from itertools import product

import numpy as np
import pytest
from scipy.linalg import eigh

import genmesh
from genmesh import Mesh, MeshError, WhitneyForms
from genmesh.examples.screens import moebius_band
from genmesh.examples.surfaces import cut_disk
from meshes import delaunay, facets_where, grid, randomly_cut

CUT_DISK = np.array([1.165561185, 1.841183781, 2.460535572, 3.054236928, 3.632797320]) ** 2


def errors(mesh, exact):
    return np.abs(genmesh.maxwell_modes(mesh, len(exact)).values / exact - 1)


def test_the_conducting_cube_converges_at_second_order():
    coarse, fine = (errors(grid("tetra", n), np.pi**2 * np.array([2, 2, 2, 3, 3])) for n in (5, 10))
    assert fine.max() < 0.01
    assert np.log2(coarse.max() / fine.max()) == pytest.approx(2, abs=0.3)


def test_the_cut_disk_tends_to_its_neumann_eigenvalues():
    coarse, fine = (errors(cut_disk(rings), CUT_DISK) for rings in (8, 16))
    assert fine[0] < 0.03 and fine[1:].max() < 0.002
    # The first mode is singular at the tip.
    assert np.log2(coarse[0] / fine[0]) == pytest.approx(1, abs=0.2)
    assert np.log2(coarse[1:].max() / fine[1:].max()) > 1.7


@pytest.mark.parametrize(("dim", "points"), [(2, 15), (2, 110), (3, 50)])
@pytest.mark.parametrize(("boundary", "fracture"), [*product(["dirichlet", "neumann"], repeat=2)])
def test_modes_are_those_of_a_dense_solver_less_the_gradients(dim, points, boundary, fracture):
    mesh = randomly_cut(delaunay(dim, points, points), 0, 0.08 if dim == 2 else 0.02)
    hats, edges = WhitneyForms(mesh, 0), WhitneyForms(mesh, 1)
    outer = np.isin(mesh.boundary_facets, mesh.outer_facets)
    walls = np.where(outer, boundary == "dirichlet", fracture == "dirichlet")
    free, loose = (
        np.delete(
            np.arange(len(forms)),
            forms.trace()[
                mesh.boundary().subfacets(forms.degree).local_to_global[walls].ravel()
            ].indices,
        )
        for forms in (edges, hats)
    )
    stiffness, mass = (m[free][:, free].toarray() for m in (edges.stiffness(), edges.mass()))
    gradients = hats.derivative()[free][:, loose].toarray()
    exact = eigh(stiffness, mass, eigvals_only=True)[np.linalg.matrix_rank(gradients) :][:24]
    modes = genmesh.maxwell_modes(mesh, 24, boundary=boundary, fracture=fracture)
    assert modes.values == pytest.approx(exact, rel=1e-7, abs=1e-7)
    assert np.array_equal(modes.values == 0, exact < 1e-7)
    vectors = modes.vectors[free]
    assert np.count_nonzero(vectors) == np.count_nonzero(modes.vectors)
    assert np.allclose(vectors.T @ mass @ vectors, np.eye(len(modes)))
    assert np.allclose(gradients.T @ mass @ vectors, 0, atol=1e-7)
    assert np.allclose(stiffness @ vectors, mass @ vectors * modes.values, atol=1e-5)


def test_harmonic_fields_are_counted_by_the_betti_numbers():
    cube = grid("tetra", 4)
    screen = facets_where(cube, lambda x, y, z: (x == 0.5) & (np.hypot(y - 0.5, z - 0.5) < 0.25))
    for mesh in (cube.cut(screen), genmesh.example("cross"), moebius_band(12, 2)):
        betti = genmesh.betti_numbers(mesh)
        natural = genmesh.maxwell_modes(mesh, 4, boundary="neumann", fracture="neumann")
        assert np.count_nonzero(natural.values == 0) == betti[1]
        zeros = np.count_nonzero(genmesh.maxwell_modes(mesh, 4).values == 0)
        assert zeros == (betti[-2] if genmesh.is_orientable(mesh) else 0)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_units_do_not_matter(scale):
    mesh = grid("tetra", 4)
    scaled = Mesh.from_cells(scale * (mesh.points + 100), {"tetra": mesh.cells.table})
    values = genmesh.maxwell_modes(scaled, 6).values * scale**2
    assert values == pytest.approx(genmesh.maxwell_modes(mesh, 6).values, rel=1e-8)


def test_small_and_unfit_meshes():
    assert len(genmesh.maxwell_modes(grid("triangle", 1))) == 1
    assert len(genmesh.maxwell_modes(randomly_cut(grid("triangle", 1), 0, 1))) == 0
    for mesh in (grid("quad", 2), genmesh.example("two-sided-segment")):
        with pytest.raises(MeshError, match="need triangles or tets"):
            genmesh.maxwell_modes(mesh)
    with pytest.raises(MeshError, match="fracture condition"):
        genmesh.maxwell_modes(grid("triangle", 2), fracture="metal")
