"""The model as the tabs and commands see it."""

import math
from collections.abc import Sequence
from functools import partial

from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import Units, percent
from core.modelling.abilities import ComparedWithToday, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.modelling.told import number
from core.models.repair_or_scrap.case import Case
from core.models.repair_or_scrap.details import COST_LABEL, describe
from core.models.repair_or_scrap.simulation import play
from core.models.repair_or_scrap.solver import Solution, performance_at, solve_all

_UNIT = {
    "mean_life": 20,
    "shortage_cost": 1,
    "replacement_cost": 8,
    "lead_time": 5,
    "repair_distribution": "exponential",
}


def _advice(solution: Solution, units: Units) -> str:
    limit, cost = solution.limit, units.money_rate(solution.cost_rate)
    if limit in (0, math.inf):
        return f"Always {'repair' if limit else 'scrap'} a failed unit: {cost}."
    words = units.span(limit) if solution.case.limit_on == "time" else units.money(limit)
    return (
        f"Repair if the estimate is up to {words}, otherwise scrap and order: "
        f"{percent(solution.share_scrapped)} of failed units scrapped, {cost}."
    )


def _warnings(solution: Solution) -> tuple[str, ...]:
    case, found = solution.case, []
    if solution.cost_rate > case.shortage_cost:
        found.append(
            "Keeping the unit running costs more than leaving it down, so the limit favours long waits. "
            "The cost while down is probably too low."
        )
    bill = case.mean_repair_cost if case.limit_on == "cost" else case.repair_cost_rate * case.mean_repair_time
    if bill > 10 * case.replacement_cost:
        found.append("An average repair costs over ten times as much as a new unit. Check the two.")
    if solution.availability < 0.5:
        found.append(
            "The unit would be down for more than half of the time. "
            "Check the units of the mean life, the repair time and the lead time."
        )
    return tuple(found)


class RepairOrScrap(Simulated[Case, Solution], ComparedWithToday[Case, Solution], Swept[Case, Solution]):
    name = "repair-or-scrap"
    title = "Repair or scrap"
    question = "A unit has failed. Above what repair estimate should it be scrapped?"
    case_type = Case
    time_unit = "month"
    words = Words(
        "Repair limit",
        "Availability",
        COST_LABEL,
        "{each} per running unit",
        endless="always repair",
        is_for_one_unit=True,
    )
    decisions = ("limit",)
    guessed_input = "shortage_cost"
    outputs = (
        Output("limit", "Repair limit", infinite="always repair"),
        Output("cost_rate", COST_LABEL, "money", totalled=True),
        Output("share_scrapped", "Scrapped", "share"),
        Output("availability", "Availability", "share"),
    )
    opening = lifelike(
        "Generator",
        mean_life=30,
        shortage_cost="120 per day",
        limit_on="cost",
        mean_repair_time="30 days",
        mean_repair_cost=9000,
        repair_distribution="lognormal",
        repair_shape=0.8,
        replacement_cost=14000,
        lead_time="45 days",
    )
    examples = (
        example(
            "A limit on repair time (made up)",
            {"limit": "4.2461", "cost_rate": "0.347046"},
            **_UNIT,
            limit_on="time",
            mean_repair_time=4,
            repair_cost_rate=2,
        ),
        example(
            "A limit on repair cost (made up)",
            {"limit": "10.0620", "cost_rate": "0.312655"},
            **_UNIT,
            limit_on="cost",
            mean_repair_time=2,
            mean_repair_cost=6,
        ),
    )

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve_all(cases)[0]

    def solve_many(self, problems: Sequence[Sequence[Case]], progress: Progress) -> list[Solution]:
        return solve_all([cases[0] for cases in problems])

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        values = {output.name: getattr(solution, output.name) for output in self.outputs}
        return [Answer(_advice(solution, units), values, _warnings(solution))]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units)

    def performances(self, solution: Solution) -> list[Performance]:
        return [Performance(solution.cost_rate, solution.availability)]

    def todays(self, solution: Solution) -> list[Performance | None]:
        case = solution.case
        limit = case.current_time_limit if case.limit_on == "time" else case.current_cost_limit
        return [None if limit is None else performance_at(case, limit)]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        told = printed[0]
        predicted = Performance(number(told, "cost_rate"), number(told, "availability"))
        return [Scenario("The advice", partial(play, solution.case, number(told, "limit")), [predicted])]

    def decision(self, solution: Solution) -> float:
        return solution.limit

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return [performance_at(cases[0], solution.limit)]
