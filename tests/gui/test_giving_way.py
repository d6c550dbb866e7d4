"""A worker pauses while the window draws, and the collector keeps off old objects while a long list is open."""

import gc
import sys
import threading
import weakref

from gui.work import collecting, giving_way
from gui.work.giving_way import give_way, window_first


def test_a_worker_waits_until_the_window_has_drawn(monkeypatch):
    monkeypatch.setattr(giving_way, "_LONGEST_PAUSE", 60)
    order, turn = [], sys.getswitchinterval()
    worker = threading.Thread(target=lambda: (give_way(), order.append("worker")))
    with window_first():
        worker.start()
        with window_first():
            worker.join(0.02)
        worker.join(0.02)
        order.append("window")
    worker.join()
    assert (order, sys.getswitchinterval()) == (["window", "worker"], turn)


class Circle:
    def __init__(self):
        self.itself = self


def test_old_garbage_waits_only_while_much_is_in_memory(user, monkeypatch):
    user.activate(user.window)
    circle = Circle()
    watched = weakref.ref(circle)
    collector = collecting.Collector()
    collector.grown_old = collecting.MANY_OBJECTS + 1
    gc.collect(1)
    monkeypatch.setattr(gc, "get_count", lambda: (0, 0, 0))  # at rest
    del circle
    monkeypatch.setattr(collecting, "MOST_BLOCKS_IN_USE", 0)
    collector.collect()
    assert watched() is not None
    monkeypatch.setattr(collecting, "MOST_BLOCKS_IN_USE", 10**9)
    collector.collect()
    assert watched() is None
