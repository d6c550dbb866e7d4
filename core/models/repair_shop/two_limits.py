"""One rule for each item, for the least risk within both limits: the priced plan, improved by a search.

Items are fixed one at a time. A part plan's floor is Lagrange's bound on the items still open, at the best of many
prices around the list's own. Part plans that can't beat the best whole one go; so do the least promising, past a
count, and their lowest floor is then the bound.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from core.basics.progress import Progress, step
from core.maths.arrays import Array
from core.maths.knapsack import Choice
from core.models.repair_shop.pricing import HOURS, RISK, SPEND, Options

# Part plans that each pass may look at. A quick pass finds a good plan, which lets the next rule more out.
PASSES = (30_000, 300_000, 3_000_000)
_MOST_AT_ONCE = 400_000
_CLOSE_ENOUGH = 1e-5
_ROUNDING = 1e-11
_FACTORS = (0, 0.4, 0.75, 0.93, 0.985, 1, 1.015, 1.07, 1.3, 2.5, 30)


def _unbeaten(table: Array) -> Array:
    """The rows that no other matches in every column."""
    order, kept = np.lexsort(table.T), []
    while len(order):
        kept.append(order[0])
        order = order[np.any(table[order] < table[order[0]] * (1 - 1e-13), axis=1)]
    return np.array(kept)


def _distinct(totals: Array, limits: Array) -> Array:
    """Of part plans with the same spend and hours, as like items give, the one with the least risk."""
    cells = np.round(1e12 * totals[:, :RISK] / limits)
    order = np.lexsort((totals[:, RISK], cells[:, HOURS], cells[:, SPEND]))
    return np.asarray(order[np.append(True, np.diff(cells[order], axis=0).any(axis=1))[: len(order)]])


class _Search:
    """Each item's table has the axes (option, (spend, hours, risk)). With prices p on spend and hours,

        bound = the sum over items of min(risk + p . use) - p . limits,

    and an option's regret is how far its risk + p . use lies above its item's least.
    """

    def __init__(self, items: Sequence[Array], limits: Array, prices: Array) -> None:
        self.items, self.limits, self.prices = items, limits, prices
        priced = [item @ prices for item in items]
        self.regrets = [each - each.min() for each in priced]
        self.priced_bound = self.bound = float(sum(each.min() for each in priced) - prices[:RISK] @ limits)
        # A limit without a price can still bind a part plan, so it is given one to vary.
        self.usual = np.where(prices[:RISK] > 0, prices[:RISK], abs(self.bound) / limits)
        self.grid = np.array([(*self.usual * pair, 1) for pair in itertools.product(_FACTORS, repeat=2)])
        self.picks: list[int] | None = None
        self.risk = np.inf

    def _open_rows(self) -> list[Array]:
        """A plan's risk is at least the priced bound plus its regrets, which rules most options out."""
        room = self.risk * (1 + _ROUNDING) - self.priced_bound
        rows = [np.flatnonzero(regrets <= max(room, 0)) for regrets in self.regrets]
        return [each[_unbeaten(item[each])] for item, each in zip(self.items, rows, strict=True)]

    def _floors(self, totals: Array, rest: Array) -> Array:
        """max over prices y of  y . (totals + rest[y] - limits), for each row of totals."""
        offsets = (self.grid * (rest - np.append(self.limits, 0))).sum(axis=1)
        parts = np.array_split(totals, len(totals) // 2000 + 1)
        return np.concatenate([(self.grid @ part.T + offsets[:, None]).max(axis=0) for part in parts])

    def _best_ending(self, totals: Array, rest: Array) -> tuple[int, int] | None:
        """The part plan, and the prices for the open items, that make a new best plan within the limits."""
        spend, hours, risk = (totals[:, None, column] + rest[:, column] for column in (SPEND, HOURS, RISK))
        risk[(spend > self.limits[SPEND]) | (hours > self.limits[HOURS])] = np.inf
        if not risk.min() < self.risk:
            return None
        self.risk = float(risk.min())
        return divmod(int(risk.argmin()), len(rest))

    def price_only(self) -> None:
        """The best plan in which every item simply chooses at one pair of prices."""
        options = Options(self.items)
        totals = np.array([options.chosen(prices).sum(axis=0) for prices in self.grid])
        if ending := self._best_ending(np.zeros((1, 3)), totals):
            self.picks = options.picks(self.grid[ending[1]])

    def improve(self, allowance: int, progress: Progress) -> None:
        """Adds one item at a time to part plans, keeping at most `allowance` in all whose floor is below the best."""
        rows = self._open_rows()
        # Items with big steps go first, so that those with small ones can fill what is left of the limits.
        swings = [np.ptp(item[each, :RISK], axis=0) @ self.usual for item, each in zip(self.items, rows, strict=True)]
        order = np.argsort(np.negative(swings), kind="stable").tolist()
        tables = [self.items[item][rows[item]] for item in order]
        choices = [(table @ self.grid.T).argmin(axis=0) for table in tables]
        # Axes: turn, prices, column. What the items from that turn on come to, each choosing at those prices.
        chosen = [table[choice] for table, choice in zip(tables, choices, strict=True)]
        rests = np.cumsum([np.zeros_like(self.grid), *chosen[::-1]], axis=0)[::-1]
        least = np.cumsum([np.zeros(3), *(table.min(axis=0) for table in tables[::-1])], axis=0)[::-1]
        turns = max(1, sum(len(table) > 1 for table in tables))

        totals, dropped = np.zeros((1, 3)), np.inf
        history: list[tuple[Array, Array]] = []
        best = None
        for turn, table in enumerate(tables[:turns]):
            progress(turn / turns)
            totals = (totals[:, None] + table).reshape(-1, 3)
            kept = np.flatnonzero((totals[:, :RISK] + least[turn + 1, :RISK] <= self.limits).all(axis=1))
            floors = self._floors(totals[kept], rests[turn + 1])
            hopeful = floors < self.risk * (1 - _ROUNDING)
            kept, floors = kept[hopeful], floors[hopeful]
            distinct = _distinct(totals[kept], self.limits)
            ranked = distinct[np.argsort(floors[distinct], kind="stable")]
            most = max(4, min(_MOST_AT_ONCE, allowance // turns) // len(tables[min(turn + 1, turns - 1)]))
            if len(ranked) > most:
                dropped = min(dropped, float(floors[ranked[most]]))
            kept = kept[ranked[:most]]
            if not len(kept):
                break
            totals = totals[kept]
            history.append(np.divmod(kept, len(table)))
            if ending := self._best_ending(totals[:2000], rests[turn + 1]):
                best = (turn, *ending)

        self.bound = max(self.bound, min(dropped, self.risk))
        if best:
            last, state, prices = best
            places = [int(choice[prices]) for choice in choices]
            for turn in range(last, -1, -1):
                state, places[turn] = (int(column[state]) for column in history[turn])
            self.picks = [int(rows[item][place]) for item, place in sorted(zip(order, places, strict=True))]


def best_within_both(
    items: Sequence[Array], budget: float, hours: float, prices: Array, progress: Progress
) -> Choice | None:
    """None if no plan was found."""
    search = _Search(items, np.array([budget, hours]), prices)
    search.price_only()
    for index, allowance in enumerate(PASSES):
        search.improve(allowance, step(progress, index, len(PASSES)))
        if search.bound >= search.risk * (1 - (_CLOSE_ENOUGH if index else _ROUNDING)):
            break
    return None if search.picks is None else Choice(search.picks, search.risk, search.bound)
