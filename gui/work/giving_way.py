"""Workers pause while the window draws.

Drawing a table calls into Python thousands of times, and beside a busy worker each call would wait for its turn.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_PAUSE, _SHORTEST_TURN = 0.2, 1e-5  # in seconds
_is_free = threading.Event()
_is_free.set()


@contextmanager
def window_first() -> Iterator[None]:
    if not _is_free.is_set():
        yield
        return
    turn = sys.getswitchinterval()
    _is_free.clear()
    sys.setswitchinterval(_SHORTEST_TURN)  # for a worker that is far from its next pause
    try:
        yield
    finally:
        sys.setswitchinterval(turn + 5e-7)  # it is kept in whole microseconds, rounded down
        _is_free.set()


def give_way() -> None:
    if not _is_free.is_set():
        _is_free.wait(_LONGEST_PAUSE)
