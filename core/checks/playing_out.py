"""Playing a scenario out until its cost is known to within 1%."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from core.basics.progress import Progress
from core.basics.report import Series
from core.basics.units import as_typed
from core.maths.arrays import Array
from core.modelling.performance import Run, Scenario, overall

Seed = int | tuple[int, int]

PRECISION = 0.01
RUNS = 40
ENOUGH_SHORTAGES = 500
FIRST_EVENTS, LONGEST_RUN, MOST_EVENTS = 2_000, 1_000_000, 60_000_000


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
    shortfall: str  # why it stopped short, if it did
    events: int
    trace: tuple[Series, ...]

    @property
    def is_precise(self) -> bool:
        return not self.shortfall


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


def play_out(scenario: Scenario, seed: Seed, progress: Progress, every_row: bool = True, share: float = 1) -> Played:
    """Each stage starts afresh, with runs as long as the stage before showed that they need to be.

    Where only a total of many scenarios must be precise, each does `share` of the work, for a wider interval.
    """
    random, budget = np.random.default_rng(seed), share * MOST_EVENTS / scenario.effort
    precision = PRECISION / math.sqrt(share)
    longest = int(min(LONGEST_RUN, budget / RUNS))
    # A run that meets no shortage looks precise and is not, so rare ones ask for a longer start.
    predicted = overall(scenario.predicted)
    rarity = 1 / (1 - predicted.service) if predicted.service < 1 else 0
    wanted, spent = max(RUNS * max(FIRST_EVENTS, scenario.least_events), min(ENOUGH_SHORTAGES * rarity, budget / 10)), 0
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
        if worst <= precision or wanted >= budget:
            saw_too_little = (
                count * events < ENOUGH_SHORTAGES * rarity / 10 or costs[-1].margin <= 1e-12 * costs[-1].mean
            )
            shortfall = ""
            if events < int(scenario.least_events):
                shortfall = "before the system had time to settle"
            elif worst > precision:
                shortfall = f"before its interval was within {as_typed(100 * precision, 2)}%"
            elif saw_too_little and not costs[-1].covers(predicted.cost):
                shortfall = "before it had met enough of the rare events that carry the cost"
            return Played(
                scenario, costs, _services(scenario, runs, count * events), shortfall, count * events, runs[0].trace
            )
        wanted *= max(2, 1.6 * (worst / precision) ** 2)
