"""Stress intensity factors along each front, with their estimated errors and their doubts."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import cell_centres, lengths
from genmesh.physics.elasticity.clearance import Clearance
from genmesh.physics.elasticity.fronts import Curve, splines
from genmesh.physics.elasticity.interaction import Tube
from genmesh.physics.elasticity.problem import Problem
from genmesh.physics.elasticity.recovery import energy_errors
from genmesh.spaces.lagrange.nodal import NodalField

DOUBTS = {
    "surface": "at or near the outer surface, where the singularity is another",
    "junction": "at or near a junction, a kink or another crack",
    "interface": "at or near an interface between materials",
    "jagged": "where the front is jagged or has a corner. The knife gives a smooth one",
    "coarse": "where the cells are too large for the room round the front",
    "closed": "where the sides pass through each other, so that K_I is negative",
}
"""Why factors may be unreliable, each as it ends a sentence."""

_MOST_SPANS = 16
_EDGES_PER_SPAN = 6
_INNER = 0.65
"""The radius of the second domain, as a share of the first's."""
_ENERGY = {2: 2.5, 3: 0.6}
"""Scales the estimate to the errors of problems with known answers, by dimension."""


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """A tip in 2D, or the n vertices of a front in turn. `len(front)` is n."""

    name: str
    """That of its crack."""
    points: FloatArray
    """Shape (n, 3)."""
    k: FloatArray
    """K_I, K_II and K_III, shape (n, 3)."""
    errors: FloatArray
    """An estimate of the error of any of the three, in their unit; shape (n,)."""
    doubts: tuple[tuple[str, ...], ...]
    """At each point, the reasons not to rely on it: keys of `DOUBTS`."""
    frames: FloatArray
    """Rows that point ahead, across the crack and along the front; shape (n, 3, 3)."""
    closed: bool
    arcs: FloatArray
    """The length along it up to each point."""
    facets: IntArray
    """The ids of the cut facets behind it, in the mesh that was given. It is internal."""

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        kind = "Tip" if len(self) == 1 else "Front"
        return f"<{kind} of '{self.name}' with K_I up to {self.k[:, 0].max():.6g}>"


def intensity(
    problem: Problem, displacement: FloatArray, stress: NodalField, curve: Curve, room: Clearance
) -> tuple[FloatArray, FloatArray, tuple[tuple[str, ...], ...]]:
    """The factors, errors and doubts at the vertices of a curve.

    K is the spline that has the integral's value for each B-spline as the virtual advance.
    """
    tube, count = Tube(problem, curve, room.radii), len(curve.points)
    parts, spans = tube.factors(displacement), min(count // _EDGES_PER_SPAN, _MOST_SPANS)

    def basis(arcs: FloatArray) -> FloatArray:
        if spans < (4 if curve.closed else 1):
            return np.ones((len(arcs), 1))
        return splines(arcs / curve.arcs[-1], spans, curve.closed)

    on_front, in_tube = basis(curve.arcs[:count]), basis(tube.arcs)
    fitting = on_front @ np.linalg.pinv(on_front.T @ (curve.shares[:, None] * on_front), 1e-6)
    outer, inner = (
        fitting @ (in_tube.T @ (np.clip(2 - 2 * tube.depths / radius, 0, 1)[:, None] * parts))
        for radius in (1, _INNER)
    )
    k = np.pad(outer, ((0, 0), (0, 3 - outer.shape[1])))
    # The energy that the cells miss, over the room it is spread in, is missing from K²/E′.
    missed = energy_errors(problem, displacement, stress, tube.cells)
    missed *= problem.constants.modulus[tube.cells]
    nearby = basis(curve.feet(cell_centres(problem.mesh, tube.cells)))
    reach = np.maximum(curve.shares @ on_front, np.finfo(np.float64).tiny)
    per_length = on_front @ (missed @ nearby / reach)
    squares = _ENERGY[problem.mesh.dim] * per_length / room.radii
    size = np.sqrt((k**2).sum(axis=1) @ curve.shares / curve.shares.sum())
    spread = on_front @ ((curve.shares * lengths(outer - inner)) @ on_front / reach)
    errors = np.sqrt(size**2 + squares) - size + spread
    doubts = room.doubts | {"closed": k[:, 0] < -errors}
    named = tuple(tuple(name for name in DOUBTS if doubts[name][i]) for i in range(count))
    return k, errors, named


def doubt_notes(fronts: Iterable[Front]) -> list[str]:
    found = [doubts for front in fronts for doubts in front.doubts]
    counts = {name: sum(name in doubts for doubts in found) for name in DOUBTS}
    return [
        f"K is unreliable at {count:,} of {len(found):,} points, {DOUBTS[name]}."
        for name, count in counts.items()
        if count
    ]


def as_csv(fronts: Iterable[Front]) -> str:
    """A row for each point of each front."""
    text = io.StringIO()
    table = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    table.writerow(
        ["fracture", "front", "arc", "x", "y", "z", "K_I", "K_II", "K_III", "error", "unreliable"]
    )
    for number, front in enumerate(fronts, 1):
        numbers = np.column_stack([front.arcs, front.points, front.k, front.errors]).tolist()
        for row, doubts in zip(numbers, front.doubts, strict=True):
            table.writerow([_inert(front.name), number, *row, " ".join(doubts)])
    return text.getvalue()


def _inert(name: str) -> str:
    """A name that no spreadsheet takes for a formula, whichever separator it splits rows at."""
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return re.sub(r"""(^|[;,])(?=[\s"]*[-=+@＝＋－＠])""", r"\1'", name)
