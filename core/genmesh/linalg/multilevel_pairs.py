"""The lowest eigenpairs of a pencil from a volume, whose factor would be slow and large."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.base.memory import return_free_memory
from genmesh.linalg.deflation import RoughPairs
from genmesh.linalg.dense import take_away
from genmesh.linalg.eigenpairs import Block, Method, from_cold
from genmesh.linalg.factorization import Solve
from genmesh.linalg.lobpcg import GUARDS, lobpcg_pairs
from genmesh.linalg.multilevel import Multilevel
from genmesh.linalg.ritz import orthonormalising
from genmesh.progress import Attempt, Progress, part_of

# With fewer unknowns, a factor is as quick and serves later edits too.
_LEAST_UNKNOWNS = 40_000
_MOST_PAIRS = 60
_FACTOR_STEPS = 50
"""The steps that cost as much as a factor of the fewest unknowns. They grow with the unknowns."""
_SHIFT = 1e-8
"""As a share of the least ratio of the two diagonals. It only keeps the cycle regular."""
_STIRRED = 1e-3
_COARSE_STEPS = 5
_DEFLATED = 18
"""The rough coarse modes are twice as many as are wanted, and so many more."""
_WIDEST_SCALES = 1e12


def is_iterated(dim: int, unknowns: int, count: int = 1) -> bool:
    """Whether the modes of a mesh are found here. The factor of a surface stays small."""
    return dim == 3 and unknowns >= _LEAST_UNKNOWNS and count <= _MOST_PAIRS


@dataclass(frozen=True, eq=False)
class MultilevelPairs:
    """A `Method`. Its arrays have a row for each unknown of the whole pencil.

    It leaves to a factor the blocks that are small or thin, and those on which it is slow.
    """

    coarse: sparse.csr_array | None = None
    """The basis of a coarse space, whose unknowns are the first ones."""
    near_null: FloatArray | None = None
    guess: FloatArray | None = None
    spare: int = 0
    """So many of the last pairs may stay rough."""
    otherwise: Method | None = None
    """What takes those blocks, if not `from_cold`."""

    def __call__(self, block: Block, progress: Progress) -> tuple[FloatArray, FloatArray]:
        ratios = block.stiffness.diagonal() / block.mass.diagonal()
        large, attempt = is_iterated(3, len(ratios), block.count - self.spare), Attempt(progress)
        if large and 0 < ratios.max() < _WIDEST_SCALES * ratios.min():
            with suppress(np.linalg.LinAlgError):
                found = self._iterated(block, ratios.min(), attempt)
                return_free_memory()
                return found
        return (self.otherwise or from_cold)(block, attempt.rest())

    def _iterated(
        self, block: Block, ratio: float, progress: Progress
    ) -> tuple[FloatArray, FloatArray]:
        progress(0, "Ordering the unknowns")
        # With neighbours close in memory, sparse products are three times as fast.
        graph = max(block.mass, block.stiffness, key=lambda matrix: matrix.nnz)
        order = reverse_cuthill_mckee(graph, symmetric_mode=True)
        unknowns, count = block.unknowns[order], max(block.count - self.spare, 1)
        # Both are scaled into the range of single precision.
        unit = block.stiffness.diagonal().mean()
        stiffness, mass = block.stiffness[order][:, order], block.mass[order][:, order]
        if _is_thin(stiffness):
            raise np.linalg.LinAlgError("A factor is quicker.")
        stiffness.data /= unit
        mass.data *= ratio / unit
        coarse, near_null, kept = None, None, unknowns
        if self.coarse is not None:
            kept = unknowns[unknowns < self.coarse.shape[1]]
            coarse = self.coarse[unknowns][:, kept]
        if self.near_null is not None:
            near_null = self.near_null[kept]
        progress(0.05, "Coarsening")
        # A sparse sum keeps room for the entries of both terms, and a copy does not.
        shifted = (stiffness + _SHIFT * mass).copy()
        return_free_memory()
        cycle = Multilevel(shifted, coarse, near_null, np.float32)
        del shifted
        kernel = block.kernel[order].toarray() * np.sqrt(unit / ratio)
        lower = _coarse_pairs(
            cycle, mass, kernel, 2 * count + _DEFLATED, part_of(progress, 0.1, 0.15)
        )
        width = max(min(lower.width(count), 2 * count + GUARDS), block.count)
        higher = lower.beyond(width)
        return_free_memory()

        def guess() -> FloatArray:
            known = cycle.lifted(lower.vectors[:, :width])
            if self.guess is not None:
                given = self.guess[unknowns, :width]
                known = np.hstack([given, known[:, given.shape[1] :]])
            return stirred(known, width, _STIRRED, mass, kernel, cycle)

        def roughly(values: FloatArray, residuals: FloatArray) -> FloatArray:
            return cycle(residuals, partial(higher.shifted, cycle.coarsest, values))

        report, worth = part_of(progress, 0.15, 1), _FACTOR_STEPS * len(order) / _LEAST_UNKNOWNS
        values, vectors = lobpcg_pairs(
            stiffness, mass, count, kernel, guess(), roughly, report, worth
        )
        vectors = vectors[np.argsort(order), : block.count] * np.sqrt(ratio / unit)
        return values[: block.count] * ratio, vectors


def on_free(coarse: sparse.csr_array, free: IntArray) -> sparse.csr_array:
    """A coarse basis without the unknowns that are fixed, of which its own are the first."""
    return coarse[free][:, free[free < coarse.shape[1]]]


def _coarse_pairs(
    cycle: Multilevel, mass: sparse.csr_array, kernel: FloatArray, count: int, progress: Progress
) -> RoughPairs:
    """The lowest pairs of the coarsest level, outside the kernel."""
    coarse_mass = cycle.restricted(sparse.csr_array(cycle.restricted(mass).T))
    # The matrix is all but singular, so this is the kernel in the coarse basis.
    null = np.asarray(cycle.coarsest(cycle.restricted(mass @ kernel)), np.float64)
    gram = null.T @ (coarse_mass @ null)
    null = null @ orthonormalising(gram, gram.diagonal(), 0)
    return RoughPairs.of(cycle.coarsest, coarse_mass, null, count, _COARSE_STEPS, progress)


def _is_thin(banded: sparse.csr_array) -> bool:
    """Whether a body of modest size has a narrower band than a cube that would be factored."""
    size = banded.shape[0]
    band = (np.arange(size) - np.minimum.reduceat(banded.indices, banded.indptr[:-1])).max()
    return bool(size < 5 * _LEAST_UNKNOWNS and band**1.5 < 0.6 * _LEAST_UNKNOWNS)


def stirred(
    guess: FloatArray,
    width: int,
    share: float,
    mass: sparse.csr_array,
    kernel: FloatArray,
    roughly: Solve,
) -> FloatArray:
    """Smooth random columns, of which the first are only a share beside those of a guess."""
    weights = np.sqrt(mass.diagonal())[:, None]
    loads = np.random.default_rng(0).standard_normal((len(weights), width)) * weights
    weighted_kernel = mass @ kernel
    columns = roughly(take_away(loads, weighted_kernel, kernel.T @ loads))
    columns = take_away(columns, kernel, weighted_kernel.T @ columns)
    guess = guess[:, :width] if guess.any(axis=0).all() else guess[:, guess.any(axis=0)][:, :width]
    own = columns[:, : guess.shape[1]]
    given, random = (np.einsum("i,ij,ij->j", mass.diagonal(), a, a) for a in (guess, own))
    own *= share * np.sqrt(given / random)
    own += guess
    return columns
