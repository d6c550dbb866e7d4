"""The number of units in a repair shop with a limited number of channels (the M/M/c queue)."""

import itertools
import math

import numpy as np

from core.basics.errors import InputError
from core.basics.units import percent, whole
from core.maths.arrays import Array, tail_sums
from core.maths.counts import LEAST_LUMPINESS, NEGLIGIBLE, added, binomial_chances, bunch_sizes, log_chances, trimmed

HIGHEST_LOAD = 0.9999
MOST_CHANNELS = 10_000


def check_load(
    shop: str, work: float, channels: int, field: str, row: int | None, highest: float = HIGHEST_LOAD
) -> None:
    """`work` is the number of channels that the arrivals would keep busy."""
    if work > highest * channels * (1 + 1e-12):
        needed = math.floor(work / highest) + 1
        load = f"{percent(work / channels)} of the work it can do" if channels else "work but has no channels"
        raise InputError(
            f"{shop} is overloaded: it gets {load}. "
            f"It needs at least {whole(needed)} channel{'s' * (needed > 1)}, or faster repair.",
            field,
            row,
        )


def units_in_shop(work: float, channels: int, share: float = 1) -> Array:
    """The distribution of the units in the shop that belong to one customer with `share` of its work."""
    if work == 0 or share == 0:
        return np.ones(1)
    load = work / channels
    # With a channel free the count is a cut-off Poisson, which stays Poisson when shared out.
    free = np.exp(log_chances(work * share, 1, channels))
    free *= np.exp(log_chances(work * (1 - share), 1, channels)).cumsum()[::-1]
    # With all busy it is the channels plus a geometric queue, and a share of a geometric is geometric.
    all_busy = math.exp(channels * math.log(work) - work - math.lgamma(channels + 1)) / (1 - load)
    ratio = load * share / (1 - load + load * share)
    queue = (1 - ratio) * ratio ** np.arange(math.ceil(math.log(NEGLIGIBLE) / math.log(ratio)) + 1)
    if share < 1:
        chances = all_busy * added(binomial_chances(channels, share), queue)
    else:
        chances = np.concatenate((np.zeros(channels), all_busy * queue))
    chances[:channels] += free
    return trimmed(chances / chances.sum())


def units_in_lumpy_shop(work: float, channels: int, variance_to_mean: float) -> Array:
    """The same when units come in bunches. Across each level, the flow up equals the flow down."""
    if variance_to_mean < 1 + LEAST_LUMPINESS or work == 0:
        return units_in_shop(work, channels)
    larger = tail_sums(bunch_sizes(variance_to_mean))
    pushes = (work * larger / larger.sum())[::-1]
    chances, top = np.zeros(len(pushes) + 1024), 1.0
    at = len(pushes) - 1
    chances[at] = 1
    for count in itertools.count(1):
        if at + 1 == len(chances):
            chances = np.append(chances, np.zeros(len(chances)))
        at += 1
        chances[at] = chances[at - len(pushes) : at] @ pushes / min(count, channels)
        top = max(top, chances[at])
        if top > 1e200:
            chances, top = chances / top, 1.0
        if chances[at] < 1e-15 * top:
            break
    return np.asarray(chances[len(pushes) - 1 : at + 1] / chances.sum())
