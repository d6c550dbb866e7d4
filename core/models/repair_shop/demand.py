"""Failures in one cycle, cut off at the number of customers who still have a unit."""

from functools import cached_property

import numpy as np

from core.basics.errors import InputError
from core.maths.arrays import Array
from core.maths.counts import log_chances
from core.models.repair_shop.case import Case


def _log_weights(case: Case) -> Array:
    length = case.customers + 1
    if case.demand_distribution == "observed":
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(np.append(case.demand_counts, np.zeros(length))[:length]))
    if case.demand_distribution == "normal":
        return np.asarray(-(((np.arange(length) - case.mean_demand) / case.demand_sd) ** 2) / 2)
    lumpiness = case.demand_sd**2 / case.mean_demand if case.demand_distribution == "negative-binomial" else 1
    return log_chances(case.mean_demand, lumpiness, length)


class Demand:
    def __init__(self, case: Case) -> None:
        logs = _log_weights(case)
        if not np.any(logs[1:] > logs.max() - 20):
            field = {"observed": "demand_counts", "normal": "demand_sd"}.get(case.demand_distribution, "mean_demand")
            raise InputError("With this pattern no unit would ever fail. Check it against the customers.", field)
        self.most = int(np.flatnonzero(logs > logs.max() - 37)[-1])
        logs = logs[: self.most + 1]
        # Row c is the pattern cut at c. Logs keep it exact where c lies far below the mean.
        cut = np.where(np.tri(len(logs), dtype=bool), logs, -np.inf)
        impossible = np.isinf(cut.max(axis=1))
        cut[impossible, impossible] = 0  # all observed counts exceed c, so all c units fail
        self.cut = np.exp(cut - cut.max(axis=1, keepdims=True))
        self.cut[self.cut < 1e-100] = 0  # products of such numbers are slow
        self.cut /= self.cut.sum(axis=1, keepdims=True)
        self.chances: Array = self.cut[-1]
        self.means: Array = self.cut @ np.arange(len(logs))
        self._visits = np.array([1 / self.chances[1:].sum()])

    @cached_property
    def survivors(self) -> Array:
        """Row c: the chance that 0, 1, 2... of c running units come through the cycle."""
        rows, columns = np.indices(self.cut.shape, sparse=True)
        return np.asarray(np.tril(self.cut[rows, rows - columns]))

    def visits(self, count: int) -> Array:
        """Expected cycles spent at 0, 1, 2... failed units, starting from none and never repairing."""
        known = len(self._visits)
        if count > known:
            visits = np.append(self._visits, np.zeros(count - known))
            backward = self.chances[:0:-1]
            for state in range(known, count):
                reach = min(state, self.most)
                visits[state] = visits[0] * (visits[state - reach : state] @ backward[self.most - reach :])
            self._visits = visits
        return self._visits[:count]
