"""The costs and demand of many items side by side. Axis 0 is always the item.

Short rows are padded with zeros, and sums run in order along a row, so no figure depends on the items beside it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.models.repair_shop.case import Case
from core.models.repair_shop.demand import possible_logs
from core.models.repair_shop.floors import levels_worth_trying

# Past this many failures, levels or thresholds, an item's arrays are long enough to be worked on alone.
_LONGEST = 300
# Cut demand is divided by a chance that is at least that of no failures.
_LEAST_DIVISOR = 1e-100


@dataclass(frozen=True)
class Item:
    case: Case
    chances: Array  # of 0, 1, 2... failures in a cycle
    levels: int  # the best stock level is sought below this
    longest: int  # no higher threshold can pay at those levels


def item_of(case: Case) -> Item | None:
    """None if the case does not suit a batch."""
    logs = possible_logs(case)
    chances = np.exp(logs - logs.max())
    chances /= chances.sum()
    if not case.waiting_cost or chances[0] < _LEAST_DIVISOR or case.setup_cost > _LONGEST * case.waiting_cost:
        return None
    fixed = case.fixed_stock_level
    levels = levels_worth_trying(case, float(chances @ np.arange(len(chances)))) if fixed is None else fixed + 1
    longest = levels + math.ceil(case.setup_cost / case.waiting_cost) + 1
    return Item(case, chances, levels, longest) if max(longest, len(chances)) <= _LONGEST else None


def picked(table: Array, places: Array) -> Array:
    """table[item, places[item, k]]."""
    return np.asarray(table.take(places + table.shape[1] * np.arange(len(table))[:, None]))


def summed(table: Array) -> Array:
    """Each row's sum, as a column. It is taken in order, so that padding can't change its rounding."""
    return np.asarray(table.cumsum(axis=1)[:, -1:])


def _column(values: Sequence[float]) -> Array:
    return np.array(values)[:, None]


class Batch:
    """Each input is a column. With p the chances of failures and c the customers who still have a unit,

    within[c] = p[0] + ... + p[c], and means[c] = sum over d <= c of d p[d] / within[c].
    """

    def __init__(self, items: Sequence[Item]) -> None:
        self.items, cases = items, [item.case for item in items]
        self.customers = _column([case.customers for case in cases])
        self.setup_cost = _column([case.setup_cost for case in cases])
        self.unit_cost = _column([case.unit_cost for case in cases])
        self.waiting_cost = _column([case.waiting_cost for case in cases])
        self.stock_cost = _column([case.stock_cost for case in cases])
        self.is_fixed = _column([case.fixed_stock_level is not None for case in cases])
        self.any_quantity = _column([case.repair_quantity == "any" for case in cases])
        self.levels = _column([item.levels for item in items])
        self.most = _column([len(item.chances) - 1 for item in items])
        self.chances = np.zeros((len(items), self.most.max() + 1))
        for row, item in zip(self.chances, items, strict=True):
            row[: len(item.chances)] = item.chances
        self.within = self.chances.cumsum(axis=1)
        self.means = self.mean_by_cut(np.arange(self.chances.shape[1])[None])
        self.mean = self.means[:, -1:]
        self.visits = self._visits(max(item.longest for item in items))

    def _visits(self, count: int) -> Array:
        """visits[i] (1 - p[0]) = sum over d >= 1 of p[d] visits[i - d], as in `Demand`. Axes: item, failed units i."""
        later = self.chances[:, 1:]
        moving = summed(later)
        steps, reached = later / moving, np.zeros((len(later), count + later.shape[1]))
        reached[:, 0] = 1
        for state in range(count):
            reached[:, state + 1 : state + 1 + steps.shape[1]] += reached[:, state, None] * steps
        return np.asarray(reached[:, :count] / moving)

    def cuts(self, waiting: Array) -> Array:
        """The most failures that can occur with so many customers waiting."""
        return np.asarray(np.clip(self.customers - waiting, 0, self.most))

    def mean_by_cut(self, worth: Array) -> Array:
        """By item and cut c, the sum over d <= c of p[d] worth[d] / within[c]."""
        return np.asarray((self.chances * worth[:, : self.chances.shape[1]]).cumsum(axis=1) / self.within)

    def mean_ahead(self, worth: Array) -> Array:
        """By item and i, the sum over d of p[d] worth[i + d], with no worth past the end."""
        return weighed_ahead(worth, [item.chances for item in self.items])


def weighed_ahead(worth: Array, weights: Sequence[Array]) -> Array:
    """By item and i, the sum over d of weights[item][d] worth[item, i + d], with no worth past the end."""
    width = worth.shape[1]
    padded = np.zeros((len(worth), width + max(map(len, weights))))
    padded[:, :width] = worth
    pairs = zip(padded, weights, strict=True)
    return np.array([np.correlate(row[: width + len(each) - 1], each) for row, each in pairs])


def weighed_behind(worth: Array, weights: Sequence[Array]) -> Array:
    """The same for worth[item, i - d]."""
    return weighed_ahead(worth[:, ::-1], weights)[:, ::-1]
