"""What the two dialogs share: a file, a report on it, and the ways to use the estimate."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QWidget

from core.basics.errors import FileError, InputError
from core.files.opening import open_sheet
from core.files.sheet import Row
from core.modelling.parameters import Parameter
from core.records.columns import RecordOptions
from core.records.dates import DATE_ORDERS
from core.records.filling import Filling, joined
from gui.importing.reading_options import ReadingOptions
from gui.reports.report_view import ReportView
from gui.views.parts_list import PartsListView
from gui.widgets.controls import Chooser, across, button, down, holding, resize_within_screen
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel
from gui.work.waiting import wait_for

if TYPE_CHECKING:
    from gui.tabs.tab import DecisionTab


def labelled(control: QWidget) -> QWidget:
    return holding(across(plain_label(control.accessibleName()), control))


def chooser_of(name: str, choices: dict[str | None, str], changed: Callable[[], object]) -> Chooser:
    chooser = Chooser(name, max(map(len, choices.values()), default=18))
    for value, label in choices.items():
        chooser.addItem(label, value)
    chooser.activated.connect(lambda: changed())
    return chooser


class RecordsDialog(QDialog):
    is_sum_over_bases = False

    def __init__(self, tab: "DecisionTab", declared: Parameter, path: Path, score: Callable[[Row], float]) -> None:
        sheet = wait_for(tab, f"Reading {path.name}", lambda _: open_sheet(path, score))
        super().__init__(tab)
        self.setWindowTitle(f"{declared.label}, from {path.name}")
        self.tab, self.declared = tab, declared
        self.reading = ReadingOptions(sheet, path, score)
        self.reading.sheet_changed.connect(self.refit)
        self.reading.decimal_changed.connect(self.refit)
        self.date_order = chooser_of("Dates", {None: "As the file shows", **DATE_ORDERS}, self.refit)  # type: ignore[dict-item]
        self.items = chooser_of("Item", {}, self.show_item)
        self.notes, self.report_view = TonedLabel("muted"), ReportView()
        self.fill_button = button("Fill the form", self.fill_form)
        self.fill_button.setDefault(True)
        self.join_button = button("Add to the parts list" if tab.state.parts else "Make a parts list", self.join_list)
        resize_within_screen(self, 1040, 660)

    def lay_out(self, *controls: QWidget) -> None:
        own = across(*map(labelled, (self.items, *controls)), None)
        top = across(self.reading, labelled(self.date_order), None)
        buttons = across(None, self.fill_button, self.join_button, button("Close", self.reject))
        self.setLayout(down(top, own, self.notes, self.report_view, buttons, grow=self.report_view, margin=10))

    def record_options(self) -> RecordOptions:
        return RecordOptions(self.reading.decimal.currentData(), self.date_order.currentData())

    def fit(self) -> tuple[Sequence[str], Sequence[str]]:
        """Read and fit the records. Gives the items' names, and notes on the reading."""
        raise NotImplementedError

    def show_item(self) -> None:
        raise NotImplementedError

    def fillings(self, everything: bool) -> Sequence[Filling]:
        raise NotImplementedError

    def refit(self) -> None:
        self.report_view.show_report(None)
        for control in (self.fill_button, self.join_button, self.items):
            control.setEnabled(False)
        try:
            names, notes = self.fit()
        except FileError as error:
            self.report_view.outdate(str(error))
            return
        self.items.offer(names)
        self.items.setEnabled(len(names) > 1)
        self.notes.say(" ".join(notes))
        self.fill_button.setEnabled(True)
        self.join_button.setEnabled(any(names))
        self.show_item()

    def fill_form(self) -> None:
        try:
            (filling,) = self.fillings(everything=False)
        except InputError as error:
            raise FileError(error.reason) from None
        self.tab.fill({**filling.texts, **({"item": filling.item} if filling.item and not self.tab.rows else {})})
        self.accept()

    def join_list(self) -> None:
        state = self.tab.state
        parts, count = joined(
            self.tab.model, state.parts, self.fillings(everything=True), self.reading.sheet.name, self.is_sum_over_bases
        )
        self.tab.edited.emit(replace(state, parts=parts), "")
        self.tab.show_view(PartsListView)
        self.tab.said.emit(f"{count:,} of the list's {len(parts.rows):,} rows got an estimate.")
        self.accept()
