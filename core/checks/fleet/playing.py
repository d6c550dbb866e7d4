"""Playing a fleet out, in independent runs, until its availability is known to half a point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.units import whole
from core.checks.playing_out import Estimate
from core.maths.arrays import Array
from core.modelling.fleet_scenario import FleetRun, FleetScenario, World

PRECISION = 0.005
LEAST_RUNS = 10
# Removals, in each world. Up to CHEAP, the aim is finer than PRECISION; past ENOUGH, only the least runs are played.
LEAST_IN_A_RUN, CHEAP, ENOUGH, MOST_REMOVALS = 5_000, 400_000, 3_000_000, 10_000_000
_FOR_EACH_SHELF = 20  # removals in a run, beside which its setting up is cheap. A long list may go past ENOUGH for them
_FINE_SHARE = 0.02  # of the systems down


def margins(runs: Array) -> Array:
    """The half-widths of the 95% intervals of the means over the first axis: t s / sqrt(n)."""
    return np.asarray(scipy.special.stdtrit(len(runs) - 1, 0.975) * runs.std(axis=0, ddof=1) / math.sqrt(len(runs)))


@dataclass(frozen=True)
class PlayedFleet:
    scenario: FleetScenario
    runs: Sequence[FleetRun]
    length: float  # of each run, after its warm-up

    @property
    def time(self) -> float:
        return self.length * len(self.runs)

    def availability(self, site: int | None = None) -> Estimate:
        chosen = slice(None) if site is None else slice(site, site + 1)
        systems = float(self.scenario.systems[chosen].sum())
        shares = np.array([1 - run.down[chosen].sum() / systems for run in self.runs])
        # Where no shortage was met, three of the usual length are still believable.
        unseen = 3 * float(np.median(self.scenario.spells)) / self.time / systems
        return Estimate(max(0, float(shares.mean())), float(margins(shares)) or unseen)

    @cached_property
    def backorders(self) -> Array:
        """With the axes (run, item, site)."""
        return np.array([run.backorders for run in self.runs])

    @cached_property
    def grounded(self) -> Array:
        """By item."""
        return np.asarray(np.mean([run.grounded for run in self.runs], axis=0))

    @property
    def is_precise(self) -> bool:
        return self.availability().margin <= PRECISION


def run_length(scenario: FleetScenario) -> float:
    """Long beside the warm-up and the setting up, as far as the limit allows. Raises InputError."""
    rate, warm_up = scenario.removal_rate, scenario.warm_up
    longest = MOST_REMOVALS / LEAST_RUNS / rate - warm_up
    if longest < warm_up / 2:
        raise InputError(
            f"This fleet is too large to simulate as a whole: {scenario.slowest_item} takes so long to settle that "
            f"over {whole(MOST_REMOVALS)} removals would be needed. Check its times and channels, or a shorter list."
        )
    ample = min(2 * warm_up, max(warm_up / 2, ENOUGH / LEAST_RUNS / rate - warm_up))
    for_setting_up = min(_FOR_EACH_SHELF * scenario.promise.backorders.size, ENOUGH / LEAST_RUNS)
    return min(longest, max(ample, LEAST_IN_A_RUN / rate, for_setting_up / rate))


def _runs_wanted(played: PlayedFleet) -> int:
    scenario, found, count = played.scenario, played.availability(), len(played.runs)
    removals = scenario.removal_rate * (scenario.warm_up + played.length)

    def for_margin(margin: float, most_removals: int) -> int:
        if found.margin <= margin:
            return count
        return int(min(1 + 1.1 * count * (found.margin / margin) ** 2, most_removals / removals))

    fine = min(PRECISION / 2, max(_FINE_SHARE * (1 - found.mean), 1e-6))
    of_long_list = min(LEAST_RUNS * _FOR_EACH_SHELF * scenario.promise.backorders.size, MOST_REMOVALS)
    return max(count, for_margin(PRECISION, max(ENOUGH, of_long_list)), for_margin(fine, CHEAP))


def play_fleet(
    scenario: FleetScenario, world: World, seed: Sequence[int], progress: Progress, like: PlayedFleet | None = None
) -> PlayedFleet:
    """With `like`, and its seed, the very failures of that one are played again."""
    length, wanted = (like.length, len(like.runs)) if like else (run_length(scenario), LEAST_RUNS)
    runs: list[FleetRun] = []
    done = 0.0
    while len(runs) < wanted:
        # How many runs it takes is learnt on the way, so each stage has a share of what is left of the bar.
        each = (1 - done) * (1 if like else 0.6) / (wanted - len(runs))
        for index in range(len(runs), wanted):

            def within(share: float, start: float = done, width: float = each) -> None:
                progress(start + share * width)

            runs.append(scenario.play(world, (*seed, index), length, within))
            done += each
        if not like:
            wanted = _runs_wanted(PlayedFleet(scenario, runs, length))
    return PlayedFleet(scenario, runs, length)
