"""Bases with a finite number of systems, where one that waits for a spare can't fail.

This is a closed network of product form: the chances of the endless
fleet, weighted for each base by how much its failures have slowed. So the figures are exact. Bases meet only
at the depot, and are merged there by the number of units that each has in it.

The depot's n units fall to the bases by their shares of its work. So do independent Poisson counts that add up to n, if
their means are in those shares. So once each base's weights are multiplied by such chances, a merge is a convolution.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, silent
from core.basics.units import whole
from core.maths.arrays import Array
from core.maths.counts import log_chances
from core.maths.queues import units_in_shop
from core.models.base_spares.case import Case, work_at_depot
from core.models.base_spares.pipeline import Pipeline, Stocking, parts_out, pipeline_of

MOST_OUT = 1500
_TOO_LARGE = (
    f"A finite fleet is solved for up to {whole(MOST_OUT)} units out of service. Leave this empty, or add channels."
)


@dataclass(frozen=True)
class _Group:
    """Some bases, by their units at the depot: its Poisson chance times their mean weight, and their weighted cost."""

    weight: Array
    cost: Array

    def merged(self, other: "_Group") -> "_Group":
        """weight(n) = Σ ours(j) theirs(n - j), and the costs add under that weight."""
        length = len(self.weight)
        cost = np.convolve(self.weight, other.cost) + np.convolve(self.cost, other.weight)
        return _Group(np.convolve(self.weight, other.weight)[:length], cost[:length])


class _Reach:
    """What a base would have out in an endless fleet. Fewer failures never call for more stock, so this bounds it."""

    def __init__(self, cases: Sequence[Case], row: int, at_least: int) -> None:
        case, parts = cases[row], parts_out(cases, row)
        endless = pipeline_of(case, parts)
        self.endless_stock = endless.best_stock(case.min_fill_rate, case.min_ready_rate)
        self.highest_stock = max(at_least, self.endless_stock, endless.best_stock(0.999, 0)) + 3
        self.length = min(len(endless.units_out), self.highest_stock + (case.systems or 0) + 1)
        if max(self.length, self.highest_stock) > MOST_OUT:
            raise InputError(_TOO_LARGE, "systems", 0)
        # The chance that k of its units are in its own shop or travelling.
        self.own = np.convolve(parts[0][: self.length], parts[2][: self.length])[: self.length]


class _Base:
    """A base's weight and figures depend only on x, its units out less its stock. Axis x starts at -highest stock.

    The share of systems running is 1 - x / systems, held within 0 and 1. The weight is its product over all lower x.
    """

    def __init__(self, case: Case, row: int, reach: _Reach, poisson: Array) -> None:
        self._case, self._row, self._reach, self._poisson = case, row, reach, poisson
        excess = np.arange(-reach.highest_stock, max(reach.length, len(poisson) + len(reach.own)))
        left, short = np.maximum(-excess, 0), np.maximum(excess, 0)
        running = np.maximum(1 - short / (case.systems or np.inf), 0)
        self._weight = np.concatenate(([1], running[:-1].cumprod()))
        self._cost = self._weight * (case.holding_cost * left + case.shortage_cost * short)
        self._figures = self._weight * np.array((left, short, excess <= 0, excess < 0, running))

    def group(self, stock: int) -> _Group:
        """By its depot units j: Poisson(j) Σ P(i more in its shop or travelling) weight(i + j - stock)."""
        start, own = self._reach.highest_stock - stock, self._reach.own
        units_out = slice(start, start + len(self._poisson) + len(own) - 1)
        weight, cost = np.correlate(self._weight[units_out], own), np.correlate(self._cost[units_out], own)
        scale = weight.max() or 1
        return _Group(weight / scale * self._poisson, cost / scale * self._poisson)

    def _units_out(self, depot: Array, others: Array) -> Array:
        """By units out: the sum over j of own(out - j) Poisson(j) Σ depot(j + m) others(m)."""
        at_depot = self._poisson * np.correlate(depot, others, "full")[len(depot) - 1 :]
        return np.convolve(at_depot, self._reach.own)[: self._reach.length]

    def _by_stock(self, by_excess: Array, units_out: Array) -> Array:
        """By stock s: Σ units_out(z) by_excess(z - s)."""
        return np.correlate(by_excess[: self._reach.highest_stock + len(units_out)], units_out)[::-1]

    def pipeline(self, stock: int, depot: Array, others: _Group) -> tuple[Pipeline, Array]:
        """With the others' cost by its stock. The chances are the endless fleet's, times all weights, rescaled."""
        out = self._units_out(depot, others.weight)
        scale = self._by_stock(self._weight, out)
        if not scale.min() > 1e-250:
            reason = "So few systems can't fail this often. Check them against the failures and the times."
            raise InputError(reason, "systems", self._row)
        left, short, ready, met, failing = np.array([self._by_stock(each, out) for each in self._figures]) / scale
        chances = out * self._weight[self._reach.highest_stock - stock :][: len(out)] / scale[stock]
        fill = np.minimum(met / failing, 1)
        pipeline = Pipeline(self._case, chances, left, short, np.minimum(ready, 1), fill, failing)
        return pipeline, self._by_stock(self._weight, self._units_out(depot, others.cost)) / scale


class FiniteFleet:
    def __init__(self, cases: Sequence[Case], at_least: Sequence[int], progress: Progress = silent) -> None:
        """`_depot[n]` is the chance of n units at the depot of an endless fleet, over the Poisson chance of n."""
        self._reaches = []
        for row, stock in enumerate(at_least):
            progress(row / len(cases))
            self._reaches.append(_Reach(cases, row, stock))
        work = work_at_depot(cases)
        depot = units_in_shop(work, cases[0].depot_channels)[: sum(reach.length for reach in self._reaches)]
        if len(depot) > MOST_OUT:
            raise InputError(_TOO_LARGE, "systems", 0)
        # Any mean is right. This one keeps the chances at both ends within the range of a float.
        mean = work and max(work, len(depot) / math.e)
        with np.errstate(divide="ignore"):
            self._depot = np.exp(np.log(depot) - log_chances(mean, 1, len(depot)))
        self._bases = [
            _Base(case, row, reach, np.exp(log_chances(work and mean * case.depot_work / work, 1, len(depot))))
            for row, (case, reach) in enumerate(zip(cases, self._reaches, strict=True))
        ]

    def sweep(self, stocks: list[int]) -> Iterator[tuple[Pipeline, Array]]:
        """For each base in turn: its pipeline, and the others' cost by its stock. The caller may change that stock."""
        nobody = _Group(np.eye(1, len(self._depot))[0], np.zeros(len(self._depot)))

        def merged(first: _Group, second: _Group) -> _Group:
            return second if first is nobody else first if second is nobody else first.merged(second)

        before, after = nobody, [nobody]
        for row in range(len(stocks) - 1, 0, -1):
            after.append(merged(self._bases[row].group(stocks[row]), after[-1]))
        for row, base in enumerate(self._bases):
            yield base.pipeline(stocks[row], self._depot, merged(before, after.pop()))
            if after:
                before = merged(before, base.group(stocks[row]))

    def best(self, progress: Progress) -> list[Stocking]:
        """From the endless fleet's stocks, each base in turn takes the level that is best for all, until none moves."""
        stocks = [reach.endless_stock for reach in self._reaches]
        seen: set[tuple[int, ...]] = set()
        while True:
            # Should targets make the bases chase each other, they may only rise from then on.
            before, circling, stockings = list(stocks), tuple(stocks) in seen or len(seen) > 30, []
            seen.add(tuple(stocks))
            for row, (pipeline, elsewhere) in enumerate(self.sweep(stocks)):
                progress(row / len(stocks))
                best = pipeline.best_stock(pipeline.case.min_fill_rate, pipeline.case.min_ready_rate, elsewhere)
                stocks[row] = max(best, stocks[row]) if circling else best
                stockings.append(pipeline.at(stocks[row]))
            if stocks == before:
                return stockings
