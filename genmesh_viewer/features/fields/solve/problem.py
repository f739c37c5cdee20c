"""The boundary value problem of the Fields view: its presets, its settings and its job."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import genmesh
from genmesh import Mesh, MeshError, Solution
from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.geometry.measures import bounds
from genmesh.physics.adaptivity.estimate import Estimate
from genmesh.physics.diffusion.error import solution_error
from genmesh.physics.diffusion.problem import Problem, facets_of, pose
from genmesh.progress import Progress
from genmesh.remesh.arcs import arcs_of
from genmesh.spaces.formulas import parse
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh.spaces.lagrange.space import HIGHEST_ORDER
from genmesh.spaces.norms import largest_jump
from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.model.estimates import Estimated, EstimatedRequest
from genmesh_viewer.model.options import FLIP_SIDES, Choice, Count, Text, method_choice
from genmesh_viewer.model.request import ExportedRequest, Fields, python_call
from genmesh_viewer.model.state import Job, State
from genmesh_viewer.picture.numbers import above_rounding

FORMULAS = "a formula in x, y, z, r and theta, such as sin(pi*x) or if(y > 0, 1, 2)"
_PLACES = "A place is a facet group, boundary, fracture, xmin, xmax, ymin and so on"

ORDER = Count("fields.order", "Order", "The polynomial degree in each cell", 1, 1, HIGHEST_ORDER)
METHOD = method_choice("fields.method")
PRESET = Choice(
    "solve.preset",
    "Preset",
    "A problem to start from. Each remembers what you type into it",
    "flow",
    (
        ("flow", "Flow past the fracture"),
        ("flux", "Flux through the ends"),
        ("held", "Fracture held at 1"),
        ("jump", "Prescribed jump"),
        ("source", "Even source"),
        ("layers", "Anisotropic flow"),
    ),
)
_TEXTS = {
    "coefficient": ("A", f"The coefficient: {FORMULAS}. A matrix goes by rows: 2, 1; 1, 3"),
    "reaction": ("c", f"The reaction, not below zero: {FORMULAS}"),
    "source": ("f", f"The source: {FORMULAS}"),
    "dirichlet": ("u on", f"Dirichlet data, such as xmin = 0; xmax = y. {_PLACES}"),
    "neumann": ("Flux on", f"Neumann data A∇u·n, such as xmax = 1. The rest is 0. {_PLACES}"),
    "value": ("Value", f"The fracture's value or jump: {FORMULAS}"),
}
_FRACTURE = Choice(
    "fracture",
    "Fracture",
    "No flux; u = value on both sides; plus side − minus side = value; or u − value continuous",
    "insulating",
    (
        ("insulating", "Insulating"),
        ("held", "Held at the value"),
        ("jump", "Jumps by the value"),
        ("jump_of", "Jumps as the value does"),
    ),
)


@dataclass(frozen=True)
class Setup(ExportedRequest, EstimatedRequest):
    """A problem as it is typed."""

    label = "Solving"
    coefficient: str = "1"
    reaction: str = "0"
    source: str = "0"
    dirichlet: str = ""
    neumann: str = ""
    fracture: str = "insulating"
    value: str = "1"
    order: int = 1
    flipped: bool = False
    method: str = "auto"

    def answer(self, mesh: Mesh, progress: Progress) -> "Solved":
        return Solved.of(solution_of(mesh, self, progress), self.excuse(mesh))

    def problem(self, mesh: Mesh) -> Problem:
        return pose(
            mesh, **{k: v for k, v in keywords(self).items() if k not in ("order", "method")}
        )

    def estimate(self, mesh: Mesh, answer: "Solved", progress: Progress) -> Estimate:
        assert isinstance(answer.field, NodalField)
        found = self.order, answer.field.coefficients
        return solution_error(self.problem(mesh), *found, arcs_of(mesh), progress)

    def script(self, answer: "Solved | None") -> str:
        return f"{python_call('solution', 'solve', **keywords(self))}\nprint(solution.energy)"

    def fields(self, mesh: Mesh, answer: "Solved") -> Fields:
        return {"u": answer.values}

    def summary(self) -> str:
        return "The solution u of the Fields view, as point data."


@dataclass(frozen=True, eq=False)
class Solved:
    """A `Solution` without its mesh."""

    field: Piecewise
    values: FloatArray
    method: str
    facts: dict[str, int | float]
    notes: tuple[str, ...]
    estimate: Estimated = None

    @classmethod
    def of(cls, solution: Solution, estimate: Estimated) -> "Solved":
        found = solution.field, solution.values, solution.method
        return cls(*found, _facts(solution), solution.notes, estimate)


@derived
def presets(base: Mesh) -> dict[str, Setup]:
    """The problems on offer, fitted to the extent of a mesh and to the ends that it has."""
    extent = np.ptp(bounds(base), axis=0) if len(base) else np.ones(3)
    axis = "xyz"[int(np.argmax(extent >= 0.999 * extent.max()))]
    try:
        for end in ("min", "max"):
            facets_of(base, axis + end)
        flow = Setup(dirichlet=f"{axis}min = 1; {axis}max = −1")
        flux = Setup(neumann=f"{axis}min = 1; {axis}max = −1")
    except (MeshError, ValueError):
        flow, flux = Setup(dirichlet=f"boundary = {axis}"), Setup(neumann=f"boundary = {axis}")
    if not len(base.outer_facets):
        flow = flux = Setup(source=axis)
    grounded = Setup(dirichlet="boundary = 0")
    matrix = "5, 4, 0; 4, 5, 0; 0, 0, 1" if extent[2] else "5, 4; 4, 5"
    return {
        "flow": flow,
        "flux": flux,
        "held": replace(grounded, fracture="held"),
        "jump": replace(grounded, fracture="jump"),
        "source": replace(grounded, source="1"),
        "layers": replace(flow, coefficient=matrix),
    }


def options(state: State) -> dict[str, Text | Choice]:
    """The settings of the chosen preset, by their names in `Setup`."""
    preset, prefix = presets(state.document.base)[state[PRESET]], f"solve.{state[PRESET]}."
    found: dict[str, Text | Choice] = {
        name: Text(prefix + name, label, tip, getattr(preset, name))
        for name, (label, tip) in _TEXTS.items()
    }
    fracture = replace(_FRACTURE, key=prefix + _FRACTURE.key, default=preset.fracture)
    value = found.pop("value")
    return {**found, "fracture": fracture, "value": value}


def setup_of(state: State) -> Setup:
    typed = {name: state[option] for name, option in options(state).items()}
    return Setup(**typed, order=state[ORDER], flipped=state[FLIP_SIDES], method=state[METHOD])


def conditions(*entries: str) -> dict[str, str]:
    """Formulas by place, from entries such as "xmin = 0"."""
    found: dict[str, str] = {}
    for entry in filter(str.strip, entries):
        place, equals, formula = (part.strip() for part in entry.partition("="))
        if not equals or not place:
            raise MeshError(f"“{entry.strip()}” must be a place and a formula, as in xmin = 0.")
        if place in found:
            raise MeshError(f"'{place}' is given two values.")
        found[place] = formula
    return found


def keywords(setup: Setup) -> dict[str, Any]:
    """What to give `genmesh.solve`. Terms that are left blank keep its defaults."""
    dirichlet, neumann = (conditions(*text.split(";")) for text in (setup.dirichlet, setup.neumann))
    if setup.fracture == "held":
        dirichlet["fracture"] = setup.value
    terms = {"coefficient": setup.coefficient, "reaction": setup.reaction, "source": setup.source}
    jump = f"-({setup.value})" if setup.flipped else setup.value
    return {
        "order": setup.order,
        "method": setup.method,
        **{name: text.strip() for name, text in terms.items() if text.strip()},
        "dirichlet": dirichlet,
        "neumann": neumann,
        "jump": jump if setup.fracture == "jump" else None,
        "jump_of": setup.value if setup.fracture == "jump_of" else None,
    }


def solution_of(mesh: Mesh, setup: Setup, progress: Progress) -> Solution:
    given = keywords(setup)
    if setup.fracture == "jump" and setup.flipped:
        # A mistake is pointed out in the formula as it was typed, not as it is negated.
        parse(setup.value, "The jump")
    return genmesh.solve(mesh, **given, progress=progress)


def _facts(solution: Solution) -> dict[str, int | float]:
    size = float(abs(solution.values).max())
    return {
        "unknowns": len(solution.coefficients),
        "minimum": above_rounding(float(solution.values.min()), size),
        "maximum": above_rounding(float(solution.values.max()), size),
        "largest_jump": above_rounding(largest_jump(solution.mesh, solution.field), size),
        "energy": float(solution.energy),
    }


def job(state: State) -> Job:
    return setup_of(state).job(state.mesh)
