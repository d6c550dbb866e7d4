"""The plan's purchases as steps, best value first, so that the list can be cut after any line."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.basics.numbers import tidy
from core.basics.progress import Progress, step
from core.basics.report import Column, Table, table_of_rows
from core.basics.units import Units, whole
from core.maths.arrays import Array
from core.maths.knapsack import Frontier
from core.models.fleet_budget.curve import stocks_at, with_idle_spares
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.family_costing import owed_to_systems
from core.models.fleet_budget.family_steps import rates_along, way_to
from core.models.fleet_budget.menu import ItemOffer, is_thorough
from core.models.fleet_budget.plan import Plan
from core.models.fleet_budget.solver import Solution

# In a longer list, an item's steps are joined while the running total stays in one of this many equal parts.
MOST_SINGLE_STEPS, PARTS = 500, 40
_ROUNDS, _ROUNDS_OF_LONG = 60, 5


@dataclass(frozen=True)
class _Steps:
    """One entry for each step."""

    items: Array
    options: Array  # that the item has after it
    rates: Array  # loss removed for the money; infinite for what is forced or free
    costs: Array


@dataclass(frozen=True)
class _Lines:
    """Of one group, in the list's order."""

    counts: Array
    backorders: Array  # before the first, then after each
    stocks: Sequence[Sequence[int]]  # of the line's item after it, by site


class _ItemBuyer:
    """Its options are those of the item's offer."""

    def __init__(self, solution: Solution, place: int, offer: ItemOffer) -> None:
        self.solution, self.place, self.offer = solution, place, offer
        self.index = solution.plan.fleet.groups[place].members[0]

    def steps(self) -> list[_Steps]:
        """Along the lower hull of its options, up to the plan's."""
        offer, pick = self.offer, self.solution.picks[self.place]
        spends, losses = self.solution.menu.frontier.items[self.place]
        bought = np.maximum(offer.curve.bought[offer.start : offer.start + pick + 1] - offer.item.unplaced, 0)
        hull = bought.searchsorted(Frontier([(bought, losses[: pick + 1])]).weights)
        costs = np.diff(spends[hull])
        forced = _Steps(np.array([self.index]), hull[:1], np.array([np.inf]), spends[:1])
        chosen = _Steps(np.full(len(costs), self.index), hull[1:], -np.diff(losses[hull]) / costs, costs)
        return [chosen, forced] if bought[0] else [chosen]

    def lines(self, items: Array, options: Array) -> _Lines:
        plan, item, curve = self.solution.plan, self.offer.item, self.offer.curve
        points = self.offer.start + options
        backorders = np.append(self.solution.before.backorders_by_group[self.place], curve.backorders[points])
        if plan.fleet.may_move:
            backorders[-1] = plan.owed_to_systems(self.index)
            if curve.bought[self.offer.start] <= item.unplaced:
                backorders[0] = self.offer.backorders[0]
        held = stocks_at(item, curve, points[:-1]).tolist() if len(points) > 1 else []
        held = [with_idle_spares(item, stocks) for stocks in held]
        counts = np.diff(curve.bought[points] - item.unplaced, prepend=0)
        return _Lines(counts, backorders, [*held, plan.stockings[self.index].stocks])


class _FamilyBuyer:
    """Its options are the columns of its way."""

    def __init__(self, solution: Solution, place: int, family: Family, rounds: int) -> None:
        self.solution, self.place, self.family = solution, place, family
        self.members = solution.plan.fleet.groups[place].members
        stocks = np.concatenate([solution.plan.stockings[index].stocks for index in self.members])
        self.way = way_to(family, stocks, rounds)

    def steps(self) -> list[_Steps]:
        family, way, members = self.family, self.way, np.array(self.members)
        spends = family.spends(way.stocks)
        losses = self.solution.plan.fleet.loss(self.members[0], owed_to_systems(family, way.stocks))
        rates = rates_along(spends, losses)
        # One line serves for steps of one item that follow each other at one rate.
        ends = np.flatnonzero((np.diff(way.items, append=-1) != 0) | (np.diff(rates, append=-1) != 0))
        costs = np.diff(spends[ends + 1], prepend=spends[0])
        bought = family.bought(way.stocks[:, :1])[:, 0]
        forced = np.flatnonzero(bought)
        return [
            _Steps(members[forced], 0 * forced, np.full(len(forced), np.inf), (bought * family.prices)[forced]),
            _Steps(members[way.items[ends]], ends + 1, rates[ends], costs),
        ]

    def lines(self, items: Array, options: Array) -> _Lines:
        family, start = self.family, self.way.stocks[:, 0].copy()
        for item in np.flatnonzero(family.bought(start[:, None])).tolist():
            start[family.spans[item]] = with_idle_spares(family.items[item], [0] * len(family.standing[item]))
        stocks, held = start[:, None].repeat(len(items) + 1, axis=1), []
        for line, (index, option) in enumerate(zip(items.tolist(), options.tolist(), strict=True), 1):
            span = family.spans[self.members.index(index)]
            stocks[span, line:] = self.way.stocks[span, option, None]
            held.append(stocks[span, line].tolist())
        backorders, offer = owed_to_systems(family, stocks), self.solution.menu.offers[self.place]
        if not offer.spends[0] and all(family.prices):  # until its first line, what is owned stays where it does best
            backorders[0] = offer.backorders[0]
        return _Lines(np.diff(family.bought(stocks).sum(axis=0)), backorders, held)


