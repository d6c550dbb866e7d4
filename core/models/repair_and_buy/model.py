"""The model as the tabs and commands see it."""

from collections.abc import Mapping, Sequence

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import Units, rounded
from core.modelling.abilities import ComparedWithToday, ImpliesCells, Simulated, Swept
from core.modelling.example import example, lifelike
from core.modelling.model import Answer, Output
from core.modelling.performance import Performance, Scenario, Words
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.details import describe
from core.models.repair_and_buy.formula import doubt
from core.models.repair_and_buy.instructions import Schedule, advice_words, rule_in, trigger_words, values_of
from core.models.repair_and_buy.other_rules import kept_under, performance_of, todays_rule, two_level_rule
from core.models.repair_and_buy.pool_rule import PoolRule
from core.models.repair_and_buy.remarks import note_of, warnings_of
from core.models.repair_and_buy.simulation import scenario
from core.models.repair_and_buy.solver import Solution, solve_all

_PAPER = {
    "demand_rate": 1000,
    "variance_to_mean": 1,
    "recovery_rate": 0.9,
    "buy_lead_time": 1,
    "repair_lead_time": 0.25,
    "buy_order_cost": 750,
    "repair_order_cost": 100,
    "backorder_cost": 1000,
    "ready_holding_cost": 200,
    "carcass_holding_cost": 20,
    "rule": "pool",
}
_FORMULA_FIGURES = ("batches", "repair_batch", "buy_quantity", "repair_level", "buy_level", "cost_rate")


class RepairAndBuy(
    Simulated[Case, Solution], ComparedWithToday[Case, Solution], Swept[Case, Solution], ImpliesCells[Case, Solution]
):
    name = "repair-and-buy"
    title = "Repair and buy"
    question = "Most failed units can be repaired and the rest are bought new. How many at a time, and when?"
    case_type = Case
    words = Words(
        "Repair batch, or purchase if none", "Fill rate", leaves_out="paying for the repairs and the new units"
    )
    decisions = ("pool_size", "repair_batch", "buy_quantity", "start_position", "cycle_issues")
    guessed_input = "backorder_cost"
    outputs = (
        Output("pool_size", "Own", optional=True),
        Output("batches_per_cycle", "Batches per purchase"),
        Output("repair_batch", "Repair batch"),
        Output("buy_quantity", "Buy at a time"),
        Output("cost_rate", "Cost ({money} per {time})", "money", totalled=True),
        Output("backorder_rate", "Backorders per {time}", totalled=True),
        Output("fill_rate", "Fill rate", "share"),
        Output("pool_value", "Worth of the pool ({money})", "money", totalled=True, optional=True),
        Output("spend_rate", "Repairs and new units ({money} per {time})", "money", totalled=True, optional=True),
        Output("cycle_issues", "Issues in a cycle"),
        Output("first_batch_at", "First batch at count"),
        Output("start_position", "On hand and due in at count 0"),
        Output("start_carcasses", "Carcasses waiting at count 0", optional=True),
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
        rule="pool",
    )
    examples = (
        example(
            "Freiheit (1967), Tables 1 and 2",
            {
                "formula_batches": "18",
                "formula_repair_batch": "34.999",
                "formula_cost_rate": "22473.00",
                "pool_size": "428",
                "cost_rate": "24680.26",
            },
            **_PAPER,
        ),
        example(
            "Table 4: repair takes half a year",
            {"formula_batches": "17", "formula_cost_rate": "30240.30"},
            **_PAPER | {"repair_lead_time": 0.5},
        ),
        example(
            "A slow, dear item (made up)",
            {"pool_size": "6", "cost_rate": "40810.31"},
            **_PAPER
            | {"demand_rate": 5, "recovery_rate": 0.8, "backorder_cost": 40000}
            | {"ready_holding_cost": 8000, "carcass_holding_cost": 5000},
        ),
    )

    def implied(self, texts: Mapping[str, str]) -> Mapping[str, str]:
        has_prices = "carrying_charge" in texts or "unit_price" in texts
        return {"holding_from": "prices"} if has_prices and "ready_holding_cost" not in texts else {}

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        (solution,) = solve_all(cases, progress)
        if isinstance(solution, InputError):
            raise solution
        return solution

    def solve_many(self, problems: Sequence[Sequence[Case]], progress: Progress) -> list[Solution | InputError]:
        return solve_all([rows[0] for rows in problems], progress)

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        case, outcome = solution.case, solution.outcome
        values = values_of(solution.rule, case.recovery_rate)
        values |= {
            "cost_rate": outcome.cost_rate,
            "backorder_rate": outcome.backorder_rate,
            "fill_rate": solution.fill_rate,
            "trigger_rule": trigger_words(values),
            "formula_valid": "no" if doubt(case, solution.formula) else "yes",
        }
        if case.holding_from == "prices" and case.unit_price:
            each_removal = case.recovery_rate * case.repair_price + (1 - case.recovery_rate) * case.unit_price
            values["spend_rate"] = case.demand_rate * each_removal
            if isinstance(solution.rule, PoolRule):
                values["pool_value"] = solution.rule.pool_size * case.unit_price
        if solution.formula:
            values |= {f"formula_{name}": getattr(solution.formula, name) for name in _FORMULA_FIGURES}
            if case.recovery_rate in (0, 1):
                values["formula_buy_level" if case.recovery_rate else "formula_repair_level"] = None
        backorders = f"{rounded(outcome.backorder_rate, 3)} backorders {units.each}"
        advice = advice_words(values, backorders, units.money_rate(outcome.cost_rate))
        return [Answer(advice, values, warnings_of(solution, units), note_of(solution))]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units)

    def performances(self, solution: Solution) -> list[Performance]:
        return [solution.outcome.performance(solution.case)]

    def todays(self, solution: Solution) -> list[Performance | None]:
        rule = todays_rule(solution.case)
        return [performance_of(solution.case, rule) if rule else None]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        case, values = solution.case, printed[0].values
        rule = rule_in(values)
        promised = Performance(
            float(values["cost_rate"] or 0), float(values["fill_rate"] or 0), solution.case.demand_rate
        )
        is_count = isinstance(rule, Schedule)
        others = [scenario("Condemned at random", case, rule, True, promised)] if is_count else []
        if case.simulated_rule == "both" and solution.formula:
            at_random = case.simulated_condemnation == "random" and 0 < case.recovery_rate < 1
            levels = two_level_rule(case, solution.formula)
            title = "The paper's two levels" + ", condemned at random" * at_random
            papers = rule_in(values_of(levels, case.recovery_rate))
            # The first of the others fills `simulated_stress_cost`, so what the user asked for goes first.
            others.insert(1 if at_random else 0, scenario(title, case, papers, at_random, performance_of(case, levels)))
        return [scenario("The advice", case, rule, not is_count, promised), *others]

    def decision(self, solution: Solution) -> float:
        return solution.rule.repair_batch or solution.rule.buy_quantity

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return [kept_under(solution, cases[0])]
