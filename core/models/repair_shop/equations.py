"""The equations of one policy: eq. 38 for its cost and values, and eq. 9 for its long-run shares.

P[i, left[i] + d] = cut[cuts[i], d] is the chance of going from state i to state left[i] + d. Eq. 38 is
g + v = step cost + P v, with v[0] = 0, and its first unknown is the cost g. Eq. 9 is its transpose.
"""

import numpy as np

from core.maths.arrays import Array
from core.models.repair_shop.demand import Demand

# A restart from state 0, too rare to show in any figure, joins policies with several recurrent classes.
_RESTART = 1e-14
_MOST_DENSE_STATES = 250
# Wider patterns fill a sparse system up, so sweeps are tried first.
_NARROW_PATTERN = 100
_MOST_SWEEPS = 200


def _is_stalled(changes: list[float]) -> bool:
    return len(changes) > 8 and changes[-1] > 0.5 * changes[-5]


class Equations:
    """Over the first `size` states, which are all that can be reached."""

    def __init__(self, demand: Demand, left: Array, cuts: Array) -> None:
        self.size = int((left + cuts).max()) + 1
        self.demand, self.left, self.cuts = demand, left[: self.size], cuts[: self.size]

    def solve(self, right_side: Array, transposed: bool) -> Array:
        if self.size <= _MOST_DENSE_STATES:
            return self._dense(right_side, transposed)
        entries = int(self.demand.widths[self.cuts[self.left > 0]].sum())
        if entries and self.demand.most > _NARROW_PATTERN:
            swept = self._swept_shares() if transposed else self._swept_values(right_side)
            if swept is not None:
                return swept
        return (self._sparse if entries < self.size**2 / 6 else self._dense)(right_side, transposed)

    def _rows(self, states: Array) -> tuple[Array, Array]:
        """The columns and entries of -P. Axes: state, failures. Column `size` takes the zeros that overhang."""
        columns = np.minimum(self.left[states, None] + np.arange(self.demand.most + 1), self.size)
        return columns, (_RESTART - 1) * self.demand.cut[self.cuts[states]]

    def _dense(self, right_side: Array, transposed: bool) -> Array:
        """I - P, with ones for g in place of the column of v[0]."""
        states, matrix = np.arange(self.size), np.zeros((self.size, self.size + 1))
        columns, entries = self._rows(states)
        matrix[states[:, None], columns] = entries
        matrix[states, states] += 1
        matrix[:, 0] = 1
        return np.linalg.solve(matrix[:, :-1].T if transposed else matrix[:, :-1], right_side)

    def _sparse(self, right_side: Array, transposed: bool) -> Array:
        """A state that leaves nothing needs only u[c] = cut[c] . v, and not a whole row of P.

        These are more unknowns, with u[c] = (1 - a) u[c - 1] + a v[c] and a = cut[c, c].
        """
        from scipy.sparse import coo_array, linalg  # slow to load, and seldom needed

        size, states = self.size, np.arange(self.size)
        leaving, clearing = np.flatnonzero(self.left), np.flatnonzero(self.left == 0)
        columns, entries = self._rows(leaving)
        kept = (entries != 0) & (columns < size)
        counts = np.arange(min(size, self.demand.most + 1))
        means, top = size + counts, self.demand.cut[counts[1:], counts[1:]]
        parts = [
            np.broadcast_arrays(*part)
            for part in (  # rows, columns, entries
                (states, 0, 1.0),
                (states[1:], states[1:], 1.0),
                (leaving[np.nonzero(kept)[0]], columns[kept], entries[kept]),
                (clearing, size + self.cuts[clearing], _RESTART - 1),
                (means, means, 1.0),
                (means[1:], means[:-1], top - 1),
                (means[1:], counts[1:], -top),
            )
        ]
        rows, columns, entries = map(np.concatenate, zip(*parts, strict=True))
        matrix, wanted = coo_array((entries, (rows, columns))).tocsc(), np.append(right_side, 0.0 * counts)
        factors, found = linalg.splu(matrix), np.zeros(len(wanted))
        matrix, side = (matrix.T, "T") if transposed else (matrix, "N")
        # The long recurrence can cost the factors digits, so what is left over is solved for again.
        for _ in range(5):
            found += factors.solve(wanted - matrix @ found, side)
            if np.abs(wanted - matrix @ found).max() <= 1e-14 * np.abs(found).max():
                return found[:size]
        return self._dense(right_side, transposed)

    def _moves(self) -> tuple[list[tuple[int, Array]], list[tuple[int, int, Array]]] | None:
        """The states that wait, lowest first, then those that repair in part, with the chances of their failures.

        None if the shop can stop in a state for good.
        """
        waits, partial = [], []
        for state, (left, cut) in enumerate(zip(self.left.tolist(), self.cuts.tolist(), strict=True)):
            chances = self.demand.cut[cut, : cut + 1]
            if left == state:
                if chances[0] > 1 - 1e-9:
                    return None
                waits.append((state, chances))
            elif left:
                partial.append((state, left, chances))
        return waits, partial

    def _swept_values(self, step_cost: Array) -> Array | None:
        """Eq. 38 by repetition, from run to run. None if that does not settle.

        Waiting leads only upward, so one sweep down the states values a whole wait. `reviews` is its length.
        """
        if not (moves := self._moves()):
            return None
        waits, partial = moves

        def after_waiting(values: Array, cost: Array) -> Array:
            for state, chances in reversed(waits):
                ahead = chances[1:] @ values[state + 1 : state + len(chances)]
                values[state] = (cost[state] + ahead) / (1 - chances[0])
            return values

        reviews = after_waiting(np.ones(self.size), np.ones(self.size))
        values, changes = np.zeros(max(self.size, self.demand.most + 1)), list[float]()
        while len(changes) < _MOST_SWEEPS and not _is_stalled(changes):
            later = step_cost + self.demand.mean_by_cut(values)[self.cuts]
            for state, left, chances in partial:
                later[state] = step_cost[state] + chances @ values[left : left + len(chances)]
            later = after_waiting(later, step_cost)
            cost = later[0] / reviews[0]
            later -= cost * reviews
            changes.append(float(np.abs(later - values[: self.size]).max()))
            values[: self.size] = later
            if changes[-1] <= 1e-14 * (np.abs(later).max() + cost * reviews.max()):
                return np.append(cost, later[1:])
        return None

    def _swept_shares(self) -> Array | None:
        """Eq. 9 by repetition: one sweep up the states takes the reviews after a run as far as the next run."""
        if not (moves := self._moves()):
            return None
        waits, partial = moves
        clearing = self.left == 0
        clearing[0] = False
        width = min(self.size, self.demand.most + 1)
        reviews, before, changes = np.eye(1, self.size)[0], np.zeros(self.size), list[float]()
        while len(changes) < _MOST_SWEEPS and not _is_stalled(changes):
            for state, chances in waits:
                reviews[state] /= 1 - chances[0]
                reviews[state + 1 : state + len(chances)] += reviews[state] * chances[1:]
            shares = reviews / reviews.sum()
            changes.append(float(np.abs(shares - before).sum()))
            if changes[-1] <= 1e-13:
                return np.asarray(shares)
            before, reviews = shares, np.zeros(self.size)
            by_cut = np.bincount(self.cuts[clearing], shares[clearing], width)
            reviews[:width] = by_cut @ self.demand.cut[:width, :width]
            for state, left, chances in partial:
                reviews[left : left + len(chances)] += shares[state] * chances
        return None
