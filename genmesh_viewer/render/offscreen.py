"""A picture as an image, with or without a display."""

import ctypes
import os
import sys
from contextlib import closing

import numpy as np
import pyvista as pv
from numpy.typing import NDArray
from PIL import Image

from genmesh import MeshError
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import PERSPECTIVE
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.render.headroom import headroom
from genmesh_viewer.render.stage import Stage

_NO_OPENGL = (
    "Drawing needs OpenGL 3.2, and none was found. With no display it comes through EGL: on "
    "Debian or Ubuntu, install libegl1, libegl-mesa0 and libgl1-mesa-dri."
)


class Studio:
    """An off-screen viewport of `size` logical pixels, whose images are `ratio` times as large."""

    def __init__(self, size: tuple[float, float], ratio: float = 1) -> None:
        _choose_backend()
        self._size, self._ratio = size, ratio
        pixels = [round(length * ratio) for length in size]
        self._plotter = pv.Plotter(off_screen=True, window_size=pixels)
        window = self._plotter.render_window
        if window is None or not window.SupportsOpenGL():
            self.close()
            raise MeshError(_NO_OPENGL)
        self._stage = Stage(self._plotter.renderer)

    def image(self, state: State, picture: Picture, transparent: bool = False) -> Image.Image:
        frame, free = frame_of(state.mesh), headroom(picture, self._size[0])
        projection = Projection(
            state.camera, frame, self._size, picture.relief, free, state[PERSPECTIVE]
        )
        self._stage.show(picture, projection, self._ratio)
        self._plotter.camera_set = True
        on_white = self._on("#FFFFFF")
        if not transparent:
            return Image.fromarray(on_white)
        # VTK's own alpha leaves a white fringe. What differs between two grounds is what shows.
        on_black = self._on("#000000")
        through = (np.maximum(on_white, on_black) - on_black).min(axis=2)
        alpha = 255 - through
        weighted = np.dstack([on_white - through[..., None], alpha])
        return Image.frombytes("RGBa", alpha.shape[::-1], weighted.tobytes()).convert("RGBA")

    def _on(self, background: str) -> NDArray[np.uint8]:
        self._plotter.renderer.set_background(background)
        self._plotter.render()
        return np.array(self._plotter.screenshot(return_img=True), np.uint8)

    def close(self) -> None:
        self._plotter.close()


def render(
    state: State, picture: Picture, size: tuple[float, float], ratio: float = 1
) -> Image.Image:
    """One picture, from a studio of its own."""
    with closing(Studio(size, ratio)) as studio:
        return studio.image(state, picture)


def _choose_backend() -> None:
    """With no display, go straight to EGL: VTK would warn about X, and crash if EGL is missing."""
    if sys.platform != "linux" or os.environ.get("DISPLAY"):
        return
    if os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow").startswith(
        "vtkEGL"
    ):
        try:
            ctypes.CDLL("libEGL.so.1")
        except OSError as error:
            raise MeshError(_NO_OPENGL) from error
