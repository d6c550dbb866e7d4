"""The examples."""

from core.modelling.example import Example, typed_rows
from core.models.fleet_budget.case import METHODS


def _helicopters() -> Example:
    parts = (
        ("Gearbox", 41000, 9, "20%", 60),
        ("Fuel pump", 9000, 30, "40%", 40),
        ("Servo", 17000, 18, "30%", 45),
        ("Valve", 1200, 42, "60%", 30),
    )
    rows = tuple(
        {
            "item": item,
            "base": base,
            "demand_rate": str(demand * systems // 36),
            "unit_cost": str(price),
            "base_repair_fraction": kept,
            "base_repair_time": "5 days",
            "ship_time": f"{ship} days",
            "depot_repair_time": f"{days} days",
            "systems": str(systems),
            "budget": "250000",
        }
        for item, price, demand, kept, days in parts
        for base, systems, ship in (("North", 24, 6), ("Coast", 12, 10))
    )
    return Example("Four helicopter parts at two bases (made up)", rows)


def _equal_bases(method: str, backorders: str) -> Example:
    shared = {
        "item": "Part",
        "demand_rate": "23.2",
        "unit_cost": "1",
        "base_repair_fraction": "0.2",
        "base_repair_time": "0.01",
        "ship_time": "0.01",
        "depot_repair_time": "0.02531",
        "budget": "6",
        "method": method,
    }
    rows = tuple(shared | {"base": f"Base {number}"} for number in range(1, 6))
    return Example(
        f"Five equal bases and six spares, method {METHODS[method]}",
        rows,
        {"stock_level": "1", "list_backorders": backorders},
    )


OPENING = Example(
    "Eight helicopter parts at three bases (made up)",
    typed_rows(
        "item item_name unit_cost mtbf quantity_per_system depot_repair_time on_hand",
        ("1615-00-410-2207", "Tail gearbox", 41000, 2400, 1, "60 days", 1),
        ("2915-00-733-0158", "Fuel pump", 9000, 1100, 2, "40 days", 2),
        ("1650-00-268-9341", "Main rotor servo", 17000, 2600, 3, "45 days", 1),
        ("4810-00-905-6612", "Bleed air valve", 1200, 700, 2, "30 days", 2),
        ("6115-00-147-3870", "Starter generator", 12500, 900, 2, "35 days", 3),
        ("6610-00-582-7704", "Attitude indicator", 6800, 1500, 2, "50 days", 1),
        ("5821-00-319-4486", "VHF radio", 5400, 1300, 1, "25 days", 0),
        ("1630-00-674-1029", "Wheel brake", 3200, 800, 2, "20 days", 1),
        budget=250000,
    ),
    sites=typed_rows(
        "base systems operating_hours ship_time",
        ("North", 18, "35 per month", "4 days"),
        ("Coast", 12, "35 per month", "6 days"),
        ("Island", 6, "25 per month", "10 days"),
    ),
    currency="$",
)
EXAMPLES = (
    _helicopters(),
    _equal_bases("vari-metric", "0.6058"),
    _equal_bases("metric", "0.5743"),
    _equal_bases("exact", "0.6078"),
)
