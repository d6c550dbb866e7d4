"""The columns of records of lives, and reading their cells."""

import datetime
import re
from collections.abc import Collection

from core.basics.errors import FileError
from core.basics.numbers import is_number, quoted, stands_for_empty, tidy
from core.basics.quantities import COUNT, DURATION, MONEY, Quantity, read_quantity
from core.basics.units import DAYS_IN, time_unit_named
from core.files.headers import HeaderReader, time_units_in
from core.modelling.facts import Fact
from core.modelling.parameters import ITEM, Parameter
from core.records.columns import RecordOptions, Records
from core.records.dates import date_order, is_open_ended, read_date, time_of_day


def _column(name: str, quantity: Quantity | None, help: str, synonyms: str, usual: str = "") -> Parameter:
    own, label = tuple(filter(None, synonyms.split(", "))), name.replace("_", " ").capitalize()
    return Parameter(name=name, label=label, help=help, quantity=quantity, synonyms=own, fact=Fact(name, usual))


HEADERS = HeaderReader(
    (
        ITEM,
        _column(
            "time",
            DURATION,
            "The unit's age when it failed, or has reached; or how long a repair took.",
            "hours, days, weeks, months, years, duration, age, life, lifetime, time to failure, ttf, operating hours, "
            "operating time, running time, flight hours, repair time, cycles",
            "flying hours, running hours, hours run, hours flown, hours to failure, hours at failure, time on wing, "
            "time since new, time since overhaul, time since install, tsn, tso, tsi, age at removal, age at failure, "
            "time in service, service life, fh, turnaround, tat, repair days, repair hours",
        ),
        _column("cost", MONEY, "What a repair cost.", "repair cost, amount"),
        _column("entry", DURATION, "The age from which the unit was watched.", "entry age, age at entry, start age"),
        _column(
            "failed",
            None,
            "Whether the unit failed, or was still sound.",
            "failed y/n, failed yes/no, status, event, failure, category, state, outcome",
            "reason, removal reason, reason for removal, removal type, cause, result",
        ),
        _column("censored", None, "Whether the unit was still sound.", "suspended, running, still running"),
        _column(
            "quantity",
            COUNT,
            "How many units the row stands for.",
            "count, qty, units, frequency",
            "number, n, number of units, no of units, number in state, number in group, group size, freq",
        ),
        _column(
            "installed",
            None,
            "The date, or the meter reading, at which the unit was fitted.",
            "install date, date installed, installed date, installed on, installation date, fitted, start, start date",
            "date fitted, fitted on, installed at, fitted at, in service date, date on, hours at install, "
            "hours at installation, install hours, installed hours, hours on, meter at install",
        ),
        _column(
            "removed",
            None,
            "The date, or the meter reading, at which it came off.",
            "removal date, date removed, removed date, removed on, end, end date",
            "removed at, failure date, date failed, date off, hours at removal, removal hours, removed hours, "
            "hours off, meter at removal",
        ),
        _column(
            "now", None, "The meter's reading today.", "", "current hours, hours now, current meter, current reading"
        ),
        _column(
            "last_seen_running",
            None,
            "The age or date at the last inspection that the unit passed.",
            "",
            "last ok, last good, last seen ok, last seen working, last inspection ok, last ok inspection, "
            "last good inspection, last inspection, last passed, last inspected, previous inspection, from, from age, "
            "age from, lower, left, interval start, failed after, last ok hours, last ok date",
        ),
        _column(
            "found_failed",
            None,
            "The age or date at the inspection that found it failed. Empty if none has.",
            "",
            "first seen failed, failed inspection, found failed at, failure found, found at, found, to, to "
            "age, age to, "
            "upper, right, interval end, failed before, failed by, found failed hours, found failed date",
        ),
        _column(
            "machine",
            None,
            "In a log of replacements: the system in which the part was replaced.",
            "",
            "machine id, machineid, machine no, asset, assetnum, asset id, equipment, equipment no, aircraft, tail, "
            "tail no, tail number, vehicle, vehicle no, registration, system, hull, truck, truck no, lorry, "
            "bus, van, car, trailer, tractor, locomotive, loco, ship, vessel, helicopter, a/c, acft, fleet no, "
            "fleet number, reg, reg no, vehicle id, equipment id, asset no, functional location",
        ),
        _column("position", None, "Where in the machine, if it has several of the part.", "", "pos, slot, side"),
        _column(
            "replaced",
            None,
            "In a log of replacements: the date, or the machine's meter reading.",
            "",
            "date, datetime, date replaced, replacement date, replaced on, date changed, change date, work date, "
            "posting date, meter, hour meter, meter reading, airframe hours, machine hours, odometer",
        ),
    )
)
_LONGEST = 1e15


