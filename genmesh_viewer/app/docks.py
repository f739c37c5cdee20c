"""What the two docks hold, from top to bottom."""

import re
from collections.abc import Sequence

from genmesh_viewer.app.lessons.page import PAGE as LESSONS
from genmesh_viewer.app.registry import FEATURES, active_tool, shown_views
from genmesh_viewer.model.controls import Button, Control, Heading, Invalid, Note
from genmesh_viewer.model.options import PAGE, Text
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.tool import Tool
from genmesh_viewer.picture.view import Page

PAGES = {page.name: page for page in (*(p for f in FEATURES for p in f.pages), LESSONS)}
"""The tabs of the left dock."""

_MISTAKE = re.compile("“…?([^“]*)▸([^”]*?)…?”")
"""How a formula's error quotes the text round the mistake."""


def shown_page(state: State) -> Page:
    return PAGES.get(state[PAGE], PAGES[PAGE.default])


def left(state: State) -> list[Control]:
    return list(shown_page(state).controls(state))


def right(state: State) -> list[Control]:
    found: list[Control] = []
    parts: list[Tool | Page] = [active_tool(state), *dict.fromkeys(shown_views(state))]
    for part in parts:
        if controls := [c for c in part.controls(state) if not _repeats(c, found)]:
            found += [Heading(part.title), *_with_mistakes_placed(state, controls)]
    sections = (section for feature in FEATURES for section in feature.sections)
    return [*found, *(control for section in sections for control in section(state))]


def _repeats(control: Control, above: list[Control]) -> bool:
    """Whether a button is offered already, as a remedy may be by the tool."""
    return isinstance(control, Button) and any(
        isinstance(other, Button) and other.action is control.action for other in above
    )


def _with_mistakes_placed(state: State, controls: Sequence[Control]) -> list[Control]:
    """A note of a mistake in a formula moves to the field that holds that formula."""

    def placed(control: Control) -> Control:
        if isinstance(control, Note) and (quoted := _MISTAKE.search(control.text)):
            typed = quoted[1] + quoted[2]
            fields = [c for c in controls if isinstance(c, Text) and typed.strip() in state[c]]
            if field := min(fields, key=lambda c: len(state[c]), default=None):
                return Invalid(field, control.text) if typed.strip() else control
        return control

    return list(map(placed, controls))
