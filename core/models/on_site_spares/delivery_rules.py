"""Extra trips between the scheduled trucks, called by a count of waiting jobs or by a timer (after Berry, V.B).

Every rule is costed as eq. 16 costs the schedule: over one interval, which starts with the full spares and ends with
a truck if a part is owed. An extra trip brings the parts that were owed when it was called, and is called only if it
would come before the scheduled truck. So a rule costs what the schedule does, plus what its extra trips change.
"""

from dataclasses import dataclass

import numpy as np

from core.basics.progress import Progress
from core.basics.units import counted, whole
from core.maths.arrays import Array
from core.models.on_site_spares.case import Case

MOST_COMPARED = 2_000  # periods
RULES = {
    "schedule": "The schedule alone",
    "count": "Also when enough jobs wait",
    "timer": "Also a set time after the first job waits",
}
# A saving smaller than this share is rounding.
_LEAST_SAVING = 1e-9


@dataclass(frozen=True)
class Rule:
    name: str
    spares: int
    setting: int  # periods between trucks, jobs waiting, or periods after the first
    cost: float  # of one interval
    fill_rate: float


def rule_words(name: str, setting: int) -> str:
    if name == "schedule":
        return f"every {counted(setting, 'period')} if a job is waiting"
    if (name, setting) in (("count", 1), ("timer", 0)):
        return "as soon as a job waits"
    if name == "count":
        return f"when {whole(setting)} jobs are waiting"
    return f"{counted(setting, 'period')} after the first job waits"


class ExtraTrips:
    """What extra trips add to the cost of an interval. Periods t run from 0, its start, to N."""

    def __init__(self, case: Case) -> None:
        self.periods, self.chance = n, p = case.periods, case.demand_probability
        left = n - np.arange(n + 1)
        sooner = np.maximum(left - (case.trip_time or 0), 0)
        # A trip called at t is paid for, but spares the scheduled truck if no later job needs the part.
        self.trip_cost = case.delivery_cost * (1 - (1 - p) ** left) * (sooner > 0)
        self.saved_per_job = case.delay_cost * sooner
        self.need_falls = self._need_falls()

    def _need_falls(self) -> Array:
        """By [i, t]: the chance that the i-th need falls in period t, which is p P(i - 1 needs in t - 1 periods)."""
        n, p = self.periods, self.chance
        falls, needs = np.zeros((n + 1, n + 1)), np.eye(1, n + 1)[0]
        falls[0, 0] = 1
        for period in range(1, n + 1):
            falls[1:, period] = p * needs[:-1]
            needs = (1 - p) * needs + falls[:, period]
            needs[needs < 1e-100] = 0  # numbers near underflow are very slow
        return falls

    def by_count(self, progress: Progress) -> Array:
        """By [k - 1, spares Y]. Calls come with needs Y + k, Y + 2k..., and each adds trip cost - k saved per job."""
        n = self.periods
        trips, savings = self.need_falls @ self.trip_cost, self.need_falls @ self.saved_per_job
        added = np.zeros((n, n + 1))
        for jobs in range(1, n + 1):
            progress(0)
            later = np.append((trips - jobs * savings)[jobs:], np.zeros(jobs + -(n + 1) % jobs))
            added[jobs - 1] = later.reshape(-1, jobs)[::-1].cumsum(axis=0)[::-1].ravel()[: n + 1]
        return added

    def by_timer(self, progress: Progress) -> Array:
        """By [wait M, spares Y]. A call brings 1 + pM parts on average.

        W[M, t] is what is added after t, with no spare left and no job waiting for a call:
        W(t - 1) = p (call at t + M, plus W(t + M)) + (1 - p) W(t). It applies from the need that takes the last spare.
        """
        n, p = self.periods, self.chance
        waits, after = np.arange(n), np.zeros((n, n + 1))
        for period in range(n, 0, -1):
            progress(0)
            called = np.minimum(period + waits, n)
            call = self.trip_cost[called] - (1 + p * waits) * self.saved_per_job[called]
            after[:, period - 1] = p * (call + after[waits, called]) + (1 - p) * after[:, period]
        return np.asarray(after @ self.need_falls.T)


def best_rules(case: Case, costs: Array, fill_rates: Array, progress: Progress) -> list[Rule]:
    """The schedule, then each rule that beats it, at its own best. `costs` and `fill_rates` are by spares."""
    spares, trips = int(costs.argmin()), ExtraTrips(case)
    rules = [Rule("schedule", spares, case.periods, float(costs[spares]), float(fill_rates[spares]))]
    for name, lowest, added in (("count", 1, trips.by_count(progress)), ("timer", 0, trips.by_timer(progress))):
        totals = np.maximum(costs + added, 0)
        place, spares = divmod(int(totals.argmin()), len(costs))
        if totals[place, spares] < rules[0].cost * (1 - _LEAST_SAVING):
            rules.append(Rule(name, spares, lowest + place, float(totals[place, spares]), float(fill_rates[spares])))
    return rules


def cheapest(rules: list[Rule]) -> Rule | None:
    """Of those that tie but for rounding, the first is the simplest to follow."""
    least = min((rule.cost for rule in rules), default=0)
    return next((rule for rule in rules if rule.cost * (1 - _LEAST_SAVING) <= least), None)
