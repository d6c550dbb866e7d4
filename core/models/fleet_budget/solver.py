"""Spreading the budget over the items."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.units import amount, percent
from core.maths.arrays import Array
from core.maths.knapsack import Choice, Frontier, Options
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import Curve, curve_of, free_point, stocking_at
from core.models.fleet_budget.item import without_least_stocks
from core.models.fleet_budget.one_fill_rate import OneFillRate, matching, spends_and_losses
from core.models.fleet_budget.plan import Fleet, Plan
from core.models.fleet_budget.search import best_within

# No budget stops an item priced 0. It is stocked until more spares could remove only this many backorders.
UNPRICED_BACKORDERS = 0.001


@dataclass(frozen=True)
class Before:
    """With what is owned, buying nothing."""

    backorders_by_item: Sequence[float]
    loss: float
    availability: float | None

    @property
    def backorders(self) -> float:
        return sum(self.backorders_by_item)


@dataclass(frozen=True)
class Menu:
    """What can be bought. Option k of an item is point `starts[item] + k` of its curve."""

    fleet: Fleet
    curves: Sequence[Curve]
    starts: Sequence[int]
    frontier: Frontier

    def plan(self, choice: Choice, progress: Progress) -> Plan:
        stockings = []
        for index, (item, pick) in enumerate(zip(self.fleet.items, choice.picks, strict=True)):
            progress(index / len(choice.picks))
            stockings.append(stocking_at(item, self.curves[index], self.starts[index] + pick))
        return Plan(self.fleet, stockings)

    @property
    def _is_lumpy(self) -> list[bool]:
        return [item.is_lumpy for item in self.fleet.items]

    def best_for(self, budget: float, progress: Progress) -> Choice:
        """Its value is the loss. The least stocks must be within the budget."""
        return best_within(self.frontier, budget, self._is_lumpy, progress)

    def cheapest_within(self, loss: float, progress: Progress) -> Choice | None:
        """Its value is the spend. None if no choice has so small a loss."""
        options = self.frontier.items
        turned = Frontier([(losses[::-1], spends[::-1]) for spends, losses in options])
        if turned.weights[0] > loss:
            return None
        choice = best_within(turned, loss, self._is_lumpy, progress)
        picks = [len(spends) - 1 - pick for (spends, _), pick in zip(options, choice.picks, strict=True)]
        return Choice(picks, choice.value, choice.bound)


@dataclass(frozen=True)
class Solution:
    plan: Plan
    before: Before
    menu: Menu
    picks: Sequence[int]  # each item's option
    gap: float  # proven, as a share of the backorders or, with a target, of the spend
    reaches_target: bool
    ranks: dict[int, int]  # of the items that get spares, by what they give for the money
    one_fill_rate: OneFillRate | None
    by_fill_rate: tuple[Array, Array]  # spend and loss

    @property
    def is_saturated(self) -> bool:
        """Nothing more is worth buying."""
        pairs = zip(self.picks, self.menu.frontier.items, strict=True)
        return all(pick == len(spends) - 1 for pick, (spends, _) in pairs)


def menu_of(fleet: Fleet, progress: Progress) -> Menu:
    curves, starts = [], []
    options: list[Options] = []
    for index, (item, case) in enumerate(zip(fleet.items, fleet.firsts, strict=True)):
        progress(index / len(fleet.items))
        curve = curve_of(item)
        start, end = free_point(item, curve), len(curve.bought)
        if not case.unit_cost:
            start = max(start, int(np.argmax(curve.backorders <= curve.backorders[-1] + UNPRICED_BACKORDERS)))
            end = start + 1
        curves.append(curve)
        starts.append(start)
        spends = float(case.unit_cost) * np.maximum(curve.bought[start:end] - item.unplaced, 0)
        options.append((spends, fleet.loss(index, curve.backorders[start:end])))
    return Menu(fleet, curves, starts, Frontier(options))


def _before(menu: Menu) -> Before:
    fleet, backorders = menu.fleet, []
    for item, planned in zip(fleet.items, menu.curves, strict=True):
        unforced = without_least_stocks(item)
        curve = planned if unforced is item else curve_of(unforced)
        backorders.append(float(curve.backorders[free_point(item, curve)]))
    loss = sum(float(fleet.loss(index, each)) for index, each in enumerate(backorders))
    return Before(backorders, loss, fleet.availability(loss))


def _choice(menu: Menu, progress: Progress) -> tuple[Choice, bool]:
    """The best choice, and whether it is one that reaches a target."""
    frontier, budget, target = menu.frontier, menu.fleet.cases[0].budget, menu.fleet.cases[0].target_availability
    if frontier.weights[0] > budget * (1 + 1e-13):
        raise InputError(
            f"The least stocks alone cost {amount(frontier.weights[0])}. Enter at least that, or lower them.", "budget"
        )
    choice = menu.cheapest_within(-math.log(target) * (1 - 1e-12), progress) if target else None
    if choice and choice.value <= budget * (1 + 1e-13):
        return choice, True
    if math.isinf(budget):
        if not target:
            raise InputError("Enter an amount, or a target availability.", "budget")
        most = percent(math.exp(-frontier.values[-1]))
        raise InputError(
            f"The limits on stock allow at most {most}. Enter a lower target, or raise them.", "target_availability"
        )
    return menu.best_for(budget, progress), False


def _ranks(menu: Menu, plan: Plan, picks: Sequence[int]) -> dict[int, int]:
    """What the least stocks force, and what costs nothing, come first."""
    worth = {
        index: (losses[0] - losses[pick]) / spends[pick] if pick and not spends[0] else math.inf
        for index, ((spends, losses), pick) in enumerate(zip(menu.frontier.items, picks, strict=True))
        if any(plan.bought(index))
    }
    return {index: rank for rank, index in enumerate(sorted(worth, key=lambda index: -worth[index]), 1)}


def solve(cases: Sequence[Case], progress: Progress) -> Solution:
    menu = menu_of(Fleet(cases), step(progress, 0, 2))
    choice, reaches_target = _choice(menu, step(progress, 2, 4))
    plan, before = menu.plan(choice, step(progress, 3, 4)), _before(menu)
    by_fill_rate = spends_and_losses(menu.fleet, menu.curves, menu.starts)
    return Solution(
        plan,
        before,
        menu,
        choice.picks,
        choice.gap,
        reaches_target,
        _ranks(menu, plan, choice.picks),
        matching(*by_fill_rate, plan.loss, before.loss) if any(choice.picks) else None,
        by_fill_rate,
    )
