"""The tables of an item whose units fail in bunches. Whole distributions are carried, with no fit.

Bunches come at random with logarithmic sizes, and a bunch stays together through its repair. A *spectrum* is a
count's generating function E[z^count] at the roots of unity z, so that the spectra of independent counts multiply.
"""

import math
from functools import cache

import numpy as np

from core.maths.arrays import Array, tail_sums
from core.maths.counts import bunch_sizes, fast_length, lumpy_reach, negative_binomials
from core.maths.queues import units_in_lumpy_shop
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.tables import MOST_CELLS, Tables, shortages, too_large, useful_depot_stocks

# Past this many multiplications for one item, only some of its depot stocks are tried.
MOST_WORK = 40_000_000
_USUAL_DEPOT_STOCKS, _FEWEST_DEPOT_STOCKS = 24, 6
_LONGEST_SHARED_QUEUE = 4000
_ROUNDING = 1e-15


def _counts(means: Array | float, lumpiness: float, length: int) -> Array:
    return negative_binomials(np.asarray(means), np.asarray(lumpiness - 1), length)


def _log_spectrum(lumpiness: float, size: int) -> Array:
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
    if all(base.share in (0, 1) for base in item.bases):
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
    whole = mean * _log_spectrum(lumpiness, size)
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


def _same_bunch_chances(lumpiness: float, length: int) -> Array:
    """For each n, the chance that two of the last n units demanded came in one bunch.

    The ordered pairs that did number Q(n) = sum over sizes k of P(k) (m (m - 1) + Q(n - m)), where m = min(k, n).
    """
    sizes = np.pad(bunch_sizes(lumpiness), (0, length))
    counts = np.arange(length)
    in_last = (sizes[:length] * counts * (counts - 1)).cumsum() + tail_sums(sizes)[:length] * counts * (counts - 1)
    pairs = np.zeros(length)
    for count in range(2, length):
        pairs[count] = in_last[count] + sizes[count:0:-1] @ pairs[:count]
    return np.asarray(pairs / np.maximum(counts * (counts - 1), 1))


def _queued_spectra(item: Item, in_depot: Array, depot_stocks: Array, size: int) -> Array:
    """As `_owed_spectra`, for a depot with limited channels.

    The number n that it owes is exact. A base's part of them is taken as beta-binomial, with the correlation that
    bunches give; `parts` holds that distribution, and grows with n as a Polya urn would.
    """
    length = len(in_depot)
    owed = np.append(in_depot, 0).take(depot_stocks[:, None] + np.arange(length), mode="clip")
    owed[:, 0] = in_depot.cumsum().take(depot_stocks, mode="clip")
    if not _point_count(item):
        return np.stack([np.fft.rfft(owed, size) ** base.share for base in item.bases], axis=1)
    if length > _LONGEST_SHARED_QUEUE:
        raise too_large(item)
    together = np.clip(_same_bunch_chances(item.lumpiness, length), 1e-9, 1 - 1e-9)
    # Axes: (n, the base's part k). Each factor is a rising factorial over a factorial.
    weight, counts = (1 / together - 1)[:, None], np.arange(length)
    others = counts[:, None] - counts

    def log_factors(share: float) -> Array:
        steps = np.log(np.maximum(share * weight + counts[:-1], 1e-300) / counts[1:])
        return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))

    spectra = []
    for base in item.bases:
        logs = log_factors(base.share) + np.take_along_axis(log_factors(1 - base.share), others.clip(0), axis=1)
        logs[others < 0] = -np.inf
        parts = np.exp(logs - logs.max(axis=1, keepdims=True))
        spectra.append(np.fft.rfft(owed @ (parts / parts.sum(axis=1, keepdims=True)), size))
    return np.stack(spectra, axis=1)


def _depot_stocks(item: Item, short_chance: Array, owed: Array, length: int) -> tuple[Array, bool]:
    """Those to try, and whether any that might be best is skipped."""
    if len(item.bases) == 1 and item.bases[0].most >= length:
        return np.array([item.depot.least]), False  # a spare does at least as much at the only base
    stocks, cells = useful_depot_stocks(item, short_chance), len(item.bases) * length
    by_work = MOST_WORK // ((2 + _point_count(item)) * (cells + 2 * max(length, len(owed))))
    count = max(_FEWEST_DEPOT_STOCKS, min(max(_USUAL_DEPOT_STOCKS, by_work), MOST_CELLS // cells))
    if len(stocks) <= count:
        return stocks, False
    # Even steps in a root of the depot's backorders are closest where its stock matters most.
    heights = -(owed.take(stocks, mode="clip") ** 0.25)
    places = heights.searchsorted(np.linspace(heights[0], heights[-1], count))
    return np.unique(stocks.take(places, mode="clip")), True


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
        in_depot = units_in_lumpy_shop(depot.in_repair, depot.channels, lumpiness)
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
        spectra *= np.exp(own[:, None] * _log_spectrum(lumpiness, size))
        for place, shop in shops.items():
            spectra[:, place] *= np.fft.rfft(shop, size)
        chances = np.fft.irfft(spectra, size)[..., :length]
        chances[chances < _ROUNDING] = 0
    waiting = owed.take(depot_stocks, mode="clip")
    return Tables(item, depot_stocks, waiting, depot_short_chance, *shortages(chances), skips)
