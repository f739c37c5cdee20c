"""The interpolant of the Fields view: its settings and its job."""

from dataclasses import dataclass

import numpy as np

from genmesh import Interpolant, LagrangeSpace, Mesh
from genmesh.base.arrays import FloatArray, IntArray
from genmesh.base.caching import derived
from genmesh.geometry.measures import bounds
from genmesh.progress import Progress
from genmesh.spaces.functions import Data, given
from genmesh.spaces.norms import l2_error, largest_jump
from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.features.fields.solve.problem import Setup
from genmesh_viewer.model.options import Choice, Text, Toggle
from genmesh_viewer.model.request import Request, python_call
from genmesh_viewer.model.state import Job, State

FUNCTION = Choice(
    "interpolate.function",
    "Function",
    "What to interpolate: a typed formula, or the solution that Solve is set up for",
    "formula",
    (("formula", "A formula"), ("solution", "The solution of Solve")),
)
NAIVE = Toggle(
    "interpolate.naive",
    "Naive formula",
    "Average each side of a node on its own (Scott and Zhang), with no bridge functions",
    False,
)
_SUBJECT = "The function"


@dataclass(frozen=True, eq=False)
class Typed:
    """A formula as a `Piecewise` field."""

    text: str
    degree: int

    def evaluate(self, mesh: Mesh, cells: IntArray, points: FloatArray) -> FloatArray:
        return given(self.text, _SUBJECT).limits(mesh, cells, points)


@dataclass(frozen=True, eq=False)
class Difference:
    first: Piecewise
    second: Piecewise

    @property
    def degree(self) -> int:
        return max(self.first.degree, self.second.degree)

    def evaluate(self, mesh: Mesh, cells: IntArray, points: FloatArray) -> FloatArray:
        return self.first.evaluate(mesh, cells, points) - self.second.evaluate(mesh, cells, points)


@dataclass(frozen=True, eq=False)
class Interpolated:
    fields: dict[str, Piecewise]
    """The "function", its "interpolant" and the "error"."""
    method: str
    facts: dict[str, int | float]
    tears: FloatArray
    """The nodes at which u is continuous and its interpolant is not, shape (n, 3)."""
    tear_cells: IntArray
    """A cell at each."""


@derived
def formula_option(base: Mesh) -> Text:
    """The default is smooth, with a few waves across the mesh."""
    extent = np.ptp(bounds(base), axis=0) if len(base) else np.ones(3)
    first, second = ("xyz"[axis] for axis in np.sort(np.argsort(-extent, stable=True)[:2]))
    slow, fast = (f"{waves / (extent.max() or 1):.2g}" for waves in (5.6, 22.4))
    default = f"cos({slow}*{first}) * cos({fast}*{second})"
    return Text("interpolate.formula", "u", f"The function: {problem.FORMULAS}", default)


@dataclass(frozen=True)
class Interpolation(Request):
    label = "Interpolating"
    source: str | Setup
    order: int
    naive: bool

    def answer(self, mesh: Mesh, progress: Progress) -> Interpolated:
        return _interpolated(mesh, self.source, self.order, self.naive, progress)

    def script(self, answer: Interpolated | None) -> str:
        lines, data = [python_call("space", "LagrangeSpace", order=self.order)], repr(self.source)
        if isinstance(self.source, Setup):
            lines.append(self.source.script(None))
            data = "lambda points, cells: solution.evaluate(cells, points)"
        lines.append(f"coefficients = genmesh.Interpolant(space, naive={self.naive})({data})")
        return "\n".join([*lines, "print(coefficients)"])


def _interpolated(
    mesh: Mesh, source: str | Setup, order: int, naive: bool, progress: Progress
) -> Interpolated:
    progress(0, "Averaging")
    space = LagrangeSpace(mesh, order=order)
    function: Piecewise
    data: Data
    if isinstance(source, str):
        function, data = Typed(source, order + 2), source
    else:
        function = problem.solution_of(mesh, source, progress).field
        data = lambda points, cells: function.evaluate(mesh, cells, points)  # noqa: E731
    values = proper = Interpolant(space)(data)
    if naive:
        values = Interpolant(space, naive=True)(data)
    noise = 1e-9 * np.abs(values).max()
    jumps, kept = (
        np.bincount(space.nodes, np.abs(space.decompose(v)[1])) > noise for v in (values, proper)
    )
    torn = np.unique(space.nodes, return_index=True)[1][jumps & ~kept]
    cells = np.empty(len(space) + 1, np.int64)
    cells[space.local_to_global] = np.arange(len(mesh))[:, None]
    field = space.field(values)
    before, after = (largest_jump(mesh, f) for f in (function, field))
    facts = {
        "L² error": l2_error(space, values, given(data, _SUBJECT)),
        "Jump of u": before * (before > noise),
        "Jump of Πu": after * (after > noise),
        "Torn nodes": len(torn),
    }
    fields = {"function": function, "interpolant": field, "error": Difference(function, field)}
    return Interpolated(fields, space.name, facts, space.points[torn], cells[torn])


def job(state: State) -> Job:
    order = state[problem.ORDER]
    source: str | Setup = state[formula_option(state.document.base)]
    if state[FUNCTION] == "solution":
        # One order higher, or the interpolant would reproduce it.
        higher = all(shape.is_simplex for shape in state.mesh.cells.shapes)
        source = problem.setup_of(state.set(problem.ORDER, min(order + higher, problem.ORDER.high)))
    return Interpolation(source, order, state[NAIVE]).job(state.mesh)
