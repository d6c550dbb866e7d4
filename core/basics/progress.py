"""The hook through which long work reports, and is cancelled."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Thing = TypeVar("Thing")
# Called with the share done. To cancel, it raises Cancelled.
Progress = Callable[[float], None]


class Cancelled(Exception):
    """The result is no longer wanted."""


def silent(share: float) -> None:
    """The hook for callers that neither watch nor cancel."""


def step(progress: Progress, index: int, count: int) -> Progress:
    """The hook for one of `count` equal steps."""
    progress(index / count)
    return lambda share: progress((index + share) / count)


def paced(things: Sequence[Thing], progress: Progress) -> Iterator[Thing]:
    """Each in turn, with the progress told before it."""
    for done, thing in enumerate(things):
        progress(done / len(things))
        yield thing
