"""Dialogs that answer by a callback, so that no second event loop ever runs."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QMessageBox, QWidget

from genmesh.fracture.named import FRACTURE_COLOURS
from genmesh_viewer.qt import plain_text

Role = QMessageBox.ButtonRole

_CONSEQUENCES = {
    Role.AcceptRole: "Go on, and lose nothing",
    Role.DestructiveRole: "Go on. What is lost cannot be brought back",
    Role.RejectRole: "Go back, and change nothing",
}


def ask(
    parent: QWidget,
    title: str,
    text: str,
    answers: Mapping[str, tuple[Role, Callable[[], object]]],
    cancel: bool = True,
) -> None:
    """A question with some answers, of which the first is the default, and Cancel if wanted."""
    box = plain_text.message_box(parent, QMessageBox.Icon.Question, title, text)
    buttons = {box.addButton(label, role): then for label, (role, then) in answers.items()}
    box.setDefaultButton(next(iter(buttons)))
    box.setEscapeButton(box.addButton("Cancel", Role.RejectRole) if cancel else box.defaultButton())
    for button in box.buttons():
        button.setToolTip(_CONSEQUENCES[box.buttonRole(button)])

    def finish() -> None:
        for button, then in buttons.items():
            if button is box.clickedButton():
                then()

    box.finished.connect(finish)
    box.open()


def ask_colour(parent: QWidget, title: str, colour: str, then: Callable[[str], object]) -> None:
    for place, usual in enumerate(FRACTURE_COLOURS):
        QColorDialog.setCustomColor(place, QColor(usual))
    dialog = QColorDialog(QColor(colour), parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.colorSelected.connect(lambda chosen: then(chosen.name()))
    dialog.open()
