"""What the user should know of how a data set's tables are read."""

import re
from collections import Counter

from core.basics.numbers import first_quoted, quoted, tidy
from core.cases.joining import Joined
from core.data.data_set import DataTable
from core.data.meanings import header_reader, inputs_of, is_result_heading
from core.modelling.model import AnyModel
from core.modelling.parameters import simplified


def _cells_name_units(table: DataTable, place: int) -> bool:
    cells = (row[place] for row in table.rows if place < len(row) and row[place])
    first = next(cells, "")
    return first[-1:].isalpha() and all(cell[-1].isalpha() for cell in cells)


def _unit_remarks(model: AnyModel, table: DataTable, time_unit: str) -> list[str]:
    inputs = inputs_of(model)
    numbers = [
        (column.heading, bool(match.unit.strip("%? ")), quantity.time_power)
        for place, column in enumerate(table.columns)
        if (match := column.meaning(model)).name and (quantity := inputs[match.name].quantity)
        if match.unit or not _cells_name_units(table, place)
    ]
    is_mixed = any(has_unit for _, has_unit, _ in numbers)
    bare = [
        quoted(heading)
        for heading, has_unit, power in numbers
        if power and not has_unit and (is_mixed or header_reader(model).is_usual_name(heading))
    ]
    remarks = [
        f"The time unit of {quoted(heading)} is not used: the numbers are read as they stand."
        for heading, has_unit, power in numbers
        if has_unit and not power
    ]
    if bare and "time_unit" not in table.places(model):
        remarks.insert(0, f"Read in {time_unit}s, as they name no time unit: {', '.join(bare)}.")
    return remarks


def _spelt_two_ways(texts: list[str], noun: str) -> list[str]:
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        if tidy(first := spellings.setdefault(simplified(text), text)) != tidy(text):
            return [f"{quoted(first)} and {quoted(text)} count as different. If they are one {noun}, spell them alike."]
    return []


def _name_remarks(joined: Joined, table: DataTable) -> list[str]:
    places, remarks = table.places(joined.model), []
    items, bases = (
        [text for text in table.cells(places[name]) if text] if name in places else [] for name in ("item", "base")
    )
    if any(re.fullmatch(r"\d[.,]\d+E\+\d\d", cell) for cell in items):
        remarks.append(
            "Some stock numbers look like 5.96E+12: a spreadsheet has cut their digits. Format that column as text."
        )
    if joined.has_sites:
        return remarks + _spelt_two_ways(items, "item") + _spelt_two_ways(bases, "base")
    if len(set(items)) < len(items):
        commonest = quoted(Counter(items).most_common(1)[0][0])
        remarks.append(f"Some items stand more than once, such as {commonest}. Each row is solved and counted.")
    return remarks


def unread_headings(model: AnyModel, table: DataTable) -> list[str]:
    unread = (column.heading for column in table.columns if not column.meaning(model).name)
    return [heading for heading in unread if heading and not is_result_heading(model, heading)]


def reading_remarks(joined: Joined) -> list[str]:
    model, remarks = joined.model, [f"Assumed: {words}." for words in joined.assumptions]
    for role, table in joined.tables.items():
        read = {table.header[place] for place in joined.trees.places[role].values()}
        unread = [heading for heading in unread_headings(model, table) if heading not in read]
        remarks += [f"Carried through unread: {first_quoted(unread)}."] * bool(unread)
        remarks += _unit_remarks(model, table, joined.data.time_unit) + _name_remarks(joined, table)
    return remarks
