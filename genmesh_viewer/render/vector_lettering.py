"""Titles, legends, labels and axes on a page of SVG or PDF."""

from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch, Polygon, Rectangle
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Labels
from genmesh_viewer.picture.picture import Key, Picture
from genmesh_viewer.render import compass, lettering
from genmesh_viewer.render.headroom import legend_room, lettering_scale


class _VectorCard:
    """A `lettering.Card` in a corner of the page."""

    def __init__(self, axes: Axes, scale: float, corner: str, width: float, height: float) -> None:
        margin, self._axes, self._scale = lettering.MARGIN, axes, scale
        down = margin if "top" in corner else axes.get_ylim()[0] - margin - height * scale
        across = margin if "left" in corner else axes.get_xlim()[1] - margin - width * scale
        self._placed = Affine2D().scale(scale).translate(across, down) + axes.transData
        self._shape(Rectangle((0, 0), width, height, fc=palette.PAPER, alpha=0.84))

    def _shape(self, shape: Patch) -> None:
        shape.set(transform=self._placed, zorder=4, snap=False)
        self._axes.add_artist(shape)

    def text(
        self, x: float, y: float, text: str, colour: str, size: float = 12, bold: bool = False
    ) -> None:
        font: Any = {"size": size * self._scale, "weight": "bold" if bold else "normal"}
        self._axes.text(
            x, y + 0.35 * size, text, c=colour, transform=self._placed, zorder=5, **font
        )

    def mark(self, x: float, y: float, key: Key) -> None:
        if key.mark == "line":
            self._shape(Rectangle((x, y - 1.4), 14, 2.8, fc=key.colour))
        elif key.mark == "square":
            self._shape(Rectangle((x + 2, y - 5), 10, 10, fc=key.colour, ec=palette.EDGE))
        else:
            inside = palette.PAPER if key.mark == "ring" else key.colour
            self._shape(Circle((x + 7, y), 4.3, fc=inside, ec=key.colour, lw=1.5 * self._scale))

    def bar(self, x: float, y: float, colours: tuple[str, ...]) -> None:
        bands = palette.bands(colours)
        for index, colour in enumerate(bands):
            left = lettering.BAR * index / len(bands)
            self._shape(Rectangle((x + left, y - 5), lettering.BAR - left, 10, fc=colour))

    def line(self, x: float, y: float, to_x: float, to_y: float, colour: str, width: float) -> None:
        ends = [(x, y), (to_x, to_y)]
        self._shape(Polygon(ends, closed=False, ec=colour, lw=width * self._scale))


def letter(axes: Axes, picture: Picture, labels: list[Labels], projection: Projection) -> None:
    scale = lettering_scale(picture, projection.size[0])
    halo = [withStroke(linewidth=3, foreground=palette.PAPER)]
    for x, y, text, layer in lettering.placed_labels(labels, projection, scale):
        size = layer.size * scale
        axes.text(
            x, y + 0.35 * size, text, c=layer.colour, size=size, ha="center", path_effects=halo
        )
    room = (projection.size[0] - 2 * lettering.MARGIN) / scale
    card, left = partial(_VectorCard, axes, scale), legend_room(picture, room)
    if picture.title or picture.caption:
        lettering.heading(picture.title, picture.caption, room, partial(card, "top left"))
    if picture.legend:
        lettering.legend(picture.legend, left, partial(card, "bottom left"))
    if left < room:
        compass.of(projection, scale).drawn(partial(card, "bottom right"))
