"""`genmesh scatter`."""

import re
from argparse import ArgumentParser, Namespace

import genmesh
from genmesh_viewer.cli.verb import Report, Verb, columns, state_of, warn
from genmesh_viewer.features.fields.screen.request import Scatter
from genmesh_viewer.features.fields.screen.scene import facts_of


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    # Otherwise a direction such as -1,0 would be taken for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add(
        "--direction",
        metavar="DX,DY[,DZ]",
        help="of the flow or wave (default: the axis along which the screen shows the most area)",
    )
    add(
        "--wavenumber",
        metavar="K",
        type=float,
        default=0.0,
        help="of a plane wave on a sound-hard screen (default: 0, a flow past a rigid one)",
    )
    add(
        "--tolerance",
        metavar="T",
        type=float,
        help="refine the screen until the estimated relative error is below T",
    )


def run(arguments: Namespace) -> Report:
    request = Scatter(arguments.direction or "", arguments.wavenumber, arguments.tolerance)
    result = genmesh.scatter(state_of(arguments).mesh, **request.keywords())
    warn(result.notes)
    facts, direction = facts_of(result), result.direction.tolist()
    rows = [
        (k.replace("_", " "), f"{v:.7g}" if isinstance(v, float) else v) for k, v in facts.items()
    ]
    rows.append(("direction", ", ".join(f"{x:.6g}" for x in direction)))
    return Report({**facts, "direction": direction, "notes": list(result.notes)}, columns(rows))


VERB = Verb("scatter", "flow or a wave round a screen, by boundary elements", run, add_arguments)
