"""From a data set to checked cases, item by item."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

from core.basics.errors import InputError
from core.basics.numbers import check_cell, quoted, tidy
from core.basics.units import whole
from core.cases.alike import Alike, alike_in
from core.cases.context import Context
from core.cases.faults import Fault, Faulty, UnusableData
from core.cases.finding import Finder
from core.cases.joining import Cells, Joined, JoinedItem, Record, TypedCell
from core.cases.part_demand import NoPartDemand, PartDemand, assembly_of
from core.cases.trees import PLANNER
from core.data.data_set import SITES, TABLE_TITLES, DataSet
from core.data.what_ifs import Change
from core.modelling import facts
from core.modelling.model import AnyModel
from core.modelling.parameters import Level, Parameter

# An import leaves such a row out, but one can still be pasted.
_TOTALS = ("total", "totals", "grand total", "sum")
MOST_ITEMS_AT_SITES = 1_000_000
STOCKS = ("on_hand", "owned_in_all", "current_stock_level", "min_stock")


@dataclass(frozen=True)
class ReadItem:
    joined: JoinedItem
    finders: Sequence[Finder]  # one for each row that is solved
    cases: Sequence[Any]  # empty if there are faults
    faults: Sequence[Sequence[Fault]]  # for each row

    @property
    def index(self) -> int:
        return self.joined.place

    @property
    def all_faults(self) -> list[Fault]:
        return list(dict.fromkeys(fault for faults in self.faults for fault in faults))

    def release(self) -> None:
        """Its finders point at each other. Parted, they go at once, and don't wait for the garbage collector."""
        for finder in self.finders:
            finder.bases, finder.from_assembly = (), None


