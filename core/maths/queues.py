"""The number of units in a repair shop with a limited number of channels (the M/M/c queue)."""

import math

import numpy as np
import scipy

from core.errors import InputError
from core.maths.arrays import Array
from core.maths.counts import NEGLIGIBLE, added, binomial_chances, log_chances, trimmed
from core.units import percent

HIGHEST_LOAD = 0.9999
MOST_CHANNELS = 10_000


def check_load(shop: str, work: float, channels: int, field: str, row: int | None) -> None:
    """`work` is the number of channels that the arrivals would keep busy."""
    if work > HIGHEST_LOAD * channels * (1 + 1e-12):
        needed = math.floor(work / HIGHEST_LOAD) + 1
        load = f"{percent(work / channels)} of the work it can do" if channels else "work but has no channels"
        raise InputError(
            f"{shop} is overloaded: it gets {load}. "
            f"It needs at least {needed:,} channel{'s' * (needed > 1)}, or faster repair.",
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
    free *= scipy.special.pdtr(np.arange(channels - 1, -1, -1), work * (1 - share))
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
