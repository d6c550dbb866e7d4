"""Items' shortages, for every stock at the depot and at each base."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.basics.errors import InputError
from core.maths.arrays import Array, tail_sums
from core.maths.counts import short_with_bunch
from core.models.fleet_budget.item import BASE_FIGURES, Item

# A spare that removes fewer backorders than this is never bought.
LEAST_GAIN = 1e-9
MOST_CELLS = 8_000_000


def too_large(item: Item) -> InputError:
    reason = "This item has too many units in repair, for so many bases. Check the time unit and the channels."
    return InputError(reason, "demand_rate", item.base_rows[0])


def shortages(chances: Array) -> tuple[Array, Array]:
    """P(X > s) and E[max(X - s, 0)], from P(X = s). The last axis is the stock s."""
    short_chance = tail_sums(chances)
    backorders = np.empty(chances.shape)
    short_chance[..., ::-1].cumsum(axis=-1, out=backorders[..., ::-1])
    return short_chance, backorders


def useful_depot_stocks(item: Item, depot_short_chance: Array) -> Array:
    useful = int(np.count_nonzero(depot_short_chance > LEAST_GAIN))
    return np.arange(item.depot.least, max(item.depot.least, min(useful, item.depot.most)) + 1)


def some_of(depot_stocks: Array, owed: Array, count: int) -> Array:
    """At most `count`, evenly apart in the fourth root of the backorders `owed`: closest where stock matters most."""
    if len(depot_stocks) <= count:
        return depot_stocks
    heights = -(owed.take(depot_stocks, mode="clip") ** 0.25)
    places = heights.searchsorted(np.linspace(heights[0], heights[-1], count))
    return np.unique(depot_stocks.take(places, mode="clip"))


def by_base(items: Sequence[Item], *names: str) -> Array:
    """Some of `BASE_FIGURES`, with the axes (name, item, base)."""
    return np.array([item.base_figures for item in items]).swapaxes(0, 1)[list(map(BASE_FIGURES.index, names))]


@dataclass(frozen=True)
class Tables:
    """Of items that have equally many bases. A row is one item at one depot stock.

    An item's rows stand together, with the depot stock rising. The bases' tables have the axes (row, base, base stock).
    """

    items: Sequence[Item]  # a lumpy one is alone
    owners: Array  # each row's place in `items`
    depot_stocks: Array  # by row
    depot_backorders: Array  # by row
    depot_short_chance: Array  # (item, depot stock from 0)
    short_chance: Array  # more are out than stocked
    backorders: Array
    skips_depot_stocks: bool = False  # some that might be best are not among them

    @cached_property
    def starts(self) -> Array:
        """Each item's first row."""
        return self.owners.searchsorted(np.arange(len(self.items)))

    @cached_property
    def _limits(self) -> Array:
        return by_base(self.items, "least", "most").astype(np.int64)[:, self.owners]

    @property
    def least(self) -> Array:
        """The least stock, by (row, base)."""
        return np.asarray(self._limits[0])

    @property
    def most(self) -> Array:
        return np.asarray(self._limits[1])

    def at(self, table: Array, base_stocks: Array, rows: Array | None = None) -> Array:
        """table[row, base, that base's stock], with the axes (row, base), for all rows or for these."""
        rows = np.arange(len(table)) if rows is None else rows
        return np.asarray(table[rows[:, None], np.arange(table.shape[1]), np.minimum(base_stocks, table.shape[2] - 1)])

    @property
    def has_limits(self) -> bool:
        return bool(self.least.any() or self.most.min() < self.short_chance.shape[2])

    @cached_property
    def may_buy(self) -> Array:
        """Whether spare s + 1 is neither compulsory nor forbidden, by (row, base, s)."""
        stocks = np.arange(self.short_chance.shape[2])
        return np.asarray((stocks >= self.least[..., None]) & (stocks < self.most[..., None]))

    @cached_property
    def gains(self) -> Array:
        """Spare s + 1 removes P(X > s) backorders. It is 0 where that spare may not be bought."""
        return np.asarray(self.short_chance * self.may_buy) if self.has_limits else self.short_chance

    def misses(self, rows: Array | slice = slice(None)) -> Array:
        """1 - the fill rate with a stock of s + 1, with the axes (row, base, s)."""
        item, short_chance = self.items[0], self.short_chance[rows]
        if not item.is_lumpy:
            return np.asarray(short_chance)
        has_demand = np.array([base.has_demand for base in item.bases])
        return np.asarray(short_with_bunch(short_chance, item.lumpiness) * has_demand[:, None])

    def depot_misses(self) -> Array:
        """The same for the depot, by (item, s)."""
        item = self.items[0]
        if item.is_lumpy and item.depot.has_demand:
            return short_with_bunch(self.depot_short_chance, item.lumpiness)
        return self.depot_short_chance
