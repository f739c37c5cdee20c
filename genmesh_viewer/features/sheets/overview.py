"""Which pieces stand for all the sheets of a mesh."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES, BoolArray, IntArray, distinct, positions
from genmesh.base.caching import derived
from genmesh.sheets.survey import Survey
from genmesh_viewer.features.sheets.pieces import Pieces, crossings_in, pattern_of
from genmesh_viewer.model.visibility import Hiding, exposed_facets, visible_cells

_MOST_PIECES = {2: 300_000, 3: 100_000}
_DEEP_PIECES = 30_000
"""With more pieces than this in a volume, those at its surface hide the rest."""
_FEW_PIECES = 200
"""Up to so many, those of hidden cells can be drawn as glass without clouding the rest."""
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Overview:
    bold: Pieces
    faint: Pieces
    complete: bool
    """Whether no sheet of the shown cells is left out."""


@derived
def overview_of(survey: Survey, mesh: Mesh, hiding: Hiding) -> Overview:
    """The sheets that are not Möbius."""
    shown = visible_cells(mesh.uncut, hiding)[survey.cells]
    rows, per_cell = np.flatnonzero(shown), len(pattern_of(mesh.dim, survey.subdivided))
    if mesh.dim == 3 and len(rows) * per_cell > _DEEP_PIECES:
        rows = rows[positions(_near_surface(mesh.uncut, hiding), survey.cells[rows]) >= 0]
    share, cut = _MOST_PIECES[mesh.dim] / max(len(rows) * per_cell, 1), parted(survey)
    sample = (survey.family * _GOLDEN % 1 < share) | (cut & survey.subdivided)

    def pieces(rows: IntArray, wanted: BoolArray) -> Pieces:
        return Pieces(mesh, survey, crossings_in(survey, mesh.dim, rows, wanted & ~survey.moebius))

    if not survey.subdivided:
        few = mesh.dim == 3 and survey.labels.size <= _FEW_PIECES
        faint = pieces(np.flatnonzero(~shown) if few else NO_INDICES, sample)
        return Overview(pieces(rows, sample), faint, share >= 1)
    # The sheets of neighbouring vertices run through each other. Those of others never meet.
    if mesh.dim == 2:
        bold = cut | _apart(survey, sample)
        return Overview(pieces(rows, bold), pieces(rows, ~bold & (share >= 1)), share >= 1)
    near = np.bincount(survey.labels[rows].ravel(), minlength=len(survey)) > 0
    bold = _apart(survey, cut if cut.any() else near & sample)
    return Overview(pieces(np.arange(len(shown)), bold), pieces(NO_INDICES, bold), False)


def _apart(survey: Survey, candidates: BoolArray) -> BoolArray:
    """Sheets round vertices that are no neighbours: the split ones first, with all their sides.

    A vertex has the same rank in every cut, so marking changes the choice only nearby.
    """
    ranks = np.full(survey.family.max() + 1, -1.0)
    ranks[survey.family[candidates]] = (survey.family**2 * _GOLDEN % 1 + parted(survey))[candidates]
    chosen, rows = np.zeros(len(ranks), bool), survey.family[survey.labels]
    while len(rows := rows[(ranks[rows] >= 0).any(axis=1)]):
        winners, found = ranks >= 0, ranks[rows]
        winners[rows[found < found.max(axis=1, keepdims=True)]] = False
        chosen |= winners
        ranks[rows[winners[rows].any(axis=1)]] = -1
    return np.asarray(chosen[survey.family])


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
