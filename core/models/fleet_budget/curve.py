"""One item's backorders for each number of spares, put where they do most good."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.maths.arrays import Array, tail_sums
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.lumpy import lumpy_tables
from core.models.fleet_budget.steady import steady_tables
from core.models.fleet_budget.tables import LEAST_GAIN, Tables

FILL_RATES = 1 / (1 + np.exp(-np.concatenate((np.linspace(-6, 6, 161), np.linspace(6.25, 20, 56)))))


@dataclass(frozen=True)
class Curve:
    bought: Array  # rising; beyond what the sites own
    backorders: Array  # falling
    depot_stock: Array
    # The same two at each of FILL_RATES: first with the depot stocked to it too, then with the least at the depot.
    bought_by_fill: Array
    backorders_by_fill: Array
    skips_depot_stocks: bool


def tables_of(item: Item, depot_stocks: Array | None = None) -> Tables:
    """For these depot stocks, or for all that are worth trying."""
    return (lumpy_tables if item.is_lumpy else steady_tables)(item, depot_stocks)


def _stocks_for_rates(misses: Array) -> Array:
    """The least stock that gives each of FILL_RATES: 1 + the number of s with misses[s] > 1 - rate.

    The last axis, s, becomes the rate. A site that never misses needs no stock.
    """
    rows, width = misses.reshape(-1, misses.shape[-1]), len(FILL_RATES) + 1
    rates_met = (FILL_RATES - 1).searchsorted(-rows, "right")
    tally = np.bincount((rates_met + width * np.arange(len(rows))[:, None]).ravel(), minlength=width * len(rows))
    stocks = tally.reshape(-1, width).cumsum(axis=1)[:, :-1] + (rows[:, :1] > 0)
    return np.asarray(stocks.reshape(*misses.shape[:-1], -1))


def _by_fill_rate(tables: Tables) -> tuple[Array, Array]:
    """The spares bought and the backorders, when every site is stocked to one rate. See `Curve` for the axis."""
    item, rates = tables.item, np.tile(np.arange(len(FILL_RATES)), 2)
    places = np.zeros(len(rates), dtype=np.int64)
    if len(tables.depot_stocks) > 1:
        wanted = _stocks_for_rates(tables.depot_misses())
        places[: len(wanted)] = np.minimum(tables.depot_stocks.searchsorted(wanted), len(tables.depot_stocks) - 1)
    distinct, which = np.unique(places, return_inverse=True)
    stocks = _stocks_for_rates(tables.misses(distinct))[which, :, rates]
    stocks = np.clip(stocks, *np.array([(base.least, base.most) for base in item.bases]).T)
    bought = tables.depot_stocks[places] + stocks.sum(axis=1) - sum(site.owned for site in item.sites)
    return bought.astype(np.int32), tables.at(tables.backorders, places, stocks).sum(axis=1).astype(np.float32)


@lru_cache(maxsize=12_000)
def curve_of(item: Item) -> Curve:
    """The best depot stock can fall as the total rises, so every one is tried for every total.

    by_total[depot place, total] is the backorders left when the rest of the total takes the largest gains.
    """
    tables = tables_of(item)
    gains = -np.sort(-tables.gains(), axis=1)
    places, useful = np.arange(len(gains)), int(np.count_nonzero(gains > LEAST_GAIN, axis=1).max())
    unmet = tables.at(tables.backorders, places, np.array([base.most for base in item.bases])).sum(axis=1)
    remaining = (tail_sums(gains) + gains)[:, : useful + 1] + unmet[:, None]
    at_depot = tables.depot_stocks - item.depot.least
    by_total = np.full((len(places), at_depot[-1] + useful + 1), np.inf)
    by_total[places[:, None], at_depot[:, None] + np.arange(useful + 1)] = remaining
    least = by_total.min(axis=0)
    kept = np.flatnonzero(least < np.append(np.inf, np.minimum.accumulate(least)[:-1] - LEAST_GAIN))
    compulsory = sum(site.least - site.owned for site in item.sites)
    depot_stock = tables.depot_stocks[by_total.argmin(axis=0)[kept]]
    return Curve(kept + compulsory, least[kept], depot_stock, *_by_fill_rate(tables), tables.skips_depot_stocks)


@dataclass(frozen=True)
class Stocking:
    """By site, the depot last."""

    stocks: list[int]
    backorders: list[float]
    fill_rates: list[float]


def _stocking(tables: Tables, base_stocks: Array) -> Stocking:
    """The tables are those of one depot stock."""
    depot = int(tables.depot_stocks[0])
    missed = np.append(
        tables.at(tables.misses(np.array([0])), 0, np.maximum(base_stocks - 1, 0)),
        tables.depot_misses().take(depot - 1, mode="clip") if depot else 1,
    )
    stocks = np.append(base_stocks, depot)
    backorders = np.append(tables.at(tables.backorders, 0, base_stocks), tables.depot_backorders)
    return Stocking(stocks.tolist(), backorders.tolist(), np.where(stocks > 0, np.maximum(1 - missed, 0), 0).tolist())


def stocked_with(item: Item, stocks: Sequence[int]) -> Stocking:
    return _stocking(tables_of(item, np.array(stocks[-1:])), np.array(stocks[:-1]))


def _for_bases(item: Item, curve: Curve, points: Array | int) -> Array:
    """The spares that these points give to the bases, beyond their least stocks."""
    return np.asarray(curve.bought[points] - curve.bought[0] - (curve.depot_stock[points] - item.depot.least))


def _base_stocks(tables: Tables, depot_places: Sequence[int], counts: Sequence[int]) -> Array:
    """Each count of spares takes the largest gains at its depot stock. The axes are (count, base)."""
    bases = tables.item.bases
    takers = np.argsort(-tables.gains(), axis=1, kind="stable") // tables.short_chance.shape[2]
    taken = [
        np.bincount(takers[place, :count], minlength=len(bases))
        for place, count in zip(depot_places, counts, strict=True)
    ]
    return np.asarray(np.array(taken) + [base.least for base in bases])


def stocks_at(item: Item, curve: Curve, points: Array) -> Array:
    """Where the spares of these points of the curve go. The axes are (point, site)."""
    depot, counts = curve.depot_stock[points], _for_bases(item, curve, points)
    if len(item.bases) == 1:
        return np.column_stack((item.bases[0].least + counts, depot))
    distinct, places = np.unique(depot, return_inverse=True)
    return np.column_stack((_base_stocks(tables_of(item, distinct), places.tolist(), counts.tolist()), depot))


def stocking_at(item: Item, curve: Curve, point: int) -> Stocking:
    """The same for one point, with what each site then gives."""
    tables = tables_of(item, curve.depot_stock[point : point + 1])
    stocking = _stocking(tables, _base_stocks(tables, [0], [int(_for_bases(item, curve, point))])[0])
    stocks = with_idle_spares(item, stocking.stocks)
    return stocking if stocks == stocking.stocks else stocked_with(item, stocks)


def with_idle_spares(item: Item, stocks: Sequence[int]) -> list[int]:
    """Owned spares that no site has a use for stay where they are or, if that is not known, wait at the depot."""
    idle, held = max(0, item.owned - sum(stocks)), list(stocks)
    for place, wanted in (*enumerate(item.standing), (-1, item.depot.most)):
        kept = max(0, min(idle, wanted - held[place]))
        held[place] += kept
        idle -= kept
    return held


def free_point(item: Item, curve: Curve) -> int:
    """The last point of the curve that the unplaced spares reach, or its first if they reach none."""
    return max(0, int(curve.bought.searchsorted(item.unplaced, "right")) - 1)
