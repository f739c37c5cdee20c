"""The widget of a `Histogram`."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from genmesh_viewer.model.controls import Histogram
from genmesh_viewer.model.state import Action
from genmesh_viewer.picture import palette
from genmesh_viewer.qt.plain_text import tooltip

_Align = Qt.AlignmentFlag
_LOWEST = 3
"""The pixels that a bar has at least, so that one bad cell shows among a million."""


def _short(count: int) -> str:
    if count < 1000:
        return str(count)
    return f"{count / 1e3:.0f}k" if count < 999_500 else f"{count / 1e6:.0f}M"


class HistogramView(QWidget):
    _histogram: Histogram

    def __init__(self, do: Callable[[Action], None]) -> None:
        super().__init__()
        self._do = do
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def display(self, histogram: Histogram) -> None:
        self._histogram = histogram
        self.setObjectName(histogram.key)
        self.setToolTip(tooltip(histogram.tip))
        self.setFixedHeight(5 * self.fontMetrics().height())
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        shown = self._histogram
        bar = int(event.position().x() / self.width() * len(shown.counts))
        if event.button() == Qt.MouseButton.LeftButton and any(shown.counts[bar : bar + 1]):
            self._do(lambda state: shown.choose(state, bar))

    def paintEvent(self, event: QPaintEvent) -> None:
        counts, line = self._histogram.counts, self.fontMetrics().height()
        width, floor = self.width() / len(counts), self.height() - line - 2
        with QPainter(self) as painter:
            painter.fillRect(QRectF(0, floor, self.width(), 1), self.palette().mid())
            axis = QRectF(0, floor + 2, self.width(), line)
            painter.drawText(axis, _Align.AlignLeft, "0")
            painter.drawText(axis, _Align.AlignHCenter, "0.5")
            painter.drawText(axis, _Align.AlignRight, "1")
            font = self.font()
            font.setPixelSize(int(min(0.7 * line, 0.4 * width)) or 1)
            painter.setFont(font)
            for bar, count in enumerate(counts):
                if count:
                    height = max((floor - line) * count / max(counts), _LOWEST)
                    colour = QColor(
                        palette.ALARM if bar == self._histogram.chosen else palette.EDGE
                    )
                    painter.fillRect(
                        QRectF(bar * width + 1, floor - height, width - 2, height), colour
                    )
                    above = QRectF((bar - 0.5) * width, floor - height - line, 2 * width, line)
                    painter.drawText(above, _Align.AlignCenter, _short(count))
