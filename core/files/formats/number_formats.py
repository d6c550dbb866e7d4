"""A workbook's number as text, with whatever its format adds to its meaning: a date, a percent sign, a unit, zeros."""

import datetime
import math
import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

from core.basics.numbers import CURRENCY_SIGN, NO_VALUE
from core.basics.units import time_unit_named
from core.files.sheet import FullNumber, TrueNumber

Show = Callable[[float], str]

# The formats that a file names by number alone.
BUILT_IN = {9: "0%", 10: "0.00%", 46: "[h]:mm:ss"}
BUILT_IN |= dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
BUILT_IN |= dict.fromkeys((*range(18, 22), *range(32, 36), 45, 47), "h:mm:ss")
_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[([^\]]*)\]|[_*].|(.)', re.DOTALL)


def digits_of(value: float) -> str:
    """To the 15 digits that a spreadsheet keeps, so that a long stock number gains no others."""
    if not math.isfinite(value):
        return "#NUM!"
    text = f"{value + 0:.15g}"
    return f"{Decimal(text):f}" if "e+" in text and abs(value) < 1e30 else text


def plain(value: float) -> str:
    text = digits_of(value)
    return TrueNumber(text) if "." in text else text


def with_unit(value: float, unit: str) -> str:
    return TrueNumber(f"{digits_of(value)}{' ' * (unit != '%')}{unit}")


def no_value(row: int, column: int) -> str:
    """For a formula whose result was never stored."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{NO_VALUE} {letters}{row + 1}"


def unit_in(text: str) -> str:
    """The words of a format that change what its number means."""
    words = re.findall(r"[^\W\d_]+", text)
    if any(time_unit_named(word) or word.lower() == "fh" for word in words):
        return " ".join(re.findall(r"[^\W\d_]+|[/%]", text))
    return "%" * ("%" in text)


def scale_in(text: str) -> float:
    """Of the words beside a number. Without a currency, M and a capital K may be metres and kelvins."""
    words = re.findall(r"[^\W\d_]+", text)
    words = [word.lower() if currency_in(text) or len(word) > 1 else word.replace("m", "") for word in words]
    return 1e3 if {"k", "thousand", "tsd"} & set(words) else 1e6 if {"m", "mn", "mio", "million"} & set(words) else 1


def in_full(value: float) -> str:
    return FullNumber(digits_of(value))


def currency_in(text: str) -> str:
    found = re.search(rf"(?<![a-z]){CURRENCY_SIGN}(?![a-z])", text, re.IGNORECASE)
    return found[0] if found else ""


def date_text(moment: datetime.datetime) -> str:
    return moment.date().isoformat() if moment.time() == datetime.time() else moment.isoformat(" ")


def _as_date(is_1904: bool) -> Show:
    def show(value: float) -> str:
        if not 1 <= value < 2_900_000:
            return plain(value)
        # Spreadsheets count a 29 February 1900 that never was.
        start = datetime.datetime(1904, 1, 1) if is_1904 else datetime.datetime(1899, 12, 30 + (value < 60))
        return date_text(start + datetime.timedelta(seconds=round(value * 86400)))

    return show


def _padded(pieces: list[tuple[str, bool]]) -> Show:
    """A whole number as a format such as 0000-00-000-0000 shows it."""

    def show(value: float) -> str:
        if not 0 <= value < 1e30 or value != int(value):
            return plain(value)
        digits = list(digits_of(value).zfill(pieces.count(("0", False))))
        shown = [digits.pop() if piece == ("0", False) else piece[0] for piece in reversed(pieces)]
        first = pieces.index(("0", False))
        shown.reverse()
        return "".join((*shown[:first], *digits, *shown[first:]))

    return show


def _pieces(code: str) -> tuple[list[tuple[str, bool]], str]:
    """Of the part for positive numbers: each piece and whether it is literal text, and what stands in brackets."""
    pieces, bracketed = [], ""
    for quoted, escaped, brackets, mark in _PIECE.findall(code[:255]):
        if mark == ";":
            break
        bracketed += f"[{brackets}]" * bool(brackets)
        pieces += [(quoted or escaped or mark, not mark)] * bool(quoted or escaped or mark)
    return pieces, bracketed


@lru_cache(maxsize=1024)
def format_of(code: str, is_1904: bool = False) -> tuple[Show, str]:
    """How to write a number of this format, and any currency that it names."""
    pieces, bracketed = _pieces(code)
    marks = "".join(text for text, is_literal in pieces if not is_literal).lower().replace("general", "#")
    literal = "".join(text if is_literal or text in " /" else " " for text, is_literal in pieces)
    signs = (*re.findall(r"\[\$([^\]-]+)", bracketed), literal, marks)
    currency = next(filter(None, map(currency_in, signs)), "")
    if re.search("[dy]", marks) or ("m" in marks and not re.search("[hs]", marks + bracketed.lower())):
        return _as_date(is_1904), ""
    if re.search("[hs]", marks) or re.search(r"\[(h+|m+|s+)\]", bracketed, re.IGNORECASE):
        return lambda value: with_unit(round(24 * value, 9), "hours"), ""
    if "%" in marks:
        return lambda value: with_unit(100 * value, f"% {unit_in(literal)}".strip()), ""
    # Each comma after the last digit shows the number a thousand times smaller, which a "k" then makes up for.
    commas = len(found[1]) if (found := re.search(r"[0#?](,+)[^0#?]*$", marks)) else 0
    scale = scale_in(f"{currency} {literal}")
    if (scale > 1 or commas) and not unit_in(literal):
        factor = scale / 1000**commas if scale > 1 else 1
        return lambda value: in_full(value * factor), currency
    if unit := unit_in(literal):
        return lambda value: with_unit(value, unit), currency
    if marks.count("0") > 1 and re.fullmatch(r"[-0 /]*", marks) and not currency:
        return _padded(pieces), ""
    return plain, currency
