"""The model as the tabs and commands see it."""

from collections.abc import Sequence
from functools import partial

from core.basics.progress import Progress
from core.basics.report import Cell, Report
from core.basics.units import Units, counted, percent, whole
from core.modelling.abilities import ComparedWithToday, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.modelling.told import number
from core.models.on_site_spares.case import Case
from core.models.on_site_spares.delivery_rules import MOST_COMPARED, rule_words
from core.models.on_site_spares.details import describe
from core.models.on_site_spares.simulation import Calling, play
from core.models.on_site_spares.solver import Solution, performance_at, solve

_COSTS = {
    "processing_cost": 1,
    "holding_cost": 0.1,
    "surplus_cost": 250,
    "set_aside_cost": 20,
    "delay_cost": 50,
    "delivery_cost": 100,
}


def _warnings(solution: Solution) -> tuple[str, ...]:
    case, interval, rule, found = solution.case, solution.best_interval, solution.best_rule, []
    if interval and interval.at_range_end:
        found.append(
            f"The cheapest truck interval, {counted(interval.periods, 'period')}, lies at the end of the "
            "range that you gave. One beyond it may cost less."
        )
    if case.shortest_interval > 1 and not interval:
        found.append("Fewest periods is not used. To find the best truck interval, enter Most periods too.")
    if rule and rule.name != "schedule" and case.trip_time is None:
        found.append("An extra truck is taken to come at once, which flatters it. Enter the trip time.")
    if case.compare_delivery_rules == "yes" and not rule:
        found.append(f"Delivery rules are compared only for up to {whole(MOST_COMPARED)} periods between trucks.")
    if solution.spares and not case.processing_cost + case.holding_cost + case.surplus_cost:
        found.append("Spares cost nothing to place, keep or leave over, so nothing holds their number down.")
    if case.demand_probability and not case.set_aside_cost + case.delay_cost + case.delivery_cost:
        found.append("Running out costs nothing, so no spare can pay. Check the costs of running out.")
    return tuple(found)


class OnSiteSpares(Simulated[Case, Solution], ComparedWithToday[Case, Solution], Swept[Case, Solution]):
    name = "on-site-spares"
    title = "Spares on site"
    question = "A rework line gets parts by a scheduled truck. How many spares should it keep beside the line?"
    case_type = Case
    time_unit = "period"
    has_time_unit = False
    words = Words("Spares on site", "Needs met on site", "Cost ({money} per interval)", "per interval")
    decisions = ("spares", "best_rule", "best_rule_spares")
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
        Output("best_rule_cost", "Its cost ({money} per period)", "money", optional=True),
        Output("best_rule_fill_rate", "Its needs met on site", "share", optional=True),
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
            afresh = " (leave out jobs whose parts are on the way)" * bool(case.trip_time)
            advice += (
                " Extra trips between the scheduled trucks would not pay."
                if rule.name == "schedule"
                else f" With extra trips it costs less: keep {whole(rule.spares)} and also call the truck "
                f"{rule_words(rule.name, rule.setting)}{afresh}, unless the scheduled one would come as soon: "
                f"{percent(rule.fill_rate)} of needs met at once, {units.money(rule.cost)} per truck interval."
            )
            values |= {"best_rule": rule.name, "best_rule_setting": rule.setting, "best_rule_spares": rule.spares}
            values |= {"best_rule_cost": rule.cost / case.periods, "best_rule_fill_rate": rule.fill_rate}
        return [Answer(advice, values, _warnings(solution))]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units, progress)

    def performances(self, solution: Solution) -> list[Performance]:
        return [Performance(solution.expected_cost, solution.fill_rate, solution.case.needs)]

    def todays(self, solution: Solution) -> list[Performance | None]:
        spares = solution.case.current_spares
        return [None if spares is None else performance_at(solution.case, spares)]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        case, told = solution.case, printed[0]

        def world(title: str, spares: float, calling: Calling | None, predicted: Performance) -> Scenario:
            playing = partial(play, case, round(spares), calling)
            return Scenario(title, playing, [predicted], 50 * case.periods, effort=1 if calling else 0.2)

        predicted = Performance(number(told, "expected_cost"), number(told, "fill_rate"), case.needs)
        worlds = [world("The advice", number(told, "spares"), None, predicted)]
        if (rule := told.values.get("best_rule")) in ("count", "timer"):
            setting = round(number(told, "best_rule_setting"))
            calling = Calling(jobs=setting) if rule == "count" else Calling(periods=setting)
            predicted = Performance(
                number(told, "best_rule_cost") * case.periods, number(told, "best_rule_fill_rate"), case.needs
            )
            worlds.append(world("With extra trips", number(told, "best_rule_spares"), calling, predicted))
        return worlds

    def decision(self, solution: Solution) -> float:
        return solution.spares

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return [performance_at(cases[0], solution.spares)]
