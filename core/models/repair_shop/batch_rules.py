"""One stock level and threshold for each item of a batch: how the rule runs, and whether it is the best at that level.

This is the chain of `chain.py`, with its cuts in demand, followed from run to run. A unit's repair is charged when it
fails, which changes no choice and no long-run cost.
"""

import numpy as np

from core.maths.arrays import Array
from core.models.repair_shop.batch import Batch, picked, summed, weighed_ahead, weighed_behind

# One run sways the next only through a cut in demand, so a few sweeps settle most items.
_SWEEPS = 3
_SETTLED = 1e-12
# As a share of the largest value. A closer choice is left to Howard's iteration, so that ties fall its way.
_CLEAR = 1e-8
# Rarer runs than this may count as never repairing.
_FEWEST_RUNS = 1e-6


class BatchRules:
    """Arrays are by item and state i, the failed units at a review. The figures are columns."""

    def __init__(self, batch: Batch, stocks: Array, thresholds: Array) -> None:
        self.batch, self._width = batch, batch.chances.shape[1]
        states = np.arange(max((batch.customers + stocks).max() + 1, thresholds.max() + self._width))
        self._exists, self._repairs = states <= batch.customers + stocks, states >= thresholds
        self._waiting = np.maximum(states - stocks, 0)
        self._cuts = batch.cuts(self._waiting)
        self._visits = [row[:count] for row, count in zip(batch.visits, thresholds[:, 0].tolist(), strict=True)]
        self._below, self._reach = int(thresholds.max()), int(thresholds.max()) + self._width

        shares, is_settled = self._long_run()
        cuts, waiting = self._cuts[:, : self._reach], self._waiting[:, : self._reach]
        self.runs = summed(shares * self._repairs[:, : self._reach])
        self.units = summed(shares * picked(batch.means, cuts))
        self.waiting = summed(shares * waiting)
        self.stock_out_chance = np.minimum(summed(shares * (waiting > 0)), 1)
        self.variable_cost = (
            batch.setup_cost * self.runs + batch.unit_cost * self.units + batch.waiting_cost * self.waiting
        )
        is_uncut_between_runs = picked(self._cuts, thresholds - 1) == batch.most
        # Only where this holds are the figures to be used.
        self.is_best = is_uncut_between_runs & is_settled & (self.runs > _FEWEST_RUNS) & self._is_unbeaten()

    def _long_run(self) -> tuple[Array, Array]:
        """The share of reviews in each state, and whether it has settled.

        With a[d] the chance of d failures in the cycle of a run, and * for convolution, the reviews up to the next run
        are  a + ((a * visits) below the threshold) * p.  Those that start it, by cut c, give the next
        a[d] = p[d] x the sum over c >= d of reviews[c] / within[c].
        """
        batch, repairs = self.batch, self._repairs[:, : self._reach]
        patterns = [item.chances for item in batch.items]
        places = self._cuts[:, : self._reach] + self._width * np.arange(len(patterns))[:, None]
        failures = batch.chances
        for _ in range(_SWEEPS):
            before, reviews = failures, np.zeros(repairs.shape)
            reviews[:, : self._width] = before
            between_runs = np.zeros(repairs.shape)
            between_runs[:, : self._below] = weighed_behind(reviews[:, : self._below], self._visits)
            reviews += weighed_behind(between_runs * ~repairs, patterns)
            by_cut = np.bincount(places.ravel(), (reviews * repairs).ravel(), before.size).reshape(before.shape)
            failures = batch.chances * (by_cut / batch.within)[:, ::-1].cumsum(axis=1)[:, ::-1]
        return reviews / summed(reviews), summed(np.abs(failures - before)) < _SETTLED

    def _after_all(self, worth: Array) -> Array:
        """By cut c, for a cycle that starts with no failed units: unit means[c] + the mean of worth[d] for d <= c."""
        return np.asarray(self.batch.unit_cost * self.batch.means + self.batch.mean_by_cut(worth))

    def _values(self, penalty: Array) -> Array:
        """Eq. 38 by repetition, with v[0] = 0 and g known.

        From the threshold on, v[i] = set-up + after all[cut of i] - after all[uncut]. Below it, v[i] is the sum over j
        of visits[j] (e[i + j] - g), where e is the cost of a cycle and the value of the run that it may lead to.
        """
        batch, repairs, below = self.batch, self._repairs, self._below
        values = batch.setup_cost * repairs.astype(float)
        for _ in range(_SWEEPS):
            ending = batch.mean_ahead(penalty[:, : self._reach] + (values * repairs)[:, : self._reach])[:, :below]
            each_visit = (batch.unit_cost * batch.mean + ending - self.variable_cost) * ~repairs[:, :below]
            values[:, :below] = values[:, :below] * repairs[:, :below] + weighed_ahead(each_visit, self._visits)
            after_all = self._after_all(penalty[:, : self._width] + values[:, : self._width])
            values = np.where(repairs, picked(batch.setup_cost + after_all - after_all[:, -1:], self._cuts), values)
        return np.asarray(values)

    def _is_unbeaten(self) -> Array:
        """Eq. 44: the values fit the rule, and by them every other action, in every state, is clearly dearer."""
        batch, cuts, exists = self.batch, self._cuts, self._exists
        penalty = batch.waiting_cost * self._waiting
        values = self._values(penalty)
        worth = (penalty + values) * exists
        clearing = batch.setup_cost + picked(self._after_all(worth), cuts)
        leaving = picked(batch.unit_cost * batch.means, cuts) + batch.mean_ahead(worth) / picked(batch.within, cuts)
        own, other = np.where(self._repairs, clearing, leaving), np.where(self._repairs, leaving, clearing)
        scale = np.abs(worth).max(axis=1, keepdims=True) + batch.setup_cost
        scale += batch.unit_cost * (batch.customers + batch.levels)
        fits = np.abs(own - self.variable_cost - values) < _SETTLED * scale
        is_clear = other - own > _CLEAR * scale
        is_clear[:, 0] = True  # with nothing to repair, there is no choice
        beats_partial_runs = ~batch.any_quantity | (self._least_loss_by_leaving(worth) > _CLEAR * scale)
        return np.asarray(((fits & is_clear) | ~exists).all(axis=1, keepdims=True) & beats_partial_runs)

    def _least_loss_by_leaving(self, worth: Array) -> Array:
        """As a column, the least that a run loses by leaving some units, or 0 if that is not known.

        If worth never falls, leaving one loses least: at cut c, the mean of worth[d + 1] - worth[d] for d <= c.
        """
        rises = np.diff(worth, axis=1)
        never_falls = ((rises >= 0) | ~self._exists[:, 1:]).all(axis=1, keepdims=True)
        return np.where(never_falls, self.batch.mean_by_cut(rises).min(axis=1, keepdims=True), 0)
