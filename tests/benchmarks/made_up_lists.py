"""Seeded, made-up lists of real size, written as files."""

import numpy as np

from core.cases.reader import CaseReader
from core.models import MODELS
from core.projects.project import new_project
from tests.support import between, write_rows


def _varied(declared, value, random):
    """Demand spans two orders of magnitude, and most other inputs one."""
    quantity = declared.quantity
    if not quantity or not value or declared.name.endswith("channels"):
        return value + 2 if declared.name.endswith("channels") else value  # so that no shop is overloaded
    if quantity.is_share:
        return round(value * random.uniform(0.6, 1.1), 3)
    if declared.name.endswith(("shape", "rate")) and declared.name != "demand_rate":
        return round(value * random.uniform(0.85, 1.15), 4)
    low, high = (0.02, 2) if declared.name == "demand_rate" else (0.35, 3)
    value *= between(random, low, high)
    return max(1, round(value)) if quantity.is_whole else float(f"{value:.4g}")


def write_varied(path, name, count):
    """A tab's opening example, `count` rows of it, each with all its numbers varied."""
    model, random, rows = MODELS[name], np.random.default_rng(1), []
    data = new_project().data_of(model)
    item = CaseReader(model, data).item(0)
    while len(rows) < count:
        shared, label = {}, f"Made up {len(rows)}"
        for finder in item.finders:
            given = {key: value for key, value in finder.found.items() if key in model.parameters and value is not None}
            row = {key: _varied(model.parameters[key], value, random) for key, value in given.items()}
            if "repair_price" in row:
                row["repair_price"] = round(row["unit_price"] * random.uniform(0.1, 0.6), 2)
            shared = shared or {key: value for key, value in row.items() if model.parameters[key].level}
            named = {"item": label} | ({"base": finder.row.site} if model.is_by_site else {})
            rows.append(row | shared | named | ({"time_unit": data.time_unit} if model.has_time_unit else {}))
    return write_rows(path, rows[:count])


def write_sites(path, hubs=0):
    """Ten bases, shared out among the hubs."""
    hub_rows = [{"base": f"Hub {hub}", "ship_time": 0.03} for hub in range(hubs)]
    bases = [
        {
            "base": f"Base {base}",
            "systems": 6 + 2 * (base % 5),
            "operating_hours": 360,
            "ship_time": 0.01 + 0.002 * base,
        }
        | ({"supplied_by": f"Hub {base % hubs}"} if hubs else {})
        for base in range(10)
    ]
    return write_rows(path, [*bases, *hub_rows])


def write_items(path, count, parts_each=0):
    """For the bases of `write_sites`."""
    random, rows = np.random.default_rng(1), []
    for item in range(count):
        price = between(random, 500 if parts_each else 50, 50_000)
        times = {"base_repair_fraction": 0.3, "base_repair_time": 0.02}
        times["depot_repair_time"] = round(between(random, 0.05, 0.3), 4)
        rows.append(
            {"item": f"A{item}", "unit_cost": round(price, 2), "mtbf": round(between(random, 300, 70_000))} | times
        )
        for part in range(parts_each):
            own = {"item": f"A{item}-{part}", "unit_cost": round(price * between(random, 0.03, 0.3), 2)}
            rows.append(own | times | {"parent": f"A{item}", "share_of_parent_repairs": round(0.8 / parts_each, 3)})
    return write_rows(path, rows)


def write_lumpy(path, count, is_lumpy):
    """At one site. Lumpiness has a median of 6, 2% lie above 200, and the most is 1,750; lead times reach 33 months."""
    random, rows = np.random.default_rng(1), []
    for item in range(count):
        lumpiness = min(1750, max(1, 6 * np.exp(1.707 * random.normal())))
        monthly = min(65, lumpiness * between(random, 0.02, 0.2))
        row = {"item": item, "unit_cost": round(between(random, 1, 3000), 2), "demand_rate": round(12 * monthly, 3)}
        row |= {"ship_time": 0, "depot_repair_time": round(between(random, 1, 33) / 12, 3)}
        rows.append(row | {"variance_to_mean": round(lumpiness, 2) if is_lumpy else 1})
    return write_rows(path, rows)
