"""Who supplies whom, as a small tree with a line of text for each site."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.basics.numbers import tidy
from core.basics.report import Mark, Plot, Series
from core.basics.units import Units, percent, whole

MOST_SITES = 41  # with the depot
_LONGEST_NAME = 24


@dataclass(frozen=True)
class SiteSummary:
    name: str
    supplier: str  # empty for the depot itself
    stock_value: float
    availability: float | None  # None where it has no systems


def _label(site: SiteSummary, hidden: int, units: Units) -> str:
    name = " ".join(site.name.split())
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3]}..."
    available = "" if site.availability is None else f", {percent(site.availability)} available"
    return f"{name}: {units.money(site.stock_value)}{available}{f' (+{whole(hidden)} not shown)' * bool(hidden)}"


def site_diagram(sites: Sequence[SiteSummary], units: Units) -> Plot:
    """A site's x is its depth, and its y minus its row. Lines stay left of each mark, so labels to the right are clear.

    Of too many sites, those nearest the depot are shown.
    """
    supplied: dict[str, list[SiteSummary]] = {}
    for site in sites:
        supplied.setdefault(tidy(site.supplier), []).append(site)

    def under(site: SiteSummary) -> list[SiteSummary]:
        return supplied.get(tidy(site.name), []) if site.name else []

    nearest = list(supplied.get("", ()))
    for site in nearest:  # which grows as it goes, a level at a time
        if len(nearest) < MOST_SITES:
            nearest += under(site)
    shown = set(nearest[:MOST_SITES])
    marks: list[Mark] = []
    lines: list[Series] = []

    def add(site: SiteSummary, depth: int) -> None:
        row, below = len(marks), [each for each in under(site) if each in shown]
        marks.append(Mark(_label(site, len(under(site)) - len(below), units), depth, -row))
        for each in below:
            lines.append(Series(f"{site.name} to {each.name}", (depth, depth, depth + 1), (-row, *[-len(marks)] * 2)))
            add(each, depth + 1)

    for top in supplied.get("", ()):
        add(top, 0)
    has_systems = any(site.availability is not None for site in sites)
    caption = f"Each site under its supplier, with its stock value{' and availability' * has_systems}."
    if len(marks) < len(sites):
        caption = f"Only {whole(len(marks))} of {whole(len(sites))} sites are shown. {caption}"
    return Plot("Who supplies whom", caption, "", tuple(lines), tuple(marks), is_diagram=True)
