"""Which rows of a history are demand, by the words in them: a kind of movement, a route, or a status."""

import re
from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from enum import Enum
from itertools import compress

import numpy as np

from core.basics.numbers import quoted, tidy
from core.basics.units import counted
from core.files.contents import is_numbers
from core.maths.arrays import Array
from core.records.columns import Records
from core.records.words import meanings_of


class Kind(Enum):
    ISSUE = "issue"
    REVERSAL = "reversal"
    OTHER = "other"
    UNKNOWN = ""  # no column says


MEANINGS = {"issue": "Demand", "other": "No demand", "reversal": "It cancels an issue"}
# The first that fits counts: SAP's movement types, and then words, so that "Transfer out" is no issue.
_PATTERNS = (
    (Kind.REVERSAL, r"^(2\d2|602)"),
    (Kind.ISSUE, r"^(2\d1|601)"),
    (Kind.OTHER, r"^[1345679]\d\d"),
    (
        Kind.OTHER,
        r"vendor|supplier|receipts?|receiv(e|ed|ing)|recd|rcpt|rcvd?|grn?|transfers?|xfer|adj|adjust(ed|ments?)?|\w*adj|"
        r"count|purchases?|opening|closing|balance|scrap(ped)?|stock ?tak(e|ing)|write.?off|disposal|forecast|value|"
        r"plan|target|"
        r"on (hand|order)|wareneingang|zugang|^(stock|inventory)( levels?)?$",
    ),
    (Kind.REVERSAL, r"revers(al|ed?)|return(s|ed)?|cancel\w*|storno|turn.?in"),
    (
        Kind.ISSUE,
        r"iss|issue[sd]?|issuance|consum(ed?|ption)|usage|used|outbound|outgoing|gi|withdraw(al|n)?|drawn|demands?|sales?|"
        r"removals?|^actuals?$|delivery orders?|"
        r"warenausgang|abgang|verbrauch|^(stock |goods |booked )?out$|(?<=/)out(?=/)",
    ),
    (Kind.OTHER, r"inbound|incoming|^(stock |goods |booked )?in$|(?<=/)in(?=/)"),
)
_LETTERS = ({"i": "issue", "r": "other"}, {"i": "other", "o": "issue"}, {"+": "other", "-": "issue"})
_OF_MOVEMENTS = re.compile(r"transaction|trans|txn|movement|direction|in ?(/|or) ?out|i/o|i/r|key figure|measure")
_MOST_KINDS = 60
_NEVER_MOVED = re.compile(r"cancell?ed|canx?|cancel|void(ed)?|deleted|rejected|draft|storniert")
_MOVED = re.compile(r"done|complete\w*|posted|closed|issued|shipped|filled")


def kind_named(text: str) -> str | None:
    text = tidy(text).replace("_", " ")
    return next((kind.value for kind, words in _PATTERNS if re.search(rf"\b(?:{words})\b", text)), None)


def _kinds_among(texts: Sequence[str]) -> Callable[[str], str | None]:
    """A letter means what the column's other letter lets it mean."""
    words = {tidy(text) for text in set(texts)}
    letters = next((each for each in _LETTERS if words == set(each)), {})
    return lambda text: letters.get(tidy(text)) or kind_named(text)


def _varies_for_an_item(records: Records, place: int) -> bool:
    items = records.cells("item")
    return len(set(zip(items, records.cells(place), strict=True))) > len(set(items))


def _movement_place(records: Records, places: Sequence[int], may_be_issue: Sequence[bool]) -> int | None:
    """A column that is one by what it holds. A part's name may have "transfer" in it, but is the same in each row."""
    doubted = None
    for place in places:
        cells, heading = records.cells(place), tidy(records.header[place])
        if len(counts := Counter(cells)) > _MOST_KINDS or not any(counts):
            continue
        if is_numbers(cells):
            are_codes = all(len(text) == 3 for text in counts) and {"201", "261"} & counts.keys()
            if are_codes and re.search(r"type|m[vt]|move|trans|code", heading):
                return place
            continue
        known = _kinds_among(cells)
        kinds = {text: known(text) for text in counts if not text[:1].isdigit()}
        is_varied, is_named_so = _varies_for_an_item(records, place), _OF_MOVEMENTS.fullmatch(heading)
        is_plain = all(kinds.get(text) and len(text.split()) < 3 for text in counts) and "issue" in kinds.values()
        is_mostly_known = 2 * sum(count for text, count in counts.items() if kinds.get(text)) > len(cells)
        is_plain &= len(counts) > 1 and (is_varied or any(re.match("issue|demand", tidy(text)) for text in counts))
        are_words = not re.search(r"\d", "".join(counts))
        names_issues = is_varied and any(tidy(text) in ("issue", "goods issue", "demand") for text in counts)
        if (
            is_plain
            or (names_issues and "" not in counts and len(counts) < 10)
            or (is_named_so and (any(kinds.values()) or are_words))
        ):
            return place
        if is_varied and any(kind not in (None, "issue") for kind in kinds.values()):
            if is_mostly_known and "issue" in kinds.values():
                return place
            others = {text for text, kind in kinds.items() if kind not in (None, "issue") and len(text.split()) < 4}
            if doubted is None and not others.isdisjoint(compress(cells, may_be_issue)):
                doubted = place
    if doubted is not None:
        raise records.in_doubt(doubted, "movement", "rows that name a receipt or the like would count as demand")
    return None


