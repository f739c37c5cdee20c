"""Actions that aim the camera."""

from dataclasses import replace

from genmesh import MeshError
from genmesh_viewer.model.camera import Camera
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State

STANDARD_ANGLES = {
    "Oblique": (Camera.azimuth, Camera.elevation),
    "From +x": (90.0, 0.0),
    "From −x": (-90.0, 0.0),
    "From +y": (180.0, 0.0),
    "From −y": (0.0, 0.0),
    "From +z": (0.0, 90.0),
    "From −z": (0.0, -90.0),
}


def from_standard_angle(state: State, name: str) -> State:
    azimuth, elevation = STANDARD_ANGLES[name]
    return replace(state, camera=replace(state.camera, azimuth=azimuth, elevation=elevation))


def on_fracture(state: State) -> State:
    """With the cut facets filling the view."""
    mesh = state.mesh
    if not len(mesh.cut_vertices):
        raise MeshError("There is nothing to focus on. Select something, or cut a facet.")
    camera = state.camera.framing(frame_of(mesh), mesh.points[mesh.cut_vertices])
    return replace(state, camera=camera)
