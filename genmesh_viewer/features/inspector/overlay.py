"""The selection, drawn over a view. In a volume it shows through whatever is in front."""

from dataclasses import replace
from typing import Any

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import lengths, unit
from genmesh.mesh.topology.stars import Chain, Star
from genmesh_viewer.features.inspector.cutout import Cutout, first_corners, pulled_apart
from genmesh_viewer.features.inspector.graph import LINKS
from genmesh_viewer.features.inspector.subject import BESIDE, CHOSEN, Subject, cell_name, subject_of
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.names import subfacet_name
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.fracture import without_marks_at
from genmesh_viewer.picture.layers import Categories, Labels, Layer, Markers, Surface, segments
from genmesh_viewer.picture.picture import Key, Picture

START, END, BRIDGE = "#0072B2", "#E69F00", "#5B3FA8"
_MOST_NAMED = 8
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_ON_TOP: dict[str, Any] = {"through": True, "lift": 8.0}

Drawing = tuple[list[Layer], list[Key]]


def with_selection(state: State, picture: Picture) -> Picture:
    if state.selection is None:
        return picture
    mesh, subject = state.mesh, subject_of(state.mesh, state.selection)
    if not len(subject.cells):
        point = Markers("selection.copies", mesh.points[subject.pivot], size=14, **_ON_TOP)
        return picture.adding(point)
    cutout = pulled_apart(state, subject, picture.place)
    # The graph of a volume runs inside its cells.
    glassy = any(layer.name == LINKS for layer in picture.layers)
    layers = _cells(cutout, subject, glassy)
    if subject.star:
        more, keys = _star(cutout, subject, subject.star)
        if mesh.dim == 2 and subject.star.side_count > 1:
            whole = Cutout.of(state, subject.cells, picture.place)
            layers.append(_polygons("selection.backing", whole, paint=palette.PAPER, lift=0.5))
    elif subject.chain:
        more, keys = _chain(cutout, subject, subject.chain)
    else:
        more, keys = _cell(cutout, subject)
    # Of two labels that overlap the earlier is drawn, and that should be the selection's.
    labels = [layer for layer in more if isinstance(layer, Labels)]
    layers += [layer for layer in more if not isinstance(layer, Labels)]
    if subject.star and len(subject.pivot) == 1:
        picture = without_marks_at(state, picture, int(subject.pivot[0]))
    everything = [*labels, *picture.layers, *layers]
    return replace(picture, layers=everything, legend=(*picture.legend, *keys))


def _polygons(name: str, cutout: Cutout, **style: Any) -> Surface:
    """The cells of a surface as fans, two triangles to a split facet, to follow a lens."""
    halves = cutout.outlines(np.arange(len(cutout.facets)))
    centres = np.repeat(cutout.centres[cutout.local.facets.cell], 2, axis=0)
    points = np.concatenate([halves, centres[:, None]], axis=1).reshape(-1, 3)
    each = np.arange(len(points) + 1)
    return Surface(name, points, indices=each[:-1], offsets=each[::3], lit=False, **style)


def _cells(cutout: Cutout, subject: Subject, glassy: bool) -> list[Layer]:
    mesh, name = cutout.mesh, "selection.cells"
    groups, each = subject.groups[cutout.local.facets.cell], np.arange(len(cutout.facets))
    if mesh.dim == 1:
        paint = Categories(subject.groups, subject.colours)
        return [segments(name, cutout.dots.reshape(-1, 2, 3), paint=paint, width=9.0, lift=3.0)]
    if mesh.dim == 2:
        paint = Categories(np.repeat(groups, 2), subject.colours)
        buried = not frame_of(mesh).flat
        edges = segments("selection.edges", cutout.outlines(each), width=1.0, through=buried)
        return [_polygons(name, cutout, paint=paint, lift=1.0), edges]
    if subject.star:
        # The faces between the cells of one side would only cloud it.
        inner = np.isin(cutout.facets, subject.facets) & (mesh.twin[cutout.facets] >= 0)
        each = each[~inner]
    paint = Categories(groups[each], subject.colours)
    opacity = 0.35 if glassy else 1.0
    faces = cutout.faces(each).layer(
        name, cutout.points, paint, opacity=opacity, lit=not glassy, through=True
    )
    style: dict[str, Any] = {"paint": palette.FAINT_INK if glassy else palette.INK, "through": True}
    style["width"] = 1.0 if glassy else 1.6
    return [faces, segments("selection.edges", cutout.outlines(each), **style)]


def _front(cutout: Cutout) -> dict[str, Any]:
    """The style of marks that no cell of the selection may hide."""
    return {"through": True, "lift": 900.0 if cutout.mesh.dim == 3 else 8.0}


