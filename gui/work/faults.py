"""Unexpected errors: a log entry and a dialog, and the program carries on."""

import sys
from types import TracebackType

from PySide6.QtWidgets import QApplication, QMessageBox

from core.basics.errors import FileError
from core.basics.progress import Cancelled
from core.basics.user_folder import log, log_path, open_log
from gui.widgets.dialogs import tell
from gui.work.failed_start import DAMAGED, is_load_failure


def report_fault(error: BaseException) -> None:
    if isinstance(error, Cancelled):
        return
    if isinstance(error, FileError):
        tell(QApplication.activeWindow(), str(error))
        return
    log.error("Unexpected error", exc_info=error)
    if not isinstance(QApplication.activeModalWidget(), QMessageBox):  # a fault that repeats must not pile up dialogs
        # Some libraries load only on first use, long after the start.
        advice = f" {DAMAGED}" if is_load_failure(error) else ""
        tell(
            QApplication.activeWindow(),
            f"Something went wrong inside Rotable.{advice} Your inputs are kept.\n\nThe details are in {log_path()}.",
        )


def _hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    report_fault(error)


def catch_faults() -> None:
    open_log()
    sys.excepthook = _hook
