"""Demand from an issue history."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QLineEdit, QWidget

from core.basics.errors import FileError
from core.basics.progress import Progress
from core.basics.report import Table
from core.basics.units import PERIODS
from core.cases.reader import CaseReader
from core.data.data_set import DataSet
from core.modelling import facts
from core.modelling.parameters import Parameter
from core.models import MODELS
from core.records.demand_fit import DemandFit, all_items_table, demand_report, fit_demands
from core.records.estimates import with_facts
from core.records.filling import Filling, demand_fillings
from core.records.history import HEADERS, History, header_score
from core.records.reading_history import HoldsLives, read_history
from gui.records.dialog import RecordsDialog, chooser_of
from gui.work.waiting import wait_for


def _tabs_for_lives() -> str:
    return " or ".join(
        model.title
        for model in MODELS.values()
        if any(each.records and each.fact is facts.MEAN_LIFE for each in model.parameters.values())
    )


class DemandDialog(RecordsDialog):
    headers = HEADERS

    def __init__(self, parent: QWidget, reader: CaseReader, item: int, declared: Parameter, path: Path) -> None:
        super().__init__(parent, reader, item, declared, path, header_score)
        self._found: tuple[History, list[DemandFit], list[Filling], Table] | None = None
        self.blank = chooser_of("A blank means", {"missing": "No record", "zero": "No demand"}, self.refit)
        self.period = chooser_of("A period is a", {unit: unit for unit in PERIODS}, self.refit)
        self.period.choose("month")
        self.sign = chooser_of(
            "Issues are", {None: "As most rows", "positive": "Positive", "negative": "Negative"}, self.refit
        )
        self.span = (QLineEdit(), QLineEdit())
        for day, name in zip(self.span, ("From", "To"), strict=True):
            day.setAccessibleName(name)
            day.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 12))
            day.editingFinished.connect(self.refit)
        self.lay_out(self.blank, self.period, self.sign, *self.span)
        self.table = self.report_view.tables.view
        self.table.selectionModel().currentRowChanged.connect(self._follow_table)

    def _follow_table(self, index: QModelIndex) -> None:
        if index.isValid() and (row := int(self.table.rows.order[index.row()])) != self.items.currentIndex():
            self.items.setCurrentIndex(row)
            self.follow_item()

    def fit(self) -> tuple[Sequence[str], Sequence[str]]:
        sheet, period, model = self.sheet, self.period.currentData(), self.reader.model
        options = replace(
            self.record_options(),
            blank_is_zero=self.blank.currentData() == "zero",
            period=period,
            issue_sign=self.sign.currentData(),
            first_day=self.span[0].text().strip(),
            last_day=self.span[1].text().strip(),
            by_base=model.is_by_site,
        )

        def job(progress: Progress) -> tuple[History, list[DemandFit], list[Filling], Table]:
            history = read_history(sheet, options)
            fits = fit_demands(history)
            return (
                history,
                fits,
                demand_fillings(model, self.declared, fits, history.unit),
                all_items_table(history, fits),
            )

        try:
            history, fits, _, _ = self._found = wait_for(self, "Reading the history", job)
        except HoldsLives:
            raise FileError(
                f"{sheet.title} seems to hold the lives of units, and this tab estimates demand by date or period. "
                f"Open it with From records on {_tabs_for_lives()}. The mean life that it gives is then in the data "
                "for this tab too."
            ) from None
        self.period.choose(history.unit)
        for day, label in zip(self.span, history.labels, strict=True):
            day.setPlaceholderText(label)
            day.setEnabled(history.covered is not None)
        cycle = [f"One {history.unit} is taken as one cycle."] * (not model.has_time_unit)
        return [fit.name for fit in fits], (*history.notes, *cycle)

    def show_item(self) -> str:
        assert self._found
        (history, fits, fillings, table), row = self._found, self.items.currentIndex()
        self.report_view.show_report(
            replace(demand_report(history, fits[row], row, table), warnings=fillings[row].warnings)
        )
        self.table.select(row)
        return fits[row].item

    def with_other_columns(self, data: DataSet) -> DataSet:
        assert self._found
        return with_facts(self.reader.model, data, self._found[0].facts, self._found[0].decimal)

    def fillings(self, everything: bool) -> Sequence[Filling]:
        assert self._found
        return self._found[2] if everything else [self._found[2][self.items.currentIndex()]]
