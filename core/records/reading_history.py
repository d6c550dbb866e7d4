"""Reading a demand history, whichever of its layouts it has."""

from dataclasses import replace

from core.basics.errors import FileError
from core.basics.numbers import first_quoted
from core.data.importing import Part
from core.files.contents import is_numbers
from core.files.sheet import ROWS_ABOVE_HEADER, Sheet, with_one_reading
from core.modelling.model import AnyModel
from core.records import life_columns
from core.records.columns import RecordOptions, Records
from core.records.dates import read_periods
from core.records.history import HEADERS, History, header_score
from core.records.ledgers import from_ledger
from core.records.period_grids import from_period_columns, from_period_rows, has_period_rows
from core.records.split_periods import with_one_column_for_each_period

_LEAST_PERIODS = 3


class HoldsLives(FileError):
    """Removal records were opened as a demand history."""


def _period_count(header: tuple[str, ...]) -> int:
    return sum(map(bool, read_periods(header, "dmy").values()))


def read_history(sheet: Sheet, options: RecordOptions) -> History:
    sheet = with_one_column_for_each_period(sheet, options.words)
    records = Records(sheet, HEADERS, options.choices, header_score)
    known, periods = records.places, _period_count(records.header)
    if periods >= _LEAST_PERIODS and known.get("date") not in records.said:
        # Beside a column for each period, these say something else, such as the last issue or the stock.
        for name in ("quantity", *["date"] * ("item" in known)):
            known.pop(name, None)
    if "year" in known and "date" not in known and not periods:
        known["date"] = known.pop("year")
    if "date" not in known and periods < 2 and not has_period_rows(records):
        lives = {match.name for match in life_columns.HEADERS.matches(records.header)}
        if "time" in lives or life_columns.has_two_moments(lives):
            raise HoldsLives(
                f"{records.name} seems to hold the lives of units (rotable fit life), and no demand by date or period."
            )
    if "date" in known and ({"item", "quantity"} & known.keys() or not has_period_rows(records) or _repeats(records)):
        history = from_ledger(records, options)
    else:
        history = (
            from_period_rows(records, options) if has_period_rows(records) else from_period_columns(records, options)
        )
    if not history.facts:
        return history
    numeric = (
        place
        for place, heading in enumerate(records.header)
        if heading in history.facts and is_numbers(records.cells(place))
    )
    decimal = records.decimal(numeric)
    facts = {
        heading: {key: text if decimal == "." else with_one_reading(text) for key, text in texts.items()}
        for heading, texts in history.facts.items()
    }
    note = f"Kept with each item: {first_quoted(list(facts))}."
    return replace(history, facts=facts, decimal=decimal, notes=(*history.notes, note))


def _repeats(records: Records) -> bool:
    """Whether a date repeats or a column holds names, as in a ledger and never with a row for each period."""
    dates = records.cells("date")
    return len(set(dates)) < len(dates) or not all(is_numbers(records.cells(place)) for place in records.unread())


def is_history(sheet: Sheet) -> bool:
    """Whether a sheet opened as a parts list holds a history instead."""
    for row in sheet.rows[:ROWS_ABOVE_HEADER]:
        names = {match.name for match in HEADERS.matches(row)}
        if {"item", "date", "quantity"} <= names or ("item" in names and _period_count(row) >= _LEAST_PERIODS):
            return True
    return False


def is_ledger(model: AnyModel, part: Part) -> bool:
    """A count of stock may have dates too, but it names an item only once at each base."""
    places = part.table.places(model)
    if "item" not in places or not is_history(part.sheet):
        return False
    keys = zip(*(part.table.cells(places[name]) for name in ("item", "base") if name in places), strict=True)
    return len(set(keys)) < len(part.table.rows)
