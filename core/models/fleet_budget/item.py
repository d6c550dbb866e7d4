"""One item's rows, gathered and checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.units import whole
from core.maths.arrays import Array
from core.maths.counts import LEAST_LUMPINESS
from core.maths.queues import check_load
from core.modelling.facts import DEPOT
from core.modelling.parameters import varied
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.network import depth_in, fault

MOST_IN_REPAIR = 20_000
MOST_QUEUED_LUMPINESS = 200
NO_MOST = 10**9
BASE_FIGURES = ("unqueued", "share", "least", "most")


class Site(NamedTuple):
    least: int = 0
    most: int = NO_MOST
    owned: int = 0
    in_repair: float = 0  # the mean, if there were no queue
    channels: int | None = None
    travelling: float = 0  # for a depot with limited channels: replacements on order
    share: float = 0  # of the demand on its supplier
    has_demand: bool = False
    supplier: int = -1  # a place in the item's sites, of which the depot is the last
    # The shares of its demand, and so of its backorders, that are for systems and for its assembly's repairs.
    for_systems: float = 0
    for_parent: float = 0
    name: str = DEPOT  # tidied
    repairs: float = 0  # for each unit of time

    @property
    def unqueued(self) -> float:
        """The mean of its own units on the way and in repair, but for those in a shop with limited channels."""
        return self.travelling + (0 if self.channels else self.in_repair)


@dataclass(frozen=True)
class Item:
    """Only its sites and what else shapes the curve are compared, so that a new price finds the curve made."""

    bases: tuple[Site, ...]
    depot: Site
    lumpiness: float
    method: str
    order_quantity: int
    base_rows: tuple[int, ...] = field(compare=False)
    depot_row: int | None = field(compare=False)
    unplaced: int = field(compare=False)  # owned, and free to go to any site
    standing: tuple[int, ...] = field(compare=False)  # owned, by the site where they are now
    condemned: float = field(compare=False)  # for each unit of time
    has_two_times: bool = field(compare=False)  # the depot repairs some units, and replaces others
    owned: int = field(compare=False)  # in all
    has_channels: bool = field(compare=False)
    has_hubs: bool = field(compare=False)
    most_out: float = field(compare=False)  # the largest mean of a base's units out, with no stock at the depot

    @property
    def is_lumpy(self) -> bool:
        """METRIC knows no bunches."""
        return self.lumpiness >= 1 + LEAST_LUMPINESS and self.method != "metric"

    @property
    def is_plain(self) -> bool:
        """Whether it can share its tables with other items."""
        return not (self.is_lumpy or self.has_channels or self.order_quantity > 1)

    @property
    def shares_depot(self) -> bool:
        return any(0 < base.share < 1 for base in self.bases)

    def needs_no_depot_stock(self, reach: int) -> bool:
        """A spare does at least as much at the only base, so long as that may hold it."""
        return len(self.bases) == 1 and self.bases[0].most >= reach

    @property
    def fits_tables(self) -> bool:
        """Whether `Tables` can describe it, if it has no parts and is none."""
        is_mixed = self.order_quantity > 1 or self.depot.travelling > 0
        return not (self.has_hubs or (self.is_lumpy and is_mixed))

    @property
    def is_exact(self) -> bool:
        if self.is_lumpy:
            return not ((self.depot.channels or self.has_two_times) and self.shares_depot)
        # A queue at the depot has too long a tail for VARI-METRIC's fit, and a lot too short a one.
        fits_badly = bool(self.depot.channels) or self.order_quantity > 1
        return self.method == "exact" or (self.method == "vari-metric" and fits_badly)

    @property
    def by_exact_method(self) -> "Item":
        exact: Item = varied(self, ["method"], ["exact"])
        return exact

    @cached_property
    def base_figures(self) -> Array:
        """With the axes (BASE_FIGURES, base)."""
        return np.array([(base.unqueued, base.share, base.least, base.most) for base in self.bases], dtype=float).T

    @property
    def sites(self) -> tuple[Site, ...]:
        return (*self.bases, self.depot)


def _limits(case: Case, may_move: bool) -> tuple[int, int, int]:
    """The least stock, the most, and what is owned and must stay."""
    staying = 0 if may_move else case.owned
    least = max(staying, case.min_stock)
    most = NO_MOST if case.max_stock is None else max(least, case.owned, min(case.max_stock, NO_MOST))
    return least, most, staying


def rows_by_site(cases: Sequence[Case], rows: Sequence[int]) -> dict[str, int]:
    """Of one item, by tidied name. Raises InputError."""
    found: dict[str, int] = {}
    for row in rows:
        if found.setdefault(tidy(cases[row].base), row) != row:
            raise InputError(
                "This base stands twice for the item. Keep one row for each, with its own name.", "base", row
            )
    return found


def _needed_by(parent: Item, cases: Sequence[Case], rows: Mapping[str, int]) -> dict[str, float]:
    """By site, the demand for a part that its assembly's repairs make."""
    own = list(rows.values())
    part = cases[own[0]]
    needed = {site.name: site.repairs * (part.share_of_parent_repairs or 0) for site in parent.sites}
    for site, row in zip(parent.bases, parent.base_rows, strict=True):
        if needed[site.name] and site.name not in rows:
            reason = f"{part.parent} is repaired at {cases[row].base}, so {part.item} needs a row there too. Add one."
            raise fault(reason, "base", [*own, row])
    return needed


