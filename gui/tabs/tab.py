"""The one tab class, which shows any model."""

from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QTabWidget, QWidget

from core.basics.errors import FileError, InputError, InputErrors
from core.basics.numbers import exact_text
from core.basics.units import Units
from core.files.template import case_as_list
from core.inputs import Entry, Texts, entry_of, with_cells
from core.modelling.model import AnyModel, Example
from core.modelling.parameters import Level
from core.projects.project import TabState
from core.single_case import Solved, input_tables, solve_entry
from gui.exports.tab_export import TabResults
from gui.importing.reading_options import TABLE_FILES
from gui.row_table import RowTable
from gui.tabs.form import Form
from gui.views.answer import AnswerView
from gui.views.comparison import ComparisonView
from gui.views.parts_list import PartsListView
from gui.views.sensitivity import SensitivityView
from gui.views.simulation import SimulationView
from gui.views.view import View
from gui.widgets.controls import across, down
from gui.widgets.dialogs import choose_to_open, plain_label, tell
from gui.widgets.preferences import decimal_mark
from gui.widgets.theme import scaled_font
from gui.work.runner import ProgressStrip, Runner

VIEWS: tuple[type[View], ...] = (AnswerView, SimulationView, SensitivityView, ComparisonView, PartsListView)
ViewT = TypeVar("ViewT", bound=View)


