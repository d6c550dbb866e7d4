"""The offer to trim or raise the spend until the simulated availability meets the target."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from core.basics.units import percent
from core.checks.fleet.meeting_target import CONDITIONS, PICKS, Offer
from core.modelling.fleet_scenario import World
from core.results.solved import Solved
from gui.widgets.controls import Chooser, across, button, down, holding
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel


class TargetOffer(QWidget):
    search_wanted = Signal()
    picked = Signal(object, float)

    def __init__(self) -> None:
        super().__init__()
        self.world_chooser = Chooser("What happens in your fleet", 36)
        for world, words in CONDITIONS.items():
            self.world_chooser.addItem(words, world)
        self.world_chooser.currentIndexChanged.connect(self._show)
        self.search_button = button("", self.search_wanted.emit)
        self.apply_button = button("Use this budget", self._apply, "It takes the target's place. You can undo it.")
        self.words = TonedLabel("ink", "advice_ground")
        self._asking = holding(across(plain_label("In my fleet,"), self.world_chooser, self.search_button, None))
        self.setLayout(down(self._asking, across(self.words, self.apply_button, grow=self.words)))
        self._solved: Solved | None = None
        self._offer: Offer | None = None  # for what is solved
        self._applied: tuple[Offer, list[object]] | None = None  # with the inputs that it gave, once they are known
        self._show()

    @property
    def world(self) -> World:
        return World(self.world_chooser.currentData())

    @property
    def awaits_check(self) -> bool:
        """An offer was applied, and its plan has yet to be solved."""
        return bool(self._applied and not self._applied[1])

    def follow(self, solved: Solved | None) -> None:
        if solved is not self._solved:
            self._solved, self._offer = solved, None
        if solved and self._applied and self.awaits_check:
            offer, case = self._applied[0], solved.cases[0]
            is_its_plan = (case.budget, case.target_availability) == (offer.budget, None)
            self._applied = (offer, solved.cases) if is_its_plan else None
        self._show()

    def show_offer(self, offer: Offer | None) -> None:
        self._offer = offer
        self._show()

    def _show(self) -> None:
        solved, words = self._solved, ""
        offer = self._offer if self._offer and self._offer.world is self.world else None
        target = solved and solved.cases[0].target_availability
        if solved and offer:
            words = offer.words(solved.units)
        elif solved and self._applied and self._applied[1] == solved.cases:
            words = self._applied[0].applied_words(solved.units)
        self.search_button.setText(f"Find the spend that meets {percent(target or 0)}")
        self._asking.setVisible(bool(target))
        self.words.say(words)
        self.apply_button.setVisible(bool(offer and offer.is_worth_applying))

    def _apply(self) -> None:
        if offer := self._offer:
            self._applied = (offer, [])
            self.picked.emit(PICKS, offer.budget)
