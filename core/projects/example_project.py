"""A project of made-up parts, with sizes like those of a small helicopter fleet. It is the same every time."""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from core.files.parts_list import list_from_sheet
from core.files.sheet import Sheet
from core.models import MODELS
from core.projects.project import Project, new_project

_SYSTEMS = (
    "Hydraulic", "Fuel", "Main rotor", "Tail rotor", "Engine oil", "Bleed air", "Landing gear", "Cabin heat", "Hoist",
    "De-icing", "Autopilot", "Rotor brake", "Cargo hook", "Fire system", "Avionics cooling",
)  # fmt: skip
_PRICES = {
    "pump": 9000, "actuator": 14000, "control unit": 26000, "valve": 2400, "sensor": 1100, "motor": 5200,
    "regulator": 3800, "indicator": 1700, "gearbox": 41000, "manifold": 4600, "power supply": 6100, "servo": 17000,
    "harness": 1400, "switch panel": 2900, "damper": 7300, "relay box": 900,
}  # fmt: skip
_BASES = {"North": 24, "Coast": 12, "Island": 6}  # aircraft at each

Cells = dict[str, object]


@dataclass(frozen=True)
class _Part:
    price: float
    removals: float  # a year, for the whole fleet
    buy_days: int
    repair_days: int
    luck: float  # from 0 to 1, for the smaller choices


def _base_spares(part: _Part) -> Iterator[Cells]:
    kept = round(0.2 + 0.5 * part.luck, 1)
    for base, aircraft in _BASES.items():
        removals = part.removals * aircraft / sum(_BASES.values())
        yield {
            "Base": base, "Failures per year": round(removals, 2), "Repaired at base": f"{kept:.0%}",
            "Base channels": 1 + int(removals / 25), "base_repair_rate (per year)": 40,
            "Time from depot (days)": 4 + 48 // aircraft, "Holding ($ per year)": round(0.2 * part.price),
            "Shortage ($ per day)": 900, "Depot channels": 1 + int(part.removals * part.repair_days / 365),
            "depot_repair_rate (per year)": round(365 / part.repair_days, 1),
        }  # fmt: skip


def _fleet_budget(part: _Part) -> Iterator[Cells]:
    for base, aircraft in _BASES.items():
        yield {
            "Base": base, "Aircraft": aircraft, "Unit price": part.price,
            "Demand per year": round(part.removals * aircraft / sum(_BASES.values()), 2),
            "Repaired at base": f"{0.2 + 0.5 * part.luck:.0%}", "Base repair (days)": 9,
            "Time from depot (days)": 4 + 48 // aircraft, "Depot repair (days)": part.repair_days,
        }  # fmt: skip


def _repair_and_buy(part: _Part) -> Iterator[Cells]:
    yield {
        "Demand per year": round(8 * part.removals), "Share repairable": f"{0.7 + round(5 * part.luck) / 20:.0%}",
        "Purchase lead time (days)": part.buy_days, "Repair lead time (days)": part.repair_days,
        "Price of a new unit": part.price, "Price of a repair": round(0.3 * part.price), "Carrying charge": "20%",
        "Backorder cost": round(2000 + part.price), "Holding costs": "From prices",
    }  # fmt: skip


def _order_timing(part: _Part) -> Iterator[Cells]:
    yield {
        "Life pattern": "Weibull", "MTBF (months)": round(18 + 60 * part.luck),
        "Life shape": round(2 + 2 * part.luck, 1),
        "When the spare arrives": "hold", "Lead time (days)": part.buy_days,
        "Rush lead time (days)": part.buy_days // 3,
        "Planned order": part.price, "Rush order": round(1.4 * part.price), "Cost while down ($ per day)": 300,
        "Holding the spare ($ per year)": round(0.25 * part.price),
    }  # fmt: skip


def _repair_or_scrap(part: _Part) -> Iterator[Cells]:
    yield {
        "MTBF (months)": round(18 + 60 * part.luck), "Cost while down ($ per day)": round(10 + part.price / 300),
        "Decide by": "cost", "Mean repair time (days)": part.repair_days, "Mean repair cost": round(0.6 * part.price),
        "Pattern of estimates": "Lognormal", "Shape of estimates": 0.9, "Cost of a new unit": part.price,
        "Lead time (days)": part.buy_days // 2,
    }  # fmt: skip


def _repair_shop(part: _Part) -> Iterator[Cells]:
    yield {
        "Customers": sum(_BASES.values()), "Failures": round(part.removals / 12, 2), "Setting up a run": 1500,
        "Repairing a unit": round(0.3 * part.price), "A customer waiting": 20000, "Extra space": 25,
        "Owning a spare": round(0.2 * part.price / 12),
    }  # fmt: skip


def _on_site_spares(part: _Part) -> Iterator[Cells]:
    yield {
        "Chance the part is needed": f"{0.02 + 0.5 * part.luck**2:.0%}",
        "A spare left over": round(0.05 * part.price),
    }


_ROWS: dict[str, Callable[[_Part], Iterator[Cells]]] = {
    "fleet-budget": _fleet_budget,
    "base-spares": _base_spares,
    "repair-and-buy": _repair_and_buy,
    "order-timing": _order_timing,
    "repair-or-scrap": _repair_or_scrap,
    "repair-shop": _repair_shop,
    "on-site-spares": _on_site_spares,
}


def _parts() -> Iterator[tuple[Cells, _Part]]:
    draw = random.Random(1).random
    for system, (noun, price) in product(_SYSTEMS, _PRICES.items()):
        number = f"0{int(1000 * draw()):03}-00-{int(1000 * draw()):03}-{int(10000 * draw()):04}"
        part = _Part(
            round(price * (0.5 + draw()) / 10) * 10,
            math.exp(4 * draw()),
            90 + 30 * int(10 * draw()),
            20 + 5 * int(9 * draw()),
            draw(),
        )
        yield {"Stock number": number, "Name": f"{system} {noun}"}, part


def example_project() -> Project:
    project, parts = new_project("$"), list(_parts())
    for name, rows_of in _ROWS.items():
        rows = [names | cells for names, part in parts for cells in rows_of(part)]
        cells = (tuple(rows[0]), *(tuple(map(str, row.values())) for row in rows))
        sheet = Sheet("Made-up helicopter parts", cells, tuple(range(1, len(cells) + 1)), ".")
        project = project.with_tab(name, replace(project.tabs[name], parts=list_from_sheet(MODELS[name], sheet)))
    fleet = project.tabs["fleet-budget"]
    aim = {**fleet.entry.fields, "budget": "", "target_availability": "90%"}
    return project.with_tab("fleet-budget", replace(fleet, entry=replace(fleet.entry, fields=aim)))
