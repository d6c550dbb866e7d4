"""What a plan comes to at each site, over all items."""

import math
from dataclasses import dataclass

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
    fleet, sites = plan.fleet, dict[str, SiteTotals]()
    purchases = [plan.bought(index) for index in range(len(fleet.items))]
    for index, place, _, name in fleet.sites():
        stocking, case, site = plan.stockings[index], fleet.firsts[index], fleet.items[index].sites[place]
        systems = fleet.systems.get(site.name, 0)
        if site.name not in sites:
            sites[site.name] = SiteTotals(name, availability=1 if systems else None)
        totals = sites[site.name]
        totals.stock += stocking.stocks[place]
        totals.stock_value += stocking.stocks[place] * case.unit_cost
        totals.spend += purchases[index][place] * case.unit_cost
        totals.backorders += stocking.backorders[place] * (index not in fleet.parents)
        if totals.availability:
            empty = stocking.backorders[place] * site.for_systems / (systems * case.quantity_per_system)
            totals.availability *= math.pow(max(0, 1 - empty), case.quantity_per_system)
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
        *[Column("Stock value", [each.stock_value for each in sites], "money")] * has_hubs,
        Column("Spend", [each.spend for each in sites], "money"),
        Column("Backorders waiting", [each.backorders for each in sites]),
        Column("Availability", [each.availability for each in sites], "share"),
    )
    return Table("By site", columns, depths=[each.depth for each in sites] if has_hubs else ())
