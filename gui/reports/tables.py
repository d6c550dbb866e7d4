"""Shows any Table, sorted and filtered inside the model, where it is fast."""

from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QLineEdit, QTableView, QWidget

from core.basics.on_demand import OnDemand
from core.basics.report import Column, Table, totals_of
from core.basics.units import Units, percent, whole
from core.files.export import as_text
from core.maths.arrays import Array
from gui.widgets.controls import Chooser, across, button, down, local_action
from gui.widgets.dialogs import choose_to_save, file_stem, plain_tip
from gui.widgets.preferences import decimal_mark, save_table
from gui.widgets.theme import TonedLabel, colours

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
TABLE_FILTERS = "CSV (*.csv);;Excel workbook (*.xlsx)"
_STATUSES = {"All rows": "", "Solved": "ok", "Warnings": "warning", "Errors": "error"}
_FEW_ROWS = 8
# Plain numbers: the view asks for each role of each cell, and Qt's enums are slow to reach.
_DISPLAY, _TIP, _ALIGNMENT, _GROUND = 0, 3, 7, 8
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)


def set_in(text: str, depth: int) -> str:
    """As a branch of a tree. For the screen only: what is copied or saved stays plain."""
    return f"{'    ' * (min(depth, 12) - 1)} └ {text}" if depth else text


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", ())
        self.order: Array = np.arange(0)
        self._kept: Array | None = None
        self._sorted_by = (-1, Qt.SortOrder.AscendingOrder)
        self._statuses: Sequence[Any] | Array | None = None
        self._tree_column: Column | None = None

    def show_table(self, table: Table, kept: Array | None = None) -> None:
        """`kept` marks the rows that pass a filter."""
        self.beginResetModel()
        self.table, self._kept = table, kept
        self._statuses = next((column.values for column in table.columns if column.name == "status"), None)
        self._arrange()
        self.endResetModel()

    def _arrange(self) -> None:
        place, direction = self._sorted_by
        self.order = np.arange(self.table.row_count)
        if 0 <= place < len(self.table.columns):
            self.order = self.table.columns[place].sort_order(direction == Qt.SortOrder.DescendingOrder)
        if self._kept is not None:
            self.order = self.order[self._kept[self.order]]
        # Sorted or filtered, a row no longer stands under the one that it belongs to.
        is_tree = len(self.table.depths) and self._kept is None and not 0 <= place < len(self.table.columns)
        self._tree_column = next((each for each in self.table.columns if is_tree and each.label == "Item"), None)

    def text(self, row: int, column: Column) -> str:
        return set_in(column.text(row), self.table.depths[row] if column is self._tree_column else 0)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = (column, order)
        self.show_table(self.table, self._kept)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TIP, _ALIGNMENT, _GROUND):
            return None
        row, column = int(self.order[index.row()]), self.table.columns[index.column()]
        if role == _DISPLAY:
            return self.text(row, column)
        if role == _ALIGNMENT:
            return None if isinstance(column.values[row], str) else _RIGHT
        if role == _TIP:
            return plain_tip(column.text(row)) if len(column.text(row)) > 20 else None
        if self._statuses is not None and self._statuses[row] != "ok":
            return QColor(colours().error_ground if self._statuses[row] == "error" else colours().warning_ground)
        return QColor(colours().advice_ground) if row == self.table.best_row else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        return self.table.columns[section].label if role == _DISPLAY and section < len(self.table.columns) else None


