"""Supports and loads, as a value that belongs to no mesh."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from genmesh.errors import MeshError
from genmesh.spaces.functions import Data, entries_of

Place = str | tuple[float, ...]
"""A name, or the coordinates of a point."""
Vector = str | Sequence[Data | None]
"""Its components, or those as text with commas between."""
Components = tuple[Data | None, ...]


@dataclass(frozen=True, init=False)
class Loads:
    """What holds and loads a body, each by place. It can be compared and hashed.

    `fix` names the axes along which a place cannot move, such as "xz", or is a list of places
    that cannot move at all. `displacement` prescribes a motion, with None for a component that is
    free. `traction` is a force per area and `pressure` pushes on the surface, so that on the
    fracture it opens it. `force` is a total, shared over its place. `gravity` is an acceleration.
    Values are numbers, formulas in x, y and z, or functions as for `genmesh.solve`.
    """

    fix: tuple[tuple[str, str], ...]
    displacement: tuple[tuple[str, Components], ...]
    traction: tuple[tuple[str, Components], ...]
    pressure: tuple[tuple[str, Data], ...]
    force: tuple[tuple[str, Components], ...]
    gravity: Components

    def __init__(
        self,
        *,
        fix: Mapping[Any, str] | Iterable[Any] = (),
        displacement: Mapping[Any, Vector] | Iterable[tuple[Place, Vector]] = (),
        traction: Mapping[Any, Vector] | Iterable[tuple[Place, Vector]] = (),
        pressure: Mapping[Any, Data] | Iterable[tuple[Place, Data]] = (),
        force: Mapping[Any, Vector] | Iterable[tuple[Place, Vector]] = (),
        gravity: Vector = (),
    ) -> None:
        if not isinstance(fix, Mapping):
            entries = [fix] if isinstance(fix, str) else fix
            fix = [entry if _names_axes(entry) else (entry, "") for entry in entries]
        vectors = {"displacement": displacement, "traction": traction, "force": force}
        vars(self).update(
            {
                kind: tuple(
                    (at, _components(v, f"The {kind} on '{at}'")) for at, v in _pairs(x, kind)
                )
                for kind, x in vectors.items()
            },
            fix=tuple((place, _axes(axes, place)) for place, axes in _pairs(fix, "support")),
            pressure=tuple(_pairs(pressure, "pressure")),
            gravity=_components(gravity, "Gravity"),
        )

    def __repr__(self) -> str:
        given = {name: getattr(self, name) for name in self.__dataclass_fields__}
        shown = {k: v if k == "gravity" else dict(v) for k, v in given.items() if v}
        return f"Loads({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    @property
    def acts(self) -> bool:
        """Whether there is more than supports."""
        return any((self.displacement, self.traction, self.pressure, self.force, self.gravity))


def _names_axes(entry: object) -> bool:
    return isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], str)


def _pairs(given: Any, kind: str) -> list[tuple[str, Any]]:
    try:
        items = given.items() if isinstance(given, Mapping) else given
        pairs = [(_place(place), value) for place, value in items]
    except (TypeError, ValueError):
        raise MeshError(f"A {kind} goes by place, as in {{'xmax': ...}}, not {given!r}.") from None
    places = [place for place, _ in pairs]
    if twice := [place for place in places if places.count(place) > 1]:
        raise MeshError(f"'{twice[0]}' is given a {kind} twice. Give it one.")
    return pairs


def _place(place: Any) -> str:
    return ",".join(repr(float(x)) for x in place) if np.ndim(place) else str(place)


def _axes(axes: object, place: str) -> str:
    """The letters in order, or nothing for all of them."""
    letters = set(str(axes).lower()) - set(", ")
    if letters - set("xyz"):
        raise MeshError(f"'{place}' can be fixed along x, y and z, not along {axes!r}.")
    return "".join(sorted(letters))


def _components(vector: Any, subject: str) -> Components:
    if isinstance(vector, str):
        return tuple(None if entry == "free" else entry for entry in entries_of(vector))
    if isinstance(vector, np.ndarray):
        vector = vector.tolist()
    if not isinstance(vector, list | tuple):
        raise MeshError(f"{subject} needs a component for each axis, as in (0, 1), not {vector!r}.")
    return tuple(vector)
