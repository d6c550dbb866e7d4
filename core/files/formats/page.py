"""Gathering a workbook's cells into sheets, within the limits."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from core.basics.errors import FileError
from core.files.sheet import MOST_CELLS, Sheet, check_size, gathered


class Page:
    """Only filled rows take room, so a stray cell far down costs nothing. Rows and columns count from 0."""

    def __init__(self, file: str, tab: str) -> None:
        self.file, self.tab, self.title = file, tab, f'{file}, sheet "{tab}",'
        self.rows: dict[int, list[str]] = {}
        self.hidden: set[int] = set()
        self.struck: set[int] = set()
        self.currency = ""
        self._merges: list[tuple[int, int, int, int]] = []
        self._width = 0

    def put(self, row: int, column: int, text: str) -> None:
        if not text:
            return
        cells = self.rows.get(row)
        if cells is None or column >= self._width:
            self._width = max(self._width, column + 1)
            check_size(self.title, len(self.rows) + 1, self._width, (len(self.rows) + 1) * self._width)
            cells = self.rows.setdefault(row, [])
        if column >= len(cells):
            cells += [""] * (column - len(cells))
            cells.append(text)
        else:
            cells[column] = text

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        self._merges.append((top, left, bottom, right))

    def _spread_merged_cells(self) -> None:
        """A merged cell stands in all that it covers. It makes no row or column that is not there."""
        last, work = max(self.rows, default=0), 0
        for top, left, bottom, right in self._merges:
            cells = self.rows.get(top, ())
            rows, columns = range(top, min(bottom, last) + 1), range(left, min(right + 1, self._width))
            work += len(rows) * len(columns)
            if work > 2 * MOST_CELLS:
                raise FileError(f"{self.title} has merged cells far larger than its table. Unmerge them.")
            for row in (each for each in rows if each in self.rows and left < len(cells)):
                for column in columns:
                    self.put(row, column, cells[left])

    def sheet(self) -> Sheet:
        self._spread_merged_cells()
        rows, lines = gathered(self.title, ((row + 1, self.rows[row]) for row in sorted(self.rows)))
        hidden = frozenset(line for line in lines if line - 1 in self.hidden)
        struck = frozenset(row + 1 for row in self.struck)
        return Sheet(self.file, rows, lines, tab=self.tab, hidden=hidden, struck=struck, currency=self.currency)


def sheets_of(
    file: str, readers: Mapping[str, Callable[[], Page]], visible: Iterable[str], wanted: str | None
) -> list[Sheet]:
    """The sheet that is asked for, or else every visible one that has cells. One past a limit stops no other."""
    if wanted is not None and wanted not in readers:
        raise FileError(f"{file} has no sheet named {wanted}. It has: {', '.join(readers)}.")
    found, refusals = [], []
    for tab in visible if wanted is None else [wanted]:
        try:
            found.append(readers[tab]().sheet())
        except FileError as error:
            refusals.append(error)
    notes = tuple(f"A sheet was not read: {error}" for error in refusals)
    found = [replace(sheet, notes=notes, tabs=tuple(readers)) for sheet in found if sheet.rows]
    if not found:
        raise refusals[0] if refusals else FileError(f"{file} is empty.")
    return found
