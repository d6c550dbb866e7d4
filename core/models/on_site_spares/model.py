"""The model as the tabs and commands see it."""

from collections.abc import Sequence
from functools import partial

from core.basics.progress import Progress
from core.basics.report import Cell, Report
from core.basics.units import Units, counted, percent
from core.modelling.abilities import ComparedWithToday, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.models.on_site_spares.case import Case
from core.models.on_site_spares.details import describe
from core.models.on_site_spares.simulation import play
from core.models.on_site_spares.solver import Solution, performance_at, solve

_COSTS = {
    "processing_cost": 1, "holding_cost": 0.1, "surplus_cost": 250, "set_aside_cost": 20, "delay_cost": 50,
    "delivery_cost": 100,
}  # fmt: skip


class OnSiteSpares(Simulated[Case, Solution], ComparedWithToday[Case, Solution], Swept[Case, Solution]):
    name = "on-site-spares"
    title = "Spares on site"
    question = "A rework line gets parts by a scheduled truck. How many spares should it keep beside the line?"
    case_type = Case
    time_unit = "period"
    has_time_unit = False
    words = Words("Spares on site", "Needs met on site", "Cost ({money} per interval)", "per interval")
    guessed_input = "delay_cost"
    outputs = (
        Output("spares", "Spares", totalled=True),
        Output("expected_cost", "Cost ({money} per interval)", "money", totalled=True),
        Output("cost_without_spares", "Cost without spares", "money", totalled=True),
        Output("cost_per_period", "Cost ({money} per period)", "money"),
        Output("fill_rate", "Needs met on site", "share"),
        Output("best_periods", "Cheapest truck interval in the range", optional=True),
        Output("best_rule", "Best delivery rule", optional=True),
        Output("best_rule_setting", "Its periods or jobs", optional=True),
        Output("best_rule_spares", "Its spares", optional=True),
        Output("best_rule_cost", "Its long-run cost ({money} per period)", "money", optional=True),
    )
    opening = lifelike(
        "Turbine seal kit",
        periods=40,
        demand_probability="15%",
        processing_cost=12,
        holding_cost=3,
        surplus_cost=90,
        set_aside_cost=150,
        delay_cost=40,
        delivery_cost=300,
    )
    examples = tuple(
        example(title, {"spares": spares, "expected_cost": cost}, periods=n, demand_probability=p, **_COSTS)
        for title, n, p, spares, cost in (
            ("Berry (1984), Table 1a: 50 periods", 50, 0.1, "6", "587.53"),
            ("Table 1a: 10 periods", 10, 0.1, "1", "172.29"),
            ("Table 1a: 30 periods, where 4 spares beat the printed 3", 30, 0.1, "4", "428.47"),
            ("Table 1c: 10 periods, needed 80% of the time", 10, 0.8, "7", "175.86"),
        )
    )

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve(cases[0], progress)

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        case, interval = solution.case, solution.best_interval
        cost = f"{units.money(solution.expected_cost)} per truck interval"
        advice = (
            f"Keep {counted(solution.spares, 'spare')} on site: {percent(solution.fill_rate)} of needs met at once, "
            f"{cost} against {units.money(solution.cost_without_spares)} without spares."
            if solution.spares
            else f"Keep no spares on site: waiting for the truck costs least, {cost}."
        )
        values: dict[str, Cell] = {
            "spares": solution.spares,
            "expected_cost": solution.expected_cost,
            "cost_without_spares": solution.cost_without_spares,
            "cost_per_period": solution.expected_cost / case.periods,
            "fill_rate": solution.fill_rate,
            "best_periods": interval.periods if interval else None,
        }
        if rule := solution.best_rule:
            advice += (
                f" If unused spares carry over, it is cheapest to keep {rule.spares:,} and send the truck "
                f"{rule.words}: "
                f"{units.money(rule.cost_per_period)} a period."
            )
            values |= {"best_rule": rule.name, "best_rule_setting": rule.setting}
            values |= {"best_rule_spares": rule.spares, "best_rule_cost": rule.cost_per_period}
        warnings: tuple[str, ...] = ()
        if interval and interval.at_range_end:
            warnings = (
                f"The cheapest truck interval, {counted(interval.periods, 'period')}, lies at the end of the "
                "range that you gave. One beyond it may cost less.",
            )
        return [Answer(advice, values, warnings)]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units, progress)

    def performances(self, solution: Solution) -> list[Performance]:
        return [Performance(solution.expected_cost, solution.fill_rate)]

    def todays(self, solution: Solution) -> list[Performance | None]:
        spares = solution.case.current_spares
        return [None if spares is None else performance_at(solution.case, spares)]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        case = solution.case
        return [
            Scenario(
                "The advice",
                partial(play, case, solution.spares),
                self.performances(solution),
                50 * case.periods,
                effort=0.2,
            )
        ]

    def decision(self, solution: Solution) -> float:
        return solution.spares

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return [performance_at(cases[0], solution.spares)]
