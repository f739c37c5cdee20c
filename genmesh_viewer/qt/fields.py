"""The editor of each kind of option."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSlider, QSpinBox, QWidget

from genmesh import MeshError
from genmesh_viewer.model.options import Choice, Count, Number, Option, Slider, Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.plain_text import tooltip

_STEPS = 200

Editor = tuple[QWidget, Callable[[Any], object]]
"""A widget, and how to make it show a value."""
Commit = Callable[[Any], None]


class Field:
    """Keeps a widget and an option of the state equal. The widget is named after the key."""

    def __init__(self, option: Option[Any], controller: Controller) -> None:
        def commit(value: Any) -> None:
            controller.do(lambda state: state.set(option, _checked(option, value)))
            self.show(controller.state)

        self._option = option
        self.widget, self._set = _editor(option, commit)
        self.widget.setObjectName(option.key)
        self.widget.setToolTip(tooltip(option.tip))
        self.widget.setAccessibleName(option.label)
        self.show(controller.state)

    def show(self, state: State) -> None:
        with QSignalBlocker(self.widget):
            self._set(state[self._option])


def _checked(option: Option[Any], value: Any) -> Any:
    if isinstance(option, Number) and isinstance(value, str):
        try:
            value = float(value.replace("−", "-"))
        except ValueError:
            raise MeshError(f"{option.label}: “{value}” is not a number such as 0.25.") from None
    if not option.accepts(value):
        raise MeshError(f"{option.label} cannot be {value}.")
    return value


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
    return _line(commit)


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


def _line(commit: Commit) -> Editor:
    line = QLineEdit()

    def finish() -> None:
        if line.isModified():
            line.setModified(False)
            commit(line.text())

    def show(value: str | float) -> None:
        text = value if isinstance(value, str) else f"{value:.9g}"
        if not line.isModified() and text != line.text():
            line.setText(text)
            line.setCursorPosition(0)

    line.editingFinished.connect(finish)
    return line, show
