"""The examples."""

from core.modelling.model import Example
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
            "item": item, "base": base, "demand_rate": str(demand * systems // 36), "unit_cost": str(price),
            "base_repair_fraction": kept, "base_repair_time": "5 days", "ship_time": f"{ship} days",
            "depot_repair_time": f"{days} days", "systems": str(systems), "budget": "250000",
        }
        for item, price, demand, kept, days in parts
        for base, systems, ship in (("North", 24, 6), ("Coast", 12, 10))
    )  # fmt: skip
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


EXAMPLES = (
    _helicopters(),
    _equal_bases("vari-metric", "0.6058"),
    _equal_bases("metric", "0.5743"),
    _equal_bases("exact", "0.6078"),
)
