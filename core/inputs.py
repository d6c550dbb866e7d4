"""From typed text to checked cases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from core.basics.errors import InputError, InputErrors
from core.basics.numbers import tidy
from core.modelling.model import AnyModel, Example
from core.modelling.parameters import Level, Parameter

Texts = Mapping[str, str]


@dataclass(frozen=True)
class Entry:
    """What is typed into a tab: the form, and the table of a model that solves rows together."""

    fields: Texts
    rows: tuple[Texts, ...] = ()
    time_unit: str = "year"

    def all_rows(self) -> list[dict[str, str]]:
        return [{**self.fields, **row} for row in self.rows or ({},)]


def is_in_table(model: AnyModel, parameter: Parameter) -> bool:
    return parameter.level < model.level


def entry_of(model: AnyModel, example: Example) -> Entry:
    in_table = {name for name, declared in model.parameters.items() if is_in_table(model, declared)}
    fields = {name: text for name, text in example.rows[0].items() if name not in in_table}
    rows = tuple({name: text for name, text in row.items() if name in in_table} for row in example.rows)
    return Entry(fields, rows if in_table else (), model.time_unit)


def with_cells(model: AnyModel, rows: Sequence[Texts], current: int, texts: Texts) -> tuple[Texts, ...]:
    """New cells for one row. Those that an item's rows share go into all of them."""
    shared, item = (
        {name: text for name, text in texts.items() if model.parameters[name].level > Level.ROW},
        rows[current].get("item"),
    )
    return tuple(
        {**row, **(texts if place == current else shared if row.get("item") == item else {})}
        for place, row in enumerate(rows)
    )


@dataclass
class CaseReader:
    model: AnyModel
    time_unit: str
    decimal: str | None = "."
    column_units: Texts = field(default_factory=dict)
    _known: dict[tuple[str, str], Any] = field(default_factory=dict, init=False)

    def read(self, declared: Parameter, text: str) -> Any:
        key = (declared.name, text)
        if key not in self._known:
            if len(self._known) > 100_000:
                self._known.clear()
            unit = self.column_units.get(declared.name, "")
            self._known[key] = declared.read(text, self.time_unit, self.decimal, unit)
        return self._known[key]

    def values(self, texts: Texts) -> tuple[dict[str, Any], list[InputError]]:
        """The cells that can be read, and the faults of the others. Unused cells are passed over."""
        implied = self.model.implied(texts)
        values: dict[str, Any] = {}
        errors = []
        for name, declared in self.model.parameters.items():
            if declared.when and not declared.is_used(values):
                continue
            text = implied.get(name) or texts.get(name, "")
            if not text and not declared.required:
                values[name] = declared.default
                continue
            try:
                values[name] = self.read(declared, text)
            except InputError as error:
                errors.append(error)
        return values, errors

    def cases(self, rows: Sequence[Texts]) -> list[Any]:
        """The rows of one problem. Raises InputErrors."""
        shared = self._shared(rows) if len(rows) > 1 else [{}]
        cases, faults = [], []
        for index, texts in enumerate(rows):
            values, errors = self.values({**texts, **shared[index]})
            if not errors:
                try:
                    cases.append(self.model.case_type(**values))
                except InputError as error:
                    errors = [error]
            faults += [InputError(error.reason, error.field, index) for error in errors]
        if not faults and len(rows) > 1:
            faults = self._disagreements(rows, cases)
        if faults:
            raise InputErrors(faults)
        return cases

    def _sharers(self, rows: Sequence[Texts], declared: Parameter) -> list[str]:
        return [tidy(row.get("item", "")) if declared.level == Level.ITEM else "" for row in rows]

    def _shared(self, rows: Sequence[Texts]) -> list[dict[str, str]]:
        """A value that rows share need only be typed in one of them."""
        filled: list[dict[str, str]] = [{} for _ in rows]
        for name, declared in self.model.parameters.items():
            if declared.level > Level.ROW:
                owners = self._sharers(rows, declared)
                given: dict[str, str] = {}
                for owner, row in zip(owners, rows, strict=True):
                    if row.get(name, "").strip():
                        given.setdefault(owner, row[name])
                for owner, row, extra in zip(owners, rows, filled, strict=True):
                    if owner in given and not row.get(name, "").strip():
                        extra[name] = given[owner]
        return filled

    def _disagreements(self, rows: Sequence[Texts], cases: Sequence[Any]) -> list[InputError]:
        faults = []
        for name, declared in self.model.parameters.items():
            if declared.level > Level.ROW:
                first: dict[str, Any] = {}
                whose = "of one item" if declared.level == Level.ITEM else "of the list"
                for index, (owner, case) in enumerate(zip(self._sharers(rows, declared), cases, strict=True)):
                    value = getattr(case, name)
                    if first.setdefault(owner, value) != value:
                        reason = f"All rows {whose} share this, but an earlier one has {first[owner]}. Make them equal."
                        faults.append(InputError(reason, name, index))
        return faults
