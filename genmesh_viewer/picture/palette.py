"""The colours of the pictures. Those that must be told apart are Okabe and Ito's."""

import numpy as np
from numpy.typing import NDArray

PAPER = "#FFFFFF"
INK = "#1F2933"
FAINT_INK = "#5F6B7A"
CELL = "#E8ECF1"
SECTION = "#F3E9D7"
GHOST = "#F7F8FA"
EDGE = "#8D98A7"
FAINT_EDGE = "#CDD3DC"
OUTLINE = "#4A5563"
HOVER = "#FFC400"
REFUSED = "#7B8794"
ALARM = "#E6007E"

PLUS = "#E69F00"
MINUS = "#2F8FD0"

SIDES = ("#0072B2", "#009E73", "#F0C800", "#CC79A7")
"""Vertices with 2, 3, 4, and more sides."""

CATEGORIES = (
    "#56B4E9",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#F0E442",
    "#0072B2",
    "#D55E00",
    "#8E7CC3",
)

DIVERGING = ("#16437E", "#3480B9", "#9AC8E0", "#F6F5F2", "#F5B08F", "#CF5246", "#830F26")
"""From minus to plus through zero."""

SEQUENTIAL = ("#46327E", "#365C8D", "#277F8E", "#1FA187", "#4AC16D", "#A0DA39", "#FDE725")
"""From least to most: viridis, less its darkest part, on which edges would be lost."""

REGIONS = (
    "#B3D3EA",
    "#F2D091",
    "#9AD3B5",
    "#C7B6E2",
    "#F3EFA6",
    "#E8B4CB",
    "#6FA8B8",
    "#C2A98C",
    "#B9D67F",
    "#8F9FD6",
)
"""Pale, so that a fracture stands out on them."""


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:7])
    return red, green, blue


def mixed(colour: str, other: str, share: float) -> str:
    """A colour with a share of another."""
    pairs = zip(rgb(colour), rgb(other), strict=True)
    return "#" + bytes(round(a + share * (b - a)) for a, b in pairs).hex().upper()


def bands(stops: tuple[str, ...], steps: int = 63) -> tuple[str, ...]:
    """A `ramp` as a list of colours."""
    return tuple("#" + bytes(colour).hex().upper() for colour in ramp(stops, steps))


def ramp(stops: tuple[str, ...], steps: int = 255) -> NDArray[np.uint8]:
    """Evenly spaced colours through some stops, shape (steps, 3)."""
    at, known = np.linspace(0, len(stops) - 1, steps), np.array([rgb(stop) for stop in stops])
    channels = [np.interp(at, np.arange(len(stops)), channel) for channel in known.T]
    return np.asarray(np.rint(np.column_stack(channels)), np.uint8)
