"""The age at which ordering costs least."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, silent, step
from core.maths.arrays import Array, rising_roots
from core.modelling.performance import Performance
from core.models.order_timing.case import Case
from core.models.order_timing.cycle import Costs, Cycle
from core.models.order_timing.with_repair import RepairCosts, best_age

# A saving smaller than this is rounding.
_LEAST_SAVING = 1e-9


@dataclass(frozen=True)
class Solution:
    case: Case
    order_at: float
    cost_rate: float
    availability: float
    cost_on_failure: float
    repair_limit: float | None = None
    other_policy: "Solution | None" = None

    @property
    def saving_share(self) -> float:
        """Over ordering on failure."""
        return max(0, 1 - self.cost_rate / self.cost_on_failure) if self.cost_on_failure else 0.0


def cycle_at(case: Case, ages: Array, limit: float | None = None) -> Cycle:
    """Where the unit may be repaired and no limit is given, each age has its best."""
    if not case.may_repair:
        return Costs.of([case]).cycle(ages[None])
    costs = RepairCosts(case, ages[None])
    return costs.cycle(costs.best_limits()[0] if limit is None else limit)


def performance_at(case: Case, age: float, limit: float | None = None) -> Performance:
    cycle = cycle_at(case, np.array([age]), limit)
    if np.isinf(cycle.cost_rate[0, 0]):
        raise InputError("Swapping at age 0 with no lead time would never end. Enter a later age.", "current_order_at")
    return Performance(float(cycle.cost_rate[0, 0]), float(cycle.availability[0, 0]))


def _with_repair(case: Case) -> Solution:
    age = best_age(case, _LEAST_SAVING)
    limit = float(RepairCosts(case, np.array([[age]])).best_limits()[0][0, 0])
    best = performance_at(case, age, limit)
    return Solution(case, age, best.cost, best.service, performance_at(case, np.inf).cost, limit)


def _candidate_ages(costs: Costs) -> Array:
    """For each case: on failure, at installation, and the bottom of every dip. No failure rate need be monotone.

    Axes: [case, candidate]. A dip lies where the slope turns from below 0 to above, between two trial ages.
    """
    ages = costs.trial_ages()
    slopes = costs.slope(ages)
    dipping = (slopes[:, :-1] < 0) & (slopes[:, 1:] >= 0)
    rows, places = np.nonzero(dipping)
    order = dipping.cumsum(axis=1)[rows, places]
    candidates = np.full((len(ages), 2 + order.max(initial=0)), np.inf)
    candidates[:, 1] = 0
    if len(rows):
        around = (rows[:, None], places[:, None] + (0, 1))
        dips = costs if np.array_equal(rows, np.arange(len(ages))) else costs.rows(rows)
        candidates[rows, 1 + order] = rising_roots(dips.slope, ages[around], slopes[around])[:, 0]
    return candidates


def solve_all(cases: Sequence[Case], progress: Progress = silent) -> list[Solution]:
    """Cases of one policy and life pattern are solved together, in arrays with the axes (case, candidate age)."""
    kinds: dict[tuple[str, str], list[int]] = {}
    solutions = {}
    for index, case in enumerate(cases):
        progress(index / len(cases))
        if case.may_repair:
            solutions[index] = _with_repair(case)
        else:
            kinds.setdefault((case.policy, case.life_distribution), []).append(index)
    for indices in kinds.values():
        costs = Costs.of([cases[index] for index in indices])
        ages = _candidate_ages(costs)
        cycle = costs.cycle(ages)
        rates = cycle.cost_rate
        # Of those that tie but for rounding, the first is the simplest to follow.
        best = (np.arange(len(ages)), (rates * (1 - _LEAST_SAVING) <= rates.min(axis=1, keepdims=True)).argmax(axis=1))
        found = np.column_stack((ages[best], rates[best], cycle.availability[best], rates[:, 0])).tolist()
        solutions.update({index: Solution(cases[index], *row) for index, row in zip(indices, found, strict=True)})
    return [solutions[index] for index in range(len(cases))]


def _under_other_policy(case: Case) -> Case | None:
    """None where that can't be costed. Keeping a spare is never taken to be free."""
    if case.policy == "swap":
        return (
            replace(case, policy="hold", holding_cost=case.holding_cost_if_kept) if case.holding_cost_if_kept else None
        )
    with suppress(InputError):  # free, instant swaps
        return replace(case, policy="swap")
    return None


def solve_both_ways(cases: Sequence[Case], progress: Progress) -> list[Solution]:
    """Each case under its own policy, with the best of the other policy beside it."""
    own = solve_all(cases, step(progress, 0, 2))
    others = {index: other for index, case in enumerate(cases) if (other := _under_other_policy(case))}
    found = dict(zip(others, solve_all(list(others.values()), step(progress, 1, 2)), strict=True))
    return [replace(solution, other_policy=found.get(index)) for index, solution in enumerate(own)]
