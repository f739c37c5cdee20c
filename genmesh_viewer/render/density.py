"""How lines, markers and edges thin out as they crowd on the screen. Sizes are logical pixels."""

import numpy as np

from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture.layers import Lines, Markers, Solid, Surface


def line_width(layer: Lines, projection: Projection) -> float:
    return min(layer.width, max(1.2, _apart(layer, projection) / 5))


def marker_diameter(layer: Markers, projection: Projection) -> float:
    """With its ring."""
    return min(layer.size, max(4.0, _apart(layer, projection) * layer.size / 32)) + 2


def edge_opacity(layer: Surface, projection: Projection) -> float:
    return layer.edge_opacity * float(np.clip((_apart(layer, projection) - 2.5) / 14, 0, 1) ** 0.7)


def _apart(layer: Solid, projection: Projection) -> float:
    return layer.spacing / projection.pixel_size if layer.spacing else np.inf
