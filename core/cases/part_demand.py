"""A part's demand at all sites together, for the tabs that plan each item by itself."""

from collections.abc import Callable, Mapping, Sequence

from core.basics.numbers import tidy
from core.cases.faults import Faulty
from core.cases.finding import Finder
from core.cases.joining import Joined
from core.cases.trees import SHARE, SUPPLIER
from core.modelling.facts import DEPOT

Flows = Mapping[str, float]  # by site


class NoPartDemand(Exception):
    """Its text says why a part's demand can't be worked out."""


def assembly_of(joined: Joined, index: int) -> int:
    """Raises NoPartDemand unless the part's assembly is listed once, and the same holds for all above it."""
    chain = [index]
    while parent := joined.item(chain[-1]).parent:
        found = joined.items_named(parent)
        if len(found) != 1:
            raise NoPartDemand(f"the list has {'more than one' if found else 'no'} item {parent}")
        if found[0] in chain:
            raise NoPartDemand("its assemblies go round in a loop")
        chain.append(found[0])
    return chain[1]


class PartDemand:
    """It follows removals through the data as the tab that plans sub-assemblies reads it."""

    def __init__(self, planned: Joined, rows_of: Callable[[int], Sequence[Finder]]) -> None:
        self._joined, self._rows_of = planned, rows_of

    def for_each_removal(self, key: str) -> float:
        """How many of the part one removal of its assembly takes: its share of those that are not condemned.

        Raises NoPartDemand.
        """
        index = self._joined.item_named(key)
        if index is None:
            raise NoPartDemand("it has no stock number")
        assembly = assembly_of(self._joined, index)
        try:
            share: float = self._rows_of(index)[0].find(SHARE)
            if not self._rows_of(assembly)[0].find("condemned_share"):
                return share
            removals = sum(self._removals(assembly).values())
            return share * sum(self._repairs(assembly).values()) / removals if removals else share
        except Faulty as faulty:
            fault = faulty.faults[0]
            raise NoPartDemand(f"{self._joined.model.inputs[fault.name].label} is missing or at fault") from None

    def _removals(self, index: int) -> Flows:
        rows = self._rows_of(index)
        if not self._joined.item(index).parent:
            return {tidy(row.row.site): row.find("demand_rate") for row in rows}
        share, repairs = rows[0].find(SHARE), self._repairs(assembly_of(self._joined, index))
        return {site: share * rate for site, rate in repairs.items()}

    def _repairs(self, index: int) -> Flows:
        """Each site repairs its share of what reaches it, and sends the rest to its supplier."""
        rows = self._rows_of(index)
        bases = {tidy(row.row.site): row for row in rows if tidy(row.row.site) != DEPOT}
        repairs = dict.fromkeys((*bases, DEPOT), 0.0)
        for site, rate in self._removals(index).items():
            passed = set()
            while site != DEPOT:
                if site in passed or site not in bases:
                    raise NoPartDemand("its sites do not lead to the depot")
                passed.add(site)
                share = bases[site].find("base_repair_fraction")
                repairs[site] += rate * share
                site, rate = tidy(bases[site].find(SUPPLIER)) or DEPOT, rate * (1 - share)
            repairs[DEPOT] += rate * (1 - rows[0].find("condemned_share"))
        return repairs
