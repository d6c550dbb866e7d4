"""Which parameter a column heading names, and in what unit."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.basics.numbers import CURRENCY_SIGN, tidy
from core.basics.units import Units, time_unit_named
from core.modelling.parameters import Parameter, simplified

UNKNOWN_UNIT = "?"
_FILLER = {"per", "in", "a", "an", "each", "ea", "unit", "units", "qty", "optional", "required"}
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")


@dataclass(frozen=True)
class Match:
    name: str = ""  # empty: the column is carried through unread
    unit: str = ""  # a time unit, "%", both, or UNKNOWN_UNIT


def _unit_words(text: str) -> tuple[list[str], list[str]]:
    """The time units and percent signs in a text, and its words that are neither those nor filler."""
    units, others = [], []
    for word in re.findall(r"[^\W_]*\$|[^\W_]+|[^\w\s.,:;/*#'-]", text):
        unit = "%" if word in ("%", "percent", "pct") else time_unit_named(word)
        if unit:
            units.append(unit)
        elif word not in _FILLER and not re.fullmatch(CURRENCY_SIGN, word):
            others.append(word)
    return units, others


class HeaderReader:
    def __init__(self, parameters: Iterable[Parameter], ignored: Iterable[str] = ()) -> None:
        self.parameters = {declared.name: declared for declared in parameters}
        self._known: dict[str, tuple[int, str]] = {}
        for rank in range(3):
            for declared in self.parameters.values():
                for text in ((declared.name,), (declared.label,), declared.synonyms)[rank]:
                    self._known.setdefault(simplified(text), (rank, declared.name))
        self._ignored = set(ignored) - set(self.parameters)
        self._bare = {"".join(_unit_words(tidy(name))[1]): (2, name) for name in self.parameters}

    def _named(self, heading: str) -> tuple[int, Match]:
        """The match, and its rank: 0 by name, 1 by label, 2 by synonym."""
        if heading in self._ignored or len(heading) > 200:
            return 3, Match()
        text = tidy(heading)
        outside = _BRACKETS.sub(" ", text)
        units, unknown = _unit_words(" ".join(first or second for first, second in _BRACKETS.findall(text)))
        found = self._known.get(simplified(outside))
        if found:
            units += ["%"] * ("%" in outside)
        else:
            more, words = _unit_words(outside)
            units += more
            found = self._known.get("".join(words)) or self._bare.get("".join(words))
        if not found:
            return 3, Match()
        declared = self.parameters[found[1]]
        if not declared.quantity:
            return found[0], Match(declared.name)
        if "hour" in declared.name + declared.unit:  # shop hours are a count, not the case's time
            units = [unit for unit in units if unit != "hour"]
        own = _unit_words(
            tidy(f"{declared.unit_text(Units('', ''))} {declared.symbol} {declared.name} {declared.label}")
        )[1]
        times = set(units) - {"%"}
        if (
            set(unknown) - set(own) - {"cycles", "periods"}
            or len(times) > 1
            or ("%" in units and not declared.quantity.is_share)
        ):
            return found[0], Match(declared.name, UNKNOWN_UNIT)
        return found[0], Match(declared.name, " ".join(sorted(set(units))))

    def read_as(self, heading: str, name: str) -> Match:
        """The match when the user says what a column holds: any unit in its heading still counts."""
        quantity = self.parameters[name].quantity if name else None
        units = set(_unit_words(tidy(heading))[0]) - {"%"} if quantity and quantity.time_power else set()
        if len(units) > 1:
            return Match(name, UNKNOWN_UNIT)
        return Match(name, " ".join(["%"] * bool(quantity and quantity.is_share and "%" in heading) + list(units)))

    def score(self, row: Sequence[str]) -> float:
        return len({self._named(heading)[1].name for heading in row if heading} - {""})

    def matches(self, header: Sequence[str]) -> tuple[Match, ...]:
        """Of rival columns the closer match wins. Equal rivals both stay, for the user to settle."""
        ranked = [self._named(heading) for heading in header]
        best: dict[str, int] = {}
        for rank, match in ranked:
            best[match.name] = min(rank, best.get(match.name, rank))
        matches: list[Match] = []
        for rank, match in ranked:
            second_name = match.name == "item" and match in matches  # a stock number and a part number
            matches.append(match if rank == best[match.name] and not second_name else Match())
        return tuple(matches)
