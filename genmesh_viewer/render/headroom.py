"""How much of a viewport a picture's heading and legend take."""

from dataclasses import dataclass

from genmesh_viewer.model.camera import HEADROOM
from genmesh_viewer.picture.picture import Key, Picture
from genmesh_viewer.picture.presentation import type_scale
from genmesh_viewer.render import compass, lettering

_CLEARANCE = 6


@dataclass
class _Measured:
    """A card that keeps only its size."""

    width: float
    height: float

    def text(
        self, x: float, y: float, text: str, colour: str, size: float = 12, bold: bool = False
    ) -> None:
        pass

    def mark(self, x: float, y: float, key: Key) -> None:
        pass

    def bar(self, x: float, y: float, colours: tuple[str, ...]) -> None:
        pass

    def line(self, x: float, y: float, to_x: float, to_y: float, colour: str, width: float) -> None:
        pass


def legend_room(picture: Picture, room: float) -> float:
    """What the axes leave of the width. Where the legend would not fit, they give way."""
    needed = max(lettering.legend(picture.legend, 0, _Measured).width, compass.WIDTH)
    return room - compass.WIDTH if picture.axes and room - compass.WIDTH >= needed else room


def lettering_scale(picture: Picture, width: float) -> float:
    """The size of the type, reduced where the title or an entry of the legend would be cut off."""
    cards = (
        lettering.heading(picture.title, "", 0, _Measured),
        lettering.legend(picture.legend, 0, _Measured),
    )
    room = max(width - 2 * lettering.MARGIN, 1)
    return min(type_scale(picture), room / max(card.width for card in cards))


def headroom(picture: Picture, width: float) -> float:
    """The pixels to leave above and below the mesh in a viewport of this width."""
    scale = lettering_scale(picture, width)
    room = (width - 2 * lettering.MARGIN) / scale
    cards = (
        lettering.heading(picture.title, picture.caption, room, _Measured),
        lettering.legend(picture.legend, legend_room(picture, room), _Measured),
    )
    tallest = max(card.height for card in cards)
    return max(HEADROOM * scale, HEADROOM, lettering.MARGIN + tallest * scale + _CLEARANCE)
