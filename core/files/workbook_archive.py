"""A look inside a zipped workbook, for what the reading library does not guard or does not show."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from xml.etree import ElementTree

from core.basics.errors import FileError
from core.files.sheet import MOST_UNPACKED, check_size

Shown = dict[tuple[int, int], Callable[[Any], Any]]

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)([0-9]+)["'][^>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/][^>]*)?>")
_LARGEST_INDEX = 20_000_000


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8]:
        number = 26 * number + letter - ord("A") + 1
    return number


def _padded(pattern: str, value: Any) -> Any:
    """A whole number as a format such as 0000-00-000-0000 shows it."""
    if not isinstance(value, int | float) or value < 0 or value != int(value):
        return value
    digits = list(str(int(value)).zfill(pattern.count("0")))
    shown = [digits.pop() if mark == "0" else mark for mark in reversed(pattern)]
    return "".join(digits + shown[::-1])


class Archive:
    """The library lays a sheet out as one block, so a single far cell could ask for gigabytes."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self._zip = name, zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in self._zip.infolist()) > MOST_UNPACKED:
            raise FileError(f"{name} unpacks to more than the limit of {MOST_UNPACKED // 10**6} MB. Save it as CSV.")
        self._members = set(self._zip.namelist())
        if "content.xml" in self._members:
            self._check_ods()
        elif "xl/workbook.xml" not in self._members:
            raise FileError(f"{name} is not an xlsx, xls or ods workbook. Save it as one of those, or as CSV.")

    def _chunks(self, member: str, boundary: bytes) -> Iterator[bytes]:
        with self._zip.open(member) as file:
            rest = b""
            while block := file.read(1 << 20):
                whole, found, rest = (rest + block).rpartition(boundary)
                yield whole + found
            yield rest

    def _check_ods(self) -> None:
        row = column = widest = cells = 0
        for chunk in self._chunks("content.xml", b">"):
            for kind, attributes in _ODS_TAG.findall(chunk):
                repeat = re.search(rb'repeated="([0-9]+)"', attributes) if b"repeated" in attributes else None
                count = int(repeat[1]) if repeat else 1
                if kind == b"table":
                    cells, row, widest = cells + row * widest * (row < 10**6), 0, 0
                elif kind == b"table-row":
                    row, column = row + count, 0
                else:
                    column += count
                    if b"value-type" in attributes and (column > widest or count > 1 or row > 10**5):
                        widest = max(widest, column)
                        check_size(self.name, 0, widest, cells + row * widest)

    def _tree(self, member: str) -> ElementTree.Element:
        if member not in self._members or self._zip.getinfo(member).file_size > _LARGEST_INDEX:
            return ElementTree.Element("absent")
        return ElementTree.fromstring(self._zip.read(member))

    def _member_of(self, tab: str) -> str:
        sheet = next(each for each in self._tree("xl/workbook.xml").findall(".//{*}sheet") if each.get("name") == tab)
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        target = next(
            each.attrib["Target"] for each in self._tree("xl/_rels/workbook.xml.rels") if each.get("Id") == link
        )
        return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")

    def _padding_styles(self) -> dict[bytes, str]:
        styles = self._tree("xl/styles.xml")
        codes = {
            each.get("numFmtId"): re.sub(r'[\\"]', "", each.get("formatCode", ""))
            for each in styles.findall(".//{*}numFmt")
        }
        used = (codes.get(each.get("numFmtId"), "") for each in styles.findall("{*}cellXfs/{*}xf"))
        return {b"%d" % index: code for index, code in enumerate(used) if re.fullmatch("0[-0]*0", code)}

    def cells_shown_otherwise(self, tab: str) -> Shown:
        """For xlsx: error cells, which would read as empty, and numbers whose format adds leading zeros."""
        shown: Shown = {}
        if "content.xml" in self._members:
            return shown
        padding, last_row, last_column = self._padding_styles(), 0, 0
        for chunk in self._chunks(self._member_of(tab), b">"):
            places = _FILLED_CELL.findall(chunk)
            last_row = max([last_row, *map(int, {row for _, row in places})])
            last_column = max([last_column, *map(_column_number, {column for column, _ in places})])
            check_size(self.name, 0, last_column, last_row * last_column)
            for cell in _FILLED_CELL.finditer(chunk) if padding or b't="e"' in chunk else ():
                place = (int(cell[2]) - 1, _column_number(cell[1]) - 1)
                style = re.search(rb'\bs="([0-9]+)"', cell[0])
                if b't="e"' in cell[0]:
                    shown[place] = lambda _: "#ERROR"
                elif style and style[1] in padding:
                    shown[place] = partial(_padded, padding[style[1]])
        return shown
