"""Many items under one budget and one limit on shop hours, for the least weighted chance of a stock-out (V.D.2)."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.report import spread
from core.basics.units import amount, rounded
from core.maths.arrays import Array
from core.maths.knapsack import Frontier, efficient
from core.models.repair_shop.case import MOST_STOCK, Case
from core.models.repair_shop.chain import Chain
from core.models.repair_shop.demand import Demand
from core.models.repair_shop.solver import Solution, running_with

MOST_ITEMS = 1000
# A lower chance of a stock-out than this is not worth paying for.
LEAST_CHANCE = 1e-6
_MOST_TRIED = 48
_MOST_SECONDS = 10


@dataclass(frozen=True)
class Candidates:
    stocks: Array
    thresholds: Array
    spends: Array
    hours: Array
    risks: Array


class _Rules:
    """One item's rules tried so far. Each repairs all at a threshold, at the latest when a customer is waiting."""

    def __init__(self, case: Case) -> None:
        assert case.budget is not None
        self.case, self.demand, fixed = case, Demand(case), case.fixed_stock_level
        self.mean = float(self.demand.means[-1])
        self.last = 1 + (MOST_STOCK if fixed is None else fixed)
        self.affordable = case.budget / (case.stock_cost or 1e-300) + 1
        economic = math.sqrt(2 * case.setup_cost * self.mean / (case.stock_cost or math.inf))
        self.longest = min(self.last, math.ceil(6 + 3 * self.mean + 2 * economic))
        self._margin = int(np.count_nonzero(self.demand.chances[::-1].cumsum() > LEAST_CHANCE))
        self._tried: dict[tuple[int, int], tuple[float, float, float]] = {}
        self._cover()

    def _try(self, thresholds: Array, margins: Array) -> bool:
        """A margin is the spares beyond the most failed units that the rule lets wait."""
        case, known = self.case, len(self._tried)
        for threshold, margin in itertools.product(thresholds.tolist(), margins.tolist()):
            stock = threshold - 1 + margin if case.fixed_stock_level is None else case.fixed_stock_level
            if 1 <= threshold <= stock + 1 <= self.last and (stock, threshold) not in self._tried:
                chain = Chain(case, self.demand, stock)
                shares = chain.long_run(chain.threshold_policy(threshold))
                runs, repairs = float(shares[threshold:].sum()), float(shares[threshold:] @ chain.states[threshold:])
                risk = case.stock_out_weight * max(float(shares[stock + 1 :].sum()), LEAST_CHANCE)
                self._tried[stock, threshold] = (
                    case.spend(stock, runs, repairs, float(shares @ chain.waiting)),
                    case.hours(runs, repairs),
                    risk,
                )
        return len(self._tried) > known

    def _cover(self) -> None:
        self._try(spread(1, self.longest, _MOST_TRIED), spread(0, self._margin, _MOST_TRIED))

    def widen(self) -> bool:
        """Longer waits between runs save hours, for as long as the spares for them can be paid."""
        if self.longest >= min(self.last, self.affordable):
            return False
        self.longest = min(self.last, 2 * self.longest)
        self._cover()
        return True

    def look_around(self, stock: int, threshold: int) -> bool:
        """Where not every rule was tried, try more near a chosen one. Says whether there were any."""
        if threshold > 0.75 * self.longest and self.widen():
            return True
        near = np.array([-27, -9, -3, -2, -1, 0, 1, 2, 3, 9, 27])
        return max(self.longest, self._margin) >= _MOST_TRIED and self._try(
            threshold + near, stock + 1 - threshold + near[2:-2]
        )

    def candidates(self) -> Candidates:
        """Those that no other rule beats on every count."""
        table = np.array([(*rule, *outcome) for rule, outcome in self._tried.items()])
        table = table[np.lexsort(table[:, :1:-1].T)]
        if self.case.workload_limit is None:
            return Candidates(*table[efficient(table[:, 2], table[:, 4])].T)
        kept = [0]
        for row in range(1, len(table)):
            if not np.any((table[kept, 3] <= table[row, 3] * (1 + 1e-12)) & (table[kept, 4] <= table[row, 4])):
                kept.append(row)
        return Candidates(*table[kept].T)


