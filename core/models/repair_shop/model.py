"""The model as the tabs and commands see it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import Units, counted, percent
from core.modelling.abilities import ComparedWithToday, ImpliesCells, SharesBudget, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.models.repair_shop.case import Case
from core.models.repair_shop.demand import Demand
from core.models.repair_shop.details import describe
from core.models.repair_shop.limits import solve_together
from core.models.repair_shop.simulation import play, settling_cycles
from core.models.repair_shop.solver import Levels, Running, Solution, running_of, running_with, solve


def _shop(*numbers: float) -> dict[str, object]:
    names = (
        "customers",
        "mean_demand",
        "setup_cost",
        "repair_cost",
        "backorder_cost",
        "extra_holding_cost",
        "stock_cost",
    )
    return {"demand_distribution": "poisson", **dict(zip(names, numbers, strict=True))}


def _known(stock: int, cost: str) -> dict[str, str]:
    return {"stock_level": str(stock), "cost_per_cycle": cost}


def _objective(case: Case, running: Running) -> Performance:
    if case.budget is None:
        return running.performance
    return replace(running.performance, cost=case.stock_out_weight * running.stock_out_chance)


def _running_under(solution: Solution, case: Case) -> Running:
    running = solution.running
    if running.follows_threshold or case.customers != solution.case.customers:
        return running_with(case, running.stock_level, running.repair_threshold)
    chain = Levels(case).chain(running.stock_level)
    return running_of(chain, chain.valued(solution.left))


class RepairShop(
    Simulated[Case, Solution],
    ComparedWithToday[Case, Solution],
    Swept[Case, Solution],
    SharesBudget[Case, Solution],
    ImpliesCells[Case, Solution],
):
    name = "repair-shop"
    title = "Repair shop"
    question = "Each repair run has a set-up cost. How many spares should the shop own, and when should it repair?"
    case_type = Case
    time_unit = "cycle"
    has_time_unit = False
    words = Words("Spares owned", "Cycles without a stock-out", "Cost ({money} per cycle)", "a cycle")
    guessed_input = "backorder_cost"
    outputs = (
        Output("stock_level", "Spares", totalled=True),
        Output("repair_threshold", "Repair at", infinite="never"),
        Output("cost_per_cycle", "Cost ({money} per cycle)", "money", totalled=True),
        Output("stock_out_chance", "Cycles ending out of stock", "share"),
        Output("spend_per_cycle", "Spend ({money} per cycle)", "money", totalled=True, optional=True),
        Output("hours_per_cycle", "Shop hours per cycle", totalled=True, optional=True),
    )
    opening = lifelike(
        "Field radio",
        customers=120,
        demand_distribution="poisson",
        mean_demand=4,
        setup_cost=1500,
        repair_cost=350,
        backorder_cost=2000,
        extra_holding_cost=10,
        stock_cost=90,
    )
    examples = (
        example("Biggins (1971), Table II", _known(3, "12.4466"), **_shop(10, 2, 3, 3, 4, 1, 1)),
        example(
            "Table III, with the normal curve of its program",
            _known(22, "137.60"),
            **_shop(75, 15, 20, 3, 3, 2, 2) | {"demand_distribution": "normal", "demand_sd": 15},
        ),
        example("Table III's shop with Poisson demand", _known(16, "102.507"), **_shop(75, 15, 20, 3, 3, 2, 2)),
        example("A cost curve with two dips (made up)", _known(14, "50.703"), **_shop(6, 2.5, 100, 8, 10, 0, 1)),
    )

    def implied(self, texts: Mapping[str, str]) -> Mapping[str, str]:
        return {"demand_distribution": "observed"} if "demand_counts" in texts else {}

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve(cases[0], progress) if cases[0].budget is None else solve_together(cases, progress)[0]

    def is_joint(self, settings: Mapping[str, str]) -> bool:
        return "budget" in settings

    def check_item(self, cases: Sequence[Case]) -> None:
        Demand(cases[0])

    def solve_many(self, problems: Sequence[Sequence[Case]], progress: Progress) -> Sequence[Solution | InputError]:
        if problems[0][0].budget is None:
            return super().solve_many(problems, progress)
        try:
            return solve_together([cases[0] for cases in problems], progress)
        except InputError as error:
            return [error] * len(problems)

    def headline(self, solutions: Sequence[Solution], units: Units) -> str:
        weights = [each.case.stock_out_weight for each in solutions]
        risk = sum(
            weight * each.running.stock_out_chance for weight, each in zip(weights, solutions, strict=True)
        ) / sum(weights)
        proof = f", proven within {100 * solutions[0].gap:.2g}% of the least" if solutions[0].gap else ""
        return f"Within the limits, the weighted chance of a stock-out is {percent(risk)}{proof}."

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        case, running = solution.case, solution.running
        threshold, warnings = running.repair_threshold, []
        if math.isinf(threshold):
            rule = "never repair"
            warnings.append(
                "Never repairing is cheapest, so every customer ends up waiting. "
                "The backorder cost is probably too low."
            )
        elif not running.follows_threshold:
            rule = f"repair from {threshold:,} failed units, as the rule by state says"
            warnings.append(
                "The best rule is not simply to repair all at the threshold. Follow the table of the rule by state."
            )
        else:
            rule = f"repair all failed units when a review finds {threshold:,} or more"
        if case.mean_demand > case.customers or any((case.demand_counts or ())[case.customers + 1 :]):
            warnings.append(
                "Demand above the number of customers is left out, as more units can't fail. Check the two."
            )
        advice = (
            f"Own {counted(running.stock_level, 'spare')} and {rule}: out of stock in "
            f"{percent(running.stock_out_chance)} of cycles, {units.money(running.cost_per_cycle)} a cycle."
        )
        names = ("stock_level", "repair_threshold", "cost_per_cycle", "stock_out_chance")
        limited = ("spend_per_cycle", "hours_per_cycle") * (case.budget is not None)
        if limited:
            advice += (
                f" It takes {units.money(running.spend_per_cycle)} of the budget and "
                f"{counted(running.hours_per_cycle, 'shop hour')}."
            )
        note = f"The plan for the list is proven within {100 * solution.gap:.2g}% of the best." if solution.gap else ""
        return [Answer(advice, {name: getattr(running, name) for name in names + limited}, tuple(warnings), note)]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units, progress)

    def performances(self, solution: Solution) -> list[Performance]:
        return [solution.running.performance]

    def todays(self, solution: Solution) -> list[Performance | None]:
        case = solution.case
        if case.current_stock_level is None:
            if case.current_repair_threshold is not None:
                raise InputError("Give the spares owned now too, to compare with today.", "current_stock_level")
            return [None]
        return [running_with(case, case.current_stock_level, case.current_repair_threshold).performance]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        demand, left = Demand(solution.case), solution.left
        playing = partial(play, solution.case, demand, left)
        return [Scenario("The advice", playing, self.performances(solution), 10 * settling_cycles(demand, left))]

    def decision(self, solution: Solution) -> float:
        return solution.running.stock_level

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return self.all_advice_under([solution], [cases])

    def all_advice_under(self, solutions: Sequence[Solution], problems: Sequence[Sequence[Case]]) -> list[Performance]:
        cases = [rows[0] for rows in problems]
        runnings = [_running_under(*pair) for pair in zip(solutions, cases, strict=True)]
        spend, hours = sum(each.spend_per_cycle for each in runnings), sum(each.hours_per_cycle for each in runnings)
        within = spend <= (cases[0].budget or math.inf) and hours <= (cases[0].workload_limit or math.inf)
        return [replace(_objective(*pair), meets_targets=within) for pair in zip(cases, runnings, strict=True)]

    def objective(self, solution: Solution) -> list[Performance]:
        return [_objective(solution.case, solution.running)]

    def objective_words(self, solution: Solution) -> Words:
        return (
            self.words
            if solution.case.budget is None
            else replace(self.words, cost="Weighted chances of a stock-out", is_money=False, per="")
        )
