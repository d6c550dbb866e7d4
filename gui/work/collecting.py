"""Collecting garbage on the window's thread, in pieces too short to be felt.

Left to itself, the collector may run on a worker thread and destroy Qt objects there.
"""

import gc
import sys
import time
from collections.abc import Iterable

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_INTERVAL_MS, _FREEING_SECONDS = 25, 0.005
_FEW_OBJECTS, MANY_OBJECTS = 5, 1_000_000
# Looking at every object takes about a tenth of a second for each million blocks of memory.
MOST_BLOCKS_IN_USE = 800_000


class Collector:
    """A long list counts as one object, yet is slow to look through. So even a few new ones are looked at soon."""

    def __init__(self) -> None:
        self.grown_old = 0  # objects, since all were last looked at

    def collect(self) -> None:
        """With a long list in memory, the oldest objects wait until the user turns to another program."""
        if (young := gc.get_count()[0]) > _FEW_OBJECTS:
            self.grown_old += young
            gc.collect(1)
        elif self.grown_old > MANY_OBJECTS:  # at rest
            is_away = QGuiApplication.applicationState() != Qt.ApplicationState.ApplicationActive
            if is_away or sys.getallocatedblocks() < MOST_BLOCKS_IN_USE:
                self.grown_old = 0
                gc.collect()


def collect_on_a_timer(parent: QObject) -> None:
    gc.disable()
    gc.freeze()
    timer, collector = QTimer(parent, interval=_INTERVAL_MS), Collector()
    timer.timeout.connect(lambda: collector.collect())  # Qt would not keep a method's object alive
    timer.start()


class Discarding(QObject):
    """Freeing a long list's results all at once would stall the window, so their pieces go a few at a time."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pieces: list[object] = []
        self._timer = QTimer(self, interval=1)
        self._timer.timeout.connect(self._free_some)

    def take(self, pieces: Iterable[object]) -> None:
        """The last goes first."""
        self._pieces += pieces
        self._timer.start()

    def _free_some(self) -> None:
        end = time.perf_counter() + _FREEING_SECONDS
        while self._pieces and time.perf_counter() < end:
            self._pieces.pop()
        if not self._pieces:
            self._timer.stop()