class CaseReader:
    def __init__(
        self, model: AnyModel, data: DataSet, outranking: frozenset[str] = frozenset(), changes: Sequence[Change] = ()
    ) -> None:
        self.model, self.joined = model, Joined(model, data)
        self.context = Context(self.joined, outranking, changes)
        self.inputs = {name: self._folded(each) for name, each in self.context.inputs.items()}
        self.shared_names = [name for name, each in self.inputs.items() if each.level == Level.ITEM]

    def _folded(self, declared: Parameter) -> Parameter:
        is_rare = declared.unfolded_by and self.joined.given.isdisjoint(declared.unfolded_by)
        return replace(declared, rare=True) if is_rare else declared

    @cached_property
    def list_cells(self) -> dict[str, list[TypedCell]]:
        """A setting for the whole list need only stand in one row. These are its different texts."""
        found: dict[str, dict[str, TypedCell]] = {}
        for role, columns in self.joined.columns.items():
            for column in (each for each in columns if each.declared.level == Level.LIST):
                for row, text in enumerate(self.joined.tables[role].cells(column.place)):
                    if text and text not in found.setdefault(column.declared.name, {}):
                        found[column.declared.name][text] = TypedCell(column, row, text)
        return {name: list(cells.values()) for name, cells in found.items()}

    @property
    def settings(self) -> dict[str, str]:
        changed = {
            name: "changed"
            for name, steps in self.context.steps.items()
            if any(step.kind == "set" for _, step in steps)
        }
        return changed | self.context.values | {name: cells[0].text for name, cells in self.list_cells.items()}

    def check_columns(self) -> None:
        """Refuse a reading under which numbers could be misread. A column read at need is at fault only then."""
        for columns in self.joined.columns.values():
            for column in columns:
                if column.trouble and not (column.declared.is_source or column.declared.only_with):
                    raise UnusableData(column.trouble)

    def check(self) -> None:
        """Raises UnusableData for whatever stops every row."""
        self.check_columns()
        joined, name = self.joined, self.joined.data.name
        if joined.count * len(joined.sites) > MOST_ITEMS_AT_SITES and not joined.lists_pairs:
            raise UnusableData(
                f"{name} has {whole(joined.count)} items at {whole(len(joined.sites))} sites. Items times sites may be "
                f"up to {whole(MOST_ITEMS_AT_SITES)}. Split the list, or give each site's demand in By site."
            )
        for setting, cells in self.list_cells.items():
            self._check_setting(setting, cells)
        if faults := joined.site_faults():
            raise UnusableData(self.message(faults[0]), faults)
        if rows := joined.nameless_rows():
            raise UnusableData(
                f"{name}, row {joined.tables[joined.site_table].lines[rows[0]]}: the item is empty, so it is not clear "
                "which rows share a depot. Name the item in every row, and remove any row of totals.",
                [joined.fault("It is empty. Name the item.", "item", (joined.site_table, row)) for row in rows],
            )

    def _check_setting(self, name: str, cells: Sequence[TypedCell]) -> None:
        def refusal(text: str, reason: str, at: TypedCell) -> UnusableData:
            return UnusableData(text, [Fault(reason, name, at.column.role, at.row, at.column.place)])

        for cell in cells:
            try:
                differs = cell.column.read(cell.text) != cells[0].column.read(cells[0].text)
            except InputError as error:
                raise refusal(f"{self.joined.data.name}, column {name}: {error.reason}", error.reason, cell) from None
            if differs:
                both = f"{quoted(cells[0].text)} and {quoted(cell.text)}"
                reason = f"{name} holds for the whole list, but its column has {both}. Keep one."
                raise refusal(reason, reason, cell)

    def absent(self) -> list[str]:
        """The inputs that every item needs, and that no column gives."""
        names: set[str] | None = None
        for item in map(self.item, range(self.joined.count)):
            if any(finder.found for finder in item.finders):  # a row that is no case at all says nothing of this
                missing = {fault.name for fault in item.all_faults if fault.is_missing} - self.joined.given
                if not (names := missing if names is None else names & missing):
                    break
        return [name for name in self.inputs if name in (names or ())]

    def _finders(self, item: JoinedItem) -> list[Finder]:
        joined, context = self.joined, self.context
        settings = {name: cells[0] for name, cells in self.list_cells.items()}
        at_sites = [Finder(context, row, joined.cells(row) | settings) for row in item.sites]
        bases = [each for each in at_sites if not self._is_depot(each)]
        if len(at_sites) > 1 and self.joined.site_table:
            self._share(at_sites)
        if item.is_repeated:
            self._count_stock_once(item, at_sites)
        if joined.trees.hubs and not context.plans_trees:
            self._link_hubs(bases)
            bases = [each for each in bases if not each.is_idle_hub]
        if self.model.is_by_site:
            for finder in at_sites:
                finder.parent = item.parent
                finder.bases = bases
            return (
                (at_sites if self.model.level == Level.LIST else bases) or at_sites or [Finder(context, item.whole, {})]
            )
        whole = Finder(context, item.whole, joined.cells(item.whole) | settings)
        whole.sites, whole.parent = bases or at_sites, item.parent
        if item.parent:
            whole.from_assembly = partial(self._part_demand, whole)
        return [whole]

    def _link_hubs(self, bases: Sequence[Finder]) -> None:
        named = {tidy(base.row.site): base for base in bases}
        for base in bases:
            way = [base]
            while (site := self.joined.supplier(way[-1].row)) and site in named and named[site] not in way:
                way.append(named[site])
            base.hubs = way[1:]

    def _count_stock_once(self, item: JoinedItem, finders: Sequence[Finder]) -> None:
        """One cell of stock for an item that is listed twice goes to the first listing."""
        if self.joined.item_named(item.item) == item.whole.item:
            return
        for finder in finders:
            for name in STOCKS:
                if (cell := finder.cells.get(name)) and self.joined.is_for_all_listings((cell.column.role, cell.row)):
                    del finder.cells[name]

    def _rows_of(self, index: int) -> list[Finder]:
        return self._finders(self.joined.item(index))

    @cached_property
    def _planned(self) -> PartDemand:
        planner = CaseReader(PLANNER, self.joined.data)
        return PartDemand(planner.joined, planner._rows_of)

    def _part_demand(self, part: Finder, declared: Parameter) -> float:
        try:
            assembly = self._rows_of(assembly_of(self.joined, part.row.item))[0]
            removals: float = assembly.find(declared.name)
            return removals * self._planned.for_each_removal(self.joined.item_key(part.row.item))
        except NoPartDemand as error:
            reason = f"It is a part of {part.parent}, but its demand can't be worked out from that: {error}."
            raise Faulty([part.fault(reason, declared.name)]) from None

    def _is_depot(self, finder: Finder) -> bool:
        """A tab with no stock at the depot passes its row over, but in a list of its own a base may have that name."""
        if not facts.is_depot(finder.row.site):
            return False
        if self.model.level == Level.LIST:
            return True
        tables = list(self.joined.tables.values())
        is_own_list = len(tables) == 1 and all(len(column.meanings) == 1 for column in tables[0].columns)
        return not (is_own_list or any(cell.column.declared.fact is facts.DEMAND for cell in finder.cells.values()))

    def _share(self, finders: Sequence[Finder]) -> None:
        """A value that an item's rows share need only be typed in one of them."""
        shared: Cells = {}
        for finder in reversed(finders):
            shared |= {name: finder.cells[name] for name in self.shared_names if name in finder.cells}
        for finder in finders:
            finder.cells = shared | finder.cells

    def misshapen(self, record: Record) -> list[Fault]:
        (role, index), faults = record, []
        table = self.joined.tables[role]
        cells = table.rows[index]
        try:
            check_cell(self.joined.text(record, "item"))
        except ValueError as error:
            faults.append(self.joined.fault(str(error), "item", record))
        if index == len(table.rows) - 1 and any(tidy(cell).strip(":") in _TOTALS for cell in cells[:2]):
            reason = "This looks like a row of totals. Remove it, or rename the item."
            faults.append(self.joined.fault(reason, "base" if role == SITES else "item", record))
        elif len(cells) > len(table.columns):
            reason = "It has more cells than the header. Put quotation marks round any cell that holds a separator."
            faults.append(Fault(reason, "", role, index))
        return faults

    @cached_property
    def _misshapen_sites(self) -> dict[Record, list[Fault]]:
        return {record: self.misshapen(record) for _, records in self.joined.sites.values() for record in records}

    @cached_property
    def alike(self) -> Alike:
        first = self.joined.item(0)
        return alike_in(self.context, (*first.sites, first.whole)[0])

    def _case(self, item: JoinedItem, finder: Finder) -> Any:
        """Raises Faulty, with every fault of the row."""
        alike = self.alike
        finder.found |= alike.found
        finder.origins |= alike.origins
        values = dict(alike.found)
        faults: list[Fault] = []
        named = {"item": item.item, "base": finder.row.site}
        for name, declared in alike.others.items():
            if not declared.when or declared.is_used(values):
                try:
                    values[name] = named.get(name) or finder.find(name)
                except Faulty as faulty:
                    faults += faulty.faults
        if faults:
            raise Faulty(list(dict.fromkeys(faults)))
        try:
            return self.model.case_type(**values)
        except InputError as error:
            raise Faulty([finder.fault(error.reason, error.field)]) from None

    def _disagreements(self, finders: Sequence[Finder], cases: Sequence[Any]) -> Iterable[tuple[int, Fault]]:
        for name in self.shared_names:
            values = list(map(attrgetter(name), cases)) if name in self.alike.others else []
            for index in range(len(values)) if values[1:] != values[:-1] else ():
                if values[index] != values[0]:
                    reason = f"All rows of one item share this, but an earlier one has {values[0]}. Make them equal."
                    yield index, finders[index].fault(reason, name)

    def item(self, index: int) -> ReadItem:
        return self.read(self.joined.item(index))

    def read(self, item: JoinedItem) -> ReadItem:
        finders = self._finders(item)
        faults, misshapen = [list(item.faults) for _ in finders], dict[Record, list[Fault]]()
        for finder, own in zip(finders, faults, strict=True):
            for record in finder.row.records:
                known = self._misshapen_sites if record[0] == SITES else misshapen
                if record not in known:
                    known[record] = self.misshapen(record)
                own += known[record]
        cases = []
        for finder, own in zip(finders, faults, strict=True) if not any(faults) else ():
            try:
                cases.append(self._case(item, finder))
            except Faulty as faulty:
                own += faulty.faults
        if len(cases) > 1 and not any(faults):
            for row, fault in self._disagreements(finders, cases):
                faults[row].append(fault)
        return ReadItem(item, finders, () if any(faults) else cases, faults)

    def rows_of(self, faults: Iterable[Fault]) -> str:
        """Such as "Items, rows 3, 5 and 8". Empty where there are not several."""
        records = sorted({(fault.role, fault.row) for fault in faults if fault.role})
        said = []
        for role, table in self.joined.tables.items() if len(records) > 1 else ():
            if lines := [str(table.lines[row]) for each, row in records if each == role]:
                rows = f"rows {', '.join(lines[:-1])} and {lines[-1]}" if len(lines) > 1 else f"row {lines[0]}"
                said.append(f"{TABLE_TITLES[role]}, {rows}" if len(self.joined.tables) > 1 else rows)
        return "; ".join(said)

    def plain_message(self, fault: Fault) -> str:
        """For the window: with the item, and without the names of columns in files."""
        label = self.inputs[fault.name].label if fault.name else ""
        if not fault.role:
            return f"{label}: {fault.reason}"
        table, index = self.joined.tables[fault.role], self.joined.item_at((fault.role, fault.row))
        where = [f"{TABLE_TITLES[fault.role]}, row {table.lines[fault.row]}"] * (
            len(table.rows) > 1 or fault.role == SITES
        )
        if where and index is not None and (title := self.joined.title(index)):
            where[0] += f" ({title})"
        where += filter(None, [label if fault.place is None else table.columns[fault.place].heading])
        return f"{', '.join(where)}: {fault.reason}".removeprefix(": ")

    def message(self, fault: Fault) -> str:
        """Names the row and the column, or the field."""
        if not fault.role:
            return f"{self.inputs[fault.name].label} ({fault.name}): {fault.reason}"
        table = self.joined.tables[fault.role]
        where = f"{TABLE_TITLES[fault.role]}, row" if len(self.joined.tables) > 1 else "Row"
        where += f" {table.lines[fault.row]}"
        if not fault.name:
            return f"{where}: {fault.reason}"
        heading = fault.name if fault.place is None else table.columns[fault.place].heading
        column = fault.name if heading == fault.name else f"{heading} ({fault.name})"
        return f"{where}, column {column}: {fault.reason}"
