"""Reading the members of one kind by column, in the way that the first of them was read.

A member *strays* where it has a fault, or a value that changes what is asked for. What is found for it is then void.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from core.basics.errors import InputError
from core.cases.context import Origin
from core.cases.faults import Faulty
from core.cases.finding import Finder, over_sites
from core.cases.joining import Record, TypedCell
from core.cases.kinds import Member
from core.cases.like_rows import LikeRows
from core.cases.reader import CaseReader
from core.modelling import facts
from core.modelling.parameters import Parameter, Rule, varied
from core.modelling.rules import SITE_SHARE

Column = Sequence[Any] | None  # an input of each item, or None where all have the first item's


class NoWay(Exception):
    """The first member's way can't be followed by column."""


class Followers:
    def __init__(self, reader: CaseReader, members: Sequence[Member]) -> None:
        self.reader, self.context, self.members = reader, reader.context, members
        self.own_rows: dict[Record, Sequence[int]] = {
            record: [member.records[place][1] for member in members] for place, record in enumerate(members[0].records)
        }
        self.places = [member.item.place for member in members]
        self.strays: set[int] = set()  # places among the members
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
        return self._column(finder, name) or [finder.found[name]] * len(self.members)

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
            raise NoWay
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
                raise NoWay
            return None
        declared, origin = self.context.inputs[name], finder.origins.get(name)
        if finder.hubs and declared.fact is facts.SHIP_TIME:
            if any(self._is_own(each.cells.get(name)) for each in (finder, *finder.hubs)):
                raise NoWay
            for hub in finder.hubs:  # whether it needs a time can turn on what it repairs
                self._varying(hub)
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

    def rows_like(self, finder: Finder, turn: int) -> LikeRows:
        """`finder` is of a row of the first member. Raises NoWay."""
        turns = [turn if member.turn is None else member.turn for member in self.members]
        sites = [self.rows_like(site, turn) for site in finder.sites]
        return LikeRows(finder, self.places, turns, self._varying(finder), self.own_rows, sites)

    def cases_like(self, case: Any, rows: LikeRows) -> list[Any]:
        varying = {name: values for name, values in rows.varying.items() if name in self.reader.alike.others}
        if "item" in self.reader.model.parameters:
            varying["item"] = [member.item.item or case.item for member in self.members]
        by_member = list(zip(*varying.values(), strict=True)) or [()] * len(self.members)
        return self._each(partial(varied, case, tuple(varying)), by_member)
