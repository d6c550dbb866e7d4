"""A block of cells from a spreadsheet, pasted into a table."""

import csv
import io
from collections.abc import Sequence

from core.basics.errors import FileError
from core.basics.numbers import tidy
from core.data.data_set import DataColumn, DataTable
from core.data.editing import with_cells, with_column, with_own_unit
from core.data.meanings import header_reader, inputs_of, matches_of
from core.files.formats.delimited import unguarded
from core.files.sheet import check_size
from core.modelling.model import AnyModel

Block = list[list[str]]


def block_of(text: str) -> Block:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        raise FileError("The clipboard holds no block of cells. Copy them from a spreadsheet.") from None
    width = max(map(len, rows), default=0) or 1
    check_size("The clipboard", len(rows), width, len(rows) * width)
    return [[*map(unguarded, row), *[""] * (width - len(row))] for row in rows]


def _under_headings(model: AnyModel, table: DataTable, block: Block, first_row: int, mark: str) -> DataTable:
    """Each column goes under its own heading, or under the one that means the same, or else is added."""
    texts = {}
    for index, (heading, match) in enumerate(zip(block[0], matches_of(model, block[0]), strict=True)):
        headings, unit = list(map(tidy, table.header)), ""
        place = headings.index(tidy(heading)) if tidy(heading) in headings else None
        if (
            place is None
            and not match.site
            and match.unit != "?"
            and (place := table.places(model).get(match.name)) is not None
        ):
            unit = match.unit
        if place is None:
            table, place = with_column(table, DataColumn(heading.strip(), {model.name: match})), len(headings)
        quantity = (
            inputs_of(model)[match.name].quantity if unit != table.columns[place].meaning(model).unit and unit else None
        )
        for row, cells in enumerate(block[1:], first_row):
            texts[row, place] = with_own_unit(cells[index].strip(), quantity, unit)
    return with_cells(table, texts, mark)


def pasted(model: AnyModel, table: DataTable, text: str, selected: Sequence[tuple[int, int]], mark: str) -> DataTable:
    """At the selection's first cell. One cell fills the whole selection."""
    block = block_of(text)
    if not block:
        raise FileError("The clipboard is empty.")
    first_row, first_place = min(selected, default=(0, 0))
    if len(block) > 1 and header_reader(model).score(block[0]) >= 2:
        return _under_headings(model, table, block, first_row, mark)
    room = len(table.columns) - first_place
    if len(block[0]) > room:
        raise FileError(
            f"The clipboard has {len(block[0])} columns, and {max(room, 0)} fit from here. "
            "Copy the headings too, or add columns first."
        )
    if len(block) == len(block[0]) == 1:
        return with_cells(table, dict.fromkeys(selected, block[0][0]), mark)
    texts = {
        (row, place): cell
        for row, cells in enumerate(block, first_row)
        for place, cell in enumerate(cells, first_place)
    }
    return with_cells(table, texts, mark)
