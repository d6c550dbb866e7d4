"""Good stocks of a family over the whole range of spends, from which the search sets out.

For each of many *worths* of a backorder, it makes spend + worth x backorders small, one item at a time. An
assembly is stocked for what its parts now leave waiting, and a part for what its backorders cost the assembly at
the margin. The last axis of every array is the worth.
"""

from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.family_costing import Flows, by_moments, share_of
from core.models.fleet_budget.fitted import Fitted
from core.models.fleet_budget.tables import LEAST_GAIN

# No budget stops an item priced 0, so each of its spares must remove this many backorders.
UNPRICED_GAIN = 1e-4
_WINDOW = np.arange(-2, 3)
# The windows of so many echelons are tried together. Deeper trees take turns.
_ECHELONS_AT_ONCE = 3
_MOST_TOP_UPS = 12


def least_gains(family: Family) -> Array:
    """By shelf, what a spare must remove to be worth holding."""
    return np.where(np.array(family.prices) > 0, LEAST_GAIN, UNPRICED_GAIN)[family.member]


@dataclass(frozen=True)
class _Placing:
    """One item's stocks for the least price x stock + the sum over its shelves of weight x backorders."""

    family: Family
    stocks: Array  # in hand, by shelf
    at_site: Array
    weights: Array
    price: Array
    strides: Array  # by shelf, between the stocks that are tried; 0 to keep the one in hand
    below: dict[int, tuple[list[int], list[int]]]  # the bases and the hubs that a shelf supplies

    def best(self, shelf: int, out: Array) -> tuple[Array, list[int], Array]:
        """The least cost from this shelf down, the shelves concerned, and their stocks along a new first axis.

        `out` has the moments of the shelf's units out, for each way of stocking the shelves above it.
        """
        family, inner = self.family, (1,) * (out.ndim - 2)
        window = _WINDOW if self.strides[shelf].any() else _WINDOW[2:3]
        tried = self.stocks[shelf] + window.reshape(-1, *inner, 1) * self.strides[shelf]
        tried = tried.clip(family.least[shelf], family.most[shelf])
        short = Fitted.to(out, family.is_metric).shortage(tried, family.lots.get(shelf, 1))
        costs = self.price * tried + self.weights[shelf] * short.mean
        shelves, stocks = [shelf], [np.broadcast_to(tried, costs.shape)[None]]
        bases, hubs = self.below.get(shelf, ([], []))

        def spread(values: Array) -> Array:
            return values.reshape(*values.shape[:-1], 1, *inner, values.shape[-1])

        def out_at(places: list[int]) -> Array:
            owed = share_of(spread(family.share[places]), short.mean, short.pairs, family.bunching[shelf])
            return np.asarray(owed + spread(self.at_site[:, places]))

        if bases:
            weights = spread(self.weights[bases])
            chance = np.maximum(self.price / np.maximum(weights, 1e-100), LEAST_GAIN)
            limits = spread(family.least[bases]), spread(family.most[bases])
            held, backorders = Fitted.to(out_at(bases), family.is_metric).stocked(chance, *limits)
            costs += (self.price * held + weights * backorders).sum(axis=0)
            shelves += bases
            stocks.append(held)
        for hub in hubs:
            cost, lower, held = self.best(hub, out_at([hub])[:, 0])
            costs += cost
            shelves += lower
            stocks.append(held)
        picks = costs.argmin(axis=0)[None, None]
        return costs.min(axis=0), shelves, np.take_along_axis(np.concatenate(stocks), picks, axis=1)[:, 0]


def _below(family: Family) -> dict[int, tuple[list[int], list[int]]]:
    asking = np.flatnonzero(family.echelon)
    suppliers = set(family.supplier[asking].tolist())
    below: dict[int, tuple[list[int], list[int]]] = {shelf: ([], []) for shelf in suppliers}
    for shelf in asking.tolist():
        below[family.supplier[shelf]][shelf in suppliers].append(shelf)
    return below


def _weights(family: Family, flows: Flows, worths: Array) -> tuple[Array, Array]:
    """What one more backorder at each shelf costs: first outside its own item, then in all.

    One more unit out at a shelf is one more backorder with the chance P(X >= stock).
    """
    outside = family.for_systems[:, None] * worths
    in_all, empty = outside.copy(), flows.shortage.empty_chance
    for generation, stages in enumerate(family.stages):
        if generation:
            own = np.concatenate(stages)
            above = family.assembly[own]
            in_all[own] = outside[own] = family.for_parent[own] * in_all[above] * empty[above]
        for shelves in stages[:0:-1]:
            np.add.at(in_all, family.supplier[shelves], family.share[shelves] * in_all[shelves] * empty[shelves])
    return outside, in_all


