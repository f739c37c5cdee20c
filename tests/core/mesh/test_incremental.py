import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from genmesh import Mesh
from genmesh.base import arrays
from genmesh.fracture.counts import piece_count
from genmesh.fracture.sides import extrinsic_inflation, front_corners
from genmesh.mesh.topology.components import components, subfacet_components
from meshes import delaunay, grid, mixed_surface, mixed_volume


def pinched():
    """Two cubes of tets that share one vertex."""
    cube = grid("tetra", 2)
    last = len(cube.points) - 1
    points = np.vstack([cube.points, cube.points[1:] + 1])
    return Mesh.from_cells(
        points, {"tetra": np.vstack([cube.cells.table, cube.cells.table + last])}
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "make",
    [lambda: delaunay(2, 25, 0), lambda: delaunay(3, 12, 0), mixed_surface, mixed_volume, pinched],
)
def test_any_sequence_of_cuts_and_uncuts_equals_a_fresh_computation(make, seed):
    rng, base = np.random.default_rng(seed), make()
    interior, cut, counts = base.facet_ids(np.arange(len(base.twin))), arrays.NO_INDICES, set()
    for step in range(30):
        cut = np.setxor1d(cut, rng.choice(interior, 1 if step % 3 else len(interior) // 6))
        mesh = base.with_cuts(cut)
        fresh = pickle.loads(pickle.dumps(mesh))
        some = rng.integers(-1, len(base.cells.vertices), 3)
        assert np.array_equal(
            mesh.subfacets(0).at(some), arrays.mapped(fresh.subfacets(0).labels, some)
        )
        assert np.array_equal(mesh.subfacets(0).labels, fresh.subfacets(0).labels)
        everywhere = subfacet_components(mesh.cells, mesh.twin, 0)
        pairs = set(zip(everywhere, mesh.subfacets(0).labels, strict=True))
        assert len(pairs) == len(mesh.subfacets(0)) == everywhere.max() + 1
        assert piece_count(mesh) == fresh.pieces().max() + 1
        assert sorted(front_corners(mesh).tolist()) == sorted(front_corners(fresh).tolist())
        sides = fresh.boundary_on(fresh.cut_pairs.ravel())
        assert np.array_equal(extrinsic_inflation(mesh).twin, sides.twin)
        counts.add(piece_count(mesh))
    assert len(counts) > 1, "pieces came loose"


def test_a_cell_that_comes_loose_is_counted_without_a_search_of_the_whole_mesh():
    base = grid("triangle", 8)
    assert piece_count(base) == 1
    loose = base.with_cuts(np.arange(*base.cells.facets.offsets[[70, 71]]))
    assert piece_count(loose) == 2 and "_pieces" not in vars(loose)


def test_long_flat_rows_have_their_owners():
    sizes = np.random.default_rng(0).integers(0, 4, 150_000)
    expected = np.repeat(np.arange(len(sizes)), sizes)
    assert np.array_equal(arrays.owners(arrays.offsets_of(sizes)), expected)


def test_equal_pairs_survive_clashing_hashes(monkeypatch):
    monkeypatch.setattr(arrays, "_SCRAMBLE", 1)
    keys = np.random.default_rng(0).integers(0, 300, 500)
    first, second = arrays.equal_pairs(keys)
    assert np.array_equal(keys[first], keys[second]) and (first != second).all()
    assert sorted(keys[first]) == np.flatnonzero(np.bincount(keys) == 2).tolist()


@pytest.mark.parametrize("links", [150_000, 400_000])
def test_components_of_a_big_graph_are_scipys(links):
    first, second = np.random.default_rng(0).integers(0, 300_000, (2, links))
    graph = sparse.coo_array((np.ones(links), (first, second)), (300_000,) * 2)
    assert np.array_equal(components(300_000, first, second), connected_components(graph, False)[1])
