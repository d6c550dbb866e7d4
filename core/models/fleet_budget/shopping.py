"""The plan's purchases as steps, best value first, so that the list can be cut after any line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.basics.numbers import tidy
from core.basics.on_demand import OnDemand
from core.basics.progress import Progress, silent, step
from core.basics.report import Column, Table, table_of_rows
from core.basics.units import Units, whole
from core.maths.arrays import Array, picked
from core.maths.knapsack import lower_hulls
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.family_costing import owed_to_systems
from core.models.fleet_budget.family_steps import rates_along, way_to
from core.models.fleet_budget.menu import FamilyOffer, ItemOffer, is_thorough
from core.models.fleet_budget.plan import Plan
from core.models.fleet_budget.solver import Solution
from core.models.fleet_budget.stocking import stocks_at, with_idle_spares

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
    """Of one family, in the list's order."""

    counts: Array
    backorders: Array  # before the first, then after each
    stocks: Sequence[Sequence[int]]  # of the line's item after it, by site


class _ItemsBuyer:
    """For all groups that are one item. Their options are numbered end to end, as in the menu's frontier."""

    def __init__(self, solution: Solution) -> None:
        self.solution, menu = solution, solution.menu
        self.options = menu.frontier.options
        self.is_single = np.array([isinstance(offer, ItemOffer) for offer in menu.offers])
        # Of new spares. A family's stand in only to keep the numbering.
        self.counts = np.concatenate(
            [
                each.counts if isinstance(each, ItemOffer) else np.zeros(len(each.spends), np.int64)
                for each in menu.offers
            ]
        )

    def steps(self) -> list[_Steps]:
        """Along the lower hull of each item's options, up to the plan's."""
        spends, losses, owners, starts = vars(self.options).values()
        leaders = self.solution.plan.fleet.leaders
        reached = np.flatnonzero(
            self.is_single[owners] & (np.arange(len(owners)) <= self.options.picked(self.solution.picks)[owners])
        )
        hulls = reached[lower_hulls(self.counts[reached], losses[reached], owners[reached])]
        is_step = owners[hulls[1:]] == owners[hulls[:-1]]
        ends, costs, gains = hulls[1:][is_step], np.diff(spends[hulls])[is_step], -np.diff(losses[hulls])[is_step]
        forced = starts[self.counts[starts] > 0]
        return [
            _Steps(leaders[owners[ends]], ends, gains / costs, costs),
            _Steps(leaders[owners[forced]], forced, np.full(len(forced), np.inf), spends[forced]),
        ]

    def lines(self, items: Array, options: Array) -> tuple[Array, Array]:
        """What each line buys, and the loss that it removes. An item's lines stand together, in the list's order."""
        solution, fleet = self.solution, self.solution.plan.fleet
        places, backorders = self.options.owners[options], solution.menu.backorders
        is_first, is_last = np.diff(items, prepend=-1) != 0, np.diff(items, append=-1) != 0
        at_first, after = np.array(solution.before.backorders_by_group)[places], backorders[options]
        if fleet.may_move:
            starts = self.options.starts[places]
            at_first = np.where(self.counts[starts] > 0, at_first, backorders[starts])
            after = np.where(is_last, solution.plan.owed_to_systems[items], after)
        before = np.where(is_first, at_first, np.roll(after, 1))
        counts = self.counts[options]
        return counts - np.roll(counts, 1) * ~is_first, fleet.loss(items, before) - fleet.loss(items, after)

    def stocks(self, options: Array, progress: Progress) -> list[list[int]]:
        """By option and site. Those of the plan's own option are as in the plan, whose moves may be pared down."""
        solution, found, points = self.solution, dict[int, list[int]](), {}
        for line, place in enumerate(self.options.owners[options].tolist()):
            offer, option = solution.menu.offers[place], int(options[line] - self.options.starts[place])
            assert isinstance(offer, ItemOffer)
            if option == solution.picks[place]:
                found[line] = solution.plan.stockings[solution.plan.fleet.leaders[place]].stocks
            else:
                points[line] = offer.point(option)
        found.update(zip(points, stocks_at(list(points.values()), progress), strict=True))
        return [found[line] for line in range(len(options))]


class _FamilyBuyer:
    """Its options are the columns of its way."""

    def __init__(self, solution: Solution, place: int, family: Family, rounds: int) -> None:
        self.solution, self.place, self.family = solution, place, family
        self.members = solution.plan.fleet.groups[place].members
        stocks = tuple(stock for index in self.members for stock in solution.plan.stockings[index].stocks)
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


def _family_buyers(solution: Solution, progress: Progress) -> dict[int, _FamilyBuyer]:
    rounds, buyers = _ROUNDS if is_thorough(solution.plan.fleet) else _ROUNDS_OF_LONG, {}
    for place, offer in enumerate(solution.menu.offers):
        if isinstance(offer, FamilyOffer):
            progress(place / len(solution.picks))
            buyers[place] = _FamilyBuyer(solution, place, offer.family, rounds)
    return buyers


def _best_first(parts: Sequence[_Steps], group_of: Array) -> _Steps:
    """Sorted by -d(loss) / d(spend), then as the items are listed."""
    steps = _Steps(*map(np.concatenate, zip(*(vars(each).values() for each in parts), strict=True)))
    order = np.lexsort((group_of[steps.items], -steps.rates))
    return _Steps(*(column[order] for column in vars(steps).values()))


def _lines(steps: _Steps) -> tuple[Array, Array]:
    """The item and the option of each line."""
    if len(steps.items) <= MOST_SINGLE_STEPS:
        return steps.items, steps.options
    running = steps.costs.cumsum()
    parts = np.where(np.isinf(steps.rates), 0, np.ceil(PARTS * running / (running[-1] or 1))).astype(np.int64)
    _, from_end = np.unique((steps.items * (PARTS + 2) + parts)[::-1], return_index=True)
    last_of_each = np.sort(len(parts) - 1 - from_end)
    return steps.items[last_of_each], steps.options[last_of_each]


