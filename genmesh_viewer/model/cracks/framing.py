"""Bringing cracks into sight."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.cracks.flats import Flat
from genmesh.geometry.measures import lengths, unit
from genmesh_viewer.model.camera import Camera, Projection
from genmesh_viewer.model.cracks.placed import Placed, facets_of
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import PLANE_FLIPPED, SEE_THROUGH, seen_through, with_plane

_SMALL, _SMALL_IN_SPACE = 0.1, 0.35
"""A crack that spans less than this share of the view's radius is zoomed in on."""
_SPECK = 0.015
"""The same for a line that has just been cut: too small to have been drawn with the mouse."""
_OBLIQUE = 0.4
"""The camera turns to a flat crack if the cosine between them is less."""


def framed(state: State, cracks: Sequence[Placed], just_cut: bool = False) -> State:
    """With a volume opened on some cracks. The camera moves only if it shows them badly."""
    base, camera = state.document.base, state.camera
    rows = base.cells.facet_vertices(np.concatenate([facets_of(base, c.name) for c in cracks]))
    if not len(rows):
        return state
    frame, points, shape = frame_of(base), base.points[rows[rows >= 0]], cracks[0].shape
    axes = Projection(camera, frame, (1, 1)).axes
    if isinstance(shape, Flat) and len(cracks) == 1:
        origin, normal = shape.frame[0], shape.frame[1][2]
        normal = (normal if normal @ axes[2] >= 0 else -normal) + 0.0
        if normal @ axes[2] < _OBLIQUE:
            normal = (normal if normal[2] >= 0 else -normal) + 0.0
            camera = _looking_from(camera, unit(axes[2] + 0.8 * normal))
        if not state[SEE_THROUGH]:
            state = with_plane(state, normal, origin).set(PLANE_FLIPPED, False)
    elif base.dim == 3:
        state = seen_through(state)
    shown = frame.to_display(points)
    reach = lengths((shown - camera.focus) @ axes[:2].T).min() * camera.zoom
    least = _SMALL if frame.flat else _SMALL_IN_SPACE
    least = _SPECK if just_cut and base.dim < 3 else least
    if reach > 1 or lengths(np.ptp(shown, axis=0)) * camera.zoom < least:
        camera = camera.framing(frame, points)
    return replace(state, camera=camera)


def _looking_from(camera: Camera, toward: FloatArray) -> Camera:
    azimuth, elevation = np.degrees([np.arctan2(toward[0], -toward[1]), np.arcsin(toward[2])])
    return replace(camera, azimuth=float(azimuth), elevation=float(elevation))
