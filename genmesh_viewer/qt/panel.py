"""A column of controls that follows the state."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from genmesh_viewer.model.controls import (
    Button,
    Buttons,
    Chart,
    Control,
    Entry,
    Heading,
    Histogram,
    Invalid,
    Note,
    Numbers,
    Scrubber,
    Table,
)
from genmesh_viewer.model.options import Option, Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.qt import plain_text
from genmesh_viewer.qt.backstage import is_large
from genmesh_viewer.qt.chart import ChartView
from genmesh_viewer.qt.column import Column
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.fields import Field, ScrubberSlider
from genmesh_viewer.qt.histogram import HistogramView
from genmesh_viewer.qt.numbers import NumbersRow
from genmesh_viewer.qt.table import TableView

Row = tuple[QWidget, Callable[[Any], object]]
"""A widget, and how to make it show a newer version of its control."""

_NO_ROWS = ("camera", "time", "notice")
_OWN_KEYS = (
    ((QLineEdit, QAbstractSpinBox), (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)),
    ((QAbstractButton,), (Qt.Key.Key_Space,)),
)


class Panel(Column):
    """Widgets last as long as their controls do, so that a drag or a half-typed text survives."""

    def __init__(
        self, controller: Controller, controls: Callable[[State], Sequence[Control]], letters: int
    ) -> None:
        super().__init__()
        self._controller, self._controls, self._letters = controller, controls, letters
        self._rows: dict[Hashable, Row] = {}
        self._shown: State | None = None
        self._revealed = ""
        self._invalid: dict[str, str] = {}
        self.setMinimumWidth(self.sizeHint().width() * 9 // 10)
        self.verticalScrollBar().rangeChanged.connect(self._scroll)
        self._later = QTimer(self, singleShot=True, interval=0)
        self._later.timeout.connect(self.refresh)
        controller.changed.connect(self._keep_up)

    def sizeHint(self) -> QSize:
        return QSize(self._letters * self.fontMetrics().horizontalAdvance("0"), 400)

    def _keep_up(self) -> None:
        """New rows take as long as a large picture, so they get their own turn."""
        scene = self._controller.scene
        changed = is_large(scene.state) and scene.state.differs(self._shown, ignoring=_NO_ROWS)
        if changed and any(
            (_kind(control), 1) not in self._rows
            for control in scene.controls(self._controls)
            if not isinstance(control, Invalid)
        ):
            self._later.start()
        else:
            self.refresh()

    def refresh(self) -> None:
        state, shown = self._controller.scene.state, self._shown
        self._shown = state
        if not state.differs(shown, ignoring=_NO_ROWS):
            return
        self._revealed = ""
        with self.rearranging():
            self._arrange(self._controller.scene.controls(self._controls))

    def _arrange(self, controls: Sequence[Control]) -> None:
        seen: Counter[Hashable] = Counter()
        rows: dict[Hashable, Row] = {}
        fresh: list[QWidget] = []
        placed: list[QWidget] = []
        self._invalid = {c.option.key: c.text for c in controls if isinstance(c, Invalid)}
        for place, control in enumerate(c for c in controls if not isinstance(c, Invalid)):
            kind = _kind(control)
            seen[kind] += 1
            key = kind, seen[kind]
            if key not in self._rows:
                self._rows[key] = self._row(control)
                fresh += [] if isinstance(control, Heading | Note) else [self._rows[key][0]]
            widget, show = rows[key] = self._rows.pop(key)
            before = _labels(widget)
            show(control)
            if before.isdisjoint(_labels(widget)) and before:
                # The widget now stands for other buttons, which need not be where these were.
                self.release(widget)
            if self.rows.indexOf(widget) != place:
                self.rows.removeWidget(widget)
                self.rows.insertWidget(place, widget)
                placed.append(widget)
        left_over, self._rows = self._rows, rows
        for widget, _ in left_over.values():
            self.release(widget)
            self.rows.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        if placed:
            # Otherwise the column is laid out again as each row is shown.
            self.rows.setEnabled(False)
            for widget in placed:
                widget.show()
            self.rows.setEnabled(True)
            self.rows.activate()
        for widget in fresh:
            self.watch(widget)

    def reveal(self, key: str) -> None:
        """Scroll so that a control and what follows it are in sight."""
        self.release()
        self._revealed = key
        self._scroll()

    def _scroll(self) -> None:
        """Runs again as the column grows, since new rows are laid out later."""
        bar = self.verticalScrollBar()
        control = self.findChild(QWidget, self._revealed) if self._revealed else None
        if control and control.y() - bar.value() > self.height() // 2:
            bar.setValue(control.y() - 2 * control.height())

    def event(self, event: QEvent) -> bool:
        """Keys that the focused control acts on must not be taken as the window's shortcuts."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            for kinds, keys in _OWN_KEYS:
                if isinstance(self.focusWidget(), kinds) and event.key() in keys:
                    event.accept()
                    return True
        return super().event(event)

    def _row(self, control: Control) -> Row:
        assert not isinstance(control, Invalid)
        if isinstance(control, Heading | Note):
            return _text_row(bold=isinstance(control, Heading))
        if isinstance(control, Table):
            view = TableView(control, self._controller.perform_as_shown)
            return view, view.display
        if isinstance(control, Entry):
            return _entry_row(control, self._controller)
        if isinstance(control, Numbers):
            numbers = NumbersRow(control, self._controller)
            return self._labelled(control.label, numbers), numbers.display
        if isinstance(control, Histogram):
            bars = HistogramView(self._controller.perform_as_shown)
            return bars, bars.display
        if isinstance(control, Chart):
            chart = ChartView()
            return chart, chart.display
        if isinstance(control, Button):
            button = _Button(self._controller)
            return button, button.display
        if isinstance(control, Buttons):
            buttons = [_Button(self._controller) for _ in control.buttons]
            return _beside(*buttons), lambda new: list(map(_Button.display, buttons, new.buttons))
        if isinstance(control, Scrubber):
            slider = ScrubberSlider(control, self._controller)
            return self._labelled(control.label, slider), slider.display
        field, key = Field(control, self._controller), control.key
        bare = isinstance(control, Toggle)
        widget = field.widget if bare else self._labelled(control.label, field.widget)
        return widget, lambda _: field.show(self._controller.state, self._invalid.get(key, ""))

    def _labelled(self, text: str, widget: QWidget) -> QWidget:
        label = plain_text.label(text)
        label.setToolTip(widget.toolTip())
        label.setMinimumWidth(9 * self.fontMetrics().horizontalAdvance("0"))
        widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        return _beside(label, widget)


