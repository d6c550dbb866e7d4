"""The rules that are tried for one item under a budget."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from core.basics.progress import Progress, step
from core.basics.report import spread
from core.models.repair_shop.case import MOST_STOCK, Case
from core.models.repair_shop.demand import Demand
from core.models.repair_shop.thresholds import ThresholdRules

# A lower chance of a stock-out than this is not worth paying for.
LEAST_CHANCE = 1e-6
_NEARLY_CERTAIN = 0.99
_MOST_TRIED, _FEWEST_TRIED = 48, 8


def _steps(longest: float) -> list[int]:
    """0, and 1, 2, 3, 9, 27... either way, out to about `longest`."""
    sizes = [1, 2, 3, *(3**power for power in range(2, 7) if 3**power <= longest)]
    return [0, *sizes, *(-size for size in sizes)]


class Candidates:
    """Each rule repairs all at a threshold, at the latest when a customer is waiting.

    A rule's margin is its spares beyond the most failed units that it lets wait.
    """

    def __init__(self, case: Case, progress: Progress) -> None:
        assert case.budget is not None
        demand, fixed = Demand(case), case.fixed_stock_level
        self.case, self.mean = case, float(demand.means[-1])
        self.rules: list[tuple[int, int]] = []  # stock level and threshold
        self.figures = np.zeros((0, 3))  # for each rule: spend, hours, weighted chance of a stock-out
        self._last = 1 + (MOST_STOCK if fixed is None else fixed)
        self._affordable = case.budget / (case.stock_cost or 1e-300) + 1
        economic = math.sqrt(2 * case.setup_cost * self.mean / (case.stock_cost or math.inf))
        self._longest = min(self._last, math.ceil(6 + 3 * self.mean + 2 * economic))
        self._margin = min(MOST_STOCK, int(np.count_nonzero(demand.chances[::-1].cumsum() > LEAST_CHANCE)))
        # A wide pattern makes each rule slow to cost, so its first grid is coarser.
        self._count = max(_FEWEST_TRIED, min(_MOST_TRIED, 4000 // demand.most))
        self._centres: set[int] = set()
        self._cover(progress)

    def _try(self, rules: Iterable[tuple[int, int]], progress: Progress) -> bool:
        """Says whether any were new."""
        case, fixed = self.case, self.case.fixed_stock_level
        wanted = {(stock if fixed is None else fixed, threshold) for stock, threshold in rules}
        stocks_at = defaultdict(list)
        for stock, threshold in sorted(wanted.difference(self.rules)):
            if 1 <= threshold <= stock + 1 <= self._last:
                stocks_at[threshold].append(stock)
        if not stocks_at:
            return False
        costing, parts = ThresholdRules(case, max(stocks_at)), []
        for index, (threshold, stocks) in enumerate(stocks_at.items()):
            parts.append(costing.figures(threshold, np.array(stocks), step(progress, index, len(stocks_at))))
            self.rules += [(stock, threshold) for stock in stocks]
        figures = np.concatenate(parts)
        figures[:, 2] = case.stock_out_weight * np.maximum(figures[:, 2], LEAST_CHANCE)
        self.figures = np.concatenate((self.figures, figures))
        return True

    def _cover(self, progress: Progress) -> None:
        thresholds, margins = spread(1, self._longest, self._count), spread(0, self._margin, self._count)
        self._try(((each - 1 + margin, each) for each in thresholds.tolist() for margin in margins.tolist()), progress)

    def widen(self, progress: Progress) -> bool:
        """Longer waits between runs save hours, for as long as the spares for them can be paid."""
        if self._longest >= min(self._last, self._affordable):
            return False
        self._longest = min(self._last, 2 * self._longest)
        self._cover(progress)
        return True

    def look_above(self, pick: int, progress: Progress) -> bool:
        """Where all affordable rules of a coarse grid run out for certain, nothing near the chosen one points the way.

        So more are tried near the cheapest rule that does not.
        """
        spends, _, risks = self.figures.T
        certain = _NEARLY_CERTAIN * self.case.stock_out_weight
        if risks[pick] < certain or not (risks < certain).any():
            return False
        return self._try_near(int(np.where(risks < certain, spends, np.inf).argmin()), progress)

    def look_around(self, pick: int, progress: Progress) -> bool:
        """Where not every rule was tried, try more near a chosen one. Says whether there were any."""
        is_long = self.rules[pick][1] > 0.75 * self._longest
        return (is_long and self.widen(progress)) or self._try_near(pick, progress)

    def _try_near(self, pick: int, progress: Progress) -> bool:
        stock, threshold = self.rules[pick]
        if pick in self._centres or max(self._longest, self._margin + 1) <= self._count:
            return False
        self._centres.add(pick)
        laters, mores = _steps(2 * self._longest / self._count), _steps(2 * self._margin / self._count)
        # A later run needs as many more spares where units fail one by one, and none where each cycle fills a run.
        near = [(stock + more + extra, threshold + later) for later in laters for more in mores for extra in (0, later)]
        return self._try(near, progress)
