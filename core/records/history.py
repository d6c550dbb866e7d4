"""Reading a demand history: a column for each period, a row for each period, or a row for each dated issue."""

import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.basics.errors import FileError
from core.basics.numbers import quoted, tidy
from core.basics.quantities import NUMBER, read_quantity
from core.basics.units import DAYS_IN, PERIODS, counted
from core.files.headers import HeaderReader
from core.files.sheet import MOST_CELLS, Row, Sheet
from core.maths.arrays import Array
from core.modelling.parameters import ITEM, LARGEST, Parameter
from core.records.columns import RecordOptions, Records
from core.records.dates import Period, date_order, read_period

HEADERS = HeaderReader(
    (
        ITEM,
        Parameter(name="year", label="Year", help=""),
        Parameter(name="base", label="Base", help="", synonyms=("site", "location")),
        Parameter(
            name="date",
            label="Date",
            help="",
            synonyms=("issue date", "date issued", "issued on", "demand date", "day", "month", "period"),
        ),
        Parameter(
            name="quantity",
            label="Quantity",
            help="",
            synonyms=("qty", "demand", "issued", "units", "quantity issued", "qty issued", "count"),
        ),
    )
)
_NO_RECORD = {"", "na", "n/a"}

Key = tuple[str, str]  # an item and a base


@dataclass(frozen=True)
class History:
    keys: Sequence[Key]
    demands: Array  # by key and period, oldest first; NaN where there is no record
    returns: Array  # by key, the negative quantities met
    numbers: Array  # of the periods
    labels: tuple[str, str]  # the first period and the last
    unit: str  # of a period, if it is known
    notes: tuple[str, ...]


def header_score(row: Row) -> float:
    """A row of small quantities can look like numbered periods, but those never repeat."""
    periods = [period for period in map(read_period, row[:60]) if period]
    named = sum(bool(period.unit) for period in periods)
    return 2 * HEADERS.score(row) + (named if len(set(periods)) == len(periods) else 0) * (named > len(row[:60]) / 3)


def _quantity(text: str, decimal: str | None, blank: float) -> float:
    if text.lower() in _NO_RECORD:
        return math.nan if text else blank
    value = read_quantity(text, NUMBER, "", decimal)
    if abs(value) > LARGEST:
        raise ValueError(f"{quoted(text)} is too large for a quantity.")
    return value


def _keys(items: Sequence[str], bases: Sequence[str]) -> tuple[list[Key], Array]:
    """Each key once, as first spelt, and the place of each row's key."""
    found: dict[Key, tuple[int, Key]] = {}
    places = [
        found.setdefault((tidy(item), tidy(base)), (len(found), (item, base)))[0]
        for item, base in zip(items, bases, strict=True)
    ]
    return [key for _, key in found.values()], np.array(places)


def _evened(periods: Sequence[Period], texts: Sequence[str]) -> list[Period]:
    """Headings that are dates stand for the weeks or months that they are apart."""
    if len({period.unit for period in periods}) > 1:
        other = next(text for period, text in zip(periods, texts, strict=True) if period.unit != periods[0].unit)
        raise FileError(f"The periods {quoted(texts[0])} and {quoted(other)} are of different kinds. Keep one kind.")
    if periods[0].unit == "day" and periods[0].number > 1000:
        gap = float(np.median(np.diff(sorted(period.number for period in periods))))
        unit = next((unit for unit in PERIODS if abs(gap - DAYS_IN[unit]) <= 0.1 * DAYS_IN[unit]), None)
        if unit is None:
            raise FileError(f"The periods are about {gap:g} days apart. Use days, weeks, months, quarters or years.")
        periods = [Period.holding(datetime.date.fromordinal(period.number), unit) for period in periods]
    if periods[0].unit == "month" and max(periods).number < 12:  # months without years run as they stand
        return [Period("month", place) for place in range(len(periods))]
    if len(set(periods)) < len(periods):
        twice = next(text for place, text in enumerate(texts) if periods[place] in periods[:place])
        raise FileError(f"The period {quoted(twice)} stands twice. Keep one.")
    return list(periods)


def _from_grid(
    grid: Array, items: Sequence[str], bases: Sequence[str], texts: Sequence[str], order: str, notes: list[str]
) -> History:
    periods = _evened([period for text in texts if (period := read_period(text, order))], texts)
    in_time = np.argsort([period.number for period in periods])
    keys, places = _keys(items, bases)
    if len(keys) < len(items):
        notes.append(f"{counted(len(items) - len(keys), 'row')} repeat an item, and are added to it.")
    demands = np.zeros((len(keys), len(periods)))
    np.add.at(demands, places, np.maximum(grid[:, in_time], 0))
    numbers = np.array([periods[place].number for place in in_time])
    labels = (texts[in_time[0]], texts[in_time[-1]])
    return History(
        keys, demands, np.bincount(places, (grid < 0).sum(axis=1)), numbers, labels, periods[0].unit, tuple(notes)
    )


def _grid(records: Records, sheet: Sheet, places: Sequence[int], options: RecordOptions, notes: list[str]) -> Array:
    cells = [cell for place in places for cell in records.cells(place)]
    if blanks := cells.count(""):
        notes.append(
            f"{counted(blanks, 'blank cell')} taken as "
            f"{'zero' if options.blank_is_zero else 'missing, not zero'} (--blank)."
        )
    reader = partial(
        _quantity, decimal=options.decimal or sheet.decimal_of(cells), blank=0 if options.blank_is_zero else math.nan
    )
    return np.array([records.read(place, reader) for place in places]).T


