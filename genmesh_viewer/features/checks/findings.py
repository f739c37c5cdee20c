"""The findings behind the Problems page: their job, and their places in words."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray, distinct, positions, spans
from genmesh.checks.finding import Finding
from genmesh.checks.histogram import Band, quality_bands
from genmesh.checks.survey import findings
from genmesh.progress import Progress
from genmesh_viewer.model.names import cell_numbers, facet_name, vertex_numbers
from genmesh_viewer.model.options import PAGE, Count, Text
from genmesh_viewer.model.state import Job, State

NAME = "problems"
FINDING = Text("problems.finding", "Finding", "The kind of problem that is explained", "")
PLACE = Count("problems.place", "Place", "The place that is shown; -1 for all", -1, -1)

_MOST_NAMED = 4


@dataclass(frozen=True, eq=False)
class Report:
    findings: tuple[Finding, ...] = ()
    bands: tuple[Band, ...] = ()


def report(mesh: Mesh, progress: Progress) -> Report:
    return Report(findings(mesh, progress), quality_bands(mesh.uncut))


def job(state: State) -> Job:
    return Job("Looking for problems", report, (state.mesh,))


def known(state: State) -> Report:
    """The latest report. That of an earlier cut of the mesh stands in until the next comes."""
    result = state.results.get(NAME)
    return (result and result.value) or Report()


def badge(state: State) -> str:
    """How many kinds of problem there are, once that is known."""
    result = state.results.get(NAME)
    return str(len(result.value.findings)) if result and result.value else ""


def chosen(state: State) -> tuple[Finding | None, int | None]:
    """The finding or the band of quality that is explained, and its chosen place.

    It is the first finding unless another was chosen.
    """
    found = known(state).findings
    for finding in (*found, *(band.worst for band in known(state).bands if band.count)):
        if finding.kind == state[FINDING]:
            return finding, state[PLACE] if state[PLACE] in range(len(finding)) else None
    return (found[0] if found else None), None


def facing_violations(state: State) -> State:
    """The state with the page in front, if its mesh came with broken axioms."""
    return state.set(PAGE, NAME) if state.document.base.source.violations else state


def vertices_of(mesh: Mesh, finding: Finding, members: IntArray) -> IntArray:
    """The points of some members of a finding, ascending."""
    if finding.element == "cell":
        return distinct(mesh.cells.vertices[spans(mesh.cells.offsets, members)[0]])
    rows = mesh.cells.facet_vertices(members) if finding.element == "facet" else members
    return distinct(rows[rows >= 0])


def surroundings(mesh: Mesh, vertices: IntArray) -> IntArray:
    """Some points and those of the cells at them."""
    cells = mesh.cells.around(vertices[positions(mesh.cells.used_vertices, vertices) >= 0])
    return np.concatenate([vertices, mesh.cells.vertices[spans(mesh.cells.offsets, cells)[0]]])


def split_facet_numbers(mesh: Mesh, facets: IntArray) -> list[list[int]]:
    """The cell and the facet in it of some split facets, as the toolbox's arrays number them."""
    cells = mesh.cells.facets.cell[facets]
    local = facets - mesh.cells.facets.offsets[cells] + 1
    return [*map(list, zip(cell_numbers(mesh, cells).tolist(), local.tolist(), strict=True))]


def place_name(mesh: Mesh, finding: Finding, index: int) -> str:
    """A place by the file's own numbers."""
    members = finding.place(index)
    if finding.axiom:
        (cell, facet), *others = split_facet_numbers(mesh, members)
        ends = ", ".join(f"({a}, {b})" for a, b in others)
        arrow = "←" if finding.kind == "several_twins" else "→"
        return f"cell {cell}, facet {facet}" + (f" {arrow} {ends}" if ends else "")
    if finding.element == "facet":
        return facet_name(mesh, int(members[0]))
    numbers = (cell_numbers if finding.element == "cell" else vertex_numbers)(mesh, members)
    if len(numbers) > _MOST_NAMED:
        return f"{finding.element} {numbers[0]} and {len(numbers) - 1:,} more"
    return f"{finding.element}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
