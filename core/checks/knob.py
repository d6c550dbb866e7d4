"""One input of a solved case, to be turned while the rest stand still."""

import math
from dataclasses import dataclass, replace
from typing import Any

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.quantities import NUMBER
from core.modelling.parameters import Parameter, Role
from core.modelling.performance import Performance, overall
from core.single_case import Solved

TOLERANCE = 0.01


@dataclass(frozen=True)
class Trial:
    best: Performance
    decision: float
    kept: Performance | None  # today's advice under the changed input, if it can be run at all

    @property
    def advice_holds(self) -> bool:
        return bool(
            self.kept and self.kept.meets_targets and self.kept.cost <= self.best.cost * (1 + TOLERANCE) + 1e-12
        )


class Knob:
    """One input of a solved case. Where rows differ in it, they move together, in percent of today's."""

    def __init__(self, solved: Solved, declared: Parameter) -> None:
        assert declared.quantity
        self.solved, self.declared = solved, declared
        given = {getattr(case, declared.name) for case in solved.cases} - {None}
        self.is_relative = len(given) > 1
        self.now: float = 100 if self.is_relative else given.pop()
        self.is_whole = declared.quantity.is_whole and not self.is_relative
        top = max(getattr(case, declared.name) or 0 for case in solved.cases)
        self.lowest = 0 if self.is_relative else declared.low
        self.highest = 100 * declared.high / top if self.is_relative else declared.high
        self.label = f"{declared.label} (100 = as entered)" if self.is_relative else declared.heading(solved.units)

    def read(self, text: str, decimal: str) -> float:
        declared = replace(self.declared, required=True)
        if self.is_relative:
            declared, text = replace(declared, quantity=NUMBER, low=0, high=self.highest), text.replace("%", "")
        return float(declared.read(text, self.solved.units.time, decimal))

    def within(self, value: float) -> float:
        return min(max(round(value) if self.is_whole else value, self.lowest), self.highest)

    def usual_range(self) -> tuple[float, float]:
        low, high = (self.now / 2, 2 * self.now) if self.now else (0, 0.99 if self.highest <= 1 else 1)
        return self.within(low), self.within(high)

    def _changed(self, case: Any, value: float) -> Any:
        declared, old = self.declared, getattr(case, self.declared.name)
        assert declared.quantity
        if old is None:
            return case
        new = min(old * value / 100, declared.high) if self.is_relative else value
        return replace(case, **{declared.name: declared.checked(round(new) if declared.quantity.is_whole else new)})

    def trial(self, value: float, progress: Progress) -> Trial | None:
        """None where the changed case is impossible."""
        model = self.solved.model
        try:
            cases = [self._changed(case, value) for case in self.solved.cases]
            best = model.solve(cases, progress)
        except InputError:
            return None
        try:
            kept = overall(model.advice_under(self.solved.solution, cases))
        except InputError:
            kept = None
        return Trial(overall(model.objective(best)), model.decision(best), kept)


def knobs_of(solved: Solved) -> list[Knob]:
    cases = solved.cases
    return [
        Knob(solved, declared)
        for name, declared in solved.model.parameters.items()
        if declared.quantity
        and declared.role == Role.INPUT
        and declared.is_used(vars(cases[0]))
        and any(getattr(case, name) not in (None, math.inf) for case in cases)
    ]
