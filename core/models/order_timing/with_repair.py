"""Ordering ahead for a unit that may also be repaired (end of section 3).

A unit that fails before its spare has come is repaired if the estimate is within the limit, and is then as new.
An order already placed is then cancelled, for a fee.
"""

import numpy as np

from core.maths.arrays import Array
from core.maths.lifetimes import Lifetime
from core.models.order_timing.case import Case
from core.models.order_timing.cycle import Costs, Cycle


def estimates_of(case: Case) -> Lifetime:
    mean = case.mean_repair_time if case.repair_limit_on == "time" else case.mean_repair_cost
    return Lifetime.with_mean(case.repair_distribution, mean, case.repair_shape)


class RepairCosts:
    """For a row of ages."""

    def __init__(self, case: Case, ages: Array) -> None:
        costs = Costs.of([case])
        self.case, self.plain, self.estimate = case, costs.cycle(ages), estimates_of(case)
        self.rushed, self.early = costs.life.failed(ages), costs.life.failed(ages + case.lead_time)
        # What repairing every early failure would save on orders.
        self.spared = case.rush_order_cost * self.rushed + (case.order_cost - case.cancel_cost) * (
            self.early - self.rushed
        )

    def cycle(self, limit: Array | float) -> Cycle:
        """By age. Of the early failures, the share G(limit) trades the wait and the order for a repair."""
        case, plain = self.case, self.plain
        repaired, part = self.estimate.failed(limit), self.estimate.mean_below(limit)
        time, bill = (
            (part, case.repair_cost_rate * part)
            if case.repair_limit_on == "time"
            else (case.mean_repair_time * repaired, part)
        )
        down = self.early * time + (1 - repaired) * plain.down
        supply = plain.order_cost - repaired * self.spared + self.early * bill
        return Cycle(plain.length - plain.down + down, down, case.shortage_cost * down, plain.shelf_cost, supply)

    def _break_even(self, rate: Array) -> Array:
        """By age: the estimate at which repairing and scrapping cost the same, when time is worth `rate`."""
        case, dearer = self.case, self.case.shortage_cost - np.minimum(rate, 1e100)
        scrap = (dearer * self.plain.down + self.spared) / np.maximum(self.early, 1e-100)
        if case.repair_limit_on == "cost":
            return np.asarray(np.maximum(0, scrap - dearer * case.mean_repair_time))
        margin = case.repair_cost_rate + dearer
        return np.where(margin > 0, np.maximum(scrap, 0) / np.maximum(margin, 1e-100), np.inf)

    def best_limits(self) -> tuple[Array, Array]:
        """For each age, by Dinkelbach's iteration: the limit, and its cost rate."""
        never, always = self.cycle(0.0).cost_rate, self.cycle(np.inf).cost_rate
        limits, rates = np.where(always < never, np.inf, 0), np.minimum(never, always)
        for _ in range(100):
            tried = self._break_even(rates)
            found = self.cycle(tried).cost_rate
            settled = np.all(found >= rates * (1 - 1e-14))
            limits, rates = np.where(found <= rates * (1 + 1e-14), tried, limits), np.minimum(found, rates)
            if settled:
                break
        return limits, rates


def best_age(case: Case, least_saving: float) -> float:
    """With the best limit for each age, the lowest dips of the cost are narrowed down and compared with both ends."""
    coarse = np.unique(Costs.of([case]).trial_ages())
    ages = np.concatenate(
        ([0], np.interp(np.arange(0, len(coarse) - 1, 0.25), np.arange(len(coarse)), coarse), [np.inf])
    )
    rates = RepairCosts(case, ages[None]).best_limits()[1][0]
    best, least = (0.0, rates[0]) if rates[0] < rates[-1] * (1 - least_saving) else (np.inf, rates[-1])
    inner = np.arange(1, len(ages) - 2)
    dips = inner[(rates[inner] <= rates[inner - 1]) & (rates[inner] <= rates[inner + 1])]
    dips = dips[np.argsort(rates[dips])[:3]]
    low, high, rows = ages[dips - 1], ages[dips + 1], np.arange(len(dips))
    for _ in range(6):
        tried = np.linspace(low, high, 33).T
        found = RepairCosts(case, tried).best_limits()[1]
        places = found.argmin(axis=1)
        low, high = tried[rows, np.maximum(places - 1, 0)], tried[rows, np.minimum(places + 1, 32)]
    return float(tried.flat[found.argmin()]) if len(dips) and found.min() < least * (1 - least_saving) else float(best)
