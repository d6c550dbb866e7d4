"""The table in which the bases of a case are typed or pasted."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from core.basics.errors import FileError, InputError
from core.basics.report import table_of_rows
from core.basics.units import Units
from core.files.export import as_text
from core.inputs import Texts, is_in_table, with_cells
from core.modelling.model import AnyModel
from core.modelling.parameters import Parameter, Role
from core.pasted_rows import MOST_TYPED_ROWS, pasted
from gui.reports.tables import ROOT, Index
from gui.widgets.controls import across, button, down, local_action
from gui.widgets.dialogs import plain_tip, tell
from gui.widgets.theme import colours

_Data = Qt.ItemDataRole


class _Rows(QAbstractTableModel):
    typed = Signal(int, str, str)

    def __init__(self, columns: Sequence[Parameter], parent: QWidget) -> None:
        super().__init__(parent)
        self.columns, self.units = columns, Units()
        self.rows: tuple[Texts, ...] = ()
        self.reasons: dict[tuple[int | None, str | None], str] = {}

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = _Data.DisplayRole) -> Any:
        declared = self.columns[index.column()]
        if role in (_Data.DisplayRole, _Data.EditRole):
            return self.rows[index.row()].get(declared.name, "")
        reason = self.reasons.get((index.row(), declared.name))
        if role == _Data.ToolTipRole:
            return plain_tip(reason or declared.help)
        return QColor(colours().error_ground) if reason and role == _Data.BackgroundRole else None

    def setData(self, index: Index, value: Any, role: int = _Data.EditRole) -> bool:
        self.typed.emit(index.row(), self.columns[index.column()].name, str(value))
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Data.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == _Data.DisplayRole else None
        declared = self.columns[section]
        if role == _Data.DisplayRole:
            unit = declared.unit_text(self.units)
            first, _, rest = declared.label.partition(" ")
            return f"{first}\n{rest}\n{f'({unit})' * bool(unit)}"
        return plain_tip(declared.help) if role == _Data.ToolTipRole else None

    def repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(self.columns) - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)


class _LiveEditing(QStyledItemDelegate):
    """Each keystroke counts at once, as in the form, so that a cell still open is never lost on saving."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent, maxLength=200, frame=False)
        editor.textEdited.connect(lambda: self.commitData.emit(editor))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.text() != index.data():
            editor.setText(index.data())


