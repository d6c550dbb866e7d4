"""A table of a data set, as Qt's views read it. An empty row at the end invites the next one."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor

from core.basics.numbers import tidy
from core.basics.units import Units
from core.cases.faults import Fault
from core.cases.outline import Outline
from core.data.data_set import DataTable
from core.data.meanings import inputs_of
from core.files.headers import time_units_in
from core.modelling.model import AnyModel
from gui.reports.tables import ROOT, Index, set_in
from gui.widgets.dialogs import plain_tip
from gui.widgets.theme import colours

# Plain numbers: the view asks for each role of each cell, and Qt's enums are slow to reach.
_DISPLAY, _EDIT, _TIP, _ALIGNMENT, _GROUND = 0, 2, 3, 7, 8
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


class Cells(QAbstractTableModel):
    typed = Signal(int, int, str)

    def __init__(self, model: AnyModel, parent: QObject) -> None:
        super().__init__(parent)
        self._model, self.table, self.time_unit = model, DataTable(), "year"
        self.faults: Mapping[tuple[int, int], Fault] = {}
        self._outline = Outline(self.table, {})
        self._rows, self._columns = 1, 0
        self._numbers: set[int] = set()

    def show_table(self, table: DataTable, time_unit: str, outline: Outline) -> None:
        """Rows and columns come and go at the end, so that the selection and an open cell stay as they are."""
        self.table, self.time_unit, inputs = table, time_unit, inputs_of(self._model)
        self._outline = outline
        meanings = enumerate(column.meaning(self._model).name for column in table.columns)
        self._numbers = {place for place, name in meanings if name and inputs[name].quantity}
        rows, columns = len(table.rows) + 1, max((len(table.columns), *table.row_lengths))
        if rows != self._rows:
            begin, end = (
                (self.beginInsertRows, self.endInsertRows)
                if rows > self._rows
                else (self.beginRemoveRows, self.endRemoveRows)
            )
            begin(ROOT, min(rows, self._rows), max(rows, self._rows) - 1)
            self._rows = rows
            end()
        if columns != self._columns:
            begin, end = (
                (self.beginInsertColumns, self.endInsertColumns)
                if columns > self._columns
                else (self.beginRemoveColumns, self.endRemoveColumns)
            )
            begin(ROOT, min(columns, self._columns), max(columns, self._columns) - 1)
            self._columns = columns
            end()
        if columns:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return self._rows

    def columnCount(self, parent: Index = ROOT) -> int:
        return self._columns

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def text(self, row: int, place: int) -> str:
        return self.table.cell(row, place) if row < len(self.table.rows) else ""

    def shown_text(self, row: int, place: int) -> str:
        return set_in(self.text(row, place), self._outline.depth(row) if place == self._outline.marked_place else 0)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.shown_text(index.row(), index.column())
        if role == _EDIT:
            return self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return _RIGHT if index.column() in self._numbers else None
        if role in (_TIP, _GROUND) and (fault := self.faults.get((index.row(), index.column()))):
            ground = colours().warning_ground if fault.is_missing else colours().error_ground
            return plain_tip(fault.reason) if role == _TIP else QColor(ground)
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if value != self.text(index.row(), index.column()):
            self.typed.emit(index.row(), index.column(), value)
        return True

    def _reading(self, place: int) -> str:
        """What the tab reads a column as, as far as its heading does not say so."""
        column = self.table.columns[place]
        match = column.meaning(self._model)
        if not match.name:
            return "not read here"
        declared = inputs_of(self._model)[match.name]
        words = [] if tidy(column.heading).startswith(tidy(declared.label)) else [declared.label]
        unit = match.unit.strip("%? ") or self.time_unit
        if declared.quantity and declared.quantity.time_power and unit not in time_units_in(column.heading):
            words.append(declared.unit_text(Units(unit)).strip())
        return ", ".join([*words, *[f"at {match.site}"] * bool(match.site)])

    def explanation(self, place: int) -> str:
        name = self.table.columns[place].meaning(self._model).name if 0 <= place < len(self.table.columns) else ""
        return inputs_of(self._model)[name].help if name else ""

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            lines = self.table.lines
            return (str(lines[section]) if section < len(lines) else "new") if role == _DISPLAY else None
        if role == _TIP:
            return plain_tip(self.explanation(section))
        if role != _DISPLAY:
            return None
        if section >= len(self.table.columns):
            return "(no heading)\n"
        reading = self._reading(section)
        return f"{' '.join(self.table.columns[section].heading.split())[:60]}\n{f'[{reading}]' * bool(reading)}"
