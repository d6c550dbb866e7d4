"""How much the answer depends on each input. It derives from the declarations; no model has code for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.basics.progress import Progress, step
from core.basics.report import Cell, Column, Figure, Mark, Plot, Report, Series, Table, table_of_rows
from core.basics.units import rounded
from core.checks.knob import Knob, knobs_of, objective_of
from core.modelling.parameters import Level
from core.results.solved import Solved

SWING = 0.2
SWEEP_POINTS, LIST_SWEEP_POINTS = 25, 7
# Past this many rows, each trial is a long solve, so fewer are made.
MOST_ROWS_FOR_ALL_RANGES = 30
_ZERO = "This input is 0, so it has no range. The plots show what other values would do."
_FACTORS = (1.05, 1.12, 1.25, 1.5, 2, 3, 5, 10)


def _in_sentence(label: str) -> str:
    return label[0].lower() + label[1:]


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
    ends: tuple[tuple[float, bool], tuple[float, bool]] | None  # of the range; None if it was not searched

    @property
    def size(self) -> float:
        return max(abs(self.lowered or 0), abs(self.raised or 0))

    @property
    def room(self) -> float:
        """How far the input may be off before the advice fails, as a factor."""
        declared = self.knob.declared
        if declared.level == Level.LIST or (declared.quantity and declared.quantity.is_whole):  # known, not guessed
            return math.inf
        ends = [
            value
            for value, is_open in self.ends or ()
            if not is_open and value not in (self.knob.lowest, self.knob.highest)
        ]
        return min((max(value / self.knob.now, self.knob.now / value) for value in ends), default=math.inf)

    def range_words(self) -> str:
        if not self.ends:
            return "choose it above to see"
        (low, low_open), (high, high_open) = self.ends
        digits = 3 if high > 1.2 * low else 4
        return f"{rounded(low, digits)}{' or less' * low_open} to {rounded(high, digits)}{' or more' * high_open}"


def _is_long(solved: Solved) -> bool:
    return len(solved.cases) > MOST_ROWS_FOR_ALL_RANGES


def _with_range(influence: Influence, progress: Progress) -> Influence:
    def holds(value: float) -> bool:
        trial = influence.knob.trial(value, lambda _: progress(0))
        return bool(trial and trial.advice_holds)

    if influence.ends:
        return influence
    return replace(influence, ends=(_edge(influence.knob, -1, holds), _edge(influence.knob, 1, holds)))


def _influence(knob: Knob, progress: Progress) -> Influence:
    cost = objective_of(knob.model, knob.solved.solutions).cost
    swing = max(1, SWING * knob.now) if knob.is_whole else SWING * knob.now
    trials = [knob.trial(knob.within(knob.now + side * swing), lambda _: progress(0)) for side in (-1, 1)]
    lowered, raised = (trial.best.cost - cost if trial else None for trial in trials)
    influence = Influence(knob, lowered, raised, None)
    return influence if _is_long(knob.solved) else _with_range(influence, progress)


def influences(solved: Solved, progress: Progress) -> list[Influence]:
    """Strongest first. An input that is 0 has no scale to move it by, and is left out."""
    knobs = [knob for knob in knobs_of(solved) if knob.now]
    found = [_influence(knob, step(progress, index, len(knobs))) for index, knob in enumerate(knobs)]
    return sorted(found, key=lambda each: -each.size)


def _sweep(knob: Knob, low: float, high: float, progress: Progress) -> tuple[tuple[Plot, Plot], Table, int]:
    solved = knob.solved
    words, units = knob.model.objective_words(solved.solutions[0]), solved.units
    count = LIST_SWEEP_POINTS if _is_long(solved) else SWEEP_POINTS
    points = [knob.within(float(value)) for value in np.linspace(low, high, count)]
    values = sorted({*points, *[knob.now] * (min(points) <= knob.now <= max(points))})
    trials = [knob.trial(value, step(progress, index, len(values))) for index, value in enumerate(values)]
    best = [trial.best.cost if trial else math.nan for trial in trials]
    kept = [trial.kept.cost if trial and trial.kept and trial.kept.meets_targets else math.nan for trial in trials]
    decisions = [trial.decision if trial else math.nan for trial in trials]
    cost_label, decision_label = (
        units.fill(words.cost),
        units.fill(words.decision) + ", middle item" * (len(solved.problems) > 1),
    )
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
    words, units = knob.model.objective_words(solved.solutions[0]), solved.units
    (cost_plot, decision_plot), sweep, impossible = _sweep(knob, low, high, step(progress, 0, 3))
    found = [_with_range(each, step(progress, 1, 2)) if each.knob.declared is knob.declared else each for each in found]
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
        if tightest.room < math.inf and all(each.ends for each in found):
            advice += f'The input to be surest of is "{tightest.knob.label}": from {tightest.range_words()}.'
            figures += (Figure("Changes the advice soonest", tightest.knob.declared.label),)
    warnings = [f"{impossible} values of the sweep give an impossible case, and are left empty."] * (impossible > 0)
    if math.inf in list(decision_plot.series[0].y):
        warnings.append(f'Where the decision plot has no point, the answer is "{words.endless}".')
    return Report(
        advice.strip()
        or (_ZERO if _is_long(solved) else "No input within ten times its value changes the advice by more than 1%."),
        figures,
        (cost_plot, tornado, decision_plot),
        (ranges, sweep),
        tuple(warnings),
    )
