"""The best stock level. Total cost need not be convex in it, so levels are ruled out by bounds."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.units import whole
from core.maths.arrays import Array
from core.modelling.performance import Performance
from core.models.repair_shop.case import MOST_STOCK, Case
from core.models.repair_shop.chain import Chain, Valued
from core.models.repair_shop.demand import Demand
from core.models.repair_shop.floors import backlog_costs, backlog_floor, uncut_floors

# States rarer than this do not shape the stated rule.
_RARE = 1e-9
# With more possible counts of failures than this, a level is slow enough to solve that a floor is tried first.
_WIDE_PATTERN = 100


@dataclass(frozen=True)
class Running:
    """How a policy runs in the long term."""

    stock_level: int
    repair_threshold: float
    follows_threshold: bool
    cost_per_cycle: float
    stock_out_chance: float
    spend_per_cycle: float
    hours_per_cycle: float

    @property
    def performance(self) -> Performance:
        return Performance(self.cost_per_cycle, 1 - self.stock_out_chance)


@dataclass(frozen=True)
class Solution:
    case: Case
    left: Array
    running: Running
    mean_used: float  # of the demand pattern, once it is cut off at 0 and at the customers
    # Of the whole list under its limits: the most of its risk that another mix of the rules tried could save.
    gap: float = 0
    list_takes_hours: bool = False


def first_repair(left: Array) -> float:
    repairing = np.flatnonzero(left < np.arange(len(left)))
    return int(repairing[0]) if len(repairing) else math.inf


def running_of(chain: Chain, left: Array) -> Running:
    """Each figure is the sum over states i of (the long-run share of i) x (that figure in state i)."""
    case, shares, repaired = chain.case, chain.long_run(left), chain.states - left
    met, threshold = shares > _RARE, first_repair(left)
    if not np.any(repaired[met]) and shares @ (repaired > 0) < 1e-12:
        threshold = math.inf
    elif np.any(left[met] != chain.threshold_policy(threshold)[met]) and np.any(repaired[met]):
        threshold = int(np.flatnonzero(met & (repaired > 0))[0])
    runs, units, waiting = (float(shares @ each) for each in (repaired > 0, repaired, chain.waiting))
    variable_cost = case.setup_cost * runs + case.unit_cost * units + case.waiting_cost * waiting
    return Running(
        chain.stock,
        threshold,
        bool(np.all(left[met] == chain.threshold_policy(threshold)[met])),
        variable_cost + case.stock_cost * chain.stock,
        min(float(shares[chain.stock + 1 :].sum()), 1),
        case.spend(chain.stock, runs, units, waiting),
        case.hours(runs, units),
    )


class Levels:
    """The best policy at each stock level, each started from those already solved."""

    def __init__(self, case: Case) -> None:
        self.case, self.demand = case, Demand(case)
        self.any_quantity = case.repair_quantity == "any"
        self.solved: dict[int, Valued] = {}
        self._thresholds: dict[int, float] = {}
        self._from_the_start: dict[int, Valued] = {}

    def chain(self, stock: int) -> Chain:
        return Chain(self.case, self.demand, stock)

    def _likely_threshold(self, stock: int) -> float:
        """Between two solved levels, in proportion. Beyond them, each more spare lets one more failed unit wait."""
        if not self._thresholds:
            return 1
        levels = sorted(self._thresholds)
        if levels[0] < stock < levels[-1]:
            return round(np.interp(stock, levels, [self._thresholds[level] for level in levels]))
        near = levels[0] if stock < levels[0] else levels[-1]
        runs_every_cycle = self._thresholds[near] < self.demand.means[-1] / 2
        return self._thresholds[near] + (0 if runs_every_cycle else stock - near)

    def at(self, stock: int) -> Valued:
        if stock not in self.solved:
            chain, latest = self.chain(stock), stock + self.case.customers // 2
            start = chain.threshold_policy(max(1, min(self._likely_threshold(stock), latest)))
            self.solved[stock] = best = chain.howard(start, self.any_quantity)[-1]
            self._thresholds[stock] = min(first_repair(best.left), latest)
        return self.solved[stock]

    def total(self, stock: int) -> float:
        return self.at(stock).variable_cost + self.case.stock_cost * stock

    def floor_below(self, stock: int) -> float:
        """A floor under the variable cost of this level and all lower ones.

        A shop with more spares could copy one with fewer by leaving the extra ones failed. That needs partial
        runs, which can only pay where a backlog deep enough to cut demand is affordable.
        """
        case, best = self.case, self.at(stock)
        if self.any_quantity or case.waiting_cost * (case.customers - self.demand.most) > best.variable_cost:
            return best.variable_cost
        if case.unit_cost * np.diff(self.demand.means).max() <= case.waiting_cost:
            return best.variable_cost
        return self.chain(stock).howard(best.left, any_quantity=True)[-1].variable_cost

    def as_in_the_paper(self, stock: int) -> Valued:
        """From the paper's start, so that ties fall the same way however the level was found."""
        if stock not in self._from_the_start:
            chain = self.chain(stock)
            self._from_the_start[stock] = chain.howard(chain.threshold_policy(1), self.any_quantity)[-1]
        return self._from_the_start[stock]

    def _evident_stock(self) -> int | None:
        """The level whose cost lies below the floors of all others, as one usually does."""
        floors = uncut_floors(self.case, self.demand)
        if floors is None:
            return None
        totals = floors + self.case.stock_cost * np.arange(len(floors))
        stock = int(totals[:-1].argmin())
        totals[stock] = np.inf
        cost = self.as_in_the_paper(stock).variable_cost + self.case.stock_cost * stock
        return stock if cost * (1 + 1e-9) < totals.min() else None

    def best_stock(self, progress: Progress) -> int:
        progress(0)
        evident = self._evident_stock()
        return self.searched_stock(progress) if evident is None else evident

    def searched_stock(self, progress: Progress) -> int:
        """Each gap between levels tried has a floor under its variable cost, and is split until that rules it out."""
        price, mean = self.case.stock_cost, self.demand.means[-1]
        guess = min(MOST_STOCK, round(max(mean + mean**0.5, math.sqrt(2 * self.case.setup_cost * mean / price))))
        floor, best = float(backlog_costs(self.case, self.demand).min()), guess
        gaps = [(floor, -1, guess, self.floor_below(guess)), (floor, guess, MOST_STOCK + 1, floor)]
        while gaps:
            progress(len(self.solved) / (len(self.solved) + 2 * len(gaps) + 8))
            _, low, high, least_variable = heapq.heappop(gaps)
            last = min(high - 1, math.floor((self.total(best) * (1 + 1e-12) - least_variable) / price))
            if last <= low:
                continue
            stock = min((low + last + 1) // 2, 2 * low + 8 if high > MOST_STOCK else last)
            below = backlog_floor(self.case, self.demand, stock) if self.demand.most > _WIDE_PATTERN else 0
            if below + price * stock <= self.total(best) * (1 + 1e-9):
                if self.total(stock) < self.total(best) * (1 + (1e-12 if stock < best else -1e-12)):
                    best = stock
                below = self.floor_below(stock) if stock > low + 1 else below
            below = max(below, least_variable)
            heapq.heappush(gaps, (below + price * (low + 1), low, stock, below))
            heapq.heappush(gaps, (least_variable + price * (stock + 1), stock, high, least_variable))
        if best == MOST_STOCK:
            reason = (
                f"The best stock would pass the limit of {whole(MOST_STOCK)}. Check this cost, or fix the stock level."
            )
            raise InputError(reason, "stock_cost")
        return best


def _solution(chain: Chain, left: Array) -> Solution:
    return Solution(chain.case, left, running_of(chain, left), float(chain.demand.means[-1]))


def solution_with(case: Case, stock: int, threshold: float | None) -> Solution:
    """A given stock level, with a given threshold or else its best rule."""
    levels = Levels(case)
    chain = levels.chain(stock)
    return _solution(chain, levels.at(stock).left if threshold is None else chain.threshold_policy(threshold))


def solve(case: Case, progress: Progress) -> Solution:
    levels = Levels(case)
    stock = levels.best_stock(progress) if case.fixed_stock_level is None else case.fixed_stock_level
    return _solution(levels.chain(stock), levels.as_in_the_paper(stock).left)
