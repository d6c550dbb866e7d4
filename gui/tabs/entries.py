"""Which inputs the form shows, for all items and for the selected one, and what each field holds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from core.basics.units import Units
from core.cases.assumptions import Tally, value_words
from core.cases.context import Origin
from core.cases.faults import Fault
from core.cases.finding import Finder
from core.cases.needs import SAMPLE
from core.cases.reader import CaseReader, ReadItem
from core.cases.typing_in import is_typed_by_site, item_cell
from core.modelling.parameters import Level, Parameter, Role
from gui.editing.fields import Entry, value_entry


@dataclass(frozen=True)
class Wishes:
    role: Role  # of the view in front
    more: bool
    is_in_hand: Callable[[str, bool], bool]  # an input's name, and whether its field for all items is meant


@lru_cache(1)  # one edit shows the form several times
def _first_items(reader: CaseReader, most: int) -> list[ReadItem]:
    return list(map(reader.item, range(min(reader.joined.count, most))))


def _at_bases(item: ReadItem) -> list[Finder]:
    return [finder for finder in item.finders if finder in finder.bases or not finder.bases]


class Entries:
    def __init__(self, reader: CaseReader, index: int, faults: Sequence[Fault], currency: str, wishes: Wishes) -> None:
        self.reader, self.joined, self.index, self.currency, self.wishes = (
            reader,
            reader.joined,
            index,
            currency,
            wishes,
        )
        self.item = reader.item(index)
        others = [
            item for item in _first_items(reader, SAMPLE // max(1, len(self.item.finders))) if item.index != index
        ]
        # A bad cell hides what its row would work out, so such a row says nothing of what the others need.
        telling = [item for item in (self.item, *others) if all(fault.is_missing for fault in item.all_faults)]
        self.finders = [finder for item in telling or [self.item] for finder in _at_bases(item)]
        self.finder = _at_bases(self.item)[0]
        self.faults = [*(fault for item in (self.item, *others) for fault in item.all_faults), *faults[:1000]]
        self.missing = {fault.name for fault in self.faults if fault.is_missing}
        self.leaning = Tally.of(reader.context, self.finders).names_from(Origin.FOR_ALL, Origin.DEFAULT) | self.missing
        self.units = Units(self.joined.data.time_unit, currency)
        self.is_single = self.joined.count == 1

    def _is_wanted(self, declared: Parameter) -> bool:
        """An option that is switched on shows all its fields."""
        is_folded = declared.rare and not (self.wishes.more or declared.when)
        return declared.role in (Role.INPUT, Role.SETTING, self.wishes.role) and not is_folded

    def _is_for_item(self, declared: Parameter) -> bool:
        name, finder = declared.name, self.finder
        if (
            self.reader.model.level == Level.LIST
            or declared.level == Level.LIST
            or is_typed_by_site(self.joined, declared)
        ):
            return False
        cell = item_cell(self.joined, self.index, name)
        is_filled = bool(cell and cell.text)
        if name in ("item", "item_name"):
            return self.is_single and (name == "item" or cell is not None)
        if self.wishes.is_in_hand(name, False):
            return True
        if name in ("base", "time_unit", "record_warning"):
            return name == "record_warning" and is_filled
        if declared.is_source:
            is_read = name in finder.found or any(fault.name == name for fault in self.item.all_faults)
            if name == "mtbf" and self.is_single and "mean_life" in self.reader.model.parameters:
                return True  # the other way to give a life
            return is_read and (cell is not None or (self.is_single and name not in self.reader.context.values))
        if not declared.is_used(finder.found) or (finder.origins.get(name) is Origin.NOT_NEEDED and not is_filled):
            return False
        if is_filled or any(
            fault.name == name and not fault.is_missing and fault.role for fault in self.faults if self.is_single
        ):
            return True
        if cell is None and name in self.reader.context.values:
            return False
        is_worked_out = name in finder.origins and name not in self.leaning
        return self._is_wanted(declared) and (
            self.is_single or cell is not None or is_worked_out or declared.role == Role.TODAY
        )

    def for_item(self) -> dict[str, Entry]:
        entries, finder = {}, self.finder
        for name, declared in self.reader.inputs.items():
            if self._is_for_item(declared):
                cell, found = item_cell(self.joined, self.index, name), finder.found.get(name)
                own = (*self.item.all_faults, *(each for each in self.faults if self._is_of_item(each)))
                entry = Entry(
                    "", self.units, fault=next((each for each in own if each.name == name and each.role), None)
                )
                if declared.choices:
                    entry = replace(entry, instead=found or "")
                elif declared.quantity and found is not None and finder.origins.get(name) not in (None, Origin.DEFAULT):
                    entry = replace(entry, instead=value_words(declared, found, found, self.units))
                if cell:
                    units = replace(self.units, time=cell.column.unit.strip("% ") or self.units.time)
                    entry = replace(
                        entry,
                        text=cell.text,
                        units=units,
                        decimal=cell.column.decimal,
                        is_percent="%" in cell.column.unit,
                    )
                entries[name] = entry
        return entries

    def _is_of_item(self, fault: Fault) -> bool:
        return any((fault.role, fault.row) in finder.row.records for finder in self.item.finders)

    def _is_for_all(self, declared: Parameter) -> bool:
        name = declared.name
        if name in ("item", "item_name", "base", "time_unit", "record_warning"):
            return False
        using = [finder for finder in self.finders if declared.is_used(finder.found)]
        if self.wishes.is_in_hand(name, True) or name in self.missing:
            return True
        if (
            name in self.reader.context.values or name in self.reader.list_cells
        ):  # a value that counts is never out of sight
            return bool(using) and (not declared.is_source or name in self.leaning or name in self.joined.given)
        if declared.is_source:
            return name in self.leaning
        if any(fault.name == name and fault.place is None for fault in self.faults) and name not in self.joined.given:
            return True
        lacking = (finder for finder in using if not self._has_own(finder, name))
        return any(lacking) and self._is_wanted(declared) and declared.role != Role.TODAY

    @staticmethod
    def _has_own(finder: Finder, name: str) -> bool:
        origin = finder.origins.get(name)
        is_in_cell = any(name in each.cells for each in (finder, *finder.sites))
        return is_in_cell or origin not in (None, Origin.DEFAULT, Origin.FOR_ALL)

    def for_all(self, taken: Sequence[str]) -> dict[str, Entry]:
        """With one item, an input stands once: those in `taken` are left out."""
        entries, reader = {}, self.reader
        for name, declared in reader.inputs.items():
            if self._is_for_all(declared) and not (
                self.is_single and name in taken and name not in reader.context.values
            ):
                entry = value_entry(reader.model, self.joined.data, declared, self.currency, self.faults)
                if cells := reader.list_cells.get(name):
                    entry = replace(entry, text=cells[0].text, decimal=cells[0].column.decimal)
                entries[name] = replace(entry, instead=self.finder.found.get(name) or "") if declared.choices else entry
        return entries
