"""A brief as a workbook for people, with one last sheet that Rotable reads back."""

import math
import re
import textwrap
from pathlib import Path
from typing import Any

from core.basics.progress import Progress, step
from core.basics.report import Column, Table
from core.briefing.contents import Brief
from core.files.atomic import write_whole
from core.files.export import READ_BACK_SHEET, fill_sheet, new_workbook, write_text

_WIDEST = 60


def _number_format(column: Column) -> str:
    numbers = [
        cell
        for row in range(len(column.values))
        if isinstance(cell := column.cell(row), int | float) and math.isfinite(cell)
    ]
    if column.style == "share":
        return "0.0%" if all(each in (0, 1) or 0.0005 <= each < 0.9995 for each in numbers) else "0.000%"
    if column.style == "money":
        return "#,##0.00"
    return "#,##0" if all(each % 1 == 0 for each in numbers) else "#,##0.000"


def _width(column: Column) -> int:
    count = len(column.values)
    longest = max((len(column.text(row)) for row in range(0, count, 1 + count // 300)), default=0)
    return min(_WIDEST, max(longest + 3, max(map(len, column.label.split()), default=0) + 5, 10))


def _height(text: str, width: int) -> int:
    """In points. Not every spreadsheet program fits a row to its wrapped text."""
    return min(400, 15 * max(1, len(textwrap.wrap(text[:4000], width))))


class _Sheets:
    def __init__(self, book: Any, brief: Brief) -> None:
        self.book, self._brief = book, brief
        self._taken = {READ_BACK_SHEET.lower()}
        self.heading = book.add_format({"bold": True, "bg_color": "#e8ecf1", "text_wrap": True, "valign": "top"})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})

    def add(self, title: str) -> Any:
        name = stem = re.sub(r"[\[\]:*?/\\']", "", title)[:28].strip() or "Sheet"
        while name.lower() in self._taken:
            name = f"{stem} {len(self._taken)}"
        self._taken.add(name.lower())
        return self.marked(self.book.add_worksheet(name), title)

    def marked(self, sheet: Any, title: str) -> Any:
        marking, title = (text.replace("&", "&&") for text in (self._brief.cover.marking, title[:60]))
        sheet.set_header(f"&L{title}&C{marking}")
        sheet.set_footer(f"&C{marking}&RPage &P of &N")
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def summary(self) -> None:
        brief, cover, sheet = self._brief, self._brief.cover, self.add("Summary")
        lines = [("Marking", cover.marking), ("Title", brief.title), ("Unit", cover.unit), ("Date", brief.date)]
        lines += [("Source", brief.source), ("Recommendation", brief.recommendation)]
        lines += [(figure.label, figure.text) for figure in brief.figures]
        lines += [*(("What if", text) for text in brief.what_ifs), *(("Warning", text) for text in brief.warnings)]
        lines += [*(("Assumed", text) for text in brief.assumptions), ("Simulation", brief.verdict)]
        lines += [(table.title, table.caption) for table in brief.lists]
        lines += [("Prepared by", cover.prepared_by), ("Approved by", cover.approved_by)]
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, 1, 110)
        for row, (label, text) in enumerate(line for line in lines if line[1]):
            sheet.set_row(row, _height(text, 110))
            write_text(sheet, row, 0, label, self.heading)
            write_text(sheet, row, 1, text, self.wrapped)

    def table(self, table: Table, progress: Progress) -> None:
        sheet, count = self.add(table.title), table.row_count
        formats = [
            self.book.add_format({"num_format": _number_format(column), "valign": "top"}) for column in table.columns
        ]
        widths = [_width(column) for column in table.columns]
        sheet.set_row(
            0, max(_height(column.label, width - 3) for column, width in zip(table.columns, widths, strict=True))
        )
        for place, column in enumerate(table.columns):
            sheet.set_column(place, place, widths[place])
            write_text(sheet, 0, place, column.label, self.heading)
        for row in range(count):
            progress(row / count)
            if long := [
                column.text(row) for column, width in zip(table.columns, widths, strict=True) if width == _WIDEST
            ]:
                sheet.set_row(row + 1, max(_height(text, _WIDEST) for text in long))
            for place, column in enumerate(table.columns):
                cell = column.cell(row)
                if isinstance(cell, int | float) and math.isfinite(cell):
                    sheet.write_number(row + 1, place, cell, formats[place])
                elif text := column.text(row):
                    write_text(sheet, row + 1, place, text, self.wrapped)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, count, len(table.columns) - 1)


def write_workbook(path: Path, brief: Brief, read_back: Table, progress: Progress) -> None:
    parts = (section for section in brief.sections if not section.title.startswith("Appendix"))
    tables = [
        table
        for table in (*brief.lists, *brief.working_tables, *(table for section in parts for table in section.tables))
        if table.columns
    ]
    with new_workbook() as (book, output):
        sheets = _Sheets(book, brief)
        sheets.summary()
        for index, table in enumerate(tables):
            sheets.table(table, step(progress, index, 2 * len(tables)))
        fill_sheet(book, READ_BACK_SHEET, read_back, None, step(progress, 1, 2))
        sheets.marked(book.get_worksheet_by_name(READ_BACK_SHEET), READ_BACK_SHEET)
    write_whole(path, output.getvalue())
