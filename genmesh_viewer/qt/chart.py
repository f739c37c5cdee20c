"""The widget of a `Chart`."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from genmesh.base.arrays import FloatArray
from genmesh_viewer.model.controls import Chart, Series
from genmesh_viewer.qt.plain_text import tooltip

_Align = Qt.AlignmentFlag
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_DECADES = 5
_MARGIN = 6


def ticks(low: float, high: float, logarithmic: bool) -> list[tuple[float, str]]:
    """Places on an axis, with their labels. A logarithmic axis is given by its exponents."""
    if not logarithmic:
        return [(end, f"{end:.3g}") for end in dict.fromkeys((low, high))]
    powers = range(math.ceil(low), math.floor(high) + 1)
    if len(powers) < 2:
        return [(end, f"{float(f'{10**end:.2g}'):,g}") for end in dict.fromkeys((low, high))]
    step = math.ceil(len(powers) / _MOST_DECADES)
    return [(power, "10" + str(power).translate(_SUPERSCRIPTS)) for power in powers[::step]]


class ChartView(QWidget):
    _chart: Chart

    def display(self, chart: Chart) -> None:
        self._chart = chart
        self.setObjectName(chart.key)
        self.setToolTip(tooltip(chart.tip))
        self.setFixedHeight(chart.lines * self.fontMetrics().height())
        self.update()

    def _placed(self, series: Series) -> FloatArray:
        points = np.column_stack([series.x, series.y])
        return np.log10(points[(points > 0).all(axis=1)]) if self._chart.logarithmic else points

    def paintEvent(self, event: QPaintEvent) -> None:
        chart, metrics = self._chart, self.fontMetrics()
        placed = [self._placed(series) for series in chart.series]
        if not len(every := np.vstack(placed)):
            return
        low, high = every.min(axis=0), every.max(axis=0)
        across, up = (ticks(low[axis], high[axis], chart.logarithmic) for axis in range(2))
        line = metrics.height()
        indent = line + max(metrics.horizontalAdvance(text) for _, text in up) + 4
        frame = QRectF(indent, 1, self.width() - indent - 1, self.height() - line - 2)
        plot = frame.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        scale = np.array([plot.width(), -plot.height()]) / np.where(high > low, high - low, 1)
        origin = np.array([plot.left(), plot.bottom()]) - low * scale
        with QPainter(self) as painter:
            painter.fillRect(frame, self.palette().base())
            self._axes(
                painter,
                frame,
                [(origin[0] + scale[0] * x, text) for x, text in across],
                [(origin[1] + scale[1] * y, text) for y, text in up],
            )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for series, points in zip(chart.series, placed, strict=True):
                _curve(painter, series, [QPointF(*pixel) for pixel in origin + points * scale])
            self._legend(painter, plot)

    def _axes(
        self,
        painter: QPainter,
        frame: QRectF,
        across: list[tuple[float, str]],
        up: list[tuple[float, str]],
    ) -> None:
        """The ticks are in pixels."""
        chart, metrics = self._chart, self.fontMetrics()
        line, faint = metrics.height(), self.palette().mid().color()
        painter.setPen(faint)
        painter.drawRect(frame)
        if chart.logarithmic:
            painter.setPen(QPen(faint, 1, Qt.PenStyle.DotLine))
            painter.drawLines([QLineF(frame.left(), y, frame.right(), y) for y, _ in up])
            painter.drawLines([QLineF(x, frame.top(), x, frame.bottom()) for x, _ in across])
        painter.setPen(self.palette().windowText().color())
        for y, text in up:
            box = QRectF(0, max(y - line / 2, 0), frame.left() - 4, line)
            painter.drawText(box, _Align.AlignRight, text)
        for x, text in across:
            width = metrics.horizontalAdvance(text) + 2
            box = QRectF(min(x - width / 2, self.width() - width), frame.bottom(), width, line)
            painter.drawText(box, _Align.AlignHCenter, text)
        between = (across[0][0] + across[1][0]) / 2 if across[1:] else frame.center().x()
        box = QRectF(between - frame.width() / 2, frame.bottom(), frame.width(), line)
        painter.drawText(box, _Align.AlignHCenter, chart.x_name)
        painter.save()
        # A lone letter reads better upright.
        if len(chart.y_name) > 1:
            painter.setTransform(painter.transform().translate(0, frame.bottom()).rotate(-90))
            box = QRectF(0, 0, frame.height(), line)
        else:
            box = QRectF(0, 0, frame.left(), frame.height())
        painter.drawText(box, _Align.AlignCenter, chart.y_name)
        painter.restore()

    def _legend(self, painter: QPainter, plot: QRectF) -> None:
        """In the bottom right corner, which a plot of convergence leaves empty."""
        metrics, named = self.fontMetrics(), [s for s in self._chart.series if s.name]
        line = metrics.height()
        left = plot.right() - max((metrics.horizontalAdvance(s.name) for s in named), default=0)
        for row, series in enumerate(named, -len(named)):
            box = QRectF(left, plot.bottom() + 3 + row * line, plot.right() - left + 2, line)
            painter.fillRect(box, self.palette().base())
            _curve(painter, series, [QPointF(left - gap, box.center().y()) for gap in (14, 6)])
            painter.setPen(self.palette().text().color())
            painter.drawText(box, _Align.AlignLeft, series.name)


def _curve(painter: QPainter, series: Series, pixels: list[QPointF]) -> None:
    painter.setPen(QPen(QColor(series.colour), 2 if series.marked else 1))
    painter.setBrush(QColor(series.colour))
    painter.drawPolyline(pixels)
    for pixel in pixels if series.marked else ():
        painter.drawEllipse(pixel, 1.5, 1.5)
