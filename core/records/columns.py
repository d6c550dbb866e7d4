"""A sheet of records, read by column. Any faulty cell stops it: an estimate from part of them would mislead."""

import datetime
from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import TypeVar

from core.basics.errors import FileError
from core.basics.numbers import first_quoted, quoted
from core.files.headers import UNKNOWN_UNIT, HeaderReader
from core.files.sheet import Sheet, is_total
from core.records.dates import read_date

T = TypeVar("T")


@dataclass(frozen=True)
class RecordOptions:
    decimal: str | None = None
    date_order: str | None = None
    blank_is_zero: bool = False
    period: str = "month"  # into which dated issues are gathered
    as_of: str = ""  # the day on which units with no removal were still running


class Records:
    def __init__(self, sheet: Sheet, reader: HeaderReader, header_row: int) -> None:
        self.name, self.header = sheet.name, sheet.rows[header_row]
        self.rows, self.lines = sheet.body(header_row)
        self.notes = list(sheet.notes)
        if self.rows and any(map(is_total, self.rows[-1][:2])):
            self.notes.append(f"Row {self.lines[-1]} is a row of totals, and is left out.")
            self.rows, self.lines = self.rows[:-1], self.lines[:-1]
        if not self.rows:
            raise FileError(f"{sheet.name} has no rows under its header.")
        self.places: dict[str, int] = {}
        self.units: dict[str, str] = {}
        for place, match in enumerate(reader.matches(self.header)):
            if match.name in self.places:
                raise FileError(
                    f"The columns {quoted(self.header[self.places[match.name]])} and "
                    f"{quoted(self.header[place])} mean the same. Keep one."
                )
            if match.unit == UNKNOWN_UNIT:
                raise FileError(
                    f"The unit in the heading {quoted(self.header[place])} is not understood. "
                    "Use hours to years, or none."
                )
            if match.name:
                self.places[match.name], self.units[match.name] = place, match.unit
        for row, cells in enumerate(self.rows):
            if len(cells) > len(self.header) and not sheet.tab:
                raise FileError(f"{self.name}, row {self.lines[row]}: it has more cells than the header.")

    def cells(self, column: str | int) -> list[str]:
        """Empty cells if there is no such column."""
        place = self.places.get(column) if isinstance(column, str) else column
        return [cells[place] if place is not None and place < len(cells) else "" for cells in self.rows]

    def note_unread(self, also_read: Container[int] = ()) -> None:
        unread = [
            text
            for place, text in enumerate(self.header)
            if text and place not in self.places.values() and place not in also_read
        ]
        if unread:
            self.notes.append(f"Columns that are not used: {first_quoted(unread)}.")

    def items(self, column: str | int = "item") -> list[str]:
        names = self.cells(column)
        if any(names) and not all(names):
            raise self.fault(names.index(""), column, "it is empty. Name the item in every row.")
        return names

    def fault(self, row: int, column: str | int, reason: str) -> FileError:
        heading = self.header[self.places[column] if isinstance(column, str) else column]
        return FileError(f"{self.name}, row {self.lines[row]}, column {heading}: {reason}")

    def read(self, column: str | int, reader: Callable[[str], T]) -> list[T]:
        """`reader` raises ValueError."""
        cells, known = self.cells(column), {}
        for text in dict.fromkeys(cells):
            try:
                known[text] = reader(text)
            except ValueError as error:
                raise self.fault(cells.index(text), column, str(error)) from None
        return [known[text] for text in cells]

    def dates(self, column: str, order: str) -> list[datetime.date | None]:
        def date(text: str) -> datetime.date | None:
            found = read_date(text, order)
            if text and not found:
                raise ValueError(f"{quoted(text)} is not a date. Type one such as 2024-03-31.")
            return found

        return self.read(column, date)
