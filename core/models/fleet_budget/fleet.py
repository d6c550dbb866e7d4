"""The items of a list. A *shelf* is one item at one site: they go item by item, each item's depot last."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, pairwise
from operator import attrgetter, is_not

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.report import Cell
from core.maths.arrays import Array, column_of
from core.modelling.facts import DEPOT
from core.modelling.parameters import parameters_of
from core.models.fleet_budget.case import AIMS, Case
from core.models.fleet_budget.family import Family
from core.models.fleet_budget.item import Item, item_of
from core.models.fleet_budget.network import depth_in, parents_of, rows_by_item, suppliers_of

# Past this share of an item's places empty, the logarithm is continued as a straight line.
_NEARLY_ALL = 1 - 1e-6
_all_but_the_aim = attrgetter(*parameters_of(Case).keys() - set(AIMS))
_outlined = attrgetter("item", "parent", "base", "supplied_by", "systems", "current_stock_level")


@dataclass(frozen=True)
class Group:
    """An item that is fitted to the systems, then its parts, each after its own assembly."""

    members: tuple[int, ...]
    family: Family | None  # None for an item that its own tables describe


class Shelves:
    """What does not depend on the plan, by shelf."""

    def __init__(self, cases: Sequence[Case], items: Sequence[Item]) -> None:
        counts = [len(item.bases) + 1 for item in items]
        self.starts = np.append(0, np.cumsum(counts))  # of each item, then the end
        self.spans = [slice(*ends) for ends in pairwise(self.starts.tolist())]
        self.depots = self.starts[1:] - 1
        self.items = np.repeat(np.arange(len(items)), counts)
        self.sites = list(chain.from_iterable(item.sites for item in items))
        self.rows = list(chain.from_iterable((*item.base_rows, item.depot_row) for item in items))  # of the input
        self.names = [DEPOT if row is None else cases[row].base or "the base" for row in self.rows]
        for depot in self.depots.tolist():
            self.names[depot] = DEPOT
        keys = list(map(attrgetter("name"), self.sites))
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        self.site_numbers = np.array(list(map(numbers.__getitem__, keys)))  # in the order that they first come
        self.standing = np.fromiter(chain.from_iterable(item.standing for item in items), np.int64)
        self.for_systems = column_of(self.sites, "for_systems")

    def with_items(self, items: Mapping[int, Item]) -> "Shelves":
        """With these in place of items that had the same rows."""
        shelves = copy(self)
        shelves.sites, shelves.standing = self.sites.copy(), self.standing.copy()
        shelves.for_systems = self.for_systems.copy()
        for index, item in items.items():
            span = self.spans[index]
            shelves.sites[span], shelves.standing[span] = item.sites, item.standing
            shelves.for_systems[span] = column_of(item.sites, "for_systems")
        return shelves

    def by_item(self, amounts: Array) -> Array:
        """Their sums."""
        return np.asarray(np.add.reduceat(amounts, self.starts[:-1]))

    def at_depots(self, values: Iterable[Cell]) -> list[Cell]:
        """A column with each item's value on its depot's shelf, and nothing on the others."""
        column: list[Cell] = [None] * len(self.rows)
        for depot, value in zip(self.depots.tolist(), values, strict=True):
            column[depot] = value
        return column

    def shared_out(self, wanted: Array, available: Array) -> Array:
        """What each shelf gets of what its item has available, when the item's shelves are served in turn."""
        ahead = wanted.cumsum() - wanted
        return np.asarray(np.clip((available + ahead[self.starts[:-1]])[self.items] - ahead, 0, wanted))


@dataclass(frozen=True)
class _Outline:
    """Which row is which item at which site."""

    suppliers: dict[str, str]
    rows: list[list[int]]  # of each item
    parents: dict[int, int]
    systems: dict[str, int]  # by tidied site
    has_todays_levels: bool

    @classmethod
    def of(cls, cases: Sequence[Case]) -> "_Outline":
        suppliers, rows, systems = suppliers_of(cases), rows_by_item(cases), dict[str, int]()
        for base, count in dict.fromkeys(map(attrgetter("base", "systems"), cases)):
            if (site := tidy(base)) != DEPOT:
                systems[site] = max(systems.get(site, 0), count or 0)
        has_todays_levels = set(map(attrgetter("current_stock_level"), cases)) != {None}
        return cls(suppliers, rows, parents_of(cases, rows), systems, has_todays_levels)

    def holds_for(self, cases: Sequence[Case], before: Sequence[Case], changed: Iterable[int]) -> bool:
        """With parts it is made anew, which checks their shares and demands."""
        is_same = len(cases) == len(before) and not self.parents
        return is_same and all(_outlined(cases[row]) == _outlined(before[row]) for row in changed)


