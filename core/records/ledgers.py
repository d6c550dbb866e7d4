"""Histories with a row for each dated issue."""

import datetime
import math
import re
from collections.abc import Sequence

import numpy as np

from core.basics.errors import FileError
from core.basics.numbers import quoted, tidy
from core.basics.units import DAYS_IN, whole
from core.files.contents import is_line_numbers, is_numbers, may_name_items
from core.files.sheet import MOST_CELLS
from core.maths.arrays import Array
from core.records.columns import RecordOptions, Records
from core.records.dates import Period, date_order, lacks_year, read_date, read_periods
from core.records.history import History, keys_of, note_blanks, quantities
from core.records.movement_kinds import Kind, kinds_of
from core.records.movements import issued_quantities
from core.records.packs import pieces_in_unit

# Headings of columns that are plainly neither the item nor how many.
ASIDE = re.compile(
    r".*\b(serial|s/n|tail|reason|remarks?|comments?|notes?|user|by|technician|customer|doc\w*|order|wo|ref\w*|status|type|"
    r"uom|eun|unit of \w+|price|cost|value|amount|lead|hours?|hrs|bin|location|time|date|no|number|id|"
    r"turnaround|tat)\b.*"
)
_NUMBER_OF = re.compile(r"^(no|nr|number|amount)\b\.?( of)?(?=.)|^amount$")
# The columns of a stock card that stand beside its issues.
_OTHER_MOVES = re.compile(
    r"(qty |quantity )?(in|receipts?|received|recd|rcvd|adj\w*|return\w*|transfer\w*)\.?( qty| quantity)?"
)
_BALANCE = re.compile(r"(stock |running |closing )?bal(ance)?\.?|curbal")


def _card_places(records: Records, pattern: re.Pattern[str]) -> list[int]:
    named = (place for place in records.unread() if pattern.fullmatch(tidy(records.header[place])))
    return [place for place in named if is_numbers(records.cells(place)) or not any(records.cells(place))]


def _without_issue(records: Records, places: Array) -> Array:
    """By row of a stock card: whether nothing is issued, as it is a receipt or the like, or the opening balance."""
    is_else = np.zeros(len(places), dtype=bool)
    for place in (others := _card_places(records, _OTHER_MOVES)):
        is_else |= np.array([bool(cell) for cell in records.cells(place)])
    if others and _card_places(records, _BALANCE):
        is_else[np.unique(places, return_index=True)[1]] = True
    is_else &= np.array([not cell for cell in records.cells("quantity")])
    return is_else


def _refuse_if_in_doubt(records: Records) -> None:
    on_card = _card_places(records, _OTHER_MOVES) + _card_places(records, _BALANCE)
    for place in sorted(records.unread(), key=lambda place: place in on_card):
        cells, heading = records.cells(place), tidy(records.header[place])
        names_a_part = re.search("part|item|stock|material|product|article", heading)
        if "item" not in records.places and may_name_items(cells) and (names_a_part or not ASIDE.fullmatch(heading)):
            raise records.in_doubt(place, "item", "all rows would be one item")
        names_a_count = re.search("qty|quant|pieces|pcs|used|count", heading)
        is_count = is_numbers(cells) and (
            names_a_count
            or not (ASIDE.fullmatch(_NUMBER_OF.sub("", heading)) or is_line_numbers(cells) or may_name_items(cells))
        )
        if "quantity" not in records.places and is_count:
            raise records.in_doubt(place, "quantity", "each row would count as one unit")


def _date_texts(records: Records) -> list[str]:
    texts = records.cells("date")
    if "year" in records.places:
        week = "w" * ("week" in tidy(records.header[records.places["date"]]))
        pairs = zip(records.cells("year"), texts, strict=True)
        return [f"{year}-{week * text.isdigit()}{text}" if lacks_year(text) else text for year, text in pairs]
    if lone := next((text for text in set(texts) if lacks_year(text) and not text.isdigit()), ""):
        raise records.fault(
            texts.index(lone), "date", "the month has no year. Write it as 2024-01, or add a year column."
        )
    return texts


def _stated_day(text: str, order: str) -> datetime.date | None:
    day = read_date(text, order)
    if text and not day:
        raise FileError(f"{quoted(text)} is not a date. Type the span's first and last day as 2024-03-31.")
    return day


def _span(
    days: Sequence[datetime.date], unit: str, stated: Sequence[datetime.date | None]
) -> tuple[datetime.date, datetime.date]:
    """An end period counts in full, unless rows come so often that its empty part can't be chance or a holiday."""
    first, last = min(days), max(days)
    daily_rate = (len(set(days)) - 1) / ((last - first).days or 1)
    ends = []
    for given, seen, period_end in zip(
        stated, (first, last), (Period.holding(first, unit).days[0], Period.holding(last, unit).days[1]), strict=True
    ):
        gap = abs((seen - period_end).days)
        ends.append(given or (seen if gap > 3 and math.exp(-daily_rate * gap) < 0.01 else period_end))
    if ends[1] < ends[0]:
        raise FileError(f"The span ends on {ends[1]}, before it starts on {ends[0]}.")
    return ends[0], ends[1]


def _covered(periods: Sequence[Period], first: datetime.date, last: datetime.date) -> Array:
    shares = np.ones(len(periods))
    for place in (0, -1):
        start, end = periods[place].days
        shares[place] = ((min(end, last) - max(start, first)).days + 1) / ((end - start).days + 1)
    return shares


