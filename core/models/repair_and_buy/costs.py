"""What the pool rule and the count rule share: the cost of a stock level, and the parts of a rule's cost."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.basics.errors import InputError
from core.basics.units import whole
from core.maths.arrays import Array, tail_sums
from core.maths.counts import added, bunch_sizes
from core.modelling.performance import Performance
from core.models.repair_and_buy.case import Case

LARGEST_ORDER = 500_000


@dataclass(frozen=True)
class Outcome:
    ordering: float
    ready_holding: float
    carcass_holding: float
    backorder_cost: float
    backorder_rate: float

    @property
    def cost_rate(self) -> float:
        return self.ordering + self.ready_holding + self.carcass_holding + self.backorder_cost

    def performance(self, case: Case) -> Performance:
        return Performance(self.cost_rate, 1 - self.backorder_rate / case.demand_rate, case.demand_rate)


@lru_cache(maxsize=4)
def places_in_bunch(lumpiness: float) -> Array:
    """By k, the chance that a demanded unit stands k-th in its bunch: in proportion to P(bunch >= k)."""
    places = np.concatenate(([0], tail_sums(bunch_sizes(lumpiness))))
    return np.asarray(places / places.sum())


class LevelCosts:
    """Holding and backorders when y units have to meet a random demand D. Each method takes an array of y.

    A unit that stands K-th in its bunch waits if D + K > y.
    """

    def __init__(self, case: Case, demand: Array) -> None:
        self.case = case
        self._short_chance = tail_sums(added(demand, places_in_bunch(case.lumpiness)))
        self._left = np.concatenate(([0], demand.cumsum().cumsum()))
        self.most_demand = len(demand)
        self.never_short = len(self._short_chance)  # from this level up

    def on_hand(self, levels: Array) -> Array:
        """E[(y - D)+]."""
        return np.asarray(self._left.take(levels, mode="clip") + np.maximum(levels - self.most_demand, 0))

    def short_chance(self, levels: Array) -> Array:
        """P(D + K > y)."""
        return self._short_chance.take(levels, mode="clip")

    def rate(self, levels: Array) -> Array:
        """G(y) = h1 E[(y - D)+] + Π X P(D + K > y)."""
        case = self.case
        shortage = case.backorder_cost * case.demand_rate * self.short_chance(levels)
        return np.asarray(case.ready_holding * self.on_hand(levels) + shortage)


def totals_from(anchor: int | Array, values: Array) -> Array:
    """Along the last axis, entry k is the sum of the values before k, less that of the values before the anchor.

    With the anchor at the cheap levels, dear ones far away cost the totals near it no digits. A column of anchors gives
    each row its own.
    """
    *rows, length = values.shape
    totals, levels = np.zeros((*rows, length + 1)), np.arange(length)
    first, last = int(np.min(anchor)), int(np.max(anchor))
    np.cumsum(values[..., first:] * (levels[first:] >= anchor), axis=-1, out=totals[..., first + 1 :])
    totals[..., :last] -= (values[..., :last] * (levels[:last] < anchor))[..., ::-1].cumsum(axis=-1)[..., ::-1]
    return totals


def plain_order_size(case: Case) -> float:
    """The lot-size formula for all demand at the dearer kind of order. A case with absurd orders is refused."""
    r = case.recovery_rate
    order_cost = max(case.buy_order_cost * (r < 1), case.repair_order_cost * (r > 0))
    size = math.sqrt(2 * case.demand_rate * order_cost / case.ready_holding)
    if size > LARGEST_ORDER:
        reason = f"Orders would pass the limit of {whole(LARGEST_ORDER)} units. Check this cost and the time unit."
        raise InputError(reason, "ready_holding_cost" if case.holding_from == "costs" else "carrying_charge")
    return size
