"""What is wrong with a field, said at the field without moving anything."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from genmesh_viewer.picture import palette
from genmesh_viewer.qt import plain_text

_RED = "#B3261E"


class Complaint(QObject):
    """The field is outlined for as long as it is wrong. The reason floats below it, and since it
    covers the next row, gives way once another field is typed in."""

    def __init__(self, field: QWidget) -> None:
        super().__init__(field)
        self._field, self._text = field, ""
        self._bubble: QLabel | None = None

    def say(self, text: str) -> None:
        if text == self._text:
            return
        self._text = text
        name = self._field.metaObject().className()
        self._field.setStyleSheet(f"{name} {{ border: 2px solid {_RED} }}" if text else "")
        # A border of its own would change the field's height, and so move the rows below.
        if text and self._field.isVisible():
            self._field.setFixedHeight(self._field.height())
        self._field.setAccessibleDescription(text)
        if text and self._bubble is None:
            self._bubble = self._new_bubble()
        self._float(True)

    def _new_bubble(self) -> QLabel:
        row = self._field.parentWidget() or self._field
        bubble = plain_text.label()
        bubble.setParent(row.parentWidget() or row)
        bubble.setObjectName(f"{self._field.objectName()}.complaint")
        bubble.setWordWrap(True)
        bubble.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        bubble.setStyleSheet(
            f"background: {_RED}; color: {palette.PAPER}; padding: 3px 6px; border-radius: 3px"
        )
        self._field.destroyed.connect(bubble.deleteLater)
        row.installEventFilter(self)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)
        return bubble

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        self._float(new is self._field)

    def _float(self, shown: bool) -> None:
        bubble, row = self._bubble, self._field.parentWidget()
        if bubble is None or row is None:
            return
        bubble.setText(self._text)
        bubble.resize(row.width(), bubble.heightForWidth(row.width()))
        below = row.pos() + QPoint(0, row.height() + 1)
        sheet = bubble.parentWidget()
        fits = not sheet or below.y() + bubble.height() <= sheet.height()
        bubble.move(below if fits else row.pos() - QPoint(0, bubble.height() + 1))
        bubble.setVisible(shown and bool(self._text))
        bubble.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide:
            self._float(False)
        elif self._bubble and event.type() in (QEvent.Type.Move, QEvent.Type.Resize):
            self._float(not self._bubble.isHidden())
        return False
