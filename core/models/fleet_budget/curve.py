"""One item's backorders for each number of spares, put where they do most good."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.maths.arrays import Array, tail_sums
from core.models.fleet_budget.backorders import LEAST_GAIN, MOST_CELLS, Tables
from core.models.fleet_budget.item import Item

FILL_RATES = 1 / (1 + np.exp(-np.concatenate((np.linspace(-6, 6, 161), np.linspace(6.25, 20, 56)))))


@dataclass(frozen=True)
class Curve:
    bought: Array  # rising
    backorders: Array  # falling
    depot_stock: Array
    # The same two at each of FILL_RATES: first with the depot stocked to it too, then with the least at the depot.
    bought_by_fill: Array
    backorders_by_fill: Array


def _by_fill_rate(item: Item, tables: Tables) -> tuple[Array, Array]:
    depot = (-tables.depot_short_chance).searchsorted(FILL_RATES - 1) + (item.depot.in_repair > 0)
    places = np.append(np.clip(depot - item.depot.least, 0, len(tables.depot_stocks) - 1), 0 * depot)
    allowed, pieces = (
        1 - np.tile(FILL_RATES, 2)[:, None, None],
        1 + len(places) * tables.short_chance[0].size // MOST_CELLS,
    )
    stocks = np.concatenate(
        [
            (tables.short_chance[places[piece]] > allowed[piece]).sum(axis=2)
            for piece in np.array_split(np.arange(len(places)), pieces)
        ]
    )
    stocks += tables.short_chance[places, :, 0] > 0
    stocks = np.clip(stocks, *np.array([(base.least, base.most) for base in item.bases]).T)
    bought = tables.depot_stocks[places] + stocks.sum(axis=1) - sum(site.owned for site in item.sites)
    return bought.astype(np.int32), tables.at(tables.backorders, places, stocks).sum(axis=1).astype(np.float32)


@lru_cache(maxsize=12_000)
def curve_of(item: Item) -> Curve:
    """The best depot stock can fall as the total rises, so every one is tried for every total."""
    tables = Tables(item)
    gains = -np.sort(-tables.gains(item), axis=1)
    rows, useful = len(gains), int(np.count_nonzero(gains > LEAST_GAIN, axis=1).max())
    unmet = tables.at(tables.backorders, np.arange(rows), np.array([base.most for base in item.bases])).sum(axis=1)
    remaining = (tail_sums(gains) + gains)[:, : useful + 1] + unmet[:, None]
    by_total = np.full((rows, rows + useful), np.inf)
    by_total[np.arange(rows)[:, None], np.arange(rows)[:, None] + np.arange(useful + 1)] = remaining
    least = by_total.min(axis=0)
    kept = np.flatnonzero(least < np.append(np.inf, np.minimum.accumulate(least)[:-1] - LEAST_GAIN))
    compulsory = sum(site.least - site.owned for site in item.sites)
    return Curve(
        kept + compulsory,
        least[kept],
        tables.depot_stocks[by_total.argmin(axis=0)[kept]],
        *(_by_fill_rate(item, tables) if item.wants_fill_rates else np.zeros((2, 1))),
    )


@dataclass(frozen=True)
class Stocking:
    """By site, the depot last."""

    stocks: list[int]
    backorders: list[float]
    fill_rates: list[float]


def _stocking(tables: Tables, base_stocks: Array) -> Stocking:
    depot = int(tables.depot_stocks[0])
    short = np.append(
        tables.at(tables.short_chance, 0, base_stocks - 1), tables.depot_short_chance.take(depot - 1, mode="clip")
    )
    stocks = np.append(base_stocks, depot)
    backorders = np.append(tables.at(tables.backorders, 0, base_stocks), tables.depot_backorders)
    return Stocking(stocks.tolist(), backorders.tolist(), np.where(stocks > 0, np.maximum(1 - short, 0), 0).tolist())


def stocked_with(item: Item, stocks: Sequence[int]) -> Stocking:
    return _stocking(Tables(item, np.array(stocks[-1:])), np.array(stocks[:-1]))


def stocking_at(item: Item, point: int) -> Stocking:
    """Where the spares of one point of the curve go."""
    curve = curve_of(item)
    tables = Tables(item, curve.depot_stock[point : point + 1])
    free = curve.bought[point] - curve.bought[0] - (curve.depot_stock[point] - item.depot.least)
    takers = np.argsort(-tables.gains(item)[0], kind="stable")[:free] // tables.short_chance.shape[2]
    stocking = _stocking(tables, np.bincount(takers, minlength=len(item.bases)) + [base.least for base in item.bases])
    # Owned spares that no site has a use for wait at the depot.
    idle = min(item.unplaced - int(curve.bought[point]), item.depot.most - stocking.stocks[-1])
    return stocked_with(item, [*stocking.stocks[:-1], stocking.stocks[-1] + idle]) if idle > 0 else stocking


def free_point(item: Item, curve: Curve) -> int:
    """The last point of the curve that the unplaced spares reach, or its first if they reach none."""
    return max(0, int(curve.bought.searchsorted(item.unplaced, "right")) - 1)
