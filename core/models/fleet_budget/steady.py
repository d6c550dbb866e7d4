"""The tables of an item whose units fail one at a time: METRIC, VARI-METRIC and the exact sum."""

from dataclasses import replace

import numpy as np

from core.maths.arrays import Array, tail_sums
from core.maths.counts import added, demand_chances, mean_of, negative_binomials, reach
from core.maths.queues import units_in_shop
from core.models.fleet_budget.item import Item, Site
from core.models.fleet_budget.tables import MOST_CELLS, Tables, shortages, some_of, too_large, useful_depot_stocks

# How many are tried where the tables for all would be too large.
_DEPOT_STOCKS_OF_LARGE = 64


def _in_shop(site: Site) -> Array:
    return units_in_shop(site.in_repair, site.channels) if site.channels else demand_chances(site.in_repair)


def _out_at_depot(item: Item) -> Array:
    """Its units in repair and on order, and the 0 to Q - 1 condemned ones that wait for a lot to fill."""
    chances = _in_shop(item.depot)
    if item.depot.travelling:
        chances = added(chances, demand_chances(item.depot.travelling))
    if item.order_quantity > 1:
        chances = added(chances, np.full(item.order_quantity, 1 / item.order_quantity))
    return chances


def _with_exact_shares(own: Array, share: Array, in_depot: Array, depot_stocks: Array) -> Array:
    """The chances of own + Binomial(max(in depot - S, 0), share), with the axes (depot stock S, base, count).

    Works down from the fullest depot, by Horner's rule.
    """
    chances = own * in_depot.cumsum().take(depot_stocks, mode="clip")[:, None, None]
    owing, places = np.zeros(own.shape), {stock: place for place, stock in enumerate(depot_stocks.tolist())}
    for stock in range(len(in_depot) - 2, int(depot_stocks[0]) - 1, -1):
        owing += in_depot[stock + 1] * own
        moved = share[:, None] * owing
        owing -= moved
        owing[:, 1:] += moved[:, :-1]
        if stock in places:
            chances[places[stock]] += owing
    return np.asarray(chances)


def steady_tables(item: Item, depot_stocks: Array | None) -> Tables:
    """With B the depot's backorders and p a base's share, the units that the base has out have

        mean = own + p E[B],    variance = own + p (1 - p) E[B] + p^2 Var[B],

    with the axes (depot stock, base). A base's limited shop is added as a whole distribution.
    """
    in_depot, is_search = _out_at_depot(item), depot_stocks is None
    depot_short_chance, owed = shortages(np.append(in_depot, 0))
    if depot_stocks is None:
        depot_stocks = useful_depot_stocks(item, depot_short_chance)
    waiting = owed.take(depot_stocks, mode="clip")[:, None]
    shops = {place: _in_shop(base) for place, base in enumerate(item.bases) if base.channels}
    own = np.array([base.unqueued for base in item.bases], dtype=float)
    share = np.array([base.share for base in item.bases])
    if item.method == "metric":
        own += [mean_of(shops.pop(place)) if place in shops else 0 for place in range(len(own))]
    mean = own + share * waiting
    owed_variance = np.maximum(2 * tail_sums(owed) + owed - owed**2, 0).take(depot_stocks, mode="clip")[:, None]
    variance = own + share * (1 - share) * waiting + share**2 * owed_variance
    excess = np.maximum(variance / np.maximum(mean, 1e-300) - 1, 0) * (mean > 1e-12) * (item.method != "metric")
    length = reach(mean.max(), 1 + excess.max()) + max(map(len, shops.values()), default=0)
    if item.order_quantity > 1:  # a lot's variance is too small a guide to its reach
        length = max(length, reach(float((own + share * len(in_depot)).max())))
    if mean.size * length > MOST_CELLS:
        if not is_search or item.depot.channels or _DEPOT_STOCKS_OF_LARGE * len(own) * length > MOST_CELLS:
            raise too_large(item)
        if item.needs_no_depot_stock(length):
            return steady_tables(item, depot_stocks[:1])
        tables = steady_tables(item, some_of(depot_stocks, owed, _DEPOT_STOCKS_OF_LARGE))
        return replace(tables, skips_depot_stocks=True)
    if item.is_exact:
        chances = _with_exact_shares(negative_binomials(own, 0 * own, length), share, in_depot, depot_stocks)
    else:
        chances = negative_binomials(mean, excess, length)
    for place, shop in shops.items():
        spectra = np.fft.rfft(chances[:, place], 2 * length) * np.fft.rfft(shop, 2 * length)
        summed = np.fft.irfft(spectra)[:, :length]
        chances[:, place] = np.where(summed > 1e-15, summed, 0)
    return Tables(item, depot_stocks, waiting[:, 0], depot_short_chance, *shortages(chances))
