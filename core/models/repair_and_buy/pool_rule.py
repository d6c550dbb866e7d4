"""The pool rule, and its exact cost when each unit is repairable or condemned at random.

Own S units. Send a batch when R carcasses wait, and buy Q when Q have been condemned. Then

    net stock = S - U - V - D,

where U and V are the carcasses and the condemned units that were waiting a lead time ago, and D is the repairable
demand over the repair lead time plus the condemned demand over the purchase lead time. In the long run U and V are
uniform on 0..R-1 and 0..Q-1, and the three are independent.
"""

from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import added, demand_chances
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.costs import LevelCosts, Outcome


@dataclass(frozen=True)
class PoolRule:
    pool_size: int
    repair_batch: int  # 0 if nothing is repaired
    buy_quantity: int  # 0 if nothing is bought


def _due_in_chances(case: Case) -> Array:
    """The distribution of D. The shorter lead time sees whole bunches, and the rest of the longer one its own share.

    Keeping the share p of a negative binomial count with lumpiness v leaves one with lumpiness 1 + p (v - 1).
    """
    if case.lumpiness == 1 or case.recovery_rate in (0, 1):
        return demand_chances(case.in_repair + case.on_order, case.lumpiness)
    shorter, longer = sorted((case.repair_lead_time, case.buy_lead_time))
    share = case.recovery_rate if case.repair_lead_time > case.buy_lead_time else 1 - case.recovery_rate
    return added(
        demand_chances(case.demand_rate * shorter, case.lumpiness),
        demand_chances(share * case.demand_rate * (longer - shorter), 1 + share * (case.lumpiness - 1)),
    )


class PoolCosts:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.levels = LevelCosts(case, _due_in_chances(case))
        # The cost of ordering per unit of time, if each order were for one unit.
        self.repair_ordering = case.repair_order_cost * case.recovery_rate * case.demand_rate
        self.buy_ordering = case.buy_order_cost * (1 - case.recovery_rate) * case.demand_rate

    def outcome(self, rule: PoolRule) -> Outcome:
        """The means of the level costs at S - w, over the chances of w = U + V, which rise, stay level and fall."""
        case = self.case
        batch = rule.repair_batch if case.recovery_rate > 0 else 1
        purchase = rule.buy_quantity if case.recovery_rate < 1 else 1
        waiting = np.arange(batch + purchase - 1)
        chances = np.minimum(np.minimum(waiting, waiting[::-1]) + 1, min(batch, purchase)) / (batch * purchase)
        levels = rule.pool_size - waiting
        backorders = case.demand_rate * min(1.0, float(self.levels.short_chance(levels) @ chances))
        return Outcome(
            ordering=self.repair_ordering / batch + self.buy_ordering / purchase,
            ready_holding=case.ready_holding * float(self.levels.on_hand(levels) @ chances),
            carcass_holding=case.carcass_holding * ((batch - 1) / 2 + case.in_repair),
            backorder_cost=case.backorder_cost * backorders,
            backorder_rate=backorders,
        )