def _within_both(items: Sequence[Candidates], budget: float, hours: float) -> tuple[list[int], float] | None:
    from scipy import optimize, sparse  # slow to load, and seldom needed

    sizes = [len(item.risks) for item in items]
    spends, loads, risks = (
        np.concatenate([getattr(item, name) for item in items]) for name in ("spends", "hours", "risks")
    )
    one_each = sparse.csr_matrix(
        (np.ones(len(risks)), (np.repeat(np.arange(len(items)), sizes), np.arange(len(risks))))
    )
    # Scaled so that the solver's tolerances are far below what shows, and the limits drawn in by them.
    limits = optimize.LinearConstraint(1e3 * np.array([spends / budget, loads / hours]), ub=1e3 * (1 - 1e-8))
    found = optimize.milp(
        1e4 * risks / risks.max() + 1e-4 * spends / spends.max(),  # of equal risks, the cheaper
        constraints=[optimize.LinearConstraint(one_each, 1, 1), limits],
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": 1e-7, "time_limit": _MOST_SECONDS, "presolve": False},
    )
    if found.x is None:
        return None
    picks = [int(part.argmax()) for part in np.split(found.x, np.cumsum(sizes)[:-1])]
    return picks, found.mip_gap if found.status else 0.0


def _choose(items: Sequence[Candidates], case: Case, progress: Progress) -> tuple[list[int], float]:
    budget, hours = case.budget, case.workload_limit
    assert budget is not None
    orders = [efficient(item.spends, item.risks) for item in items]
    frontier = Frontier([(item.spends[order], item.risks[order]) for item, order in zip(items, orders, strict=True)])
    if frontier.weights[0] > budget:
        raise InputError(
            f"Repairs and the fewest spares take about {amount(frontier.weights[0])} a cycle. Enter more than that.",
            "budget",
        )
    choice = frontier.best_within(budget, progress)
    picks = [int(order[pick]) for order, pick in zip(orders, choice.picks, strict=True)]
    if hours is None or sum(item.hours[pick] for item, pick in zip(items, picks, strict=True)) <= hours:
        return picks, choice.gap
    least = sum(item.hours.min() for item in items)
    found = _within_both(items, budget, hours) if least <= hours else None
    if found is None:
        reason = (
            f"No plan was found within both limits; the fewest hours found are {rounded(least)}. "
            "Raise this or the budget."
        )
        raise InputError(reason, "workload_limit")
    return found


def solve_together(cases: Sequence[Case], progress: Progress) -> list[Solution]:
    if len(cases) > MOST_ITEMS:
        raise InputError(
            f"One budget can be shared by up to {MOST_ITEMS:,} items. Split the list, or leave this empty.", "budget"
        )
    rules = []
    for index, case in enumerate(cases):
        progress(0.6 * index / len(cases))
        rules.append(_Rules(case))
    unavoidable = sum(each.case.hours(0, each.mean) for each in rules)
    looks = 0
    while True:
        progress(0.6)
        items = [each.candidates() for each in rules]
        try:
            picks, gap = _choose(items, cases[0], step(progress, 4, 5))
        except InputError as error:
            hopeless = error.field == "budget" or unavoidable > 1.2 * (cases[0].workload_limit or 0)
            if hopeless or not sum(each.widen() for each in rules):
                raise
            continue
        looks += 1
        chosen = zip(rules, items, picks, strict=True)
        if looks > (3 if gap else 30) or not sum(
            each.look_around(int(item.stocks[pick]), int(item.thresholds[pick])) for each, item, pick in chosen
        ):
            break
    solutions = []
    for case, each, item, pick in zip(cases, rules, items, picks, strict=True):
        stock, threshold = int(item.stocks[pick]), int(item.thresholds[pick])
        left = Chain(case, each.demand, stock).threshold_policy(threshold)
        solutions.append(Solution(case, left, running_with(case, stock, threshold), gap))
    return solutions
