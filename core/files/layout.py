"""The table in a sheet as a person sees it: its header, and its rows without totals, rules, page headings or notes."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from core.basics.numbers import is_number, quoted, read_number, tidy
from core.basics.units import counted
from core.files.blocks import Block, Blocks
from core.files.header_rows import header_of, with_titles
from core.files.headers import HeaderReader
from core.files.sheet import Row, Sheet, is_ruled

_TOTAL = r"(?:grand |sub-? ?|overall )?totals?|sum|summe|gesamt|zwischensumme|(?:overall )?result|\*{1,4}"
_AVERAGE = r"(?:grand |overall )?(?:average|avg\.?|mean|median)"
_SUMMARY = re.compile(rf"(?:(.+?)[ -]+)??({_TOTAL}|{_AVERAGE})(?:[ :-]+(?:for |of )?(.+?))?[ :]*")
_MAY_BE_SUMMARY = re.compile(r"total|sum|gesamt|result|\*|av[eg]|me[ad]", re.IGNORECASE)
# Labels that only the sums can show to be those of a total.
ALL_TOGETHER = re.compile(
    r"all(?: [a-z/]+){0,2}|overall|combined|(?:whole |entire )?fleet|insgesamt|totaa?le?:?", re.IGNORECASE
)
_MAY_BE_OTHER = re.compile(rf"{_MAY_BE_SUMMARY.pattern}|all|combined|fleet|tota|page ")
_CODE = re.compile(r"\S*\d\S*(?<!\b20\d\d)")
_NOTE = re.compile(
    r"(notes?|source|remarks?|legend|prepared|approved|printed|generated|signed|end of|page|as of)\b|\*|\d+ "
    r"(rows|records)"
)
_LOOK_BACK = 5000


@dataclass(frozen=True)
class Layout:
    header: Row
    rows: tuple[Row, ...]
    lines: tuple[int, ...]
    notes: tuple[str, ...]
    trouble: str = ""  # why the table can't be used

    def cells(self, place: int) -> list[str]:
        return [row[place] if place < len(row) else "" for row in self.rows]


def _value(row: Row, place: int) -> float:
    with suppress(ValueError, IndexError):
        return read_number(row[place]).value
    return 0


def _sums_rows_above(row: Row, kept: Sequence[Row], least: int, share: float = 0.5) -> bool:
    """Whether, for some run of the rows just above, at least this share of the row's numbers are their sums."""
    places = [place for place in range(len(row)) if _value(row, place)][:12]
    sums = [0.0] * len(places)
    for count, above in enumerate(reversed(kept[-_LOOK_BACK:]) if places else (), 1):
        sums = [total + _value(above, place) for total, place in zip(sums, places, strict=True)]
        ends = [(total, _value(row, place)) for total, place in zip(sums, places, strict=True)]
        if count >= least and sum(math.isclose(*pair, rel_tol=1e-6) for pair in ends) >= share * len(places):
            return True
        if all(abs(total) > abs(own) for total, own in ends):
            break
    return False


def _is_summary(row: Row, kept: Sequence[Row]) -> bool:
    """A part may be a "Total pressure probe", and its condition "Average", so the word alone is not enough."""
    if not row[0] and all(not cell or is_number(cell) for cell in row):  # a sum with no label
        has_label = bool(kept and kept[-1][0] and not is_number(kept[-1][0]))
        return has_label and _sums_rows_above(row, kept, 2)
    for place, cell in enumerate(row[:4]):
        is_new_label = ALL_TOGETHER.fullmatch(cell) and kept and kept[-1][place : place + 1] != (cell,)
        if is_new_label and _sums_rows_above(row, kept, 2, 1 if any(row[:place]) else 0.5):
            return True
        if not (len(cell) < 80 and _MAY_BE_SUMMARY.search(cell) and (found := _SUMMARY.fullmatch(tidy(cell)))):
            continue
        if _CODE.fullmatch(cell):  # such as the part SUM-3
            continue
        whose = (found[1] or found[3] or "").strip("() ")
        reach = place + 1 if is_number(whose) else 4  # further right, a number is a quantity and names no group
        is_of_group = bool(whose) and any(whose == tidy(each) for above in kept[-200:] for each in above[:reach])
        is_general = whose in ("", "all", "all items", "all parts", "all bases", "all sites")
        is_first = not any(row[:place])
        if (is_first and is_general) or is_of_group:
            return True
        if re.fullmatch(_TOTAL, found[2]) and _sums_rows_above(row, kept, 1 if is_general else 2):
            return True
    return False