def _lacks_year(text: str) -> bool:
    return bool(re.fullmatch(r"\d\d?|[a-z]{3,9}\.?|[qw]\d\d?", tidy(text)))


def _spread_over_years(
    grid: Array, years: Sequence[str], headings: Sequence[str], keys: Array
) -> tuple[Array, list[str]]:
    """A row for each item and year becomes one for each item. A year with no row has no record."""
    distinct = sorted(set(years))
    wide = np.full((keys.max() + 1, len(distinct), len(headings)), np.nan)
    wide[keys, [distinct.index(year) for year in years]] = grid
    return wide.reshape(len(wide), -1), [f"{year}-{heading}" for year in distinct for heading in headings]


def _from_issues(records: Records, sheet: Sheet, options: RecordOptions, notes: list[str]) -> History:
    records.note_unread()
    texts = records.cells("date")
    if "year" in records.places:
        texts = [
            f"{year}-{text}" if _lacks_year(text) else text
            for year, text in zip(records.cells("year"), texts, strict=True)
        ]
    elif lone := next((text for text in set(texts) if _lacks_year(text) and not text.isdigit()), ""):
        raise records.fault(
            texts.index(lone), "date", "the month has no year. Write it as 2024-01, or add a year column."
        )
    order = date_order(texts, options.date_order)
    named = {text: read_period(text, order) for text in set(texts)}
    units = {period.unit if period else "day" for period in named.values()}
    if len(units) == 1 and "day" not in units:
        periods = [period for text in texts if (period := named[text])]
        if periods[0].unit != options.period:
            notes.append(f"The file's own periods are used, not {options.period}s.")
    else:
        days = records.dates("date", order)
        if None in days:
            raise records.fault(days.index(None), "date", "it is empty. Give the date.")
        periods = [Period.holding(day, options.period) for day in days if day]
    quantities = (
        _grid(records, sheet, [records.places["quantity"]], options, notes)[:, 0]
        if "quantity" in records.places
        else np.ones(len(texts))
    )
    keys, places = _keys(records.items(), records.cells("base"))
    numbers = np.array([period.number for period in periods])
    span = np.arange(numbers.min(), numbers.max() + 1)
    if len(keys) * len(span) > MOST_CELLS:
        raise FileError(
            f"Items times periods is past the limit of {MOST_CELLS:,}. Choose longer periods, "
            "or check for a stray date."
        )
    demands = np.zeros((len(keys), len(span)))
    np.add.at(demands, (places, numbers - span[0]), np.maximum(quantities, 0))
    labels = (texts[numbers.argmin()], texts[numbers.argmax()])
    notes.append(
        f"Every {periods[0].unit or 'period'} from {labels[0]} to {labels[1]} counts in full, "
        "and one with no row has no demand."
    )
    if np.isnan(quantities).any():
        notes.append("A missing quantity leaves that item's whole period without a record.")
    if "item" not in records.places:
        notes.append("No column names the item, so all rows are taken as one item.")
    if "quantity" not in records.places:
        notes.append("No column is named quantity, so each row counts as one unit.")
    return History(keys, demands, np.bincount(places, quantities < 0), span, labels, periods[0].unit, tuple(notes))


def read_history(sheet: Sheet, options: RecordOptions) -> History:
    records = Records(sheet, HEADERS, sheet.header_row(header_score))
    if "year" in records.places and "date" not in records.places and not any(map(read_period, records.header)):
        records.places["date"] = records.places.pop("year")
    header, known, notes = records.header, records.places, records.notes
    if "date" in known and ({"item", "quantity"} & known.keys() or len(header) == 1):
        return _from_issues(records, sheet, options, notes)
    first_cells = records.cells(0)
    if (
        "item" not in known
        and len(header) > 1
        and len(first_cells) > 1
        and ("date" in known or not any(map(read_period, header[1:])))
        and all(read_period(text, "dmy") or read_period(text, "mdy") for text in first_cells)
    ):
        grid = _grid(records, sheet, range(1, len(header)), options, notes).T
        return _from_grid(
            grid, header[1:], [""] * len(grid), first_cells, date_order(first_cells, options.date_order), notes
        )
    order = date_order(header, options.date_order)
    places = [place for place, text in enumerate(header) if read_period(text, order)]
    if len(places) < 2:
        raise FileError(
            f"{sheet.name} needs columns named for periods, such as JAN96 or 1998-01, "
            "or else a date and a quantity column."
        )
    item_column = known.get("item", 0 if 0 not in (*places, *known.values()) else len(header))
    records.note_unread({*places, item_column})
    items, bases, texts = records.items(item_column), records.cells("base"), [header[place] for place in places]
    grid = _grid(records, sheet, places, options, notes)
    if "year" in known and all(map(_lacks_year, texts)):
        (keys, owners), years = _keys(items, bases), records.cells("year")
        if len(set(zip(owners.tolist(), years, strict=True))) < len(years):
            raise FileError(f"{sheet.name} has an item twice in one year. Keep one row for each.")
        grid, texts = _spread_over_years(grid, years, texts, owners)
        if unknown := next((text for text in texts if not read_period(text)), ""):
            raise FileError(f"{quoted(unknown)} is not a period. Check the year column.")
        items, bases = [item for item, _ in keys], [base for _, base in keys]
    return _from_grid(grid, items, bases, texts, order, notes)
