"""The check by simulation."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.checks.simulation import SEED, simulation_report
from core.modelling.abilities import Simulated
from core.modelling.model import AnyModel
from core.modelling.parameters import Role
from core.results.solved import Solved
from gui.views.derived import DerivedView
from gui.views.view import Shown
from gui.widgets.controls import across, button
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel


class SimulationView(DerivedView):
    title = "Check by simulation"
    role = Role.STRESS
    needs = Simulated

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self.seed = QLineEdit(str(SEED.default), maxLength=12)
        self.seed.setAccessibleName(SEED.label)
        self.seed.setToolTip(SEED.help)
        self.seed.setFixedWidth(80)
        self.seed.returnPressed.connect(self.start_again)
        self.start_button = button("Simulate", self.start_again)
        about = TonedLabel(
            "muted", text="Plays the advice out from random events, with none of the solver's cost formulas."
        )
        self.lay_out(across(self.start_button, about, plain_label(SEED.label), self.seed, grow=about))

    def follow(self, shown: Shown) -> None:
        """A simulation can take a while, so it waits for its button."""
        self.shown = shown
        self.start_button.setEnabled(shown.solved is not None)
        if not self.is_up_to_date(shown):
            self.drop_work(shown.trouble or "The inputs have changed. Simulate again." * bool(self.result.report))

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        try:
            seed = SEED.read(self.seed.text(), "")
        except InputError as error:
            raise InputError(f"{SEED.label}: {error.reason}") from None
        return lambda progress: simulation_report(solved, seed, progress)
