"""A further block of rows under a header of its own, brought into the first header's order and units."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from core.basics.numbers import CURRENCY_SIGN, is_number, tidy
from core.basics.units import DAYS_IN
from core.files.headers import HeaderReader, Match, time_units_in
from core.files.sheet import Row, with_unit_added


@dataclass(frozen=True)
class Block:
    columns: tuple[tuple[int, str], ...]  # for each of its own: the place under the first header, and a unit to add
    width: int

    def moved(self, row: Row) -> Row:
        cells = [""] * self.width
        for cell, (place, unit) in zip(row, self.columns, strict=False):
            cells[place] = with_unit_added(cell, unit)
        cells += row[len(self.columns) :]
        while cells and not cells[-1]:
            cells.pop()
        return tuple(cells) or row


class Blocks:
    def __init__(self, header: Row, reader: HeaderReader, score: Callable[[Row], float]) -> None:
        self._header, self._reader, self._score = header, reader, score
        self._texts = frozenset(header) - {""}
        self._has_numbers = any(map(is_number, header))  # periods, such as years
        self._least = max(2, 0.6 * score(header))

    def is_header(self, row: Row, follows_gap: bool) -> bool:
        if not follows_gap and self._texts.isdisjoint(row) and row[0].lower() != self._header[0].lower():
            return False
        if any(map(is_number, row[:1] if self._has_numbers else row)):
            return False
        known = sum(cell in self._texts or self._score((cell,)) > 0 for cell in row if cell)
        return 2 * known > len(row) - row.count("") and known > 1 and self._score(row) >= self._least

    def _meaning(self, heading: str) -> Match:
        match = self._reader.match(heading)
        return match if match.name else self._reader.guess(heading)

    def _column(self, heading: str, own_place: int) -> tuple[int, str] | None:
        header, match = self._header, self._meaning(heading)
        if places := [place for place, first in enumerate(header) if tidy(first) == tidy(heading)]:
            return own_place if own_place in places else places[0], ""
        for place, first in enumerate(header):
            other = self._meaning(first)
            signs = {sign for each in (first, heading) for sign in re.findall(rf"{CURRENCY_SIGN}\W*$", tidy(each))}
            if other.name != match.name or len(signs) > 1:
                continue
            if not match.name:
                is_plain = not self._score((heading,)) and time_units_in(first) == time_units_in(heading)
                if place == own_place and is_plain:
                    return place, ""
            elif other.unit == match.unit != "?":
                return place, ""
            elif match.unit in DAYS_IN and (quantity := self._reader.parameters[match.name].quantity):
                return place, f"per {match.unit}" if quantity.time_power < 0 else f"{match.unit}s"
        return None

    def block_under(self, row: Row) -> Block | None:
        """None if the first header has no place for one of its columns."""
        columns = [found for place, heading in enumerate(row) if (found := self._column(heading, place))]
        is_whole = len({place for place, _ in columns}) == len(row)
        return Block(tuple(columns), len(self._header)) if is_whole else None
