"""The two sides of a fracture or of a bare screen, as the Boundary view draws them."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray, mapped, positions
from genmesh.base.caching import derived
from genmesh.fracture.inflation import intrinsic_inflation, side_normals
from genmesh.fracture.sides import extrinsic_inflation, front_ridges
from genmesh.geometry.measures import inward_normals
from genmesh.geometry.orientation import orientation_graph
from genmesh.mesh.topology.components import subfacet_components
from genmesh_viewer.model.visibility import Hiding, visible_cells
from genmesh_viewer.picture.gap import Opening, inflated_shifts, side_directions, side_widths
from genmesh_viewer.picture.patch import Patch, cell_patch, facet_patch


@dataclass(frozen=True, eq=False)
class TwoSided:
    inflation: Mesh
    patch: Patch
    elements: IntArray
    """The cell of the inflation that each element of the patch draws."""
    normals: FloatArray
    """For each element, the unit vector into the space that it faces."""


def _moving_all(shifts: FloatArray) -> Opening:
    return Opening(np.arange(len(shifts)), shifts, NO_INDICES, np.zeros((0, 3)))


@derived
def of_fracture(mesh: Mesh, open_rim: bool, hiding: Hiding) -> TwoSided:
    """The sides of the cut facets that touch a shown cell."""
    inflation, every = extrinsic_inflation(mesh), mesh.cut_pairs.ravel()
    shown = visible_cells(mesh.uncut, hiding)[mesh.cells.facets.cell[mesh.cut_pairs]].any(axis=1)
    facets = mesh.cut_pairs[shown].ravel()
    if open_rim:
        vertices = subfacet_components(
            inflation.cells, inflation.with_cuts(front_ridges(mesh)).twin, 0
        )
        count = int(vertices.max(initial=-1)) + 1
        corners = mesh.cells.facets.corners[every]
        labels = np.empty(len(mesh.cells.vertices), np.int64)
        # One corner can lie on two sides, where its cell has two cut facets. They meet there.
        labels[corners[corners >= 0]] = vertices
        members = mapped(labels, corners)
        shifts = side_directions(inward_normals(mesh, every), members, count)
        shifts *= side_widths(mesh, every, members, count)[:, None]
        patch = facet_patch(mesh, facets, _moving_all(shifts), labels)
    else:
        patch = facet_patch(mesh, facets)
    order = np.argsort(every)
    elements = order[positions(every[order], patch.facets)]
    return TwoSided(inflation, patch, elements, inward_normals(mesh, patch.facets))


@derived
def of_screen(screen: Mesh, open_rim: bool, hiding: Hiding) -> TwoSided:
    """The sides of the shown cells of a curve or a surface."""
    inflation = intrinsic_inflation(screen).mesh
    cells = np.flatnonzero(np.repeat(visible_cells(screen.uncut, hiding), 2))
    side = inflation.cells.facets.cell
    parted = inflation.with_cuts(np.flatnonzero(open_rim & (side[inflation.twin] == side ^ 1)))
    opening = _moving_all(inflated_shifts(parted))
    patch = cell_patch(inflation, cells, opening=opening, labels=parted.subfacets(0).labels)
    return TwoSided(inflation, patch, cells, side_normals(inflation)[cells])


@derived
def back_sides(sides: TwoSided, screen: Mesh) -> IntArray:
    """1 for each element on the back of a screen, whose cells need not be oriented alike."""
    return sides.elements % 2 ^ orientation_graph(screen).flipped[sides.elements // 2]
