"""How each crack is to be cut in a mesh: its blades, and the sizes that its shape calls for."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import scipy

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, equal_pairs, members_by_label
from genmesh.cracks.crack import Crack
from genmesh.cracks.curves import Arc, Curve
from genmesh.cracks.flats import Flat, Oval
from genmesh.cracks.surface import Surface, rim_of
from genmesh.errors import MeshError
from genmesh.geometry.measures import dots, lengths, plane_normal, triangle_areas, unit
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.components import components, signed_components
from genmesh.remesh.knife.blades import Blade, Bow, Drape, Leg, Panel, flat_blade
from genmesh.remesh.knife.constraints import SHARP, folds
from genmesh.remesh.knife.shells import on_shell, traced, up_between
from genmesh.remesh.knife.sizes import GROWTH

TURN = 0.2
"""The angle through which a curved front or crack may turn along one edge."""
_LEVEL = 1e-6
"""Triangles of a surface that bend by less lie in one plane."""
_FEW = 48
"""A surface of no more planes is cut plane by plane, and so exactly."""


@dataclass(frozen=True, eq=False)
class Want:
    """A limit on the edge length, which grows with the distance from something."""

    least: float
    at: Callable[[FloatArray], FloatArray]


@dataclass(frozen=True, eq=False)
class Plan:
    shape: Crack
    """As it lies in the mesh: a curve is brought onto the surface."""
    blades: list[Blade]
    wants: list[Want] = field(default_factory=list)


def near(distances: Callable[[FloatArray], FloatArray], size: float) -> Want:
    return Want(size, lambda points: size + GROWTH * distances(points))


def planned(mesh: Mesh, name: str, shape: Crack) -> Plan:
    if isinstance(shape, Curve):
        return _curve(mesh, name, shape)
    if isinstance(shape, Surface):
        return _surface(shape)
    assert isinstance(shape, Flat)
    blade = flat_blade(shape)
    if isinstance(shape, Oval):
        minor, major = np.sort(shape.semi_axes)
        return Plan(
            shape, [blade], [near(shape.front_distances, TURN * minor * (minor / major) ** 0.25)]
        )
    return Plan(
        shape, [blade], _panel_wants(blade, shape.measure) if isinstance(blade, Panel) else []
    )


def _at_corners(sides: FloatArray, most: float) -> Want:
    """Edges no longer than the sides that end at each corner."""
    sizes = np.minimum(np.repeat(lengths(sides[:, 1] - sides[:, 0]), 2), most)
    tree, count = scipy.spatial.cKDTree(sides.reshape(-1, 3)), min(len(sizes), 6)

    def at(points: FloatArray) -> FloatArray:
        gaps, nearest = tree.query(points, count)
        return np.asarray((sizes[nearest] + GROWTH * gaps).min(axis=1))

    return Want(float(sizes.min()), at)


def _panel_wants(panel: Panel, area: float) -> list[Want]:
    width = 2 * area / lengths(panel.sides[:, 1] - panel.sides[:, 0]).sum()
    return [near(panel.rim.distances, 0.7 * width), _at_corners(panel.sides, np.inf)]


def _curve(mesh: Mesh, name: str, shape: Curve) -> Plan:
    corners, normal = shape.corners, plane_normal(mesh)
    if normal is None:
        corners, ups = on_shell(mesh, corners)
    else:
        origin = mesh.points[mesh.cells.vertices[0]]
        corners = corners - np.outer((corners - origin) @ normal, normal)
        ups = np.broadcast_to(normal, corners.shape)
    if lengths(np.ptp(corners, axis=0)) <= 1e-9 * lengths(np.ptp(shape.corners, axis=0)):
        raise MeshError(f"Crack '{name}' has no length in the mesh: it is normal to the surface.")
    if (corners != shape.corners).any():
        shape = shape.through(corners)
    legs: list[Leg]
    if isinstance(shape, Arc):
        up = unit(np.sign(ups @ ups[1]) @ ups)
        arc = (
            shape
            if normal is not None
            else Arc(*(corners - np.outer((corners - corners[1]) @ up, up)))
        )
        centre, radius, axes, half = arc.circle
        angles = np.linspace(-half, half, 2 * int(np.ceil(half / (np.pi / 4))) + 1)
        stops = centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ axes[:2]
        legs = [Bow(Arc(*stops[i : i + 3])) for i in range(0, len(stops) - 1, 2)]
        for leg in legs if normal is not None else ():
            leg.guide = arc.closest
        wants = [near(leg.distances, min(0.6 * TURN * radius, arc.measure / 4)) for leg in legs]
    else:
        pairs = [
            (a, b) for a, b in pairwise(zip(corners, ups, strict=True)) if (a[0] != b[0]).any()
        ]
        legs = [Leg(a, b, up_between(b - a, up, other)) for (a, up), (b, other) in pairs]
        wants = [_at_corners(np.array([leg.corners for leg in legs]), shape.measure / 4)]
    if normal is None:
        legs = [leg for leg in legs if traced(mesh, leg)]
    return Plan(shape, list(legs), wants)


def _surface(shape: Surface) -> Plan:
    """Flat parts are cut exactly. A gently curved one is followed by the cells that it meets."""
    points, triangles = shape.triangulation
    first, second, bends = folds(points.T, triangles)
    near_side, far_side, level = first // 3, second // 3, bends < _LEVEL
    planes = components(len(triangles), near_side[level], far_side[level])
    links = level if planes.max() < _FEW else bends < SHARP
    # The second edge of `edge_keys` runs against its triangle.
    rising = (triangles[:, [0, 2, 1]] < triangles[:, [1, 0, 2]]).ravel()
    opposed = (rising[first] == rising[second])[links]
    part, turned, twisted = signed_components(
        len(triangles), near_side[links], far_side[links], opposed
    )
    if twisted.any():
        raise MeshError("A one-sided surface cannot be cut whole. Give it as two cracks.")
    triangles = np.where(turned[:, None], triangles[:, ::-1], triangles)
    centres = points[triangles].mean(axis=1)
    curvature = bends / lengths(centres[near_side] - centres[far_side])
    plan, (offsets, members) = Plan(shape, []), members_by_label(part)
    for index, chosen in enumerate(np.split(members, offsets[1:-1])):
        corners, rim = points[triangles[chosen]], rim_of(triangles[chosen])
        areas, turns = triangle_areas(corners), _turns(points, rim)
        area = float(lengths(areas).sum())
        if not np.ptp(planes[chosen]):
            sides = points[_joined(rim, turns >= _LEVEL)]
            plan.blades.append(panel := Panel(sides, corners[0, 0], unit(areas.sum(axis=0))))
            plan.wants.extend(_panel_wants(panel, area))
            continue
        ends = np.unique(rim)
        plan.blades.append(drape := Drape(corners, points[rim], points[ends[turns[ends] > SHARP]]))
        bend = np.quantile(curvature[links & (part[near_side] == index) & ~level], 0.7)
        plan.wants.append(near(drape.distances, min(1.5 * TURN / bend, area**0.5 / 5)))
    return plan


def _turns(points: FloatArray, rim: IntArray) -> FloatArray:
    """The angle by which a rim turns at each point; a half turn where it branches."""
    ends, turns = rim.ravel(), np.full(len(points), np.pi)
    first, second = equal_pairs(ends)
    before, after = (points[ends[side ^ 1]] - points[ends[side]] for side in (first, second))
    turns[ends[first]] = np.arctan2(lengths(np.cross(before, after)), -dots(before, after))
    return turns


def _joined(rim: IntArray, is_corner: BoolArray) -> IntArray:
    """The edges of a rim, joined into one from each corner to the next."""
    onward = np.arange(len(is_corner))
    plain = rim[~is_corner[rim[:, 0]]]
    onward[plain[:, 0]] = plain[:, 1]
    for _ in range(len(rim).bit_length()):
        onward = onward[onward]
    starts = rim[is_corner[rim[:, 0]]]
    return np.column_stack([starts[:, 0], onward[starts[:, 1]]])
