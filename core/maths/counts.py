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


def reaches(mean: Array, variance_to_mean: Array) -> Array:
    """`reach`, for many at once."""
    return np.asarray(mean + 9 * np.sqrt(mean * variance_to_mean) + 40 * (variance_to_mean - 1) + 20, dtype=np.int64)


def lumpy_reach(mean: float, variance_to_mean: float) -> int:
    """A count that demand passes with a chance below 1e-12. For large bunches it is shorter than `reach`."""
    return int(mean + 8 * math.sqrt(mean * variance_to_mean) + 28 * (variance_to_mean - 1) + 20)


def negative_binomials(mean: Array, excess: Array, length: int) -> Array:
    """P(k + 1) / P(k) = (mean + excess k) / ((1 + excess)(k + 1)), with k along a new last axis.

    `excess` is variance over mean, less 1; a tiny one gives the Poisson.
    """
    mean, excess, counts = mean[..., None], np.maximum(excess, 1e-15)[..., None], np.arange(length - 1)
    logs = np.empty((*mean.shape[:-1], length))
    logs[..., :1] = -mean / excess * np.log1p(excess)
    with np.errstate(divide="ignore"):
        logs[..., 1:] = np.log((mean + excess * counts) / ((1 + excess) * (counts + 1)))
    return np.asarray(np.exp(logs.cumsum(axis=-1, out=logs), out=logs))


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


def fast_length(length: int) -> int:
    """The next length at which a Fourier transform is quick."""
    power = 1 << max(3, (length - 1).bit_length())
    return next(size for size in (power * 5 // 8, power * 3 // 4, power) if size >= length)


def short_with_bunch(short_chance: Array, variance_to_mean: float) -> Array:
    """P(X + A > s) from P(X > s), where A counts the units ahead of a demanded unit in its own bunch.

    It is P(A > s) + the sum over a of P(A = a) P(X > s - a), where P(A = a) is in proportion to the chance that a
    bunch is larger than a. The last axis is s.
    """
    length = short_chance.shape[-1]
    larger = tail_sums(bunch_sizes(variance_to_mean))
    ahead = np.zeros(max(length, len(larger)))
    ahead[: len(larger)] = larger / larger.sum()
    size = fast_length(2 * length)
    summed = np.fft.irfft(np.fft.rfft(short_chance, size) * np.fft.rfft(ahead[:length], size), size)
    return np.asarray(np.maximum(summed[..., :length], 0) + tail_sums(ahead)[:length])


def binomial_chances(trials: int, chance: float) -> Array:
    """P(X = k) = C(n, k) p^k (1 - p)^(n - k), by k from 0 to n."""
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
        """P(X > s), E[max(X - s, 0)] and E[max(s - X, 0)], by stock s, from P(X = s)."""
        padded = np.zeros(max(length, len(chances) + 1))
        padded[: len(chances)] = chances
        short_chance = np.minimum(tail_sums(padded), 1)
        left = np.zeros(len(padded))
        left[1:] = padded[:-1].cumsum().cumsum()
        return cls(short_chance, tail_sums(short_chance) + short_chance, left)
