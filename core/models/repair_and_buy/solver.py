"""The advised rule beside the paper's optimum."""

from dataclasses import dataclass

from core.basics.progress import Progress
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.formula import Optimum
from core.models.repair_and_buy.rule import ExactCosts, Outcome, Rule
from core.models.repair_and_buy.search import Search


@dataclass(frozen=True)
class Solution:
    case: Case
    rule: Rule
    outcome: Outcome
    formula: Optimum | None

    @property
    def fill_rate(self) -> float:
        return 1 - self.outcome.backorder_rate / self.case.demand_rate


def solve(case: Case, formula: Optimum | None, progress: Progress) -> Solution:
    costs = ExactCosts(case)
    rule = Search(costs).best_rule(progress)
    return Solution(case, rule, costs.outcome(rule), formula)
