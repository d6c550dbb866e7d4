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

from core.maths.arrays import Array, tail_sums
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
    savings = batch.mean_ahead(picked(by_cut, batch.cuts(waiting)))[:, : highest - lowest + 1]
    # With k spares to hand, E(D - k)+ is the sum of P(D > j) over j >= k. With none, each x adds one more wait.
    more, width = tail_sums(batch.chances), batch.chances.shape[1]
    waits = np.zeros(savings.shape)
    waits[:, 1 - lowest - width : 1 - lowest] = more[:, ::-1].cumsum(axis=1)
    waits[:, -lowest:] = batch.mean + np.arange(highest + 1)
    return batch.waiting_cost * waits, savings


def _best_thresholds(batch: Batch, waits: Array, lowest: int) -> tuple[Array, Array]:
    """T - 1 and g. Axes: item, level M. Each turn adds the term j to the sums, and so tries T = j + 1."""
    count, reviews = int(batch.levels.max()), batch.visits.cumsum(axis=1).T
    # Within the loop the item is the last axis, which makes each turn's rows one block of memory.
    falling_waits, top = waits.T[::-1].copy(), waits.shape[1] - 1 + lowest
    total = np.tile(batch.setup_cost.T.astype(float), (count, 1))
    most_left, costs = np.zeros(total.shape, dtype=int), np.full(total.shape, np.inf)
    for left, visits in enumerate(batch.visits.T.copy()):
        total += visits * falling_waits[top - left : top - left + count]
        cost = total / reviews[left]
        np.putmask(most_left, cost < costs, left)
        np.minimum(costs, cost, out=costs)
    return most_left.T, costs.T


def uncut_levels(batch: Batch) -> UncutLevels:
    levels = np.arange(batch.levels.max())
    lowest = -max(len(levels), batch.chances.shape[1])  # below this, nobody waits
    waits, savings = _waits_and_savings(batch, lowest)
    most_left, costs = _best_thresholds(batch, waits, lowest)
    # S rises with x. So up to the threshold its last value serves, with g; from there on, L - S does.
    least_from = np.minimum.accumulate((waits - savings)[:, ::-1], axis=1)[:, ::-1]
    last = most_left - levels - lowest
    floors = np.minimum(costs - picked(savings, last), picked(least_from, last + 1))
    repairs = batch.unit_cost * batch.mean
    return UncutLevels(most_left + 1, repairs + costs, repairs + floors, repairs + least_from[:, :1])
