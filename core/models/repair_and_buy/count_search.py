"""The search for the cheapest count rule.

`sizes` has a row of (batches, batch, purchase) for each candidate, and `leads` a row of (shorter, longer) lead.
"""

import math

import numpy as np

from core.basics.progress import Progress
from core.maths.arrays import Array
from core.models.repair_and_buy.costs import plain_order_size
from core.models.repair_and_buy.count_rule import CountCosts, CountRule, LeadTimeCosts

# Whole units can't always match the share repairable. A rule may scrap this much more than it must,
# as a share of the smaller of the two flows, and may never need more carcasses than come back.
MOST_WASTE = 0.05
# An order goes out at the latest with the first backorder that it is to fill.
LATEST_LEAD = -1
_AT_ONCE = 12
# Where demand between the lead times spreads wider than this, each size is slow to cost, the bound rules out few, and
# the sizes hardly matter beside the safety stock. Only the most promising are costed then.
_WIDEST_SPREAD, _SIZES_FOR_WIDE_SPREAD = 20_000, 60


def least_purchase(recovery: float, repaired: Array) -> Array:
    """What is condemned beside the units repaired: repaired (1 - r) / r, rounded up."""
    return np.asarray(np.ceil(repaired * (1 - recovery) / recovery - 1e-9), dtype=np.int64)


def most_batches(recovery: float, batch_size: Array, purchase_size: Array) -> Array:
    """The batches that can be filled for each purchase: purchase x r / ((1 - r) x batch), rounded down."""
    return np.asarray(np.floor(purchase_size * recovery / ((1 - recovery) * batch_size) + 1e-9), dtype=np.int64)


def _tried(low: int, high: int, most: int) -> Array:
    if high - low < most:
        return np.arange(low, high + 1)
    return np.unique(np.geomspace(low, high, most).round().astype(np.int64))


