"""The one table that the menus, the toolbars and the shortcuts are made from."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from genmesh_viewer.app.registry import TOOLS, VIEWS, active_tool, shown_views
from genmesh_viewer.features.inspector.search import focused
from genmesh_viewer.model.edits.refinement import REFINE, can_refine, refining
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import (
    AXES,
    FIRST_VIEW,
    PERSPECTIVE,
    PLAYING,
    PRESENTING,
    SECOND_VIEW,
    SPLIT,
    TOOL,
    Toggle,
)
from genmesh_viewer.model.state import Action, State
from genmesh_viewer.model.viewpoints import STANDARD_ANGLES, from_standard_angle, on_fracture
from genmesh_viewer.picture.tool import Tool
from genmesh_viewer.picture.view import View
from genmesh_viewer.qt import theme
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.export import ExportDialog
from genmesh_viewer.qt.figures import FigureDialog, copying_image, copying_script
from genmesh_viewer.qt.gallery import Gallery
from genmesh_viewer.qt.help import show_about, show_shortcuts
from genmesh_viewer.qt.shell import Command, Menu, Shell

SEPARATOR = None
_FIRST_OF_A_GROUP = ("refine", "sheet")


def does(action: Action) -> Callable[[Shell], None]:
    return lambda window: window.controller.perform(action)


def _toggle(option: Toggle, shortcut: str) -> Command:
    flip = does(lambda state: state.set(option, not state[option]))
    return Command(option.key, option.label, option.tip, flip, (shortcut,), lambda s: s[option])


def _showing(state: State, view: View) -> State:
    """A tool that has no button but in the panel of its view is put down on leaving that view."""
    if not active_tool(state).icon and not view.in_sight(state):
        state = replace(state.set(TOOL, TOOL.default), draft=None)
    return replace(state.set(FIRST_VIEW, view.name), time=0.0)


def _split(state: State) -> State:
    if not state[SPLIT] and state[FIRST_VIEW] == state[SECOND_VIEW]:
        state = state.set(SECOND_VIEW, next(name for name in VIEWS if name != state[FIRST_VIEW]))
    return state.set(SPLIT, not state[SPLIT])


def _view(number: int, view: View) -> Command:
    return Command(
        f"view:{view.name}",
        view.title,
        view.tip,
        does(lambda state: _showing(state, view)),
        (str(number),),
        lambda state: shown_views(state)[0] is view,
    )


def _tool(tool: Tool) -> Command:
    return Command(
        tool.name,
        tool.title,
        tool.hint,
        does(lambda s: replace(tool.taken_up(s.set(TOOL, tool.name)), draft=None, notice="")),
        (tool.shortcut,),
        lambda state: active_tool(state) is tool,
        shown=lambda state: tool.applies(state.mesh),
    )


def _tools() -> Iterator[Command | None]:
    """A line follows those that cut, and another those that suit every view."""
    for tool in TOOLS.values():
        if tool.name in _FIRST_OF_A_GROUP:
            yield SEPARATOR
        yield _tool(tool)


def _has_preview(controller: Controller) -> bool:
    return type(active_tool(controller.state)).accept is not Tool.accept


def _played(state: State) -> State:
    state = state.set(PLAYING, not state[PLAYING])
    if state[PLAYING] and not any(view.animated(state) for view in shown_views(state)):
        return state.saying(
            "Nothing moves in this view yet. Modes, waves and growth can be played."
        )
    return state


def _camera(number: int, name: str) -> Command:
    return Command(
        f"camera:{number}",
        name,
        "Look at the mesh from this side",
        does(lambda state: from_standard_angle(state, name)),
        (f"Ctrl+{number}",),
        enabled=lambda controller: not frame_of(controller.state.mesh).flat or not number,
    )


def _has_edges(state: State) -> bool:
    return state[shown_views(state)[0].edges_in(state)]


def _edges_switched(state: State) -> State:
    switched = {view.edges_in(state).key: not _has_edges(state) for view in shown_views(state)}
    return replace(state, settings={**state.settings, **switched})


def _uncut_all(state: State) -> State:
    return state.edited(state.document.unmarked(state.mesh.cut_facets)).saying("Uncut everything.")


MENUS: tuple[Menu, ...] = (
    Menu(
        "file",
        "&File",
        (
            Command(
                "open",
                "&Open…",
                "Open a mesh, a project or a lesson",
                lambda w: w.files.choose(),
                ("Ctrl+O",),
            ),
            Menu("recent", "Open &recent", ()),
            Command(
                "examples",
                "&Examples…",
                "Choose from a gallery of built-in meshes",
                lambda window: Gallery(window.controller, window).open(),
                ("Ctrl+G",),
            ),
            SEPARATOR,
            Command(
                "save",
                "&Save",
                "Save the mesh, its fractures and the view as a project",
                lambda window: window.saving.save(),
                ("Ctrl+S",),
            ),
            Command(
                "save_as",
                "Save &as…",
                "Save the project under another name",
                lambda window: window.saving.save_as(),
                ("Ctrl+Shift+S",),
            ),
            Command(
                "export",
                "E&xport…",
                "Write the split mesh for a solver, its boundary, fields or matrices",
                lambda window: ExportDialog(window.controller, window).open(),
                ("Ctrl+E",),
            ),
            Command(
                "figure",
                "Save a &figure…",
                "Save the view as PNG, SVG or PDF",
                lambda w: FigureDialog(w.controller, w.viewports[0]).open(),
                ("Ctrl+P",),
            ),
            Command(
                "record",
                "Record a &GIF…",
                "Record the animation, the gap opening or a turntable",
                lambda w: FigureDialog(w.controller, w.viewports[0], moving=True).open(),
                ("Ctrl+Shift+P",),
            ),
            SEPARATOR,
            Command("quit", "&Quit", "Close the window", lambda w: w.close(), ("Ctrl+Q",)),
        ),
    ),
    Menu(
        "edit",
        "&Edit",
        (
            Command(
                "undo",
                "&Undo",
                "Take back the last edit",
                lambda window: window.controller.undo(),
                ("Ctrl+Z",),
                enabled=lambda controller: bool(controller.history.past),
            ),
            Command(
                "redo",
                "&Redo",
                "Make the undone edit again",
                lambda window: window.controller.redo(),
                ("Ctrl+Shift+Z", "Ctrl+Y"),
                enabled=lambda controller: bool(controller.history.future),
            ),
            SEPARATOR,
            Command(
                "copy_image",
                "&Copy the view",
                "Put the picture on the clipboard",
                lambda w: w.controller.do(lambda state: copying_image(state, w.viewports[0])),
                ("Ctrl+Shift+C",),
            ),
            Command(
                "copy_script",
                "Copy as &Python",
                "Copy a script that makes this mesh, fracture and result",
                lambda w: w.controller.do(
                    lambda state: copying_script(state, w.saving.origin.path)
                ),
                ("Ctrl+Shift+Y",),
            ),
            SEPARATOR,
            Command(
                "refine",
                "Re&fine the mesh",
                REFINE.tip,
                does(refining),
                ("Ctrl+R",),
                enabled=lambda controller: can_refine(controller.state.document.base),
            ),
            Command(
                "uncut_all",
                "Uncut &everything",
                "Close every cut facet",
                does(_uncut_all),
                enabled=lambda controller: len(controller.state.mesh.cut_facets) > 0,
            ),
        ),
    ),
    Menu(
        "tools",
        "&Tools",
        (
            *_tools(),
            SEPARATOR,
            Command(
                "accept",
                "&Cut the preview",
                "Cut the facets that the tool has lit",
                does(lambda state: active_tool(state).accept(state, False)),
                ("Return", "Enter"),
                enabled=_has_preview,
            ),
            Command(
                "accept_erasing",
                "&Uncut the preview",
                "Uncut the facets that the tool has lit",
                does(lambda state: active_tool(state).accept(state, True)),
                ("Shift+Return", "Shift+Enter"),
                enabled=_has_preview,
            ),
            Command(
                "drop",
                "&Drop the preview",
                "Forget the tool's preview and the selection",
                does(lambda state: replace(state, draft=None, selection=None, notice="")),
                ("Esc",),
            ),
        ),
    ),
    Menu(
        "view",
        "&View",
        (
            *(_view(number, view) for number, view in enumerate(VIEWS.values(), 1)),
            SEPARATOR,
            replace(_toggle(SPLIT, "S"), run=does(_split)),
            replace(_toggle(PLAYING, "Space"), run=does(_played)),
            _toggle(PRESENTING, "F5"),
            Command(
                "dark",
                "&Dark theme",
                "Darken the panels. Pictures stay on white paper",
                lambda window: window.switch_theme(),
                checked=lambda state: theme.is_dark(),
            ),
            SEPARATOR,
            Command(
                "fit",
                "&Fit",
                "Bring the whole mesh into view",
                does(lambda state: replace(state, camera=state.camera.fitted())),
                ("0",),
            ),
            Command(
                "focus",
                "F&ocus",
                "Zoom to the selection or, with none, to the fracture",
                does(lambda state: focused(state) if state.selection else on_fracture(state)),
                ("Z",),
            ),
            _toggle(PERSPECTIVE, "Ctrl+7"),
            _toggle(AXES, "Ctrl+8"),
            Command(
                "edges",
                "&Edges",
                "Draw the edges of the cells in this view",
                does(_edges_switched),
                ("Ctrl+9",),
                _has_edges,
            ),
            Menu("cameras", "&Camera", tuple(map(_camera, range(7), STANDARD_ANGLES))),
        ),
    ),
    Menu(
        "help",
        "&Help",
        (
            Command(
                "shortcuts",
                "&Shortcuts and mouse",
                "List the keys and the mouse gestures",
                lambda window: show_shortcuts(window, MENUS),
                ("F1",),
            ),
            Command("about", "&About", "The version, and the papers behind it", show_about),
        ),
    ),
)

TOP_BAR = (
    "open",
    "save",
    "examples",
    SEPARATOR,
    "undo",
    "redo",
    SEPARATOR,
    *(f"view:{name}" for name in VIEWS),
    SEPARATOR,
    "split",
)


def side_bar(state: State) -> tuple[str | None, ...]:
    """The tools that suit the mesh and the view, and the one in use. The menu has them all."""
    tools = (t for t in TOOLS.values() if t.icon and (t.offered(state) or t is active_tool(state)))
    return *(tool.name for tool in tools), SEPARATOR, "fit", "focus"
