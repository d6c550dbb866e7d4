"""Which input a column heading names, and in what unit."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache

from core.basics.numbers import CURRENCY_SIGN, tidy
from core.basics.units import Units, time_unit_named
from core.files.scales import money_scale, time_span
from core.modelling.parameters import Parameter, simplified

UNKNOWN_UNIT = "?"
_FILLER = {"per", "in", "a", "an", "each", "ea", "unit", "units", "qty", "optional", "required"}
_KINDS_OF_HOUR = {"flying", "flight", "operating", "op", "running", "engine", "fh", "aircraft", "system", "vehicle"}
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")


@dataclass(frozen=True)
class Match:
    name: str = ""  # empty: the column is carried through unread
    unit: str = ""  # a time unit, "%", both, or UNKNOWN_UNIT
    site: str = ""  # where each site has a column of its own
    doubt: str = field(default="", compare=False)  # why the user should look at it


class _Rank(IntEnum):
    """Of rival columns, the one with the lower rank wins."""

    NAME = 0
    LABEL = 1
    SYNONYM = 2
    SOURCE = 3
    FACT = 4
    NONE = 5


def _unit_words(text: str, keep_hours: bool = False) -> tuple[list[str], list[str]]:
    """The time units and percent signs in a text, and its words that are neither those nor filler."""
    units, others = [], []
    for word in re.findall(r"[^\W_]*\$|[^\W_]+|[^\w\s.,:;/*#'-]", text):
        unit = "%" if word in ("%", "percent", "pct") else time_unit_named(word)
        if unit == "hour" and keep_hours:
            others.append(unit)
        elif unit:
            units.append(unit)
        elif word not in _FILLER and not re.fullmatch(CURRENCY_SIGN, word):
            others.append(word)
    return units, others


def _spelt_out(heading: str) -> str:
    return re.sub(r"\ba/c\b", "aircraft", re.sub(r"\bo/h\b", "on hand", tidy(heading)))


def time_units_in(heading: str) -> set[str]:
    return set(_unit_words(_spelt_out(heading))[0]) - {"%"}


def column_qualified(heading: str) -> str | None:
    """Of a heading such as "TAT unit": the words that name the other column. Empty for a bare "Unit" or "Per"."""
    found = re.fullmatch(
        r"(?:(.*?\w)(?<!\bper)(?<!\ba)(?<!\bin)[ _])?\(?(?:units?|uom|per|period|basis)\)?", tidy(heading)
    )
    return found[1] or "" if found else None


def _listed(headings: str) -> list[str]:
    return headings.split(", ") if headings else []


def _words(text: str) -> str:
    """With a space on each side of each word, and hours spelt one way."""
    return f" {' '.join(_unit_words(tidy(text).replace('_', ' '), keep_hours=True)[1])} "


class HeaderReader:
    def __init__(self, parameters: Iterable[Parameter], ignored: Iterable[str] = ()) -> None:
        self.parameters = {declared.name: declared for declared in parameters}
        self._ignored = set(ignored) - set(self.parameters)
        own = [declared for declared in self.parameters.values() if not declared.is_source]
        self._own: dict[str, tuple[_Rank, str]] = {}
        for rank in (_Rank.NAME, _Rank.LABEL, _Rank.SYNONYM):
            for declared in own:
                for text in ((declared.name,), (declared.label,), declared.synonyms)[rank]:
                    self._own.setdefault(simplified(text), (rank, declared.name))
        self._bare = {"".join(_unit_words(tidy(each.name))[1]): (_Rank.SYNONYM, each.name) for each in own}
        self._bare.pop("", None)  # an input named only for a time unit would match every blank heading
        if "time_unit" in self.parameters:
            self._bare.pop("time", None)  # a column headed "Time" holds times, not their unit
        self._usual: dict[str, tuple[_Rank, str]] = {}
        self._loose: dict[str, str] = {}
        self._patterns = {
            each.fact.pattern: name for name, each in self.parameters.items() if each.fact and each.fact.pattern
        }
        for name, declared in self.parameters.items():
            sure = [(_Rank.SOURCE, text) for text in (name, declared.label) if declared.is_source]
            sure += [(_Rank.FACT, text) for text in _listed(declared.fact.headings if declared.fact else "")]
            for rank, text in sure:
                self._usual.setdefault(_words(text).replace(" ", ""), (rank, name))
            for text in _listed(declared.fact.loose_headings if declared.fact else ""):
                self._loose.setdefault(simplified(text), name)
        self._named = lru_cache(maxsize=4096)(self._read_heading)

    def _look_up(self, text: str) -> tuple[tuple[_Rank, str] | None, list[str]]:
        """What the text outside a heading's brackets names, and the units in that text."""
        if found := self._own.get(simplified(text)):
            return found, ["%"] * ("%" in text)
        units, words = _unit_words(text)
        stem = "".join(words)
        found, usual = self._own.get(stem) or self._bare.get(stem), self._usual.get(_words(text).replace(" ", ""))
        if usual and "hour" in units:  # "Hours per aircraft" is no count of aircraft
            return usual, units
        return found or usual or self._usual.get(stem), units

    def _read_heading(self, heading: str) -> tuple[_Rank, Match]:
        if heading in self._ignored or len(heading) > 200:
            return _Rank.NONE, Match()
        text = _spelt_out(heading)
        for pattern, name in self._patterns.items():
            if any(
                re.fullmatch(pattern, " ".join(each.split()))
                for each in (re.sub(r"[][()]", " ", text), _BRACKETS.sub(" ", text))
            ):
                return self._own.get(simplified(text), (_Rank.FACT, name))[0], Match(name)
        found, units = self._look_up(_BRACKETS.sub(" ", text))
        if not found:
            return _Rank.NONE, Match()
        bracketed, unknown = _unit_words(" ".join(first or second for first, second in _BRACKETS.findall(text)))
        share = self._usual.get(_words(_BRACKETS.sub(" ", text)).replace(" ", "")) if "%" in bracketed + units else None
        if share and not self._is_share(found[1]) and self._is_share(share[1]):  # "Base repair %" is no time
            found = share
        return found[0], self._with_unit(self.parameters[found[1]], bracketed + units, unknown)

    def _is_share(self, name: str) -> bool:
        quantity = self.parameters[name].quantity
        return bool(quantity and quantity.is_share)

    def _with_unit(self, declared: Parameter, units: list[str], other_words: list[str]) -> Match:
        if not declared.quantity:
            return Match(declared.name)
        if declared.quantity.counts_hours or "hour" in declared.name + declared.unit:  # a count, not the case's time
            units = [unit for unit in units if unit != "hour"]
        own = tidy(f"{declared.unit_text(Units('', ''))} {declared.symbol} {declared.name} {declared.label}")
        harmless = {
            *_unit_words(own)[1],
            *(_KINDS_OF_HOUR if declared.quantity.counts_hours else ("cycles", "periods")),
        }
        if (
            set(other_words) - harmless
            or len(set(units) - {"%"}) > 1
            or ("%" in units and not declared.quantity.is_share)
        ):
            return Match(declared.name, UNKNOWN_UNIT)
        return Match(declared.name, " ".join(sorted(set(units))))

    def match(self, heading: str) -> Match:
        return self._named(heading)[1]

    def is_usual_name(self, heading: str) -> bool:
        """Whether the heading is known only as what officers call a fact, and not as the input's own name."""
        return self._named(heading)[0] == _Rank.FACT

    def guess(self, heading: str) -> Match:
        """For a heading that is not known: the input that it loosely names, or whose name stands among its words."""
        if heading in self._ignored or len(heading) > 200:
            return Match()
        outside = _BRACKETS.sub(" ", _spelt_out(heading))
        words = _words(outside)
        keys = (simplified(outside), "hours" * (words == " hour "), "".join(_unit_words(outside)[1]))
        name = next((self._loose[key] for key in keys if key in self._loose), "")
        # "Per 100 km" or "per landing" is a scale that we don't know, and a guess would drop it.
        scales = re.findall(r"(?:\bper\b|/) ?(\w+)", _spelt_out(heading))
        if not name and all(time_unit_named(word) or word in _FILLER | _KINDS_OF_HOUR for word in scales):
            contained = (
                (len(known), each.name)
                for each in self.parameters.values()
                for text in (each.label, *each.synonyms, *_listed(each.fact.headings if each.fact else ""))
                if each.quantity and len(known := _words(text)) > 4 and known in words
            )
            name = max(contained, default=(0, ""))[1]
        return self.read_as(heading, name)

    def read_as(self, heading: str, name: str) -> Match:
        """The match when the user says what a column holds: any unit in its heading still counts."""
        quantity = self.parameters[name].quantity if name else None
        units = time_units_in(heading) if quantity and quantity.time_power else set()
        if quantity and quantity.counts_hours:
            units -= {"hour"}
        is_scaled = quantity and (money_scale(heading) or (quantity.time_power < 0 and time_span(heading)))
        if len(units) > 1 or is_scaled:
            return Match(name, UNKNOWN_UNIT)
        return Match(name, " ".join(["%"] * bool(quantity and quantity.is_share and "%" in heading) + list(units)))

    def score(self, row: Sequence[str]) -> float:
        return len({self.match(heading).name for heading in row if heading} - {""})

    def matches(self, header: Sequence[str]) -> tuple[Match, ...]:
        """Of rival columns the closer match wins. Equal rivals both stay, for the user to settle."""
        ranked = [self._named(heading) for heading in header]
        plain = {
            match.name for heading, (_, match) in zip(header, ranked, strict=True) if not column_qualified(heading)
        }
        ranked = [  # beside a price, "Price unit" says what that is for
            (_Rank.NONE, Match())
            if match.name in plain and column_qualified(heading) and simplified(heading) not in self._own
            else (rank, match)
            for heading, (rank, match) in zip(header, ranked, strict=True)
        ]
        best: dict[str, int] = {}
        for rank, match in ranked:
            best[match.name] = min(rank, best.get(match.name, rank))
        matches: list[Match] = []
        for rank, match in ranked:
            second_name = match.name in ("item", "item_name") and match in matches  # a stock number and a part number
            matches.append(match if rank == best[match.name] and not second_name else Match())
        return tuple(matches)