class CountSearch:
    def __init__(self, costs: CountCosts, at_least: int = 1) -> None:
        self.costs, case = costs, costs.case
        r, x = case.recovery_rate, case.demand_rate
        self.deviation = math.sqrt(x * costs.long_time * case.lumpiness)
        usual = int(2 * plain_order_size(case) + 6 * self.deviation + 4 * case.lumpiness + 25)
        self.longest = max(at_least, usual, int(3 / r) if r else 0)
        rates, self.short_bottoms = costs.levels.cheapest_runs(self.longest)
        self.short_runs = rates.cumsum()
        self.least_runs = np.minimum(rates, case.backorder_cost * x).cumsum()
        rates, self.long_bottoms = LeadTimeCosts(case, costs.long_time).cheapest_runs(self.longest)
        self.long_runs = rates.cumsum()

    def _single_source(self, only: int | None = None) -> CountRule:
        """With nothing repaired, or nothing bought, this is the classic reorder point and quantity."""
        quantity = np.arange(1, self.longest + 1)
        batch_count = int(self.costs.case.recovery_rate)
        cost = (
            sum(self.costs.fixed_parts(np.array(batch_count), batch_count * quantity, (1 - batch_count) * quantity))
            + self.short_runs / quantity
        )
        best = only or int(cost.argmin()) + 1
        lead = int(self.short_bottoms[best - 1])
        return CountRule(batch_count, batch_count * best, (1 - batch_count) * best, lead, lead)

    def _sizes(self, batch_sizes: Array, purchases: Array) -> Array:
        """Rows of (batches, batch, purchase) in which neither flow could be trimmed."""
        r = self.costs.case.recovery_rate
        batch_size = np.repeat(batch_sizes, len(purchases))
        batch_count = np.maximum(1, most_batches(r, batch_size, np.tile(purchases, len(batch_sizes))))
        purchase_size = least_purchase(r, batch_count * batch_size)
        batch_count = most_batches(r, batch_size, purchase_size)
        waste = r - batch_count * batch_size / (batch_count * batch_size + purchase_size)
        fits = np.flatnonzero((waste <= MOST_WASTE * min(r, 1 - r) + 1e-12) & (purchase_size <= self.longest))
        fits = fits[np.unique(batch_size[fits] * (self.longest + 1) + purchase_size[fits], return_index=True)[1]]
        return np.column_stack((batch_count[fits], batch_size[fits], purchase_size[fits]))

    def _bounds(self, sizes: Array) -> tuple[Array, Array, Array]:
        """Fixed cost; a true lower bound, from the shorter lead time alone; the cost if no order overtook."""
        batch_count, batch_size, purchase_size = sizes.T
        fixed, cycle = (
            np.add(*self.costs.fixed_parts(batch_count, batch_size, purchase_size)),
            batch_count * batch_size + purchase_size,
        )
        runs = (self.long_runs, self.short_runs)
        repair, buy = runs if self.costs.repair_is_longer else runs[::-1]
        least = (batch_count * self.least_runs[batch_size - 1] + self.least_runs[purchase_size - 1]) / cycle
        return (
            fixed,
            fixed + least,
            fixed + np.maximum(least, (batch_count * repair[batch_size - 1] + buy[purchase_size - 1]) / cycle),
        )

    def _first_leads(self, sizes: Array) -> Array:
        """The leads that would be best if each kind of order saw only its own lead time."""
        short, long = (2, 1) if self.costs.repair_is_longer else (1, 2)
        return np.column_stack((self.short_bottoms[sizes[:, short] - 1], self.long_bottoms[sizes[:, long] - 1]))

    def _timed(self, sizes: Array, leads: Array, stride: int, width: int = 17) -> tuple[Array, Array]:
        """The best (short, long) leads for each row of sizes: a window of leads moves until it holds the best.

        A window's costs are by [row, short lead, gap]. `mixing` averages them over demand between the lead times.
        """
        costs, r = self.costs, self.costs.case.recovery_rate
        height = 2 * math.ceil(1 + (r if costs.repair_is_longer else 1 - r) * width / 2) + 1
        span = len(costs.between) + stride * (width - 1)
        mixing = np.zeros((span, width))
        for column in range(width):
            mixing[column * stride : column * stride + len(costs.between), column] = costs.between
        leads, least = np.maximum(leads, LATEST_LEAD), np.full(len(sizes), np.inf)
        moving = np.arange(len(sizes))
        while len(moving):
            shorts = leads[moving, :1] + stride * (np.arange(height) - height // 2)
            first_gap = leads[moving, 1:] - leads[moving, :1] - stride * (width // 2)
            gaps = first_gap - costs.most_between + np.arange(span)
            cost = costs.cycle_means(costs.rate_total, sizes[moving], shorts, gaps) @ mixing
            longs = shorts[:, :, None] + (first_gap + stride * np.arange(width))[:, None]
            cost[np.minimum(longs, shorts[:, :, None]) < LATEST_LEAD] = np.inf
            rows = np.arange(len(moving))
            down, across = np.divmod(cost.reshape(len(moving), -1).argmin(axis=1), width)
            better = cost[rows, down, across] < least[moving] * (1 - 1e-12)
            least[moving[better]] = cost[rows, down, across][better]
            leads[moving[better]] = np.column_stack((shorts[rows, down], longs[rows, down, across]))[better]
            moving = moving[better & ((down % (height - 1) == 0) | (across % (width - 1) == 0))]
        return least, leads

    def _strides(self) -> list[int]:
        strides = [max(1, int(self.deviation / 30))]
        while strides[-1] > 1:
            strides.append(max(1, strides[-1] // 4))
        return strides

    def _rule(self, sizes: Array, leads: Array, strides: list[int]) -> CountRule:
        """The rule with these sizes (batches, repair batch, purchase), its leads refined from these."""
        for stride in strides:
            leads = self._timed(sizes[None], leads[None], stride)[1][0]
        batches, batch, purchase = sizes.tolist()
        # The cost ripples as one order overtakes another, so a last, wide look guards against a shallow dip.
        leads = self._timed(sizes[None], leads[None], 1, min(batches * batch + purchase, 48) * 2 + 1)[1][0]
        buy, repair = leads.tolist() if self.costs.repair_is_longer else leads.tolist()[::-1]
        # Pairing the purchase with another cycle's gap is the same rule; take the nearest gap.
        case = self.costs.case
        turns = round(
            (buy - repair - case.demand_rate * (case.buy_lead_time - case.repair_lead_time))
            / (batches * batch + purchase)
        )
        if min(repair + turns * purchase, buy - turns * batches * batch) >= LATEST_LEAD:
            repair, buy = repair + turns * purchase, buy - turns * batches * batch
        return CountRule(batches, batch, purchase, repair, buy)

    def timed_rule(self, batches: int, repair_batch: int, buy_quantity: int) -> CountRule:
        """The best timing for given sizes."""
        if self.costs.case.recovery_rate in (0, 1):
            return self._single_source(repair_batch or buy_quantity)
        sizes = np.array([[batches, repair_batch, buy_quantity]])
        return self._rule(sizes[0], self._first_leads(sizes)[0], self._strides())

    def _candidates(self, stride: int) -> tuple[Array, Array]:
        """The sizes that the lower bound can't rule out, and how far the best leads lie from the first guess."""
        coarse = _tried(1, self.longest, 32)
        sizes = self._sizes(coarse, coarse)
        fixed, least, plain = self._bounds(sizes)
        seed = sizes[[plain.argmin()]]
        cost, leads = self._timed(seed, self._first_leads(seed), stride)
        ceiling = (cost[0] + fixed[plain.argmin()]) * (1 + 1e-9)
        if len(coarse) < self.longest:
            near = np.vstack((sizes[least <= ceiling], seed))
            low, high = near.min(axis=0) * 2 // 3, np.minimum(near.max(axis=0) * 3 // 2 + 3, self.longest)
            ranges = [_tried(max(1, low[column]), high[column], 160) for column in (1, 2)]
            sizes = self._sizes(*ranges)
            least = self._bounds(sizes)[1]
        return np.vstack((seed, sizes[(least < ceiling) & (sizes != seed).any(axis=1)])), leads - self._first_leads(
            seed
        )

    def best_rule(self, progress: Progress, exhaustive: bool = False) -> CountRule:
        """Sizes are costed exactly in order of promise, judged by the nearest sizes costed so far."""
        if self.costs.case.recovery_rate in (0, 1):
            return self._single_source()
        strides = self._strides()
        sizes, offset = self._candidates(strides[0])
        if len(self.costs.between) > _WIDEST_SPREAD and not exhaustive:
            sizes = sizes[np.argsort(self._bounds(sizes)[2])[:_SIZES_FOR_WIDE_SPREAD]]
        fixed, least, plain = self._bounds(sizes)
        first, places = self._first_leads(sizes), np.log(sizes[:, 1:])
        cost, leads = np.full(len(sizes), np.inf), first + offset
        guess, distance = plain.copy(), np.full(len(sizes), np.inf)
        at_once = max(1, min(_AT_ONCE, 20_000 // len(self.costs.between)))
        chosen = np.argsort(plain)[:at_once]
        while len(chosen):
            stock_cost, leads[chosen] = self._timed(sizes[chosen], leads[chosen], strides[0])
            cost[chosen] = fixed[chosen] + stock_cost
            open_rows = np.flatnonzero(np.isinf(cost) & (least < cost.min()))
            apart = np.abs(places[open_rows, None] - places[chosen]).sum(axis=2)
            closer = apart.min(axis=1) < distance[open_rows]
            rows, source = open_rows[closer], chosen[apart.argmin(axis=1)[closer]]
            distance[rows] = apart.min(axis=1)[closer]
            leads[rows] = first[rows] + leads[source] - first[source]
            share = (cost - least)[source] / np.maximum((plain - least)[source], 1e-9 * least[source] + 1e-300)
            trust = np.maximum(0, 1 - 0.8 * distance[rows])
            guess[rows] = least[rows] + np.minimum(share, 1.5) * trust * (plain - least)[rows]
            if not exhaustive and len(open_rows) > max(2 * _AT_ONCE, 4000 // len(self.costs.between)):
                open_rows = open_rows[guess[open_rows] < cost.min() * (1 - 1e-5 * (strides[0] > 1))]
            done = np.isfinite(cost).sum()
            progress(done / (done + len(open_rows)))
            chosen = open_rows[np.argsort(guess[open_rows])[:at_once]]
        best = int(cost.argmin())
        return self._rule(sizes[best], leads[best], strides[1:-1])
