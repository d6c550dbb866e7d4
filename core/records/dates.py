"""Dates, and the names of periods, as people write them. Day and month are never guessed apart."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass

from core.basics.errors import FileError
from core.basics.numbers import quoted, tidy
from core.basics.units import time_unit_named

DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first"}
_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: number for number, name in enumerate(_NAMES.split(), 1) for length in (3, 4, 9)}
_CLOCK = re.compile(r"[ t](\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m|z|[+-]\d\d:?\d\d)?$")
_EITHER_WAY = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})")
_COUNTED_BACK = re.compile(
    r"(?:(?P<word>latest|last|current|this|now)|[tpnm](?= ?-))? ?(?P<unit>period|day|week|month|quarter|"
    r"year)? ?(?:- ?(?P<back>\d{1,3}))?"
)
_YEAR_AND_PART = re.compile(r"((?:19|20)\d\d)[/.]?(\d\d)")
_OPEN_ENDED = re.compile(
    r"\d\d?[-/. ](\d\d?|[a-z]{3})[-/. ][29]999|[29]999[-/.]\d\d[-/.]\d\d|99991231|2958465|00[-/.]00[-/.]0000|"
    r"0000-00-00|0{8}"
)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


def _year(digits: str) -> int:
    """Records are of the past, so two digits stand for the latest such year up to the next."""
    latest = datetime.date.today().year + 1
    return int(digits) if len(digits) > 2 else latest - (latest - int(digits)) % 100


def _bare(text: str) -> str:
    return _CLOCK.sub("", tidy(text))


def is_open_ended(text: str) -> bool:
    """What systems write for "no date yet": 31.12.9999, which is a spreadsheet's day 2958465, or all zeros."""
    return bool(_OPEN_ENDED.fullmatch(_bare(text)))


def time_of_day(text: str) -> float:
    """As a share of a day; 0 where a date has no clock time."""
    if not (match := _CLOCK.search(tidy(text))):
        return 0
    hour = int(match[1]) % 12 + 12 * (match[4] == "pm") if match[4] in ("am", "pm") else int(match[1])
    return (hour + int(match[2]) / 60 + float(match[3] or 0) / 3600) / 24


def date_order(texts: Iterable[str], given: str | None) -> str:
    if given:
        return given
    pairs = [
        (int(match[1]), int(match[2]), text)
        for text in sorted(set(texts))
        if (match := _EITHER_WAY.fullmatch(_bare(text)))
    ]
    day_first, month_first = any(pair[0] > 12 for pair in pairs), any(pair[1] > 12 for pair in pairs)
    doubtful = next((text for first, second, text in pairs if first != second), None)
    if doubtful and day_first == month_first:
        why = (
            "The dates mix day first and month first"
            if day_first
            else f"{quoted(doubtful)} could be day first or month first"
        )
        raise FileError(f"{why}. Say which it is (--date-order dmy or mdy).")
    return "mdy" if month_first else "dmy"


def read_date(text: str, order: str) -> datetime.date | None:
    text = _bare(text)
    parts: tuple[str | int, ...] = ()
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        parts = match.groups()
    elif match := _EITHER_WAY.fullmatch(text):
        parts = (match[3], match[2], match[1]) if order == "dmy" else (match[3], match[1], match[2])
    elif match := re.fullmatch(r"(\d\d?)[-/. ]*([a-z]+)[-/., ]*(\d\d|\d{4})", text):
        parts = (match[3], _MONTHS.get(match[2], 0), match[1])
    elif match := re.fullmatch(r"([a-z]+)\.? (\d\d?),? (\d{4})", text):
        parts = (match[3], _MONTHS.get(match[1], 0), match[2])
    elif re.fullmatch(r"[3-5]\d{4}", text):  # a spreadsheet's day number, from 1982 on
        return _EXCEL_EPOCH + datetime.timedelta(int(text))
    try:
        found = datetime.date(_year(str(parts[0])), int(parts[1]), int(parts[2])) if parts else None
    except ValueError:
        return None
    return found if found and 1900 <= found.year <= 2200 else None


