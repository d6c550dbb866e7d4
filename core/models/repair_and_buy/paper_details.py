"""The paper's formula, set beside the advice."""

import math

import numpy as np

from core.basics.report import Cell, Column, Mark, Plot, Series, Table, spread, table_of_rows
from core.basics.units import Units
from core.maths.arrays import Array
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.count_rule import CountRule
from core.models.repair_and_buy.formula import Formula, Optimum, doubt
from core.models.repair_and_buy.solver import Solution

_CYCLE_FIGURES = (
    "Batches in a cycle",
    "Cycle length ({time}s)",
    "Buffer when a batch is due",
    "Buffer when a purchase is due",
)


def _cycle_of_rule(case: Case, rule: CountRule) -> tuple[Cell, ...]:
    return (
        rule.batches,
        rule.cycle / case.demand_rate,
        rule.repair_lead - case.demand_rate * case.repair_lead_time if rule.batches else None,
        rule.buy_lead - case.demand_rate * case.buy_lead_time if rule.buy_quantity else None,
    )


def _cycle_of_formula(case: Case, paper: Optimum) -> tuple[Cell, ...]:
    return (
        paper.batches,
        (paper.batches * paper.repair_batch + paper.buy_quantity) / case.demand_rate,
        paper.repair_buffer if paper.batches else None,
        paper.buy_buffer if paper.buy_quantity else None,
    )


def comparison_table(solution: Solution, units: Units) -> Table:
    case, rule, outcome, paper = solution.case, solution.rule, solution.outcome, solution.formula
    figures: dict[str, tuple[Cell, Cell]] = {
        "Repair batch": (rule.repair_batch, paper.repair_batch if paper else None),
        "Purchase quantity": (rule.buy_quantity, paper.buy_quantity if paper else None),
        "Backorders per {time}": (outcome.backorder_rate, paper.backorder_rate if paper else None),
        "Cost ({money} per {time})": (outcome.cost_rate, paper.cost_rate if paper else None),
    }
    ours = _cycle_of_rule(case, rule) if isinstance(rule, CountRule) else (None,) * len(_CYCLE_FIGURES)
    theirs = _cycle_of_formula(case, paper) if paper else (None,) * len(_CYCLE_FIGURES)
    figures |= zip(_CYCLE_FIGURES, zip(ours, theirs, strict=True), strict=True)
    return table_of_rows(
        "Rule and formula",
        ("Figure", "Advised rule", "Paper's formula" + " (not valid here)" * bool(doubt(case, paper))),
        [(units.fill(name), *pair) for name, pair in figures.items() if pair != (None, None)],
    )


def paper_details(solution: Solution, paper: Optimum, units: Units) -> tuple[list[Plot], list[Table]]:
    case, n = solution.case, paper.batches
    formula, cost_label = Formula([case]), units.fill("Cost ({money} per {time})")
    mixed = 0 < case.recovery_rate < 1
    batches = spread(1, max(25, 2 * n), 60, n) if mixed else np.array([n])
    plans = formula.settled(batches.astype(float))
    d, first_repair, first_buy = formula.procedure_1(plans)

    def feasible(repair_level: Array, buy_level: Array) -> list[str]:
        words = np.where(repair_level + plans.repair_batch >= buy_level, "yes", "no")
        return [
            word if mixed and np.isfinite(level) else "" for word, level in zip(words.tolist(), buy_level, strict=True)
        ]

    by_batches = Table(
        "Formula by batches",
        (
            Column("Batches", batches),
            Column(cost_label, plans.cost_rate, "money"),
            Column("Repair batch", plans.repair_batch),
            Column("Purchase", plans.buy_quantity),
            Column(units.fill("Cycle ({time}s)"), plans.next_cycle / case.demand_rate),
            Column("Repair buffer", plans.repair_buffer),
            Column("Purchase buffer", plans.buy_buffer),
            Column("Procedure 2: repair level", plans.repair_level),
            Column("Procedure 2: purchase level", plans.buy_level),
            Column("Procedure 2: feasible", feasible(plans.repair_level, plans.buy_level)),
            Column("Procedure 1: D", d),
            Column("Procedure 1: repair level", first_repair),
            Column("Procedure 1: purchase level", first_buy),
            Column("Procedure 1: feasible", feasible(first_repair, first_buy)),
        ),
        int(np.searchsorted(batches, n)),
    )
    # Step 2 starts from the purchase quantity that the plain lot-size formula gives.
    order_cost = case.buy_order_cost if case.recovery_rate < 1 else case.repair_order_cost
    start = math.sqrt(2 * order_cost * case.demand_rate / case.ready_holding) / (1 - case.recovery_rate or 1)
    steps = formula.trace(n, start)
    if not np.isfinite(steps[-1].cost_rate[0]):
        steps = formula.trace(n, (n * paper.repair_batch + paper.buy_quantity) / 2)
    trace = table_of_rows(
        "Formula iterations",
        ("Step", "Repair batch", "Purchase", "Repair level", "Purchase level", (cost_label, "money")),
        [
            (turn, s.repair_batch[0], s.buy_quantity[0], s.repair_level[0], s.buy_level[0], s.cost_rate[0])
            for turn, s in enumerate(steps, 1)
        ],
    )
    plot = Plot(
        f"Cost against batches (formula{', not valid here' * bool(doubt(case, paper))})",
        "Repair batches per purchase",
        cost_label,
        (Series("Formula", batches, plans.cost_rate, "dots"),),
        (Mark("Formula's least cost", n, paper.cost_rate),),
    )
    return [plot] * mixed, [by_batches, trace]
