"""A column as one model reads it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from core.basics.errors import FileError, InputError
from core.basics.numbers import are_plain, quoted, read_number, tidy
from core.basics.quantities import in_time_unit
from core.data.data_set import DataTable
from core.data.importing import own_time_unit
from core.data.meanings import inputs_of
from core.files.headers import UNKNOWN_UNIT
from core.modelling.model import AnyModel
from core.modelling.parameters import Parameter

_MOST_REMEMBERED = 20_000


@dataclass(eq=False)
class ReadColumn:
    role: str
    place: int
    heading: str
    declared: Parameter
    unit: str  # of its bare numbers; empty for the data set's
    time_unit: str
    decimal: str | None
    site: str = ""
    trouble: str = ""  # why its numbers could be misread
    _known: dict[str, Any] = field(default_factory=dict)

    def read(self, text: str) -> Any:
        """Raises InputError."""
        if (value := self._known.get(text)) is None:
            if self.trouble:
                raise InputError(self.trouble, self.declared.name)
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            value = self._known[text] = self.declared.read(text, self.time_unit, self.decimal, self.unit)
        return value

    def plain_numbers(self, texts: Sequence[str]) -> list[float] | None:
        """As `read` for each, and far quicker. None unless all are bare numbers that need no second look."""
        declared, quantity = self.declared, self.declared.quantity
        if not quantity or self.trouble or not are_plain(texts, self.decimal):
            return None
        values = list(map(float, texts))
        if quantity.is_share and "%" in self.unit:
            values = [value / 100 for value in values]
        if (unit := self.unit.strip("% ")) and (scale := in_time_unit(1, quantity, unit, self.time_unit)) != 1:
            values = [value * scale for value in values]
        return values if declared.allows_all(values) and not (quantity.is_share and max(values) > 1) else None


def _look_like_shares(cells: Iterable[str]) -> bool:
    largest = 0.0
    for cell in cells:
        with suppress(ValueError):
            if not (typed := read_number(cell)).rest and (largest := max(largest, typed.value)) > 1:
                return False
    return largest > 0


def read_columns(model: AnyModel, role: str, table: DataTable, time_unit: str) -> list[ReadColumn]:
    own_unit, unit_trouble, columns = "", "", []
    try:
        own_unit = own_time_unit(model, table) or ""
    except FileError as error:
        unit_trouble = str(error)
    firsts: dict[tuple[str, str], ReadColumn] = {}
    for place, column in enumerate(table.columns):
        if not (match := column.meaning(model)).name:
            continue
        declared, heading = inputs_of(model)[match.name], quoted(column.heading)
        unit = "%" * ("%" in match.unit)
        if declared.quantity and declared.quantity.time_power:
            unit = match.unit if match.unit.strip("% ") else f"{unit} {own_unit}".strip()
        read = ReadColumn(role, place, column.heading, declared, unit, time_unit, table.decimal, tidy(match.site))
        first = firsts.setdefault((match.name, read.site), read)
        if first is not read:
            both = f"The columns {quoted(first.heading)} and {heading} both give {match.name}. Keep one of them."
            first.trouble = read.trouble = both
        elif match.name == "time_unit":
            read.trouble = unit_trouble
        elif match.unit == UNKNOWN_UNIT:
            read.trouble = f"The unit in the heading {heading} is not understood. Use hours to years, % or none."
        elif "%" in unit and _look_like_shares(dict.fromkeys(table.cells(place))):
            read.trouble = (
                f"The heading {heading} says percent, but no value is above 1, so they may be shares. "
                "Take the % out of the heading, or put it in the cells."
            )
        columns.append(read)
    return columns
