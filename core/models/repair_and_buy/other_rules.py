"""Rules to set beside the advised one: today's, the paper's, and the advice under other inputs."""

import math

import numpy as np

from core.basics.errors import InputError
from core.basics.units import whole
from core.modelling.performance import Performance
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.count_rule import CountCosts, CountRule
from core.models.repair_and_buy.count_search import CountSearch, least_purchase, most_batches
from core.models.repair_and_buy.formula import Optimum
from core.models.repair_and_buy.pool_rule import PoolCosts, PoolRule
from core.models.repair_and_buy.pool_search import best_pool_sizes
from core.models.repair_and_buy.solver import Solution


def performance_of(case: Case, rule: PoolRule | CountRule) -> Performance:
    outcome = PoolCosts([case]).outcome(rule) if isinstance(rule, PoolRule) else CountCosts(case).outcome(rule)
    return outcome.performance(case)


def _purchase_for(case: Case, repaired: int) -> int:
    return int(least_purchase(case.recovery_rate, np.asarray(repaired)))


def two_level_rule(case: Case, paper: Optimum) -> CountRule:
    """Procedure 2 in whole units: each batch at the repair level, then one purchase at the purchase level."""
    if not paper.batches:
        return CountRule(0, 0, max(1, round(paper.buy_quantity)), round(paper.buy_level), round(paper.buy_level))
    batch, level = max(1, round(paper.repair_batch)), round(paper.repair_level)
    purchase = _purchase_for(case, paper.batches * batch)
    return CountRule(
        paper.batches, batch, purchase, level, min(round(paper.buy_level), level + batch) if purchase else level
    )


def _todays_pool(case: Case, batch: int, purchase: int) -> PoolRule:
    if case.current_pool_size is not None and case.current_buffer is not None:
        raise InputError("Give the pool now or the safety stock now, not both.", "current_buffer")
    if case.current_pool_size is not None:
        return PoolRule(case.current_pool_size, batch, purchase)
    if case.current_buffer is None:
        return PoolRule(best_pool_sizes(PoolCosts([case]), np.array([batch]), np.array([purchase]))[0], batch, purchase)
    # The safety stock is what is left, on average, just before a batch comes back, or a purchase if none does.
    off_shelf = batch + max(purchase - 1, 0) / 2 if batch else purchase
    return PoolRule(round(case.current_buffer + case.in_repair + case.on_order + off_shelf), batch, purchase)


def _todays_count(case: Case, batch: int, purchase: int) -> CountRule:
    r = case.recovery_rate
    batches = int(most_batches(r, np.asarray(batch), np.asarray(purchase))) if 0 < r < 1 else int(r)
    if r and not batches:
        reason = (
            f"Purchases of {whole(purchase)} can't make up for what is condemned beside one batch: "
            f"that takes {whole(_purchase_for(case, batch))}."
        )
        raise InputError(reason, "current_buy_quantity")
    if case.current_buffer is None:
        return CountSearch(CountCosts(case), max(batch, purchase)).timed_rule(batches, batch, purchase)
    repair, buy = (
        round(case.demand_rate * lead + case.current_buffer) for lead in (case.repair_lead_time, case.buy_lead_time)
    )
    return CountRule(batches, batch, purchase, repair if batch else buy, buy if purchase else repair)


def todays_rule(case: Case) -> PoolRule | CountRule | None:
    """Today's sizes, run by the same kind of rule as the advice."""
    if case.current_repair_batch is None and case.current_buy_quantity is None and case.current_pool_size is None:
        return None
    r = case.recovery_rate
    batch, purchase = (case.current_repair_batch or 0) * (r > 0), (case.current_buy_quantity or 0) * (r < 1)
    if (r > 0 and not batch) or (r < 1 and not purchase):
        raise InputError(
            "Give both the repair batch and the purchase in use now, to compare with today.", "current_buy_quantity"
        )
    return _todays_pool(case, batch, purchase) if case.rule == "pool" else _todays_count(case, batch, purchase)


def kept_under(solution: Solution, case: Case) -> Performance:
    """The advice, with none of its numbers changed, under other inputs."""
    rule, share = solution.rule, case.recovery_rate
    if isinstance(rule, PoolRule):
        can_be_kept = (rule.repair_batch > 0 or share == 0) and (rule.buy_quantity > 0 or share == 1)
    else:
        # Its printed sizes fit one share only. Kept at any other, they let stock or carcasses drift without bound.
        can_be_kept = math.isclose(share, solution.case.recovery_rate, rel_tol=1e-12)
    if not can_be_kept:
        raise InputError("The advice can't be kept with this share repairable.", "recovery_rate")
    return performance_of(case, rule)
