"""Which items an edit can have changed, so that the others need not be read again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, count, zip_longest
from operator import is_not
from typing import Any

from core.cases.joining import Joined
from core.cases.reader import CaseReader
from core.cases.trees import PARENT
from core.data.data_set import SITES, DataTable
from core.modelling.parameters import Level


@dataclass(frozen=True)
class Differences:
    items: set[int]  # in either list; any other reads as it did, in the same place
    settings: dict[str, Any]  # those for the whole list that have a new value


def _shared(reader: CaseReader) -> tuple[Any, ...]:
    """All that an item's reading depends on, but for its own rows, Sites and the values for all items."""
    joined, trees, data = reader.joined, reader.joined.trees, reader.joined.data
    tables = {role: (table.columns, table.decimal) for role, table in joined.tables.items()}
    readings = [(each.role, each.place, each.unit, each.trouble) for own in joined.columns.values() for each in own]
    settings = {name: [cell.text for cell in cells] for name, cells in reader.list_cells.items()}
    of_trees = trees.places, trees.hubs, trees.repeated, trees.has_parts and trees.assemblies()
    of_data = data.time_unit, data.decimal, reader.context.outranking, joined.count > 1
    return reader.model, tables, readings, settings, of_trees, of_data


def _new_settings(old: CaseReader, new: CaseReader) -> dict[str, Any] | None:
    """None if any value for all items has changed on which the reading of another input might depend."""
    before, now = old.context.values, new.context.values
    if before.keys() != now.keys():
        return None
    changed = [name for name in now if now[name] != before[name]]
    deciding = {name for each in new.inputs.values() for name in each.decided_by}
    deciding.update(*new.context.needs.values())
    for name in changed:
        is_alike = name in old.alike.found and name in new.alike.found
        if new.inputs[name].level < Level.LIST or name in deciding or not is_alike:
            return None
    return {name: new.alike.found[name] for name in changed}


def _places_that_differ(old: Sequence[Any], new: Sequence[Any]) -> set[int]:
    return set() if old == new else {place for place, (a, b) in enumerate(zip_longest(old, new)) if a != b}


def _changed_rows(old: DataTable, new: DataTable) -> set[int]:
    """A row is unchanged only if it is the same object: a workbook's number equals its text, but may read otherwise."""
    fewer, more = sorted((len(old.rows), len(new.rows)))
    rows = {*compress(count(), map(is_not, old.rows, new.rows)), *range(fewer, more)}
    lasts = {fewer - 1, more - 1} if fewer != more else ()  # may be a row of totals
    return rows.union(_places_that_differ(old.lines, new.lines), lasts)


def _items_of(joined: Joined, role: str, rows: set[int]) -> Iterator[int | None]:
    """Those that the rows belong to and, where rows are joined by name, those of the same name."""
    for record in ((role, row) for row in rows if row < len(joined.tables[role].rows)):
        yield joined.item_at(record)
        if joined.has_sites or joined.trees.has_parts:
            yield from joined.items_named(joined.text(record, "item"))
            yield from joined.items_named(joined.label(record))


def _parts(joined: Joined, role: str) -> set[int]:
    place = joined.trees.places[role].get(PARENT)
    return set() if place is None else set(compress(count(), joined.tables[role].cells(place)))


def differences(old: CaseReader, new: CaseReader) -> Differences | None:
    """None where any item may have changed."""
    if old.context.steps or new.context.steps or _shared(old) != _shared(new):
        return None
    if (settings := _new_settings(old, new)) is None:
        return None
    items: set[int | None] = {*_places_that_differ(old.joined.heads, new.joined.heads)}
    for role, table in new.joined.tables.items():
        rows = _changed_rows(old.joined.tables[role], table)
        if role == SITES:
            if rows:
                return None
            continue
        if not new.context.plans_trees:  # here a part's demand follows from other rows
            rows |= _parts(new.joined, role)
        if len(rows) > max(1000, len(table.rows) // 2):
            return None
        items.update(_items_of(old.joined, role, rows), _items_of(new.joined, role, rows))
    return Differences({index for index in items if index is not None}, settings)
