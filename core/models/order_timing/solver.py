"""The age at which ordering costs least."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.maths.arrays import Array, rising_roots
from core.models.order_timing.case import Case
from core.models.order_timing.cycle import Costs, Cycle
from core.models.order_timing.with_repair import RepairCosts, best_age
from core.performance import Performance
from core.progress import Progress, silent

# A saving smaller than this is rounding.
_LEAST_SAVING = 1e-12


@dataclass(frozen=True)
class Solution:
    case: Case
    order_at: float
    cost_rate: float
    availability: float
    cost_on_failure: float
    repair_limit: float | None = None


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


def best_ages(costs: Costs) -> Array:
    """Every dip in the cost is found and compared with both ends, so no failure rate need be monotone."""
    ages = costs.trial_ages()
    falling = costs.slope(ages) < 0
    rows, places = np.nonzero(falling[:, :-1] & ~falling[:, 1:])
    ends = costs.cycle(np.tile([np.inf, 0], (len(ages), 1))).cost_rate
    at_once = ends[:, 1] < ends[:, 0] * (1 - _LEAST_SAVING)
    best, least = np.where(at_once, 0, np.inf), ends.min(axis=1)
    if len(rows):
        dips = costs.rows(rows)
        roots = rising_roots(dips.slope, ages[rows, places, None], ages[rows, places + 1, None])
        rates = dips.cycle(roots).cost_rate[:, 0]
        for index in np.argsort(-rates):
            if rates[index] < least[rows[index]] * (1 - _LEAST_SAVING):
                best[rows[index]] = roots[index, 0]
    return best


def solve_all(cases: Sequence[Case], progress: Progress = silent) -> list[Solution]:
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
        ages = best_ages(costs)
        cycle = costs.cycle(np.column_stack((ages, np.full(len(ages), np.inf))))
        rates, available = cycle.cost_rate.tolist(), cycle.availability.tolist()
        for index, age, rate, share in zip(indices, ages.tolist(), rates, available, strict=True):
            solutions[index] = Solution(cases[index], age, rate[0], share[0], rate[1])
    return [solutions[index] for index in range(len(cases))]
