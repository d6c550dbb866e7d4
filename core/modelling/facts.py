"""Facts about parts and sites that mean the same on every tab, and the headings that officers give them."""

from dataclasses import dataclass
from typing import Literal

from core.basics.numbers import tidy

DEPOT = "depot"


@dataclass(frozen=True)
class Fact:
    """A column that one tab reads as a fact is read as that fact by every other tab."""

    key: str
    headings: str = ""  # with commas between
    loose_headings: str = ""  # these may mean it, so a match is doubtful
    pattern: str = ""  # a heading of this form means it, whatever else its words suggest
    of_site: bool = False  # it belongs in the Sites table
    over_sites: Literal["", "sum", "mean"] = ""  # for a tab that takes an item whole; "": the sites must agree
    in_all: str = ""  # the input that its column is, in an Items table beside sites
    if_unsaid: str = ""  # its default in words, where the figure would say nothing to a reader


def is_depot(site: str) -> bool:
    return tidy(site) == DEPOT


_SYSTEM = r"(aircraft|a/?c|acft|system|vehicle|veh|ship|end item|platform|helicopter|machine|truck|tank|assembly|assy)"

ITEM = Fact(
    "item",
    "item code, part code, stock code, product code, nato stock number, nato stock no, material no, article number, "
    "article no, itemnum, matnr, default code, internal reference, product, product id, part num, item num, stock num",
    "code, ref, reference, id, article, component, lru",
)
NAME = Fact(
    "item_name",
    "name, description, nomenclature, item name, part name, item description, part description, designation, "
    "material description, short text, noun",
)
SITE = Fact(
    "base",
    "site, location, base name, site name, station, operating base, air base, airfield, garrison",
    "squadron, plant, port",
    of_site=True,
)
SYSTEMS = Fact(
    "systems",
    "aircraft, fleet size, number of aircraft, no of aircraft, aircraft assigned, aircraft count, number of systems, "
    "vehicles, number of vehicles, no of vehicles, ships, helicopters, machines, trucks, end items",
    "fleet, paa, a/c, acft, tails, airframes, strength",
    of_site=True,
    over_sites="sum",
)
OPERATING_HOURS = Fact(
    "operating_hours",
    "flying hours, flight hours, running hours, engine hours, op hours, usage hours, hours flown, fh, "
    "flying hours per aircraft, flight hours per aircraft, hours per aircraft, hours per system, hours per vehicle, "
    "operating hours per system, operating hours per vehicle, operating hours per aircraft, fh per aircraft",
    "hrs per veh, hours per veh, hrs per vehicle, hrs per aircraft, hours, utilisation, utilization, flying rate",
    of_site=True,
    over_sites="mean",
)
SHIP_TIME = Fact(
    "ship_time",
    "order and ship time, order ship time, resupply time, time from the depot, from depot, transit, transport time",
    "shipping, resupply, delivery",
    of_site=True,
)
MTBF = Fact(
    "mtbf",
    "mttf, mtbr, mtbur, mtbd, mfhbf, mfhbr, mean time between failures, mean time between failure, "
    "mean time between removals, hours between removals, hours between failures",
    "reliability",
)
MEAN_LIFE = Fact("mean_life")
FITTED = Fact(
    "quantity_per_system",
    "qpa, qpei, qps, number fitted, qty fitted, quantity fitted, no fitted, qty installed, quantity installed",
    "fitted, installed",
    pattern=rf"((qty|quantity|units?|no|number|pcs|each|ea|#)\.? ?)?(fitted|installed)? ?(per|/) ?{_SYSTEM}",
)
DEMAND = Fact(
    "demand_rate",
    "demands, removal rate, removals, failures, failure rate, mean demand, average demand",
    "usage, consumption, issues",
    over_sites="sum",
    in_all="fleet_demand",
)
FLEET_DEMAND = Fact("fleet_demand")
LUMPINESS = Fact("variance_to_mean", if_unsaid="units fail one at a time")
PRICE = Fact(
    "unit_cost",
    "unit price, unit cost, price, standard price, purchase price, acquisition cost, price each, cost each, "
    "moving price, moving average price, net price, std price",
    "value, unit value",
)
OWNED = Fact(
    "on_hand",
    "quantity on hand, qoh, soh, oh, oh qty, in stock, spares on hand, spares owned, spares held, owned, stock held",
    "stock, spares, holdings, held, balance, inventory, qty, quantity, unrestricted",
    over_sites="sum",
    in_all="owned_in_all",
)
REPAIRED_AT_BASE = Fact(
    "base_repair_fraction",
    "rts, percent base repair, pbr, repaired on base, fixed at base, % fixed at base, repaired locally",
)
NRTS = Fact("nrts", "nrts rate, not repairable this station, sent to depot")
BASE_REPAIR_TIME = Fact("base_repair_time", "base tat, base turnaround, base repair cycle time, brt, brct")
DEPOT_REPAIR_TIME = Fact(
    "depot_repair_time",
    "turnaround, tat, turnaround time, repair turnaround, repair turnaround time, repair tat, rtat, depot tat, "
    "depot turnaround, depot turnaround time, depot repair tat, repair cycle time, depot repair cycle time, drt, "
    "repair lead time, depot repair",
    "repair time, repair",
)
PURCHASE_LEAD_TIME = Fact(
    "buy_lead_time",
    "purchase lead time, procurement lead time, supplier lead time, plt, purchase lead",
    "lead time, lead",
)
# Many lists have such columns for other ends. A heading that could change an answer by itself is therefore only loose.
CONDEMNED = Fact(
    "condemned_share",
    "",
    "condemn, condemn %, condemned, condemnation, condemnation rate, condemn rate, depot condemnation "
    "rate, scrap, scrap rate, washout, "
    "washout rate, attrition rate, discard rate, ber rate",
)
ORDER_QUANTITY = Fact(
    "order_quantity",
    "",
    "eoq, economic order quantity, lot size, order lot, order qty, batch size, moq, minimum order quantity",
)
SUPPLIER = Fact(
    "supplied_by",
    "",
    "hub, resupplied by, supported by, supplied from, resupplied from, supplying site, supporting site, parent site, "
    "parent base, supply point",
    of_site=True,
)
PARENT = Fact(
    "parent",
    "nha, next higher assembly, next higher assy, nha nsn, nha part number, parent item, parent part, parent assembly, "
    "parent nsn, parent part number",
    "used in, used on, assembly, parent lru, belongs to",
)
PARENT_SHARE = Fact(
    "share_of_parent_repairs",
    "",
    "replacement factor, replacement rate, replacement percentage, replacement, repair factor, share of repairs, "
    "share of nha repairs, fault share",
)
CARRYING_CHARGE = Fact("carrying_charge", "carrying rate, holding rate")
REPAIR_COST = Fact("repair_cost", "repair cost, repair price, cost of repair, cost to repair")
_FAILURES = r"(removals?|failures?|demands?|(removal|failure|demand) rate|mrr|mrf)"
_HOURS = r"((operating|flying|flight|op) )?(hours?|hrs?|h|fh)"
PER_THOUSAND_HOURS = Fact(
    "removals_per_1000_hours", pattern=rf"{_FAILURES} ?(per|/) ?(1[,. ]?000|1 ?k|k|thousand) ?{_HOURS}"
)
PER_MILLION_HOURS = Fact(
    "failures_per_million_hours", "fpmh", pattern=rf"{_FAILURES} ?(per|/) ?(million|1[,. ]?000[,. ]?000|1e6) ?{_HOURS}"
)
GIVING_DEMAND = (DEMAND, FLEET_DEMAND, MTBF, MEAN_LIFE, PER_THOUSAND_HOURS, PER_MILLION_HOURS)
