"""A what-if: named changes to a data set, which itself stays as it is."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from core.basics.errors import InputError
from core.basics.numbers import quoted, read_number, tidy, under_mark
from core.basics.quantities import read_quantity
from core.basics.units import counted
from core.data.meanings import inputs_of
from core.modelling.model import AnyModel
from core.modelling.parameters import Parameter

MOST_WHAT_IFS = 7
RowKey = tuple[str, str]  # an item and a site; "" stands for any
_TIMES = re.compile(r"[x×*] ?(.+)|(.+?) ?[x×]")
_WORDS = {"double": 2, "doubled": 2, "half": 0.5, "halved": 0.5}


@dataclass(frozen=True)
class Step:
    """What a change does to a value."""

    kind: Literal["times", "plus", "set"]
    amount: Any

    def on(self, value: float) -> float:
        return float(value * self.amount if self.kind == "times" else value + self.amount)


def read_step(declared: Parameter, text: str, time_unit: str, decimal: str) -> Step:
    """Such as "x2", "+20%", "-10 days" or "=30 days". A bare number sets. Raises InputError."""
    words, quantity = tidy(text), declared.quantity
    if not words:
        raise InputError("It is empty. Type a change such as x2, +20%, -10 days, or a new value.", declared.name)
    try:
        if quantity and (words in _WORDS or words[0] in "/÷" or _TIMES.fullmatch(words)):
            return Step("times", _WORDS.get(words) or _factor(words, decimal))
        if quantity and words[0] in "+-":
            if words.endswith("%") and not quantity.is_share:
                return Step("times", 1 + read_number(words, decimal).value / 100)
            return Step("plus", read_quantity(words, quantity, time_unit, decimal))
    except ValueError as error:
        raise InputError(str(error), declared.name) from None
    return Step("set", declared.read(text.strip().removeprefix("=").strip() or "=", time_unit, decimal))


def with_one_reading(text: str, decimal: str) -> str:
    """A change typed under a decimal mark, made to mean the same under any."""
    number = (
        text.strip().lstrip("xX×*/÷= ").rstrip("xX×") if _TIMES.fullmatch(tidy(text)) else text.strip().lstrip("/÷= ")
    )
    return text.strip().replace(number, under_mark(number, decimal, None), 1)


def _factor(words: str, decimal: str) -> float:
    times = _TIMES.fullmatch(words)
    typed = read_number(times[1] or times[2] if times else words[1:], decimal)
    if typed.rest or typed.value < 0 or not (times or typed.value):
        raise ValueError(f"{quoted(words)} is no factor. Type one such as x2 or x0.5.")
    return typed.value if times else 1 / typed.value


@dataclass(frozen=True)
class Change:
    name: str  # of an input
    text: str  # as typed, but with its unit and with one reading, so that it outlasts a change of either
    rows: tuple[RowKey, ...] = ()  # none: all

    def words(self, model: AnyModel, most_named: int = 3) -> str:
        declared = inputs_of(model)[self.name]
        named = [" at ".join(filter(None, key)) for key in self.rows]
        where = f" for {', '.join(named) if len(named) <= most_named else counted(len(named), 'row')}" * bool(named)
        text = declared.choices.get(self.text, self.text)
        is_value = not declared.quantity or (text[:1].isdigit() and not text.endswith(("x", "×")))
        return f"{declared.label} {'= ' * is_value}{text}{where}"


@dataclass(frozen=True)
class WhatIf:
    name: str
    changes: tuple[Change, ...] = ()
    other_data: str = ""  # the name of a data set to take in place of the tab's own
    in_brief: bool = True

    def words(self, model: AnyModel) -> str:
        other = [f'the data set "{self.other_data}"'] * bool(self.other_data)
        return "; ".join((*other, *(change.words(model) for change in self.changes)))
