"""Array types, and a root finder that works on many brackets at once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def column_of(cases: Sequence[Any], name: str) -> Array:
    return np.array([getattr(case, name) for case in cases], dtype=float)


def tail_sums(values: Array) -> Array:
    """Entry k is the sum of the entries after k. Adding from the small end keeps far tails exact."""
    sums = np.zeros(values.shape)
    sums[..., :-1] = np.cumsum(values[..., :0:-1], axis=-1)[..., ::-1]
    return sums


def rising_roots(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """A root in each bracket where the function goes from below 0 to above: false position, Illinois form."""
    at_low, at_high = function(low), function(high)
    last_side = np.zeros(low.shape)
    point = high
    for turn in range(200):
        with np.errstate(all="ignore"):
            share = at_low / (at_low - at_high)
        usable = (share > 0) & (share <= 1) & (turn % 8 != 7)  # a halving now and then bounds the worst case
        before, point = point, low + (high - low) * np.where(usable, share, 0.5)
        value = function(point)
        below = value < 0
        at_low = np.where(below, value, np.where(last_side > 0, at_low / 2, at_low))
        at_high = np.where(below, np.where(last_side < 0, at_high / 2, at_high), value)
        low, high = np.where(below | (value == 0), point, low), np.where(below, high, point)
        last_side = np.where(below, -1, 1)
        if np.all((high - low <= 1e-12 * high) | (turn > 2) & (np.abs(point - before) <= 1e-14 * point)):
            break
    return point
