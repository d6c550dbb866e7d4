"""Spreading the budget over the items."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.progress import Progress, step
from core.basics.units import amount, percent
from core.maths.arrays import Array
from core.maths.knapsack import Choice, Frontier, Options
from core.modelling.facts import is_depot
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import FILL_RATES, Curve, Stocking, curve_of, free_point, stocked_with, stocking_at
from core.models.fleet_budget.item import item_of, without_least_stocks

# Past this share of an item's places empty, the logarithm is continued as a straight line.
_NEARLY_ALL = 1 - 1e-6


class Fleet:
    def __init__(self, cases: Sequence[Case], method: str | None = None) -> None:
        self.cases = tuple(cases)
        rows: dict[str, list[int]] = {}
        self.systems: dict[str, int] = {}
        for row, case in enumerate(cases):
            rows.setdefault(tidy(case.item), []).append(row)
            if not is_depot(case.base):
                self.systems[tidy(case.base)] = max(self.systems.get(tidy(case.base), 0), case.systems or 0)
        self.size = sum(self.systems.values())
        if (self.size or cases[0].target_availability) and not all(self.systems.values()):
            row = next(row for row, case in enumerate(cases) if self.systems.get(tidy(case.base)) == 0)
            raise InputError("Availability needs the systems at every base. Enter them here too.", "systems", row)
        self.items = [item_of(cases, each, method or cases[0].method) for each in rows.values()]
        if method:
            self.items = [replace(item, wants_fill_rates=False) for item in self.items]
        self.firsts = [cases[item.base_rows[0]] for item in self.items]

    def loss(self, index: int, backorders: Array | float) -> Array:
        """What adds up over items: minus the logarithm of availability or, without systems, backorders."""
        if not self.size:
            return np.asarray(backorders)
        fitted = self.firsts[index].quantity_per_system
        empty = np.asarray(backorders) / (self.size * fitted)
        return np.asarray(
            fitted
            * (np.maximum(empty - _NEARLY_ALL, 0) / (1 - _NEARLY_ALL) - np.log1p(-np.minimum(empty, _NEARLY_ALL)))
        )


@dataclass(frozen=True)
class Plan:
    fleet: Fleet
    stockings: Sequence[Stocking]

    def bought(self, index: int) -> list[int]:
        """By site. Unplaced spares go to the bases first, since new ones come through the depot."""
        item, bought = self.fleet.items[index], []
        free = item.unplaced
        for stock, site in zip(self.stockings[index].stocks, item.sites, strict=True):
            lacking = max(0, stock - site.owned)
            bought.append(max(0, lacking - free))
            free = max(0, free - lacking)
        return bought

    @cached_property
    def spend(self) -> float:
        return math.fsum(case.unit_cost * sum(self.bought(index)) for index, case in enumerate(self.fleet.firsts))

    @cached_property
    def backorders(self) -> float:
        return sum(sum(each.backorders[:-1]) for each in self.stockings)

    @cached_property
    def loss(self) -> float:
        return sum(
            float(self.fleet.loss(index, sum(each.backorders[:-1]))) for index, each in enumerate(self.stockings)
        )

    @cached_property
    def exactly(self) -> "Plan":
        """The same stocks, costed without VARI-METRIC's fit wherever demand is not lumpy."""
        fleet = copy(self.fleet)
        fleet.items = [replace(item, method="exact") for item in fleet.items]
        return Plan(
            fleet, [stocked_with(item, each.stocks) for item, each in zip(fleet.items, self.stockings, strict=True)]
        )

    @property
    def availability(self) -> float | None:
        return math.exp(-self.loss) if self.fleet.size else None


@dataclass(frozen=True)
class Before:
    """With what is owned, buying nothing."""

    backorders: float
    availability: float | None


def _before(fleet: Fleet, curves: Sequence[Curve]) -> Before:
    backorders = []
    for item, planned in zip(fleet.items, curves, strict=True):
        unforced = without_least_stocks(item)
        curve = planned if unforced is item else curve_of(unforced)
        backorders.append(float(curve.backorders[free_point(item, curve)]))
    loss = sum(float(fleet.loss(index, each)) for index, each in enumerate(backorders))
    return Before(sum(backorders), math.exp(-loss) if fleet.size else None)


