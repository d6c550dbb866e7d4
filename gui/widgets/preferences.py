"""What belongs to this user and this workstation, not to a project."""

import ctypes
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QLocale, QSettings

from core.basics.progress import Progress, silent
from core.basics.report import Table
from core.basics.units import use_number_marks
from core.basics.user_folder import data_folder
from core.files.export import write_table

_USERS_LOCALE, _LIST_SEPARATOR = 0x400, 0xC  # as Windows numbers them


def settings() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recall(key: str, default: str = "") -> str:
    value = settings().value(key)
    return value if isinstance(value, str) else default


def remember(key: str, value: str) -> None:
    settings().setValue(key, value)


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def list_separator() -> str:
    """What Excel on this computer expects between the cells of a CSV file. Only Windows lets the user set it."""
    if sys.platform == "win32":
        found = ctypes.create_unicode_buffer(8)
        ctypes.windll.kernel32.GetLocaleInfoW(_USERS_LOCALE, _LIST_SEPARATOR, found, len(found))
        if len(found.value) == 1 and found.value not in (decimal_mark(), '"'):
            return found.value
    return ";" if decimal_mark() == "," else ","


def save_table(path: Path, table: Table, rows: Sequence[int] | None = None, progress: Progress = silent) -> None:
    """In this computer's number format."""
    write_table(path, table, decimal_mark(), rows, progress, list_separator())


def show_numbers_as_typed() -> None:
    """Where the computer groups digits with a space, it is a narrow one that never breaks."""
    group = QLocale().groupSeparator()
    usual = "." if decimal_mark() == "," else ","
    use_number_marks(decimal_mark(), "\u202f" if group.isspace() else group if group in ("'", "’") else usual)
