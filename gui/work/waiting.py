"""File work that the user waits for, without the window freezing."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QDialog, QWidget

from core.basics.progress import Cancelled, Progress
from gui.widgets.controls import down
from gui.widgets.dialogs import plain_label
from gui.work.runner import ProgressStrip, Runner

T = TypeVar("T")


class _Waiting(QDialog):
    def __init__(self, parent: QWidget, text: str, can_cancel: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rotable")
        self.setObjectName("waiting")
        self.runner, self._can_cancel = Runner(self), can_cancel
        strip = ProgressStrip(self.runner)
        strip.cancel_button.setVisible(can_cancel)
        self.setLayout(down(plain_label(text), strip, margin=14))
        self.setMinimumWidth(380)

    def reject(self) -> None:
        if self._can_cancel:
            self.runner.cancel()


def wait_for(parent: QWidget, text: str, job: Callable[[Progress], T], can_cancel: bool = True) -> T:
    """The job's result or its error. Raises Cancelled, which ends the action quietly."""
    dialog, loop = _Waiting(parent, text, can_cancel), QEventLoop()
    results: list[T] = []
    errors: list[Exception] = []

    def guarded(progress: Progress) -> None:
        try:
            results.append(job(progress))
        except Exception as error:
            errors.append(error)

    dialog.runner.slow.connect(loop.quit)
    dialog.runner.idle.connect(loop.quit)
    dialog.runner.idle.connect(dialog.accept)
    dialog.runner.start(guarded, lambda _: None)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if dialog.runner.busy:
        dialog.exec()
    if not (results or errors):
        # Its thread may outlive the dialog that asked, so the main window takes it, and waits for it on closing.
        while above := parent.parentWidget():
            parent = above
        dialog.setParent(parent, dialog.windowFlags())
        raise Cancelled
    dialog.runner.close()
    dialog.deleteLater()
    if errors:
        raise errors[0]
    return results[0]
