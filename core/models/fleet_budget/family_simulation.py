"""Removals of an assembly played through its hubs, its parts and its purchases, unit by unit.

A failed unit and the request for its replacement reach the site that will mend it at once. Each site fills requests
in the order that they come. It knows the inputs and the printed stocks, and nothing of the solver.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from core.basics.numbers import tidy
from core.maths.arrays import Array
from core.maths.playing import Path, bunched_arrivals, finish_times, queue_settling_time
from core.modelling.facts import DEPOT
from core.models.fleet_budget.case import Case


@dataclass
class Stocked:
    """One item, as the advice leaves it."""

    first: Case
    bases: Sequence[Case]
    stocks: Sequence[int]  # the depot's last
    parts: list["Stocked"] = field(default_factory=list)


@dataclass
class Shelf:
    """One item at one site, in one run. Arrays have an entry for each request, in the order of time."""

    asked: Array
    askers: Sequence[str]  # "" for the site's systems, _REPAIRS, or the site below
    asker: Array  # a place in `askers`
    is_mended_here: Array
    part: Array  # for those mended here: the part that is needed, or one past the last
    start: int = 0
    back: Array = field(default_factory=lambda: np.zeros(0))  # when units join the stock
    taken: Array = field(default_factory=lambda: np.zeros(0))  # when the unit that meets the request joined it

    def filled(self, asker: str) -> Array:
        return np.asarray(np.maximum(self.asked, self.taken)[self.asker == self.askers.index(asker)])

    def totals(self, is_for_systems: bool, window: tuple[float, float]) -> tuple[float, int, int]:
        """The time waited, the requests met at once, and all requests."""
        own = self.asker == 0 if is_for_systems else slice(None)
        asked, taken = self.asked[own], self.taken[own]
        waited = np.maximum(taken.clip(*window) - asked.clip(*window), 0).sum()
        is_seen = asked >= window[0]
        return float(waited), int(np.count_nonzero(is_seen & (taken < asked))), int(np.count_nonzero(is_seen))

    def path(self, window: tuple[float, float]) -> Path:
        return Path.of(self.start, ((self.asked, -1), (self.back, 1)), window)


_REPAIRS = "\n"  # no site has this name


def repaired(arrived: Array, time: float, channels: int | None, random: np.random.Generator) -> Array:
    """Without a queue only the mean time matters, so it is fixed. With one it is exponential, as in the model."""
    if not channels:
        return arrived + time
    arrived = np.sort(arrived[np.isfinite(arrived)])
    return finish_times(arrived, random.exponential(time, len(arrived)), channels)


@dataclass(frozen=True)
class World:
    suppliers: Mapping[str, str]  # by tidied site, for those that the depot does not supply

    def _from_the_top(self, item: Stocked) -> list[tuple[str, Case | None, int]]:
        """Each site's name, row and stock, after its supplier's."""

        def depth(site: str) -> int:
            return 1 + depth(self.suppliers[site]) if site in self.suppliers else 0

        bases = [(tidy(case.base), case, stock) for case, stock in zip(item.bases, item.stocks, strict=False)]
        return [(DEPOT, None, item.stocks[-1]), *sorted(bases, key=lambda base: depth(base[0]))]

    def _requests(
        self, item: Stocked, needed: Mapping[str, Array], until: float, random: np.random.Generator
    ) -> dict[str, Shelf]:
        """From the lowest sites up. Units that fail together go the same way, and need the same part."""
        shelves, sent = dict[str, Shelf](), dict[str, dict[str, Array]]()
        shares = np.cumsum([part.first.share_of_parent_repairs or 0 for part in item.parts])
        for site, case, _ in self._from_the_top(item)[::-1]:
            own = bunched_arrivals(random, case.demand_rate if case else 0, item.first.variance_to_mean, until)
            streams = {"": own, _REPAIRS: needed.get(site, own[:0]), **sent.get(site, {})}
            times = np.concatenate(list(streams.values()))
            order = np.argsort(times, kind="stable")
            asker = np.repeat(np.arange(len(streams)), [len(each) for each in streams.values()])[order]
            bunch = np.cumsum(np.diff(times[order], prepend=-1) > 0) - 1
            chance = case.base_repair_fraction if case else 1 - item.first.condemned_share
            is_mended = random.random(len(times))[bunch] < chance
            part = shares.searchsorted(random.random(len(times))[bunch[is_mended]], "right")
            shelves[site] = Shelf(times[order], list(streams), asker, is_mended, part)
            sent.setdefault(self.suppliers.get(site, DEPOT), {})[site] = times[order][~is_mended]
        return shelves

    def play(
        self, item: Stocked, needed: Mapping[str, Array], until: float, random: np.random.Generator
    ) -> Iterator[tuple[Stocked, dict[str, Shelf]]]:
        """The shelves of its parts, and last its own. With a stock of S, request n takes returning unit n - S."""
        first, shelves = item.first, self._requests(item, needed, until, random)
        starts = {site: shelf.asked[shelf.is_mended_here] for site, shelf in shelves.items()}
        for number, part in enumerate(item.parts):
            wanted = {site: starts[site][shelf.part == number] for site, shelf in shelves.items()}
            *lower, (_, own) = self.play(part, wanted, until, random)
            yield from (*lower, (part, own))
            for site in own.keys() & shelves.keys():
                starts[site][shelves[site].part == number] = own[site].filled(_REPAIRS)
        for site, case, stock in self._from_the_top(item):
            shelf, supplier = shelves[site], shelves.get(self.suppliers.get(site, DEPOT))
            if case:
                mended = repaired(starts[site], case.base_repair_time, case.base_channels, random)
                new = supplier.filled(site) + case.ship_time if supplier else mended[:0]
            else:
                mended = repaired(starts[site], first.depot_repair_time, first.depot_channels, random)
                # A run starts anywhere between two purchases.
                lot = first.order_quantity if first.condemned_share and len(shelf.asked) else 1
                waiting = int(random.integers(lot))
                ordered = shelf.asked[~shelf.is_mended_here][lot - 1 - waiting :: lot]
                new, stock = (ordered + first.buy_lead_time).repeat(lot), stock - waiting
            shelf.start, shelf.back = stock, np.sort(np.append(mended, new))
            turns = np.arange(len(shelf.asked)) - stock
            shelf.taken = np.concatenate(([-1], shelf.back, [np.inf])).take(turns + 1, mode="clip")
        yield item, shelves

    def settling_time(self, item: Stocked, removals: float) -> float:
        """At least the longest way that a unit can take. `removals` is the most that a site can be asked."""
        first, ship_times = item.first, {tidy(case.base): case.ship_time for case in item.bases}

        def travel(site: str) -> float:
            return ship_times.get(site, 0) + (travel(self.suppliers[site]) if site in self.suppliers else 0)

        shops = [(case.base_repair_time, case.base_channels) for case in item.bases]
        slowest = max(
            max(1, first.variance_to_mean) * queue_settling_time(min(removals * time, 0.9 * channels), channels, time)
            if channels
            else time
            for time, channels in (*shops, (first.depot_repair_time, first.depot_channels))
        )
        for_parts = max((self.settling_time(part, removals) for part in item.parts), default=0)
        buying = first.buy_lead_time * bool(first.condemned_share)
        return max(slowest + for_parts, buying) + max(map(travel, ship_times), default=0)
