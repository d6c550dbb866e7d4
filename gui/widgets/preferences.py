"""What belongs to this user and this workstation, not to a project."""

import os
from pathlib import Path

from PySide6.QtCore import QLocale, QSettings, QStandardPaths


def data_folder() -> Path:
    """Settings, the log and unsaved work. ROTABLE_HOME moves them."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("ROTABLE_HOME") or Path(usual) / "Rotable")


def settings() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recall(key: str, default: str = "") -> str:
    value = settings().value(key)
    return value if isinstance(value, str) else default


def remember(key: str, value: str) -> None:
    settings().setValue(key, value)


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."
