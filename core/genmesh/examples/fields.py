"""Examples for boundary value problems and waves, after the demos of the Matlab toolbox."""

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.examples.plates import cracked_plate, cut_plate
from genmesh.mesh.mesh import Mesh

_PLATE = np.array([(-1.4, -1), (1.4, -1), (1.4, 1), (-1.4, 1)])
_CLEARANCE = 0.07
"""How far tips and crossings keep from each other and from other cracks."""
_SHARPEST = np.sin(np.radians(50))


def random_network() -> Mesh:
    """A plate with straight cracks at random, each of which the mesh follows exactly."""
    random, cracks = np.random.default_rng(0), np.zeros((0, 2, 2))
    while len(cracks) < 26:
        angle, centre = random.uniform(0, np.pi), random.uniform(_PLATE[0], _PLATE[2])
        half = random.uniform(0.2, 0.5) * np.array([np.cos(angle), np.sin(angle)])
        more = np.concatenate([cracks, [[centre - half, centre + half]]])
        cracks = more if _is_clear(more) else cracks
    shares, points = _crossings(cracks)
    lines = [
        np.vstack([crack[0], at[np.argsort(share)[: np.isfinite(share).sum()]], crack[1]])
        for crack, share, at in zip(cracks, shares, points, strict=True)
    ]
    return cut_plate(*cracked_plate(_PLATE, lines, 0.045))


def branched_obstacle() -> Mesh:
    """A plate with a tree of cracks, in which three sides meet at each fork."""
    lines: list[FloatArray] = []
    shoots = [(np.array([0.3, 0.0]), np.pi + turn * 2 * np.pi / 3) for turn in range(3)]
    for length in (0.33, 0.25, 0.15):
        ends = [start + length * np.array([np.cos(a), np.sin(a)]) for start, a in shoots]
        lines += [np.array([start, end]) for (start, _), end in zip(shoots, ends, strict=True)]
        angles = [angle for _, angle in shoots]
        shoots = [(e, a + fork) for e, a in zip(ends, angles, strict=True) for fork in (-0.7, 0.7)]
    return cut_plate(*cracked_plate(_PLATE, lines, 0.045))


def _crossings(cracks: FloatArray) -> tuple[FloatArray, FloatArray]:
    """How far along crack i crack j crosses it, or infinity, and the point; shapes (n, n, ...)."""
    starts, along = cracks[:, 0], cracks[:, 1] - cracks[:, 0]
    normals = along[:, ::-1] * [1, -1]
    slant = along @ normals.T + np.eye(len(cracks))
    shares = ((starts * normals).sum(axis=1) - starts @ normals.T) / slant
    within = (shares > 0) & (shares < 1) & ~np.eye(len(cracks), dtype=bool)
    points = starts[:, None] + shares[..., None] * along[:, None]
    # Both cracks must list the very same point.
    return np.where(within & within.T, shares, np.inf), (points + points.transpose(1, 0, 2)) / 2


def _is_clear(cracks: FloatArray) -> bool:
    """Whether the cracks can be meshed with well-shaped triangles."""
    shares, points = _crossings(cracks)
    first, second = np.nonzero(np.triu(np.isfinite(shares)))
    starts, along = cracks[:, 0], cracks[:, 1] - cracks[:, 0]
    angles = np.arctan2(along[:, 1], along[:, 0])
    marks = np.vstack([cracks.reshape(-1, 2), points[first, second]])[:, None] - starts
    nearest = np.clip((marks * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
    near = np.linalg.norm(marks - nearest[..., None] * along, axis=2) < _CLEARANCE
    return bool(
        (np.abs(cracks) < _PLATE[2] - _CLEARANCE).all()
        and (np.abs(np.sin(angles[first] - angles[second])) > _SHARPEST).all()
        and near.sum() == 2 * len(cracks) + 2 * len(first)
    )
