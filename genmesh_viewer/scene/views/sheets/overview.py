"""Which pieces stand for all the sheets of a mesh."""

import numpy as np

from genmesh import Mesh
from genmesh.arrays import BoolArray, IntArray, distinct, positions
from genmesh.caching import derived
from genmesh.sheets.survey import Survey
from genmesh_viewer.model.visibility import Hiding, exposed_facets, visible_cells
from genmesh_viewer.scene.views.sheets.pieces import Pieces, crossings_in, pattern_of

_MOST_PIECES = {2: 300_000, 3: 100_000}
_DEEP_PIECES = 30_000
"""With more pieces than this in a volume, those at its surface hide the rest."""


@derived
def calm_pieces(survey: Survey, mesh: Mesh, hiding: Hiding) -> tuple[Pieces, bool]:
    """The pieces in the shown cells, Möbius ones aside, and whether some sheets are left out."""
    rows = np.flatnonzero(visible_cells(mesh.uncut, hiding)[survey.cells])
    per_cell = len(pattern_of(mesh.dim, survey.subdivided))
    if mesh.dim == 3 and len(rows) * per_cell > _DEEP_PIECES:
        rows = rows[positions(_near_surface(mesh.uncut, hiding), survey.cells[rows]) >= 0]
    wanted, share = ~survey.moebius, _MOST_PIECES[mesh.dim] / max(len(rows) * per_cell, 1)
    if share < 1:
        wanted &= (survey.family % int(1 / share + 1) == 0) | parted(survey)
    return Pieces(mesh, survey, crossings_in(survey, mesh.dim, rows, wanted)), share < 1


@derived
def moebius_pieces(survey: Survey, mesh: Mesh, but: int) -> Pieces:
    """The Möbius sheets but one, whole: no hidden cell hides a fault."""
    wanted = survey.moebius & (np.arange(len(survey)) != but)
    rows = np.arange(len(survey.cells))
    return Pieces(mesh, survey, crossings_in(survey, mesh.dim, rows, wanted))


def parted(survey: Survey) -> BoolArray:
    """The sheets that a cut has parted from others of their family."""
    return np.asarray(np.bincount(survey.family)[survey.family] > 1)


def _near_surface(base: Mesh, hiding: Hiding) -> IntArray:
    vertices = base.cells.facet_vertices(exposed_facets(base, hiding))
    return base.cells.around(distinct(vertices[vertices >= 0]))
