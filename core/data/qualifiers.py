"""What stands beside a number and changes it: a price unit, a column of time units, "$000", "last 24 months".

Each is worked into the cells once, on import or pasting, and then taken out of the table, so that it can't count twice.
"""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import replace

from core.basics.numbers import (
    CURRENCY_SIGN,
    decimal_mark_shown,
    exact_text,
    has_two_readings,
    quoted,
    read_number,
    tidy,
    under_mark,
)
from core.basics.quantities import Quantity
from core.basics.units import rounded, time_unit_named
from core.data.data_set import DataColumn, DataTable
from core.data.meanings import header_reader, inputs_of, with_meaning
from core.files.headers import Match, column_qualified
from core.files.scales import money_scale, priced_for, time_span
from core.files.sheet import FullNumber, TrueNumber, with_one_reading, with_unit_added
from core.modelling import facts
from core.modelling.model import AnyModel

_PRICE_UNIT = re.compile(r"(price|pricing|cost) ?(uni?t?\.?|basis|qty|quantity)|per|/|peinh|preiseinheit|price per")
_USUAL_PRICE_UNITS = {"1", "10", "100", "1000", "10000"}


def _pieces(cell: str) -> str:
    """The bare count in "1.000", "per 100" or "each"."""
    return re.sub(r"^(per|/) ?| ?(ea|each|pcs?|st)$|[.,' ](?=000\b)|[.,]00?$", "", tidy(cell)) or "1"


