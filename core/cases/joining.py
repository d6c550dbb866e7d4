"""Items joined with Sites, and overridden by By site: the rows of a data set as one model sees them."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import filterfalse
from typing import NamedTuple

from core.basics.numbers import quoted, stands_for_empty, tidy, tidy_all
from core.cases.columns import ReadColumn, read_columns
from core.cases.faults import Fault
from core.cases.trees import PARENT, PLANNER, SUPPLIER, Trees, label_of, named
from core.data.data_set import BY_SITE, ITEMS, SITES, DataSet, DataTable
from core.data.meanings import inputs_of, settled
from core.modelling import facts
from core.modelling.model import AnyModel
from core.modelling.parameters import Level

Record = tuple[str, int]  # a table, and a row of it
_MOST_REMEMBERED = 2000
_NO_ITEMS = DataTable((), ((),), (1,))


class TypedCell(NamedTuple):
    column: ReadColumn
    row: int
    text: str


Cells = dict[str, TypedCell]


class Row(NamedTuple):
    """An item, or an item at a site."""

    item: int
    site: str
    records: tuple[Record, ...]  # the later overrides the earlier


class JoinedItem(NamedTuple):
    item: str
    name: str
    whole: Row
    sites: tuple[Row, ...]
    faults: tuple[Fault, ...]
    parent: str = ""  # the assembly that it is a part of
    is_repeated: bool = False  # it is listed in another place too
    records: tuple[Record, ...] = ()  # its own, in Items and By site

    @property
    def place(self) -> int:
        """In the list."""
        return self.whole.item

    @property
    def label(self) -> str:
        return label_of(self.item, self.parent) if self.is_repeated else self.item

    @property
    def title(self) -> str:
        return f"{self.label} {self.name}".strip()


@lru_cache(4)  # the window reads the data afresh at each keystroke, which seldom changes the items' names
def _rows_by_key(texts: tuple[str, ...], rows: Sequence[int]) -> Mapping[str, Sequence[int]]:
    keys = tidy_all([texts[row] for row in rows])
    by_key: dict[str, Sequence[int]] = dict(zip(keys, zip(rows), strict=True))
    if len(by_key) == len(rows):
        return by_key
    several: dict[str, list[int]] = {}
    for key, row in zip(keys, rows, strict=True):
        several.setdefault(key, []).append(row)
    return several


class Joined:
    """Cheap to make at any size: an item's rows are put together when they are asked for."""

    def __init__(self, model: AnyModel, data: DataSet) -> None:
        self.model, self.data = model, settled(data, model)
        self.tables = {role: table for role, table in self.data.tables.items() if any(table.rows)}
        if not {ITEMS, BY_SITE} & self.tables.keys():  # a case that is not typed yet is one empty row
            role = ITEMS if ITEMS in data.tables or BY_SITE not in data.tables else BY_SITE
            table = self.data.tables.get(role, _NO_ITEMS)
            self.tables[role] = DataTable(table.columns, ((),), table.lines[:1] or (1,), table.decimal)
        self.trees = Trees(model, self.data, self.tables)
        self.columns = {role: self._read_columns(role) for role in self.tables}
        self._places = self.trees.places
        self._record_cells: dict[tuple[Record, str], Cells] = {}
        self.sites = self._listed_sites()
        # Which table has a row for each item, and which has one for each item at a site.
        self.item_table = ITEMS if ITEMS in self.tables else ""
        self.site_table = BY_SITE if BY_SITE in self.tables else ""
        if model.is_by_site and not self.site_table and (not self.sites or "base" in self._places[ITEMS]):
            self.item_table, self.site_table = "", ITEMS
        self.has_sites = bool(self.sites or self.site_table)
        if model.is_by_site and self.item_table:
            self._read_amounts_as_totals()

    def _read_columns(self, role: str) -> list[ReadColumn]:
        columns = read_columns(self.model, role, self.tables[role], self.data.time_unit)
        return [column for column in columns if (role, column.place) not in self.trees.passed_over]

    def _listed_sites(self) -> dict[str, tuple[str, tuple[Record, ...]]]:
        """Each site's name as typed and its row of Sites, from that table and from columns for one site."""
        sites: dict[str, tuple[str, tuple[Record, ...]]] = {}
        for row in self._filled(SITES):
            name = self.text((SITES, row), "base")
            sites.setdefault(tidy(name), (name, ((SITES, row),)))
        for column in self.tables[ITEMS].columns if ITEMS in self.tables else ():
            if site := column.meaning(self.model).site:
                sites.setdefault(tidy(site), (site, ()))
        return sites

    def _read_amounts_as_totals(self) -> None:
        """Beside sites, an item's demand or stock is that of all of them together."""
        for column in self.columns[ITEMS]:
            fact = column.declared.fact
            if fact and not column.site and fact.in_all in inputs_of(self.model):
                column.declared = inputs_of(self.model)[fact.in_all]

    def _filled(self, role: str) -> Sequence[int]:
        rows = self.tables[role].rows if role in self.tables else ()
        if not rows or 0 not in self.tables[role].row_lengths:
            return range(len(rows))
        return tuple(index for index, row in enumerate(rows) if row) or (0,) * len(rows)

    def text(self, record: Record, name: str) -> str:
        place = self._places[record[0]].get(name)
        return "" if place is None else self.tables[record[0]].cell(record[1], place)

    def _parent(self, record: Record) -> str:
        text = named(self.text(record, PARENT))
        return text and (self.trees.assembly(text) or text)

    def label(self, record: Record) -> str:
        """The item of a row, with its assembly where that tells it from another row's.

        A row of By site that names no assembly is for the item wherever Items lists it.
        """
        item = self.text(record, "item")
        if not self.trees.has_parts or tidy(item) not in self.trees.repeated:
            return item
        parent = self._parent(record)
        return item if record[0] == BY_SITE and self.item_table and not parent else label_of(item, parent)

    def _rows_by_item(self, role: str) -> Mapping[str, Sequence[int]]:
        if not role:
            return {}
        place, table = self._places[role].get("item"), self.tables[role]
        texts = ("",) * len(table.rows) if place is None else table.cells(place)
        if repeated := self.trees.repeated:
            keys = enumerate(tidy_all(texts))
            texts = tuple(self.label((role, row)) if key in repeated else texts[row] for row, key in keys)
        return _rows_by_key(texts, self._filled(role))

    @cached_property
    def _site_rows(self) -> Mapping[str, Sequence[int]]:
        return self._rows_by_item(self.site_table)

    @cached_property
    def _item_rows(self) -> Mapping[str, Sequence[int]]:
        return self._rows_by_item(self.item_table)

    @cached_property
    def heads(self) -> Sequence[int | str]:
        """For each item: its row of Items or, if it has none, its key in the table by site."""
        unlisted = list(self._site_rows)
        if unlisted and self.item_table:
            unlisted = list(
                filterfalse(self.trees.repeated.__contains__, filterfalse(self._item_rows.__contains__, unlisted))
            )
        return [*self._filled(self.item_table), *unlisted] if unlisted else self._filled(self.item_table)

    @cached_property
    def _listings(self) -> dict[str, list[int]]:
        """For each item that is listed in more than one place, its index in each."""
        listings: dict[str, list[int]] = {}
        for index in range(self.count):
            if (key := tidy(self.text(self._first_record(index), "item"))) in self.trees.repeated:
                listings.setdefault(key, []).append(index)
        return listings

    def _first_record(self, index: int) -> Record:
        head = self.heads[index]
        return (ITEMS, head) if isinstance(head, int) else (self.site_table, self._site_rows[head][0])

    @cached_property
    def _indices(self) -> dict[int | str, int]:
        return dict(zip(self.heads, range(self.count), strict=True))

    @property
    def count(self) -> int:
        return len(self.heads)

    @cached_property
    def given(self) -> frozenset[str]:
        """The inputs that have a column."""
        return frozenset(column.declared.name for columns in self.columns.values() for column in columns)

    @cached_property
    def lists_pairs(self) -> bool:
        """Whether By site alone says which item is used where, being the only place that demand can come from."""

        def has(role: str, *wanted: facts.Fact) -> bool:
            return any(column.declared.fact in wanted for column in self.columns[role])

        if not (self.site_table and self.item_table and self.sites):
            return not self.item_table
        return has(BY_SITE, facts.DEMAND) and not has(ITEMS, *facts.GIVING_DEMAND)

    @property
    def assumptions(self) -> tuple[str, ...]:
        is_sparse = self.item_table and self.lists_pairs
        said = ["an item is not used at a base for which By site has no row"] * bool(is_sparse)
        if self.model is not PLANNER and self.model.is_by_site and self.trees.hubs:
            said.append("here a hub stocks and repairs nothing for others, and only adds to their time from the depot")
        return tuple(said)

    def fault(self, reason: str, name: str, record: Record) -> Fault:
        return Fault(reason, name, *record, self._places[record[0]].get(name))

    def item_at(self, record: Record) -> int | None:
        """The item that a row of a table belongs to."""
        role, row = record
        if role not in (self.item_table, self.site_table) or row >= len(self.tables[role].rows):
            return None
        key = tidy(self.label(record))
        if key in self.trees.repeated:
            return self._listings[key][0]
        head = row if role == self.item_table else self._item_rows.get(key, [key])[0]
        if isinstance(head, int) and head < self.count and self.heads[head] == head:  # as it is without empty rows
            return head
        return self._indices.get(head)

    def item_named(self, item: str) -> int | None:
        return next(iter(self.items_named(item)), None)

    def items_named(self, item: str) -> list[int]:
        key = tidy(item)
        if key in self.trees.repeated:
            return self._listings[key]
        by_site = [(self.site_table, row) for row in self._site_rows.get(key, ())[:1]]
        records = [(self.item_table, row) for row in self._item_rows.get(key, ())] or by_site
        return [index for record in records if (index := self.item_at(record)) is not None]

    def item_key(self, index: int) -> str:
        """What a what-if knows an item by."""
        head = self.heads[index]
        return head if isinstance(head, str) else self.label((ITEMS, head)) or self.text((ITEMS, head), "item_name")

    def item_keys(self, index: int) -> set[str]:
        """A what-if that names an item without its assembly is for the item in every place."""
        return {tidy(key) for key in (self.item_key(index), self.text(self._first_record(index), "item")) if key}

    def title(self, index: int) -> str:
        record = self._first_record(index)
        return f"{self.label(record)} {self.text(record, 'item_name')}".strip()

    def item(self, index: int) -> JoinedItem:
        head = self.heads[index]
        own: tuple[Record, ...] = ((ITEMS, head),) if isinstance(head, int) else ()
        key = head if isinstance(head, str) else tidy(self.label(own[0])) if self.has_sites else ""
        item = self.text(self._first_record(index), "item")
        is_repeated = self.trees.has_parts and tidy(item) in self.trees.repeated
        rows = (*self._site_rows.get(key, ()), *(self._site_rows.get(tidy(item), ()) if is_repeated else ()))
        by_site = [(self.site_table, row) for row in rows]
        parent = next(filter(None, map(self._parent, (*own, *by_site))), "") if self.trees.has_parts else ""
        name = next(filter(None, (self.text(record, "item_name") for record in (*own, *by_site))), "")
        faults = self._item_faults(key, own, by_site) if self.has_sites else []
        if not item and own and self.model.is_by_site and self.count > 1:  # the solvers tell items apart by this
            item, name = name or f"Row {self.tables[ITEMS].lines[own[0][1]]}", ""
        sites = self._at_sites(index, own, by_site, bool(parent)) if self.has_sites else ()
        return JoinedItem(item, name, Row(index, "", own), sites, tuple(faults), parent, is_repeated, (*own, *by_site))

    def is_for_all_listings(self, record: Record) -> bool:
        """Whether it is a row of By site for an item that Items lists in more than one place."""
        return record[0] == BY_SITE and self.trees.has_parts and tidy(self.label(record)) in self.trees.repeated

    def _item_faults(self, key: str, own: tuple[Record, ...], by_site: Sequence[Record]) -> list[Fault]:
        faults = []
        if own and key and len(self._item_rows[key]) > 1:
            faults.append(self.fault("This item stands twice. Keep one row for each item.", "item", own[0]))
        if own and not (by_site or self.sites):
            faults.append(self.fault("By site has no row for this item. Add one, or a Sites table.", "item", own[0]))
        for record in by_site:
            site = self.text(record, "base")
            if self.item_table and not own:
                faults.append(
                    self.fault("Items has no such item. Add it there, or spell the two alike.", "item", record)
                )
            elif SITES in self.tables and tidy(site) not in self.sites and not facts.is_depot(site):
                reason = f"Sites has no base {quoted(site)}. Add it there, or spell the two alike."
                faults.append(self.fault(reason, "base", record))
        return faults

    def _at_sites(
        self, index: int, own: tuple[Record, ...], by_site: Sequence[Record], is_part: bool
    ) -> tuple[Row, ...]:
        if own and not by_site:
            return tuple([Row(index, name, own + listed) for name, listed in self.sites.values()])
        rows, taken = [], set()
        for record in by_site:
            site = self.text(record, "base")
            taken.add(key := tidy(site) if self.sites else "")
            name, listed = self.sites.get(key, (site, ()))
            rows.append(Row(index, name, (*own, *listed, record)))
        # A part is needed wherever its assembly is repaired, and any item passes through the hubs above its bases.
        is_everywhere = (own or is_part) and (is_part or not (by_site and self.lists_pairs))
        added = (self.sites.keys() if is_everywhere else self._hubs_above(taken)) - taken
        if added or is_everywhere:
            rows += [Row(index, name, (*own, *listed)) for key, (name, listed) in self.sites.items() if key in added]
            order = {name: place for place, (name, _) in enumerate(self.sites.values())}
            rows.sort(key=lambda row: order.get(row.site, len(order)))
        return tuple(rows)

    def _hubs_above(self, sites: set[str]) -> set[str]:
        """As far as Sites says."""
        hubs: set[str] = set()
        for site in sites if self.trees.hubs else ():
            while listed := self.sites.get(site, ("", ()))[1]:
                site = tidy(self.text(listed[0], SUPPLIER))
                if site in hubs or site not in self.trees.hubs:
                    break
                hubs.add(site)
        return hubs

    def supplier(self, row: Row) -> str:
        return tidy(next(filter(None, (named(self.text(each, SUPPLIER)) for each in reversed(row.records))), ""))

    def is_hub(self, site: str) -> bool:
        return bool(self.trees.hubs) and tidy(site) in self.trees.hubs

    def site_faults(self) -> list[Fault]:
        faults = []
        rows = self._filled(SITES)
        for record in ((SITES, row) for row in rows):
            name = self.text(record, "base")
            if not name and len(rows) > 1:
                faults.append(self.fault("It is empty. Name each base.", "base", record))
            elif self.sites[tidy(name)][1] != (record,):
                faults.append(self.fault("This base stands twice. Keep one row for each.", "base", record))
        return faults

    def nameless_rows(self) -> Sequence[int]:
        """Rows by site that name no item, where others do."""
        return self._site_rows.get("", []) if len(self._site_rows) > 1 else []

    def _read_record(self, record: Record, site: str) -> Cells:
        """`site` is given where it matters: for the depot, and where a site has columns of its own."""
        role, index = record
        cells: Cells = {}
        typed = self.tables[role].rows[index]
        # What Items says of an item at its bases is not said of its depot.
        lowest = Level.ITEM if site == facts.DEPOT else Level.ROW
        for column in self.columns[role]:
            text, declared = typed[column.place] if column.place < len(typed) else "", column.declared
            is_empty = not text or ((declared.quantity or declared.topic) and stands_for_empty(text))
            applies = column.site == site if column.site else declared.level >= lowest and declared.name not in cells
            if applies and not is_empty:
                cells[declared.name] = TypedCell(column, index, text)
        return cells

    def cells(self, row: Row) -> Cells:
        cells: Cells = {}
        key = tidy(row.site) if tidy(row.site) in self._sites_apart else ""
        for record in row.records:
            site = key if record[0] == self.item_table else ""
            if (own := self._record_cells.get((record, site))) is None:
                if len(self._record_cells) > _MOST_REMEMBERED:
                    self._record_cells.clear()
                own = self._record_cells[record, site] = self._read_record(record, site)
            if "nrts" in own and self.is_hub(row.site):  # a hub's own NRTS outranks the share that Items gives
                cells.pop("base_repair_fraction", None)
            cells |= own
        return cells

    @cached_property
    def _sites_apart(self) -> set[str]:
        """Those for which a row of Items reads otherwise than for the rest."""
        return {facts.DEPOT, *(column.site for column in self.columns.get(ITEMS, ()))}

    def empty_cell(self, row: Row, name: str) -> TypedCell | None:
        """Where an input that the row lacks would be typed, if it has a column."""
        site = tidy(row.site)
        for role, index in reversed(row.records):
            for column in self.columns[role]:
                if column.declared.name == name and column.site in ("", site):
                    return TypedCell(column, index, self.tables[role].cell(index, column.place))
        return None
