"""A parts list as input to a model: its cells, with the columns it lacks filled in."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from core.basics.errors import FileError, InputError, InputErrors
from core.basics.numbers import exact_text, quoted, tidy
from core.basics.report import Cell
from core.basics.units import Units
from core.files.parts_list import PartsList, check_columns, columns_of, time_unit_of
from core.files.sheet import is_total
from core.inputs import CaseReader, Entry, Texts, entry_of
from core.modelling.model import AnyModel, Example
from core.modelling.parameters import Level, Role
from core.single_case import file_cell


def settled_by(model: AnyModel, parts: PartsList) -> frozenset[str]:
    """The inputs that a list gives, or that its own options leave unused."""
    places = parts.places
    implied = model.implied(dict.fromkeys(places, "given"))
    options = {name: {value} for name, value in implied.items()}
    for name, place in places.items():
        if (declared := model.parameters.get(name)) and declared.choices:
            options[name] = set()
            for text in set(parts.cells(place)):
                with suppress(InputError):
                    options[name].add(declared.read(text, ""))
    unused = (
        name
        for name, declared in model.parameters.items()
        if declared.when and declared.when[0] in options and options[declared.when[0]].isdisjoint(declared.when[1:])
    )
    return frozenset((*places, *implied, *unused))


def fills_of(model: AnyModel, entry: Entry, settled: frozenset[str]) -> dict[str, str]:
    """What the form offers to a list. Names and today's policy belong to one item alone."""
    return {
        name: text
        for name, text in entry.all_rows()[0].items()
        if name in model.parameters
        and name not in ("item", "base", *settled)
        and model.parameters[name].role in (Role.INPUT, Role.SETTING)
    }


