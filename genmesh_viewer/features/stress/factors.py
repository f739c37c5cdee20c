"""The intensity factors on screen: at the fronts, in a table and a chart, and saved."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from genmesh import MeshError
from genmesh.base.arrays import BoolArray, FloatArray
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.physics.elasticity.intensity import DOUBTS, Front
from genmesh.physics.elasticity.stress import Stress
from genmesh_viewer.features.stress.answer import Shown, job, shown
from genmesh_viewer.features.stress.settings import FACTOR, FRONT, NAME
from genmesh_viewer.model.controls import Button, Chart, Control, Heading, Series, Table
from genmesh_viewer.model.elasticity.requests import write_factors
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import FileChoice, State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.curved_field import Range
from genmesh_viewer.picture.deformed import Deformed
from genmesh_viewer.picture.layers import Field, Labels, Lines, Markers
from genmesh_viewer.picture.numbers import written
from genmesh_viewer.picture.picture import Key, Picture

_MODES = ("I", "II", "III")
_COLOURS = (palette.SIDES[0], palette.CATEGORIES[6], palette.SIDES[1])
_HEAT = ("#FFF3C4", "#FDB863", "#F0642B", "#C2162B", "#67001F")
_MOST_LABELS = 12


def k_text(value: float, error: float) -> str:
    """Down to the first digit that the error reaches."""
    digits = -int(np.floor(np.log10(error))) if error > 0 else 6
    return written(round(float(value), digits), 6)


@derived
def _moves(shape: Deformed, stress: Stress) -> FloatArray:
    """How the points of all fronts move."""
    from scipy.spatial import KDTree

    points = np.vstack([front.points for front in stress.fronts])
    return np.asarray(shape.sides.moves[KDTree(shape.sides.rest).query(points)[1]])


def with_fronts(
    state: State, picture: Picture, found: Shown, shape: Deformed, factor: float
) -> Picture:
    if not (fronts := found.fronts):
        return picture
    points = np.vstack([front.points for front in fronts]) + factor * _moves(shape, found.stress)
    doubtful = np.array([bool(doubts) for front in fronts for doubts in front.doubts])
    if shape.mesh.dim == 2:
        picture = _with_tips(picture, fronts, points, 0.05 * frame_of(shape.mesh).radius)
    else:
        picture = _with_lines(picture, fronts, points, _MODES.index(state[FACTOR]), doubtful)
    if not doubtful.any():
        return picture
    size = 9 if shape.mesh.dim == 2 else 7
    marks = Markers(
        "unreliable", points[doubtful], paint=palette.REFUSED, size=size, lift=20.0, through=True
    )
    return picture.adding(marks, Key("disc", palette.REFUSED, "K is unreliable"))


def _with_tips(
    picture: Picture, fronts: Sequence[Front], points: FloatArray, away: float
) -> Picture:
    tips = Markers("front", points, paint=palette.PAPER, ring=palette.INK, size=8)
    picture = picture.adding(tips, Key("ring", palette.INK, "tip"))
    if not 1 < len(fronts) <= _MOST_LABELS:
        return picture
    numbers = [str(number) for number in range(1, len(fronts) + 1)]
    ahead = points + away * np.array([front.frames[0, 0] for front in fronts])
    return picture.adding(Labels("tips", ahead, texts=numbers))


def _with_lines(
    picture: Picture, fronts: Sequence[Front], points: FloatArray, mode: int, doubtful: BoolArray
) -> Picture:
    starts = np.cumsum([0, *map(len, fronts)])
    rows = [
        np.arange(len(f) + f.closed) % len(f) + at for f, at in zip(fronts, starts, strict=False)
    ]
    ends = np.concatenate([np.repeat(row, 2)[1:-1] for row in rows])
    k = np.concatenate([front.k[:, mode] for front in fronts])
    trusted = k if doubtful.all() else k[~doubtful]
    # From zero, so that ripples within the error are not blown up to the whole bar.
    error = max(float(front.errors.max()) for front in fronts)
    peak = max(float(np.abs(trusted).max()), 3 * error) or 1.0
    span = Range(-peak if trusted.min() < -error or mode else 0.0, peak)
    colours = palette.DIVERGING if span.low else _HEAT
    paint = Field(span.scaled(k), 1.0, colours)
    rim = Lines("front rim", points, indices=ends, width=5.0, lift=3.0, through=True)
    line = Lines("front", points, indices=ends, paint=paint, width=3.2, lift=12.0, through=True)
    scale = replace(span.scale, name=f"K_{_MODES[mode]}", colours=colours)
    return replace(picture, layers=[*picture.layers, rim, line], legend=(*picture.legend, scale))


def headline(found: Shown) -> str:
    """The factors of the one tip, or else the greatest one that can be relied on."""
    rows = [row for front in found.fronts for row in _greatest(front)]
    if not rows:
        return ""
    trusted, _, mode, front, i = max(rows, key=lambda row: row[:2])
    texts = [k_text(k, float(front.errors[i])) for k in front.k[i]]
    text = f"K_{_MODES[mode]} reaches {texts[mode]}"
    if sum(map(len, found.fronts)) == 1:
        text = f"K_I = {texts[0]},  K_II = {texts[1]}"
    return text if trusted else f"{text} (unreliable)"


def _greatest(front: Front) -> Iterator[tuple[bool, float, int, Front, int]]:
    """Its greatest factor, a reliable one if it has any: which it is, its size, mode and point."""
    trusted = np.array([not doubts for doubts in front.doubts])
    rows = np.flatnonzero(trusted if trusted.any() else ~trusted)
    if len(rows):
        row, mode = divmod(int(np.abs(front.k[rows]).argmax()), len(_MODES))
        yield bool(trusted.any()), abs(front.k[rows[row], mode]), mode, front, int(rows[row])


def factor_controls(state: State, found: Shown) -> list[Control]:
    if not (fronts := found.fronts):
        return []
    dim, chosen = found.stress.mesh.dim, min(state[FRONT], len(fronts) - 1)
    where = "at each tip" if dim == 2 else "of greatest size along each front"
    table = Table(
        "stress.factors",
        f"The factors {where}, and their estimated error. A ? marks those that are unreliable",
        ("Tip" if dim == 2 else "Front", *(f"K_{mode}" for mode in _MODES[:dim]), "±"),
        [_row(number, front, dim) for number, front in enumerate(fronts, 1)],
        chosen if dim == 3 and fronts[1:] else None,
        (lambda state, row: state.set(FRONT, row)) if dim == 3 else None,
        row_tips=[_row_tip(front, dim) for front in fronts],
        visible_rows=5,
    )
    save = Button("Save as CSV…", "Write the factors at every point of the fronts", _saving)
    along: list[Control] = [_chart(fronts[chosen]), FACTOR] if dim == 3 else []
    return [Heading("Intensity factors"), table, *along, save]


def _row(number: int, front: Front, dim: int) -> tuple[str, ...]:
    trusted = np.array([not doubts for doubts in front.doubts])
    rows = trusted if trusted.any() else ~trusted
    k, error = front.k[rows], float(front.errors[rows].max())
    peaks = k[np.abs(k).argmax(axis=0), range(3)][:dim]
    mark = "" if trusted.any() else " ?"
    return f"{number}{mark}", *(k_text(x, error) for x in peaks), written(error, 1)


def _row_tip(front: Front, dim: int) -> str:
    place = ", ".join(written(x, 4) for x in front.points[0, :dim])
    reasons = [f"Unreliable {DOUBTS[d]}." for d in DOUBTS if any(d in own for own in front.doubts)]
    return " ".join([f"“{front.name}”, {'at' if dim == 2 else 'from'} ({place}).", *reasons])


def _chart(front: Front) -> Chart:
    arcs = front.arcs.tolist()
    # A factor that never leaves its error would put noise on the axis.
    found = front.k * (np.abs(front.k) > front.errors[:, None]).any(axis=0)
    series = [
        Series(arcs, k.tolist(), colour, name=f"K_{mode}")
        for k, colour, mode in zip(found.T, _COLOURS, _MODES, strict=True)
    ]
    doubtful = np.flatnonzero([bool(doubts) for doubts in front.doubts])
    for run in np.split(doubtful, np.flatnonzero(np.diff(doubtful) > 1) + 1):
        if len(run):
            x, y = front.arcs[run].tolist(), found[run, 0].tolist()
            series.append(Series(x, y, palette.REFUSED, marked=True))
    tip = "The factors along the front. Grey dots mark where they are unreliable"
    return Chart("stress.chart", tip, "along the front", "K", tuple(series), lines=9)


def _saving(state: State) -> FileChoice:
    return FileChoice("Save the intensity factors", saved, "Tables (*.csv)", "factors.csv")


def saved(state: State, name: str) -> State:
    found, path = shown(state), Path(name)
    if not found or (found.solved and state.results[NAME].job != job(state)):
        raise MeshError("Nothing was written: the factors are still being found.")
    if path.suffix.lower() != ".csv":
        raise MeshError("Nothing was written: the name must end in .csv.")
    write_factors(path, found.fronts)
    return state.saying(f"Wrote {counted(sum(map(len, found.fronts)), 'row')} to {path}.")
