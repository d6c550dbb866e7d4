"""Finding a sheet's header, which may take two rows, have a row of units, or have its unit named in a title."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.basics.numbers import CURRENCY_SIGN, is_number, quoted, tidy
from core.basics.units import time_unit_named
from core.files.headers import HeaderReader, column_qualified, time_units_in
from core.files.scales import money_scale
from core.files.sheet import ROWS_ABOVE_HEADER, Row, Sheet, is_ruled

_UNIT_WORD = re.compile(rf"per|in|a|each|ea|pcs|units?|qty|no|text|date|percent|fh|flying|operating|{CURRENCY_SIGN}")
_YEAR = re.compile(r"(?:fy ?)?((?:19|20)\d\d)")
_OF_MONEY = re.compile(r"\b(?!all )(\w+ )?(?:prices?|costs?|values?|amounts|figures|money)\b")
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
    cell = scale[2] if (scale := money_scale(cell)) else cell
    words = re.findall(r"[^\W_]*\$|[^\W_]+|[^\w\s.,/()\[\]%#-]", tidy(cell))
    return all(time_unit_named(word) or _UNIT_WORD.fullmatch(word) for word in words)


def _says_something(unit: str) -> bool:
    return bool(time_units_in(unit) or money_scale(unit) or re.search(f"%|{CURRENCY_SIGN}", tidy(unit)))


def _is_figure(cell: str) -> bool:
    return is_number(cell) and not (money_scale(cell) and _is_unit(cell))


def _with_unit(reader: HeaderReader, heading: str, text: str, is_own: bool = True) -> str:
    """The heading with the unit that a cell near it names. Words for a whole group count only where they fit."""
    match, units = reader.match(heading), time_units_in(text)
    quantity = reader.parameters[match.name].quantity if match.name else None
    is_rate = bool(re.search(r"\bper\b|/|ly\b|annual", tidy(text)))
    if is_own and _is_unit(text):
        return f"{heading} ({text.strip('()[] ')})" if _says_something(text) and not match.unit else heading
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
        elif reader.match(own).name:
            heading = _with_unit(reader, own, group, is_own=not is_group and len(above) < 20)
        elif above and not is_group and reader.guess(f"{group} {own}").name:
            heading = f"{group} {own}"
        elif not reader.match(group).name:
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
        return any(_says_something(row[place]) for place in places)
    has_no_figure = not any(_is_figure(row[place]) for place in places)
    if has_no_figure and not row[0] and reader.score(_joined(reader, header, row)) > reader.score(header):
        return True  # each heading is broken over two rows
    padded = (*header, *[""] * (len(row) - len(header)))
    is_split = any(not padded[place] or padded.count(padded[place]) > 1 for place in over_numbers)
    has_years = any(_YEAR.fullmatch(tidy(cell)) for cell in header)
    return is_split and len(over_numbers) > 1 and (has_no_figure or (has_years and not row[0]))


def _is_money(reader: HeaderReader, heading: str) -> bool:
    name = reader.match(heading).name
    quantity = reader.parameters[name].quantity if name else None
    is_named_so = re.search(r"\b(price|cost|value)\b", tidy(heading))
    return not column_qualified(heading) and (quantity.is_money if quantity else bool(is_named_so and not name))


def _with_money_scale(reader: HeaderReader, headings: Row, title: str) -> Row:
    if len(title) > 300 or not (scale := money_scale(title)) or re.search(r"[:=] *\d[\d,. ]*$", title):
        return headings
    subject = _OF_MONEY.search(tidy(title))
    is_of_the_list = (scale[1].lower().startswith("in ") or f"({scale[1]})" in title) and "budget" not in tidy(title)
    if not (subject or is_of_the_list or _is_unit(title)):
        return headings
    money = [heading for heading in headings if _is_money(reader, heading) and not money_scale(heading)]
    named = [heading for heading in money if subject and subject[1] and subject[1] in tidy(heading)]  # "Repair costs"
    words = re.sub(r"(?i)^in ", "", scale[1])
    return tuple(f"{heading} ({words})" if heading in (named or money) else heading for heading in headings)


def with_titles(reader: HeaderReader, headings: Row, titles: Sequence[Row]) -> Row:
    """With the units that a title above the table, or a note under it, gives to all times or all money."""
    for text in (cell for row in titles for cell in dict.fromkeys(row)):
        if said := re.search(r"\b(?:times?|durations?)\b.{0,20}?\bin (\w+)", tidy(text)):
            headings = tuple(_with_unit(reader, heading, said[1], is_own=False) for heading in headings)
    for row in (each for each in titles if not any(map(_is_figure, each))):  # with a figure, the scale is that one's
        for text in dict.fromkeys(row):
            headings = _with_money_scale(reader, headings, text)
    return headings


def header_of(sheet: Sheet, reader: HeaderReader, score: Callable[[Row], float]) -> Header:
    first = last = _best_row(sheet, score)
    rows, lines = sheet.rows, sheet.lines
    headings = own = rows[first]
    below = next((index for index in range(first + 1, min(first + 3, len(rows))) if not is_ruled(rows[index])), None)
    if below and _continues_header(reader, own, rows[below], rows[below + 1 : below + 20]):
        headings, last = _joined(reader, own, rows[below]), below
        if (
            (third := rows[below + 1 : below + 2])
            and all(map(_is_unit, third[0][1:]))
            and _continues_header(reader, own, third[0], rows[below + 2 : below + 20])
        ):
            headings, last = _joined(reader, headings, third[0]), below + 1
    if first and lines[first - 1] == lines[first] - 1 and not is_ruled(above := rows[first - 1]):
        is_title = len(set(above) - {""}) == 1 and above[0] and (len(above) == 1 or len(above) >= len(own))
        if (
            not is_title
            and (joined := _joined(reader, above, headings)) != headings
            and score(joined) >= score(headings)
        ):
            headings, first = joined, first - 1
    headings = with_titles(reader, headings, rows[:first])
    changed = [heading for heading in headings if heading and heading not in own]
    note = f"Headings were put together from the rows around them, such as {quoted(changed[0])}." if changed else ""
    return Header(headings, first, last, (note,) * bool(note))
