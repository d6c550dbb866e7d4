"""Excel's XML workbook of 2003, which many systems save under the name .xls."""

import datetime
import io

from core.files.formats.number_formats import date_text, format_of, no_value, with_unit
from core.files.formats.one_part import Pages
from core.files.formats.page import Page
from core.files.formats.xml_parts import Attributes, Handler, local
from core.files.sheet import Sheet

_NAMED_FORMATS = {"Percent": "0%", "Short Time": "h:mm", "Long Time": "h:mm", "Medium Time": "h:mm"}


class _Workbook(Handler):
    _page: Page

    def __init__(self, pages: Pages) -> None:
        self._pages = pages
        self._codes: dict[str, str] = {}
        self._column_styles: dict[int, str] = {}
        self._style = self._kind = self._row_style = ""
        self._row = self._column = self._comments = 0
        self._cell: Attributes = {}
        self._pieces: list[str] = []

    def opened(self, name: str, attributes: Attributes) -> None:
        own = local(attributes)
        if name == "Cell":
            self._column = int(own.get("Index", self._column + 1))
            self._cell, self._kind, self._pieces = own, "", []
        elif name == "Data" and not self._comments:
            self._kind, self.text = own.get("Type", "String"), self._pieces
        elif name == "Comment":
            self._comments += 1
        elif name == "Row":
            self._row, self._column, self._row_style = int(own.get("Index", self._row + 1)), 0, own.get("StyleID", "")
            if own.get("Hidden") == "1":
                self._page.hidden.add(self._row - 1)
        elif name == "Column":
            first = int(own.get("Index", self._column + 1))
            self._column = first + min(int(own.get("Span", 0)), 256)
            self._column_styles |= dict.fromkeys(range(first, self._column + 1), own.get("StyleID", ""))
        elif name == "Worksheet":
            self._page, self._row, self._column, self._column_styles = self._pages.begin(own.get("Name", "")), 0, 0, {}
        elif name == "Style":
            self._style = own.get("ID", "")
        elif name == "NumberFormat":
            code = own.get("Format", "")
            is_named = code[:1].isupper() and code.replace(" ", "").isalpha()
            self._codes[self._style] = _NAMED_FORMATS.get(code, "" if is_named else code)

    def _shown(self) -> str:
        text, cell = "".join(self._pieces), self._cell
        if "Formula" in cell and not text and self._kind != "String":
            return no_value(self._row - 1, self._column - 1)
        if self._kind not in ("Number", "DateTime") or not text.strip():
            return text
        style = cell.get("StyleID") or self._row_style or self._column_styles.get(self._column, "")
        show, currency = format_of(self._codes.get(style, ""))
        self._page.currency = self._page.currency or currency
        if self._kind == "Number":
            return show(float(text))
        moment = datetime.datetime.fromisoformat(text.strip()).replace(microsecond=0)
        if moment.year > 1901:
            return date_text(moment)
        # A number of hours is stored as a day in 1900, a year in which spreadsheets count a 29 February.
        start = datetime.datetime(1899, 12, 30 if moment >= datetime.datetime(1900, 3, 1) else 31)
        return with_unit((moment - start).total_seconds() / 3600, "hours")

    def closed(self, name: str) -> None:
        if name == "Data":
            self.text = None
        elif name == "Comment":
            self._comments -= 1
        elif name == "Cell":
            down, across = (max(0, int(self._cell.get(side, 0))) for side in ("MergeDown", "MergeAcross"))
            row, column = self._row - 1, max(0, self._column - 1)
            with self._pages.filling(self._page):
                self._page.put(row, column, "" if self._pages.is_refused(self._page) else self._shown())
            if down or across:
                self._page.merge(row, column, row + down, column + across)
            self._column += across


def sheets_from_xml(name: str, content: bytes, tab: str | None) -> list[Sheet]:
    pages = Pages(name)
    _Workbook(pages).read(io.BytesIO(content.lstrip()))
    return pages.sheets(tab)
