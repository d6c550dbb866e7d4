"""Whether a simulation bears a prediction out, in its cost and in its service."""

from dataclasses import dataclass
from enum import IntEnum

from core.basics.units import percent
from core.checks.playing_out import Estimate, Played
from core.modelling.performance import Words, overall

# A miss by more than this many half-widths is beyond bad luck.
_CLEAR_MISS = 2
_BY_CHANCE = "The prediction lies just outside the interval, as it does by chance about 1 time in 20; try another seed."


class Fit(IntEnum):
    INSIDE = 0
    APPROXIMATE = 1  # outside the interval, but within what the method is known to be off by
    JUST_OUTSIDE = 2
    MISS = 3


def _fit(predicted: float, found: Estimate, allowed: float) -> Fit:
    if found.covers(predicted):
        return Fit.INSIDE
    if allowed and abs(predicted - found.mean) <= allowed + found.margin:
        return Fit.APPROXIMATE
    return Fit.JUST_OUTSIDE if found.covers(predicted, _CLEAR_MISS) else Fit.MISS


@dataclass(frozen=True)
class Verdict:
    played: Played
    row: int = -1  # -1: the total

    @property
    def _predicted(self) -> tuple[float, float]:
        rows = self.played.scenario.predicted
        predicted = overall(rows) if self.row < 0 else rows[self.row]
        return predicted.cost, predicted.service

    @property
    def cost(self) -> Fit:
        predicted = self._predicted[0]
        return _fit(predicted, self.played.costs[self.row], self.played.scenario.allowance * predicted)

    @property
    def service(self) -> Fit:
        """Two tests at 1 in 20 would cry wolf twice as often, so only a clear miss counts here."""
        predicted, scenario = self._predicted[1], self.played.scenario
        if not (scenario.predicted[self.row].weight if self.row >= 0 else overall(scenario.predicted).weight):
            return Fit.INSIDE  # nothing was asked for
        fit = _fit(predicted, self.played.services[self.row], scenario.allowance * predicted)
        return Fit.INSIDE if fit is Fit.JUST_OUTSIDE else fit

    @property
    def is_inside(self) -> bool:
        return self.cost is Fit.INSIDE and self.service is not Fit.MISS

    @property
    def is_miss(self) -> bool:
        return Fit.MISS in (self.cost, self.service)

    def words(self, words: Words) -> str:
        """One or more sentences."""
        played, worst = self.played, max(self.cost, self.service)
        if not played.is_precise:
            side = "inside" if self.is_inside else "outside"
            text = f"The simulation is too rough to tell; the prediction lies {side} its interval."
        elif self.service is Fit.MISS:
            text = (
                f"The simulation does not agree with the prediction. {words.service} comes to "
                f"{percent(played.services[self.row].mean)}, not {percent(self._predicted[1])}."
            )
        else:
            allowance = played.scenario.allowance
            what = "cost" if words.is_money else "backorders"
            text = {
                Fit.INSIDE: f"The simulation agrees with the prediction, in {what} and in service.",
                Fit.APPROXIMATE: f"The simulation agrees with the prediction to within {allowance:.0%}.",
                Fit.JUST_OUTSIDE: _BY_CHANCE,
                Fit.MISS: "The simulation does not agree with the prediction.",
            }[worst]
        return f"{text} {played.scenario.caveat * (worst is not Fit.INSIDE)}".strip()
