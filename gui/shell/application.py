"""Starting Qt and the window."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from core.manual.resources import RESOURCES
from gui.shell.window import MainWindow
from gui.widgets.preferences import recall
from gui.widgets.theme import set_appearance
from gui.work.collecting import collect_on_a_timer
from gui.work.faults import catch_faults
from gui.work.qt_start import start_qt


def has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def prepare(application: QApplication) -> None:
    application.setApplicationName("Rotable")
    application.setDesktopFileName("rotable")
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
    application.setStyle("Fusion")
    set_appearance(recall("appearance"))
    # Painting calls into Python thousands of times, and each call waits this long for a busy worker.
    sys.setswitchinterval(0.0002)
    collect_on_a_timer(application)


def run_window(file: str) -> int:
    if not has_screen():
        print(
            "rotable: there is no screen to open the window on. The commands work without: see --help.", file=sys.stderr
        )
        return 2
    application = start_qt(with_box=True)
    prepare(application)
    catch_faults()
    window = MainWindow()
    window.show()

    def begin() -> None:
        window.files.offer_unsaved_work()
        if file:
            window.open_path(Path(file))

    QTimer.singleShot(0, window, begin)
    return application.exec()
