"""OpenDocument spreadsheets, which store each cell's text as it is shown beside its value."""

import re

from core.files.formats.number_formats import (
    currency_in,
    digits_of,
    in_full,
    no_value,
    plain,
    scale_in,
    unit_in,
    with_unit,
)
from core.files.formats.one_part import Pages
from core.files.formats.page import Page
from core.files.formats.xml_parts import Archive, Attributes, Handler, local
from core.files.sheet import MOST_COLUMNS, Sheet, check_size

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def _shown(cell: Attributes, text: str) -> str:
    kind = cell.get("value-type", "string")
    if kind == "error" or re.match(r"#[A-Z/]+|Err:\d", text):
        return text or "#ERROR"
    if kind == "date":
        return cell["date-value"].removesuffix("T00:00:00").replace("T", " ")
    if kind == "time" and (parts := _DURATION.fullmatch(cell["time-value"])):
        hours = sum(
            float(count or 0) * size for count, size in zip(parts.groups()[1:], (24, 1, 1 / 60, 1 / 3600), strict=True)
        )
        return with_unit(-hours if parts[1] else hours, "hours")
    if kind not in ("float", "percentage", "currency"):
        return text or cell.get("string-value", "")
    value, unit = float(cell["value"]), unit_in(text)
    if kind == "percentage":
        return with_unit(100 * value, unit or "%")
    if not unit and (shown := re.fullmatch(r"\D*(\d+(?:[,.'\s]\d{3})*)(?:[.,]\d*)?\D*", text)):
        is_shrunk = abs(value) >= 100 * (int(re.sub(r"\D", "", shown[1])[:30]) + 1)
        if is_shrunk or scale_in(text) > 1:  # the format shows thousands or millions
            return in_full(value if is_shrunk else value * scale_in(text))
    is_padded = re.fullmatch(r"[^\W\d]*-?\d[-\d /]*", text) and re.sub(r"\D", "", text).lstrip("0") == digits_of(value)
    return with_unit(value, unit) if unit else text if is_padded and kind == "float" else plain(value)


class _Content(Handler):
    _page: Page

    def __init__(self, pages: Pages) -> None:
        self._pages = pages
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._row = self._column = self._paragraphs = self._notes = 0
        self._line: Attributes = {}
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._filled: list[tuple[int, str]] = []

    def opened(self, name: str, attributes: Attributes) -> None:
        if name in ("table-cell", "covered-table-cell"):
            self._cell, self._pieces, self._paragraphs = local(attributes), [], 0
        elif name == "annotation":
            self._notes += 1
        elif name == "p" and not self._notes:
            self._pieces += ["\n"] * bool(self._paragraphs)
            self.text, self._paragraphs = self._pieces, self._paragraphs + 1
        elif name in ("s", "tab", "line-break") and self.text is not None:
            self.text.append(" ")
        elif name == "table-row":
            self._line, self._column, self._filled = local(attributes), 0, []
        elif name == "table":
            table = local(attributes)
            self._page, self._row = (
                self._pages.begin(table.get("name", ""), table.get("style-name") not in self._hidden_styles),
                0,
            )
        elif name == "style":
            self._style = local(attributes).get("name", "")
        elif name == "table-properties" and local(attributes).get("display") == "false":
            self._hidden_styles.add(self._style)

    def closed(self, name: str) -> None:
        if name in ("table-cell", "covered-table-cell"):
            self._end_cell()
        elif name == "p":
            self.text = None
        elif name == "annotation":
            self._notes -= 1
        elif name == "table-row":
            self._end_row()

    def _end_cell(self) -> None:
        cell, row, column, shown = self._cell, self._row, self._column, "".join(self._pieces)
        has_value = self._paragraphs or "value-type" in cell
        text = no_value(row, column) if "formula" in cell and not has_value else _shown(cell, shown)
        count = max(1, int(cell.get("number-columns-repeated", 1)))
        if text and len(self._filled) <= MOST_COLUMNS:
            self._filled += [(column + step, text) for step in range(min(count, MOST_COLUMNS + 1))]
        if cell.get("value-type") == "currency":
            self._page.currency = self._page.currency or currency_in(shown)
        down, across = (int(cell.get(f"number-{side}-spanned", 1)) for side in ("rows", "columns"))
        if down * across > 1:
            self._page.merge(row, column, row + down - 1, column + across - 1)
        self._column += count

    def _end_row(self) -> None:
        count = max(1, int(self._line.get("number-rows-repeated", 1)))
        is_wanted = bool(self._filled) and not self._pages.is_refused(self._page)
        with self._pages.filling(self._page):
            if is_wanted:
                width = self._filled[-1][0] + 1
                check_size(self._page.title, count, width, count * width)
            for row in range(self._row, self._row + count * is_wanted):
                for column, text in self._filled:
                    self._page.put(row, column, text)
                if self._line.get("visibility") in ("collapse", "filter"):
                    self._page.hidden.add(row)
        self._row += count


def sheets_from_ods(archive: Archive, tab: str | None) -> list[Sheet]:
    pages = Pages(archive.name)
    archive.stream("content.xml", _Content(pages))
    return pages.sheets(tab)
