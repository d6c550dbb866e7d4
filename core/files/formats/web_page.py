"""HTML tables, which many systems save under the name .xls."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser

from core.basics.errors import FileError
from core.files.formats.one_part import Pages
from core.files.formats.page import Page
from core.files.sheet import MOST_COLUMNS, Sheet

_UNSEEN_STYLE = r"display: *none|visibility: *hidden|line-through|vertical-align: *super"
_WITHOUT_END = ("br", "img", "input", "hr", "wbr", "meta", "link", "col")


@dataclass
class _Table:
    page: Page
    row: int = -1
    column: int = 0
    covered: dict[int, int] = field(default_factory=dict)  # by column: the last row that a cell above reaches
    cell: tuple[int, int] | None = None  # the open one's rows and columns
    pieces: list[str] = field(default_factory=list)
    passing_over: list[str] = field(default_factory=list)  # the open tags, from one whose text is no part of the value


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
        self._unseen_classes: set[str] = set()
        self.has_passed_over = False

    def _is_no_value(self, tag: str, attributes: dict[str, str | None]) -> bool:
        """A footnote's mark, struck text, or text that is not shown, such as a key for sorting."""
        return bool(
            tag in ("sup", "s", "strike", "del")
            or "hidden" in attributes
            or re.search(_UNSEEN_STYLE, attributes.get("style") or "", re.IGNORECASE)
            or self._unseen_classes.intersection((attributes.get("class") or "").split())
        )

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
                table.passing_over = []
        elif (
            self._open
            and tag not in _WITHOUT_END
            and (self._open[-1].passing_over or self._is_no_value(tag, attributes))
        ):
            self._open[-1].passing_over.append(tag)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_script = False
        while self._open and tag in self._open[-1].passing_over and self._open[-1].passing_over.pop() != tag:
            pass
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._is_script:
            for selectors, _, style in (rule.partition("{") for rule in data.split("}")):
                if re.search(_UNSEEN_STYLE, style, re.IGNORECASE) and "@" not in selectors:
                    self._unseen_classes.update(re.findall(r"\.([\w-]+)\s*(?:,|$)", selectors))
        elif self._open and (table := self._open[-1]).cell:
            before = "".join(table.pieces[-3:])[-20:] if table.passing_over == ["sup"] else ""
            if re.search(r"[x×*] ?10$", before) or (before[-1:].isdigit() and re.fullmatch(r"\d\d", data)):
                table.pieces.append(f"^{data}")  # a power, or perhaps cents: the cell is then refused, not misread
            elif table.passing_over:
                self.has_passed_over |= bool(data.strip())
            else:
                table.pieces.append(data)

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
    notes += (f"Footnote marks, struck text and hidden text in {name} are left out.",) * parser.has_passed_over
    return [replace(sheet, notes=(*notes, *sheet.notes)) for sheet in pages.sheets(tab)]
