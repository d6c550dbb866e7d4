"""Failures in one cycle, cut off at the number of customers who still have a unit."""

from functools import cached_property

import numpy as np

from core.basics.errors import InputError
from core.maths.arrays import Array
from core.maths.counts import log_chances
from core.models.repair_shop.case import Case

# Chances this far below a row's highest, in logs, show in no figure, and make products slow.
_NEGLIGIBLE = 55


def _log_weights(case: Case) -> Array:
    """ln P(k failures), but for a constant, by k from 0 to the customers."""
    length = case.customers + 1
    if case.demand_distribution == "observed":
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(np.append(case.demand_counts, np.zeros(length))[:length]))
    if case.demand_distribution == "normal":
        return np.asarray(-(((np.arange(length) - case.mean_demand) / case.demand_sd) ** 2) / 2)
    lumpiness = case.demand_sd**2 / case.mean_demand if case.demand_distribution == "negative-binomial" else 1
    return log_chances(case.mean_demand, lumpiness, length)


def possible_logs(case: Case) -> Array:
    """ln P(k failures), but for a constant, up to the highest count that can show in a figure."""
    logs = _log_weights(case)
    highest = logs.max()
    if not logs[1:].max() > highest - 20:
        field = {"observed": "demand_counts", "normal": "demand_sd"}.get(case.demand_distribution, "mean_demand")
        raise InputError("With this pattern no unit would ever fail. Check it against the customers.", field)
    return logs[: (logs > highest - 37).nonzero()[0][-1] + 1]


def _cut_at_each(logs: Array) -> Array:
    """Row c is the pattern cut at c. Logs keep it exact where c lies far below the mean."""
    highest = np.maximum.accumulate(logs)
    kept = np.tri(len(logs), dtype=bool) & (logs > highest[:, None] - _NEGLIGIBLE)
    cut = np.subtract(logs, highest[:, None], out=np.zeros(kept.shape), where=kept)
    np.exp(cut, out=cut, where=kept)
    impossible = np.isinf(highest)
    cut[impossible, impossible] = 1  # all observed counts exceed c, so all c units fail
    cut /= cut.sum(axis=1, keepdims=True)
    return np.asarray(cut)


class _Band:
    """A matrix, kept as blocks of rows without the zeros at their sides, for quick products."""

    _ROWS = 128

    def __init__(self, matrix: Array) -> None:
        self._blocks = []
        for start in range(0, len(matrix), self._ROWS):
            rows = matrix[start : start + self._ROWS]
            first, last = np.flatnonzero(rows.any(axis=0))[[0, -1]]
            self._blocks.append((slice(first, last + 1), rows[:, first : last + 1].copy()))

    def __matmul__(self, vector: Array) -> Array:
        return np.concatenate([block @ vector[columns] for columns, block in self._blocks])


def _for_products(matrix: Array) -> Array | _Band:
    return _Band(matrix) if len(matrix) > 300 else matrix


class Demand:
    """cut[c, d] = p[d] / (p[0] + ... + p[c]) is the chance of d failures among c running units, for d <= c."""

    def __init__(self, case: Case) -> None:
        """`cut[n, k]` is the chance of k failures when at most n can occur, and `means[n]` their mean."""
        logs = possible_logs(case)
        self.most = len(logs) - 1
        self.cut = _cut_at_each(logs)
        self.chances: Array = self.cut[-1]
        self.means: Array = self.cut @ np.arange(len(logs))
        self._by_failures = _for_products(self.cut)
        self._visits = np.array([1 / self.chances[1:].sum()])

    @cached_property
    def widths(self) -> Array:
        """For each cut, the number of counts that have any chance."""
        return np.asarray(np.count_nonzero(self.cut, axis=1))

    @cached_property
    def _by_survivors(self) -> Array | _Band:
        """Row c: the chance that 0, 1, 2... of c running units come through the cycle."""
        survivors = np.zeros_like(self.cut)
        for running, row in enumerate(self.cut):
            survivors[running, : running + 1] = row[running::-1]
        return _for_products(survivors)

    def mean_by_cut(self, worth: Array) -> Array:
        """For each c, the sum over d of cut[c, d] worth[d]."""
        return self._by_failures @ worth[: self.most + 1]

    def mean_by_survivors(self, worth: Array) -> Array:
        """For each c, the sum over d of cut[c, d] worth[c - d]."""
        return self._by_survivors @ worth[: self.most + 1].copy()

    def visits(self, count: int) -> Array:
        """Expected cycles spent at 0, 1, 2... failed units, starting from none and never repairing.

        visits[i] (1 - p[0]) = sum over d >= 1 of p[d] visits[i - d].
        """
        known = len(self._visits)
        if count > known:
            visits = np.append(self._visits, np.zeros(count - known))
            backward = self.chances[:0:-1]
            for state in range(known, count):
                reach = min(state, self.most)
                visits[state] = visits[0] * (visits[state - reach : state] @ backward[self.most - reach :])
            self._visits = visits
        return self._visits[:count]
