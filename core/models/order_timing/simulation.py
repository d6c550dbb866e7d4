"""Units installed, ordered for and replaced, one after another."""

import numpy as np

from core.maths.drawing import draw
from core.maths.playing import Path
from core.modelling.performance import Run
from core.models.order_timing.case import Case

_TRACED = 12


def play(case: Case, order_at: float, limit: float, random: np.random.Generator, units: int) -> Run:
    """Each array has a place for each unit, and its times count from that unit's installation."""
    life = draw(random, case.life_distribution, case.mean_life, case.life_shape, units)
    rushed = life < order_at
    rush_lead_time = case.lead_time if case.rush_lead_time is None else case.rush_lead_time
    delivery = np.where(rushed, life + rush_lead_time, order_at + case.lead_time)
    fitted = delivery if case.policy == "swap" else np.maximum(delivery, life)
    down, shelved = np.maximum(delivery - life, 0), fitted - delivery
    paid = np.where(rushed, case.rush_order_cost, case.order_cost)
    if case.repair_limit_on != "none":
        by_time = case.repair_limit_on == "time"
        mean = case.mean_repair_time if by_time else case.mean_repair_cost
        estimate = draw(random, case.repair_distribution, mean, case.repair_shape, units)
        time = estimate if by_time else random.exponential(case.mean_repair_time, units)
        bill = (case.repair_cost_rate if by_time else 1) * estimate + case.cancel_cost * ~rushed
        repaired = (life < order_at + case.lead_time) & (estimate < limit)
        fitted, down, paid = np.where(repaired, (life + time, time, bill), (fitted, down, paid))
    cost = paid.sum() + case.shortage_cost * down.sum() + case.holding_cost * shelved.sum()
    ends = fitted[:_TRACED].cumsum()
    moves = ((ends - (fitted - np.minimum(life, fitted))[:_TRACED], -1), (ends - shelved[:_TRACED], 1))
    trace = Path.of(1, moves, (0, ends[-1])).trace("Running and on the shelf")
    return Run(fitted.sum(), [cost], [fitted.sum() - down.sum()], [fitted.sum()], (trace,))
