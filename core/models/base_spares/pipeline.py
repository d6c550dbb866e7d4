"""The units that a base has out for repair (eq. 1 to 9), and what its stock levels give (eq. 10)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import Shelf, added, demand_chances, trimmed
from core.maths.queues import units_in_shop
from core.modelling.performance import Performance
from core.models.base_spares.case import Case, work_at_depot

# Round inputs can meet a target, or tie in cost, exactly. Rounding must not decide that.
_ROUNDING = 1e-12


def meets(rate: Array | float, target: Array | float) -> Array:
    return np.asarray(rate >= target * (1 - _ROUNDING))


def cheapest_stock(cost: Array, is_allowed: Array) -> Array:
    """The lowest of the allowed stocks that cost least. Axis 0 is the stock."""
    allowed_cost = np.where(is_allowed, cost, np.inf)
    return np.asarray((allowed_cost <= allowed_cost.min(axis=0) * (1 + _ROUNDING)).argmax(axis=0))


@dataclass(frozen=True)
class Stocking:
    stock_level: int
    cost_rate: float
    fill_rate: float
    ready_rate: float
    expected_backorders: float
    availability: float | None = None

    def performance(self, case: Case) -> Performance:
        meets_targets = bool(meets(self.fill_rate, case.min_fill_rate) and meets(self.ready_rate, case.min_ready_rate))
        return Performance(self.cost_rate, self.fill_rate, case.failure_rate * (self.availability or 1), meets_targets)


@dataclass(frozen=True)
class Pipeline:
    """What each stock level from 0 upward gives at one base."""

    case: Case
    units_out: Array
    left: Array
    short: Array
    ready: Array
    fill: Array
    running: Array | None = None  # the share of a finite fleet

    @classmethod
    def facing(cls, case: Case, units_out: Array) -> "Pipeline":
        """By stock s, from the chances of z units out: left E[(s - z)+], short E[(z - s)+], ready P(z <= s)."""
        shelf = Shelf.facing(units_out)
        ready = 1 - shelf.short_chance
        # A failure is met from the shelf only if fewer than all the spares are out.
        return cls(case, units_out, shelf.left, shelf.short, ready, np.concatenate(([0], ready[:-1])))

    @cached_property
    def cost(self) -> Array:
        return self.case.holding_cost * self.left + self.case.shortage_cost * self.short

    def best_stock(self, least_fill: float, least_ready: float, elsewhere: Array | float = 0) -> int:
        """`elsewhere` is the cost that each level here leaves at the other bases."""
        if self.case.failure_rate == 0:
            return 0
        return int(cheapest_stock(self.cost + elsewhere, meets(self.fill, least_fill) & meets(self.ready, least_ready)))

    def at(self, stock: int) -> Stocking:
        level = min(stock, len(self.cost) - 1)
        return Stocking(
            stock,
            float(self.cost[level] + self.case.holding_cost * (stock - level)),
            float(self.fill[level]) if self.case.failure_rate else 1.0,
            float(self.ready[level]),
            float(self.short[level]),
            None if self.running is None else float(self.running[level]),
        )

    def best(self) -> Stocking:
        return self.at(self.best_stock(self.case.min_fill_rate, self.case.min_ready_rate))


def parts_out(cases: Sequence[Case], row: int) -> tuple[Array, Array, Array]:
    """A base's units in its own shop, at the depot, and travelling. The three are independent."""
    case, depot_work = cases[row], work_at_depot(cases)
    return (
        units_in_shop(case.base_work, case.base_channels),
        units_in_shop(depot_work, case.depot_channels, depot_work and case.depot_work / depot_work),
        demand_chances(case.travelling),
    )


def pipeline_of(case: Case, parts: Sequence[Array]) -> Pipeline:
    return Pipeline.facing(case, trimmed(added(added(parts[0], parts[2]), parts[1])))
