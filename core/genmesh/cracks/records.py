"""Cracks from their kinds and arguments, as projects and the command line give them."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from genmesh.cracks.crack import Crack
from genmesh.cracks.curves import Arc, Polyline, Segment
from genmesh.cracks.flats import Disc, Ellipse, Plane, Polygon
from genmesh.cracks.surface import Surface
from genmesh.errors import MeshError
from genmesh.mesh.mesh import Mesh

KINDS: dict[str, type[Crack]] = {
    kind.__name__.lower(): kind
    for kind in (Segment, Polyline, Arc, Disc, Ellipse, Polygon, Plane, Surface)
}


def from_record(record: Mapping[str, Any]) -> Crack:
    """The crack of which this is the `record()`."""
    given = dict(record)
    name = given.pop("kind", None)
    if not isinstance(name, str) or name not in KINDS:
        raise MeshError(f"{name!r} is not a kind of crack. They are {', '.join(KINDS)}.")
    kind = KINDS[name]
    wanted = ["points", "triangles"] if kind is Surface else [f.name for f in fields(kind)]
    if set(given) != set(wanted):
        raise MeshError(
            f"The {name} takes {', '.join(wanted)}, and was given {', '.join(given) or 'nothing'}."
        )
    if kind is Surface:
        return Surface(Mesh.from_cells(given["points"], {"triangle": given["triangles"]}))
    return kind(**given)
