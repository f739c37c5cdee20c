"""A Python script that makes the present mesh, fracture and result, from public names alone."""

import textwrap
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

import genmesh
from genmesh import Mesh, MeshError, sheets
from genmesh.base.arrays import IntArray
from genmesh.fracture.counts import located_groups
from genmesh.progress import Progress, silent
from genmesh_viewer.model.document import Document

UNSAVED = "project.genmesh"

_EDITS: dict[str, Callable[[Mesh], Mesh]] = {
    "genmesh.sheets.repair(mesh).mesh": lambda mesh: sheets.repair(mesh).mesh,
    "genmesh.sheets.subdivide(mesh).mesh": lambda mesh: sheets.subdivide(mesh).mesh,
    "genmesh.sheets.orient(mesh)": sheets.orient,
    "genmesh.orient(mesh)": genmesh.orient,
    "genmesh.inflate(mesh)": genmesh.inflate,
}
_MOST_EDITS = 2
"""Besides refinements."""


def script(
    document: Document, project: Path | None, result: str, progress: Progress = silent
) -> tuple[str, bool]:
    """The script, and whether it needs the project to be saved first.

    The steps are found by trying them, so a script is never wrong about a file that has changed.
    """
    for first, make in _starts(document, project):
        progress(0, "Retracing the mesh")
        with suppress(MeshError):
            if (steps := _steps(make(), document.mesh, _MOST_EDITS)) is not None:
                return _text([f"mesh = {first}", *steps], result), False
    excuse = [
        "# This mesh cannot be made again from its source: it was edited, or the source is gone.",
        "# Save the project (File > Save) under the name below before you run this.",
    ]
    return _text([*excuse, f"mesh = genmesh.read({str(project or UNSAVED)!r})"], result), True


def _text(lines: list[str], result: str) -> str:
    return "\n".join(["import genmesh", "", *lines, "", result, ""])


def _starts(document: Document, project: Path | None) -> Iterator[tuple[str, Callable[[], Mesh]]]:
    origin = document.origin
    if origin.example:
        keywords = "".join(f", {name}={value}" for name, value in origin.options)
        make = partial(genmesh.example, origin.example, **dict(origin.options))
        yield f"genmesh.example({origin.example!r}{keywords})", make
    for path in filter(None, (origin.source, project)):
        yield f"genmesh.read({str(path)!r})", partial(genmesh.read, path)


def _steps(mesh: Mesh, goal: Mesh, edits: int) -> list[str] | None:
    """The lines that turn a mesh into another, if any are known."""
    if _alike(mesh, goal):
        return _cutting(mesh, goal)
    tries = [(call, edit, edits - 1) for call, edit in _EDITS.items() if edits]
    if 0 < 2 * len(mesh) <= len(goal):
        tries.insert(0, ("genmesh.refine(mesh).mesh", lambda m: genmesh.refine(m).mesh, edits))
    for call, edit, left in tries:
        with suppress(MeshError):
            edited = edit(mesh)
            if not _alike(edited, mesh) and (rest := _steps(edited, goal, left)) is not None:
                return [f"mesh = {call}", *rest]
    return None


def _alike(mesh: Mesh, other: Mesh) -> bool:
    """Whether two meshes differ in their cuts at most."""
    return (
        np.array_equal(mesh.points, other.points)
        and np.array_equal(mesh.cells.vertices, other.cells.vertices)
        and np.array_equal(mesh.uncut_twin, other.uncut_twin)
    )


def _cutting(mesh: Mesh, goal: Mesh) -> list[str] | None:
    lines = []
    if not np.isin(mesh.cut_facets, goal.cut_facets).all():
        # No public call uncuts, so the mesh is built again.
        shape, *others = mesh.cells.shapes
        if others or shape.name == "polyhedron" or any(g.name != "fracture" for g in mesh.groups):
            return None
        cells = f"{{{shape.name!r}: [mesh.cells[i] for i in range(len(mesh))]}}"
        lines += [
            "# The same cells, uncut.",
            f"mesh = genmesh.Mesh.from_cells(mesh.points, {cells})",
        ]
        mesh = Mesh.from_cells(mesh.points, {shape.name: [mesh.cells[i] for i in range(len(mesh))]})
    for located in located_groups(mesh.uncut):
        if len(located.interior) and not located.strays:
            more = mesh.cut(located.group.name)
            grows = len(more.cut_facets) > len(mesh.cut_facets)
            if grows and np.isin(more.cut_facets, goal.cut_facets).all():
                lines.append(f"mesh = mesh.cut({located.group.name!r})")
                mesh = more
    if len(rest := np.setdiff1d(goal.cut_facets, mesh.cut_facets)):
        rows = mesh.cells.facet_vertices(rest)
        lines += ["facets = [", _listed(rows), "]", "mesh = mesh.cut(facets)"]
        mesh = mesh.cut(rows)
    same = _alike(mesh, goal) and np.array_equal(mesh.cut_facets, goal.cut_facets)
    return lines if same else None


def _listed(rows: IntArray) -> str:
    words = " ".join(f"[{','.join(map(str, row))}]," for row in rows.tolist())
    return textwrap.indent(textwrap.fill(words, 80), "    ")
