"""The polar plot of the far field, in a corner of the viewport."""

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh_viewer.features.fields.screen.scene import Scene
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Labels, Layer, Lines, Surface, segments

_COLOUR = "#0072B2"


def polar_plot(scene: Scene, projection: Projection) -> list[Layer]:
    """The size of the far field over its peak. The arrow is the incident direction."""
    width, height = projection.size
    radius = min(66.0, min(width, height) / 9)
    middle = projection.to_mesh((width - radius - 22, height - radius - 80))
    plane = projection.axes[:2] @ projection.frame.axes * radius * projection.pixel_size
    # A curve's plane is drawn in the frame of its mesh, and the plot turns with it.
    turn = scene.axes[:2] @ projection.frame.axes[:2].T if scene.dim == 2 else np.eye(2)

    def placed(points: FloatArray) -> FloatArray:
        return np.asarray(middle + points @ turn @ plane)

    def closed(points: FloatArray) -> FloatArray:
        return placed(np.stack([points[:-1], points[1:]], axis=1))

    angles = np.linspace(0, 2 * np.pi, len(scene.pattern))
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    lobes = ring * (scene.pattern / (scene.pattern.max() or 1.0))[:, None]
    cross = placed(np.stack([-np.eye(2), np.eye(2)], axis=1))
    grid = np.vstack([closed(ring), closed(ring / 2), cross])
    ahead = scene.axes[:2] @ scene.direction
    ahead /= np.hypot(*ahead) or 1.0
    barbs = 0.82 * ahead + np.outer([0.09, -0.09], [-ahead[1], ahead[0]])
    arrow = placed(np.vstack([ahead, -ahead, barbs]))
    card = middle + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [1.12, 1.12] @ plane
    card[2:] += plane[1] * 20 / radius
    caption = middle + plane[1] * (1 + 14 / radius)
    return [
        Surface(
            "polar card",
            card,
            indices=np.arange(4),
            offsets=np.array([0, 4]),
            paint=palette.PAPER,
            lit=False,
            through=True,
        ),
        segments("polar grid", grid, paint=palette.FAINT_EDGE, width=1.0, through=True),
        Lines(
            "polar direction",
            arrow,
            indices=np.array([0, 1, 0, 2, 0, 3]),
            paint=palette.FAINT_INK,
            through=True,
            lift=3.0,
        ),
        segments("polar", closed(lobes), paint=_COLOUR, width=2.0, through=True, lift=4.0),
        Labels("polar title", caption[None], texts=["far field"]),
    ]
