"""`genmesh modes`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial

import genmesh
from genmesh.fracture.inflation import inflate_screen, is_multi_screen
from genmesh.spaces.methods import method_name
from genmesh_viewer.cli.verb import Report, Verb, add_method, columns, document_of, positive, warn


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--count", metavar="N", type=positive, default=10, help="how many modes (default: 10)"
    )
    parser.add_argument(
        "--order",
        metavar="P",
        type=positive,
        default=1,
        help="the degree of the elements (default: 1)",
    )
    add_method(parser)
    parser.add_argument(
        "--problem",
        choices=["laplace", "maxwell"],
        default="laplace",
        help="the Laplacian, or curl curl with edge elements (default: laplace)",
    )
    for flag, where in (("--boundary", "outer boundary"), ("--on-fracture", "fracture")):
        parser.add_argument(
            flag,
            choices=["neumann", "dirichlet"],
            help=f"the condition on the {where} (default: neumann; for maxwell dirichlet, which "
            "is a conductor)",
        )


def run(arguments: Namespace) -> Report:
    mesh = document_of(arguments).mesh
    if is_multi_screen(mesh):
        warn(["The mesh branches, so these are the modes of its inflation."])
        mesh = inflate_screen(mesh)
    order, method = arguments.order, arguments.method or "auto"
    solve: Callable[..., genmesh.Modes] = partial(genmesh.eigenmodes, order=order, method=method)
    name = method_name(mesh, order, method)
    if arguments.problem == "maxwell":
        if order > 1 or method != "auto":
            raise genmesh.MeshError("Maxwell modes have edge elements of order 1 only.")
        solve, name = genmesh.maxwell_modes, "edge"
    given = {"boundary": arguments.boundary, "fracture": arguments.on_fracture}
    conditions = {where: condition for where, condition in given.items() if condition}
    values = solve(mesh, arguments.count, **conditions).values.tolist()
    if len(values) < arguments.count:
        warn([f"The mesh has only {len(values)} modes."])
    rows = [(i + 1, f"{value:.10g}", f"{value**0.5:.10g}") for i, value in enumerate(values)]
    table = columns([("mode", "eigenvalue", "square root"), *rows])
    return Report(
        {"eigenvalues": values, "method": name}, f"{table}\n\nFound with {name} elements."
    )


VERB = Verb("modes", "find the lowest eigenvalues of Laplace or Maxwell", run, add_arguments)
