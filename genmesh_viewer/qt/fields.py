"""The editor of each kind of option."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSlider, QSpinBox, QWidget

from genmesh import MeshError
from genmesh_viewer.model.controls import Scrubber
from genmesh_viewer.model.options import Choice, Count, Number, Option, Slider, Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.qt.complaint import Complaint
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.plain_text import tooltip

_STEPS = 200

Editor = tuple[QWidget, Callable[[Any], object]]
"""A widget, and how to make it show a value."""
Commit = Callable[[Any], None]


class Field:
    """Keeps a widget and an option of the state equal. The widget is named after the key.

    A text that is refused stays in the field, to be corrected, until the option changes.
    """

    def __init__(self, option: Option[Any], controller: Controller) -> None:
        self._option, self._controller = option, controller
        self._refusal = self._invalid = ""
        self._value: Any = None
        self._unheard = 0
        """How many values still wait for their turn. The widget keeps the last of them."""
        self.widget, self._set = _editor(option, self._commit)
        self._complaint = Complaint(self.widget)
        self.widget.setObjectName(option.key)
        self.widget.setToolTip(tooltip(option.tip))
        self.widget.setAccessibleName(option.label)
        self.show(controller.state)

    def _commit(self, value: Any) -> None:
        option, said = self._option, f"{self._option.label}: {self._refusal}"

        def setting(state: State) -> State:
            self._unheard -= 1
            return (state.saying("") if state.notice == said else state).set(option, value)

        try:
            value, self._refusal = _checked(option, value), ""
        except MeshError as refusal:
            self._refusal = str(refusal)
            self._controller.do(lambda state: state.saying(f"{option.label}: {self._refusal}"))
        else:
            self._unheard += 1
            self._controller.do(setting)
        self.show(self._controller.state)

    def show(self, state: State, invalid: str | None = None) -> None:
        """`invalid` is what the panel now holds against the option's value."""
        value = state[self._option]
        if value != self._value:
            self._refusal, self._value = "", value
        if invalid is not None:
            self._invalid = invalid
        if not self._refusal and not self._unheard:
            with QSignalBlocker(self.widget):
                self._set(value)
        self._complaint.say(self._refusal or self._invalid)


def _checked(option: Option[Any], value: Any) -> Any:
    if isinstance(option, Number) and isinstance(value, str):
        return option.read(value)
    if not option.accepts(value):
        raise MeshError(f"It cannot be {value}.")
    return value


class ScrubberSlider(QSlider):
    """It follows the state itself, since panels do not follow the clock."""

    def __init__(self, control: Scrubber, controller: Controller) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._control, self._controller = control, controller
        self.setRange(0, 5 * _STEPS)
        self.setSingleStep(5)
        self.setPageStep(_STEPS // 2)
        self.setObjectName(control.key)
        self.setToolTip(tooltip(control.tip))
        self.setAccessibleName(control.label)
        self.valueChanged.connect(self._seek)
        controller.changed.connect(self._follow)

    def display(self, control: Scrubber) -> None:
        self._control = control
        self._follow()

    def _seek(self, step: int) -> None:
        self._controller.do(lambda state: self._control.seek(state, step / self.maximum()))

    def _follow(self) -> None:
        with QSignalBlocker(self):
            self.setValue(round(self._control.position(self._controller.state) * self.maximum()))


def _editor(option: Option[Any], commit: Commit) -> Editor:
    if isinstance(option, Toggle):
        box = QCheckBox(option.label)
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.toggled.connect(commit)
        return box, box.setChecked
    if isinstance(option, Choice):
        return _drop_down(option, commit)
    if isinstance(option, Slider):
        return _slider(option, commit)
    if isinstance(option, Count):
        return _spin_box(option, commit)
    return _line(commit, option.blank if isinstance(option, Number) else "")


def _spin_box(option: Count, commit: Commit) -> Editor:
    spin = QSpinBox(minimum=option.low, maximum=option.high)
    spin.setKeyboardTracking(False)
    spin.valueChanged.connect(commit)
    # Setting the same value again would wipe what is being typed.
    return spin, lambda value: spin.setValue(value) if value != spin.value() else None


def _drop_down(option: Choice, commit: Commit) -> Editor:
    combo = QComboBox()
    for value, label in option.choices:
        combo.addItem(label, value)
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setMinimumContentsLength(8)
    combo.currentIndexChanged.connect(lambda: commit(combo.currentData()))
    return combo, lambda value: combo.setCurrentIndex(combo.findData(value))


def _slider(option: Slider, commit: Commit) -> Editor:
    slider = QSlider(Qt.Orientation.Horizontal)
    slider.setRange(0, _STEPS)
    slider.setPageStep(_STEPS // 10)
    low, span = option.low, option.high - option.low
    slider.valueChanged.connect(lambda step: commit(min(low + span * step / _STEPS, option.high)))
    return slider, lambda value: slider.setValue(round((value - low) / span * _STEPS))


def _line(commit: Commit, blank: str) -> Editor:
    line = QLineEdit(placeholderText=blank)

    def finish() -> None:
        if line.isModified():
            line.setModified(False)
            commit(line.text())

    def show(value: str | float) -> None:
        text = value if isinstance(value, str) else f"{value:.9g}"
        text = "" if blank and not value else text
        if not line.isModified() and text != line.text():
            line.setText(text)
            line.setCursorPosition(0)

    line.editingFinished.connect(finish)
    return line, show
