"""How much the answer depends on each input. It derives from the declarations; no model has code for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.basics.progress import Progress, step
from core.basics.report import Cell, Column, Figure, Mark, Plot, Report, Series, Table, table_of_rows
from core.basics.units import rounded
from core.checks.knob import Knob, knobs_of
from core.modelling.parameters import Level
from core.modelling.performance import overall
from core.single_case import Solved

SWING = 0.2
SWEEP_POINTS = 25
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
    low: tuple[float, bool]
    high: tuple[float, bool]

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
