"""The sums of `pipeline.py` for many bases at once. Arrays have the axes (count, base), or one entry for each base.

A finite fleet, and an item with long queues or many units out, is solved by itself.
"""

import math
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.maths.arrays import Array, column_of
from core.maths.counts import NEGLIGIBLE, log_factorials, reach, reaches
from core.models.base_spares.case import Case, work_at_depot
from core.models.base_spares.pipeline import Stocking, cheapest_stock, meets
from core.models.base_spares.solver import Solution, check_bases, check_loads, solve

FEWEST_TOGETHER, _AT_ONCE, _LONGEST = 20, 250, 600
# With shortages dearer than this many times holding, the best stock lies where the chances are cut off.
_MOST_COST_RATIO = 1e9


class _Base(NamedTuple):
    case: Case
    depot_work: float  # of all the item's bases
    length: int  # more units than this are never out


def _shop_length(work: float, channels: int, share: float) -> int:
    if not (work and share):
        return 1
    ratio = work * share / (channels - work + work * share)
    return channels + math.ceil(math.log(NEGLIGIBLE) / math.log(ratio)) + 1


def _bases_of(cases: Sequence[Case]) -> list[_Base]:
    """Empty if the item does not suit a batch."""
    work, bases = work_at_depot(cases), []
    for case in cases:
        length = reach(case.travelling) + _shop_length(case.base_work, case.base_channels, 1)
        length += _shop_length(work, case.depot_channels, work and case.depot_work / work)
        if case.systems or length > _LONGEST or case.shortage_cost >= _MOST_COST_RATIO * case.holding_cost:
            return []
        bases.append(_Base(case, work, length))
    return bases


def _log_powers(base: Array, counts: Array) -> Array:
    """ln(base ^ count), with 0 ^ 0 = 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(counts > 0, counts * np.log(base), 0)


def _poissons(mean: Array, length: int) -> Array:
    return np.asarray(np.exp(_log_powers(mean, np.arange(length)[:, None]) - mean - log_factorials(length)[:, None]))


def _in_shops(work: Array, channels: Array, share: Array) -> Array:
    """As `units_in_shop`. With c channels, work a and a share p, the chance of k is in proportion to

        Poisson(k; a p) P(Poisson(a (1 - p)) < c - k)  +  Poisson(c; a) / (1 - a / c) x P(Binomial(c, p) + G = k),

    where G is geometric with the ratio r = a p / (c - a + a p), so that the last factor is a running sum.
    """
    is_used = (work > 0) & (share > 0)
    work, channels = work * is_used, np.where(is_used, channels, 1).astype(np.int64)
    counts, every = np.arange(channels.max() + 1)[:, None], np.arange(len(work))
    factorials, others = log_factorials(len(counts)), np.maximum(channels - counts, 0)
    at_most = _poissons(work * (1 - share), len(counts)).cumsum(axis=0)
    free = _poissons(work * share, len(counts)) * at_most[others - 1, every] * (counts < channels)
    logs = _log_powers(share, counts) + _log_powers(1 - share, others)
    binomial = np.exp(logs + factorials[channels] - factorials[counts] - factorials[others]) * (counts <= channels)
    all_busy = np.exp(_log_powers(work, channels) - work - factorials[channels]) / (1 - work / channels)
    ratio = work * share / (channels - work + work * share)
    queue = math.ceil(math.log(NEGLIGIBLE) / math.log(max(ratio.max(), NEGLIGIBLE)))
    chances = np.zeros((len(counts) + queue, len(work)))
    chances[: len(counts)] = all_busy * (1 - ratio) * binomial
    for count in range(1, len(chances)):
        chances[count] += ratio * chances[count - 1]
    chances[: len(counts)] += free
    return np.asarray(chances / chances.sum(axis=0))


def _added(first: Array, second: Array) -> Array:
    """For each base, the distribution of the sum of two independent counts, as far as any base's has weight."""
    shorter, longer = sorted((first, second), key=len)
    chances = np.zeros((len(first) + len(second), first.shape[1]))
    for count, chance in enumerate(shorter):
        chances[count : count + len(longer)] += chance * longer
    return chances[: np.flatnonzero(chances.max(axis=1) > NEGLIGIBLE**1.25)[-1] + 2]


def _best_stockings(bases: Sequence[_Base]) -> list[Stocking]:
    """As `Pipeline.best`: the stock s with the least holding E[(s - z)+] + shortage E[(z - s)+] that meets the aims."""
    cases, depot_work = [base.case for base in bases], column_of(bases, "depot_work")
    shares = column_of(cases, "depot_work") / np.where(depot_work > 0, depot_work, 1)
    travelling = column_of(cases, "travelling")
    units_out = _added(
        _added(
            _in_shops(column_of(cases, "base_work"), column_of(cases, "base_channels"), np.ones(len(cases))),
            _poissons(travelling, int(reaches(travelling, np.ones(1)).max())),
        ),
        _in_shops(depot_work, column_of(cases, "depot_channels"), shares),
    )
    short_chance, left, fill = np.zeros((3, *units_out.shape))
    short_chance[:-1] = np.minimum(units_out[:0:-1].cumsum(axis=0)[::-1], 1)
    left[1:], fill[1:] = units_out[:-1].cumsum(axis=0).cumsum(axis=0), 1 - short_chance[:-1]
    short, ready = short_chance[::-1].cumsum(axis=0)[::-1], 1 - short_chance
    cost = column_of(cases, "holding_cost") * left + column_of(cases, "shortage_cost") * short
    is_allowed = meets(fill, column_of(cases, "min_fill_rate")) & meets(ready, column_of(cases, "min_ready_rate"))
    has_failures = column_of(cases, "failure_rate") > 0
    stocks = cheapest_stock(cost, is_allowed) * has_failures
    best = stocks, np.arange(len(cases))
    columns = (stocks, cost[best], np.where(has_failures, fill[best], 1), ready[best], short[best])
    return list(map(Stocking, *(column.tolist() for column in columns)))


def _stocked_together(bases: Sequence[_Base], progress: Progress) -> list[Stocking]:
    order, found = sorted(range(len(bases)), key=lambda place: bases[place].length), dict[int, Stocking]()
    for start in range(0, len(order), _AT_ONCE):  # like lengths together need little padding
        progress(start / len(order))
        places = order[start : start + _AT_ONCE]
        found.update(zip(places, _best_stockings([bases[place] for place in places]), strict=True))
    return [found[place] for place in range(len(bases))]


def solve_all(items: Sequence[Sequence[Case]], progress: Progress) -> list[Solution | InputError]:
    found, together = dict[int, Solution | InputError](), dict[int, list[_Base]]()
    for place, cases in enumerate(items):
        try:
            check_bases(cases)
            check_loads(cases)
            if len(items) >= FEWEST_TOGETHER and (bases := _bases_of(cases)):
                together[place] = bases
            else:
                found[place] = solve(cases, step(progress, len(found), len(items)))
        except InputError as error:
            found[place] = error
    done = len(found) / max(1, len(items))
    every = [base for bases in together.values() for base in bases]
    stockings = iter(_stocked_together(every, lambda share: progress(done + (1 - done) * share)))
    for place, bases in together.items():
        found[place] = Solution(tuple(items[place]), tuple(islice(stockings, len(bases))))
    return [found[place] for place in range(len(items))]
