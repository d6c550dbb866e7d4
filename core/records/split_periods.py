"""A history with several columns for each period, such as a quantity and a value."""

import re
from collections.abc import Mapping
from dataclasses import replace

from core.basics.numbers import is_number, quoted
from core.files.sheet import ROWS_ABOVE_HEADER, Row, Sheet
from core.records.dates import read_period
from core.records.history import HEADERS
from core.records.movement_kinds import MEANINGS, kind_named
from core.records.words import UnknownWords, meanings_of

Split = dict[int, tuple[str, str]]  # by column: its period, and what it holds


def _is_period(text: str) -> bool:
    return bool((period := read_period(text)) and period.unit)


def _over_two_rows(upper: Row, lower: Row) -> Split:
    found, period = {}, ""
    for place, label in enumerate(lower):
        above = upper[place] if place < len(upper) else ""
        period = above * _is_period(above) if above else period
        if period and label[:1].isalpha() and not _is_period(label) and not is_number(label):
            found[place] = (period, label)
    return found


def _in_one_row(row: Row) -> Split:
    found = {}
    for place, heading in enumerate(row):
        words = heading.split() if len(heading) < 40 and not _is_period(heading) else []
        for cut in range(1, len(words)):
            start, end = " ".join(words[:cut]), " ".join(words[cut:])
            for period, label in ((start, end), (end, start)):
                if re.search(r"\d", period) and not re.search(r"\d", label) and _is_period(period):
                    found[place] = (period, label)
    return found


def _is_regular(split: Split) -> bool:
    periods, labels = ({pair[side] for pair in split.values()} for side in (0, 1))
    return (
        len(periods) > 1
        and len(labels) > 1
        and len(set(split.values())) == len(split) > len(periods) * (len(labels) - 1) + 1
    )


def _kind(label: str) -> str | None:
    if HEADERS.match(label).name == "quantity":
        return "issue"
    return "other" if re.search(r"(?i)cost|price|[$€£]", label) else kind_named(label)


def with_one_column_for_each_period(sheet: Sheet, said: Mapping[str, str]) -> Sheet:
    """The column of demand is headed by its period alone, and the others lose their headings."""
    for index, row in enumerate(sheet.rows[:ROWS_ABOVE_HEADER]):
        lower = sheet.rows[index + 1] if index + 1 < len(sheet.rows) else ()
        if _is_regular(split := _over_two_rows(row, lower)):
            taken = 2
        elif _is_regular(split := _in_one_row(row)) and sum(map(_is_period, row)) < 2:
            taken, lower = 1, ()
        else:
            continue
        question = f"In {sheet.title}, each period has several columns, and it is not clear whether these are demand"
        meanings = meanings_of((label for _, label in split.values()), _kind, said, question, MEANINGS)
        wanted = [label for label, meaning in meanings.items() if meaning == "issue"]
        if len(wanted) != 1:
            raise UnknownWords(
                f"In {sheet.title}, just one column of each period can be the demand",
                wanted or list(meanings),
                MEANINGS,
            )
        header = [
            (lower[place : place + 1] or ("",))[0] or (row[place : place + 1] or ("",))[0]
            for place in range(max(len(row), len(lower)))
        ]
        for place, (period, label) in split.items():
            header[place] = period * (label == wanted[0])
        return replace(
            sheet,
            rows=(*sheet.rows[:index], tuple(header), *sheet.rows[index + taken :]),
            lines=(*sheet.lines[: index + 1], *sheet.lines[index + taken :]),
            notes=(*sheet.notes, f"Of each period's columns, {quoted(wanted[0])} is taken as the demand."),
        )
    return sheet
