"""Data sets made from rows of typed text: examples, and empty cases."""

from collections.abc import Sequence
from dataclasses import replace

from core.data.data_set import BY_SITE, ITEMS, SITES, DataSet, DataTable, usual_time_unit
from core.data.editing import column_for, with_cells
from core.data.meanings import inputs_of, settled
from core.modelling.example import Example, Texts
from core.modelling.model import AnyModel
from core.modelling.parameters import Level


def typed_table(model: AnyModel, rows: Sequence[Texts], decimal: str = ".") -> DataTable:
    inputs = inputs_of(model)
    names = sorted(dict.fromkeys(name for row in rows for name in row), key=lambda name: name != "item")
    columns = tuple(column_for(model, inputs[name]) for name in names)
    empty = DataTable(columns, ((),) * len(rows), tuple(range(1, len(rows) + 1)), decimal)
    return with_cells(
        empty, {(index, names.index(name)): text for index, row in enumerate(rows) for name, text in row.items()}
    )


def typed_data(model: AnyModel, name: str, rows: Sequence[Texts], time_unit: str = "", decimal: str = ".") -> DataSet:
    """Settings for the whole list become values. Rows that name a base make a By site table."""
    inputs = inputs_of(model)
    cells = [{key: text for key, text in row.items() if inputs[key].level < Level.LIST} for row in rows]
    role = BY_SITE if model.is_by_site and any("base" in row for row in rows) else ITEMS
    data = DataSet(
        name, {role: typed_table(model, cells, decimal)}, time_unit or usual_time_unit(model), decimal=decimal
    )
    for key, text in rows[0].items():
        if inputs[key].level == Level.LIST:
            data = data.with_value(model, inputs[key], text, decimal)
    return data


def example_data(model: AnyModel, example: Example) -> DataSet:
    data = typed_data(model, example.title, example.rows)
    data = data.with_table(SITES, typed_table(model, example.sites) if example.sites else None)
    return replace(data, is_example=True, currency=example.currency)


def empty_data(model: AnyModel, name: str, decimal: str = ".") -> DataSet:
    """One empty row. Where it is typed in a grid, the columns that it needs stand ready."""
    names = ["item"]
    if model.is_by_site:
        needed = (each for each in model.parameters.values() if each.required and each.level < Level.LIST)
        names += ["base", *(each.name for each in needed if each.unless != ("base_repair_fraction", 0))]
    data = typed_data(model, name, [dict.fromkeys(names, "")], decimal=decimal)
    return with_new_choices(data, model)


def with_new_choices(data: DataSet, model: AnyModel) -> DataSet:
    """For a data set that a tab takes up for the first time."""
    for name, declared in model.parameters.items():
        has_column = (
            any(name in table.places(model) for table in settled(data, model).tables.values())
            if declared.for_new
            else True
        )
        if not has_column and not data.value(model, declared):
            data = data.with_value(model, declared, declared.for_new)
    return data
