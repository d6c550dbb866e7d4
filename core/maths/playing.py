"""Pieces for simulations. They know events and clocks, and no formula of any model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heapreplace

import numpy as np

from core.basics.report import Series
from core.maths.arrays import Array
from core.maths.counts import LEAST_LUMPINESS

TRACED_EVENTS = 400


def arrivals(random: np.random.Generator, rate: float, until: float) -> Array:
    """The times of a Poisson stream."""
    times = random.standard_exponential(random.poisson(rate * until) + 1).cumsum()
    return np.asarray(times[:-1] * (until / times[-1]))


def bunched_arrivals(random: np.random.Generator, rate: float, variance_to_mean: float, until: float) -> Array:
    """One time for each unit of a negative binomial stream."""
    if variance_to_mean < 1 + LEAST_LUMPINESS:
        return arrivals(random, rate, until)
    times = arrivals(random, rate * math.log(variance_to_mean) / (variance_to_mean - 1), until)
    return times.repeat(random.logseries(1 - 1 / variance_to_mean, len(times)))


def queue_settling_time(work: float, channels: int, repair_time: float) -> float:
    """A queue forgets its start in about 1 / (capacity (1 - sqrt(load))^2)."""
    return repair_time * (10 + 4 / (channels * (1 - math.sqrt(work / channels)) ** 2))


def finish_times(arrived: Array, work: Array, channels: int) -> Array:
    """First come, first served. `arrived` is sorted."""
    if channels >= len(arrived):
        return np.asarray(arrived + work)
    if channels == 1:
        done = work.cumsum()
        return np.asarray(done + np.maximum.accumulate(arrived - done + work))
    free = [0.0] * channels
    # heapreplace returns what it takes out: the time at which the job's channel came free.
    earliest = [
        heapreplace(free, (free[0] if free[0] > at else at) + time)
        for at, time in zip(arrived.tolist(), work.tolist(), strict=True)
    ]
    return np.asarray(np.maximum(earliest, arrived) + work)


@dataclass(frozen=True)
class Path:
    """A level that changes in steps, seen through a window of time."""

    times: Array
    levels: Array  # levels[i] holds from times[i] to times[i + 1]

    @classmethod
    def of(cls, start: float, moves: Sequence[tuple[Array, Array | float]], window: tuple[float, float]) -> "Path":
        """level(t) = start + the sum of the moves up to t, within the window. A move is its times, and its sizes."""
        times = np.concatenate([when for when, _ in moves])
        order = np.argsort(times, kind="stable")
        changes = np.concatenate([np.broadcast_to(size, len(when)) for when, size in moves])[order]
        times, levels = times[order], np.concatenate(([start], changes)).cumsum()
        first, last = np.searchsorted(times, window)
        return cls(np.concatenate(([window[0]], times[first:last], [window[1]])), levels[first : last + 1])

    def area(self, sign: int = 1) -> float:
        """Level times time, above zero or, with sign -1, below it."""
        return float(np.maximum(sign * self.levels, 0) @ np.diff(self.times))

    def falls(self) -> tuple[int, int]:
        """Of the steps down, how many began above zero, and how many there were."""
        fell = self.levels[1:] < self.levels[:-1]
        return int(np.count_nonzero(fell & (self.levels[:-1] > 0))), int(np.count_nonzero(fell))

    def trace(self, label: str, events: int = TRACED_EVENTS, until: float = np.inf) -> Series:
        count = min(events, len(self.levels), int(np.searchsorted(self.times, self.times[0] + until)))
        lasting = np.flatnonzero(np.diff(self.times[: count + 1]) > 1e-12 * self.times[count])
        return Series(label, self.times[lasting] - self.times[0], self.levels[lasting], "steps")
