"""How much the answer depends on each input. It derives from the declarations; no model has code for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.errors import InputError
from core.parameters import Parameter, Role
from core.performance import Performance, overall
from core.progress import Progress, step
from core.quantities import NUMBER
from core.report import Cell, Column, Figure, Mark, Plot, Report, Series, Table, table_of_rows
from core.single_case import Solved
from core.units import rounded

TOLERANCE = 0.01
SWING = 0.2
SWEEP_POINTS = 25
_FACTORS = (1.05, 1.12, 1.25, 1.5, 2, 3, 5, 10)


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


def _in_sentence(label: str) -> str:
    return label[0].lower() + label[1:]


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


def _edge(knob: Knob, direction: int, holds: Callable[[float], bool]) -> tuple[float, bool]:
    """The last value on one side at which the advice holds, and whether the search ended there unbroken."""
    good = knob.now
    tried = [knob.within(knob.now * factor**direction) for factor in _FACTORS]
    for value in dict.fromkeys(value for value in tried if value != knob.now):
        if not holds(value):
            while abs(value - good) > (1 if knob.is_whole else 0.005 * good):
                middle = knob.within((good + value) / 2)
                good, value = (middle, value) if holds(middle) else (good, middle)
            return good, False
        good = value
    return good, good not in (knob.lowest, knob.highest)


@dataclass(frozen=True)
class Influence:
    knob: Knob
    lowered: float | None  # the change in the best cost; None where that case is impossible
    raised: float | None
    low: tuple[float, bool]
    high: tuple[float, bool]

    @property
    def size(self) -> float:
        return max(abs(self.lowered or 0), abs(self.raised or 0))

    @property
    def room(self) -> float:
        """How far the input may be off before the advice fails, as a factor."""
        if self.knob.declared.quantity and self.knob.declared.quantity.is_whole:  # a count is known, not guessed
            return math.inf
        ends = [
            value
            for value, is_open in (self.low, self.high)
            if not is_open and value not in (self.knob.lowest, self.knob.highest)
        ]
        return min((max(value / self.knob.now, self.knob.now / value) for value in ends), default=math.inf)

    def range_words(self) -> str:
        (low, low_open), (high, high_open) = self.low, self.high
        digits = 3 if high > 1.2 * low else 4
        return f"{rounded(low, digits)}{' or less' * low_open} to {rounded(high, digits)}{' or more' * high_open}"


def _influence(knob: Knob, cost: float, progress: Progress) -> Influence:
    def quiet(_: float) -> None:
        progress(0)

    def holds(value: float) -> bool:
        trial = knob.trial(value, quiet)
        return bool(trial and trial.advice_holds)

    swing = max(1, SWING * knob.now) if knob.is_whole else SWING * knob.now
    trials = [knob.trial(knob.within(knob.now + side * swing), quiet) for side in (-1, 1)]
    lowered, raised = (trial.best.cost - cost if trial else None for trial in trials)
    return Influence(knob, lowered, raised, _edge(knob, -1, holds), _edge(knob, 1, holds))


def influences(solved: Solved, progress: Progress) -> list[Influence]:
    """Strongest first. An input that is 0 has no scale to move it by, and is left out."""
    knobs = [knob for knob in knobs_of(solved) if knob.now]
    cost = overall(solved.model.objective(solved.solution)).cost
    found = [_influence(knob, cost, step(progress, index, len(knobs))) for index, knob in enumerate(knobs)]
    return sorted(found, key=lambda each: -each.size)


def _sweep(knob: Knob, low: float, high: float, progress: Progress) -> tuple[tuple[Plot, Plot], Table, int]:
    solved, model = knob.solved, knob.solved.model
    words, units = model.objective_words(solved.solution), solved.units
    points = [knob.within(float(value)) for value in np.linspace(low, high, SWEEP_POINTS)]
    values = sorted({*points, *[knob.now] * (min(points) <= knob.now <= max(points))})
    trials = [knob.trial(value, step(progress, index, len(values))) for index, value in enumerate(values)]
    best = [trial.best.cost if trial else math.nan for trial in trials]
    kept = [trial.kept.cost if trial and trial.kept and trial.kept.meets_targets else math.nan for trial in trials]
    decisions = [trial.decision if trial else math.nan for trial in trials]
    cost_label, decision_label = units.fill(words.cost), units.fill(words.decision)
    now = values.index(knob.now) if knob.now in values else None

    def today(heights: list[float]) -> tuple[Mark, ...]:
        return () if now is None else (Mark("As entered", knob.now, heights[now]),)

    name = knob.declared.label
    curves = (Series("Best for that value", values, best, "dots"), Series("Keeping the advice", values, kept))
    plots = (
        Plot(f'Cost as "{name}" changes', knob.label, cost_label, curves, today(best)),
        Plot(
            f'Decision as "{name}" changes',
            knob.label,
            decision_label,
            (Series("Best", values, decisions, "dots"),),
            today(decisions),
        ),
    )
    columns = (
        Column(knob.label, values),
        Column(decision_label, decisions, infinite=words.endless),
        Column(cost_label, best, "money"),
        Column("Keeping the advice", kept, "money"),
        Column(words.service, [trial.best.service if trial else None for trial in trials], "share"),
    )
    return plots, Table("Sweep", columns, now), trials.count(None)


def sensitivity_report(found: list[Influence], knob: Knob, low: float, high: float, progress: Progress) -> Report:
    solved = knob.solved
    words, units = solved.model.objective_words(solved.solution), solved.units
    (cost_plot, decision_plot), sweep, impossible = _sweep(knob, low, high, progress)
    places = range(len(found))
    tornado = Plot(
        f"Each input {SWING:.0%} lower and higher",
        f"Change in {_in_sentence(units.fill(words.cost))}",
        "",
        (
            Series("Higher", [math.nan if each.raised is None else each.raised for each in found], places, "bars"),
            Series("Lower", [math.nan if each.lowered is None else each.lowered for each in found], places, "bars"),
        ),
        categories=tuple(each.knob.declared.label for each in found),
    )
    rows: list[tuple[Cell, ...]] = [
        (
            each.knob.label,
            each.knob.now,
            each.range_words(),
            *("impossible" if change is None else change for change in (each.lowered, each.raised)),
        )
        for each in found
    ]
    ranges = table_of_rows(
        "How far each input may be off",
        (
            "Input",
            "As entered",
            "The advice is within 1% of the best from",
            (f"Change if {SWING:.0%} lower", "money"),
            (f"Change if {SWING:.0%} higher", "money"),
        ),
        rows,
    )
    advice = ""
    figures: tuple[Figure, ...] = ()
    own = next((each for each in found if each.knob.declared is knob.declared), None)
    if own:
        advice = f'The advice stays within 1% of the best while "{knob.label}" is from {own.range_words()}. '
    if found:
        tightest = min(found, key=lambda each: each.room)
        figures = (Figure("Moves the cost most", found[0].knob.declared.label),)
        if tightest.room < math.inf:
            advice += f'The input to be surest of is "{tightest.knob.label}": from {tightest.range_words()}.'
            figures += (Figure("Changes the advice soonest", tightest.knob.declared.label),)
    warnings = [f"{impossible} values of the sweep give an impossible case, and are left empty."] * (impossible > 0)
    if math.inf in list(decision_plot.series[0].y):
        warnings.append(f'Where the decision plot has no point, the answer is "{words.endless}".')
    return Report(
        advice.strip() or "No input within ten times its value changes the advice by more than 1%.",
        figures,
        (cost_plot, tornado, decision_plot),
        (ranges, sweep),
        tuple(warnings),
    )
