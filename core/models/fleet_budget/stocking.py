"""Where the spares at a point of an item's curve go, and what each site then gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.basics.progress import Progress, silent, step
from core.maths.arrays import Array
from core.models.fleet_budget.batches import by_batches, tables_of
from core.models.fleet_budget.curve import Curve
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.tables import Tables


@dataclass(frozen=True, slots=True)
class Stocking:
    """By site, the depot last."""

    stocks: list[int]
    backorders: list[float]
    fill_rates: list[float]


class Point(NamedTuple):
    """Of an item's curve."""

    item: Item
    depot_stock: int
    for_bases: int  # beyond their least stocks


def point_of(item: Item, curve: Curve, place: int) -> Point:
    depot_stock = curve.depot_stock.item(place)
    return Point(item, depot_stock, curve.bought.item(place) - curve.bought.item(0) - (depot_stock - item.depot.least))


def _stockings(tables: Tables, base_stocks: Array) -> list[Stocking]:
    """The tables have one row for each item. The fill rate is 1 - misses[s - 1] with s spares, and 0 with none."""
    depot_misses, depot_stocks = tables.depot_misses(), tables.depot_stocks
    missed = np.column_stack(
        (
            tables.at(tables.misses(), np.maximum(base_stocks - 1, 0)),
            depot_misses[tables.owners, np.minimum(depot_stocks, depot_misses.shape[1]) - 1],
        )
    )
    stocks = np.column_stack((base_stocks, depot_stocks))
    backorders = np.column_stack((tables.at(tables.backorders, base_stocks), tables.depot_backorders))
    fill_rates = np.where(stocks > 0, np.maximum(1 - missed, 0), 0)
    return list(map(Stocking, stocks.tolist(), backorders.tolist(), fill_rates.tolist()))


def stocked_with(items: Sequence[Item], stocks: Sequence[Sequence[int]], progress: Progress = silent) -> list[Stocking]:
    """`stocks` is by item and site."""

    def cost(batch: list[int]) -> list[Stocking]:
        held = np.array([stocks[place] for place in batch])
        return _stockings(tables_of([items[place] for place in batch], held[:, -1:].tolist()), held[:, :-1])

    return by_batches(items, cost, progress)


def _placed(points: Sequence[Point]) -> tuple[Tables, Array]:
    """For one batch: its tables, and the stocks by (point, base).

    The spares take the largest gains: all above that of the last spare, and of those equal to it the earlier bases'.
    """
    tables = tables_of([point.item for point in points], [[point.depot_stock] for point in points])
    counts, gains = np.array([point.for_bases for point in points]), tables.gains
    rising = np.sort(gains.reshape(len(points), -1), axis=1)
    last_gain = np.where(counts > 0, rising[tables.owners, -counts], np.inf)[:, None, None]
    above, equal = np.count_nonzero(gains > last_gain, axis=2), np.count_nonzero(gains == last_gain, axis=2)
    left = (counts - above.sum(axis=1))[:, None] - (equal.cumsum(axis=1) - equal)
    return tables, tables.least + above + np.minimum(np.maximum(left, 0), equal)


def stocks_at(points: Sequence[Point], progress: Progress = silent) -> list[list[int]]:
    """By point and site."""

    def place_all(batch: list[int]) -> list[list[int]]:
        some = [points[place] for place in batch]
        if len(some[0].item.bases) == 1:
            at_bases = [[point.item.bases[0].least + point.for_bases] for point in some]
        else:
            at_bases = _placed(some)[1].tolist()
        pairs = zip(some, at_bases, strict=True)
        return [with_idle_spares(point.item, [*stocks, point.depot_stock]) for point, stocks in pairs]

    return by_batches([point.item for point in points], place_all, progress)


def stockings_at(points: Sequence[Point], progress: Progress = silent) -> list[Stocking]:
    """The same, with what each site then gives."""
    items = [point.item for point in points]
    found = by_batches(
        items, lambda batch: _stockings(*_placed([points[each] for each in batch])), step(progress, 0, 2)
    )
    idle = [place for place, item in enumerate(items) if item.owned > sum(found[place].stocks)]
    stocks = [with_idle_spares(items[place], found[place].stocks) for place in idle]
    costed = stocked_with([items[place] for place in idle], stocks, step(progress, 1, 2))
    for place, stocking in zip(idle, costed, strict=True):
        found[place] = stocking
    return found


def with_idle_spares(item: Item, stocks: Sequence[int]) -> list[int]:
    """Owned spares that no site has a use for stay where they are or, if that is not known, wait at the depot."""
    idle, held = item.owned - sum(stocks), list(stocks)
    for place, wanted in (*enumerate(item.standing), (-1, item.depot.most)) if idle > 0 else ():
        kept = max(0, min(idle, wanted - held[place]))
        held[place] += kept
        idle -= kept
    return held