def _changed_rows(cases: Sequence[Case], before: Sequence[Case]) -> set[int]:
    read_again = compress(range(len(cases)), map(is_not, cases, before))
    return {row for row in read_again if _all_but_the_aim(cases[row]) != _all_but_the_aim(before[row])}


class Fleet:
    def __init__(self, cases: Sequence[Case], earlier: "Fleet | None" = None, may_move: bool | None = None) -> None:
        """Items whose rows are as they were in `earlier` are not made again. `may_move` overrules the cases."""
        self.cases = tuple(cases)
        self.may_move: bool = cases[0].move_stock == "yes" if may_move is None else may_move
        earlier = earlier if earlier and earlier.may_move == self.may_move else None
        changed = _changed_rows(cases, earlier.cases if earlier else ())
        like = earlier if earlier and earlier._outline.holds_for(cases, earlier.cases, changed) else None
        self._outline: _Outline = like._outline if like else _Outline.of(cases)
        self.suppliers, self.rows, self.parents = self._outline.suppliers, self._outline.rows, self._outline.parents
        self.systems, self.has_todays_levels = self._outline.systems, self._outline.has_todays_levels
        self._check_systems()
        self.size: int = sum(self.systems.values())
        same_suppliers = earlier if earlier and earlier.suppliers == self.suppliers else None
        self.items: list[Item] = self._items(same_suppliers, changed)
        self.firsts = [cases[(item.base_rows or own)[0]] for item, own in zip(self.items, self.rows, strict=True)]
        self.prices, self.fitted = column_of(self.firsts, "unit_cost"), column_of(self.firsts, "quantity_per_system")
        self.groups: list[Group] = like.groups if like and not changed else self._groups()
        if like and "shelves" in vars(like):
            new = compress(range(len(self.items)), map(is_not, self.items, like.items))
            self.shelves = like.shelves.with_items({index: self.items[index] for index in new})

    def _items(self, earlier: "Fleet | None", changed: set[int]) -> list[Item]:
        cases, items = self.cases, dict[int, Item]()
        for index in sorted(range(len(self.rows)), key=self.depth) if self.parents else range(len(self.rows)):
            rows, parent = self.rows[index], items[self.parents[index]] if index in self.parents else None
            if earlier and not parent and earlier.rows[index : index + 1] == [rows] and changed.isdisjoint(rows):
                items[index] = earlier.items[index]
            else:
                items[index] = item_of(cases, rows, cases[0].method, self.may_move, self.suppliers, parent)
        return [items[index] for index in range(len(self.rows))]

    def _check_systems(self) -> None:
        """Only a site with demand of its own must have any."""
        systems, has_any = self.systems, any(self.systems.values())
        if (has_any or self.cases[0].target_availability) and not all(systems.values()):
            lacking = [row for row, case in enumerate(self.cases) if systems.get(tidy(case.base)) == 0]
            if rows := [row for row in lacking if self.cases[row].demand_rate] or lacking * (not has_any):
                raise InputError(
                    "Availability needs the systems at every base. Enter them here too.", "systems", rows[0]
                )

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

    @cached_property
    def leaders(self) -> Array:
        """Each group's first member."""
        return np.array([group.members[0] for group in self.groups])

    @cached_property
    def group_of(self) -> Array:
        """Each item's place in `groups`."""
        places = {index: place for place, group in enumerate(self.groups) for index in group.members}
        return np.array([places[index] for index in range(len(self.items))])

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

    @cached_property
    def shelves(self) -> Shelves:
        return Shelves(self.cases, self.items)

    def sites(self) -> Iterator[tuple[int, int, int | None, str]]:
        """For each shelf: the item, the site's place in it, its input row if any, and its name."""
        shelves = self.shelves
        places = np.arange(len(shelves.items)) - shelves.starts[shelves.items]
        return zip(shelves.items.tolist(), places.tolist(), shelves.rows, shelves.names, strict=True)

    def site_names(self, index: int) -> list[str]:
        return self.shelves.names[self.shelves.spans[index]]

    def availability(self, loss: float) -> float | None:
        return math.exp(-loss) if self.size else None

    def loss(self, index: Array | int, backorders: Array | float) -> Array:
        """What adds up over items: minus the logarithm of availability or, without systems, backorders.

        With B backorders, N systems and Z fitted to each, it is -Z ln(1 - B / NZ), in the shape of `backorders`.
        `index` is their item, or that of each.
        """
        if not self.size:
            return np.asarray(backorders)
        fitted = self.fitted[index]
        empty = backorders / (self.size * fitted)
        return np.asarray(
            fitted
            * (np.maximum(empty - _NEARLY_ALL, 0) / (1 - _NEARLY_ALL) - np.log1p(-np.minimum(empty, _NEARLY_ALL)))
        )
