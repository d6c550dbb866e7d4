"""Finding a sheet's header, which may take two rows, have a row of units, or have its unit named in a title."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.basics.numbers import CURRENCY_SIGN, is_number, quoted, tidy
from core.basics.units import time_unit_named
from core.files.headers import HeaderReader, time_units_in
from core.files.sheet import ROWS_ABOVE_HEADER, Row, Sheet, is_ruled

_UNIT_WORD = re.compile(rf"per|in|a|each|ea|pcs|units?|qty|no|text|date|percent|fh|flying|operating|{CURRENCY_SIGN}")
_YEAR = re.compile(r"(?:fy ?)?((?:19|20)\d\d)")
_IN_YEAR = re.compile(r"[a-z]{3,9}\.?|[qwm]?\d\d?")


@dataclass(frozen=True)
class Header:
    headings: Row
    first: int  # the rows of the sheet that it takes
    last: int
    notes: tuple[str, ...] = ()


def _best_row(sheet: Sheet, score: Callable[[Row], float]) -> int:
    """Titles may stand above the header, so it is the row that looks most like one."""
    rows = sheet.rows[:ROWS_ABOVE_HEADER]
    scores = [score(row) for row in rows]
    if max(scores) > 0:
        return scores.index(max(scores))
    filled = [0 if is_ruled(row) else len(set(row) - {""}) for row in rows]
    return next(index for index, count in enumerate(filled) if 2 * count >= max(filled) + (max(filled) > 0))


def _is_unit(cell: str) -> bool:
    words = re.findall(r"[^\W_]*\$|[^\W_]+|[^\w\s.,/()\[\]%#-]", tidy(cell))
    return all(time_unit_named(word) or _UNIT_WORD.fullmatch(word) for word in words)


def _with_unit(reader: HeaderReader, heading: str, text: str, is_own: bool = True) -> str:
    """The heading with the unit that a cell near it names. Words for a whole group count only where they fit."""
    match, units = reader.match(heading), time_units_in(text)
    quantity = reader.parameters[match.name].quantity if match.name else None
    is_rate = bool(re.search(r"\bper\b|/|ly\b|annual", tidy(text)))
    if is_own and _is_unit(text):
        says_something = units or "%" in text or re.search(CURRENCY_SIGN, tidy(text))
        return f"{heading} ({text.strip('()[] ')})" if says_something and not match.unit else heading
    if (
        quantity
        and quantity.time_power
        and len(units) == 1
        and not match.unit
        and (is_own or is_rate == (quantity.time_power < 0))
    ):
        return f"{heading} ({'per ' * (quantity.time_power < 0)}{units.pop()}{'s' * (quantity.time_power > 0)})"
    return heading


def _joined(reader: HeaderReader, upper: Row, lower: Row) -> Row:
    width = max(len(upper), len(lower))
    upper, lower = ((*row, *[""] * (width - len(row))) for row in (upper, lower))
    headings, group = [], ""
    for place, (above, own) in enumerate(zip(upper, lower, strict=True)):
        group = above or group  # text that was merged stands only in its first cell once saved as CSV
        is_group = (
            upper.count(group) > 1
            or not above
            or (place + 1 < width and not upper[place + 1] and bool(lower[place + 1]))
        )
        both = [text for text in (f"{group} {own}", f"{own} {group}") if reader.match(text).name]
        if not own or own == above or not group:
            heading, group = own or above, ""
        elif (year := _YEAR.fullmatch(tidy(group))) and _IN_YEAR.fullmatch(tidy(own)):
            heading = f"{year[1]}-{own}"
        elif above and _is_unit(own) and not reader.match(own).name:
            heading = _with_unit(reader, above, own)
        elif both and not time_units_in(group):
            heading = both[0]
        elif (
            is_group
            and not time_units_in(group)
            and (lower.count(own) > 1 or (reader.match(group).name and not reader.match(own).name))
        ):
            heading = f"{group} {own}"
        elif reader.match(own).name or not reader.match(group).name:
            heading = _with_unit(reader, own, group, is_own=not is_group and len(above) < 20)
        else:
            heading = f"{group} {own}" if is_group else group
        headings.append(heading)
    return tuple(headings)


def _continues_header(reader: HeaderReader, header: Row, row: Row, after: Sequence[Row]) -> bool:
    """A second row has no numbers where the rows after it have, and is units or splits a heading that spans columns."""
    places = [place for place, cell in enumerate(row) if cell and header[place : place + 1] != (cell,)]
    over_numbers = [place for place in places if any(is_number(each[place]) for each in after if place < len(each))]
    if not over_numbers or is_ruled(row):
        return False
    if all(_is_unit(row[place]) for place in places):
        return any(time_units_in(row[place]) or re.search(f"%|{CURRENCY_SIGN}", tidy(row[place])) for place in places)
    padded = (*header, *[""] * (len(row) - len(header)))
    is_split = any(not padded[place] or padded.count(padded[place]) > 1 for place in over_numbers)
    has_years = any(_YEAR.fullmatch(tidy(cell)) for cell in header)
    return (
        is_split
        and len(over_numbers) > 1
        and (not any(is_number(row[place]) for place in places) or (has_years and not row[0]))
    )


def _with_titles(reader: HeaderReader, headings: Row, titles: Sequence[Row]) -> Row:
    for text in (cell for row in titles for cell in dict.fromkeys(row)):
        if said := re.search(r"\b(?:times?|durations?)\b.{0,20}?\bin (\w+)", tidy(text)):
            headings = tuple(_with_unit(reader, heading, said[1], is_own=False) for heading in headings)
    return headings


def header_of(sheet: Sheet, reader: HeaderReader, score: Callable[[Row], float]) -> Header:
    first = last = _best_row(sheet, score)
    rows, lines = sheet.rows, sheet.lines
    headings = own = rows[first]
    below = next((index for index in range(first + 1, min(first + 3, len(rows))) if not is_ruled(rows[index])), None)
    if below and _continues_header(reader, own, rows[below], rows[below + 1 : below + 20]):
        headings, last = _joined(reader, own, rows[below]), below
    if first and lines[first - 1] == lines[first] - 1 and not is_ruled(above := rows[first - 1]):
        is_title = len(set(above) - {""}) == 1 and above[0] and (len(above) == 1 or len(above) >= len(own))
        if (
            not is_title
            and (joined := _joined(reader, above, headings)) != headings
            and score(joined) >= score(headings)
        ):
            headings, first = joined, first - 1
    headings = _with_titles(reader, headings, rows[:first])
    changed = [heading for heading in headings if heading and heading not in own]
    note = f"Headings were put together from the rows around them, such as {quoted(changed[0])}." if changed else ""
    return Header(headings, first, last, (note,) * bool(note))
