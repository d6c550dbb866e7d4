"""The preview of a parts list, where the user sees and corrects how its columns are read."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from core.basics.errors import FileError
from core.basics.numbers import tidy
from core.basics.units import DAYS_IN, Units
from core.files.headers import UNKNOWN_UNIT, Match
from core.files.parts_list import PartsList, columns_of, header_reader, list_from_sheet, number_cells, reading_notes
from core.files.sheet import Sheet
from core.inputs import Entry
from core.list_inputs import ListInputs, fills_of, settled_by
from core.modelling.model import AnyModel
from gui.importing.reading_options import ReadingOptions
from gui.widgets.controls import Chooser, down, resize_within_screen
from gui.widgets.dialogs import plain_label
from gui.widgets.preferences import decimal_mark, recall, remember
from gui.widgets.theme import TonedLabel

MOST_COLUMNS_SHOWN = 120
_Buttons = QDialogButtonBox.StandardButton


def _corrections(model: AnyModel) -> dict[str, Match]:
    """What the user said of each heading in earlier imports."""
    with suppress(ValueError, TypeError, AttributeError):
        stored = {heading: Match(*pair) for heading, pair in json.loads(recall(f"columns/{model.name}")).items()}
        return {heading: match for heading, match in stored.items() if match.name in ("", *columns_of(model))}
    return {}


class ImportPreview(QDialog):
    def __init__(
        self,
        parent: QWidget,
        model: AnyModel,
        entry: Entry,
        units: Units,
        source: Sheet | PartsList,
        path: Path | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("How the list is read")
        self.model, self.entry, self.units = model, entry, units
        self.corrections, self.parts = _corrections(model), source if isinstance(source, PartsList) else None
        sheet = source if isinstance(source, Sheet) else Sheet(source.name, (), (), source.decimal, tab="kept")
        self.options = ReadingOptions(sheet, path, header_reader(model).score)
        self.options.sheet_changed.connect(self._take_sheet)
        self.options.decimal_changed.connect(self._review)
        self.title = plain_label(wrap=True)
        self.table = QTableWidget(0, 4)
        self.table.setHorizontalHeaderLabels(["Heading in the file", "First values", "Read as", "Unit"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.table.setWordWrap(False)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setTabKeyNavigation(False)
        self.choosers: dict[int, tuple[Chooser, Chooser]] = {}
        self.fills, self.notes = TonedLabel("warning", "warning_ground"), TonedLabel("muted")
        self.problem = TonedLabel("error", "error_ground")
        buttons = QDialogButtonBox(_Buttons.Ok | _Buttons.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(_Buttons.Ok)
        self.ok.setText("Use this list")
        parts = (self.title, self.options, self.table, self.notes, self.fills, self.problem, buttons)
        self.setLayout(down(*parts, grow=self.table, margin=10))
        resize_within_screen(self, 900, 620)
        self._show_columns() if self.parts else self._take_sheet()
        self.ok.setFocus()

    def _take_sheet(self) -> None:
        try:
            parts = list_from_sheet(self.model, self.options.sheet)
        except FileError as error:
            self.table.setRowCount(0)
            self.parts = None
            self._refuse(str(error))
            return
        pairs = zip(parts.header, parts.matches, strict=True)
        self.parts = replace(
            parts, matches=tuple(self.corrections.get(tidy(heading), match) for heading, match in pairs)
        )
        self._show_columns()

    def _show_columns(self) -> None:
        parts = self.parts
        assert parts
        self.title.setText(f"{parts.name}: {len(parts.rows):,} rows for the tab {self.model.title}.")
        places = [
            place
            for place, match in enumerate(parts.matches)
            if match.name or (place < MOST_COLUMNS_SHOWN and (parts.header[place] or any(parts.cells(place))))
        ]
        self.table.setRowCount(len(places))
        self.choosers = {}
        for row, place in enumerate(places):
            samples = "  |  ".join(cells[place][:30] for cells in parts.rows[:4] if place < len(cells))
            self.table.setItem(row, 0, QTableWidgetItem(parts.header[place]))
            self.table.setItem(row, 1, QTableWidgetItem(samples))
            meaning, unit = self.choosers[place] = Chooser(f"Read {parts.header[place]} as"), Chooser("Unit")
            meaning.addItem("(carry through unread)", "")
            for name, declared in columns_of(self.model).items():
                meaning.addItem(declared.label, name)
            meaning.choose(parts.matches[place].name)
            self._offer_units(place)
            for column, chooser in ((2, meaning), (3, unit)):
                chooser.activated.connect(lambda _, place=place: self._correct(place))
                self.table.setCellWidget(row, column, chooser)
        self._review()

    def _offer_units(self, place: int) -> None:
        assert self.parts
        match, chooser = self.parts.matches[place], self.choosers[place][1]
        quantity = columns_of(self.model)[match.name].quantity if match.name else None
        offered = {"": "as typed" if quantity else ""}
        if quantity:
            if quantity.time_power:
                offered[""] = (
                    "the list's time unit" if "time_unit" in self.parts.places else f"the tab's: {self.units.time}"
                )
                offered |= {unit: f"{unit}s" if quantity.time_power > 0 else f"per {unit}" for unit in DAYS_IN}
            if quantity.is_share:
                offered |= {f"% {unit}".strip(): f"percent {words if unit else ''}" for unit, words in offered.items()}
            if match.unit == UNKNOWN_UNIT:
                offered[UNKNOWN_UNIT] = "not understood: choose"
        chooser.clear()
        for unit, words in offered.items():
            chooser.addItem(words, unit)
        chooser.choose(match.unit)
        chooser.setEnabled(len(offered) > 1)

    def _correct(self, place: int) -> None:
        assert self.parts
        (meaning, unit), matches, heading = self.choosers[place], list(self.parts.matches), self.parts.header[place]
        name = meaning.currentData()
        if name == matches[place].name:
            matches[place] = Match(name, unit.currentData())
        else:
            matches[place] = header_reader(self.model).read_as(heading, name)
        if heading:
            self.corrections[tidy(heading)] = matches[place]
        self.parts = replace(self.parts, matches=tuple(matches))
        self._offer_units(place)
        self._review()

    def _refuse(self, reason: str) -> None:
        self.problem.say(reason)
        self.ok.setEnabled(not reason)

    def _review(self) -> None:
        if not self.parts:
            return
        sheet, parts = self.options.sheet, self.parts
        cells = number_cells(self.model, parts.rows, parts.matches)
        self.parts = parts = replace(parts, decimal=self.options.decimal.currentData() or sheet.decimal_of(cells))
        self.notes.say(" ".join((*sheet.notes, *reading_notes(self.model, parts, self.units.time))))
        try:
            inputs = ListInputs(
                self.model,
                parts,
                fills_of(self.model, self.entry, settled_by(self.model, parts)),
                self.units.time,
                decimal_mark(),
            )
        except FileError as error:
            self._refuse(str(error))
            return
        self.fills.say(inputs.filled_in_words(self.units))
        has_numbers = any(inputs.columns[name].quantity for name in parts.places)
        self._refuse(
            "" if has_numbers or "item" in parts.places else "No column is read. Say what at least one of them holds."
        )

    def accept(self) -> None:
        pairs = {heading: (match.name, match.unit) for heading, match in self.corrections.items()}
        remember(f"columns/{self.model.name}", json.dumps(pairs))
        super().accept()
