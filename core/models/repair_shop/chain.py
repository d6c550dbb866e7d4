"""The shop at one stock level as a Markov decision problem, solved by Howard's iteration (eq. 38, 44).

The state is the number of failed units at the review. A policy gives, for each state, the units left
unrepaired.
"""

from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.models.repair_shop.case import Case
from core.models.repair_shop.demand import Demand
from core.models.repair_shop.equations import Equations
from core.models.repair_shop.wide_runs import WideRuns

# With more possible counts of failures than this, a matrix of their cuts is slow to solve.
MANY_CUTS = 400


@dataclass(frozen=True)
class Valued:
    left: Array
    variable_cost: float
    values: Array


class Chain:
    """One stock level S. Arrays are by state i, the failed units at a review, from 0 to customers + S.

    In state i, max(i - S, 0) customers wait, and only the others can have a failure in the next cycle.
    """

    def __init__(self, case: Case, demand: Demand, stock: int) -> None:
        self.case, self.demand, self.stock = case, demand, stock
        self.states = np.arange(case.customers + stock + 1)
        self.waiting = np.maximum(self.states - stock, 0)
        self.penalty = case.waiting_cost * self.waiting
        self.cuts = np.minimum(case.customers - self.waiting, demand.most)
        self._clearing_cost = self.run_cost(self.states)

    def threshold_policy(self, threshold: float) -> Array:
        return np.where(self.states < threshold, self.states, 0)

    def run_cost(self, repaired: Array) -> Array:
        return np.asarray(self.case.setup_cost * (repaired > 0) + self.case.unit_cost * repaired)

    def _after_all(self, worth: Array) -> Array:
        """By state i, the mean worth of the next state after repairing all: sum of cut[cuts[i], d] worth[d]."""
        return np.asarray(self.demand.mean_by_cut(worth)[self.cuts])

    def _after_none(self, worth: Array) -> Array:
        """The same after repairing none: sum of cut[cuts[i], d] worth[i + d]."""
        uncut = np.correlate(worth, self.demand.chances)
        return np.concatenate((uncut, self.demand.mean_by_survivors(worth[::-1])[-2::-1]))

    def _next_worth(self, left: Array, worth: Array) -> Array:
        """The same under a policy: sum of cut[cuts[i], d] worth[left[i] + d]."""
        mean = np.where(left == 0, self._after_all(worth), self._after_none(worth))
        for state in np.flatnonzero((left > 0) & (left < self.states)):
            cut = self.cuts[state]
            mean[state] = self.demand.cut[cut, : cut + 1] @ worth[left[state] : left[state] + cut + 1]
        return mean

    def _best_partial(self, worth: Array, after_none: Array) -> tuple[Array, Array]:
        """By state i, the best number l < i to leave, and its cost: set-up + unit (i - l) + mean worth[l + d]."""
        most, unit, states = self.demand.most, self.case.unit_cost, self.states
        # Where demand is not cut, the mean does not depend on i, so a running minimum over l serves all states.
        uncut = after_none[:-most] - unit * states[:-most]
        lowest = np.minimum.accumulate(uncut)
        best_below = np.maximum.accumulate(np.where(uncut < np.append(np.inf, lowest[:-1]), states[:-most], 0))
        left, least = np.zeros_like(states), np.full(len(states), np.inf)
        left[1 : len(uncut)], least[1 : len(uncut)] = best_below[:-1], lowest[:-1]
        # Where it is cut at c, the mean over l follows from that for c - 1.
        mean, saved = worth.astype(float), unit * states
        for cut, top in enumerate(self.demand.cut.diagonal()[:most].tolist()):
            state = len(states) - 1 - cut
            mean = mean[:state]
            mean += top * (worth[cut:-1] - mean)
            net = mean - saved[:state]
            left[state] = best = net.argmin()
            least[state] = net[best]
        return left, self.case.setup_cost + saved + least

    def greedy(self, values: Array, any_quantity: bool) -> tuple[Array, Array]:
        """Eq. 44: the best action in each state, and its cost with the values that follow."""
        worth = self.penalty + values
        after_none = self._after_none(worth)
        repair_cost, left = self._clearing_cost + self._after_all(worth), np.zeros_like(self.states)
        if any_quantity:
            partial_left, partial = self._best_partial(worth, after_none)
            pays = partial < repair_cost - self._slack(worth)
            repair_cost, left = np.where(pays, partial, repair_cost), np.where(pays, partial_left, 0)
        wait = after_none < repair_cost
        return np.where(wait, self.states, left), np.where(wait, after_none, repair_cost)

    def _slack(self, worth: Array) -> float:
        return 1e-12 * float(np.abs(worth).max() + self.case.setup_cost)

    def _threshold_of(self, left: Array) -> int:
        """The threshold, if the policy has one and meets no cut in demand while it waits. Otherwise 0."""
        threshold = int(left.max()) + 1
        is_uncut = self.cuts[threshold - 1] == self.demand.most
        return threshold if is_uncut and np.array_equal(left, self.threshold_policy(threshold)) else 0

    def _renews(self, threshold: int) -> bool:
        """Whether such a rule meets no cut at its runs either."""
        return bool(threshold and self.cuts[threshold - 1 + self.demand.most] == self.demand.most)

    def valued(self, left: Array) -> Valued:
        """Eq. 38. A state that can't be reached takes its value from those that it leads to."""
        step_cost = self.run_cost(self.states - left) + self._next_worth(left, self.penalty)
        if self._renews(threshold := self._threshold_of(left)):
            return self._valued_by_renewal(left, threshold, step_cost)
        equations, values = Equations(self.demand, left, self.cuts), np.zeros(len(left))
        size = equations.size
        values[:size] = equations.solve(step_cost[:size], transposed=False)
        cost, values[0] = float(values[0]), 0
        if size < len(left):
            values[size:] = (step_cost - cost + self._next_worth(left, values))[size:]
        return Valued(left, cost, values)

    def _valued_by_renewal(self, left: Array, threshold: int, step_cost: Array) -> Valued:
        """Each run starts the process afresh, so no system of equations is needed.

        With e[i] the cost of a review below the threshold and of the run that it may lead to, g = visits . e / sum
        visits, and v[i] = sum over j of visits[j] (e[i + j] - g).
        """
        demand, visits = self.demand, self.demand.visits(threshold)
        values = np.where(self.states < threshold, 0, self._clearing_cost)
        ending = np.correlate(values[: threshold + demand.most], demand.chances)
        each_visit = step_cost[:threshold] + ending
        cost = float(visits @ each_visit / visits.sum())
        values = values.astype(float)
        values[:threshold] = np.convolve((each_visit - cost)[::-1], visits)[threshold - 1 :: -1][:threshold]
        values[threshold:] = (step_cost - cost + self._after_all(values))[threshold:]
        return Valued(left, cost, values)

    def howard(self, left: Array, any_quantity: bool) -> list[Valued]:
        """Every policy met on the way to the best, which comes last."""
        steps = [self.valued(left)]
        while True:
            now = steps[-1]
            better, cost = self.greedy(now.values, any_quantity)
            changed = cost < now.variable_cost + now.values - self._slack(self.penalty + now.values)
            left = np.where(changed, better, now.left)
            if any(np.array_equal(left, step.left) for step in steps):
                return steps
            steps.append(self.valued(left))

    def long_run(self, left: Array) -> Array:
        """The share of reviews in each state, for a shop that starts with no failed units."""
        shares, threshold, reached = np.zeros(len(left)), self._threshold_of(left), None
        if self._renews(threshold):
            reached = np.convolve(self.demand.visits(threshold), self.demand.chances)
        elif threshold and self.demand.most >= MANY_CUTS:
            reached = WideRuns(self.demand, self.cuts, threshold).reviews()
        if reached is None:
            equations = Equations(self.demand, left, self.cuts)
            reached = np.maximum(equations.solve(np.eye(1, equations.size)[0], transposed=True), 0)
        shares[: len(reached)] = reached / reached.sum()
        return shares

    def closing_down(self, cycles: int, any_quantity: bool) -> list[Valued]:
        """Eq. 13 to 16: the best policy, and the total cost from each state, with 1, 2... cycles to go."""
        steps, values = [], np.zeros(len(self.states))
        for _ in range(cycles):
            left, values = self.greedy(values, any_quantity)
            steps.append(Valued(left, float(values[0]), values))
        return steps
