"""Many items under one budget and one limit on shop hours, for the least weighted chance of a stock-out (V.D.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.maths.arrays import Array
from core.maths.knapsack import Frontier, efficient
from core.models.repair_shop.case import MOST_STOCK, Case
from core.models.repair_shop.chain import Chain
from core.models.repair_shop.demand import Demand
from core.models.repair_shop.solver import Solution, running_with
from core.progress import Progress, step
from core.report import spread
from core.units import amount, rounded

MOST_ITEMS = 1000
# A spare that lowers the chance of a stock-out by less than this is never bought.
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


def _candidates(case: Case, longest: int) -> Candidates:
    """Rules that repair all at a threshold up to `longest`, and at the latest when a customer is waiting."""
    assert case.budget is not None
    demand, rows = Demand(case), []
    affordable = (
        min(MOST_STOCK, int(case.budget / case.stock_cost))
        if case.fixed_stock_level is None
        else case.fixed_stock_level
    )
    margin = int(np.count_nonzero(demand.chances[::-1].cumsum() > LEAST_CHANCE))
    for threshold in spread(1, min(longest, affordable + 1), _MOST_TRIED).tolist():
        lowest = threshold - 1 if case.fixed_stock_level is None else affordable
        for stock in spread(lowest, min(affordable, lowest + margin), _MOST_TRIED).tolist():
            chain = Chain(case, demand, stock)
            shares = chain.long_run(chain.threshold_policy(threshold))
            runs, repairs = float(shares[threshold:].sum()), float(shares[threshold:] @ chain.states[threshold:])
            spend = case.spend(stock, runs, repairs, float(shares @ chain.waiting))
            rows.append(
                (stock, threshold, spend, case.hours(runs, repairs), case.stock_out_weight * shares[stock + 1 :].sum())
            )
    table = np.array(rows)
    if case.workload_limit is None:
        table = table[efficient(table[:, 2], table[:, 4])]
    else:
        beaten = (table[:, None, 2:] >= table[:, 2:]).all(axis=2) & (table[:, None, 2:] > table[:, 2:]).any(axis=2)
        table = table[~np.any(beaten, axis=1)]
    return Candidates(*table.T)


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
        1e4 * risks / max(risks.max(), 1e-300),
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
    longest = []
    for case in cases:
        mean = float(Demand(case).means[-1])
        longest.append(
            math.ceil(6 + 3 * mean + 2 * math.sqrt(2 * case.setup_cost * mean / (case.stock_cost or math.inf)))
        )
    made: dict[int, Candidates] = {}
    while True:
        for index, case in enumerate(cases):
            progress(0.8 * index / len(cases))
            if index not in made:
                made[index] = _candidates(case, longest[index])
        items = [made[index] for index in range(len(cases))]
        try:
            picks, gap = _choose(items, cases[0], step(progress, 4, 5))
            at_edge = [
                index for index, pick in enumerate(picks) if items[index].thresholds[pick] > 0.75 * longest[index]
            ]
        except InputError as error:
            # Longer waits between runs save hours, for as long as the spares for them can be paid.
            at_edge = [
                index for index, item in enumerate(items) if item.thresholds[item.hours.argmin()] == longest[index]
            ]
            if (
                error.field == "budget"
                or not at_edge
                or sum(case.hours(0, Demand(case).means[-1]) for case in cases) > 1.2 * (cases[0].workload_limit or 0)
            ):
                raise
        if not at_edge:
            break
        for index in at_edge:
            longest[index] *= 2
            del made[index]
    solutions = []
    for case, item, pick in zip(cases, items, picks, strict=True):
        stock, threshold = int(item.stocks[pick]), int(item.thresholds[pick])
        left = Chain(case, Demand(case), stock).threshold_policy(threshold)
        solutions.append(Solution(case, left, running_with(case, stock, threshold), gap))
    return solutions
