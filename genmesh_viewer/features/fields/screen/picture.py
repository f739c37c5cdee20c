"""The picture of a solved screen: its sides, the field round it, and the incident direction."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from genmesh import MeshError
from genmesh.base.arrays import FloatArray, IntArray
from genmesh.base.caching import derived
from genmesh.geometry.measures import unit
from genmesh.physics.screens.panels import Values
from genmesh_viewer.features.fields.options import EDGES
from genmesh_viewer.features.fields.screen import settings
from genmesh_viewer.features.fields.screen.polar import polar_plot
from genmesh_viewer.features.fields.screen.request import vector_in
from genmesh_viewer.features.fields.screen.scene import Scene
from genmesh_viewer.features.fields.screen.slices import Slice
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.arrows import arrows
from genmesh_viewer.picture.layers import Field, Labels, Layer, Lines, Markers, Surface, segments
from genmesh_viewer.picture.picture import Key, Picture, Scale

PERIOD = 2.0
"""Seconds for one turn of the phase."""
ARROW = "#6236E8"

_MOST_LABELS = 8


def screen_picture(state: State, scene: Scene) -> Picture:
    """With no title or caption yet."""
    total, mesh, place = state[settings.DRAW] == "total", state.mesh, parts.opened(state)
    on_sides, on_slice, middle, limit = _colours(scene, total)
    phase = np.exp(-2j * np.pi * state.time / PERIOD) if scene.wavenumber else 1.0
    layers = _sides(state, scene, Field(np.real(phase * on_sides), limit))
    keys = [Key("line", ARROW, "incident wave" if scene.wavenumber else "flow")]
    if scene.slice:
        points, indices, offsets = _grid(scene.slice)
        paint = Field(np.real(phase * on_slice), limit)
        layers += [
            Surface("slice", points, indices=indices, offsets=offsets, paint=paint, lit=False)
        ]
        if state[settings.STREAMLINES] and len(scene.slice.streamlines):
            layers.append(_streamlines(scene.slice))
            keys.append(Key("line", palette.OUTLINE, "streamline"))
    if scene.proper is not None and len(scene.at_junction):
        junctions = scene.corners.reshape(-1, 3)[scene.at_junction]
        layers.append(Markers("junctions", junctions, paint=palette.ALARM, size=9, lift=12.0))
        keys.append(Key("disc", palette.ALARM, "junction"))
    if total and not scene.wavenumber and scene.dim == 2:
        layers += _junction_values(scene)
    if len(mesh.cut_facets) and mesh.dim == scene.dim:
        # The body's boundary plays no part, and must not look like a wall.
        outline = parts.outline(state, place)
        assert not isinstance(outline, Labels)
        layers.append(replace(outline, paint=palette.FAINT_EDGE))
    tail, direction = arrow_tail(state, scene), shown_direction(state, scene)
    layers.append(arrows("direction", tail[None], 0.24 * scene.reach * direction[None], ARROW, 9.0))
    flat, ends = frame_of(mesh).flat, [_number(middle + step, limit) for step in (-limit, limit)]
    if np.abs(on_sides).max() > 1.1 * limit:
        ends = [f"≤ {ends[0]}", f"≥ {ends[1]}"]
    return Picture(
        "",
        "",
        layers,
        # The facets of a flat mesh can still be clicked, though the field covers them.
        parts.targets(state, place) if flat and mesh.dim == 2 and scene.dim == 2 else (),
        place,
        (Scale(ends[0], ends[1]), *keys),
        relief=flat and scene.dim == 3,
        detail=partial(polar_plot, scene) if state[settings.POLAR] else lambda projection: (),
    )


def shown_direction(state: State, scene: Scene) -> FloatArray:
    """That of the settings, which runs ahead of the answer's during a drag."""
    with suppress(MeshError):
        typed = np.array(vector_in(state[settings.DIRECTION]) or ())
        if len(typed) in (2, 3) and np.isfinite(typed).all() and typed.any():
            return unit(np.r_[typed / np.abs(typed).max(), 0][:3])
    return scene.direction


def arrow_distance(scene: Scene) -> float:
    return scene.reach * (0.95 if scene.dim == 2 else 1.1)


