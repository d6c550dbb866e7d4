"""Asking what if, and the question in reverse."""

from collections.abc import Callable
from dataclasses import replace
from textwrap import shorten

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QLineEdit, QMenu, QPushButton

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import counted
from core.checks.what_if import outcomes_of, what_if_report
from core.data.editing import with_own_unit
from core.data.what_ifs import MOST_WHAT_IFS, Change, RowKey, WhatIf, read_step, with_one_reading
from core.modelling.abilities import RanksImprovements, Swept
from core.modelling.model import AnyModel
from core.modelling.parameters import Level, Role
from core.results.solved import Solved, with_names
from gui.views.derived import DerivedView
from gui.views.view import Shown
from gui.widgets.controls import Chooser, across, button, down
from gui.widgets.dialogs import plain_label, plain_tip
from gui.widgets.preferences import decimal_mark
from gui.widgets.theme import TonedLabel

_LONGEST_NAME = 50


class WhatIfView(DerivedView):
    title = "What if"
    needs = Swept
    changed = Signal(object)  # the tab's new what-ifs

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self.input, self.rows = Chooser("Input to change", 22), Chooser("Rows to change", 16)
        self.change = QLineEdit(placeholderText="x2, +20%, -10 days", maxLength=60)
        self.change.setAccessibleName("The change")
        self.change.returnPressed.connect(self.ask)
        self.input.activated.connect(self._hint_at_change)
        self.saved, self.problem = Chooser("What-ifs", 24), TonedLabel("error", "error_ground")
        self._for_saved = (
            self.saved,
            button("Add the change to it", self.extend),
            button("Rename...", self.rename),
            button("Remove", self.remove),
        )
        self.others = QPushButton("Another data set")
        self.others.setToolTip("Set another data set beside this one")
        self.others.setMenu(QMenu(self.others))
        self.reverse = QPushButton("What is worth improving?")
        self.reverse.setCheckable(True)
        self.reverse.toggled.connect(lambda: self.follow(self.shown))
        asking = across(
            plain_label("What if"), self.input, self.change, self.rows, button("Ask", self.ask), grow=self.change
        )
        managing = across(*self._for_saved, None, self.others, *[self.reverse] * isinstance(model, RanksImprovements))
        self.lay_out(down(asking, managing, self.problem))

    def choices(self, shown: Shown) -> object:
        asked = tuple(replace(each, in_brief=True) for each in shown.what_ifs)
        return asked, [shown.data_sets.get(each.other_data) for each in asked], self.reverse.isChecked()

    def _offer_inputs(self, shown: Shown) -> None:
        """Those that the answer rests on, and the choices that it could."""
        assert shown.solved
        read, chosen = shown.solved.tally.read, self.input.currentData()
        inputs = [
            each
            for name, each in self.model.inputs.items()
            if name in read and (each.quantity or each.choices) and each.role in (Role.INPUT, Role.SETTING)
        ]
        inputs = [each for each in inputs if not each.only_with or each.name in shown.solved.tally.needed]
        inputs.sort(key=lambda each: (each.rare, not each.is_source))
        if [each.name for each in inputs] != [self.input.itemData(index) for index in range(self.input.count())]:
            self.input.clear()
            for declared in inputs:
                self.input.addItem(declared.label, declared.name)
            self.input.choose(chosen or "operating_hours")
            self._hint_at_change()

    def _hint_at_change(self) -> None:
        declared = self.model.inputs[self.input.currentData()]
        timed = {1: ", -10 days", -1: ", 40 per month"}.get(
            declared.quantity.time_power if declared.quantity else 0, ""
        )
        self.change.setPlaceholderText(", ".join(declared.choices) or f"x2, +20%{timed}, or a new value")
        self.input.setToolTip(plain_tip(declared.help))

    def follow(self, shown: Shown) -> None:
        if shown.solved:
            self._offer_inputs(shown)
        selection = f"{counted(len(shown.selection), 'row')} selected in Data"
        self.rows.offer(["for all rows", *[f"for the {selection}"] * bool(shown.selection)])
        self.rows.setToolTip("To change some items or bases only, select their rows under Data first")
        self.saved.offer([each.name for each in shown.what_ifs], len(shown.what_ifs))
        for control in self._for_saved:
            control.setVisible(bool(shown.what_ifs))
        others = [
            name
            for name, data in shown.data_sets.items()
            if name != shown.reader.joined.data.name and data.is_read_by(self.model)
        ]
        self.others.menu().clear()
        for name in others:
            self.others.menu().addAction(name.replace("&", "&&")).triggered.connect(
                lambda _=False, name=name: self._add(WhatIf(name, (), name))
            )
        self.others.setVisible(bool(others))
        super().follow(shown)

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        model, shown = self.model, self.shown
        if isinstance(model, RanksImprovements) and self.reverse.isChecked():
            return lambda progress: with_names(
                model.improvements(solved.solutions[0], solved.units, progress), solved.results
            )
        return lambda progress: what_if_report(solved, outcomes_of(solved, shown.what_ifs, shown.data_sets, progress))

    def report_for(self, shown: Shown) -> Report | None:
        return super().report_for(shown) if shown.what_ifs or self.reverse.isChecked() else None

    def _typed_change(self) -> Change | None:
        if self.input.currentData() is None:
            return None
        declared, time_unit = self.model.inputs[self.input.currentData()], self.shown.reader.joined.data.time_unit
        text = with_one_reading(self.change.text(), decimal_mark())
        try:
            step = read_step(declared, text, time_unit, ".")
            if declared.quantity and declared.quantity.time_power and step.kind != "times" and text[-1].isdigit():
                example = with_own_unit(text, declared.quantity, "day" if declared.quantity.time_power > 0 else "month")
                raise InputError(f'Give it a unit, such as "{example}".')
        except InputError as error:
            self.problem.say(f"{declared.label}: {error.reason}")
            return None
        self.problem.say("")
        rows: tuple[RowKey, ...] = (
            self.shown.selection if self.rows.currentIndex() and declared.level < Level.LIST else ()
        )
        return Change(declared.name, step.amount if declared.choices else text, rows)

    def _free_name(self, wanted: str) -> str:
        taken = [each.name for each in self.shown.what_ifs]
        names = (
            shorten(wanted, _LONGEST_NAME, placeholder="...") + f" ({number})" * (number > 1)
            for number in range(1, len(taken) + 2)
        )
        return next(name for name in names if name not in taken)

    def _add(self, what_if: WhatIf) -> None:
        if len(self.shown.what_ifs) >= MOST_WHAT_IFS:
            self.problem.say(f"A tab holds up to {MOST_WHAT_IFS} what-ifs. Remove one first.")
            return
        self.change.clear()
        self.reverse.setChecked(False)
        self.changed.emit((*self.shown.what_ifs, replace(what_if, name=self._free_name(what_if.name))))
        self.saved.setCurrentIndex(self.saved.count() - 1)

    def _replace_chosen(self, *new: WhatIf) -> None:
        what_ifs, index = self.shown.what_ifs, self.saved.currentIndex()
        self.changed.emit((*what_ifs[:index], *new, *what_ifs[index + 1 :]))
        self.saved.setCurrentIndex(min(index, self.saved.count() - 1))

    def ask(self) -> None:
        if change := self._typed_change():
            name = change.words(self.model)
            self._add(WhatIf(name if len(name) <= _LONGEST_NAME else change.words(self.model, 0), (change,)))

    def extend(self) -> None:
        if change := self._typed_change():
            chosen = self.shown.what_ifs[self.saved.currentIndex()]
            is_named_by_us = any(
                chosen.name == each.words(self.model, most) for each in chosen.changes for most in (0, 3)
            )
            name = self._free_name(f"{chosen.name}, and more") if is_named_by_us else chosen.name
            self.change.clear()
            self._replace_chosen(replace(chosen, name=name, changes=(*chosen.changes, change)))

    def rename(self) -> None:
        chosen = self.shown.what_ifs[self.saved.currentIndex()]
        text, accepted = QInputDialog.getText(self, "Rename the what-if", "Its name", text=chosen.name)
        if accepted and text.strip() not in ("", chosen.name):
            self._replace_chosen(replace(chosen, name=self._free_name(text.strip())))

    def remove(self) -> None:
        self._replace_chosen()
