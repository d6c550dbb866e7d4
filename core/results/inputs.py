"""What was solved, as tables for a brief or an export."""

from dataclasses import replace

from core.basics.report import Cell, Column, Table, table_of_rows
from core.basics.units import Units
from core.cases.assumptions import value_words
from core.cases.context import Origin
from core.cases.finding import Finder
from core.data.data_set import TABLE_TITLES, DataTable
from core.data.editing import with_own_unit
from core.data.meanings import inputs_of
from core.modelling.parameters import Level, Parameter, Role
from core.results.solved import Solved


def _as_typed(solved: Solved, title: str, table: DataTable) -> Table:
    """A bare time or rate gets its unit, unless the heading has one."""
    columns, time_unit = [], solved.results.reader.joined.data.time_unit
    for place, column in enumerate(table.columns):
        match, cells = column.meaning(solved.model), table.cells(place)
        if match.name and "(" not in column.heading and "time_unit" not in table.places(solved.model):
            quantity = inputs_of(solved.model)[match.name].quantity
            cells = tuple(
                with_own_unit(cell, quantity, match.unit if match.unit.strip("% ") else f"{match.unit} {time_unit}")
                for cell in cells
            )
        columns.append(Column(column.heading, cells))
    return Table(title, tuple(columns))


def _is_listed(finder: Finder, declared: Parameter) -> bool:
    origin = finder.origins.get(declared.name)
    if declared.name == "base" or finder.found.get(declared.name) in (None, "") or origin is Origin.NOT_NEEDED:
        return False
    return origin is not Origin.DEFAULT or (not declared.rare and declared.role == Role.INPUT)


def input_tables(solved: Solved) -> tuple[Table, ...]:
    reader = solved.results.reader
    units = Units(reader.joined.data.time_unit, solved.units.currency)
    finders = reader.item(solved.problems[0].items[0]).finders
    listed = [each for each in reader.inputs.values() if any(_is_listed(finder, each) for finder in finders)]
    if solved.item is None:
        listed, finders = [each for each in listed if each.level == Level.LIST], finders[:1]

    def words(finder: Finder, declared: Parameter) -> str:
        value = finder.found.get(declared.name)
        return value_words(declared, value, value, units) if _is_listed(finder, declared) else ""

    rows: list[tuple[Cell, ...]] = [(each.label, *(words(finder, each) for finder in finders)) for each in listed]
    headings = ("Input", *((solved.item is not None and finder.row.site) or "Value" for finder in finders))
    own = (table_of_rows("The aim" if solved.item is None else "Inputs", headings, rows),) * bool(rows)
    typed = reader.joined.tables.items() if solved.item is None else ()
    return (*own, *(_as_typed(solved, TABLE_TITLES[role], table) for role, table in typed if table.columns))


def results_table(solved: Solved) -> Table:
    """The lines of what was solved, in the layout that the commands and the import read back."""
    results = solved.results
    if solved.item is None:
        return results.table
    lines = [line for line, item in enumerate(results.line_items) if item == solved.item]
    columns = (replace(each, values=[each.values[line] for line in lines]) for each in results.table.columns)
    return replace(results.table, columns=tuple(columns))
