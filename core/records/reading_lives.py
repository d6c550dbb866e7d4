"""Reading removal records, or records of repair times or costs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from core.basics.errors import FileError
from core.basics.numbers import is_number, quoted, tidy
from core.basics.quantities import COUNT, DURATION
from core.files.contents import is_line_numbers, is_numbers, may_name_items
from core.files.sheet import ROWS_ABOVE_HEADER, Sheet
from core.records.columns import RecordOptions, Records
from core.records.ledgers import ASIDE
from core.records.life_columns import HEADERS, has_two_moments, numbers
from core.records.life_layouts import Found, Life, from_ages, from_inspections, from_replacements, from_two_moments
from core.records.lives import Lives
from core.records.removal_reasons import failure_flags

EVERY_END_A_FAILURE = "No column says which units failed, so every ended record counts as a failure."
_DESCRIBES = re.compile(r"^((part|item|component|material) )?(description|desc\.?|name|nomenclature)$")
_HOURS = re.compile(r"\b(hours?|hrs)\b")
_OWN_HOURS_AT_REMOVAL = re.compile(
    r"(flying|flight|operating|running) (hours|hrs) (at removal|when removed|at failure)"
)
_OF_A_REPAIR = re.compile(r"repair|turnaround|\btat\b")


class Wanted(Enum):
    LIVES = "lives"
    REPAIR_TIMES = "times"
    REPAIR_COSTS = "costs"


@dataclass(frozen=True)
class LifeRecords:
    by_item: dict[str, Lives]
    time_unit: str | None
    is_cost: bool
    notes: tuple[str, ...]
    passed_over: str = ""  # says which other columns could have given the answer
    descriptions: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by heading and tidy item


def _ways(records: Records, wanted: Wanted) -> list[tuple[str, ...]]:
    """The sets of columns that could give the answer, the best first."""
    places = records.places
    ways = [
        ("time",),
        ("installed", "removed"),
        ("last_seen_running", "found_failed"),
        ("machine", "replaced"),
        ("machine", "removed"),
        ("cost",),
    ]
    heading = records.header[places["time"]] if "time" in places and places["time"] not in records.said else ""
    if wanted is Wanted.LIVES and _OF_A_REPAIR.search(tidy(heading)):
        ways.insert(-1, ways.pop(0))
    elif wanted is Wanted.LIVES and HEADERS.is_usual_name(
        heading
    ):  # such as time since new, which may span several lives
        ways.insert(1, ways.pop(0))
    elif wanted is Wanted.REPAIR_COSTS:
        ways.insert(0, ways.pop())
    found = [way for way in ways if set(way) <= places.keys()]
    return [way for way in found if way != ("machine", "removed") or "installed" not in places]


def _is_hours_at_removal(heading: str, header: Sequence[str]) -> bool:
    """Not where another heading has hours too, which may be the meter's at the installation."""
    if HEADERS.match(heading).name == "removed":
        return bool(_HOURS.search(tidy(heading)))
    is_only = sum(bool(_HOURS.search(tidy(each))) for each in header) == 1
    return is_only and bool(_OWN_HOURS_AT_REMOVAL.fullmatch(tidy(heading)))


def _as_ages_if_alone(records: Records) -> None:
    """With no installation to count from, "Hours at removal" is the unit's own age."""
    places = records.places
    for place, heading in enumerate(records.header):
        is_lone = not {"time", "installed"} & places.keys() and _is_hours_at_removal(heading, records.header)
        if is_lone and place not in records.said:
            records.places = {name: each for name, each in places.items() if each != place} | {"time": place}
            records.notes.append(
                f"{records.heading('time')} is taken as the unit's own age, not as its machine's meter."
            )
            return


def _pass_over_numbering(records: Records) -> None:
    """A column headed "Number" may count the units of a group, or only tell the units apart."""
    place = records.places.get("quantity")
    if place is not None and place not in records.said and tidy(records.header[place]) in ("number", "n"):
        cells = records.cells(place)
        if is_line_numbers(cells) or may_name_items(cells) or (len(set(cells)) == len(cells) and "1" not in cells):
            del records.places["quantity"]


def _lives_in(records: Records, options: RecordOptions, way: tuple[str, ...]) -> Found:
    if len(way) == 1:
        return from_ages(records, way[0])
    if way[0] == "machine":
        return from_replacements(records, options, way[1])
    return from_two_moments(records, options) if way[0] == "installed" else from_inspections(records, options)


def _refuse_if_item_in_doubt(records: Records) -> None:
    for place in records.unread() if "item" not in records.places else ():
        cells, heading = records.cells(place), tidy(records.header[place])
        is_named_so = re.search("part|item|comp|material|product", heading) or not ASIDE.fullmatch(heading)
        if may_name_items(cells) and 2 * len(set(cells)) <= len(cells) and is_named_so:
            raise records.in_doubt(place, "item", "all rows would be fitted together")


def _failures(
    records: Records, lives: list[Life], way: tuple[str, ...], options: RecordOptions, wanted: Wanted
) -> list[bool]:
    is_of_repairs = way == ("cost",) or (way == ("time",) and _OF_A_REPAIR.search(tidy(records.heading("time"))))
    are_lives = wanted is Wanted.LIVES and not is_of_repairs
    flags = failure_flags(records, options.words, are_lives) if way[0] != "last_seen_running" else None
    if flags is None:
        records.notes += [EVERY_END_A_FAILURE] * (way[0] not in ("cost", "last_seen_running"))
        return [not life.is_running for life in lives]
    column = "failed" if "failed" in records.places else "censored"
    for life in (each for each in lives if not each.is_stated):
        if flags[life.row] is None and not life.is_running:
            raise records.fault(life.row, column, "it is empty. Say whether the unit failed.")
        if flags[life.row] and life.is_running:
            raise records.fault(life.row, "removed", "it is empty, but the unit failed. Give the date.")
    return [bool(flags[life.row]) and not life.is_running for life in lives]


