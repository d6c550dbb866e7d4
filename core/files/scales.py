"""Headings and titles that change the size of the numbers under them: "$000", and "last 24 months"."""

import re

from core.basics.numbers import CURRENCY_SIGN, tidy
from core.basics.units import time_unit_named

_MONEY = rf"(?:{CURRENCY_SIGN}|dollars|euros?|pounds)"
_SIZE = r"(?:['’]?000(?:[,.']000)?['’]?s?|thousands?|millions?|mio\.?|mn|k|m)"
_MONEY_SCALE = re.compile(
    r"(?<![\w,.])(?<!\d )(?:in )?"  # not an amount, such as 500 k€
    rf"(?:{_MONEY} ?(?:in |x ?1,?(?=000))?{_SIZE}|{_SIZE} ?(?:of )?{_MONEY}|t(?:eur|usd|chf)|"
    r"thousands|millions|['’]000s?|000['’]?s|(?<=\()000(?=\)))(?!\w|,\d)",
    re.IGNORECASE,
)
_SPAN = re.compile(
    r"(?:(?:in|over|for) )?(?:the )?(?:(?:last|past|previous|prior) )?(?<![\w.,])(\d{1,3})[ -]?([a-z]+)\b",
    re.IGNORECASE,
)


def _without(text: str, found: re.Match[str], instead: str = "") -> str:
    rest = f"{text[: found.start()]}{instead}{text[found.end() :]}"
    return " ".join(re.sub(r"\( *\)|\[ *\]", "", rest).split()).strip(" ,-")


def money_scale(text: str) -> tuple[float, str, str] | None:
    """What the numbers are to be multiplied by, the words that say so, and the text with only their currency left."""
    if not (found := _MONEY_SCALE.search(text)):
        return None
    sign = re.search(CURRENCY_SIGN.replace("[a-z]{0,2}", ""), found[0], re.IGNORECASE)
    is_million = re.search(r"000.000|m", re.sub(r"(?i)dollars|pounds", "", found[0]).lower())
    return 1e6 if is_million else 1e3, found[0], _without(text, found, sign[0] if sign else "")


def priced_for(text: str) -> tuple[float, str, str] | None:
    """As `money_scale`, of a heading such as "Price per 100"."""
    found = re.search(r"(?i)(?:\bper |/ ?)(10{1,3}|1[,.]000)(?: ?(?:ea|pcs|pieces|units))?(?=\)?$)", text)
    return (1 / int(re.sub("[,.]", "", found[1])), found[0], _without(text, found)) if found else None


def time_span(text: str) -> tuple[int, str, str] | None:
    """Of a heading such as "Usage last 24 months": the count, its time unit, and the rest. Hours are no such span."""
    if re.search(r"\b(av[eg]\w*|mean|per|rate)\b|ly\b|annual|/", tidy(text)):  # it is divided already
        return None
    for found in _SPAN.finditer(text):
        unit = time_unit_named(tidy(found[2]))
        if unit and unit != "hour" and int(found[1]) > 1:
            return int(found[1]), unit, _without(text, found)
    return None
