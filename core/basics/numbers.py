"""The one reader of numbers as people type them, for fields and files alike."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

_CODES = "usd|eur|gbp|chf|cad|aud|nzd|jpy|krw|inr|sek|nok|dkk|pln|czk|kr\\.?|zł|kč"
CURRENCY_SIGN = rf"(?:[a-z]{{0,2}}\$|[€£¥₩₹₪₺₽₴₱฿]|{_CODES})"
_NUMBER = re.compile(
    rf"(?P<sign>[-+])? ?(?P<before>{CURRENCY_SIGN})? ?(?P<inner>[-+])?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,']| (?=[0-9]))*)(?P<power>e[-+]?[0-9]{1,3})?"
    rf" ?(?P<after>{CURRENCY_SIGN})? ?(?P<rest>.*)"
)
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_LINE_OF_TWO_READINGS = re.compile(r"\n-?[1-9][0-9]{0,2}\.[0-9]{3}$", re.MULTILINE)
# Groups of three, or the Indian 12,34,567.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,2}|\.[0-9]{4,20})?|0\.[0-9]{3}")
_PLAIN_UNDER_POINT = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")
_LOOK_ALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\ufeff": None})
_NOTHING = frozenset(("-", "--", "–", "—", "n/a", "na", "n.a.", "none", "nil", "null", "n.a", "---", "not applicable"))
LONGEST = 80
NO_VALUE = "#NO VALUE in"  # and the address of a formula whose result was never stored
_ERROR_CELL = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR)|Err:\d+")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")


class Typed(NamedTuple):
    value: float
    is_money: bool
    rest: str  # what followed the number: "%", "days", "per year"


@lru_cache(1024)  # every row asks again about its site and its item
def tidy(text: str) -> str:
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
    return " ".join(plain.lower().split())


def tidy_all(texts: Sequence[str]) -> list[str]:
    """A column of stock numbers is most often tidy already, but for its capitals."""
    whole = "".join(texts)
    if whole.isascii() and whole.split(None, 1) == [whole]:
        return list(map(str.lower, texts))
    return list(map(tidy.__wrapped__, texts))


def quoted(text: str) -> str:
    text = text.strip()
    return f'"{text}"' if len(text) <= 40 else f'"{text[:37]}..."'


def first_quoted(texts: Sequence[str]) -> str:
    """As many as a note has room for."""
    return ", ".join(map(quoted, texts[:12])) + ", ..." * (len(texts) > 12)


def _match(text: str) -> re.Match[str] | None:
    if len(text) > LONGEST or (not text.isascii() and re.search("[0-9][⁰¹²³⁴-⁹]", text)):  # a footnote, or a power
        return None
    text = tidy(text)
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    elif text.endswith("-") and text[:-1].rstrip()[-1:].isdigit():  # as SAP writes it
        text = "-" + text[:-1].rstrip()
    return _NUMBER.fullmatch(text)


def _mark_shown(digits: str) -> str | None:
    """The decimal mark that these digits prove, if they prove one."""
    marks = [character for character in digits if character in ".,"]
    if not marks or _TWO_READINGS.fullmatch(digits):
        return None
    if marks.count(marks[-1]) > 1:
        return "," if marks[-1] == "." else "."
    return marks[-1]


def decimal_mark_shown(text: str) -> str | None:
    if _PLAIN_UNDER_POINT.fullmatch(text):
        return None if "." not in text or _TWO_READINGS.fullmatch(text) else "."
    match = _match(text)
    return _mark_shown(match["digits"]) if match else None


def has_two_readings(text: str) -> bool:
    match = _match(text) if "." in text or "," in text else None
    return bool(match and not match["power"] and _TWO_READINGS.fullmatch(match["digits"]))


def check_cell(text: str) -> None:
    """Raises ValueError for a spreadsheet's error, or a formula that was never worked out."""
    if text.startswith(NO_VALUE):
        raise ValueError(
            f"The formula in cell {text.rpartition(' ')[2]} has no stored result. Open the file in Excel and save it, "
            "or type the value."
        )
    if text[:1] in "#E" and _ERROR_CELL.fullmatch(text):
        raise ValueError(f"The cell holds the spreadsheet's error {text}. Mend its formula, or type the value.")


def is_number(text: str) -> bool:
    """Bare, or with money, a percent sign or a short unit."""
    match = _match(text) if text and (text[0].isdigit() or text[-1].isdigit() or text[0] == "(") else None
    return bool(match and re.fullmatch(r"%?( ?[a-z]{1,9}){0,3}|(:\d\d){1,2}", match["rest"]))


def _plain_under(decimal: str | None) -> re.Pattern[str]:
    return _PLAIN_UNDER_POINT if decimal == "." else _PLAIN


def are_plain(texts: Sequence[str], decimal: str | None) -> bool:
    """Whether `float` reads them all as `read_number` does."""
    return all(map(_plain_under(decimal).fullmatch, texts))


def read_number(text: str, decimal: str | None = ".") -> Typed:
    """`decimal` settles only what has two readings, such as 1,250. None refuses those."""
    if _plain_under(decimal).fullmatch(text):
        return Typed(float(text), False, "")
    check_cell(text)
    if clock := _HOURS_AND_MINUTES.fullmatch(text):
        return Typed(int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600, False, "hours")
    match = _match(text)
    unreadable = ValueError(f"{quoted(text)} is not a number. Type one such as 12 or 1,250.50.")
    if not match or (match["sign"] and match["inner"]):
        raise unreadable
    digits = match["digits"]
    mark = _mark_shown(digits) or ("." if match["power"] and "." in digits else decimal)
    if mark is None and _TWO_READINGS.fullmatch(digits):
        raise ValueError(
            f"{quoted(text)} could be {digits[:-4]}{digits[-3:]} or a little over {digits[:-4]}, and the "
            "file does not show its decimal mark. Choose it when importing (--decimal)."
        )
    whole, _, fraction = digits.partition(mark or ".")
    if (fraction and not fraction.isdigit()) or not (whole.isdigit() or not whole or _GROUPED.fullmatch(whole)):
        raise unreadable
    value = float(f"{re.sub('[^0-9]', '', whole) or 0}.{fraction or 0}{match['power'] or ''}")
    negative = "-" in (match["sign"], match["inner"])
    return Typed(-value if negative and value else value, bool(match["before"] or match["after"]), match["rest"])


def exact_text(value: float) -> str:
    """A number for a file or a field, in a form that has one reading in every country."""
    text = f"{value + 0:.12g}"
    return text + "0" if text[-4:-3] == "." and _TWO_READINGS.fullmatch(text.lstrip("-")) else text


def exact_texts(values: Sequence[float], decimal: str = ".") -> list[str]:
    """`exact_text` for many, with this decimal mark."""
    lines = "\n%.12g" * len(values) % tuple([value + 0 for value in values])
    return _LINE_OF_TWO_READINGS.sub(r"\g<0>0", lines).replace(".", decimal).split("\n")[1:]


def short_text(value: float) -> str:
    """For a field, where an estimate's further digits would only be clutter."""
    return exact_text(float(f"{value:.6g}"))


def stands_for_empty(text: str) -> bool:
    return len(text) < 15 and text.lower() in _NOTHING


def under_mark(text: str, typed_mark: str, mark: str | None) -> str:
    """Text that was typed under one decimal mark, made to mean the same where it is read under another."""
    if typed_mark == mark or not has_two_readings(text):
        return text

    def settled(digits: re.Match[str]) -> str:
        return digits[0] + "0" if typed_mark in digits[0] else re.sub("[.,]", "", digits[0])

    return _TWO_READINGS.sub(settled, text, count=1)
