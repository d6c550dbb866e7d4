"""Reading many items of one kind. The first is read in full, and the others follow its way, a column at a time.

An item that strays from that way, by a fault or by a value that changes what is asked for, is left to be read anew.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress, repeat
from typing import Any

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.cases.context import Origin
from core.cases.faults import Faulty
from core.cases.finding import Finder, over_sites
from core.cases.joining import JoinedItem, Record, TypedCell
from core.cases.kinds import kinds_of
from core.cases.like_rows import LikeRows
from core.cases.reader import CaseReader, ReadItem
from core.modelling import facts
from core.modelling.parameters import Parameter, Rule, varied
from core.modelling.rules import SITE_SHARE

FEWEST_TO_FOLLOW = 3
Column = Sequence[Any] | None  # an input of each item, or None where all have the first item's


@dataclass(frozen=True)
class LikeItems:
    first: ReadItem
    items: Sequence[JoinedItem]
    rows: Sequence[LikeRows]
    cases: Sequence[tuple[Any, ...]]  # by item, then row; empty if the first has faults

    @classmethod
    def alone(cls, item: ReadItem) -> "LikeItems":
        rows = list(map(LikeRows.alone, item.finders))
        return cls(item, [item.joined], rows, [tuple(item.cases)] if item.cases else [])


class _NoWay(Exception):
    """The first item's way can't be followed by column."""


class _Followers:
    def __init__(self, reader: CaseReader, first: ReadItem, items: Sequence[JoinedItem]) -> None:
        """`items` begin with the first."""
        self.reader, self.context, self.first, self.items = reader, reader.context, first, items
        self.own_rows: dict[Record, Sequence[int]] = {
            record: [item.records[place][1] for item in items] for place, record in enumerate(first.joined.records)
        }
        self.strays: set[int] = set()
        self._of_cells: dict[TypedCell, Column] = {}
        self._columns: dict[tuple[Finder, str], Column] = {}

    def _each(self, work: Callable[..., Any], *columns: Sequence[Any]) -> list[Any]:
        """An item for which the work fails strays. The first item's result stands in for it meanwhile."""
        results: list[Any] = []
        pending = map(work, *columns)
        while True:
            try:
                results += pending  # what came before a failure stays
                return results
            except (InputError, Faulty):
                self.strays.add(len(results))
                results.append(results[0])

    def _values(self, finder: Finder, name: str) -> Sequence[Any]:
        return self._column(finder, name) or [finder.found[name]] * len(self.items)

    def _stray_where_unequal(self, columns: Sequence[Sequence[Any]]) -> None:
        for other in columns[1:]:
            if other != columns[0]:
                self.strays.update(place for place, value in enumerate(columns[0]) if other[place] != value)

    def _is_own(self, cell: TypedCell | None) -> bool:
        if cell is None or cell.column.declared.name in self.reader.list_cells:
            return False
        return (cell.column.role, cell.row) in self.own_rows

    def _of_cell(self, finder: Finder, cell: TypedCell) -> Column:
        if not self._is_own(cell):
            return None
        if cell not in self._of_cells:
            column, declared = cell.column, cell.column.declared
            rows = self.reader.joined.tables[column.role].rows
            texts = [rows[row][column.place] for row in self.own_rows[column.role, cell.row]]
            values: Column = None
            if texts.count(cell.text) < len(texts):
                values = column.plain_numbers(texts) or self._each(column.read, texts)
                if declared.fact is facts.OPERATING_HOURS:
                    values = self._each(partial(finder.plausible, declared), values)
            self._of_cells[cell] = values
        return self._of_cells[cell]

    def _by_rule(self, finder: Finder, declared: Parameter, rule: Rule) -> Column:
        needs = self.context.needs[rule]
        if not any(self._column(finder, name) for name in needs):
            return None
        values = self._each(rule.work_out, *(self._values(finder, name) for name in needs))
        return values if declared.allows_all(values) else self._each(declared.checked, values)

    def _over_sites(self, finder: Finder, declared: Parameter) -> Column:
        is_weighted = finder.origins[declared.name] is Origin.MEAN
        if is_weighted and any(self._is_own(site.cells.get("systems")) for site in finder.sites):
            raise _NoWay
        if not any(self._column(site, declared.name) for site in finder.sites):
            return None
        by_item = list(zip(*(self._values(site, declared.name) for site in finder.sites), strict=True))
        return self._each(partial(over_sites, declared, finder.site_weights() if is_weighted else None), by_item)

    def _follow(self, finder: Finder, name: str) -> Column:
        """As `Finder.find`, by the way that it took."""
        if name == SITE_SHARE:
            if any(
                self._is_own(base.cells.get(use)) for base in finder.bases for use in ("systems", "operating_hours")
            ):
                raise _NoWay
            return None
        declared, origin = self.context.inputs[name], finder.origins.get(name)
        if finder.hubs and declared.fact is facts.SHIP_TIME:
            if any(self._is_own(each.cells.get(name)) for each in (finder, *finder.hubs)):
                raise _NoWay
            return None
        if isinstance(origin, Rule):
            return self._by_rule(finder, declared, origin)
        if origin in (Origin.SUM, Origin.MEAN):
            return self._over_sites(finder, declared)
        if origin or declared.fact is facts.PARENT:
            return None
        if cell := finder.cells.get(name):
            is_overruled = declared.fact is facts.DEMAND and self.context.plans_trees and finder.is_idle_hub
            return None if is_overruled else self._of_cell(finder, cell)
        having = [site for site in finder.sites if name in site.cells]
        self._stray_where_unequal([self._values(site, name) for site in having])
        return self._column(having[0], name) if having else None

    def _column(self, finder: Finder, name: str) -> Column:
        if (finder, name) not in self._columns:
            values = self._columns[finder, name] = self._follow(finder, name)
            for turn in self.context.turning_values.get(name, ()):
                if values and values.count(turn) not in (0, len(values)):
                    is_at_turn = values[0] == turn
                    self.strays.update(place for place, value in enumerate(values) if (value == turn) != is_at_turn)
        return self._columns[finder, name]

    def _varying(self, finder: Finder) -> dict[str, Sequence[Any]]:
        names = (name for name in finder.found if name not in self.reader.alike.found)
        return {name: values for name in names if (values := self._column(finder, name))}

    def _cases(self, finder: Finder, case: Any) -> list[Any]:
        varying = {name: values for name, values in self._varying(finder).items() if name in self.reader.alike.others}
        if "item" in self.reader.model.parameters:
            varying["item"] = [item.item or case.item for item in self.items]
        rows = list(zip(*varying.values(), strict=True)) or [()] * len(self.items)
        return self._each(partial(varied, case, tuple(varying)), rows)

    def read(self) -> tuple[LikeItems, list[JoinedItem]]:
        """Those that followed, and those that strayed. Raises _NoWay."""
        finders = self.first.finders
        varying = {each: self._varying(each) for finder in finders for each in (finder, *finder.sites)}
        for name in self.reader.shared_names:
            if name in self.reader.alike.others and any(name in varying[finder] for finder in finders):
                if not all(name in finder.found for finder in finders):
                    raise _NoWay
                self._stray_where_unequal([self._values(finder, name) for finder in finders])
        cases = list(zip(*map(self._cases, finders, self.first.cases), strict=True))
        if 0 in self.strays:
            raise _NoWay
        follows = [place not in self.strays for place in range(len(self.items))]

        def kept(column: Sequence[Any]) -> Sequence[Any]:
            return list(compress(column, follows)) if self.strays else column

        items, own_rows = kept(self.items), {record: kept(rows) for record, rows in self.own_rows.items()}
        places = [item.place for item in items]

        def rows_of(finder: Finder, sites: Sequence[LikeRows]) -> LikeRows:
            own = {name: kept(values) for name, values in varying[finder].items()}
            return LikeRows(finder, places, own, own_rows, sites)

        rows = [rows_of(finder, list(map(rows_of, finder.sites, repeat(())))) for finder in finders]
        return LikeItems(self.first, items, rows, kept(cases)), [self.items[place] for place in sorted(self.strays)]


def _read_kind(reader: CaseReader, items: Sequence[JoinedItem]) -> Iterator[LikeItems]:
    pending, may_follow = list(items), not reader.context.steps  # a what-if can be for single items
    while pending:
        first = reader.read(pending[0])
        if may_follow and first.cases and len(pending) >= FEWEST_TO_FOLLOW:
            try:
                followed, pending = _Followers(reader, first, pending).read()
                yield followed
                continue
            except _NoWay:
                may_follow = False
        yield LikeItems.alone(first)
        del pending[0]


def read_items(reader: CaseReader, places: range, progress: Progress) -> list[LikeItems]:
    """In the order of their first items."""
    items = list(map(reader.joined.item, places))
    faulty = {item.place: [item] for item in items if item.faults or any(map(reader.misshapen, item.records))}
    kinds = kinds_of(reader.joined, [item for item in items if item.place not in faulty])
    read, done = [], 0
    progress(0)
    for kind in (*kinds, *faulty.values()):
        for like in _read_kind(reader, kind):
            read.append(like)
            progress((done := done + len(like.items)) / len(places))
    return sorted(read, key=lambda like: like.first.index)
