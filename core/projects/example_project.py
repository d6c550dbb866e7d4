"""A project of made-up parts, with sizes like those of a small helicopter fleet. It is the same every time."""

import math
import random
from collections.abc import Iterator
from itertools import product

from core.data.data_set import BY_SITE, ITEMS, SITES, DataSet
from core.data.importing import part_of
from core.data.meanings import inputs_of
from core.data.typed import with_new_choices
from core.files.sheet import Sheet
from core.models import MODELS
from core.projects.project import Project, TabState

NAME = "Helicopter parts (made up)"
_SYSTEMS = (
    "Hydraulic",
    "Fuel",
    "Main rotor",
    "Tail rotor",
    "Engine oil",
    "Bleed air",
    "Landing gear",
    "Cabin heat",
    "Hoist",
    "De-icing",
    "Autopilot",
    "Rotor brake",
    "Cargo hook",
    "Fire system",
    "Avionics cooling",
)
_PRICES = {
    "pump": 9000,
    "actuator": 14000,
    "control unit": 26000,
    "valve": 2400,
    "sensor": 1100,
    "motor": 5200,
    "regulator": 3800,
    "indicator": 1700,
    "gearbox": 41000,
    "manifold": 4600,
    "power supply": 6100,
    "servo": 17000,
    "harness": 1400,
    "switch panel": 2900,
    "damper": 7300,
    "relay box": 900,
}
_SITES: list[dict[str, object]] = [
    {
        "Base": base,
        "Supplied by": hub,
        "Aircraft": aircraft,
        "Flying hours (per month)": hours,
        "Transit time (days)": days,
    }
    for base, hub, aircraft, hours, days in (
        ("North", "", 24, 35, 6),
        ("South hub", "", "", "", 6),
        ("Coast", "South hub", 12, 35, 2),
        ("Island", "South hub", 6, 25, 6),
    )
]
# Each with its assembly, the share of that one's repairs which need it, and its price.
_PARTS = (
    ("Pump drive motor", "Hydraulic pump", 0.3, 2100),
    ("Pump rotor group", "Hydraulic pump", 0.45, 1500),
    ("Processor board", "Hydraulic control unit", 0.4, 4800),
    ("Memory module", "Processor board", 0.5, 650),
    ("Power board", "Hydraulic control unit", 0.35, 1900),
    ("Power board", "Fuel control unit", 0.3, 1900),
    ("Metering valve", "Fuel control unit", 0.5, 3600),
    ("Input shaft", "Main rotor gearbox", 0.25, 5200),
    ("Bearing pack", "Main rotor gearbox", 0.6, 2700),
)
# Each with its price, MTBF and order quantity.
_CONSUMABLES = (
    ("Hydraulic filter", 140, 900, 10),
    ("Fuel filter", 90, 700, 12),
    ("Igniter plug", 420, 1500, 6),
    ("Landing lamp", 260, 1200, 6),
)
_WEARING_OUT = {"damper": 0.1, "motor": 0.05}  # the share condemned
_FLEET_HOURS = 17_000  # a year, roughly
# What each tab needs beyond the facts in the tables.
_VALUES = {
    "fleet-budget": {"target_availability": "90%", "base_repair_time": "9 days"},
    "base-spares": {"base_channels": "2", "depot_channels": "12", "shortage_cost": "900 per day"},
    "repair-and-buy": {
        "buy_order_cost": "1200",
        "repair_order_cost": "400",
        "backorder_cost": "20000",
        "carrying_charge": "20% per year",
    },
    "order-timing": {
        "life_distribution": "weibull",
        "policy": "hold",
        "rush_lead_time": "30 days",
        "rush_premium": "40%",
        "shortage_cost": "300 per day",
    },
    "repair-or-scrap": {
        "limit_on": "cost",
        "repair_distribution": "lognormal",
        "repair_shape": "0.9",
        "shortage_cost": "60 per day",
    },
    "repair-shop": {
        "review_cycle": "1 month",
        "setup_cost": "1500",
        "backorder_cost": "20000",
        "extra_holding_cost": "25",
    },
    "on-site-spares": {
        "periods": "40",
        "processing_cost": "12",
        "holding_cost": "3",
        "surplus_share": "5%",
        "set_aside_cost": "150",
        "delay_cost": "40",
        "delivery_cost": "300",
    },
}


