"""The widget of a `Table`."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QMouseEvent, QPixmap
from PySide6.QtWidgets import QHeaderView, QTableView

from genmesh_viewer.model.controls import Table
from genmesh_viewer.model.state import Action
from genmesh_viewer.qt.plain_text import tooltip

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


def _text(value: str | int | float) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return f"{value:,}" if isinstance(value, int) else value


def _swatch(colour: str) -> QIcon:
    """Qt would tint a plain colour in the chosen row."""
    square, icon = QPixmap(16, 16), QIcon()
    square.fill(QColor(colour))
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        icon.addPixmap(square, mode)
    return icon


class _Model(QAbstractTableModel):
    def __init__(self, table: Table, do: Callable[[Action], None]) -> None:
        super().__init__()
        self.table, self._do = table, do
        self.order: list[int] | range = range(len(table.rows))
        """The table's row at each row on screen."""
        self._sorting = -1, False
        self.ticked = False
        """Whether the click in hand was on a box."""

    def replace(self, table: Table) -> None:
        resized = len(table.rows) != len(self.table.rows)
        if resized:
            self.beginResetModel()
        self.table, (column, reverse) = table, self._sorting
        self.order = range(len(table.rows))
        if column >= 0:
            self.order = sorted(
                self.order, key=lambda row: table.rows[row][column], reverse=reverse
            )
        if resized:
            self.endResetModel()
        elif table.rows:
            last = self.index(len(table.rows) - 1, len(table.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order == Qt.SortOrder.DescendingOrder
        self.replace(self.table)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.TextAlignmentRole:
            return self._alignment(section)
        return self.table.columns[section] if role == _Role.DisplayRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        numeric = self.table.rows and not isinstance(self.table.rows[0][column], str)
        side = Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def _tick(self, index: Index) -> float | None:
        ticks = self.table.ticks
        return ticks[self.order[index.row()]] if ticks and index.column() == 0 else None

    def data(self, index: Index, role: int = 0) -> Any:
        table, row, column = self.table, self.order[index.row()], index.column()
        if role in (_Role.DisplayRole, _Role.EditRole):
            return _text(table.rows[row][column])
        if role == _Role.TextAlignmentRole:
            return self._alignment(column)
        if role == _Role.ToolTipRole:
            tip = f"{table.rows[row][0]}: {table.row_tips[row]}" if table.row_tips else table.tip
            return tooltip(tip)
        if role == _Role.DecorationRole and column == 0 and table.colours:
            return _swatch(colour) if (colour := table.colours[row]) else None
        if role == _Role.CheckStateRole and (tick := self._tick(index)) is not None:
            return Qt.CheckState((tick > 0) + (tick == 1))
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled
        if self.table.choose:
            flags |= Qt.ItemFlag.ItemIsSelectable
        if self._tick(index) is not None:
            flags |= Qt.ItemFlag.ItemIsUserCheckable
        if self.table.rename and index.column() == 0:
            flags |= Qt.ItemFlag.ItemIsEditable
        return flags

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        row, tick, rename = self.order[index.row()], self.table.tick, self.table.rename
        if role == _Role.CheckStateRole and tick:
            self.ticked = True
            self._do(lambda state: tick(state, row, Qt.CheckState(value) == Qt.CheckState.Checked))
        elif role == _Role.EditRole and rename:
            self._do(lambda state: rename(state, row, value))
        return True


class TableView(QTableView):
    def __init__(self, table: Table, do: Callable[[Action], None]) -> None:
        super().__init__()
        self._model, self._do = _Model(table, do), do
        self.setModel(self._model)
        self.setObjectName(table.key)
        self.setToolTip(tooltip(table.tip))
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setEditTriggers(
            QTableView.EditTrigger.DoubleClicked | QTableView.EditTrigger.EditKeyPressed
        )
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(50)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(table.sortable)
        header.sortIndicatorChanged.connect(lambda: self.display(self._model.table))
        self.clicked.connect(self._click)

    def display(self, table: Table) -> None:
        self._model.replace(table)
        if table.chosen is None:
            self.clearSelection()
        else:
            self.selectRow(self._model.order.index(table.chosen))
        rows = min(max(len(table.rows), 1), table.visible_rows)
        height = rows * self.verticalHeader().defaultSectionSize() + 2 * self.frameWidth()
        self.setFixedHeight(height + self.horizontalHeader().sizeHint().height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.currentIndex().row()
        super().keyPressEvent(event)
        if self.currentIndex().row() != row:
            self._choose(self.currentIndex())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._model.ticked = False
        super().mousePressEvent(event)

    def _click(self, index: QModelIndex) -> None:
        if not self._model.ticked:
            self._choose(index)

    def _choose(self, index: QModelIndex) -> None:
        if (choose := self._model.table.choose) and index.row() in range(len(self._model.order)):
            row = self._model.order[index.row()]
            self._do(lambda state: choose(state, row))
