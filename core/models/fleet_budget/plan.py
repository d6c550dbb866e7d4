"""The items of a list, and what a stock of them gives."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.maths.arrays import Array
from core.modelling.facts import DEPOT, is_depot
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import Stocking, stocked_with
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.family_costing import stockings_of
from core.models.fleet_budget.item import Item, item_of
from core.models.fleet_budget.network import depth_in, parents_of, rows_by_item, suppliers_of

# Past this share of an item's places empty, the logarithm is continued as a straight line.
_NEARLY_ALL = 1 - 1e-6


@dataclass(frozen=True)
class Group:
    """An item that is fitted to the systems, then its parts, each after its own assembly."""

    members: tuple[int, ...]
    family: Family | None  # None for an item that its own tables describe


class Fleet:
    def __init__(self, cases: Sequence[Case]) -> None:
        self.cases = tuple(cases)
        self.may_move = cases[0].move_stock == "yes"
        self.suppliers, rows = suppliers_of(cases), rows_by_item(cases)
        self.parents = parents_of(cases, rows)
        self.systems = self._systems()
        self.size = sum(self.systems.values())
        items: dict[int, Item] = {}
        for index in sorted(range(len(rows)), key=self.depth):
            parent = items[self.parents[index]] if index in self.parents else None
            items[index] = item_of(cases, rows[index], cases[0].method, self.suppliers, parent)
        self.items = [items[index] for index in range(len(rows))]
        self.firsts = [cases[(*item.base_rows, *own)[0]] for item, own in zip(self.items, rows, strict=True)]
        self.groups = self._groups()

    def _systems(self) -> dict[str, int]:
        """By tidied site. Only a site with demand of its own must have any."""
        systems: dict[str, int] = {}
        for case in self.cases:
            if not is_depot(case.base):
                systems[tidy(case.base)] = max(systems.get(tidy(case.base), 0), case.systems or 0)
        has_any = any(systems.values())
        if (has_any or self.cases[0].target_availability) and not all(systems.values()):
            lacking = [row for row, case in enumerate(self.cases) if systems.get(tidy(case.base)) == 0]
            if rows := [row for row in lacking if self.cases[row].demand_rate] or lacking * (not has_any):
                raise InputError(
                    "Availability needs the systems at every base. Enter them here too.", "systems", rows[0]
                )
        return systems

    def _groups(self) -> list[Group]:
        parts: dict[int, list[int]] = {}
        for part, parent in self.parents.items():
            parts.setdefault(parent, []).append(part)

        def with_parts(index: int) -> list[int]:
            return [index, *(each for part in parts.get(index, ()) for each in with_parts(part))]

        groups = []
        for members in (with_parts(index) for index in range(len(self.items)) if index not in self.parents):
            family = None
            if len(members) > 1 or not self.items[members[0]].fits_tables:
                family = Family(
                    tuple(self.items[index] for index in members),
                    (-1, *(members.index(self.parents[index]) for index in members[1:])),
                    tuple(float(self.firsts[index].unit_cost) for index in members),
                    tuple(self.items[index].unplaced for index in members),
                    tuple(self.items[index].standing for index in members),
                )
            groups.append(Group(tuple(members), family))
        return groups

    def depth(self, index: int) -> int:
        """0 for an item that is fitted to the systems, 1 for a part of one, and so on."""
        return depth_in(self.parents, index)

    @property
    def has_families(self) -> bool:
        return any(group.family for group in self.groups)

    @cached_property
    def exact_families(self) -> dict[int, Family]:
        """By the first member: the same families under the Exact method."""
        return {group.members[0]: group.family.by_exact_method() for group in self.groups if group.family}

    @property
    def can_be_checked(self) -> bool:
        """By the Exact method."""
        return all(family.can_be_whole for family in self.exact_families.values())

    def stocked(self, group: Group, stocks: Sequence[Sequence[int]]) -> list[Stocking]:
        """What the members give with these stocks, by member and site."""
        if group.family:
            return stockings_of(group.family, np.concatenate(stocks))
        return [stocked_with(self.items[group.members[0]], stocks[0])]

    def plan_of(self, stockings: Iterable[Sequence[Stocking]]) -> "Plan":
        """From those of each group's members."""
        found: dict[int, Stocking] = {}
        for group, own in zip(self.groups, stockings, strict=True):
            found.update(zip(group.members, own, strict=True))
        return Plan(self, [found[index] for index in range(len(self.items))])

    def sites(self) -> Iterator[tuple[int, int, int | None, str]]:
        """In the order of the answers: the item, the site's place in it, its input row if any, and its name."""
        for index, item in enumerate(self.items):
            for place, row in enumerate(item.base_rows):
                yield index, place, row, self.cases[row].base or "the base"
            yield index, len(item.bases), item.depot_row, DEPOT

    def site_names(self) -> list[list[str]]:
        """By item and site."""
        names: list[list[str]] = [[] for _ in self.items]
        for index, _, _, name in self.sites():
            names[index].append(name)
        return names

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

    def moved(self, index: int) -> list[int]:
        """By site: the owned spares that it receives from other sites or, below 0, gives. Bases receive first."""
        pairs = zip(self.stockings[index].stocks, self.fleet.items[index].standing, strict=True)
        changes = [stock - standing for stock, standing in pairs]
        left, moves = -sum(min(change, 0) for change in changes), []
        for change in changes:
            moves.append(min(change, left))
            left -= max(moves[-1], 0)
        return moves

    def bought(self, index: int) -> list[int]:
        """By site. Owned spares go to the bases first, since new ones come through the depot."""
        item, stocks, bought = self.fleet.items[index], self.stockings[index].stocks, []
        free = item.owned - sum(map(min, stocks, item.standing))
        for stock, standing in zip(stocks, item.standing, strict=True):
            lacking = max(0, stock - standing)
            bought.append(max(0, lacking - free))
            free = max(0, free - lacking)
        return bought

    def reorder_point(self, index: int) -> int | None:
        """Of the depot, for an item that is condemned."""
        item = self.fleet.items[index]
        return self.stockings[index].stocks[-1] - item.order_quantity if item.condemned else None

    def owed_to_systems(self, index: int) -> float:
        pairs = zip(self.stockings[index].backorders, self.fleet.items[index].bases, strict=False)
        return sum(backorders * base.for_systems for backorders, base in pairs)

    def with_stocks(self, stocks: Mapping[int, Sequence[int]]) -> "Plan":
        """The same, but for these items' stocks by site."""
        return self.fleet.plan_of(
            self.fleet.stocked(group, [stocks.get(index, self.stockings[index].stocks) for index in group.members])
            if any(index in stocks for index in group.members)
            else [self.stockings[index] for index in group.members]
            for group in self.fleet.groups
        )

    @cached_property
    def spend(self) -> float:
        return math.fsum(case.unit_cost * sum(self.bought(index)) for index, case in enumerate(self.fleet.firsts))

    @cached_property
    def moves(self) -> int:
        if not self.fleet.may_move:
            return 0
        return sum(max(move, 0) for index in range(len(self.stockings)) for move in self.moved(index))

    @cached_property
    def backorders(self) -> float:
        return sum(map(self.owed_to_systems, range(len(self.stockings))))

    @cached_property
    def loss(self) -> float:
        return sum(float(self.fleet.loss(index, self.owed_to_systems(index))) for index in range(len(self.stockings)))

    def _exactly(self, group: Group) -> list[Stocking]:
        own, item = [self.stockings[index] for index in group.members], self.fleet.items[group.members[0]]
        if group.family:
            exact = self.fleet.exact_families[group.members[0]]
            return stockings_of(exact, np.concatenate([each.stocks for each in own]))
        return own if item.is_exact or item.is_lumpy else [stocked_with(replace(item, method="exact"), own[0].stocks)]

    @cached_property
    def exactly(self) -> "Plan":
        """The same stocks, costed by the Exact method."""
        return self.fleet.plan_of(map(self._exactly, self.fleet.groups))

    @property
    def availability(self) -> float | None:
        return self.fleet.availability(self.loss)

    @property
    def replacing(self) -> float:
        """What replacing the condemned units costs for each unit of time, whatever the stocks."""
        pairs = zip(self.fleet.firsts, self.fleet.items, strict=True)
        return math.fsum(case.unit_cost * item.condemned for case, item in pairs)

    @property
    def worth(self) -> float:
        """Of all its spares, owned or new."""
        pairs = zip(self.fleet.firsts, self.stockings, strict=True)
        return math.fsum(case.unit_cost * sum(each.stocks) for case, each in pairs)
