"""A view whose report is worked out, in the background, from the tab's solved case."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLayout

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.single_case import Solved
from gui.reports.report_view import ReportView
from gui.views.view import View
from gui.widgets.controls import down
from gui.work.runner import ProgressStrip, Runner

if TYPE_CHECKING:
    from gui.tabs.tab import DecisionTab


class DerivedView(View):
    def __init__(self, tab: "DecisionTab") -> None:
        super().__init__(tab)
        self.result, self.runner = ReportView(), Runner(self)
        self._worked_on: tuple[Solved, object] | None = None
        self.runner.slow.connect(self.result.fade)
        self.runner.stopped.connect(lambda: self.result.outdate("Cancelled. Press F5 to start again."))

    def lay_out(self, controls: QLayout) -> None:
        self.setLayout(down(controls, ProgressStrip(self.runner), self.result, grow=self.result, margin=5))

    def choices(self) -> object:
        """Whatever the report depends on, beside the solved case."""
        return None

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        """Raises InputError if the view's own controls are faulty."""
        raise NotImplementedError

    def _is_up_to_date(self) -> bool:
        return bool(self._worked_on and self._worked_on[0] is self.tab.solved and self._worked_on[1] == self.choices())

    def follow(self) -> None:
        if self.tab.solved is None:
            self.runner.cancel()
            self.result.outdate(self.tab.trouble)
        elif not self._is_up_to_date():
            self.solve_again()

    def solve_again(self) -> None:
        solved = self.tab.solved
        if solved is None:
            self.tab.solve()
            return
        self._worked_on = (solved, self.choices())
        self.result.outdate()
        try:
            self.runner.start(self.job(solved), self.result.show_report, lambda error: self.result.outdate(str(error)))
        except InputError as error:
            self.runner.cancel()
            self.result.outdate(error.reason)

    def current_report(self) -> Report | None:
        return self.result.report if self.result.is_current and self._is_up_to_date() else None
