"""Whether a unit failed: by a yes or no, by a tick, or by the reason for its removal."""

import re
from collections.abc import Mapping
from contextlib import suppress

from core.basics.numbers import check_cell, first_quoted, tidy
from core.records.columns import Records
from core.records.life_columns import HEADERS
from core.records.words import meanings_of

MEANINGS = {"failed": "It failed", "sound": "It was still sound"}
_YES, _NO = {"1", "y", "yes", "true", "t"}, {"0", "n", "no", "false"}
_TICKS = {"x", "✓", "✔", "√", "☑", "☒"}
_FAILED = {"f", "fail", "failed", "failure", "unscheduled", "corrective", "breakdown", "defective", "broken", "u/s"}
_SOUND = {"c", "s", "censored", "suspended", "suspension", "running", "scheduled", "preventive", "planned", "ok"}
_SOUND |= {
    "in service",
    "serviceable",
    "still running",
    "still fitted",
    "still installed",
    "time change",
    "time expired",
    "no fault found",
    "nff",
}
_SOUND_REASON = re.compile(
    r"cannibali[sz]\w+|cann|robbed|robbery|life.?(expired|ex|limit)|hard time|modification|upgrade|for access|"
    r"(scheduled|planned|preventive) (removal|maintenance|replacement|overhaul|change)"
)
# A fault, perhaps after the one word that says where: "Oil leak". Not "No leak", nor "Leak check".
_FAULT = re.compile(
    r"(?!no |not |non|suspect|possible|never )(\w+ )?(leak(s|ing|age)?|seized|seizure|crack(s|ed)?|worn( out)?|noisy|"
    r"burn(t|ed)( out)?|corroded|jammed|stuck|faulty?|inop(erative)?|unserviceable|overheat(ed|ing)|vibration|"
    r"fail(ed|ure)|broken|short circuit|unplanned|unscheduled removal)"
)


def _reason_named(word: str) -> str | None:
    if word in _SOUND or _SOUND_REASON.fullmatch(word):
        return "sound"
    return "failed" if word in _FAILED or _FAULT.fullmatch(word) else None


def _find_reasons(records: Records) -> None:
    """Whatever its heading, a column that says of some unit that it was sound can't be passed over."""
    for place in records.unread():
        meanings = {_reason_named(tidy(text)) for text in set(records.cells(place)[:2000]) if len(text) > 2}
        if {"sound", "failed"} <= meanings:
            records.places["failed"] = place
            return
        if "sound" in meanings and len(meanings) > 1:
            raise records.in_doubt(place, "failed", "every removal would count as a failure")


def failure_flags(records: Records, said: Mapping[str, str], are_lives: bool) -> list[bool | None] | None:
    """By row, whether the unit failed; None for an empty cell, or for all if no column says."""
    if are_lives and not {"failed", "censored"} & records.places.keys():
        _find_reasons(records)
    column = "failed" if "failed" in records.places else "censored"
    if column not in records.places:
        return None
    place, cells = records.places[column], records.cells(column)
    words = {tidy(text) for text in set(cells)} - {""}
    yes, no = ("failed", "sound") if column == "failed" else ("sound", "failed")
    if words and words <= _TICKS:
        return [(yes if text else no) == "failed" for text in cells]
    heading = records.header[place]
    is_reason = place not in records.said and (HEADERS.is_usual_name(heading) or not HEADERS.match(heading).name)

    def known(text: str) -> str | None:
        word = tidy(text)
        with suppress(ValueError):
            word = f"{float(word.replace(',', '.')):g}"
        if word in _YES | _NO or (word == "f" and "t" in words):
            return yes if word in _YES else no
        return _reason_named(word)

    records.read(column, check_cell)
    if is_reason and not are_lives and not words <= _YES | _NO:  # why a unit came in says nothing of its repair
        del records.places[column]
        return None
    first = next((row for row, text in enumerate(cells) if text and not known(text)), 0)
    question = str(records.fault(first, column, "it is not clear whether these are failures"))
    meanings = meanings_of(filter(None, cells), known, said, question, MEANINGS)
    for meaning, label in (("failed", "failures"), ("sound", "still sound")) if is_reason else ():
        if texts := [text for text, each in meanings.items() if each == meaning]:
            records.notes.append(f"Counted as {label}: {first_quoted(texts)}.")
    return [meanings[text] == "failed" if text else None for text in cells]
