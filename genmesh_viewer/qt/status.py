"""The bars under the picture: what the last action said or the hint, counts and progress."""

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QProgressBar, QSizePolicy, QStatusBar, QToolButton

from genmesh_viewer.app.registry import active_tool, shown_views
from genmesh_viewer.picture import palette
from genmesh_viewer.qt import plain_text
from genmesh_viewer.qt.controller import Controller

_QUICK_MILLISECONDS = 250
"""Work that ends sooner than this shows no progress bar, which would only flash."""
_BEHIND = "Updating the picture…"


class _ElidedLabel(QLabel):
    """Never makes the window wider."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.rect().adjusted(6, 0, 0, 0)
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)


class NoticeBar(QLabel):
    """Two lines of fixed height, so that a message never moves the picture under the cursor."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setContentsMargins(10, 0, 10, 0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 8)
        controller.changed.connect(self._refresh)

    def _refresh(self) -> None:
        state = self._controller.state
        self.setText(state.notice or active_tool(state).hint)
        self.setToolTip(plain_text.tooltip(self.text()))


class StatusBar(QStatusBar):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._hovered = controller, ""
        self.cursor_text, self.counts = _ElidedLabel(), plain_text.label()
        self.counts.setContentsMargins(8, 0, 8, 0)
        self.place = plain_text.label()
        self.place.setContentsMargins(8, 0, 8, 0)
        self.verdict = plain_text.label()
        self.verdict.setContentsMargins(8, 0, 8, 0)
        self.step, self.bar = plain_text.label(), QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedSize(110, self.fontMetrics().height())
        self.cancel = QToolButton()
        self.cancel.setText("Cancel")
        self.cancel.setToolTip("Stop this work")
        self.cancel.clicked.connect(controller.cancel)
        self.setSizeGripEnabled(False)
        self.addWidget(self.cursor_text, 1)
        for widget in (self.place, self.step, self.bar, self.cancel, self.verdict, self.counts):
            self.addPermanentWidget(widget)
        self.setFixedHeight(self.sizeHint().height())
        self._latest, self._started = ("", 0.0), QElapsedTimer()
        self._pulse = QTimer(self, interval=_QUICK_MILLISECONDS)
        self._pulse.timeout.connect(self._draw_progress)
        self._show_progress(False)
        controller.changed.connect(self._refresh)
        controller.progressed.connect(self._progress)
        self._behind = False
        self._lag = QTimer(self, singleShot=True, interval=_QUICK_MILLISECONDS)
        self._lag.timeout.connect(lambda: self._say_behind(True))
        controller.backstage.moved_on.connect(self._follow_backstage)

    def _follow_backstage(self) -> None:
        if self._controller.backstage.busy:
            self._lag.start()
        else:
            self._lag.stop()
            self._say_behind(False)

    def _say_behind(self, behind: bool) -> None:
        if behind != self._behind:
            self._behind = behind
            self._refresh()

    def hover(self, text: str) -> None:
        self._hovered = text
        self._refresh()

    def _refresh(self) -> None:
        state = self._controller.scene.state
        self.cursor_text.setText(_BEHIND if self._behind else self._hovered)
        self.counts.setText(self._controller.scene.counts())
        verdicts = filter(None, (view.verdict(state) for view in shown_views(state)))
        self._show_verdict(*next(verdicts, ("", False)))

    def _show_verdict(self, text: str, alarming: bool) -> None:
        self.verdict.setVisible(bool(text))
        if text != self.verdict.text():
            self.verdict.setText(text)
            alarm = f"background: {palette.ALARM}; color: {palette.PAPER}; font-weight: bold"
            self.verdict.setStyleSheet(f"{alarm}; padding: 0 6px" if alarming else "")

    def _progress(self, step: str, fraction: float) -> None:
        """Reports are drawn a few times a second, and the bar has no animation of its own: each
        repaint puts the whole window together, which without a graphics card takes a core."""
        self._latest = step, fraction
        if not step:
            self._pulse.stop()
            self._show_progress(False)
        elif not self._pulse.isActive():
            self._pulse.start()
            self._started.start()

    def _draw_progress(self) -> None:
        (step, fraction), seconds = self._latest, self._started.elapsed() // 1000
        step = self.fontMetrics().elidedText(step, Qt.TextElideMode.ElideMiddle, 320)
        self.step.setText(f"{step} ({seconds} s)" if seconds > 1 else step)
        self.bar.setValue(round(100 * fraction))
        self._show_progress(True)

    def _show_progress(self, shown: bool) -> None:
        for widget in (self.step, self.bar, self.cancel):
            widget.setVisible(shown)
