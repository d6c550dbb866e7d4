"""Finding a row's inputs: in its cell, by a rule, in a value for all items, or as a neutral default."""

import math
from collections.abc import Mapping, Sequence
from enum import Enum
from functools import cached_property
from typing import Any

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.units import DAYS_IN, rounded
from core.cases.faults import Fault, Faulty
from core.cases.joining import Cells, Joined, Row
from core.data.meanings import CAUTION, input_for, inputs_of
from core.data.what_ifs import Change, RowKey, Step, read_step
from core.modelling import facts
from core.modelling.abilities import ImpliesCells
from core.modelling.parameters import Level, Parameter, Rule
from core.modelling.rules import SITE_SHARE


class Origin(Enum):
    """Where an input came from, if not from its cell or by a rule."""

    FOR_ALL = "entered for all items"
    DEFAULT = "not given"
    SUM = "the sum over the bases"
    MEAN = "the mean over the bases"
    NOT_NEEDED = "not needed"


class Context:
    """What all rows of a data set share."""

    def __init__(self, joined: Joined, outranking: frozenset[str], changes: Sequence[Change]) -> None:
        """Values named in `outranking` are not worked out by any rule."""
        self.joined, self.model, self.outranking = joined, joined.model, outranking
        self.inputs, data = inputs_of(self.model), joined.data
        self.values = {name: text for name, each in self.inputs.items() if (text := data.value(self.model, each))}
        self.needs = {
            rule: [key if key in (*self.inputs, SITE_SHARE) else self._named(key) for key in rule.needs]
            for each in self.inputs.values()
            for rule in each.rules
        }
        # By input: the rows that each change of a what-if is for, and what it does.
        self.steps: dict[str, list[tuple[frozenset[RowKey], Step]]] = {}
        for change in changes:
            rows = frozenset((tidy(item), tidy(site)) for item, site in change.rows)
            self.steps.setdefault(change.name, []).append(
                (rows, read_step(self.inputs[change.name], change.text, data.time_unit, "."))
            )
        # The items for which a change stopped at a limit, by input and limit.
        self.held_back: dict[tuple[str, float], set[int]] = {}
        self.implies = self.model.implied if isinstance(self.model, ImpliesCells) else None
        self._read: dict[str, Any] = {}

    def _named(self, key: str) -> str:
        declared = input_for(self.model, key)
        assert declared
        return declared.name

    def for_all(self, declared: Parameter) -> Any:
        name, data = declared.name, self.joined.data
        if name not in self._read:
            try:
                self._read[name] = declared.read(self.values[name], data.time_unit, data.decimal)
            except InputError as error:
                raise Faulty([Fault(error.reason, name)]) from None
        return self._read[name]


