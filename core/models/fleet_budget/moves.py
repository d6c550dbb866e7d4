"""Moving what is owned: no more moves than the aim needs, who sends what to whom, and what is surplus."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from core.basics.progress import Progress, paced, step
from core.basics.report import Cell, Column, Table, table_of_rows
from core.maths.arrays import Array, picked
from core.maths.knapsack import Frontier, Options, efficient
from core.models.fleet_budget.batches import by_batches, tables_of
from core.models.fleet_budget.family_costing import owed_to_systems
from core.models.fleet_budget.fleet import Group
from core.models.fleet_budget.plan import Plan

# Plans are equally good if their losses differ by less: a ten-thousandth of a point of availability.
EQUAL_LOSS = 1e-6
# An item's surplus spares, all together, remove fewer backorders than this.
SURPLUS_BACKORDERS = 0.001
# The steps that are tried for one group, and for the whole list. Past these, a step takes several spares.
_MOST_STEPS, _MOST_STEPS_IN_ALL, _FEWEST_STEPS = 60, 3000, 6
_MOST_CELLS = 2_000_000
_NEAR = 2  # few items undo more moves than this at the depot
_FEW_OUT = 100  # with more units out at a base, tables that may go unused are not worth making


@dataclass(frozen=True)
class GroupStocks:
    """One group's stocks under a plan, item by item and site by site."""

    plan: Plan
    group: Group
    stocks: Array
    standing: Array
    least: Array
    member: Array  # the shelf's item, as a place in the fleet
    near: Array | None = None  # an item's backorders by (depot stock less its own + _NEAR, base, base stock)

    @classmethod
    def of(cls, plan: Plan, group: Group) -> "GroupStocks":
        rows = [
            (stock, standing, site.least, index)
            for index, item in ((index, plan.fleet.items[index]) for index in group.members)
            for stock, standing, site in zip(plan.stockings[index].stocks, item.standing, item.sites, strict=True)
        ]
        return cls(plan, group, *np.array(rows).T)

    def backorders(self, stocks: Array) -> Array:
        """Owed to systems, for stocks with the axes (shelf, plan)."""
        if self.group.family:
            return owed_to_systems(self.group.family, stocks)
        if self.near is not None and np.abs(changes := stocks[-1] - self.stocks[-1]).max() <= _NEAR:
            base_stocks = np.minimum(stocks[:-1].T, self.near.shape[2] - 1)
            return np.asarray(self.near[changes[:, None] + _NEAR, np.arange(len(stocks) - 1), base_stocks].sum(axis=1))
        depot_stocks, places = np.unique(stocks[-1], return_inverse=True)
        tables = tables_of([self.plan.fleet.items[self.group.members[0]]], [depot_stocks])
        return np.asarray(tables.at(tables.backorders, stocks[:-1].T, places).sum(axis=1))

    def by_item(self, stocks: Array) -> dict[int, list[int]]:
        return {index: stocks[self.member == index].tolist() for index in self.group.members}


