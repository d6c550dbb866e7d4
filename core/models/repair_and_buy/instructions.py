"""A rule as the storekeeper is told it: the result columns, and the sentences made from them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields

from core.basics.report import Cell
from core.basics.units import counted, whole
from core.models.repair_and_buy.count_rule import CountRule
from core.models.repair_and_buy.pool_rule import PoolRule

Values = Mapping[str, Cell]


@dataclass(frozen=True)
class Schedule:
    """A count rule with both repairs and purchases, in the storekeeper's counts. The fields are result columns."""

    cycle_issues: int
    batches_per_cycle: int
    repair_batch: int
    buy_quantity: int
    first_batch_at: int
    start_position: int
    start_carcasses: int

    def count_of(self, batch: int) -> int:
        """From 1 to the cycle's length. Batch 0 is the first after the gap that the purchase fills."""
        return (self.first_batch_at + batch * self.repair_batch - 1) % self.cycle_issues + 1

    @property
    def clearing_count(self) -> int:
        """Where the last batch before the gap leaves no carcass waiting."""
        return self.count_of(self.batches_per_cycle - 1)


def _start_carcasses(rule: CountRule, recovery_rate: float) -> int:
    """Those that have come back by count 0 since the pile was last cleared, less those sent since."""
    issues = -(rule.first_batch_at + (rule.batches - 1) * rule.repair_batch) % rule.cycle
    sent = max(0, (issues - rule.buy_quantity) // rule.repair_batch) * rule.repair_batch
    return math.ceil(recovery_rate * issues - sent - 1e-9)


def values_of(rule: PoolRule | CountRule, recovery_rate: float) -> dict[str, Cell]:
    if isinstance(rule, PoolRule):
        return dict(vars(rule))
    return {
        "batches_per_cycle": rule.batches,
        "repair_batch": rule.repair_batch,
        "buy_quantity": rule.buy_quantity,
        "cycle_issues": rule.cycle,
        "first_batch_at": rule.first_batch_at if rule.batches else None,
        "start_position": rule.start_position,
        "start_carcasses": _start_carcasses(rule, recovery_rate) if rule.batches and rule.buy_quantity else None,
        "repair_lead_issues": rule.repair_lead if rule.batches else None,
        "buy_lead_issues": rule.buy_lead if rule.buy_quantity else None,
    }


def _whole(values: Values, name: str) -> int:
    return int(values[name] or 0)


def _reorder_level(values: Values) -> int:
    return _whole(values, "repair_lead_issues" if values["repair_batch"] else "buy_lead_issues")


def rule_in(values: Values) -> PoolRule | Schedule:
    """What the columns say to do. With one kind of order, a reorder level is a pool of that level and one order."""
    batch, purchase = _whole(values, "repair_batch"), _whole(values, "buy_quantity")
    if "pool_size" in values:
        return PoolRule(_whole(values, "pool_size"), batch, purchase)
    if batch and purchase:
        return Schedule(*(_whole(values, field.name) for field in fields(Schedule)))
    return PoolRule(_reorder_level(values) + batch + purchase, batch, purchase)


def pool_words(rule: PoolRule) -> str:
    sentences = [f"Own {whole(rule.pool_size)}."]
    if rule.repair_batch == 1:
        sentences.append("Send each carcass for repair at once.")
    elif rule.repair_batch:
        sentences.append(f"Send a batch when {whole(rule.repair_batch)} carcasses wait.")
    if rule.buy_quantity == 1:
        sentences.append("Buy 1 each time one is condemned.")
    elif rule.buy_quantity:
        sentences.append(f"Buy {whole(rule.buy_quantity)} when {whole(rule.buy_quantity)} have been condemned.")
    return " ".join(sentences)


def _reorder_words(values: Values) -> str:
    batch, purchase = _whole(values, "repair_batch"), _whole(values, "buy_quantity")
    order = f"Send {whole(batch)} for repair" if batch else f"Buy {whole(purchase)}"
    return f"{order} when stock on hand and due in, less backorders, falls to {whole(_reorder_level(values))}"


def _batch_counts(schedule: Schedule) -> str:
    """In the order that they come: those that fall before the gap, then those after it."""
    first, step = schedule.count_of(0), schedule.repair_batch
    after_gap = range(first, schedule.cycle_issues + 1, step)[: schedule.batches_per_cycle]
    before_gap = range(schedule.count_of(len(after_gap)), first, step)[: schedule.batches_per_cycle - len(after_gap)]
    return ", then ".join(
        f"{run[0]}, {run[1]} and so on to {run[-1]}" if len(run) > 3 else ", ".join(map(str, run))
        for run in (before_gap, after_gap)
        if run
    )


def _schedule_words(schedule: Schedule) -> str:
    cycle = schedule.cycle_issues
    sending = f"At count {schedule.clearing_count}, send all waiting carcasses for repair."
    if schedule.batches_per_cycle > 1:
        sending = (
            f"Send {whole(schedule.repair_batch)} for repair at counts {_batch_counts(schedule)}. "
            f"If too few wait, send the batch once it is full; but at count {schedule.clearing_count}, "
            "send all that wait."
        )
    return (
        f"Start with {whole(schedule.start_position)} on hand and due in, less backorders, and "
        f"{counted(schedule.start_carcasses, 'carcass', 'carcasses')} waiting. "
        f"Count issues from 1 to {cycle}, then start again. {sending} "
        f"At count {cycle}, buy as many as were condemned during the count."
    )


def advice_words(values: Values, backorders: str, cost: str) -> str:
    rule = rule_in(values)
    if isinstance(rule, Schedule):
        return (
            f"Repair in batches of {whole(rule.repair_batch)}. Every {whole(rule.cycle_issues)} issues, buy "
            "as many as were "
            f"condemned (about {whole(rule.buy_quantity)}). At a steady share repairable, expect "
            f"{backorders} and {cost}."
        )
    if "pool_size" in values:
        return f"{pool_words(rule)} Expect {backorders}, and a cost of {cost}."
    return f"{_reorder_words(values)}: {backorders}, {cost}."


def trigger_words(values: Values) -> str:
    """The whole instruction, without what it costs."""
    rule = rule_in(values)
    if isinstance(rule, Schedule):
        return _schedule_words(rule)
    return pool_words(rule) if "pool_size" in values else f"{_reorder_words(values)}."
