"""The table of results: a line for each answer, with the inputs as understood and the columns carried through."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core.basics.errors import InputError
from core.basics.numbers import exact_text
from core.basics.report import Cell, Column, Table
from core.basics.units import Units
from core.cases.assumptions import Tally
from core.cases.faults import Faulty
from core.cases.finding import Finder, Origin
from core.cases.joining import JoinedItem
from core.cases.reader import CaseReader
from core.cases.trees import PARENT
from core.data.data_set import SITES
from core.data.editing import with_own_unit
from core.data.meanings import header_reader, is_result_heading, outputs_of
from core.files.export import keeping_type
from core.modelling.model import Answer, Output
from core.modelling.parameters import Parameter, simplified


def file_cell(value: Any) -> Cell:
    """A checked value as a file holds it."""
    if isinstance(value, tuple):
        return " ".join(exact_text(count) for count in value)
    return value  # type: ignore[no-any-return]


def _ranks(blank: Column, results: Sequence[Column]) -> Column:
    savings = next(column for column in results if column.name == "saving")
    ranked = [row for row in savings.sort_order(descending=True).tolist() if savings.values[row] is not None]
    ranks = {row: rank for rank, row in enumerate(ranked, 1)}
    return replace(blank, values=[ranks.get(row) for row in range(len(savings.values))])


def _echo(finder: Finder, declared: Parameter, is_solved: bool) -> Cell:
    """An input as it was understood, or as typed where it was not."""
    name = declared.name
    if name in finder.found and not (declared.only_with and name in finder.cells):
        is_given = name in finder.cells or finder.origins.get(name) not in (None, Origin.DEFAULT)
        is_used = (is_solved or is_given) and finder.origins.get(name) is not Origin.NOT_NEEDED
        return file_cell(finder.found[name]) if is_used else None
    cell = finder.cells.get(name) or finder.context.joined.empty_cell(finder.row, name)
    try:
        if cell and cell.text:
            return file_cell(cell.column.read(cell.text))
        return file_cell(finder.context.for_all(declared)) if name in finder.context.values else None
    except InputError:  # the export drops the heading's unit, so a faulty cell takes it along
        assert cell
        return with_own_unit(cell.text, declared.quantity, cell.column.unit)
    except Faulty:
        return finder.context.values[name]


class Lines:
    """Gathers the lines in any order, and gives them in that of the data."""

    def __init__(self, reader: CaseReader, units: Units, extra_outputs: Sequence[Output]) -> None:
        self.reader, self.units, self.model = reader, units, reader.model
        self.outputs = (*outputs_of(self.model), *extra_outputs)
        self._given = {*reader.joined.given, *reader.context.values}
        named = {"item", "item_name", "base", "time_unit", *(output.name for output in self.outputs)}
        self._echoed = [
            each for name, each in reader.inputs.items() if name not in named and (name in self._given or each.rules)
        ]
        self._carried = self._columns_to_carry()
        self._lines: list[tuple[tuple[int, int], int, tuple[Cell, ...]]] = []

    def _columns_to_carry(self) -> list[tuple[str, int, str, Parameter | None]]:
        """Each with its table, place and heading, and the source that it is, if it is carried only while unread."""
        carried: list[tuple[str, int, str, Parameter | None]] = []
        for role, table in self.reader.joined.tables.items():
            read = {column.place: column.declared for column in self.reader.joined.columns[role]}
            is_export = "advice" in table.header
            for place, heading in enumerate(table.header if role != SITES else ()):
                if (declared := read.get(place)) is None:
                    if (heading or any(table.cells(place))) and not (
                        is_export and is_result_heading(self.model, heading)
                    ):
                        carried.append((role, place, heading or f"column {place + 1}", None))
                elif (
                    declared.only_with
                    and simplified(heading) == simplified(declared.name)
                    and not any(table.cells(place))
                ):
                    carried.append((role, place, declared.name, declared))  # a template's, left empty
                elif declared.is_source or declared.only_with:
                    carried.append((role, place, heading, declared))
                elif header_reader(self.model).is_usual_name(heading) and heading not in self.reader.inputs:
                    carried.append((role, place, heading, None))
        return carried

    def add(self, item: JoinedItem, finder: Finder, status: str, message: str, answer: Answer) -> None:
        """An answer with no source is a line that the model adds, such as the depot's, after that of `finder`."""
        joined, is_added = self.reader.joined, answer.source is None
        values = answer.values if status != "error" else {"base": finder.row.site}
        records = dict((*(finder.sites[0].row.records if finder.sites else ()), *finder.row.records))
        carried = [
            joined.tables[role].cell(records[role], place) if role in records else ""
            for role, place, _, _ in self._carried
        ]
        if is_added:
            echoed = [item.parent if each.name == PARENT else answer.values.get(each.name) for each in self._echoed]
            carried = [
                item.name if source and source.name == "item_name" else text * (role == joined.item_table)
                for text, (role, _, _, source) in zip(carried, self._carried, strict=True)
            ]
        else:
            echoed = [_echo(finder, each, status != "error") for each in self._echoed]
        results = [values.get(output.name) for output in self.outputs]
        name = item.item or self.reader.context.values.get("item", "")
        place = finder.row.records[-1][1] if finder.row.records and not joined.item_table else finder.row.item
        cells = (name, item.name, item.parent, status, message, answer.advice, *results, *echoed, *carried)
        self._lines.append(((place, is_added), finder.row.item, cells))

    def tables(self, tally: Tally) -> tuple[Table, Table, tuple[int, ...]]:
        """The table for files, the shorter one for reading, and the item of each line."""
        self._lines.sort(key=lambda line: line[0])
        values = iter(zip(*(cells for _, _, cells in self._lines), strict=True))
        item, name, parent, status, message, advice = (
            Column(name.capitalize(), next(values), name=name)
            for name in ("item", "name", PARENT, "status", "message", "advice")
        )
        results = self._results([next(values) for _ in self.outputs])
        columns = [item, status, *results, advice, message]
        if self.model.has_time_unit:
            columns.append(Column("Time unit", (self.units.time,) * len(self._lines), name="time_unit"))
        shown = self._given | tally.worked_out | {each.name for each in self._echoed if each.assumed}
        data_units = Units(self.reader.joined.data.time_unit, self.units.currency)
        # What no row had a use for is carried through as it was typed.
        unused = {name for name, each in self.reader.inputs.items() if each.only_with} - tally.needed
        shown -= unused
        for declared, cells in zip(self._echoed, values, strict=False):
            is_read = declared.name in tally.read and any(cell is not None for cell in cells)
            if declared.name in shown and (is_read or not declared.is_source):
                columns.append(Column(declared.heading(data_units), cells, name=declared.name))
        taken = {column.name for column in columns}
        for (role, _, heading, source), cells in zip(self._carried, values, strict=True):
            if not (source and source.name in tally.read - unused):
                while heading in taken:
                    heading += " in file"
                taken.add(heading)
                is_name = source and not source.quantity
                typed = cells if is_name else keeping_type(cells, self.reader.joined.tables[role].decimal)
                columns.append(Column(heading, typed, name=heading))
        # A saving is what a list is sorted by, so it stands early.
        results.sort(key=lambda column: column.name not in ("base", "saving", "saving_rank"))
        results = [column for column in results if not column.name.startswith("list_")]
        results = [column for column in results if any(value is not None for value in column.values)] or results
        short = (
            item,
            *[name] * any(name.values),
            *[replace(parent, label="Part of")] * any(parent.values),
            status,
            *results,
            message,
            advice,
        )
        return Table("Results", tuple(columns)), Table("Results by item", short), tuple(line[1] for line in self._lines)

    def _results(self, values: Sequence[Sequence[Cell]]) -> list[Column]:
        results = [
            Column(self.units.fill(each.label), cells, each.style, each.infinite, each.name, each.totalled)
            for each, cells in zip(self.outputs, values, strict=True)
        ]
        results = [_ranks(column, results) if column.name == "saving_rank" else column for column in results]
        return [
            column
            for output, column in zip(self.outputs, results, strict=True)
            if not output.optional or any(value is not None for value in column.values)
        ]
