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


def _needed(misses: Array) -> Array:
    """Whether any of FILL_RATES needs spare s + 1: one with 1 - rate < misses[s - 1]. The last axis is s.

    Any rate needs a first spare, unless the site never misses.
    """
    is_needed = np.empty(misses.shape, dtype=bool)
    is_needed[..., 0], is_needed[..., 1:] = misses[..., 0] > 0, misses[..., :-1] >= 1 - FILL_RATES[-1]
    return is_needed


def _first_rates(misses: Array, spares: Array) -> Array:
    """The first of FILL_RATES that needs each of these spares, which are places in the flattened `misses`."""
    rates = (FILL_RATES - 1).searchsorted(-misses.take(spares - 1), "right")
    return np.asarray(rates * (spares % misses.shape[-1] > 0))


def _by_rate(rows: Array, rates: Array, row_count: int, weights: Array | None = None) -> Array:
    """How many entries have each row and rate, or their weights in all, by (row, rate). The last is no rate."""
    return np.bincount(rows * (_NO_RATE + 1) + rates, weights, row_count * (_NO_RATE + 1)).reshape(row_count, -1)


def _rows_by_fill_rate(tables: Tables) -> Array:
    """By (item, rate): the first row whose depot stock gives the rate, or the item's last."""
    stocks, starts = tables.depot_stocks, tables.starts[:, None]
    if len(stocks) == len(starts):
        return starts.repeat(_NO_RATE, axis=1)
    misses = tables.depot_misses()
    spares = np.flatnonzero(_needed(misses))
    wanted = _by_rate(spares // misses.shape[1], _first_rates(misses, spares), len(misses)).cumsum(axis=1)[:, :-1]
    apart, last_stocks = stocks.max() + 1, np.maximum.reduceat(stocks, tables.starts)[:, None]
    keys = np.arange(len(starts))[:, None] * apart + np.minimum(wanted, last_stocks)
    return np.asarray((tables.owners * apart + stocks).searchsorted(keys))


def _by_fill_rate(tables: Tables) -> tuple[Array, Array]:
    """The spares held and the backorders, when every site is stocked to one rate. The axes are (item, as in `Curve`).

    A rate takes the spares that it or a lower one needs, and leaves the gains of the others as backorders.
    """
    rows = np.hstack((_rows_by_fill_rate(tables), tables.starts[:, None].repeat(_NO_RATE, axis=1)))
    used = np.flatnonzero(np.bincount(rows.ravel()))
    misses, least = tables.misses(used), tables.least[used]
    is_bought = _needed(misses) & tables.may_buy[used] if tables.has_limits else _needed(misses)
    spares = np.flatnonzero(is_bought)
    whose, rates = spares // misses[0].size, _first_rates(misses, spares)
    # By (used row, rate): the spares that it is the first to need, and what they gain.
    added = _by_rate(whose, rates, len(used))
    gained = _by_rate(whose, rates, len(used), tables.short_chance[used].take(spares))
    left_at_most = tables.at(tables.backorders, least + np.count_nonzero(is_bought, axis=2), used).sum(axis=1)
    among_used = used.searchsorted(rows)
    at_rate = among_used, np.tile(np.arange(_NO_RATE), 2)
    held = added.cumsum(axis=1)[at_rate] + (tables.depot_stocks[used] + least.sum(axis=1))[among_used]
    return held, tail_sums(gained)[at_rate] + left_at_most[among_used]


def _least_by_total(tables: Tables) -> tuple[Array, Array]:
    """The least backorders, and the depot stock that gives them, by (item, spares beyond the least stocks).

    The best depot stock can fall as the total rises, so every one is tried for every total: by_total[row, total] is
    the backorders left when the rest of the total takes the largest gains.
    """
    owners, starts, stocks = tables.owners, tables.starts, tables.depot_stocks
    unmet = tables.at(tables.backorders, tables.most).sum(axis=1)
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
    least, depot_stocks = _least_by_total(tables)
    is_gain = np.ones(least.shape, dtype=bool)
    is_gain[:, 1:] = least[:, 1:] < np.minimum.accumulate(least, axis=1)[:, :-1] - LEAST_GAIN
    held_by_fill, backorders_by_fill = _by_fill_rate(tables)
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
