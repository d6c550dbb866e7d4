"""Removals at the bases, repairs, and a depot that fills requests in the order that they come."""

import math
from collections.abc import Sequence

import numpy as np

from core.basics.report import Series
from core.maths.arrays import Array
from core.maths.playing import Path, bunched_arrivals, finish_times, queue_settling_time
from core.modelling.performance import Run
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.solver import Plan

MOST_TRACES = 4


def settling_time(plan: Plan) -> float:
    times = [0.0]
    for item, first in zip(plan.fleet.items, plan.fleet.firsts, strict=True):
        cases = [plan.fleet.cases[row] for row in item.base_rows]
        shops = [
            item.lumpiness * queue_settling_time(site.in_repair, site.channels, time) if site.channels else time
            for site, time in zip(
                item.sites, (*(case.base_repair_time for case in cases), first.depot_repair_time), strict=True
            )
        ]
        times.append(max(shops) + max(case.ship_time for case in cases))
    return max(times)


def _repaired(arrived: Array, time: float, channels: int | None, random: np.random.Generator) -> Array:
    """Without a queue only the mean time matters, so it is fixed. With one it is exponential, as in the model."""
    return finish_times(arrived, random.exponential(time, len(arrived)), channels) if channels else arrived + time


def _item_paths(
    cases: Sequence[Case], stocks: Sequence[int], window: tuple[float, float], random: np.random.Generator
) -> list[Path]:
    first, until = cases[0], window[1]
    sent = [bunched_arrivals(random, case.sent_rate, first.lumpiness, until) for case in cases]
    requests = np.concatenate(sent)
    order = np.argsort(requests, kind="stable")
    ready = np.sort(_repaired(requests[order], first.depot_repair_time, first.depot_channels, random))
    shipped = np.empty(len(order))
    shipped[order] = np.maximum(requests[order], np.append(np.zeros(min(stocks[-1], len(ready))), ready)[: len(ready)])
    paths = []
    for case, stock, away, back in zip(
        cases, stocks, sent, np.split(shipped, np.cumsum([len(each) for each in sent])), strict=False
    ):
        kept = bunched_arrivals(random, case.demand_rate * case.base_repair_fraction, first.lumpiness, until)
        mended = _repaired(kept, case.base_repair_time, case.base_channels, random)
        paths.append(Path.of(stock, ((kept, -1), (away, -1), (mended, 1), (back + case.ship_time, 1)), window))
    return [*paths, Path.of(stocks[-1], ((requests, -1), (ready, 1)), window)]


def play(plan: Plan, warm_up: float, random: np.random.Generator, removals: int) -> Run:
    fleet = plan.fleet
    length = removals / (math.fsum(case.demand_rate for case in fleet.cases) or 1)
    start = min(warm_up, 4 * length)
    totals = []
    traces: list[Series] = []
    for item, stocking in zip(fleet.items, plan.stockings, strict=True):
        cases = [fleet.cases[row] for row in item.base_rows]
        paths = _item_paths(cases, stocking.stocks, (start, start + length), random)
        totals += [(path.area(-1), *path.falls()) for path in paths]
        if len(traces) < MOST_TRACES:
            traces.append(paths[0].trace(f"{cases[0].item} {cases[0].base}".strip(), 1000, 15 * warm_up or length))
    waited, served, asked = np.array(totals).T
    return Run(length, waited, served, asked, tuple(traces))
