"""Saving the project, and asking before unsaved changes go."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from genmesh import MeshError
from genmesh.io.project.file import SUFFIX
from genmesh_viewer.app.lessons.player import drops_only_practice
from genmesh_viewer.app.project import save
from genmesh_viewer.model.document import Document, Origin, stamp_of
from genmesh_viewer.model.edits.history import body_edit
from genmesh_viewer.model.options import OF_CELLS
from genmesh_viewer.model.state import State
from genmesh_viewer.qt import preferences
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.questions import Role, ask

Then = Callable[[], object]


def _nothing() -> None:
    pass


def _kept(state: State) -> State:
    """Without the results, which are large."""
    return State(
        state.document, {k: x for k, x in state.settings.items() if not k.startswith(OF_CELLS)}
    )


class Saving(QObject):
    """Writes on a thread: the state is immutable, and packing lets go of the interpreter lock."""

    changed = Signal()
    """The file, or what is in it, is another."""
    _written = Signal(object)

    origin: Origin
    _saved: State | None
    """What the file holds, if that is known."""

    def __init__(self, controller: Controller, window: QWidget) -> None:
        super().__init__(window)
        self._controller, self._window = controller, window
        self._writer = ThreadPoolExecutor(1, "genmesh saving")
        self._writing = self._closed = False
        self._waiting: list[Then] = []
        self._follow(controller.state)
        self._written.connect(lambda finish: finish(), Qt.ConnectionType.QueuedConnection)
        controller.changed.connect(self._refresh)
        controller.before_replacing = self._before_replacing

    @property
    def busy(self) -> bool:
        return self._writing

    @property
    def unsaved(self) -> bool:
        """Whether the mesh, its fractures or its loads differ from the file's, the view aside."""
        state, saved = self._controller.state, self._saved
        document = state.document
        if document.identity is not self._identity:
            return document.origin.recovered is not None
        return (
            not saved
            or not saved.document.holds_the_same_as(document)
            or bool(body_edit(saved, state))
        )

    @property
    def name(self) -> str:
        return self.origin.path.name if self.origin.path else self._controller.state.document.title

    def settle(self, then: Then) -> None:
        """Do something that drops the document, once its changes are saved or given up."""
        if self._controller.turns.taken:
            self._controller.turns.take(lambda: self.settle(then))
        elif self._writing:
            self._waiting.append(lambda: self.settle(then))
        elif not self.unsaved:
            then()
        else:
            answers = {
                "Save": (Role.AcceptRole, lambda: self.save(lambda: self.settle(then))),
                "Discard": (Role.DestructiveRole, then),
            }
            where = "" if self.origin.path else " in a new project"
            text = f"Save the changes to “{self.name}”{where}?"
            ask(self._window, "Unsaved changes", text, answers)

    def save(self, then: Then = _nothing) -> None:
        path = self.origin.path
        if self._writing:
            self._waiting.append(lambda: self.save(then))
        elif path is None:
            self.save_as(then)
        elif stamp_of(path) in ("", self.origin.stamp):
            self.write(path, then)
        else:
            answers = {
                "Save as…": (Role.AcceptRole, lambda: self.save_as(then)),
                "Replace": (Role.DestructiveRole, lambda: self.write(path, then)),
            }
            text = f"“{path.name}” has been changed by another window or program. Replace it?"
            ask(self._window, "The file has changed", text, answers)

    def save_as(self, then: Then = _nothing) -> None:
        document = self._controller.state.document
        source = document.origin.source
        stem = Path(source.name.removesuffix(".gz")).stem if source else document.title
        folder = source.parent if source else Path.cwd()
        path = self.origin.path or folder / f"{stem.replace('/', '-')}{SUFFIX}"
        dialog = QFileDialog(self._window, "Save the project", str(path.parent))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilter(f"Projects (*{SUFFIX})")
        dialog.setDefaultSuffix(SUFFIX)
        dialog.selectFile(path.name)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(lambda name: self._chosen(Path(name), then))
        dialog.open()

    def write(self, path: Path, then: Then = _nothing) -> None:
        """Save to a file in the background, with any edit in hand. Go on only if that succeeds."""
        if self._writing:
            self._waiting.append(lambda: self.write(path, then))
            return
        self._writing, promise = True, f"{path.name} will be saved once it ends, or is cancelled."
        self._controller.after_edits(lambda: self._start(path, then), promise)

    def close(self) -> None:
        self._closed = True
        self._writer.shutdown()

    def _start(self, path: Path, then: Then) -> None:
        if self._closed:
            return
        state = self._controller.state
        self._say(f"Saving {path.name}…")

        def work() -> Origin:
            save(path, state)
            return Origin(path, stamp_of(path))

        self._writer.submit(work).add_done_callback(
            lambda done: self._written.emit(lambda: self._finish(done, state, then))
        )

    def _before_replacing(self, opened: Document, go: Then) -> None:
        """Asked once the new file is read, so that edits made in the meantime count too."""

        def unless_outdated() -> None:
            path = opened.origin.path
            saved_over = path and path == self.origin.path and self.origin is not before
            if opened.origin.recovered or not saved_over:
                go()

        before = self.origin
        if not self._writing and drops_only_practice(self._controller.state.document, opened):
            go()
        else:
            self.settle(unless_outdated)

    def _chosen(self, path: Path, then: Then) -> None:
        """A project never takes another suffix, so that it cannot replace the mesh file."""
        target = path if path.suffix.lower() == SUFFIX else path.with_name(path.name + SUFFIX)
        if target == path or not target.exists():
            self.write(target, then)
        else:
            answers = {"Replace": (Role.DestructiveRole, lambda: self.write(target, then))}
            ask(self._window, "The file exists", f"Replace “{target.name}”?", answers)

    def _finish(self, done: Future[Origin], state: State, then: Then) -> None:
        waiting, self._waiting, self._writing = self._waiting, [], False
        if self._closed:
            return
        try:
            origin = done.result()
        except (MeshError, MemoryError) as error:
            cause = str(error) if isinstance(error, MeshError) else "There is not enough memory."
            self._say(cause)
            self._controller.failed.emit("Saving", f"{cause} Your work is still open.")
            return
        assert origin.path
        self.origin, self._saved = origin, _kept(state)
        preferences.remember_file(origin.path)
        self.changed.emit()
        self._say(f"Saved {origin.path}.")
        for step in (then, *waiting):
            step()

    def _say(self, notice: str) -> None:
        self._controller.do(lambda state: state.saying(notice))

    def _follow(self, state: State) -> None:
        document = state.document
        self._identity = document.identity
        self.origin = document.origin
        self._saved = None if document.origin.recovered else _kept(state)

    def _refresh(self) -> None:
        document = self._controller.state.document
        if document.identity is not self._identity:
            self._follow(self._controller.state)
            if path := document.origin.path or document.origin.source:
                preferences.remember_file(path)
            self.changed.emit()
