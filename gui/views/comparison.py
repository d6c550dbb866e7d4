"""The advice beside today's practice, and beside pinned cases."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from core.basics.progress import Progress, step
from core.basics.report import Report
from core.checks.comparison import MOST_PINNED, comparison_report, pinned_solved
from core.modelling.abilities import ComparedWithToday
from core.modelling.model import AnyModel
from core.modelling.parameters import Role
from core.results.solved import Solved
from gui.views.derived import DerivedView
from gui.views.view import Shown
from gui.widgets.controls import Chooser, across, button
from gui.widgets.dialogs import tell


class ComparisonView(DerivedView):
    title = "Compare"
    role = Role.TODAY
    needs = ComparedWithToday
    pinned_changed = Signal(object)
    load_wanted = Signal(object)  # a pinned data set, for the tab to work on

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self.name = QLineEdit(placeholderText="A name for this case", maxLength=40)
        self.name.setAccessibleName("A name for this case")
        self.name.setMinimumWidth(180)
        self.name.returnPressed.connect(self.pin)
        self.pin_button = button("Pin this case", self.pin, "Keep a copy of the data, to set beside it after changes")
        self.chooser = Chooser("Pinned cases", 18)
        load = button("Load", self.load, "Work on a copy of it, as a new data set")
        self._for_pinned = (self.chooser, load, button("Unpin", self.unpin))
        self.lay_out(across(self.name, self.pin_button, None, *self._for_pinned))

    def choices(self, shown: Shown) -> object:
        return shown.pinned

    def follow(self, shown: Shown) -> None:
        self.chooser.offer([data.name for data in shown.pinned])
        self.pin_button.setEnabled(shown.solved is not None)
        for control in self._for_pinned:
            control.setVisible(bool(shown.pinned))
        super().follow(shown)

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        pinned = self.shown.pinned

        def work(progress: Progress) -> Report:
            others = [
                (data.name, pinned_solved(solved, data, step(progress, index, len(pinned))))
                for index, data in enumerate(pinned)
            ]
            return comparison_report(solved, others)

        return work

    def pin(self) -> None:
        pinned = self.shown.pinned
        taken = [data.name for data in pinned]
        name = self.name.text().strip() or next(
            text for number in range(1, len(taken) + 2) if (text := f"Case {number}") not in taken
        )
        if name in taken:
            tell(self, f'A case named "{name}" is pinned already. Choose another name, or unpin that one.')
        elif len(taken) >= MOST_PINNED:
            tell(self, f"Up to {MOST_PINNED} cases can be pinned. Unpin one first.")
        else:
            self.name.clear()
            self.pinned_changed.emit((*pinned, replace(self.shown.reader.joined.data, name=name)))

    def load(self) -> None:
        self.load_wanted.emit(self.shown.pinned[self.chooser.currentIndex()])

    def unpin(self) -> None:
        pinned, index = self.shown.pinned, self.chooser.currentIndex()
        self.pinned_changed.emit(pinned[:index] + pinned[index + 1 :])
