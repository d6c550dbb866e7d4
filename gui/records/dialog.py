"""What the two dialogs share: a file, a report on it, and the ways to use the estimate."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QWidget

from core.basics.errors import FileError, InputError
from core.basics.units import counted, whole
from core.cases.reader import CaseReader
from core.data.data_set import DataSet
from core.files.choices import Choices
from core.files.headers import HeaderReader
from core.files.opening import open_sheet
from core.files.sheet import Row
from core.modelling.parameters import Parameter
from core.records.columns import RecordOptions
from core.records.dates import DATE_ORDERS
from core.records.estimates import data_from_estimates, item_for, with_estimates
from core.records.filling import Filling
from core.records.words import ANY_OTHER, UnknownWords
from gui.importing.reading_options import ReadingOptions
from gui.records.columns import RecordColumnsDialog
from gui.records.words import WordsDialog
from gui.reports.report_view import ReportView
from gui.widgets.controls import Chooser, across, button, down, holding, resize_within_screen
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel
from gui.work.waiting import wait_for

_MOST_WORDS_ASKED = 60


def labelled(control: QWidget) -> QWidget:
    return holding(across(plain_label(control.accessibleName()), control))


def chooser_of(name: str, choices: Mapping[Any, str], changed: Callable[[], object]) -> Chooser:
    chooser = Chooser(name, max(map(len, choices.values()), default=18))
    for value, label in choices.items():
        chooser.addItem(label, value)
    chooser.activated.connect(lambda: changed())
    return chooser


class RecordsDialog(QDialog):
    headers: HeaderReader

    def __init__(
        self,
        parent: QWidget,
        reader: CaseReader,
        item: int,
        declared: Parameter,
        path: Path,
        score: Callable[[Row], float],
    ) -> None:
        """`item` is the selected one of the data set that `reader` reads."""
        self.sheet = wait_for(parent, f"Reading {path.name}", lambda _: open_sheet(path, score))
        super().__init__(parent)
        self.setWindowTitle(f"{declared.label}, from {path.name}")
        self.reader, self.item, self.declared, self._path, self._score = reader, item, declared, path, score
        self._columns: dict[str, str] = {}
        self._asked: dict[str, Mapping[str, str]] = {}  # words, and the meanings that each may have
        self._words: dict[str, str] = {}
        self.words_button = button("Words...", self.explain_words)
        self.outcome: tuple[DataSet, bool, str] | None = None  # the data set, whether it is new, and what was done
        self.tabs = chooser_of("Sheet", {tab: tab for tab in self.sheet.tabs}, self._read_again)
        self.tabs.choose(self.sheet.tab)
        self.reading = ReadingOptions([self.sheet], path)
        self.reading.rows_changed.connect(self._read_again)
        self.reading.decimal_changed.connect(self.refit)
        self.date_order = chooser_of("Dates", {None: "As the file shows", **DATE_ORDERS}, self.refit)
        self.items = chooser_of("Item", {}, self.follow_item)
        self.notes, self.report_view, self.destination = TonedLabel("muted"), ReportView(), TonedLabel("ink")
        self.one_button = button("Use for this item", self.use_for_item)
        self.all_button = button("Use for all that match", self.use_for_all)
        self.new_button = button("Make a new data set", self.make_data_set)
        self.one_button.setDefault(True)
        resize_within_screen(self, 1040, 660)

    def lay_out(self, *controls: QWidget) -> None:
        own = across(*map(labelled, (self.items, *controls)), None)
        top = across(
            *map(labelled, [self.tabs] * (len(self.sheet.tabs) > 1)),
            self.reading,
            labelled(self.date_order),
            None,
            self.words_button,
            button("Columns...", self.choose_columns),
        )
        uses = (self.one_button, self.all_button, self.new_button, button("Close", self.reject))
        buttons = across(self.destination, *uses, grow=self.destination)
        self.setLayout(down(top, own, self.notes, self.report_view, buttons, grow=self.report_view, margin=10))
        self.words_button.hide()

    def _read_again(self) -> None:
        path, tab, encoding = self._path, self.tabs.currentData(), self.reading.encoding
        self._columns = self._columns if tab == self.sheet.tab or not tab else {}
        try:
            self.sheet = wait_for(self, f"Reading {path.name}", lambda _: open_sheet(path, self._score, tab, encoding))
        finally:
            self.tabs.choose(self.sheet.tab)
        self.refit()

    def choose_columns(self) -> None:
        dialog = RecordColumnsDialog(self, self.sheet, self.headers, self._score, self.record_options().choices)
        if dialog.exec():
            self._columns = dialog.columns
            self.refit()
        dialog.deleteLater()

    def explain_words(self) -> None:
        dialog = WordsDialog(self, self._asked, self._words)
        if dialog.exec():
            self._words = dialog.said
            self.refit()
        dialog.deleteLater()

    def record_options(self) -> RecordOptions:
        return RecordOptions(
            Choices(self.reading.decimal, self.reading.skips_hidden, self._columns),
            self.date_order.currentData(),
            words=self._words,
        )

    def fit(self) -> tuple[Sequence[str], Sequence[str]]:
        """Read and fit the records. Gives the items' names, and notes on the reading."""
        raise NotImplementedError

    def show_item(self) -> str:
        """Show the chosen item's fit, and give the item that its records name."""
        raise NotImplementedError

    def fillings(self, everything: bool) -> Sequence[Filling]:
        raise NotImplementedError

    def with_other_columns(self, data: DataSet) -> DataSet:
        return data

    def refit(self) -> None:
        self.report_view.show_report(None)
        self.destination.say("")
        for control in (self.one_button, self.all_button, self.new_button, self.items):
            control.setEnabled(False)
        try:
            names, notes = self.fit()
        except UnknownWords as error:
            words = error.words[:_MOST_WORDS_ASKED] + [ANY_OTHER] * (len(error.words) > 5)
            self._asked |= dict.fromkeys(words, error.meanings)
            self.words_button.show()
            self.report_view.outdate(f"{error} Click Words to do so.")
            return
        except FileError as error:
            self.report_view.outdate(str(error) + " Click Columns to do so." * ("--column" in str(error)))
            return
        self.items.offer(names)
        self.notes.say(" ".join(notes))
        self.items.setEnabled(len(names) > 1)
        self.all_button.setEnabled(len(names) > 1 and not self.reader.joined.data.is_example)
        self.new_button.setEnabled(True)
        self.follow_item()

    def follow_item(self) -> None:
        if not self.new_button.isEnabled():
            return
        joined, named = self.reader.joined, self.show_item()
        index = None if joined.data.is_example else item_for(joined, named, self.item)
        self.one_button.setEnabled(index is not None)
        (self.new_button if index is None else self.one_button).setDefault(True)
        if index is not None:
            self.destination.say(f"It replaces what {joined.title(index) or 'the case'} has in the data, on every tab.")
        elif joined.data.is_example:
            self.destination.say("The tab is on an example, which your records are not mixed with.")
        else:
            self.destination.say(f"{joined.data.name} has no item {named}.")

    def _chosen_fillings(self, everything: bool) -> Sequence[Filling]:
        try:
            fillings = self.fillings(everything and self.items.count() > 1)
        except InputError as error:
            raise FileError(error.reason) from None
        if not fillings:
            raise FileError("No item has an estimate that can be used.")
        return fillings

    def _use(self, everything: bool) -> None:
        joined = self.reader.joined
        data, count = with_estimates(joined, self.declared, self._chosen_fillings(everything), self.item)
        self.outcome = (data, False, f"{whole(count)} of {counted(joined.count, 'item')} got an estimate.")
        self.accept()

    def use_for_item(self) -> None:
        self._use(everything=False)

    def use_for_all(self) -> None:
        self._use(everything=True)

    def make_data_set(self) -> None:
        data = data_from_estimates(self.reader.model, self.declared, self._path.stem, self._chosen_fillings(True))
        self.outcome = (self.with_other_columns(data), True, "")
        self.accept()
