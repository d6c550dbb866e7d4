"""A family's best stocks for each spend: found by small changes to good ones, or proven by trying all."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.maths.arrays import Array
from core.maths.knapsack import efficient
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.family_costing import by_moments, owed_to_systems
from core.models.fleet_budget.family_guide import good_stocks, least_gains

# Work is counted in shelves costed. Whole distributions take about this many times as long as a fit, and bunches
# so many times as long again.
_WHOLE_WORK, _BUNCH_WORK = 8, 2
_WORK_OF_CURVE = 150_000
# Up to so many shelves, a spare may go from any one to any other, and plans just behind the best are changed too.
_FEW_SHELVES, _LAYERS = 30, 4
_PLANS_AT_ONCE, _NEAR = 24, 2.5


@dataclass(frozen=True, eq=False)
class FamilyCurve:
    spends: Array  # rising
    backorders: Array  # falling
    stocks: Array  # (shelf, point)


def _plans_for(family: Family, work: float) -> int:
    lots = sum(min(lot, 64) for lot in family.lots.values())
    if family.is_whole:
        size = max(1, family.longest / 60) * (_BUNCH_WORK if family.items[0].is_lumpy else 1)
        return int(work / (len(family.sites) * _WHOLE_WORK * size))
    return int(work / (len(family.sites) + lots))


def _curve(family: Family, stocks: Array, backorders: Array) -> FamilyCurve:
    """Of the plans that no cheaper one matches. Each spare must earn its place, even one that costs nothing."""
    spends = family.spends(stocks)
    kept = efficient(spends.round(9), backorders + least_gains(family) @ stocks)
    kept = kept[efficient(spends[kept], backorders[kept])]
    return FamilyCurve(spends[kept], backorders[kept], stocks[:, kept].astype(np.int32))


def _changes(family: Family, most: int) -> Array:
    """With the axes (shelf, change): a spare more, one fewer, one moved, or one traded for one at each site below."""
    count, free = len(family.sites), np.flatnonzero(family.most > family.least)
    ends = np.append(free, count)  # the last stands for buying, or not buying
    if len(free) <= _FEW_SHELVES:
        losing, gaining = ends.repeat(len(ends)), np.tile(ends, len(ends))
    else:
        near = np.concatenate((np.full(len(free), count), family.supplier[free], family.assembly[free]))
        losing, gaining = np.append(np.tile(free, 3), near), np.append(near, np.tile(free, 3))
    kept = np.flatnonzero(losing != gaining)
    if len(kept) > most:  # those that buy or save come first
        is_move = (losing[kept] < count) & (gaining[kept] < count)
        kept = kept[np.argsort(is_move + np.random.default_rng(0).random(len(kept)))[:most]]
    changes = np.zeros((count + 1, len(kept)), dtype=np.int32)
    changes[losing[kept], np.arange(len(kept))], changes[gaining[kept], np.arange(len(kept))] = -1, 1
    suppliers = np.unique(family.supplier)[: max(0, most - len(kept)) // 2]
    shelves = np.arange(count)[:, None]
    spread = np.where(shelves == suppliers, -1, family.supplier[:, None] == suppliers)
    return np.hstack((changes[:count], spread, -spread), dtype=np.int32)


def _leading(spends: Array, values: Array, layers: int) -> tuple[Array, Array]:
    """The efficient plans, then those that would be without them, and so on; and the layer of each."""
    rest, found = np.lexsort((values, spends)), []
    for _ in range(layers):
        is_best = values[rest] < np.append(np.inf, np.minimum.accumulate(values[rest]))[:-1]
        found.append(rest[is_best])
        rest = rest[~is_best]
    return np.concatenate(found), np.repeat(np.arange(layers), [len(each) for each in found])


@lru_cache(maxsize=1_500)  # after an edit, most families are searched near the same spend again
def improved(family: Family, curve: FamilyCurve, near: float, work: float, reach: float = _NEAR) -> FamilyCurve:
    """Tries each small change to the leading plans, those with a spend closest to `near` first, while work lasts.

    Plans further off than `reach` times the dearest price are left as they are.
    """
    left = _plans_for(family, work)
    changes = _changes(family, max(left // 3, 1))
    if left < 10 or not changes.size:
        return curve
    if curve.stocks.max() > 50:
        changes = np.hstack((changes, 5 * changes))
    layers, gains = _LAYERS if len(family.sites) <= _FEW_SHELVES else 1, least_gains(family)
    codes = np.random.default_rng(0).integers(1 << 62, size=len(family.sites))
    stocks, backorders, is_changed = curve.stocks, curve.backorders, np.zeros(len(curve.spends), dtype=bool)
    seen, dearest = codes @ stocks, max(family.prices) or 1
    while left > 0:
        spends = family.spends(stocks).round(9)
        kept, layer = _leading(spends, backorders + gains @ stocks, layers)
        stocks, backorders, is_changed = stocks[:, kept], backorders[kept], is_changed[kept]
        distances = np.where(is_changed, np.inf, np.abs(spends[kept] - near) / dearest + layer / 2)
        chosen = np.argsort(distances, kind="stable")[: np.clip(left // (4 * changes.shape[1]), 1, _PLANS_AT_ONCE)]
        if not len(chosen := chosen[distances[chosen] < reach]):
            break
        is_changed[chosen] = True
        new = (stocks[:, chosen, None] + changes[:, None]).reshape(len(stocks), -1)
        left -= new.shape[1] // 4 + 10
        new = new[:, ((new >= family.least) & (new <= family.most)).all(axis=0)]
        keys, places = np.unique(codes @ new, return_index=True)
        is_new = ~np.isin(keys, seen)
        if is_new.any():
            new, seen = new[:, places[is_new]], np.append(seen, keys[is_new])
            left -= new.shape[1]
            stocks, backorders = np.hstack((stocks, new)), np.append(backorders, owed_to_systems(family, new))
            is_changed = np.append(is_changed, np.zeros(new.shape[1], dtype=bool))
    return _curve(family, stocks, backorders)


@lru_cache(maxsize=4_000)
def family_curve(family: Family, is_thorough: bool) -> FamilyCurve:
    """Its first point has the least spend that the least stocks allow."""
    standing = np.concatenate(family.standing)[:, None].clip(family.least, family.most)
    guided = good_stocks(family, *((48, 7) if is_thorough else (27, 3)))
    stocks = np.hstack((family.least, standing, guided))
    codes = np.random.default_rng(0).integers(1 << 62, size=len(stocks))
    stocks = stocks[:, np.unique(codes @ stocks, return_index=True)[1]]
    if family.is_whole:  # the fit is enough to tell which are worth costing
        fitted = family.for_systems @ by_moments(family, stocks).shortage.mean
        stocks = stocks[:, _leading(family.spends(stocks), fitted + least_gains(family) @ stocks, 1 + is_thorough)[0]]
    curve = _curve(family, stocks, owed_to_systems(family, stocks))
    return improved(family, curve, 0, _WORK_OF_CURVE, np.inf) if is_thorough else curve


def _every_plan(family: Family, limit: float, most: int) -> Array | None:
    """All stocks that cost at most `limit`, or None if there are over `most`."""
    stocks = family.least
    for shelf in np.flatnonzero(family.most > family.least).tolist():
        item = family.member[shelf]
        if not family.prices[item]:
            return None
        free = np.maximum(family.owned[item] - stocks[family.spans[item]].sum(axis=0), 0)
        affordable = np.floor(np.maximum(limit - family.spends(stocks), 0) / family.prices[item] + 1e-9)
        counts = 1 + np.minimum(free + affordable, family.most[shelf] - family.least[shelf]).astype(np.int64)
        if counts.sum() > most:
            return None
        stocks = stocks.repeat(counts, axis=1)
        stocks[shelf] += np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    return stocks


def with_plans(family: Family, curve: FamilyCurve, stocks: Array) -> FamilyCurve:
    """With those of these stocks that improve it, once brought within the limits."""
    stocks = stocks.clip(family.least, family.most)
    backorders = np.append(curve.backorders, owed_to_systems(family, stocks))
    return _curve(family, np.hstack((curve.stocks, stocks)), backorders)


def proven(family: Family, curve: FamilyCurve, limit: float, work: float) -> FamilyCurve | None:
    """The curve, made exact up to the spend `limit` by trying every stock. None if that is too much work."""
    stocks = _every_plan(family, limit, _plans_for(family, work))
    return None if stocks is None else with_plans(family, curve, stocks)
