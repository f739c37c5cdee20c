"""The size of the cells at a front, and how it grows away from there."""

import numpy as np

from genmesh.base.memory import require_memory
from genmesh.errors import MeshError

GROWTH = 0.45
"""How fast edges lengthen with the distance from a front."""
LONG = 1.45
"""An edge is halved once it is this many times the size wanted."""
BYTES_PER_FRONT_EDGE = 400_000
"""At the peak, for the tets that grading puts round one edge of a front."""


def checked_size(size: object) -> float:
    if not isinstance(size, int | float | np.integer | np.floating) or not 0 < size < np.inf:
        raise MeshError(f"The size at the fronts must be a length above 0, not {size!r}.")
    return float(size)


def require_front_memory(length: float, size: float) -> None:
    """Refuse a size at which fronts of some length would not fit in memory."""
    task = f"Grading the fronts to {size:.3g}"
    require_memory(BYTES_PER_FRONT_EDGE * length / size, task, "Choose a larger size.")
