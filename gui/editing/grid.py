"""The grid in which a table is edited, with the keys of a spreadsheet."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QInputDialog,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from core.basics.report import table_of_rows
from core.basics.units import whole
from core.cases.faults import Fault
from core.cases.outline import Outline
from core.data import editing
from core.data.data_set import DataTable
from core.data.pasting import pasted
from core.files.export import as_text
from core.files.sheet import LONGEST_CELL
from core.modelling.model import AnyModel
from gui.editing.cells import Cells
from gui.editing.row_order import RowOrder
from gui.reports.tables import Index
from gui.widgets.controls import local_action
from gui.widgets.preferences import decimal_mark

_Key = Qt.Key
_ENTER, _TAB = (_Key.Key_Return, _Key.Key_Enter), (_Key.Key_Tab, _Key.Key_Backtab)


class _Typing(QStyledItemDelegate):
    left = Signal(object)  # the key that ended the typing

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.editor: QLineEdit | None = None
        self.is_overtyping = False  # begun by typing, not by F2, so the side arrows leave the cell too

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        self.editor = QLineEdit(parent, maxLength=LONGEST_CELL, frame=False)
        return self.editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        self.editor = None if editor is self.editor else self.editor
        super().destroyEditor(editor, index)

    def finish(self) -> None:
        if editor := self.editor:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        leaving = (*_ENTER, *_TAB, _Key.Key_Up, _Key.Key_Down, *(_Key.Key_Left, _Key.Key_Right) * self.is_overtyping)
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in leaving:
            self.left.emit(event)
            return True
        return super().eventFilter(watched, event)


class Grid(QTableView):
    """It never changes its own table: it asks through `edited`, and is given the new one in `show_table`.

    Parts are shown under their assemblies, but no row moves while the user types. `table`, `mark`, `selected_rows`
    and `go_to_kept` count rows as the table keeps them; all else counts them as shown.
    """

    edited = Signal(object)
    remarked = Signal(str)  # on what a paste did to the numbers

    def __init__(self, model: AnyModel) -> None:
        super().__init__(wordWrap=False)
        self._model, self.cells, self._typing = model, Cells(model, self), _Typing(self)
        self._run_from: int | None = None  # the column in which a run of Tabs began, where Enter goes back to
        self._has_wrapped = False
        self.currency = ""  # of amounts that have no sign
        self.table, self.order = DataTable(), RowOrder()
        self._places: dict[str, int] = {}
        self._faults: Sequence[Fault] = ()
        self._asked: tuple[DataTable, RowOrder] | None = None  # the last edit, and the order to show it in
        self._unsorted: DataTable | None = None  # the table as it was before the user sorted it
        self.setAccessibleName("Data")
        self.setModel(self.cells)
        self.setItemDelegate(self._typing)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.cells.typed.connect(lambda row, place, text: self._set({(row, place): text}))
        self._typing.left.connect(self._leave_cell)
        for text, action, keys in (
            ("Cut", self.cut, "Ctrl+X"),
            ("Copy", self.copy, "Ctrl+C"),
            ("Paste", self.paste, "Ctrl+V"),
            ("Clear cells", self.clear_cells, "Del"),
            ("Fill down", self.fill_down, "Ctrl+D"),
            ("Set the selected cells to...", self.ask_and_set, ""),
            ("Insert rows above", self.insert_rows, "Ctrl++"),
            ("Remove rows", self.remove_rows, "Ctrl+-"),
            ("Remove columns", self.remove_columns, ""),
            ("Sort by this column, rising", partial(self.sort_rows, False), "Alt+Up"),
            ("Sort by this column, falling", partial(self.sort_rows, True), "Alt+Down"),
        ):
            local_action(self, text, action, keys)
        self._as_tree = local_action(self, "Put parts under their assemblies", self.arrange_as_tree)
        self._as_tree.setVisible(False)

    def show_table(self, table: DataTable, time_unit: str, places: Mapping[str, int] | None = None) -> None:
        """With `places`, the columns of the inputs, sub-assemblies are shown as a tree."""
        if (table, time_unit, places or {}) == (self.table, self.cells.time_unit, self._places):
            return
        is_other = table.columns != self.table.columns or len(table.rows) < 50
        self.table, self._places = table, dict(places or {})
        self._show_in(self._order_for(table), time_unit, is_other)

    def _order_for(self, table: DataTable) -> RowOrder:
        asked, self._asked = self._asked, None
        if asked and asked[0].rows is table.rows:
            return asked[1]
        if self._unsorted and self._unsorted.rows is table.rows:  # the sort is undone
            self._unsorted = None
        is_sorted = self._unsorted and self._unsorted.header == table.header
        outline = Outline(table, self._places)
        return RowOrder(() if is_sorted or outline.marked_place is None else outline.order())

    def arrange_as_tree(self) -> None:
        self.finish_typing()
        self._unsorted = None
        self._show_in(self._order_for(self.table), self.cells.time_unit, True)

    def _show_in(self, order: RowOrder, time_unit: str, is_other: bool) -> None:
        current, before, self.order = self.currentIndex(), self.order, order
        shown = order.shown(self.table)
        outline = Outline(shown, self._places)
        self.cells.show_table(shown, time_unit, outline)
        self._as_tree.setVisible(outline.marked_place is not None and "base" not in self._places)
        self.mark(self._faults)
        if (row := order.shown_row(before.kept_row(current.row()))) != current.row():
            self.go_to(row, current.column())
        if is_other:
            self._fit_columns()
        self.viewport().update()
        self.verticalHeader().viewport().update()

    def mark(self, faults: Sequence[Fault]) -> None:
        """A fault with no cell of its own is marked at the start of its row."""
        self._faults = faults
        self.cells.faults = {(self.order.shown_row(fault.row), fault.place or 0): fault for fault in reversed(faults)}
        self.viewport().update()

    def _fit_columns(self) -> None:
        """From a sample of rows: measuring all of a long list would stall the window."""
        width, rows = self.fontMetrics().horizontalAdvance, len(self.table.rows)
        sample = {*range(min(rows, 20)), *range(0, rows, 1 + rows // 60)}
        for place in range(min(self.cells.columnCount(), 200)):
            texts = [self.cells.shown_text(row, place)[:40] for row in sample]
            heading = self.cells.headerData(place, Qt.Orientation.Horizontal).split("\n")
            self.setColumnWidth(
                place, max(70, max(map(width, texts), default=0) + 14, round(1.1 * max(map(width, heading))) + 14)
            )

    def go_to(self, row: int, place: int) -> None:
        index = self.cells.index(min(max(row, 0), self.cells.rowCount() - 1), max(place, 0))
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def go_to_kept(self, row: int, place: int) -> None:
        self.go_to(self.order.shown_row(row), place)

    def finish_typing(self) -> None:
        self._typing.finish()

    def _leave_cell(self, event: QKeyEvent) -> None:
        is_for_all = event.key() in _ENTER and event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if is_for_all and (editor := self._typing.editor):
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
            self._set(dict.fromkeys(self._selected(), editor.text()))
        else:
            self.finish_typing()
            self.keyPressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row, place, key = self.currentIndex().row(), self.currentIndex().column(), event.key()
        has_wrapped, self._has_wrapped = (
            self._has_wrapped,
            key == _Key.Key_Tab and place == self.cells.columnCount() - 1,
        )
        if key in _ENTER:
            upward = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            start, self._run_from = self._run_from, None
            # A Tab from the last column has already gone on to the next row.
            self.go_to(row + (-1 if upward else not has_wrapped), place if start is None else start)
            return
        if key == _Key.Key_Backspace:
            self.clear_cells()
        elif key == _Key.Key_Tab:
            self._run_from = 0 if self._has_wrapped else place if self._run_from is None else self._run_from
        elif not event.text() and key not in (_Key.Key_Shift, _Key.Key_F2, _Key.Key_Backtab):
            self._run_from = None
        self._typing.is_overtyping = bool(event.text())
        super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._run_from, self._has_wrapped, self._typing.is_overtyping = None, False, False
        super().mousePressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes from cell to cell, but out of the grid past its ends."""
        here = (self.currentIndex().row(), self.currentIndex().column())
        end = (self.cells.rowCount() - 1, self.cells.columnCount() - 1) if forward else (0, 0)
        if here == end or not self.cells.columnCount():
            return QWidget.focusNextPrevChild(self, forward)
        return super().focusNextPrevChild(forward)

    def _spans(self) -> tuple[list[int], list[int]]:
        """The selected rows and columns. The empty last row counts only if it is the only one."""
        spans = list(self.selectionModel().selection())  # type: ignore[call-overload]
        rows = sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})
        places = sorted({place for span in spans for place in range(span.left(), span.right() + 1)})
        return [row for row in rows if row < len(self.table.rows) or len(rows) == 1], places

    def selected_rows(self) -> list[int]:
        return [self.order.kept_row(row) for row in self._spans()[0] if row < len(self.table.rows)]

    def _selected(self) -> list[tuple[int, int]]:
        rows, spans = set(self._spans()[0]), self.selectionModel().selection()
        return sorted(
            (row, place)
            for span in spans  # type: ignore[attr-defined]
            for row in range(span.top(), span.bottom() + 1)
            for place in range(span.left(), span.right() + 1)
            if row in rows
        )

    def _set(self, texts: Mapping[tuple[int, int], str], as_typed: bool = True) -> None:
        self._ask_for_cells(editing.with_cells(self.cells.table, texts, decimal_mark() if as_typed else None))

    def _ask_for_cells(self, shown: DataTable) -> None:
        """For an edit that moves no row."""
        self._asked = (self.order.kept(shown), self.order)
        self.edited.emit(self._asked[0])

    def _ask_for_rows(self, shown: DataTable) -> None:
        """For an edit that renumbers the rows, which are from then on kept as shown."""
        self._asked = (shown, RowOrder())
        self.edited.emit(shown)
        if self._asked and shown == self.table:  # a sort into the order that it was kept in changes only the view
            self._show_in(self._order_for(shown), self.cells.time_unit, False)

    def copy(self) -> None:
        rows, places = self._spans()
        block = table_of_rows(
            "", ["-"] * len(places), [[self.cells.text(row, place) for place in places] for row in rows]
        )
        QApplication.clipboard().setText(as_text(block, separator="\t").partition("\n")[2])

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        table, notes = pasted(self._model, self.cells.table, text, self._selected(), decimal_mark(), self.currency)
        self._ask_for_cells(table)
        if notes:
            self.remarked.emit(" ".join(notes))

    def clear_cells(self) -> None:
        self._set(dict.fromkeys(self._selected(), ""))

    def fill_down(self) -> None:
        """From the top of the selection or, if that is one row, from the row above."""
        if rows := self._spans()[0]:
            top = rows[0] if len(rows) > 1 else max(0, rows[0] - 1)
            self._set({(row, place): self.cells.text(top, place) for row, place in self._selected()}, as_typed=False)

    def ask_and_set(self) -> None:
        """Where whole rows are selected, it asks for the column too."""
        rows, places = self._spans()
        headings, cells = self.table.header, self._selected()
        if not rows or not headings:
            return
        if len(places) == self.cells.columnCount() > 1:
            names = [f"{number}. {heading}" for number, heading in enumerate(headings, 1)]
            name, accepted = QInputDialog.getItem(self, "Set a column", "Column", names, 0, False)
            if not accepted:
                return
            cells = [(row, names.index(name)) for row in rows]
        text, accepted = QInputDialog.getText(
            self, "Set cells", f"The value for the {whole(len(cells))} selected cells"
        )
        if accepted:
            self._set(dict.fromkeys(cells, text))

    def add_row(self) -> None:
        last = len(self.table.rows)
        if not last or self.cells.table.rows[-1]:
            self._ask_for_rows(editing.with_empty_rows(self.cells.table, last))
        self.go_to(len(self.table.rows) - 1, 0)
        self.setFocus()

    def insert_rows(self) -> None:
        rows = self._spans()[0] or [0]
        self._ask_for_rows(editing.with_empty_rows(self.cells.table, rows[0], len(rows)))
        self.go_to(rows[0], 0)

    def remove_rows(self) -> None:
        if rows := self._spans()[0]:
            place = self.currentIndex().column()
            self._ask_for_rows(editing.without_rows(self.cells.table, set(rows)))
            self.go_to(rows[0], place)

    def remove_columns(self) -> None:
        if places := self._spans()[1]:
            self._ask_for_cells(editing.without_columns(self.cells.table, set(places)))
            self.go_to(self.currentIndex().row(), min(places[0], self.cells.columnCount() - 1))

    def sort_rows(self, descending: bool) -> None:
        if 0 <= (place := self.currentIndex().column()) < len(self.table.columns):
            self._unsorted = self._unsorted or self.table
            self._ask_for_rows(editing.sorted_by(self.cells.table, place, descending))
            self.go_to(0, place)

    def find_text(self, text: str, skip: bool) -> bool:
        """Go to the next cell that holds the text, from the current one or, with `skip`, from the one after."""
        wanted, rows = text.strip().casefold(), self.cells.table.rows
        first, start = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0) + skip
        for turn in range(len(rows) + 1 if wanted and rows else 0):
            row = (first + turn) % len(rows)
            for place in range(start * (turn == 0), len(rows[row])):
                if wanted in rows[row][place].casefold():
                    self.go_to(row, place)
                    return True
        return not wanted
