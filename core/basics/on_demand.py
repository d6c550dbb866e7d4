"""A long column of sentences, each written only when it is read. The window reads a screenful, and an export all."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import overload

import numpy as np
from numpy.typing import NDArray

_PAGE = 20


class OnDemand(Sequence[str]):
    def __init__(self, length: int, write: Callable[[Sequence[int]], Sequence[str]]) -> None:
        """`write` gives the texts of some rows."""
        self._rows, self._write = range(length), write
        self._texts: dict[int, str] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def _read(self, rows: Sequence[int]) -> list[str]:
        if new := [row for row in rows if row not in self._texts]:
            self._texts.update(zip(new, self._write(new), strict=True))
        return [self._texts[row] for row in rows]

    @overload
    def __getitem__(self, place: int) -> str: ...

    @overload
    def __getitem__(self, place: slice) -> list[str]: ...

    def __getitem__(self, place: int | slice) -> str | list[str]:
        if isinstance(place, slice):
            return self._read(self._rows[place])
        if (row := self._rows[place]) not in self._texts:
            self._read(self._rows[row : row + _PAGE])  # several take little longer than one
        return self._texts[row]

    def __iter__(self) -> Iterator[str]:
        return iter(self._read(self._rows))

    @classmethod
    def end_to_end(cls, columns: Sequence[Sequence[str]], order: NDArray[np.int64] | None) -> "OnDemand":
        """Several columns as one, perhaps in another order, with none of their texts written yet."""
        starts = list(accumulate(map(len, columns), initial=0))

        def text(row: int) -> str:
            which = bisect_right(starts, row) - 1
            return columns[which][row - starts[which]]

        if len(columns) == 1 and order is None and isinstance(columns[0], OnDemand):
            return columns[0]
        return cls(starts[-1], lambda rows: list(map(text, rows if order is None else order[list(rows)].tolist())))
