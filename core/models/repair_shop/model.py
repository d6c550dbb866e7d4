"""The model as the tabs and commands see it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import Units, counted, percent, whole
from core.modelling.abilities import ComparedWithToday, ImpliesCells, SharesBudget, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.models.repair_shop.case import Case
from core.models.repair_shop.demand import possible_logs
from core.models.repair_shop.details import describe
from core.models.repair_shop.limits import solve_together
from core.models.repair_shop.lists import solve_each
from core.models.repair_shop.remarks import gap_words, list_warnings_of, note_of, warnings_of
from core.models.repair_shop.rule_by_state import left_by, rule_words
from core.models.repair_shop.simulation import Shop
from core.models.repair_shop.solver import Levels, Running, Solution, running_of, solution_with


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


def _printed(solution: Solution) -> dict[str, Any]:
    running = solution.running
    names = ["stock_level", "repair_threshold", "cost_per_cycle", "stock_out_chance"]
    names += ["spend_per_cycle", "hours_per_cycle"] * (solution.case.budget is not None)
    values = {name: getattr(running, name) for name in names}
    if not running.follows_threshold and running.repair_threshold < math.inf:
        values["rule_by_state"] = rule_words(solution.left)
    return values


def _advice(printed: Mapping[str, Any], units: Units) -> str:
    threshold = printed["repair_threshold"]
    if math.isinf(threshold):
        rule = "never repair"
    elif "rule_by_state" in printed:
        rule = f"repair from {whole(threshold)} failed units, as the rule by state says"
    else:
        rule = f"repair all failed units when a review finds {whole(threshold)} or more"
    advice = (
        f"Own {counted(printed['stock_level'], 'spare')} and {rule}: out of stock in "
        f"{percent(printed['stock_out_chance'])} of cycles, {units.money(printed['cost_per_cycle'])} a cycle."
    )
    if "spend_per_cycle" in printed:
        advice += (
            f" It takes {units.money(printed['spend_per_cycle'])} of the budget and "
            f"{counted(printed['hours_per_cycle'], 'shop hour')}."
        )
    return advice


def _running_under(solution: Solution, case: Case) -> Running:
    """The advice as printed, under other inputs."""
    printed = _printed(solution)
    chain = Levels(case).chain(printed["stock_level"])
    if "rule_by_state" in printed:
        return running_of(chain, left_by(printed["rule_by_state"], chain.states[-1]))
    return running_of(chain, chain.threshold_policy(printed["repair_threshold"]))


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
    decisions = ("stock_level", "repair_threshold")
    guessed_input = "backorder_cost"
    outputs = (
        Output("stock_level", "Spares", totalled=True),
        Output("repair_threshold", "Repair at", infinite="never"),
        Output("cost_per_cycle", "Cost ({money} per cycle)", "money", totalled=True),
        Output("stock_out_chance", "Cycles ending out of stock", "share"),
        Output("spend_per_cycle", "Spend ({money} per cycle)", "money", totalled=True, optional=True),
        Output("hours_per_cycle", "Shop hours per cycle", totalled=True, optional=True),
        Output("rule_by_state", "Rule by state (failed units: repair)", optional=True),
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
        solution = (solve_each if cases[0].budget is None else solve_together)(cases, progress)[0]
        if isinstance(solution, InputError):
            raise solution
        return solution

    def is_joint(self, settings: Mapping[str, str]) -> bool:
        return "budget" in settings

    def unfit(self, items: Sequence[Sequence[Case]], progress: Progress) -> Mapping[int, InputError]:
        errors = {}
        for place, cases in enumerate(items):
            progress(place / len(items))
            try:
                possible_logs(cases[0])
            except InputError as error:
                errors[place] = error
        return errors

    def solve_many(self, problems: Sequence[Sequence[Case]], progress: Progress) -> Sequence[Solution | InputError]:
        if problems[0][0].budget is None:
            return solve_each([cases[0] for cases in problems], progress)
        try:
            return solve_together([cases[0] for cases in problems], progress)
        except InputError as error:
            return [error] * len(problems)

    def headline(self, solutions: Sequence[Solution], units: Units) -> str:
        weights = [each.case.stock_out_weight for each in solutions]
        risk = sum(
            weight * each.running.stock_out_chance for weight, each in zip(weights, solutions, strict=True)
        ) / sum(weights)
        headline = f"Within the limits, the weighted chance of a stock-out is {percent(risk)}."
        return f"{headline} {gap_words(solutions[0].gap)}".strip()

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        printed, warnings, note = _printed(solution), warnings_of(solution), note_of(solution.case)
        return [Answer(_advice(printed, units), printed, warnings, note, list_warnings=list_warnings_of(solution))]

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
        return [solution_with(case, case.current_stock_level, case.current_repair_threshold).running.performance]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        values: Mapping[str, Any] = printed[0].values
        shop, predicted = (
            Shop(solution.case, values),
            Performance(values["cost_per_cycle"], 1 - values["stock_out_chance"]),
        )
        return [Scenario("The advice", shop.play, [predicted], 10 * shop.settling_cycles)]

    def decision(self, solution: Solution) -> float:
        return solution.running.stock_level

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return self.all_advice_under([solution], [cases])

    def all_advice_under(self, solutions: Sequence[Solution], problems: Sequence[Sequence[Case]]) -> list[Performance]:
        cases = [rows[0] for rows in problems]
        runnings = [_running_under(*pair) for pair in zip(solutions, cases, strict=True)]
        spend, hours = sum(each.spend_per_cycle for each in runnings), sum(each.hours_per_cycle for each in runnings)
        used = max(spend / (cases[0].budget or math.inf), hours / (cases[0].workload_limit or math.inf))
        within = used <= 1 + 1e-9
        return [replace(_objective(*pair), meets_targets=within) for pair in zip(cases, runnings, strict=True)]

    def objective(self, solution: Solution) -> list[Performance]:
        return [_objective(solution.case, solution.running)]

    def objective_words(self, solution: Solution) -> Words:
        return (
            self.words
            if solution.case.budget is None
            else replace(self.words, cost="Weighted chances of a stock-out", is_money=False, per="")
        )
