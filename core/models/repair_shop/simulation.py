"""The shop, review by review. It takes the rule as printed and the inputs as entered, and nothing from the solver."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from typing import Any

import numpy as np

from core.basics.report import Series
from core.modelling.performance import Run
from core.models.repair_shop.case import Case
from core.models.repair_shop.rule_by_state import left_by


def _log_weight(case: Case, failures: int) -> float:
    """The log of the chance of so many failures, but for a constant."""
    mean, variance = case.mean_demand, case.demand_sd**2
    if case.demand_distribution == "observed":
        times = case.demand_counts[failures] if failures < len(case.demand_counts) else 0
        return math.log(times) if times else -math.inf
    if case.demand_distribution == "normal":
        return -((failures - mean) ** 2) / (2 * variance)
    if case.demand_distribution == "negative-binomial" and variance > mean * (1 + 1e-6):
        size = mean**2 / (variance - mean)
        return math.lgamma(size + failures) - math.lgamma(failures + 1) + failures * math.log1p(-mean / variance)
    return failures * math.log(mean) - math.lgamma(failures + 1)


class Shop:
    """It opens with every spare on the shelf."""

    def __init__(self, case: Case, printed: Mapping[str, Any]) -> None:
        self.case, self.spares = case, int(printed["stock_level"])
        failed = np.arange(case.customers + self.spares + 1)
        words = printed.get("rule_by_state")
        self.left = left_by(words, failed[-1]) if words else np.where(failed < printed["repair_threshold"], failed, 0)
        # At n: the log of the weight of n failures or fewer.
        self._up_to = np.logaddexp.accumulate([_log_weight(case, count) for count in range(case.customers + 1)])
        self._chance_up_to = np.exp(self._up_to - self._up_to[-1])

    @property
    def settling_cycles(self) -> float:
        """About how long failed units take to pile up as far as the rule lets them."""
        mean = (1 - self._chance_up_to).sum()
        return float((self.left.max() + 1) / mean * (20 if self.left[-1] else 3) + 10)

    def _failed_at_reviews(self, random: np.random.Generator, reviews: int) -> list[int]:
        left, up_to, customers = self.left.tolist(), self._up_to.tolist(), self.case.customers
        units = customers + self.spares
        failed, seen = 0, []
        for failures in self._chance_up_to.searchsorted(random.random(reviews), "right").tolist():
            seen.append(failed)
            running = units - failed  # or all the customers, and no draw is above those
            if failures > running:  # more than are running can't fail: draw again, from those that can
                drawn = up_to[running] + math.log(random.random() or 1e-300)
                failures = min(bisect_right(up_to, drawn), running)
            failed = left[failed] + failures
        return seen

    def play(self, random: np.random.Generator, cycles: int) -> Run:
        case, settling = self.case, self.settling_cycles
        # Of random length, so that measuring starts at no particular point between two runs.
        warm_up = int(min(settling, cycles) * random.uniform(1, 2))
        seen = np.array(self._failed_at_reviews(random, warm_up + cycles + 1)[warm_up:])
        repaired, waiting = (seen - self.left[seen])[:-1], np.maximum(seen[1:] - self.spares, 0)
        condemned = random.binomial(repaired.sum(), case.condemned_share)
        cost = (
            case.setup_cost * np.count_nonzero(repaired)
            + case.repair_cost * (repaired.sum() - condemned)
            + (case.replacement_cost or 0) * condemned
            + (case.backorder_cost + case.extra_holding_cost) * waiting.sum()
            + case.stock_cost * self.spares * cycles
        )
        levels = self.spares - seen[: int(min(400, 4 * settling))]
        trace = Series("Ready, less customers waiting", np.arange(len(levels)), levels, "steps")
        return Run(cycles, [cost], [cycles - int(np.count_nonzero(waiting))], [cycles], (trace,))
