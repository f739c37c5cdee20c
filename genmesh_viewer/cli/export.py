"""`genmesh export`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from genmesh import MeshError
from genmesh.export.checking import check, losses, unopened_count
from genmesh.export.request import MATRICES, MESHES
from genmesh.export.targets import TARGETS
from genmesh.export.writing import Written, replaces_input, request_for
from genmesh_viewer.cli.verb import Report, Verb, positive, state_of, warn
from genmesh_viewer.model import spectrum
from genmesh_viewer.model.exporting import export_with_fields, mode_fields
from genmesh_viewer.model.options import FLIP_SIDES
from genmesh_viewer.model.storing import save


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
    add("--modes", metavar="N", type=positive, help="add the lowest N modes as point data")
    add("--msh-version", choices=["4.1", "2.2"], default="4.1", help="for .msh (default: 4.1)")
    add("--overwrite-input", action="store_true", help="allow OUT to replace FILE")


def run(arguments: Namespace) -> Report:
    path = Path(arguments.output)
    settings = arguments.content, arguments.cohesive
    target = TARGETS[request_for(path, *settings, False, arguments.msh_version).format]
    if not arguments.overwrite_input and replaces_input(target.files(path), Path(arguments.file)):
        raise MeshError(
            f"Writing '{path}' would replace the input. Choose another name, or add "
            "--overwrite-input."
        )
    state = state_of(arguments)
    if arguments.flip:
        state = state.set(FLIP_SIDES, not state[FLIP_SIDES])
    mesh, request = (
        state.mesh,
        request_for(path, *settings, state[FLIP_SIDES], arguments.msh_version),
    )
    check(mesh, request, bool(arguments.modes))
    warnings = losses(mesh, request)
    if unopened := unopened_count(mesh, request):
        warnings[0] += f" Add --refine {(arguments.refine or 0) + 1} to do so."
    warn(warnings)
    if request.format == "project":
        save(path, state)
        written = Written([path])
    else:
        conditions = state[spectrum.BOUNDARY], state[spectrum.FRACTURE]
        settings_of_modes = (
            arguments.modes,
            *conditions,
            state[spectrum.ORDER],
            state[spectrum.METHOD],
        )
        jobs = ((mode_fields, settings_of_modes),) if arguments.modes else ()
        written = export_with_fields(path, mesh, state.document.fractures, request, jobs)
    warn(written.notes)
    files = list(map(str, written.files))
    data = {
        "output": files[0],
        "files": files,
        "unopened_facets": unopened,
        "warnings": warnings + written.notes,
    }
    return Report(data, f"Wrote {' and '.join(files)}.")


VERB = Verb("export", "write the split mesh for a solver, or another file", run, add_arguments)
