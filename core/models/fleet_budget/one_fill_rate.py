"""The usual practice that a plan is measured against: every item at every site stocked to one fill rate."""

from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.models.fleet_budget.curve import FILL_RATES
from core.models.fleet_budget.menu import ItemOffer, Menu

# A rate that does much better than the plan costs more for that reason, and is no measure of a saving. It may
# beat the plan by this share of the plan's loss, and by this share of what the plan gains over buying nothing.
_MOST_OF_LOSS, _MOST_OF_GAIN = 0.2, 0.1
_AT_ONCE = 100


@dataclass(frozen=True)
class OneFillRate:
    rate: float
    spend: float
    loss: float


def spends_and_losses(menu: Menu) -> tuple[Array, Array] | None:
    """Summed over the items, along the axis of `Curve.bought_by_fill`.

    Owned spares with no site count towards the rate. Where they are enough for it, or the item is priced 0, it is
    stocked as a plan would stock it for no money. None with hubs or parts: nobody stocks those to the bases' rate, so
    a saving against that would flatter the plan.
    """
    fleet, offers = menu.fleet, [offer for offer in menu.offers if isinstance(offer, ItemOffer)]
    if len(offers) < len(menu.offers):
        return None
    spends, losses = np.zeros((2, 2 * len(FILL_RATES)))
    for start in range(0, len(offers), _AT_ONCE):  # the axes are (item, rate)
        some = offers[start : start + _AT_ONCE]
        items = np.arange(start, start + len(some))[:, None]
        unplaced, free = np.array([(offer.item.unplaced, offer.backorders[0]) for offer in some]).T[:, :, None]
        costs = fleet.prices[items] * np.maximum(np.array([offer.curve.bought_by_fill for offer in some]) - unplaced, 0)
        backorders = np.where(costs > 0, np.array([offer.curve.backorders_by_fill for offer in some]), free)
        spends += costs.sum(axis=0)
        losses += fleet.loss(items, backorders).sum(axis=0)
    return spends, losses


def matching(spends: Array, losses: Array, loss: float, loss_before: float) -> OneFillRate | None:
    """The cheapest rate that does as well as a plan with this loss, unless it does much better."""
    enough = np.flatnonzero(losses <= loss * (1 + 1e-6))
    if not len(enough) or loss >= loss_before:
        return None
    cheapest = enough[spends[enough].argmin()]
    if loss - losses[cheapest] > min(_MOST_OF_LOSS * loss, _MOST_OF_GAIN * (loss_before - loss)):
        return None
    return OneFillRate(float(FILL_RATES[cheapest % len(FILL_RATES)]), float(spends[cheapest]), float(losses[cheapest]))
