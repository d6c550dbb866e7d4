"""Histories with a column for each period, or a row for each."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from core.basics.errors import FileError
from core.basics.numbers import first_quoted, quoted, tidy
from core.basics.units import DAYS_IN, PERIODS, counted
from core.files.contents import is_line_numbers, is_numbers
from core.files.layout import ALL_TOGETHER
from core.maths.arrays import Array
from core.records.columns import RecordOptions, Records
from core.records.dates import Period, date_order, lacks_year, read_periods
from core.records.history import History, keys_of, note_blanks, quantities
from core.records.movement_kinds import MEANINGS, Kind, kinds_of
from core.records.packs import pieces_in_unit
from core.records.words import UnknownWords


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
    if (
        periods[0].unit == "month" and min(periods).number >= 0 and max(periods).number < 12
    ):  # months without years run as they stand
        return [Period("month", place) for place in range(len(periods))]
    if len(set(periods)) < len(periods):
        twice = next(text for place, text in enumerate(texts) if periods[place] in periods[:place])
        raise FileError(f"The period {quoted(twice)} stands twice. Keep one.")
    return list(periods)


def _from_grid(
    records: Records,
    grid: Array,
    items: Sequence[str],
    bases: Sequence[str],
    texts: Sequence[str],
    options: RecordOptions,
) -> History:
    """`grid` is by row and period, and `texts` names the periods."""
    if options.first_day or options.last_day:
        raise FileError("A span can be stated only for dated issues. Remove the periods that you don't want.")
    named = read_periods(texts, date_order(texts, options.date_order), options.period)
    if unknown := next((text for text in texts if not named[text]), ""):
        raise FileError(f"{quoted(unknown)} is not a period. Check the year column.")
    periods = _evened([period for text in texts if (period := named[text])], texts)
    in_time = np.argsort([period.number for period in periods])
    keys, places = keys_of(items, bases)
    if len(keys) < len(items):
        records.notes.append(f"{counted(len(items) - len(keys), 'row')} repeat an item, and are added to it.")
    is_negative = options.issue_sign == "negative" if options.issue_sign else (grid < 0).sum() > (grid > 0).sum()
    if is_negative:
        grid = -grid
        records.notes.append("Negative numbers are taken as the demand (--issues).")
    demands = np.zeros((len(keys), len(periods)))
    np.add.at(demands, places, np.maximum(grid[:, in_time], 0))
    numbers, labels = np.array([periods[place].number for place in in_time]), (texts[in_time[0]], texts[in_time[-1]])
    returns = np.bincount(places, (grid < 0).sum(axis=1))
    return History(
        keys, demands, returns, numbers, labels, periods[0].unit or options.period or "", tuple(records.notes)
    )


def has_period_rows(records: Records) -> bool:
    first_cells, header = records.cells(0), records.header
    if "item" in records.places or len(header) < 2 or len(first_cells) < 2:
        return False
    if "date" not in records.places and any(read_periods(header[1:], "dmy").values()):
        return False
    either = (read_periods(first_cells, order) for order in ("dmy", "mdy"))
    return any(all(named.values()) for named in either)


def from_period_rows(records: Records, options: RecordOptions) -> History:
    places = [
        place
        for place in range(1, len(records.header))
        if records.header[place].lower() not in ("total", "sum", "average", "grand total")
    ]
    grid = quantities(records, places, options).T
    if (
        len(places) > 2
        and ALL_TOGETHER.fullmatch(records.header[places[-1]])
        and np.allclose(np.nansum(grid[:-1], axis=0), grid[-1])
    ):
        places, grid = places[:-1], grid[:-1]
    note_blanks(records, places, options)
    names = [records.header[place] for place in places]
    records.note_unread({0, *places})
    return _from_grid(records, grid, names, [""] * len(names), records.cells(0), options)


def _period_places(records: Records, options: RecordOptions) -> list[int]:
    """Sums by quarter or year among the months are left out, as they would count the demand twice."""
    header = records.header
    named = read_periods(header, date_order(header, options.date_order), options.period)
    units = {place: period.unit for place in records.unread() if (period := named[header[place]])}
    if len(units) < 2:
        raise FileError(
            f"{records.name} needs columns named for periods, such as JAN96 or 1998-01, or else a date and a quantity "
            'column. If it has those, say which they are (--column "HEADING=date").'
        )
    usual = Counter(units.values()).most_common(1)[0][0]
    sums = [
        place
        for place, unit in units.items()
        if usual in ("week", "month", "quarter") and DAYS_IN.get(unit, 0) > DAYS_IN[usual]
    ]
    if sums:
        records.notes.append(
            f"The {usual}s are used, and not the longer periods {first_quoted([header[each] for each in sums])}."
        )
    return [place for place in units if place not in sums]


def _find_item(records: Records, periods: Sequence[int]) -> None:
    """Without a known heading, it is the first column before the periods that is more than a line number."""
    before = [place for place in records.unread(periods) if place < periods[0] and any(records.cells(place))]
    named = [place for place in before if not is_line_numbers(records.cells(place))]
    if "item" in records.places or not before:
        return
    place = next((each for each in named if each == named[0] or not is_numbers(records.cells(each))), before[0])
    records.places["item"] = place
    records.notes.append(
        f"{quoted(records.header[place]) if records.header[place] else f'Column {place + 1}'} is taken to "
        "name the item."
    )


def _spread_over_years(records: Records, grid: Array, headings: Sequence[str], keys: Array) -> tuple[Array, list[str]]:
    """A row for each item and year becomes one for each item. A year with no row has no record."""
    years = records.cells("year")
    if len(set(zip(keys.tolist(), years, strict=True))) < len(years):
        raise FileError(f"{records.name} has an item twice in one year. Keep one row for each.")
    distinct = sorted(set(years))
    wide = np.full((keys.max() + 1, len(distinct), len(headings)), np.nan)
    wide[keys, [distinct.index(year) for year in years]] = grid
    return wide.reshape(len(wide), -1), [f"{year}-{heading}" for year in distinct for heading in headings]


def _keep_rows_of_demand(records: Records, periods: Sequence[int], options: RecordOptions) -> None:
    """An item may have a row for each of demand, receipts and stock."""
    kinds = kinds_of(records, options.words, [True] * len(records.rows), periods)
    is_kept = (kinds == Kind.ISSUE) | (kinds == Kind.UNKNOWN)
    if "movement" in records.places:
        words = list(dict.fromkeys(compress(records.cells("movement"), is_kept)))
        is_said = all(tidy(word) in map(tidy, options.words) for word in words)
        is_twice = len({tidy(word) for word in words if not word[:1].isdigit()}) > 1 and not is_said
        if is_twice or not words:
            question = (
                f"In {records.name}, it is not clear which rows under {records.heading('movement')} are the demand"
            )
            raise UnknownWords(question, words or list(dict.fromkeys(records.cells("movement"))), MEANINGS)
    if not is_kept.any():
        raise FileError(f"{records.name} has no row of demand.")
    if not is_kept.all():
        layout = records.layout
        records.layout = replace(
            layout, rows=tuple(compress(layout.rows, is_kept)), lines=tuple(compress(layout.lines, is_kept))
        )
        records.notes.append(f"Left out as no demand: {counted(int((~is_kept).sum()), 'row')}.")


def from_period_columns(records: Records, options: RecordOptions) -> History:
    places = _period_places(records, options)
    _find_item(records, places)
    records.fill_groups("item", "base")
    _keep_rows_of_demand(records, places, options)
    items, texts = records.items(), [records.header[place] for place in places]
    bases = records.cells("base") if options.by_base else [""] * len(items)
    if not any(items) and len(items) > 1 and not {"base", "year"} & records.places.keys():
        records.notes.append("No column names the item, so each row is taken as an item, and named by its number.")
        items = [f"Row {line}" for line in records.layout.lines]
    pieces = pieces_in_unit(records, items, np.ones(len(items), dtype=bool), options.words, places)
    named = read_periods(records.header, "dmy")
    facts = records.same_for_each(
        items, (place for place in records.unread(places) if not named[records.header[place]])
    )
    records.note_unread({*places, *(records.header.index(heading) for heading in facts)})
    note_blanks(records, places, options)
    grid = quantities(records, places, options) * pieces[:, np.newaxis]
    if "year" in records.places and all(map(lacks_year, texts)):
        keys, owners = keys_of(items, bases)
        grid, texts = _spread_over_years(records, grid, texts, owners)
        items, bases = [item for item, _ in keys], [base for _, base in keys]
    return replace(_from_grid(records, grid, items, bases, texts, options), facts=facts)
