"""What a figure shows: one view or two, with the lettering that suits paper."""

import re
from dataclasses import replace

import numpy as np
from PIL import Image

from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.view import View
from genmesh_viewer.render.figure import Figure
from genmesh_viewer.render.offscreen import Studio

_ADVICE = re.compile(r"(^|(?<=\.) )(Click|Right-click|Press|Tick|Drag|Zoom|Choose)\b.*")
"""A caption ends with what to do next, if anything, and a reader of a paper cannot do it."""


def views_of(view: View, figure: Figure) -> list[View]:
    return [view, VIEWS[figure.beside]] if figure.beside else [view]


def pictures_of(state: State, view: View, figure: Figure) -> list[Picture]:
    return [_for_paper(compose(each, state), figure.without) for each in views_of(view, figure)]


def _for_paper(picture: Picture, without: frozenset[str]) -> Picture:
    return replace(
        picture,
        title="" if "title" in without else picture.title,
        caption="" if "caption" in without else _ADVICE.sub("", picture.caption).rstrip("."),
        legend=() if "legend" in without else picture.legend,
        axes=picture.axes and "axes" not in without,
    )


class Sheet:
    """Draws the images of a figure, with a studio for each view so that each keeps its actors."""

    def __init__(self, view: View, figure: Figure) -> None:
        self._view, self._figure = view, figure
        count, pixels = len(views_of(view, figure)), round(figure.size[0] * figure.ratio)
        widths = np.diff(pixels * np.arange(count + 1) // count) / figure.ratio
        self._studios = [Studio((float(width), figure.size[1]), figure.ratio) for width in widths]

    def image(self, state: State) -> Image.Image:
        pairs = zip(self._studios, pictures_of(state, self._view, self._figure), strict=True)
        clear = self._figure.transparent and self._figure.kind == "png"
        halves = [np.asarray(studio.image(state, picture, clear)) for studio, picture in pairs]
        return Image.fromarray(np.hstack(halves))

    def close(self) -> None:
        for studio in self._studios:
            studio.close()