def arrow_tail(state: State, scene: Scene) -> FloatArray:
    return scene.centre - arrow_distance(scene) * shown_direction(state, scene)


def _number(value: float, limit: float) -> str:
    """To three digits of the range."""
    rounded = round(value, 2 - int(np.floor(np.log10(limit))))
    return f"{rounded + 0.0:.9g}".replace("-", "−")


@derived
def _colours(scene: Scene, total: bool) -> tuple[Values, Values, float, float]:
    """On the sides and on the slice, less the value in the middle of the scale; that value; and
    how far the scale reaches from it."""
    middle = float(scene.centre @ scene.direction) if total and not scene.wavenumber else 0.0
    on_sides, on_slice = (
        part.scattered + total * part.incident - middle if part else np.zeros(0)
        for part in (scene, scene.slice)
    )
    # The slice has no say, so that colours stay while it is moved or made finer.
    limit = float(np.abs(on_sides).max())
    if total:
        limit = max(limit / 2, 2.0) if scene.wavenumber else max(limit, scene.reach)
    return on_sides, on_slice, middle, float(f"{limit:.2g}") or 1.0


@derived
def _opened(scene: Scene, gap: float) -> tuple[FloatArray, IntArray, IntArray]:
    # The sides of a surface must not quite coincide, or they would show through each other.
    points = (scene.corners + max(gap, 0.05) * scene.shifts).reshape(-1, 3)
    return points, np.arange(len(points)), np.arange(0, len(points) + 1, scene.dim)


def _sides(state: State, scene: Scene, paint: Field) -> list[Layer]:
    points, indices, offsets = _opened(scene, state[GAP])
    if scene.dim == 3:
        edges = palette.INK if state[EDGES] else None
        return [
            Surface(
                "sides",
                points,
                indices=indices,
                offsets=offsets,
                paint=paint,
                edges=edges,
                edge_opacity=0.3,
            ),
            *_rim(scene),
        ]
    front, back = indices.reshape(2, -1, 2)
    between = np.hstack([front, back[:, ::-1]]).ravel()
    layers: list[Layer] = [
        Surface(
            "gap",
            points,
            indices=between,
            offsets=np.arange(0, len(between) + 1, 4),
            paint=palette.PAPER,
            lit=False,
            lift=4.0,
        ),
        Lines("side outlines", points, indices=indices, width=6.5, lift=6.0),
        Lines("sides", points, indices=indices, paint=paint, width=4.0, lift=7.0),
    ]
    if state[EDGES]:
        layers.append(Markers("nodes", points, size=4, ring=None, lift=8.0))
    return layers


@derived
def _rim(scene: Scene) -> list[Lines]:
    """It shows through a plane that hides much of the screen."""
    lines = [segments("rim", scene.rim, paint=palette.INK)]
    if scene.slice:
        (corner, right), (up, _) = scene.slice.points[[0, -1]][:, [0, -1]]
        above = (scene.corners - corner) @ np.cross(right - corner, up - corner) > 0
        if 0.2 < above.mean() < 0.8:
            lines.append(
                segments("hidden rim", scene.rim, paint=palette.OUTLINE, width=0.8, through=True)
            )
    return lines


def _junction_values(scene: Scene) -> list[Layer]:
    chosen = scene.at_junction
    if not 0 < len(chosen) <= _MOST_LABELS:
        return []
    outward = unit(scene.shifts.reshape(-1, 3)[chosen])
    points = scene.corners.reshape(-1, 3)[chosen] + 0.13 * scene.reach * outward
    values = (scene.incident + scene.scattered)[chosen]
    texts = [_number(value, scene.reach) for value in values.tolist()]
    return [Labels("junction values", points, texts=texts, size=13)]


@derived
def _grid(piece: Slice) -> tuple[FloatArray, IntArray, IntArray]:
    ids = np.arange(len(piece.points) ** 2).reshape(len(piece.points), -1)
    quads = np.stack([ids[:-1, :-1], ids[:-1, 1:], ids[1:, 1:], ids[1:, :-1]], axis=-1).ravel()
    return piece.points.reshape(-1, 3), quads, np.arange(0, len(quads) + 1, 4)


@derived
def _streamlines(piece: Slice) -> Lines:
    return segments("streamlines", piece.streamlines, paint=palette.OUTLINE, width=1.0)