def _steps_for(plan: Plan) -> int:
    return min(max(_MOST_STEPS_IN_ALL // len(plan.fleet.groups), _FEWEST_STEPS), _MOST_STEPS)


def _undoing(shelves: GroupStocks, loss_of: Callable[[Array], Array], slack: float) -> Iterator[tuple[Array, float]]:
    """The plan's stocks and loss, then the same with more and more moves undone, the least useful first."""
    stocks, floor = shelves.stocks, np.maximum(shelves.standing, shelves.least)
    first = loss = float(loss_of(stocks[:, None])[0])
    stride = -(-int(np.maximum(shelves.standing - stocks, 0).sum()) // _steps_for(shelves.plan))
    while loss <= first + slack:
        yield stocks, loss
        given, got = shelves.standing - stocks, stocks - floor
        givers, takers = np.nonzero((given[:, None] > 0) & (got > 0) & (shelves.member[:, None] == shelves.member))
        if not len(givers):
            return
        some = slice(None, None, 1 + len(givers) * len(stocks) // _MOST_CELLS)
        givers, takers = givers[some], takers[some]
        counts, plans = np.minimum(np.minimum(given[givers], got[takers]), stride), np.arange(len(givers))
        tried = stocks[:, None].repeat(len(plans), axis=1)
        tried[givers, plans] += counts
        tried[takers, plans] -= counts
        losses = loss_of(tried)
        best = ((losses - loss) / counts).argmin()
        stocks, loss = tried[:, best], float(losses[best])


@dataclass(frozen=True)
class WayBack:
    """A group's stocks with more and more of its moves undone."""

    options: Options  # the loss added, and the moves left
    stocks: Array  # (option, shelf)


# By all that one depends on.
WaysBack = Mapping[Hashable, WayBack]


def _way_back(shelves: GroupStocks, slack: float) -> WayBack:
    def loss_of(stocks: Array) -> Array:
        return shelves.plan.fleet.loss(shelves.group.members[0], shelves.backorders(stocks))

    stocks, losses = map(np.array, zip(*_undoing(shelves, loss_of, slack), strict=True))
    moves = np.maximum(shelves.standing - stocks, 0).sum(axis=1).astype(float)
    added = np.maximum(losses - losses[0], 0)
    kept = efficient(added, moves)
    return WayBack((added[kept], moves[kept]), stocks[kept])


def _ways_back(plan: Plan, groups: Sequence[Group], slack: float, progress: Progress) -> list[WayBack]:
    """Plain items share the tables for their first steps."""
    items = plan.fleet.items

    def of_batch(batch: list[int]) -> Iterator[WayBack]:
        """As a generator it runs on the caller's thread, which suits work that is mostly Python's."""
        some = [GroupStocks.of(plan, plain[place]) for place in batch]
        depot_stocks = [np.maximum(each.stocks[-1] + np.arange(-_NEAR, _NEAR + 1), 0) for each in some]
        tables = tables_of([items[each.group.members[0]] for each in some], depot_stocks)
        for shelves, near in zip(some, np.split(tables.backorders, len(some)), strict=True):
            yield _way_back(replace(shelves, near=near), slack)

    def is_plain(group: Group) -> bool:
        return not group.family and items[group.members[0]].is_plain and items[group.members[0]].most_out < _FEW_OUT

    plain, found = list(filter(is_plain, groups)), []
    of_plain = iter(by_batches([items[group.members[0]] for group in plain], of_batch, step(progress, 0, 2)))
    for group in paced(groups, step(progress, 1, 2)):
        found.append(next(of_plain) if is_plain(group) else _way_back(GroupStocks.of(plan, group), slack))
    return found


def with_fewest_moves(plan: Plan, slack: float, earlier: WaysBack, progress: Progress) -> tuple[Plan, WaysBack]:
    """The same purchases, with as many moves undone as adds at most `slack` to the loss."""
    fleet, steps, keyed = plan.fleet, _steps_for(plan), list[tuple[Group, Hashable]]()
    gives = fleet.shelves.by_item(np.minimum(plan.received, 0)).tolist()
    for group in fleet.groups:
        if any(gives[index] for index in group.members):
            item, stocks = fleet.items[group.members[0]], [plan.stockings[index].stocks for index in group.members]
            places = fleet.size, fleet.fitted.item(group.members[0])
            keyed.append((group, (group.family or item, item.standing, tuple(chain(*stocks)), places, slack, steps)))
    ways = {key: way for _, key in keyed if (way := earlier.get(key))}
    lacking = {key: group for group, key in keyed if key not in ways}
    ways.update(zip(lacking, _ways_back(plan, list(lacking.values()), slack, step(progress, 0, 2)), strict=True))
    moving = [(group, ways[key]) for group, key in keyed]
    if not moving:
        return plan, ways
    picks = Frontier([way.options for _, way in moving]).best_within(slack, step(progress, 1, 2)).picks
    changed: dict[int, list[int]] = {}
    for (group, way), pick in zip(moving, picks, strict=True):
        if pick or (way.stocks[0] != np.concatenate([plan.stockings[index].stocks for index in group.members])).any():
            changed |= GroupStocks.of(plan, group).by_item(way.stocks[pick])
    return plan.with_stocks(changed), ways


def transfers(plan: Plan) -> Table:
    """Each item's givers and takers are paired in the order of its sites."""
    fleet, rows = plan.fleet, list[tuple[Cell, ...]]()
    for index in (index for group in fleet.groups for index in group.members):
        moves, names = plan.moved(index), fleet.site_names(index)
        for giver in (place for place, move in enumerate(moves) if move < 0):
            for taker in range(len(moves)):
                if (count := min(-moves[giver], moves[taker])) > 0:
                    rows.append((fleet.firsts[index].item, names[giver], names[taker], count))
                    moves[giver] += count
                    moves[taker] -= count
    return Table("Transfers", table_of_rows("", ("Item", "From", "To", "Quantity"), rows).columns, is_to_do=True)


def placings(plan: Plan) -> Table:
    """Of the owned spares for which no site was given."""
    fleet, shelves = plan.fleet, np.flatnonzero(plan.placed)
    columns = (
        Column("Item", picked([case.item for case in fleet.firsts], fleet.shelves.items[shelves])),
        Column("Site", picked(fleet.shelves.names, shelves)),
        Column("Quantity", plan.placed[shelves], totalled=True),
    )
    return Table("Where owned spares go", columns, is_for_workbook=True)


def _without_surplus(shelves: GroupStocks) -> Array:
    """Takes away the least useful owned spares, of items that are not bought, at sites that receive none."""
    plan, stocks = shelves.plan, shelves.stocks
    may_go = np.concatenate(
        [(np.array(plan.moved(index)) <= 0) & (not any(plan.bought(index))) for index in shelves.group.members]
    )
    floor = np.where(may_go, shelves.least, stocks)
    stride = 1 << int((stocks - floor).max()).bit_length() >> 1
    most = plan.owed_to_systems[list(shelves.group.members)].sum() + SURPLUS_BACKORDERS
    while stride:
        places = np.flatnonzero(stocks - floor >= stride)
        if len(places):
            steps = stride * (np.arange(len(stocks))[:, None] == places)
            order = np.argsort(shelves.backorders(stocks[:, None] - steps), kind="stable")
            tried = stocks[:, None] - steps[:, order].cumsum(axis=1)
            # Large steps take only spares that are all but idle, to leave room for the small ones.
            room = most - SURPLUS_BACKORDERS * 0.99 * (stride > 1)
            if count := np.count_nonzero(shelves.backorders(tried) < room):
                stocks = tried[:, count - 1]
                continue
        stride //= 2
    return stocks


def surplus(plan: Plan, progress: Progress) -> tuple[Table, Plan]:
    """The owned spares that do next to nothing, and the plan without them."""
    fleet, rows, kept = plan.fleet, list[tuple[Cell, ...]](), {}
    for done, group in enumerate(fleet.groups):
        progress(done / len(fleet.groups))
        if all(plan.purchases_by_item[index] for index in group.members):
            continue
        shelves = GroupStocks.of(plan, group)
        for index, stocks in shelves.by_item(_without_surplus(shelves)).items():
            case = fleet.firsts[index]
            for name, held, needed in zip(fleet.site_names(index), plan.stockings[index].stocks, stocks, strict=True):
                if held > needed:
                    rows.append((case.item, name, held - needed, (held - needed) * case.unit_cost))
                    kept[index] = stocks
    columns = table_of_rows("", ("Item", "Site", "Quantity", ("Worth", "money")), rows).columns
    return Table("Surplus", columns, is_to_do=True), plan.with_stocks(kept)
