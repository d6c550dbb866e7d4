"""Units failing, queueing for repair and travelling back."""

import math
from collections.abc import Callable, Sequence
from heapq import heappop, heappush, heapreplace

import numpy as np

from core.maths.arrays import Array
from core.maths.drawing import draw
from core.maths.playing import Path, arrivals, finish_times, queue_settling_time
from core.modelling.performance import Run
from core.models.base_spares.case import Case, base_name

MOST_TRACES = 4
# Repair times with a mean of 1.
Pattern = Callable[[np.random.Generator, int], Array]


def exponential(random: np.random.Generator, count: int) -> Array:
    return random.standard_exponential(count)


def pattern_of(case: Case) -> Pattern:
    if case.simulated_repair_times == "lognormal":
        sigma = math.sqrt(math.log1p(case.simulated_repair_spread**2))
        return lambda random, count: draw(random, "lognormal", 1, sigma, count)
    return exponential if case.simulated_repair_times == "exponential" else lambda _, count: np.ones(count)


def _flows(cases: Sequence[Case]) -> tuple[list[float], list[float]]:
    """For each base, the failures that it repairs and those that it sends on. Worked out here, to check the solver."""
    kept = [case.failure_rate * case.base_repair_fraction for case in cases]
    return kept, [case.failure_rate * (1 - case.base_repair_fraction) for case in cases]


def settling_time(cases: Sequence[Case]) -> float:
    kept, sent = _flows(cases)
    shops = [(flow, case.base_channels, case.base_repair_rate) for flow, case in zip(kept, cases, strict=True)]
    shops.append((sum(sent), cases[0].depot_channels, cases[0].depot_repair_rate))
    queues = (queue_settling_time(flow / rate, channels, 1 / rate) for flow, channels, rate in shops if flow)
    return max(queues, default=0) + max(case.transit_time + case.time_to_depot for case in cases)


def _endless_fleet(
    cases: Sequence[Case], pattern: Pattern, random: np.random.Generator, until: float
) -> list[tuple[Array, Array]]:
    """For each base, when its units fail and when they are back."""
    kept, sent = ([arrivals(random, flow, until) for flow in flows] for flows in _flows(cases))
    at_depot = np.concatenate([times + case.time_to_depot for times, case in zip(sent, cases, strict=True)])
    order, done = np.argsort(at_depot, kind="stable"), np.empty(len(at_depot))
    done[order] = finish_times(
        at_depot[order], pattern(random, len(order)) / (cases[0].depot_repair_rate or 1), cases[0].depot_channels
    )
    histories = []
    for case, own, away, back in zip(
        cases, kept, sent, np.split(done, np.cumsum([len(times) for times in sent])), strict=False
    ):
        mended = finish_times(own, pattern(random, len(own)) / (case.base_repair_rate or 1), case.base_channels)
        histories.append((np.append(own, away), np.append(mended, back + case.transit_time)))
    return histories


def _finite_fleet(
    cases: Sequence[Case],
    stocks: Sequence[int],
    fleets: Sequence[float],
    pattern: Pattern,
    random: np.random.Generator,
    until: float,
) -> list[tuple[Array, Array]]:
    """As above, but a system that waits for a spare can't fail, so some would-be failures never happen."""
    rates = np.array([case.failure_rate for case in cases])
    times = arrivals(random, rates.sum(), until)
    draws = (
        times,
        random.choice(len(cases), len(times), p=rates / rates.sum()),
        *random.random((2, len(times))),
        pattern(random, len(times)),
    )
    failures: list[list[float]] = [[] for _ in cases]
    returns: list[list[float]] = [[] for _ in cases]
    due: list[list[float]] = [[] for _ in cases]
    benches, depot = [[0.0] * case.base_channels for case in cases], [0.0] * cases[0].depot_channels
    out = [0] * len(cases)
    on_the_way: list[tuple[float, int, float]] = []

    def repair(row: int, shop: list[float], at: float, work: float, journey: float) -> None:
        done = max(shop[0], at) + work
        heapreplace(shop, done)
        heappush(due[row], done + journey)
        returns[row].append(done + journey)

    for now, row, happens, where, work in zip(*(each.tolist() for each in draws), strict=True):
        while on_the_way and on_the_way[0][0] <= now:
            at, owner, time = heappop(on_the_way)
            repair(owner, depot, at, time, cases[owner].transit_time)
        while due[row] and due[row][0] <= now:
            heappop(due[row])
            out[row] -= 1
        if happens < 1 - (out[row] - stocks[row]) / fleets[row]:
            case = cases[row]
            out[row] += 1
            failures[row].append(now)
            if where < case.base_repair_fraction:
                repair(row, benches[row], now, work / case.base_repair_rate, 0)
            else:
                heappush(on_the_way, (now + case.time_to_depot, row, work / case.depot_repair_rate))
    for at, owner, time in sorted(on_the_way):
        repair(owner, depot, at, time, cases[owner].transit_time)
    return [(np.array(failed), np.array(back)) for failed, back in zip(failures, returns, strict=True)]


def play(
    cases: Sequence[Case],
    stocks: Sequence[int],
    fleets: Sequence[int | None],
    pattern: Pattern,
    random: np.random.Generator,
    failures: int,
) -> Run:
    rate = sum(case.failure_rate for case in cases)
    length = failures / (rate or 1)
    start = min(settling_time(cases), length)
    if rate and any(fleets):
        histories = _finite_fleet(
            cases, stocks, [fleet or math.inf for fleet in fleets], pattern, random, start + length
        )
    else:
        histories = _endless_fleet(cases, pattern, random, start + length)
    paths = [
        Path.of(stock, ((failed, -1), (back, 1)), (start, start + length))
        for stock, (failed, back) in zip(stocks, histories, strict=True)
    ]
    costs = [
        case.holding_cost * path.area() + case.shortage_cost * path.area(-1)
        for case, path in zip(cases, paths, strict=True)
    ]
    served, asked = zip(*(path.falls() for path in paths), strict=True)
    traces = tuple(
        path.trace(base_name(cases, row), 2000, 600 / (rate or 1)) for row, path in enumerate(paths[:MOST_TRACES])
    )
    return Run(length, costs, served, asked, traces)
