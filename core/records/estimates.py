"""Putting estimates into a data set. Each goes only to the item that it is for, with its warning and its range."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from core.basics.errors import FileError
from core.basics.numbers import tidy
from core.cases.joining import Joined, Record
from core.cases.typing_in import item_cell, records_of, with_record_cells
from core.data.data_set import BY_SITE, DataColumn, DataSet
from core.data.editing import with_cells, with_column
from core.data.meanings import CAUTION, RECORD_RANGE, settled_table
from core.data.typed import typed_data
from core.modelling import facts
from core.modelling.model import AnyModel
from core.modelling.parameters import Parameter
from core.records.filling import Filling

_BETWEEN = " | "
_Edits = dict[tuple[Record, str], str]


def _remarks(filling: Filling) -> dict[str, str]:
    """What goes with an estimate, by the column that keeps it."""
    return {CAUTION.name: " ".join(filling.warnings), RECORD_RANGE.name: filling.range_words}


def _renewed(declared: Parameter, remark: str, earlier: str = "") -> str:
    """In place of the remark that came with an earlier estimate of the same input."""
    start = f"{declared.label} from records: "
    others = [text for text in earlier.split(_BETWEEN) if text and not text.startswith(start)]
    return _BETWEEN.join((*others, *[start + remark] * bool(remark)))


def data_from_estimates(model: AnyModel, declared: Parameter, name: str, fillings: Sequence[Filling]) -> DataSet:
    rows = [
        {"item": each.item, "base": each.base, **each.texts}
        | {column: _renewed(declared, remark) for column, remark in _remarks(each).items()}
        for each in fillings
    ]
    filled = {key for row in rows for key, text in row.items() if text} | {"item"}
    return typed_data(model, name, [{key: text for key, text in row.items() if key in filled} for row in rows])


def item_for(joined: Joined, item: str, selected: int) -> int | None:
    """Records that name no item are for the selected one. So are any, where the only item has no name yet."""
    if not item or (joined.count == 1 and not joined.title(0)):
        return selected
    return joined.item_named(item)


def _whole_item_edits(joined: Joined, declared: Parameter, index: int, filling: Filling) -> _Edits:
    item = joined.item(index)
    bases = [row for row in item.sites if not facts.is_depot(row.site)]
    if declared.fact is facts.DEMAND and len(bases) > 1:  # a sum over bases must not be given to each in full
        cells = (joined.cells(row).get(declared.name) for row in bases)
        if not item.whole.records or any(cell and (cell.column.site or cell.column.role == BY_SITE) for cell in cells):
            raise FileError(
                "The data has a demand for each base of an item, but the records don't say at which base each demand "
                "was. Add a base column to them."
            )
    depot = {row.records[-1] for row in item.sites if facts.is_depot(row.site)} - set(item.whole.records)
    remarks = _remarks(filling)
    texts = {**filling.texts, **remarks, **({"item": filling.item} if filling.item and not item.item else {})}
    return {
        (record, name): _renewed(declared, text, joined.text(record, name)) if name in remarks else text
        for name, text in texts.items()
        for record in records_of(joined, index, name)
        if record not in depot
    }


def _site_edits(joined: Joined, declared: Parameter, index: int, filling: Filling, new_rows: Iterator[int]) -> _Edits:
    item = joined.item(index)
    row = next((row for row in item.sites if tidy(row.site) == tidy(filling.base)), None)
    if row and row.records[-1][0] == joined.site_table:
        record, earlier = row.records[-1], joined.text(row.records[-1], CAUTION.name)
    elif row or not (joined.sites or "base" in joined.given):
        record, earlier = (BY_SITE, next(new_rows)), ""
    else:
        return {}
    texts = {"item": item.item, "base": row.site if row else filling.base, **filling.texts}
    texts[CAUTION.name] = _renewed(declared, _remarks(filling)[CAUTION.name], earlier)
    return {(record, name): text for name, text in texts.items()}


def with_estimates(
    joined: Joined, declared: Parameter, fillings: Sequence[Filling], selected: int
) -> tuple[DataSet, int]:
    """The data set with the estimates in it, and how many of its items got one."""
    by_site = joined.data.tables.get(BY_SITE)
    first_free = len(by_site.rows) if by_site else 0
    new_rows = iter(range(first_free, first_free + len(fillings)))
    edits: _Edits = {}
    reached = set()
    for filling in fillings:
        index = item_for(joined, filling.item, selected) if len(fillings) == 1 else joined.item_named(filling.item)
        if index is None or not any(filling.texts.values()):
            continue
        if filling.base:
            own = _site_edits(joined, declared, index, filling, new_rows)
        else:
            own = _whole_item_edits(joined, declared, index, filling)
        edits |= own
        reached |= {index} if own else set()
    if not reached:
        raise FileError(
            "No item of the data set is in the records. Check the stock numbers and bases, or make a new data set "
            "from the records."
        )
    return with_record_cells(joined, edits), len(reached)


def ranges_of(joined: Joined, index: int) -> list[str]:
    """How sure each of the item's estimates is, in words."""
    cell = item_cell(joined, index, RECORD_RANGE.name)
    return cell.text.split(_BETWEEN) if cell and cell.text else []


def with_facts(model: AnyModel, data: DataSet, known: Mapping[str, Mapping[str, str]], decimal: str | None) -> DataSet:
    """A new data set with what else the records say of each item, such as a price. `known` is by heading and item."""
    ((role, table),) = data.tables.items()
    items = list(map(tidy, table.cells(table.places(model)["item"])))
    first = len(table.columns)
    for heading in known:
        table = with_column(table, DataColumn(heading))
    cells = {
        (row, place): texts.get(item, "")
        for place, texts in enumerate(known.values(), first)
        for row, item in enumerate(items)
    }
    table = settled_table(replace(with_cells(table, cells), decimal=decimal), model)
    return data.with_table(role, table)
