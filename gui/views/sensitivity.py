"""How much each input matters."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.report import Report
from core.basics.units import rounded
from core.checks.knob import Knob, knobs_of
from core.checks.ranges import Influence, influences
from core.checks.sensitivity import sensitivity_report
from core.modelling.abilities import Swept
from core.modelling.model import AnyModel
from core.results.solved import Solved
from gui.views.derived import DerivedView
from gui.views.view import Shown
from gui.widgets.controls import Chooser, across
from gui.widgets.dialogs import plain_label
from gui.widgets.preferences import decimal_mark


class SensitivityView(DerivedView):
    title = "Sensitivity"
    needs = Swept

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self._knobs: list[Knob] = []
        self._found: tuple[Solved | None, list[Influence]] = (None, [])
        self.chooser = Chooser("Input to sweep", 30)
        self.chooser.activated.connect(self._choose_input)
        self.ends = (QLineEdit(), QLineEdit())
        for end, name in zip(self.ends, ("From", "To"), strict=True):
            end.setAccessibleName(name)
            end.setFixedWidth(100)
            end.setToolTip("A value, or a change such as x2 or -10 days")
            end.textEdited.connect(lambda: self.follow(self.shown))
        self.lay_out(
            across(
                plain_label("Sweep"),
                self.chooser,
                plain_label("from"),
                self.ends[0],
                plain_label("to"),
                self.ends[1],
                None,
            )
        )

    def _choose_input(self) -> None:
        for end in self.ends:
            end.clear()
        self.follow(self.shown)

    def choices(self, shown: Shown) -> object:
        return (self.chooser.currentIndex(), *(end.text() for end in self.ends))

    def follow(self, shown: Shown) -> None:
        solved = shown.solved
        if solved and not (self._knobs and self._knobs[0].solved is solved):
            self._knobs = knobs_of(solved)
            names = [knob.declared.name for knob in self._knobs]
            guessed = self._knobs[0].model.guessed_input
            self.chooser.offer([knob.label for knob in self._knobs], names.index(guessed) if guessed in names else 0)
        super().follow(shown)

    def job(self, solved: Solved) -> Callable[[Progress], Report]:
        knob, ends = self._knobs[self.chooser.currentIndex()].for_ends([end.text() for end in self.ends]), []
        for end, usual in zip(self.ends, knob.usual_range(), strict=True):
            end.setPlaceholderText(rounded(usual, 6))
            try:
                ends.append(knob.read(end.text(), decimal_mark()) if end.text().strip() else usual)
            except InputError as error:
                raise InputError(f"{end.accessibleName()}: {error.reason}") from None

        def work(progress: Progress) -> Report:
            if self._found[0] is not solved:  # the same for every sweep of one case
                self._found = (solved, influences(solved, progress))
                progress = step(progress, 19, 20)
            return sensitivity_report(self._found[1], knob, min(ends), max(ends), progress)

        return work
