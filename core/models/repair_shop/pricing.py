"""Prices for money and hours at which each item, choosing for itself, keeps the list within both limits.

An item's options are a table with a row for each rule, and the columns SPEND, HOURS and RISK. For any prices y >= 0,
no plan within the limits b has less risk than  sum over items of min(risk + y . use) - y . b  (Lagrange's bound).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.basics.progress import Progress
from core.maths.arrays import Array

SPEND, HOURS, RISK = range(3)
_MOST_STEPS = 60
# Prices to try for the whole of a limit, in units of risk, until one is high enough to keep it.
_RISING = 10.0 ** np.arange(-3, 16, 3)


@dataclass(frozen=True)
class Priced:
    """The best plan if an item could be split between two rules."""

    prices: Array  # of each column; that of risk is 1
    totals: Array


class Options:
    """All items' tables end to end, so that a whole list is priced in a few array steps."""

    def __init__(self, items: Sequence[Array]) -> None:
        self._sizes = [len(item) for item in items]
        self._starts = np.cumsum([0, *self._sizes[:-1]])
        self._columns = np.concatenate(items).T.copy()

    def _cheapest(self, prices: Array) -> Array:
        """For each item, the first row with the least  prices . row."""
        priced = prices @ self._columns
        rows = np.flatnonzero(priced == np.repeat(np.minimum.reduceat(priced, self._starts), self._sizes))
        return np.asarray(rows[rows.searchsorted(self._starts)])

    def picks(self, prices: Array) -> list[int]:
        return list((self._cheapest(prices) - self._starts).tolist())

    def chosen(self, prices: Array) -> Array:
        """Axes: item, column."""
        return np.asarray(self._columns[:, self._cheapest(prices)].T)


def _held_to(column: int, limit: float, scale: float, plan_at: Callable[[float], Priced]) -> Priced:
    """The price on one column that just keeps its limit. If none does, the plan that comes nearest.

    Two plans lie either side of the limit. The price at which they tie finds a plan between them, until there is none.
    """
    over = plan_at(0)
    if over.totals[column] <= limit:
        return over
    for price in _RISING * scale / limit:
        under = plan_at(price)
        if under.totals[column] <= limit:
            break
        over = under
    else:
        return over
    for _ in range(_MOST_STEPS):
        saved = over.totals[column] - under.totals[column]
        # Beside risk, only the price on the later column is held still while this one moves.
        held = np.where(np.arange(3) > column, over.prices, 0)
        price = max(0.0, float(held @ (under.totals - over.totals) / saved))
        between, held[column] = plan_at(price), price
        if held @ between.totals >= held @ over.totals * (1 - 1e-13):
            break
        over, under = (over, between) if between.totals[column] <= limit else (between, under)
    share = (limit - under.totals[column]) / (over.totals[column] - under.totals[column])
    return replace(between, totals=under.totals + share * (over.totals - under.totals))


def priced_plan(options: Options, budget: float, hours: float, progress: Progress) -> Priced:
    """The prices with the highest bound. Its totals pass a limit only if every plan's do."""
    scale = float(options.chosen(np.array([1.0, 0, 0]))[:, RISK].sum())

    def plan_at(money_price: float, hour_price: float) -> Priced:
        progress(0)
        prices = np.array([money_price, hour_price, 1])
        return Priced(prices, options.chosen(prices).sum(axis=0))

    def within_budget(hour_price: float) -> Priced:
        return _held_to(SPEND, budget, scale + hour_price * hours, lambda price: plan_at(price, hour_price))

    return _held_to(HOURS, hours, scale, within_budget)
