"""Floors under the variable cost of stock levels. They solve no chain, and rule most levels out."""

import math

import numpy as np

from core.maths.arrays import Array
from core.models.repair_shop.case import Case
from core.models.repair_shop.demand import Demand

_MOST_LEVELS = 300
_LOOSEST = 0.01


def backlog_costs(case: Case, demand: Demand) -> Array:
    """For 0, 1, 2... customers waiting: the cost of their wait, and of repairing what fails meanwhile."""
    waiting = np.arange(case.customers + 1)
    repairs = case.unit_cost * demand.means[np.minimum(waiting[::-1], demand.most)]
    return np.asarray(case.waiting_cost * waiting + repairs)


def backlog_floor(case: Case, demand: Demand, stock: int) -> float:
    """For this level and all lower ones. It is close where set-ups are cheap.

    With w customers waiting, at least short[w] = E(failures - stock)+ wait next, so mean w >= mean short[w].
    For any price y >= 0 on that, the cost is at least the least of  backlog cost[w] + y (short[w] - w).
    """
    waiting = np.arange(case.customers + 1)
    short = demand.mean_by_cut(np.maximum(waiting - stock, 0.0))
    growth, costs = short[np.minimum(waiting[::-1], demand.most)] - waiting, backlog_costs(case, demand)
    low, high = 0.0, float(case.waiting_cost)
    for _ in range(30):
        price = (low + high) / 2
        low, high = (price, high) if growth[(costs + price * growth).argmin()] > 0 else (low, price)
    return float((costs + low * growth).min())


def levels_worth_trying(case: Case, mean: float) -> int:
    """So many spares usually cost more to own than the best level costs in set-ups, waits and spares together."""
    return math.ceil(2 * math.sqrt(2 * case.setup_cost * mean / case.stock_cost) + 2 * mean + 5 * math.sqrt(mean) + 6)


def uncut_floors(case: Case, demand: Demand) -> Array | None:
    """For levels 0, 1, 2..., and last for all higher ones. None unless customers are so many that they are close.

    Were demand never cut, a threshold T would be best, and level M would cost
    g = unit mean + min over T of (set-up + sum over j < T of visits[j] wait E(D - M + j)+) / sum of visits[j].
    A review at which demand is cut saves at most g. A backlog left on purpose to get there costs more than that, once
    it passes (2 g + set-up) / wait. So the cost is at least g (1 - the chance of a cut one cycle after that).
    """
    mean, wait = float(demand.means[-1]), case.waiting_cost
    if not wait:
        return None
    dearest = case.setup_cost + (case.unit_cost + wait) * mean  # no spares, and a run in every cycle
    backlog = math.ceil((2 * dearest + case.setup_cost) / wait)
    safe = case.customers - demand.most - backlog
    count = levels_worth_trying(case, mean)
    if safe < 0 or count + backlog > _MOST_LEVELS or (slip := demand.chances[safe + 1 :].sum()) > _LOOSEST:
        return None
    longest = count + math.ceil(dearest / wait)  # it never pays to leave a backlog that costs more than g
    visits, ready = demand.visits(longest), np.arange(-longest, count)
    short = np.maximum(np.arange(demand.most + 1) - ready[:, None], 0) @ demand.chances
    # Axes: level M, and j, which is also T - 1.
    waits = (visits * short[longest + np.arange(count)[:, None] - np.arange(longest)]).cumsum(axis=1)
    costs = ((case.setup_cost + wait * waits) / visits.cumsum()).min(axis=1)
    return np.asarray((1 - slip) * (case.unit_cost * mean + np.append(costs, 0)))
