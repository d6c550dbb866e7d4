"""What Theorems 1 to 4 say of a case. They check the search; they don't steer it."""

import math
from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array, rising_roots
from core.models.order_timing.case import Case
from core.models.order_timing.cycle import Costs
from core.models.order_timing.solver import Solution


@dataclass(frozen=True)
class Theory:
    verdict: str
    upper_bound: float | None = None


def running_never_pays(case: Case) -> bool:
    return case.policy == "hold" and case.rush_order_cost >= case.shortage_cost * case.mean_life


def theory_of(solution: Solution) -> Theory:
    case = solution.case
    theorem = "Theorem 1" if case.policy == "hold" else "Theorem 3"
    for broken, why in (
        (case.may_repair, "it knows no repair"),
        (case.life_distribution == "lognormal", "a lognormal failure rate rises and then falls"),
        (case.rush_wait != case.lead_time, "it assumes equal lead times"),
        (case.rush_order_cost <= case.order_cost, "it assumes that a rush order costs more"),
        (running_never_pays(case), "it assumes that a rush order costs less than a mean life of downtime"),
    ):
        if broken:
            return Theory(f"{theorem} does not apply: {why}. All ages were searched.")
    end = "at installation" if solution.order_at == 0 else "on failure"
    if case.life_distribution == "exponential" or case.life_shape <= 1:
        return Theory(f"{theorem}, case 2: the failure rate never rises, so an end is best: order {end}.")
    if solution.order_at in (0, math.inf):
        return Theory(f"{theorem}, case 1: the failure rate rises, but no age beats ordering {end}.")
    return Theory(f"{theorem}, case 1: the failure rate rises, and there is one best age.", _upper_bound(case))


def _upper_bound(case: Case) -> float:
    """The root of h1 (eq. 8) or h2 (Theorem 4)."""
    costs = Costs.of([case])
    life, lead = costs.life, case.lead_time
    k1, k2, c1, c2 = case.shortage_cost, case.holding_cost, case.rush_order_cost, case.order_cost
    early = costs.cycle(np.zeros((1, 1))).down

    def h(age: Array) -> Array:
        """By age t, with r = f(t) / (1 - F(t)) and R the chance of failing within a lead time from t."""
        log_running = life.log_surviving(age)
        r = np.exp(life.log_density(age) - log_running)
        big_r = -np.expm1(life.log_surviving(age + lead) - log_running)
        if case.policy == "hold":
            mean = case.mean_life
            return np.asarray(big_r * (k1 * mean + k2 * lead - c2) + ((c1 - c2) * r - k2) * (mean + early))
        return np.asarray(lead * ((c1 - c2) * r + k1 * big_r) - k1 * early - c2)

    # Further out than this, the failure rate is lost in rounding.
    farthest = life.scale * (1e7 if case.life_distribution == "gamma" else 1e9 ** (1 / case.life_shape))
    ages = farthest * np.geomspace(1e-20, 1, 81)
    heights = h(ages)
    above = np.flatnonzero(heights[0] > 0)
    if not len(above):
        return math.inf
    place = max(1, above[0])
    return float(rising_roots(h, ages[:, place - 1 : place + 1], heights[:, place - 1 : place + 1])[0, 0])
