"""Rules to set beside the advised one: today's, the paper's, and the advice under other inputs."""

from dataclasses import replace

import numpy as np

from core.basics.errors import InputError
from core.modelling.performance import Performance
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.formula import Optimum
from core.models.repair_and_buy.rule import ExactCosts, Rule
from core.models.repair_and_buy.search import Search, least_purchase, most_batches
from core.models.repair_and_buy.solver import Solution


def performance_of(case: Case, rule: Rule) -> Performance:
    outcome = ExactCosts(case).outcome(rule)
    return Performance(outcome.cost_rate, 1 - outcome.backorder_rate / case.demand_rate)


def _purchase_for(case: Case, repaired: int) -> int:
    return int(least_purchase(case.recovery_rate, np.asarray(repaired)))


def two_level_rule(case: Case, paper: Optimum) -> Rule:
    """Procedure 2 in whole units: each batch at the repair level, then one purchase at the purchase level."""
    if not paper.batches:
        return Rule(0, 0, max(1, round(paper.buy_quantity)), round(paper.buy_level), round(paper.buy_level))
    batch, level = max(1, round(paper.repair_batch)), round(paper.repair_level)
    purchase = _purchase_for(case, paper.batches * batch)
    return Rule(
        paper.batches, batch, purchase, level, min(round(paper.buy_level), level + batch) if purchase else level
    )


def todays_rule(case: Case) -> Rule | None:
    if case.current_repair_batch is None and case.current_buy_quantity is None:
        return None
    r = case.recovery_rate
    batch, purchase = (case.current_repair_batch or 0) * (r > 0), (case.current_buy_quantity or 0) * (r < 1)
    if (r > 0 and not batch) or (r < 1 and not purchase):
        raise InputError(
            "Give both the repair batch and the purchase in use now, to compare with today.", "current_buy_quantity"
        )
    batches = int(most_batches(r, np.asarray(batch), np.asarray(purchase))) if 0 < r < 1 else int(r)
    if r and not batches:
        reason = (
            f"Purchases of {purchase:,} can't make up for what is condemned beside one batch: "
            f"that takes {_purchase_for(case, batch):,}."
        )
        raise InputError(reason, "current_buy_quantity")
    if case.current_buffer is None:
        return Search(ExactCosts(case), max(batch, purchase)).timed_rule(batches, batch, purchase)
    repair, buy = (
        round(case.demand_rate * lead + case.current_buffer) for lead in (case.repair_lead_time, case.buy_lead_time)
    )
    return Rule(batches, batch, purchase, repair if batch else buy, buy if purchase else repair)


def rebalanced(solution: Solution, case: Case) -> Rule:
    """The same rule, except that purchases must follow what is really condemned."""
    rule, r, before = solution.rule, case.recovery_rate, solution.case.recovery_rate
    if r == before:
        return rule
    if not (0 < r < 1 and 0 < before < 1):
        raise InputError("The rule can't be run with this share repairable.", "recovery_rate")
    return replace(rule, buy_quantity=_purchase_for(case, rule.batches * rule.repair_batch))
