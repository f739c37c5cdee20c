"""What a view makes of a state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from genmesh.base.arrays import FloatArray
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture.layers import Layer
from genmesh_viewer.picture.patch import Patch

Placement = Callable[[Patch], FloatArray]
"""Where the points of a patch are drawn."""


@dataclass(frozen=True)
class Key:
    """One entry of a legend."""

    mark: Literal["disc", "ring", "line", "square"]
    colour: str
    text: str


@dataclass(frozen=True)
class Scale:
    """The colour bar of a legend, with the texts at its two ends."""

    low: str
    high: str


@dataclass(frozen=True, eq=False)
class Target:
    """A drawn patch that the cursor can hit."""

    patch: Patch
    points: FloatArray
    translucent: bool = False
    """Whether it yields to a solid patch behind it."""


@dataclass(frozen=True, eq=False)
class Picture:
    title: str
    caption: str
    """One line under the title: what is shown or, if nothing is, what to do."""
    layers: Sequence[Layer]
    targets: Sequence[Target]
    place: Placement
    legend: tuple[Key | Scale, ...] = ()
    relief: bool = False
    """Whether a flat mesh is drawn with a height."""
    detail: Callable[[Projection], Sequence[Layer]] = lambda projection: ()
    """Further layers that are made only for what one viewport can see."""
    presenting: bool = False
    """Whether type is large and lines are thick."""

    def adding(self, layer: Layer, *keys: Key) -> "Picture":
        """With one more layer, and its entries in the legend."""
        return replace(self, layers=[*self.layers, layer], legend=(*self.legend, *keys))

    def layer(self, name: str) -> Layer:
        return {layer.name: layer for layer in self.layers}[name]
