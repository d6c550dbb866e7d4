"""A view whose report is worked out, in the background, from what the tab has solved."""

from collections.abc import Callable

from PySide6.QtWidgets import QLayout

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.modelling.model import AnyModel
from core.results.solved import Solved
from gui.reports.report_view import ReportView
from gui.views.view import Shown, View
from gui.widgets.controls import down
from gui.work.runner import ProgressStrip, Runner


class DerivedView(View):
    is_check = True
    shown: Shown

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self.result, self.runner = ReportView(), Runner(self)
        self._worked_on: tuple[Solved, object] | None = None
        self.runner.slow.connect(self.result.fade)
        self.runner.stopped.connect(lambda: self.result.outdate("Cancelled. Press F5 to start again."))

    def lay_out(self, controls: QLayout) -> None:
        self.setLayout(down(controls, ProgressStrip(self.runner), self.result, grow=self.result, margin=5))

    def choices(self, shown: Shown) -> object:
        """Whatever the report depends on, beside what was solved."""
        return None

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        """Raises InputError if the view's own controls are faulty."""
        raise NotImplementedError

    def is_up_to_date(self, shown: Shown) -> bool:
        return bool(
            self._worked_on and self._worked_on[0] is shown.solved and self._worked_on[1] == self.choices(shown)
        )

    def drop_work(self, reason: str = "") -> None:
        self._worked_on = None
        self.runner.cancel()
        self.result.outdate(reason)

    def follow(self, shown: Shown) -> None:
        self.shown = shown
        if shown.solved is None:
            self.drop_work(shown.trouble)
        elif not self.is_up_to_date(shown):
            self.start_again()

    def start_again(self) -> None:
        if (solved := self.shown.solved) is None:
            return
        self._worked_on = (solved, self.choices(self.shown))
        self.result.outdate()
        try:
            self.runner.start(self.job(solved), self.result.show_report, lambda error: self.result.outdate(str(error)))
        except InputError as error:
            self.runner.cancel()
            self.result.outdate(error.reason)

    def report_for(self, shown: Shown) -> Report | None:
        return self.result.report if self.result.is_current and self.is_up_to_date(shown) else None
