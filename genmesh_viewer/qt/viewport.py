"""One picture on screen, and the mouse over it."""

from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from itertools import pairwise

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget
from pyvistaqt import QtInteractor

from genmesh_viewer.app.registry import active_tool, shown_views
from genmesh_viewer.features.bearings.place import place_text
from genmesh_viewer.features.inspector.tool import inspected
from genmesh_viewer.features.marking.proposal import with_tool_keys
from genmesh_viewer.model.camera import HEADROOM, Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import PERSPECTIVE
from genmesh_viewer.model.state import Action, State
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Pointer, Preview, Tool
from genmesh_viewer.qt.backstage import is_large
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.moves import Moves
from genmesh_viewer.qt.showing import on_mesh_of
from genmesh_viewer.render.headroom import headroom
from genmesh_viewer.render.stage import Stage

_LEFT = Qt.MouseButton.LeftButton
_SHIFT = Qt.KeyboardModifier.ShiftModifier
_ZOOM_PER_NOTCH = 1.2


@dataclass
class _Press:
    """A button that is down."""

    button: Qt.MouseButton
    start: Pointer
    last: Pointer
    grabbed: bool
    """Whether a drag goes to the tool and not to the camera."""
    double: bool = False
    dragging: bool = False
    untold: list[tuple[QPointF, bool]] = field(default_factory=list)
    """The moves that the tool has yet to hear of."""
    due: bool = False
    """Whether all that came before the press has been worked out."""


