"""The preview of a file, where the user sees and corrects what each sheet is and how its columns are read."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from core.basics.errors import FileError
from core.basics.numbers import quoted, tidy
from core.basics.progress import Progress, silent
from core.basics.units import counted, whole
from core.cases.needs import missing_inputs
from core.cases.reader import CaseReader
from core.cases.remarks import reading_remarks
from core.data.data_set import BY_SITE, ITEMS, LONGEST_NAME, SITES, TABLE_TITLES, DataSet, usual_time_unit
from core.data.guessing import with_guesses
from core.data.importing import (
    Part,
    as_sites,
    check_parts,
    parts_of,
    time_unit_of,
    with_decimal,
    with_lives_settled,
    with_parts,
)
from core.data.meanings import inputs_of, site_names, with_meaning
from core.files.choices import NO_CHOICES, Choices
from core.files.headers import Match
from core.files.opening import open_sheets
from core.files.sheet import Sheet
from core.modelling.abilities import missing_words
from core.modelling.model import AnyModel
from core.records.reading_history import is_history, is_ledger
from gui.editing.columns import ColumnReadings
from gui.importing.reading_options import ReadingOptions
from gui.widgets.controls import Chooser, across, dialog_buttons, down, resize_within_screen
from gui.widgets.dialogs import plain_label
from gui.widgets.preferences import decimal_mark, recall, remember
from gui.widgets.theme import TonedLabel
from gui.work.waiting import wait_for

_ROWS_CHECKED_AT_ONCE = 5000
_ROLES = {
    ITEMS: "Items: a row for each part",
    SITES: "Sites: a row for each base",
    BY_SITE: "By site: a row for each part at a base",
    "": "Leave it out",
}


def _corrections(model: AnyModel) -> dict[str, Match]:
    """What the user said of each heading in earlier imports."""
    with suppress(ValueError, TypeError, AttributeError):
        stored = {heading: Match(*pair) for heading, pair in json.loads(recall(f"columns/{model.name}")).items()}
        return {heading: match for heading, match in stored.items() if match.name in ("", *inputs_of(model))}
    return {}


def _history_note(model: AnyModel, sheet: Sheet) -> str:
    note = f"The sheet {quoted(sheet.tab or sheet.name)} looks like a history of issues, and is left out here."
    if not any(each.records and each.records.is_demand for each in model.parameters.values()):
        return note
    return (
        f"{note} To estimate demand from it, use this list first, and click Later if demand is asked for. "
        'Then go to Data, click "From records...", and choose this same file.'
    )


def _proposed(
    model: AnyModel,
    sheets: Sequence[Sheet],
    current: DataSet,
    corrections: dict[str, Match],
    choices: Choices = NO_CHOICES,
) -> list[Part]:
    sites = () if current.is_example else site_names(current, model)
    parts = parts_of(model, sheets, sites, choices, partial(is_ledger, model))
    time_unit = usual_time_unit(model)
    with suppress(FileError):  # the preview shows it, beside the means to correct it
        time_unit = time_unit_of(model, parts)
    parts = [replace(part, table=with_guesses(model, part.table, time_unit)) for part in parts]
    proposed = []
    for part in with_lives_settled(model, parts, time_unit):
        table = with_guesses(model, part.table, time_unit)
        for place, heading in enumerate(table.header):
            if tidy(heading) in corrections:
                table = with_meaning(table, place, model, corrections[tidy(heading)])
        proposed.append(replace(part, table=with_decimal(table, model, part.sheet)))
    return proposed


def _checked(model: AnyModel, used: Sequence[Part], data: DataSet, one_currency: bool, _: Progress) -> list[str]:
    """The remarks on it. Raises FileError."""
    check_parts(model, used, one_currency)
    reader = CaseReader(model, data)
    reader.check_columns()
    remarks, missing = reading_remarks(reader.joined), missing_inputs(reader)
    return remarks + [f"Rotable will ask next for: {missing_words(model, missing)}."] * bool(missing)


class ImportPreview(QDialog):
    def __init__(
        self, parent: QWidget, model: AnyModel, current: DataSet, sheets: Sequence[Sheet], path: Path | None = None
    ) -> None:
        """`current` is the data set that the tab works on, which the file's tables may join."""
        corrections = _corrections(model)
        parts = wait_for(parent, "Reading the columns", lambda _: _proposed(model, sheets, current, corrections))
        super().__init__(parent)
        self.setWindowTitle(f"How {sheets[0].name} is read for {model.title}")
        self.model, self.current, self.path, self.corrections, self.parts = model, current, path, corrections, parts
        self.options = ReadingOptions(sheets, path)
        self.options.rows_changed.connect(self._read_again)
        self.options.decimal_changed.connect(self._read_again)
        self.one_currency = QCheckBox("All the money is in one currency, whatever the signs say")
        self.one_currency.toggled.connect(self._review)
        self.target = self._targets()
        self.sheets, self.readings = QTableWidget(0, 3), ColumnReadings(model)
        self.roles: list[Chooser] = []
        self._list_sheets()
        self.sheets.currentCellChanged.connect(self._show_columns)
        self.readings.corrected.connect(self._take_correction)
        self.doubts, self.notes = TonedLabel("warning", "warning_ground"), TonedLabel("muted")
        self.problem = TonedLabel("error", "error_ground")
        buttons = dialog_buttons(self, "Use this list")
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        top = across(plain_label("Put it into"), self.target, None, self.options)
        parts_shown = (
            top,
            self.sheets,
            self.readings,
            self.notes,
            self.doubts,
            self.problem,
            self.one_currency,
            buttons,
        )
        self.setLayout(down(*parts_shown, grow=self.readings, margin=10))
        self.one_currency.hide()
        resize_within_screen(self, 1100, 660)
        self.sheets.setCurrentCell(next(row for row, part in enumerate(parts) if part.role), 0)
        self._review()
        self.ok.setFocus()

    def _targets(self) -> Chooser:
        target, current = Chooser("Put it into", 30), self.current
        target.addItem("A new data set")
        filled = {role for role, table in current.tables.items() if any(table.rows)}
        if filled and not current.is_example:
            target.addItem(f"The data set {current.name}")
            # Sites complete a list of parts, and parts a table of sites.
            target.setCurrentIndex(int(({part.role for part in self.parts} - {""} == {SITES}) != (filled == {SITES})))
        target.activated.connect(self._review)
        return target

    def _list_sheets(self) -> None:
        sheets, first = self.sheets, self.parts[0].sheet
        passed_over = [tab for tab in first.tabs if tab not in {part.sheet.tab for part in self.parts}]
        sheets.setHorizontalHeaderLabels(["Sheet", "Rows", "Its role"])
        sheets.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        sheets.verticalHeader().hide()
        sheets.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        sheets.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        sheets.setTabKeyNavigation(False)
        sheets.setRowCount(len(self.parts) + len(passed_over))
        for row, part in enumerate(self.parts):
            sheets.setItem(row, 0, QTableWidgetItem(part.sheet.tab or part.sheet.name))
            sheets.setItem(row, 1, QTableWidgetItem(whole(len(part.table.rows))))
            chooser = Chooser(f"The role of {part.sheet.tab or part.sheet.name}")
            for role, words in _ROLES.items():
                chooser.addItem(words, role)
            chooser.choose(part.role)
            chooser.activated.connect(lambda _, row=row: self._take_role(row))
            sheets.setCellWidget(row, 2, chooser)
            self.roles.append(chooser)
        for row, tab in enumerate(passed_over, len(self.parts)):
            sheets.setItem(row, 0, QTableWidgetItem(tab))
            sheets.setItem(row, 2, QTableWidgetItem("Left out: hidden, empty or too large"))
        rows = min(sheets.rowCount(), 4) * sheets.verticalHeader().defaultSectionSize()
        sheets.setFixedHeight(sheets.horizontalHeader().sizeHint().height() + rows + 4)

    @property
    def _shown(self) -> int:
        return min(self.sheets.currentRow(), len(self.parts) - 1)

    @property
    def joins_current(self) -> bool:
        return self.target.currentIndex() == 1

    @property
    def data(self) -> DataSet:
        """Raises FileError."""
        mark = self.options.decimal
        parts = [
            replace(part, table=with_decimal(part.table, self.model, part.sheet, mark) if mark else part.table)
            for part in self.parts
        ]
        name = (self.path.stem if self.path else parts[0].sheet.name)[:LONGEST_NAME]
        new = DataSet(name, {}, time_unit_of(self.model, parts), decimal=decimal_mark())
        return with_parts(self.current if self.joins_current else new, parts)

    def _show_columns(self) -> None:
        time_unit = self.current.time_unit
        with suppress(FileError):
            time_unit = self.data.time_unit
        self.readings.show_table(self.parts[self._shown].table, time_unit)

    def _read_again(self) -> None:
        path, encoding = self.path, self.options.encoding
        choices = Choices(self.options.decimal, self.options.skips_hidden)
        sheets = [part.sheet for part in self.parts]

        def job(_: Progress) -> list[Part]:
            fresh = open_sheets(path, None, encoding) if path and not sheets[0].tab else sheets
            return _proposed(self.model, fresh, self.current, self.corrections, choices)

        pairs = zip(wait_for(self, "Reading", job), self.parts, strict=True)
        self.parts = [replace(new, role=old.role) for new, old in pairs]
        for row, part in enumerate(self.parts):
            self.sheets.setItem(row, 1, QTableWidgetItem(whole(len(part.table.rows))))
        self._take_role(self._shown)

    def _take_role(self, row: int) -> None:
        part, role = self.parts[row], self.roles[row].currentData()
        self.parts[row] = replace(
            part, role=role, table=as_sites(self.model, part.table) if role == SITES else part.table
        )
        self.sheets.setCurrentCell(row, 0)
        self._show_columns()
        self._review()

    def _take_correction(self, place: int) -> None:
        part, table = self.parts[self._shown], self.readings.table
        self.parts[self._shown] = replace(part, table=with_decimal(table, self.model, part.sheet))
        if table.header[place]:
            self.corrections[tidy(table.header[place])] = table.columns[place].meaning(self.model)
        self._review()

    def _remarks(self, used: Sequence[Part]) -> list[str]:
        """Raises FileError if the list can't be used as it is read."""
        roles = [part.role for part in used]
        if twice := next((role for role in roles if roles.count(role) > 1), ""):
            raise FileError(f"Two sheets have the role {TABLE_TITLES[twice]}. Leave one out.")
        if not any(column.meaning(self.model).name for part in used for column in part.table.columns):
            raise FileError("No column is read. Say what at least one of them holds.")
        job = partial(_checked, self.model, used, self.data, self.one_currency.isChecked())
        if sum(len(part.table.rows) for part in used) < _ROWS_CHECKED_AT_ONCE:
            return job(silent)
        return wait_for(self if self.isVisible() else self.parentWidget() or self, "Checking the list", job, False)

    def _review(self) -> None:
        used = [part for part in self.parts if part.role]
        doubted = [
            f"{column.heading} on {part.sheet.tab}" if len(used) > 1 else column.heading
            for part in used
            for column in part.table.columns
            if column.meaning(self.model).doubt
        ]
        doubts = [f"Look at {counted(len(doubted), 'doubtful column')}: {'; '.join(doubted[:12])}."] * bool(doubted)
        histories = [part.sheet for part in self.parts if not part.role and is_history(part.sheet)]
        self.doubts.say(" ".join((*doubts, *(_history_note(self.model, sheet) for sheet in histories[:1]))))
        notes = list(dict.fromkeys(note for part in used for note in part.notes))
        try:
            notes += self._remarks(used)
            self.problem.say("")
        except FileError as error:
            self.problem.say(str(error))
            if "--one-currency" in str(error):
                self.one_currency.show()
        self.notes.say(" ".join(notes))
        self.ok.setEnabled(not self.problem.text())

    def accept(self) -> None:
        pairs = {heading: (match.name, match.unit, match.site) for heading, match in self.corrections.items()}
        remember(f"columns/{self.model.name}", json.dumps(pairs))
        super().accept()