def _by_item(records: Records, lives: list[Life], is_log: bool) -> dict[str, list[int]]:
    items, names = records.items(), dict[str, str]()
    found: dict[str, list[int]] = {}
    for index, life in enumerate(lives):
        found.setdefault(names.setdefault(tidy(items[life.row]), items[life.row]), []).append(index)
    if len(found) == len(lives) > 1 and "quantity" not in records.places and not is_log:
        records.notes.append("Every row names another item, so all rows are taken together.")
        return {"": list(range(len(lives)))}
    return found


def _with_header(sheet: Sheet, wanted: Wanted) -> Sheet:
    """Bare numbers get one, so that the first of them is not lost as a heading."""
    first = sheet.rows[0]
    if not is_number(first[0]) or any(len(cell) > 1 and not is_number(cell) for cell in first):
        return sheet
    width = max(map(len, sheet.rows))
    alone = "Cost" if wanted is Wanted.REPAIR_COSTS else "Time"
    header = (alone,) if width == 1 else tuple(f"Column {place + 1}" for place in range(width))
    note = f"{sheet.title} has no header, so its first row is read as a record."
    return replace(sheet, rows=(header, *sheet.rows), lines=(0, *sheet.lines), notes=(*sheet.notes, note))


def _refuse_if_machine_in_doubt(records: Records) -> None:
    for place in records.unread() if "replaced" in records.places else ():
        cells = records.cells(place)
        if all(cells) and len(set(cells)) < len(cells) and (not is_numbers(cells) or all(map(str.isdecimal, cells))):
            raise records.in_doubt(place, "machine", "the dates give no lives")


def holds_lives(sheet: Sheet) -> bool:
    """Whether a sheet opened as a parts list holds removal records instead. Those name an item again and again."""
    for line, row in enumerate(sheet.rows[:ROWS_ABOVE_HEADER]):
        places = {match.name: place for place, match in enumerate(HEADERS.matches(row))}
        has_ages = "time" in places or any(_is_hours_at_removal(heading, row) for heading in row[:200])
        if has_two_moments(places) or (has_ages and {"failed", "censored"} & places.keys()):
            place = places.get("item")
            items = [cells[place] for cells in sheet.rows[line + 1 :] if place is not None and place < len(cells)]
            return 2 * len(set(items)) <= len(items)
    return False


def read_lives(sheet: Sheet, options: RecordOptions, wanted: Wanted = Wanted.LIVES) -> LifeRecords:
    records = Records(_with_header(sheet, wanted), HEADERS, options.choices)
    _as_ages_if_alone(records)
    _pass_over_numbering(records)
    if not (ways := _ways(records, wanted)):
        _refuse_if_machine_in_doubt(records)
        raise FileError(
            f"{records.name} has no column named time, hours or cost, nor both installed and removed, nor a machine "
            'and a date. Say what its columns hold (--column "HEADING=time").'
        )
    way, is_log = ways[0], ways[0][0] == "machine"
    _refuse_if_item_in_doubt(records)
    records.fill_groups("item", "machine")
    passed_over = ""
    if len(ways) > 1:
        used, other = (" and ".join(map(records.heading, each)) for each in ways[:2])
        records.notes.append(passed_over := f"The answer comes from {used}, and not from {other}.")
    lives, unit = _lives_in(records, options, way)
    in_hours = (records.header[place] for place in records.unread() if _HOURS.search(tidy(records.header[place])))
    if len(way) > 1 and unit == "day" and not passed_over and (heading := next(in_hours, "")):
        passed_over = f"The answer comes from the dates, and not from {quoted(heading)}."
    if not lives:
        raise FileError(f"{records.name} has no life that began before {options.as_of}.")
    rows, failed = [life.row for life in lives], np.array(_failures(records, lives, way, options, wanted))
    records.note_unread()
    time = np.array([life.age for life in lives], dtype=float)
    entry = np.array([each or 0 for each in numbers(records, "entry", DURATION, unit)], dtype=float)[rows]
    count = np.array([1 if each is None else each for each in numbers(records, "quantity", COUNT, None)], dtype=float)[
        rows
    ]
    seen = np.array([life.age if life.seen_running is None else life.seen_running for life in lives], dtype=float)
    for faulty, name, reason in (
        (failed & (time == 0), way[-1], "a failure at 0 fits no life pattern. Give its true age, or take it out."),
        (entry > time, "entry", "the unit is watched only from after its last age."),
    ):
        if faulty.any():
            raise records.fault(rows[int(faulty.argmax())], name, reason)
    if "quantity" in records.places:
        records.notes.append(f"Each row counts for as many units as its column {records.heading('quantity')} says.")
    counts, by_item = (count > 0) & (failed | (time > entry)), {}
    for item, indices in _by_item(records, lives, is_log).items():
        own = np.array(indices)[counts[indices]]
        between = np.maximum(seen, entry)[own] if way[0] == "last_seen_running" else None
        by_item[item] = Lives(time[own], failed[own], entry[own], count[own], between)
    named = [place for place in records.unread() if _DESCRIBES.search(tidy(records.header[place]))]
    descriptions = records.same_for_each(records.items(), named[:1]) if "" not in by_item else {}
    return LifeRecords(by_item, unit, way == ("cost",), tuple(records.notes), passed_over, descriptions)
