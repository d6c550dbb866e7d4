"""The model as the tabs and commands see it."""

from collections.abc import Mapping, Sequence
from functools import partial

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.report import Cell, Report
from core.basics.units import Units, counted, rounded
from core.modelling.abilities import ComparedWithToday, ImpliesCells, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.details import describe
from core.models.repair_and_buy.formula import doubt, optima
from core.models.repair_and_buy.other_rules import performance_of, rebalanced, todays_rule, two_level_rule
from core.models.repair_and_buy.rule import Rule
from core.models.repair_and_buy.simulation import issues_in_lead_time, play
from core.models.repair_and_buy.solver import Solution, solve

_PAPER = {
    "demand_rate": 1000, "variance_to_mean": 1, "recovery_rate": 0.9, "buy_lead_time": 1, "repair_lead_time": 0.25,
    "buy_order_cost": 750, "repair_order_cost": 100, "backorder_cost": 1000, "ready_holding_cost": 200,
    "carcass_holding_cost": 20,
}  # fmt: skip
_FORMULA_FIGURES = ("batches", "repair_batch", "buy_quantity", "repair_level", "buy_level", "cost_rate")


def _what_to_order(rule: Rule) -> str:
    if rule.batches and rule.buy_quantity:
        batches = counted(rule.batches, "batch", "batches")
        return f"Repair in batches of {rule.repair_batch:,}, and buy {rule.buy_quantity:,} new for every {batches}"
    order = f"Send {rule.repair_batch:,} for repair" if rule.batches else f"Buy {rule.buy_quantity:,}"
    return f"{order} when stock on hand and due in, less backorders, falls to {rule.repair_lead:,}"


def _when_to_order(rule: Rule) -> str:
    if not (rule.batches and rule.buy_quantity):
        return ""
    batches = f"send a batch at {rule.first_batch_at:,}"
    if rule.batches > 1:
        batches += f" and then every {counted(rule.repair_batch, 'issue')}, {rule.batches:,} in all"
        batches += ", running on past 0" * (rule.first_batch_at + (rule.batches - 1) * rule.repair_batch >= rule.cycle)
    return (
        f"Count issues from 0 to {rule.cycle - 1:,}, over and over: buy at 0, and {batches}. "
        f"At 0, after ordering, have {rule.start_position:,} on hand and due in."
    )


