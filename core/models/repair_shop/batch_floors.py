"""For a batch of items: the best rule at each stock level were demand never cut, and floors under the true costs.

Let x be the failed units left at a review, less the stock level M, and L[x] = wait E(x + D)+ the cost of the waits
that follow. With demand D uncut, a threshold T is best, and the variable cost is unit mean + g, where

    g[M] = min over T of (set-up + sum over j < T of visits[j] L[j - M]) / sum over j < T of visits[j].

That problem's values rise from 0 to the set-up cost. Measured by them, leaving x costs at least max(g, L[x]), and a
review with w customers waiting, at which demand is cut at c, saves at most

    s[w] = (unit + wait) (mean - means[c]) + set-up P(D > c).

Credit that saving to the review before, as S[x] = E s[(x + D)+]. Then no policy, with or without partial runs, has a
variable cost below  unit mean + min over x of (max(g[M], L[x]) - S[x]).
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.maths.arrays import Array
from core.models.repair_shop.batch import Batch, picked


@dataclass(frozen=True)
class UncutLevels:
    """Axes: item, stock level. Costs are variable costs."""

    thresholds: Array
    costs: Array
    floors: Array
    floor_of_all: Array  # a column; it holds for any level, however high


def _waits_and_savings(batch: Batch, lowest: int) -> tuple[Array, Array]:
    """L and S. Axes: item, x from `lowest` up to the customers or more."""
    highest = max(int(batch.customers.max()), batch.visits.shape[1])
    waiting = np.maximum(np.arange(lowest, highest + batch.chances.shape[1]), 0)
    by_cut = (batch.unit_cost + batch.waiting_cost) * (batch.mean - batch.means)
    by_cut += batch.setup_cost * (batch.within[:, -1:] - batch.within)
    waits, savings = batch.waiting_cost * waiting, picked(by_cut, batch.cuts(waiting))
    return batch.mean_ahead(waits)[:, : highest - lowest + 1], batch.mean_ahead(savings)[:, : highest - lowest + 1]


def uncut_levels(batch: Batch) -> UncutLevels:
    levels, visits = np.arange(batch.levels.max()), batch.visits
    lowest = -max(len(levels), batch.chances.shape[1])  # below this, nobody waits
    waits, savings = _waits_and_savings(batch, lowest)
    # Axes: item, level M, and j, which is also T - 1.
    by_threshold = sliding_window_view(waits, visits.shape[1], axis=1)[:, -lowest - levels] * visits[:, None]
    by_threshold[:, :, 0] += batch.setup_cost
    np.cumsum(by_threshold, axis=2, out=by_threshold)
    by_threshold /= visits.cumsum(axis=1)[:, None]
    most_left, costs = by_threshold.argmin(axis=2), by_threshold.min(axis=2)
    # S rises with x. So up to the threshold its last value serves, with g; from there on, L - S does.
    least_from = np.minimum.accumulate((waits - savings)[:, ::-1], axis=1)[:, ::-1]
    last = most_left - levels - lowest
    floors = np.minimum(costs - picked(savings, last), picked(least_from, last + 1))
    repairs = batch.unit_cost * batch.mean
    return UncutLevels(most_left + 1, repairs + costs, repairs + floors, repairs + least_from[:, :1])
