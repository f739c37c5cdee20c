"""Export from the window and the command line: its settings, what it will do, and its task."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import distinct
from genmesh.base.wording import counted
from genmesh.fracture.named import Fracture
from genmesh.io.export.losses import check, into_own_deck, losses, unopened_count
from genmesh.io.export.request import MESHES, Request
from genmesh.io.export.solvers import SOLVERS
from genmesh.io.export.split_nodes import holds_together, nodes_for
from genmesh.io.export.targets import TARGETS, Target, format_of
from genmesh.io.formats.abaqus.reader import KEPT_IN_DECK
from genmesh.io.tags import Tag
from genmesh.io.writer import Written, export, rehearsal
from genmesh.mesh.data import Data
from genmesh.progress import Progress, silent
from genmesh_viewer.app.registry import EXPORTS
from genmesh_viewer.model.cracks.placed import joined_names
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.options import FLIP_SIDES, GAP, Choice, Option, Toggle
from genmesh_viewer.model.request import ExportedRequest, Fields
from genmesh_viewer.model.state import Job, State, Task, final_value
from genmesh_viewer.picture.gap import opening_of
from genmesh_viewer.picture.inflated import working

SOLVER = Choice(
    "export.solver",
    "For",
    "The solver that is to read the file unedited",
    "",
    (("", "Any program"), *((key, solver.title) for key, solver in SOLVERS.items())),
)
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
APART = Toggle(
    "export.apart",
    "Sides apart, for a picture",
    "Move the sides apart as far as the Gap slider does. A solver should not get such a mesh",
    False,
)
QUICK_CELLS = 2_000
Wanted = tuple[ExportedRequest, Any]
"""A request, and its answer if a view already holds it."""

OPTIONS: tuple[Option[Any], ...] = (
    SOLVER,
    FORMAT,
    MESH,
    MATRIX,
    COHESIVE,
    EVERY_VERTEX,
    APART,
    FLIP_SIDES,
    *(export.box for export in EXPORTS),
)


def _format(state: State) -> str:
    return SOLVERS[state[SOLVER]].formats[0] if state[SOLVER] else state[FORMAT]


def target_of(state: State) -> Target:
    return TARGETS[_format(state)]


def suggested(state: State) -> State:
    """A deck goes back as a deck, until the user has chosen a format."""
    unchosen = FORMAT.key not in state.settings
    return state.set(FORMAT, "abaqus") if unchosen and state.mesh.source.deck else state


def for_name(state: State, path: Path) -> tuple[State, Path]:
    """The settings and the path for a typed name. The suffix of another format chooses that."""
    target = target_of(state)
    if path.suffix.lower() in target.suffixes:
        return state, path
    try:
        key = format_of(path)
    except MeshError:
        return state, path.with_name(path.name + target.suffixes[0])
    if key == "project":
        raise MeshError(f"“{path.name}” would be a project. File > Save writes those.")
    return state.set(SOLVER, "").set(FORMAT, key), path


def applies(option: Option[Any], state: State) -> bool:
    """Whether an option has any effect, given the others. A solver settles most of them."""
    target, cut = target_of(state), len(state.mesh.cut_facets) > 0
    solver, split = SOLVERS.get(state[SOLVER]), "split" in target.contents
    if option is MESH or option is MATRIX:
        return option.default in target.contents
    if option is COHESIVE:
        return cut and target.groups and state[MESH] == "split" and (not solver or solver.cohesive)
    if option is FLIP_SIDES:
        return cut and target.groups
    if option is SOLVER or solver:
        return option is SOLVER
    if option is EVERY_VERTEX:
        free = split and state[MESH] == "split" and not _ticked(state)
        return free and holds_together(state.mesh, Request(state[FORMAT], "split"))
    if option is APART:
        return cut and split and state[MESH] != "unsplit"
    return option is FORMAT or target.fields


def request_of(state: State) -> Request:
    def on(option: Toggle) -> bool:
        return state[option] and applies(option, state)

    return Request(
        _format(state),
        next((state[option] for option in (MESH, MATRIX) if applies(option, state)), ""),
        on(COHESIVE),
        state[FLIP_SIDES],
        solver=state[SOLVER],
        apart=state[GAP] if on(APART) else 0.0,
        every_vertex=on(EVERY_VERTEX) or any(not e.request(state).on_cells for e in _ticked(state)),
    )


def check_fields(mesh: Mesh, request: Request, wanted: tuple[Wanted, ...]) -> None:
    """Raise a `MeshError` if the mesh cannot be written so, with those fields."""
    check(mesh, request, any(not own.on_cells for own, _ in wanted))
    on_cells = any(own.on_cells for own, _ in wanted)
    if on_cells and (not TARGETS[request.format].fields or request.content == "boundary"):
        raise MeshError("Values on cells need the whole mesh, as Gmsh, VTU, XDMF, Exodus or MED.")


def reading_losses(mesh: Mesh, request: Request) -> list[str]:
    """What was skipped or changed before the export, and so is missing from it too."""
    notes = [] if request.format == "project" else list(dict.fromkeys(mesh.source.notes))
    if into_own_deck(mesh, request):
        return [note for note in notes if not note.startswith(KEPT_IN_DECK)]
    return notes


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
    tags: tuple[Tag, ...] = ()


def forecasting(state: State) -> Job:
    """The rehearsal of an export, which takes about as long as the export."""
    written, wanted = _as_shown(state)
    fields = tuple((own, None) for own, _ in wanted)
    arguments = written.mesh, written.document.fractures, request_of(written), fields
    further = joined_names(written.document), written.mesh is not state.mesh
    return Job("Rehearsing the export", _forecast, (*arguments, *further))


def is_quick(state: State) -> bool:
    """Whether the rehearsal is over before another process could start on it."""
    deck = state.mesh.source.deck
    return len(state.mesh) + (len(deck.text) // 50 if deck else 0) <= QUICK_CELLS


def _forecast(
    mesh: Mesh,
    fractures: tuple[Fracture, ...],
    request: Request,
    wanted: tuple[Wanted, ...],
    unlisted: frozenset[str],
    inflated: bool,
    progress: Progress = silent,
) -> Forecast:
    mesh = _without_groups(mesh, unlisted)
    try:
        check_fields(mesh, request, wanted)
        notes, tags = rehearsal(mesh, fractures, request)
        summary = _summary(mesh, fractures, request, [own.summary() for own, _ in wanted])
    except MeshError as error:
        return Forecast(refusal=str(error))
    if inflated:
        summary.insert(0, "The inflation of the mesh, on which the fields are shown.")
    earlier = (f"Earlier: {note}" for note in reading_losses(mesh, request))
    warnings = (*losses(mesh, request), *notes, *earlier)
    return Forecast(tuple(summary), warnings, "", unopened_count(mesh, request) > 0, tags)


def _summary(
    mesh: Mesh, fractures: tuple[Fracture, ...], request: Request, fields: list[str]
) -> list[str]:
    target = TARGETS[request.format]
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
    names = [f.name for f in fractures if f.enabled and len(f.facets)]
    if target.groups and names:
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        kind = "A group" if request.content == "unsplit" else "A plus and a minus group"
        lines.append(f"{kind} for {', '.join(f'“{name}”' for name in names[:3])}{more}.")
    arrays = [*mesh.point_data, *mesh.cell_data, *(a.name for a in mesh.source.facet_arrays)]
    if target.fields and arrays:
        lines.append(f"{counted(len(set(arrays)), 'array')} of the mesh.")
    if mesh.source.periodic and request.format.startswith("gmsh"):
        lines.append("The periodic pairs, side by side.")
    if into_own_deck(mesh, request):
        lines.append("The rest of the deck: its types, materials, loads and steps.")
    if request.solver:
        lines.insert(0, f"{target.title} ({target.suffixes[0]}).")
    lines += fields
    if others := [part for part in target.parts if part != target.suffixes[0]]:
        lines.append(f"A second file beside it, ending in {others[0]}.")
    return lines


def _without_groups(mesh: Mesh, names: frozenset[str]) -> Mesh:
    if not names:
        return mesh
    groups = tuple(group for group in mesh.groups if group.name not in names)
    return replace(mesh.uncut, groups=groups).with_cuts(mesh.cut_facets, mesh.plus_sides)


def export_with_fields(
    path: Path,
    mesh: Mesh,
    fractures: tuple[Fracture, ...],
    request: Request,
    wanted: tuple[Wanted, ...],
    unlisted: frozenset[str],
    progress: Progress = silent,
) -> Written:
    at_vertices: Fields = {}
    on_cells: Fields = {}
    for own, answer in wanted:
        found = own.fields(mesh, answer or final_value(own.answer(mesh, progress)))
        (on_cells if own.on_cells else at_vertices).update(found)
    shifts = None
    if request.apart:
        shifts = request.apart * opening_of(mesh).shift_of(np.arange(len(mesh.subfacets(0))))
    mesh = _without_groups(mesh, unlisted)
    if on_cells:
        mesh = replace(mesh, cell_data=Data({**mesh.cell_data, **on_cells}))
    return export(path, mesh, fractures, request, at_vertices, progress, shifts)


def exporting(state: State, path: Path, seen: tuple[str, ...] = ()) -> Task:
    """The task that writes a file as the settings say. It repeats no warning that was `seen`."""
    state, wanted = _as_shown(state)
    check_fields(state.mesh, request_of(state), wanted)

    def finish(state: State, written: Written) -> State:
        names = " and ".join(file.name for file in written.files)
        further = [note for note in written.notes if note not in seen]
        return state.saying(" ".join([f"Exported {names}.", *further]))

    unlisted = joined_names(state.document)
    arguments = path, state.mesh, state.document.fractures, request_of(state), wanted, unlisted
    return Task(Job(f"Exporting {path.name}", export_with_fields, arguments), finish)
