"""The order in which the grid shows a table's rows, where that is not the order in which they are kept."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from core.data.data_set import DataTable


def _picked(table: DataTable, rows: Sequence[int]) -> DataTable:
    """Rows past those that are picked stay at the end."""
    count = len(rows)
    return replace(
        table,
        rows=(*map(table.rows.__getitem__, rows), *table.rows[count:]),
        lines=(*map(table.lines.__getitem__, rows), *table.lines[count:]),
    )


class RowOrder:
    def __init__(self, kept_rows: Sequence[int] = ()) -> None:
        """For each row as shown, its number in the table as kept. Any further rows are the same in both."""
        is_same = kept_rows == range(len(kept_rows)) or all(shown == kept for shown, kept in enumerate(kept_rows))
        self._kept = () if is_same else kept_rows

    @cached_property
    def _shown(self) -> Sequence[int]:
        return sorted(range(len(self._kept)), key=self._kept.__getitem__)

    def kept_row(self, row: int) -> int:
        return self._kept[row] if 0 <= row < len(self._kept) else row

    def shown_row(self, row: int) -> int:
        return self._shown[row] if 0 <= row < len(self._kept) else row

    def shown(self, table: DataTable) -> DataTable:
        return _picked(table, self._kept) if self._kept else table

    def kept(self, table: DataTable) -> DataTable:
        return _picked(table, self._shown) if self._kept else table
