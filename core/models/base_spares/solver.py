"""The units that a base has out for repair (eq. 1 to 9), and its best stock (eq. 10, Theorem 2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.maths.arrays import Array
from core.maths.counts import Shelf, added, demand_chances, trimmed
from core.maths.queues import check_load, units_in_shop
from core.models.base_spares.case import Case
from core.numbers import tidy
from core.performance import Performance
from core.progress import Progress

MOST_BASES = 500
MOST_TRAVELLING = 100_000


@dataclass(frozen=True)
class Stocking:
    stock_level: int
    cost_rate: float
    fill_rate: float
    ready_rate: float
    expected_backorders: float

    def performance(self, case: Case) -> Performance:
        meets_targets = self.fill_rate >= case.min_fill_rate and self.ready_rate >= case.min_ready_rate
        return Performance(self.cost_rate, self.fill_rate, case.failure_rate, meets_targets)


@dataclass(frozen=True)
class Solution:
    cases: tuple[Case, ...]
    stockings: tuple[Stocking, ...]

    @property
    def stocks(self) -> list[int]:
        return [each.stock_level for each in self.stockings]


class Pipeline:
    """What each stock level gives at one base, for one distribution of units out."""

    def __init__(self, case: Case, units_out: Array) -> None:
        self.case, self.units_out = case, units_out
        self.shelf = Shelf.facing(units_out)
        self.cost = case.holding_cost * self.shelf.left + case.shortage_cost * self.shelf.short
        self.ready = 1 - self.shelf.short_chance
        # A failure is met from the shelf only if fewer than all the spares are out.
        self.fill = np.concatenate(([0], self.ready[:-1]))

    def best_stock(self, least_fill: float, least_ready: float) -> int:
        if self.case.failure_rate == 0:
            return 0
        allowed = (self.fill >= least_fill) & (self.ready >= least_ready)
        return int(np.where(allowed, self.cost, np.inf).argmin())

    def at(self, stock: int) -> Stocking:
        level = min(stock, len(self.cost) - 1)
        return Stocking(
            stock,
            float(self.cost[level] + self.case.holding_cost * (stock - level)),
            float(self.fill[level]) if self.case.failure_rate else 1.0,
            float(self.ready[level]),
            float(self.shelf.short[level]),
        )

    def best(self) -> Stocking:
        return self.at(self.best_stock(self.case.min_fill_rate, self.case.min_ready_rate))


def base_name(cases: Sequence[Case], row: int) -> str:
    return cases[row].base or f"Base {row + 1}"


def check_bases(cases: Sequence[Case]) -> None:
    if len(cases) > MOST_BASES:
        reason = (
            f"One item may have up to {MOST_BASES} bases. If these are different items, name each in an item column."
        )
        raise InputError(reason, "base")
    names = set()
    for row, case in enumerate(cases):
        if case.base and tidy(case.base) in names:
            raise InputError(f"{case.base} stands twice for this item. Keep one row for each base.", "base", row)
        names.add(tidy(case.base))
        if case.travelling > MOST_TRAVELLING:
            reason = (
                f"Over {MOST_TRAVELLING:,} units would be travelling, which is past the limit. Check the time unit."
            )
            raise InputError(reason, "transit_time", row)


def check_loads(cases: Sequence[Case]) -> None:
    for row, case in enumerate(cases):
        check_load(f"The shop at {base_name(cases, row)}", case.base_work, case.base_channels, "base_channels", row)
    check_load("The depot", sum(case.depot_work for case in cases), cases[0].depot_channels, "depot_channels", None)


def parts_out(cases: Sequence[Case], row: int) -> tuple[Array, Array, Array]:
    """A base's units in its own shop, at the depot, and travelling. The three are independent."""
    case, depot_work = cases[row], sum(each.depot_work for each in cases)
    return (
        units_in_shop(case.base_work, case.base_channels),
        units_in_shop(depot_work, case.depot_channels, depot_work and case.depot_work / depot_work),
        demand_chances(case.travelling),
    )


def pipeline_of(case: Case, parts: Sequence[Array]) -> Pipeline:
    return Pipeline(case, trimmed(added(added(parts[0], parts[2]), parts[1])))


def stocked_with(cases: Sequence[Case], stocks: Sequence[int]) -> Solution:
    check_loads(cases)
    return Solution(
        tuple(cases),
        tuple(pipeline_of(cases[row], parts_out(cases, row)).at(stock) for row, stock in enumerate(stocks)),
    )


def solve(cases: Sequence[Case], progress: Progress) -> Solution:
    check_bases(cases)
    check_loads(cases)
    stockings = []
    for row, case in enumerate(cases):
        progress(row / len(cases))
        stockings.append(pipeline_of(case, parts_out(cases, row)).best())
    return Solution(tuple(cases), tuple(stockings))