def _check_size(keys: int, periods: int) -> None:
    if keys * periods > MOST_CELLS:
        raise FileError(
            f"Items times periods is past the limit of {whole(MOST_CELLS)}. Choose longer periods, or check for "
            "a stray date."
        )


class _Calendar:
    """The period and day of each row, and the periods that the records span."""

    def __init__(self, records: Records, options: RecordOptions) -> None:
        texts, heading = _date_texts(records), tidy(records.header[records.places["date"]])
        order = date_order([*texts, options.first_day, options.last_day], options.date_order)
        named = read_periods(texts, order, "week" if "week" in heading else options.period)
        units = {period.unit if period else "day" for period in named.values()}
        self.covered: Array | None = None
        if len(units) == 1 and "day" not in units:
            self._by_own_periods([period for text in texts if (period := named[text])], texts, records, options)
        else:
            days = records.dates("date", order)
            if None in days:
                raise records.fault(days.index(None), "date", "it is empty. Give the date.")
            stated = [_stated_day(text, order) for text in (options.first_day, options.last_day)]
            self._by_days([day for day in days if day], options.period or "month", stated, records.notes)

    def _by_own_periods(
        self, periods: Sequence[Period], texts: Sequence[str], records: Records, options: RecordOptions
    ) -> None:
        if options.first_day or options.last_day:
            raise FileError("A span can be stated only for dated issues, and this file names whole periods.")
        self.unit, self.numbers = periods[0].unit or options.period or "", np.array([each.number for each in periods])
        self.days, self.is_inside = self.numbers * DAYS_IN.get(self.unit, 30), np.ones(len(periods), dtype=bool)
        self.span = range(self.numbers.min(), self.numbers.max() + 1)
        self.labels = (texts[int(self.numbers.argmin())], texts[int(self.numbers.argmax())])
        if self.unit != (options.period or "month"):
            records.notes.append(f"The file's own periods are used, not {options.period or 'month'}s.")
        records.notes.append(
            f"Every {self.unit or 'period'} from {self.labels[0]} to {self.labels[1]} counts in full, and "
            "one with no row has no demand."
        )

    def _by_days(
        self, days: Sequence[datetime.date], unit: str, stated: Sequence[datetime.date | None], notes: list[str]
    ) -> None:
        first, last = _span(days, unit, stated)
        self.unit, self.labels = unit, (str(first), str(last))
        self.numbers, self.days = (
            np.array([Period.holding(day, unit).number for day in days]),
            np.array([day.toordinal() for day in days]),
        )
        self.is_inside = (first.toordinal() <= self.days) & (self.days <= last.toordinal())
        self.span = range(Period.holding(first, unit).number, Period.holding(last, unit).number + 1)
        self.covered = _covered([Period(unit, number) for number in self.span], first, last)
        in_part = f" An end {unit} that is covered only in part counts for that part." * bool(self.covered.min() < 1)
        notes.append(
            f"The records are taken to cover {first} to {last} (--from, --to), and a {unit} with no row has "
            f"no demand.{in_part}"
        )
        if outside := int((~self.is_inside).sum()):
            notes.append(f"Rows outside that span are left out: {whole(outside)}.")


def from_ledger(records: Records, options: RecordOptions) -> History:
    _refuse_if_in_doubt(records)
    records.fill_groups("item")
    calendar, items, notes = _Calendar(records, options), records.items(), records.notes
    keys, places = keys_of(items, records.cells("base") if options.by_base else [""] * len(items))
    _check_size(len(keys), len(calendar.span))
    if "quantity" in records.places:
        amounts = quantities(records, [records.places["quantity"]], options)[:, 0]
        is_else = _without_issue(records, places)
    else:
        amounts, is_else = np.ones(len(items)), np.zeros(len(items), dtype=bool)
        notes.append("No column gives a quantity, so each row counts as one unit.")
    if "item" not in records.places:
        notes.append("No column names the item, so all rows are taken as one item.")
    is_negative = options.issue_sign == "negative" if options.issue_sign else (amounts < 0).sum() > (amounts > 0).sum()
    kinds = kinds_of(records, options.words, (amounts < 0 if is_negative else amounts > 0).tolist())
    kinds[is_else] = Kind.OTHER
    if "quantity" in records.places:
        note_blanks(records, [records.places["quantity"]], options, kinds != Kind.OTHER)
    amounts = amounts * pieces_in_unit(records, items, kinds != Kind.OTHER, options.words)
    on_card = _card_places(records, _OTHER_MOVES)
    facts = records.same_for_each(items, records.unread(on_card)) if "item" in records.places else {}
    records.note_unread({records.header.index(heading) for heading in facts})
    issued, returns = issued_quantities(amounts, kinds, places, calendar.days, options.issue_sign, notes)
    if np.isnan(issued).any():
        notes.append("A missing quantity leaves that item's whole period without a record.")
    demands, inside = np.zeros((len(keys), len(calendar.span))), calendar.is_inside
    np.add.at(demands, (places[inside], calendar.numbers[inside] - calendar.span[0]), issued[inside])
    passed_over = np.bincount(places, returns & inside)
    return History(
        keys,
        demands,
        passed_over,
        np.array(calendar.span),
        calendar.labels,
        calendar.unit,
        tuple(notes),
        calendar.covered,
        facts,
    )
