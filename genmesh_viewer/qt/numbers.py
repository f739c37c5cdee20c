"""The editor of a few numbers that belong together."""

from PySide6.QtWidgets import QApplication, QHBoxLayout, QLineEdit, QWidget

from genmesh import MeshError
from genmesh_viewer.model.controls import Numbers
from genmesh_viewer.model.options import Number
from genmesh_viewer.qt.complaint import Complaint
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.plain_text import tooltip

_LETTERS = 20
"""How many fit in a row."""


def _shortened(value: float, room: int) -> str:
    """With 3 to 6 digits, as many as fit, and all of those before the point."""
    if 1e5 <= abs(value) < 1e9:
        return f"{value:.0f}"
    texts = [f"{value + 0.0:.{digits}g}" for digits in range(6, 2, -1)]
    return next((text for text in texts if len(text) <= room), min(texts, key=len))


class NumbersRow(QWidget):
    """Acts on Enter, or when the focus leaves the row, so that a point is typed as a whole."""

    def __init__(self, control: Numbers, controller: Controller) -> None:
        super().__init__()
        self._control, self._controller = control, controller
        self._sent: dict[int, float] = {}
        """What has been typed and entered, while the control is still from before."""
        self._lines = [QLineEdit(placeholderText=control.blank) for _ in control.values]
        self._complaints = list(map(Complaint, self._lines))
        self.setToolTip(tooltip(control.tip))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for index, line in enumerate(self._lines):
            line.setObjectName(f"{control.key}.{index}")
            line.setAccessibleName(f"{control.label} {index + 1}")
            line.setMinimumWidth(1)
            line.returnPressed.connect(self._commit)
            row.addWidget(line)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)
        controller.changed.connect(self._catch_up)

    def display(self, control: Numbers) -> None:
        before, self._control = self._control.values, control
        for index, line in enumerate(self._lines):
            if index in self._sent:
                continue
            text = _shortened(control.values[index], _LETTERS // len(self._lines))
            text = "" if control.blank and not control.values[index] else text
            line.setToolTip(tooltip(f"{control.tip}: {control.values[index] + 0.0:.12g}"))
            if control.values[index] != before[index] or not line.isModified():
                self._complaints[index].say("")
                if text != line.text():
                    line.setText(text)
                    line.setCursorPosition(0)

    def _catch_up(self) -> None:
        if self._sent and self._controller.caught_up:
            self._sent = {}
            self.display(self._control)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if old in self._lines and new is not None and new not in self._lines and self.isVisible():
            self._commit()

    def _commit(self) -> None:
        """A number that was not typed keeps the digits that are not shown."""
        self._catch_up()
        control = self._control
        before = [self._sent.get(index, value) for index, value in enumerate(control.values)]
        values, number = list(before), Number("", "", "", 0.0, blank=control.blank)
        for index, line in enumerate(self._lines):
            try:
                values[index] = number.read(line.text()) if line.isModified() else values[index]
            except MeshError as refusal:
                self._complaints[index].say(str(refusal))
                return
        for line, complaint in zip(self._lines, self._complaints, strict=True):
            line.setModified(False)
            complaint.say("")
        if values != before:
            self._sent |= {i: value for i, value in enumerate(values) if value != before[i]}
            self._controller.perform(lambda state: control.submit(state, tuple(values)))
            self._catch_up()
