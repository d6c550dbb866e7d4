"""The inputs that no cell, rule or place can change from row to row. They are found once for a whole list."""

from dataclasses import dataclass, field
from typing import Any

from core.cases.faults import Faulty
from core.cases.finding import Context, Finder, Origin
from core.cases.joining import Row
from core.modelling import facts
from core.modelling.parameters import Level, Parameter, Rule

# Every other fact can be summed over sites, or settled by a row's place among them.
_PLAIN_FACTS = (None, facts.LUMPINESS, facts.FITTED, facts.CONDEMNED, facts.PARENT, facts.SUPPLIER)


@dataclass
class Alike:
    found: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, Origin | Rule] = field(default_factory=dict)


def _is_alike(context: Context, declared: Parameter) -> bool:
    name, has_value = declared.name, declared.name in context.values
    is_conditional = declared.rules or declared.when or declared.unless or declared.only_with
    if is_conditional or name in context.joined.given or name in context.steps:
        return False
    may_be_implied = (declared.choices and declared.level < Level.LIST) or declared.required
    if context.implies and may_be_implied and not has_value:
        return False
    is_name = not (declared.quantity or declared.choices)
    return declared.fact in _PLAIN_FACTS and not (is_name and has_value)


def alike_in(context: Context, row: Row) -> Alike:
    """`row` is any one. An input that is at fault is left for each row to report."""
    alike, blank = Alike(), Finder(context, row, {})
    for name, declared in context.model.parameters.items():
        if _is_alike(context, declared):
            try:
                alike.found[name] = blank.find(name)
            except Faulty:
                continue
            if name in blank.origins:
                alike.origins[name] = blank.origins[name]
    return alike