def _kind(control: Control) -> Hashable:
    """Controls of one kind can be shown by the same widget."""
    if isinstance(control, Table):
        return control.key, control.columns
    if isinstance(control, Buttons):
        return Buttons, len(control.buttons)
    if isinstance(control, Numbers):
        return control.key, len(control.values)
    if isinstance(control, Scrubber):
        return control.key
    return control if isinstance(control, Option | Entry) else type(control).__name__


def _labels(row: QWidget) -> set[str]:
    return {b.text() for b in (row, *row.children()) if isinstance(b, _Button)}


def _text_row(*, bold: bool) -> Row:
    label = plain_text.label()
    label.setWordWrap(True)
    label.setMinimumWidth(1)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    if bold:
        font = label.font()
        font.setBold(True)
        label.setFont(font)
        label.setContentsMargins(0, 9, 0, 0)
    return label, lambda control: label.setText(control.text)


def _entry_row(entry: Entry, controller: Controller) -> Row:
    line = QLineEdit(placeholderText=entry.placeholder)
    line.setObjectName(entry.key)
    line.setToolTip(plain_text.tooltip(entry.tip))
    line.setAccessibleName(entry.placeholder)
    line.returnPressed.connect(line.selectAll)

    def submit() -> None:
        text = line.text()
        controller.perform(lambda state: entry.submit(state, text))

    line.returnPressed.connect(submit)
    return line, lambda _: None


def _beside(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(4)
    for widget in widgets:
        row.addWidget(widget)
    return holder


class _Button(QPushButton):
    _control: Button

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.setMinimumWidth(1)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: controller.perform_as_shown(self._control.action))

    def display(self, control: Button) -> None:
        self._control = control
        self.setText(plain_text.menu_text(control.label))
        self.setToolTip(plain_text.tooltip(control.tip))
        self.setEnabled(control.enabled)
