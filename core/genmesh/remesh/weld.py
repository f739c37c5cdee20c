"""Welding coincident points, which also recovers the fracture of a mesh that came split."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from genmesh.base.arrays import (
    NO_INDICES,
    IntArray,
    distinct,
    equal_pairs,
    mapped,
    run_starts,
    set_keys,
)
from genmesh.errors import MeshError
from genmesh.geometry.coincidence import first_coincident, node_uses
from genmesh.mesh.map import MeshMap, with_fewer_points
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.pairing import paired_facets
from genmesh.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Weld(MeshMap):
    """The map of a weld. Cells and split facets keep their indices."""

    seam: IntArray
    """The facet ids along which it was split. Cutting them gives back the former adjacency."""
    removed: int
    """How many points are gone."""
    spared: int
    """How many places are left as they were, because a weld there would collapse a cell."""


def weld(mesh: Mesh, *, recover: bool = False, progress: Progress = silent) -> Weld:
    """Merge coincident points into the first of each set, and pair the facets that then match.

    Every pair that the mesh had stays. With `recover`, the new pairs are cut.
    """
    progress(0.0, "Finding coincident points")
    target, spared = _targets(mesh.uncut)
    stays = target == np.arange(len(target))
    if stays.all():
        raise MeshError(
            "Nothing can be welded: the coincident points are nodes of one cell, such as a "
            "cohesive element, which would collapse."
            if spared
            else "Nothing can be welded: no points coincide."
        )
    progress(0.6, "Finding neighbours")
    index = (np.cumsum(stays) - 1)[target]
    first, second = _matching_facets(mesh, index)
    twin = mesh.uncut_twin.copy()
    twin[first], twin[second] = second, first
    notes = (*mesh.source.notes, *_lost_values(mesh, target))
    done = with_fewer_points(replace(mesh, source=replace(mesh.source, notes=notes)), index, twin)
    seam = done.mesh.facet_ids(np.r_[first, _parted_between_corners(mesh, index)])
    if recover:
        done = replace(done, mesh=done.mesh.with_cuts(np.r_[done.mesh.cut_facets, seam]))
    return Weld(**vars(done), seam=seam, removed=int((~stays).sum()), spared=spared)


def _lost_values(mesh: Mesh, target: IntArray) -> list[str]:
    return [
        f"Welded points had different values of '{name}'. Each kept that of the first."
        for name, values in mesh.point_data.items()
        if not np.array_equal(values, values[target], equal_nan=True)
    ]


def _targets(mesh: Mesh) -> tuple[IntArray, int]:
    """The point that each becomes, and the number of places that must be left alone."""
    target = first_coincident(mesh)
    cells, nodes = node_uses(mesh)
    cells, nodes = np.divmod(distinct(cells * len(target) + nodes), len(target))
    merged = np.sort(cells * len(target) + target[nodes])
    spared = distinct(merged[~run_starts(merged)] % len(target))
    return np.where(np.isin(target, spared), np.arange(len(target)), target), len(spared)


def _matching_facets(mesh: Mesh, index: IntArray) -> tuple[IntArray, IntArray]:
    """The outer facets that match two by two once the points are renumbered, and not before."""
    outer, cell = mesh.outer_facets, mesh.cells.facets.cell
    rows = mesh.cells.facet_vertices(outer)
    before = set_keys(rows)
    first, second = equal_pairs(set_keys(mapped(index, rows)))
    new = (before[first] != before[second]) & (cell[outer[first]] != cell[outer[second]])
    return outer[first[new]], outer[second[new]]


def _parted_between_corners(mesh: Mesh, index: IntArray) -> IntArray:
    """The paired facets whose two cells have different copies of a higher-order node."""
    cells, nodes = (uses[len(mesh.cells.vertices) :] for uses in node_uses(mesh))
    welded = np.bincount(index)[index[nodes]] > 1
    if not welded.any():
        return NO_INDICES
    cells, nodes = cells[welded], nodes[welded]
    copies = sparse.csr_array((nodes + 1, (cells, index[nodes])), (len(mesh), len(index)))
    near = paired_facets(mesh.uncut_twin)
    here, there = (copies[mesh.cells.facets.cell[side]] for side in (near, mesh.uncut_twin[near]))
    differences = here.multiply(there > 0) - there.multiply(here > 0)
    return near[np.flatnonzero(abs(differences).sum(axis=1))]
