"""Spreading the budget over the items."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.units import amount, percent
from core.maths.arrays import Array
from core.maths.knapsack import Choice
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import Stocking, curve_of, free_point, stocking_at
from core.models.fleet_budget.family_costing import owed_to_systems
from core.models.fleet_budget.family_search import family_curve
from core.models.fleet_budget.item import without_least_stocks
from core.models.fleet_budget.menu import FamilyOffer, Menu, is_thorough, menu_of
from core.models.fleet_budget.moves import EQUAL_LOSS, with_fewest_moves
from core.models.fleet_budget.one_fill_rate import OneFillRate, matching, spends_and_losses
from core.models.fleet_budget.plan import Fleet, Group, Plan


@dataclass(frozen=True)
class Before:
    """With what is owned, where it stands, buying nothing."""

    backorders_by_group: Sequence[float]
    loss: float
    availability: float | None

    @property
    def backorders(self) -> float:
        return sum(self.backorders_by_group)


@dataclass(frozen=True)
class Reached:
    """What the best plan for a list comes to."""

    spend: float
    loss: float
    reaches_target: bool


@dataclass(frozen=True)
class Solution:
    plan: Plan
    before: Before
    menu: Menu
    picks: Sequence[int]  # each group's option
    gap: float | None  # proven, as a share of the backorders or, with a target, of the spend; None without a proof
    reaches_target: bool
    ranks: dict[int, int]  # of the items that get spares, by what they give for the money
    one_fill_rate: OneFillRate | None
    by_fill_rate: tuple[Array, Array] | None  # spend and loss
    if_moved: Reached | None  # where owned spares may not move, and some could

    @property
    def is_saturated(self) -> bool:
        """Nothing more is worth buying."""
        pairs = zip(self.picks, self.menu.frontier.items, strict=True)
        return all(pick == len(spends) - 1 for pick, (spends, _) in pairs)


def with_moving(fleet: Fleet, may_move: bool) -> Fleet:
    if fleet.may_move == may_move:
        return fleet
    return Fleet([replace(case, move_stock="yes" if may_move else "no") for case in fleet.cases])


def _owned_stocks(group: Group, thorough: bool) -> Array:
    """A family's, by shelf, with nothing bought. Here an item priced 0 is not to be had for nothing."""
    assert group.family
    family = group.family.without_least_stocks()
    if not any(family.unplaced):
        return np.concatenate(family.standing)
    family = replace(family, prices=tuple(price or 1.0 for price in family.prices))
    return np.asarray(family_curve(family, thorough).stocks[:, 0])


def as_owned(fleet: Fleet, group: Group) -> list[Stocking]:
    """What a group gives with nothing bought, in a fleet whose spares may not move."""
    if group.family:
        stocks = _owned_stocks(group, is_thorough(fleet))
        return fleet.stocked(group, [stocks[span].tolist() for span in group.family.spans])
    item = without_least_stocks(fleet.items[group.members[0]])
    return [stocking_at(item, curve_of(item), free_point(item, curve_of(item)))]


def _before(menu: Menu, progress: Progress) -> Before:
    fleet, backorders = with_moving(menu.fleet, False), list[float]()
    thorough = is_thorough(fleet)
    for group, offer in zip(fleet.groups, menu.offers, strict=True):
        progress(len(backorders) / len(fleet.groups))
        planned = fleet.items[group.members[0]]
        if isinstance(offer, FamilyOffer):
            assert group.family
            if offer.family == group.family.without_least_stocks() and all(offer.family.prices):
                backorders.append(float(offer.backorders[0]))
            else:
                backorders.append(float(owed_to_systems(group.family, _owned_stocks(group, thorough)[:, None])[0]))
        else:
            item = without_least_stocks(planned)
            curve = offer.curve if item is offer.item else curve_of(item)
            backorders.append(float(curve.backorders[free_point(item, curve)]))
    loss = sum(float(fleet.loss(group.members[0], each)) for group, each in zip(fleet.groups, backorders, strict=True))
    return Before(backorders, loss, fleet.availability(loss))


def _most_loss(target: float) -> float:
    return -math.log(target) * (1 - 1e-12)


def _choice(menu: Menu, progress: Progress) -> tuple[Choice, bool]:
    """The best choice, and whether it is one that reaches a target."""
    frontier, budget, target = menu.frontier, menu.fleet.cases[0].budget, menu.fleet.cases[0].target_availability
    if frontier.weights[0] > budget * (1 + 1e-13):
        raise InputError(
            f"The least stocks alone cost {amount(frontier.weights[0])}. Enter at least that, or lower them.", "budget"
        )
    choice = menu.cheapest_within(_most_loss(target), progress) if target else None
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


def _best(fleet: Fleet, progress: Progress) -> tuple[Menu, Choice, Reached]:
    reached = []

    def choose(menu: Menu, progress: Progress) -> tuple[Choice, float]:
        choice, reaches_target = _choice(menu, progress)
        loss = math.fsum(losses[pick] for (_, losses), pick in zip(menu.frontier.items, choice.picks, strict=True))
        reached.append(Reached(math.fsum(menu.spends_of(choice)), loss, reaches_target))
        return choice, choice.value if reaches_target else fleet.cases[0].budget

    menu, choice = menu_of(fleet, step(progress, 0, 2)).searched(choose, step(progress, 1, 2))
    return menu, choice, reached[-1]


def _if_moved(fleet: Fleet, progress: Progress) -> Reached | None:
    try:
        return _best(with_moving(fleet, True), progress)[2]
    except InputError:  # an item can be too large to search from empty shelves
        return None


def _ranks(menu: Menu, plan: Plan, picks: Sequence[int]) -> dict[int, int]:
    """What the least stocks force, and what costs nothing, come first. Parts follow their assembly."""
    worth = {
        index: (losses[0] - losses[pick]) / spends[pick] if pick and not spends[0] else math.inf
        for group, (spends, losses), pick in zip(menu.fleet.groups, menu.frontier.items, picks, strict=True)
        for index in group.members
        if any(plan.bought(index))
    }
    return {index: rank for rank, index in enumerate(sorted(worth, key=lambda index: -worth[index]), 1)}


def solve(cases: Sequence[Case], progress: Progress) -> Solution:
    fleet, target = Fleet(cases), cases[0].target_availability
    could_move = not fleet.may_move and any(any(item.standing) for item in fleet.items)
    steps = 3 if could_move else 2
    menu, choice, reached = _best(fleet, step(progress, 0, steps))
    if_moved = _if_moved(fleet, step(progress, 1, steps)) if could_move else None
    finishing = step(progress, steps - 1, steps)
    plan, before = menu.plan(choice, step(finishing, 0, 3)), _before(menu, step(finishing, 1, 3))
    if fleet.may_move:
        # With a target, all plans that reach it for the same money are equally good.
        slack = max(0, _most_loss(target) - plan.loss - 1e-12) if target and reached.reaches_target else EQUAL_LOSS
        plan = with_fewest_moves(plan, slack, step(finishing, 2, 3))
    by_fill_rate = spends_and_losses(menu)
    return Solution(
        plan,
        before,
        menu,
        choice.picks,
        choice.gap if menu.is_proven else None,
        reached.reaches_target,
        _ranks(menu, plan, choice.picks),
        matching(*by_fill_rate, plan.loss, before.loss) if by_fill_rate and any(choice.picks) else None,
        by_fill_rate,
        if_moved,
    )
