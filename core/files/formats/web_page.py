"""HTML tables, which many systems save under the name .xls."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser

from core.basics.errors import FileError
from core.files.formats.one_part import Pages
from core.files.formats.page import Page
from core.files.sheet import MOST_COLUMNS, Sheet


@dataclass
class _Table:
    page: Page
    row: int = -1
    column: int = 0
    covered: dict[int, int] = field(default_factory=dict)  # by column: the last row that a cell above reaches
    cell: tuple[int, int] | None = None  # the open one's rows and columns
    pieces: list[str] = field(default_factory=list)


def _span(attributes: dict[str, str | None], name: str) -> int:
    with suppress(ValueError):
        return min(max(1, int(attributes.get(name) or 1)), MOST_COLUMNS)
    return 1


class _Tables(HTMLParser):
    def __init__(self, pages: Pages) -> None:
        super().__init__()
        self._pages = pages
        self._open: list[_Table] = []
        self._is_script = False

    def _end_cell(self) -> None:
        """End tags are often left out, so whatever comes next ends a cell too."""
        if not self._open or (table := self._open[-1]).cell is None:
            return
        (down, across), table.cell = table.cell, None
        with self._pages.filling(table.page):
            text = " ".join("".join(table.pieces).split())
            table.page.put(table.row, table.column, "" if self._pages.is_refused(table.page) else text)
        if down * across > 1 and table.column < MOST_COLUMNS:
            table.page.merge(table.row, table.column, table.row + down - 1, table.column + across - 1)
            table.covered |= dict.fromkeys(range(table.column, table.column + across), table.row + down - 1)
        table.column += across

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        self._is_script = tag in ("script", "style")
        if tag == "table":
            self._open.append(_Table(self._pages.begin("")))
        elif self._open and tag in ("tr", "td", "th"):
            self._end_cell()
            table = self._open[-1]
            if tag == "tr" or table.row < 0:
                table.row, table.column = table.row + 1, 0
            if tag == "tr" and (
                "hidden" in attributes or "display:none" in (attributes.get("style") or "").replace(" ", "")
            ):
                table.page.hidden.add(table.row)
            if tag != "tr":
                while table.covered.get(table.column, -1) >= table.row:
                    table.column += 1
                table.cell, table.pieces = (_span(attributes, "rowspan"), _span(attributes, "colspan")), []
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_script = False
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and self._open[-1].cell and not self._is_script:
            self._open[-1].pieces.append(data)

    def close(self) -> None:
        super().close()
        self._end_cell()


def sheets_from_web_page(name: str, text: str, notes: tuple[str, ...], tab: str | None) -> list[Sheet]:
    if "<table" not in text.lower():
        raise FileError(f"{name} is a web page with no table in it. Save the table as xlsx or CSV.")
    pages = Pages(name)
    parser = _Tables(pages)
    parser.feed(text)
    parser.close()
    return [replace(sheet, notes=(*notes, *sheet.notes)) for sheet in pages.sheets(tab)]