class _Folding:
    def __init__(self, model: AnyModel, table: DataTable, said: Container[int]) -> None:
        self.model, self.table, self.said, self.reader = model, table, said, header_reader(model)
        self.notes: list[str] = []
        self.trouble = ""

    def _name(self, place: int, heading: str = "") -> str:
        """The input that a column gives, or that the preview would propose for it."""
        column = self.table.columns[place]
        heading, name = heading or column.heading, column.meaning(self.model).name
        return (
            name if name or place in self.said else self.reader.match(heading).name or self.reader.guess(heading).name
        )

    def _quantity(self, place: int, heading: str = "") -> Quantity:
        name = self._name(place, heading)
        return (inputs_of(self.model)[name].quantity if name else None) or Quantity()

    def _put(self, place: int, cells: Sequence[str]) -> None:
        rows = []
        for row, cell in zip(self.table.rows, cells, strict=True):
            changed = [*row[:place], cell, *row[place + 1 :]] if place < len(row) else list(row)
            while changed and not changed[-1]:
                changed.pop()
            rows.append(tuple(changed))
        self.table = replace(self.table, rows=tuple(rows))

    def _times(self, cell: str, factor: float, is_own: Callable[[str], object] = lambda _: False) -> str:
        """A cell that can't be read stays, to be reported in its row. So does one with a scale or unit of its own."""
        if factor == 1:
            return cell
        try:
            typed = read_number(with_one_reading(cell), self.table.decimal)
        except ValueError as error:
            if has_two_readings(cell):  # a mark that is chosen later would find it unscaled
                self.trouble = str(error)
            return cell
        if is_own(typed.rest):
            return cell
        sign = re.search(CURRENCY_SIGN, cell, re.IGNORECASE) if typed.is_money else None
        digits = exact_text(typed.value * factor)
        # The result shows the decimal mark that the cell showed, and no other, as other columns are read by it.
        mark = None if isinstance(cell, TrueNumber) else decimal_mark_shown(cell)
        if mark and "e" not in digits:
            digits = (digits if "." in digits else f"{digits}.00").replace(".", mark)
        text = f"{sign[0] if sign else ''}{digits} {typed.rest}".strip()
        return under_mark(text, mark, self.table.decimal) if mark else TrueNumber(text)

    def _rename(self, place: int, heading: str, match: Match) -> None:
        columns = list(self.table.columns)
        columns[place] = DataColumn(heading, {self.model.name: match})
        self.table = replace(self.table, columns=tuple(columns))

    def scaled_money(self, place: int) -> None:
        column = self.table.columns[place]
        scale = money_scale(column.heading) or priced_for(column.heading)
        if not scale or not self._quantity(place, scale[2]).is_money:
            return
        factor, _, heading = scale
        has_own = re.compile(r"k\b|thousand|million").match
        cells = self.table.cells(place)
        self._put(
            place, [each if isinstance(each, FullNumber) else self._times(each, factor, has_own) for each in cells]
        )
        name, known = column.meaning(self.model).name, self.reader.match(heading)
        if not name and place not in self.said and known.name not in self.table.places(self.model):
            name = known.name
        self._rename(place, heading, known if name and known.name == name else self.reader.read_as(heading, name))
        self.notes.append(f"{quoted(column.heading)} is multiplied by {rounded(factor)}.")

    def demand_over_a_span(self, place: int) -> None:
        column, inputs = self.table.columns[place], inputs_of(self.model)
        if not (span := time_span(column.heading)):
            return
        count, unit, rest = span
        name = self._name(place, rest)
        if not column.meaning(self.model).name:
            has_demand = any(inputs[each].fact in facts.GIVING_DEMAND for each in self.table.places(self.model))
            if has_demand or not name or inputs[name].fact is not facts.DEMAND:
                return
        elif self._quantity(place).time_power >= 0 or column.meaning(self.model).unit != "?":
            return
        self._put(place, [self._times(cell, 1 / count, time_unit_in) for cell in self.table.cells(place)])
        doubt = f"It is {quoted(column.heading)} divided by {count}."
        self._rename(place, f"{rest} (per {unit})", Match(name, unit, doubt=doubt))

    def price_unit(self, place: int) -> None:
        """SAP's prices are for 1, 10, 100 or 1,000 pieces."""
        heading, cells = self.table.header[place], self.table.cells(place)
        if place in self.said or not _PRICE_UNIT.fullmatch(tidy(heading)):
            return
        counts = {cell: _pieces(cell) for cell in set(cells) - {""}}
        is_usual = bool(counts) and set(counts.values()) <= _USUAL_PRICE_UNITS
        if self.table.columns[place].meaning(self.model).name and not is_usual:
            return  # it is the only price
        if not any(count.isdecimal() for count in counts.values()):
            return
        self.table = with_meaning(self.table, place, self.model, Match())
        others = [each for each in range(len(self.table.columns)) if each != place]
        prices = [
            each for each in others if (name := self._name(each)) and inputs_of(self.model)[name].fact is facts.PRICE
        ]
        is_plain = place - 1 in prices or is_usual or len(heading) > 3
        if not prices or set(counts.values()) == {"1"}:
            return
        if not is_plain or not all(count.isdecimal() and int(count) for count in counts.values()):
            self.trouble = (
                f"{quoted(heading)} may say how many pieces a price is for. If so, put it beside the price, with a "
                f'whole number in each row. If not, leave it unread (--column "{heading}=").'
            )
            return
        for price in prices:
            pairs = zip(self.table.cells(price), cells, strict=True)
            self._put(price, [self._times(cell, 1 / int(counts.get(count, 1))) for cell, count in pairs])
            self.notes.append(f"{quoted(self.table.header[price])} is divided by {quoted(heading)}, for one piece.")
        self._put(place, ["1" * bool(cell) for cell in cells])

    def time_units(self, place: int) -> None:
        """A column such as "TAT unit", with days in one row and weeks in the next."""
        heading = self.table.header[place]
        stem = column_qualified(heading)
        if stem is None or place in self.said or self.table.columns[place].meaning(self.model).name == "time_unit":
            return
        cells = self.table.cells(place)
        units = {cell: time_unit_in(cell) for cell in set(cells) - {""}}
        timed = [each for each in range(len(self.table.columns)) if each != place and self._quantity(each).time_power]
        named = (each for each in timed if stem and self._name(each) == self._name(place, stem))
        target = next(named, place - 1 if place - 1 in timed else None)
        if target is None or not any(units.values()):
            return
        is_rate = self._quantity(target).time_power < 0
        words = {cell: (f"per {unit}" if is_rate else f"{unit}s") if unit else cell for cell, unit in units.items()}
        pairs = zip(self.table.cells(target), cells, strict=True)
        self._put(
            target,
            [with_unit_added(cell, words.get(unit, "")) for cell, unit in pairs],
        )
        self._put(place, [""] * len(cells))
        self.table = with_meaning(self.table, place, self.model, Match())
        self.notes.append(f"The units in {quoted(heading)} are moved into {quoted(self.table.header[target])}.")


def time_unit_in(cell: str) -> str | None:
    return time_unit_named(re.sub(r"^(per |/ ?)|\(s\)$", "", tidy(cell)))


def with_row_qualifiers(model: AnyModel, table: DataTable) -> tuple[DataTable, list[str], str]:
    """As `with_qualifiers`, for rows under headings that are settled: only what unread columns say in each row."""
    read = {place for place, column in enumerate(table.columns) if column.meaning(model).name}
    folding = _Folding(model, table, read)
    for fold in (folding.price_unit, folding.time_units):
        for place in range(len(table.columns)):
            fold(place)
    return folding.table, folding.notes, folding.trouble


def with_qualifiers(model: AnyModel, table: DataTable, said: Container[int]) -> tuple[DataTable, list[str], str]:
    """The table, remarks on what was done, and why it can't be used, if so. `said`: columns that the user spoke of."""
    folding = _Folding(model, table, said)
    for fold in (folding.scaled_money, folding.demand_over_a_span, folding.price_unit, folding.time_units):
        for place in range(len(table.columns)):
            fold(place)
    return folding.table, folding.notes, folding.trouble
