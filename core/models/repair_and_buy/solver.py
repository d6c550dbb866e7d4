"""The advised rule beside the paper's optimum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.costs import Outcome, plain_order_size
from core.models.repair_and_buy.count_rule import CountCosts, CountRule
from core.models.repair_and_buy.count_search import CountSearch
from core.models.repair_and_buy.formula import Optimum, optima
from core.models.repair_and_buy.pool_rule import PoolCosts, PoolRule
from core.models.repair_and_buy.pool_search import PoolSearch, SearchTable

# Items are searched together until their tables hold this many levels, which bounds the memory.
_LEVELS_AT_ONCE = 300_000


@dataclass(frozen=True)
class Solution:
    case: Case
    rule: PoolRule | CountRule
    outcome: Outcome
    formula: Optimum | None
    # The best pool rule. It is the advice, or is offered in place of the count rule.
    pool: PoolRule
    pool_outcome: Outcome

    @property
    def fill_rate(self) -> float:
        return self.outcome.performance(self.case).service


def _in_groups(cases: Sequence[Case]) -> Iterator[list[SearchTable]]:
    group: list[SearchTable] = []
    levels = 0
    for case in cases:
        group.append(SearchTable(PoolCosts(case)))
        levels += len(group[-1].totals) + group[-1].costs.levels.never_short
        if levels >= _LEVELS_AT_ONCE:
            yield group
            group, levels = [], 0
    if group:
        yield group


def _solutions(cases: Sequence[Case], progress: Progress) -> list[Solution]:
    formulas, solutions = optima(cases), list[Solution]()
    for group in _in_groups(cases):
        pools = PoolSearch(group).best_rules(lambda _: progress(len(solutions) / len(cases)))
        for table, pool in zip(group, pools, strict=True):
            index, pool_outcome = len(solutions), table.costs.outcome(pool)
            case = cases[index]
            rule: PoolRule | CountRule = pool
            outcome = pool_outcome
            if case.rule == "count":
                costs = CountCosts(case)
                rule = CountSearch(costs).best_rule(step(progress, index, len(cases)))
                outcome = costs.outcome(rule)
            solutions.append(Solution(case, rule, outcome, formulas[index], pool, pool_outcome))
    return solutions


def solve_all(cases: Sequence[Case], progress: Progress) -> list[Solution | InputError]:
    refused: dict[int, InputError] = {}
    for index, case in enumerate(cases):
        try:
            plain_order_size(case)
        except InputError as error:
            refused[index] = error
    taken = [case for index, case in enumerate(cases) if index not in refused]
    solved = iter(_solutions(taken, progress) if taken else ())
    return [refused[index] if index in refused else next(solved) for index in range(len(cases))]
