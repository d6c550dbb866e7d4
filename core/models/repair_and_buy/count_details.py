"""The count rule's table and plots."""

import numpy as np

from core.basics.report import Column, Plot, Series, Table
from core.basics.units import Units
from core.maths.arrays import Array
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.count_rule import CountRule

MOST_ORDERS_DRAWN = 300


def schedule_table(rule: CountRule) -> Table:
    counts = (rule.first_batch_at + rule.repair_batch * np.arange(rule.batches) - 1) % rule.cycle + 1
    orders = [(count, "Send for repair", rule.repair_batch) for count in counts.tolist()]
    if rule.batches and rule.buy_quantity:
        orders[-1] = (orders[-1][0], "Send all that wait", rule.repair_batch)
    orders.sort()
    if rule.buy_quantity:
        orders.append((rule.cycle, "Buy as many as were condemned", rule.buy_quantity))
    at, actions, quantities = zip(*orders, strict=True)
    return Table(
        "Order schedule",
        (
            Column("At issue count", at),
            Column("Do this", actions),
            Column("Units, at a steady share", quantities),
            Column("Then on hand and due in, less backorders", rule.position(np.array(at) + rule.start)),
        ),
    )


def stock_plots(case: Case, rule: CountRule, units: Units) -> tuple[Plot, Plot]:
    """Figures 2 and 4: the stocks from count 0 on, if demand ran exactly at its mean.

    Arrays run over the moments just before and just after each order goes out or comes in, measured in issues.
    """
    z_r, z_p = case.demand_rate * case.repair_lead_time, case.demand_rate * case.buy_lead_time
    sent = np.sort((rule.first_batch_at + rule.repair_batch * np.arange(rule.batches)) % rule.cycle)
    end = rule.cycle if rule.batches <= MOST_ORDERS_DRAWN else int(sent[MOST_ORDERS_DRAWN])
    jumps = np.concatenate((sent, sent + z_r, [0, z_p])) % rule.cycle
    jumps, near = jumps[jumps < end], 1e-7 * end
    issued = np.sort(np.clip(np.concatenate((jumps - near, jumps + near, [near, end])), near, end - near))
    counts = rule.start + issued

    def ordered(count: Array) -> tuple[Array, Array]:
        return rule.ordered_by(np.floor(count).astype(np.int64))

    repaired, bought = ordered(counts)
    back = ordered(counts - z_r)[0]
    # The pile is empty when the last batch of a cycle leaves, and any odd carcasses are scrapped then.
    emptied = rule.cycle - rule.repair_batch - rule.repair_lead
    since = (counts - emptied) % rule.cycle
    waiting = case.recovery_rate * since - (repaired - ordered(counts - since + 0.5)[0])
    time, label = issued / case.demand_rate, units.fill("Time ({time}s)")
    ready = (
        Series("On the shelf", time, back + ordered(counts - z_p)[1] - counts),
        Series("With what is due in", time, repaired + bought - counts),
    )
    carcasses = (
        Series("Waiting", time, waiting),
        Series("Waiting and in repair", time, waiting + repaired - back),
    )
    return (
        Plot("Ready stock over a cycle", label, "Units", ready),
        Plot("Carcasses over a cycle", label, "Units", carcasses),
    )
