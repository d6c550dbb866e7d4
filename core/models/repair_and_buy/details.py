"""Figures, plots and tables."""

import numpy as np

from core.basics.report import Column, Figure, Plot, Report, Series, Table
from core.basics.units import Units, percent, rounded, whole
from core.models.repair_and_buy.count_details import schedule_table, stock_plots
from core.models.repair_and_buy.instructions import trigger_words, values_of
from core.models.repair_and_buy.paper_details import comparison_table, paper_details
from core.models.repair_and_buy.pool_details import POOL_MEANING, pool_details
from core.models.repair_and_buy.pool_rule import PoolRule
from core.models.repair_and_buy.solver import Solution


def _cost_split(solution: Solution, units: Units) -> tuple[Plot, Table]:
    outcome = solution.outcome
    names = ("Ordering", "Holding ready units", "Holding carcasses", "Backorders")
    parts = np.array((outcome.ordering, outcome.ready_holding, outcome.carcass_holding, outcome.backorder_cost))
    label = units.fill("Cost ({money} per {time})")
    columns = (
        Column("Part", names),
        Column(label, parts, "money"),
        Column("Share", parts / (parts.sum() or 1), "share"),
    )
    bars = Series("Advised rule", parts, range(len(names)), "bars")
    return Plot("Where the cost goes", label, "", (bars,), categories=names), Table("Cost split", columns)


def describe(solution: Solution, units: Units) -> Report:
    case, rule, outcome = solution.case, solution.rule, solution.outcome
    figures = [
        Figure("Repair batch", rounded(rule.repair_batch) if rule.repair_batch else "no repair"),
        Figure("Buy at a time", rounded(rule.buy_quantity) if rule.buy_quantity else "none"),
        Figure(f"Cost {units.each}", units.money(outcome.cost_rate)),
        Figure("Met from the shelf", percent(solution.fill_rate)),
    ]
    if isinstance(rule, PoolRule):
        figures.insert(0, Figure("Own", whole(rule.pool_size)))
        plots, tables = pool_details(case, rule, units)
        advice, notes = "", [POOL_MEANING]
    else:
        figures.insert(-1, Figure(f"Backorders {units.each}", rounded(outcome.backorder_rate, 3)))
        plots, tables = list(stock_plots(case, rule, units)), [schedule_table(rule)]
        # The figures above already say what the schedule costs.
        advice = trigger_words(values_of(rule, case.recovery_rate)) if rule.batches and rule.buy_quantity else ""
        notes = []
    split_plot, split = _cost_split(solution, units)
    paper_plots, paper_tables = paper_details(solution, solution.formula, units) if solution.formula else ([], [])
    return Report(
        advice,
        tuple(figures),
        (*plots, split_plot, *paper_plots),
        (*tables, comparison_table(solution, units), split, *paper_tables),
        notes=tuple(notes),
    )
