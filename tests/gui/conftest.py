import gc
import sys
import threading

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from core.basics.errors import FileError
from core.basics.progress import Cancelled
from core.basics.units import use_number_marks
from gui.work.faults import report_fault
from tests.gui.user import User


@pytest.fixture
def user(qapp, qtbot, tmp_path, monkeypatch):
    """A person at a fresh window. The test fails if a thread or a window outlives it."""
    monkeypatch.setenv("ROTABLE_HOME", str(tmp_path / "home"))
    QLocale.setDefault(QLocale("en_US"))
    qapp.setStyle("Fusion")
    gc.disable()  # as in the program: only this thread may collect Qt objects
    strict = sys.excepthook  # fails the test
    monkeypatch.setattr(
        sys,
        "excepthook",
        lambda *fault: report_fault(fault[1]) if isinstance(fault[1], FileError | Cancelled) else strict(*fault),
    )
    person = User(qtbot)
    yield person
    person.leave()
    use_number_marks(".", ",")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()
    assert not [thread for thread in threading.enumerate() if thread.name == "rotable-worker"]
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
