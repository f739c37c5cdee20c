"""What hides the first example while the file that the window was started on is read."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QMainWindow

from genmesh_viewer.qt.controller import Controller


class Curtain(QLabel):
    """Covers the picture and the panels until the file is shown, fails or is cancelled."""

    lifted = Signal()

    def __init__(self, name: str, controller: Controller, window: QMainWindow) -> None:
        super().__init__(f"Opening {name}…", window)
        centre = window.centralWidget()
        assert centre
        self._controller, self._centre = controller, centre
        self._hidden = controller.state.document.identity
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAutoFillBackground(True)
        # Not at once, since the task ends just before its outcome is taken up.
        self._later = QTimer(self, singleShot=True, interval=0)
        self._later.timeout.connect(self._lift_if_done)
        controller.changed.connect(self._later.start)
        centre.installEventFilter(self)
        self._fit()
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
            self._fit()
        return False

    def _fit(self) -> None:
        centre = self._centre.geometry()
        self.setGeometry(0, centre.top(), self.window().width(), centre.height())
        self.raise_()

    def _lift_if_done(self) -> None:
        controller = self._controller
        if controller.scene.state.document.identity is not self._hidden or not controller.busy:
            self.hide()
            self.deleteLater()
            self.lifted.emit()
