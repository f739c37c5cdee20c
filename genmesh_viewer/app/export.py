"""Export from the window and the command line: its settings, what it will do, and its task."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from genmesh import Mesh, MeshError
from genmesh.base.arrays import distinct
from genmesh.base.wording import counted
from genmesh.fracture.named import Fracture
from genmesh.io.export.losses import check, losses, unopened_count
from genmesh.io.export.request import MESHES, Request
from genmesh.io.export.split_nodes import holds_together, nodes_for
from genmesh.io.export.targets import TARGETS, Target
from genmesh.io.writer import Written, export
from genmesh.progress import Progress, silent
from genmesh_viewer.app.registry import EXPORTS
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.options import FLIP_SIDES, Choice, Option, Toggle
from genmesh_viewer.model.request import ExportedRequest, Fields
from genmesh_viewer.model.state import Job, State, Task, final_value
from genmesh_viewer.picture.inflated import working

FORMAT = Choice(
    "export.format",
    "Format",
    "The kind of file to write",
    "gmsh4.1",
    tuple((key, f"{t.title} ({t.suffixes[0]})") for key, t in TARGETS.items() if key != "project"),
)
MESH = Choice(
    "export.mesh",
    "Mesh",
    "Which mesh to write",
    "split",
    (
        ("split", "Split: a node for each side"),
        ("unsplit", "Unsplit: the fracture as a group"),
        ("boundary", "Inflated boundary"),
    ),
)
MATRIX = Choice(
    "export.matrix",
    "Matrix",
    "Which matrix to write",
    "stiffness",
    (("stiffness", "Stiffness"), ("mass", "Mass")),
)
COHESIVE = Toggle(
    "export.cohesive", "Cohesive cells", "Put a cell of no thickness between the two sides", False
)
EVERY_VERTEX = Toggle(
    "export.every_vertex",
    "Split where cells branch or touch",
    "Write a node for each generalized vertex, and not only for each side of a cut",
    False,
)
Wanted = tuple[ExportedRequest, Any]
"""A request, and its answer if a view already holds it."""

OPTIONS: tuple[Option[Any], ...] = (
    FORMAT,
    MESH,
    MATRIX,
    COHESIVE,
    EVERY_VERTEX,
    FLIP_SIDES,
    *(export.box for export in EXPORTS),
)


def target_of(state: State) -> Target:
    return TARGETS[state[FORMAT]]


def applies(option: Option[Any], state: State) -> bool:
    """Whether an option has any effect, given the others."""
    target, cut = target_of(state), len(state.mesh.cut_facets) > 0
    if option is MESH or option is MATRIX:
        return option.default in target.contents
    if option is COHESIVE:
        return cut and target.groups and state[MESH] == "split"
    if option is EVERY_VERTEX:
        split = "split" in target.contents and state[MESH] == "split" and not _ticked(state)
        return split and holds_together(state.mesh, Request(state[FORMAT], "split"))
    if option is FLIP_SIDES:
        return cut and target.groups
    return option is FORMAT or target.fields


def request_of(state: State) -> Request:
    content = next((state[option] for option in (MESH, MATRIX) if applies(option, state)), "")
    cohesive = state[COHESIVE] and applies(COHESIVE, state)
    every_vertex = state[EVERY_VERTEX] or bool(_ticked(state))
    return Request(state[FORMAT], content, cohesive, state[FLIP_SIDES], every_vertex=every_vertex)


def _ticked(state: State) -> list[Any]:
    return [export for export in EXPORTS if state[export.box] and applies(export.box, state)]


def _as_shown(state: State) -> tuple[State, tuple[Wanted, ...]]:
    """The fields that are ticked, and the state with the mesh on which the views have them."""
    ticked = _ticked(state)
    state = working(state) if ticked else state
    requests = (export.request(state) for export in ticked)
    return state, tuple((request, request.known_answer(state)) for request in requests)


@dataclass(frozen=True)
class Forecast:
    """What an export will write and lose, or else why it is refused."""

    summary: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    refusal: str = ""
    needs_refining: bool = False


def forecast(state: State) -> Forecast:
    written, wanted = _as_shown(state)
    mesh, request = written.mesh, request_of(written)
    try:
        check(mesh, request, bool(wanted))
        summary = _summary(written, request, [own.summary() for own, _ in wanted])
    except MeshError as error:
        return Forecast(refusal=str(error))
    if mesh is not state.mesh:
        summary.insert(0, "The inflation of the mesh, on which the fields are shown.")
    return Forecast(
        tuple(summary), tuple(losses(mesh, request)), "", unopened_count(mesh, request) > 0
    )


def _summary(state: State, request: Request, fields: list[str]) -> list[str]:
    mesh, target = state.mesh, target_of(state)
    cuts, vertices = len(mesh.cut_facets), len(mesh.subfacets(0))
    if not request.content:
        return [f"The arrays vtx, elt, nei_elt and nei_fct of {cells_text(mesh)}, cuts included."]
    if request.content not in MESHES:
        return [f"The {request.content} matrix, with {counted(vertices, 'row')}."]
    if request.content == "boundary":
        lines = [f"{counted(len(mesh.boundary_facets), 'facet')}, {2 * cuts:,} on the fracture."]
    elif request.content == "split":
        copies = nodes_for(mesh, request).parent[len(mesh.points) :]
        vertices = len(mesh.cells.used_vertices) + len(copies)
        split = counted(len(distinct(copies)), "vertex", "vertices")
        lines = [f"{cells_text(mesh)} on {vertices:,} corner nodes, with {split} split."]
    else:
        lines = [f"{cells_text(mesh)} on {len(mesh.cells.used_vertices):,} corner nodes."]
    if request.cohesive:
        lines.append(f"{counted(cuts, 'cohesive cell')}.")
    if target.groups and mesh.groups and request.content != "boundary":
        lines.append(f"{counted(len(mesh.groups), 'group')} of the mesh.")
    names = [f.name for f in state.document.fractures if f.enabled and len(f.facets)]
    if target.groups and names:
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        kind = "A group" if request.content == "unsplit" else "A plus and a minus group"
        lines.append(f"{kind} for {', '.join(f'“{name}”' for name in names[:3])}{more}.")
    lines += fields
    if others := [part for part in target.parts if part != target.suffixes[0]]:
        lines.append(f"A second file beside it, ending in {others[0]}.")
    return lines


def export_with_fields(
    path: Path,
    mesh: Mesh,
    fractures: tuple[Fracture, ...],
    request: Request,
    wanted: tuple[Wanted, ...],
    progress: Progress = silent,
) -> Written:
    fields: Fields = {}
    for own, answer in wanted:
        fields |= own.fields(mesh, answer or final_value(own.answer(mesh, progress)))
    return export(path, mesh, fractures, request, fields, progress)


def exporting(state: State, path: Path) -> Task:
    """The task that writes a file as the settings say."""
    if refusal := forecast(state).refusal:
        raise MeshError(refusal)
    state, wanted = _as_shown(state)

    def finish(state: State, written: Written) -> State:
        names = " and ".join(file.name for file in written.files)
        return state.saying(" ".join([f"Exported {names}.", *written.notes]))

    arguments = path, state.mesh, state.document.fractures, request_of(state), wanted
    return Task(Job(f"Exporting {path.name}", export_with_fields, arguments), finish)
