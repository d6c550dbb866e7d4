"""What the table of results repeats of each row of input: the inputs as understood, and the columns carried through."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import exact_text
from core.basics.report import Cell
from core.cases.columns import ReadColumn
from core.cases.context import Origin
from core.cases.doubts import Doubts
from core.cases.faults import Faulty
from core.cases.joining import JoinedItem
from core.cases.like_rows import LikeRows
from core.cases.reader import CaseReader
from core.data.data_set import SITES
from core.data.editing import with_own_unit
from core.data.meanings import header_reader, is_result_heading, outputs_of
from core.maths.arrays import picked
from core.modelling.model import Output
from core.modelling.parameters import Level, Parameter, simplified


def file_cell(value: Any) -> Cell:
    """A checked value as a file holds it."""
    if isinstance(value, tuple):
        return " ".join(exact_text(count) for count in value)
    return value  # type: ignore[no-any-return]


def _as_understood(column: ReadColumn, text: str) -> Cell:
    try:
        return file_cell(column.read(text))
    except InputError:  # the export drops the heading's unit, so a faulty cell takes it along
        return with_own_unit(text, column.declared.quantity, column.unit)


def _echoes(rows: LikeRows, declared: Parameter, is_solved: bool) -> Sequence[Cell]:
    """An input as it was understood, or as typed where it was not."""
    finder, name, count = rows.finder, declared.name, len(rows.places)
    if name in finder.found and not (declared.only_with and name in finder.cells):
        origin = finder.origins.get(name)
        if origin is Origin.NOT_NEEDED or not (
            is_solved or name in finder.cells or origin not in (None, Origin.DEFAULT)
        ):
            return [None] * count
        return list(map(file_cell, rows.values(name))) if declared.is_tally else rows.values(name)
    cell = finder.cells.get(name) or finder.context.joined.empty_cell(finder.row, name)
    if cell and cell.text:
        texts = [cell.text] * count if declared.level == Level.LIST else rows.texts(cell)
        return [_as_understood(cell.column, text) for text in texts]
    try:
        return [file_cell(finder.context.for_all(declared)) if name in finder.context.values else None] * count
    except Faulty:
        return [finder.context.values[name]] * count


class CarriedColumn(NamedTuple):
    role: str
    place: int
    heading: str
    source: Parameter | None  # the input that it is, if it is carried only while unread


def _columns_to_carry(reader: CaseReader) -> list[CarriedColumn]:
    model, carried = reader.model, []
    for role, table in reader.joined.tables.items():
        read = {column.place: column.declared for column in reader.joined.columns[role]}
        is_export = "advice" in table.header
        for place, heading in enumerate(table.header if role != SITES else ()):
            if (declared := read.get(place)) is None:
                if (heading or any(table.cells(place))) and not (is_export and is_result_heading(model, heading)):
                    carried.append(CarriedColumn(role, place, heading or f"column {place + 1}", None))
            elif (
                declared.only_with and simplified(heading) == simplified(declared.name) and not any(table.cells(place))
            ):
                carried.append(CarriedColumn(role, place, declared.name, declared))  # a template's, left empty
            elif declared.is_source or declared.only_with:
                carried.append(CarriedColumn(role, place, heading, declared))
            elif header_reader(model).is_usual_name(heading) and heading not in reader.inputs:
                carried.append(CarriedColumn(role, place, heading, None))
    return carried


@dataclass(frozen=True)
class Layout:
    """The columns that a table of results may have."""

    outputs: tuple[Output, ...]
    echoed: list[Parameter]
    carried: list[CarriedColumn]

    @classmethod
    def of(cls, reader: CaseReader, extra_outputs: Sequence[Output]) -> "Layout":
        outputs, given = (*outputs_of(reader.model), *extra_outputs), {*reader.joined.given, *reader.context.values}
        named = {"item", "item_name", "base", "time_unit", *(output.name for output in outputs)}
        echoed = [each for name, each in reader.inputs.items() if name not in named and (name in given or each.rules)]
        return cls(outputs, echoed, _columns_to_carry(reader))


@dataclass(frozen=True)
class Rows:
    """Rows of input, by column."""

    items: Sequence[int]
    places: Sequence[int]  # by which the lines are put in the order of the data
    codes: Sequence[str]
    names: Sequence[str]
    parents: Sequence[str]
    doubts: Sequence[tuple[str, ...]]
    hours: Sequence[float]  # as in `Units`
    echoed: Mapping[str, Sequence[Cell]]
    carried: Sequence[Sequence[str]]

    def with_settings(self, settings: Mapping[str, Any]) -> "Rows":
        changed = {name: [value] * len(self.items) for name, value in settings.items() if name in self.echoed}
        return replace(self, echoed={**self.echoed, **changed})


def _carried(rows: LikeRows, column: CarriedColumn) -> Sequence[str]:
    finder, role = rows.finder, column.role
    records = dict((*finder.sites[0].row.records, *finder.row.records) if finder.sites else finder.row.records)
    if role not in records:
        return [""] * len(rows.places)
    table = finder.context.joined.tables[role]
    return [table.cell(row, column.place) for row in rows.rows((role, records[role]))]


def _hours(life: Cell, mtbf: Cell, hours: Cell) -> float:
    """The operating hours, if the life follows from them: by rule, or as an export has it."""
    if isinstance(life, float) and isinstance(mtbf, float) and isinstance(hours, float):
        return hours * math.isclose(life * hours, mtbf, rel_tol=1e-9)
    return 0


def rows_of(
    reader: CaseReader,
    layout: Layout,
    whose: Sequence[JoinedItem],
    like_rows: Sequence[LikeRows],
    doubts: Doubts | None,
) -> Rows:
    """In the order of the items. `doubts` is None for rows that have no answer."""
    places = np.array([place for rows in like_rows for place in rows.places], dtype=int)
    order = np.lexsort((np.array([turn for rows in like_rows for turn in rows.turns], dtype=int), places))

    def column(cells_of: Callable[..., Sequence[Any]], *more: Any) -> list[Any]:
        cells: list[Any] = []
        for rows in like_rows:
            cells += cells_of(rows, *more)
        return cells if cells[1:] == cells[:-1] else picked(cells, order)

    def in_table(rows: LikeRows) -> Sequence[int]:
        records = rows.finder.row.records
        return rows.rows(records[-1]) if records else rows.places

    in_list, joined = places[order].tolist(), {item.place: item for item in whose}
    items, for_all = list(map(joined.__getitem__, in_list)), reader.context.values.get("item", "")
    echoed = {each.name: column(_echoes, each, doubts is not None) for each in layout.echoed}
    of_life = [echoed.get(name, ()) for name in ("mean_life", "mtbf", "operating_hours")]
    return Rows(
        in_list,
        in_list if reader.joined.item_table else column(in_table),
        [item.item or for_all for item in items],
        [item.name for item in items],
        [item.parent for item in items],
        column(doubts.of_rows) if doubts else [()] * len(items),
        list(map(_hours, *of_life)) if all(of_life) else [0] * len(items),
        echoed,
        [column(_carried, each) for each in layout.carried],
    )
