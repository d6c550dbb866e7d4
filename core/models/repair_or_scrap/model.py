"""The model as the tabs and commands see it."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from core.basics.progress import Progress
from core.basics.report import Column, Figure, Mark, Plot, Report, Series, Table
from core.basics.units import Units, percent
from core.modelling.abilities import ComparedWithToday, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.models.repair_or_scrap.case import Case
from core.models.repair_or_scrap.simulation import play
from core.models.repair_or_scrap.solver import Costs, Solution, performance_at, solve_all

_UNIT = {
    "mean_life": 20, "shortage_cost": 1, "replacement_cost": 8, "lead_time": 5, "repair_distribution": "exponential",
}  # fmt: skip


def limit_words(case: Case, limit: float, units: Units) -> str:
    if limit in (0, math.inf):
        return "always repair" if limit else "always scrap"
    return units.span(limit) if case.limit_on == "time" else units.money(limit)


class RepairOrScrap(Simulated[Case, Solution], ComparedWithToday[Case, Solution], Swept[Case, Solution]):
    name = "repair-or-scrap"
    title = "Repair or scrap"
    question = "A unit has failed. Above what repair estimate should it be scrapped?"
    case_type = Case
    time_unit = "month"
    words = Words("Repair limit", "Availability", endless="always repair")
    guessed_input = "shortage_cost"
    outputs = (
        Output("limit", "Repair limit", infinite="always repair"),
        Output("cost_rate", "Cost ({money} per {time})", "money", totalled=True),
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
            "A limit on repair time (made up)", {"limit": "4.2461", "cost_rate": "0.347046"},
            **_UNIT, limit_on="time", mean_repair_time=4, repair_cost_rate=2,
        ),
        example(
            "A limit on repair cost (made up)", {"limit": "10.0620", "cost_rate": "0.312655"},
            **_UNIT, limit_on="cost", mean_repair_time=2, mean_repair_cost=6,
        ),
    )  # fmt: skip

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve_all(cases)[0]

    def solve_many(self, problems: Sequence[Sequence[Case]], progress: Progress) -> list[Solution]:
        return solve_all([cases[0] for cases in problems])

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        case = solution.case
        words = limit_words(case, solution.limit, units)
        if solution.limit in (0, math.inf):
            advice = f"{words.capitalize()} a failed unit: "
        else:
            advice = (
                f"Repair if the estimate is up to {words}, otherwise scrap and order: "
                f"{percent(solution.share_scrapped)} of failed units scrapped, "
            )
        warnings: tuple[str, ...] = ()
        if solution.cost_rate > case.shortage_cost:
            warnings = (
                "Keeping the unit running costs more than leaving it down, so the limit favours long waits. "
                "The cost while down is probably too low.",
            )
        values = {output.name: getattr(solution, output.name) for output in self.outputs}
        return [Answer(f"{advice}{units.money_rate(solution.cost_rate)}.", values, warnings)]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        case, best = solution.case, solution.limit
        costs = Costs([case])
        last = max(float(costs.estimate.age_at_score(2.0)[0]), 1.5 * best if best < math.inf else 0)
        limits = np.linspace(0, last, 201)
        curve, choices = costs.at(limits), costs.at(np.array([best, math.inf, 0]))
        limit_label = units.fill("Repair limit ({time}s)" if costs.by_time else "Repair limit ({money})")
        cost_label = units.fill("Cost ({money} per {time})")
        shown = best < math.inf
        plots = (
            Plot(
                "Cost against repair limit",
                limit_label,
                cost_label,
                (
                    Series("With the limit", limits, curve.cost_rate),
                    Series("Always repair", [0, last], [choices.cost_rate[1]] * 2),
                    Series("Always scrap", [0, last], [choices.cost_rate[2]] * 2),
                ),
                (Mark("Best", best, solution.cost_rate),) * shown,
            ),
            Plot(
                "Scrapping and availability",
                limit_label,
                "Share (%)",
                (
                    Series("Failed units scrapped", limits, 100 * curve.share_scrapped),
                    Series("Time running", limits, 100 * curve.availability),
                ),
                (Mark("Best", best, 100 * solution.share_scrapped),) * shown,
            ),
        )
        tables = tuple(
            Table(
                title,
                (
                    first,
                    Column(cost_label, outcome.cost_rate[::every], "money"),
                    Column("Scrapped", outcome.share_scrapped[::every], "share"),
                    Column("Availability", outcome.availability[::every], "share"),
                ),
                best_row,
            )
            for title, first, outcome, every, best_row in (
                (
                    "The choices",
                    Column("Rule", ["Best limit", "Always repair", "Always scrap"]),
                    choices,
                    1,
                    0,
                ),
                ("Cost by limit", Column(limit_label, limits[::5]), curve, 5, None),
            )
        )
        figures = (
            Figure("Repair limit", limit_words(case, best, units)),
            Figure(f"Cost {units.each}", units.money(solution.cost_rate)),
            Figure("Failed units scrapped", percent(solution.share_scrapped)),
            Figure("Availability", percent(solution.availability)),
        )
        return Report("", figures, plots, tables)

    def performances(self, solution: Solution) -> list[Performance]:
        return [Performance(solution.cost_rate, solution.availability)]

    def todays(self, solution: Solution) -> list[Performance | None]:
        case = solution.case
        limit = case.current_time_limit if case.limit_on == "time" else case.current_cost_limit
        return [None if limit is None else performance_at(case, limit)]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        return [Scenario("The advice", partial(play, solution.case, solution.limit), self.performances(solution))]

    def decision(self, solution: Solution) -> float:
        return solution.limit

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return [performance_at(cases[0], solution.limit)]
