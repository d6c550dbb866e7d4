"""Items that share no limit. Most are settled in batches, and the rest are searched one by one.

An item is settled when the rule that would be best were demand never cut proves best with the cuts too: no other action
beats it at its stock level, and its cost lies below the floors of all other levels.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.maths.arrays import Array
from core.models.repair_shop.batch import Batch, Item, item_of, picked
from core.models.repair_shop.batch_floors import UncutLevels, uncut_levels
from core.models.repair_shop.batch_rules import BatchRules
from core.models.repair_shop.case import Case
from core.models.repair_shop.solver import Running, Solution, solve

_BATCH_SIZE = 64
# Items are sorted into batches this many at a time, which bounds the memory and the wait for a cancellation.
_SORTED_AT_ONCE = 2048


def _likely_stocks(batch: Batch, uncut: UncutLevels) -> tuple[Array, Array]:
    """As columns: the level M with the least uncut cost + price M, and the least floor + price M of any other."""
    levels = np.arange(uncut.costs.shape[1])
    owning = np.where(levels < batch.levels, batch.stock_cost * levels, np.inf)
    stocks = np.where(batch.is_fixed, batch.levels - 1, (uncut.costs + owning).argmin(axis=1, keepdims=True))
    others = np.where(levels == stocks, np.inf, uncut.floors + owning).min(axis=1, keepdims=True)
    higher = uncut.floor_of_all + batch.stock_cost * batch.levels
    return stocks, np.where(batch.is_fixed, np.inf, np.minimum(others, higher))


def _settled(items: Sequence[Item]) -> Iterator[Solution | None]:
    batch = Batch(items)
    uncut = uncut_levels(batch)
    stocks, rivals = _likely_stocks(batch, uncut)
    thresholds = picked(uncut.thresholds, stocks)
    rules = BatchRules(batch, stocks, thresholds)
    costs = rules.variable_cost + batch.stock_cost * stocks
    is_proved = rules.is_best & (costs * (1 + 1e-9) < rivals)
    columns = (is_proved, stocks, thresholds, costs, rules.stock_out_chance, rules.runs, rules.units, rules.waiting)
    rows = zip(items, *(column[:, 0].tolist() for column in (*columns, batch.mean)), strict=True)
    for item, proved, stock, threshold, cost, chance, runs, units, waiting, mean in rows:
        case = item.case
        spend, hours = case.spend(stock, runs, units, waiting), case.hours(runs, units)
        left = np.zeros(case.customers + stock + 1, dtype=int)
        left[:threshold] = np.arange(len(left))[:threshold]
        running = Running(stock, threshold, True, cost, chance, spend, hours)
        yield Solution(case, left, running, mean) if proved else None


def settle(cases: Sequence[Case], progress: Progress) -> list[Solution | InputError | None]:
    """None for each case that needs the search."""
    found: list[Solution | InputError | None] = [None] * len(cases)
    items: dict[int, Item] = {}
    for place, case in enumerate(cases):
        try:
            if item := item_of(case):
                items[place] = item
        except InputError as error:
            found[place] = error
    order = sorted(items, key=lambda place: items[place].longest)  # like sizes together need little padding
    for start in range(0, len(order), _BATCH_SIZE):
        progress(start / len(order))
        places = order[start : start + _BATCH_SIZE]
        for place, solution in zip(places, _settled([items[place] for place in places]), strict=True):
            found[place] = solution
    return found


def _searched(case: Case, progress: Progress) -> Solution | InputError:
    try:
        return solve(case, progress)
    except InputError as error:
        return error


def solve_each(cases: Sequence[Case], progress: Progress) -> list[Solution | InputError]:
    solutions: list[Solution | InputError] = []
    starts = range(0, len(cases), _SORTED_AT_ONCE)
    for index, start in enumerate(starts):
        part, of_part = cases[start : start + _SORTED_AT_ONCE], step(progress, index, len(starts))
        found = settle(part, step(of_part, 0, 4))
        for place, (case, solution) in enumerate(zip(part, found, strict=True)):
            # Settling counts as the first quarter of the work.
            solutions.append(solution or _searched(case, step(of_part, len(part) + 3 * place, 4 * len(part))))
    return solutions
