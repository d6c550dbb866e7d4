"""A whole parts list, solved row by row."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QSplitter, QWidget

from core.basics.progress import Progress, step
from core.basics.report import Report, Table
from core.files.delimited import sheet_from_text
from core.files.export import write_table
from core.files.parts_list import PartsList, open_list_sheet
from core.files.sheet import Sheet
from core.files.template import template_of
from core.list_inputs import ListInputs, fills_of, settled_by
from core.list_summary import ListSummary
from core.lists import solve_list
from core.modelling.parameters import Level
from core.pasted_rows import MOST_TYPED_ROWS
from gui.importing.import_preview import ImportPreview
from gui.importing.reading_options import TABLE_FILES
from gui.reports.report_view import ReportView
from gui.reports.tables import TableView
from gui.views.view import View
from gui.widgets.controls import Chooser, across, button, down, holding, local_action
from gui.widgets.dialogs import choose_to_open, choose_to_save, file_stem, plain_label
from gui.widgets.preferences import decimal_mark
from gui.widgets.theme import TonedLabel, scaled_font
from gui.work.runner import ProgressStrip, Runner
from gui.work.waiting import wait_for

if TYPE_CHECKING:
    from gui.tabs.tab import DecisionTab

# A workbook comes first: Excel drops the leading zeros of stock numbers in a CSV file.
LIST_FILTERS = "Excel workbook (*.xlsx);;CSV (*.csv)"
_STATUSES = {"All rows": "", "Solved": "ok", "Warnings": "warning", "Errors": "error"}


class PartsListView(View):
    title = "Parts list"

    def __init__(self, tab: "DecisionTab") -> None:
        super().__init__(tab)
        self.summary: ListSummary | None = None
        self._solved_for: object = None
        self._listing: PartsList | None = None
        self._watched = -1  # the selected row, which stays selected when the list is solved again
        self._settled: tuple[PartsList | None, frozenset[str]] = (None, frozenset())
        self.runner, self._row_runner = Runner(self), Runner(self)
        self.notice = TonedLabel("error", "error_ground")
        self.runner.stopped.connect(lambda: self.notice.say("Cancelled. Change an input, or press F5, to solve again."))
        self.fills = TonedLabel("warning", "warning_ground")
        self.counts = TonedLabel("ink", "advice_ground")
        self.search = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.search.setAccessibleName("Find in the list")
        self.search.textChanged.connect(self._filter)
        self.status = Chooser("Rows to show")
        self.status.offer(list(_STATUSES))
        self.status.activated.connect(self._filter)
        self.table = TableView("Parts list")
        self.table.selectionModel().currentRowChanged.connect(self._show_row)
        local_action(self.table, "Paste a new list", self.paste, "Ctrl+V")
        self.result = ReportView(compact=True)
        self.result.picked.connect(tab.pick)
        self._row_runner.slow.connect(self.result.fade)
        self.export_button = button("Export...", self.export, "Save the rows shown, with their results")
        self.case_button = button("Open as a case", self.open_as_case, "Put the selected row into the form")
        estimated = next((name for name, each in tab.model.parameters.items() if each.records), "")
        records = (
            [button("Records...", lambda: tab.estimate(estimated), "Join estimates from records to the list")]
            if estimated
            else []
        )
        tools = across(
            button("Open...", self.open),
            button("Columns...", self.review_columns),
            *records,
            button("Remove", self.remove),
            self.search,
            self.status,
            self.case_button,
            self.export_button,
            grow=self.search,
        )
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.table)
        splitter.addWidget(self.result)
        splitter.setSizes([4800, 5200])
        strip = ProgressStrip(self.runner)
        self._full = holding(down(tools, self.notice, strip, self.counts, self.fills, splitter, grow=splitter))
        self._empty = self._invitation()
        self.setLayout(down(self._empty, self._full, margin=5))

    def _invitation(self) -> QWidget:
        heading = plain_label("Solve a whole parts list")
        heading.setFont(scaled_font(1.3, bold=True))
        text = plain_label(
            "Open or drop a CSV file or a workbook, or paste rows with their headings.\nColumns that the "
            "list lacks come from the form."
        )
        for label in (heading, text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = across(
            None, button("Open a list...", self.open), button("Paste rows", self.paste),
            button("Save a template...", self.save_template),
            button("See the example project", self.tab.example_wanted.emit), None,
        )  # fmt: skip
        return holding(down(None, heading, text, buttons, None, None))

    @property
    def listed(self) -> frozenset[str]:
        parts = self.tab.state.parts
        if parts is not self._settled[0]:
            self._settled = (parts, settled_by(self.tab.model, parts) if parts else frozenset())
        return self._settled[1]

    def solve_again(self) -> None:
        self._solved_for = None
        self.follow()

    def _wanted(self) -> tuple[PartsList | None, dict[str, str], object]:
        return self.tab.state.parts, fills_of(self.tab.model, self.tab.state.entry, self.listed), self.tab.units

    def follow(self) -> None:
        parts, fills, _ = wanted = self._wanted()
        self._empty.setVisible(parts is None)
        self._full.setVisible(parts is not None)
        if wanted == self._solved_for:
            return
        self._solved_for, model, units, decimal = wanted, self.tab.model, self.tab.units, decimal_mark()
        self._set_summary(None)
        if parts is not self._listing:
            self._listing, self._watched = parts, -1
            self.search.clear()
            self.status.setCurrentIndex(0)
            self.table.show_table(Table("", ()))
            self.result.show_report(None)
        if parts is None:
            self.runner.cancel()
            return

        def job(progress: Progress) -> ListSummary:
            inputs = ListInputs(model, parts, fills, units.time, decimal)
            steps = 2 if model.level == Level.LIST else 1
            return ListSummary(solve_list(inputs, units, step(progress, 0, steps)), step(progress, steps - 1, steps))

        self.runner.start(job, self._set_summary, lambda error: self.notice.say(str(error)))

    def _set_summary(self, summary: ListSummary | None) -> None:
        self.summary = summary
        self.notice.say("")
        for widget in (self.table, self.counts, self.export_button):
            widget.setEnabled(summary is not None)
        if summary:
            self.fills.say(summary.result.inputs.filled_in_words(summary.result.units))
            self._filter()
        else:
            self.counts.say("")
            self.fills.say("")
            self._show_row()

    def _filter(self) -> None:
        if summary := self.summary:
            kept = summary.matching(self.search.text(), _STATUSES[self.status.currentText()])
            self.table.show_table(summary.shown, kept)
            whose = "Totals" if kept.all() else f"Totals of the {kept.sum():,} shown"
            totals = ";  ".join(f"{figure.label} {figure.text}" for figure in summary.totals(kept))
            self.counts.say(f"{summary.counts()} {summary.result.headline}\n{whose}:  {totals}")
            self.table.select(self._watched)
            self._show_row()

    def _row(self) -> int | None:
        index = self.table.currentIndex()
        return int(self.table.rows.order[index.row()]) if self.summary and index.isValid() else None

    def _show_row(self) -> None:
        row, summary = self._row(), self.summary
        self._watched = self._watched if row is None else row
        self._row_runner.cancel()
        self.case_button.setEnabled(
            bool(summary and row is not None and 0 < len(summary.result.problems[row]) <= MOST_TYPED_ROWS)
        )
        if row is None or summary is None:
            self.result.outdate()
        elif not summary.result.problems[row]:
            self.result.show_report(None)
            self.result.outdate(str(summary.result.column("message").cell(row)))
        else:
            self._row_runner.start(lambda progress: summary.row_report(row, progress), self.result.show_report)

    def current_report(self) -> Report | None:
        return self.summary.report() if self.summary and self._wanted() == self._solved_for else None

    def whole_table(self) -> Table | None:
        return self.summary.result.table if self.summary and self._wanted() == self._solved_for else None

    def _preview(self, source: Sheet | PartsList, path: Path | None = None) -> None:
        preview = ImportPreview(self, self.tab.model, self.tab.state.entry, self.tab.units, source, path)
        if preview.exec():
            self.tab.edited.emit(replace(self.tab.state, parts=preview.parts), "")
        preview.deleteLater()

    def open(self, path: Path | None = None) -> None:
        if chosen := path or choose_to_open(self, "Open a parts list", TABLE_FILES):
            model = self.tab.model
            self._preview(wait_for(self, f"Reading {chosen.name}", lambda _: open_list_sheet(model, chosen)), chosen)

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        self._preview(wait_for(self, "Reading the clipboard", lambda _: sheet_from_text("The pasted list", text)))

    def review_columns(self) -> None:
        if self.tab.state.parts:
            self._preview(self.tab.state.parts)

    def remove(self) -> None:
        self.tab.edited.emit(replace(self.tab.state, parts=None), "")

    def save_template(self) -> None:
        if path := choose_to_save(self, "Save a template", f"{self.tab.model.name}-template", LIST_FILTERS):
            write_table(path, template_of(self.tab.model), decimal_mark())

    def export(self) -> None:
        assert self.summary
        table, order, decimal = self.summary.result.table, self.table.rows.order.tolist(), decimal_mark()
        if path := choose_to_save(self, "Export the list", file_stem(f"{self.tab.model.title} results"), LIST_FILTERS):
            wait_for(self, f"Writing {path.name}", lambda progress: write_table(path, table, decimal, order, progress))

    def open_as_case(self) -> None:
        row = self._row()
        assert self.summary and row is not None
        self.tab.set_entry(self.summary.result.inputs.entry(self.summary.result.problems[row]))
        self.tab.pages.setCurrentIndex(0)
