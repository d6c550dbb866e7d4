"""What the table of results repeats of each row of input: the inputs as understood, and the columns carried through."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from core.basics.errors import InputError
from core.basics.numbers import exact_text
from core.basics.report import Cell
from core.cases.context import Origin
from core.cases.faults import Faulty
from core.cases.finding import Finder
from core.cases.reader import CaseReader, ReadItem
from core.data.data_set import SITES
from core.data.editing import with_own_unit
from core.data.meanings import header_reader, is_result_heading, outputs_of
from core.modelling.model import Output
from core.modelling.parameters import Parameter, simplified


def file_cell(value: Any) -> Cell:
    """A checked value as a file holds it."""
    if isinstance(value, tuple):
        return " ".join(exact_text(count) for count in value)
    return value  # type: ignore[no-any-return]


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


def _echoes(finders: Sequence[Finder], declared: Parameter, is_solved: bool) -> list[Cell]:
    name, unused = declared.name, Origin.NOT_NEEDED
    is_plain = is_solved and not (declared.only_with or declared.is_tally)
    return [
        each.found[name]
        if is_plain and name in each.found and each.origins.get(name) is not unused
        else _echo(each, declared, is_solved)
        for each in finders
    ]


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
    echoed: Mapping[str, Sequence[Cell]]
    carried: Sequence[Sequence[str]]

    def with_settings(self, settings: Mapping[str, Any]) -> "Rows":
        changed = {name: [value] * len(self.items) for name, value in settings.items() if name in self.echoed}
        return replace(self, echoed={**self.echoed, **changed})


def rows_of(
    reader: CaseReader, layout: Layout, items: Sequence[ReadItem], doubts: Sequence[tuple[str, ...]] | None
) -> Rows:
    """`doubts` has those of each row, or is None for rows that have no answer."""
    joined, for_all = reader.joined, reader.context.values.get("item", "")
    finders = [finder for item in items for finder in item.finders]
    whose = [item.joined for item in items for _ in item.finders]
    records = [
        dict((*each.sites[0].row.records, *each.row.records) if each.sites else each.row.records) for each in finders
    ]
    return Rows(
        [each.row.item for each in finders],
        [
            row.records[-1][1] if row.records and not joined.item_table else row.item
            for row in (each.row for each in finders)
        ],
        [item.item or for_all for item in whose],
        [item.name for item in whose],
        [item.parent for item in whose],
        [()] * len(finders) if doubts is None else doubts,
        {each.name: _echoes(finders, each, doubts is not None) for each in layout.echoed},
        [
            [joined.tables[role].cell(own[role], place) if role in own else "" for own in records]
            for role, place, _, _ in layout.carried
        ],
    )
