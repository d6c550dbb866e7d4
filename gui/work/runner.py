"""Work off the window's thread. A new task cancels the last, so a stale result never lands."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from core.basics.errors import FileError, InputError
from core.basics.progress import Cancelled, Progress
from gui.work.faults import report_fault
from gui.work.giving_way import give_way

Job = Callable[[Progress], Any]
# Work that ends sooner than this shows no progress bar.
PATIENCE_MS = 250


@dataclass
class _Task:
    job: Job
    done: Callable[[Any], None]
    failed: Callable[[Exception], None] | None
    cancelled: bool = False
    share: float = 0

    def progress(self, share: float) -> None:
        give_way()
        if self.cancelled:
            raise Cancelled
        self.share = share


class Runner(QObject):
    slow = Signal(float)  # the share done, repeated while work goes on
    idle = Signal()
    stopped = Signal()  # by the user
    _ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wanted: _Task | None = None
        self._thread: threading.Thread | None = None
        self._outcome: tuple[_Task, Any, Exception | None] | None = None
        self._ticker = QTimer(self, interval=PATIENCE_MS)
        self._ticker.timeout.connect(self._tick)
        # The window first finishes what it is doing, or the two would take turns and both be slow.
        self._starter = QTimer(self, interval=0, singleShot=True)
        self._starter.timeout.connect(self._launch)
        self._ended.connect(self._land, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._wanted is not None

    def start(self, job: Job, done: Callable[[Any], None], failed: Callable[[Exception], None] | None = None) -> None:
        """`failed` gets every error. Unexpected ones, and any without `failed`, also get a dialog."""
        if self._wanted:
            self._wanted.cancelled = True
        self._wanted = _Task(job, done, failed)
        if not self._ticker.isActive():
            self._ticker.start()
        self._starter.start()

    def cancel(self) -> None:
        if self._wanted:
            self._wanted.cancelled = True
        self._rest()

    def stop(self) -> None:
        self.cancel()
        self.stopped.emit()

    def close(self) -> None:
        self.cancel()
        if self._thread:
            self._thread.join()

    def _rest(self) -> None:
        self._wanted = None
        self._ticker.stop()
        self.idle.emit()

    def _tick(self) -> None:
        if self._wanted:
            self.slow.emit(self._wanted.share)

    def _launch(self) -> None:
        if self._wanted and self._thread is None:
            self._thread = threading.Thread(target=self._work, args=(self._wanted,), name="rotable-worker")
            self._thread.start()

    def _work(self, task: _Task) -> None:
        try:
            self._outcome = (task, task.job(task.progress), None)
        except Exception as error:
            self._outcome = (task, None, error)
        self._ended.emit()

    def _land(self) -> None:
        assert self._thread and self._outcome
        self._thread.join()
        (task, result, error), self._thread, self._outcome = self._outcome, None, None
        if task is not self._wanted:
            self._launch()
            return
        self._rest()
        if error is None:
            task.done(result)
            return
        if task.failed:
            task.failed(error)
        if not (task.failed and isinstance(error, FileError | InputError)):
            report_fault(error)


class ProgressStrip(QWidget):
    """Appears only while a runner is slow."""

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.cancel_button = QPushButton("Cancel")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.bar)
        layout.addWidget(self.cancel_button)
        self.cancel_button.clicked.connect(runner.stop)
        runner.slow.connect(self._show_share)
        runner.idle.connect(self.hide)
        self.hide()

    def _show_share(self, share: float) -> None:
        self.bar.setMaximum(1000 if share else 0)
        self.bar.setValue(round(1000 * share))
        self.show()
