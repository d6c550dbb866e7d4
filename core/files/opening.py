"""The one way in for every kind of table file. Its content, not its name, says what it is."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from core.basics.errors import FileError
from core.files.atomic import read_bytes
from core.files.formats.delimited import decoded, sheet_from_text
from core.files.sheet import MOST_BYTES, Row, Sheet

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".prn", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".htm", ".html")
_OTHER_KINDS = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\{\\rtf": "a rich text document",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "a packed archive",
    rb"SQLite format|....Standard (Jet|ACE) DB": "a database",
    rb"MIME-Version:": "a web archive (MHTML)",
    rb"""\s*(\[\s*)?\{\s*"[^"]*"\s*:""": "JSON",
}


def _unreadable(name: str, kind: str) -> FileError:
    return FileError(f"{name} is {kind}, which Rotable can't read. Save its table as xlsx or CSV.")


def _sheets_from_text(name: str, content: bytes, tab: str | None, encoding: str | None) -> list[Sheet]:
    declared = re.search(rb"""<meta[^>]{0,200}charset=["']?([\w-]+)""", content[:4000], re.IGNORECASE)
    text, notes = decoded(name, content, encoding or (declared[1].decode() if declared else None))
    start = text[:4000].lstrip("\ufeff \t\r\n").lower()
    if start.startswith("<") and re.search(r"<(\w+:)?workbook[\s>]", start) and "<html" not in start:
        from core.files.formats.xml_2003 import sheets_from_xml  # none of these is needed at start

        return sheets_from_xml(name, content, tab)
    if re.match(r"<(!doctype html|html|head|body|table|meta|style|div|h\d|p\b)", start) or (
        start[:1] == "<" and "<html" in start
    ):
        from core.files.formats.web_page import sheets_from_web_page

        return sheets_from_web_page(name, text, notes, tab)
    if start.startswith("<?xml"):
        raise _unreadable(name, "XML, but no workbook")
    return [sheet_from_text(name, text, notes)]


def sheets_from_bytes(name: str, content: bytes, tab: str | None = None, encoding: str | None = None) -> list[Sheet]:
    """The sheet that is asked for, or else every visible one that has cells."""
    for pattern, kind in _OTHER_KINDS.items():
        if re.match(pattern, content[:200], re.DOTALL):
            raise _unreadable(name, kind)
    try:
        if content.startswith(b"PK\x03\x04"):
            from core.files.formats import ods, xlsx, xml_parts

            archive = xml_parts.Archive(name, content)
            return (
                ods.sheets_from_ods(archive, tab) if "content.xml" in archive else xlsx.sheets_from_xlsx(archive, tab)
            )
        if content.startswith((b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")):
            from core.files.formats.xls import sheets_from_xls

            return sheets_from_xls(name, content, tab)
        return _sheets_from_text(name, content, tab, encoding)
    except (FileError, ImportError):
        raise
    except Exception as error:  # a damaged file can trip a parser in any way at all
        reason = str(error)[:200] or type(error).__name__
        raise FileError(
            f"{name} can't be read as a workbook; it may be damaged or have a password ({reason})."
        ) from None


def open_sheets(path: Path, tab: str | None = None, encoding: str | None = None) -> list[Sheet]:
    return sheets_from_bytes(path.name, read_bytes(path, MOST_BYTES), tab, encoding)


def sheet_note(sheet: Sheet) -> str:
    return f'Of {len(sheet.tabs)} sheets, "{sheet.tab}" was read. To read another, choose it (--sheet).'


def open_sheet(path: Path, score: Callable[[Row], float], tab: str | None = None, encoding: str | None = None) -> Sheet:
    """The one sheet that has the row most like the wanted header, which `score` measures."""
    sheet = max(open_sheets(path, tab, encoding), key=lambda each: each.best_score(score))
    return replace(sheet, notes=(*sheet.notes, sheet_note(sheet))) if len(sheet.tabs) > 1 and tab is None else sheet
