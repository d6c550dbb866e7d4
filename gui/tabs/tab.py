"""The one tab class, which shows any model at work on one data set."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QRadioButton, QTabWidget, QWidget

from core.basics.errors import FileError
from core.basics.numbers import exact_text
from core.briefing.contents import Findings
from core.cases.needs import missing_inputs
from core.cases.reader import CaseReader
from core.cases.typing_in import with_item_cell, with_setting
from core.data.currency import currency_in_data
from core.data.data_set import DataSet
from core.data.editing import with_time_unit
from core.data.typed import with_new_choices
from core.files.sheet import Sheet
from core.modelling.abilities import SharesBudget, missing_words
from core.modelling.model import AnyModel
from core.modelling.parameters import Level
from core.projects.project import LONGEST_CURRENCY, Project, TabState
from gui.exports.tab_export import TabResults, save_template
from gui.importing.reading_options import TABLE_FILES
from gui.tabs import bringing_in
from gui.tabs.form import Form
from gui.tabs.header import Header
from gui.tabs.solving import Solving
from gui.views.answer import AnswerView
from gui.views.data import DataView
from gui.views.derived import DerivedView
from gui.views.sensitivity import SensitivityView
from gui.views.simulation import SimulationView
from gui.views.today import TodayView
from gui.views.view import Shown, View
from gui.views.what_if import WhatIfView
from gui.widgets.controls import across, down, holding
from gui.widgets.dialogs import choose_to_open
from gui.widgets.preferences import decimal_mark
from gui.work.giving_way import window_first
from gui.work.runner import ProgressStrip

VIEWS: tuple[type[View], ...] = (DataView, AnswerView, SimulationView, SensitivityView, TodayView, WhatIfView)


class DecisionTab(QWidget):
    """It never changes the project: it asks through `edited`, and is given the new one in `show_project`."""

    edited = Signal(object, str)  # the new project, and the field whose keystrokes undo as one
    said = Signal(str)  # for the status bar

    def __init__(self, model: AnyModel, project: Project) -> None:
        super().__init__()
        self.model, self.project, self.item = model, project, 0
        self.reader = CaseReader(model, self.data)
        self._scope_solved: int | None = None
        self.briefed: Findings | None = None  # so that a later export says the same of the simulation
        self.solving = Solving(model, self)
        self.solving.changed.connect(self._follow)
        self.solving.became_slow.connect(lambda: self.view.follow(self.shown))
        self.header, self.form, self.pages = Header(model), Form(model), QTabWidget()
        self.views: dict[int, View] = {}
        for index, view in enumerate(VIEWS):
            self.pages.addTab(QWidget(), view.title)
            self.pages.setTabVisible(index, isinstance(model, view.needs))
        self.pages.setCurrentIndex(VIEWS.index(AnswerView))
        self.whole_list, self.one_item = QRadioButton("Whole list"), QRadioButton("Selected item")
        self.whole_list.setChecked(True)
        self._scopes = holding(across(self.whole_list, self.one_item))
        self.pages.setCornerWidget(self._scopes, Qt.Corner.TopRightCorner)
        self.progress = ProgressStrip(self.solving.runner)
        self.progress.setFixedWidth(self.form.maximumWidth())
        # Under the form, its coming and going does not make the plots and tables lay themselves out again.
        body = across(down(self.form, self.progress, grow=self.form), self.pages, grow=self.pages)
        self.setLayout(down(self.header, body, grow=body, margin=6))
        self._connect()
        self.header.show_project(project)
        self.solve()

    def _connect(self) -> None:
        header, form = self.header, self.form
        header.edited.connect(lambda project: self.edited.emit(project, ""))
        header.data_chosen.connect(self.work_on)
        header.data_started.connect(self.start_on)
        header.open_wanted.connect(self.open_list)
        header.paste_wanted.connect(self.paste_list)
        header.template_wanted.connect(lambda: save_template(self, self.model))
        form.value_edited.connect(self.set_value)
        form.cell_edited.connect(self.set_cell)
        form.time_unit_chosen.connect(lambda unit: self.set_data(with_time_unit(self.data, unit)))
        form.item_chosen.connect(self.select)
        form.estimate_wanted.connect(self.estimate)
        form.more.toggled.connect(self._show_form)
        self.one_item.toggled.connect(self._follow_scope)
        self.pages.currentChanged.connect(self._follow_scope)

    def _build(self, kind: type[View]) -> View:
        view = kind(self.model)
        if isinstance(view, DataView):
            view.edited.connect(self.set_data)
            view.item_chosen.connect(self.select)
            view.explained.connect(self.form.hint.say)
            view.estimate_wanted.connect(self.estimate)
        elif isinstance(view, AnswerView):
            view.picked.connect(self.pick)
            view.item_chosen.connect(self.select)
            view.item_opened.connect(self.one_item.click)
            view.ask_wanted.connect(self.ask_for_missing)
        elif isinstance(view, SimulationView):
            view.picked.connect(self.pick)
        elif isinstance(view, WhatIfView):
            view.changed.connect(
                lambda what_ifs: self.edited.emit(
                    self.project.with_tab(self.model, replace(self.state, what_ifs=what_ifs)), ""
                )
            )
        return view

    @property
    def state(self) -> TabState:
        return self.project.tabs[self.model.name]

    @property
    def data(self) -> DataSet:
        return self.project.data_of(self.model)

    @property
    def _currency(self) -> str:
        return self.project.currency or self.data.currency * self.data.is_example

    @property
    def view(self) -> View:
        """The view in front. Views are built when first seen, which keeps the start quick."""
        index = self.pages.currentIndex()
        if index not in self.views:
            self.views[index] = self._build(VIEWS[index])
            self.pages.currentWidget().setLayout(down(self.views[index]))
        return self.views[index]

    def show_view(self, kind: type[View]) -> None:
        if isinstance(self.model, kind.needs):
            self.pages.setCurrentIndex(VIEWS.index(kind))

    @property
    def _has_scopes(self) -> bool:
        """Items that share a budget are checked only together."""
        model = self.model
        is_joint = isinstance(model, SharesBudget) and model.is_joint(self.reader.settings)
        is_checking = VIEWS[self.pages.currentIndex()].is_check
        return self.reader.joined.count > 1 and model.level < Level.LIST and not (is_joint and is_checking)

    @property
    def _scope(self) -> int | None:
        return self.item if self._has_scopes and self.one_item.isChecked() else None

    @property
    def shown(self) -> Shown:
        solving, trouble = self.solving, self.solving.trouble
        missing = missing_inputs(self.reader) if trouble and any(fault.is_missing for fault in solving.faults) else []
        if missing and all(fault.is_missing for fault in solving.faults):
            trouble = f"No answer yet. Still needed: {missing_words(self.model, missing)}."
        grid = self.views.get(VIEWS.index(DataView))
        selection = grid.selected_keys() if isinstance(grid, DataView) and isinstance(self.view, WhatIfView) else ()
        outcome = (solving.solved, trouble, solving.faults, bool(missing))
        return Shown(self.reader, self.item, *outcome, self.state.what_ifs, self.project.data_sets, selection)

    def show_project(self, project: Project) -> None:
        before, self.project = self.project, project
        self.header.show_project(project)
        old = before.data_of(self.model)
        if self.data is not old or project.currency != before.currency:
            self.reader = CaseReader(self.model, self.data)
            self.item = min(self.item, self.reader.joined.count - 1) if self.data.name == old.name else 0
            if self.data.name != old.name:
                self._forget_results()
            self.solve()
        elif project is not before:
            self._follow()

    def _forget_results(self) -> None:
        """Nothing of another data set may linger, even faded."""
        self.solving.faults = ()
        for view in self.views.values():
            if isinstance(view, AnswerView | DerivedView):
                view.result.show_report(None)

    def solve(self, is_new: bool = True) -> None:
        self._scope_solved = self._scope
        self.solving.solve(self.data, self.project.currency, self._scope, is_new)
        for view in self.views.values():
            if isinstance(view, DerivedView) and is_new:
                view.runner.cancel()
        self._show_form()
        # A quick answer replaces the last one without a flicker.
        if not isinstance(self.view, AnswerView) or self.view.result.report is None:
            self.view.follow(self.shown)

    def start_again(self) -> None:
        self.view.start_again() if self.solving.solved and self.view.is_check else self.solve()

    def _follow_scope(self) -> None:
        self.solve(is_new=False) if self._scope != self._scope_solved else self._follow()

    def _show_form(self) -> None:
        self._scopes.setVisible(self._has_scopes)
        role = VIEWS[self.pages.currentIndex()].role
        self.form.show_data(self.reader, self.item, self.solving.faults, self._currency, role)

    def _follow(self) -> None:
        with window_first():
            self._show_form()
            self.view.follow(self.shown)

    def select(self, item: int) -> None:
        if item != self.item:
            self.item = item
            self._follow_scope()

    def _with_currency_of(self, data: DataSet) -> Project:
        """A sign that is typed or imported becomes the project's, if it has none."""
        return replace(self.project, currency=self.project.currency or currency_in_data(data)[:LONGEST_CURRENCY])

    def set_data(self, data: DataSet, typing_in: str = "") -> None:
        self.edited.emit(self._with_currency_of(data).with_data(data), typing_in)

    def set_value(self, name: str, text: str) -> None:
        self.set_data(with_setting(self.model, self.data, self.reader.inputs[name], text, decimal_mark()), name)

    def set_cell(self, name: str, text: str) -> None:
        self.set_data(with_item_cell(self.reader.joined, self.item, name, text, decimal_mark()), f"{self.item} {name}")

    def pick(self, names: Sequence[str], value: float) -> None:
        data = self.data
        for name in names:
            text = exact_text(value) if name == names[0] else ""
            data = with_setting(self.model, data, self.reader.inputs[name], text, ".")
        self.set_data(data)

    def start_on(self, data: DataSet) -> None:
        self.edited.emit(self._with_currency_of(data).starting(self.model, data), "")
        if self.model.is_by_site and not any(any(table.rows) for table in data.tables.values()):
            self.show_view(DataView)

    def work_on(self, name: str) -> None:
        data = self.project.data_sets[name]
        data = data if data.is_read_by(self.model) else with_new_choices(data, self.model)
        self.edited.emit(self.project.with_data(data).working_on(self.model, name), "")
        self.ask_for_missing()

    def ask_for_missing(self) -> None:
        if missing_inputs(self.reader):
            self.set_data(bringing_in.completed(self, self.reader, self._currency))

    def _take(self, data: DataSet, is_new: bool) -> None:
        self.start_on(with_new_choices(data, self.model)) if is_new else self.set_data(data)
        self.show_view(AnswerView)
        self.ask_for_missing()

    def take_sheets(self, sheets: Sequence[Sheet], path: Path | None = None) -> None:
        finders = (bringing_in.demand_in_history, bringing_in.life_in_records)
        if path and (name := next(filter(None, (find(self.model, sheets) for find in finders)), "")):
            self.estimate(name, path)
        elif outcome := bringing_in.previewed(self, self.reader, sheets, path):
            self._take(*outcome)

    def open_list(self) -> None:
        if path := choose_to_open(self, "Open a parts list", TABLE_FILES):
            self.take_sheets(bringing_in.read_sheets(self, path), path)

    def paste_list(self) -> None:
        self.take_sheets(bringing_in.pasted_sheets(self))

    def estimate(self, name: str, path: Path | None = None) -> None:
        if outcome := bringing_in.estimated(self, self.reader, self.item, name, path):
            self.said.emit(outcome[2])
            self._take(*outcome[:2])

    def results(self) -> TabResults:
        """Raises FileError if there are none for the data as it stands."""
        shown = self.shown
        if shown.solved is None:
            raise FileError(shown.trouble or "It is still being solved. Try again when that is done.")
        checks = [(view.title, report) for _, view in sorted(self.views.items()) if (report := view.report_for(shown))]
        briefed = self.briefed.simulation if self.briefed and self.briefed.solved is shown.solved else None
        simulation = dict(checks).get(SimulationView.title) or briefed
        return TabResults(shown.solved, [(AnswerView.title, shown.solved.report), *checks], simulation)
