"""Finding a row's inputs: in its cell, by a rule, in a value for all items, or as a neutral default."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from core.basics.errors import InputError
from core.basics.numbers import quoted, tidy
from core.basics.units import DAYS_IN, rounded
from core.cases.changing import after_steps, steps_for
from core.cases.context import Context, Origin
from core.cases.faults import Fault, Faulty
from core.cases.joining import Cells, Row, TypedCell
from core.cases.trees import PARENT, SUPPLIER
from core.data.data_set import SITES
from core.data.meanings import CAUTION, input_for
from core.modelling import facts
from core.modelling.parameters import Level, Parameter, Rule

NONE_OF_IT = re.compile(r"[0.,]+(\s\D*)?")


def over_sites(declared: Parameter, weights: Sequence[float] | None, values: Sequence[float]) -> float:
    """An item's value from those of its sites: their sum or, with weights, their mean."""
    if weights is None:
        total = float(sum(values))
        return total if declared.is_source else declared.checked(total)
    return sum(value * weight for value, weight in zip(values, weights, strict=True)) / sum(weights)


class Finder:
    """The inputs of one row, each found when it is first asked for. `following.py` repeats its way for like rows."""

    def __init__(self, context: Context, row: Row, cells: Cells) -> None:
        self.context, self.row, self.cells = context, row, cells
        self.sites: Sequence[Finder] = ()  # for a whole item: its bases
        self.bases: Sequence[Finder] = ()  # for an item at a site: all its bases
        self.parent = ""  # the assembly that the item is a part of
        self.hubs: Sequence[Finder] = ()  # for a tab that plans none: those between the site and the depot
        self.from_assembly: Callable[[Parameter], float] | None = None  # a part's demand; it raises Faulty
        self.found: dict[str, Any] = {}
        self.origins: dict[str, Origin | Rule] = {}

    def find(self, name: str) -> Any:
        """Raises Faulty."""
        if name in self.found:
            return self.found[name]
        context = self.context
        if name in context.as_typed and (cell := self.cells.get(name)):
            value = self._read(name, cell)
        elif (declared := context.inputs.get(name)) is None:
            value = self._site_share()
        elif name in context.placed and (settled := self._by_place(declared)):
            value, origin = settled
            self.origins |= {name: origin} if origin else {}
        else:
            value = self._changed(declared) if name in context.steps else self._look_for(declared)
        self.found[name] = value
        return value

    def _read(self, name: str, cell: TypedCell) -> Any:
        try:
            return cell.column.read(cell.text)
        except InputError as error:
            raise Faulty([self.fault(error.reason, name)]) from None

    def _by_place(self, declared: Parameter) -> tuple[Any, Origin | None] | None:
        """What follows from the row's place among sites and assemblies, whatever its cells or a what-if say."""
        fact = declared.fact
        if not (fact and self.context.plans_trees):
            return None
        if declared.only_with and not self.find(declared.only_with):
            return declared.default, Origin.NOT_NEEDED
        if fact is facts.PARENT and not self.parent:
            return "", Origin.NOT_NEEDED
        if fact is facts.SUPPLIER and SUPPLIER not in self.cells and SUPPLIER not in self.context.values:
            return "", Origin.NOT_NEEDED
        if fact is facts.DEMAND and self.parent:
            return 0.0, Origin.NOT_NEEDED
        if fact is facts.DEMAND and self.is_idle_hub:
            return 0.0, None if declared.name in self.cells else Origin.IDLE_HUB
        if fact is facts.SYSTEMS and self._is_hub and not self._has_own(facts.SYSTEMS):
            return None, Origin.NOT_NEEDED
        if fact is facts.REPAIRED_AT_BASE and self._is_unrepaired_consumable():
            return 0.0, Origin.CONSUMABLE
        return None

    def _is_unrepaired_consumable(self) -> bool:
        """What Sites or the form says that a site repairs is not said of consumables."""
        cell = self.repair_share_cell
        return (not cell or cell.column.role == SITES) and self.find("condemned_share") == 1

    @property
    def repair_share_cell(self) -> TypedCell | None:
        return self.cells.get("base_repair_fraction") or self.cells.get("nrts")

    @property
    def _is_hub(self) -> bool:
        return self.context.joined.is_hub(self.row.site)

    def _has_own(self, fact: facts.Fact) -> bool:
        """Whether this very site is given more than 0 of it, by a cell or by a what-if."""
        context, site = self.context, tidy(self.row.site)
        declared = input_for(context.model, fact.key)
        if declared is None:
            return False
        for rows, step in context.steps.get(declared.name, ()):
            if step.kind == "set" and {(item, site) for item in ("", *context.joined.item_keys(self.row.item))} & rows:
                return True
        cell = self.cells.get(declared.name)
        if cell is None or (cell.column.role == context.joined.item_table and not cell.column.site):
            return False
        return not NONE_OF_IT.fullmatch(cell.text)

    @cached_property
    def is_idle_hub(self) -> bool:
        """Whether the site only supplies others with this item."""
        joined = self.context.joined
        if not self._is_hub or self._has_own(facts.DEMAND):
            return False
        is_unlisted = joined.lists_pairs and all(role != joined.site_table for role, _ in self.row.records)
        return is_unlisted or not self._has_own(facts.SYSTEMS)

    @property
    def repairs_as_the_bases(self) -> bool:
        """Whether it is a hub that repairs a share which was given for all of the item's sites."""
        if not (self.context.plans_trees and self._is_hub):
            return False
        cell = self.repair_share_cell
        is_for_all = not cell or (cell.column.role == self.context.joined.item_table and not cell.column.site)
        return is_for_all and bool(self.found.get("base_repair_fraction"))

    def _changed(self, declared: Parameter) -> Any:
        name = declared.name
        if self._follows_assembly(declared):
            self.origins[name] = Origin.ASSEMBLY
        steps = steps_for(self.context, self.row, declared, self._follows_assembly(declared))
        if (
            self.sites
            and not self._follows_assembly(declared)
            and name not in self.cells
            and self._comes_by_site(declared)
        ):
            return self._over_sites(declared)  # each site makes the change
        last_set = max((place for place, step in enumerate(steps) if step.kind == "set"), default=-1)
        value = self._look_for(declared) if last_set < 0 else steps[last_set].amount
        if value is None or self.origins.get(name) is Origin.NOT_NEEDED:
            return value
        try:
            value = after_steps(self.context, self.row, declared, value, steps[last_set + 1 :])
        except InputError:
            reason = f"The change takes it out of range. It must stay {declared.allowed()}."
            raise Faulty([self.fault(reason, name)]) from None
        return self.plausible(declared, value)

    def fault(self, reason: str, name: str | None, is_missing: bool = False) -> Fault:
        """At the cell that gave the input, or that would have."""
        name = name or ""
        if self.origins.get(name) is Origin.FOR_ALL:
            return Fault(reason, name)
        for finder in (self, *self.sites):
            if cell := finder.cells.get(name) or self.context.joined.empty_cell(finder.row, name):
                return Fault(reason, name, cell.column.role, cell.row, cell.column.place, is_missing)
        records = self.row.records or self.sites[0].row.records
        return Fault(reason, name, *(records[0] if self.context.joined.item_table else records[-1]), None, is_missing)

    def caution(self) -> str:
        """The warning that came with an estimate from records."""
        if CAUTION.name not in self.context.joined.given:
            return self.context.values.get(CAUTION.name, "")
        cells = (finder.cells.get(CAUTION.name) for finder in (self, *self.sites))
        return " ".join(dict.fromkeys(cell.text for cell in cells if cell)) or self.context.values.get(CAUTION.name, "")

    def _missing(self, declared: Parameter) -> Faulty:
        cell = self.context.joined.empty_cell(self.row, declared.name)
        said = f'"{cell.text}" is not a number.' if cell and cell.text else "It is empty."
        if declared.only_with == PARENT and not self.context.joined.trees.assembly(self.parent):
            reason = f"No item is called {quoted(self.parent)}. Leave this empty for an item fitted to the system."
            return Faulty([self.fault(reason, PARENT)])
        if self.parent and declared.fact in facts.GIVING_DEMAND:
            said = f"It is a part of {self.parent}, and this tab can't work this out from its assembly's repairs."
        return Faulty([self.fault(f"{said} Enter {declared.allowed()}.", declared.name, is_missing=True)])

    def _implied(self, name: str) -> str:
        filled = {name: None for finder in (*self.sites, self) for name in finder.cells} if self.sites else self.cells
        return self.context.implied(self.row.site, tuple(filled)).get(name, "")

    def _look_for(self, declared: Parameter) -> Any:
        if self.hubs and declared.fact is facts.SHIP_TIME:
            return sum(finder._look_here(declared) for finder in (self, *self.hubs))
        return self._look_here(declared)

    def _look_here(self, declared: Parameter) -> Any:
        name, context = declared.name, self.context
        if declared.fact is facts.PARENT:
            return self.parent
        if self.from_assembly and self._follows_assembly(declared):
            self.origins[name] = Origin.ASSEMBLY
            return self.from_assembly(declared)
        if cell := self.cells.get(name):
            return self.plausible(declared, self._read(name, cell))
        if self.sites and self._comes_by_site(declared):
            return self._over_sites(declared)
        implied = self._implied(name)
        if implied and declared.quantity and declared.level == Level.ROW:  # such as a depot's demand
            return declared.read(implied, "")
        lacking: list[Fault] = []
        if declared.rules and (value := self._by_rule(declared, lacking, from_cells=True)) is not None:
            return value
        if name in context.values:
            self.origins[name] = Origin.FOR_ALL
            return self.plausible(declared, context.for_all(declared))
        if declared.rules and not lacking and (value := self._by_rule(declared, lacking, from_cells=False)) is not None:
            return value
        if implied:
            return declared.read(implied, "")
        if declared.then_required or (declared.required and not self._is_needless(declared)):
            raise Faulty(lacking) if lacking else self._missing(self._expected(declared))
        has_total = declared.fact and declared.fact.in_all in self.cells
        self.origins[name] = Origin.NOT_NEEDED if declared.required or has_total else Origin.DEFAULT
        return declared.default

    def _follows_assembly(self, declared: Parameter) -> bool:
        """On a tab that plans each item by itself, a part's own demand or MTBF comes first."""
        return bool(self.from_assembly) and declared.fact is facts.DEMAND and not self.has_own_demand

    @property
    def has_own_demand(self) -> bool:
        cells = (cell for finder in (self, *self.sites) for cell in finder.cells.values())
        return any(cell.column.declared.fact in facts.GIVING_DEMAND and cell.text.strip("0.,") for cell in cells)

    def _expected(self, declared: Parameter) -> Parameter:
        """Where other rows have an input worked out from a column, it is that column's cell which this row lacks."""
        context = self.context
        leads = (context.needs[rule][0] for rule in declared.rules if declared.name not in context.joined.given)
        return next((context.inputs[name] for name in leads if name in context.joined.given), declared)

    def plausible(self, declared: Parameter, value: Any) -> Any:
        if declared.fact is facts.OPERATING_HOURS:
            unit = self.context.joined.data.time_unit
            if value > 24 * DAYS_IN[unit] * (1 + 1e-9):
                reason = f"{rounded(value)} hours are more than one {unit} has. Enter the hours of one system."
                raise Faulty([self.fault(reason, declared.name)])
        return value

    def _is_needless(self, declared: Parameter) -> bool:
        """While the input that decides it is itself missing, it is asked for too, so that all is asked at once."""
        # The depot uses parts in its own repairs, whatever the bases repair.
        is_due = self.parent and declared.fact is facts.DEPOT_REPAIR_TIME
        for name, value in filter(None, (None if is_due else declared.unless, declared.or_unless)):
            values, faults = self._needed([name])
            if not all(fault.is_missing for fault in faults):
                raise Faulty(faults)
            if values == [value]:
                return True
        return False

    def _is_given(self, name: str, from_cells: bool) -> bool:
        context = self.context
        if name in self.cells or (not from_cells and name in context.values):
            return True
        if any(name in site.cells for site in self.sites) or self._follows_assembly(context.inputs[name]):
            return True
        return any(self._is_given(context.needs[rule][0], from_cells) for rule in context.inputs[name].rules)

    def _by_rule(self, declared: Parameter, lacking: list[Fault], from_cells: bool) -> Any:
        """By the first rule that has all it needs. What the first to be tried is missing goes into `lacking`."""
        for rule in self.context.rules[declared.name]:
            needs = self.context.needs[rule]
            if not self._is_given(needs[0], from_cells):
                continue
            values, faults = self._needed(needs)
            if not faults:
                self.origins[declared.name] = rule
                return self._worked_out(declared, rule, values)
            if not all(fault.is_missing for fault in faults):
                raise Faulty(faults)
            lacking += faults * (not lacking)
        return None

    def _needed(self, names: Sequence[str]) -> tuple[list[Any], list[Fault]]:
        values: list[Any] = []
        faults: list[Fault] = []
        for name in names:
            try:
                values.append(self.find(name))
                if values[-1] is None:
                    raise self._missing(self.context.inputs[name])
            except Faulty as faulty:
                faults += faulty.faults
        return values, faults

    def _worked_out(self, declared: Parameter, rule: Rule, values: Sequence[Any]) -> Any:
        try:
            return declared.checked(rule.work_out(*values))
        except InputError as error:
            if error.field != declared.name:
                raise Faulty([self.fault(error.reason, error.field)]) from None
            reason = f"{declared.label} is worked out as {rule.words}, and {error.reason}"
            raise Faulty([self.fault(reason, self.context.needs[rule][0])]) from None

    def _has_anywhere(self, name: str) -> bool:
        return name in self.context.values or any(
            name in base.cells for base in self.bases or self.sites if not base.is_idle_hub
        )

    def _use(self, names: Sequence[str]) -> float:
        values, faults = self._needed(names)
        if faults:
            raise Faulty(faults)
        return float(math.prod(values))

    def _site_share(self) -> float:
        bases = [base for base in self.bases if not base.is_idle_hub]
        if len(bases) <= 1:
            return 1
        names = ["systems", *["operating_hours"] * self._has_anywhere("operating_hours")]
        total = sum(base._use(names) for base in bases)
        return self._use(names) / total if total else 1 / len(bases)

    @cached_property
    def _given_by_site(self) -> set[str]:
        return {name for site in self.sites for name, cell in site.cells.items() if self.cells.get(name) != cell}

    def _comes_by_site(self, declared: Parameter) -> bool:
        own = self._given_by_site
        if declared.name in own:
            return True
        if (
            declared.fact
            and declared.fact.over_sites
            and any(site for rows, _ in self.context.steps.get(declared.name, ()) for _, site in rows)
        ):
            return True  # a what-if changes it at one site
        if not (declared.fact and declared.fact.over_sites == "sum"):
            return False
        if declared.fact.of_site:  # a value for all is then that of each site
            return declared.name in self.context.values
        of_item = (name for rule in declared.rules for name in self.context.needs[rule])
        return any(name in own for name in of_item if not ((fact := self.context.inputs[name].fact) and fact.of_site))

    def site_weights(self) -> list[float]:
        return [site._use(["systems"] * ("systems" in site.cells)) for site in self.sites]

    def _over_sites(self, declared: Parameter) -> Any:
        name, how = declared.name, declared.fact.over_sites if declared.fact else ""
        if how:
            values = [site._use([name]) for site in self.sites]
            self.origins[name] = Origin.SUM if how == "sum" else Origin.MEAN
            return over_sites(declared, None if how == "sum" else self.site_weights(), values)
        having = [site for site in self.sites if name in site.cells]
        for site in having:
            if site.find(name) != having[0].find(name) and tidy(site.cells[name].text) != tidy(
                having[0].cells[name].text
            ):
                reason = "This tab takes one value for an item, but its bases differ in it. Give it in Items."
                raise Faulty([site.fault(reason, name)])
        return having[0].find(name)
