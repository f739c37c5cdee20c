"""One loop of a motion, as a GIF."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from io import BytesIO

import numpy as np
from PIL import Image

from genmesh import MeshError
from genmesh.progress import Progress, silent
from genmesh_viewer.app.figures.sheet import Sheet, views_of
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP, PLAYING
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.view import View
from genmesh_viewer.render.figure import Figure

_MILLISECONDS = 50
_MOST_FRAMES = 200
_SAMPLES = 6
"""How many frames the colours are chosen from. All frames share them, so that none flickers."""

Loop = tuple[float, Callable[[float], State]]
"""The seconds that a motion takes, and its state at each phase. Phase 1 is phase 0 again."""


def motions(state: State, view: View) -> list[str]:
    """Those of `MOTIONS` that would move anything."""
    possible = {
        "animation": view.animated(state),
        "gap": view.has_gap(state),
        "turntable": not frame_of(state.mesh).flat or view.draw(state).relief,
    }
    return [motion for motion in possible if possible[motion]]


def loop(state: State, view: View, figure: Figure) -> Loop:
    views = views_of(view, figure)
    moved = [each for each in views if figure.motion in motions(state, each)]
    if not moved:
        raise MeshError(f"The {view.title} view of this mesh has no {figure.motion} to record.")
    if figure.motion == "gap":
        widest = state[GAP] or 1.0
        return 2.5, lambda phase: state.set(GAP, widest * float(np.sin(np.pi * phase)) ** 2)
    if figure.motion == "turntable":
        return 6.0, _turning(state, (figure.size[0] / len(views), figure.size[1]))
    period = moved[0].period(state)
    return period, lambda phase: replace(state.set(PLAYING, True), time=phase * period)


def _turning(state: State, size: tuple[float, float]) -> Callable[[float], State]:
    camera, frame = state.camera, frame_of(state.mesh)
    if camera.zoom <= 1:
        # The fit is for one angle, and a mesh that was whole in sight must stay so at all.
        across = float(np.hypot(*frame.points[:, :2].T).max())
        tilt = np.radians(abs(camera.elevation) + 24 * frame.flat)
        tall = across * np.sin(tilt) + np.abs(frame.points[:, 2]).max() * np.cos(tilt)
        reach = 2 * np.array([across, tall]) * Projection(camera, frame, size, frame.flat).scale
        excess = float((reach / (np.array(size) * (0.96, 0.86))).max())
        camera = replace(camera, zoom=camera.zoom / max(excess, 1))
    return lambda phase: replace(
        state, camera=replace(camera, azimuth=camera.azimuth + 360 * phase)
    )


def record(state: State, view: View, figure: Figure, progress: Progress = silent) -> bytes:
    seconds, at = loop(state, view, figure)
    count = int(np.clip(round(1000 * seconds / _MILLISECONDS), _SAMPLES, _MOST_FRAMES))
    with closing(Sheet(view, figure)) as sheet:

        def image(phase: float) -> Image.Image:
            return sheet.image(at(phase))

        colours = _colours([image(index / _SAMPLES) for index in range(_SAMPLES)])
        frames = []
        for index in range(count):
            progress(index / count, f"frame {index + 1} of {count}")
            frames.append(_indexed(image(index / count), colours))
    progress(1, "compressing")
    # A GIF counts in hundredths of a second.
    file, duration = BytesIO(), 10 * max(round(100 * seconds / count), 2)
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=duration, loop=0)
    return file.getvalue()


def _colours(samples: list[Image.Image]) -> Image.Image:
    """An image with a palette of 255 colours."""
    stacked = Image.fromarray(np.vstack([np.asarray(sample)[::2, ::2] for sample in samples]))
    return stacked.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)


def _indexed(image: Image.Image, colours: Image.Image) -> Image.Image:
    """Pillow's look-up is approximate and may turn white grey, so white has the last index."""
    indices = np.array(image.quantize(palette=colours, dither=Image.Dither.NONE))
    indices[(np.asarray(image) == 255).all(axis=2)] = 255
    frame, table = Image.fromarray(indices), (colours.getpalette() or [])[:765]
    frame.putpalette(table + [255] * (768 - len(table)))
    return frame