def _using_all_owned(family: Family, stocks: Array, worths: Array, is_free: Array) -> Array:
    """Free spares go where they gain most. An item that should buy none (`is_free`) sheds those that gain least."""
    stocks, plans = stocks.copy(), np.arange(stocks.shape[1])
    for turn in range(_MOST_TOP_UPS):
        flows, is_done = by_moments(family, stocks), True
        weights = _weights(family, flows, worths)[1]
        gains = np.where(stocks < family.most, weights * flows.shortage.short_chance, 0)
        losses = np.where(stocks > family.least, weights * flows.shortage.empty_chance, np.inf)
        for item, span in enumerate(family.spans):
            spare = family.owned[item] - stocks[span].sum(axis=0)
            count = -(-np.abs(spare) // (_MOST_TOP_UPS - turn))
            adding = count * (spare > 0) * (gains[span].max(axis=0) > LEAST_GAIN * worths)
            shedding = count * (spare < 0) * is_free[item] * np.isfinite(losses[span].min(axis=0))
            stocks[span.start + gains[span].argmax(axis=0), plans] += adding
            stocks[span.start + losses[span].argmin(axis=0), plans] -= shedding
            is_done &= not (adding.any() or shedding.any())
        stocks = stocks.clip(family.least, family.most)
        if is_done:
            break
    return stocks


def _worths(family: Family, count: int) -> Array:
    """From one at which no spare pays, to one at which hardly a backorder is left."""
    prices = [price for price in family.prices if price] or [1.0]
    return np.append(np.geomspace(0.9 * min(prices), 3e3 * max(prices), count), max(prices) * np.logspace(4, 8, 5))


def good_stocks(family: Family, count: int, sweeps: int) -> Array:
    """With the axes (shelf, plan), for about `count` worths and each of `sweeps` passes over the items."""
    worths, below = _worths(family, count), _below(family)
    at_site, weights = family.own.repeat(len(worths), axis=2), family.for_systems[:, None] * worths
    lots = np.array([family.lots.get(shelf, 1) - 1 for shelf in range(len(family.sites))])[:, None]
    stocks = (at_site[0] + lots / 2).round().astype(np.int64).clip(family.least, family.most)
    spreads = np.sqrt(np.maximum(at_site.sum(axis=0), 0) + lots**2 / 12)
    turns = -(-int(family.echelon.max()) // _ECHELONS_AT_ONCE)
    floors = least_gains(family)[:, None] * worths
    # Owned spares with no site are free, so an item's price is cut, by halving a range, until it wants them all.
    cuts, has_free = np.zeros((len(family.items), len(worths))), np.array(family.unplaced)[:, None] > 0
    found = []
    for sweep in range(sweeps * turns):
        stride = np.maximum(1, (spreads * 0.55 ** (sweep // turns)).round()).astype(np.int64)
        strides = stride * ((family.echelon[:, None] + sweep) % turns == 0)
        for generation, items in enumerate(family.generations):
            for item in items:
                depot = family.spans[item].stop - 1
                price = family.prices[item] * np.exp(-cuts[item]) + floors[depot]
                placing = _Placing(family, stocks, at_site, weights, price, strides, below)
                _, shelves, held = placing.best(depot, at_site[:, depot])
                stocks[shelves] = held
            found.append(stocks.copy())
            # Until a part has been stocked, it is taken to be seldom short.
            is_unstocked = family.generation[:, None] > (len(family.generations) if sweep else generation)
            flows = by_moments(family, stocks + is_unstocked * (2 * stride))
            at_site, margins = flows.at_site, _weights(family, flows, worths)[0]
            weights = (weights + margins) / 2 if sweep else margins
        spreads = np.sqrt(np.maximum(flows.out.sum(axis=0), 0) + lots**2 / 12)
        is_free = cuts > 0
        spare = family.owned - np.add.reduceat(stocks, [span.start for span in family.spans], axis=0)
        cuts = np.maximum(cuts + np.sign(spare) * has_free * 4 * 0.6**sweep, 0)
    if has_free.any():
        found.append(_using_all_owned(family, stocks, worths, is_free | (worths <= worths[0])))
    return np.concatenate(found, axis=1)
