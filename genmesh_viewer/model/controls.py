"""What a panel holds, as data. All text is plain: none of it is ever read as markup."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from genmesh_viewer.model.options import PLAYING, TOOL, Option
from genmesh_viewer.model.state import Action, State, Task


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Note:
    text: str


@dataclass(frozen=True)
class Invalid:
    """Why the value of an option in the same panel will not do. It is shown at that option's
    field, and takes no row."""

    option: Option[Any]
    text: str


@dataclass(frozen=True)
class Scrubber:
    """A slider over something that is no setting, such as the time. It runs from 0 to 1."""

    key: str
    label: str
    tip: str
    position: Callable[[State], float]
    seek: Callable[[State, float], State]


@dataclass(frozen=True)
class Button:
    label: str
    tip: str
    action: Action
    enabled: bool = True


@dataclass(frozen=True)
class Buttons:
    """Buttons side by side."""

    buttons: tuple[Button, ...]


@dataclass(frozen=True)
class Entry:
    """A line of text that is not kept, but acted on when Enter is pressed."""

    key: str
    placeholder: str
    tip: str
    submit: Callable[[State, str], State | Task]


@dataclass(frozen=True)
class Numbers:
    """A few numbers side by side that are no settings, and are acted on once typed."""

    key: str
    label: str
    tip: str
    values: tuple[float, ...]
    submit: Callable[[State, tuple[float, ...]], State | Task]
    blank: str = ""
    """As that of a `Number`."""


@dataclass(frozen=True)
class Table:
    """Rows to read, choose from or tick. Callbacks get the index of a row."""

    key: str
    tip: str
    columns: tuple[str, ...]
    rows: Sequence[tuple[str | int | float, ...]]
    chosen: int | None = None
    choose: Callable[[State, int], State | Task] | None = None
    ticks: Sequence[float | None] = ()
    """For each row 0, 1, something between for a partial tick, or None for no box."""
    tick: Callable[[State, int, bool], State | Task] | None = None
    rename: Callable[[State, int, str], State] | None = None
    colours: Sequence[str | None] = ()
    row_tips: Sequence[str] = ()
    sortable: bool = False
    visible_rows: int = 10


@dataclass(frozen=True)
class Series:
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    marked: bool = False
    """Whether it is drawn bold, with a dot at each point."""
    name: str = ""
    """Its entry in the legend, if it has one."""


@dataclass(frozen=True)
class Chart:
    """A small line chart of at least one series."""

    key: str
    tip: str
    x_name: str
    y_name: str
    series: tuple[Series, ...]
    logarithmic: bool = False
    lines: int = 6
    """Its height, in lines of text."""


@dataclass(frozen=True)
class Histogram:
    """Counts in equal bands from 0 to 1. A click gives the index of a band that is not empty."""

    key: str
    tip: str
    counts: Sequence[int]
    chosen: int | None
    choose: Callable[[State, int], State]


Control = (
    Histogram
    | Chart
    | Heading
    | Note
    | Invalid
    | Scrubber
    | Button
    | Buttons
    | Entry
    | Numbers
    | Table
    | Option[Any]
)


def play_button(state: State, enabled: bool = True) -> Button:
    label = "Pause" if state[PLAYING] else "Play"
    return Button(label, PLAYING.tip, lambda s: s.set(PLAYING, not s[PLAYING]), enabled)


def tool_button(state: State, tool: str, label: str, back: str = "Back to marking (C)") -> Button:
    """Takes up a tool of a view, or puts it down."""
    held = state[TOOL] == tool
    return Button(
        back if held else label,
        "Whether a click works on this view, or cuts facets",
        lambda s: replace(s.set(TOOL, TOOL.default if held else tool), draft=None, notice=""),
    )
