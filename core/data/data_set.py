"""A data set: up to three tables as they were typed, and values for all items. Nothing changes in place."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from core.basics.numbers import under_mark
from core.files.headers import Match
from core.files.sheet import Row
from core.modelling.model import AnyModel
from core.modelling.parameters import Parameter

ITEMS, SITES, BY_SITE = "items", "sites", "by_site"
TABLE_TITLES = {ITEMS: "Items", SITES: "Sites", BY_SITE: "By site"}
LONGEST_NAME = 80


@dataclass(frozen=True)
class DataColumn:
    heading: str
    meanings: Mapping[str, Match] = field(default_factory=dict)  # by model; one that is absent has not looked yet

    def meaning(self, model: AnyModel) -> Match:
        return self.meanings.get(model.name) or Match()


@dataclass(frozen=True)
class DataTable:
    columns: tuple[DataColumn, ...] = ()
    rows: tuple[Row, ...] = ()  # without empty ends; one that is longer than the header is a fault
    lines: tuple[int, ...] = ()  # each row's number: that in its file, until rows are moved
    decimal: str | None = "."  # settles 1,250; None leaves it in doubt
    _by_place: dict[int, tuple[str, ...]] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def header(self) -> Row:
        return tuple(column.heading for column in self.columns)

    def cell(self, row: int, place: int) -> str:
        cells = self.rows[row]
        return cells[place] if place < len(cells) else ""

    def cells(self, place: int) -> tuple[str, ...]:
        if place not in self._by_place:
            self._by_place[place] = tuple([row[place] if place < len(row) else "" for row in self.rows])
        return self._by_place[place]

    @cached_property
    def row_lengths(self) -> frozenset[int]:
        return frozenset(map(len, self.rows))

    def with_rows_changed(self, rows: tuple[Row, ...], places: Container[int]) -> "DataTable":
        """The same rows, of which only these columns differ. The others are not gathered from the rows again."""
        changed = replace(self, rows=rows)
        changed._by_place.update(each for each in list(self._by_place.items()) if each[0] not in places)
        return changed

    def places(self, model: AnyModel) -> dict[str, int]:
        """The column of each input, leaving out those that are for one site alone."""
        meanings = enumerate(column.meaning(model) for column in self.columns)
        return {match.name: place for place, match in meanings if match.name and not match.site}


def value_key(model: AnyModel, declared: Parameter) -> str:
    """A fact's value holds on every tab. Not so an amount such as demand, which one tab takes by site and one whole."""
    fact = declared.fact
    return fact.key if fact and not fact.in_all else f"{model.name}.{declared.name}"


@dataclass(frozen=True)
class DataSet:
    name: str
    tables: Mapping[str, DataTable]
    time_unit: str  # of each time and rate that names none, and of the answers
    values: Mapping[str, str] = field(default_factory=dict)  # for all items, by value_key
    decimal: str = "."  # of the values
    is_example: bool = False
    currency: str = ""  # an example's own, for a project that has none

    def value(self, model: AnyModel, declared: Parameter) -> str:
        return self.values.get(value_key(model, declared), "")

    def with_value(self, model: AnyModel, declared: Parameter, text: str, typed_mark: str = ".") -> "DataSet":
        key = value_key(model, declared)
        stored = under_mark(text, typed_mark, self.decimal) if declared.quantity else text
        return replace(self, values={name: each for name, each in {**self.values, key: stored}.items() if each.strip()})

    def is_read_by(self, model: AnyModel) -> bool:
        """Whether the model's tab has ever worked on it."""
        return any(model.name in column.meanings for table in self.tables.values() for column in table.columns)

    def with_table(self, role: str, table: DataTable | None) -> "DataSet":
        tables = {**self.tables, role: table}
        return replace(self, tables={each: kept for each in TABLE_TITLES if (kept := tables.get(each))})


def usual_time_unit(model: AnyModel) -> str:
    return model.time_unit if model.has_time_unit else "month"
