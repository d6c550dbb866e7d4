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
        return value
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
