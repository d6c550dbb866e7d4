"""Unexpected errors: a log entry and a dialog, and the program carries on."""

import logging
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication, QMessageBox

from core.basics.errors import FileError
from core.basics.progress import Cancelled
from gui.widgets.dialogs import tell
from gui.widgets.preferences import data_folder

log = logging.getLogger("rotable")


def log_path() -> Path:
    return data_folder() / "rotable.log"


def report_fault(error: BaseException) -> None:
    if isinstance(error, Cancelled):
        return
    if isinstance(error, FileError):
        tell(QApplication.activeWindow(), str(error))
        return
    log.error("Unexpected error", exc_info=error)
    if not isinstance(QApplication.activeModalWidget(), QMessageBox):  # a fault that repeats must not pile up dialogs
        tell(
            QApplication.activeWindow(),
            f"Something went wrong inside Rotable. Your inputs are kept.\n\nThe details are in {log_path()}.",
        )


def _hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    report_fault(error)


def catch_faults() -> None:
    with suppress(OSError):  # a home that can't be written is no reason not to start
        data_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=500_000, backupCount=2, encoding="utf-8", delay=True)
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(handler)
    sys.excepthook = _hook
