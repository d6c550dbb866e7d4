"""A model's example as a parts list, for the user to fill with their own rows."""

from core.basics.report import Cell, Table, table_of_rows
from core.inputs import CaseReader
from core.modelling.model import AnyModel
from core.modelling.parameters import Role
from core.single_case import Solved, file_cell


def template_of(model: AnyModel) -> Table:
    rows = model.examples[0].rows
    reader = CaseReader(model, model.time_unit)
    columns = [
        each
        for each in model.parameters.values()
        if each.name != "item" and ((not each.rare and each.role == Role.INPUT) or each.name in rows[0])
    ]
    cells: list[list[Cell]] = [
        [
            row.get("item", "example"),
            *(file_cell(reader.read(each, row[each.name])) if each.name in row else None for each in columns),
        ]
        for row in rows
    ]
    return table_of_rows("Template", ["item", *(each.name for each in columns)], cells)


def case_as_list(solved: Solved) -> Table:
    """A solved case in the same layout, which the commands and the import read back."""
    model, cases = solved.model, solved.cases
    names = [
        name
        for name, declared in model.parameters.items()
        if declared.is_used(vars(cases[0])) and any(getattr(case, name) is not None for case in cases)
    ]
    shared = {} if "item" in names else {"item": solved.entry.fields.get("item", "")}
    if model.has_time_unit:
        shared["time_unit"] = solved.units.time
    rows = [[*shared.values(), *(file_cell(getattr(case, name)) for name in names)] for case in cases]
    return table_of_rows("Case as a parts list", [*shared, *names], rows)
