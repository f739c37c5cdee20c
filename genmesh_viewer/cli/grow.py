"""`genmesh grow`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from genmesh import elasticity
from genmesh.io.export.losses import check, losses
from genmesh.io.formats.abaqus.reader import KEPT
from genmesh.io.writer import export, request_for
from genmesh.physics.elasticity.growth import Stage, default_step
from genmesh_viewer.cli.body import add_body, add_loads, loaded_body
from genmesh_viewer.cli.output import file_keys, protect_input, wrote
from genmesh_viewer.cli.stress import intensity_rows, intensity_table
from genmesh_viewer.cli.verb import Report, Verb, columns, positive, state_of, warn
from genmesh_viewer.model.elasticity.requests import StressRequest


def add_arguments(parser: ArgumentParser) -> None:
    add_body(parser)
    add_loads(parser)
    add = parser.add_argument
    add("--steps", metavar="N", type=positive, default=10, help="at most so many (default: 10)")
    add(
        "--step",
        metavar="LENGTH",
        type=float,
        help="how far the fastest point advances in each (default: 1/50 of the body's diagonal)",
    )
    add("--exponent", metavar="M", type=float, default=3.0, help="of Paris's law (default: 3)")
    add("--coefficient", metavar="C", type=float, help="of Paris's law, to count the cycles")
    add("-o", "--output", metavar="OUT", type=Path, help="write the last mesh with its results")


def run(arguments: Namespace) -> Report:
    state, path = state_of(arguments, unsaid=(KEPT,)), arguments.output
    mesh, body = state.mesh, loaded_body(arguments, state)
    if path:
        target = request_for(path)
        protect_input(arguments.file, path, target)
        check(mesh, target, True)
        warn(losses(mesh, target))
    step = default_step(mesh) if arguments.step is None else arguments.step
    law = {name: vars(arguments)[name] for name in ("steps", "exponent", "coefficient")}
    growth = elasticity.grow(mesh, **body.keywords(), step=step, **law)
    warn(growth.notes)
    last, found = growth.stages[-1], growth.stress
    history = [_summary(stage) for stage in growth.stages]
    data = {
        "paths": [path.tolist() for path in last.paths],
        "steps": len(history) - 1,
        "cycles": last.cycles,
        "history": history,
        "intensity": intensity_rows(last.fronts),
        "notes": list(growth.notes),
    }
    shown = ["largest_k", *["cycles"] * (last.cycles is not None)]
    rows = [(i, *(f"{row[key]:.5g}" for key in shown)) for i, row in enumerate(history)]
    parts = [columns([("step", *("largest K_I", "cycles")[: len(shown)]), *rows])]
    if last.fronts:
        parts.append(intensity_table(last.fronts, mesh.dim))
    if path:
        written = export(
            path, found.mesh, (), target, StressRequest(body).fields(found.mesh, found)
        )
        warn(written.notes)
        data |= file_keys(written.files)
        parts.append(wrote(written.files))
    return Report(data, "\n\n".join(parts))


def _summary(stage: Stage) -> dict[str, float | None]:
    largest = np.max([front.k[:, 0].max() for front in stage.fronts] or [0])
    return {"largest_k": float(largest), "cycles": stage.cycles}


VERB = Verb("grow the cracks of an elastic body under its loads", run, add_arguments)
