"""The advice beside today's practice."""

from collections.abc import Callable

from core.basics.progress import Progress
from core.basics.report import Report
from core.checks.comparison import today_report
from core.modelling.abilities import ComparedWithToday
from core.modelling.model import AnyModel
from core.modelling.parameters import Role
from core.results.solved import Solved
from gui.views.derived import DerivedView
from gui.widgets.controls import across


class TodayView(DerivedView):
    title = "Against today"
    role = Role.TODAY
    needs = ComparedWithToday

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self.lay_out(across())

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        return lambda progress: today_report(solved, progress)
