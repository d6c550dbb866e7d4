"""What an answer rests on that no cell says, in the officer's units."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from core.basics.numbers import exact_text
from core.basics.report import Table, table_of_rows
from core.basics.units import DAYS_IN, Units, counted, plain_time_unit, rounded
from core.cases.finding import Context, Finder, Origin
from core.modelling.parameters import Level, Parameter, Role, Rule

_WORKED_OUT = (Origin.SUM, Origin.MEAN, Origin.ASSEMBLY)


def value_words(declared: Parameter, low: Any, high: Any, units: Units) -> str:
    """One value, or a range. `units.time` is the unit that the values are in."""
    quantity = declared.quantity
    if low is None or low == math.inf:
        return declared.if_empty or declared.endless
    if not quantity:
        return declared.choices.get(low, low) if isinstance(low, str) else " ".join(map(exact_text, low))
    scale, after = 1.0, declared.unit_text(Units(units.time)).strip()
    if quantity.time_power > 0:
        unit = plain_time_unit(high, units.time)
        scale = DAYS_IN[units.time] / DAYS_IN[unit]
        after = counted(high * scale, unit).partition(" ")[2]

    def number(value: float) -> str:
        if quantity.is_money:
            return units.money(value)
        return f"{rounded(100 * value)}%" if quantity.is_share else rounded(value * scale, 3)

    return f"{' to '.join(dict.fromkeys((number(low), number(high))))} {after}".strip()


@dataclass(slots=True)
class _Seen:
    rows: int
    low: Any
    high: Any


@dataclass(frozen=True)
class Assumption:
    declared: Parameter
    origin: Origin | Rule
    value: str
    rows: int
    is_everywhere: bool

    @property
    def source(self) -> str:
        return self.origin.words if isinstance(self.origin, Rule) else self.origin.value

    @property
    def is_weighty(self) -> bool:
        """Whether it goes beyond what the user typed, and the manual's defaults."""
        if self.origin is Origin.DEFAULT:
            return bool(self.declared.assumed) and self.declared.default is not None
        return self.origin is not Origin.FOR_ALL

    def words(self) -> str:
        label = self.declared.label
        where = "" if self.is_everywhere else f" ({counted(self.rows, 'row')})"
        unsaid = self.declared.assumed or (self.declared.fact and self.declared.fact.if_unsaid)
        if self.origin is Origin.DEFAULT and unsaid:
            return unsaid + where
        if self.origin in (Origin.DEFAULT, Origin.FOR_ALL):
            return f"{label}: {self.value}{where}"
        return f"{label} = {self.source}{where}"


def _is_worth_saying(declared: Parameter, origin: Origin | Rule) -> bool:
    if origin is Origin.NOT_NEEDED or declared.level == Level.LIST or declared.name in ("item", "base"):
        return False
    if origin is Origin.DEFAULT:
        if declared.assumed and declared.default is None:
            return True
        is_plain_input = declared.role == Role.INPUT and declared.default is not None and not declared.topic
        return is_plain_input and bool(declared.fact or not declared.rare) and not declared.choices
    return True


class Tally:
    """Where the inputs of the rows seen so far came from."""

    def __init__(self, context: Context, finders: Iterable[Finder] = ()) -> None:
        self._context, self._rows = context, 0
        self._gated = [each for each in context.inputs.values() if each.only_with]
        self._seen: dict[tuple[str, Origin | Rule], _Seen] = {}
        self.read: set[str] = set()
        self.needed: set[str] = set()  # of the inputs that are read only with another, those that any row read
        self.add(finders)

    def add(self, finders: Iterable[Finder], is_sound: bool = True) -> None:
        """No answer rests on a faulty row, so of that only what it reads is noted."""
        for finder in finders:
            self.read.update(finder.found, *(site.found for site in finder.sites))
            self.needed.update(each.name for each in self._gated if finder.found.get(each.only_with))
            if not is_sound or (finder.bases and finder not in finder.bases):  # a depot's row only holds stock
                continue
            self._rows += 1
            origins, found = finder.origins, finder.found
            for site in reversed(finder.sites):
                found = found | {name: site.found.get(name) for name in site.origins if name not in origins}
                origins = site.origins | origins
            self._note(origins.items(), found)
            if finder.repairs_as_the_bases:
                self._note([("base_repair_fraction", Origin.AS_AT_BASES)], found)

    def _note(self, origins: Iterable[tuple[str, Origin | Rule]], found: Mapping[str, Any]) -> None:
        for key in origins:
            value = found.get(key[0])
            if (seen := self._seen.get(key)) is None:
                self._seen[key] = _Seen(1, value, value)
                continue
            seen.rows += 1
            if value != seen.low and value is not None and seen.low is not None:
                seen.low, seen.high = min(seen.low, value), max(seen.high, value)

    def names_from(self, *origins: Origin) -> set[str]:
        return {name for name, origin in self._seen if origin in origins}

    @property
    def worked_out(self) -> set[str]:
        return {name for name, origin in self._seen if isinstance(origin, Rule) or origin in _WORKED_OUT}

    @property
    def feeding(self) -> set[str]:
        """The inputs from which others were worked out."""
        return {name for _, origin in self._seen if isinstance(origin, Rule) for name in self._context.needs[origin]}

    def assumptions(self, currency: str) -> tuple[Assumption, ...]:
        context, found = self._context, []
        units = Units(context.joined.data.time_unit, currency)
        for (name, origin), seen in self._seen.items():
            declared = context.inputs[name]
            if _is_worth_saying(declared, origin):
                typed = context.values.get(name, "").strip()
                has_unit = origin is Origin.FOR_ALL and declared.quantity and typed[-1].isalpha()
                if has_unit and declared.quantity and declared.quantity.is_money and typed[0].isdigit():
                    typed = f"{currency}{' ' * currency[-1:].isalpha()}{typed}"
                value = typed if has_unit else value_words(declared, seen.low, seen.high, units)
                found.append(Assumption(declared, origin, value, seen.rows, seen.rows == self._rows))
        return tuple(sorted(found, key=lambda each: (not each.is_weighty, each.origin is Origin.DEFAULT)))


def assumptions_table(assumptions: Iterable[Assumption]) -> Table:
    rows = [
        (each.declared.label, each.value, each.source, "all" if each.is_everywhere else each.rows)
        for each in assumptions
    ]
    return table_of_rows("Assumptions", ("Input", "Value", "Comes from", "Rows"), rows)
