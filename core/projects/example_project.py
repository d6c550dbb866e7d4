"""A project of made-up parts, with sizes like those of a small helicopter fleet. It is the same every time."""

import math
import random
from collections.abc import Iterator
from itertools import product

from core.data.data_set import ITEMS, SITES, DataSet
from core.data.importing import part_of
from core.data.meanings import inputs_of
from core.data.typed import with_new_choices
from core.files.sheet import Sheet
from core.models import MODELS
from core.projects.project import Project, TabState

NAME = "Helicopter parts (made up)"
_SYSTEMS = (
    "Hydraulic", "Fuel", "Main rotor", "Tail rotor", "Engine oil", "Bleed air", "Landing gear", "Cabin heat", "Hoist",
    "De-icing", "Autopilot", "Rotor brake", "Cargo hook", "Fire system", "Avionics cooling",
)  # fmt: skip
_PRICES = {
    "pump": 9000, "actuator": 14000, "control unit": 26000, "valve": 2400, "sensor": 1100, "motor": 5200,
    "regulator": 3800, "indicator": 1700, "gearbox": 41000, "manifold": 4600, "power supply": 6100, "servo": 17000,
    "harness": 1400, "switch panel": 2900, "damper": 7300, "relay box": 900,
}  # fmt: skip
_SITES: list[dict[str, object]] = [
    {"Base": base, "Aircraft": aircraft, "Flying hours (per month)": hours, "Time from depot (days)": days}
    for base, aircraft, hours, days in (("North", 24, 35, 6), ("Coast", 12, 35, 8), ("Island", 6, 25, 12))
]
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


def _items() -> Iterator[dict[str, object]]:
    draw = random.Random(1).random
    for system, (noun, usual_price) in product(_SYSTEMS, _PRICES.items()):
        price = round(usual_price * (0.5 + draw()) / 10) * 10
        mtbf, fitted, days = round(6 * math.exp(3 * draw())) * 100, 1 + int(2 * draw() ** 2), 20 + 5 * int(9 * draw())
        in_repair = _FLEET_HOURS * fitted / mtbf * days / 365
        yield {
            "Stock number": f"0{int(1000 * draw()):03}-00-{int(1000 * draw()):03}-{int(10000 * draw()):04}",
            "Name": f"{system} {noun}",
            "Unit price": price,
            "MTBF (hours)": mtbf,
            "Qty per aircraft": fitted,
            "NRTS": f"{0.5 + int(6 * draw()) / 10:.0%}",
            "Depot repair (days)": days,
            "On hand": int(1 + in_repair * (1 + draw()) + 2 * draw()),
            "Purchase lead time (days)": 90 + 30 * int(7 * draw()),
            "Repair cost": round(price * (0.2 + 0.4 * draw()) / 10) * 10,
            "Share repairable": f"{0.7 + int(6 * draw()) / 20:.0%}",
            "Life shape": round(2 + 2 * draw(), 1),
            "Chance the part is needed": f"{0.02 + 0.5 * draw() ** 2:.0%}",
        }


def _sheet(rows: list[dict[str, object]]) -> Sheet:
    cells = (tuple(rows[0]), *(tuple(map(str, row.values())) for row in rows))
    return Sheet(NAME, cells, tuple(range(len(cells))), ".")


def example_project() -> Project:
    """All tabs work on one data set."""
    first = MODELS["fleet-budget"]
    tables = {ITEMS: part_of(first, _sheet(list(_items()))).table, SITES: part_of(first, _sheet(_SITES)).table}
    data = DataSet(NAME, tables, "year", is_example=True, currency="$")
    for name, values in _VALUES.items():
        for key, text in values.items():
            data = data.with_value(MODELS[name], inputs_of(MODELS[name])[key], text)
        data = with_new_choices(data, MODELS[name])
    return Project({}, dict.fromkeys(MODELS, TabState(NAME))).with_data(data)