@dataclass(frozen=True)
class Solution:
    plan: Plan
    before: Before
    frontier: Frontier
    gap: float  # proven, as a share of the backorders or, with a target, of the spend
    reaches_target: bool
    is_saturated: bool  # nothing more is worth buying
    ranks: dict[int, int]  # of the items that get spares, by what they give for the money
    one_fill_rate: tuple[float, float] | None  # the rate, and its spend, that do as well
    by_fill_rate: tuple[Array, Array]  # spend and loss


def _for_target(options: Sequence[Options], target: float, progress: Progress) -> Choice | None:
    turned = Frontier([(losses[::-1], spends[::-1]) for spends, losses in options])
    allowed = -math.log(target) * (1 - 1e-12)
    if turned.weights[0] > allowed:
        return None
    choice = turned.best_within(allowed, progress)
    picks = [len(spends) - 1 - pick for (spends, _), pick in zip(options, choice.picks, strict=True)]
    return Choice(picks, choice.value, choice.bound)


def _choice(fleet: Fleet, frontier: Frontier, progress: Progress) -> tuple[Choice, bool]:
    budget, target = fleet.cases[0].budget, fleet.cases[0].target_availability
    if frontier.weights[0] > budget * (1 + 1e-13):
        raise InputError(
            f"The least stocks alone cost {amount(frontier.weights[0])}. Enter at least that, or lower them.", "budget"
        )
    choice = _for_target(frontier.items, target, progress) if target else None
    if choice and choice.value <= budget * (1 + 1e-13):
        return choice, True
    if math.isinf(budget):
        if not target:
            raise InputError("Enter an amount, or a target availability.", "budget")
        most = percent(math.exp(-frontier.values[-1]))
        raise InputError(
            f"The limits on stock allow at most {most}. Enter a lower target, or raise them.", "target_availability"
        )
    return frontier.best_within(budget, progress), False


def _by_fill_rate(fleet: Fleet, curves: Sequence[Curve]) -> tuple[Array, Array]:
    spends, losses = np.zeros((2, 2 * len(FILL_RATES)))
    for index, (case, curve) in enumerate(zip(fleet.firsts, curves, strict=True)):
        spends += case.unit_cost * np.maximum(curve.bought_by_fill - fleet.items[index].unplaced, 0)
        losses += fleet.loss(index, curve.backorders_by_fill.astype(float))
    return spends, losses


def solve(cases: Sequence[Case], progress: Progress, method: str | None = None) -> Solution:
    fleet, curves, making = Fleet(cases, method), [], step(progress, 0, 2)
    for index, item in enumerate(fleet.items):
        making(index / len(fleet.items))
        curves.append(curve_of(item))
    starts = [free_point(*pair) for pair in zip(fleet.items, curves, strict=True)]
    options = [
        (
            fleet.firsts[index].unit_cost * np.maximum(curve.bought[start:] - fleet.items[index].unplaced, 0),
            fleet.loss(index, curve.backorders[start:]),
        )
        for index, (curve, start) in enumerate(zip(curves, starts, strict=True))
    ]
    frontier = Frontier(options)
    choice, reaches_target = _choice(fleet, frontier, step(progress, 2, 4))
    stockings, placing = [], step(progress, 3, 4)
    for index, (item, pick) in enumerate(zip(fleet.items, choice.picks, strict=True)):
        placing(index / len(fleet.items))
        stockings.append(stocking_at(item, starts[index] + pick))
    plan = Plan(fleet, stockings)
    # What the least stocks force comes first.
    worth = {
        index: math.inf if spends[0] else (losses[0] - losses[pick]) / spends[pick]
        for index, ((spends, losses), pick) in enumerate(zip(options, choice.picks, strict=True))
        if spends[pick]
    }
    ranks = {index: rank for rank, index in enumerate(sorted(worth, key=lambda index: -worth[index]), 1)}
    spends, losses = _by_fill_rate(fleet, curves)
    enough = np.flatnonzero(losses <= plan.loss * (1 + 1e-6))
    cheapest = enough[spends[enough].argmin()] if len(enough) and any(choice.picks) else None
    one_rate = None if cheapest is None else (float(FILL_RATES[cheapest % len(FILL_RATES)]), float(spends[cheapest]))
    is_saturated = all(pick == len(prices) - 1 for pick, (prices, _) in zip(choice.picks, options, strict=True))
    return Solution(
        plan,
        _before(fleet, curves),
        frontier,
        choice.gap,
        reaches_target,
        is_saturated,
        ranks,
        one_rate,
        (spends, losses),
    )
