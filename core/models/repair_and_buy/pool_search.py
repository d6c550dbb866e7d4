"""The cheapest pool rule of all, by branch and bound, for many items at once.

With L = S - (R + Q - 2), the lowest level, a rule costs F(R, Q) + W(L, R, Q). F is ordering and carcasses, and W is
the mean of the level cost G(L + i + j) over i < R and j < Q. L is at least 0, so that no backorder has to wait for a
batch or a purchase to fill up. The search rests on three facts.

1. G falls and then rises. Its step is h1 P(D <= y) - Π X P(D + K = y + 1), and the second chance over the first never
   rises with y: the chances of K fall, and P(D <= y) is log-concave, as it is for any sum of negative binomial counts.
2. A mean over a run of levels keeps that shape. So halving finds the best L, and the best run of R levels holds the R
   cheapest, whose mean can only rise with R. The same goes for Q.
3. So where F falls with both sizes, no rule in a box of sizes beats W at its low corner plus F at its high corner.
"""

import numpy as np

from core.basics.progress import Progress
from core.maths.arrays import Array
from core.models.repair_and_buy.costs import totals_from
from core.models.repair_and_buy.pool_rule import PoolCosts, PoolRule

_ROUNDING = 1e-12


def _largest_sizes(costs: PoolCosts, rates: Array) -> Array:
    """By [R or Q, item], the largest worth trying. `rates` is G by item and level, as far as any unit can be short.

    The rule to beat has plain lot sizes, and L at the cheapest level; from there G rises by at most h1 a step. Call its
    cost the least G + e. A size can't beat it if over half of the levels in its run cost more than the least G + 2 e,
    or if the (R + Q - 2) / 2 - E[D] ready units that it holds at the least cost too much alone.
    """
    least, step = rates.min(axis=1), costs.ready_holding
    holding = np.array([step + costs.carcass_holding, step])
    plain = np.maximum(1, np.round(np.sqrt(2 * costs.ordering / holding)))
    excess = (costs.ordering / plain + holding * (plain - 1) / 2).sum(axis=0)
    dear = least + 2 * excess
    cheap_levels = (rates <= dear[:, None]).sum(axis=1) + np.floor(np.maximum(dear - rates[:, -1], 0) / step)
    largest = np.floor(2 * np.minimum(cheap_levels, (least + excess) / step + costs.in_repair + costs.on_order)) + 2
    sizes = np.where(costs.ordering > 0, largest, 1)
    with np.errstate(all="ignore"):
        # Past this batch size, F rises too.
        turning = np.sqrt(0.25 + 2 * costs.ordering[0] / costs.carcass_holding) - 0.5
    sizes[0] = np.maximum(1, np.ceil(np.fmin(sizes[0], turning)))
    return sizes.astype(np.int64)


