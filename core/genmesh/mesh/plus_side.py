"""The user's choice of a fracture's plus side: a region that it is in, or a way that it faces."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.errors import MeshError
from genmesh.mesh.groups import Group


@dataclass(frozen=True, eq=False)
class PlusSide:
    facets: IntArray
    """The facet ids that it is for."""
    toward: str
    """A region's name or number, an axis such as "-z", or a direction such as "1,0,0.5"."""


def region_cells(groups: Sequence[Group], dim: int, toward: str) -> IntArray | None:
    """The cells of the region with a name or, failing that, a number."""
    regions = [group for group in groups if group.dim == dim]
    found = [group for group in regions if group.name == toward]
    found = found or [g for g in regions if g.number is not None and str(g.number) == toward]
    return np.concatenate([group.members for group in found]) if found else None


def direction(toward: str) -> FloatArray | None:
    """The unit vector that a text stands for."""
    text, vector = toward.lower().replace("−", "-").strip(" ()"), np.zeros(3)
    if axis := re.fullmatch(r"([+-]?)([xyz])", text):
        vector["xyz".index(axis[2])] = float(f"{axis[1]}1")
        return vector
    try:
        numbers = [float(word) for word in re.split(r"\s*,\s*|\s+", text)]
    except ValueError:
        return None
    if len(numbers) not in (2, 3) or not np.isfinite(numbers).all() or not any(numbers):
        return None
    vector[: len(numbers)] = np.divide(numbers, np.abs(numbers).max())
    return vector / np.linalg.norm(vector)


def checked_toward(groups: Sequence[Group], dim: int, given: object) -> str:
    """A region or a direction as text."""
    toward = (
        ",".join(map(str, given)) if isinstance(given, list | tuple | np.ndarray) else str(given)
    )
    if region_cells(groups, dim, toward) is None and direction(toward) is None:
        names = ", ".join(list(dict.fromkeys(f"'{g.name}'" for g in groups if g.dim == dim))[:12])
        advice = f" The regions are {names}." if names else ""
        raise MeshError(f"'{toward}' is no region, nor a direction such as +z or 1,0,0.{advice}")
    return toward
