"""The advice beside today's practice, and beside pinned cases."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit

from core.basics.errors import InputErrors
from core.basics.progress import Progress, step
from core.basics.report import Report
from core.checks.comparison import MOST_PINNED, comparison_report
from core.modelling.parameters import Role
from core.projects.project import NamedCase
from core.single_case import Solved, solve_entry
from gui.views.derived import DerivedView
from gui.widgets.controls import Chooser, across, button
from gui.widgets.dialogs import tell
from gui.widgets.preferences import decimal_mark

if TYPE_CHECKING:
    from gui.tabs.tab import DecisionTab


class ComparisonView(DerivedView):
    title = "Compare"
    role = Role.TODAY

    def __init__(self, tab: "DecisionTab") -> None:
        super().__init__(tab)
        self.name = QLineEdit(placeholderText="A name for this case", maxLength=40)
        self.name.setAccessibleName("A name for this case")
        self.name.setMinimumWidth(180)
        self.name.returnPressed.connect(self.pin)
        self.pin_button = button(
            "Pin this case", self.pin, "Keep these inputs, and draw their curves beside the next case's"
        )
        self.chooser = Chooser("Pinned cases", 18)
        self._for_pinned = (self.chooser, button("Load", self.load), button("Unpin", self.unpin))
        self.lay_out(across(self.name, self.pin_button, None, *self._for_pinned))

    def choices(self) -> object:
        return self.tab.state.pinned

    def follow(self) -> None:
        pinned = self.tab.state.pinned
        self.chooser.offer([case.name for case in pinned])
        self.pin_button.setEnabled(self.tab.solved is not None)
        for control in self._for_pinned:
            control.setVisible(bool(pinned))
        super().follow()

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        pinned, decimal = self.tab.state.pinned, decimal_mark()

        def work(progress: Progress) -> Report:
            others: list[tuple[str, Solved | None]] = []
            for index, case in enumerate(pinned):
                try:
                    others.append(
                        (
                            case.name,
                            solve_entry(
                                solved.model,
                                case.entry,
                                solved.units.currency,
                                decimal,
                                step(progress, index, len(pinned)),
                            ),
                        )
                    )
                except InputErrors:
                    others.append((case.name, None))
            return comparison_report(solved, others)

        return work

    def pin(self) -> None:
        state = self.tab.state
        taken = [case.name for case in state.pinned]
        name = self.name.text().strip() or next(
            text for number in range(1, len(taken) + 2) if (text := f"Case {number}") not in taken
        )
        if name in taken:
            tell(self, f'A case named "{name}" is pinned already. Choose another name, or unpin that one.')
        elif len(taken) >= MOST_PINNED:
            tell(self, f"Up to {MOST_PINNED} cases can be pinned. Unpin one first.")
        else:
            self.name.clear()
            self.tab.edited.emit(replace(state, pinned=(*state.pinned, NamedCase(name, state.entry))), "")

    def load(self) -> None:
        self.tab.set_entry(self.tab.state.pinned[self.chooser.currentIndex()].entry)

    def unpin(self) -> None:
        state, index = self.tab.state, self.chooser.currentIndex()
        self.tab.edited.emit(replace(state, pinned=state.pinned[:index] + state.pinned[index + 1 :]), "")
