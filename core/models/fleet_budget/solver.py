"""Spreading the budget over the items."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.units import Units, amount, percent
from core.maths.arrays import Array
from core.maths.knapsack import Choice
from core.modelling.answer_columns import AnswerColumns
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import curves_of, free_point
from core.models.fleet_budget.family_costing import owed_to_systems
from core.models.fleet_budget.family_search import family_curve
from core.models.fleet_budget.fleet import Fleet, Group
from core.models.fleet_budget.item import Item, without_least_stocks
from core.models.fleet_budget.menu import FamilyOffer, ItemOffer, Menu, is_thorough, menu_of
from core.models.fleet_budget.moves import EQUAL_LOSS, WaysBack, with_fewest_moves
from core.models.fleet_budget.one_fill_rate import OneFillRate, matching, spends_and_losses
from core.models.fleet_budget.plan import Plan
from core.models.fleet_budget.stocking import point_of, stocks_at


@dataclass(frozen=True)
class Before:
    """With what is owned, where it stands, buying nothing."""

    backorders_by_group: Sequence[float]
    loss: float
    availability: float | None
    fleet: Fleet = field(compare=False)  # whose spares may not move

    @property
    def backorders(self) -> float:
        return sum(self.backorders_by_group)


@dataclass(frozen=True)
class Reached:
    """What the best plan for a list comes to."""

    spend: float
    loss: float
    reaches_target: bool
    menu: Menu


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
    ways_back: WaysBack  # kept for the next plan
    answers: dict[Units, AnswerColumns] = field(default_factory=dict, init=False, compare=False)  # once they are made

    @property
    def is_saturated(self) -> bool:
        """Nothing more is worth buying."""
        pairs = zip(self.picks, self.menu.frontier.items, strict=True)
        return all(pick == len(spends) - 1 for pick, (spends, _) in pairs)


def with_moving(fleet: Fleet, may_move: bool, earlier: Fleet | None = None) -> Fleet:
    if fleet.may_move == may_move:
        return fleet
    return Fleet(fleet.cases, earlier, may_move)


def _owned_stocks(group: Group, thorough: bool) -> Array:
    """A family's, by shelf, with nothing bought. Here an item priced 0 is not to be had for nothing."""
    assert group.family
    family = group.family.without_least_stocks()
    if not any(family.unplaced):
        return np.concatenate(family.standing)
    family = replace(family, prices=tuple(price or 1.0 for price in family.prices))
    return np.asarray(family_curve(family, thorough).stocks[:, 0])


def as_owned(fleet: Fleet, groups: Sequence[Group], progress: Progress) -> dict[int, list[int]]:
    """The members' stocks with nothing bought, in a fleet whose spares may not move."""
    stocks, items, thorough = dict[int, list[int]](), dict[int, Item](), is_thorough(fleet)
    for group in groups:
        if group.family:
            held = _owned_stocks(group, thorough)
            stocks.update(zip(group.members, (held[span].tolist() for span in group.family.spans), strict=True))
        else:
            items[group.members[0]] = without_least_stocks(fleet.items[group.members[0]])
    pairs = zip(items.values(), curves_of(list(items.values()), progress), strict=True)
    points = [point_of(item, curve, free_point(item, curve)) for item, curve in pairs]
    return stocks | dict(zip(items, stocks_at(points), strict=True))


def _before(menu: Menu, earlier: Solution | None, progress: Progress) -> Before:
    fleet = with_moving(menu.fleet, False, earlier.before.fleet if earlier else None)
    thorough, backorders, others = is_thorough(fleet), np.zeros(len(fleet.groups)), {}
    for place, (group, offer) in enumerate(zip(fleet.groups, menu.offers, strict=True)):
        if isinstance(offer, FamilyOffer):
            progress(place / len(fleet.groups))
            assert group.family
            if offer.family == group.family.without_least_stocks() and all(offer.family.prices):
                backorders[place] = offer.backorders[0]
            else:
                backorders[place] = owed_to_systems(group.family, _owned_stocks(group, thorough)[:, None])[0]
        elif (item := without_least_stocks(fleet.items[group.members[0]])) is offer.item:
            backorders[place] = offer.curve.backorders[free_point(item, offer.curve)]
        else:
            others[place] = item
    for (place, item), curve in zip(others.items(), curves_of(list(others.values()), progress), strict=True):
        backorders[place] = curve.backorders[free_point(item, curve)]
    loss = float(fleet.loss(fleet.leaders, backorders).sum())
    return Before(backorders.tolist(), loss, fleet.availability(loss), fleet)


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


