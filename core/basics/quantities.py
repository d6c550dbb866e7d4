"""Kinds of number, and the units that each may be typed in."""

import re
from dataclasses import dataclass

from core.basics.numbers import quoted, read_number
from core.basics.units import DAYS_IN, time_unit_named


@dataclass(frozen=True)
class Quantity:
    unit: str = ""
    time_power: int = 0  # 1 for a duration, -1 for a rate
    is_money: bool = False
    is_share: bool = False
    is_whole: bool = False
    counts_hours: bool = False  # hours of work or of running, which are never calendar time


NUMBER = Quantity()
COUNT = Quantity(is_whole=True)
SHARE = Quantity(is_share=True)
SHARE_RATE = Quantity("per {time}", -1, is_share=True)
DURATION = Quantity("{time}s", 1)
RATE = Quantity("per {time}", -1)
MONEY = Quantity("{money}", is_money=True)
MONEY_RATE = Quantity("{money} per {time}", -1, is_money=True)
HOURS = Quantity("operating hours", counts_hours=True)
HOURS_RATE = Quantity("hours per {time}", -1, counts_hours=True)

_HOURS = re.compile(r"^(?:(?:operating|flying|flight|running|op) ?)?(?:hours?|hrs?|h|fh)\b\.?")
# Not "m", which is a thousand to some and a million to others.
_SCALES = re.compile(r"(k|thousand|million)\b")
_FILLER = re.compile(r"\b(?:units?|each|ea|pcs|pieces?|items?|per|an?)\b\.?|/")
_PER = re.compile(r"/|\b(?:per|an?|each)\b|ly\b|\bannual\b")


def in_time_unit(value: float, quantity: Quantity, typed_unit: str, time_unit: str) -> float:
    return float(value * (DAYS_IN[typed_unit] / DAYS_IN[time_unit]) ** quantity.time_power)


def read_quantity(
    text: str, quantity: Quantity, time_unit: str, decimal: str | None = ".", column_unit: str = ""
) -> float:
    """`column_unit` ("day", "%" or both, from a header) applies where the text names no unit."""
    typed = read_number(text, decimal)
    if not (typed.rest or typed.is_money or column_unit):
        return typed.value
    value, rest = typed.value, typed.rest
    if typed.is_money and not quantity.is_money:
        raise ValueError(f"{quoted(text)} is money, and this is not. Type a plain number.")
    if quantity.is_share and (rest.startswith("%") or "%" in column_unit):
        value, rest = value / 100, rest.removeprefix("%")
    if quantity.counts_hours:
        rest = _HOURS.sub("", rest)
    if quantity.is_money and (scale := _SCALES.match(rest)):
        value, rest = value * (1e3 if scale[0] in ("k", "thousand") else 1e6), rest[scale.end() :]
    word = _FILLER.sub(" ", rest).strip()
    if word:
        unit = time_unit_named(word)
        if unit is None and not text.rstrip()[: -len(word)].endswith(" ") and word == rest:
            raise ValueError(f"{quoted(text)} is not a number. Type one such as 12 or 1,250.50.")
        if unit is None or quantity.time_power != (-1 if _PER.search(rest) else 1):
            example = {1: '"90 days"', -1: '"12 per month"'}.get(quantity.time_power, "a plain number")
            raise ValueError(f"{quoted(text)} has a unit that does not fit here. Type {example}.")
    else:
        unit = column_unit.strip("% ")
    return in_time_unit(value, quantity, unit, time_unit) if unit else value
