"""A family's purchases in an order that can be cut anywhere, found by giving up the least useful first."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.maths.arrays import Array
from core.maths.knapsack import Frontier, efficient
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.family_costing import owed_to_systems

_MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Way:
    """Step k buys for one item, and leads from column k of `stocks` to column k + 1."""

    stocks: Array  # (shelf, steps + 1)
    items: Array


def _without_one(family: Family, stocks: Array, shelves: Array, counts: Array) -> Array:
    """The backorders with each of these shelves lowered by its count."""
    found = []
    for some in np.array_split(np.arange(len(shelves)), 1 + len(shelves) * len(stocks) // _MOST_CELLS):
        lowered = stocks[:, None] - counts[some] * (np.arange(len(stocks))[:, None] == shelves[some])
        found += [owed_to_systems(family, lowered)] if len(some) else []
    return np.concatenate(found)


@lru_cache(maxsize=1_000)  # an edit leaves most families as they were
def way_to(family: Family, planned: tuple[int, ...], rounds: int) -> Way:
    """From what is forced or free, up to these stocks. A round costs each shelf once, and may take several steps."""
    stocks = np.array(planned)
    prices, states, items = np.array(family.prices)[family.member], [stocks], list[int]()

    def unforced(stocks: Array) -> Array:
        return np.asarray(family.bought(stocks[:, None]) - family.bought(family.least))[:, 0]

    at_once = -(-int(unforced(stocks).sum()) // rounds)
    strides = np.maximum(1, (stocks - family.least[:, 0]) // rounds)
    while True:
        left = unforced(stocks)
        counts = np.minimum(np.minimum(stocks - family.least[:, 0], strides), left[family.member]) * (prices > 0)
        if not len(shelves := np.flatnonzero(counts > 0)):
            return Way(np.array(states[::-1]).T, np.array(items[::-1], dtype=np.int64))
        now = owed_to_systems(family, stocks[:, None])
        harms = (_without_one(family, stocks, shelves, counts[shelves]) - now) / (prices * counts)[shelves]
        taken = 0
        for shelf in shelves[np.argsort(harms, kind="stable")].tolist():
            item = family.member[shelf]
            if taken < at_once and (count := min(counts[shelf], left[item])):
                stocks = stocks.copy()
                stocks[shelf] -= count
                left[item] -= count
                taken += count
                states.append(stocks)
                items.append(item)


def rates_along(spends: Array, losses: Array) -> Array:
    """For each step, the loss removed for the money by the stretch of the lower hull that it lies on."""
    kept = efficient(spends, losses)
    hull = Frontier([(spends[kept], losses[kept])])
    stretches = hull.weights.searchsorted((spends[1:] + spends[:-1]) / 2) - 1
    return np.asarray(np.append(hull.rates, 0)[stretches])
