"""A storekeeper who follows a printed rule from its printed start, issue by issue, in whole units.

Arrays run over issues or orders. Issue 0 is the start, and `repairable[k]` counts the good carcasses up to issue k.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import LEAST_LUMPINESS
from core.maths.playing import Path
from core.modelling.performance import Performance, Run, Scenario
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.instructions import Schedule
from core.models.repair_and_buy.pool_rule import PoolRule

_LONGEST_WARM_UP_ROUND = 1_000_000


@dataclass(frozen=True)
class Orders:
    at: Array  # the issue that sets each one off
    units: Array


@dataclass(frozen=True)
class Actions:
    start_ready: int
    start_carcasses: int
    batches: Orders
    purchases: Orders
    scrapped: Orders


_NO_ORDERS = Orders(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64))


def _issue_times(case: Case, random: np.random.Generator, count: int) -> Array:
    lumpiness = case.lumpiness
    if lumpiness < 1 + LEAST_LUMPINESS:
        return np.append(0, random.exponential(1 / case.demand_rate, count).cumsum())
    mean_bunch = (lumpiness - 1) / np.log(lumpiness)
    sizes = np.zeros(0, dtype=np.int64)
    while sizes.sum() < count:
        sizes = np.append(sizes, random.logseries(1 - 1 / lumpiness, int(count / mean_bunch) + 1))
    times = random.exponential(mean_bunch / case.demand_rate, len(sizes)).cumsum()
    return np.append(0, times.repeat(sizes)[:count])


def _repairable_so_far(share: float, at_random: bool, random: np.random.Generator, count: int) -> Array:
    if at_random or share in (0, 1):
        return np.append(0, (random.random(count) < share).cumsum())
    # Which issues of a cycle bring the condemned units moves the cost. That place turns once round in a run.
    turning = random.random() + np.linspace(0, 1, count + 1)
    return np.asarray(np.floor(share * np.arange(count + 1) + turning), dtype=np.int64)


def _each_time_full(so_far: Array, size: int) -> Orders:
    if not size:
        return _NO_ORDERS
    at = so_far.searchsorted(np.arange(size, so_far[-1] + 1, size))
    return Orders(at, np.full(len(at), size))


def _follow_pool(rule: PoolRule, repairable: Array) -> Actions:
    condemned = np.arange(len(repairable)) - repairable
    batches, purchases = _each_time_full(repairable, rule.repair_batch), _each_time_full(condemned, rule.buy_quantity)
    return Actions(rule.pool_size, 0, batches, purchases, _NO_ORDERS)


def _follow_schedule(rule: Schedule, repairable: Array, at_random: bool) -> Actions:
    """Batches are by [round, batch]. A round ends at the count where the pile of carcasses is cleared.

    At a steady share, orders keep their printed sizes, and the odd carcasses that no batch needs are scrapped.
    """
    last_issue = len(repairable) - 1
    come_in = rule.start_carcasses + repairable
    ends = np.arange(rule.clearing_count, last_issue + 1, rule.cycle_issues)[:, None]
    due_at = ends - rule.repair_batch * np.arange(rule.batches_per_cycle)[::-1]
    cleared = np.vstack(([0], come_in[ends[:-1]]))
    # The start falls within the first round, whose earlier batches are already due in.
    needed = cleared + rule.repair_batch * (due_at > 0).cumsum(axis=1)
    send_at = np.clip(come_in.searchsorted(needed), np.maximum(due_at, 0), ends)
    gone = np.minimum(needed, come_in[ends])
    if at_random:
        gone[:, -1:], send_at[:, -1:] = come_in[ends], ends
    batches = Orders(send_at.ravel(), np.diff(gone, prepend=cleared).ravel())
    scrapped = Orders(ends.ravel(), come_in[ends.ravel()] - gone[:, -1])

    buy_at = np.arange(rule.cycle_issues, last_issue + 1, rule.cycle_issues)
    bought = np.diff(buy_at - repairable[buy_at], prepend=0) if at_random else np.full(len(buy_at), rule.buy_quantity)
    return Actions(rule.start_position, rule.start_carcasses, batches, Orders(buy_at, bought), scrapped)


def _issues_in_round(case: Case, rule: PoolRule | Schedule) -> int:
    """About how many it takes to place both kinds of order."""
    if isinstance(rule, Schedule):
        return rule.cycle_issues
    r = case.recovery_rate
    issues = max(rule.repair_batch / r if r > 0 else 1, rule.buy_quantity / (1 - r) if r < 1 else 1)
    return min(round(issues), _LONGEST_WARM_UP_ROUND)


def _issues_in_lead_time(case: Case) -> float:
    return case.demand_rate * max(case.buy_lead_time, case.repair_lead_time)


def _play(case: Case, rule: PoolRule | Schedule, at_random: bool, random: np.random.Generator, issues: int) -> Run:
    lead, in_round = _issues_in_lead_time(case), _issues_in_round(case, rule)
    # Measuring starts at a random place in a round, once the start is more than a lead time ago.
    first = int(lead + 8 * (lead * case.lumpiness) ** 0.5 + 20 * case.lumpiness)
    first += in_round + int(random.integers(in_round))
    count = first + issues + in_round
    time = _issue_times(case, random, count)
    window = (float(time[first]), float(time[first + issues]))
    repairable = _repairable_so_far(case.recovery_rate, at_random, random, count)
    done = (
        _follow_pool(rule, repairable) if isinstance(rule, PoolRule) else _follow_schedule(rule, repairable, at_random)
    )

    issued = time[1:]
    returns = time[done.batches.at] + case.repair_lead_time
    deliveries = time[done.purchases.at] + case.buy_lead_time
    # Issues come first, so that an order with no lead time can't serve the demand that set it off.
    ready_moves = ((issued, -1), (returns, done.batches.units), (deliveries, done.purchases.units))
    carcass_moves = (
        (issued, np.diff(repairable)),
        (returns, -done.batches.units),
        (time[done.scrapped.at], -done.scrapped.units),
    )
    ready = Path.of(done.start_ready, ready_moves, window)
    carcasses = Path.of(done.start_carcasses, carcass_moves, window)
    served, asked = ready.falls()

    def placed(orders: Orders) -> int:
        times = time[orders.at]
        return int(np.count_nonzero((times >= window[0]) & (times < window[1]) & (orders.units > 0)))

    cost = (
        case.buy_order_cost * placed(done.purchases)
        + case.repair_order_cost * placed(done.batches)
        + case.ready_holding * ready.area()
        + case.carcass_holding * carcasses.area()
        + case.backorder_cost * (asked - served)
    )
    until = max(min(max(3 * in_round, 60), 2500), 3 * case.lumpiness) / case.demand_rate
    traces = (ready.trace("Ready, less backorders", 6000, until), carcasses.trace("Carcasses", 6000, until))
    return Run(window[1] - window[0], [cost], [served], [asked], traces)


def scenario(title: str, case: Case, rule: PoolRule | Schedule, at_random: bool, promised: Performance) -> Scenario:
    settling = _issues_in_lead_time(case) + _issues_in_round(case, rule) + case.lumpiness
    return Scenario(title, partial(_play, case, rule, at_random), [promised], 10 * settling)
