"""The count rule, which times each order by the count of issues, and its exact cost at a steady share repairable.

A cycle is one purchase and then `batches` repair batches, each due when the one before is used up.
An order goes out a fixed number of issues, its lead, before it is due. Net stock then depends on the
place in the cycle, on demand over the shorter lead time, and on demand over the rest of the longer one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import demand_chances
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.costs import LevelCosts, Outcome, totals_from

Function = Callable[[Array], Array]


@dataclass(frozen=True)
class CountRule:
    batches: int
    repair_batch: int
    buy_quantity: int
    repair_lead: int
    buy_lead: int

    @property
    def cycle(self) -> int:
        return self.batches * self.repair_batch + self.buy_quantity

    def ordered_by(self, count: Array) -> tuple[Array, Array]:
        """Units sent for repair and units bought by each count, leaving out those due before count 0."""
        cycles, place = np.divmod(count + self.repair_lead, self.cycle)
        started = np.clip((place - self.buy_quantity) // max(self.repair_batch, 1) + 1, 0, self.batches)
        bought = ((count + self.buy_lead) // self.cycle + 1) * self.buy_quantity
        return (cycles * self.batches + started) * self.repair_batch, bought

    def position(self, count: Array) -> Array:
        """On hand and due in, less backorders, once the orders at this count are out."""
        return np.asarray(sum(self.ordered_by(count)) - count)

    @property
    def start(self) -> int:
        """The count that the storekeeper calls 0: the purchase, or the batch if nothing is bought."""
        return -self.buy_lead if self.buy_quantity else -self.repair_lead

    @property
    def first_batch_at(self) -> int:
        return (self.buy_quantity - self.repair_lead - self.start) % self.cycle

    @property
    def start_position(self) -> int:
        return int(self.position(np.asarray(self.start)))


class LeadTimeCosts(LevelCosts):
    """Holding and backorders a lead time after stock on hand and due by then stood at each level."""

    def __init__(self, case: Case, lead_time: float) -> None:
        self.mean = case.demand_rate * lead_time
        super().__init__(case, demand_chances(self.mean, case.lumpiness))

    def cheapest_runs(self, longest: int) -> tuple[Array, Array]:
        """The cheapest levels from 0 up, in order of cost, and the level below the first q of them."""
        levels = np.arange(max(0, int(self.mean) - longest - (self.most_demand + 1) // 2), self.never_short + longest)
        rates = self.rate(levels)
        # Far below the mean the cost is flat, and rounding must not scatter the run.
        middle = len(rates) - 1 - int(rates[::-1].argmin())
        rates[: middle + 1] = np.maximum.accumulate(rates[middle::-1])[::-1]
        order = len(rates) - 1 - np.argsort(rates[::-1], kind="stable")[:longest]
        return rates[order], levels[np.minimum.accumulate(order)] - 1


class RunningTotal:
    """Sums of a function over runs of levels, from a table that grows on demand."""

    def __init__(self, function: Function, anchor: int) -> None:
        self._function, self._anchor = function, anchor
        self._low, self._totals = anchor, np.zeros(1)

    def covering(self, low: int, high: int) -> tuple[Array, int]:
        """A table of running totals, and the level of its first entry."""
        if low < self._low or high >= self._low + len(self._totals):
            low, high = min(low, self._low), max(high, self._low + len(self._totals))
            self._low, high = low - (high - low) // 2 - 32, high + (high - low) // 2 + 32
            values = self._function(np.arange(self._low + 1, high + 1))
            self._totals = totals_from(self._anchor - self._low, values)
        return self._totals, self._low


class CountCosts:
    def __init__(self, case: Case) -> None:
        self.case = case
        repair = case.repair_lead_time if case.recovery_rate > 0 else case.buy_lead_time
        buy = case.buy_lead_time if case.recovery_rate < 1 else repair
        self.repair_is_longer = repair > buy
        self.short_time, self.long_time = sorted((repair, buy))
        self.levels = LeadTimeCosts(case, self.short_time)
        between = demand_chances(case.demand_rate * (self.long_time - self.short_time), case.lumpiness)
        # A tail is left out only where even a backorder on every demand would not show in the cost.
        stakes = max(1, case.backorder_cost * case.demand_rate / case.ready_holding)
        kept = np.flatnonzero(between > min(1e-11 / stakes, 1e-12))
        self.most_between = int(kept[-1])
        self.between = between[kept[0] : kept[-1] + 1][::-1] / between[kept].sum()
        self.rate_total = self._total(self.levels.rate)

    def _total(self, function: Function) -> RunningTotal:
        mean = self.levels.mean
        return RunningTotal(function, int(mean + 3 * (mean * self.case.lumpiness) ** 0.5))

    def fixed_parts(self, batch_count: Array, batch_size: Array, purchase_size: Array) -> tuple[Array, Array]:
        """Ordering and carcass holding, which the timing does not change.

        Over a cycle of c issues, the mean pile is r (c - 1) / 2, less the mean of the batches that have left.
        """
        case, cycle = self.case, batch_count * batch_size + purchase_size
        ordering = (
            (case.buy_order_cost * (purchase_size > 0) + case.repair_order_cost * batch_count)
            * case.demand_rate
            / cycle
        )
        waiting = (
            case.recovery_rate * (cycle - 1) / 2
            - (batch_count * batch_size / cycle) * batch_size * (batch_count - 1) / 2
        )
        in_repair = batch_count * batch_size / cycle * case.demand_rate * case.repair_lead_time
        return ordering, case.carcass_holding * (waiting + in_repair)

    def cycle_means(self, total: RunningTotal, sizes: Array, short_leads: Array, gaps: Array) -> Array:
        """The mean over a cycle, by [sizes, short lead, gap]; a gap is the long lead left over the short one.

        Each order sweeps a run of levels. When one kind of order overtakes the other, the runs shift. With T the
        running total, an order of q units whose run starts at level b adds T(lead + b + q) - T(lead + b). The mean is
        the sum of that for the purchase and for every batch, over the issues in a cycle.
        """
        batch_count, batch_size, purchase_size = sizes.T[:, :, None]
        cycle = batch_count * batch_size + purchase_size
        late = gaps if self.repair_is_longer else -gaps
        cycles_late, place = np.divmod(late, cycle)
        overtaking = np.minimum(np.maximum(-((purchase_size - place) // np.maximum(batch_size, 1)), 0), batch_count)
        shift = gaps * self.repair_is_longer
        buy_base, batch_base = (
            shift - late + (cycles_late * batch_count + overtaking) * batch_size,
            shift - cycles_late * purchase_size,
        )
        reach = int(max(np.abs(buy_base).max(), np.abs(batch_base).max()) + (batch_size + purchase_size).max())
        table, first = total.covering(int(short_leads.min()) - reach, int(short_leads.max()) + reach)
        leads = short_leads[:, :, None] - first

        def run(base: Array, length: Array) -> Array:
            return np.asarray(table[leads + (base + length)[:, None]] - table[leads + base[:, None]])

        batches = overtaking[:, None] * run(batch_base - purchase_size, batch_size) + (batch_count - overtaking)[
            :, None
        ] * run(batch_base, batch_size)
        return np.asarray((run(buy_base, purchase_size) + batches) / cycle[:, None])

    def outcome(self, rule: CountRule) -> Outcome:
        """Cycle means for each demand between the two lead times, weighted by its chance."""
        case = self.case
        sizes = np.array([[rule.batches, rule.repair_batch, rule.buy_quantity]])
        leads = (rule.buy_lead, rule.repair_lead)
        short, long = leads if self.repair_is_longer else leads[::-1]
        gaps = long - short - self.most_between + np.arange(len(self.between))[None]
        on_hand, short_share = (
            max(
                0.0,
                float(self.cycle_means(self._total(each), sizes, np.array([[short]]), gaps)[0, 0] @ self.between),
            )
            for each in (self.levels.on_hand, self.levels.short_chance)
        )
        ordering, carcasses = self.fixed_parts(*sizes[0])
        backorders = case.demand_rate * min(short_share, 1)
        return Outcome(
            float(ordering),
            case.ready_holding * on_hand,
            float(carcasses),
            case.backorder_cost * backorders,
            backorders,
        )