class TableView(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__(wordWrap=False)
        self.setTabKeyNavigation(False)
        self.setAccessibleName(name)
        self.rows = TableModel(self)
        self.setModel(self.rows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        local_action(self, "Copy rows", self.copy_selection, "Ctrl+C")
        for text, keys, order in (
            ("rising", "Alt+Up", Qt.SortOrder.AscendingOrder),
            ("falling", "Alt+Down", Qt.SortOrder.DescendingOrder),
        ):
            local_action(self, f"Sort by this column, {text}", partial(self._sort_here, order), keys)

    def _sort_here(self, order: Qt.SortOrder) -> None:
        column = max(0, self.currentIndex().column())
        self.sortByColumn(column, order)
        self.setCurrentIndex(self.rows.index(0, column))

    def select(self, row: int) -> None:
        """A row of the table, wherever sorting has put it, unless it is filtered out."""
        for place in np.flatnonzero(self.rows.order == row).tolist():
            self.setCurrentIndex(self.rows.index(place, max(0, self.currentIndex().column())))

    def show_table(self, table: Table, kept: Array | None = None) -> None:
        before = self.rows.table
        if before.title != table.title and before.columns:
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.rows.show_table(table, kept)
        if table is not before:
            self._fit_columns(table)
            self.horizontalHeader().setStretchLastSection(
                bool(table.row_count) and isinstance(table.columns[-1].values[0], str)
            )
        if table.best_row is not None and kept is None:
            place = int(np.flatnonzero(self.rows.order == table.best_row)[0])
            self.updateGeometries()
            self.verticalScrollBar().setValue(max(0, place - 1) if place > 2 else 0)

    def _fit_columns(self, table: Table) -> None:
        """From a sample of rows: measuring all of a long list would stall the window."""
        width = self.fontMetrics().horizontalAdvance
        sample = range(0, table.row_count, 1 + table.row_count // 12)
        deepest = [int(np.argmax(table.depths))] if len(table.depths) else []
        widest = width("0" * (90 if len(table.columns) < 5 else 44))
        for place, column in enumerate(table.columns):
            is_on_demand = isinstance(column.values, OnDemand)
            rows = range(min(12, table.row_count)) if is_on_demand else (*sample, *deepest)
            texts = [self.rows.text(row, column) for row in rows]
            if (
                "" in texts and not is_on_demand
            ):  # the sample may have missed the few rows that are filled, as under "Part of"
                texts += [cell for cell in islice(filter(None, column.values), 50) if isinstance(cell, str)]
            texts += [percent(1e-9)] * (column.style == "share" and table.row_count > len(sample))  # the widest
            longest = max(texts, key=len, default="")
            self.setColumnWidth(place, min(widest, max(width(column.label) + 28, width(longest[:200]) + 18)))

    def copy_rows(self, rows: Sequence[int]) -> None:
        QApplication.clipboard().setText(as_text(self.rows.table, decimal_mark(), "\t", rows))

    def copy_selection(self) -> None:
        spans = self.selectionModel().selection()
        places = sorted({place for span in spans for place in range(span.top(), span.bottom() + 1)})  # type: ignore[attr-defined]
        self.copy_rows((self.rows.order[places] if places else self.rows.order).tolist())


class TablePane(QWidget):
    """One table on screen, with a list of the others."""

    def __init__(self) -> None:
        super().__init__()
        self._tables: Sequence[Table] = ()
        self.chooser = Chooser("Table", 34)
        self.view = TableView("Result table")
        self.view.setMinimumHeight(70)
        self.copy_button = button("Copy", self.copy, "Copy this table, to paste into a spreadsheet")
        self.save_button = button("CSV...", self.save, "Save this table as CSV or as an Excel workbook")
        self.chooser.activated.connect(self._show_chosen)
        self.search = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.search.setAccessibleName("Find in the table")
        self.search.textEdited.connect(self._filter)
        self.status = Chooser("Rows to show")
        self.status.offer(list(_STATUSES))
        self.status.activated.connect(self._filter)
        self.totals = TonedLabel("muted")
        self._texts: list[str] = []
        tools = across(self.chooser, self.search, self.status, None, self.copy_button, self.save_button)
        self.setLayout(down(tools, self.view, self.totals, grow=self.view))

    def show_tables(self, tables: Sequence[Table]) -> None:
        self._tables = tables
        self.setVisible(bool(tables))
        if tables:
            self.chooser.offer([table.title for table in tables])
            self._show_chosen()

    def _show_chosen(self) -> None:
        if (table := self._tables[self.chooser.currentIndex()]) is not self.view.rows.table:
            if table.title != self.view.rows.table.title:
                self.search.clear()
                self.status.setCurrentIndex(0)
            self._texts = []
            self.search.setVisible(table.row_count > _FEW_ROWS or bool(self.search.text()))
            self.status.setVisible(any(column.name == "status" for column in table.columns))
            self._filter()

    def _filter(self) -> None:
        table, wanted = self._tables[self.chooser.currentIndex()], self.search.text().strip().casefold()
        kept = np.ones(table.row_count, dtype=bool)
        if status := _STATUSES[self.status.currentText()]:
            kept &= np.array(next(column.values for column in table.columns if column.name == "status")) == status
        if wanted:
            words = [
                each.values
                for each in table.columns
                if each.name != "advice"
                and not isinstance(each.values, OnDemand)
                and any(isinstance(cell, str) for cell in each.values[:50])
            ]
            self._texts = self._texts or ["\t".join(map(str, cells)).casefold() for cells in zip(*words, strict=True)]
            kept &= [wanted in text for text in self._texts] if words else False
        is_whole = bool(kept.all())
        self.view.show_table(table, None if is_whole else kept)
        totals = () if is_whole else totals_of(table, kept, Units())
        said = (
            f"{whole(kept.sum())} of {whole(table.row_count)} rows shown",
            *(f"{each.label}: {each.text}" for each in totals),
        )
        self.totals.say("" if is_whole else ";  ".join(said))

    def copy(self) -> None:
        self.view.copy_rows(self.view.rows.order.tolist())

    def save(self) -> None:
        table, order = self.view.rows.table, self.view.rows.order.tolist()
        if path := choose_to_save(self, "Save table", file_stem(table.title), TABLE_FILTERS):
            save_table(path, table, order)
