"""Eigenmodes of the Laplacian, -Δu = λu, on a generalized mesh."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray
from genmesh.base.memory import require_memory
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.linalg.differences import Differences
from genmesh.linalg.eigenpairs import Method, from_cold, lowest_eigenpairs
from genmesh.linalg.factorization import STIFFENING
from genmesh.linalg.multilevel_pairs import MultilevelPairs, is_iterated, on_free
from genmesh.linalg.rounding import EPSILON, HARMLESS, eigenvalue_doubt, rounding_notes
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.physics.adaptivity.eigenvalues import eigenvalue_errors
from genmesh.physics.adaptivity.estimate import Estimate
from genmesh.physics.adaptivity.passes import BUDGET, Pass, check_goal, passes
from genmesh.progress import Progress, part_of, silent
from genmesh.remesh.arcs import Arcs
from genmesh.spaces.hho.space import HHO
from genmesh.spaces.lagrange.space import LagrangeSpace
from genmesh.spaces.methods import hho_degrees, mesh_notes, uses_hho
from genmesh.spaces.piecewise import Piecewise, checked_places
from genmesh.spaces.space import Space
from genmesh.spaces.vector import from_first_order

CONDITIONS = ("neumann", "dirichlet")


@dataclass(frozen=True, eq=False, repr=False)
class Modes:
    """Eigenvalues and their modes. `len(modes)` is their number."""

    values: FloatArray
    """The eigenvalues, ascending, shape (modes,). Those of constant modes are exactly 0."""
    vectors: FloatArray
    """Mass-orthonormal columns, shape (unknowns, modes). Each lives on one piece.

    With Lagrange elements, the first unknowns are the generalized vertices. With HHO they
    are no point values: use `evaluate`.
    """
    space: Space | None = None
    """What the unknowns belong to. It is internal, and so is `field`."""
    notes: tuple[str, ...] = ()
    """One sentence for each thing that limits what the values mean."""
    mesh: Mesh | None = None
    """The mesh that they were found on, which a tolerance may have refined."""
    history: tuple[tuple[int, float], ...] = ()
    """The unknowns and the largest estimated error after each pass of refinement."""
    estimator: Callable[[], Estimate] | None = None
    """It is internal."""

    @cached_property
    def errors(self) -> FloatArray | None:
        """The estimated relative error of each eigenvalue, if they are the Laplacian's by Lagrange
        elements. Without a tolerance, they are computed when first read."""
        return self.estimator().errors if self.estimator else None

    def evaluate(self, cells: ArrayLike, points: ArrayLike) -> FloatArray:
        """Each mode at points (n, 3), each seen from its own cell (n,): shape (n, modes)."""
        field = self.field()
        assert self.space is not None
        return field.evaluate(self.space.mesh, *checked_places(self.space.mesh, cells, points))

    def field(self) -> Piecewise:
        if self.space is None:
            raise MeshError("These modes are not scalar. Evaluate them with `WhitneyForms`.")
        return self.space.field(self.vectors)

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        values = np.array2string(self.values, precision=6, threshold=12, separator=", ")
        return f"<{counted(len(self), 'mode')} with eigenvalues {values}>"


def eigenmodes(
    mesh: Mesh,
    count: int = 10,
    *,
    order: int = 1,
    method: str = "auto",
    boundary: str = "neumann",
    fracture: str = "neumann",
    tolerance: float | None = None,
    budget: int = BUDGET,
    progress: Progress = silent,
) -> Modes:
    """The lowest `count` modes with elements of an order, or all of them where there are fewer.

    `boundary` is the condition on the outer boundary and `fracture` that on the cut facets, each
    "neumann" or "dirichlet". Every piece with no Dirichlet condition has one zero eigenvalue;
    the largest pieces come first. `method` is "lagrange", "hho" (of degree k = order - 1),
    "hho-reduced" (with degree k - 1 on the cells), or "auto", which takes HHO where the cells have
    no Lagrange element of that order.

    With a `tolerance`, the mesh is refined until the estimated relative error of every eigenvalue
    is below it. If that takes more than a `budget` of unknowns, a note says how far it got.
    """
    check_request(count, boundary, fracture)
    if tolerance is not None:
        asked = count, order, method, boundary, fracture, tolerance, budget
        (last,) = deque(mode_passes(mesh, *asked, progress), 1)
        notes, known = (*last.notes, *last.found.notes), partial(replace, last.estimate)
        return replace(last.found, notes=notes, history=last.history, estimator=known)
    progress(0, "Assembling")
    space = discretisation(mesh, order, method, part_of(progress, 0, 0.2))
    held = held_facets(mesh, boundary, fracture)
    modes = laplace_modes(space, space.on_facets(held), int(count), part_of(progress, 0.2, 1))
    progress(1, "Finding the modes")
    if isinstance(space, HHO):
        return modes
    found = modes.values, modes.vectors
    return replace(modes, estimator=partial(eigenvalue_errors, mesh, order, held, *found))


def mode_passes(
    mesh: Mesh,
    count: int,
    order: int,
    method: str,
    boundary: str,
    fracture: str,
    tolerance: float,
    budget: int,
    progress: Progress,
) -> Iterator[Pass[Modes]]:
    def solver(done: MeshMap, arcs: Arcs, report: Progress) -> tuple[Modes, int, Estimate | None]:
        space, held = (
            LagrangeSpace(done.mesh, order=order),
            held_facets(done.mesh, boundary, fracture),
        )
        modes = laplace_modes(space, space.on_facets(held), int(count), report)
        if len(modes) < count:
            return modes, len(space), None
        found = modes.values, modes.vectors
        return modes, len(space), eigenvalue_errors(done.mesh, order, held, *found, arcs, report)

    check_goal(mesh, order, method, tolerance, budget)
    return passes(mesh, solver, order, tolerance, budget, progress)


def discretisation(
    mesh: Mesh, order: int, method: str = "auto", progress: Progress = silent
) -> LagrangeSpace | HHO:
    """The space in which the modes are sought."""
    if uses_hho(mesh, order, method):
        return HHO(mesh, *hho_degrees(order, method), progress)
    return LagrangeSpace(mesh, order=order)


def check_request(count: int, boundary: str, fracture: str) -> None:
    if not isinstance(count, int | np.integer) or count < 1:
        raise MeshError(f"The number of modes must be a whole number from 1 up, not {count!r}.")
    for name, condition in (("boundary", boundary), ("fracture", fracture)):
        if condition not in CONDITIONS:
            raise MeshError(
                f"The {name} condition must be 'neumann' or 'dirichlet', not {condition!r}."
            )


def require_room(count: int, unknowns: int) -> None:
    """Refuse more modes than fit in memory. The solver holds about six copies of the vectors."""
    subject = f"{counted(count, 'mode')} of {unknowns:,} unknowns"
    require_memory(6 * 8 * unknowns * count, subject, "Ask for fewer.")


def held_facets(mesh: Mesh, boundary: str, fracture: str) -> IntArray:
    """The split facets that have a Dirichlet condition."""
    held = np.r_[
        mesh.outer_facets if boundary == "dirichlet" else NO_INDICES,
        mesh.cut_pairs.ravel() if fracture == "dirichlet" else NO_INDICES,
    ]
    return np.asarray(held)


def laplace_modes(
    space: Space, fixed: IntArray, count: int, progress: Progress, method: Method | None = None
) -> Modes:
    notes = mesh_notes(space.mesh, "HHO" if isinstance(space, HHO) else "")
    modes = lowest_modes(space, fixed, count, progress, method)
    return replace(modes, notes=notes + modes.notes)


def lowest_modes(
    space: Space, fixed: IntArray, count: int, progress: Progress, method: Method | None
) -> Modes:
    """With no notes on the mesh, which take a while the first time."""
    free = np.delete(np.arange(len(space)), fixed)
    count, one = min(count, len(free)), np.ones(len(space))
    if isinstance(space, HHO):
        # Any further eigenvalues would be those of the stabilisation.
        count, one = min(count, space.cell_unknowns), space.constant()
    require_room(count, len(space))
    if isinstance(space, LagrangeSpace):
        stiffness, mass = space.matrices()
    else:
        stiffness, mass = space.stiffness(), space.mass()
    constants = _constants(space.pieces(), one, fixed, mass)
    zeros = min(count, constants.shape[1])
    if len(fixed):
        stiffness, mass = stiffness[free][:, free], mass[free][:, free]
    method = method or _method(space, free)
    found = lowest_eigenpairs(stiffness, mass, count - zeros, constants[free], progress, method)
    values, vectors = np.zeros(count), np.zeros((len(space), count))
    vectors[:, :zeros] = constants[:, :zeros].toarray()
    values[zeros:], vectors[free, zeros:] = found
    doubt = eigenvalue_doubt(stiffness, mass, *found)
    if HARMLESS < doubt < np.inf:
        doubt = _sharpen(space, values[zeros:], vectors[:, zeros:], doubt)
    return Modes(values, vectors, space, rounding_notes(doubt, "the eigenvalues"), space.mesh)


def _method(space: Space, free: IntArray) -> Method:
    if isinstance(space, HHO) or not is_iterated(space.mesh.dim, len(free)):
        return from_cold
    if isinstance(space, LagrangeSpace) and space.order > 1:
        return MultilevelPairs(on_free(from_first_order(space), free))
    return MultilevelPairs()


def _sharpen(space: Space, values: FloatArray, vectors: FloatArray, doubt: float) -> float:
    """Replace eigenvalues by energies taken from differences, and return the doubt that is left.

    An energy errs by the square of its mode's error.
    """
    anchors = space.anchors() if isinstance(space, HHO) else None
    form = Differences(space.stiffness(), np.zeros(len(space)), anchors)
    energies, noises = np.array([form.energy(vector) for vector in vectors.T]).T
    order = np.argsort(energies, stable=True)
    values[:], vectors[:] = energies[order], vectors[:, order]
    if not values[0] > 0:
        return np.inf
    return float((noises / energies).max() + (STIFFENING / EPSILON * doubt) ** 2)


def _constants(
    pieces: IntArray, one: FloatArray, fixed: IntArray, mass: sparse.csr_array
) -> sparse.csr_array:
    """A normalised constant on each piece that has no fixed unknown, shape (unknowns, pieces)."""
    measures = np.bincount(pieces, one * (mass @ one))
    loose = np.delete(np.arange(len(measures)), pieces[fixed])
    # Rounded, so that equal pieces keep their order whatever the last digits are.
    shares = (measures[loose] / measures.max()).astype(np.float32)
    entries = one * (measures**-0.5)[pieces], pieces, np.arange(len(pieces) + 1)
    return sparse.csr_array(entries)[:, loose[np.argsort(-shares, stable=True)]]
