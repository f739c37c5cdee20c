"""What a selection brings with it: the cells that explain it, in groups of one colour."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import NO_INDICES, IntArray, distinct, spans
from genmesh.base.caching import derived
from genmesh.mesh.topology.stars import Chain, Star, chain_round, ridges_of, star_of
from genmesh_viewer.model.names import cell_numbers, facet_noun, subfacet_name
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.picture import palette

SIDE_COLOURS = tuple(palette.mixed(colour, palette.PAPER, 0.42) for colour in palette.CATEGORIES)
CHOSEN, BESIDE = "#FFDD66", "#B5DCF4"


@dataclass(frozen=True, eq=False)
class Subject:
    cells: IntArray
    """Ascending."""
    groups: IntArray
    """The colour of each cell, from a list that wraps round."""
    colours: tuple[str, ...]
    facets: IntArray
    """The split facets whose pairing is the point, ascending."""
    pivot: IntArray
    """The vertices that the cells lie round."""
    star: Star | None = None
    chain: Chain | None = None
    shown: int = 0
    """How many cells of the chain have been stepped through."""
    problem: str = ""


@derived
def subject_of(mesh: Mesh, selection: Selection) -> Subject:
    first = selection.ids[0]
    if selection.kind == "cell":
        return _cell(mesh, first)
    problem = ""
    if selection.kind == "facet" and mesh.dim > 1 and mesh.twin[first] < 0:
        try:
            return _chain(mesh, selection)
        except MeshError as error:
            problem = str(error)
    pivot = selection.vertices(mesh)
    star = star_of(mesh.cells, mesh.twin, pivot)
    return Subject(star.cells, star.sides, SIDE_COLOURS, star.facets, pivot, star, problem=problem)


def _cell(mesh: Mesh, cell: int) -> Subject:
    own = spans(mesh.cells.facets.offsets, np.array([cell]))[0]
    twins = mesh.twin[own][mesh.twin[own] >= 0]
    cells = distinct(np.r_[cell, mesh.cells.facets.cell[twins]])
    groups = (cells != cell).astype(np.int64)
    return Subject(cells, groups, (CHOSEN, BESIDE), distinct(np.r_[own, twins]), mesh.cells[cell])


def _chain(mesh: Mesh, selection: Selection) -> Subject:
    facet = selection.ids[0]
    chain = chain_round(mesh.cells, mesh.twin, facet, selection.ridge)
    shown = min(selection.step or len(chain.cells), len(chain.cells))
    cells = distinct(chain.cells[:shown])
    latest = chain.cells[shown - 1 : shown] if shown < len(chain.cells) else NO_INDICES
    groups = (~np.isin(cells, latest)).astype(np.int64)
    ridge = ridges_of(mesh.cells, facet)[selection.ridge]
    facets = distinct(chain.facets[:shown])
    return Subject(cells, groups, (CHOSEN, BESIDE), facets, ridge, chain=chain, shown=shown)


def cell_name(mesh: Mesh, cell: int) -> str:
    return str(cell_numbers(mesh, np.array([cell]))[0])


def facet_label(mesh: Mesh, facet: int) -> str:
    """A split facet by its vertices alone."""
    return subfacet_name(mesh, mesh.cells.facet_vertices(np.array([facet]))[0])


def phrase_of(mesh: Mesh, selection: Selection) -> str:
    """The title, for the middle of a sentence."""
    title = title_of(mesh, selection)
    return title[0].lower() + title[1:]


def title_of(mesh: Mesh, selection: Selection) -> str:
    """What a selection is called: "Vertex 12", "Edge 3–7 of cell 5"."""
    first = selection.ids[0]
    if selection.kind == "cell":
        return f"Cell {cell_name(mesh, first)}"
    name = subfacet_name(mesh, selection.vertices(mesh))
    if selection.kind == "facet":
        cell = cell_name(mesh, mesh.cells.facets.cell[first])
        return f"{facet_noun(mesh).capitalize()} {name} of cell {cell}"
    return f"{selection.kind.capitalize()} {name}"
