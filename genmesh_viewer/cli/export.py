"""`genmesh export`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from genmesh.io.export.losses import check, losses, unopened_count
from genmesh.io.export.request import MATRICES, MESHES
from genmesh.io.writer import request_for
from genmesh_viewer.app.export import Wanted
from genmesh_viewer.cli.output import file_keys, protect_input, write_state, wrote
from genmesh_viewer.cli.verb import Report, Verb, positive, state_of, warn
from genmesh_viewer.features.modes.request import modes_request
from genmesh_viewer.model.inflation import inflated, inflates
from genmesh_viewer.model.options import FLIP_SIDES


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="OUT", required=True, help="the file; its suffix is the format")
    add(
        "--content",
        choices=[*MESHES, *MATRICES],
        help="which mesh (default: split), or for .mtx which matrix (default: stiffness)",
    )
    add("--cohesive", action="store_true", help="put cells of no thickness between the sides")
    add("--flip", action="store_true", help="exchange the plus and the minus side")
    add(
        "--every-vertex",
        action="store_true",
        help="write a node for each generalized vertex, also where cells branch or only touch",
    )
    add("--modes", metavar="N", type=positive, help="add the lowest N modes as point data")
    add("--msh-version", choices=["4.1", "2.2"], default="4.1", help="for .msh (default: 4.1)")
    add("--overwrite-input", action="store_true", help="allow OUT to replace FILE")


def run(arguments: Namespace) -> Report:
    path = Path(arguments.output)
    request = request_for(
        path, arguments.content, arguments.cohesive, msh_version=arguments.msh_version
    )
    if not arguments.overwrite_input:
        protect_input(arguments.file, path, request, ", or add --overwrite-input")
    state = state_of(arguments)
    if arguments.flip:
        state = state.set(FLIP_SIDES, not state[FLIP_SIDES])
    wanted: tuple[Wanted, ...] = ()
    if arguments.modes:
        modes = replace(modes_request(state), count=arguments.modes)
        modes.summary()
        wanted = ((modes, None),)
        if inflates(state):
            warn(["The modes are those of the mesh's inflation, which is written in its place."])
            state = inflated(state)
    every_vertex = arguments.every_vertex or bool(wanted)
    mesh, request = state.mesh, replace(request, flip=state[FLIP_SIDES], every_vertex=every_vertex)
    check(mesh, request, bool(arguments.modes))
    warnings = losses(mesh, request)
    if unopened := unopened_count(mesh, request):
        warnings[0] += f" Add --refine {(arguments.refine or 0) + 1} to do so."
    warn(warnings)
    written = write_state(path, state, request, wanted)
    data = {"unopened_facets": unopened, "warnings": warnings + written.notes}
    return Report(file_keys(written.files) | data, wrote(written.files))


VERB = Verb("export", "write the split mesh for a solver, or another file", run, add_arguments)
