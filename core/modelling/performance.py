"""What a policy costs and how well it serves, in a form that is the same for every model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.basics.report import Numbers, Series
from core.basics.units import Units, rounded


@dataclass(frozen=True)
class Words:
    """How a model names its cost, service and decision. They may hold {money} and {time}."""

    decision: str
    service: str
    cost: str = "Cost ({money} per {time})"
    per: str = "{each}"  # follows an amount of the cost
    is_money: bool = True
    stock: str = "Units"
    endless: str = "no limit"  # an infinite decision
    is_for_one_unit: bool = False  # the cost is that of one running unit
    meets_target: bool = False  # the cost is what it takes to reach a target
    leaves_out: str = ""  # what a reader might take the cost to include

    def in_all(self, value: float, units: Units) -> str:
        """For the sum over a list."""
        if self.is_for_one_unit:
            return f"With one running unit of each item, expect {units.money_rate(value)} in all"
        return f"In all, expect {self.amount(value, units)}"

    def for_items(self, count: int) -> "Words":
        is_sum = self.is_for_one_unit and count > 1
        return replace(self, per="{each} for one unit of each") if is_sum else self

    def amount(self, value: float, units: Units) -> str:
        return f"{units.money(value) if self.is_money else rounded(value)} {self.per.format(each=units.each)}".strip()


@dataclass(frozen=True)
class Performance:
    cost: float
    service: float
    weight: float = 1  # of this row's service among others
    meets_targets: bool = True
    counts: bool = True  # False for a row that is no part of the total


def overall(rows: Sequence[Performance]) -> Performance:
    rows = [row for row in rows if row.counts]
    weight = sum(row.weight for row in rows)
    service = sum(row.service * row.weight for row in rows) / weight if weight else 1
    return Performance(sum(row.cost for row in rows), service, weight, all(row.meets_targets for row in rows))


@dataclass(frozen=True)
class Run:
    """Totals over one simulated stretch, after its warm-up, for each row of the answer."""

    length: float
    cost: Numbers
    served: Numbers
    asked: Numbers
    trace: tuple[Series, ...] = ()


@dataclass(frozen=True)
class Scenario:
    """A world to play a policy out in. `play` takes a random source and about how many events to measure."""

    title: str
    play: Callable[[np.random.Generator, int], Run]
    predicted: Sequence[Performance]
    least_events: float = 0  # for a run to be long beside the time that the system takes to settle
    effort: float = 1  # the work of one event, beside the usual
    caveat: str = ""  # said when the prediction lies outside the interval
    allowance: float = 0  # the share by which an approximate method is known to be off at most
