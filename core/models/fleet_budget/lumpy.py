"""The tables of an item whose units fail in bunches. Whole distributions are carried, with no fit.

Bunches come at random with logarithmic sizes, and a bunch stays together through its repair. A *spectrum* is a
count's generating function E[z^count] at the roots of unity z, so that the spectra of independent counts multiply.
"""

import math
from functools import cache

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import fast_length, lumpy_reach, negative_binomials
from core.maths.queues import units_in_lumpy_shop
from core.models.fleet_budget.depot_queue import in_queue, part_of, same_bunch_chances
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.tables import MOST_CELLS, Tables, shortages, some_of, too_large, useful_depot_stocks

# Past this many multiplications for one item, only some of its depot stocks are tried.
MOST_WORK = 40_000_000
_USUAL_DEPOT_STOCKS, _FEWEST_DEPOT_STOCKS = 24, 6
_LONGEST_SHARED_QUEUE = 2500
_ROUNDING = 1e-15


def _counts(means: Array | float, lumpiness: float, length: int) -> Array:
    return negative_binomials(np.asarray(means), np.asarray(lumpiness - 1), length)


def log_spectrum(lumpiness: float, size: int) -> Array:
    """Of demand with a mean of 1: -ln(1 + w) / (v - 1), where w = (v - 1)(1 - z) and v is the lumpiness."""
    w = (lumpiness - 1) * (1 - np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size))
    # numpy's complex log1p loses the digits of a small w.
    logarithm = np.log1p(2 * w.real + np.abs(w) ** 2) / 2 + 1j * np.arctan2(w.imag, 1 + w.real)
    return np.asarray(-logarithm / (lumpiness - 1))


@cache
def _gauss_points(count: int) -> tuple[Array, Array]:
    """Points and weights for an integral from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _point_count(item: Item) -> int:
    """The moment at which the depot runs out is the sharper, the more bunches there are in repair."""
    if not item.shares_depot:
        return 0
    bunches = item.depot.in_repair * math.log(item.lumpiness) / (item.lumpiness - 1)
    return 6 + math.ceil(3 * math.sqrt(bunches))


def _owed_spectra(item: Item, depot_stocks: Array, size: int) -> Array:
    """Of the units that the depot owes each base, with the axes (depot stock S, base, z).

    Of the demand in the last repair time, the first S units were met. A base with the share p is owed the rest of
    the bunch that emptied the shelf, if that was its own, and all its later bunches. Summed over the moment u of
    that bunch, as a share of the repair time, and integrated by parts, this is

        (1 - p) e^(pa) + p (z^-S e^(pa) - L(1)) + p (1 - p) a * integral from 0 to 1 of e^(pa (1 - u)) L(u) du,

    where e^a is the spectrum of all that demand, and L(u) = E[z^-(stock left at u) - 1].
    """
    mean, lumpiness = item.depot.in_repair, item.lumpiness
    share = np.array([base.share for base in item.bases])[:, None]
    whole = mean * log_spectrum(lumpiness, size)
    used = depot_stocks[:, None] - np.arange(depot_stocks[-1] + 1)

    def left_at(moment: float) -> Array:
        chances = _counts(mean * moment, lumpiness, used.shape[1])
        spectra = np.fft.rfft(np.where(used >= 0, chances[used], 0), size).conj()
        return np.asarray(spectra - spectra[:, :1])[:, None]

    spectra = np.exp(share * whole) * (1 + share * left_at(0)) - share * left_at(1)
    if count := _point_count(item):
        for moment, weight in zip(*_gauss_points(count), strict=True):
            spectra += weight * share * (1 - share) * whole * np.exp(share * whole * (1 - moment)) * left_at(moment)
    return np.asarray(spectra)


def _queued_spectra(item: Item, in_depot: Array, depot_stocks: Array, size: int) -> Array:
    """As `_owed_spectra`, for a depot with limited channels."""
    depot = item.depot
    assert depot.channels
    spectra = np.ones((len(depot_stocks), len(item.bases), size // 2 + 1), dtype=complex)
    for place, stock in enumerate(np.minimum(depot_stocks, len(in_depot) - 1)):
        owed = np.append(in_depot[: stock + 1].sum(), in_depot[stock + 1 :])
        for number, base in enumerate(item.bases):
            if base.share == 1:
                spectra[place, number] = np.fft.rfft(owed, size)
            elif base.share:
                together = same_bunch_chances(depot.in_repair, depot.channels, item.lumpiness)[:, stock]
                spectra[place, number] = np.fft.rfft(part_of(owed, together, base.share), size)
    return spectra


def _depot_stocks(item: Item, short_chance: Array, owed: Array, length: int) -> tuple[Array, bool]:
    """Those to try, and whether any that might be best is skipped."""
    if item.needs_no_depot_stock(length):
        return np.array([item.depot.least]), False
    stocks, cells = useful_depot_stocks(item, short_chance), len(item.bases) * length
    work = (2 + _point_count(item)) * (cells + 2 * max(length, len(owed)))
    if item.depot.channels and item.shares_depot:
        work = cells * len(owed)
    count = min(max(_USUAL_DEPOT_STOCKS, MOST_WORK // work), MOST_CELLS // cells)
    tried = some_of(stocks, owed, max(_FEWEST_DEPOT_STOCKS, count))
    return tried, len(tried) < len(stocks)


def lumpy_tables(item: Item, depot_stocks: Array | None) -> Tables:
    """A base has out its own units in repair and on the way, plus those that the depot owes it."""
    depot, lumpiness = item.depot, item.lumpiness
    own = np.array([base.unqueued for base in item.bases], dtype=float)
    shops = {
        place: units_in_lumpy_shop(base.in_repair, base.channels, lumpiness)
        for place, base in enumerate(item.bases)
        if base.channels
    }
    most_out = own + np.array([base.share for base in item.bases]) * depot.in_repair
    length = lumpy_reach(most_out.max(), lumpiness) + max(map(len, shops.values()), default=0)
    if depot.channels:
        in_depot = in_queue(depot.in_repair, depot.channels, lumpiness)
        if item.shares_depot and len(in_depot) > _LONGEST_SHARED_QUEUE:
            raise too_large(item)
        length += len(in_depot)
    else:
        in_depot = _counts(depot.in_repair, lumpiness, lumpy_reach(depot.in_repair, lumpiness))
    depot_short_chance, owed = shortages(np.append(in_depot, 0))
    skips = False
    if depot_stocks is None:
        depot_stocks, skips = _depot_stocks(item, depot_short_chance, owed, length)
    if len(depot_stocks) * len(own) * length > 4 * MOST_CELLS:
        raise too_large(item)
    if not (depot_stocks[-1] or depot.channels or shops):
        chances = _counts(most_out, lumpiness, length)[None]
    else:
        stocks = np.minimum(depot_stocks, len(in_depot))
        size = fast_length(max(length, int(stocks[-1]) + 1))
        spectra = _queued_spectra(item, in_depot, stocks, size) if depot.channels else _owed_spectra(item, stocks, size)
        spectra *= np.exp(own[:, None] * log_spectrum(lumpiness, size))
        for place, shop in shops.items():
            spectra[:, place] *= np.fft.rfft(shop, size)
        chances = np.fft.irfft(spectra, size)[..., :length]
        chances[chances < _ROUNDING] = 0
    waiting = owed.take(depot_stocks, mode="clip")
    return Tables([item], 0 * depot_stocks, depot_stocks, waiting, depot_short_chance[None], *shortages(chances), skips)
