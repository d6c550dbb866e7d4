"""Tables as CSV, as clipboard text and as xlsx."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from core.basics.numbers import exact_text
from core.basics.progress import Progress, silent
from core.basics.report import Cell, Table
from core.files.atomic import write_whole
from core.files.delimited import FORMULA_STARTS


def _guarded(text: str) -> str:
    """The apostrophe keeps a spreadsheet from running text as a formula. Our reader takes it off again."""
    return f"'{text}" if text.lstrip("' ").startswith(FORMULA_STARTS) else text


def _rows(table: Table, rows: Sequence[int] | None, progress: Progress) -> Iterator[list[Cell]]:
    yield [column.name or column.label for column in table.columns]
    chosen = range(table.row_count) if rows is None else rows
    for done, row in enumerate(chosen):
        if done % 500 == 0:
            progress(done / len(chosen))
        yield [column.cell(row) for column in table.columns]


def as_text(
    table: Table,
    decimal: str = ".",
    separator: str = "",
    rows: Sequence[int] | None = None,
    progress: Progress = silent,
) -> str:
    """Where the decimal mark is a comma, Excel expects semicolons between cells."""

    def text(cell: Cell) -> str:
        if isinstance(cell, str):
            return _guarded(cell)
        return "" if cell is None else exact_text(cell).replace(".", decimal)

    output = io.StringIO()
    writer = csv.writer(output, delimiter=separator or (";" if decimal == "," else ","), lineterminator="\r\n")
    writer.writerows([text(cell) for cell in row] for row in _rows(table, rows, progress))
    return output.getvalue()


def _as_workbook(table: Table, rows: Sequence[int] | None, progress: Progress) -> bytes:
    import xlsxwriter  # not needed at start

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        sheet = book.add_worksheet("Results")
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, None, book.add_format({"bold": True}))
        for place, column in enumerate(table.columns):
            sheet.set_column(place, place, max(len(column.name or column.label), 16) + 2)
        for line, cells in enumerate(_rows(table, rows, progress)):
            for place, cell in enumerate(cells):
                if isinstance(cell, int | float) and math.isfinite(cell):
                    sheet.write_number(line, place, cell)
                elif cell:
                    text = str(cell)
                    if text.startswith("<r>"):  # the library would take it for its own markup
                        sheet.write_rich_string(line, place, text[:1], text[1:2], text[2:])
                    else:
                        sheet.write_string(line, place, text)
    return output.getvalue()


def write_table(
    path: Path,
    table: Table,
    decimal: str = ".",
    rows: Sequence[int] | None = None,
    progress: Progress = silent,
) -> None:
    """xlsx or TSV if the name ends so, otherwise CSV."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        write_whole(path, _as_workbook(table, rows, progress))
    else:
        text = as_text(table, decimal, "\t" * (suffix == ".tsv"), rows, progress)
        # Excel needs the byte-order mark to show accents; plain ASCII is better off without it.
        write_whole(path, text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace"))
