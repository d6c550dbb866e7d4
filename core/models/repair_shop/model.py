"""The model as the tabs and commands see it."""

import math
from collections.abc import Mapping, Sequence

from core.model import Answer, Model, Output, example
from core.models.repair_shop.case import Case
from core.models.repair_shop.details import describe
from core.models.repair_shop.solver import Solution, solve
from core.progress import Progress
from core.report import Report
from core.units import Units, counted, percent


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


class RepairShop(Model[Case, Solution]):
    name = "repair-shop"
    title = "Repair shop"
    question = "Each repair run has a set-up cost. How many spares should the shop own, and when should it repair?"
    case_type = Case
    time_unit = "cycle"
    has_time_unit = False
    outputs = (
        Output("stock_level", "Spares", totalled=True),
        Output("repair_threshold", "Repair at", infinite="never"),
        Output("cost_per_cycle", "Cost ({money} per cycle)", "money", totalled=True),
        Output("stock_out_chance", "Cycles ending out of stock", "share"),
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
        tallied = texts.get("demand_counts", "").strip() and not texts.get("demand_distribution", "").strip()
        return {"demand_distribution": "observed"} if tallied else {}

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve(cases[0], progress)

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
        if case.mean_demand > case.customers:
            warnings.append("Mean demand exceeds the number of customers, and is cut to it. Check the two.")
        advice = (
            f"Own {counted(running.stock_level, 'spare')} and {rule}: out of stock in "
            f"{percent(running.stock_out_chance)} of cycles, {units.money(running.cost_per_cycle)} a cycle."
        )
        names = ("stock_level", "repair_threshold", "cost_per_cycle", "stock_out_chance")
        return [Answer(advice, {name: getattr(running, name) for name in names}, tuple(warnings))]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units, progress)
