"""What a data set says of hubs and sub-assemblies. It is read alike for every tab, though only one plans with it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import chain, compress

from core.basics.numbers import quoted, stands_for_empty, tidy, tidy_all
from core.data.data_set import BY_SITE, ITEMS, SITES, DataSet, DataTable, value_key
from core.data.meanings import settled_table
from core.modelling import facts
from core.modelling.model import AnyModel
from core.models import MODELS

Texts = tuple[str, ...]
PARENT, SHARE, SUPPLIER = facts.PARENT.key, facts.PARENT_SHARE.key, facts.SUPPLIER.key
PLANNER = next(model for model in MODELS.values() if PARENT in model.parameters)


def named(text: str) -> str:
    """A dash or "n/a" names no assembly or supplier."""
    return "" if stands_for_empty(text) else text


def label_of(item: str, parent: str) -> str:
    """For an item that is listed in more than one place."""
    return f"{item} (in {parent})" if parent else f"{item} (on the system)"


# These two are remembered, as the window reads the data afresh at each keystroke, which seldom changes these columns.
@lru_cache(2)
def _repeated(items: Texts, parents: Texts, sites: Texts) -> frozenset[str]:
    assembly = {text: tidy(named(text)) for text in set(parents)}
    keys = tidy_all(items)
    parts = set(compress(keys, map(assembly.__getitem__, parents)))  # any other stands on the system alone
    rows = compress(zip(keys, parents, sites, strict=True), map(parts.__contains__, keys))
    listings = {(item, assembly[parent], tidy(site)) for item, parent, site in rows}
    # In a list by site, an item's assembly need only be typed in one of its rows.
    assemblies = Counter(item for item, parent in {listing[:2] for listing in listings} if parent)
    at_site = Counter((item, site) for item, _, site in listings)
    twice = {item for item, count in assemblies.items() if count > 1}
    return frozenset(twice | {item for (item, _), count in at_site.items() if count > 1}) - {""}


@lru_cache(2)
def _codes_of(items: Texts, names: Texts) -> Mapping[str, str]:
    """What a "Part of" cell may say, and the item that it then means."""
    by_name: dict[str, set[str]] = {}
    for item, name, key in zip(items, names, tidy_all(names), strict=True):
        by_name.setdefault(key, set()).add(item or name)
    unique = {name: found.pop() for name, found in by_name.items() if name and len(found) == 1}
    codes = list(filter(None, dict.fromkeys(items)))
    return unique | dict(zip(tidy_all(codes), codes, strict=True))


class Trees:
    """Lists often have a "Parent" or "Supplied by" that means something else. Such a column is `passed_over`."""

    def __init__(self, model: AnyModel, data: DataSet, tables: Mapping[str, DataTable]) -> None:
        self._tables = tables
        self.places = {role: table.places(model) for role, table in tables.items()}
        for role, table in tables.items() if model is not PLANNER else ():
            places = settled_table(table, PLANNER).places(PLANNER)
            self.places[role] |= {name: places[name] for name in (PARENT, SHARE, SUPPLIER) if name in places}
        self.passed_over: dict[tuple[str, int], str] = {}  # by table and place: why
        if not self._has(SHARE) and value_key(PLANNER, PLANNER.parameters[SHARE]) not in data.values:
            for role in tables:
                self._pass_over(role, PARENT, 'To plan sub-assemblies, add the column "Share of its repairs".')
        for role in tables:
            if self._names_vendors(role):
                self._pass_over(role, SUPPLIER, "It names none of the sites, so the depot supplies them all.")
        self.has_parts = self._has(PARENT)

    def _has(self, name: str) -> bool:
        return any(name in places for places in self.places.values())

    def _pass_over(self, role: str, name: str, reason: str) -> None:
        if name in self.places[role] and any(map(named, self._cells(role, name))):
            place = self.places[role].pop(name)
            self.passed_over[role, place] = f"{quoted(self._tables[role].header[place])} is not used. {reason}"

    def _cells(self, role: str, name: str) -> Texts:
        table, place = self._tables[role], self.places[role].get(name)
        return ("",) * len(table.rows) if place is None else table.cells(place)

    def _rows(self, role: str, *names: str) -> Iterator[tuple[str, ...]]:
        return zip(*(self._cells(role, name) for name in names), strict=True)

    def _names_in(self, name: str) -> set[str]:
        having = (role for role in self._tables if name in self.places[role])
        return {tidy(text) for role in having for text in set(self._cells(role, name)) if named(text)}

    def _names_vendors(self, role: str) -> bool:
        """A vendor is no site, and is the same in all rows of an item."""
        place = self.places[role].get(SUPPLIER)
        if place is None or role == SITES or self._tables[role].header[place] == SUPPLIER:
            return False
        pairs = set(self._rows(role, "item", SUPPLIER))
        names_site = {tidy(supplier) for _, supplier in pairs} & self._names_in("base") - {facts.DEPOT}
        return not names_site and len(pairs) == len({item for item, _ in pairs})

    @cached_property
    def hubs(self) -> frozenset[str]:
        """The sites that supply others."""
        return frozenset(self._names_in(SUPPLIER) - {facts.DEPOT})

    @cached_property
    def repeated(self) -> frozenset[str]:
        """The items that are listed in more than one place: under two assemblies, or under one and on the system."""
        role = ITEMS if ITEMS in self._tables else BY_SITE
        if PARENT not in self.places[role] or not any(self._cells(role, PARENT)):
            return frozenset()
        return _repeated(*(self._cells(role, name) for name in ("item", PARENT, "base")))

    @cached_property
    def _codes(self) -> Mapping[str, str]:
        roles = [role for role in self._tables if role != SITES]
        return _codes_of(
            *(tuple(chain(*(self._cells(role, name) for role in roles))) for name in ("item", "item_name"))
        )

    def assemblies(self) -> dict[str, str]:
        """What each text of "Part of" stands for."""
        return {text: self.assembly(text) for role in self._tables for text in set(self._cells(role, PARENT)) if text}

    def assembly(self, text: str) -> str:
        """The stock number of the item that a cell names by that or by its name. Empty if there is none."""
        code = self._codes.get(tidy(text), "")
        return text if tidy(code) == tidy(text) else code
