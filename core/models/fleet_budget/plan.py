"""A stock of every item at every site, and what it gives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

import numpy as np

from core.basics.progress import Progress, silent
from core.maths.arrays import Array, column_of
from core.models.fleet_budget.family_costing import stockings_of
from core.models.fleet_budget.fleet import Fleet
from core.models.fleet_budget.stocking import Stocking, stocked_with

Stocks = Mapping[int, Sequence[int]]  # by item and site


def costed(fleet: Fleet, stocks: Stocks, progress: Progress = silent) -> dict[int, Stocking]:
    """What these items give with these stocks. Of a family, all members must be among them, or none."""
    found, single = dict[int, Stocking](), []
    for group in (group for group in fleet.groups if group.members[0] in stocks):
        if group.family:
            progress(0)
            own = stockings_of(group.family, np.concatenate([stocks[index] for index in group.members]))
            found.update(zip(group.members, own, strict=True))
        else:
            single.append(group.members[0])
    stockings = stocked_with([fleet.items[index] for index in single], [stocks[index] for index in single], progress)
    return found | dict(zip(single, stockings, strict=True))


def plan_of(fleet: Fleet, stockings: Mapping[int, Stocking]) -> "Plan":
    return Plan(fleet, [stockings[index] for index in range(len(fleet.items))])


@dataclass(frozen=True)
class Plan:
    """Its arrays are by shelf."""

    fleet: Fleet
    stockings: Sequence[Stocking]  # by item
    known_exactly: Mapping[int, Stocking] = field(default_factory=dict)  # so that `exactly` need not cost them again

    def _by_shelf(self, name: str, kind: type) -> Array:
        return np.fromiter(chain.from_iterable(getattr(each, name) for each in self.stockings), kind)

    @cached_property
    def stocks(self) -> Array:
        return self._by_shelf("stocks", np.int64)

    @cached_property
    def waiting(self) -> Array:
        """The backorders, whoever they are owed to."""
        return self._by_shelf("backorders", float)

    @cached_property
    def fill_rates(self) -> Array:
        return self._by_shelf("fill_rates", float)

    @cached_property
    def _lacking(self) -> Array:
        return np.asarray(np.maximum(self.stocks - self.fleet.shelves.standing, 0))

    @cached_property
    def received(self) -> Array:
        """The owned spares that a site receives from other sites or, below 0, gives. Bases receive first."""
        shelves = self.fleet.shelves
        given = np.maximum(shelves.standing - self.stocks, 0)
        return np.asarray(shelves.shared_out(self._lacking, shelves.by_item(given)) - given)

    @cached_property
    def purchases(self) -> Array:
        """Owned spares go to the bases first, since new ones come through the depot."""
        shelves = self.fleet.shelves
        staying = shelves.by_item(np.minimum(self.stocks, shelves.standing))
        free = np.array([item.owned for item in self.fleet.items]) - staying
        return np.asarray(self._lacking - shelves.shared_out(self._lacking, free))

    @cached_property
    def placed(self) -> Array:
        """The owned spares that had no site, and go to this one."""
        return np.asarray(self._lacking - self.purchases - np.maximum(self.received, 0))

    @cached_property
    def purchases_by_item(self) -> Array:
        return self.fleet.shelves.by_item(self.purchases)

    def moved(self, index: int) -> list[int]:
        """One item's `received`."""
        return list(self.received[self.fleet.shelves.spans[index]].tolist())

    def bought(self, index: int) -> list[int]:
        """One item's `purchases`."""
        return list(self.purchases[self.fleet.shelves.spans[index]].tolist())

    def reorder_point(self, index: int) -> int | None:
        """Of the depot, for an item that is condemned."""
        item = self.fleet.items[index]
        return self.stockings[index].stocks[-1] - item.order_quantity if item.condemned else None

    @cached_property
    def owed_to_systems(self) -> Array:
        """The backorders, by item."""
        return self.fleet.shelves.by_item(self.waiting * self.fleet.shelves.for_systems)

    def with_stocks(self, stocks: Stocks) -> "Plan":
        """The same, but for these items' stocks by site."""
        changed = (group.members for group in self.fleet.groups if not stocks.keys().isdisjoint(group.members))
        whole = {index: stocks.get(index, self.stockings[index].stocks) for index in chain.from_iterable(changed)}
        return plan_of(self.fleet, dict(enumerate(self.stockings)) | costed(self.fleet, whole))

    def after(self, earlier: "Plan") -> "Plan":
        """The same, knowing the exact figures of each item that is stocked as it was in `earlier`."""
        singles = {group.members[0] for group in self.fleet.groups if not group.family}
        singles &= {group.members[0] for group in earlier.fleet.groups if not group.family}
        known = {
            index: earlier.exactly.stockings[index]
            for index in singles
            if self.fleet.items[index] is earlier.fleet.items[index]
            and self.stockings[index].stocks == earlier.stockings[index].stocks
        }
        return Plan(self.fleet, self.stockings, known)

    @cached_property
    def spend(self) -> float:
        return math.fsum((self.fleet.prices * self.purchases_by_item).tolist())

    @cached_property
    def moves(self) -> int:
        return int(np.maximum(self.received, 0).sum()) if self.fleet.may_move else 0

    @cached_property
    def backorders(self) -> float:
        return float(self.owed_to_systems.sum())

    @cached_property
    def loss(self) -> float:
        return float(self.fleet.loss(np.arange(len(self.stockings)), self.owed_to_systems).sum())

    @cached_property
    def exactly(self) -> "Plan":
        """The same stocks, costed by the Exact method."""
        fleet, found, fitted = self.fleet, {**dict(enumerate(self.stockings)), **self.known_exactly}, []
        for group in fleet.groups:
            first, item = group.members[0], fleet.items[group.members[0]]
            if group.family:
                stocks = np.concatenate([self.stockings[index].stocks for index in group.members])
                found.update(zip(group.members, stockings_of(fleet.exact_families[first], stocks), strict=True))
            elif not (first in self.known_exactly or item.is_exact or item.is_lumpy):
                fitted.append(first)
        items = [fleet.items[index].by_exact_method for index in fitted]
        found.update(zip(fitted, stocked_with(items, [self.stockings[index].stocks for index in fitted]), strict=True))
        return plan_of(fleet, found)

    @property
    def availability(self) -> float | None:
        return self.fleet.availability(self.loss)

    @cached_property
    def replacing(self) -> float:
        """What replacing the condemned units costs for each unit of time, whatever the stocks."""
        return math.fsum((self.fleet.prices * column_of(self.fleet.items, "condemned")).tolist())

    @property
    def worth(self) -> float:
        """Of all its spares, owned or new."""
        return math.fsum((self.fleet.prices * self.fleet.shelves.by_item(self.stocks)).tolist())