def _assemblies() -> Iterator[dict[str, object]]:
    draw = random.Random(1).random
    for system, (noun, usual_price) in product(_SYSTEMS, _PRICES.items()):
        price = round(usual_price * (0.5 + draw()) / 10) * 10
        mtbf, fitted, days = round(6 * math.exp(3 * draw())) * 100, 1 + int(2 * draw() ** 2), 20 + 5 * int(9 * draw())
        in_repair = _FLEET_HOURS * fitted / mtbf * days / 365
        yield {
            "Stock number": f"0{int(1000 * draw()):03}-00-{int(1000 * draw()):03}-{int(10000 * draw()):04}",
            "Name": f"{system} {noun}",
            "Part of": "",
            "Share of its repairs": "",
            "Unit price": price,
            "MTBF (hours)": mtbf,
            "Qty per aircraft": fitted,
            "NRTS": f"{0.5 + int(6 * draw()) / 10:.0%}",
            "Depot repair (days)": days,
            "On hand": int(1 + in_repair * (1 + draw()) + 2 * draw()),
            "Purchase lead time (days)": 90 + 30 * int(7 * draw()),
            "Share condemned": f"{_WEARING_OUT[noun]:.0%}" if noun in _WEARING_OUT else "",
            "Order quantity": "",
            "Repair cost": round(price * (0.2 + 0.4 * draw()) / 10) * 10,
            "Share repairable": f"{0.7 + int(6 * draw()) / 20:.0%}",
            "Life shape": round(2 + 2 * draw(), 1),
            "Chance the part is needed": f"{0.02 + 0.5 * draw() ** 2:.0%}",
        }


def _items() -> list[dict[str, object]]:
    items = list(_assemblies())
    named = {item["Name"]: item for item in items}

    def add(name: str, like: dict[str, object], price: int, cells: dict[str, object]) -> None:
        number = named[name]["Stock number"] if name in named else f"0900-00-{len(items):03}-{price:04}"
        own = {"Stock number": number, "Name": name, "Unit price": price, "Repair cost": price // 4, "On hand": ""}
        items.append(like | own | cells)
        named.setdefault(name, items[-1])

    for name, assembly, share, price in _PARTS:
        # Its own MTBF is for the tabs that plan each item by itself.
        mtbf = round(float(str(named[assembly]["MTBF (hours)"])) / share, -2)
        cells = {"Part of": assembly, "Share of its repairs": f"{share:.0%}", "MTBF (hours)": int(mtbf), "NRTS": "100%"}
        add(name, named[assembly], price, cells)
    for name, price, mtbf, lot in _CONSUMABLES:
        bought = {"Share condemned": "100%", "Order quantity": lot, "Purchase lead time (days)": 60, "On hand": lot}
        # To the tabs that know only repairs, a consumable comes back in the time and at the price of a new one.
        as_repair = {"Depot repair (days)": 60, "Repair cost": price, "Share repairable": "0%", "NRTS": "100%"}
        add(name, items[0], price, {"MTBF (hours)": mtbf, "Qty per aircraft": 1} | bought | as_repair)
    return items


def _misplaced(items: list[dict[str, object]]) -> list[dict[str, object]]:
    """Of some items, all spares lie at the smallest base."""
    return [
        {"Stock number": item["Stock number"], "Base": "Island", "On hand": item["On hand"]}
        for item in items[: len(_SYSTEMS) * len(_PRICES) : 13]
    ]


def _sheet(rows: list[dict[str, object]]) -> Sheet:
    cells = (tuple(rows[0]), *(tuple(map(str, row.values())) for row in rows))
    return Sheet(NAME, cells, tuple(range(len(cells))), ".")


def example_project() -> Project:
    """All tabs work on one data set."""
    first = MODELS["fleet-budget"]
    items = _items()
    listed = {ITEMS: items, SITES: _SITES, BY_SITE: _misplaced(items)}
    tables = {role: part_of(first, _sheet(rows)).table for role, rows in listed.items()}
    data = DataSet(NAME, tables, "year", is_example=True, currency="$")
    for name, values in _VALUES.items():
        for key, text in values.items():
            data = data.with_value(MODELS[name], inputs_of(MODELS[name])[key], text)
        data = with_new_choices(data, MODELS[name])
    return Project({}, dict.fromkeys(MODELS, TabState(NAME))).with_data(data)