def _copies(cutout: Cutout, pivot: IntArray, groups: IntArray, paint: Any) -> Layer:
    """The vertex, the edge or the face that the cells lie round, once for each group."""
    points = cutout.points[first_corners(cutout, pivot, groups)]
    name, style = "selection.copies", _front(cutout)
    if len(pivot) == 1:
        return Markers(name, points[:, 0], paint=paint, ring=palette.INK, size=14, **style)
    ends = np.stack([points, np.roll(points, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    return segments(name, ends, width=3.0, **style)


def _star(cutout: Cutout, subject: Subject, star: Star) -> Drawing:
    mesh, sides = cutout.mesh, np.arange(star.side_count)
    if mesh.dim == 2 and len(subject.pivot) == 2:
        edges = cutout.outlines(cutout.at(star.facets))
        layers: list[Layer] = [segments("selection.copies", edges, width=4.0, **_ON_TOP)]
    else:
        layers = [_copies(cutout, subject.pivot, star.sides, Categories(sides, subject.colours))]
    name = subfacet_name(mesh, subject.pivot)
    keys = [
        Key("square", subject.colours[side % len(subject.colours)], f"side {side + 1}")
        for side in range(min(star.side_count, _MOST_NAMED))
    ]
    keys[0] = replace(keys[0], text=f"{name}: side 1")
    if star.bridges:
        ends = cutout.dots[cutout.at(np.array([pairs[0] for pairs in star.bridges.values()]))]
        dashes = ends[:, :1] + np.linspace(0.1, 0.9, 10)[:, None] * np.diff(ends, axis=1)
        style = {"paint": BRIDGE, "width": 3.0, **_front(cutout)}
        layers.append(segments("selection.bridges", dashes.reshape(-1, 2, 3), **style))
        keys.append(Key("line", BRIDGE, "bridge"))
    return layers, keys


def _cell(cutout: Cutout, subject: Subject) -> Drawing:
    order = np.argsort(subject.groups, stable=True)
    texts = [cell_name(cutout.mesh, cell) for cell in subject.cells[order]]
    keys = [Key("square", CHOSEN, f"cell {texts[0]}"), Key("square", BESIDE, "its neighbours")]
    labels = Labels("selection.labels", cutout.centres[order], texts=texts, size=14)
    return [labels], keys[: len(texts)]


def _chain(cutout: Cutout, subject: Subject, chain: Chain) -> Drawing:
    mesh, steps = cutout.mesh, cutout.at(chain.facets[: subject.shown])
    finished = subject.shown == len(chain.cells)
    centres = cutout.centres[cutout.local.facets.cell[steps[:, 0]]]
    texts = [f"k{step + 1}".translate(_SUBSCRIPTS) for step in range(subject.shown)]
    bodies = np.arange(len(subject.cells)) * (mesh.dim == 3)
    layers: list[Layer] = [
        Labels("selection.labels", centres, texts=texts, size=14),
        _copies(cutout, subject.pivot, bodies, palette.INK),
    ]
    ridge = f"ridge {subfacet_name(mesh, subject.pivot)}"
    keys = [Key("line" if mesh.dim == 3 else "disc", palette.INK, ridge)]
    ends = [("start", START, "selected facet", steps[0, 0])]
    if finished:
        ends.append(("end", END, "its neighbour", steps[-1, 1]))
    for name, colour, text, at in ends:
        style = {"paint": colour, "width": 5.0, **_front(cutout)}
        style["lift"] -= 2
        layers.append(segments(f"selection.{name}", cutout.outlines(np.array([at])), **style))
        keys.append(Key("line", colour, text))
    if mesh.dim == 2:
        ridge_point = cutout.points[first_corners(cutout, subject.pivot, bodies)[0, 0]]
        arrow = _arrow_round(ridge_point, cutout.middles[steps])
        layers.append(segments("selection.path", arrow, width=2.2, **_ON_TOP))
    text = "chain" if finished else "chain so far"
    keys += [Key("square", BESIDE, text)] * bool(subject.groups.any())
    keys += [Key("square", CHOSEN, f"step {subject.shown}")] * (not finished)
    return layers, keys


def _arrow_round(centre: FloatArray, middles: FloatArray) -> FloatArray:
    """An arc through cells entered and left at `middles` (cells, 2, 3), with a head at its end."""
    spokes = middles - centre
    radius = 0.5 * lengths(spokes).min()
    shares = np.linspace(0, 1, 9)[:, None]
    arc = unit(unit(spokes[:, :1]) * (1 - shares) + unit(spokes[:, 1:]) * shares)
    points = centre + radius * arc
    ends = np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 3)
    tip, back = points[-1, -1], unit(points[-1, -3] - points[-1, -1])
    barbs = [[tip, tip + radius * (0.3 * back + turn * arc[-1, -1])] for turn in (-0.15, 0.15)]
    return np.concatenate([ends, barbs])
