"""A block of cells from a spreadsheet, pasted into a table."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

from core.basics.errors import FileError
from core.basics.numbers import first_quoted, tidy
from core.data.data_set import DataColumn, DataTable
from core.data.editing import with_cells, with_column, with_own_unit
from core.data.meanings import header_reader, inputs_of, matches_of
from core.data.mixed_money import currencies_in
from core.data.qualifiers import with_qualifiers, with_row_qualifiers
from core.files.formats.delimited import unguarded
from core.files.sheet import check_size, with_one_reading
from core.modelling.model import AnyModel

Block = list[list[str]]
_Texts = dict[tuple[int, int], str]  # by row and column


def block_of(text: str) -> Block:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        raise FileError("The clipboard holds no block of cells. Copy them from a spreadsheet.") from None
    width = max(map(len, rows), default=0) or 1
    check_size("The clipboard", len(rows), width, len(rows) * width)
    return [[*map(unguarded, row), *[""] * (width - len(row))] for row in rows]


def _folded(outcome: tuple[DataTable, list[str], str]) -> tuple[DataTable, list[str]]:
    table, notes, trouble = outcome
    if trouble:
        raise FileError(f"Nothing was pasted. {trouble}")
    return table, notes


def _own_table(model: AnyModel, table: DataTable, block: Block, mark: str) -> tuple[DataTable, list[str]]:
    """The block under its first row, with its scales worked in. A heading means what it does in `table`."""
    known = {tidy(column.heading): column.meaning(model) for column in table.columns}
    columns = tuple(
        DataColumn(heading.strip(), {model.name: known.get(tidy(heading), match)})
        for heading, match in zip(block[0], matches_of(model, block[0]), strict=True)
    )
    rows = tuple(tuple(cell.strip() for cell in row) for row in block[1:])
    return _folded(with_qualifiers(model, DataTable(columns, rows, decimal=mark), ()))


def _under_headings(model: AnyModel, table: DataTable, own: DataTable, first_row: int) -> tuple[DataTable, _Texts]:
    """Each column goes under its own heading, or under the one that means the same, or else is added."""
    texts = {}
    for index, column in enumerate(own.columns):
        headings, match, unit = list(map(tidy, table.header)), column.meaning(model), ""
        place = headings.index(tidy(column.heading)) if tidy(column.heading) in headings else None
        if (
            place is None
            and not match.site
            and match.unit != "?"
            and (place := table.places(model).get(match.name)) is not None
        ):
            unit = match.unit
        if place is None:
            table, place = with_column(table, column), len(headings)
        quantity = (
            inputs_of(model)[match.name].quantity if unit != table.columns[place].meaning(model).unit and unit else None
        )
        for row, cell in enumerate(own.cells(index), first_row):
            texts[row, place] = with_own_unit(with_one_reading(cell), quantity, unit)
    return table, texts


def _at_selection(table: DataTable, block: Block, selected: Sequence[tuple[int, int]]) -> _Texts:
    first_row, first_place = min(selected, default=(0, 0))
    room = len(table.columns) - first_place
    if len(block[0]) > room:
        raise FileError(
            f"The clipboard has {len(block[0])} columns, and {max(room, 0)} fit from here. "
            "Copy the headings too, or add columns first."
        )
    if len(block) == len(block[0]) == 1:
        return dict.fromkeys(selected, block[0][0])
    return {
        (row, place): cell
        for row, cells in enumerate(block, first_row)
        for place, cell in enumerate(cells, first_place)
    }


def _with_rows_folded(model: AnyModel, table: DataTable, texts: _Texts) -> tuple[DataTable, list[str]]:
    """A price unit or a time unit may have landed in a column that the table keeps for it, and that no tab reads."""
    rows = sorted({row for row, _ in texts if row < len(table.rows)})
    before = replace(table, rows=tuple(table.rows[row] for row in rows))
    after, notes = _folded(with_row_qualifiers(model, before))
    changed = {
        (row, place): with_one_reading(cell)
        for place in range(len(table.columns) if notes else 0)
        for row, cell, old in zip(rows, after.cells(place), before.cells(place), strict=True)
        if cell != old
    }
    return with_cells(table, changed), notes


def _check_currency(model: AnyModel, table: DataTable, texts: _Texts, brought: Sequence[DataTable], sign: str) -> None:
    """`brought`: the tables that hold what was pasted. Bare amounts that stay in `table` are in the currency `sign`."""
    inputs = inputs_of(model)
    names = (column.meaning(model).name for column in table.columns)
    money = [place for place, name in enumerate(names) if name and (kind := inputs[name].quantity) and kind.is_money]
    stays = any(cell and (row, place) not in texts for place in money for row, cell in enumerate(table.cells(place)))
    had = currencies_in(model, [table])  # more than one, if the user has said that they are all the same
    found = currencies_in(model, brought, beside="" if had else sign * stays)
    if len(found) > max(1, len(had)):
        raise FileError(
            f"Nothing was pasted, as the money would be in more than one currency: {first_quoted(found)}. "
            "Convert it to one first. If that has been done, paste it without the signs."
        )


def pasted(
    model: AnyModel, table: DataTable, text: str, selected: Sequence[tuple[int, int]], mark: str, currency: str
) -> tuple[DataTable, list[str]]:
    """At the selection's first cell, with remarks on what was scaled. One cell fills the whole selection."""
    block = block_of(text)
    if not block:
        raise FileError("The clipboard is empty.")
    # A heading such as "Price per 100" is known only once its scale is taken off.
    if len(block) > 1 and header_reader(model).score(_own_table(model, table, block[:1], mark)[0].header) >= 2:
        own, notes = _own_table(model, table, block, mark)
        widened, texts = _under_headings(model, table, own, min(selected, default=(0, 0))[0])
        brought = [own]
    else:
        widened, texts, notes, brought = table, _at_selection(table, block, selected), [], []
    filled, row_notes = _with_rows_folded(model, with_cells(widened, texts, mark), texts)
    _check_currency(model, table, texts, [filled, *brought], currency)
    return filled, [*notes, *row_notes]