class ListInputs:
    def __init__(
        self, model: AnyModel, parts: PartsList, fills: Texts, time_unit: str, fill_decimal: str = "."
    ) -> None:
        """`fills` gives the text for columns that the list lacks. Raises FileError."""
        check_columns(parts)
        self.model, self.parts, self.places = model, parts, parts.places
        self.columns = columns_of(model)
        self.fills, self._bad_fills = {}, {}
        for name, text in fills.items():
            if name not in self.places and text.strip():
                try:
                    value = file_cell(self.columns[name].read(text, time_unit, fill_decimal))
                    self.fills[name] = value if isinstance(value, str) else exact_text(value or 0)
                except InputError as error:
                    self._bad_fills[name] = error.reason
        own_unit, units = time_unit_of(parts) or "", {}
        for match in parts.matches:
            quantity = self.columns[match.name].quantity if match.name else None
            if quantity and quantity.time_power:
                units[match.name] = match.unit if match.unit.strip("% ") else f"{match.unit} {own_unit}".strip()
            elif quantity:
                units[match.name] = "%" * ("%" in match.unit)
        self.reader = CaseReader(model, time_unit, parts.decimal, units)
        self._row_fills = {
            name for name in self.fills if self.columns[name].quantity and self.columns[name].level == Level.ROW
        }
        self._list_wide = {
            name: self._one_value(name) for name in self.places if self.columns[name].level == Level.LIST
        }

    def _one_value(self, name: str) -> str:
        """A list-wide setting need only stand in one row."""
        typed = sorted(set(self.parts.cells(self.places[name])) - {""})
        try:
            differ = len({self.reader.read(self.columns[name], text) for text in typed}) > 1
        except InputError as error:
            raise FileError(f"{self.parts.name}, column {name}: {error.reason}") from None
        if differ:
            raise FileError(
                f"{name} holds for the whole list, but its column has {quoted(typed[0])} and "
                f"{quoted(typed[-1])}. Keep one."
            )
        return typed[0] if typed else ""

    def check_needs(self) -> None:
        """A column that every row needs and none has makes the whole list unusable."""
        absent = {
            name for name, declared in self.model.parameters.items()
            if name not in self.places and name not in self.fills and (declared.required or name in self._bad_fills)
        }  # fmt: skip
        for row in range(len(self.parts.rows)):
            if not absent:
                return
            texts = self.texts(row)
            values, implied = self.reader.values(texts)[0], self.model.implied(texts | {"base": ""})
            absent = {name for name in absent if self.columns[name].is_used(values) and name not in implied}
        for name in absent & set(self._bad_fills):
            raise FileError(f"{self.columns[name].label} ({name}): {self._bad_fills[name]}")
        if absent:
            names = ", ".join(name for name in self.columns if name in absent)
            raise FileError(f"{self.parts.name} has no column for {names}. Add it, or give one value for all rows.")

    def filled_in_words(self, units: Units) -> str:
        words, chosen = [], self.reader.values(self.texts(0))[0]
        chosen = {name: value for name, value in chosen.items() if name not in self.places}
        for name, text in self.fills.items():
            declared = self.columns[name]
            if declared.is_used(chosen) or declared.when[0] not in chosen:
                words.append(f"{declared.heading(units)} = {declared.choices.get(text, text)}")
        idle = [
            each.label
            for name in self.places
            if (each := self.columns[name]).when and each.when[0] in chosen and not each.is_used(chosen)
        ]
        filled = f"From the form, for every row: {'; '.join(words)}." * bool(words)
        return (filled + f" In the list, but not used with the form's choices: {'; '.join(idle)}." * bool(idle)).strip()

    def entry(self, rows: Sequence[int]) -> Entry:
        """Rows of the list as a single case."""
        typed = tuple(self.as_typed_in_form(row) for row in rows)
        shared = {name: text for row in typed for name, text in row.items()}
        entry = entry_of(self.model, Example("", typed))
        in_form = {name: text for name, text in shared.items() if not any(name in row for row in entry.rows)}
        return Entry(in_form, entry.rows, self.reader.time_unit)

    def texts(self, row: int) -> dict[str, str]:
        cells = self.parts.rows[row]
        count = len(cells)
        own = {name: cells[place] for name, place in self.places.items() if place < count}
        # A number that a row implies, such as a depot's demand, is not filled in from elsewhere.
        implied = {name: "" for name in self.model.implied(own) if name in self._row_fills} if self._row_fills else {}
        return {**self.fills, **implied, **own, **self._list_wide}

    def cell(self, row: int, name: str) -> str:
        place, cells = self.places.get(name), self.parts.rows[row]
        return self.fills.get(name, "") if place is None else cells[place] if place < len(cells) else ""

    def groups(self) -> list[list[int]]:
        """The rows that stand or fall together."""
        rows = range(len(self.parts.rows))
        if self.model.level == Level.ROW:
            return [[row] for row in rows]
        items: dict[str, list[int]] = {}
        for row in rows:
            items.setdefault(tidy(self.cell(row, "item")), []).append(row)
        if "" in items and len(items) > 1:
            raise FileError(
                f"{self.parts.name}, row {self.parts.lines[items[''][0]]}: the item is empty, so it is not clear "
                "which rows share a depot. Name the item in every row, and remove any row of totals."
            )
        return list(items.values())

    def cases(self, rows: Sequence[int]) -> list[Any]:
        """Raises InputErrors."""
        width = len(self.parts.header)
        if rows[-1] == len(self.parts.rows) - 1 and any(
            map(is_total, (self.cell(rows[-1], "item"), *self.parts.rows[-1][:2]))
        ):
            raise InputErrors([InputError("This looks like a row of totals. Remove it, or rename the item.", "item")])
        for index, row in enumerate(rows):
            if len(self.parts.rows[row]) > width:
                reason = "It has more cells than the header. Put quotation marks round any cell that holds a separator."
                raise InputErrors([InputError(reason, None, index)])
        return self.reader.cases([self.texts(row) for row in rows])

    def message(self, error: InputError, row: int) -> str:
        where = f"Row {self.parts.lines[row]}"
        if not error.field:
            return f"{where}: {error.reason}"
        heading = self.parts.header[self.places[error.field]] if error.field in self.places else error.field
        column = error.field if heading == error.field else f"{heading} ({error.field})"
        return f"{where}, column {column}: {self._bad_fills.get(error.field, error.reason)}"

    def echo(self, row: int, names: Sequence[str], case: Any | None) -> list[Cell]:
        """The inputs as they were understood, or as typed where they were not."""
        values = {} if case is None else vars(case)
        used = {name for name in names if name in values and self.columns[name].is_used(values)}
        texts = {} if used.issuperset(names) else self.texts(row)
        return [file_cell(values[name]) if name in used else self._read(name, texts.get(name, "")) for name in names]

    def _read(self, name: str, text: str) -> Cell:
        try:
            return file_cell(self.reader.read(self.columns[name], text)) if text else None
        except InputError:
            return self._as_typed(name, text)

    def as_typed_in_form(self, row: int) -> dict[str, str]:
        """The row with its units and decimal mark settled, so that it means the same anywhere."""
        names = [name for name in self.texts(row) if name == "item" or name in self.model.parameters]
        cells = zip(names, self.echo(row, names, None), strict=True)
        return {name: cell if isinstance(cell, str) else exact_text(cell) for name, cell in cells if cell is not None}

    def _as_typed(self, name: str, text: str) -> str:
        """The export drops the heading's unit, so a faulty cell takes it along."""
        unit, quantity = self.reader.column_units.get(name, ""), self.columns[name].quantity
        if not (unit and quantity and text[-1].isdigit()):
            return text
        time = unit.strip("% ")
        return text + "%" * ("%" in unit) + (f" {'per ' * (quantity.time_power < 0)}{time}" if time else "")
