"""One item's shortages, for every stock at the depot and at each base."""

from dataclasses import dataclass

import numpy as np

from core.basics.errors import InputError
from core.maths.arrays import Array, tail_sums
from core.maths.counts import short_with_bunch
from core.models.fleet_budget.item import Item

# A spare that removes fewer backorders than this is never bought.
LEAST_GAIN = 1e-9
MOST_CELLS = 8_000_000


def too_large(item: Item) -> InputError:
    reason = "This item has too many units in repair, for so many bases. Check the time unit and the channels."
    return InputError(reason, "demand_rate", item.base_rows[0])


def shortages(chances: Array) -> tuple[Array, Array]:
    """P(X > s) and E[max(X - s, 0)], from P(X = s). The last axis is the stock s."""
    short_chance = tail_sums(chances)
    return short_chance, tail_sums(short_chance) + short_chance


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


@dataclass(frozen=True)
class Tables:
    """The bases' tables have the axes (place in `depot_stocks`, base, base stock)."""

    item: Item
    depot_stocks: Array  # rising
    depot_backorders: Array  # for each of those
    depot_short_chance: Array  # by depot stock, from 0
    short_chance: Array  # more are out than stocked
    backorders: Array
    skips_depot_stocks: bool = False  # some that might be best are not among them

    def at(self, table: Array, depot_places: Array | int, base_stocks: Array) -> Array:
        """table[place, base, that base's stock], with the axes (place, base)."""
        places = np.asarray(depot_places)[..., None]
        return np.asarray(table[places, np.arange(table.shape[1]), np.minimum(base_stocks, table.shape[2] - 1)])

    def gains(self) -> Array:
        """Spare s + 1 removes P(X > s) backorders. The axes are (depot place, base and stock together)."""
        least, most = np.array([(base.least, base.most) for base in self.item.bases]).T[:, :, None]
        stocks = np.arange(self.short_chance.shape[2])
        return np.where((stocks >= least) & (stocks < most), self.short_chance, 0).reshape(len(self.depot_stocks), -1)

    def misses(self, depot_places: Array) -> Array:
        """1 - the fill rate with a stock of s + 1, with the axes (place, base, s)."""
        short_chance = self.short_chance[depot_places]
        if not self.item.is_lumpy:
            return np.asarray(short_chance)
        has_demand = np.array([base.has_demand for base in self.item.bases])
        return np.asarray(short_with_bunch(short_chance, self.item.lumpiness) * has_demand[:, None])

    def depot_misses(self) -> Array:
        """The same for the depot, by s."""
        if self.item.is_lumpy and self.item.depot.has_demand:
            return short_with_bunch(self.depot_short_chance, self.item.lumpiness)
        return self.depot_short_chance