def _is_ordinary(row: Row, width: int) -> bool:
    """A quick test, which most rows pass: it is full, and nothing in it hints at a total, a heading or a note."""
    is_full = len(row) >= width and row[0][-1:].isalnum() and len(set(row)) > max(3, width // 2)
    return is_full and not _MAY_BE_OTHER.search("\n".join((*row[:4], row[-1])).casefold())


def _without_digits(row: Row) -> tuple[str, ...]:
    return tuple(re.sub(r"\d+", "", cell) for cell in dict.fromkeys(row) if cell)


def _notes_start(rows: Sequence[Row], lines: Sequence[int], width: int) -> int:
    """Where the notes under the table begin: rows with too few cells to be its own, set apart or worded as notes."""
    start = len(rows)
    for index in range(len(rows) - 1, max(0, len(rows) - 40), -1):
        texts = [cell for cell in dict.fromkeys(rows[index]) if cell]
        if len(texts) > max(1, min(2, width - 2)) or is_number(texts[0]):
            break
        is_worded = len(texts[0].split()) > 4 or texts[0].endswith(":") or _NOTE.match(tidy(texts[0]))
        if is_worded or (lines[index] > lines[index - 1] + 1 and not any(map(is_number, texts))):
            start = index
    return start


def layout_of(
    sheet: Sheet, reader: HeaderReader, score: Callable[[Row], float] | None = None, skip_hidden: bool = False
) -> Layout:
    header = header_of(sheet, reader, score or reader.score)
    headings, repeats = header.headings, set(sheet.rows[header.first : header.last + 1])
    titles = {_without_digits(row) for row in sheet.rows[: header.first] if any(map(str.isalpha, "".join(row)))}
    rows, lines = sheet.rows[header.last + 1 :], sheet.lines[header.last + 1 :]
    notes_start = _notes_start(rows, lines, len(headings))
    kept: list[Row] = []
    kept_lines: list[int] = []
    left_out: dict[str, list[int]] = {}
    blocks, trouble = Blocks(headings, reader, score or reader.score), ""
    block: Block | None = None
    for index, (row, line) in enumerate(zip(rows, lines, strict=True)):
        is_in_run = not block and index < notes_start and line == lines[index - 1] + 1 and line not in sheet.hidden
        if is_in_run and _is_ordinary(row, len(headings)) and row not in repeats and not blocks.is_header(row, False):
            kept.append(row)
            kept_lines.append(line)
            continue
        after = rows[index + 1] if index + 1 < len(rows) and len(set(row) - {""}) == 1 < len(headings) else ()
        if (
            after
            and not is_ruled(row)
            and line > lines[index - 1] + 1
            and (after in repeats or blocks.is_header(after, True))
        ):
            if with_titles(reader, headings, [row]) != headings and not trouble:  # a further block's title
                trouble = f"In {sheet.title}, row {line} gives other units to the rows under it. Use one for all rows."
            left_out.setdefault("repeated heading", []).append(line)
            continue
        if row in repeats:
            block = None
        elif blocks.is_header(row, line > lines[index - 1] + 1):
            if not (block := blocks.block_under(row)) and not trouble:
                trouble = (
                    f"In {sheet.title}, row {line} starts another table, with other columns than the first. "
                    "Give it a sheet of its own, or the same headings."
                )
            left_out.setdefault("further header", []).append(line)
            continue
        is_short = len(row) < len(headings) or len(set(row)) <= max(3, len(headings) // 2)
        if is_ruled(row) and len(headings) > 1:
            kind = "ruled line"
        elif (
            row in repeats
            or (is_short and titles and _without_digits(row) in titles)
            or re.fullmatch(r"page \d+( of \d+)?", row[-1].lower())
        ):
            kind = "repeated heading"
        elif _is_summary(block.moved(row) if block else row, kept):
            kind = "total or average"
        elif index >= notes_start or (len(row) > 2 and len(set(row)) == 1 and not is_number(row[0])):
            kind = "note"
        else:
            kind = "hidden row" * (skip_hidden and line in sheet.hidden)
        if kind:
            left_out.setdefault(kind, []).append(line)
        else:
            kept.append(block.moved(row) if block else row)
            kept_lines.append(line)
    notes = [*header.notes, *_remarks(sheet, left_out, kept_lines)]
    if "further header" in left_out and not trouble:
        notes.append("The rows under each further header are read by that header.")
    headings = with_titles(
        reader,
        headings,
        [
            row
            for row, line in zip(rows[notes_start:], lines[notes_start:], strict=True)
            if line not in kept_lines[-40:]
        ],
    )
    if sheet.tab:  # in a workbook, cells can't slip sideways, so a column without a heading is only that
        headings += ("",) * (max(map(len, kept), default=0) - len(headings))
    return Layout(headings, tuple(kept), tuple(kept_lines), tuple(notes), trouble)


def _listed(lines: Sequence[int]) -> str:
    return f"row{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:5]))}{', ...' * (len(lines) > 5)}"


def _remarks(sheet: Sheet, left_out: dict[str, list[int]], kept: Sequence[int]) -> list[str]:
    plurals = {"total or average": "totals or averages"}
    kinds = [
        f"{counted(len(lines), kind, plurals.get(kind, ''))} ({_listed(lines)})" for kind, lines in left_out.items()
    ]
    remarks = [f"Left out of {sheet.title}: {'; '.join(kinds)}."] * bool(kinds)
    if hidden := [line for line in kept if line in sheet.hidden]:
        count = counted(len(hidden), "hidden row")
        remarks.append(
            f"{sheet.title} has {count} ({_listed(hidden)}), read like any other. They can be left out (--skip-hidden)."
        )
    if struck := [line for line in kept if line in sheet.struck]:
        remarks.append(
            f"{sheet.title} has {counted(len(struck), 'row')} with cells struck through ({_listed(struck)}), read "
            "like any other. Delete what should not count."
        )
    return remarks


def with_groups_filled(layout: Layout, place: int, along: Sequence[int] = ()) -> Layout:
    """A name written only on its group's first row stands in the rows under it. So do the cells `along` with it.

    Where a name is written out on two rows running, the sheet is not kept that way, and an empty cell is a fault.
    """
    names = layout.cells(place)
    if not names or all(names) or not names[0] or any(name and name == after for name, after in pairwise(names)):
        return layout
    rows, lines, head = [], [], layout.rows[0]
    for index, (row, line, name) in enumerate(zip(layout.rows, layout.lines, names, strict=True)):
        if name:
            head = row
            is_alone = not any(cell for each, cell in enumerate(row) if each not in (place, *along))
            if is_alone and names[index + 1 : index + 2] == [""]:  # the group's own heading
                continue
        cells = [*row, *[""] * (len(head) - len(row))]
        for each in (place, *along) if not name else ():
            if each < len(head):
                cells[each] = cells[each] or head[each]
        while not cells[-1]:
            cells.pop()
        rows.append(tuple(cells))
        lines.append(line)
    note = f"In {counted(names.count(''), 'row')}, an empty {quoted(layout.header[place])} is taken from the row above."
    return replace(layout, rows=tuple(rows), lines=tuple(lines), notes=(*layout.notes, note))
