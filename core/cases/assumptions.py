"""What an answer rests on that no cell says, in the officer's units."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import methodcaller
from typing import Any

from core.basics.numbers import exact_text
from core.basics.report import Table, table_of_rows
from core.basics.units import DAYS_IN, Units, counted, plain_time_unit, rounded
from core.cases.context import Context, Origin
from core.cases.finding import Finder
from core.cases.like_rows import LikeRows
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


@dataclass(frozen=True, slots=True)
class _Seen:
    rows: int
    low: Any
    high: Any

    def plus(self, more: "_Seen") -> "_Seen":
        if self.low is None or more.low is None:
            return _Seen(self.rows + more.rows, self.low, self.high)
        return _Seen(self.rows + more.rows, min(self.low, more.low), max(self.high, more.high))


@dataclass
class Origins:
    """Where the inputs of some rows came from."""

    rows: int = 0
    seen: dict[tuple[str, Origin | Rule], _Seen] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)
    needed: set[str] = field(default_factory=set)  # of the inputs that are read only with another, those that any read

    def note(self, key: tuple[str, Origin | Rule], seen: _Seen) -> None:
        self.seen[key] = self.seen[key].plus(seen) if key in self.seen else seen

    def add(self, more: "Origins") -> None:
        self.rows += more.rows
        self.read |= more.read
        self.needed |= more.needed
        for key, seen in more.seen.items():
            self.note(key, seen)


def _values_of(name: str, together: Sequence[LikeRows]) -> set[Any]:
    """Of an input that has one origin in all these rows. Where an item has none for it, its last site's counts."""
    having = [
        next((each for each in (rows, *reversed(rows.sites)) if name in each.finder.origins), rows)
        if rows.sites
        else rows
        for rows in together
    ]
    return {rows.finder.found.get(name) for rows in having}.union(
        *[rows.varying[name] for rows in having if name in rows.varying]
    )


def origins_of(context: Context, sound: Sequence[LikeRows], faulty: Sequence[Finder] = ()) -> Origins:
    """No answer rests on a faulty row, so of that only what it reads is noted."""
    finders = [*(rows.finder for rows in sound), *faulty]
    every = [finder.found for finder in finders]
    origins = Origins()
    origins.read.update(*every, *(site.found for finder in finders for site in finder.sites))
    for gated in (each for each in context.inputs.values() if each.only_with):
        if any(map(methodcaller("get", gated.only_with), every)):
            origins.needed.add(gated.name)
    alike: dict[tuple[tuple[str, Origin | Rule], ...], list[LikeRows]] = defaultdict(list)
    for rows in sound:
        finder, own = rows.finder, rows.finder.origins
        if finder.bases and finder not in finder.bases:  # a depot's row only holds stock
            continue
        for site in reversed(finder.sites):
            own = site.origins | own
        at_hub = (("base_repair_fraction", Origin.AS_AT_BASES),) if finder.repairs_as_the_bases else ()
        alike[*own.items(), *at_hub].append(rows)
    for keys, together in alike.items():
        origins.rows += (count := sum(len(rows.places) for rows in together))
        for key in keys:
            values = _values_of(key[0], together) - {None} or {None}
            origins.note(key, _Seen(count, min(values), max(values)))
    return origins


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
            return f"{label}: {self.value}{' where none is given' * bool(where)}{where}"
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
    """What the origins of some rows come to."""

    def __init__(self, context: Context, parts: Iterable[Origins]) -> None:
        self._context, whole = context, Origins()
        for part in parts:
            whole.add(part)
        self._rows, self._seen, self.read, self.needed = whole.rows, whole.seen, whole.read, whole.needed

    @classmethod
    def of(cls, context: Context, finders: Sequence[Finder]) -> "Tally":
        return cls(context, [origins_of(context, list(map(LikeRows.alone, finders)))])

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
        found.sort(key=lambda each: list(context.inputs).index(each.declared.name))
        return tuple(sorted(found, key=lambda each: (not each.is_weighty, each.origin is Origin.DEFAULT)))


def assumptions_table(assumptions: Iterable[Assumption]) -> Table:
    rows = [
        (each.declared.label, each.value, each.source, "all" if each.is_everywhere else each.rows)
        for each in assumptions
    ]
    return table_of_rows("Assumptions", ("Input", "Value", "Comes from", "Rows"), rows)
