"""The shop at one stock level as a Markov decision problem, solved by Howard's iteration (eq. 38, 44).

The state is the number of failed units at the review. A policy gives, for each state, the units left
unrepaired.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.maths.arrays import Array
from core.models.repair_shop.case import Case
from core.models.repair_shop.demand import Demand

# A restart from state 0, too rare to show in any figure, joins policies with several recurrent classes.
_RESTART = 1e-14


@dataclass(frozen=True)
class Valued:
    left: Array
    variable_cost: float
    values: Array


class Chain:
    def __init__(self, case: Case, demand: Demand, stock: int) -> None:
        self.case, self.demand, self.stock = case, demand, stock
        self.states = np.arange(case.customers + stock + 1)
        self.waiting = np.maximum(self.states - stock, 0)
        self.penalty = case.waiting_cost * self.waiting
        self.cuts = np.minimum(case.customers - self.waiting, demand.most)

    def threshold_policy(self, threshold: float) -> Array:
        return np.where(self.states < threshold, self.states, 0)

    def run_cost(self, repaired: Array) -> Array:
        return np.asarray(self.case.setup_cost * (repaired > 0) + self.case.unit_cost * repaired)

    def _ahead(self, worth: Array) -> tuple[Array, Array]:
        """By state, the mean worth of the next state: after repairing none, and after repairing all."""
        demand, most = self.demand, self.demand.most
        uncut = np.correlate(worth, demand.chances)
        cut = demand.survivors[:most] @ worth[: -most - 2 : -1]
        return np.concatenate((uncut, cut[::-1])), (demand.cut @ worth[: most + 1])[self.cuts]

    def _next_worth(self, left: Array, worth: Array) -> Array:
        after_none, after_all = self._ahead(worth)
        mean = np.where(left == 0, after_all, after_none)
        for state in np.flatnonzero((left > 0) & (left < self.states)):
            cut = self.cuts[state]
            mean[state] = self.demand.cut[cut, : cut + 1] @ worth[left[state] : left[state] + cut + 1]
        return mean

    def greedy(self, values: Array, any_quantity: bool) -> tuple[Array, Array]:
        """The best action in each state, and its cost with the values that follow."""
        worth, states = self.penalty + values, self.states
        after_none, after_all = self._ahead(worth)
        repair_cost, left = self.run_cost(states) + after_all, np.zeros_like(states)
        if any_quantity:
            most, unit = self.demand.most, self.case.unit_cost
            windows = sliding_window_view(np.append(worth, np.zeros(most)), most + 1)
            by_cut = self.demand.cut[:most] @ windows.T - unit * states
            by_cut[states >= states[::-1][:most, None]] = np.inf
            uncut = after_none[: len(states) - most] - unit * states[: len(states) - most]
            records = np.where(uncut < np.append(np.inf, np.minimum.accumulate(uncut)[:-1]), states[: len(uncut)], 0)
            best_below = np.maximum.accumulate(records)[:-1]
            left[1:] = np.concatenate((best_below, by_cut.argmin(axis=1)[::-1]))
            least = np.concatenate(([np.inf], uncut[best_below], by_cut.min(axis=1)[::-1]))
            partial = self.case.setup_cost + unit * states + least
            pays = partial < repair_cost - self._slack(worth)
            repair_cost, left = np.where(pays, partial, repair_cost), np.where(pays, left, 0)
        wait = after_none < repair_cost
        return np.where(wait, states, left), np.where(wait, after_none, repair_cost)

    def _slack(self, worth: Array) -> float:
        return 1e-12 * float(np.abs(worth).max() + self.case.setup_cost)

    def _renews(self, left: Array) -> int:
        """The threshold, if the policy has one and never meets a cut in demand. Otherwise 0."""
        threshold = int(left.max()) + 1
        last = threshold - 1 + self.demand.most
        fits = last < len(self.states) and self.cuts[last] == self.demand.most
        return threshold if fits and np.array_equal(left, self.threshold_policy(threshold)) else 0

    def _solve(self, left: Array, right_side: Array, transposed: bool) -> Array:
        """Eq. 38, or eq. 9, over the states that can be reached. The first unknown of eq. 38 is the cost."""
        size, width = len(right_side), self.demand.most + 1
        rows = np.arange(size)
        columns = np.minimum(left[:size, None] + np.arange(width), size)
        entries = (_RESTART - 1) * self.demand.cut[self.cuts[:size]]
        if size < 250 or size < 6 * width:
            matrix = np.zeros((size, size + 1))
            matrix[rows[:, None], columns] = entries
            matrix[rows, rows] += 1
            matrix[:, 0] = 1
            return np.linalg.solve(matrix[:, :size].T if transposed else matrix[:, :size], right_side)
        from scipy.sparse import coo_array, linalg  # slow to load, and seldom needed

        kept = (columns > 0) & (columns < size)
        places = (
            np.concatenate((np.nonzero(kept)[0], rows[1:], rows)),
            np.concatenate((columns[kept], rows[1:], 0 * rows)),
        )
        sparse = coo_array((np.append(entries[kept], np.ones(2 * size - 1)), places), (size, size))
        return np.asarray(linalg.splu(sparse.tocsc()).solve(right_side, "T" if transposed else "N"))

    def _reach(self, left: Array) -> int:
        return int((left + self.cuts).max()) + 1

    def valued(self, left: Array) -> Valued:
        step_cost = self.run_cost(self.states - left) + self._next_worth(left, self.penalty)
        threshold = self._renews(left)
        if threshold:
            return self._valued_by_renewal(left, threshold, step_cost)
        size = self._reach(left)
        if size > 300 and (quick := self._valued_by_iteration(left, step_cost)):
            return quick
        values = np.zeros(len(left))
        values[:size] = self._solve(left, step_cost[:size], transposed=False)
        cost, values[0] = float(values[0]), 0
        if size < len(left):
            values[size:] = (step_cost - cost + self._next_worth(left, values))[size:]
        return Valued(left, cost, values)

    def _valued_by_iteration(self, left: Array, step_cost: Array) -> Valued | None:
        """A busy shop forgets its state in a few cycles, and stepping ahead then beats a large system."""
        values, unsettled = np.zeros(len(left)), np.inf
        for turn in range(60):
            later = step_cost + self._next_worth(left, values)
            before, unsettled = unsettled, np.ptp(later - values)
            values = later - later[0]
            if unsettled <= 1e-13 * np.abs(later).max():
                return Valued(left, float(later[0]), values)
            if turn > 3 and unsettled > 0.6 * before:
                break
        return None

    def _valued_by_renewal(self, left: Array, threshold: int, step_cost: Array) -> Valued:
        """Each run starts the process afresh, so no system of equations is needed."""
        demand, visits = self.demand, self.demand.visits(threshold)
        values = np.where(self.states < threshold, 0, self.run_cost(self.states))
        ending = np.correlate(values[: threshold + demand.most], demand.chances)
        each_visit = step_cost[:threshold] + ending
        cost = float(visits @ each_visit / visits.sum())
        values = values.astype(float)
        values[:threshold] = np.convolve((each_visit - cost)[::-1], visits)[threshold - 1 :: -1][:threshold]
        after_all = (demand.cut @ values[: demand.most + 1])[self.cuts]
        values[threshold:] = (step_cost - cost + after_all)[threshold:]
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
        shares, threshold = np.zeros(len(left)), self._renews(left)
        if threshold:
            reached = np.convolve(self.demand.visits(threshold), self.demand.chances)
        else:
            reached = np.maximum(self._solve(left, np.eye(1, self._reach(left))[0], transposed=True), 0)
        shares[: len(reached)] = reached / reached.sum()
        return shares

    def closing_down(self, cycles: int, any_quantity: bool) -> list[Valued]:
        """Eq. 13 to 16: the best policy, and the total cost from each state, with 1, 2... cycles to go."""
        steps, values = [], np.zeros(len(self.states))
        for _ in range(cycles):
            left, values = self.greedy(values, any_quantity)
            steps.append(Valued(left, float(values[0]), values))
        return steps
