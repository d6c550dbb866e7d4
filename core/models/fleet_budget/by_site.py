"""What a plan comes to at each site, over all items."""

from dataclasses import dataclass

import numpy as np

from core.basics.numbers import tidy
from core.basics.report import Column, Table
from core.modelling.facts import DEPOT
from core.models.fleet_budget.network import depth_in
from core.models.fleet_budget.plan import Plan


@dataclass
class SiteTotals:
    name: str
    supplier: str = ""  # "" for the depot itself
    depth: int = 0  # the sites above it
    stock: int = 0
    stock_value: float = 0
    spend: float = 0
    backorders: float = 0  # of the items that are fitted to the systems
    availability: float | None = None  # None without systems


def site_totals(plan: Plan) -> list[SiteTotals]:
    """With hubs, each site follows its supplier. Otherwise they are in the order of the answers.

    A site's availability is the product over items of (1 - B / NZ)^Z, with B owed to its own N systems.
    """
    fleet, shelves, sites = plan.fleet, plan.fleet.shelves, dict[str, SiteTotals]()
    site_of = shelves.site_numbers
    for shelf in np.unique(site_of, return_index=True)[1].tolist():
        sites[shelves.sites[shelf].name] = SiteTotals(shelves.names[shelf])
    prices, fitted = fleet.prices[shelves.items], fleet.fitted[shelves.items]
    systems = np.array([fleet.systems.get(key, 0) for key in sites])
    is_fitted = ~np.isin(shelves.items, list(fleet.parents))
    empty = plan.waiting * shelves.for_systems / (np.maximum(systems, 1)[site_of] * fitted)
    available = np.ones(len(sites))
    np.multiply.at(available, site_of, np.maximum(1 - empty, 0) ** fitted)
    amounts = (plan.stocks, plan.stocks * prices, plan.purchases * prices, plan.waiting * is_fitted)
    sums = np.array([np.bincount(site_of, each) for each in amounts]).T.tolist()
    for place, totals in enumerate(sites.values()):
        stock, totals.stock_value, totals.spend, totals.backorders = sums[place]
        totals.stock, totals.availability = round(stock), available.item(place) if systems[place] else None
    above = {key: fleet.suppliers.get(key, DEPOT) for key in sites if key != DEPOT}
    for key, supplier in above.items():
        sites[key].supplier, sites[key].depth = sites[supplier].name, depth_in(above, key)

    def with_those_below(key: str) -> list[SiteTotals]:
        return [sites[key], *(each for site in above if above[site] == key for each in with_those_below(site))]

    return with_those_below(tidy(DEPOT)) if fleet.suppliers else list(sites.values())


def site_table(plan: Plan) -> Table:
    sites, has_hubs = site_totals(plan), bool(plan.fleet.suppliers)
    columns = (
        Column("Site", [each.name for each in sites]),
        *[Column("Supplied by", [each.supplier for each in sites])] * has_hubs,
        Column("Stock", [each.stock for each in sites]),
        *[Column("Stock value", [each.stock_value for each in sites], "money")] * (has_hubs or bool(plan.placed.any())),
        Column("Spend", [each.spend for each in sites], "money"),
        # Those at a depot or a hub are owed to other sites, and can be misread as adding to the fleet's.
        Column("Backorders waiting", [each.backorders for each in sites], is_technical=True),
        Column("Availability", [each.availability for each in sites], "share"),
    )
    return Table("By site", columns, is_summary=True, depths=[each.depth for each in sites] if has_hubs else ())
