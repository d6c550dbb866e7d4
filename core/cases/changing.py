"""What a what-if does to one row's input."""

import math
from collections.abc import Sequence

from core.basics.numbers import tidy
from core.cases.context import Context
from core.cases.joining import Row
from core.data.what_ifs import Step
from core.modelling import facts
from core.modelling.parameters import Level, Parameter


def steps_for(context: Context, row: Row, declared: Parameter, follows_assembly: bool) -> list[Step]:
    """A change for all sites passes over the depot's row, which has no demand or travel."""
    items, site = context.joined.item_keys(row.item), tidy(row.site)
    # A change for all items reaches such a part through its assembly.
    items |= set() if follows_assembly else {""}
    keys = {(item, site) for item in items if site}
    if site != facts.DEPOT or declared.level > Level.ROW:
        keys |= {(item, "") for item in items}
    return [step for rows, step in context.steps[declared.name] if (rows or {("", "")}) & keys]


def after_steps(context: Context, row: Row, declared: Parameter, value: float, steps: Sequence[Step]) -> float:
    """A time can't be cut below nothing, nor a share raised above all. Raises InputError for other limits."""
    for step in steps:
        assert declared.quantity
        if (value := step.on(value)) != math.inf:
            value = round(value, 0 if declared.quantity.is_whole else 15)
            held = min(max(value, 0), 1 if declared.quantity.is_share and declared.high == 1 else math.inf)
            if held != value:
                context.held_back.setdefault((declared.name, held), set()).add(row.item)
            value = declared.checked(held)
    return value
