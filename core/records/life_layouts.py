"""The ways in which lives are recorded: as ages, as two moments, by inspections, or as a log of replacements."""

import math
from dataclasses import dataclass
from itertools import pairwise

from core.basics.numbers import tidy
from core.basics.quantities import DURATION, MONEY
from core.basics.units import whole
from core.records.columns import RecordOptions, Records
from core.records.dates import is_open_ended
from core.records.life_columns import Clock, numbers, unit_of


@dataclass(frozen=True, slots=True)
class Life:
    row: int  # of the records; its item, count and any word on failure hold for this life
    age: float
    is_running: bool = False  # whatever its row says
    seen_running: float | None = None  # the last age at which a unit that was found failed had passed
    is_stated: bool = False  # the row's word on failure is not about this life, or came too late for it


Found = tuple[list[Life], str | None]  # and the time unit


def _filled(records: Records, column: str, values: list[float | None], what: str) -> list[float]:
    if None in values:
        raise records.fault(values.index(None), column, f"it is empty. {what}")
    return [value for value in values if value is not None]


def from_ages(records: Records, column: str) -> Found:
    unit = None if column == "cost" else unit_of(records, column)
    ages = _filled(
        records, column, numbers(records, column, MONEY if column == "cost" else DURATION, unit), "Enter a number."
    )
    has_word = bool({"failed", "censored"} & records.places.keys())
    is_open = [
        (not text or is_open_ended(text)) and "removed" in records.places and not has_word
        for text in records.cells("removed")
    ]
    return [Life(row, age, running) for row, (age, running) in enumerate(zip(ages, is_open, strict=True))], unit


def _last_moment(records: Records, clock: Clock, moments: list[float | None]) -> float:
    last = math.floor(max(each for each in moments if each is not None))
    records.notes.append(
        f"Units that are still fitted count as running until {clock.words(last)}, the last date in the file. "
        "Give another if need be (--as-of)."
    )
    return last


def from_two_moments(records: Records, options: RecordOptions) -> Found:
    clock = Clock(records, options, "installed", "removed")
    starts = _filled(records, "installed", clock.moments("installed"), "Give the date, or the reading.")
    ends, stated = clock.moments("removed"), clock.stated_end()
    nows = clock.moments("now") if clock.is_meter else [None] * len(starts)
    last = (
        stated
        if stated is not None or clock.is_meter or None not in ends
        else _last_moment(records, clock, [*starts, *ends])
    )
    cut_off = math.inf if stated is None else stated + 1e-9 if clock.is_meter else stated + 1
    lives = []
    for row, (start, end, now) in enumerate(zip(starts, ends, nows, strict=True)):
        until = last if now is None else now
        if end is not None and end < start:
            raise records.fault(row, "installed", "it is after the removal.")
        if start >= cut_off:
            continue
        if end is not None and end < cut_off:
            lives.append(Life(row, end - start))
        elif until is None:
            raise records.fault(
                row,
                "removed",
                'it is empty, so the unit still runs. Give its meter\'s reading in a column "now" (--as-of).',
            )
        else:
            lives.append(
                Life(row, max(0, until - (start if clock.is_meter else math.floor(start))), True, None, end is not None)
            )
    if later := sum(life.is_stated for life in lives) + len(starts) - len(lives):
        records.notes.append(
            f"What happened after {options.as_of} does not count. That touches {whole(later)} of the rows."
        )
    return lives, clock.unit


def from_inspections(records: Records, options: RecordOptions) -> Found:
    """A failure lies between the last inspection passed, or else the start, and the one that found it."""
    columns = ("last_seen_running", "found_failed")
    if "installed" in records.places:
        clock = Clock(records, options, "installed", *columns)
        starts = _filled(records, "installed", clock.moments("installed"), "Give the date, or the reading.")
        unit = clock.unit
        passed, found = (
            [each and each - start for each, start in zip(clock.moments(name), starts, strict=True)] for name in columns
        )
    else:
        unit = unit_of(records, *columns)
        passed, found = (numbers(records, name, DURATION, unit) for name in columns)
    lives = []
    for row, (low, high) in enumerate(zip(passed, found, strict=True)):
        if low is None and high is None:
            raise records.fault(row, columns[1], "it is empty, and so is the last inspection passed. Give one of them.")
        if (low or 0) < 0 or (high is not None and high < (low or 0)):
            raise records.fault(row, columns[1], "the dates or ages of this row are out of order.")
        lives.append(Life(row, low or 0, True) if high is None else Life(row, high, False, low or 0))
    return lives, unit


def from_replacements(records: Records, options: RecordOptions, column: str) -> Found:
    """A life runs from one replacement of a part in a machine to the next. The last one is still running."""
    clock = Clock(records, options, column)
    moments, stated = (
        _filled(records, column, clock.moments(column), "Give the date, or the reading."),
        clock.stated_end(),
    )
    machines = list(map(tidy, records.items("machine")))
    places: dict[tuple[str, str, str], dict[float, int]] = {}
    readings: dict[str, float] = {}
    for row, key in enumerate(
        zip(machines, map(tidy, records.items()), map(tidy, records.cells("position")), strict=True)
    ):
        if stated is None or moments[row] < stated + (1e-9 if clock.is_meter else 1):
            places.setdefault(key, {}).setdefault(moments[row], row)
            readings[key[0]] = max(readings.get(key[0], 0), moments[row])
    last = stated if stated is not None or clock.is_meter else _last_moment(records, clock, [*moments])
    lives = []
    for key, rows in places.items():
        lives += [Life(rows[end], end - start) for start, end in pairwise(sorted(rows))]
        until = readings[key[0]] if last is None else last
        lives.append(Life(rows[max(rows)], max(0, until - max(rows)), True, None, True))
    records.notes.append(
        f"Each life runs from one replacement in a {records.heading('machine')} to the next. The time before the first "
        f"is not known, and is left out.{' The last runs to its latest reading.' * (last is None)}"
    )
    return lives, clock.unit
