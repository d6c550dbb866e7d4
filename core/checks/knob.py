"""One input of a solved case, to be turned while the rest stand still."""

import math
import statistics
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.progress import Progress
from core.basics.quantities import NUMBER
from core.basics.units import DAYS_IN, plain_time_unit
from core.cases.context import Origin
from core.data.what_ifs import read_step
from core.modelling.abilities import Swept
from core.modelling.facts import CONDEMNED, is_depot
from core.modelling.parameters import Level, Parameter, Role
from core.modelling.performance import Performance, overall
from core.results.solved import Solved

TOLERANCE = 0.01


@dataclass(frozen=True)
class Trial:
    best: Performance
    decision: float  # of a list's items, the middle one
    kept: Performance | None  # today's advice under the changed input, if it can be run at all

    @property
    def advice_holds(self) -> bool:
        return bool(
            self.best.meets_targets
            and self.kept
            and self.kept.meets_targets
            and self.kept.cost <= self.best.cost * (1 + TOLERANCE) + 1e-12
        )


class Knob:
    """One input of what was solved. Where rows differ in it, they move together, in percent of today's."""

    def __init__(self, solved: Solved, declared: Parameter) -> None:
        assert declared.quantity and isinstance(solved.model, Swept)
        self.solved, self.declared, self.model = solved, declared, solved.model
        given = _values(solved, declared)
        self.is_relative, self.is_whole = len(given) > 1, declared.quantity.is_whole and len(given) == 1
        # A time is shown as people say it; `scale` takes the case's numbers to those shown.
        self.unit, self.scale = solved.units.time, 1.0
        if declared.quantity.time_power > 0 and not self.is_relative:
            self.unit = plain_time_unit(max(given), solved.units.time)
            self.scale = DAYS_IN[solved.units.time] / DAYS_IN[self.unit]
        self.now: float = 100 if self.is_relative else max(given) * self.scale
        self.lowest = 0 if self.is_relative else declared.low
        self.highest = 100 * declared.high / max(given) if self.is_relative else declared.high
        heading = declared.heading(replace(solved.units, time=self.unit))
        self.is_shift = False
        self.label = f"{declared.label} (100 = as entered)" if self.is_relative else heading

    def shifting(self) -> "Knob":
        """The same input, moved by adding one amount to every row."""
        knob, quantity = copy(self), self.declared.quantity
        assert quantity
        knob.is_shift, knob.is_relative, knob.is_whole, knob.now = True, False, quantity.is_whole, 0
        given = _values(self.solved, self.declared)
        if quantity.time_power > 0:
            knob.unit = plain_time_unit(max(given), self.solved.units.time)
            knob.scale = DAYS_IN[self.solved.units.time] / DAYS_IN[knob.unit]
        knob.lowest, knob.highest = -min(given) * knob.scale, self.declared.high
        knob.label = f"Added to {self.declared.heading(replace(self.solved.units, time=knob.unit))}"
        return knob

    def for_ends(self, texts: Sequence[str]) -> "Knob":
        """Where rows differ, an end such as "-10 days" can't be said in percent."""
        signed = (text for text in texts if tidy(text)[:1] in ("+", "-") and not text.strip().endswith("%"))
        return self.shifting() if self.is_relative and any(signed) else self

    def read(self, text: str, decimal: str) -> float:
        """A value, or a change to the one entered: "x2", "+20%", "-10 days"."""
        if tidy(text)[:1] in tuple("x×*/+-") or tidy(text).endswith("x") or self.is_shift:
            change = read_step(
                self.declared, f"+{text}" if self.is_shift and text.strip()[0].isdigit() else text, self.unit, decimal
            )
            if self.is_shift and change.kind != "plus":
                raise InputError("Type both ends as amounts to add, such as -10 days and +10 days.")
            if self.is_relative and change.kind == "plus":  # percentage points of a share
                raise InputError("The rows differ in this, so type a factor such as x2.")
            if not self.lowest - 1e-9 <= (value := change.on(self.now)) <= self.highest:
                raise InputError(f"That takes it out of range. Enter {self.declared.allowed()}.")
            return value
        declared = replace(self.declared, required=True)
        if self.is_relative:
            declared, text = replace(declared, quantity=NUMBER, low=0, high=self.highest), text.replace("%", "")
        return float(declared.read(text, self.unit, decimal))

    def within(self, value: float) -> float:
        return min(max(round(value) if self.is_whole else value, self.lowest), self.highest)

    def usual_range(self) -> tuple[float, float]:
        if self.is_shift:
            return 0, 0
        low, high = (self.now / 2, 2 * self.now) if self.now else (0, 0.99 if self.highest <= 1 else 1)
        return self.within(low), self.within(high)

    def _changed(self, case: Any, value: float) -> Any:
        declared, old = self.declared, getattr(case, self.declared.name)
        assert declared.quantity
        if not _has(case, declared):
            return case
        new = min(old * value / 100, declared.high) if self.is_relative else value / self.scale + old * self.is_shift
        return replace(case, **{declared.name: declared.checked(round(new, 0 if declared.quantity.is_whole else 15))})

    def trial(self, value: float, progress: Progress) -> Trial | None:
        """None where the changed case is impossible."""
        model = self.model
        try:
            problems = [[self._changed(case, value) for case in each.cases] for each in self.solved.problems]
        except InputError:
            return None
        best = model.solve_many(problems, progress)
        if any(isinstance(each, InputError) for each in best):
            return None
        try:
            kept = overall(model.all_advice_under(self.solved.solutions, problems))
        except InputError:
            kept = None
        decisions = list(map(model.decision, best))
        return Trial(objective_of(model, best), statistics.median(decisions), kept)


def objective_of(model: Swept[Any, Any], solutions: Sequence[Any]) -> Performance:
    return overall([row for solution in solutions for row in model.objective(solution)])


def _has(case: Any, declared: Parameter) -> bool:
    is_used = not declared.when or getattr(case, declared.when[0]) in declared.when[1:]
    if (
        declared.fact
        and declared.level == Level.ROW
        and is_depot(getattr(case, "base", ""))
        and not getattr(case, declared.name)
    ):
        return False  # a depot's row has no demand or travel to turn
    if declared.only_with and not getattr(case, declared.only_with):
        return False
    if declared.fact is CONDEMNED and case.condemned_share in (0, 1):
        return False  # such an item may lack a purchase or a repair time
    return is_used and getattr(case, declared.name) not in (None, math.inf)


def _values(solved: Solved, declared: Parameter) -> set[float]:
    return {getattr(case, declared.name) for case in solved.cases if _has(case, declared)}


def knobs_of(solved: Solved) -> list[Knob]:
    """An input is left out if turning it alone would mislead: it calls on one that was not given, or feeds a rule."""
    parameters, stand_ins = solved.model.parameters, solved.tally.names_from(Origin.NOT_NEEDED)
    excuses = (each.unless for name, each in parameters.items() if name in stand_ins and each.unless)
    gates = {name for name, value in excuses if value in _values(solved, parameters[name])} | solved.tally.feeding
    knobs = []
    for name, declared in parameters.items():
        given = _values(solved, declared) if declared.quantity and declared.role == Role.INPUT else set()
        is_idle = name in stand_ins and given == {0}
        if given and not is_idle and name not in gates:
            knobs.append(Knob(solved, declared))
    return knobs
