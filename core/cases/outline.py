"""A table's rows as a tree, with each part set in under its assembly."""

from collections.abc import Sequence
from functools import lru_cache

from core.basics.numbers import tidy
from core.cases.trees import PARENT, named
from core.data.data_set import DataTable

_key = lru_cache(1 << 18)(tidy)


class Outline:
    def __init__(self, table: DataTable, places: dict[str, int]) -> None:
        """`places` has the columns of the inputs. Without one for the assembly, the outline is flat."""
        self._table, self._parent = table, places.get(PARENT)
        self._naming = [places[name] for name in ("item", "item_name") if name in places]
        self._is_by_site = "base" in places
        self._depths: dict[int, int] = {}

    @property
    def marked_place(self) -> int | None:
        """The column that shows the tree."""
        return min(self._naming) if self._naming and self._parent is not None else None

    def _assembly(self, row: int) -> str:
        return "" if self._parent is None else _key(named(self._table.cell(row, self._parent)))

    def _names(self, row: int) -> list[str]:
        return [_key(self._table.cell(row, place)) for place in self._naming]

    def order(self) -> Sequence[int]:
        """Each part follows its assembly. The rest keep their order, as does a list with a row for each site."""
        rows = range(len(self._table.rows))
        if (
            self._is_by_site
            or self.marked_place is None
            or self._parent is None
            or not any(self._table.cells(self._parent))
        ):
            return rows
        assemblies = {
            row: key for row, text in enumerate(self._table.cells(self._parent)) if (key := _key(named(text)))
        }
        wanted, heads = set(assemblies.values()), dict[str, int]()
        for place in self._naming if wanted else ():
            for row, key in enumerate(map(_key, self._table.cells(place))):
                if key in wanted:
                    heads.setdefault(key, row)
        parts: dict[int, list[int]] = {}
        for row, key in assemblies.items():
            if key in heads:
                parts.setdefault(heads[key], []).append(row)
        placed: dict[int, None] = {}
        # The second round takes up rows that stand in a loop, and so under no top row.
        for top in (*(row for row in rows if assemblies.get(row) not in heads), *assemblies):
            waiting = [top]
            while waiting:
                if (row := waiting.pop()) not in placed:
                    placed[row] = None
                    waiting += reversed(parts.get(row, ()))
        return list(placed)

    def depth(self, row: int) -> int:
        """0 for a row that does not stand under its assembly. Only the rows of its own family are looked at."""
        if row >= len(self._table.rows) or not self._assembly(row):
            return 0
        if row not in self._depths:
            self._measure_around(row)
        return self._depths[row]

    def _measure_around(self, row: int) -> None:
        while row and self._assembly(row):
            row -= 1
        above = [self._names(row)]  # the names of the last row at each depth
        self._depths[row] = 0
        while (row := row + 1) < len(self._table.rows) and (assembly := self._assembly(row)):
            while above and assembly not in above[-1]:
                above.pop()
            self._depths[row] = len(above)
            above.append(self._names(row))
