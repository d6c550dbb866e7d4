"""Removals at the bases, repairs, and a depot that fills requests in the order that they come.

It knows the inputs and the printed answers, and nothing of the solver.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.basics.report import Series
from core.maths.arrays import Array
from core.maths.playing import Path, bunched_arrivals, finish_times, queue_settling_time
from core.modelling.facts import DEPOT
from core.modelling.model import Answer
from core.modelling.performance import Performance, Run, Scenario
from core.models.fleet_budget.case import Case

MOST_TRACES = 4


@dataclass(frozen=True)
class _Stocked:
    """One item, as the advice leaves it."""

    bases: Sequence[Case]
    stocks: Sequence[int]  # the depot's last


def _number(answer: Answer, name: str) -> float:
    return float(answer.values[name] or 0)


def _stocked(cases: Sequence[Case], printed: Sequence[Answer]) -> _Stocked:
    """From one item's answers. A site gets its printed level only as far as the spares owned and bought go."""
    rows = [None if answer.source is None else cases[answer.source] for answer in printed]
    bases = [case for case in rows[:-1] if case]
    owned = [case.owned if case else 0 for case in rows]
    unplaced, stocks = max(0, (bases[0].owned_in_all or 0) - sum(owned)), []
    for answer, has in zip(printed, owned, strict=True):
        level, there = int(_number(answer, "stock_level")), has + int(_number(answer, "buy"))
        sent = min(unplaced, max(0, level - there))
        unplaced -= sent
        stocks.append(min(level, there + sent))
    return _Stocked(bases, stocks)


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


def _repaired(arrived: Array, time: float, channels: int | None, random: np.random.Generator) -> Array:
    """Without a queue only the mean time matters, so it is fixed. With one it is exponential, as in the model."""
    return finish_times(arrived, random.exponential(time, len(arrived)), channels) if channels else arrived + time


def _item_paths(
    cases: Sequence[Case], stocks: Sequence[int], window: tuple[float, float], random: np.random.Generator
) -> list[Path]:
    """The net stock of each base, then of the depot. With a stock of S, request n takes repaired unit n - S."""
    first, until = cases[0], window[1]
    sent = [bunched_arrivals(random, _sent_rate(case), first.variance_to_mean, until) for case in cases]
    requests = np.concatenate(sent)
    order = np.argsort(requests, kind="stable")
    ready = np.sort(_repaired(requests[order], first.depot_repair_time, first.depot_channels, random))
    shipped = np.empty(len(order))
    shipped[order] = np.maximum(requests[order], np.append(np.zeros(min(stocks[-1], len(ready))), ready)[: len(ready)])
    paths = []
    for case, stock, away, back in zip(
        cases, stocks, sent, np.split(shipped, np.cumsum([len(each) for each in sent])), strict=False
    ):
        kept = bunched_arrivals(random, case.demand_rate * case.base_repair_fraction, first.variance_to_mean, until)
        mended = _repaired(kept, case.base_repair_time, case.base_channels, random)
        paths.append(Path.of(stock, ((kept, -1), (away, -1), (mended, 1), (back + case.ship_time, 1)), window))
    return [*paths, Path.of(stocks[-1], ((requests, -1), (ready, 1)), window)]


def _play(items: Sequence[_Stocked], demand: float, warm_up: float, random: np.random.Generator, removals: int) -> Run:
    length = removals / (demand or 1)
    start = min(warm_up, 4 * length)
    totals = []
    traces: list[Series] = []
    for item in items:
        cases = item.bases
        paths = _item_paths(cases, item.stocks, (start, start + length), random)
        totals += [(path.area(-1), *path.falls()) for path in paths]
        if len(traces) < MOST_TRACES:
            traces.append(paths[0].trace(f"{cases[0].item} {cases[0].base}".strip(), 1000, 15 * warm_up or length))
    waited, served, asked = np.array(totals).T
    return Run(length, waited, served, asked, tuple(traces))


def scenario_of(cases: Sequence[Case], printed: Sequence[Answer]) -> Scenario:
    """An item's answers stand together, and end with its depot's."""
    ends = [place + 1 for place, answer in enumerate(printed) if answer.values["base"] == DEPOT]
    items = [_stocked(cases, printed[start:end]) for start, end in zip([0, *ends], ends, strict=False)]
    predicted = [
        Performance(
            _number(answer, "expected_backorders"),
            _number(answer, "fill_rate"),
            0 if answer.source is None else cases[answer.source].demand_rate,
            counts=answer.values["base"] != DEPOT,
        )
        for answer in printed
    ]
    demand = math.fsum(case.demand_rate for case in cases)
    warm_up = max(_settling_time(item.bases) for item in items)
    return Scenario("The advice", partial(_play, items, demand, warm_up), predicted, 5 * warm_up * demand)