def _in_words(names: Sequence[str], stocks: Sequence[int]) -> str:
    return ", ".join(f"{whole(stock)} at {name}" for name, stock in zip(names, stocks, strict=True) if stock)


def _places(
    singles: _ItemsBuyer, items: Array, options: Array, of_families: Mapping[int, Sequence[int]], progress: Progress
) -> OnDemand:
    """Where the spares go after each line. Plain items are quick enough to be placed while the list is being read."""
    fleet = singles.solution.plan.fleet
    is_slow = np.array([not item.is_plain for item in fleet.items]) & singles.is_single[fleet.group_of]
    slow = np.flatnonzero(is_slow[items])
    held = {**of_families, **dict(zip(slow.tolist(), singles.stocks(options[slow], progress), strict=True))}

    def write(lines: Sequence[int]) -> list[str]:
        plain = [line for line in lines if line not in held]
        stocks = dict(zip(plain, singles.stocks(options[plain], silent), strict=True))
        return [_in_words(fleet.site_names(items[line]), held.get(line) or stocks[line]) for line in lines]

    return OnDemand(len(items), write)


def shopping_list(solution: Solution, progress: Progress) -> Table:
    """Each line says where all the item's spares go if no later line is bought, since that can change with a step."""
    fleet, singles = solution.plan.fleet, _ItemsBuyer(solution)
    families = _family_buyers(solution, step(progress, 0, 3))
    steps = [*singles.steps(), *(each for buyer in families.values() for each in buyer.steps())]
    items, options = _lines(_best_first(steps, fleet.group_of))
    counts, gains, held = np.zeros(len(items), dtype=np.int64), np.zeros(len(items)), dict[int, Sequence[int]]()
    by_group = np.argsort(fleet.group_of[items], kind="stable")
    groups = fleet.group_of[items[by_group]]
    lines, ends = by_group[singles.is_single[groups]], groups.searchsorted(np.arange(len(fleet.groups) + 1))
    counts[lines], gains[lines] = singles.lines(items[lines], options[lines])
    for done, (place, buyer) in enumerate(families.items()):
        progress((1 + done / len(families)) / 3)
        if len(lines := by_group[ends[place] : ends[place + 1]]):
            found = buyer.lines(items[lines], options[lines])
            counts[lines], gains[lines] = found.counts, -np.diff(fleet.loss(buyer.members[0], found.backorders))
            held.update(zip(lines.tolist(), found.stocks, strict=True))
    cases, costs = picked(fleet.firsts, items), counts * fleet.prices[items]
    losses = solution.plan.loss + gains[::-1].cumsum()[::-1] - gains
    reached = Column("Availability", np.exp(-losses), "share") if fleet.size else Column("Backorders waiting", losses)
    columns = (
        Column("Step", np.arange(1, len(items) + 1)),
        Column("Item", [case.item for case in cases]),
        *[Column("Part of", [case.parent for case in cases])] * bool(fleet.parents),
        Column("Buy", counts, totalled=True),
        Column("Cost", costs, "money", totalled=True),
        Column("Running total", costs.cumsum(), "money"),
        reached,
        Column("Then hold, with those owned", _places(singles, items, options, held, step(progress, 2, 3))),
    )
    return Table("Shopping list", columns)


def purchases_by_site(solution: Solution, units: Units) -> Table:
    """One line for each item and site, the items that give most for the money first.

    What a part needs for several assemblies is summed, if its price is the same under each.
    """
    plan, fleet, shelves = solution.plan, solution.plan.fleet, solution.plan.fleet.shelves
    places, kinds = np.zeros((2, len(fleet.items)), dtype=np.int64)
    first_places: dict[tuple[str, float], int] = {}
    for place, index in enumerate(solution.ranks):
        case = fleet.firsts[index]
        places[index], kinds[index] = place, first_places.setdefault((tidy(case.item), case.unit_cost), place)
    bought = np.flatnonzero(plan.purchases)
    bought = bought[np.lexsort((places[shelves.items[bought]], kinds[shelves.items[bought]]))]
    pairs = kinds[shelves.items[bought]] * len(shelves.items) + shelves.site_numbers[bought]
    _, firsts, line_of = np.unique(pairs, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    counts = np.bincount(line_of, plan.purchases[bought]).astype(np.int64)[order]
    lines = bought[firsts[order]]
    prices = fleet.prices[shelves.items[lines]]
    columns = (
        Column("Item", picked([case.item for case in fleet.firsts], shelves.items[lines])),
        Column("Site", picked(shelves.names, lines)),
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


def purchases_by_item(plan: Plan, units: Units) -> Table:
    """One line for each order to place."""
    counts: dict[tuple[str, float], list[int]] = {}
    for index in np.flatnonzero(plan.purchases_by_item).tolist():
        counts.setdefault((tidy(plan.fleet.firsts[index].item), plan.fleet.prices.item(index)), []).append(index)
    firsts, bought = [own[0] for own in counts.values()], plan.purchases_by_item.tolist()
    quantities = np.array([sum(bought[index] for index in own) for own in counts.values()], dtype=np.int64)
    columns = (
        Column("Item", [plan.fleet.firsts[index].item for index in firsts]),
        Column("Quantity", quantities, totalled=True),
        Column(units.fill("Unit price ({money})"), plan.fleet.prices[firsts], "money"),
        Column(units.fill("Cost ({money})"), quantities * plan.fleet.prices[firsts], "money", totalled=True),
    )
    return Table("Purchases by item", columns, is_for_workbook=True)
