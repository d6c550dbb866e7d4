"""Tables as CSV, as clipboard text and as xlsx."""

import csv
import datetime
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import repeat
from operator import is_
from pathlib import Path
from typing import Any

from core.basics.errors import FileError
from core.basics.numbers import exact_text, exact_texts, has_two_readings
from core.basics.progress import Progress, silent
from core.basics.report import Cell, Table
from core.files.atomic import write_whole
from core.files.formats.delimited import FORMULA_STARTS
from core.files.sheet import TrueNumber

SUFFIXES = (".csv", ".tsv", ".xlsx")
READ_BACK_SHEET = "For Rotable"  # in a workbook that has it, the others are for people
_ROWS_AT_ONCE = 500
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_DATE = re.compile(r"(19|20)\d\d-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])( [012]\d:[0-5]\d:[0-5]\d)?")


class Carried(str):
    """A carried cell that is a number or a date. Its text has a decimal point."""

    __slots__ = ()


def keeping_type(cells: Sequence[str], decimal: str | None) -> Sequence[str]:
    """A column all of plain numbers, or all of dates, is written as such. One with 007 in it is text."""
    mark = re.escape(decimal or ".")
    number = re.compile(rf"-?(0|[1-9]\d{{0,14}})({mark}\d{{1,20}})?")
    texts = {cell for cell in cells if cell and not isinstance(cell, TrueNumber)}
    if all(number.fullmatch(text) and (decimal or not has_two_readings(text)) for text in texts):
        return [Carried(cell.replace(",", ".")) if cell in texts or _NUMBER.fullmatch(cell) else cell for cell in cells]
    return (
        [Carried(cell) if _DATE.fullmatch(cell) else cell for cell in cells]
        if all(map(_DATE.fullmatch, texts))
        else cells
    )


def _guarded(text: str) -> str:
    """The apostrophe keeps a spreadsheet from running text as a formula. Our reader takes it off again."""
    return f"'{text}" if text.lstrip("' ").startswith(FORMULA_STARTS) else text


def _in_chunks(table: Table, rows: Sequence[int] | None, progress: Progress) -> Iterator[list[Sequence[Cell]]]:
    """The headings, then some rows at a time, by column."""
    yield [[column.name or column.label] for column in table.columns]
    chosen = range(table.row_count) if rows is None else rows
    for start in range(0, len(chosen), _ROWS_AT_ONCE):
        progress(start / len(chosen))
        yield [column.cells(chosen[start : start + _ROWS_AT_ONCE]) for column in table.columns]


def as_text(
    table: Table,
    decimal: str = ".",
    separator: str = "",
    rows: Sequence[int] | None = None,
    progress: Progress = silent,
) -> str:
    """Where the decimal mark is a comma, Excel expects semicolons between cells."""

    @lru_cache(4096, typed=True)  # most columns repeat themselves
    def text(cell: Cell) -> str:
        if isinstance(cell, Carried):
            return cell.replace(".", decimal)
        if isinstance(cell, str):
            return _guarded(cell)
        return "" if cell is None else exact_text(cell).replace(".", decimal)

    def texts(cells: Sequence[Cell]) -> Iterable[str]:
        if all(map(is_, cells, repeat(cells[0]))):
            return [text(cells[0])] * len(cells)
        if not set(map(type, cells)) <= {int, float, type(None)}:
            return map(text, cells)
        numbers: list[Any] = list(set(cells) - {None})
        return map(dict(zip((None, *numbers), ("", *exact_texts(numbers, decimal)), strict=True)).__getitem__, cells)

    output = io.StringIO()
    writer = csv.writer(output, delimiter=separator or (";" if decimal == "," else ","), lineterminator="\r\n")
    for columns in _in_chunks(table, rows, progress):
        writer.writerows(zip(*map(texts, columns), strict=True))
    return output.getvalue()


def _moment(text: str) -> datetime.datetime | None:
    try:
        return datetime.datetime.fromisoformat(text)
    except ValueError:
        return None


@contextmanager
def new_workbook() -> Iterator[tuple[Any, io.BytesIO]]:
    """The bytes are there once the block has ended."""
    import xlsxwriter  # not needed at start

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        yield book, output


def write_text(sheet: Any, row: int, place: int, text: str, look: Any = None) -> None:
    if text.startswith("<r>"):  # the library would take it for its own markup
        sheet.write_rich_string(row, place, text[:1], text[1:2], text[2:], *[look] * bool(look))
    else:
        sheet.write_string(row, place, text, look)


def fill_sheet(book: Any, name: str, table: Table, rows: Sequence[int] | None, progress: Progress) -> None:
    sheet = book.add_worksheet(name)
    dates = [book.add_format({"num_format": code}) for code in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss")]
    sheet.freeze_panes(1, 1)
    sheet.set_row(0, None, book.add_format({"bold": True}))
    for place, column in enumerate(table.columns):
        sheet.set_column(place, place, max(len(column.name or column.label), 16) + 2)
    lines = (cells for columns in _in_chunks(table, rows, progress) for cells in zip(*columns, strict=True))
    for line, cells in enumerate(lines):
        for place, cell in enumerate(cells):
            if isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write_number(line, place, cell)
            elif isinstance(cell, Carried) and _NUMBER.fullmatch(cell):
                sheet.write_number(line, place, float(cell))
            elif isinstance(cell, Carried) and (moment := _moment(cell)):
                sheet.write_datetime(line, place, moment, dates[" " in cell])
            elif cell:
                write_text(sheet, line, place, str(cell))


def check_suffix(path: Path) -> None:
    """A name with no ending, such as a device's, gets CSV."""
    if path.suffix and path.suffix.lower() not in SUFFIXES:
        raise FileError(
            f"Rotable does not write {path.suffix} files. End the name in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}."
        )


def write_table(
    path: Path,
    table: Table,
    decimal: str = ".",
    rows: Sequence[int] | None = None,
    progress: Progress = silent,
    separator: str = "",
) -> None:
    check_suffix(path)
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        with new_workbook() as (book, output):
            fill_sheet(book, "Results", table, rows, progress)
        write_whole(path, output.getvalue())
    else:
        text = as_text(table, decimal, "\t" if suffix == ".tsv" else separator, rows, progress)
        # Excel needs the byte-order mark to show accents; plain ASCII is better off without it.
        write_whole(path, text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace"))