class RepairAndBuy(
    Simulated[Case, Solution], ComparedWithToday[Case, Solution], Swept[Case, Solution], ImpliesCells[Case, Solution]
):
    name = "repair-and-buy"
    title = "Repair and buy"
    question = "Most failed units can be repaired and the rest are bought new. How many at a time, and when?"
    case_type = Case
    words = Words("Repair batch, or purchase if none", "Fill rate")
    guessed_input = "backorder_cost"
    outputs = (
        Output("batches_per_cycle", "Batches per purchase"),
        Output("repair_batch", "Repair batch"),
        Output("buy_quantity", "Purchase"),
        Output("cost_rate", "Cost ({money} per {time})", "money", totalled=True),
        Output("backorder_rate", "Backorders per {time}", totalled=True),
        Output("fill_rate", "Fill rate", "share"),
        Output("cycle_issues", "Issues in a cycle"),
        Output("first_batch_at", "First batch at count"),
        Output("start_position", "On hand and due in at count 0"),
        Output("repair_lead_issues", "Batch sent this many issues ahead"),
        Output("buy_lead_issues", "Purchase placed this many issues ahead"),
        Output("trigger_rule", "When to order"),
        Output("formula_valid", "Formula valid"),
        Output("formula_batches", "Formula: batches"),
        Output("formula_repair_batch", "Formula: repair batch"),
        Output("formula_buy_quantity", "Formula: purchase"),
        Output("formula_repair_level", "Formula: repair level"),
        Output("formula_buy_level", "Formula: purchase level"),
        Output("formula_cost_rate", "Formula: cost", "money"),
    )
    opening = lifelike(
        "Wheel brake",
        demand_rate=600,
        recovery_rate="85%",
        buy_lead_time="6 months",
        repair_lead_time="45 days",
        buy_order_cost=1200,
        repair_order_cost=400,
        backorder_cost=2500,
        holding_from="prices",
        unit_price=3200,
        repair_price=1100,
        carrying_charge="20%",
    )
    examples = (
        example(
            "Freiheit (1967), Tables 1 and 2",
            {"formula_batches": "18", "formula_repair_batch": "34.999", "formula_cost_rate": "22473.00"},
            **_PAPER,
        ),
        example(
            "Table 4: repair takes half a year",
            {"formula_batches": "17", "formula_cost_rate": "30240.30"},
            **_PAPER | {"repair_lead_time": 0.5},
        ),
        example(
            "A slow, dear item (made up)", {},
            **_PAPER | {"demand_rate": 5, "recovery_rate": 0.8, "backorder_cost": 40000}
            | {"ready_holding_cost": 8000, "carcass_holding_cost": 5000},
        ),
    )  # fmt: skip

    def implied(self, texts: Mapping[str, str]) -> Mapping[str, str]:
        has_prices = "carrying_charge" in texts or "unit_price" in texts
        return {"holding_from": "prices"} if has_prices and "ready_holding_cost" not in texts else {}

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve(cases[0], optima(cases)[0], progress)

    def solve_many(self, problems: Sequence[Sequence[Case]], progress: Progress) -> list[Solution | InputError]:
        cases = [rows[0] for rows in problems]
        solutions: list[Solution | InputError] = []
        for index, (case, formula) in enumerate(zip(cases, optima(cases), strict=True)):
            try:
                solutions.append(solve(case, formula, step(progress, index, len(cases))))
            except InputError as error:
                solutions.append(error)
        return solutions

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        case, rule, outcome = solution.case, solution.rule, solution.outcome
        advice = (
            f"{_what_to_order(rule)}: {rounded(outcome.backorder_rate, 3)} backorders {units.each}, "
            f"{units.money_rate(outcome.cost_rate)}."
        )
        warnings = []
        why = doubt(case, solution.formula)
        if why:
            warnings.append(f"The paper's formula does not hold here: {why}. The advised rule and its cost are exact.")
        if solution.fill_rate < 0.5:
            warnings.append("Most demands will wait, because a backorder costs little beside holding. Check its cost.")
        economic = (2 * case.demand_rate * case.buy_order_cost / case.ready_holding) ** 0.5
        if rule.batches == rule.repair_batch == 1 and rule.buy_quantity > 3 * economic + 10:
            warnings.append(
                "So little is repaired that one batch per purchase forces a large purchase. "
                "Try 0 as the share repairable."
            )
        values: dict[str, Cell] = {
            "batches_per_cycle": rule.batches,
            "repair_batch": rule.repair_batch,
            "buy_quantity": rule.buy_quantity,
            "cost_rate": outcome.cost_rate,
            "backorder_rate": outcome.backorder_rate,
            "fill_rate": solution.fill_rate,
            "cycle_issues": rule.cycle,
            "first_batch_at": rule.first_batch_at if rule.batches else None,
            "start_position": rule.start_position,
            "repair_lead_issues": rule.repair_lead if rule.batches else None,
            "buy_lead_issues": rule.buy_lead if rule.buy_quantity else None,
            "trigger_rule": _when_to_order(rule) or f"{_what_to_order(rule)}.",
            "formula_valid": "no" if why else "yes",
        }
        if solution.formula:
            values |= {f"formula_{name}": getattr(solution.formula, name) for name in _FORMULA_FIGURES}
            if not (rule.batches and rule.buy_quantity):
                values["formula_buy_level" if rule.batches else "formula_repair_level"] = None
        note = "Lumpiness under 1 is taken as 1 for the advised rule, which errs on the safe side." * (
            case.variance_to_mean < 1
        )
        return [Answer(advice, values, tuple(warnings), note)]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        advice = f"{self.answers(solution, units)[0].advice} {_when_to_order(solution.rule)}"
        return describe(solution, advice.strip(), units)

    def performances(self, solution: Solution) -> list[Performance]:
        return [Performance(solution.outcome.cost_rate, solution.fill_rate)]

    def todays(self, solution: Solution) -> list[Performance | None]:
        rule = todays_rule(solution.case)
        return [performance_of(solution.case, rule) if rule else None]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        case = solution.case
        at_random = case.simulated_condemnation == "random" and 0 < case.recovery_rate < 1
        worlds = [("The advice", solution.rule, False), *[("Condemned at random", solution.rule, True)] * at_random]
        if case.simulated_rule == "both" and solution.formula:
            worlds.append(
                (
                    "The paper's two levels" + ", condemned at random" * at_random,
                    two_level_rule(case, solution.formula),
                    at_random,
                )
            )
        return [
            Scenario(
                title,
                partial(play, case, rule, random),
                [performance_of(case, rule)],
                10 * (issues_in_lead_time(case) + rule.cycle),
            )
            for title, rule, random in worlds
        ]

    def decision(self, solution: Solution) -> float:
        return solution.rule.repair_batch or solution.rule.buy_quantity

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return [performance_of(cases[0], rebalanced(solution, cases[0]))]
