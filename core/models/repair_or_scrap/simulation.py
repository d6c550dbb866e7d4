"""A unit that runs, fails, and is repaired or replaced, over and over."""

import numpy as np

from core.maths.drawing import draw
from core.maths.playing import Path
from core.modelling.performance import Run
from core.models.repair_or_scrap.case import Case

_TRACED = 15


def play(case: Case, limit: float, random: np.random.Generator, failures: int) -> Run:
    """Only the means of lives, and of the repair time under a cost limit, matter; they are drawn as exponential."""
    life = random.exponential(case.mean_life, failures)
    mean = case.mean_repair_time if case.limit_on == "time" else case.mean_repair_cost
    estimate = draw(random, case.repair_distribution, mean, case.repair_shape, failures)
    if case.limit_on == "time":
        repair_time, bill = estimate, case.repair_cost_rate * estimate
    else:
        repair_time, bill = random.exponential(case.mean_repair_time, failures), estimate
    repaired = estimate < limit
    down = np.where(repaired, repair_time, case.lead_time)
    cost = np.where(repaired, bill, case.replacement_cost).sum() + case.shortage_cost * down.sum()
    ends, length = (life + down)[:_TRACED].cumsum(), life.sum() + down.sum()
    trace = Path.of(1, ((ends - down[:_TRACED], -1), (ends, 1)), (0, ends[-1])).trace("Running")
    return Run(length, [cost], [life.sum()], [length], (trace,))
