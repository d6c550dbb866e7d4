"""What stocks of a family give. A shelf has out its own units, plus its share of its supplier's backorders, plus
its share of each part's backorders at its site. The terms are taken as independent.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import fast_length, lumpy_reach, negative_binomials, short_with_bunch
from core.models.fleet_budget.depot_queue import part_of
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.fitted import Fitted, Shortage
from core.models.fleet_budget.lumpy import log_spectrum
from core.models.fleet_budget.stocking import Stocking

_ROUNDING, _BLOCK, _MOST_CELLS = 1e-15, 128, 2_000_000


def share_of(share: Array, mean: Array, pairs: Array, bunching: Array) -> Array:
    """The mean, and the variance less the mean, of a share p of backorders B, along a new first axis:

        p E[B],    p^2 (E[B (B - 1)] - E[B]^2) + p (1 - p) G.

    G counts the pairs of them that came in one bunch. It is taken as (lumpiness - 1) E[B], which is exact at no stock.
    """
    excess = share**2 * (pairs - mean**2)
    if bunching.any():
        excess += share * (1 - share) * np.minimum(bunching * mean, pairs)
    return np.array([share * mean, excess])


@dataclass(frozen=True)
class Flows:
    """The last two axes are (shelf, plan). Moments are as in `share_of`."""

    at_site: Array  # the moments of the units in repair, waiting for parts, and on the way
    out: Array  # the same, with those that the supplier owes
    shortage: Shortage


def by_moments(family: Family, stocks: Array) -> Flows:
    """METRIC and VARI-METRIC: from the deepest parts up, and from the depot down."""
    at_site, out = family.own.repeat(stocks.shape[1], axis=2), np.zeros((2, *stocks.shape))
    found = np.zeros((4, *stocks.shape))
    mean, pairs = found[:2]
    for items, stages in zip(family.generations[::-1], family.stages[::-1], strict=True):
        for shelves in stages:
            above = family.supplier[shelves]
            moments = at_site[:, shelves] + share_of(
                family.share[shelves], mean[above], pairs[above], family.bunching[above]
            )
            out[:, shelves] = moments
            found[:, shelves] = list(vars(Fitted.to(moments, family.is_metric).shortage(stocks[shelves])).values())
            for shelf in family.lots.keys() & shelves.tolist():
                in_lots = Fitted.to(out[:, shelf], family.is_metric).shortage(stocks[shelf], family.lots[shelf])
                found[:, shelf] = list(vars(in_lots).values())
        for span in (family.spans[item] for item in items if item):
            waiting = share_of(family.for_parent[span], mean[span], pairs[span], family.bunching[span])
            at_site[:, family.assembly[span]] += waiting
    return Flows(at_site, out, Shortage(*found))


def _inflows(family: Family) -> Iterator[tuple[int, list[tuple[int, float]]]]:
    """Each shelf, after all that it waits on, with those shelves and its share of their backorders."""
    sources = [[(int(above), site.share)] for above, site in zip(family.supplier, family.sites, strict=True)]
    for shelf, site in enumerate(family.sites):
        sources[family.assembly[shelf]].append((shelf, site.for_parent))
    for stages in family.stages[::-1]:
        for shelf in np.concatenate(stages).tolist():
            yield shelf, [source for source in sources[shelf] if source[1]]


def _thinned(owed: Array, share: float, roots: Array) -> Array:
    """The sum over b of owed[plan, b] (1 - p + p z)^b, with the axes (plan, z). Horner's rule, a block at a time."""
    base = 1 - share + share * roots
    powers = np.empty((min(_BLOCK, owed.shape[1]), len(roots)), dtype=complex)
    powers[0], powers[1:] = 1, base
    powers.cumprod(axis=0, out=powers)
    spectra = np.zeros((len(owed), len(roots)), dtype=complex)
    for start in range(0, owed.shape[1], _BLOCK)[::-1]:
        block = owed[:, start : start + _BLOCK]
        spectra = spectra * (powers[-1] * base) + block @ powers[: block.shape[1]]
    return spectra


@dataclass(frozen=True)
class _Owed:
    """A shelf's backorders, by plan."""

    chances: Array  # (plan, number owed)
    stocks: Array
    mean_out: Array

    def spectra(self, share: float, bunching: float, roots: Array) -> Array:
        """Of a share of them, with the axes (plan, z).

        With bunches the share is beta-binomial. Of the newest b of b + S units out, two came in one bunch with about
        the chance 1 / (1 + t b / (b + S)), where t is the mean out over (lumpiness - 1). That is exact for S = 0.
        """
        size = 2 * (len(roots) - 1)
        if share == 1:
            return np.fft.rfft(self.chances, size)
        if not bunching:
            return _thinned(self.chances, share, roots)
        # Plans with the same stock and nearly the same mean share one table.
        means = np.exp(np.round(np.log(np.maximum(self.mean_out, 1e-6)) * 5) / 5)
        parts, owed = np.empty(self.chances.shape), np.maximum(np.arange(self.chances.shape[1]), 1)
        for stock, mean in set(zip(self.stocks.tolist(), means.tolist(), strict=True)):
            plans = (self.stocks == stock) & (means == mean)
            together = 1 / (1 + mean / bunching * owed / (owed + stock))
            parts[plans] = part_of(self.chances[plans], np.minimum(together, 1 - 1e-9), share)
        return np.fft.rfft(parts, size)


