"""How many cells have each quality, and the worst of them."""

from dataclasses import dataclass

import numpy as np

from genmesh.base.caching import derived
from genmesh.checks.finding import Finding, singly
from genmesh.geometry.quality import cell_quality
from genmesh.mesh.mesh import Mesh

_BANDS = 10
_MOST_KEPT = 500


@dataclass(frozen=True, eq=False)
class Band:
    count: int
    worst: Finding
    """Its cells or, of many, the worst. They ascend in quality."""
    qualities: tuple[float, ...]
    """Those of the cells in `worst`."""


@derived
def quality_bands(base: Mesh) -> tuple[Band, ...]:
    """Equal bands of quality from 0 to 1. A curve has none."""
    if base.dim < 2 or not len(base):
        return ()
    quality, bands = cell_quality(base), []
    places = np.minimum((quality * _BANDS).astype(int), _BANDS - 1)
    for band in range(_BANDS):
        cells = np.flatnonzero(places == band)
        worst = cells[np.argsort(quality[cells], stable=True)[:_MOST_KEPT]]
        which = (
            f"all {len(cells)}"
            if len(worst) == len(cells)
            else f"the worst {len(worst)} of {len(cells):,}"
        )
        title = f"Cells of quality {band / _BANDS:g} to {(band + 1) / _BANDS:g}"
        meaning = f"A regular cell has quality 1, and a flat one 0. Shown: {which}, worst first."
        finding = Finding(f"quality_{band}", title, meaning, "cell", *singly(worst))
        bands.append(Band(len(cells), finding, tuple(quality[worst].tolist())))
    return tuple(bands)
