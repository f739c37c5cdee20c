"""A picture as an image, with or without a display."""

import ctypes
import os
import sys

import numpy as np
import pyvista as pv
from PIL import Image

from genmesh import MeshError
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.scene.picture import Picture
from genmesh_viewer.scene.stage import Stage

_NO_OPENGL = (
    "Drawing needs OpenGL 3.2, and none was found. With no display it comes through EGL: on "
    "Debian or Ubuntu, install libegl1, libegl-mesa0 and libgl1-mesa-dri."
)


def render(
    state: State, picture: Picture, size: tuple[float, float], ratio: float = 1
) -> Image.Image:
    """The picture as a viewport of `size` logical pixels shows it, `ratio` times as large."""
    _choose_backend()
    plotter = pv.Plotter(off_screen=True, window_size=[round(length * ratio) for length in size])
    try:
        window = plotter.render_window
        if window is None or not window.SupportsOpenGL():
            raise MeshError(_NO_OPENGL)
        projection = Projection(state.camera, frame_of(state.mesh), size, picture.relief)
        Stage(plotter.renderer).show(picture, projection, ratio)
        plotter.camera_set = True
        return Image.fromarray(np.asarray(plotter.screenshot(return_img=True)))
    finally:
        plotter.close()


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
