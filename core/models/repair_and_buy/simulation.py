"""A storekeeper who follows the rule, issue by issue."""

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import LEAST_LUMPINESS
from core.maths.playing import Path
from core.modelling.performance import Run
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.rule import Rule


def issues_in_lead_time(case: Case) -> float:
    return case.demand_rate * max(case.buy_lead_time, case.repair_lead_time)


def _issue_times(case: Case, random: np.random.Generator, count: int) -> Array:
    """Entry k is the time of issue k; entry 0 is the start."""
    lumpiness = case.lumpiness
    if lumpiness < 1 + LEAST_LUMPINESS:
        return np.append(0, random.exponential(1 / case.demand_rate, count).cumsum())
    sizes = random.logseries(1 - 1 / lumpiness, count)
    sizes = sizes[: sizes.cumsum().searchsorted(count) + 1]
    gap = (lumpiness - 1) / np.log(lumpiness) / case.demand_rate
    return np.append(0, random.exponential(gap, len(sizes)).cumsum().repeat(sizes)[:count])


def play(case: Case, rule: Rule, at_random: bool, random: np.random.Generator, issues: int) -> Run:
    """Count 0 is where the last batch of a cycle has just left, so that no carcass is waiting."""
    cycle, q_r, r = rule.cycle, rule.repair_batch, case.recovery_rate
    lead = issues_in_lead_time(case)
    # Measuring starts at a random place in the cycle, once the orders from before the start are all in.
    first = int(lead + 8 * (lead * case.lumpiness) ** 0.5 + 20 * case.lumpiness) + cycle + int(random.integers(cycle))
    cycles = (first + issues) // cycle + 1
    time = _issue_times(case, random, cycles * cycle)
    window = (float(time[first]), float(time[first + issues]))
    origin = cycle - q_r - rule.repair_lead
    starts = cycle * np.arange(cycles)[:, None]
    buy_at = starts[:, 0] + (-rule.buy_lead - origin - 1) % cycle + 1
    send_at = starts + rule.buy_quantity + q_r * np.arange(1, rule.batches + 1)
    bought, sent = np.full(cycles, rule.buy_quantity), np.full(send_at.shape, q_r)
    repairable = np.full(cycles * cycle, r)
    if at_random:
        repairable = random.random(cycles * cycle) < r
        good = np.append(0, repairable.cumsum())
        # A purchase replaces the units condemned since the last one.
        bought = np.diff(buy_at - good[buy_at], prepend=-round((1 - r) * (cycle - buy_at[0])))
        # A batch waits until it is full. The cycle's last one takes whatever there is.
        needed = good[starts] + q_r * np.arange(1, rule.batches + 1)
        send_at = np.clip(good.searchsorted(needed), send_at, starts + cycle)
        needed[:, -1] = good[-1]
        sent = np.diff(np.minimum(needed, good[starts + cycle]), prepend=good[starts])
    scrapped = np.add.reduceat(repairable.astype(float), starts[:, 0]) - sent.sum(axis=1)
    batch_time, batch_size, buy_time = time[send_at.ravel()], sent.ravel(), time[buy_at]
    returns, deliveries = batch_time + case.repair_lead_time, buy_time + case.buy_lead_time

    position, issued = int(rule.position(np.asarray(origin))), time[1:]
    # Issues come first, so that an order with no lead time can't serve the demand that set it off.
    ready = Path.of(position, ((issued, -1), (returns, batch_size), (deliveries, bought)), window)
    carcasses = Path.of(
        0, ((issued, repairable), (returns, -batch_size), (time[starts[:, 0] + cycle], -scrapped)), window
    )
    served, asked = ready.falls()

    def placed(times: Array, sizes: Array) -> int:
        return int(np.count_nonzero((times >= window[0]) & (times < window[1]) & (sizes > 0)))

    cost = (
        case.buy_order_cost * placed(buy_time, bought)
        + case.repair_order_cost * placed(batch_time, batch_size)
        + case.ready_holding * ready.area()
        + case.carcass_holding * carcasses.area()
        + case.backorder_cost * (asked - served)
    )
    until = min(max(3 * cycle, 60), 2500) / case.demand_rate
    traces = (ready.trace("Ready, less backorders", 6000, until), carcasses.trace("Carcasses", 6000, until))
    return Run(window[1] - window[0], [cost], [served], [asked], traces)