def _demands(
    cases: Sequence[Case], rows: Mapping[str, int], suppliers: Mapping[str, str], needed: Mapping[str, float]
) -> dict[str, float]:
    """By site: those of its own systems and repairs, and what the sites below send on."""
    demands = {site: cases[row].demand_rate + needed.get(site, 0) for site, row in rows.items()}
    demands[DEPOT] = needed.get(DEPOT, 0)
    sent: dict[str, list[float]] = {}
    for site in sorted(rows, key=lambda site: -depth_in(suppliers, site)) if suppliers else rows:
        if site != DEPOT:
            case, supplier = cases[rows[site]], suppliers.get(site, DEPOT)
            demands[site] += sum(sent.get(site, ()))
            sent.setdefault(supplier, []).append(demands[site] * (1 - case.base_repair_fraction))
            if sent[supplier][-1] and supplier not in demands:
                hub = next(each.base for each in cases if tidy(each.base) == supplier)
                reason = f"{case.base} gets {case.item} through {hub}, so {case.item} needs a row there too. Add one."
                raise fault(reason, "base", [rows[site]])
    demands[DEPOT] += sum(sent.get(DEPOT, ()))
    return demands


def _base(case: Case, may_move: bool, demand: float, needed: float, supplier: int, suppliers_demand: float) -> Site:
    repairs, sent = demand * case.base_repair_fraction, demand * (1 - case.base_repair_fraction)
    return Site(
        *_limits(case, may_move),
        in_repair=repairs * case.base_repair_time,
        channels=case.base_channels,
        travelling=sent * case.ship_time,
        share=suppliers_demand and sent / suppliers_demand,
        has_demand=demand > 0,
        supplier=supplier,
        for_systems=demand and case.demand_rate / demand,
        for_parent=demand and needed / demand,
        name=tidy(case.base),
        repairs=repairs,
    )


def _depot(first: Case, own: Case | None, may_move: bool, demand: float, needed: float) -> Site:
    """Without a queue, a replacement on order is as good as a unit in a longer repair."""
    repairs = demand * (1 - first.condemned_share)
    in_repair, on_order = repairs * first.depot_repair_time, demand * first.condemned_share * first.buy_lead_time
    channels = first.depot_channels if first.condemned_share < 1 else None
    return Site(
        *(_limits(own, may_move) if own else (0, NO_MOST, 0)),
        in_repair=in_repair if channels else in_repair + on_order,
        channels=channels,
        travelling=on_order if channels else 0,
        has_demand=demand > 0,
        for_parent=demand and needed / demand,
        repairs=repairs,
    )


def item_of(
    cases: Sequence[Case],
    rows: Sequence[int],
    method: str,
    may_move: bool,
    suppliers: Mapping[str, str],
    parent: Item | None = None,
) -> Item:
    """Raises InputError."""
    first, by_site = cases[rows[0]], rows_by_site(cases, rows)
    depot_row = by_site.get(DEPOT)
    base_rows = tuple([row for row in rows if row != depot_row])
    if not (base_rows or parent):
        raise InputError("This item has only a depot row. Add a row for a base.", "base", rows[0])
    needed = _needed_by(parent, cases, by_site) if parent else {}
    demands = _demands(cases, by_site, suppliers, needed)
    places = {site: place for place, site in enumerate(site for site in by_site if site != DEPOT)}
    bases = []
    for base in places:
        supplier = suppliers.get(base, DEPOT)
        flows = demands[base], needed.get(base, 0), places.get(supplier, -1), demands.get(supplier, 0)
        bases.append(_base(cases[by_site[base]], may_move, *flows))
    depot = _depot(
        first, None if depot_row is None else cases[depot_row], may_move, demands[DEPOT], needed.get(DEPOT, 0)
    )
    standing = tuple(0 if row is None else cases[row].owned for row in (*base_rows, depot_row))
    owned = sum(standing) if first.owned_in_all is None else first.owned_in_all
    if owned < sum(standing):
        raise InputError(f"The sites alone have {whole(sum(standing))}. Enter at least that.", "owned_in_all", rows[0])
    condemned = demands[DEPOT] * first.condemned_share
    item = Item(
        tuple(bases),
        depot,
        # Units that fail together need the same part.
        parent.lumpiness if parent else first.lumpiness,
        method,
        first.order_quantity if condemned else 1,
        base_rows,
        depot_row,
        unplaced=owned - sum(site.owned for site in (*bases, depot)),
        standing=standing,
        condemned=condemned,
        has_two_times=0 < first.condemned_share < 1,
        owned=owned,
        has_hubs=any(base.supplier >= 0 for base in bases),
        has_channels=any(site.channels for site in (*bases, depot)),
        most_out=max((base.in_repair + base.travelling + base.share * depot.in_repair for base in bases), default=0),
    )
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
    *bases, depot = (site._replace(least=site.owned) for site in item.sites)
    return replace(item, bases=tuple(bases), depot=depot)
