"""Starting Qt. If its platform plugin fails, Qt raises nothing: it sends a last message and aborts."""

import os
import sys

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from gui.work.failed_start import NO_WINDOW, report_failed_start


def start_qt(*, with_box: bool) -> QApplication:
    said: list[str] = []

    def listen(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            os._exit(report_failed_start(NO_WINDOW, "\n".join(said), with_box=with_box))

    qInstallMessageHandler(listen)
    try:
        return QApplication(sys.argv[:1])
    finally:
        qInstallMessageHandler(None)
        for message in said:
            print(message, file=sys.stderr)
