"""How the units that a depot with limited channels owes are shared among the bases, when they come in bunches.

The number owed is exact, and so are the mean and the variance of a base's part of that number. Only the shape of
that part is fitted, as a beta-binomial.
"""

from functools import lru_cache

import numpy as np
import scipy

from core.maths.arrays import Array, tail_sums
from core.maths.counts import bunch_sizes, mean_of
from core.maths.queues import units_in_lumpy_shop

_RARE = 1e-12


def in_queue(work: float, channels: int, lumpiness: float) -> Array:
    """The distribution of the units in a shop, without its far tail."""
    chances = units_in_lumpy_shop(work, channels, lumpiness)
    return chances[: 1 + np.count_nonzero(tail_sums(chances) > _RARE)]


@lru_cache(maxsize=4)
def same_bunch_chances(work: float, channels: int, lumpiness: float) -> Array:
    """The chance that two of the newest b requests came in one bunch, given n = b + S in the shop. Axes: (b, S).

    Let G[b, S] be the expected ordered pairs that did, times P(n). With bunches of size k at the rate r(k), of which
    m = min(k, b) count, and c(n) channels busy, the flows in and out of n balance:

        (r + c(n)) G[b, S] = c(n + 1) G[b, S + 1] + sum over k of r(k) (m (m - 1) P(n - k) + G[b - k, S]).
    """
    in_shop, sizes = in_queue(work, channels, lumpiness), bunch_sizes(lumpiness)
    length, rate = len(in_shop), work / mean_of(sizes)
    rates, busy = rate * np.pad(sizes, (0, length))[:length], np.minimum(np.arange(length), channels)
    # By n: the flow into it from bunches larger than b, and the pairs that the other bunches bring.
    from_larger, from_smaller = np.convolve(rates, in_shop)[:length], np.zeros(length)
    pairs, chances = np.zeros((2, length, length))
    for owed in range(1, length):
        stocks, all_pairs = length - owed, owed * (owed - 1)
        from_larger[owed:] -= rates[owed] * in_shop[:stocks]
        from_smaller[owed:] += all_pairs * rates[owed] * in_shop[:stocks]
        inflow = from_smaller[owed:] + all_pairs * from_larger[owed:] + rates[owed:0:-1].copy() @ pairs[:owed, :stocks]
        pairs[owed, :stocks] = scipy.linalg.solve_banded((0, 1), (-busy[owed:], rate + busy[owed:]), inflow)
        chances[owed, :stocks] = pairs[owed, :stocks] / np.maximum(all_pairs * in_shop[owed:], 1e-300)
    return np.asarray(np.clip(chances, 1e-9, 1 - 1e-9))


def part_of(owed: Array, together: Array, share: float) -> Array:
    """The distribution of a base's part k, from that of the number owed b and the same-bunch chance for each b.

    With w = 1 / chance - 1 and p the share, P(k + 1) / P(k) = (b - k)(p w + k) / ((k + 1)((1 - p) w + b - k - 1)).
    The axes are (b, k). `owed` may have other axes before b.
    """
    counts = np.arange(owed.shape[-1])
    weight, rest = 1 / together[: len(counts), None] - 1, np.maximum(counts[:, None] - counts[:-1], 0)
    share = min(max(share, 1e-100), 1 - 1e-16)
    ratios = rest * (share * weight + counts[:-1]) / (counts[1:] * ((1 - share) * weight + np.maximum(rest - 1, 0)))
    logs = np.zeros((len(counts), len(counts)))
    with np.errstate(divide="ignore"):
        np.log(ratios).cumsum(axis=1, out=logs[:, 1:])
    parts = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.asarray(owed / parts.sum(axis=1) @ parts)
