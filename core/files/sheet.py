"""A file's cells as text, before any meaning is given to them, and the limits on their number."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from core.basics.errors import FileError
from core.basics.numbers import decimal_mark_shown, under_mark
from core.basics.units import whole

MOST_ROWS = 200_000
MOST_COLUMNS = 2_000
MOST_CELLS = 8_000_000
MOST_BYTES = 100_000_000
MOST_UNPACKED = 400_000_000
LONGEST_CELL = 32_767
ROWS_ABOVE_HEADER = 30

Row = tuple[str, ...]
_RULED = re.compile(r"[-=_+|: ─━═]*")


class TrueNumber(str):
    """Text that a workbook held as a number. Its point is a decimal point, whatever mark the typed cells have."""

    __slots__ = ()


class FullNumber(TrueNumber):
    """One that its format shows in thousands or millions. It is given in full, so a heading's "$000" is spent."""

    __slots__ = ()


@dataclass(frozen=True)
class Sheet:
    name: str  # of the file
    rows: tuple[Row, ...]  # without the empty ones
    lines: tuple[int, ...]  # each row's number in a spreadsheet
    decimal: str | None = None  # the mark to assume where the cells show none
    notes: tuple[str, ...] = ()
    tab: str = ""
    tabs: tuple[str, ...] = ()
    hidden: frozenset[int] = frozenset()  # lines
    struck: frozenset[int] = frozenset()  # lines with a cell that is struck through
    currency: str = ""  # that a number format names

    @property
    def title(self) -> str:
        return f'{self.name}, sheet "{self.tab}"' if len(self.tabs) > 1 else self.name

    def best_score(self, score: Callable[[Row], float]) -> float:
        return max(map(score, self.rows[:ROWS_ABOVE_HEADER]))

    def decimal_of(self, number_cells: Iterable[str]) -> str | None:
        """The mark that the typed numbers prove. None if they leave it in doubt."""
        typed = {cell for cell in number_cells if ("." in cell or "," in cell) and not isinstance(cell, TrueNumber)}
        shown = {decimal_mark_shown(cell) for cell in typed} - {None}
        if shown:
            return shown.pop() if len(shown) == 1 else None
        return "." if self.tab and not typed else self.decimal


def with_one_reading(cell: str) -> str:
    """A workbook's number, written so that no decimal mark can change it."""
    return under_mark(cell, ".", None) if isinstance(cell, TrueNumber) else cell


def with_unit_added(cell: str, unit: str) -> str:
    """A bare number gains the unit, and a workbook's number stays one."""
    return type(cell)(f"{cell} {unit}") if unit and cell[-1:].isdigit() else cell


def is_ruled(row: Row) -> bool:
    return any(len(cell) > 2 for cell in row) and all(map(_RULED.fullmatch, row))


def check_size(name: str, rows: int, columns: int, cells: int) -> None:
    for count, most, what in (
        (rows - ROWS_ABOVE_HEADER, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (cells, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise FileError(f"{name} has more than the limit of {whole(most)} {what}. Split it, or clear stray cells.")


def gathered(name: str, rows: Iterable[tuple[int, Sequence[str]]]) -> tuple[tuple[Row, ...], tuple[int, ...]]:
    """From numbered rows: those that are filled, without stray spaces or empty ends, and their numbers."""
    kept: list[Row] = []
    lines, widest = [], 0
    shared: dict[str, str] = {}  # lists repeat few values many times
    for line, cells in rows:
        row = [cell if type(cell) is not str else shared.setdefault(text := cell.strip(), text) for cell in cells]
        while row and not row[-1]:
            row.pop()
        if row:
            kept.append(tuple(row))
            lines.append(line)
            if len(row) > widest or len(kept) % 1000 == 0:
                widest = max(widest, len(row))
                check_size(name, len(kept), widest, len(kept) * widest)
    check_size(name, len(kept), widest, len(kept) * widest)
    if any(len(cell) > LONGEST_CELL for cell in shared):
        raise FileError(f"{name} has a cell longer than the limit of {whole(LONGEST_CELL)} characters.")
    return tuple(kept), tuple(lines)
