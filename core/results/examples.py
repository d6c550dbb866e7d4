"""A model's examples: as a template to fill in, and checked against their known figures."""

from core.basics.report import Cell, Table, table_of_rows
from core.cases.reader import CaseReader
from core.data.typed import example_data
from core.modelling.example import Example
from core.modelling.model import AnyModel
from core.modelling.parameters import Role
from core.results.rows import file_cell
from core.results.solving import solve_data


def template_of(model: AnyModel) -> Table:
    new = {name: each.for_new for name, each in model.parameters.items() if each.for_new}
    rows = [{**row, **new} for row in model.examples[0].rows]
    columns = [
        each
        for each in model.parameters.values()
        if each.name != "item" and ((not each.rare and each.role == Role.INPUT) or each.name in rows[0])
    ]
    columns += [each for each in model.parameters.values() if each.topic and each not in columns]
    cells: list[list[Cell]] = [
        [
            row.get("item", "example"),
            *(file_cell(each.read(row[each.name], model.time_unit)) if each.name in row else None for each in columns),
        ]
        for row in rows
    ]
    return table_of_rows("Template", ["item", *(each.name for each in columns)], cells)


def wrong_figures(model: AnyModel, example: Example) -> list[str]:
    """Each figure must round to the known one."""
    results = solve_data(CaseReader(model, example_data(model, example)))
    found = {name: results.column(name).cell(0) for name in example.known}
    return [
        f"{example.title}: {name} is {found[name]}, not {known}"
        for name, known in example.known.items()
        if found[name] is None or f"{found[name]:.{len(known.partition('.')[2])}f}" != known
    ]
