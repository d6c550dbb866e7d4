"""The inputs that no cell, rule or place can change from row to row. They are found once for a whole list."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from core.cases.context import Context, Origin
from core.cases.faults import Faulty
from core.cases.finding import Finder
from core.cases.joining import Row
from core.modelling import facts
from core.modelling.abilities import ImpliesCells
from core.modelling.parameters import Level, Parameter, Rule

# Every other fact can be summed over sites, or settled by a row's place among them.
_PLAIN_FACTS = (None, facts.LUMPINESS, facts.FITTED, facts.CONDEMNED, facts.PARENT, facts.SUPPLIER)


@dataclass
class Alike:
    found: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, Origin | Rule] = field(default_factory=dict)
    others: dict[str, Parameter] = field(default_factory=dict)  # the parameters that each row finds for itself


def _is_alike(context: Context, declared: Parameter, alike: Alike) -> bool:
    name, has_value, given = declared.name, declared.name in context.values, context.joined.given
    if declared.only_with:  # it is not read at all while that other is empty
        return name in context.placed and not alike.found.get(declared.only_with, True)
    if declared.rules or declared.when or declared.unless or name in given or name in context.steps:
        return False
    if declared.level == Level.LIST:
        return has_value or all(context.inputs[each].level < Level.LIST for each in given)
    if isinstance(context.model, ImpliesCells) and (declared.choices or declared.required) and not has_value:
        return False
    if declared.fact is facts.OWNED:
        return facts.OWNED.in_all not in given
    is_name = not (declared.quantity or declared.choices)
    return declared.fact in _PLAIN_FACTS and not (is_name and has_value)


def alike_in(context: Context, row: Row) -> Alike:
    """`row` is any one. An input that is at fault is left for each row to report."""
    alike, blank = Alike(), Finder(context, row, {})
    for name, declared in context.model.parameters.items():
        with suppress(Faulty):
            if _is_alike(context, declared, alike):
                alike.found[name] = blank.find(name)
                alike.origins |= {name: blank.origins[name]} if name in blank.origins else {}
        if name not in alike.found:
            alike.others[name] = declared
    return alike
