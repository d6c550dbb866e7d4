"""xlsx, xls and ods workbooks, through python-calamine."""

import datetime
import io
from dataclasses import replace
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.basics.errors import FileError
from core.basics.numbers import has_two_readings
from core.files.sheet import Sheet, check_size, decimal_mark, gathered
from core.files.workbook_archive import Archive


def _text(value: Any, guard_decimals: bool) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() and abs(value) < 1e20 else f"{value:.15g}"
        return text + "0" if guard_decimals and has_two_readings(text) else text
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds() / 3600:.15g} hours"
    return value.isoformat(" ") if isinstance(value, datetime.datetime) else str(value)


def _read_tab(name: str, book: CalamineWorkbook, archive: Archive | None, tab: str, tabs: tuple[str, ...]) -> Sheet:
    shown = archive.cells_shown_otherwise(tab) if archive else {}
    source = book.get_sheet_by_name(tab)
    last_row, last_column = source.end or (0, 0)
    check_size(name, 0, last_column + 1, (last_row + 1) * (last_column + 1))
    cells: list[list[Any]] = source.to_python(skip_empty_area=False)
    for (row, column), show in shown.items():
        if row < len(cells) and column < len(cells[row]):
            cells[row][column] = show(cells[row][column])
    # True numbers have one reading. Only numbers kept as text can leave the decimal mark in doubt.
    typed = {cell for row in cells for cell in row if isinstance(cell, str)}
    in_doubt = any(has_two_readings(cell) for cell in typed)
    rows, lines = gathered(name, ([_text(cell, in_doubt) for cell in row] for row in cells))
    return Sheet(name, rows, lines, decimal_mark(typed, None) if in_doubt else ".", (), tab, tabs)


def _read_tabs(name: str, book: CalamineWorkbook, archive: Archive | None, tab: str | None) -> list[Sheet]:
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    tabs = tuple(each.name for each in sheets)
    if tab is not None and tab not in tabs:
        raise FileError(f"{name} has no sheet named {tab}. It has: {', '.join(tabs)}.")
    found, refusals = [], {}
    for each in [tab] if tab else [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]:
        try:
            found.append(_read_tab(name, book, archive, each, tabs))
        except FileError as error:
            refusals[each] = error
    notes = tuple(f'The sheet "{each}" was not read: {error}' for each, error in refusals.items())
    found = [replace(sheet, notes=notes) for sheet in found if sheet.rows]
    if not found:
        raise next(iter(refusals.values()), FileError(f"{name} is empty."))
    return found


def sheets_from_workbook(name: str, content: bytes, tab: str | None) -> list[Sheet]:
    """The tab that is asked for, or else every visible one that has cells."""
    try:
        archive = Archive(name, content) if content.startswith(b"PK") else None
        return _read_tabs(name, CalamineWorkbook.from_filelike(io.BytesIO(content)), archive, tab)
    except (FileError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the library's panics are not Exceptions
        raise FileError(
            f"{name} can't be read as a workbook; it may be damaged or have a password ({error})."
        ) from None
