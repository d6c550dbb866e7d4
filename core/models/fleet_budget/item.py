"""One item's rows, gathered and checked."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.units import whole
from core.maths.counts import LEAST_LUMPINESS
from core.maths.queues import check_load
from core.modelling.facts import is_depot
from core.models.fleet_budget.case import Case

MOST_IN_REPAIR = 20_000
MOST_QUEUED_LUMPINESS = 200


@dataclass(frozen=True)
class Site:
    least: int = 0
    most: int = 10**9
    owned: int = 0
    in_repair: float = 0  # the mean, if there were no queue
    channels: int | None = None
    travelling: float = 0
    share: float = 0  # of the depot's work
    has_demand: bool = False

    @property
    def unqueued(self) -> float:
        """The mean of its own units on the way and in repair, but for those in a shop with limited channels."""
        return self.travelling + (0 if self.channels else self.in_repair)


@dataclass(frozen=True)
class Item:
    """Only what shapes the curve is compared, so that a new budget or price finds the curve already made."""

    bases: tuple[Site, ...]
    depot: Site
    lumpiness: float
    method: str
    base_rows: tuple[int, ...] = field(compare=False)
    depot_row: int | None = field(compare=False)
    unplaced: int = field(compare=False)  # owned, but at no known site

    @property
    def is_lumpy(self) -> bool:
        """METRIC knows no bunches."""
        return self.lumpiness >= 1 + LEAST_LUMPINESS and self.method != "metric"

    @property
    def shares_depot(self) -> bool:
        return any(0 < base.share < 1 for base in self.bases)

    def needs_no_depot_stock(self, most_out: int) -> bool:
        """A spare does at least as much at the only base, so long as that may hold it."""
        return len(self.bases) == 1 and self.bases[0].most >= most_out

    @property
    def is_exact(self) -> bool:
        if self.is_lumpy:
            return not (self.depot.channels and self.shares_depot)
        # A queue at the depot has too long a tail for VARI-METRIC's fit, so it gets the exact sum too.
        return self.method == "exact" or (self.method == "vari-metric" and bool(self.depot.channels))

    @property
    def owned(self) -> int:
        return self.unplaced + sum(site.owned for site in self.sites)

    @property
    def sites(self) -> tuple[Site, ...]:
        return (*self.bases, self.depot)


def _limits(case: Case) -> tuple[int, int, int]:
    """The least stock, the most, and what is owned."""
    least = max(case.owned, case.min_stock)
    most = Site.most if case.max_stock is None else max(least, min(case.max_stock, Site.most))
    return least, most, case.owned


def _base(case: Case, sent_by_all: float) -> Site:
    return Site(
        *_limits(case),
        in_repair=case.base_work,
        channels=case.base_channels,
        travelling=case.sent_rate * case.ship_time,
        share=sent_by_all and case.sent_rate / sent_by_all,
        has_demand=case.demand_rate > 0,
    )


def item_of(cases: Sequence[Case], rows: Sequence[int], method: str) -> Item:
    """Raises InputError."""
    seen = set()
    for row in rows:
        if tidy(cases[row].base) in seen:
            raise InputError(
                "This base stands twice for the item. Keep one row for each, with its own name.", "base", row
            )
        seen.add(tidy(cases[row].base))
    base_rows = tuple(row for row in rows if not is_depot(cases[row].base))
    depot_row = next((row for row in rows if row not in base_rows), None)
    if not base_rows:
        raise InputError("This item has only a depot row. Add a row for a base.", "base", rows[0])
    first, sent = cases[rows[0]], sum(cases[row].sent_rate for row in base_rows)
    bases = tuple(_base(cases[row], sent) for row in base_rows)
    depot = Site(
        *((0, Site.most, 0) if depot_row is None else _limits(cases[depot_row])),
        in_repair=sent * first.depot_repair_time,
        channels=first.depot_channels,
        has_demand=sent > 0,
    )
    placed = sum(cases[row].owned for row in rows)
    owned = placed if first.owned_in_all is None else first.owned_in_all
    if owned < placed:
        raise InputError(f"The sites alone have {whole(placed)}. Enter at least that.", "owned_in_all", rows[0])
    item = Item(bases, depot, first.lumpiness, method, base_rows, depot_row, owned - placed)
    for site, row in zip(item.sites, (*base_rows, rows[0]), strict=True):
        if site.in_repair + site.travelling > MOST_IN_REPAIR:
            raise InputError(
                f"Over {whole(MOST_IN_REPAIR)} units would be in repair or on the way. Check the time unit.",
                "demand_rate",
                row,
            )
        if site.channels:
            shop, name = ("The depot", "depot_channels") if site is depot else ("This base's shop", "base_channels")
            check_load(shop, site.in_repair, site.channels, name, row, highest=0.99)
            if item.lumpiness > MOST_QUEUED_LUMPINESS:
                reason = f"Limited channels need a lumpiness of at most {MOST_QUEUED_LUMPINESS}. Leave this empty."
                raise InputError(reason, name, row)
    return item


def without_least_stocks(item: Item) -> Item:
    """The item as it is when nothing may be bought, not even to reach a least stock."""
    if all(site.least == site.owned for site in item.sites):
        return item
    *bases, depot = (replace(site, least=site.owned) for site in item.sites)
    return replace(item, bases=tuple(bases), depot=depot)
