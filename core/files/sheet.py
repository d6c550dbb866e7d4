"""A file's cells as text, before any meaning is given to them, and the limits on their number."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from core.basics.errors import FileError
from core.basics.numbers import decimal_mark_shown

MOST_ROWS = 200_000
MOST_COLUMNS = 2_000
MOST_CELLS = 8_000_000
MOST_BYTES = 100_000_000
MOST_UNPACKED = 400_000_000
LONGEST_CELL = 32_767
ROWS_ABOVE_HEADER = 30

Row = tuple[str, ...]


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: tuple[Row, ...]  # without the empty ones
    lines: tuple[int, ...]  # each row's number in a spreadsheet
    decimal: str | None = None  # in text, the mark to assume where the cells show none; in a workbook, the mark
    notes: tuple[str, ...] = ()
    tab: str = ""
    tabs: tuple[str, ...] = ()

    def best_score(self, score: Callable[[Row], float]) -> float:
        return max(map(score, self.rows[:ROWS_ABOVE_HEADER]))

    def header_row(self, score: Callable[[Row], float]) -> int:
        """Titles may stand above the header, so it is the row that looks most like one."""
        scores = [score(row) for row in self.rows[:ROWS_ABOVE_HEADER]]
        if max(scores) > 0:
            return scores.index(max(scores))
        filled = [sum(map(bool, row)) for row in self.rows[:ROWS_ABOVE_HEADER]]
        return next(index for index, count in enumerate(filled) if 2 * count > max(filled))

    def decimal_of(self, number_cells: Iterable[str]) -> str | None:
        return self.decimal if self.tab else decimal_mark(number_cells, self.decimal)

    def body(self, header_row: int) -> tuple[tuple[Row, ...], tuple[int, ...]]:
        """The rows under a header, without its repeats at page breaks."""
        header = self.rows[header_row]
        kept = [index for index in range(header_row + 1, len(self.rows)) if self.rows[index] != header]
        return tuple(self.rows[index] for index in kept), tuple(self.lines[index] for index in kept)


def check_size(name: str, rows: int, columns: int, cells: int) -> None:
    for count, most, what in (
        (rows - ROWS_ABOVE_HEADER, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (cells, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise FileError(f"{name} has more than the limit of {most:,} {what}. Split it, or clear stray cells.")


def gathered(name: str, rows: Iterable[Sequence[str]]) -> tuple[tuple[Row, ...], tuple[int, ...]]:
    """Rows without stray spaces or empty ends, and their numbers."""
    kept: list[Row] = []
    lines, widest = [], 0
    shared: dict[str, str] = {}  # lists repeat few values many times
    for line, cells in enumerate(rows, 1):
        row = [cell.strip() for cell in cells]
        while row and not row[-1]:
            row.pop()
        if row:
            kept.append(tuple([shared.setdefault(cell, cell) for cell in row]))
            lines.append(line)
            if len(row) > widest or len(kept) % 1000 == 0:
                widest = max(widest, len(row))
                check_size(name, len(kept), widest, len(kept) * widest)
    check_size(name, len(kept), widest, len(kept) * widest)
    if any(len(cell) > LONGEST_CELL for cell in shared):
        raise FileError(f"{name} has a cell longer than the limit of {LONGEST_CELL:,} characters.")
    return tuple(kept), tuple(lines)


def decimal_mark(cells: Iterable[str], assumed: str | None) -> str | None:
    """The mark that the cells prove. None if they disagree."""
    shown = {decimal_mark_shown(cell) for cell in set(cells) if "." in cell or "," in cell} - {None}
    return assumed if not shown else shown.pop() if len(shown) == 1 else None


def is_total(cell: str) -> bool:
    return cell.strip(" :").lower() in ("total", "totals", "grand total", "sum")
