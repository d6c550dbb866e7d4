"""Where each item is kept and repaired, and who asks whom for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.maths.playing import queue_settling_time
from core.modelling.facts import DEPOT
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.whole_fleet.stocks import Stocked

# Only a loop of suppliers or of assemblies goes deeper.
_DEEPEST = 200


@dataclass(eq=False)
class Point:
    """One item at one site. What is not repaired here goes to the supplier or, at the depot, is condemned."""

    stock: int
    repaired: float  # the share of the failed units that reach it
    repair_time: float
    channels: int | None
    delivery_time: float  # from its supplier or, at the depot, of a purchase
    lot: int = 1
    supplier: "Point | None" = None
    parts: list[tuple[float, "Point"]] = field(default_factory=list)  # each with its share of the repairs
    flow: float = 0  # the rate of failed units, while all systems fly

    def add_flow(self, rate: float) -> None:
        self.flow += rate
        for share, part in self.parts:
            part.add_flow(rate * self.repaired * share)
        if self.supplier:
            self.supplier.add_flow(rate * (1 - self.repaired))

    @property
    def lot_time(self) -> float:
        """How long the first unit of a lot waits for the last to be condemned."""
        condemned = self.flow * (1 - self.repaired)
        return (self.lot - 1) / condemned if condemned else 0

    def memory(self, lumpiness: float) -> float:
        """The longest that a removal is still felt here."""
        repair = resupply = 0.0
        if self.repaired and self.flow:
            repair, work = self.repair_time, self.flow * self.repaired * self.repair_time
            if self.channels and work >= self.channels:
                raise InputError("A shop has more work than its channels can do, so its queue never settles.")
            if self.channels:
                repair = lumpiness * queue_settling_time(work, self.channels, repair) / 2
            repair += max((part.memory(lumpiness) for _, part in self.parts), default=0)
        if self.repaired < 1 and self.flow:
            # A run starts part of the way through a lot, but only as far as the shelf can bear that.
            filling = self.lot_time * (self.stock < self.lot - 1)
            resupply = self.delivery_time + (self.supplier.memory(lumpiness) if self.supplier else filling)
        return max(repair, resupply)

    def slowest_lot(self) -> float:
        above = (*(part for _, part in self.parts), *filter(None, [self.supplier]))
        return max([self.lot_time, *(point.slowest_lot() for point in above)])


class Network:
    """Makes each point when it is first asked for, with all that it draws on."""

    def __init__(self, cases: Sequence[Case], items: Sequence[Stocked]) -> None:
        self.items = items
        self.points: dict[tuple[int, str], Point] = {}
        self._suppliers = {tidy(case.base): tidy(case.supplied_by) for case in cases if tidy(case.supplied_by)}
        self._ship_times: dict[str, float] = {}
        self._parts: dict[str, list[int]] = {}
        for case in cases:
            self._ship_times[tidy(case.base)] = max(self._ship_times.get(tidy(case.base), 0), case.ship_time)
        for index, item in enumerate(items):
            if tidy(item.first.parent):
                self._parts.setdefault(tidy(item.first.parent), []).append(index)

    def _bare_point(self, item: Stocked, site: str) -> Point:
        first, case, stock = item.first, item.cases.get(site), item.stocks.get(site, 0)
        if site == DEPOT:
            repair = (1 - first.condemned_share, first.depot_repair_time, first.depot_channels)
            return Point(stock, *repair, first.buy_lead_time, first.order_quantity)
        if case is None:  # the item only passes through
            return Point(stock, 0, 0, None, self._ship_times.get(site, 0))
        return Point(stock, case.base_repair_fraction, case.base_repair_time, case.base_channels, case.ship_time)

    def point(self, index: int, site: str, depth: int = 0) -> Point:
        if depth > _DEEPEST:
            raise InputError("Sites that supply each other, or items that are parts of each other, form a loop.")
        if (index, site) not in self.points:
            item = self.items[index]
            point = self._bare_point(item, site)
            if site != DEPOT:
                point.supplier = self.point(index, self._suppliers.get(site, DEPOT), depth + 1)
            for part in self._parts.get(tidy(item.first.item), ()) if point.repaired else ():
                share = self.items[part].first.share_of_parent_repairs or 0
                point.parts.append((share, self.point(part, site, depth + 1)))
            self.points[index, site] = point
        return self.points[index, site]
