"""Rules that work an input out from other cells, and the inputs that only such rules read."""

from typing import Any

from core.basics.errors import InputError
from core.basics.quantities import (
    COUNT,
    DURATION,
    HOURS,
    HOURS_RATE,
    MONEY,
    NUMBER,
    RATE,
    SHARE,
    SHARE_RATE,
    Quantity,
)
from core.modelling import facts
from core.modelling.facts import Fact
from core.modelling.parameters import Level, Parameter, Rule

# Not a column: the share of the whole fleet's use that falls on the row's site.
SITE_SHARE = "site_share"


def _life_from_mtbf(mtbf: float, hours: float) -> float:
    if not hours:
        raise InputError("A unit that never runs never fails. Enter hours above 0.", "operating_hours")
    return mtbf / hours


DEMAND_FROM_MTBF = Rule(
    "systems × operating hours × number fitted ÷ MTBF",
    ("mtbf", "systems", "operating_hours", "quantity_per_system"),
    lambda mtbf, systems, hours, fitted: systems * hours * fitted / mtbf,
)
DEMAND_FROM_LIFE = Rule(
    "systems × number fitted ÷ mean life",
    ("mean_life", "systems", "quantity_per_system"),
    lambda life, systems, fitted: systems * fitted / life,
)
DEMAND_FROM_THOUSAND_HOURS = Rule(
    "systems × operating hours × removals per 1,000 hours ÷ 1,000",
    ("removals_per_1000_hours", "systems", "operating_hours"),
    lambda rate, systems, hours: systems * hours * rate / 1000,
)
DEMAND_FROM_MILLION_HOURS = Rule(
    "systems × operating hours × number fitted × failures per million hours ÷ a million",
    ("failures_per_million_hours", "systems", "operating_hours", "quantity_per_system"),
    lambda rate, systems, hours, fitted: systems * hours * fitted * rate / 1e6,
)
DEMAND_OF_SITE = Rule(
    "the demand of all bases, split by their systems and hours",
    ("fleet_demand", SITE_SHARE),
    lambda demand, share: demand * share,
)
ITEM_DEMAND = (DEMAND_FROM_MTBF, DEMAND_FROM_LIFE, DEMAND_FROM_THOUSAND_HOURS, DEMAND_FROM_MILLION_HOURS)
SITE_DEMAND = (DEMAND_OF_SITE, *ITEM_DEMAND)
REPAIRED_FROM_NRTS = Rule("1 - NRTS", ("nrts",), lambda nrts: 1 - nrts)
LIFE_FROM_MTBF = Rule("MTBF ÷ operating hours", ("mtbf", "operating_hours"), _life_from_mtbf)
HOLDING_FROM_PRICE = Rule("price × carrying charge", ("unit_cost", "carrying_charge"), lambda price, rate: price * rate)
BASE_RATE_FROM_TIME = Rule("1 ÷ base repair time", ("base_repair_time",), lambda time: 1 / time)
DEPOT_RATE_FROM_TIME = Rule("1 ÷ depot repair time", ("depot_repair_time",), lambda time: 1 / time)
TIME_FROM_TURNAROUND = Rule("the depot repair time", ("depot_repair_time",), lambda time: time)
REPAIR_FROM_PRICE = Rule(
    "price × repair cost share", ("unit_cost", "repair_cost_share"), lambda price, share: price * share
)
COST_FROM_PRICE = Rule("the unit price", ("unit_cost",), lambda price: price)


def _source(fact: Fact, label: str, quantity: Quantity, help: str, **more: Any) -> Parameter:
    more = {"required": "default" not in more, "level": Level.ROW if fact.of_site else Level.ITEM, **more}
    return Parameter(name=fact.key, label=label, quantity=quantity, help=help, fact=fact, is_source=True, **more)


_SOURCES = (
    _source(facts.MTBF, "MTBF", HOURS, "Operating hours between removals, for one fitted unit.", positive=True),
    _source(facts.MEAN_LIFE, "Mean life", DURATION, "Calendar time between removals, for one unit.", positive=True),
    _source(
        facts.PER_THOUSAND_HOURS,
        "Removals per 1,000 hours",
        NUMBER,
        "Of all units in one system, in 1,000 of its hours.",
    ),
    _source(
        facts.PER_MILLION_HOURS,
        "Failures per million hours",
        NUMBER,
        "Of one fitted unit, in a million operating hours.",
    ),
    _source(facts.SYSTEMS, "Systems", COUNT, "The aircraft, ships or vehicles at each base.", low=1, high=10**6),
    _source(facts.OPERATING_HOURS, "Operating hours", HOURS_RATE, "The hours that one system flies or runs."),
    _source(facts.FITTED, "Fitted per system", COUNT, "How many of this item one system needs.", default=1, low=1),
    _source(facts.DEMAND, "Removals", RATE, "Removals of this item.", level=Level.ROW, rules=ITEM_DEMAND),
    _source(facts.FLEET_DEMAND, "Demand, all bases", RATE, "Removals of this item at all bases together."),
    _source(facts.PRICE, "Unit price", MONEY, "What one new unit costs."),
    _source(facts.NRTS, "NRTS", SHARE, "The share of removals that the base can't repair.", high=1, level=Level.ROW),
    _source(
        facts.BASE_REPAIR_TIME,
        "Base repair time",
        DURATION,
        "The mean time of one repair at the base.",
        positive=True,
        level=Level.ROW,
    ),
    _source(
        facts.DEPOT_REPAIR_TIME,
        "Depot repair time",
        DURATION,
        "The mean time of one repair at the depot.",
        positive=True,
    ),
    _source(
        facts.CARRYING_CHARGE,
        "Carrying charge",
        SHARE_RATE,
        "The cost of holding a spare, as a share of its price, such as 20% per year.",
        positive=True,
        high=10,
    ),
    _source(
        Fact("rush_premium"),
        "Rush premium",
        SHARE,
        "How much more a rush order costs than a planned one, such as 40%.",
        high=100,
    ),
    _source(
        Fact("repair_cost_share"),
        "Repair cost share",
        SHARE,
        "What a repair costs, as a share of a new unit's price, such as 30%.",
        high=1,
    ),
    _source(Fact("review_cycle"), "Review cycle", DURATION, "The time from one review to the next.", positive=True),
    _source(
        Fact("surplus_share"),
        "Left-over penalty",
        SHARE,
        "The penalty for a spare left over, as a share of its price.",
        high=1,
    ),
)
SOURCES = {each.name: each for each in _SOURCES}
