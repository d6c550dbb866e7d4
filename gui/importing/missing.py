"""Asking for just what a data set lacks."""

from PySide6.QtWidgets import QDialog, QScrollArea, QWidget

from core.cases.needs import SAMPLE, asked_by_site, missing_inputs, with_sites_table
from core.cases.reader import CaseReader
from core.data.data_set import SITES, DataSet, DataTable
from core.modelling.abilities import missing_words
from core.modelling.parameters import Level
from gui.editing.fields import FieldGroup, value_entry
from gui.editing.grid import Grid
from gui.widgets.controls import chain_tab_order, dialog_buttons, down, holding, resize_within_screen
from gui.widgets.dialogs import plain_label
from gui.widgets.preferences import decimal_mark
from gui.widgets.theme import TonedLabel, scaled_font


class MissingDialog(QDialog):
    def __init__(self, parent: QWidget, reader: CaseReader, currency: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"What {reader.model.title} still needs")
        self._model, self._data, self._currency = reader.model, reader.joined.data, currency
        self._asked: set[str] = set()
        self._sites_heading = plain_label("Your bases: type or paste a row for each. Hours are those of one system.")
        self._sites_heading.setFont(scaled_font(1, bold=True))
        self._hint, self.remaining = TonedLabel("muted"), TonedLabel("warning", "warning_ground")
        self.grid = Grid(self._model)
        self.grid.setMinimumHeight(170)
        self.grid.edited.connect(self._take_sites)
        self.grid.selectionModel().currentChanged.connect(
            lambda index: self._hint.say(self.grid.cells.explanation(index.column()))
        )
        self.grid.remarked.connect(self._hint.say)
        self.values = FieldGroup(())
        self.values.edited.connect(self._take_value)
        self._hint.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.values.explained.connect(self._hint.say)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        scroller.setFocusPolicy(self._hint.focusPolicy())
        scroller.setWidget(holding(down(self._sites_heading, self.grid, self.values, None)))
        self._buttons = dialog_buttons(self, "Done", "Later")
        about = f'"{self._data.name}" lacks these. Nothing is taken from an example. Units may be typed: "90 days".'
        parts = (plain_label(about, wrap=True), scroller, self._hint, self.remaining, self._buttons)
        self.setLayout(down(*parts, grow=scroller, margin=12))
        self._has_sites = False
        self._review()
        resize_within_screen(self, 680, 280 + 200 * self._has_sites + 34 * len(self._asked))
        self.grid.go_to(0, 0)
        (self.grid if self._has_sites else self.values.in_order()[0]).setFocus()

    @property
    def data(self) -> DataSet:
        sites = self._data.tables.get(SITES)
        return self._data if sites and any(sites.rows) else self._data.with_table(SITES, None)

    def _take_sites(self, table: DataTable) -> None:
        self._data = self._data.with_table(SITES, table)
        self._review()

    def _take_value(self, name: str, text: str) -> None:
        self._data = self._data.with_value(self._model, self.values.fields[name].declared, text, decimal_mark())
        self._review()

    def _review(self) -> None:
        """An answer can bring a new question, as a life pattern brings its shape."""
        reader = CaseReader(self._model, self._data)
        missing = missing_inputs(reader)
        if by_site := [each for each in asked_by_site(reader, missing) if each.name not in self._asked]:
            self._data, self._has_sites = with_sites_table(reader, by_site), True
        self._asked |= {each.name for each in missing if each not in by_site}
        if any(each.level == Level.LIST for each in missing):  # one aim may stand for another
            self._asked |= {name for name, each in reader.inputs.items() if each.level == Level.LIST and not each.rare}
        asked = (each for name, each in reader.inputs.items() if name in self._asked)
        self.values.add_inputs(sorted(asked, key=lambda each: each.level != Level.LIST))
        items = (reader.item(index) for index in range(min(reader.joined.count, SAMPLE)))
        faults = [*reader.joined.site_faults(), *(fault for item in items for fault in item.all_faults)]
        entries = {
            name: value_entry(self._model, self._data, reader.inputs[name], self._currency, faults)
            for name in self._asked
        }
        whom = "For all items" if reader.joined.count > 1 else "For this item"
        self.values.show_entries(
            entries,
            {name: reader.inputs[name].group if reader.inputs[name].level == Level.LIST else whom for name in entries},
        )
        for widget in (self._sites_heading, self.grid):
            widget.setVisible(self._has_sites)
        at_sites = [fault for fault in faults if fault.role == SITES]
        self.grid.show_table(self._data.tables.get(SITES, DataTable()), self._data.time_unit)
        self.grid.mark(at_sites)
        bad = next((reader.plain_message(fault) for fault in at_sites if not fault.is_missing), "")
        self.remaining.say(bad or f"Still needed: {missing_words(self._model, missing)}." * bool(missing))
        chain_tab_order([self.grid, *self.values.in_order(), *self._buttons.buttons()])

    def done(self, result: int) -> None:
        self.grid.finish_typing()
        super().done(result)
