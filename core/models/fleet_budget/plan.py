"""The items of a list, and what a stock of them gives."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.maths.arrays import Array
from core.modelling.facts import DEPOT, is_depot
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import Stocking, stocked_with
from core.models.fleet_budget.item import item_of

# Past this share of an item's places empty, the logarithm is continued as a straight line.
_NEARLY_ALL = 1 - 1e-6


class Fleet:
    def __init__(self, cases: Sequence[Case]) -> None:
        self.cases = tuple(cases)
        rows: dict[str, list[int]] = {}
        self.systems: dict[str, int] = {}
        for row, case in enumerate(cases):
            rows.setdefault(tidy(case.item), []).append(row)
            if not is_depot(case.base):
                self.systems[tidy(case.base)] = max(self.systems.get(tidy(case.base), 0), case.systems or 0)
        self.size = sum(self.systems.values())
        if (self.size or cases[0].target_availability) and not all(self.systems.values()):
            row = next(row for row, case in enumerate(cases) if self.systems.get(tidy(case.base)) == 0)
            raise InputError("Availability needs the systems at every base. Enter them here too.", "systems", row)
        self.items = [item_of(cases, each, cases[0].method) for each in rows.values()]
        self.firsts = [cases[item.base_rows[0]] for item in self.items]

    def sites(self) -> Iterator[tuple[int, int, int | None, str]]:
        """In the order of the answers: the item, the site's place in it, its input row if any, and its name."""
        for index, item in enumerate(self.items):
            for place, row in enumerate(item.base_rows):
                yield index, place, row, self.cases[row].base or "the base"
            yield index, len(item.bases), item.depot_row, DEPOT

    def availability(self, loss: float) -> float | None:
        return math.exp(-loss) if self.size else None

    def loss(self, index: int, backorders: Array | float) -> Array:
        """What adds up over items: minus the logarithm of availability or, without systems, backorders.

        With B backorders, N systems and Z fitted to each, it is -Z ln(1 - B / NZ), in the shape of `backorders`.
        """
        if not self.size:
            return np.asarray(backorders)
        fitted = self.firsts[index].quantity_per_system
        empty = np.asarray(backorders) / (self.size * fitted)
        return np.asarray(
            fitted
            * (np.maximum(empty - _NEARLY_ALL, 0) / (1 - _NEARLY_ALL) - np.log1p(-np.minimum(empty, _NEARLY_ALL)))
        )


@dataclass(frozen=True)
class Plan:
    fleet: Fleet
    stockings: Sequence[Stocking]

    def bought(self, index: int) -> list[int]:
        """By site. Unplaced spares go to the bases first, since new ones come through the depot."""
        item, bought = self.fleet.items[index], []
        free = item.unplaced
        for stock, site in zip(self.stockings[index].stocks, item.sites, strict=True):
            lacking = max(0, stock - site.owned)
            bought.append(max(0, lacking - free))
            free = max(0, free - lacking)
        return bought

    @cached_property
    def spend(self) -> float:
        return math.fsum(case.unit_cost * sum(self.bought(index)) for index, case in enumerate(self.fleet.firsts))

    @cached_property
    def backorders(self) -> float:
        return sum(sum(each.backorders[:-1]) for each in self.stockings)

    @cached_property
    def loss(self) -> float:
        return sum(
            float(self.fleet.loss(index, sum(each.backorders[:-1]))) for index, each in enumerate(self.stockings)
        )

    @cached_property
    def exactly(self) -> "Plan":
        """The same stocks, costed by the Exact method."""
        stockings = [
            each if item.is_exact or item.is_lumpy else stocked_with(replace(item, method="exact"), each.stocks)
            for item, each in zip(self.fleet.items, self.stockings, strict=True)
        ]
        return Plan(self.fleet, stockings)

    @property
    def availability(self) -> float | None:
        return self.fleet.availability(self.loss)

    @property
    def worth(self) -> float:
        """Of all its spares, owned or new."""
        pairs = zip(self.fleet.firsts, self.stockings, strict=True)
        return math.fsum(case.unit_cost * sum(each.stocks) for case, each in pairs)
