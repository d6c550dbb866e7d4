"""The tables of items whose units fail one at a time: METRIC, VARI-METRIC and the exact sum."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.maths.arrays import Array, tail_sums
from core.maths.counts import added, demand_chances, mean_of, negative_binomials, reach, reaches
from core.maths.queues import units_in_shop
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.tables import (
    MOST_CELLS,
    Tables,
    by_base,
    shortages,
    some_of,
    too_large,
    useful_depot_stocks,
)

# How many are tried where the tables for all would be too large.
_DEPOT_STOCKS_OF_LARGE = 64
_FAR_TAIL = 1e-19


def _in_shop(in_repair: float, channels: int | None) -> Array:
    return units_in_shop(in_repair, channels) if channels else demand_chances(in_repair)


@lru_cache(12_000)
def _out_at_depot(in_repair: float, channels: int | None, on_order: float, lot: int) -> Array:
    """Its units in repair and on order, and the 0 to Q - 1 condemned ones that wait for a lot to fill."""
    chances = _in_shop(in_repair, channels)
    if on_order:
        chances = added(chances, demand_chances(on_order))
    if lot > 1:
        chances = added(chances, np.full(lot, 1 / lot))
    return chances


def _out_at_depots(items: Sequence[Item]) -> Array:
    """The chances by (item, count). The last of each is 0."""
    each = [
        _out_at_depot(item.depot.in_repair, item.depot.channels, item.depot.travelling, item.order_quantity)
        for item in items
    ]
    lengths = np.array([len(chances) for chances in each])
    padded = np.zeros((len(each), lengths.max() + 1))
    padded[np.arange(padded.shape[1]) < lengths[:, None]] = np.concatenate(each)
    return padded


def _with_exact_shares(own: Array, share: Array, in_depot: Array, owners: Array, depot_stocks: Array) -> Array:
    """The chances of own + Binomial(max(in depot - S, 0), share), by (row, base, count), where S is the row's stock.

    The other arguments begin with the axis of the items. Works down from the fullest depot, by Horner's rule.
    """
    covered = in_depot.cumsum(axis=1)[owners, np.minimum(depot_stocks, in_depot.shape[1] - 1)]
    chances = own[owners] * covered[:, None, None]
    rows_at: dict[int, list[int]] = {}
    for row, stock in enumerate(depot_stocks.tolist()):
        rows_at.setdefault(stock, []).append(row)
    # In the loop the axes are (count, base, item), so that each step runs along whole rows.
    own, share, in_depot = (np.ascontiguousarray(each.T) for each in (own, share, in_depot))
    owing, moved = np.zeros(own.shape), np.empty(own.shape)
    for stock in range(len(in_depot) - 3, min(rows_at) - 1, -1):
        owing += np.multiply(in_depot[stock + 1], own, out=moved)
        owing -= np.multiply(share, owing, out=moved)
        owing[1:] += moved[:-1]
        if rows := rows_at.get(stock):
            chances[rows] += owing.T[owners[rows]]
    return np.asarray(chances)


def _close_reaches(mean: Array, excess: Array, length: int) -> Array:
    """By item: two past the last count with a chance above _FAR_TAIL. With few units out, `reach` is far longer."""
    has_weight = negative_binomials(mean, excess, length) > _FAR_TAIL
    return np.asarray(length + 2 - has_weight[:, ::-1].argmax(axis=1))


def _with_fewer_depot_stocks(item: Item, depot_stocks: Array, owed: Array, length: int) -> Tables:
    if item.depot.channels or _DEPOT_STOCKS_OF_LARGE * len(item.bases) * length > MOST_CELLS:
        raise too_large(item)
    if item.needs_no_depot_stock(length):
        return steady_tables([item], [depot_stocks[:1]])
    tables = steady_tables([item], [some_of(depot_stocks, owed, _DEPOT_STOCKS_OF_LARGE)])
    return replace(tables, skips_depot_stocks=True)


def steady_tables(items: Sequence[Item], stocks: Sequence[Sequence[int] | Array] | None) -> Tables:
    """With B the depot's backorders and p a base's share, the units that the base has out have

        mean = own + p E[B],    variance = own + p (1 - p) E[B] + p^2 Var[B],

    with the axes (row, base). A base's limited shop is added as a whole distribution. `stocks` has the depot stocks of
    each item; with None, all that are worth trying. An item that is large, or has channels or lots, must be alone.
    """
    first, in_depot, is_search = items[0], _out_at_depots(items), stocks is None
    is_metric = first.method == "metric"
    depot_short_chance, owed = shortages(in_depot)
    if stocks is None:
        stocks = [useful_depot_stocks(*each) for each in zip(items, depot_short_chance, strict=True)]
    owners, depot_stocks = np.repeat(np.arange(len(items)), [len(each) for each in stocks]), np.concatenate(stocks)
    at_stock = owners, np.minimum(depot_stocks, in_depot.shape[1] - 1)
    waiting = owed[at_stock][:, None]
    owed_variance = np.maximum(2 * tail_sums(owed) + owed - owed**2, 0)[at_stock][:, None]

    shops = {place: _in_shop(base.in_repair, base.channels) for place, base in enumerate(first.bases) if base.channels}
    own, shares = by_base(items, "unqueued", "share")
    for place in list(shops) if is_metric else ():
        own[0, place] += mean_of(shops.pop(place))
    share = shares[owners]
    mean = own[owners] + share * waiting
    variance = own[owners] + share * (1 - share) * waiting + share**2 * owed_variance
    excess = np.maximum(variance / np.maximum(mean, 1e-300) - 1, 0) * (mean > 1e-12) * (not is_metric)

    starts = owners.searchsorted(np.arange(len(items)))
    most_mean, most_excess = (np.maximum.reduceat(each.max(axis=1), starts) for each in (mean, excess))
    lengths = reaches(most_mean, 1 + most_excess) + max(map(len, shops.values()), default=0)
    if first.order_quantity > 1:  # a lot's variance is too small a guide to its reach
        lengths = np.maximum(lengths, reach(float((own + shares * (in_depot.shape[1] - 1)).max())))
    length = int(lengths.max())
    if mean.size * length > MOST_CELLS and len(items) == 1:
        if not is_search:
            raise too_large(first)
        return _with_fewer_depot_stocks(first, depot_stocks, owed[0], length)
    if first.is_plain and not first.is_exact:
        lengths = np.minimum(lengths, _close_reaches(most_mean, most_excess, length))
        length = int(lengths.max())

    if first.is_exact:
        chances = _with_exact_shares(negative_binomials(own, 0 * own, length), shares, in_depot, owners, depot_stocks)
    else:
        chances = negative_binomials(mean, excess, length)
    if len(items) > 1:  # so that an item's figures are the same to the last digit, whichever others are beside it
        chances *= np.arange(length) < lengths[owners, None, None]
    for place, shop in shops.items():
        spectra = np.fft.rfft(chances[:, place], 2 * length) * np.fft.rfft(shop, 2 * length)
        summed = np.fft.irfft(spectra)[:, :length]
        chances[:, place] = np.where(summed > 1e-15, summed, 0)
    return Tables(items, owners, depot_stocks, waiting[:, 0], depot_short_chance, *shortages(chances))