class Viewport(QtInteractor):
    """No mouse or key event reaches VTK, whose own keys would quit or redraw the scene."""

    hovered = Signal(str)
    located = Signal(str)
    """The coordinates under the cursor."""

    def __init__(self, controller: Controller, index: int, parent: QWidget) -> None:
        super().__init__(parent, auto_update=False, multi_samples=4, lighting="none")
        self.setAcceptDrops(False)
        self.setMinimumSize(240, 200)
        self.stage = Stage(self.renderer)
        self.picture: Picture | None = None
        self._controller, self._index = controller, index
        self._drawn: State | None = None
        self._cursor: tuple[QPointF, bool] | None = None
        self._preview, self._located = Preview(), False
        self._press: _Press | None = None
        self._drafting = False
        self._coming: deque[Tool] = deque()
        self._headroom = HEADROOM
        self._laid_out: object = None
        self._resized = QTimer(self, singleShot=True, interval=0)
        self._resized.timeout.connect(self._restage)
        Moves(self)
        controller.changed.connect(self.refresh)
        controller.backstage.moved_on.connect(self._catch_up, Qt.ConnectionType.QueuedConnection)

    @property
    def _state(self) -> State:
        return self._controller.scene.state

    @property
    def projection(self) -> Projection:
        state, relief = self._state, bool(self.picture and self.picture.relief)
        size, frame = (self.width(), self.height()), frame_of(state.mesh)
        return Projection(state.camera, frame, size, relief, self._headroom, state[PERSPECTIVE])

    def expect(self, tool: Tool) -> None:
        """A tool has been chosen, and takes drags even before its turn has come."""
        self._coming.append(tool)
        self._controller.turns.take(self._coming.popleft)

    def refresh(self) -> None:
        state = self._state
        views = shown_views(state)
        self.setVisible(self._index < len(views))
        if self._index >= len(views):
            self.picture = self._drawn = self._cursor = None
            self._controller.backstage.drop(self)
            self.stage.clear()
            return
        view, drawn = views[self._index], self._drawn
        drafted, self._drafting = self._drafting, self._controller.state.draft is not None
        if drafted and not self._drafting and self._press and self._press.due:
            # The draft was dropped in the middle of a drag, and the drag goes with it.
            self._press = None
        unseen = ("notice",) if view.animated(state) else ("notice", "time")
        self._drawn = state
        if state.differs(drawn, ignoring=unseen):
            if (picture := self._controller.scene.picture(view)) is not self.picture:
                self.picture = picture
                self._make_headroom()
            replaced = drawn and drawn.document.base is not state.document.base
            if replaced and self.picture and (press := self._press):
                # What lay under the pointer is a part of the old mesh.
                press.start, press.last = (
                    replace(pointer, picture=self.picture, projection=self.projection)
                    for pointer in (press.start, press.last)
                )
            if is_large(state) and state.differs(drawn, ignoring=("notice", "time", "camera")):
                # The next preview takes a while, and the last is not of this picture.
                self._controller.backstage.drop(self)
                self._preview = Preview(text=self._preview.text, key=object())
            self._hover(moved=True)
            self._restage()

    def _make_headroom(self) -> None:
        """Within one layout it only grows, so that a changing caption does not shake the mesh."""
        if self.picture:
            state = self._state
            views = [view.name for view in shown_views(state)]
            layout = state.document.identity, views, self.width(), self.picture.presenting
            least = self._headroom if layout == self._laid_out else HEADROOM
            self._headroom = max(least, headroom(self.picture, self.width()))
            self._laid_out = layout

    def _restage(self) -> None:
        if self.picture:
            state, projection = self._state, self.projection
            overlay = active_tool(state).overlay(state, self.picture, projection)
            layers = [*overlay, *self._preview.layers]
            picture = with_tool_keys(self.picture, layers)
            self.stage.show(picture, projection, self.devicePixelRatioF(), layers)
            self.update()  # type: ignore[no-untyped-call]

    def _hover(self, moved: bool = False) -> bool:
        """Look under the cursor again, and say whether the preview has changed already.

        If the picture has `moved`, so has a preview that says the same.
        """
        state, backstage = self._state, self._controller.backstage
        moving_camera = self._press and self._press.dragging and not self._press.grabbed
        if not self._cursor or not self.picture or moving_camera:
            backstage.drop(self)
            return self._take_preview(Preview(), "")
        pointer, pressed = self._pointer(*self._cursor), bool(self._press)
        moved = moved and bool(self._preview.layers)

        def look() -> tuple[Preview, str]:
            preview = active_tool(state).preview(state, pointer)
            return preview, "" if pressed else place_text(state.mesh, pointer)

        def arrive(done: Future[tuple[Preview, str]]) -> None:
            if self._take_preview(*done.result()) or moved:
                self._restage()

        if not is_large(state):
            backstage.drop(self)
            return self._take_preview(*look())
        backstage.run(self, look, arrive)
        return False

    def _take_preview(self, preview: Preview, place: str) -> bool:
        old, self._preview = self._preview, preview
        if place or self._located:
            self.located.emit(place)
        self._located = bool(place)
        if preview.text != old.text:
            self.hovered.emit(preview.text)
        return (preview.text, preview.key) != (old.text, old.key)

    def _pointer(self, position: QPointF, erasing: bool) -> Pointer:
        assert self.picture
        return Pointer((position.x(), position.y()), self.picture, self.projection, erasing)

    def _track(self, event: QMouseEvent | QWheelEvent) -> Pointer:
        self._cursor = event.position(), bool(event.modifiers() & _SHIFT)
        return self._pointer(*self._cursor)

    def _perform(self, action: Action) -> None:
        self._controller.perform(on_mesh_of(self._state, action))

    def _drag(self, press: _Press) -> None:
        start, path = press.start, [press.last, *(self._pointer(*move) for move in press.untold)]
        press.last, press.untold = path[-1], []

        def dragged(state: State) -> State:
            tool = active_tool(state)
            for previous, pointer in pairwise(path if tool.paints(state) else (path[0], path[-1])):
                state = tool.drag(state, start, previous, pointer)
            return state

        self._perform(dragged)

    def _catch_up(self) -> None:
        """The moves that came while the tool was at work go to it in one action."""
        press = self._press
        if press and press.untold and self.picture and not self._controller.turns.taken:
            self._drag(press)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._press is None and self.picture:
            state, pointer = self._state, self._track(event)
            tool = self._coming[-1] if self._coming else active_tool(self._controller.state)
            if tool is not active_tool(state):
                state = replace(state, draft=None)
            grabbed = (
                event.button() == _LEFT
                and not event.modifiers() & Qt.KeyboardModifier.ControlModifier
                and tool.grabs(state, pointer)
            )
            double = event.type() == QEvent.Type.MouseButtonDblClick
            self._press = press = _Press(event.button(), pointer, pointer, grabbed, double)
            self._controller.turns.take(lambda: setattr(press, "due", True))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        state = self._controller.state
        if event.button() == _LEFT and state.draft is not None and self._controller.turns.idle:
            erasing = bool(event.modifiers() & _SHIFT)
            self._perform(lambda state: active_tool(state).accept(state, erasing))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.picture:
            return
        pointer, press = self._track(event), self._press
        if press is None:
            if self._hover():
                self._restage()
            return
        last = press.last
        right, down = pointer.pixel[0] - last.pixel[0], pointer.pixel[1] - last.pixel[1]
        if not press.dragging and abs(right) + abs(down) < QApplication.startDragDistance() / 2:
            return
        press.dragging = True
        if press.grabbed:
            press.untold.append((event.position(), pointer.erasing))
            self._catch_up()
            return
        press.last = pointer
        if (
            press.button == Qt.MouseButton.MiddleButton
            or event.modifiers() & Qt.KeyboardModifier.ControlModifier
        ):
            self._controller.look(self.projection.panned(right, down))
        else:
            self._controller.look(self.projection.orbited(right, down))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press = self._press
        if press is None or event.button() != press.button:
            return
        self._press = None
        if not self.picture:
            return
        pointer = self._track(event)
        if press.dragging and press.grabbed:
            if press.untold:
                self._drag(press)
            self._perform(lambda state: active_tool(state).release(state, pointer))
        elif not press.dragging and press.button == _LEFT:
            # The hand may slip a little, and the click is meant for what was lit when it began.
            aimed = self._pointer(QPointF(*press.start.pixel), pointer.erasing)
            self._perform(
                lambda state: (
                    active_tool(state).accept(state, aimed.erasing)
                    if press.double and state.draft is not None
                    else active_tool(state).click(state, aimed)
                )
            )
        elif not press.dragging and press.button == Qt.MouseButton.RightButton:
            self._perform(lambda state: inspected(state, press.start))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.picture:
            factor = _ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120)
            self._controller.look(self.projection.zoomed(factor, self._track(event).pixel))

    def enterEvent(self, event: QEvent) -> None:
        pass

    def leaveEvent(self, event: QEvent) -> None:
        self._cursor = None
        if self._hover():
            self._restage()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Shift and self._cursor:
            self._cursor = self._cursor[0], event.type() == QEvent.Type.KeyPress
            self._hover()
            self._restage()
        event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self.keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_headroom()
        if is_large(self._state):
            # A split resizes each viewport more than once, in the turn that brings a new picture.
            self._resized.start()
        else:
            self._restage()
        super().resizeEvent(event)
