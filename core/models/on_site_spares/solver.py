"""The cost of every number of spares over one truck interval (eq. 16), and the least."""

import math
from dataclasses import dataclass

import numpy as np

from core.basics.progress import Progress
from core.maths.arrays import Array, tail_sums
from core.maths.counts import Shelf, binomial_chances
from core.modelling.performance import Performance
from core.models.on_site_spares.case import Case
from core.models.on_site_spares.delivery_rules import MOST_COMPARED, Rule, best_rules, cheapest

PARTS = ("Placing and space", "Left over", "Setting aside", "Waiting", "Truck")


@dataclass(frozen=True)
class Interval:
    periods: int
    cost_per_period: float
    at_range_end: bool


@dataclass(frozen=True)
class Solution:
    case: Case
    spares: int
    expected_cost: float
    cost_without_spares: float
    fill_rate: float
    best_interval: Interval | None
    delivery_rules: list[Rule]

    @property
    def best_rule(self) -> Rule | None:
        return cheapest(self.delivery_rules)


def amounts(periods: int, chance: float) -> Array:
    """What each of the five costs is paid on: a row for each cost, a column for 0 to `periods` spares."""
    shelf = Shelf.facing(binomial_chances(periods, chance))
    # Eq. 11 in closed form: with w jobs owed at the end, w(w - 1) / 2p periods were spent waiting.
    waiting = tail_sums(shelf.short) / (chance or 1)
    return np.array((np.arange(periods + 2), shelf.left, shelf.short, waiting, shelf.short_chance))[:, :-1]


def prices(case: Case) -> Array:
    """Of the five costs, in the order of `PARTS`. Eq. 16 is `prices @ amounts`."""
    spare = case.processing_cost + case.holding_cost
    return np.array((spare, case.surplus_cost, case.set_aside_cost, case.delay_cost, case.delivery_cost))


def best_spares(case: Case, periods: int, chance: float) -> tuple[int, float]:
    costs = prices(case) @ amounts(periods, chance)
    return int(costs.argmin()), float(costs.min())


def fill_rate(paid_on: Array, spares: int) -> float:
    short = paid_on[2]
    return float(1 - short[min(spares, len(short) - 1)] / short[0]) if short[0] else 1.0


def performance_at(case: Case, spares: int) -> Performance:
    paid_on, price = amounts(case.periods, case.demand_probability), prices(case)
    never_needed = max(0, spares - case.periods)
    cost = price @ paid_on[:, spares - never_needed] + never_needed * (price[0] + price[1])
    return Performance(float(cost), fill_rate(paid_on, spares), case.needs)


def break_evens(case: Case) -> list[float | None]:
    """For each of the five costs, the value at which spares stop paying, with the other four as they are."""
    paid_on, price = amounts(case.periods, case.demand_probability), prices(case)
    change = paid_on[:, 1:] - paid_on[:, :1]
    values: list[float | None] = []
    for part in range(len(PARTS)):
        others = np.delete(price, part) @ np.delete(change, part, axis=0)
        moved = np.abs(change[part]) > 1e-200
        if not moved.any() or np.any(others[~moved] < 0):
            values.append(None)
            continue
        ties = -others[moved] / change[part, moved]
        # The first two costs rise with spares, so spares pay below the tie; the others fall.
        tie = float(ties.max() if part < 2 else ties.min())
        values.append(tie if 0 < tie < 1e15 else None)
    return values


def mcmasters_cost_per_period(case: Case) -> float:
    """Eq. 17: scheduled delivery without spares."""
    n, p = case.periods, case.demand_probability
    if p == 0:
        return 0.0
    log_none = n * math.log1p(-p) if p < 1 else -math.inf
    none, some = math.exp(log_none), -math.expm1(log_none)
    factor = 1.0 if none < 1e-15 else -(math.log1p(-none) if none < 0.5 else math.log(some)) / none
    return (case.delivery_cost * some / n + case.delay_cost * (n - 1) * p / 2) * factor


def _best_interval(case: Case, last: int, progress: Progress) -> Interval:
    first, rates = case.shortest_interval, []
    for periods in range(first, last + 1):
        progress((periods - first) / (last + 1 - first))
        rates.append(best_spares(case, periods, case.demand_probability)[1] / periods)
    best = first + int(np.argmin(rates))
    # One period is the shortest there is, so that end hides nothing.
    return Interval(best, min(rates), best == last or best == first > 1)


def solve(case: Case, progress: Progress) -> Solution:
    paid_on = amounts(case.periods, case.demand_probability)
    costs = prices(case) @ paid_on
    spares = int(costs.argmin())
    interval = _best_interval(case, case.longest_interval, progress) if case.longest_interval else None
    rules = []
    if case.compare_delivery_rules == "yes" and case.periods <= MOST_COMPARED:
        fill_rates = np.array([fill_rate(paid_on, level) for level in range(len(costs))])
        rules = best_rules(case, costs, fill_rates, progress)
    return Solution(case, spares, float(costs[spares]), float(costs[0]), fill_rate(paid_on, spares), interval, rules)
