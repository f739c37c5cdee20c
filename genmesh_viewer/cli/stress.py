"""`genmesh stress`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from genmesh import MeshError
from genmesh.geometry.measures import lengths
from genmesh.io.export.losses import check, losses
from genmesh.io.formats.abaqus.reader import KEPT
from genmesh.io.writer import export, replaces_input, request_for
from genmesh.physics.elasticity.intensity import Front
from genmesh.progress import silent
from genmesh_viewer.cli.body import add_body, add_loads, loaded_body
from genmesh_viewer.cli.output import file_keys, protect_input
from genmesh_viewer.cli.verb import Report, Verb, columns, state_of, warn
from genmesh_viewer.model.elasticity.requests import StressRequest, named_fronts, write_factors

_ROWS = 12
"""About so many points of a front are printed for people."""


def add_arguments(parser: ArgumentParser) -> None:
    add_body(parser)
    add_loads(parser)
    add = parser.add_argument
    add("--as-meshed", action="store_true", help="do not refine at the fronts")
    add("--csv", metavar="OUT", type=Path, help="write the intensity factors as a table")
    add("-o", "--output", metavar="OUT", type=Path, help="write the split mesh with the results")


def run(arguments: Namespace) -> Report:
    state, path, table = state_of(arguments, unsaid=(KEPT,)), arguments.output, arguments.csv
    request = StressRequest(loaded_body(arguments, state), not arguments.as_meshed)
    if table and replaces_input([table], Path(arguments.file)):
        raise MeshError(f"Writing '{table}' would replace the input. Choose another name.")
    if path:
        target = request_for(path)
        protect_input(arguments.file, path, target)
        check(state.mesh, target, True)
        warn(losses(state.mesh, target))
    found, fractures = request.answer(state.mesh, silent), state.document.fractures
    fronts, files = named_fronts(found.fronts, fractures), []
    warn(found.notes)
    if path:
        finer = [replace(f, facets=found.origin.children_of_facets(f.facets)) for f in fractures]
        written = export(path, found.mesh, finer, target, request.fields(found.mesh, found))
        warn(written.notes)
        files += written.files
    if table:
        write_factors(table, fronts)
        files.append(table)
    facts = {
        "method": found.method,
        "unknowns": found.unknowns,
        "largest_displacement": float(lengths(found.displacement_field.coefficients).max()),
        "largest_opening": float(found.opening.max(initial=0)),
        "largest_overlap": float(found.overlap.max(initial=0)),
    }
    rows = [
        (k.replace("_", " "), f"{x:.6g}" if isinstance(x, float) else x) for k, x in facts.items()
    ]
    text = columns([*rows, *(("wrote", file) for file in files)])
    data = {**facts, "intensity": intensity_rows(fronts), "notes": list(found.notes)}
    if fronts:
        text += "\n\n" + intensity_table(fronts, found.mesh.dim)
    return Report(data | (file_keys(files) if files else {}), text)


def intensity_rows(fronts: Sequence[Front]) -> list[dict[str, object]]:
    return [
        {
            "point": front.points[i].tolist(),
            "k": front.k[i].tolist(),
            "error": float(front.errors[i]),
            "unreliable": list(front.doubts[i]),
            "fracture": front.name,
            "front": number,
        }
        for number, front in enumerate(fronts, 1)
        for i in range(len(front))
    ]


def intensity_table(fronts: Sequence[Front], dim: int) -> str:
    """Each factor has one digit more than its error warrants."""
    rows = [("fracture", "at", *("K_I", "K_II", "K_III")[:dim], "error", "unreliable")]
    for front in fronts:
        shown = np.linspace(0, len(front) - 1, _ROWS, endpoint=not front.closed)
        for i in np.unique(shown.round().astype(int)):
            error, at = front.errors[i], front.points[i, :dim]
            digits = 1 - int(np.floor(np.log10(error))) if error else 0
            k = (f"{round(x, digits) + 0:.7g}" for x in front.k[i, :dim])
            at = np.where(np.abs(at) > 1e-9 * np.abs(at).max(), at, 0)
            place = ", ".join(f"{x:.5g}" for x in at)
            rows.append((front.name, place, *k, f"{error:.2g}", ", ".join(front.doubts[i])))
    return columns(rows)


VERB = Verb("load an elastic body and find the intensity factors", run, add_arguments)