def _whole_distributions(family: Family, stocks: Array) -> Iterator[tuple[int, Array, Array]]:
    """Each shelf, its chances of each number out, and its backorders. The axes are (plan, number) and (plan).

    Generating functions of independent counts multiply, and are taken at the roots of unity z.
    """
    owed: dict[int, _Owed] = {}
    # A shelf's count is at most its demand over a time with this mean, plus this many in queues and lots.
    worst, longest = np.zeros(len(stocks)), np.zeros(len(stocks))
    plans, bunching = np.arange(stocks.shape[1])[:, None], float(family.bunching.max())
    for shelf, sources in _inflows(family):
        own, lot = family.sites[shelf].unqueued, family.lots.get(shelf, 1)
        extras = [np.full(lot, 1 / lot)] * (lot > 1) + ([family.shops[shelf]] if shelf in family.shops else [])
        worst[shelf] = own + sum(share * worst[source] for source, share in sources)
        longest[shelf] = sum(map(len, extras)) + sum(share * longest[source] for source, share in sources)
        size = 2 * fast_length(lumpy_reach(worst[shelf] + longest[shelf], 1 + bunching) // 2 + 1)
        roots = np.exp(-2j * np.pi / size * np.arange(size // 2 + 1))
        spectra = np.exp(own * (log_spectrum(1 + bunching, size) if bunching else roots - 1))[None].repeat(
            len(plans), 0
        )
        for extra in extras:
            spectra *= np.fft.rfft(extra, size)
        for source, share in sources:
            spectra *= owed[source].spectra(share, bunching, roots)
        chances = np.fft.irfft(spectra, size)
        chances[chances < _ROUNDING] = 0
        chances[:, -1] = 0
        length = int(np.flatnonzero(chances.any(axis=0))[-1]) + 1
        counts = np.arange(max(1, length - int(stocks[shelf].min())))
        short = chances[plans, np.minimum(stocks[shelf][:, None] + counts, size - 1)]
        short[:, 0] += 1 - short.sum(axis=1)
        owed[shelf] = _Owed(short, stocks[shelf], chances @ np.arange(size) if bunching else worst[shelf])
        yield shelf, chances, short @ counts


def owed_to_systems(family: Family, stocks: Array) -> Array:
    """For each plan."""
    cells = len(stocks) * (max(10, family.longest // 4) if family.is_whole else 10) + 64 * len(family.lots)
    found = []
    for some in np.array_split(stocks, -(-stocks.shape[1] // max(1, _MOST_CELLS // cells)), axis=1):
        if family.is_whole:
            shelves = _whole_distributions(family, some)
            found.append(sum(family.for_systems[shelf] * backorders for shelf, _, backorders in shelves))
        else:
            found.append(family.for_systems @ by_moments(family, some).shortage.mean)
    return np.concatenate(found)


def _missed(chances: Array, stock: int, bunching: float) -> float:
    """1 - the fill rate. A unit is met only if the stock also covers those ahead of it in its bunch."""
    if not (bunching and stock):
        return float(chances[stock:].sum())
    short_chance = 1 - np.pad(chances[:stock], (0, max(0, stock - len(chances)))).cumsum()
    return float(short_with_bunch(short_chance, 1 + bunching)[-1])


def _fitted_chances(family: Family, flows: Flows, shelf: int, length: int) -> Array:
    fitted, lot = Fitted.to(flows.out[:, shelf, 0], False), family.lots.get(shelf, 1)
    chances = negative_binomials(np.asarray(fitted.mean), np.asarray(fitted.excess), length)
    return np.convolve(chances, np.full(min(lot, length), 1 / lot))[:length]


def stockings_of(family: Family, stocks: Array) -> list[Stocking]:
    """For each item, under one plan."""
    bunching = family.bunching[:, 0] * [site.has_demand for site in family.sites]
    if family.is_whole:
        backorders, missed = np.zeros(len(stocks)), np.zeros(len(stocks))
        for shelf, chances, owed in _whole_distributions(family, stocks[:, None]):
            backorders[shelf], missed[shelf] = owed[0], _missed(chances[0], stocks[shelf], bunching[shelf])
    else:
        flows = by_moments(family, stocks[:, None])
        backorders, missed = flows.shortage.mean[:, 0], flows.shortage.empty_chance[:, 0]
        for shelf in np.flatnonzero(bunching * stocks).tolist():
            missed[shelf] = _missed(
                _fitted_chances(family, flows, shelf, stocks[shelf]), stocks[shelf], bunching[shelf]
            )
    backorders = np.where(backorders > _ROUNDING, backorders, 0)
    fill_rates = np.where(stocks > 0, np.clip(1 - missed, 0, 1), 0)
    return [
        Stocking(stocks[span].tolist(), backorders[span].tolist(), fill_rates[span].tolist()) for span in family.spans
    ]
