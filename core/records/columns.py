"""A sheet of records, read by column. Any faulty cell stops it: an estimate from part of them would mislead."""

import datetime
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from core.basics.errors import FileError
from core.basics.numbers import check_cell, first_quoted, quoted, stands_for_empty, tidy
from core.files.choices import NO_CHOICES, Choices, column_flag
from core.files.contents import is_line_numbers
from core.files.headers import UNKNOWN_UNIT, HeaderReader, Match
from core.files.layout import layout_of, with_groups_filled
from core.files.sheet import Row, Sheet, with_one_reading
from core.records.dates import is_open_ended, read_date

T = TypeVar("T")


@dataclass(frozen=True)
class RecordOptions:
    choices: Choices = NO_CHOICES
    date_order: str | None = None
    blank_is_zero: bool = False
    period: str | None = None  # into which dated issues are gathered; None: months
    as_of: str = ""  # the day, or the meter reading, at which units with no removal were still running
    issue_sign: str | None = None  # "positive" or "negative"; None: that of most rows
    first_day: str = ""  # of the span that dated issues cover
    last_day: str = ""
    by_base: bool = True
    words: Mapping[str, str] = field(default_factory=dict)  # what the user says that they mean


class Records:
    def __init__(
        self, sheet: Sheet, reader: HeaderReader, choices: Choices, score: Callable[[Row], float] | None = None
    ) -> None:
        self.sheet, self.name, self.reader, self.choices = sheet, sheet.title, reader, choices
        self.layout = layout_of(sheet, reader, score, choices.skip_hidden)
        self.header, self.notes = self.layout.header, [*sheet.notes, *self.layout.notes]
        if self.layout.trouble:
            raise FileError(self.layout.trouble)
        if not self.rows:
            raise FileError(f"{self.name} has no rows under its header.")
        choices.check_found([self.header])
        self.said = choices.matches(reader, self.header)
        self.places: dict[str, int] = {}
        self.units: dict[str, str] = {}
        taken = {match.name for match in self.said.values()}
        for place, match in enumerate(reader.matches(self.header)):
            self._take(place, self.said.get(place, Match() if match.name in taken else match))
        self._pass_over_line_numbers()
        for row, cells in enumerate(self.rows):
            if len(cells) > len(self.header):
                raise FileError(f"{self.name}, row {self.layout.lines[row]}: it has more cells than the header.")

    @property
    def rows(self) -> tuple[Row, ...]:
        return self.layout.rows

    def _take(self, place: int, match: Match) -> None:
        if match.name in self.places:
            first = self.places[match.name]
            if not self.reader.is_usual_name(self.header[place]):
                both = f"{quoted(self.header[first])} and {quoted(self.header[place])}"
                raise FileError(
                    f'The columns {both} mean the same. Leave one unread (--column "{self.header[place]}=").'
                )
            self.notes.append(f"{quoted(self.header[first])} is used, and not {quoted(self.header[place])}.")
        elif match.unit == UNKNOWN_UNIT:
            raise FileError(
                f"The unit in the heading {quoted(self.header[place])} is not understood. Use hours to years, or none."
            )
        elif match.name:
            self.places[match.name], self.units[match.name] = place, match.unit

    def _pass_over_line_numbers(self) -> None:
        place = self.places.get("item")
        if place is None or place in self.said or not is_line_numbers(self.cells(place)):
            return
        for other in self.unread():
            if self.reader.match(self.header[other]).name == "item":
                self.places["item"] = other
                self.notes.append(
                    f"{quoted(self.header[other])} names the item; {quoted(self.header[place])} only numbers the lines."
                )
                return

    def fill_groups(self, *columns: str) -> None:
        for column in (each for each in columns if each in self.places):
            known = len(self.layout.notes)
            self.layout = with_groups_filled(self.layout, self.places[column])
            self.notes += self.layout.notes[known:]

    def cells(self, column: str | int) -> list[str]:
        """Empty cells if there is no such column."""
        place = self.places.get(column) if isinstance(column, str) else column
        return [""] * len(self.rows) if place is None else self.layout.cells(place)

    def heading(self, column: str) -> str:
        return quoted(self.header[self.places[column]])

    def unread(self, also_read: Container[int] = ()) -> list[int]:
        """Those that the user has not spoken of either."""
        taken = {*self.places.values(), *self.said}
        return [place for place in range(len(self.header)) if place not in taken and place not in also_read]

    def note_unread(self, also_read: Container[int] = ()) -> None:
        if unread := [self.header[place] for place in self.unread(also_read) if self.header[place]]:
            self.notes.append(f"Columns that are not used: {first_quoted(unread)}.")

    def in_doubt(self, place: int, name: str, otherwise: str) -> FileError:
        heading = quoted(self.header[place]) if self.header[place] else f"column {place + 1}"
        return FileError(
            f"In {self.name}, {heading} may be the {name}; without it, {otherwise}. "
            f"{column_flag(self.header, place, name)}"
        )

    def items(self, column: str = "item") -> list[str]:
        self.read(column, check_cell)
        names = self.cells(column)
        if any(names) and not all(names):
            raise self.fault(names.index(""), column, f"it is empty. Name the {column} in every row.")
        return names

    def same_for_each(self, keys: Iterable[str], places: Iterable[int]) -> dict[str, dict[str, str]]:
        """By heading and key: the cells of those columns that never differ within a key."""
        keys, found = list(map(tidy, keys)), {}
        for place in places:
            texts: dict[str, str] = {}
            pairs = zip(keys, self.cells(place), strict=True)
            if all(texts.setdefault(key, text) == text for key, text in pairs if text) and texts and self.header[place]:
                found[self.header[place]] = texts
        return found

    def decimal(self, columns: Iterable[str | int]) -> str | None:
        return self.choices.decimal or self.sheet.decimal_of(cell for column in columns for cell in self.cells(column))

    def fault(self, row: int, column: str | int, reason: str) -> FileError:
        place = self.places[column] if isinstance(column, str) else column
        return FileError(
            f"{self.name}, row {self.layout.lines[row]}, column {self.header[place] or place + 1}: {reason}"
        )

    def read(self, column: str | int, reader: Callable[[str], T]) -> list[T]:
        """`reader` raises ValueError."""
        cells, known = list(map(with_one_reading, self.cells(column))), {}
        for text in dict.fromkeys(cells):
            try:
                known[text] = reader(text)
            except ValueError as error:
                raise self.fault(cells.index(text), column, str(error)) from None
        return [known[text] for text in cells]

    def dates(self, column: str, order: str) -> list[datetime.date | None]:
        def date(text: str) -> datetime.date | None:
            check_cell(text)
            found = read_date(text, order)
            if text and not found and not stands_for_empty(text) and not is_open_ended(text):
                raise ValueError(f"{quoted(text)} is not a date. Type one such as 2024-03-31.")
            return found

        return self.read(column, date)