def _best(menu: Menu, progress: Progress) -> tuple[Choice, Reached]:
    outcomes = []

    def choose(menu: Menu, progress: Progress) -> tuple[Choice, float]:
        choice, reaches_target = _choice(menu, progress)
        outcomes.append(reaches_target)
        return choice, choice.value if reaches_target else menu.fleet.cases[0].budget

    menu, choice = menu.searched(choose, progress)
    options = menu.frontier.options
    spend, loss = (math.fsum(each[options.picked(choice.picks)]) for each in (options.weights, options.values))
    return choice, Reached(spend, loss, outcomes[-1], menu)


def _if_moved(fleet: Fleet, progress: Progress, earlier: Reached | None) -> Reached | None:
    try:
        fleet = with_moving(fleet, True, earlier.menu.fleet if earlier else None)
        return _best(menu_of(fleet, step(progress, 0, 2), earlier.menu if earlier else None), step(progress, 1, 2))[1]
    except InputError:  # an item can be too large to search from empty shelves
        return None


def _ranks(menu: Menu, plan: Plan, picks: Sequence[int]) -> dict[int, int]:
    """What the least stocks force, and what costs nothing, come first. Parts follow their assembly."""
    options, worth = menu.frontier.options, np.full(len(picks), math.inf)
    firsts, chosen = options.starts, options.picked(picks)
    is_free_choice = (chosen > firsts) & (options.weights[firsts] == 0)
    np.divide(options.values[firsts] - options.values[chosen], options.weights[chosen], worth, where=is_free_choice)
    groups, counts = menu.fleet.groups, plan.purchases_by_item.tolist()
    order = (index for place in np.argsort(-worth, kind="stable").tolist() for index in groups[place].members)
    return {index: rank for rank, index in enumerate((index for index in order if counts[index]), 1)}


def _plan(menu: Menu, choice: Choice, earlier: Solution | None, progress: Progress) -> Plan:
    """An item whose offer and option are as they were in `earlier` is not costed again."""
    if not earlier or menu.fleet.may_move:  # the earlier plan's moves were pared down
        return menu.plan(choice, progress)
    now_and_then = zip(
        menu.fleet.leaders.tolist(), menu.offers, choice.picks, earlier.menu.offers, earlier.picks, strict=False
    )
    known = {
        index: earlier.plan.stockings[index]
        for index, offer, pick, old_offer, old_pick in now_and_then
        if offer is old_offer and pick == old_pick and isinstance(offer, ItemOffer)
    }
    return menu.plan(choice, progress, known)


def solve(cases: Sequence[Case], progress: Progress, earlier: Solution | None = None) -> Solution:
    """`earlier` is for much the same cases. It saves time, and makes no difference to the plan."""
    fleet, target = Fleet(cases, earlier.plan.fleet if earlier else None), cases[0].target_availability
    could_move = not fleet.may_move and any(any(item.standing) for item in fleet.items)
    steps = 4 if could_move else 3
    offered = menu_of(fleet, step(progress, 0, steps), earlier.menu if earlier else None)
    choice, reached = _best(offered, step(progress, 1, steps))
    if_moved = _if_moved(fleet, step(progress, 2, steps), earlier.if_moved if earlier else None) if could_move else None
    menu, finishing = reached.menu, step(progress, steps - 1, steps)
    plan = _plan(menu, choice, earlier, step(finishing, 0, 3))
    if earlier and menu.has_offers_of(earlier.menu):
        before, by_fill_rate = earlier.before, earlier.by_fill_rate
    else:
        before, by_fill_rate = _before(menu, earlier, step(finishing, 1, 3)), spends_and_losses(menu)
    ways_back: WaysBack = {}
    if fleet.may_move:
        # With a target, all plans that reach it for the same money are equally good.
        slack = max(0, _most_loss(target) - plan.loss - 1e-12) if target and reached.reaches_target else EQUAL_LOSS
        plan, ways_back = with_fewest_moves(plan, slack, earlier.ways_back if earlier else {}, step(finishing, 2, 3))
    plan = plan.after(earlier.plan) if earlier else plan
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
        ways_back,
    )
