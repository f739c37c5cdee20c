"""Settings, declared as data. An option in a panel is also its own control."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from genmesh import MeshError

Value = TypeVar("Value")


@dataclass(frozen=True)
class Option(Generic[Value]):
    """One setting. Its key is stored in projects, so it never changes. Values are JSON."""

    key: str
    label: str
    tip: str
    default: Value

    def accepts(self, value: object) -> bool:
        """Whether a stored value is usable. One that is not reads as the default."""
        return isinstance(value, type(self.default))


@dataclass(frozen=True)
class Toggle(Option[bool]):
    """On or off."""


@dataclass(frozen=True)
class Choice(Option[str]):
    """One of a few values."""

    choices: tuple[tuple[str, str], ...]
    """Each value with its label."""

    def accepts(self, value: object) -> bool:
        return any(value == choice for choice, _ in self.choices)


@dataclass(frozen=True)
class Count(Option[int]):
    """A whole number."""

    low: int = 0
    high: int = 2**31 - 1

    def accepts(self, value: object) -> bool:
        return isinstance(value, int) and self.low <= value <= self.high


@dataclass(frozen=True)
class Number(Option[float]):
    """A real number that is typed."""

    low: float = -math.inf
    high: float = math.inf
    blank: str = field(default="", kw_only=True)
    """Where 0 stands for no value: what the empty field says instead."""

    def accepts(self, value: object) -> bool:
        if not isinstance(value, int | float):
            return False
        return math.isfinite(value) and self.low <= value <= self.high

    def read(self, typed: str) -> float:
        """The value of a text, with a decimal point or a decimal comma."""
        text = typed.strip().replace("−", "-")
        if self.blank and not text:
            return 0.0
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
            whole, decimal = text.replace(",", ""), text.replace(",", ".")
            raise MeshError(f"“{typed}” can be read in two ways. Type {whole} or {decimal}.")
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise MeshError(f"“{typed}” is not a number such as 0.25.")
        if value < self.low:
            raise MeshError(f"It must be at least {self.low:g}.")
        if value > self.high:
            raise MeshError(f"It must be at most {self.high:g}.")
        return value


@dataclass(frozen=True)
class Slider(Number):
    """A real number that is dragged."""

    low: float = 0.0
    high: float = 1.0


@dataclass(frozen=True)
class Text(Option[str]):
    """A line of text."""


@dataclass(frozen=True)
class Indices(Option[Sequence[int]]):
    """A list of indices. It has no control of its own."""

    def accepts(self, value: object) -> bool:
        return isinstance(value, list | tuple) and all(isinstance(i, int) and i >= 0 for i in value)


OF_CELLS = "cells."
"""Settings whose keys start with this name cells. A new mesh drops them, unless a function that
`state.carries` has registered moves them onto it."""

GAP = Slider("gap", "Gap", "How far the two sides of the fracture are drawn apart", 0.6)
FLIP_SIDES = Toggle(
    "flip_sides", "Flip plus and minus", "Exchange the two sides, as drawn and as exported", False
)
PLAYING = Toggle("playing", "Play", "Play or pause the animation", False)
FIRST_VIEW = Text("view", "View", "The view that is shown", "fracture")
SECOND_VIEW = Text("second_view", "Second view", "The view in the right half", "modes")
SPLIT = Toggle("split", "Split", "Show two views side by side, with linked cameras", False)
PRESENTING = Toggle(
    "presenting", "Presentation mode", "Fill the screen, with large type and thick lines", False
)
AXES = Toggle("axes", "Axes and scale bar", "Show directions and a length in the corner", True)
PERSPECTIVE = Toggle(
    "perspective", "Perspective", "Draw what is nearer larger. Otherwise lengths compare", False
)
PAGE = Text("page", "Page", "The tab of the left panel", "mesh")
TOOL = Text("tool", "Tool", "What the left mouse button does", "click")
PUT_DOWN = Text("knife.put_down", "Put down", "The crack whose handles are hidden", "")
FOLLOW_FACETS = Toggle(
    "knife.follow",
    "Follow existing facets",
    "Leave the mesh as it is and cut the nearest facets, instead of the exact shape",
    False,
)


def method_choice(key: str) -> Choice:
    tip = "Lagrange elements, or the hybrid high-order method, which suits cells of any shape"
    methods = ("auto", "Automatic"), ("lagrange", "Lagrange"), ("hho", "HHO")
    tip += ". Reduced HHO has one degree less inside the cells, and needs order 2 or more"
    return Choice(key, "Method", tip, "auto", (*methods, ("hho-reduced", "Reduced HHO")))


def condition_choices(prefix: str) -> tuple[Choice, Choice]:
    """Free or held, for the outer boundary and for the fracture."""
    choices = ("neumann", "Free (Neumann)"), ("dirichlet", "Held (Dirichlet)")
    outer, inner = (
        f"The condition on {x}" for x in ("the outer boundary", "both sides of the fracture")
    )
    return (
        Choice(f"{prefix}.boundary", "Boundary", outer, "neumann", choices),
        Choice(f"{prefix}.fracture", "Fracture", inner, "neumann", choices),
    )
