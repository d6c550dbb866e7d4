"""Excel's binary workbooks up to 2003, through xlrd."""

import io
from functools import partial
from typing import Any

import xlrd

from core.basics.errors import FileError
from core.files.formats.number_formats import BUILT_IN, format_of
from core.files.formats.page import Page, sheets_of
from core.files.sheet import Sheet


def _page(name: str, book: Any, tab: str) -> Page:
    source, page = book.sheet_by_name(tab), Page(name, tab)
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            text = str(cell.value)
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                key = book.xf_list[cell.xf_index].format_key
                code = BUILT_IN.get(key) or (book.format_map[key].format_str if key > 163 else "")
                show, currency = format_of(code, bool(book.datemode))
                text, page.currency = show(cell.value), page.currency or currency
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                text = xlrd.error_text_from_code.get(cell.value, "#ERROR")
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                text = str(bool(cell.value))
            page.put(row, column, text)
    page.hidden = {row for row, line in source.rowinfo_map.items() if line.hidden}
    for top, bottom, left, right in source.merged_cells:
        page.merge(top, left, bottom - 1, right - 1)
    return page


def sheets_from_xls(name: str, content: bytes, tab: str | None) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise FileError(f"{name} has a password. Save a copy without one.")
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    readers = {each: partial(_page, name, book, each) for each in book.sheet_names()}
    return sheets_of(name, readers, [each.name for each in book.sheets() if not each.visibility], tab)
