"""How far each input may be off before the advice is no longer the best, and how much it moves the result."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.basics.progress import Progress, step
from core.basics.units import percent, rounded
from core.checks.knob import Knob, Trial, knobs_of, objective_of
from core.modelling.parameters import Level
from core.results.solved import Solved

SWING = 0.2
# Past this many rows, each trial is a long solve, so fewer are made.
MOST_ROWS_FOR_ALL_RANGES = 30
# Whole-unit advice can fail and then hold again further out, so the search walks outward in small steps.
_FINE = (*np.geomspace(1, 2, 19)[1:], *np.geomspace(2, 10, 13)[1:])
_COARSE = (*np.geomspace(1, 2, 7)[1:], 3, 5, 10)


def is_long(solved: Solved) -> bool:
    return len(solved.cases) > MOST_ROWS_FOR_ALL_RANGES


@dataclass(frozen=True)
class End:
    value: float
    is_open: bool  # the search stopped here with the advice still holding
    service: float  # that the advice gives there


def _end(knob: Knob, direction: int, known: Mapping[float, Trial | None], progress: Progress) -> End:
    """The last value on one side up to which the advice holds at every value tried, those in `known` included."""
    factors = _COARSE if is_long(knob.solved) else _FINE
    values = {knob.within(float(knob.now * factor**direction)) for factor in factors}
    values |= {value for value in known if min(values | {knob.now}) < value < max(values | {knob.now})}
    good = End(knob.now, False, objective_of(knob.model, knob.solved.solutions).service)

    def tried(value: float) -> End | None:
        trial = known[value] if value in known else knob.trial(value, lambda _: progress(0))
        return End(value, False, trial.kept.service) if trial and trial.kept and trial.advice_holds else None

    for value in sorted(values - {knob.now}, reverse=direction < 0):
        if held := tried(value):
            good = held
            continue
        while abs(value - good.value) > (1 if knob.is_whole else 0.005 * good.value):
            middle = knob.within((good.value + value) / 2)
            good, value = (held, value) if (held := tried(middle)) else (good, middle)
        return good
    return replace(good, is_open=good.value not in (knob.lowest, knob.highest))


@dataclass(frozen=True)
class Influence:
    knob: Knob
    lowered: Trial | None  # None where that case is impossible
    raised: Trial | None
    cost: float  # as entered
    ends: tuple[End, End] | None = None  # None if the range was not searched

    def change(self, trial: Trial | None) -> float | None:
        return trial.best.cost - self.cost if trial and trial.best.meets_targets else None

    @property
    def size(self) -> float:
        return max(abs(self.change(each) or 0) for each in (self.lowered, self.raised))

    @property
    def room(self) -> float:
        """How far the input may be off before the advice fails, as a factor."""
        knob, declared = self.knob, self.knob.declared
        if declared.level == Level.LIST or (declared.quantity and declared.quantity.is_whole):  # known, not guessed
            return math.inf
        ends = [
            end.value for end in self.ends or () if not end.is_open and end.value not in (knob.lowest, knob.highest)
        ]
        return min((max(value / knob.now, knob.now / value) for value in ends), default=math.inf)

    def range_words(self) -> str:
        if not self.ends:
            return "choose it above to see"
        low, high = self.ends
        digits = 3 if high.value > 1.2 * low.value else 4
        start = f"{rounded(low.value, digits)}{' or less' * low.is_open}"
        return f"{start} to {rounded(high.value, digits)}{' or more' * high.is_open}"

    def service_words(self) -> str:
        return " to ".join(dict.fromkeys(percent(end.service) for end in self.ends or ()))

    def with_range(self, known: Mapping[float, Trial | None], progress: Progress) -> "Influence":
        if self.ends:
            inside = (trial for value, trial in known.items() if self.ends[0].value <= value <= self.ends[1].value)
            if all(trial and trial.advice_holds for trial in inside):
                return self
        return replace(self, ends=(_end(self.knob, -1, known, progress), _end(self.knob, 1, known, progress)))


def _influence(knob: Knob, progress: Progress) -> Influence:
    swing = max(1, SWING * knob.now) if knob.is_whole else SWING * knob.now
    values = [knob.within(knob.now + side * swing) for side in (-1, 1)]
    lowered, raised = trials = [knob.trial(value, lambda _: progress(0)) for value in values]
    influence = Influence(knob, lowered, raised, objective_of(knob.model, knob.solved.solutions).cost)
    return influence if is_long(knob.solved) else influence.with_range(dict(zip(values, trials, strict=True)), progress)


def influences(solved: Solved, progress: Progress) -> list[Influence]:
    """Strongest first. An input that is 0 has no scale to move it by, and is left out."""
    knobs = [knob for knob in knobs_of(solved) if knob.now]
    found = [_influence(knob, step(progress, index, len(knobs))) for index, knob in enumerate(knobs)]
    return sorted(found, key=lambda each: -each.size)
