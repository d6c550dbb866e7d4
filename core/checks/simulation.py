"""Playing a policy out until its cost is known to within 1%, and setting that beside the prediction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from core.maths.arrays import Array
from core.model import Answer, AnyModel, Output
from core.parameters import Level, Parameter
from core.performance import Run, Scenario, overall
from core.progress import Progress, step
from core.quantities import COUNT
from core.report import Cell, Figure, Plot, Report, Series, table_of_rows
from core.units import Units, percent

Seed = int | tuple[int, int]

PRECISION = 0.01
RUNS = 40
FIRST_EVENTS, LONGEST_RUN, MOST_EVENTS = 2_000, 1_000_000, 60_000_000
# A miss by more than this many half-widths is beyond bad luck.
_CLEAR_MISS = 2

SEED = Parameter(label="Seed", help="The same seed gives the same random events.", quantity=COUNT, default=1)
OUTPUTS = (
    Output("simulated_cost", "Simulated cost", "money"),
    Output("simulated_low", "Simulated, low", "money"),
    Output("simulated_high", "Simulated, high", "money"),
    Output("simulated_service", "Simulated service", "share"),
    Output("simulated_agrees", "Prediction inside the interval"),
    Output("simulated_stress_cost", "Simulated cost with the assumption broken", "money", optional=True),
)


@dataclass(frozen=True)
class Estimate:
    """A mean with the half-width of its 95% interval."""

    mean: float
    margin: float

    @property
    def low(self) -> float:
        return max(0, self.mean - self.margin)

    @property
    def high(self) -> float:
        return self.mean + self.margin

    def covers(self, value: float, widths: float = 1) -> bool:
        return abs(value - self.mean) <= widths * self.margin + 1e-9 * abs(value) + 1e-12


@dataclass(frozen=True)
class Played:
    """In `costs` and `services`, the total comes after the rows."""

    scenario: Scenario
    costs: Sequence[Estimate]
    services: Sequence[Estimate]
    is_precise: bool
    events: int
    trace: tuple[Series, ...]


def _ratios(tops: Array, bottoms: Array) -> list[Estimate]:
    """For each column, the ratio of the sums over independent runs, and its interval by the delta method."""
    runs, usual = len(tops), bottoms.mean(axis=0)
    safe = np.where(usual > 0, usual, 1)
    means = tops.mean(axis=0) / safe
    margins = (
        scipy.special.stdtrit(runs - 1, 0.975) * (tops - means * bottoms).std(axis=0, ddof=1) / safe / math.sqrt(runs)
    )
    return [Estimate(*pair) for pair in zip(means.tolist(), margins.tolist(), strict=True)]


def _with_total(scenario: Scenario, runs: Sequence[Run], name: str) -> Array:
    rows = np.array([getattr(run, name) for run in runs], dtype=float)
    return np.column_stack((rows, rows @ [each.counts for each in scenario.predicted]))


def _services(scenario: Scenario, runs: Sequence[Run], events: int) -> list[Estimate]:
    asked = _with_total(scenario, runs, "asked")
    misses = _ratios(asked - _with_total(scenario, runs, "served"), asked)
    # With no miss seen, three in the number of events is still believable.
    return [Estimate(1 - miss.mean, miss.margin or 3 / events) for miss in misses]


def play_out(scenario: Scenario, seed: Seed, progress: Progress, every_row: bool = True) -> Played:
    """Each stage starts afresh, with runs as long as the stage before showed that they need to be."""
    random, budget = np.random.default_rng(seed), MOST_EVENTS / scenario.effort
    longest = int(min(LONGEST_RUN, budget / RUNS))
    wanted, spent = RUNS * max(FIRST_EVENTS, scenario.least_events), 0
    while True:
        wanted = min(wanted, budget)
        events = int(min(wanted / RUNS, longest))
        count = max(RUNS, int(wanted / events))
        runs = []
        for index in range(count):
            progress((spent + index * events) / (spent + max(count * events, 0 if spent else budget / 10)))
            runs.append(scenario.play(random, events))
        spent += count * events
        costs = _ratios(_with_total(scenario, runs, "cost"), np.array([[run.length] for run in runs]))
        worst = max(each.margin / (each.mean or 1) for each in (costs if every_row else costs[-1:]))
        if worst <= PRECISION or wanted >= budget:
            is_precise = worst <= PRECISION and events >= int(scenario.least_events)
            return Played(
                scenario, costs, _services(scenario, runs, count * events), is_precise, count * events, runs[0].trace
            )
        wanted *= max(2, 1.6 * (worst / PRECISION) ** 2)


def _play_all(model: AnyModel, solution: Any, seed: Seed, progress: Progress) -> list[Played]:
    scenarios = model.scenarios(solution)
    return [
        play_out(scenario, seed, step(progress, index, len(scenarios)), model.level < Level.LIST)
        for index, scenario in enumerate(scenarios)
    ]


def _stopped_short(played: Played) -> str:
    if played.is_precise:
        return ""
    cause = "before its interval was within 1%"
    if played.events / RUNS < played.scenario.least_events:
        cause = "before the system had time to settle"
    return f'The simulation "{played.scenario.title}" stopped short, after {played.events:,} events, {cause}.'


def verdict(predicted: float, cost: Estimate, is_precise: bool) -> str:
    if cost.covers(predicted):
        return (
            "The simulation agrees with the prediction"
            if is_precise
            else "The simulation is too rough to tell, but does not contradict the prediction"
        )
    if cost.covers(predicted, _CLEAR_MISS):
        return (
            "The prediction lies just outside the interval, as it does by chance about 1 time in 20; try another seed"
        )
    return "The simulation does not agree with the prediction"


def simulated_answers(model: AnyModel, solution: Any, seed: Seed, progress: Progress) -> list[Answer]:
    """The columns of the simulate command."""
    played, *others = _play_all(model, solution, seed, progress)
    answers, total = [], overall(played.scenario.predicted).cost
    for row, predicted in enumerate(played.scenario.predicted):
        cost = played.costs[row]
        values: dict[str, Cell] = {
            "simulated_cost": cost.mean,
            "simulated_low": cost.low,
            "simulated_high": cost.high,
            "simulated_service": played.services[row].mean,
            "simulated_agrees": "yes" if cost.covers(predicted.cost) else "no",
            "simulated_stress_cost": others[0].costs[row].mean if others else None,
        }
        warnings = [text for each in (played, *others) if (text := _stopped_short(each))]
        expected, found = (total, played.costs[-1]) if model.level == Level.LIST else (predicted.cost, cost)
        if not found.covers(expected, _CLEAR_MISS):
            warnings.append(f"{verdict(expected, found, played.is_precise)}. {played.scenario.caveat}".strip())
        answers.append(Answer("", values, tuple(warnings)))
    return answers


def _rows(played: Played) -> list[tuple[Cell, ...]]:
    scenario = played.scenario
    parts = [(scenario.title, overall(scenario.predicted), -1)]
    if len(scenario.predicted) > 1:
        parts += [
            (f"   {name}", each, row)
            for row, (name, each) in enumerate(zip(scenario.row_names, scenario.predicted, strict=True))
        ]
    return [
        (name, predicted.cost, played.costs[row].mean, played.costs[row].low, played.costs[row].high,
         predicted.service, played.services[row].mean, played.services[row].low, min(1, played.services[row].high))
        for name, predicted, row in parts
    ]  # fmt: skip


def simulation_report(model: AnyModel, solution: Any, units: Units, seed: int, progress: Progress) -> Report:
    results = _play_all(model, solution, seed, progress)
    played, words = results[0], model.words
    predicted, cost, service = overall(played.scenario.predicted), played.costs[-1], played.services[-1]

    bare = replace(words, per="")

    def amount(value: float) -> str:
        return words.amount(value, units)

    advice = (
        f"{verdict(predicted.cost, cost, played.is_precise)}. Predicted {amount(predicted.cost)}, "
        f"simulated {bare.amount(cost.mean, units)} (95% interval {bare.amount(cost.low, units)} to "
        f"{bare.amount(cost.high, units)})."
    )
    if not cost.covers(predicted.cost):
        advice = f"{advice} {played.scenario.caveat}".strip()
    for other in results[1:]:
        change = f" ({other.costs[-1].mean / cost.mean - 1:+.1%})" if cost.mean else ""
        advice += (
            f" {other.scenario.title}: {amount(other.costs[-1].mean)}{change}, "
            f"{words.service.lower()} {percent(other.services[-1].mean)}."
        )
    cost_label = units.fill(words.cost)
    table = table_of_rows(
        f"Predicted and simulated (seed {seed})",
        ("What was played", (f"{cost_label}, predicted", "money"), ("Simulated", "money"), ("95% low", "money"),
         ("95% high", "money"), (f"{words.service}, predicted", "share"), ("Simulated service", "share"),
         ("Service, low", "share"), ("Service, high", "share")),
        [row for each in results for row in _rows(each)],
    )  # fmt: skip
    plots = tuple(
        Plot(f"Stock over time: {each.scenario.title.lower()}", units.fill("Time ({time}s)"), words.stock, each.trace)
        for each in results
    )
    figures = (
        Figure("Predicted", amount(predicted.cost)),
        Figure("Simulated", amount(cost.mean)),
        Figure(f"{words.service}, predicted", percent(predicted.service)),
        Figure(f"{words.service}, simulated", percent(service.mean)),
    )
    return Report(advice, figures, plots, (table,), tuple(text for each in results if (text := _stopped_short(each))))