def _route_kind(route: str) -> str | None:
    source, _, destination = tidy(route).partition(" → ")
    if re.search(r"vendor|supplier|adjust|inventory loss|scrap|transit", f"{source} {destination}"):
        return "other"
    if re.search("customer|production|consum", destination):
        return "issue"
    return "reversal" if "customer" in source else "other" if "production" in source else None


def _routes(records: Records) -> list[str]:
    """Where stock went from and to, as in Odoo's moves. None if no two rows start from different places."""
    ends = [
        next((place for place in records.unread() if re.fullmatch(pattern, tidy(records.header[place]))), None)
        for pattern in (r"(from|source)( location)?|location_id", r"(to|destination)( location)?|location_dest_id")
    ]
    if ends[0] is None or ends[1] is None or is_numbers(records.cells(ends[0])):
        return []
    routes = [f"{source} → {to}" for source, to in zip(records.cells(ends[0]), records.cells(ends[1]), strict=True)]
    goes_both_ways = set(records.cells(ends[0])) & set(records.cells(ends[1]))
    if not goes_both_ways and not any(map(_route_kind, set(routes))):
        return []
    records.places |= {"from": ends[0], "to": ends[1]}
    return routes


def _never_moved(records: Records) -> Array:
    """By row: whether a status, or a mark under "Cancelled", says that it did not happen."""
    found = np.zeros(len(records.rows), dtype=bool)
    for place in records.unread():
        heading, cells = tidy(records.header[place]), records.cells(place)
        if _NEVER_MOVED.fullmatch(heading.rstrip("?")):
            words = {text for text in set(cells) if tidy(text) in ("x", "y", "yes", "1", "true")}
        elif re.search(r"\b(status|state)\b", heading) and (
            _varies_for_an_item(records, place) or any(_MOVED.fullmatch(tidy(text)) for text in set(cells))
        ):
            words = {text for text in set(cells) if _NEVER_MOVED.fullmatch(tidy(text))}
        else:
            continue
        if words:
            rows = np.array([cell in words for cell in cells])
            records.places[f"status {place}"], found = place, found | rows
            records.notes.append(f"By {quoted(records.header[place])}, {counted(int(rows.sum()), 'row')} never moved.")
    return found


def kinds_of(
    records: Records, said: Mapping[str, str], may_be_issue: Sequence[bool], periods: Container[int] = ()
) -> Array:
    """By row. `may_be_issue` is false where the sign of its quantity already says that it is none."""
    never_moved = _never_moved(records)
    routes = [] if "movement" in records.places else _routes(records)
    if not routes and "movement" not in records.places:
        place = _movement_place(records, records.unread(periods), may_be_issue)
        if place is None:
            return np.where(never_moved, np.array(Kind.OTHER), np.array(Kind.UNKNOWN))
        records.places["movement"] = place
        records.notes.append(f"{records.heading('movement')} is taken to say which rows are demand.")
    texts = routes or records.cells("movement")
    if not any(texts):
        return np.where(never_moved, np.array(Kind.OTHER), np.array(Kind.UNKNOWN))
    where = f"{records.heading('from')} and {records.heading('to')}" if routes else records.heading("movement")
    meanings = meanings_of(
        (text for text, is_void in zip(texts, never_moved, strict=True) if not is_void),
        _route_kind if routes else _kinds_among(texts),
        said,
        f"In {records.name}, under {where}, it is not clear whether these are demand",
        MEANINGS,
    )
    kinds = {text: Kind(meaning) for text, meaning in meanings.items()}
    return np.array([Kind.OTHER if is_void else kinds[text] for text, is_void in zip(texts, never_moved, strict=True)])
