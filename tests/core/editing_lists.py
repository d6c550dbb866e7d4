"""Lists from files, random edits to them, and all that is then said of them."""

from dataclasses import replace

from core.basics.errors import FileError
from core.cases.reader import CaseReader
from core.data.data_set import DataSet
from core.data.editing import with_cells, with_empty_rows, without_rows
from core.data.importing import parts_of, with_parts
from core.files.opening import open_sheets
from core.models import MODELS
from core.results.solved import solved_of
from core.results.solving import solve_data

FLEET = MODELS["fleet-budget"]


def from_files(model, paths, **values):
    data = DataSet("Test", {}, "year")
    for name, text in values.items():
        data = data.with_value(model, model.inputs[name], text, ".")
    for path in paths:
        data = with_parts(data, parts_of(model, open_sheets(path)))
    return data


def all_that_is_said(model, data, earlier=None):
    try:
        results = solve_data(CaseReader(model, data), earlier=earlier)
    except FileError as error:
        return earlier, str(error)
    try:
        report = solved_of(results).report
        tables, words = report.tables, replace(report, tables=(), plots=())
    except FileError as error:
        tables, words = (), str(error)
    # The other models' array code rounds an item's last digits according to the rows that are solved with it.
    digits = 17 if model is FLEET else 9
    cells = [
        (
            column.label,
            [
                f"{cell:.{digits}g}" if isinstance(cell, float) else cell
                for cell in map(column.cell, range(table.row_count))
            ],
        )
        for table in (results.table, results.short_table, *tables)
        for column in table.columns
    ]
    return results, (cells, words, results.faults, results.notes, [each.cases for each in results.problems])


def edited(model, data, random):
    """As an officer might, slips included."""
    kind, role = random.random(), random.choice([*data.tables, *(role for role in data.tables if role != "sites")])
    table = data.tables[role]
    row, other, place = *random.integers(len(table.rows), size=2).tolist(), int(random.integers(len(table.columns)))
    if kind < 0.2 and "budget" in model.inputs:
        return data.with_value(model, model.inputs["budget"], str(random.integers(10**6)), ".")
    if kind < 0.27 and len(table.rows) > 2:
        table = without_rows(table, {row})
    elif kind < 0.3:
        table = with_empty_rows(table, row)
    elif kind < 0.4:
        texts = (f"New {row}", *table.rows[other][1:])
        table = with_cells(table, {(len(table.rows), place): text for place, text in enumerate(texts)})
    else:
        text = table.cell(other, place) if kind < 0.85 else random.choice(["", "0", "dear", "1e7", "Total"])
        table = with_cells(table, {(row, place): str(text)})
    return data.with_table(role, table)
