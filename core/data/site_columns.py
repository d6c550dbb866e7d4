"""Headings such as "Demand North" and "Demand South": a column for each site."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from core.basics.numbers import tidy
from core.files.headers import UNKNOWN_UNIT, HeaderReader, Match, time_units_in
from core.modelling import facts
from core.modelling.parameters import Level

_MOST_COLUMNS, _MOST_WORDS = 400, 9
# What tells columns of demand apart without being a place: periods, and kinds of estimate.
_NO_SITE = re.compile(
    r"\d[\d ./]*|(fy|cy|[qwmypt]|wk) ?\d+|(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*\.? ?\d+|"
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?|oct(ober)?|nov(ember)?|"
    r"dec(ember)?|(.* )?(min(imum)?|max(imum)?|low|high|avg|average|mean|median|total|all|sum|last|next|this|previous|"
    r"prior|current|old|new|actual|forecast|planned|peak|peace|war|wartime|peacetime|surge|sd|std|variance|ytd|"
    r"period|pattern|class|type|code|date|trend|history)( .*)?"
)


def _split(reader: HeaderReader, heading: str) -> Match:
    """The input that the heading names once the fewest words are taken out of it, and those words as the site."""
    words = [word for word in re.split(r"[\s_()\[\]:,]+", heading) if word not in ("", "-", "–", "at", "@")]
    for length in range(1, len(words) if len(words) <= _MOST_WORDS else 0):
        for start in range(len(words) - length + 1):
            site = " ".join(words[start : start + length])
            match = reader.match(" ".join(words[:start] + words[start + length :]))
            declared = reader.parameters.get(match.name)
            is_by_site = declared and declared.quantity and declared.fact and declared.level == Level.ROW
            if is_by_site and match.unit != UNKNOWN_UNIT and not time_units_in(site):
                return replace(match, site=site)
    return Match()


def with_site_columns(
    reader: HeaderReader, header: Sequence[str], matches: Sequence[Match], sites: Collection[str]
) -> tuple[Match, ...]:
    """Without a Sites table to name the sites, it takes two or more columns of demand to show that they are sites."""
    read = {match.name for match in matches if match.unit != UNKNOWN_UNIT}
    if "base" in read or len(header) > _MOST_COLUMNS:
        return tuple(matches)
    splits = [
        _split(reader, heading) if not match.name or match.unit == UNKNOWN_UNIT else Match()
        for heading, match in zip(header, matches, strict=True)
    ]
    known, doubt = set(map(tidy, sites)), ""
    if not known:
        demands = [each for each in splits if each.name and reader.parameters[each.name].fact is facts.DEMAND]
        names = {tidy(each.site) for each in demands}
        if len(names) < 2 or demands[0].name in read or any(map(_NO_SITE.fullmatch, names)):
            return tuple(matches)
        known, doubt = names, "The rest of its heading is taken to name a base."
    return tuple(
        replace(split, doubt=doubt) if tidy(split.site) in (*known, facts.DEPOT) else match
        for split, match in zip(splits, matches, strict=True)
    )
