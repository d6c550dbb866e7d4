"""The model as the tabs and commands see it."""

from collections.abc import Sequence
from functools import partial

from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import Units
from core.modelling.abilities import ComparedWithToday, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.modelling.told import number
from core.models.order_timing.case import Case
from core.models.order_timing.details import describe
from core.models.order_timing.simulation import play
from core.models.order_timing.solver import Solution, performance_at, solve_both_ways
from core.models.order_timing.wording import COST_LABEL, advice, warnings

_PAPER = {
    "life_distribution": "gamma",
    "mean_life": 20,
    "life_shape": 2,
    "policy": "swap",
    "lead_time": 5,
    "order_cost": 1,
    "rush_order_cost": 3,
    "shortage_cost": 0.01,
}


class OrderTiming(Simulated[Case, Solution], ComparedWithToday[Case, Solution], Swept[Case, Solution]):
    name = "order-timing"
    title = "When to order"
    question = "One unit is running. At what age should its spare be ordered?"
    case_type = Case
    time_unit = "month"
    words = Words(
        "Order at age ({time}s)",
        "Availability",
        COST_LABEL,
        "{each} per running unit",
        endless="on failure",
        is_for_one_unit=True,
    )
    decisions = ("order_at", "repair_limit")
    guessed_input = "shortage_cost"
    outputs = (
        Output("order_at", "Order at age ({time}s; 0 = when fitted)", infinite="on failure"),
        Output("order_at_operating_hours", "Order at age (operating hours)", infinite="on failure", optional=True),
        Output("repair_limit", "Repair limit", infinite="always repair", optional=True),
        Output("cost_rate", COST_LABEL, "money", totalled=True),
        Output("availability", "Availability", "share"),
        Output("saving_over_failure", "Saving over ordering on failure", "share"),
        Output("other_policy_cost", "Cost the other way, kept or fitted ({money} per {time})", "money", optional=True),
    )
    opening = lifelike(
        "Radar transmitter",
        life_distribution="weibull",
        mean_life=36,
        life_shape=3,
        policy="hold",
        lead_time=6,
        rush_lead_time=2,
        order_cost=48000,
        rush_order_cost=62000,
        shortage_cost="400 per day",
        holding_cost=1000,
    )
    examples = (
        example(
            "Nakagawa and Osaki (1978), Table I: mean life 20",
            {"order_at": "11.71", "cost_rate": "0.1104"},
            **_PAPER,
        ),
        example("Table I: mean life 15", {"order_at": "7.01", "cost_rate": "0.1320"}, **_PAPER | {"mean_life": 15}),
        example(
            "Table II: lead time 10",
            {"order_at": "6.25", "cost_rate": "0.0810"},
            **_PAPER | {"lead_time": 10},
        ),
        example(
            "The spare waits on the shelf (made up)",
            {"order_at": "9.3037", "cost_rate": "0.277062"},
            **_PAPER | {"policy": "hold", "shortage_cost": 1, "holding_cost": 0.35},
        ),
    )

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve_both_ways(cases, progress)[0]

    def solve_many(self, problems: Sequence[Sequence[Case]], progress: Progress) -> list[Solution]:
        return solve_both_ways([cases[0] for cases in problems], progress)

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        values = {
            "order_at": solution.order_at,
            "order_at_operating_hours": solution.order_at * units.hours if units.hours else None,
            "repair_limit": solution.repair_limit,
            "cost_rate": solution.cost_rate,
            "availability": solution.availability,
            "saving_over_failure": solution.saving_share,
            "other_policy_cost": solution.other_policy.cost_rate if solution.other_policy else None,
        }
        return [Answer(advice(solution, units), values, warnings(solution))]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units)

    def performances(self, solution: Solution) -> list[Performance]:
        return [Performance(solution.cost_rate, solution.availability)]

    def todays(self, solution: Solution) -> list[Performance | None]:
        age = solution.case.current_order_at
        return [None if age is None else performance_at(solution.case, age)]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        case, told = solution.case, printed[0]
        limit = number(told, "repair_limit") if case.may_repair else 0
        predicted = Performance(number(told, "cost_rate"), number(told, "availability"))
        return [Scenario("The advice", partial(play, case, number(told, "order_at"), limit), [predicted])]

    def decision(self, solution: Solution) -> float:
        return solution.order_at

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return [performance_at(cases[0], solution.order_at, solution.repair_limit)]
