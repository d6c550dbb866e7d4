"""Removals at the bases, repairs, and a depot that fills requests in the order that they come.

It knows the inputs and the printed answers, and nothing of the solver.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from core.basics.numbers import tidy
from core.basics.report import Series
from core.maths.playing import Path, bunched_arrivals, queue_settling_time
from core.modelling.facts import DEPOT, is_depot
from core.modelling.model import Answer
from core.modelling.performance import Performance, Run, Scenario
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.family_simulation import Stocked, World, repaired

MOST_TRACES = 4


def _number(answer: Answer, name: str) -> float:
    return float(answer.values[name] or 0)


def _stocked(cases: Sequence[Case], printed: Sequence[Answer]) -> Stocked:
    """From one item's answers. A site gets its printed level only as far as the spares owned, moved and bought go."""
    rows = [None if answer.source is None else cases[answer.source] for answer in printed]
    first = next(case for case in rows if case)
    owned = [case.owned if case else 0 for case in rows]
    moves = [max(int(_number(answer, "move")), -has) for answer, has in zip(printed, owned, strict=True)]
    given = -sum(min(move, 0) for move in moves)
    unplaced, stocks = max(0, (first.owned_in_all or 0) - sum(owned)), []
    for answer, has, move in zip(printed, owned, moves, strict=True):
        level, there = int(_number(answer, "stock_level")), has + min(move, given) + int(_number(answer, "buy"))
        given -= max(0, min(move, given))
        sent = min(unplaced, max(0, level - there))
        unplaced -= sent
        stocks.append(min(level, there + sent))
    if printed[-1].values["reorder_point"] is not None:  # purchases keep the depot's stock up to this, and no higher
        stocks[-1] = min(stocks[-1], int(_number(printed[-1], "reorder_point")) + first.order_quantity)
    return Stocked(first, [case for case in rows[:-1] if case], stocks)


def _is_simple(item: Stocked, world: World) -> bool:
    """A depot that repairs all that it gets, and its bases."""
    has_hubs = any(tidy(case.base) in world.suppliers for case in item.bases)
    return not (item.parts or item.first.parent or item.first.condemned_share or has_hubs)


def _sent_rate(case: Case) -> float:
    return case.demand_rate * (1 - case.base_repair_fraction)


def _settling_time(bases: Sequence[Case]) -> float:
    first = bases[0]
    shops = [
        (case.demand_rate * case.base_repair_fraction, case.base_repair_time, case.base_channels) for case in bases
    ]
    shops.append((sum(map(_sent_rate, bases)), first.depot_repair_time, first.depot_channels))
    slowest = max(
        max(1, first.variance_to_mean) * queue_settling_time(rate * time, channels, time) if channels else time
        for rate, time, channels in shops
    )
    return slowest + max(case.ship_time for case in bases)


def _item_paths(
    cases: Sequence[Case], stocks: Sequence[int], window: tuple[float, float], random: np.random.Generator
) -> list[Path]:
    """The net stock of each base, then of the depot. With a stock of S, request n takes repaired unit n - S."""
    first, until = cases[0], window[1]
    sent = [bunched_arrivals(random, _sent_rate(case), first.variance_to_mean, until) for case in cases]
    requests = np.concatenate(sent)
    order = np.argsort(requests, kind="stable")
    ready = np.sort(repaired(requests[order], first.depot_repair_time, first.depot_channels, random))
    shipped = np.empty(len(order))
    shipped[order] = np.maximum(requests[order], np.append(np.zeros(min(stocks[-1], len(ready))), ready)[: len(ready)])
    paths = []
    for case, stock, away, back in zip(
        cases, stocks, sent, np.split(shipped, np.cumsum([len(each) for each in sent])), strict=False
    ):
        kept = bunched_arrivals(random, case.demand_rate * case.base_repair_fraction, first.variance_to_mean, until)
        mended = repaired(kept, case.base_repair_time, case.base_channels, random)
        paths.append(Path.of(stock, ((kept, -1), (away, -1), (mended, 1), (back + case.ship_time, 1)), window))
    return [*paths, Path.of(stocks[-1], ((requests, -1), (ready, 1)), window)]


_Totals = tuple[float, int, int]


def _played(
    top: Stocked, world: World, window: tuple[float, float], random: np.random.Generator
) -> Iterator[tuple[Stocked, list[_Totals], Path | None]]:
    """For an item and each of its parts: by site, the time waited and the requests met and made; and one path."""
    if _is_simple(top, world):
        paths = _item_paths(top.bases, top.stocks, window, random)
        yield top, [(path.area(-1), *path.falls()) for path in paths], paths[0]
        return
    for item, shelves in world.play(top, {}, window[1], random):
        own = [shelves[tidy(case.base)] for case in item.bases]
        totals = [shelf.totals(case.demand_rate > 0, window) for shelf, case in zip(own, item.bases, strict=True)]
        yield item, [*totals, shelves[DEPOT].totals(False, window)], own[0].path(window) if item is top else None


def _play(
    items: Sequence[Stocked], world: World, demand: float, warm_up: float, random: np.random.Generator, removals: int
) -> Run:
    length = removals / (demand or 1)
    start = min(warm_up, 4 * length)
    totals: dict[int, list[_Totals]] = {}
    traces: list[Series] = []
    for top in (item for item in items if not item.first.parent):
        for item, own, path in _played(top, world, (start, start + length), random):
            totals[id(item)] = own
            if path and len(traces) < MOST_TRACES:
                traces.append(path.trace(f"{item.first.item} {item.first.base}".strip(), 1000, 15 * warm_up or length))
    waited, served, asked = np.array([row for item in items for row in totals[id(item)]]).T
    return Run(length, waited, served, asked, tuple(traces))


def _predicted(cases: Sequence[Case], answer: Answer) -> Performance:
    """A site with systems is held to what it owes them. Any other is held to all it owes, outside the total."""
    demand = 0 if answer.source is None else cases[answer.source].demand_rate
    is_split = answer.values["backorders_to_systems"] is not None
    return Performance(
        _number(answer, "backorders_to_systems" if is_split and demand else "expected_backorders"),
        _number(answer, "fill_rate"),
        demand,
        counts=answer.values["base"] != DEPOT and bool(demand or not is_split),
    )


def scenario_of(cases: Sequence[Case], printed: Sequence[Answer]) -> Scenario:
    """An item's answers stand together, and end with its depot's."""
    ends = [place + 1 for place, answer in enumerate(printed) if answer.values["base"] == DEPOT]
    items = [_stocked(cases, printed[start:end]) for start, end in zip([0, *ends], ends, strict=False)]
    named = {tidy(item.first.item): item for item in items}
    for part in (item for item in items if item.first.parent):
        named[tidy(part.first.parent)].parts.append(part)
    supplied = (case for case in cases if case.supplied_by and not is_depot(case.supplied_by))
    world = World({tidy(case.base): tidy(case.supplied_by) for case in supplied})
    demand = math.fsum(case.demand_rate for case in cases)
    warm_up = max(
        _settling_time(item.bases)
        if _is_simple(item, world)
        else world.settling_time(item, sum(case.demand_rate for case in item.bases))
        for item in items
        if not item.first.parent
    )
    predicted = [_predicted(cases, answer) for answer in printed]
    return Scenario("The advice", partial(_play, items, world, demand, warm_up), predicted, 5 * warm_up * demand)
