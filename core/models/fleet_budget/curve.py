"""Each item's backorders for each number of spares, put where they do most good."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.basics.progress import Progress, silent
from core.maths.arrays import Array, tail_sums
from core.models.fleet_budget.batches import by_batches, tables_of
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.tables import LEAST_GAIN, Tables

FILL_RATES = 1 / (1 + np.exp(-np.concatenate((np.linspace(-6, 6, 161), np.linspace(6.25, 20, 56)))))
_NO_RATE = len(FILL_RATES)


@dataclass(frozen=True, slots=True)
class Curve:
    bought: Array  # rising; beyond what the sites own
    backorders: Array  # falling
    depot_stock: Array
    # The same two at each of FILL_RATES: first with the depot stocked to it too, then with the least at the depot.
    bought_by_fill: Array
    backorders_by_fill: Array
    skips_depot_stocks: bool


def _rates_that_need(misses: Array) -> Array:
    """The first of FILL_RATES that needs spare s + 1: that with 1 - rate < misses[s - 1]. The last axis is s.

    Any rate needs a first spare, unless the site never misses.
    """
    rates = np.full(misses.shape, _NO_RATE)
    rates[..., 0] *= misses[..., 0] <= 0
    is_needed = misses[..., :-1] >= 1 - FILL_RATES[-1]
    rates[..., 1:][is_needed] = (FILL_RATES - 1).searchsorted(-misses[..., :-1][is_needed], "right")
    return rates


def _by_rate(rates: Array, weights: Array | None = None) -> Array:
    """How many of each row's entries have each rate, or their weights in all, by (row, rate). The last is no rate."""
    bins = rates.reshape(len(rates), -1) + (_NO_RATE + 1) * np.arange(len(rates))[:, None]
    sums = np.bincount(bins.ravel(), None if weights is None else weights.ravel(), (_NO_RATE + 1) * len(rates))
    return sums.reshape(len(rates), -1)


def _rows_by_fill_rate(tables: Tables) -> Array:
    """By (item, rate): the first row whose depot stock gives the rate, or the item's last."""
    stocks, starts = tables.depot_stocks, tables.starts[:, None]
    if len(stocks) == len(starts):
        return starts.repeat(_NO_RATE, axis=1)
    wanted = _by_rate(_rates_that_need(tables.depot_misses())).cumsum(axis=1)[:, :-1]
    apart, last_stocks = stocks.max() + 1, np.maximum.reduceat(stocks, tables.starts)[:, None]
    keys = np.arange(len(starts))[:, None] * apart + np.minimum(wanted, last_stocks)
    return np.asarray((tables.owners * apart + stocks).searchsorted(keys))


def _by_fill_rate(tables: Tables, unmet: Array) -> tuple[Array, Array]:
    """The spares held and the backorders, when every site is stocked to one rate. The axes are (item, as in `Curve`).

    A rate takes the spares that it or a lower one needs, and leaves the gains of the others as backorders.
    """
    rows = np.hstack((_rows_by_fill_rate(tables), tables.starts[:, None].repeat(_NO_RATE, axis=1)))
    used = np.flatnonzero(np.bincount(rows.ravel()))
    rates = np.where(tables.may_buy[used], _rates_that_need(tables.misses(used)), _NO_RATE)
    at_rate = used.searchsorted(rows), np.tile(np.arange(_NO_RATE), 2)
    held = _by_rate(rates).cumsum(axis=1)[at_rate] + (tables.depot_stocks + tables.least.sum(axis=1))[rows]
    return held, tail_sums(_by_rate(rates, tables.gains[used]))[at_rate] + unmet[rows]


def _least_by_total(tables: Tables, unmet: Array) -> tuple[Array, Array]:
    """The least backorders, and the depot stock that gives them, by (item, spares beyond the least stocks).

    The best depot stock can fall as the total rises, so every one is tried for every total: by_total[row, total] is
    the backorders left when the rest of the total takes the largest gains.
    """
    owners, starts, stocks = tables.owners, tables.starts, tables.depot_stocks
    gains = np.sort(tables.gains.reshape(len(owners), -1), axis=1)[:, ::-1]
    useful = np.maximum.reduceat(np.count_nonzero(gains > LEAST_GAIN, axis=1), starts)
    at_bases = np.arange(useful.max() + 1)
    remaining = gains[:, ::-1].cumsum(axis=1)[:, ::-1][:, : len(at_bases)] + unmet[:, None]
    at_depot = stocks - np.array([item.depot.least for item in tables.items])[owners]
    by_total = np.full((len(owners), at_depot.max() + len(at_bases)), np.inf)
    by_total[np.arange(len(owners))[:, None], at_depot[:, None] + at_bases] = np.where(
        at_bases <= useful[owners, None], remaining, np.inf
    )
    if len(starts) == 1:  # quicker for the long rows of a large item
        return by_total.min(axis=0)[None], stocks[by_total.argmin(axis=0)][None]
    least = np.minimum.reduceat(by_total, starts)
    return least, np.minimum.reduceat(np.where(by_total == least[owners], stocks[:, None], stocks.max()), starts)


def _curves(items: Sequence[Item]) -> list[Curve]:
    """Of one batch."""
    tables = tables_of(items)
    unmet = tables.at(tables.backorders, tables.most).sum(axis=1)
    least, depot_stocks = _least_by_total(tables, unmet)
    is_gain = np.ones(least.shape, dtype=bool)
    is_gain[:, 1:] = least[:, 1:] < np.minimum.accumulate(least, axis=1)[:, :-1] - LEAST_GAIN
    held_by_fill, backorders_by_fill = _by_fill_rate(tables, unmet)
    curves = []
    for place, item in enumerate(items):
        kept, owned = is_gain[place].nonzero()[0], item.owned - item.unplaced
        curves.append(
            Curve(
                kept + (sum(site.least for site in item.sites) - owned),
                least[place][kept],
                depot_stocks[place][kept].astype(np.int32),
                (held_by_fill[place] - owned).astype(np.int32),
                backorders_by_fill[place].astype(np.float32),
                tables.skips_depot_stocks,
            )
        )
    return curves


@lru_cache(maxsize=12_000)
def kept_curve(item: Item) -> list[Curve]:
    """Where an item's curve is kept once it is made. It is empty until then."""
    return []


def curves_of(items: Sequence[Item], progress: Progress) -> list[Curve]:
    kept = [kept_curve(item) for item in items]
    lacking = list({id(own): (item, own) for item, own in zip(items, kept, strict=True) if not own}.values())
    new = [item for item, _ in lacking]

    def make(batch: list[int]) -> list[Curve]:
        curves = _curves([new[place] for place in batch])
        for place, curve in zip(batch, curves, strict=True):  # at once, so that a cancelled search is not lost
            lacking[place][1].append(curve)
        return curves

    by_batches(new, make, progress, is_search=True)
    return [own[0] for own in kept]


def curve_of(item: Item) -> Curve:
    return curves_of([item], silent)[0]


def free_point(item: Item, curve: Curve) -> int:
    """The last point of the curve that the unplaced spares reach, or its first if they reach none."""
    return max(0, int(curve.bought.searchsorted(item.unplaced, "right")) - 1) if item.unplaced else 0
