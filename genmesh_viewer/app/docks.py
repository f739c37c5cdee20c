"""What the two docks hold, from top to bottom."""

from genmesh_viewer.app.lessons.page import PAGE as LESSONS
from genmesh_viewer.app.registry import FEATURES, active_tool, shown_views
from genmesh_viewer.model.controls import Control, Heading
from genmesh_viewer.model.options import PAGE
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.tool import Tool
from genmesh_viewer.picture.view import Page

PAGES = {page.name: page for page in (*(p for f in FEATURES for p in f.pages), LESSONS)}
"""The tabs of the left dock."""


def shown_page(state: State) -> Page:
    return PAGES.get(state[PAGE], PAGES[PAGE.default])


def left(state: State) -> list[Control]:
    return list(shown_page(state).controls(state))


def right(state: State) -> list[Control]:
    found: list[Control] = []
    parts: list[Tool | Page] = [active_tool(state), *dict.fromkeys(shown_views(state))]
    for part in parts:
        if controls := part.controls(state):
            found += [Heading(part.title), *controls]
    sections = (section for feature in FEATURES for section in feature.sections)
    return [*found, *(control for section in sections for control in section(state))]
