"""Export from the window and the command line: its settings, what it will do, and its task."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from genmesh import Mesh, MeshError, eigenmodes
from genmesh.base.arrays import FloatArray
from genmesh.base.wording import counted
from genmesh.fracture.counts import split_vertices
from genmesh.fracture.named import Fracture
from genmesh.io.export.losses import check, losses, unopened_count
from genmesh.io.export.request import MESHES, Request
from genmesh.io.export.targets import TARGETS, Target
from genmesh.io.writer import Written, export
from genmesh.progress import Progress, silent
from genmesh.spaces.methods import uses_hho
from genmesh.spaces.piecewise import at_vertices
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.features.modes import spectrum
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.options import FLIP_SIDES, Choice, Option, Toggle
from genmesh_viewer.model.state import Job, State, Task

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
MODES = Toggle(
    "export.modes", "Modes as point data", "Write the modes as the Modes view is set up", False
)
SOLUTION = Toggle(
    "export.solution",
    "Solution as point data",
    "Write u at the vertices, as Solve in the Fields view is set up",
    False,
)

Fields = dict[str, FloatArray]
FieldJob = tuple[Callable[..., Fields], tuple[Any, ...]]
"""`function(mesh, *arguments, progress=...)` gives named values by generalized vertex."""


def mode_fields(
    mesh: Mesh,
    count: int,
    boundary: str,
    fracture: str,
    order: int = 1,
    method: str = "auto",
    *,
    progress: Progress,
) -> Fields:
    modes = eigenmodes(
        mesh,
        count,
        order=order,
        method=method,
        boundary=boundary,
        fracture=fracture,
        progress=progress,
    )
    vectors = modes.vectors[: len(mesh.subfacets(0))].T
    if uses_hho(mesh, order, method):
        vectors = at_vertices(mesh, modes.field()).T
    return {f"mode_{number}": vector for number, vector in enumerate(vectors, 1)}


def mode_job(state: State, count: int | None = None) -> FieldJob:
    """The modes as the Modes view is set up, or another number of them."""
    conditions = state[spectrum.BOUNDARY], state[spectrum.FRACTURE]
    elements = state[spectrum.ORDER], state[spectrum.METHOD]
    return mode_fields, (count or state[spectrum.COUNT], *conditions, *elements)


def _solution(state: State) -> FieldJob:
    return problem.solution_fields, (problem.setup_of(state),)


FIELDS: dict[Toggle, Callable[[State], FieldJob]] = {MODES: mode_job, SOLUTION: _solution}
"""The point data on offer. A view with a field adds a line here, and gets a box in the dialog."""

OPTIONS: tuple[Option[Any], ...] = (FORMAT, MESH, MATRIX, COHESIVE, FLIP_SIDES, *FIELDS)


def target_of(state: State) -> Target:
    return TARGETS[state[FORMAT]]


def applies(option: Option[Any], state: State) -> bool:
    """Whether an option has any effect, given the others."""
    target, cut = target_of(state), len(state.mesh.cut_facets) > 0
    if option is MESH or option is MATRIX:
        return option.default in target.contents
    if option is COHESIVE:
        return cut and target.groups and state[MESH] == "split"
    if option is FLIP_SIDES:
        return cut and target.groups
    return option is FORMAT or target.fields


def request_of(state: State) -> Request:
    content = next((state[option] for option in (MESH, MATRIX) if applies(option, state)), "")
    cohesive = state[COHESIVE] and applies(COHESIVE, state)
    return Request(state[FORMAT], content, cohesive, state[FLIP_SIDES])


def _field_jobs(state: State) -> tuple[FieldJob, ...]:
    return tuple(job(state) for box, job in FIELDS.items() if state[box] and applies(box, state))


@dataclass(frozen=True)
class Forecast:
    """What an export will write and lose, or else why it is refused."""

    summary: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    refusal: str = ""
    needs_refining: bool = False


def forecast(state: State) -> Forecast:
    mesh, request = state.mesh, request_of(state)
    try:
        check(mesh, request, bool(_field_jobs(state)))
    except MeshError as error:
        return Forecast(refusal=str(error))
    warnings = tuple(losses(mesh, request))
    return Forecast(
        tuple(_summary(state, request)), warnings, "", unopened_count(mesh, request) > 0
    )


def _summary(state: State, request: Request) -> list[str]:
    mesh, target = state.mesh, target_of(state)
    cuts, vertices = len(mesh.cut_facets), len(mesh.subfacets(0))
    if not request.content:
        return [f"The arrays vtx, elt, nei_elt and nei_fct of {cells_text(mesh)}, cuts included."]
    if request.content not in MESHES:
        return [f"The {request.content} matrix, with {counted(vertices, 'row')}."]
    if request.content == "boundary":
        lines = [f"{counted(len(mesh.boundary_facets), 'facet')}, {2 * cuts:,} on the fracture."]
    elif request.content == "split":
        split = counted(len(split_vertices(mesh)[0]), "vertex", "vertices")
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
    if state[MODES] and applies(MODES, state):
        lines.append(f"The lowest {counted(state[spectrum.COUNT], 'mode')}, as point data.")
    if state[SOLUTION] and applies(SOLUTION, state):
        lines.append("The solution u of the Fields view, as point data.")
    if others := [part for part in target.parts if part != target.suffixes[0]]:
        lines.append(f"A second file beside it, ending in {others[0]}.")
    return lines


def export_with_fields(
    path: Path,
    mesh: Mesh,
    fractures: tuple[Fracture, ...],
    request: Request,
    jobs: tuple[FieldJob, ...],
    progress: Progress = silent,
) -> Written:
    fields: Fields = {}
    for function, arguments in jobs:
        fields |= function(mesh, *arguments, progress=progress)
    return export(path, mesh, fractures, request, fields, progress)


def exporting(state: State, path: Path) -> Task:
    """The task that writes a file as the settings say."""
    request, jobs = request_of(state), _field_jobs(state)
    check(state.mesh, request, bool(jobs))

    def finish(state: State, written: Written) -> State:
        names = " and ".join(file.name for file in written.files)
        return state.saying(" ".join([f"Exported {names}.", *written.notes]))

    arguments = path, state.mesh, state.document.fractures, request, jobs
    return Task(Job(f"Exporting {path.name}", export_with_fields, arguments), finish)
