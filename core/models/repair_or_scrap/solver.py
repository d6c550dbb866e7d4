"""The cost of a repair limit (eq. 16 and 19), and the best limit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array, column_of
from core.maths.lifetimes import Lifetime
from core.modelling.performance import Performance
from core.models.repair_or_scrap.case import Case


@dataclass(frozen=True)
class Solution:
    case: Case
    limit: float
    cost_rate: float
    share_scrapped: float
    availability: float


@dataclass(frozen=True)
class Outcome:
    cost_rate: Array
    share_scrapped: Array
    availability: Array


class Costs:
    """Cases that limit the same estimate, with the same pattern."""

    def __init__(self, cases: Sequence[Case]) -> None:
        self.by_time = cases[0].limit_on == "time"
        self.life, self.lead = column_of(cases, "mean_life"), column_of(cases, "lead_time")
        self.repair_time, self.k0 = column_of(cases, "mean_repair_time"), column_of(cases, "repair_cost_rate")
        self.k1, self.c1 = column_of(cases, "shortage_cost"), column_of(cases, "replacement_cost")
        mean = self.repair_time if self.by_time else column_of(cases, "mean_repair_cost")
        self.estimate = Lifetime.with_mean(cases[0].repair_distribution, mean, column_of(cases, "repair_shape"))

    def at(self, limit: Array | float) -> Outcome:
        """(repair bill + k1 down + c1 share scrapped) / (life + down): by case, or by limit for one case."""
        scrapped, repaired_part = self.estimate.surviving(limit), self.estimate.mean_below(limit)
        if self.by_time:
            repairing, bill = repaired_part, self.k0 * repaired_part
        else:
            repairing, bill = self.repair_time * self.estimate.failed(limit), repaired_part
        down = repairing + self.lead * scrapped
        length = self.life + down
        return Outcome((bill + self.k1 * down + self.c1 * scrapped) / length, scrapped, self.life / length)

    def break_even(self, rate: Array) -> Array:
        """The estimate at which repair and scrap cost the same, when time is worth `rate`."""
        if not self.by_time:
            return np.asarray(np.maximum(0, self.c1 + (self.k1 - rate) * (self.lead - self.repair_time)))
        margin = self.k0 + self.k1 - rate
        scrap = np.maximum(0, self.c1 + (self.k1 - rate) * self.lead)
        return np.where(margin > 0, scrap / np.maximum(margin, 1e-200), np.inf)

    def best_limits(self) -> Array:
        """Dinkelbach's iteration: it falls to the global least of a ratio, for any pattern of estimates."""
        rate = np.minimum(self.at(0.0).cost_rate, self.at(np.inf).cost_rate)
        for _ in range(200):
            lower = np.minimum(rate, self.at(self.break_even(rate)).cost_rate)
            settled, rate = np.all(rate - lower <= 1e-15 * rate), lower
            if settled:
                break
        return self.break_even(rate)


def performance_at(case: Case, limit: float) -> Performance:
    outcome = Costs([case]).at(limit)
    return Performance(float(outcome.cost_rate[0]), float(outcome.availability[0]))


def solve_all(cases: Sequence[Case]) -> list[Solution]:
    kinds: dict[tuple[str, str], list[int]] = {}
    for index, case in enumerate(cases):
        kinds.setdefault((case.limit_on, case.repair_distribution), []).append(index)
    solutions = {}
    for indices in kinds.values():
        costs = Costs([cases[index] for index in indices])
        limits = costs.best_limits()
        rows = np.column_stack((limits, *vars(costs.at(limits)).values())).tolist()
        solutions.update({index: Solution(cases[index], *row) for index, row in zip(indices, rows, strict=True)})
    return [solutions[index] for index in range(len(cases))]
