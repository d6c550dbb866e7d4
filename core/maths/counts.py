"""Distributions of a count of units, as arrays of probabilities from 0 upward."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.maths.arrays import Array, tail_sums

NEGLIGIBLE = 1e-18
# Below this excess of variance over mean, the negative binomial is the Poisson to within rounding.
LEAST_LUMPINESS = 1e-7


@cache
def _log_factorial_table(length: int) -> Array:
    return np.array([math.lgamma(count + 1) for count in range(length)])


def log_factorials(length: int) -> Array:
    """Without scipy, whose loading would hold up the first answer of four tabs."""
    return _log_factorial_table(1 << max(8, length.bit_length()))[:length]


def _log_powers(base: float, counts: Array) -> Array:
    return counts * math.log(base) if base > 0 else np.where(counts > 0, -np.inf, 0)


def log_chances(mean: float, variance_to_mean: float, length: int) -> Array:
    """Poisson, or negative binomial where the variance exceeds the mean."""
    counts = np.arange(length)
    if variance_to_mean < 1 + LEAST_LUMPINESS or mean == 0:
        return np.asarray(_log_powers(mean, counts) - mean - log_factorials(length))
    excess = variance_to_mean - 1
    ratios = (mean + excess * counts[:-1]) / (variance_to_mean * counts[1:])
    return np.concatenate(([0], np.cumsum(np.log(ratios)))) - mean / excess * math.log1p(excess)


def reach(mean: float, variance_to_mean: float = 1) -> int:
    """A count beyond which nothing of weight lies."""
    return int(mean + 9 * math.sqrt(mean * variance_to_mean) + 40 * (variance_to_mean - 1) + 20)


def demand_chances(mean: float, variance_to_mean: float = 1) -> Array:
    chances = trimmed(np.exp(log_chances(mean, variance_to_mean, reach(mean, variance_to_mean))))
    return np.asarray(chances / chances.sum())


def bunch_sizes(variance_to_mean: float) -> Array:
    """Negative binomial demand is a Poisson stream of bunches with these logarithmic sizes."""
    if variance_to_mean < 1 + LEAST_LUMPINESS:
        return np.array([0.0, 1.0])
    sizes = np.arange(1, int(36 * variance_to_mean))
    chances = (1 - 1 / variance_to_mean) ** sizes / sizes
    return np.concatenate(([0], chances / chances.sum()))


def binomial_chances(trials: int, chance: float) -> Array:
    hits = np.arange(trials + 1)
    factorials = log_factorials(trials + 1)
    logs = _log_powers(chance, hits) + _log_powers(1 - chance, trials - hits)
    chances = np.exp(logs + factorials[-1] - factorials - factorials[::-1])
    return np.asarray(chances / chances.sum())


def trimmed(chances: Array) -> Array:
    return chances[: np.flatnonzero(chances > NEGLIGIBLE)[-1] + 1]


def added(first: Array, second: Array) -> Array:
    """The distribution of the sum of two independent counts."""
    if len(first) * len(second) < 2e7:
        return np.convolve(first, second)
    length = len(first) + len(second) - 1
    size = 1 << length.bit_length()
    product = np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size), size)
    return np.asarray(np.maximum(product[:length], 0))


def mean_of(chances: Array) -> float:
    return float(chances @ np.arange(len(chances)))


@dataclass(frozen=True)
class Shelf:
    """What each stock level from 0 upward gives against a random count of units needed."""

    short_chance: Array  # more are needed than stocked
    short: Array  # expected units short
    left: Array  # expected units left

    @classmethod
    def facing(cls, chances: Array, length: int = 0) -> "Shelf":
        padded = np.zeros(max(length, len(chances) + 1))
        padded[: len(chances)] = chances
        short_chance = np.minimum(tail_sums(padded), 1)
        left = np.zeros(len(padded))
        left[1:] = padded[:-1].cumsum().cumsum()
        return cls(short_chance, tail_sums(short_chance) + short_chance, left)
