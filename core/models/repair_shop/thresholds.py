"""The long-run figures of many threshold rules at once, for rules that repair at the latest when a customer waits.

Under such a rule, all customers have a unit between runs. So one run depends on the last only through the customers
who waited at it, and the chain is followed from run to run, not from review to review.
"""

from functools import cached_property

import numpy as np

from core.basics.progress import Progress
from core.maths.arrays import Array
from core.models.repair_shop.case import Case
from core.models.repair_shop.chain import MANY_CUTS, Chain
from core.models.repair_shop.demand import Demand
from core.models.repair_shop.solver import running_of

# A restart with nobody waiting, too rare to show in any figure, joins rules with several recurrent classes.
_RESTART = 1e-14
_MOST_STEPS, _SETTLED = 60, 1e-13
# With no more cuts in demand than this, solving is quicker than stepping.
_FEW_CUTS = 24
# With more cuts times counts of failures than this, the chain of each rule is quicker than stepping many at once.
_LARGEST_STEP = 1_500_000


class ThresholdRules:
    def __init__(self, case: Case, longest: int) -> None:
        self.case, self.demand, self._longest = case, Demand(case), longest
        most = self.demand.most
        self._reviews_to_go = np.append(0, self.demand.visits(longest).cumsum())
        self._unfelt = case.customers - most  # so many customers can wait without cutting demand
        self._cut_count = max(1, most + 1 - self._unfelt)

    @cached_property
    def _failures(self) -> Array:
        """Row k: the chances of failures in the cycle of a run, with the k highest counts cut off."""
        return self.demand.cut[::-1][: self._cut_count].copy()

    @cached_property
    def _overshoots(self) -> Array:
        """R[d, o]: the chance that failed units, d short of the threshold, first reach it with o too many.

        R[d, o] = R[d - 1, o + 1] + visits[d - 1] p[o + 1], for d from 1 to the longest threshold. Row 0 is empty.
        """
        table = np.zeros((self._longest + 1, self.demand.most + 1))
        table[1:, :-1] = np.outer(self.demand.visits(self._longest), self.demand.chances[1:])
        for short in range(2, self._longest + 1):
            table[short, :-1] += table[short - 1, 1:]
        return table

    def _next_run(self, failed: Array, threshold: int) -> Array:
        """From the chances of failed units just after a run, those of the next run's overshoot. Both on axis 1."""
        below = min(threshold, failed.shape[1])
        overshoot = failed[:, :below] @ self._overshoots[threshold - below + 1 : threshold + 1][::-1].copy()
        overshoot[:, : failed.shape[1] - below] += failed[:, below:]
        return np.asarray(overshoot)

    def _cuts(self, overshoot: Array, margins: Array) -> Array:
        """The chance of each cut k = overshoot + 1 - margin - unfelt, or 0. Axes: margin, row of `overshoot`, cut."""
        count = self._cut_count
        padded = np.concatenate((overshoot, np.zeros_like(overshoot[..., :1])), axis=-1)
        places = np.minimum(margins[:, None] + self._unfelt + np.arange(count - 1), self.demand.most + 1)
        felt = np.take_along_axis(padded, places[:, None], axis=-1)
        return np.concatenate((1 - felt.sum(axis=-1, keepdims=True), felt), axis=-1)

    def _cuts_by_steps(self, threshold: int, margins: Array) -> tuple[Array, Array]:
        """x = x P by repetition. Gives x by margin and cut, and the margins for which it did not settle."""
        shares, moving = np.zeros((len(margins), self._cut_count)), np.arange(len(margins))
        shares[:, 0], changes = 1, np.full(len(margins), np.inf)
        for turn in range(_MOST_STEPS if self._cut_count > _FEW_CUTS else 0):
            overshoot = self._next_run(shares[moving] @ self._failures, threshold)
            later = self._cuts(overshoot[:, None], margins[moving])[:, 0]
            change = np.abs(later - shares[moving]).sum(axis=1)
            is_settling = (change < 0.75 * changes[moving]) | (turn < 3)
            shares[moving], changes[moving] = later, change
            moving = moving[is_settling & (change > _SETTLED)]
            if not len(moving):
                break
        return shares, np.flatnonzero(changes > _SETTLED)

    def _cuts_by_solving(self, threshold: int, margins: Array) -> Array:
        """x (I - P) = 0, with sum x = 1 in place of its first equation. Axes: margin, cut."""
        count = self._cut_count
        overshoot = self._next_run(self._failures, threshold)[None]
        system = np.eye(count) - (1 - _RESTART) * self._cuts(overshoot, margins)
        system[:, :, 0] = 1
        return np.linalg.solve(system.transpose(0, 2, 1), np.eye(count, 1)[None])[:, :, 0]

    def _figures_by_runs(self, threshold: int, stocks: Array, cut_shares: Array) -> Array:
        """Each is its mean for one run, over the mean number of reviews from one run to the next."""
        margins, counts = stocks + 1 - threshold, np.arange(self.demand.most + 1)
        failed = np.maximum(cut_shares, 0) @ self._failures
        overshoot = self._next_run(failed, threshold)
        runs = 1 / (1 + failed @ self._reviews_to_go[np.maximum(threshold - counts, 0)])
        waiting = np.maximum(counts + 1 - margins[:, None], 0)
        repairs = runs * (threshold + overshoot @ counts)
        spend = self.case.spend(stocks, runs, repairs, runs * (overshoot * waiting).sum(axis=1))
        return np.column_stack((spend, self.case.hours(runs, repairs), runs * (overshoot * (waiting > 0)).sum(axis=1)))

    def _figures_by_chain(self, threshold: int, stocks: Array, progress: Progress) -> Array:
        """To the 12 digits that are sound, so that rounding can't make one of two like rules seem worth more money."""
        figures = np.empty((len(stocks), 3))
        for place, stock in enumerate(stocks.tolist()):
            progress(place / len(stocks))
            chain = Chain(self.case, self.demand, stock)
            running = running_of(chain, chain.threshold_policy(threshold))
            found = (running.spend_per_cycle, running.hours_per_cycle, running.stock_out_chance)
            figures[place] = [float(f"{each:.12g}") for each in found]
        return figures

    def figures(self, threshold: int, stocks: Array, progress: Progress) -> Array:
        """For each stock level (axis 0): spend, shop hours and the chance of a stock-out (axis 1)."""
        if self._cut_count == 1:
            return self._figures_by_runs(threshold, stocks, np.ones((len(stocks), 1)))
        if self._cut_count * self.demand.most > _LARGEST_STEP:
            return self._figures_by_chain(threshold, stocks, progress)
        margins = stocks + 1 - threshold
        shares, unsettled = self._cuts_by_steps(threshold, margins)
        if len(unsettled) and self._cut_count <= MANY_CUTS:
            shares[unsettled] = self._cuts_by_solving(threshold, margins[unsettled])
        figures = self._figures_by_runs(threshold, stocks, shares)
        if self._cut_count > MANY_CUTS:
            figures[unsettled] = self._figures_by_chain(threshold, stocks[unsettled], progress)
        return figures
