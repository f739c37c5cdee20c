"""Keeps unsaved work on disk, and offers what an earlier window left behind."""

import secrets
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QSizePolicy, QWidget

from genmesh import MeshError
from genmesh_viewer.app import recovery
from genmesh_viewer.model.state import Job, State, Task
from genmesh_viewer.qt import plain_text, preferences
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.questions import Role, ask
from genmesh_viewer.qt.saver import Saving

_DELAY_MILLISECONDS = 1000


@dataclass
class _Claim:
    """A folder that no other window may touch. The lock dies with the process."""

    folder: Path
    lock: QLockFile = field(init=False)

    def take(self) -> bool:
        self.lock = QLockFile(f"{self.folder}.lock")
        # Otherwise a lock that is merely old would count as abandoned.
        self.lock.setStaleLockTime(0)
        return self.lock.tryLock(0)

    def remove(self) -> None:
        recovery.remove(self.folder)
        self.lock.unlock()


class Autosave(QObject):
    kept = Signal()
    """The disk has caught up with some state."""
    _ended = Signal(object, object)

    def __init__(self, controller: Controller, saving: Saving, window: QWidget) -> None:
        super().__init__(window)
        self._controller, self._saving = controller, saving
        self._root = preferences.home() / "recovery"
        self._writer = ThreadPoolExecutor(1, "genmesh autosave")
        self._own: _Claim | None = None
        self._journal = recovery.Journal(self._root / secrets.token_hex(8))
        self._superseded: list[_Claim] = []
        """Recovered work, which stays until this window's own folder has it."""
        self._seen: State | None = None
        self._writing = self._closed = self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.flush)
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        self.offer = Offer(controller, self._root, self._supersede, window)
        controller.changed.connect(self._refresh)
        saving.changed.connect(self.flush)

    @property
    def busy(self) -> bool:
        return self._writing or self._timer.isActive()

    def flush(self) -> None:
        """Bring the folder up to date now, in the background."""
        if self._closed:
            return
        if self._writing:
            self._timer.start()
            return
        self._timer.stop()
        state, origin = self._controller.state, self._saving.origin
        self._seen = state if self._saving.unsaved else None
        if self._seen and not self._claim():
            self._warn(f"Cannot write in '{self._root}'.")
            return
        if self._seen:
            future = self._writer.submit(self._journal.keep, state, origin, self._check_open)
        elif self._own or self._superseded:
            future = self._writer.submit(self._journal.forget)
        else:
            return
        self._writing, covered = True, list(self._superseded)
        future.add_done_callback(lambda done: self._ended.emit(done, covered))

    def leave_behind(self) -> None:
        """Before a close that the user was not asked about: the next start offers the work."""
        self._writing = False
        self.flush()
        self._writer.shutdown()
        for claim in filter(None, (self._own, *self._superseded)):
            claim.lock.unlock()
        self._own, self._superseded = None, []

    def close(self) -> None:
        """The user has saved the work or given it up, so nothing is left behind."""
        self._closed = True
        self._timer.stop()
        self._writer.shutdown()
        for claim in filter(None, (self._own, *self._superseded)):
            claim.remove()
        self.offer.release()

    def _supersede(self, claim: _Claim) -> None:
        self._superseded.append(claim)
        self.flush()

    def _claim(self) -> bool:
        with suppress(OSError):
            self._root.mkdir(parents=True, exist_ok=True)
        if not self._own and (claim := _Claim(self._journal.folder)).take():
            self._own = claim
        return self._own is not None

    def _check_open(self, fraction: float, step: str) -> None:
        if self._closed:
            raise CancelledError

    def _refresh(self) -> None:
        if self._saving.unsaved:
            unseen = ("notice", "time", "results", "draft")
            stale = self._controller.state.differs(self._seen, ignoring=unseen)
        else:
            stale = self._seen is not None
        if stale and not self._timer.isActive() and not self._closed:
            self._timer.start()

    def _finish(self, done: Future[None], covered: list[_Claim]) -> None:
        self._writing = False
        if self._closed:
            return
        try:
            done.result()
        except (MeshError, OSError, MemoryError) as error:
            self._warn(str(error))
            return
        self._warned = False
        for claim in covered:
            self._superseded.remove(claim)
            claim.remove()
        self.kept.emit()

    def _warn(self, cause: str) -> None:
        if not self._warned:
            self._warned = True
            notice = f"Your changes would not survive a crash, so save them. {cause}"
            self._controller.do(lambda state: state.saying(notice))


class Offer(QFrame):
    """A bar, not a dialog: the user may have come to do something else first."""

    def __init__(
        self, controller: Controller, root: Path, taken: Callable[[_Claim], None], window: QWidget
    ) -> None:
        super().__init__(window)
        self._controller, self._root, self._taken = controller, root, taken
        self._offered: _Claim | None = None
        self._passed: set[Path] = set()
        self.setObjectName("recovery")
        self.setStyleSheet("#recovery { background: #FFF1C2 } #recovery QLabel { color: #222 }")
        self.label = plain_text.label()
        self.label.setWordWrap(True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 5, 6, 5)
        row.addWidget(self.label, 1)
        for text, tip, then in (
            ("Recover", "Open the unsaved work in this window", self._recover),
            ("Delete…", "Delete the unsaved work", self._ask_delete),
            ("Later", "Keep it, and offer it again at the next start", self.show_next),
        ):
            button = QPushButton(text)
            button.setToolTip(tip)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(then)
            row.addWidget(button)
        controller.changed.connect(self._refresh)
        self.show_next()

    def release(self) -> None:
        if self._offered:
            self._offered.lock.unlock()
        self._offered = None

    def show_next(self) -> None:
        """Offer the latest work that no running window owns, and clear away empty folders."""
        self.release()
        for folder in self._folders():
            if folder in self._passed or not (claim := _Claim(folder)).take():
                continue
            if not recovery.holds_work(folder):
                claim.remove()
                continue
            self._offered = claim
            self._passed.add(folder)
            try:
                note = recovery.note_of(folder)
                when = time.strftime("%Y-%m-%d at %H:%M", time.localtime(note.time))
                self.label.setText(f"Work on “{note.title}” was left unsaved on {when}.")
            except MeshError as error:
                self.label.setText(str(error))
            break
        self.setVisible(self._offered is not None)

    def _folders(self) -> list[Path]:
        found: dict[Path, float] = {}
        with suppress(OSError):
            for path in self._root.iterdir():
                with suppress(OSError):
                    if path.is_dir():
                        found[path] = path.stat().st_mtime
        return sorted(found, key=found.__getitem__, reverse=True)

    def _recover(self) -> None:
        if self._offered:
            job = Job("Recovering", recovery.recover, (self._offered.folder,))
            notice = "Recovered the unsaved work. Save it to keep it."
            task = Task(job, lambda _, state: state.saying(f"{notice} {state.notice}".rstrip()))
            self._controller.do(lambda _: task)

    def _ask_delete(self) -> None:
        claim = self._offered

        def delete() -> None:
            if claim and claim is self._offered:
                claim.remove()
                self.show_next()

        text = f"{self.label.text()} Delete it for good?"
        ask(self, "Delete unsaved work", text, {"Delete": (Role.DestructiveRole, delete)})

    def _refresh(self) -> None:
        claim = self._offered
        if claim and self._controller.state.document.origin.recovered == claim.folder:
            self._offered = None
            self._taken(claim)
            self.show_next()
