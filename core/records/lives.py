"""Reading removal records, or records of repair times or costs."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from core.basics.errors import FileError
from core.basics.numbers import quoted, tidy
from core.basics.quantities import COUNT, DURATION, MONEY, Quantity, read_quantity
from core.basics.units import DAYS_IN, time_unit_named
from core.files.headers import HeaderReader
from core.files.sheet import Sheet
from core.maths.arrays import Array
from core.modelling.parameters import ITEM, Parameter
from core.records.columns import RecordOptions, Records
from core.records.dates import date_order, read_date, time_of_day


def _column(name: str, quantity: Quantity | None, synonyms: str) -> Parameter:
    return Parameter(name=name, label=name, help="", quantity=quantity, synonyms=tuple(synonyms.split(", ")))


HEADERS = HeaderReader(
    (
        ITEM,
        _column(
            "time",
            DURATION,
            "hours, days, weeks, months, years, duration, age, life, lifetime, "
            "time to failure, ttf, "
            "operating hours, operating time, running time, flight hours, repair time, cycles",
        ),
        _column("cost", MONEY, "repair cost, amount"),
        _column("entry", DURATION, "entry age, age at entry, start age"),
        _column("failed", None, "failed y/n, failed yes/no, status, event, failure, category, state, outcome"),
        _column("censored", None, "suspended, running, still running"),
        _column("quantity", COUNT, "count, qty, units, frequency"),
        _column(
            "installed",
            None,
            "install date, date installed, installed date, installed on, installation date, fitted, start, start date",
        ),
        _column("removed", None, "removal date, date removed, removed date, removed on, end, end date"),
    )
)
_YES = {"1", "y", "yes", "true", "t"}
_NO = {"0", "n", "no", "false"}
_FAILED = {"f", "fail", "failed", "failure"}
_RUNNING = {"c", "s", "censored", "suspended", "suspension", "running"}
_LONGEST = 1e15


@dataclass(frozen=True)
class Lives:
    time: Array
    failed: Array
    entry: Array
    count: Array
    # The last age at which a failed unit was seen running: 0 if never, `time` if its failure is exact. None: all are.
    seen_running: Array | None = None

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def exposure(self) -> float:
        return float(self.count @ (self.time - self.entry))


@dataclass(frozen=True)
class LifeRecords:
    by_item: dict[str, Lives]
    time_unit: str | None
    is_cost: bool
    notes: tuple[str, ...]


def _flags(records: Records, still_in: list[bool]) -> list[bool]:
    column = "failed" if "failed" in records.places else "censored"
    if column not in records.places:
        return [not each for each in still_in]
    true_or_false = "t" in map(tidy, set(records.cells(column)))

    def flag(text: str) -> bool | None:
        word = tidy(text)
        with suppress(ValueError):
            word = f"{float(word.replace(',', '.')):g}"
        if word in _YES | _NO or (word == "f" and true_or_false):
            return (word in _YES) == (column == "failed")
        if word and word not in _FAILED | _RUNNING:
            raise ValueError(
                f"{quoted(text)} does not say whether the unit failed. Use 1 and 0, yes and no, or F and C or S."
            )
        return word in _FAILED if word else None

    flags = records.read(column, flag)
    for row, (failed, running) in enumerate(zip(flags, still_in, strict=True)):
        if failed is None and not running:
            raise records.fault(row, column, "it is empty. Say whether the unit failed.")
        if failed and running:
            raise records.fault(row, "removed", "it is empty, but the unit failed. Give the date.")
    return [bool(failed) for failed in flags]


def _days(records: Records, options: RecordOptions, notes: list[str]) -> tuple[list[float], list[bool]]:
    order = date_order([*records.cells("installed"), *records.cells("removed"), options.as_of], options.date_order)
    starts, ends = records.dates("installed", order), records.dates("removed", order)
    if None in starts:
        raise records.fault(starts.index(None), "installed", "it is empty. Give the date.")
    today = read_date(options.as_of, order) if options.as_of else max(day for day in (*starts, *ends) if day)
    if today is None:
        raise FileError(f"{quoted(options.as_of)} is not a date. Type the last day of the records as 2024-03-31.")
    if None in ends and not options.as_of:
        notes.append(
            f"Units with no removal date count as running until {today}, the last date in the file. "
            "Give another if need be (--as-of)."
        )
    clocks = zip(records.read("installed", time_of_day), records.read("removed", time_of_day), strict=True)
    days = [
        ((end or today) - start).days + (stop - begin if end else 0)
        for start, end, (begin, stop) in zip(starts, ends, clocks, strict=True)
        if start
    ]
    if min(days) < 0:
        raise records.fault(
            days.index(min(days)), "installed", "it is after the removal, or after the last day of the records."
        )
    return days, [end is None for end in ends]


def _unit_of(records: Records) -> str | None:
    words = tidy(records.header[records.places["time"]]).replace("_", " ").split()
    named = records.units["time"] or next(filter(None, map(time_unit_named, words)), None)
    in_cells = (time_unit_named(text.split()[-1].lstrip("0123456789.,")) for text in records.cells("time") if text)
    return named or next(filter(None, in_cells), None)


def read_lives(sheet: Sheet, options: RecordOptions, wants_cost: bool = False) -> LifeRecords:
    records = Records(sheet, HEADERS, sheet.header_row(HEADERS.score))
    records.note_unread()
    places, notes = records.places, records.notes
    decimal = options.decimal or sheet.decimal_of(
        cell for name in ("time", "cost", "entry", "quantity") for cell in records.cells(name)
    )
    has_dates = "installed" in places and "removed" in places
    is_cost = "cost" in places and (wants_cost or not ("time" in places or has_dates))
    column = "cost" if is_cost else "time" if "time" in places else "removed"
    if column == "removed" and not has_dates:
        raise FileError(
            f"{sheet.name} has no column named time, hours or cost, nor both installed and removed. Rename its columns."
        )
    unit = None if is_cost else _unit_of(records) if column == "time" else "day"

    def numbers(name: str, quantity: Quantity, empty: float | None) -> list[float]:
        def number(text: str) -> float:
            if not text and empty is None:
                raise ValueError("it is empty. Enter a number.")
            if not text:
                return empty or 0
            own_unit = records.units[name] if unit in DAYS_IN and quantity.time_power else ""
            value = read_quantity(text, quantity, unit or "day", decimal, own_unit)
            if not (value == 0 or 1 / _LONGEST <= value <= _LONGEST) or (quantity.is_whole and value % 1):
                raise ValueError(
                    f"{quoted(text)} is not allowed. Enter a {'whole ' * quantity.is_whole}number of 0 or more."
                )
            return value

        return records.read(name, number)

    if column == "removed":
        times, still_in = _days(records, options, notes)
    else:
        times, still_in = numbers(column, MONEY if is_cost else DURATION, None), [False] * len(records.rows)
        if "removed" in places and not {"failed", "censored"} & places.keys():
            still_in = [not text for text in records.cells("removed")]
    time, failed = np.array(times), np.array(_flags(records, still_in))
    entry, count = np.array(numbers("entry", DURATION, 0)), np.array(numbers("quantity", COUNT, 1))
    for faulty, name, reason in (
        (failed & (time == 0), column, "a failure at 0 fits no life pattern. Give its true age, or take it out."),
        (entry > time, "entry", "the unit is watched only from after its last age."),
    ):
        if faulty.any():
            raise records.fault(int(faulty.argmax()), name, reason)
    if not {"failed", "censored"} & places.keys() and not is_cost:
        notes.append("No column says which units failed, so every ended record counts as a failure.")
    if "quantity" in places:
        notes.append(
            f"Each row counts for as many units as its column {quoted(records.header[places['quantity']])} says."
        )
    items: dict[str, list[int]] = {}
    names: dict[str, str] = {}
    for row, item in enumerate(records.items()):
        items.setdefault(names.setdefault(tidy(item), item), []).append(row)
    if len(items) == len(records.rows) > 1 and "quantity" not in places:
        items = {"": list(range(len(records.rows)))}
        notes.append("Every row names another item, so all rows are taken together.")
    counts = (count > 0) & (failed | (time > entry))
    by_item = {item: np.array(rows)[counts[rows]] for item, rows in items.items()}
    lives = {item: Lives(time[rows], failed[rows], entry[rows], count[rows]) for item, rows in by_item.items()}
    return LifeRecords(lives, unit, is_cost, tuple(notes))
