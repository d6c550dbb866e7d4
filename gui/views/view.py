"""What the views of a tab have in common."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.basics.report import Report, Table
from core.modelling.parameters import Role

if TYPE_CHECKING:
    from gui.tabs.tab import DecisionTab


class View(QWidget):
    title: str
    role = Role.INPUT  # the form shows these parameters too while the view is in front

    def __init__(self, tab: "DecisionTab") -> None:
        super().__init__()
        self.tab = tab

    @property
    def listed(self) -> frozenset[str]:
        """The inputs that come from elsewhere than the form while this view is in front."""
        return frozenset()

    def solve_again(self) -> None:
        self.tab.solve()

    def whole_table(self) -> Table | None:
        """For exports: a table that is too wide for the report."""
        return None

    def follow(self) -> None:
        """Catch up with the tab. Called whenever it changes while this view is in front."""
        raise NotImplementedError

    def current_report(self) -> Report | None:
        """For exports: the view's result, if it is for the inputs as they now stand."""
        raise NotImplementedError