class RowTable(QWidget):
    edited = Signal(object, object)  # the rows, and any form fields that came with pasted ones
    typed = Signal(object, str)  # the rows, and the cell whose keystrokes undo as one
    explained = Signal(str)
    estimate_wanted = Signal(str)

    def __init__(self, model: AnyModel) -> None:
        super().__init__()
        self.model = model
        self.columns = [each for each in model.parameters.values() if is_in_table(model, each)]
        self.columns.sort(key=lambda each: (each.quantity is not None, each.role == Role.INPUT, each.rare))
        self._rows = _Rows(self.columns, self)
        self._rows.typed.connect(self._set_cell)
        self.view = QTableView(wordWrap=False)
        self.view.setTabKeyNavigation(False)
        self.view.setAccessibleName("Bases")
        self.view.setModel(self._rows)
        self.view.setItemDelegate(_LiveEditing(self))
        self.view.selectionModel().currentChanged.connect(
            lambda index: self.explained.emit(self.columns[index.column()].help)
        )
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.view.horizontalHeader().setResizeContentsPrecision(20)
        local_action(self.view, "Copy", self.copy, "Ctrl+C")
        local_action(self.view, "Paste", self.paste, "Ctrl+V")
        local_action(self.view, "Clear cells", self.clear_cells, "Del")
        self.add_button = button("Add row", self.add_row)
        self.remove_button = button("Remove row", self.remove_rows)
        self.paste_button = button("Paste", self.paste, "Paste cells, or whole rows with their headings")
        estimated = next(each.name for each in self.columns if each.records)
        estimate = button(
            "From records...", lambda: self.estimate_wanted.emit(estimated), "Estimate demand from records"
        )
        buttons = down(self.add_button, self.remove_button, self.paste_button, estimate, None)
        buttons.setSpacing(2)
        self.setLayout(across(self.view, buttons, grow=self.view))

    def show_rows(self, rows: tuple[Texts, ...], units: Units, role: Role, more: bool, listed: frozenset[str]) -> None:
        resized = len(rows) != len(self._rows.rows)
        if resized:
            self._rows.beginResetModel()
        self._rows.rows, self._rows.units = rows, units
        if resized:
            self._rows.endResetModel()
        self._rows.repaint()
        for place, declared in enumerate(self.columns):
            wanted = declared.role in (Role.INPUT, role) and (more or not declared.rare)
            unused = not wanted and not any(row.get(declared.name) for row in rows)
            self.view.setColumnHidden(
                place, unused or bool(listed and (declared.name in listed or not declared.quantity))
            )
        # Beside a list, only the first row counts: it fills the columns that the list lacks.
        for row in range(1, len(rows)):
            self.view.setRowHidden(row, bool(listed))
        for control in (self.add_button, self.remove_button, self.paste_button):
            control.setVisible(not listed)
        typed = any(rows[0].get(each.name) for each in self.columns if each.quantity and each.name not in listed)
        self.setVisible(not listed or typed or more)
        lines = (1 if listed else min(len(rows), 3)) * self.view.verticalHeader().defaultSectionSize()
        bar = self.view.horizontalScrollBar().sizeHint().height()
        height = self.view.horizontalHeader().sizeHint().height() + lines + bar + 4
        self.setFixedHeight(height if listed else max(height, 4 * self.add_button.sizeHint().height() + 8))
        self.remove_button.setEnabled(len(rows) > 1)

    def mark(self, errors: Sequence[InputError]) -> None:
        self._rows.reasons = {(error.row, error.field): error.reason for error in errors}
        self.view.viewport().update()  # dataChanged would wipe a cell that is being typed in

    def _set_cell(self, row: int, name: str, text: str) -> None:
        if text != self._rows.rows[row].get(name, ""):
            self.typed.emit(with_cells(self.model, self._rows.rows, row, {name: text}), f"{row} {name}")

    def add_row(self) -> None:
        """A copy of the last row is less to type than an empty one."""
        rows = self._rows.rows
        if len(rows) >= MOST_TYPED_ROWS:
            tell(self, f"This table holds up to {MOST_TYPED_ROWS} rows. Use a parts list for more.")
            return
        taken = {row.get("base") for row in rows}
        name = next(
            name for number in range(len(rows) + 1, 2 * len(rows) + 2) if (name := f"Base {number}") not in taken
        )
        self.edited.emit((*rows, {**rows[-1], "base": name}), {})
        self.view.setCurrentIndex(self._rows.index(len(rows), 0))
        self.view.setFocus()

    def remove_rows(self) -> None:
        rows = self._rows.rows
        doomed = {index.row() for index in self.view.selectedIndexes()} or {len(rows) - 1}
        self.edited.emit(tuple(row for place, row in enumerate(rows) if place not in doomed) or ({},), {})

    def clear_cells(self) -> None:
        rows = [dict(row) for row in self._rows.rows]
        for index in self.view.selectedIndexes():
            rows[index.row()].pop(self.columns[index.column()].name, None)
        self.edited.emit(tuple(rows), {})

    def copy(self) -> None:
        chosen = self.view.selectedIndexes()
        names = [self.columns[place].name for place in sorted({index.column() for index in chosen})]
        cells = [
            [self._rows.rows[row].get(name) for name in names] for row in sorted({index.row() for index in chosen})
        ]
        QApplication.clipboard().setText(as_text(table_of_rows("", names, cells), separator="\t").partition("\n")[2])

    def paste(self) -> None:
        corner = min(((index.row(), index.column()) for index in self.view.selectedIndexes()), default=(0, 0))
        names = [
            each.name
            for place, each in enumerate(self.columns)
            if place >= corner[1] and not self.view.isColumnHidden(place)
        ]
        try:
            text = QApplication.clipboard().text()
            self.edited.emit(*pasted(self.model, text, self._rows.rows, corner[0], names, self._rows.units.time))
        except FileError as error:
            tell(self, str(error))
