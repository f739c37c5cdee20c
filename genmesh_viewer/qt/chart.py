"""The widget of a `Chart`."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from genmesh.arrays import FloatArray
from genmesh_viewer.model.controls import Chart, Series
from genmesh_viewer.qt.plain_text import tooltip

_Align = Qt.AlignmentFlag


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
        return np.log10(points) if self._chart.logarithmic else points

    def paintEvent(self, event: QPaintEvent) -> None:
        chart, metrics = self._chart, self.fontMetrics()
        placed = [self._placed(series) for series in chart.series]
        low, high = np.vstack(placed).min(axis=0), np.vstack(placed).max(axis=0)
        left, bottom, right, top = (
            f"{10**v if chart.logarithmic else v:.3g}" for v in (*low, *high)
        )
        line, indent = metrics.height(), max(map(metrics.horizontalAdvance, (top, bottom))) + 4
        frame = QRectF(indent, 1, self.width() - indent - 1, self.height() - line - 2)
        plot = frame.adjusted(5, 5, -5, -5)
        scale = np.array([plot.width(), -plot.height()]) / np.where(high > low, high - low, 1)
        with QPainter(self) as painter:
            side = QRectF(0, 0, indent - 4, frame.height())
            below = QRectF(indent, frame.bottom(), frame.width(), line)
            painter.drawText(side, _Align.AlignRight | _Align.AlignTop, top)
            painter.drawText(side, _Align.AlignRight | _Align.AlignVCenter, chart.y_name)
            painter.drawText(side, _Align.AlignRight | _Align.AlignBottom, bottom)
            painter.drawText(below, _Align.AlignLeft, left)
            painter.drawText(below, _Align.AlignHCenter, chart.x_name)
            painter.drawText(below, _Align.AlignRight, right)
            painter.setPen(self.palette().mid().color())
            painter.setBrush(self.palette().base())
            painter.drawRect(frame)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for series, points in zip(chart.series, placed, strict=True):
                pixels = [plot.bottomLeft() + QPointF(*pixel) for pixel in (points - low) * scale]
                painter.setPen(QPen(QColor(series.colour), 2 if series.marked else 1))
                painter.setBrush(QColor(series.colour))
                painter.drawPolyline(pixels)
                for pixel in pixels if series.marked else ():
                    painter.drawEllipse(pixel, 1.5, 1.5)
