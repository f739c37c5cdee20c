"""Cracks as geometry, for `genmesh.knife`. The names in `__all__` are public."""

from genmesh.cracks.curves import Arc, Polyline, Segment
from genmesh.cracks.flats import Disc, Ellipse, Plane, Polygon
from genmesh.cracks.surface import Surface

__all__ = ["Arc", "Disc", "Ellipse", "Plane", "Polygon", "Polyline", "Segment", "Surface"]
