"""How each kind of shape is drawn, and changed by its handles."""

from dataclasses import replace

import numpy as np
import scipy

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.cracks import Arc, Disc, Ellipse, Plane, Polygon, Polyline, Surface
from genmesh.cracks.crack import Crack
from genmesh.cracks.curves import Curve
from genmesh.cracks.flats import Flat
from genmesh.cracks.surface import rim_of
from genmesh_viewer.features.marking.knife.places import coordinates
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.picture.handle import Handle


def corners_of(shape: Crack) -> FloatArray:
    """The points that can be dragged one by one, shape (n, 3)."""
    if isinstance(shape, Curve):
        return shape.corners
    return np.array(shape.points) if isinstance(shape, Polygon) else np.zeros((0, 3))


def with_corner(shape: Crack, index: int, point: FloatArray) -> Crack:
    """A loop stays closed."""
    corners = corners_of(shape).copy()
    corners[(corners == corners[index]).all(axis=1)] = point
    if isinstance(shape, Polygon):
        return Polygon(tuple(corners))
    points = coordinates(corners)
    return Polyline(points) if isinstance(shape, Polyline) else type(shape)(*points)


def handle_of(shape: Crack, mesh: Mesh) -> Handle | None:
    """What moves a sheet as a whole."""
    if isinstance(shape, Surface):
        return _of_surface(shape)
    if not isinstance(shape, Flat):
        return None
    centre, (major, _, normal) = shape.frame
    if isinstance(shape, Disc):
        return Handle(centre, normal, shape.radius)
    if isinstance(shape, Ellipse):
        return Handle(centre, normal, shape.radii[0], major=major, minor=shape.radii[1])
    return Handle(centre, normal, frame_of(mesh).radius * isinstance(shape, Plane), False)


@derived
def _of_surface(shape: Surface) -> Handle:
    points = shape.triangulation[0]
    centre = points.mean(axis=0)
    normal = np.linalg.svd(points - centre, False)[2][2]
    return Handle(centre, normal * np.sign(normal[np.abs(normal).argmax()]), 0.0, False)


def following(shape: Crack, old: Handle, new: Handle) -> Crack:
    """The shape once its handle has moved."""
    centre, normal = tuple(new.centre), tuple(new.normal)
    if isinstance(shape, Disc):
        return Disc(centre, normal, new.radius)
    if isinstance(shape, Ellipse):
        return Ellipse(centre, normal, (new.radius, new.minor), tuple(new.axes[0]))
    if isinstance(shape, Plane):
        return Plane(centre, normal)
    turn = scipy.spatial.transform.Rotation.align_vectors(new.normal, old.normal)[0].as_matrix()
    if isinstance(shape, Polygon):
        return replace(shape, points=tuple((corners_of(shape) - old.centre) @ turn.T + new.centre))
    assert isinstance(shape, Surface)
    points, triangles = shape.triangulation
    return Surface(
        Mesh.from_cells((points - old.centre) @ turn.T + new.centre, {"triangle": triangles})
    )


def outline(shape: Crack, mesh: Mesh) -> FloatArray:
    """A curve, or the rim of a sheet, as segments, shape (n, 2, 3)."""
    if isinstance(shape, Surface):
        points, triangles = shape.triangulation
        return np.asarray(points[rim_of(triangles)])
    if isinstance(shape, Polygon):
        return shape.sides
    if handle := handle_of(shape, mesh):
        rim = handle.rim()
        return chain(np.vstack([rim, rim[:1]]))
    if isinstance(shape, Arc):
        centre, radius, axes, half = shape.circle
        angles = np.linspace(-half, half, 65)
        return chain(centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ axes[:2])
    return chain(corners_of(shape))


def chain(points: FloatArray) -> FloatArray:
    return np.stack([points[:-1], points[1:]], axis=1)
