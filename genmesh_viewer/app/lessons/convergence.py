"""How P1 converges on the cut disk, after Table 1 of "Fractured meshes"."""

from dataclasses import dataclass

import numpy as np

import genmesh
from genmesh.base.arrays import FloatArray
from genmesh.examples.surfaces import cut_disk
from genmesh.progress import Progress, silent
from genmesh_viewer.model.controls import Chart, Control, Series, Table
from genmesh_viewer.picture import palette

_RINGS = (2, 4, 8, 16, 32)
_ORDERS = (0.5, 1.0)
"""Modes 2 and 3 are J_ν(√λ r) cos νθ for these ν, with J_ν′(√λ) = 0."""
_NAMES = ("Mode 2", "Mode 3")
_COLOURS = (palette.CATEGORIES[6], palette.CATEGORIES[5])


@dataclass(frozen=True, eq=False)
class Convergence:
    sizes: FloatArray
    """The distance h between the rings of each mesh."""
    roots: FloatArray
    """√λ, shape (meshes, modes)."""
    exact: FloatArray

    @property
    def errors(self) -> FloatArray:
        return np.abs(self.roots / self.exact - 1)

    @property
    def slopes(self) -> FloatArray:
        """Of the logarithm of the error against that of h, between the two finest meshes."""
        rise = np.log(self.errors[-1] / self.errors[-2])
        return np.asarray(rise / np.log(self.sizes[-1] / self.sizes[-2]))


def converge(progress: Progress = silent) -> Convergence:
    # Imported here because they would slow down the start of the window.
    from scipy.optimize import brentq
    from scipy.special import jvp

    roots = []
    for index, rings in enumerate(_RINGS):
        progress(index / len(_RINGS), f"{rings} rings")
        roots.append(np.sqrt(genmesh.eigenmodes(cut_disk(rings), len(_ORDERS) + 1).values[1:]))
    exact = [brentq(lambda x, order=order: jvp(order, x), order, order + 2) for order in _ORDERS]
    return Convergence(1 / np.array(_RINGS), np.array(roots), np.array(exact))


def convergence_controls(found: Convergence) -> list[Control]:
    rows: list[tuple[str | int | float, ...]] = [
        (f"h = 1/{1 / size:.0f}", *(f"{root:.5f}" for root in roots))
        for size, roots in zip(found.sizes, found.roots, strict=True)
    ]
    rows.append(("exact", *(f"{root:.5f}" for root in found.exact)))
    tip = "√λ with P1 elements. The exact values are the first zeros of J′ of order ½ and 1"
    series = tuple(
        Series(found.sizes.tolist(), errors.tolist(), colour, True, f"{name}: slope {slope:.2f}")
        for errors, colour, name, slope in zip(
            found.errors.T, _COLOURS, _NAMES, found.slopes, strict=True
        )
    )
    about = "The relative error of √λ against the mesh size, on logarithmic axes"
    return [
        Table("lessons.table", tip, ("√λ", *_NAMES), rows),
        Chart("lessons.chart", about, "h", "error", series, logarithmic=True, lines=11),
    ]
