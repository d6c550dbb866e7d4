"""One item's rows, gathered and checked."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.maths.queues import check_load
from core.modelling.facts import is_depot
from core.models.fleet_budget.case import Case

MOST_IN_REPAIR = 20_000


@dataclass(frozen=True)
class Site:
    least: int = 0
    most: int = 10**9
    owned: int = 0
    in_repair: float = 0  # the mean, if there were no queue
    channels: int | None = None
    travelling: float = 0
    share: float = 0  # of the depot's work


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
    wants_fill_rates: bool = True  # not for a plan that is made only to be compared

    @property
    def is_exact(self) -> bool:
        """A queue at the depot has too long a tail for VARI-METRIC's fit, so it gets the exact sum too."""
        return self.lumpiness == 1 and (
            self.method == "exact" or (self.method == "vari-metric" and bool(self.depot.channels))
        )

    @property
    def sites(self) -> tuple[Site, ...]:
        return (*self.bases, self.depot)


def _site(case: Case | None, in_repair: float, channels: int | None, travelling: float = 0, share: float = 0) -> Site:
    least = max(case.on_hand, case.min_stock) if case else 0
    most = max(least, min(case.max_stock, Site.most)) if case and case.max_stock is not None else Site.most
    return Site(least, most, case.on_hand if case else 0, in_repair, channels, travelling, share)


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
    bases = tuple(
        _site(case, case.base_work, case.base_channels, case.sent_rate * case.ship_time, sent and case.sent_rate / sent)
        for case in (cases[row] for row in base_rows)
    )
    depot = _site(None if depot_row is None else cases[depot_row], sent * first.depot_repair_time, first.depot_channels)
    placed = sum(cases[row].on_hand for row in rows)
    owned = placed if first.owned_in_all is None else first.owned_in_all
    if owned < placed:
        raise InputError(f"The sites alone have {placed:,}. Enter at least that.", "owned_in_all", rows[0])
    item = Item(bases, depot, first.lumpiness, method, base_rows, depot_row, owned - placed)
    for site, row in zip(item.sites, (*base_rows, rows[0]), strict=True):
        if site.in_repair + site.travelling > MOST_IN_REPAIR:
            raise InputError(
                f"Over {MOST_IN_REPAIR:,} units would be in repair or on the way. Check the time unit.",
                "demand_rate",
                row,
            )
        if site.channels:
            shop, name = ("The depot", "depot_channels") if site is depot else ("This base's shop", "base_channels")
            check_load(shop, site.in_repair, site.channels, name, row, highest=0.99)
    return item


def without_least_stocks(item: Item) -> Item:
    """The item as it is when nothing may be bought, not even to reach a least stock."""
    if all(site.least == site.owned for site in item.sites):
        return item
    *bases, depot = (replace(site, least=site.owned) for site in item.sites)
    return replace(item, bases=tuple(bases), depot=depot)
