"""Reading and writing one item's inputs, wherever in the data set they stand."""

from collections.abc import Mapping

from core.cases.joining import Joined, Record, TypedCell
from core.data.data_set import ITEMS, DataSet, DataTable
from core.data.editing import with_cells, with_input
from core.modelling.model import AnyModel
from core.modelling.parameters import Level, Parameter


def records_of(joined: Joined, index: int, name: str) -> list[Record]:
    """The rows that hold an input of the item, or else those that would."""
    item = joined.item(index)
    by_site = [record for row in item.sites for record in row.records if record[0] == joined.site_table]
    having = [
        record for record in (*item.whole.records, *by_site) if name in joined.tables[record[0]].places(joined.model)
    ]
    filled = [record for record in having if joined.text(record, name)]
    return filled or having[:1] * bool(item.whole.records) or list(item.whole.records) or by_site


def item_cell(joined: Joined, index: int, name: str) -> TypedCell | None:
    role, row = records_of(joined, index, name)[0]
    place = joined.tables[role].places(joined.model).get(name)
    column = next((each for each in joined.columns[role] if each.place == place), None)
    return TypedCell(column, row, joined.tables[role].cell(row, column.place)) if column else None


def is_typed_by_site(joined: Joined, declared: Parameter) -> bool:
    """Whether an item has one of these at each site, so that no single field can stand for it."""
    if declared.name in ("item", "item_name"):
        return False
    if joined.model.is_by_site:
        return declared.level == Level.ROW
    if not (declared.fact and declared.fact.over_sites and joined.has_sites):
        return False
    columns = (column for columns in joined.columns.values() for column in columns if column.declared is declared)
    return declared.fact.of_site or not joined.item_table or any(each.site or each.role != ITEMS for each in columns)


def with_record_cells(
    joined: Joined, texts: Mapping[tuple[Record, str], str], typed_mark: str | None = None
) -> DataSet:
    """By row and input. An input that has no column gets one."""
    tables = {**joined.tables, **joined.data.tables}
    places: dict[tuple[str, str], int] = {}
    changes: dict[str, dict[tuple[int, int], str]] = {}
    for role, name in dict.fromkeys((role, name) for ((role, _), name), text in texts.items() if text.strip()):
        tables[role] = with_input(tables.get(role, DataTable()), joined.model, name)[0]
    for role, table in tables.items():
        places |= {(role, name): place for name, place in table.places(joined.model).items()}
    for ((role, row), name), text in texts.items():
        if (role, name) in places:
            changes.setdefault(role, {})[row, places[role, name]] = text
    data = joined.data
    for role, cells in changes.items():
        data = data.with_table(role, with_cells(tables[role], cells, typed_mark))
    return data


def with_item_cell(joined: Joined, index: int, name: str, text: str, typed_mark: str) -> DataSet:
    return with_record_cells(joined, {(record, name): text for record in records_of(joined, index, name)}, typed_mark)


def with_setting(model: AnyModel, data: DataSet, declared: Parameter, text: str, typed_mark: str) -> DataSet:
    """A value for all items. One for the whole list, such as the budget, replaces any in the tables."""
    for role, table in data.tables.items() if declared.level == Level.LIST else ():
        if (place := table.places(model).get(declared.name)) is not None:
            filled = ((row, place) for row, cell in enumerate(table.cells(place)) if cell)
            data = data.with_table(role, with_cells(table, dict.fromkeys(filled, "")))
    return data.with_value(model, declared, text, typed_mark)
