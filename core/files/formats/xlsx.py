"""xlsx and xlsm workbooks. Their parts are found through their relationships, as writers name them freely."""

import posixpath
import re
from dataclasses import dataclass
from functools import lru_cache, partial

from core.basics.errors import FileError
from core.files.formats.number_formats import BUILT_IN, Show, format_of, no_value, plain
from core.files.formats.page import Page, sheets_of
from core.files.formats.xml_parts import Archive, Attributes, Handler
from core.files.sheet import Sheet

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_Elements = list[tuple[str, Attributes]]


def _unescaped(pieces: list[str]) -> str:
    text = "".join(pieces)
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


@lru_cache(maxsize=4096)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    if not letters.isalpha() or number < 1:
        raise ValueError("a cell has no proper address")
    return number - 1


def _place(address: str) -> tuple[int, int]:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, _column_number(letters)


def _links(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """By id: the kind of each part that this one links to, and its name in the archive."""
    folder, file = posixpath.split(part)
    listed = (
        each
        for name, each in archive.elements(posixpath.join(folder, "_rels", f"{file}.rels"))
        if name == "Relationship"
    )
    return {
        each["Id"]: (
            each["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, each["Target"])).lstrip("/"),
        )
        for each in listed
    }


def _part_of_kind(links: dict[str, tuple[str, str]], kind: str) -> str:
    return next((part for each, part in links.values() if each == kind), "")


def _is_strike(name: str, attributes: Attributes) -> bool:
    return name == "strike" and attributes.get("val") not in ("0", "false")


def _starts_no_value(name: str, attributes: Attributes, before: list[str]) -> bool:
    """Within a cell's text: how it is pronounced, a struck part, or a footnote's mark after a number."""
    if name == "vertAlign":
        return attributes.get("val") == "superscript" and "".join(before)[-1:].isdigit()
    return name == "rPh" or _is_strike(name, attributes)


class _Strings(Handler):
    def __init__(self) -> None:
        self.strings: list[str] = []
        self._pieces: list[str] = []
        self._is_no_value = False

    def opened(self, name: str, attributes: Attributes) -> None:
        self._is_no_value |= _starts_no_value(name, attributes, self._pieces)
        self.text = self._pieces if name == "t" and not self._is_no_value else None

    def closed(self, name: str) -> None:
        self.text, self._is_no_value = None, self._is_no_value and name not in ("rPh", "r")
        if name == "si":
            self.strings.append(_unescaped(self._pieces))
            self._pieces = []


@dataclass(frozen=True)
class _Book:
    strings: list[str]
    formats: dict[str, tuple[Show, str]]  # by style
    struck_styles: set[str]
    is_uncalculated: bool  # its writer stored 0 for each formula, and left the sums to Excel


class _Cells(Handler):
    def __init__(self, book: _Book, page: Page) -> None:
        self._book, self._page = book, page
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._has_formula = self._has_value = self._is_no_value = False

    def opened(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            address = attributes.get("r")
            self._column = _column_number(address.rstrip("0123456789")) if address else self._column + 1
            self._cell, self._pieces, self._has_formula, self._has_value = attributes, [], False, False
        elif name == "v" or (name == "t" and not self._is_no_value):
            self.text, self._has_value = self._pieces, True
        elif name == "f":
            self._has_formula = True
        elif name in ("rPh", "strike", "vertAlign"):
            self._is_no_value |= _starts_no_value(name, attributes, self._pieces)
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self._page.hidden.add(self._row)
        elif name == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self._page.merge(*_place(first), *_place(last or first))

    def closed(self, name: str) -> None:
        self.text = None
        if name == "c":
            self._page.put(self._row, self._column, text := self._shown())
            if self._book.struck_styles and text and self._cell.get("s", "0") in self._book.struck_styles:
                self._page.struck.add(self._row)
        elif name in ("rPh", "r"):
            self._is_no_value = False

    def _shown(self) -> str:
        kind, text = self._cell.get("t", "n"), "".join(self._pieces)
        if self._has_formula:
            is_empty_text = kind == "str" and self._has_value
            if not (text or is_empty_text) or (self._book.is_uncalculated and kind == "n" and text == "0"):
                return no_value(self._row, self._column)
        if kind == "n":
            show, currency = self._book.formats.get(self._cell.get("s", "0"), (plain, ""))
            self._page.currency = self._page.currency or currency
            return text and show(float(text))
        if kind == "s":
            return text and self._book.strings[int(text)]
        if kind == "b":
            return str(text in ("1", "true"))
        if kind == "d":
            return text.removesuffix("Z").removesuffix("T00:00:00").replace("T", " ")
        return text or "#ERROR" if kind == "e" else _unescaped(self._pieces)


def _formats(elements: _Elements, is_1904: bool) -> dict[str, tuple[Show, str]]:
    codes, styles, section = dict(BUILT_IN), list[str](), ""
    for name, attributes in elements:
        if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = name
        elif (name, section) == ("numFmt", "numFmts"):
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif (name, section) == ("xf", "cellXfs"):
            styles.append(codes.get(int(attributes.get("numFmtId", 0)), ""))
    return {str(index): format_of(code, is_1904) for index, code in enumerate(styles)}


def _struck_styles(elements: _Elements) -> set[str]:
    struck_fonts, style_fonts, font, section = set[int](), list[int](), -1, ""
    for name, attributes in elements:
        if name in ("fonts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = name
        elif (name, section) == ("font", "fonts"):
            font += 1
        elif section == "fonts" and _is_strike(name, attributes):
            struck_fonts.add(font)
        elif (name, section) == ("xf", "cellXfs"):
            style_fonts.append(int(attributes.get("fontId", 0)))
    return {str(index) for index, each in enumerate(style_fonts) if each in struck_fonts}


def sheets_from_xlsx(archive: Archive, tab: str | None) -> list[Sheet]:
    main = _part_of_kind(_links(archive, ""), "officeDocument") or "xl/workbook.xml"
    elements = [] if main.endswith(".bin") else archive.elements(main)
    if not any(name == "workbook" for name, _ in elements):
        kinds = {"word": "a Word document", "ppt": "a PowerPoint file", "xl": "a binary workbook (xlsb)"}
        kind = kinds.get(main.partition("/")[0], "a zip archive") if main in archive else "a zip archive"
        raise FileError(f"{archive.name} is {kind}, which Rotable can't read. Save its table as xlsx or CSV.")
    links, settings = _links(archive, main), {key: value for _, each in elements for key, value in each.items()}
    strings = _Strings()
    if part := _part_of_kind(links, "sharedStrings"):
        archive.stream(part, strings)
    styles = archive.elements(_part_of_kind(links, "styles"))
    formats = _formats(styles, settings.get("date1904") in ("1", "true"))
    book = _Book(strings.strings, formats, _struck_styles(styles), settings.get("fullCalcOnLoad") in ("1", "true"))
    sheets = [each for name, each in elements if name == "sheet" and links[each["id"]][0] == "worksheet"]

    def read(name: str, part: str) -> Page:
        page = Page(archive.name, name)
        archive.stream(part, _Cells(book, page))
        return page

    readers = {each["name"]: partial(read, each["name"], links[each["id"]][1]) for each in sheets}
    return sheets_of(
        archive.name, readers, [each["name"] for each in sheets if each.get("state", "visible") == "visible"], tab
    )
