"""The flags and the figures of the verbs that estimate their error."""

from argparse import ArgumentParser, Namespace
from typing import Any

from genmesh import MeshError
from genmesh.physics.adaptivity.passes import BUDGET
from genmesh_viewer.cli.verb import positive


def add_tolerance(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--tolerance",
        metavar="T",
        type=float,
        help="refine until the estimated relative error is below T",
    )
    parser.add_argument(
        "--budget",
        metavar="N",
        type=positive,
        help=f"stop refining at N unknowns, with a warning (default: {BUDGET})",
    )


def goal_of(arguments: Namespace) -> dict[str, Any]:
    """The keywords that ask for a tolerance, or none."""
    if arguments.tolerance is not None:
        return {"tolerance": arguments.tolerance, "budget": arguments.budget or BUDGET}
    if arguments.budget:
        raise MeshError("--budget limits the refining that --tolerance asks for. Give both.")
    return {}
