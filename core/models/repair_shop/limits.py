"""Many items under one budget and one limit on shop hours, for the least weighted chance of a stock-out (V.D.2).

All work is bounded by counts, never by the clock, so the same list always gets the same plan.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.units import amount, rounded, whole
from core.maths.arrays import Array
from core.maths.knapsack import Choice, Frontier, efficient
from core.models.repair_shop.candidates import Candidates
from core.models.repair_shop.case import Case
from core.models.repair_shop.pricing import HOURS, RISK, SPEND, Options, priced_plan
from core.models.repair_shop.solver import Solution, solution_with
from core.models.repair_shop.two_limits import best_within_both

MOST_ITEMS = 1000
# Rounds of trying more rules around the chosen ones.
_MOST_ROUNDS = 30
_MOST_PRICED_ROUNDS = 10


class _List:
    def __init__(self, cases: Sequence[Case], progress: Progress) -> None:
        assert cases[0].budget is not None
        self.budget, self.hours = cases[0].budget, cases[0].workload_limit or math.inf
        self.items = [Candidates(case, step(progress, index, len(cases))) for index, case in enumerate(cases)]

    def _tables(self) -> list[Array]:
        """Each item's figures, with a trace of spend added to risk, so that of equal risks the cheaper wins."""
        tables = [item.figures.copy() for item in self.items]
        trace = 1e-7 * sum(table[:, RISK].min() for table in tables)
        dearest = sum(table[:, SPEND].max() for table in tables) or 1
        for table in tables:
            table[:, RISK] += trace * table[:, SPEND] / dearest
        return tables

    def look_around(self, picks: Sequence[int], progress: Progress) -> bool:
        pairs = enumerate(zip(self.items, picks, strict=True))
        return sum(item.look_around(pick, step(progress, index, len(picks))) for index, (item, pick) in pairs) > 0

    def _widen(self, progress: Progress) -> bool:
        unavoidable = sum(item.case.hours(0, item.mean) for item in self.items)
        return unavoidable <= 1.2 * self.hours and sum(item.widen(progress) for item in self.items) > 0

    def _too_few_hours(self, fewest: float) -> InputError:
        need = f" With this budget, the fewest hours found are {rounded(fewest)}." if fewest > self.hours else ""
        return InputError(f"No plan was found within both limits.{need} Raise this or the budget.", "workload_limit")

    def check_budget(self, progress: Progress) -> None:
        """The cheapest rules may lie between those tried, so they are sought before the budget is refused."""
        for _ in range(_MOST_ROUNDS):
            least = sum(item.figures[:, SPEND].min() for item in self.items)
            if least <= self.budget:
                return
            if not self.look_around([int(item.figures[:, SPEND].argmin()) for item in self.items], progress):
                break
        reason = f"Repairs and the fewest spares take about {amount(least)} a cycle. Enter more than that."
        raise InputError(reason, "budget")

    def prices(self, progress: Progress) -> Array:
        """Of money and hours, after trying more rules around those that the prices choose."""
        rounds = 0
        while True:
            options = Options(self._tables())
            priced = priced_plan(options, self.budget, min(self.hours, 1e100), progress)
            fits = priced.totals[HOURS] <= self.hours * (1 + 1e-12)
            rounds += 1
            if rounds <= _MOST_PRICED_ROUNDS and self.look_around(options.picks(priced.prices), progress):
                continue
            if fits:
                return priced.prices
            if not self._widen(progress):
                raise self._too_few_hours(priced.totals[HOURS])

    def _within_budget(self, progress: Progress) -> Choice:
        tables = [item.figures for item in self.items]
        orders = [efficient(table[:, SPEND], table[:, RISK]) for table in tables]
        options = [(table[order, SPEND], table[order, RISK]) for table, order in zip(tables, orders, strict=True)]
        choice = Frontier(options).best_within(self.budget, progress)
        picks = [int(order[pick]) for order, pick in zip(orders, choice.picks, strict=True)]
        return Choice(picks, choice.value, choice.bound)

    def choose(self, progress: Progress) -> Choice:
        while True:
            prices = self.prices(step(progress, 0, 2))
            if not prices[HOURS]:
                choice = self._within_budget(step(progress, 1, 2))
                hours = sum(item.figures[pick, HOURS] for item, pick in zip(self.items, choice.picks, strict=True))
                if hours <= self.hours:
                    return choice
            if found := best_within_both(self._tables(), self.budget, self.hours, prices, step(progress, 1, 2)):
                return found
            if not self._widen(progress):
                raise self._too_few_hours(0)


def solve_together(cases: Sequence[Case], progress: Progress) -> list[Solution]:
    if len(cases) > MOST_ITEMS:
        raise InputError(
            f"One budget can be shared by up to {whole(MOST_ITEMS)} items. Split the list, or leave this empty.",
            "budget",
        )
    shared = _List(cases, step(progress, 0, 3))
    shared.check_budget(lambda _: progress(1 / 3))
    choice = shared.choose(step(progress, 1, 3))
    # In a long list, the prices have led to nearly all the rules that matter.
    for _ in range(max(1, _MOST_ROUNDS // len(cases))):
        pairs = zip(shared.items, choice.picks, strict=True)
        above = sum(item.look_above(pick, lambda _: progress(2 / 3)) for item, pick in pairs)
        if not (shared.look_around(choice.picks, lambda _: progress(2 / 3)) or above):
            break
        choice = shared.choose(lambda _: progress(2 / 3))
    takes_hours = any(case.setup_hours or case.repair_hours for case in cases)
    solutions = []
    for index, (item, pick) in enumerate(zip(shared.items, choice.picks, strict=True)):
        progress((2 + index / len(cases)) / 3)
        solution = solution_with(item.case, *item.rules[pick])
        solutions.append(replace(solution, gap=choice.gap, list_takes_hours=takes_hours))
    return solutions
