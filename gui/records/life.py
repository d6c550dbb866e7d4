"""Lives, repair times and repair costs from records."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from core.basics.errors import FileError, InputError
from core.basics.progress import Progress, step
from core.basics.units import DAYS_IN
from core.cases.reader import CaseReader
from core.data.data_set import DataSet
from core.maths.lifetimes import FAMILIES
from core.modelling import facts
from core.modelling.parameters import Parameter
from core.records.estimates import with_facts
from core.records.filling import OPERATING_HOURS, Filling, life_filling
from core.records.life_columns import HEADERS
from core.records.life_fit import Fit, fit_lives
from core.records.life_report import doubts, life_report, why_no_fit
from core.records.reading_lives import EVERY_END_A_FAILURE, LifeRecords, Wanted, read_lives
from gui.records.dialog import RecordsDialog, chooser_of
from gui.work.waiting import wait_for


class LifeDialog(RecordsDialog):
    headers = HEADERS

    def __init__(self, parent: QWidget, reader: CaseReader, item: int, declared: Parameter, path: Path) -> None:
        super().__init__(parent, reader, item, declared, path, HEADERS.score)
        self.wants_cost = bool(declared.quantity and declared.quantity.is_money)
        self.records = LifeRecords({}, None, False, ())
        self.fits: dict[str, list[Fit]] = {}
        self.pattern = chooser_of("Pattern", {None: "The best fit", **FAMILIES}, self.follow_item)
        self._is_life = declared.fact is facts.MEAN_LIFE
        self.unit = chooser_of("Times are in", {"": OPERATING_HOURS}, self.follow_item)
        self._choices = reader.item(item).finders[0].found
        self.as_of = QLineEdit(placeholderText="last date")
        self.as_of.setAccessibleName("Records end on")
        self.as_of.editingFinished.connect(self.refit)
        self.lay_out(self.pattern, *(() if self.wants_cost else (self.unit, self.as_of)))

    def fit(self) -> tuple[Sequence[str], Sequence[str]]:
        sheet, options = self.sheet, replace(self.record_options(), as_of=self.as_of.text().strip())
        wanted = Wanted.REPAIR_COSTS if self.wants_cost else Wanted.LIVES if self._is_life else Wanted.REPAIR_TIMES

        def job(progress: Progress) -> tuple[LifeRecords, dict[str, list[Fit]]]:
            records = read_lives(sheet, options, wanted)
            items = records.by_item.items()
            return records, {
                item: fit_lives(lives, step(progress, index, len(items))) for index, (item, lives) in enumerate(items)
            }

        self.records, self.fits = wait_for(self, "Fitting", job)
        if self.records.is_cost != self.wants_cost:
            raise FileError(
                f"These records have no column of {'costs' if self.wants_cost else 'times'}. "
                "Say which it is (--column)."
            )
        self._offer_units()
        unnamed = ["The file names no time unit: check the one chosen above."] * (
            self.records.time_unit is None and not self.wants_cost
        )
        return list(self.fits), (*(note for note in self.records.notes if note != self.records.passed_over), *unnamed)

    def _offer_units(self) -> None:
        """A life in hours is taken to be in operating hours, unless the user says that the unit runs all the time."""
        named = self.records.time_unit
        units = [f"{unit}s" for unit in DAYS_IN if named in (None, unit)]
        units[:0] = [OPERATING_HOURS] * (self._is_life and named in (None, "hour"))
        usual = f"{self.reader.joined.data.time_unit}s"
        self.unit.offer(units, 0 if named else units.index(usual))
        self.unit.setEnabled(len(units) > 1)

    @property
    def _unit_words(self) -> str:
        return "" if self.wants_cost else self.unit.currentText()

    def _chosen(self, item: str) -> Fit | None:
        return next((fit for fit in self.fits[item] if self.pattern.currentData() in (None, fit.family)), None)

    def show_item(self) -> str:
        item = self.items.currentText()
        lives, other_way = self.records.by_item[item], self.records.passed_over
        report = life_report(lives, self.fits[item], self._chosen(item), self._unit_words, self.wants_cost)
        choice = [f"{other_way} To change that, click Columns."] * bool(other_way)
        self.report_view.show_report(replace(report, warnings=(*choice, *report.warnings)))
        return item

    def with_other_columns(self, data: DataSet) -> DataSet:
        return with_facts(self.reader.model, data, self.records.descriptions, ".")

    def _filling(self, item: str) -> Filling:
        fit, lives = self._chosen(item), self.records.by_item[item]
        if fit is None:
            raise InputError(why_no_fit(lives))
        assumed = [EVERY_END_A_FAILURE] * (self._is_life and EVERY_END_A_FAILURE in self.records.notes)
        return life_filling(self.declared, self._choices, item, fit, self._unit_words, (*doubts(lives, fit), *assumed))

    def fillings(self, everything: bool) -> Sequence[Filling]:
        if not everything:
            return [self._filling(self.items.currentText())]
        found = []
        for item in self.fits:
            with suppress(InputError):  # such an item keeps what the list has
                found.append(self._filling(item))
        return found
