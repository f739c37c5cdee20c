"""`genmesh modes --problem elastic`."""

from argparse import Namespace

from genmesh import MeshError
from genmesh.io.formats.abaqus.reader import KEPT
from genmesh.progress import silent
from genmesh_viewer.cli.body import body_from, typed
from genmesh_viewer.cli.verb import Report, columns, state_of, warn
from genmesh_viewer.model.elasticity.requests import VibrationRequest

_SCALAR = ("boundary", "on_fracture", "tolerance")


class Unasked(int):
    """The default of `--order`, which is another for elasticity."""


def is_elastic(arguments: Namespace) -> bool:
    """Also refuses the flags of one kind of problem with the other."""
    given, elastic = vars(arguments), arguments.problem == "elastic"
    if not elastic and (flags := sorted(typed(arguments).keys() - {"order"})):
        raise MeshError(f"--{flags[0]} is for --problem elastic.")
    flags = [name for name in _SCALAR if given.get(name)]
    flags += ["method"] * (arguments.method not in (None, "auto", "lagrange"))
    if elastic and flags:
        flag = flags[0].replace("_", "-")
        raise MeshError(
            f"--{flag} is not for elastic modes. They take --fix, --order and --refine."
        )
    return bool(elastic)


def run(arguments: Namespace) -> Report:
    if isinstance(arguments.order, Unasked):
        arguments.order = None
    state = state_of(arguments, unsaid=(KEPT,))
    found = VibrationRequest(body_from(arguments, state), arguments.count).answer(
        state.mesh, silent
    )
    warn(found.notes)
    if len(found) < arguments.count:
        warn([f"The mesh has only {len(found)} modes."])
    values, frequencies = found.values.tolist(), found.frequencies.tolist()
    rows = [(i + 1, f"{frequencies[i]:.7g}", f"{value:.7g}") for i, value in enumerate(values)]
    table = columns([("mode", "frequency", "eigenvalue"), *rows])
    data = {"eigenvalues": values, "frequencies": frequencies, "method": found.method}
    data["unknowns"] = len(found.field.coefficients) * found.mesh.dim
    return Report(data, f"{table}\n\nFound with {found.method} elements.")
