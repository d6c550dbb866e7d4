"""What stocks of a family give. A shelf has out its own units, plus its share of its supplier's backorders, plus
its share of each part's backorders at its site. The terms are taken as independent.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import fast_length, negative_binomials, reach, short_with_bunch
from core.models.fleet_budget.curve import Stocking
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.fitted import Fitted, Shortage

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
            # An assembly's units that wait for a part are its own bunches' units, thinned.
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


def by_whole_distributions(family: Family, stocks: Array) -> tuple[Array, Array]:
    """The backorders and P(X >= stock), by shelf and plan. Generating functions multiply, at the roots of unity z."""
    backorders, empty = np.zeros((2, *stocks.shape))
    owed: dict[int, Array] = {}  # the chances of each number of backorders, with the axes (plan, number)
    # A shelf's count is at most a Poisson one with this mean, plus this many in queues and lots.
    worst, longest = np.zeros((2, len(stocks)))
    plans = np.arange(stocks.shape[1])[:, None]
    for shelf, sources in _inflows(family):
        own, lot = family.sites[shelf].unqueued, family.lots.get(shelf, 1)
        extras = [np.full(lot, 1 / lot)] * (lot > 1) + ([family.shops[shelf]] if shelf in family.shops else [])
        worst[shelf] = own + sum(share * worst[source] for source, share in sources)
        longest[shelf] = sum(map(len, extras)) + sum(share * longest[source] for source, share in sources)
        size = fast_length(reach(worst[shelf] + longest[shelf]))
        roots = np.exp(-2j * np.pi / size * np.arange(size // 2 + 1))
        spectra = np.exp(own * (roots - 1))[None].repeat(len(plans), axis=0)
        for extra in extras:
            spectra *= np.fft.rfft(extra, size)
        for source, share in sources:
            spectra *= _thinned(owed[source], share, roots)
        chances = np.fft.irfft(spectra, size)
        chances[chances < _ROUNDING] = 0
        chances[:, -1] = 0
        length = int(np.flatnonzero(chances.any(axis=0))[-1]) + 1
        counts = np.arange(max(1, length - int(stocks[shelf].min())))
        short = chances[plans, np.minimum(stocks[shelf][:, None] + counts, size - 1)]
        backorders[shelf], empty[shelf] = short @ counts, short.sum(axis=1)
        short[:, 0] += 1 - empty[shelf]
        owed[shelf] = short
    return backorders, empty


def owed_to_systems(family: Family, stocks: Array) -> Array:
    """For each plan."""
    cells = len(stocks) * 10 + sum(family.lots.values()) + (reach(family.own[0].sum()) * 10) * family.is_whole
    pieces = np.array_split(stocks, -(-stocks.shape[1] // max(1, _MOST_CELLS // cells)), axis=1)
    if family.is_whole:
        return np.concatenate([family.for_systems @ by_whole_distributions(family, each)[0] for each in pieces])
    return np.concatenate([family.for_systems @ by_moments(family, each).shortage.mean for each in pieces])


def _missed_in_bunches(family: Family, flows: Flows, shelf: int, stock: int) -> float:
    """A unit is met only if the stock also covers those ahead of it in its bunch."""
    fitted, lot = Fitted.to(flows.out[:, shelf, 0], False), family.lots.get(shelf, 1)
    chances = negative_binomials(np.asarray(fitted.mean), np.asarray(fitted.excess), stock)
    chances = np.convolve(chances, np.full(min(lot, stock), 1 / lot))[:stock]
    return float(short_with_bunch(1 - chances.cumsum(), 1 + float(family.bunching[shelf, 0]))[-1])


def stockings_of(family: Family, stocks: Array) -> list[Stocking]:
    """For each item, under one plan."""
    if family.is_whole:
        backorders, missed = by_whole_distributions(family, stocks[:, None])
    else:
        flows = by_moments(family, stocks[:, None])
        backorders, missed = flows.shortage.mean, flows.shortage.empty_chance
        for shelf in np.flatnonzero(family.bunching[:, 0] * stocks).tolist():
            if family.sites[shelf].has_demand:
                missed[shelf] = _missed_in_bunches(family, flows, shelf, int(stocks[shelf]))
    backorders = np.where(backorders[:, 0] > _ROUNDING, backorders[:, 0], 0)
    fill_rates = np.where(stocks > 0, np.clip(1 - missed[:, 0], 0, 1), 0)
    return [
        Stocking(stocks[span].tolist(), backorders[span].tolist(), fill_rates[span].tolist()) for span in family.spans
    ]
