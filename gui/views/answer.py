"""The answer to the case in the form."""

from typing import TYPE_CHECKING

from core.basics.report import Report
from gui.reports.report_view import ReportView
from gui.views.view import View
from gui.widgets.controls import down
from gui.widgets.theme import TonedLabel

if TYPE_CHECKING:
    from gui.tabs.tab import DecisionTab


class AnswerView(View):
    title = "Answer"

    def __init__(self, tab: "DecisionTab") -> None:
        super().__init__(tab)
        self.result = ReportView()
        self.result.picked.connect(tab.pick)
        self.aside = TonedLabel("muted")
        self.setLayout(down(self.aside, self.result, grow=self.result, margin=5))

    def follow(self) -> None:
        self.aside.say(
            "This is the case as typed. Your list's results are under Parts list." * bool(self.tab.state.parts)
        )
        report = self.current_report()
        if report is None:
            self.result.outdate(self.tab.trouble)
        elif report is not self.result.report or not self.result.is_current:
            self.result.show_report(report)

    def current_report(self) -> Report | None:
        return self.tab.solved.report if self.tab.solved else None