class Finder:
    """The inputs of one row, each found when it is first asked for."""

    def __init__(self, context: Context, row: Row, cells: Cells) -> None:
        self.context, self.row, self.cells = context, row, cells
        self.sites: Sequence[Finder] = ()  # for a whole item: its bases
        self.bases: Sequence[Finder] = ()  # for an item at a site: all its bases
        self.found: dict[str, Any] = {}
        self.origins: dict[str, Origin | Rule] = {}

    def find(self, name: str) -> Any:
        """Raises Faulty."""
        if name not in self.found:
            declared = self.context.inputs.get(name)
            if declared is None:
                self.found[name] = self._site_share()
            else:
                self.found[name] = self._changed(declared) if name in self.context.steps else self._look_for(declared)
        return self.found[name]

    def _steps(self, declared: Parameter) -> list[Step]:
        """A change for all sites passes over the depot's row, which has no demand or travel."""
        item, site = tidy(self.context.joined.item_key(self.row.item)), tidy(self.row.site)
        keys = {(item, site), ("", site)} if site else set()
        if site != facts.DEPOT or declared.level > Level.ROW:
            keys |= {(item, ""), ("", "")}
        return [step for rows, step in self.context.steps[declared.name] if (rows or {("", "")}) & keys]

    def _changed(self, declared: Parameter) -> Any:
        name, steps = declared.name, self._steps(declared)
        if self.sites and name not in self.cells and self._comes_by_site(declared):
            return self._over_sites(declared)  # each site makes the change
        last_set = max((place for place, step in enumerate(steps) if step.kind == "set"), default=-1)
        value = self._look_for(declared) if last_set < 0 else steps[last_set].amount
        if value is None or self.origins.get(name) is Origin.NOT_NEEDED:
            return value
        try:
            for step in steps[last_set + 1 :]:
                assert declared.quantity
                value = step.on(value)
                if value != math.inf:
                    rounded_value = round(value, 0 if declared.quantity.is_whole else 15)
                    value = declared.checked(self._within_reach(declared, rounded_value))
        except InputError:
            reason = f"The change takes it out of range. It must stay {declared.allowed()}."
            raise Faulty([self.fault(reason, name)]) from None
        return self._plausible(declared, value)

    def _within_reach(self, declared: Parameter, value: float) -> float:
        """A time can't be cut below nothing, nor a share raised above all."""
        is_share = declared.quantity and declared.quantity.is_share and declared.high == 1
        held = min(max(value, 0), 1 if is_share else math.inf)
        if held != value:
            self.context.held_back.setdefault((declared.name, held), set()).add(self.row.item)
        return held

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
        cells = (finder.cells.get(CAUTION.name) for finder in (self, *self.sites))
        return " ".join(dict.fromkeys(cell.text for cell in cells if cell)) or self.context.values.get(CAUTION.name, "")

    def _missing(self, declared: Parameter) -> Faulty:
        cell = self.context.joined.empty_cell(self.row, declared.name)
        said = f'"{cell.text}" is not a number.' if cell and cell.text else "It is empty."
        return Faulty([self.fault(f"{said} Enter {declared.allowed()}.", declared.name, is_missing=True)])

    @cached_property
    def _implied(self) -> Mapping[str, str]:
        if not self.context.implies:
            return {}
        texts = {name: cell.text for finder in (*self.sites, self) for name, cell in finder.cells.items()}
        return self.context.implies({**self.context.values, **texts, "base": self.row.site})

    def _look_for(self, declared: Parameter) -> Any:
        name, context = declared.name, self.context
        if cell := self.cells.get(name):
            try:
                return self._plausible(declared, cell.column.read(cell.text))
            except InputError as error:
                raise Faulty([self.fault(error.reason, name)]) from None
        if self.sites and self._comes_by_site(declared):
            return self._over_sites(declared)
        implied = self._implied.get(name, "")
        if implied and declared.quantity and declared.level == Level.ROW:  # such as a depot's demand
            return declared.read(implied, "")
        lacking: list[Fault] = []
        if declared.rules and (value := self._by_rule(declared, lacking, from_cells=True)) is not None:
            return value
        if name in context.values:
            self.origins[name] = Origin.FOR_ALL
            return self._plausible(declared, context.for_all(declared))
        if declared.rules and not lacking and (value := self._by_rule(declared, lacking, from_cells=False)) is not None:
            return value
        if implied:
            return declared.read(implied, "")
        if declared.required and not self._is_needless(declared):
            raise Faulty(lacking) if lacking else self._missing(self._expected(declared))
        has_total = declared.fact and declared.fact.in_all in self.cells
        self.origins[name] = Origin.NOT_NEEDED if declared.required or has_total else Origin.DEFAULT
        return declared.default

    def _expected(self, declared: Parameter) -> Parameter:
        """Where other rows have an input worked out from a column, it is that column's cell which this row lacks."""
        context = self.context
        leads = (context.needs[rule][0] for rule in declared.rules if declared.name not in context.joined.given)
        return next((context.inputs[name] for name in leads if name in context.joined.given), declared)

    def _plausible(self, declared: Parameter, value: Any) -> Any:
        if declared.fact is facts.OPERATING_HOURS:
            unit = self.context.joined.data.time_unit
            if value > 24 * DAYS_IN[unit] * (1 + 1e-9):
                reason = f"{rounded(value)} hours are more than one {unit} has. Enter the hours of one system."
                raise Faulty([self.fault(reason, declared.name)])
        return value

    def _is_needless(self, declared: Parameter) -> bool:
        """While the input that decides it is itself missing, it is asked for too, so that all is asked at once."""
        if not declared.unless:
            return False
        values, faults = self._needed(declared.unless[:1])
        if not all(fault.is_missing for fault in faults):
            raise Faulty(faults)
        return values == [declared.unless[1]]

    def _is_given(self, name: str, from_cells: bool) -> bool:
        context = self.context
        if any(name in finder.cells for finder in (self, *self.sites)) or (not from_cells and name in context.values):
            return True
        return any(self._is_given(context.needs[rule][0], from_cells) for rule in context.inputs[name].rules)

    def _by_rule(self, declared: Parameter, lacking: list[Fault], from_cells: bool) -> Any:
        """By the first rule that has all it needs. What the first to be tried is missing goes into `lacking`."""
        for rule in () if declared.name in self.context.outranking else declared.rules:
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
        return name in self.context.values or any(name in base.cells for base in self.bases or self.sites)

    def _use(self, names: Sequence[str]) -> float:
        values, faults = self._needed(names)
        if faults:
            raise Faulty(faults)
        return float(math.prod(values))

    def _site_share(self) -> float:
        if len(self.bases) == 1:
            return 1
        names = ["systems", *["operating_hours"] * self._has_anywhere("operating_hours")]
        total = sum(base._use(names) for base in self.bases)
        return self._use(names) / total if total else 1 / len(self.bases)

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

    def _over_sites(self, declared: Parameter) -> Any:
        name, how = declared.name, declared.fact.over_sites if declared.fact else ""
        if how:
            values = [site._use([name]) for site in self.sites]
            self.origins[name] = Origin.SUM if how == "sum" else Origin.MEAN
            if how == "sum":
                return declared.checked(sum(values)) if not declared.is_source else sum(values)
            weights = [site._use(["systems"] * ("systems" in site.cells)) for site in self.sites]
            return sum(value * weight for value, weight in zip(values, weights, strict=True)) / sum(weights)
        having = [site for site in self.sites if name in site.cells]
        for site in having:
            if site.find(name) != having[0].find(name) and tidy(site.cells[name].text) != tidy(
                having[0].cells[name].text
            ):
                reason = "This tab takes one value for an item, but its bases differ in it. Give it in Items."
                raise Faulty([site.fault(reason, name)])
        return having[0].find(name)