def has_two_moments(names: Collection[str]) -> bool:
    """Whether columns of these names bound a life on both sides."""
    return {"installed", "removed"}.issubset(names) or {"last_seen_running", "found_failed"}.issubset(names)


def unit_of(records: Records, *columns: str) -> str | None:
    """The time unit that the columns' headings or cells name."""
    for column in (each for each in columns if each in records.places):
        heading = records.header[records.places[column]]
        words = re.findall(r"[a-z]+", tidy(heading))
        named = records.units.get(column) or next(iter(time_units_in(heading)), None)
        in_cells = (
            "hour" if re.fullmatch(r"\d+:\d\d", text) else time_unit_named(text.split()[-1].lstrip("0123456789.,"))
            for text in records.cells(column)
            if text
        )
        if (
            unit := named
            or "hour" * bool({"fh", "meter", "tsn", "tso", "tsi"} & set(words))
            or next(filter(None, in_cells), None)
        ):
            return unit
    return None


def numbers(records: Records, column: str, quantity: Quantity, unit: str | None) -> list[float | None]:
    """In `unit`, where they are times. None for an empty cell."""
    decimal = records.decimal(name for name in records.places if name not in ("item", "machine", "position", "failed"))
    own_unit = records.units.get(column, "") if unit in DAYS_IN and quantity.time_power else ""

    def number(text: str) -> float | None:
        if not text or stands_for_empty(text) or (column == "found_failed" and tidy(text) in ("inf", "running")):
            return None
        value = read_quantity(text, quantity, unit or "day", decimal, own_unit)
        if not (value == 0 or 1 / _LONGEST <= value <= _LONGEST) or (quantity.is_whole and value % 1):
            raise ValueError(
                f"{quoted(text)} is not allowed. Enter a {'whole ' * quantity.is_whole}number of 0 or more."
            )
        return value

    return records.read(column, number)


class Clock:
    """Moments in some columns, all dates or all meter readings, as numbers on one scale."""

    def __init__(self, records: Records, options: RecordOptions, *columns: str) -> None:
        self._records, self._as_of = records, options.as_of
        texts = {text for column in columns for text in records.cells(column) if text and not stands_for_empty(text)}
        texts = {text for text in texts if not is_open_ended(text)}
        headings = tidy(" ".join(records.header[records.places[each]] for each in columns if each in records.places))
        are_numbers, named = (
            all(map(is_number, texts)),
            re.search(r"\b(hours?|hrs|fh|h|meter|odometer|km|miles|cycles)\b", headings),
        )
        self.is_meter = are_numbers and bool(named or not all(read_date(text, "dmy") for text in texts))
        self.unit = unit_of(records, *columns) if self.is_meter else "day"
        self._order = "" if self.is_meter else date_order([*texts, options.as_of], options.date_order)
        if self.is_meter:
            records.notes.append("The numbers are taken as readings of a meter, not as dates.")
        elif texts and all(len(text) == 5 for text in texts):
            records.notes.append(
                'The numbers are taken as a spreadsheet\'s dates. For a meter, put "hours" in the headings.'
            )

    def moments(self, column: str) -> list[float | None]:
        if self.is_meter:
            return numbers(self._records, column, DURATION, self.unit)
        pairs = zip(self._records.dates(column, self._order), self._records.read(column, time_of_day), strict=True)
        return [day.toordinal() + clock if day else None for day, clock in pairs]

    def stated_end(self) -> float | None:
        if not self._as_of:
            return None
        if self.is_meter and is_number(self._as_of):
            return read_quantity(self._as_of, DURATION, self.unit or "day")
        if self.is_meter or not (day := read_date(self._as_of, self._order)):
            wanted = (
                "a meter reading, as the records have"
                if self.is_meter
                else "a date. Type the last day of the records as 2024-03-31"
            )
            raise FileError(f"{quoted(self._as_of)} is not {wanted}.")
        return day.toordinal()

    def words(self, moment: float) -> str:
        return f"{moment:g}" if self.is_meter else str(datetime.date.fromordinal(int(moment)))
