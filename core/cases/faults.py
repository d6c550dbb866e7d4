"""A fault in a data set, and where it is."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.basics.errors import FileError


@dataclass(frozen=True)
class Fault:
    reason: str
    name: str = ""  # the input
    role: str = ""  # the table; empty where the fault is in a value for all items
    row: int = 0
    place: int | None = None  # None where the input has no column there
    is_missing: bool = False


class Faulty(Exception):
    """Rows that can't be solved. The others can."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(faults[0].reason)
        self.faults = tuple(faults)


class UnusableData(FileError):
    """A data set of which no row can be solved, with the cells or inputs to blame."""

    def __init__(self, reason: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(reason)
        self.faults = tuple(faults)
