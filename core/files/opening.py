"""The one way in for every kind of table file. Its content, not its name, says what it is."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from core.files.atomic import read_bytes
from core.files.delimited import decoded, sheet_from_text
from core.files.sheet import MOST_BYTES, Row, Sheet

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def open_sheets(path: Path, tab: str | None = None, encoding: str | None = None) -> list[Sheet]:
    content = read_bytes(path, MOST_BYTES)
    if not content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return [sheet_from_text(path.name, *decoded(path.name, content, encoding))]
    from core.files.workbook import sheets_from_workbook  # not needed at start

    return sheets_from_workbook(path.name, content, tab)


def sheet_note(sheet: Sheet) -> str:
    return f'Of {len(sheet.tabs)} sheets, "{sheet.tab}" was read. To read another, choose it (--sheet).'


def open_sheet(path: Path, score: Callable[[Row], float], tab: str | None = None, encoding: str | None = None) -> Sheet:
    """The one sheet that has the row most like the wanted header, which `score` measures."""
    sheet = max(open_sheets(path, tab, encoding), key=lambda each: each.best_score(score))
    return replace(sheet, notes=(*sheet.notes, sheet_note(sheet))) if len(sheet.tabs) > 1 and tab is None else sheet