@dataclass(frozen=True, order=True)
class Period:
    unit: str  # a time unit, or "" for periods that are only numbered
    number: int  # one more for each period later

    @classmethod
    def holding(cls, day: datetime.date, unit: str) -> "Period":
        months = 12 * day.year + day.month - 1
        numbers = {
            "day": day.toordinal(),
            "week": (day.toordinal() - 1) // 7,
            "month": months,
            "quarter": months // 3,
            "year": day.year,
        }
        return cls(unit, numbers[unit])

    @property
    def days(self) -> tuple[datetime.date, datetime.date]:
        """The first and the last, of a period that has a date."""

        def start(number: int) -> datetime.date:
            if self.unit in ("day", "week"):
                return datetime.date.fromordinal(number if self.unit == "day" else 7 * number + 1)
            year, month = divmod(number * {"month": 1, "quarter": 3, "year": 12}[self.unit], 12)
            return datetime.date(year, month + 1, 1)

        return start(self.number), start(self.number + 1) - datetime.timedelta(1)


def read_period(text: str, order: str = "dmy") -> Period | None:
    if day := read_date(text, order):
        return Period.holding(day, "day")
    text = tidy(text)
    year, gap = r"(?P<year>(?:19|20)\d\d)", r"[-/._' ]*"
    short_year = r"(?P<year>(?:19|20)?\d\d)"
    for pattern, unit, size in (
        (rf"(?P<name>[a-z]{{3,9}}){gap}{short_year}?", "month", 12),
        (rf"(?P<year>(?:19|20)\d\d|[4-9]\d){gap}(?P<name>[a-z]{{3,9}})", "month", 12),
        (rf"{year}(?:[-/._ ]m?|m|(?=\d\d))(?P<part>\d\d?)", "month", 12),
        (rf"(?P<part>\d\d?)[-/.]{year}", "month", 12),
        (rf"(?:fy)?{short_year}{gap}q(?P<part>\d)", "quarter", 4),
        (rf"q(?P<part>\d){gap}(?:fy)?{short_year}", "quarter", 4),
        (rf"{year}{gap}(?:w|wk|cw|kw|week){gap}(?P<part>\d\d?)", "week", 53),
        (rf"(?:w|wk|cw|kw|week){gap}(?P<part>\d\d?)[-/., ]+{year}", "week", 53),
    ):
        if match := re.fullmatch(pattern, text):
            found = match.groupdict()
            part = _MONTHS.get(found["name"], 0) if "name" in found else int(found["part"])
            if 1 <= part <= size:
                number = _year(found["year"] or "0000")
                if unit == "week":
                    return Period.holding(
                        datetime.date.fromisocalendar(number, 1, 1) + datetime.timedelta(weeks=part - 1), unit
                    )
                return Period(unit, size * number + part - 1)
    if match := re.fullmatch(rf"fy ?{short_year}", text) or re.fullmatch(year, text):
        return Period("year", _year(match["year"]))
    if match := _COUNTED_BACK.fullmatch(text):
        unit = time_unit_named(match["unit"] or "") or ""
        return Period(unit, -1000 - int(match["back"] or 0)) if match["back"] or match["word"] else None
    if match := re.fullmatch(r"(p|t|m|q|w|period|day|week|month|quarter|year)?[-_ ]?(\d{1,3})", text):
        return Period(
            {"m": "month", "q": "quarter"}.get(match[1]) or time_unit_named(match[1] or "") or "", int(match[2])
        )
    return None


def read_periods(texts: Iterable[str], order: str, unit: str | None = None) -> dict[str, Period | None]:
    """Together, since 202401 is a week beside 202413, or where the unit is said to be weeks, and otherwise a month."""
    parts = {text: _YEAR_AND_PART.fullmatch(text) for text in texts}
    highest = max((int(found[2]) for found in parts.values() if found), default=0)
    are_weeks = 12 < highest <= 53 or unit == "week"
    return {
        text: read_period(f"{found[1]}w{found[2]}" if found and are_weeks else text, order)
        for text, found in parts.items()
    }


def lacks_year(text: str) -> bool:
    return bool(re.fullmatch(r"\d\d?|[a-z]{3,9}\.?|[qw]\d\d?", tidy(text)))
