"""One run: failures, drawn ahead in batches, and the good units that arrive between them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop
from itertools import pairwise
from random import Random

import numpy as np

from core.basics.progress import Progress
from core.maths.arrays import Array
from core.maths.playing import arrivals
from core.modelling.fleet_scenario import FleetRun, World
from core.models.fleet_budget.whole_fleet.network import Point
from core.models.fleet_budget.whole_fleet.supply import Arrivals, shelves_of
from core.models.fleet_budget.whole_fleet.systems import GatheredHoles, Holes, Line

_BATCH = 20_000
Failure = tuple[float, int, int, float, float]  # its time, source, system, fate and fault


@dataclass(frozen=True)
class Source:
    """One item, as fitted to the systems of one site."""

    item: int
    site: int
    point: Point
    rate: float
    lumpiness: float


@dataclass(frozen=True)
class Layout:
    points: Sequence[Point]
    sources: Sequence[Source]
    systems: Sequence[int]  # by site
    fitted: Sequence[int]  # by item


class _Failures:
    """Those that would come if all systems flew.

    With lumpiness v, bunches come at the rate x ln(v) / (v - 1), and their size is logarithmic with p = 1 - 1 / v.
    """

    def __init__(self, layout: Layout, random: np.random.Generator) -> None:
        self.random, sources = random, layout.sources
        self.lumpiness = np.array([each.lumpiness for each in sources])
        self.systems = np.array([layout.systems[each.site] for each in sources])
        self.summed_rates = np.cumsum(
            [
                each.rate * (math.log(each.lumpiness) / (each.lumpiness - 1) if each.lumpiness > 1 else 1)
                for each in sources
            ]
        )

    def between(self, start: float, end: float) -> Iterator[Failure]:
        random, rate = self.random, self.summed_rates[-1]
        times = start + arrivals(random, rate, end - start)
        sources = self.summed_rates.searchsorted(rate * random.random(len(times)))
        fates, sizes = random.random(len(times)), np.ones(len(times), dtype=np.int64)
        is_lumpy = self.lumpiness[sources] > 1
        sizes[is_lumpy] = random.logseries(1 - 1 / self.lumpiness[sources[is_lumpy]])
        times, sources, fates = times.repeat(sizes), sources.repeat(sizes), fates.repeat(sizes)
        systems, faults = random.integers(self.systems[sources]), random.random(len(times))
        return zip(times.tolist(), sources.tolist(), systems.tolist(), fates.tolist(), faults.tolist(), strict=True)


class _Fleet:
    def __init__(self, layout: Layout, world: World, random: Random) -> None:
        self.arrivals: Arrivals = [(math.inf, -1)]
        shelves = shelves_of(layout.points, self.arrivals, random)
        kind = GatheredHoles if world is World.SWAP else Holes
        self.shelves = list(shelves.values())
        self.lines = [Line(systems, world is not World.FORMULA) for systems in layout.systems]
        self.holes = [kind(self.lines[each.site], layout.fitted[each.item], random) for each in layout.sources]
        self.sources = [
            (shelves[each.point], holes, holes.line.stopped_at)
            for each, holes in zip(layout.sources, self.holes, strict=True)
        ]

    def _receive_until(self, now: float) -> None:
        arrivals, shelves = self.arrivals, self.shelves
        while arrivals[0][0] <= now:
            then, index = heappop(arrivals)
            shelf = shelves[index]
            if shelf.waiting:
                shelf.waiting.pop(0)(then)
            else:
                shelf.count += 1

    def play(self, failures: Iterator[Failure], end: float) -> None:
        arrivals, sources = self.arrivals, self.sources
        for now, source, system, fate, fault in failures:
            if arrivals[0][0] <= now:
                self._receive_until(now)
            shelf, holes, stopped_at = sources[source]
            if stopped_at[system] < now:  # not if this very bunch stopped it
                continue
            if (due := shelf.due) and due[0] <= now:
                heappop(due)
            elif shelf.count:
                shelf.count -= 1
            else:
                holes.open(system, now)
                shelf.keep_waiting(holes.fill)
            shelf.take_in(fate, fault, now)
        self._receive_until(end)

    def areas(self, now: float) -> list[Array]:
        """So far: systems down by site, then backorders and systems grounded by source."""
        kinds = (
            [line.down for line in self.lines],
            [each.backorders for each in self.holes],
            [each.grounded for each in self.holes],
        )
        return [np.array([level.area(now) for level in levels]) for levels in kinds]


def play(
    layout: Layout, warm_up: float, world: World, seed: Sequence[int], length: float, progress: Progress
) -> FleetRun:
    random, rate = np.random.default_rng(seed), sum(each.rate for each in layout.sources)
    fleet, failures = _Fleet(layout, world, Random(int(random.integers(2**62)))), _Failures(layout, random)
    areas = []
    for start, end in pairwise((0, warm_up, warm_up + length)):
        for first, last in pairwise(np.linspace(start, end, 2 + int((end - start) * rate / _BATCH)).tolist()):
            progress(first / (warm_up + length))
            fleet.play(failures.between(first, last), last)
        areas.append(fleet.areas(end))
    down, owed, lacking = (np.maximum(after - before, 0) / length for before, after in zip(*areas, strict=True))
    backorders, grounded = np.zeros((2, len(layout.fitted), len(layout.systems)))
    places = ([each.item for each in layout.sources], [each.site for each in layout.sources])
    backorders[places], grounded[places] = owed, lacking
    return FleetRun(down, backorders, grounded.sum(axis=1))
