"""The advised rule beside the paper's optimum."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.maths.counts import reach
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.costs import Outcome, plain_order_size
from core.models.repair_and_buy.count_rule import CountCosts, CountRule
from core.models.repair_and_buy.count_search import CountSearch
from core.models.repair_and_buy.formula import Optimum, optima
from core.models.repair_and_buy.pool_rule import PoolCosts, PoolRule
from core.models.repair_and_buy.pool_search import PoolSearch

# Items are searched together until their tables hold about this many levels, which bounds the memory.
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


def _likely_levels(case: Case) -> float:
    """About how long the search's tables are: to pass the demand due in, and then the largest orders worth trying."""
    orders = plain_order_size(case) * math.sqrt(1 + case.carcass_holding / case.ready_holding)
    return 3 * reach(case.in_repair + case.on_order, case.lumpiness) + 4 * orders


def _in_groups(cases: Sequence[Case]) -> Iterator[list[int]]:
    """The places of items whose tables are about as long, so that little padding is needed."""
    levels = [_likely_levels(case) for case in cases]
    group: list[int] = []
    for place in sorted(range(len(cases)), key=levels.__getitem__):
        if group and (len(group) + 1) * levels[place] > _LEVELS_AT_ONCE:
            yield group
            group = []
        group.append(place)
    yield group


def _solutions(cases: Sequence[Case], progress: Progress) -> list[Solution]:
    formulas, solutions = optima(cases), dict[int, Solution]()
    for places in _in_groups(cases):
        pool_costs = PoolCosts([cases[place] for place in places])
        pools = PoolSearch(pool_costs).best_rules(lambda _: progress(len(solutions) / len(cases)))
        for place, pool, pool_outcome in zip(places, pools, pool_costs.outcomes(pools), strict=True):
            case = cases[place]
            rule: PoolRule | CountRule = pool
            outcome = pool_outcome
            if case.rule == "count":
                costs = CountCosts(case)
                rule = CountSearch(costs).best_rule(step(progress, len(solutions), len(cases)))
                outcome = costs.outcome(rule)
            solutions[place] = Solution(case, rule, outcome, formulas[place], pool, pool_outcome)
    return [solutions[place] for place in range(len(cases))]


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
