"""The table of results, put together from its lines in the order of the data."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, repeat
from operator import attrgetter, is_not
from typing import Any

import numpy as np

from core.basics.on_demand import OnDemand
from core.basics.progress import Progress, paced
from core.basics.report import Cell, Column, Table
from core.basics.units import Units
from core.cases.assumptions import Tally
from core.cases.reader import CaseReader
from core.cases.trees import PARENT
from core.files.export import keeping_type
from core.maths.arrays import picked
from core.results.lines import Lines
from core.results.rows import Layout, Rows


def _ranks(blank: Column, results: Sequence[Column]) -> Column:
    savings = next(column for column in results if column.name == "saving")
    ranked = [row for row in savings.sort_order(descending=True).tolist() if savings.values[row] is not None]
    ranks = {row: rank for rank, row in enumerate(ranked, 1)}
    return replace(blank, values=[ranks.get(row) for row in range(len(savings.values))])


def _has_any(values: Iterable[Any]) -> bool:
    return any(map(is_not, values, repeat(None)))


def _end_to_end(columns: Sequence[Sequence[Any]]) -> Sequence[Any]:
    return columns[0] if len(columns) == 1 else list(chain.from_iterable(columns))


class Tables:
    """The short table, for reading, is made at once. The long one, for files, is made when it is first wanted."""

    def __init__(
        self, reader: CaseReader, units: Units, layout: Layout, parts: Sequence[Lines], tally: Tally, progress: Progress
    ) -> None:
        self._reader, self._units, self._layout, self._parts, self._tally = reader, units, layout, parts, tally
        first_rows = np.cumsum([0, *(sum(len(rows.items) for rows in part.rows) for part in parts)])
        self._rows = [rows for part in parts for rows in part.rows]
        row_of = np.concatenate([part.row_of + first for part, first in zip(parts, first_rows, strict=False)])
        is_added = np.concatenate([part.is_added for part in parts])
        order = np.lexsort((is_added, np.concatenate([np.array(rows.places, int) for rows in self._rows])[row_of]))
        self._order = order if np.any(np.diff(order) < 0) else None
        self._row_of, self._added = row_of[order], np.flatnonzero(is_added[order]).tolist()
        self.line_items: Sequence[int] = self._of_rows(attrgetter("items"))
        naming = (("item", "codes"), ("name", "names"), (PARENT, "parents"))
        self._item, self._name, self._parent = (
            Column(name.capitalize(), self._of_rows(attrgetter(field)), name=name)
            for name, field in paced(naming, progress)
        )
        self.list_warnings, self._status, self._message = self._with_list_warnings()
        self._advice = Column("Advice", self._of_lines([part.advice for part in parts]), name="advice")
        self._results = self._result_columns(progress)
        self.short = self._short()

    def _of_rows(self, column: Callable[[Rows], Sequence[Any]]) -> list[Any]:
        return picked(_end_to_end(list(map(column, self._rows))), self._row_of)

    def _in_order(self, values: Sequence[Any]) -> Sequence[Any]:
        return values if self._order is None else picked(values, self._order)

    def _of_lines(self, columns: Sequence[Sequence[Any]]) -> Sequence[Any]:
        if any(isinstance(column, OnDemand) for column in columns):
            return OnDemand.end_to_end(columns, self._order)
        return self._in_order(_end_to_end(columns))

    def _values(self, name: str) -> Sequence[Cell]:
        return self._of_lines([part.values.get(name) or [None] * len(part.row_of) for part in self._parts])

    def _with_list_warnings(self) -> tuple[tuple[str, ...], Column, Column]:
        """Each is said once, on the first line that has it."""
        statuses, messages, said = list[str](), list[str](), dict[str, int]()
        for part in self._parts:
            said = {text: len(statuses) + line for text, line in part.list_warnings.items() if text not in said} | said
            statuses += part.statuses
            messages += part.messages
        texts = tuple(sorted(said, key=said.__getitem__))
        for text in reversed(texts):
            statuses[said[text]], messages[said[text]] = "warning", f"{text} {messages[said[text]]}".strip()
        return (
            texts,
            Column("Status", self._in_order(statuses), name="status"),
            Column("Message", self._in_order(messages), name="message"),
        )

    def notes(self) -> Sequence[str]:
        """By line: the end of its message that is no warning."""
        return self._of_lines([part.notes for part in self._parts])

    def _result_columns(self, progress: Progress) -> list[Column]:
        outputs = self._layout.outputs
        results = [
            Column(
                self._units.fill(each.label),
                self._values(each.name),
                each.style,
                each.infinite,
                each.name,
                each.totalled,
            )
            for each in paced(outputs, progress)
        ]
        if any(part.values.get("saving") for part in self._parts):
            results = [_ranks(column, results) if column.name == "saving_rank" else column for column in results]
        return [
            column
            for each, column in zip(paced(outputs, progress), results, strict=True)
            if not each.optional or _has_any(column.values)
        ]

    def _short(self) -> Table:
        # A saving is what a list is sorted by, so it stands early.
        results = sorted(self._results, key=lambda column: column.name not in ("base", "saving", "saving_rank"))
        results = [column for column in results if not column.name.startswith("list_")]
        columns = (
            self._item,
            *[self._name] * any(self._name.values),
            *[replace(self._parent, label="Part of")] * any(self._parent.values),
            self._status,
            *([column for column in results if _has_any(column.values)] or results),
            self._message,
            self._advice,
        )
        return Table("Results by item", columns)

    def _echoed(self, name: str) -> list[Cell]:
        cells = self._of_rows(lambda rows: rows.echoed[name])
        of_added = self._parent.values if name == PARENT else self._values(name)
        for line in self._added:
            cells[line] = of_added[line]
        return cells

    def _carried(self, place: int) -> list[str]:
        cells, column = self._of_rows(lambda rows: rows.carried[place]), self._layout.carried[place]
        for line in self._added:
            if column.source and column.source.name == "item_name":
                cells[line] = self._name.values[line]
            elif column.role != self._reader.joined.item_table:
                cells[line] = ""
        return cells

    @cached_property
    def long(self) -> Table:
        reader, tally, echoed = self._reader, self._tally, self._layout.echoed
        columns = [self._item, self._status, *self._results, self._advice, self._message]
        if reader.model.has_time_unit:
            columns.append(Column("Time unit", (self._units.time,) * len(self.line_items), name="time_unit"))
        # What no row had a use for is carried through as it was typed.
        unused = {name for name, each in reader.inputs.items() if each.only_with} - tally.needed
        given = {*reader.joined.given, *reader.context.values}
        shown = (given | tally.worked_out | {each.name for each in echoed if each.assumed}) - unused
        data_units = Units(reader.joined.data.time_unit, self._units.currency)
        for declared in (each for each in echoed if each.name in shown):
            cells = self._echoed(declared.name)
            if not declared.is_source or (declared.name in tally.read and _has_any(cells)):
                columns.append(Column(declared.heading(data_units), cells, name=declared.name))
        taken = {column.name for column in columns}
        for place, (role, _, heading, source) in enumerate(self._layout.carried):
            if not (source and source.name in tally.read - unused):
                while heading in taken:
                    heading += " in file"
                taken.add(heading)
                texts, is_name = self._carried(place), source and not source.quantity
                typed = texts if is_name else keeping_type(texts, reader.joined.tables[role].decimal)
                columns.append(Column(heading, typed, name=heading))
        return Table("Results", tuple(columns))
