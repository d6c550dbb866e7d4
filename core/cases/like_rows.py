"""The same row of several items that are read alike, by column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

from core.cases.finding import Finder
from core.cases.joining import Record, TypedCell


@dataclass(slots=True)
class LikeRows:
    """What is said of the first item's row holds for the others too, but for the inputs that vary."""

    finder: Finder  # of the first item's row
    places: Sequence[int]  # of the items in the list
    turns: Sequence[int]  # of each row among its item's
    varying: Mapping[str, Sequence[Any]]  # by input: its value for each item
    own_rows: Mapping[Record, Sequence[int]]  # for each record of the first item: the row that each item has for it
    sites: Sequence["LikeRows"]  # as the finder's

    @classmethod
    def alone(cls, finder: Finder, turn: int = 0) -> "LikeRows":
        return cls(finder, (finder.row.item,), (turn,), {}, {}, list(map(cls.alone, finder.sites)))

    def only(self, stays: Sequence[bool]) -> "LikeRows":
        """The first row must stay."""
        if all(stays):
            return self
        return LikeRows(
            self.finder,
            list(compress(self.places, stays)),
            list(compress(self.turns, stays)),
            {name: list(compress(values, stays)) for name, values in self.varying.items()},
            {record: list(compress(rows, stays)) for record, rows in self.own_rows.items()},
            [site.only(stays) for site in self.sites],
        )

    def values(self, name: str) -> Sequence[Any]:
        return self.varying.get(name) or [self.finder.found.get(name)] * len(self.places)

    def rows(self, record: Record) -> Sequence[int]:
        return self.own_rows.get(record) or [record[1]] * len(self.places)

    def texts(self, cell: TypedCell) -> Sequence[str]:
        """Of each item's cell in the place of this one."""
        role, place = cell.column.role, cell.column.place
        if (rows := self.own_rows.get((role, cell.row))) is None:
            return [cell.text] * len(self.places)
        table = self.finder.context.joined.tables[role]
        return [table.cell(row, place) for row in rows]