def _buyers(solution: Solution, progress: Progress) -> list[_ItemBuyer | _FamilyBuyer]:
    rounds, buyers = _ROUNDS if is_thorough(solution.plan.fleet) else _ROUNDS_OF_LONG, list[_ItemBuyer | _FamilyBuyer]()
    for place, offer in enumerate(solution.menu.offers):
        progress(place / len(solution.picks))
        if isinstance(offer, ItemOffer):
            buyers.append(_ItemBuyer(solution, place, offer))
        else:
            buyers.append(_FamilyBuyer(solution, place, offer.family, rounds))
    return buyers


def _best_first(parts: Sequence[_Steps]) -> _Steps:
    """Sorted by -d(loss) / d(spend)."""
    columns = [np.concatenate(column) for column in zip(*(vars(each).values() for each in parts), strict=True)]
    order = np.argsort(-columns[2], kind="stable")
    return _Steps(*(column[order] for column in columns))


def _lines(steps: _Steps) -> tuple[Array, Array]:
    """The item and the option of each line."""
    if len(steps.items) <= MOST_SINGLE_STEPS:
        return steps.items, steps.options
    running = steps.costs.cumsum()
    parts = np.where(np.isinf(steps.rates), 0, np.ceil(PARTS * running / (running[-1] or 1))).astype(np.int64)
    _, from_end = np.unique((steps.items * (PARTS + 2) + parts)[::-1], return_index=True)
    last_of_each = np.sort(len(parts) - 1 - from_end)
    return steps.items[last_of_each], steps.options[last_of_each]


def shopping_list(solution: Solution, progress: Progress) -> Table:
    """Each line says where all the item's spares go if no later line is bought, since that can change with a step."""
    fleet, buyers = solution.plan.fleet, _buyers(solution, step(progress, 0, 2))
    items, options = _lines(_best_first([each for buyer in buyers for each in buyer.steps()]))
    group_of = {index: place for place, group in enumerate(fleet.groups) for index in group.members}
    lines_of: dict[int, list[int]] = {}
    for line, index in enumerate(items.tolist()):
        lines_of.setdefault(group_of[index], []).append(line)
    names = fleet.site_names()
    counts, gains, places = np.zeros(len(items), dtype=np.int64), np.zeros(len(items)), [""] * len(items)
    for done, (place, lines) in enumerate(lines_of.items()):
        progress((1 + done / len(lines_of)) / 2)
        found = buyers[place].lines(items[lines], options[lines])
        counts[lines] = found.counts
        gains[lines] = -np.diff(fleet.loss(fleet.groups[place].members[0], found.backorders))
        for line, stocks in zip(lines, found.stocks, strict=True):
            places[line] = ", ".join(
                f"{whole(stock)} at {name}" for name, stock in zip(names[items[line]], stocks, strict=True) if stock
            )
    cases = [fleet.firsts[index] for index in items.tolist()]
    costs = counts * np.array([case.unit_cost for case in cases], dtype=float)
    losses = solution.plan.loss + gains[::-1].cumsum()[::-1] - gains
    reached = Column("Availability", np.exp(-losses), "share") if fleet.size else Column("Backorders waiting", losses)
    columns = (
        Column("Step", np.arange(1, len(items) + 1)),
        Column("Item", [case.item for case in cases]),
        *[Column("Part of", [case.parent for case in cases])] * bool(fleet.parents),
        Column("Buy", counts),
        Column("Cost", costs, "money"),
        Column("Running total", costs.cumsum(), "money"),
        reached,
        Column("Then hold, with those owned", places),
    )
    return Table("Shopping list", columns)


def purchases_by_site(solution: Solution, units: Units) -> Table:
    """One line for each item and site, the items that give most for the money first.

    What a part needs for several assemblies is summed, if its price is the same under each.
    """
    plan, names = solution.plan, solution.plan.fleet.site_names()
    lines: dict[tuple[str, float], dict[str, tuple[str, str, int]]] = {}
    for index in solution.ranks:
        case = plan.fleet.firsts[index]
        own = lines.setdefault((tidy(case.item), case.unit_cost), {})
        for site, count in zip(names[index], plan.bought(index), strict=True):
            if count:
                own[tidy(site)] = (case.item, site, count + own.get(tidy(site), ("", "", 0))[2])
    rows = [(*line, price) for (_, price), own in lines.items() for line in own.values()]
    counts = np.array([row[2] for row in rows], dtype=np.int64)
    prices = np.array([row[3] for row in rows], dtype=float)
    columns = (
        Column("Item", [row[0] for row in rows]),
        Column("Site", [row[1] for row in rows]),
        Column("Quantity", counts),
        Column(units.fill("Unit price ({money})"), prices, "money"),
        Column(units.fill("Cost ({money})"), counts * prices, "money"),
        Column(units.fill("Running total ({money})"), (counts * prices).cumsum(), "money"),
    )
    caption = (
        "The shopping list is grouped by item. If less money comes, plan again for it, and don't just cut the list."
    )
    return Table("Shopping list, with sites", columns, caption=caption, is_to_do=True)


def reorder_rules(plan: Plan) -> Table:
    """For the items that are condemned. The shopping list fills their stock once; this keeps it filled."""
    rows = [
        (case.item, plan.reorder_point(index), item.order_quantity)
        for index, (case, item) in enumerate(zip(plan.fleet.firsts, plan.fleet.items, strict=True))
        if item.condemned
    ]
    headings = ("Item", "When the depot's stock, in repair and on order, less what it owes, falls to", "Order")
    return replace(table_of_rows("Reordering what is condemned", headings, rows), is_to_do=True)
