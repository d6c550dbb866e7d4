"""Time units, the currency symbol, and numbers as the screen words them."""

import math
from dataclasses import dataclass
from typing import ClassVar

DAYS_IN = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365 / 12, "quarter": 365 / 4, "year": 365.0}
# The units that a demand history is kept in.
PERIODS = ("day", "week", "month", "quarter", "year")

_SPELLINGS = {
    "hour": "h hr hrs hour hours hourly",
    "day": "d day days daily",
    "week": "w wk wks week weeks weekly",
    "month": "mo mos mth mths month months monthly",
    "quarter": "qtr qtrs quarter quarters quarterly",
    "year": "y yr yrs year years yearly annum annual annually",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


class _Marks:
    """Those of the numbers that are shown. The commands keep the point and the comma."""

    table: ClassVar[dict[int, str]] = {}


def use_number_marks(decimal: str, group: str) -> None:
    _Marks.table = {ord("."): decimal, ord(","): group}


def with_marks(number: str) -> str:
    """A number written with a point and commas, as the user would type it."""
    return number.translate(_Marks.table) if _Marks.table else number


def whole(count: float) -> str:
    return with_marks(f"{count:,}")


def as_typed(value: float, digits: int = 6) -> str:
    """Without marks between thousands, which would have two readings."""
    return with_marks(f"{value:.{digits}g}")


def time_unit_named(word: str) -> str | None:
    return _UNIT_OF.get(word.strip().rstrip(".").lower())


def rounded(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, never cutting the whole part."""
    if math.isinf(value):
        return "no limit"
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e15:
        return with_marks(f"{value:.{digits - 1}g}")
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return with_marks(text.rstrip("0").rstrip(".") if "." in text else text)


def amount(value: float) -> str:
    return with_marks(f"{value:,.2f}") if 1 <= abs(value) < 1e15 or abs(value) < 1e-12 else rounded(value)


def percent(share: float) -> str:
    """One decimal, or more where rounding would promise all or nothing."""
    for decimals in (1, 2, 3):
        text = f"{100 * share:,.{decimals}f}"
        if not 0 < share < 1 or float(text) not in (0, 100):
            return with_marks(f"{text}%")
    return with_marks("over 99.999%" if share > 0.5 else "under 0.001%")


def counted(count: float, noun: str, plural: str = "") -> str:
    text = rounded(count)
    return f"{text} {noun if text == '1' else plural or noun + 's'}"


def plain_time_unit(span: float, unit: str) -> str:
    """The unit in which people would say a span: 5 days, not 0.0137 years."""
    days = span * DAYS_IN[unit]
    if not 0 < span < math.inf or (1 <= span < 1000 and math.isclose(span, round(span, 2))):
        return unit
    if days < 1:
        return "hour"
    if days < 60 or (days < 400 and math.isclose(days, round(days))):
        return "day"
    return "month" if days < 1100 else "year"


@dataclass(frozen=True)
class Units:
    time: str = "year"
    currency: str = ""
    hours: float = 0  # that an item runs in each unit of time, where its life was given in those

    @property
    def each(self) -> str:
        return f"an {self.time}" if self.time == "hour" else f"a {self.time}"

    def money(self, value: float) -> str:
        gap = " " if self.currency[-1:].isalpha() else ""
        return f"{'-' if value <= -1e-12 else ''}{self.currency}{gap}{amount(abs(value))}"

    def money_rate(self, value: float) -> str:
        return f"{self.money(value)} {self.each}"

    def span(self, value: float) -> str:
        return counted(value, self.time)

    def in_hours(self, age: float) -> str:
        """To stand after an age in calendar time."""
        return f" ({counted(age * self.hours, 'operating hour')})" if self.hours else ""

    def fill(self, template: str) -> str:
        """Put the units into a label such as "Cost ({money} per {time})"."""
        if not self.currency:
            template = template.replace(" ({money})", "").replace("{money} ", "")
        return template.replace("{time}", self.time).replace("{money}", self.currency)