class DecisionTab(QWidget):
    """It never changes its own state: it asks through `edited`, and is given the new one in `show_state`."""

    edited = Signal(object, str)  # the new state, and the field whose keystrokes undo as one
    example_wanted = Signal()
    said = Signal(str)  # for the status bar

    def __init__(self, model: AnyModel, state: TabState, currency: str) -> None:
        super().__init__()
        self.model, self.state, self.currency = model, state, currency
        self.solved: Solved | None = None  # only ever for the inputs as they stand
        self.trouble = ""
        self.runner = Runner(self)
        self.runner.slow.connect(self.follow)
        self.runner.stopped.connect(
            lambda: self._show_trouble("Cancelled. Change an input, or press F5, to solve again.")
        )
        self.form = Form(model)
        self.form.edited.connect(self.set_field)
        self.form.estimate_wanted.connect(self.estimate)
        self.form.more.toggled.connect(self._show_inputs)
        self.rows = RowTable(model) if model.level > Level.ROW else None
        self.pages = QTabWidget()
        self.views: dict[int, View] = {}
        for view in VIEWS:
            self.pages.addTab(QWidget(), view.title)
        self.pages.currentChanged.connect(self._view_changed)
        question = plain_label(model.question, wrap=True)
        question.setFont(scaled_font(1.05, bold=True))
        self.examples = QPushButton("Examples")
        self.examples.setMenu(QMenu(self.examples))
        self.list_examples(self.examples.menu())
        self.progress = ProgressStrip(self.runner)
        right = down(self.pages, self.progress, grow=self.pages)
        if self.rows:
            self.rows.edited.connect(self._set_rows)
            self.rows.typed.connect(
                lambda rows, cell: self.set_entry(replace(self.state.entry, rows=tuple(rows)), cell)
            )
            self.rows.explained.connect(self.form.hint.say)
            self.rows.estimate_wanted.connect(self.estimate)
            right.insertWidget(0, self.rows)
        body = across(self.form, right, grow=right)
        self.setLayout(down(across(question, self.examples, grow=question), body, grow=body, margin=6))
        self.solve()
        self._show_inputs()

    @property
    def units(self) -> Units:
        return Units(self.state.entry.time_unit, self.currency)

    @property
    def view(self) -> View:
        """The view in front. Views are built when first seen, which keeps the start quick."""
        index = self.pages.currentIndex()
        if index not in self.views:
            self.views[index] = VIEWS[index](self)
            self.pages.currentWidget().setLayout(down(self.views[index]))
        return self.views[index]

    def show_view(self, kind: type[ViewT]) -> ViewT:
        self.pages.setCurrentIndex(VIEWS.index(kind))
        view = self.view
        assert isinstance(view, kind)
        return view

    def results(self) -> TabResults:
        """The list's results while the list is in front, otherwise the case's. Raises FileError if out of date."""
        if self.view.listed:
            report, table = self.view.current_report(), self.view.whole_table()
            if not (report and table):
                raise FileError("The list is not solved. Wait for it, or mend what it reports.")
            return TabResults(self.model, "", (), [(self.view.title, report)], (table,))
        if not (solved := self.solved):
            raise FileError(self.trouble or "The case is still being solved. Try again when it is done.")
        others = [
            (view.title, view.current_report())
            for index, view in sorted(self.views.items())
            if index and not view.listed
        ]
        reports = [(AnswerView.title, solved.report), *((title, report) for title, report in others if report)]
        return TabResults(
            self.model, solved.entry.fields.get("item", ""), input_tables(solved), reports, (case_as_list(solved),)
        )

    def list_examples(self, menu: QMenu) -> None:
        menu.clear()
        for example in self.model.examples:
            menu.addAction(example.title).triggered.connect(lambda _=False, example=example: self.load_example(example))

    def load_example(self, example: Example) -> None:
        self.set_entry(entry_of(self.model, example))

    def set_entry(self, entry: Entry, typing_in: str = "") -> None:
        self.edited.emit(replace(self.state, entry=entry), typing_in)

    def set_field(self, name: str, text: str) -> None:
        entry = self.state.entry
        changed = (
            replace(entry, time_unit=text)
            if name == "time_unit"
            else replace(entry, fields={**entry.fields, name: text})
        )
        self.set_entry(changed, name)

    def pick(self, names: tuple[str, ...], value: float) -> None:
        """A click on a plot chose a value."""
        entry = self.state.entry
        if self.view.listed.intersection(names):
            tell(
                self,
                f"The list has its own column for {names[0]}. Under Columns, "
                "carry it through unread to choose it here.",
            )
        else:
            self.set_entry(
                replace(entry, fields={**entry.fields, **dict.fromkeys(names, ""), names[0]: exact_text(value)})
            )

    def estimate(self, name: str) -> None:
        from gui.records.demand import DemandDialog  # not needed at start
        from gui.records.life import LifeDialog

        declared = self.model.parameters[name]
        assert declared.records
        if path := choose_to_open(self, f"Records for {declared.label.lower()}", TABLE_FILES):
            dialog = (DemandDialog if declared.records.is_demand else LifeDialog)(self, declared, path)
            dialog.refit()
            dialog.exec()
            dialog.deleteLater()

    def fill(self, texts: Texts) -> None:
        """Into the form, or into the table's current row and the rows that share a value with it."""
        entry = self.state.entry
        if not self.rows:
            self.set_entry(replace(entry, fields={**entry.fields, **texts}))
            return
        self.set_entry(
            replace(entry, rows=with_cells(self.model, entry.rows, max(0, self.rows.view.currentIndex().row()), texts))
        )

    def _set_rows(self, rows: tuple[Texts, ...], fields: Texts) -> None:
        entry = self.state.entry
        self.set_entry(replace(entry, rows=tuple(rows), fields={**entry.fields, **fields}))

    def show_state(self, state: TabState, currency: str) -> None:
        before, self.state, self.currency = (self.state, self.currency), state, currency
        if (state.entry, currency) != (before[0].entry, before[1]):
            self.solve()
            self._show_inputs()
            if self.pages.currentIndex():
                self.follow()
        elif state is not before[0]:
            self._view_changed()

    def _show_inputs(self) -> None:
        role, listed = self.view.role, self.view.listed
        self.form.show_entry(self.state.entry, self.units, role, listed)
        if self.rows:
            self.rows.show_rows(self.state.entry.rows, self.units, role, self.form.more.isChecked(), listed)

    def _view_changed(self) -> None:
        self._show_inputs()
        self.follow()

    def follow(self) -> None:
        self.view.follow()

    def solve(self) -> None:
        model, entry, currency, decimal = self.model, self.state.entry, self.currency, decimal_mark()
        self.solved, self.trouble = None, ""
        self.runner.start(
            lambda progress: solve_entry(model, entry, currency, decimal, progress), self._landed, self._failed
        )

    def _mark(self, errors: tuple[InputError, ...]) -> None:
        self.form.mark(errors)
        if self.rows:
            self.rows.mark(errors)

    def _landed(self, solved: Solved) -> None:
        self.solved = solved
        self._mark(())
        self.follow()

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, InputErrors):
            self._show_trouble("Out of date: this case could not be solved.")
            return
        self._mark(error.errors)
        first = error.errors[0]
        where = self.model.parameters[first.field].label if first.field else ""
        if first.row is not None and first.field not in self.form.fields:
            where = f"Row {first.row + 1}, {where}"
        self._show_trouble(f"Out of date. {where}: {first.reason}" if where else f"Out of date. {first.reason}")

    def _show_trouble(self, text: str) -> None:
        self.trouble = text
        self.follow()
