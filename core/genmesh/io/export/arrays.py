"""The mesh's own arrays on the elements of an export."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import IntArray, positions
from genmesh.io.output import ElementArray
from genmesh.mesh.mesh import Mesh


def plain(values: NDArray[Any]) -> NDArray[Any]:
    """With one row of components for each place, in a type that files have."""
    if values.dtype.kind == "f" and values.itemsize not in (4, 8):
        values = values.astype(np.float64)
    return values.reshape(len(values), -1) if values.ndim > 2 else values


def element_arrays(
    mesh: Mesh, count: int, facets: IntArray, elements: IntArray
) -> dict[str, ElementArray]:
    """The arrays on `count` elements, of which some stand for some split facets."""
    parts = {name: [(np.arange(len(mesh)), plain(a))] for name, a in mesh.cell_data.items()}
    for array in mesh.source.facet_arrays:
        rows, values, name = positions(array.facets, facets), plain(array.values), array.name
        while name in parts and parts[name][0][1].shape[1:] != values.shape[1:]:
            name += "_facets"
        parts.setdefault(name, []).append((elements[rows >= 0], values[rows[rows >= 0]]))
    arrays = {}
    for name, own in parts.items():
        kind = np.result_type(*(values for _, values in own))
        filler = {"f": np.nan, "i": -1}.get(kind.kind, 0)
        full, given = np.full((count, *own[0][1].shape[1:]), filler, kind), np.zeros(count, bool)
        for ids, values in own:
            full[ids], given[ids] = values, True
        arrays[name] = ElementArray(full, given)
    return arrays
