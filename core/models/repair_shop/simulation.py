"""The shop, review by review."""

import numpy as np

from core.basics.report import Series
from core.maths.arrays import Array
from core.modelling.performance import Run
from core.models.repair_shop.case import Case
from core.models.repair_shop.demand import Demand


def settling_cycles(demand: Demand, left: Array) -> float:
    """About how long failed units take to pile up as far as the rule lets them."""
    return float((left.max() + 1) / demand.means[-1] * (20 if left[-1] else 3) + 10)


def play(case: Case, demand: Demand, left: Array, random: np.random.Generator, cycles: int) -> Run:
    stock, rule = len(left) - 1 - case.customers, left.tolist()
    # Of random length, so that measuring starts at no particular point between two runs.
    warm_up = int(min(settling_cycles(demand, left), cycles) * random.uniform(1, 2))
    running = np.minimum(case.customers, case.customers + stock - np.arange(len(left))).tolist()
    failed, states = 0, []
    for failures in random.choice(demand.most + 1, warm_up + cycles + 1, p=demand.chances).tolist():
        states.append(failed)
        if failures > running[failed]:  # more than are running can't fail: draw again, from those that can
            chances = demand.cut[running[failed]].cumsum()
            failures = int(chances.searchsorted(random.random() * chances[-1], "right"))
        failed = rule[failed] + failures
    seen = np.array(states[warm_up:])
    repaired, waiting = (seen - left[seen])[:-1], np.maximum(seen[1:] - stock, 0)
    condemned = random.binomial(repaired.sum(), case.condemned_share)
    cost = (
        case.setup_cost * np.count_nonzero(repaired)
        + case.repair_cost * (repaired.sum() - condemned)
        + (case.replacement_cost or 0) * condemned
        + (case.backorder_cost + case.extra_holding_cost) * waiting.sum()
        + case.stock_cost * stock * cycles
    )
    levels = stock - seen[: int(min(400, 4 * settling_cycles(demand, left)))]
    trace = Series("Ready, less customers waiting", np.arange(len(levels)), levels, "steps")
    return Run(cycles, [cost], [cycles - int(np.count_nonzero(waiting))], [cycles], (trace,))
