"""One item's backorders at its bases, for every stock at the depot and at each base."""

import numpy as np

from core.basics.errors import InputError
from core.maths.arrays import Array, tail_sums
from core.maths.counts import demand_chances, mean_of, reach
from core.maths.queues import units_in_lumpy_shop
from core.models.fleet_budget.item import Item, Site

# A spare that removes fewer backorders than this is never bought.
LEAST_GAIN = 1e-9
MOST_CELLS = 8_000_000


def _in_shop(site: Site, lumpiness: float) -> Array:
    if site.channels:
        return units_in_lumpy_shop(site.in_repair, site.channels, lumpiness)
    return demand_chances(site.in_repair, lumpiness)


def _negative_binomials(mean: Array, excess: Array, length: int) -> Array:
    """Along a new last axis. `excess` is variance over mean, less 1; a tiny one gives the Poisson."""
    mean, excess, counts = mean[..., None], np.maximum(excess, 1e-15)[..., None], np.arange(length - 1)
    logs = np.empty((*mean.shape[:-1], length))
    logs[..., :1] = -mean / excess * np.log1p(excess)
    with np.errstate(divide="ignore"):
        logs[..., 1:] = np.log((mean + excess * counts) / ((1 + excess) * (counts + 1)))
    return np.asarray(np.exp(logs.cumsum(axis=-1)))


def _with_exact_shares(own: Array, share: Array, in_depot: Array, depot_stocks: Array) -> Array:
    """Each unit that the depot owes is one base's with the chance of its share. Works down from the fullest depot."""
    chances = own * in_depot.cumsum().take(depot_stocks, mode="clip")[:, None, None]
    owing, first = np.zeros(own.shape), int(depot_stocks[0])
    for stock in range(len(in_depot) - 2, first - 1, -1):
        owing += in_depot[stock + 1] * own
        moved = share[:, None] * owing
        owing -= moved
        owing[:, 1:] += moved[:, :-1]
        if stock - first < len(chances):
            chances[stock - first] += owing
    return np.asarray(chances)


class Tables:
    """For each depot stock, base and base stock: the chance that more are out than stocked, and the backorders."""

    def __init__(self, item: Item, depot_stocks: Array | None = None) -> None:
        lumpiness = 1 if item.method == "metric" else item.lumpiness
        in_depot = _in_shop(item.depot, lumpiness)
        self.depot_short_chance = tail_sums(np.append(in_depot, 0))
        owed = tail_sums(self.depot_short_chance) + self.depot_short_chance
        if depot_stocks is None:
            useful = int(np.count_nonzero(self.depot_short_chance > LEAST_GAIN))
            depot_stocks = np.arange(item.depot.least, max(item.depot.least, min(useful, item.depot.most)) + 1)
        self.depot_stocks, self.depot_backorders = depot_stocks, owed.take(depot_stocks, mode="clip")
        shops = {place: _in_shop(base, lumpiness) for place, base in enumerate(item.bases) if base.channels}
        own = np.array([base.travelling + base.in_repair * (base.channels is None) for base in item.bases])
        share, waiting = np.array([base.share for base in item.bases]), self.depot_backorders[:, None]
        if item.method == "metric":
            own += [mean_of(shops.pop(place)) if place in shops else 0 for place in range(len(own))]
        mean = own + share * waiting
        # The depot's backorders fall to the bases at random, bunch by bunch.
        owed_variance = np.maximum(2 * tail_sums(owed) + owed - owed**2, 0).take(depot_stocks, mode="clip")[:, None]
        variance = lumpiness * (own + share * (1 - share) * waiting) + share**2 * owed_variance
        excess = np.maximum(variance / np.maximum(mean, 1e-300) - 1, 0) * (mean > 1e-12) * (item.method != "metric")
        length = reach(mean.max(), 1 + excess.max()) + max(map(len, shops.values()), default=0)
        if mean.size * length > MOST_CELLS:
            reason = "This item has too many units in repair, for so many bases. Check the time unit and the channels."
            raise InputError(reason, "demand_rate", item.base_rows[0])
        if item.is_exact:
            chances = _with_exact_shares(_negative_binomials(own, 0 * own, length), share, in_depot, depot_stocks)
        else:
            chances = _negative_binomials(mean, excess, length)
        for place, shop in shops.items():
            spectra = np.fft.rfft(chances[:, place], 2 * length) * np.fft.rfft(shop, 2 * length)
            summed = np.fft.irfft(spectra)[:, :length]
            chances[:, place] = np.where(summed > 1e-15, summed, 0)
        self.short_chance = tail_sums(chances)
        self.backorders = tail_sums(self.short_chance) + self.short_chance

    def at(self, table: Array, depot_places: Array | int, base_stocks: Array) -> Array:
        places = np.asarray(depot_places)[..., None]
        return np.asarray(table[places, np.arange(table.shape[1]), np.minimum(base_stocks, table.shape[2] - 1)])

    def gains(self, item: Item) -> Array:
        """What each further spare removes, by depot stock: all of the first base's, then the next one's."""
        least, most = np.array([(base.least, base.most) for base in item.bases]).T[:, :, None]
        stocks = np.arange(self.short_chance.shape[2])
        return np.where((stocks >= least) & (stocks < most), self.short_chance, 0).reshape(len(self.depot_stocks), -1)
