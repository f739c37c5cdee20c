"""Loads that suit any mesh, and open its cracks.

Between two full flat ends each makes a stress of about 1. Any other body is gripped at its ends,
which move as those of a full block would under that stress. Its sides and holes stay free.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import bounds, facet_centres, inward_normals, lengths
from genmesh.physics.diffusion.problem import facets_of
from genmesh_viewer.model.elasticity.body import LOADS, OPTIONS, Body, body_of
from genmesh_viewer.model.state import State

_GRIP = 0.04
"""The share of the body's length that is gripped at an end that is not flat."""

Lists = dict[str, str]


def loaded(state: State, preset: Callable[[Mesh, Body], Lists]) -> State:
    """With the preset in the place of all supports and loads."""
    if state.mesh.dim < 2 or not len(state.mesh):
        raise MeshError("Elasticity needs a plate or a solid, and this mesh has neither.")
    lists = preset(state.mesh, body_of(state))
    for kind in LOADS:
        state = state.set(OPTIONS[kind], lists.get(kind, ""))
    return with_room(state)


def with_room(state: State) -> State:
    return replace(state, camera=state.camera.with_room())


def pull(mesh: Mesh, body: Body) -> Lists:
    across = _axes(mesh)[0]
    if _has_ends(mesh, across):
        return {"traction": _on_ends(mesh, across, across, "1")}
    return _gripped(mesh, across, across, f"{_from_middle(mesh, across)} / {body.young:g}", "free")


def shear(mesh: Mesh, body: Body) -> Lists:
    across, along = _axes(mesh)
    if _has_ends(mesh, across) and _has_ends(mesh, along):
        pairs = (across, along), (along, across)
        return {"traction": "; ".join(_on_ends(mesh, *pair, "1") for pair in pairs)}
    modulus = body.young / (2 + 2 * body.poisson) if body.poisson > -1 else 1.0
    return _gripped(mesh, across, along, f"{_from_middle(mesh, across)} / {modulus:.4g}", "0")


def bend(mesh: Mesh, body: Body) -> Lists:
    (across, along), box = _axes(mesh), bounds(mesh)
    half, middle = np.ptp(box[:, along]) / 2, box[:, along].mean()
    if len(mesh.cut_facets) and facet_centres(mesh, mesh.cut_facets)[:, along].mean() < middle:
        half = -half
    stress = f"{_from_middle(mesh, along)} / {half:.6g}"
    if _has_ends(mesh, across):
        return {"traction": _on_ends(mesh, across, across, stress)}
    turn = f"{_from_middle(mesh, across)} * {stress} / {body.young:g}"
    return _gripped(mesh, across, across, turn, "free")


def pressurise(mesh: Mesh, body: Body) -> Lists:
    return {"pressure": "fracture = 1" if len(mesh.cut_facets) else "boundary = 1"}


def _axes(mesh: Mesh) -> tuple[int, int]:
    """The axis across the cracks, or else the longest; and the one that they lie farthest off."""
    box, cuts = bounds(mesh)[:, : mesh.dim], mesh.cut_facets
    sizes, ties = np.ptp(box, axis=0), 1 + 1e-6 * np.arange(mesh.dim)
    facing, off = sizes, np.zeros(mesh.dim)
    if len(cuts):
        weights = _spans(mesh, cuts)
        facing = (weights @ inward_normals(mesh, cuts) ** 2)[: mesh.dim]
        centre = np.average(facet_centres(mesh, cuts), 0, weights)[: mesh.dim]
        off = np.abs(centre - box.mean(axis=0)) / np.where(sizes > 0, sizes, 1)
    across = int(np.argmax(facing * ties))
    off = off.round(2)
    off[across] = -1
    return across, int(np.argmax(off))


def _spans(mesh: Mesh, facets: IntArray) -> FloatArray:
    """The lengths or areas of flat facets."""
    rows = mesh.cells.facet_vertices(facets)
    arms = mesh.points[np.where(rows < 0, rows[:, :1], rows)] - mesh.points[rows[:, :1]]
    if mesh.dim == 2:
        return lengths(arms[:, 1])
    return lengths(np.cross(arms[:, :-1], arms[:, 1:]).sum(axis=1)) / 2


def _has_ends(mesh: Mesh, axis: int) -> bool:
    """Whether both ends are flat and span the body, so that opposite tractions balance."""
    try:
        ends = [facets_of(mesh, "xyz"[axis] + end) for end in ("min", "max")]
    except MeshError:
        return False
    low, high = (_spans(mesh, end).sum() for end in ends)
    whole = np.delete(np.ptp(bounds(mesh), axis=0)[: mesh.dim], axis).prod()
    return bool(abs(low - high) < 1e-4 * high and low > 0.7 * whole)


def _vector(mesh: Mesh, axis: int, value: str, others: str = "0") -> str:
    return ", ".join(value if each == axis else others for each in range(mesh.dim))


def _on_ends(mesh: Mesh, ends: int, axis: int, value: str) -> str:
    name = "xyz"[ends]
    low, high = (_vector(mesh, axis, sign + value) for sign in ("-", ""))
    return f"{name}min = {low}; {name}max = {high}"


def _gripped(mesh: Mesh, ends: int, axis: int, value: str, others: str) -> Lists:
    moved = _vector(mesh, axis, value, others)
    return {"displacement": "; ".join(f"{_grip(mesh, ends, end)} = {moved}" for end in (0, 1))}


def _grip(mesh: Mesh, axis: int, end: int) -> str:
    """The lower or upper end if a fair part of it is flat, and else the boundary near it."""
    name, sizes = "xyz"[axis], np.ptp(bounds(mesh), axis=0)[: mesh.dim]
    with suppress(MeshError):
        flat = name + ("min", "max")[end]
        if _spans(mesh, facets_of(mesh, flat)).sum() > 0.15 * np.delete(sizes, axis).prod():
            return flat
    if not len(mesh.outer_facets) or not sizes[axis]:
        raise MeshError("This mesh has no two ends to grip.")
    along, depth = facet_centres(mesh, mesh.outer_facets)[:, axis], _GRIP * sizes[axis]
    level = along.max() - depth if end else along.min() + depth
    return f"{name}{'<>'[end]}{round(level, 1 - int(np.floor(np.log10(depth)))):.15g}"


def _from_middle(mesh: Mesh, axis: int) -> str:
    ends = bounds(mesh)[:, axis]
    middle = float(ends.mean())
    if abs(middle) <= 1e-9 * np.ptp(ends):
        return "xyz"[axis]
    return f"({'xyz'[axis]} {'-+'[middle < 0]} {abs(middle):.12g})"


PRESETS = (
    ("Pull", "Pull the body across its cracks", pull),
    ("Shear", "Shear the body along its cracks", shear),
    ("Bend", "Bend the body, so that the side with the cracks is stretched", bend),
    ("Pressurise", "Press on the sides of the fracture or, with none, on the boundary", pressurise),
)
