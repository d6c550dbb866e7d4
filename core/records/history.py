"""A demand history: what was asked for of each item in each period."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress

import numpy as np

from core.basics.numbers import quoted, tidy
from core.basics.quantities import NUMBER, read_quantity
from core.basics.units import counted
from core.files.headers import HeaderReader
from core.files.sheet import Row
from core.maths.arrays import Array
from core.modelling.facts import Fact
from core.modelling.parameters import ITEM, LARGEST, Parameter
from core.records.columns import RecordOptions, Records
from core.records.dates import read_period


def _column(name: str, help: str, synonyms: str, usual: str = "") -> Parameter:
    own = tuple(filter(None, synonyms.split(", ")))
    return Parameter(name=name, label=name.capitalize(), help=help, synonyms=own, fact=Fact(name, usual))


HEADERS = HeaderReader(
    (
        ITEM,
        _column("year", "The year, where the date lacks it.", "", "fiscal year, fy"),
        _column("base", "The base at which the demand was.", "site, location", "station, plant, siteid, site id"),
        _column(
            "date",
            "The day of the issue, or its period.",
            "issue date, date issued, issued on, demand date, day, week, month, period",
            "posting date, pstng date, transaction date, txn date, transdate, trans date, actual date, "
            "actualdate, date done, "
            "done date, document date, doc date, movement date, date removed, removal date, date used, usage date, "
            "requisition date, request date, date of issue, budat, datum, buchungsdatum, calendar week",
        ),
        _column(
            "quantity",
            "How many units.",
            "qty, demand, issued, units, quantity issued, qty issued, count",
            "qty used, quantity used, qty in unit of entry, quantity in unit of entry, qty in une, quantity in une, "
            "qty out, quantity out, issue qty, issue quantity, qty done, quantity done, done, product qty, "
            "quantity demanded, qty demanded, quantity consumed, consumption, usage, issues, removals, qty removed, "
            "qty requested, quantity requested, qty shipped, transaction quantity, trans qty, menge, "
            "out, no issued, number issued, no used, number used",
        ),
        _column(
            "movement",
            "Whether a row is an issue, a receipt or a reversal.",
            "",
            "movement type, mvt, mvt type, transaction type, trans type, issuetype, issue type, operation type, bwart, "
            "key figure",
        ),
    )
)
_NO_RECORD = {"na", "n/a", "n.a.", "null", "?"}
_DASHES = {"-", "--", "–", "—", "nil", "none"}

Key = tuple[str, str]  # an item and a base


@dataclass(frozen=True)
class History:
    keys: Sequence[Key]
    demands: Array  # by key and period, oldest first; NaN where there is no record
    returns: Array  # by key, the quantities of the other sign that were passed over
    numbers: Array  # of the periods
    labels: tuple[str, str]  # the first period and the last
    unit: str  # of a period, if it is known
    notes: tuple[str, ...]
    covered: Array | None = None  # by period, the share of it that the records cover; None: all of each
    facts: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # other columns, by heading and tidy item
    decimal: str | None = "."  # of those


def header_score(row: Row) -> float:
    """A row of small quantities can look like numbered periods, but those never repeat."""
    periods = [period for period in map(read_period, row[:60]) if period]
    named = sum(bool(period.unit) for period in periods)
    return 2 * HEADERS.score(row) + (named if len(set(periods)) == len(periods) else 0) * (named > len(row[:60]) / 3)


def _quantity(text: str, decimal: str | None, blank: float) -> float:
    if not text or text.lower() in _NO_RECORD:
        return math.nan if text else blank
    value = 0 if text.lower() in _DASHES else read_quantity(text, NUMBER, "", decimal)
    if abs(value) > LARGEST:
        raise ValueError(f"{quoted(text)} is too large for a quantity.")
    return value


def note_blanks(records: Records, places: Sequence[int], options: RecordOptions, counts: Array | None = None) -> None:
    """`counts`: by row, whether a blank in it matters."""
    columns = (
        records.cells(place) if counts is None else list(compress(records.cells(place), counts)) for place in places
    )
    if blanks := sum(cells.count("") for cells in columns):
        meaning = "zero" if options.blank_is_zero else "missing, not zero"
        records.notes.append(f"{counted(blanks, 'blank cell')} taken as {meaning} (--blank).")


def quantities(records: Records, places: Sequence[int], options: RecordOptions) -> Array:
    """By row, and by each of these columns."""
    reader = partial(_quantity, decimal=records.decimal(places), blank=0 if options.blank_is_zero else math.nan)
    return np.array([records.read(place, reader) for place in places], dtype=float).T


def keys_of(items: Sequence[str], bases: Sequence[str]) -> tuple[list[Key], Array]:
    """Each key once, as first spelt, and the place of each row's key."""
    found: dict[Key, tuple[int, Key]] = {}
    pairs = list(zip(items, bases, strict=True))
    places = {
        pair: found.setdefault((tidy(pair[0]), tidy(pair[1])), (len(found), pair))[0] for pair in dict.fromkeys(pairs)
    }
    return [key for _, key in found.values()], np.array([places[pair] for pair in pairs])
