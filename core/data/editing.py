"""Edits to a table, as a spreadsheet makes them. Each gives a new table."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from core.basics.errors import FileError
from core.basics.numbers import read_number, under_mark
from core.basics.quantities import Quantity, read_quantity
from core.basics.report import Cell, Column
from core.basics.units import whole
from core.data.data_set import DataColumn, DataSet, DataTable, value_key
from core.data.meanings import inputs_of
from core.files.headers import Match
from core.files.sheet import LONGEST_CELL, Row, check_size
from core.modelling.model import AnyModel
from core.modelling.parameters import Parameter
from core.models import MODELS


def _trimmed(cells: list[str]) -> Row:
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def _with_rows(table: DataTable, rows: tuple[Row, ...]) -> DataTable:
    first = table.lines[0] if table.lines else 1
    check_size("The table", len(rows), len(table.columns), len(rows) * len(table.columns))
    return replace(table, rows=rows, lines=tuple(range(first, first + len(rows))))


def quantity_of(column: DataColumn) -> Quantity | None:
    """The kind of number that any tab reads the column as."""
    kinds = (inputs_of(MODELS[name])[match.name].quantity for name, match in column.meanings.items() if match.name)
    return next(filter(None, kinds), None)


def with_cells(table: DataTable, texts: Mapping[tuple[int, int], str], typed_mark: str | None = None) -> DataTable:
    """By row and column. Rows past the end are added. `typed_mark` is the decimal mark that the user types with."""
    if any(len(text) > LONGEST_CELL for text in texts.values()):
        raise FileError(f"A cell may have up to {whole(LONGEST_CELL)} characters.")
    count = max(len(table.rows), 1 + max((row for (row, _), text in texts.items() if text.strip()), default=-1))
    check_size("The table", count, len(table.columns), count * len(table.columns))
    numbers = {place for place, column in enumerate(table.columns) if typed_mark and quantity_of(column)}
    rows = [*table.rows, *[()] * (count - len(table.rows))]
    for (row, place), text in texts.items():
        if row < count:
            cells = [*rows[row], *[""] * (place + 1 - len(rows[row]))]
            cells[place] = (
                under_mark(text, typed_mark, table.decimal) if typed_mark and place in numbers else text
            ).strip()
            rows[row] = _trimmed(cells)
    if count == len(table.rows):
        return table.with_rows_changed(tuple(rows), {place for _, place in texts})
    last = table.lines[-1] if table.lines else 0
    return replace(table, rows=tuple(rows), lines=(*table.lines, *range(last + 1, last + 1 + count - len(table.rows))))


def with_empty_rows(table: DataTable, before: int, count: int = 1) -> DataTable:
    return _with_rows(table, (*table.rows[:before], *[()] * count, *table.rows[before:]))


def without_rows(table: DataTable, doomed: Collection[int]) -> DataTable:
    return _with_rows(table, tuple(row for index, row in enumerate(table.rows) if index not in doomed))


def with_column(table: DataTable, column: DataColumn) -> DataTable:
    """At the right. Any cells past the header stay past it, and so stay a fault."""
    width = len(table.columns)
    check_size("The table", len(table.rows), width + 1, len(table.rows) * (width + 1))
    rows = tuple((*row[:width], "", *row[width:]) if len(row) > width else row for row in table.rows)
    return replace(table, columns=(*table.columns, column), rows=rows)


def column_for(model: AnyModel, declared: Parameter, unit: str = "") -> DataColumn:
    words = f"{unit}s" if declared.quantity and declared.quantity.time_power > 0 else f"per {unit}"
    heading = f"{declared.label} ({words})" if unit else declared.label
    return DataColumn(heading, {model.name: Match(declared.name, unit)})


def with_input(table: DataTable, model: AnyModel, name: str, unit: str = "") -> tuple[DataTable, int]:
    """The table with a column for an input, and that column's place."""
    if (place := table.places(model).get(name)) is not None:
        return table, place
    return with_column(table, column_for(model, inputs_of(model)[name], unit)), len(table.columns)


def without_columns(table: DataTable, doomed: Collection[int]) -> DataTable:
    rows = tuple(_trimmed([cell for place, cell in enumerate(row) if place not in doomed]) for row in table.rows)
    return replace(
        table, columns=tuple(each for place, each in enumerate(table.columns) if place not in doomed), rows=rows
    )


def sorted_by(table: DataTable, place: int, descending: bool) -> DataTable:
    """Numbers by their value, so that 45 days comes before 2 months."""
    column = table.columns[place]
    quantity = quantity_of(column)
    unit = next((match.unit for match in column.meanings.values() if match.name), "")

    def key(text: str) -> Cell:
        with suppress(ValueError, KeyError):
            if quantity:
                return read_quantity(text, quantity, unit.strip("% ") or "year", table.decimal, unit)
            if not (typed := read_number(text, table.decimal)).rest:
                return typed.value
        return text or None

    texts = table.cells(place)
    keys = {text: key(text) for text in set(texts)}
    order = Column("", [keys[text] for text in texts]).sort_order(descending)
    return _with_rows(table, tuple(table.rows[row] for row in order.tolist()))


def with_own_unit(text: str, quantity: Quantity | None, unit: str) -> str:
    """A bare number with its column's unit written after it, so that it means the same anywhere."""
    if not (unit and quantity and text[-1:].isdigit()):
        return text
    time = unit.strip("% ") if quantity.time_power else ""
    words = f" per {time}" if quantity.time_power < 0 else f" {time}s"
    return text + "%" * ("%" in unit) + words * bool(time)


def with_time_unit(data: DataSet, time_unit: str) -> DataSet:
    """Numbers that named no unit keep the one that they were in, so that the case means the same."""

    def pinned(model: str, match: Match) -> Match:
        quantity = inputs_of(MODELS[model])[match.name].quantity if match.name else None
        is_bare = quantity and quantity.time_power and not match.unit.strip("% ")
        return replace(match, unit=f"{match.unit} {data.time_unit}".strip()) if is_bare else match

    def pinned_table(table: DataTable) -> DataTable:
        if any(match.name == "time_unit" for column in table.columns for match in column.meanings.values()):
            return table
        columns = (
            replace(column, meanings={name: pinned(name, match) for name, match in column.meanings.items()})
            for column in table.columns
        )
        return replace(table, columns=tuple(columns))

    kinds = {value_key(model, each): each.quantity for model in MODELS.values() for each in inputs_of(model).values()}
    return replace(
        data,
        time_unit=time_unit,
        tables={role: pinned_table(table) for role, table in data.tables.items()},
        values={key: with_own_unit(text.strip(), kinds.get(key), data.time_unit) for key, text in data.values.items()},
    )
