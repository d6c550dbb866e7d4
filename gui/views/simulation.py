"""The check by simulation."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.report import Report
from core.checks.fleet.meeting_target import Offer, offer_for
from core.checks.fleet.report import fleet_report, has_fleet
from core.checks.simulation import SEED, simulation_report
from core.modelling.abilities import Simulated, SimulatedAsFleet
from core.modelling.model import AnyModel
from core.modelling.parameters import Role
from core.results.solved import Solved
from gui.views.derived import DerivedView
from gui.views.target_offer import TargetOffer
from gui.views.view import Shown
from gui.widgets.controls import Chooser, across, button, down
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel

_ABOUT_ITEMS = "Plays the advice out from random events, with none of the solver's cost formulas."
_ABOUT_FLEET = "Plays the plan out, failure by failure, with systems that wait for parts."


class SimulationView(DerivedView):
    title = "Check by simulation"
    role = Role.STRESS
    needs = Simulated
    picked = Signal(object, float)  # inputs, and the value that an accepted offer gives the first

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self.seed = QLineEdit(str(SEED.default), maxLength=12)
        self.seed.setAccessibleName(SEED.label)
        self.seed.setToolTip(SEED.help)
        self.seed.setFixedWidth(80)
        self.seed.returnPressed.connect(self.start_again)
        self.start_button = button("Simulate", self.start_again)
        self.kind = Chooser("What to simulate", 13)
        self.kind.addItems(("The whole fleet", "Item by item"))
        self.kind.currentIndexChanged.connect(self._change_kind)
        self._has_fleet = False
        self.about = TonedLabel("muted", text=_ABOUT_ITEMS)
        self.offer = TargetOffer()
        self.offer.search_wanted.connect(self.find_spend)
        self.offer.picked.connect(self.picked)
        starting = across(self.start_button, self.kind, self.about, plain_label(SEED.label), self.seed, grow=self.about)
        self.lay_out(down(starting, self.offer))

    @property
    def _is_whole_fleet(self) -> bool:
        return self._has_fleet and not self.kind.currentIndex()

    def choices(self, shown: Shown) -> object:
        return self._is_whole_fleet

    def _change_kind(self) -> None:
        self.drop_work()
        self.result.show_report(None)
        self.follow(self.shown)

    def follow(self, shown: Shown) -> None:
        """A simulation can take a while, so it waits for its button, unless an offer was just accepted."""
        self.shown, was_accepted = shown, self.offer.awaits_check
        if shown.solved:
            self._has_fleet = has_fleet(shown.solved)
        self.start_button.setEnabled(shown.solved is not None)
        self.kind.setVisible(self._has_fleet)
        self.about.say(_ABOUT_FLEET if self._is_whole_fleet else _ABOUT_ITEMS)
        self.offer.setVisible(self._is_whole_fleet)
        self.offer.follow(shown.solved if self._is_whole_fleet else None)
        if was_accepted and shown.solved:
            self.start_again()
        elif not self.is_up_to_date(shown):
            is_stale = bool(self.result.report) and not was_accepted
            self.drop_work(shown.trouble or "The inputs have changed. Simulate again." * is_stale)

    def _typed_seed(self) -> int:
        try:
            return int(SEED.read(self.seed.text(), ""))
        except InputError as error:
            raise InputError(f"{SEED.label}: {error.reason}") from None

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        seed, report = self._typed_seed(), fleet_report if self._is_whole_fleet else simulation_report
        return lambda progress: report(solved, seed, progress)

    def find_spend(self) -> None:
        """The plan in hand is simulated first, if it has not been."""
        solved, model, world, made = self.shown.solved, self.model, self.offer.world, self.report_for(self.shown)
        assert solved and isinstance(model, SimulatedAsFleet)

        def search(progress: Progress) -> tuple[Report, Offer]:
            report = made or fleet_report(solved, seed, step(progress, 0, 4))
            rest = progress if made else lambda share: progress((1 + 3 * share) / 4)
            return report, offer_for(model, solved.cases, solved.solutions[0], world, seed, rest)

        def show(found: tuple[Report, Offer]) -> None:
            self.result.show_report(found[0])
            self.offer.show_offer(found[1])

        self._worked_on = (solved, self.choices(self.shown))
        self.offer.show_offer(None)
        self.result.outdate()
        try:
            seed = self._typed_seed()
            self.runner.start(search, show, lambda error: self.result.outdate(str(error)))
        except InputError as error:
            self.runner.cancel()
            self.result.outdate(error.reason)