class PoolSearch:
    """Running totals of G, by item and level, cost any rule in four looks. The items' totals lie end to end.

    Other arrays run over trials: `item` says whose, and `sizes` is [R or Q, trial].
    """

    def __init__(self, costs: PoolCosts, at_least: int = 1) -> None:
        """Sizes up to `at_least` can be costed, even if they are not worth trying."""
        self._costs, rates = costs, costs.level_costs(0, costs.never_short + 1)
        self._cheapest_level, self._least_rate = rates.argmin(axis=1), rates.min(axis=1)
        self._largest = _largest_sizes(costs, rates)
        top = int((self._cheapest_level + np.maximum(self._largest, at_least).sum(axis=0)).max())
        rates = np.hstack((rates[:, : top + 1], costs.level_costs(rates.shape[1], top + 1)))
        totals = totals_from(self._cheapest_level[:, None], rates - self._least_rate[:, None])
        self._totals = totals.ravel()
        self._double_totals = totals_from(self._cheapest_level[:, None], totals[:, :-1]).ravel()
        self._start = totals.shape[1] * np.arange(len(totals))

    def _fixed(self, item: Array, sizes: Array) -> Array:
        """F, as [its part from R or from Q, trial], without the carcasses in repair, which no rule changes."""
        parts = self._costs.ordering[:, item] / sizes
        parts[0] += self._costs.carcass_holding[item] * (sizes[0] - 1) / 2
        return np.asarray(parts)

    def best_pools(self, item: Array, sizes: Array) -> tuple[Array, Array]:
        """For each trial, the best S and its W.

        With T the double totals, R Q W(L) = T(L + R + Q) - T(L + R) - T(L + Q) + T(L). The same four looks into the
        single totals give the step to L + 1. The best run of levels holds the cheapest one.
        """
        batch, purchase = sizes
        both = batch + purchase

        def four_looks(table: Array, at: Array) -> Array:
            return np.asarray((table[at + both] - table[at + batch]) - (table[at + purchase] - table[at]))

        start = self._start[item]
        high = start + self._cheapest_level[item]
        low = np.maximum(start, high - (both - 2))
        for _ in range(int((high - low).max()).bit_length()):
            middle = (low + high) >> 1
            falls = (four_looks(self._totals, middle) < 0) & (middle < high)
            low, high = np.where(falls, middle + 1, low), np.where(falls, high, middle)
        stock_cost = self._least_rate[item] + four_looks(self._double_totals, low) / (batch * purchase)
        return low - start + both - 2, stock_cost

    def best_rules(self, progress: Progress) -> list[PoolRule]:
        """Each box of sizes, from `low` to `high`, is cut in two until none can beat its item's best rule so far."""
        item = np.arange(len(self._start))
        low = np.ones((2, len(item)), dtype=np.int64)
        high = self._largest
        pools, stock_cost = self.best_pools(item, low)
        least, best = stock_cost + self._fixed(item, low).sum(axis=0), np.vstack((pools, low))
        while True:
            progress(1 - np.count_nonzero(np.bincount(item)) / len(least))
            at_high = self._fixed(item, high)
            is_open = stock_cost + at_high.sum(axis=0) < least[item] * (1 - _ROUNDING)
            if not is_open.any():
                break
            item, low, high, stock_cost = item[is_open], low[:, is_open], high[:, is_open], stock_cost[is_open]
            # The cut goes across the size that leaves the bound loosest.
            slack = self._fixed(item, low) - at_high[:, is_open]
            is_cut = np.array([slack[0] >= slack[1], slack[0] < slack[1]])
            middle = np.sqrt(low * high).astype(np.int64)
            upper_low, lower_high = np.where(is_cut, middle + 1, low), np.where(is_cut, middle, high)

            pools, upper_cost = self.best_pools(item, upper_low)
            cost = upper_cost + self._fixed(item, upper_low).sum(axis=0)
            was_least = least[item]
            np.minimum.at(least, item, cost)
            wins = np.flatnonzero((cost < was_least) & (cost == least[item]))
            wins = wins[np.unique(item[wins], return_index=True)[1]]
            best[:, item[wins]] = np.vstack((pools[wins], upper_low[:, wins]))

            item, stock_cost = np.tile(item, 2), np.concatenate((stock_cost, upper_cost))
            low, high = np.hstack((low, upper_low)), np.hstack((lower_high, high))
        shares = self._costs.recovery_rate.tolist()
        return [
            PoolRule(pool, batch if share > 0 else 0, purchase if share < 1 else 0)
            for (pool, batch, purchase), share in zip(best.T.tolist(), shares, strict=True)
        ]


def best_pool_sizes(costs: PoolCosts, batches: Array, purchases: Array) -> list[int]:
    """The best number to own with each pair of sizes, for one item. A size of 0 means no such order."""
    sizes = np.maximum(np.broadcast_arrays(batches, purchases), 1)
    search = PoolSearch(costs, int(sizes.max()))
    return list(search.best_pools(np.zeros(sizes.shape[1], dtype=np.int64), sizes)[0].tolist())
