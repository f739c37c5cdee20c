"""The picture of the Sheets view."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.base.wording import counted
from genmesh.sheets.boxes import BOX
from genmesh_viewer.features.sheets import marks
from genmesh_viewer.features.sheets.ghost import ghost
from genmesh_viewer.features.sheets.overview import moebius_pieces, overview_of
from genmesh_viewer.features.sheets.pieces import COLOURS, Pieces, colour_indices
from genmesh_viewer.features.sheets.settings import ARROWS, GROWTH, NAME, Found, found_in
from genmesh_viewer.features.sheets.study import Study, studied
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP, PLAYING
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import hiding_of
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.fracture import fracture_picture
from genmesh_viewer.picture.layers import Categories, Layer, Surface
from genmesh_viewer.picture.one_sided import with_one_sided_loop
from genmesh_viewer.picture.picture import Key, Picture

_DARK = tuple(palette.mixed(colour, palette.INK, 0.3) for colour in COLOURS)
_PALE = tuple(palette.mixed(colour, palette.PAPER, 0.62) for colour in COLOURS)
_SOFT = tuple(palette.mixed(colour, palette.PAPER, 0.22) for colour in COLOURS)
_GLASS = palette.mixed(palette.ALARM, palette.PAPER, 0.88)
_ROOM = {2: 30.0, 3: 64.0}
"""The pixels that a typical edge needs before the arrows of all sheets are drawn."""


@dataclass
class _Parts:
    """A picture while it is put together."""

    caption: str = ""
    layers: list[Layer] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)
    details: list[Callable[[Projection], Sequence[Layer]]] = field(default_factory=list)


def is_animated(state: State) -> bool:
    found = found_in(state)
    study = studied(state, found)[0] if found else None
    return study is not None and len(study.walk) > 0


def draw(state: State) -> Picture:
    found = found_in(state)
    if found is None or not len(found.survey):
        return replace(fracture_picture(state), title="Sheets", caption=_why_none(state, found))
    place, drawn = parts.opened(state), _Parts()
    layers, targets, keys = ghost(state, place)
    study, isolated = studied(state, found)
    if not isolated or state.mesh.dim == 2:
        _add_others(drawn, state, found, study, isolated)
    if study:
        _add_study(drawn, state, study, isolated)
    picture = Picture(
        _title(found, study if isolated else None),
        drawn.caption if found.mesh is state.mesh else "From before the last change. Updating…",
        [*layers, *drawn.layers],
        targets,
        place,
        (*drawn.keys, *keys),
        detail=lambda projection: [x for detail in drawn.details for x in detail(projection)],
    )
    # Beside the arrow's own loop, that of a one-sided surface would be taken for its track.
    carrying = study and len(study.walk) and _is_carrying(state)
    return picture if carrying else with_one_sided_loop(state.mesh, picture)


def _why_none(state: State, found: Found | None) -> str:
    if state.mesh.dim < 2:
        return "A curve has no parallel edges. Open a surface or a volume to see sheets."
    if found is None:
        return ((result := state.results.get(NAME)) and result.error) or "Finding the sheets…"
    return f"Sheets run through {BOX[state.mesh.dim].plural}, and this mesh has none."


def _title(found: Found, isolated: Study | None) -> str:
    survey = found.survey
    if isolated:
        return f"Sheet {isolated.sheet}: {survey.kind(isolated.sheet)}"
    if survey.subdivided:
        return f"{counted(len(survey), 'sheet')} of the subdivision into {_boxes(found.mesh)}"
    return f"{counted(len(survey), 'sheet')}, {int(survey.moebius.sum()) or 'none'} Möbius"


def _boxes(mesh: Mesh) -> str:
    return BOX[mesh.dim].plural


def _add_others(
    drawn: _Parts, state: State, found: Found, study: Study | None, isolated: bool
) -> None:
    """All sheets or, behind one that is studied, a hint of them."""
    survey, mesh, gap = found.survey, found.mesh, state[GAP]
    mark: Literal["line", "square"] = "line" if mesh.dim == 2 else "square"
    if study and not isolated and state[GROWTH] == 1 and not _is_carrying(state):
        others = moebius_pieces(survey, mesh, study.sheet)
        glass = {"opacity": 0.11} if mesh.dim == 3 else {"lift": _lift(mesh)}
        drawn.layers.append(others.layer("moebius", gap, palette.ALARM, 3.0, **glass))
        if len(others):
            drawn.keys.append(
                Key(mark, _GLASS if mesh.dim == 3 else palette.ALARM, "other Möbius sheets")
            )
    if study and mesh.dim == 3:
        return
    overview = overview_of(survey, mesh, hiding_of(state))
    bold, faint = overview.bold, overview.faint
    colours = _PALE if study else COLOURS if mesh.dim == 2 else _SOFT
    paint, width = Categories(bold.colours, colours), 1.4 if study else 2.8
    style = {"spacing": 2 * bold.spacing, "lift": _lift(mesh)}
    drawn.layers.append(bold.layer("sheets", gap, paint, width, **style))
    paint = Categories(faint.colours, _PALE)
    style = {"lift": _lift(mesh) - 1} if mesh.dim == 2 else {"opacity": 0.55}
    drawn.layers.append(faint.layer("faint sheets", gap, paint, 1.0, **style))
    drawn.keys.append(Key(mark, colours[0], "other sheets" if study else "a colour to a sheet"))
    if study:
        return
    drawn.details.append(_arrows("arrows", state, bold))
    drawn.caption = "Parallel edges lie on one sheet and point one way: the edges can be oriented"
    if survey.subdivided:
        drawn.caption = "One wraps round each generalized vertex, so a cut splits it"
    if len(faint):
        text = "the sheets between" if mesh.dim == 2 else "in hidden cells"
        drawn.keys.append(Key(mark, _PALE[0], text))
    if not overview.complete:
        drawn.caption += ". Only some are drawn"


def _lift(mesh: Mesh) -> float:
    """A curve on a twisted quad dips under the two triangles that the quad is drawn as."""
    return 0.0 if mesh.dim == 3 else 2.0 if frame_of(mesh).flat else 5.0


def _arrows(name: str, state: State, pieces: Pieces) -> Callable[[Projection], Sequence[Layer]]:
    """The arrows of many sheets, each in its own colour, once the zoom leaves room for them."""

    def detail(projection: Projection) -> Sequence[Layer]:
        if pieces.spacing < _ROOM[pieces.mesh.dim] * projection.pixel_size:
            return ()
        gap, layers = state[GAP], list[Layer]()
        if pieces.survey.subdivided and pieces.mesh.dim == 2:
            layers.append(pieces.edge_layer("subdivision", gap, palette.FAINT_EDGE, 1.0))
        if state[ARROWS]:
            ends = pieces.ends(gap)
            vectors = (ends[:, :, 1] - ends[:, :, 0]) * pieces.signs[:, None, None]
            paint = Categories(np.repeat(pieces.colours, pieces.pattern.width), _DARK)
            edges = pieces.midpoints(gap), vectors.reshape(-1, 3)
            layers.append(marks.edge_arrows(name, projection, *edges, paint, 0.55))
        return layers

    return detail


def _is_carrying(state: State) -> bool:
    return state[GROWTH] == 1 and (state[PLAYING] or state.time > 0)


def _sheet(
    study: Study, step: int, gap: float, colour: str, name: str
) -> tuple[list[Layer], list[Key]]:
    """A curve, or a surface with two faces, whose colours meet where the arrows clash."""
    pieces = study.grown(step)
    edges = pieces.edge_layer("sheet.edges", gap, palette.OUTLINE, 1.2)
    if pieces.mesh.dim == 2:
        curve = pieces.layer("sheet", gap, colour, 5.0, lift=_lift(pieces.mesh) + 1)
        return [curve, edges], [Key("line", colour, name)]
    back = palette.mixed(colour, palette.PAPER, 0.68)
    heads, tails = study.faces(step, gap)
    rims = pieces.rim_layer("sheet.rims", gap, palette.mixed(colour, palette.INK, 0.55))
    layers = [_quads("sheet", heads, colour), _quads("sheet.back", tails, back), rims, edges]
    return layers, [Key("square", colour, f"{name}, front"), Key("square", back, "back")]


def _quads(name: str, corners: FloatArray, colour: str) -> Layer:
    each = np.arange(len(corners) + 1)
    return Surface(name, corners, indices=each[:-1], offsets=each[::4], paint=colour)


def _add_study(drawn: _Parts, state: State, study: Study, isolated: bool) -> None:
    """One sheet as far as it has grown, with its arrows and, if it is Möbius, their clash."""
    survey, mesh, gap = study.pieces.survey, study.pieces.mesh, state[GAP]
    step, moebius = round(state[GROWTH] * study.last_step), len(study.walk) > 0
    colour = palette.ALARM if moebius else COLOURS[colour_indices(survey)[study.sheet]]
    layers, keys = _sheet(study, step, gap, colour, "Möbius sheet" if moebius else "sheet")
    drawn.layers += layers
    drawn.keys[:0] = keys
    if moebius and _is_carrying(state):
        drawn.caption = "Carry an arrow from edge to parallel edge, once round the sheet"
        drawn.layers.append(marks.loop(study, gap))
        drawn.details.append(lambda view: marks.carried(view, study, gap, state.time))
        drawn.keys += [Key("line", palette.INK, "loop"), Key("disc", marks.CARRIED, "carried edge")]
        return
    midpoints, vectors, clashing = study.arrows(step, gap)
    if state[ARROWS]:
        calm = midpoints[~clashing], vectors[~clashing]
        drawn.details.append(
            lambda view: [marks.edge_arrows("sheet.arrows", view, *calm, palette.INK)]
        )
        drawn.keys.append(Key("line", palette.INK, "direction of an edge"))
    if clashing.any():
        drawn.details.append(lambda view: marks.clash(view, midpoints[clashing], vectors[clashing]))
        drawn.keys.append(Key("disc", marks.CLASH, "edge given both directions"))
    if step < study.last_step:
        drawn.caption = (
            f"Step {step:,} of {study.last_step:,}: each step adds the edges parallel to the last"
        )
    elif moebius:
        drawn.caption = "Parallel edges must point one way, but here they come round reversed"
    else:
        size = counted(survey.sizes[study.sheet], *{2: ("quad",), 3: ("hex", "hexes")}[mesh.dim])
        where = " of the subdivision" if survey.subdivided else ""
        drawn.caption = f"Its edges all point to one side of it. It crosses {size}{where}"
