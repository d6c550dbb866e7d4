"""Bases with a finite number of systems, where one that waits for a spare can't fail.

This is a closed network of product form: the chances of the endless
fleet, weighted for each base by how much its failures have slowed. So the figures are exact. Bases meet only
at the depot, and are merged there by the number of units that each has in it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.units import whole
from core.maths.arrays import Array
from core.maths.counts import log_factorials
from core.maths.queues import units_in_shop
from core.models.base_spares.case import Case, work_at_depot
from core.models.base_spares.pipeline import Pipeline, parts_out, pipeline_of

MOST_OUT = 1500
_TOO_LARGE = (
    f"A finite fleet is solved for up to {whole(MOST_OUT)} units out of service. Leave this empty, or add channels."
)


@dataclass(frozen=True)
class _Group:
    """Some bases: given how many depot units are theirs, their mean weight, and their mean weighted cost."""

    work: float
    weight: Array
    cost: Array


class FiniteFleet:
    def __init__(self, cases: Sequence[Case], at_least: Sequence[int]) -> None:
        """`own[base][k]` is the chance that k of its units are in its own shop or travelling, in an endless fleet.

        `_log_ways[n, k]` is ln C(n, k): the ways in which k of n units at the depot belong to one group of bases.
        """
        self.cases, self.own, self.tops, self.lengths = cases, [], [], []
        for row, case in enumerate(cases):
            parts = parts_out(cases, row)
            endless = pipeline_of(case, parts)
            # Fewer failures never call for more stock, so the endless fleet bounds the levels worth trying.
            self.tops.append(max(at_least[row], endless.best().stock_level, endless.best_stock(0.999, 0)) + 3)
            self.lengths.append(min(len(endless.units_out), self.tops[-1] + (case.systems or 0) + 1))
            self.own.append(np.convolve(parts[0][: self.lengths[-1]], parts[2][: self.lengths[-1]])[: self.lengths[-1]])
        self.work = work_at_depot(cases)
        self.depot = units_in_shop(self.work, cases[0].depot_channels)[: sum(self.lengths)]
        if max(len(self.depot), *self.lengths, *self.tops) > MOST_OUT:
            raise InputError(_TOO_LARGE, "systems", 0)
        total, part = np.indices((len(self.depot),) * 2)
        self._part, self._rest = part, np.maximum(total - part, 0)
        factorials = log_factorials(len(self.depot))
        self._log_ways = np.where(part <= total, factorials[total] - factorials[part] - factorials[self._rest], -np.inf)

    def _split(self, share: float) -> Array:
        """By [units at the depot, those of them that are ours]: the binomial chance."""
        ours, theirs = (np.log(max(each, 1e-300)) for each in (share, 1 - share))
        return np.asarray(np.exp(self._log_ways + self._part * ours + self._rest * theirs))

    def _merged(self, first: _Group, second: _Group) -> _Group:
        """By depot units n: weight(n) = Σ split(n, j) first(j) second(n - j), and the costs add under that weight."""
        work = first.work + second.work
        split = self._split(first.work / work if work else 0)
        weight, cost = split * second.weight[self._rest], split * second.cost[self._rest]
        return _Group(work, weight @ first.weight, weight @ first.cost + cost @ first.weight)

    def _slowing(self, row: int, stocks: Array, length: int) -> tuple[Array, Array, Array]:
        """By [stock, units out]: net stock, the share of systems running, and the weight."""
        net = stocks[:, None] - np.arange(length)
        running = np.clip(1 + net / (self.cases[row].systems or np.inf), 0, 1)
        return net, running, np.hstack((np.ones((len(stocks), 1)), running[:, :-1].cumprod(axis=1)))

    def _group(self, row: int, stock: int) -> _Group:
        """One base, by its depot units j: Σ P(i more in its shop or travelling) weight(i + j), and so for the cost."""
        case, own = self.cases[row], self.own[row]
        net, _, weight = (each[0] for each in self._slowing(row, np.array([stock]), len(self.depot) + len(own) - 1))
        cost = np.where(net > 0, case.holding_cost, -case.shortage_cost) * net
        weights, costs = np.correlate(weight, own), np.correlate(weight * cost, own)
        scale = weights.max() or 1
        return _Group(case.depot_work, weights / scale, costs / scale)

    def _pipeline(self, row: int, stock: int, others: _Group) -> tuple[Pipeline, Array]:
        """Chances by [stock, units out]: the endless fleet's, times the others' weight and its own, then rescaled."""
        case, length = self.cases[row], self.lengths[row]
        split = self.depot[:, None] * self._split(self.work and case.depot_work / self.work)
        out, out_cost = (
            np.convolve((split * each[self._rest]).sum(axis=0), self.own[row]) for each in (others.weight, others.cost)
        )
        length = min(length, len(out))
        net, running, weight = self._slowing(row, np.arange(self.tops[row] + 1), length)
        scale = weight @ out[:length]
        if not scale.min() > 1e-250:
            raise InputError(
                "So few systems can't fail this often. Check them against the failures and the times.", "systems", row
            )
        chances = weight * out[:length] / scale[:, None]
        left, short, ready, met, failing = (
            (chances * each).sum(axis=1)
            for each in (np.maximum(net, 0), np.maximum(-net, 0), net >= 0, net > 0, running)
        )
        pipeline = Pipeline(
            case, chances[stock], left, short, np.minimum(ready, 1), np.minimum(met / failing, 1), failing
        )
        return pipeline, weight @ out_cost[:length] / scale

    def sweep(self, stocks: list[int]) -> Iterator[tuple[Pipeline, Array]]:
        """For each base in turn: its pipeline, and the others' cost by its stock. The caller may change that stock."""
        before = _Group(0, np.ones(len(self.depot)), np.zeros(len(self.depot)))
        after = [before]
        for row in range(len(stocks) - 1, 0, -1):
            after.append(self._merged(self._group(row, stocks[row]), after[-1]))
        for row in range(len(stocks)):
            yield self._pipeline(row, stocks[row], self._merged(before, after.pop()))
            before = self._merged(before, self._group(row, stocks[row]))

    def best_stocks(self, start: Sequence[int], progress: Progress) -> list[int]:
        """Each base in turn takes the level that is best for all, until none would change."""
        stocks = list(start)
        seen: set[tuple[int, ...]] = set()
        while True:
            # Should targets make the bases chase each other, they may only rise from then on.
            before, circling = list(stocks), tuple(stocks) in seen or len(seen) > 30
            seen.add(tuple(stocks))
            for row, (pipeline, elsewhere) in enumerate(self.sweep(stocks)):
                progress(row / len(stocks))
                best = pipeline.best_stock(pipeline.case.min_fill_rate, pipeline.case.min_ready_rate, elsewhere)
                stocks[row] = max(best, stocks[row]) if circling else best
            if stocks == before:
                return stocks
