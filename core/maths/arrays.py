"""Array types, and a root finder that works on many brackets at once."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Value = TypeVar("Value")


def column_of(cases: Sequence[Any], name: str) -> Array:
    return np.array(list(map(attrgetter(name), cases)), dtype=float)


def picked(values: Sequence[Value], places: Array) -> list[Value]:
    """values[places], for what is no array."""
    return list(map(values.__getitem__, places.tolist()))


def tail_sums(values: Array) -> Array:
    """Entry k is the sum of the entries after k. Adding from the small end keeps far tails exact."""
    sums = np.zeros(values.shape)
    values[..., :0:-1].cumsum(axis=-1, out=sums[..., -2::-1])
    return sums


def rising_roots(function: Callable[[Array], Array], ends: Array, at_ends: Array) -> Array:
    """A root for each row of two ends, where the function goes from below 0 to above: damped false position."""
    far, point, at_far, value = ends[:, :1], ends[:, 1:], at_ends[:, :1], at_ends[:, 1:]
    with np.errstate(all="ignore"):
        for turn in range(200):
            share = value / (value - at_far)
            # A halving now and then bounds the worst case.
            share = np.where((share >= 0) & (share < 1) & (turn % 8 != 7), share, 0.5 * (value != 0))
            move = share * (far - point)
            if turn > 1 and np.all(np.abs(move) <= 1e-11 * point):
                return np.asarray(point + move)
            found = function(point + move)
            crossed, damping = (found < 0) != (value < 0), 1 - found / value
            far, at_far = (
                np.where(crossed, point, far),
                np.where(crossed, value, at_far * np.where(damping > 0, damping, 0.5)),
            )
            point, value = point + move, found
    return point
