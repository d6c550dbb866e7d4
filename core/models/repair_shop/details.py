"""Figures, plots and tables."""

import math

import numpy as np

from core.basics.progress import Progress
from core.basics.report import Column, Figure, Mark, Plot, Report, Series, Table, spread
from core.basics.units import Units, percent, rounded
from core.models.repair_shop.case import MOST_STOCK
from core.models.repair_shop.solver import Levels, Solution, first_repair


def describe(solution: Solution, units: Units, progress: Progress) -> Report:
    case, running = solution.case, solution.running
    stock, threshold, levels = running.stock_level, running.repair_threshold, Levels(case)
    last = min(MOST_STOCK, max(10, stock * 3 // 2 + 2, round(1.5 * levels.demand.means[-1])))
    stocks = spread(0, last, 36 if case.customers < 300 else 14, stock)
    policies = []
    for index, level in enumerate(stocks.tolist()):
        progress(index / len(stocks))
        policies.append(levels.at(level))
    variable, fixed = np.array([policy.variable_cost for policy in policies]), case.stock_cost * stocks

    chain = levels.chain(stock)
    shares, states = chain.long_run(solution.left), chain.states
    repaired = states - solution.left
    seen = states[: max(int(np.flatnonzero(shares > 1e-4 * shares.max())[-1]), stock) + 2]
    steps = chain.howard(chain.threshold_policy(1), levels.any_quantity)
    closing = chain.closing_down(case.horizon, levels.any_quantity)
    to_go = np.arange(1, case.horizon + 1)
    cost_label, state_label = units.fill("Cost ({money} per cycle)"), "Failed units at the review"
    repairs = threshold < len(seen)
    plots = (
        Plot(
            "Cost against stock level", "Spares owned", cost_label,
            (Series("Total", stocks, variable + fixed, "dots"), Series("Variable", stocks, variable),
             Series("Fixed", stocks, fixed)),
            (Mark(f"Own {stock}", stock, running.cost_per_cycle),),
        ),
        Plot(
            "Failed units in the long run", state_label, "Share of reviews (%)",
            (Series("Reviews", seen, 100 * shares[seen], "bars"),),
            (Mark("Repair from here", threshold, 100 * shares[int(threshold)]),) if repairs else (),
        ),
        Plot("Repair rule", state_label, "Units to repair", (Series("Repair", seen, repaired[seen], "steps"),)),
        Plot(
            "If the shop will close", "Cycles to go", units.fill("Variable cost ({money} per cycle)"),
            (Series("Closing", to_go, [each.variable_cost for each in closing] / to_go, "dots"),
             Series("Long run", [1, case.horizon], [steps[-1].variable_cost] * 2)),
        ),
    )  # fmt: skip
    tables = (
        Table(
            "Cost by stock level",
            (
                Column("Spares", stocks),
                Column(cost_label, variable + fixed, "money"),
                Column("Variable", variable, "money"),
                Column("Fixed", fixed, "money"),
                Column("First repair at", [first_repair(policy.left) for policy in policies], infinite="never"),
            ),
            int(np.searchsorted(stocks, stock)),
        ),
        Table(
            "Rule by state",
            (
                Column(state_label, states),
                Column("Repair", repaired),
                Column("Customers waiting", chain.waiting),
                Column("Share of reviews", shares, "share"),
            ),
            int(threshold) if threshold < math.inf else None,
        ),
        Table(
            "Howard's iterations",
            (
                Column("Step", range(1, len(steps) + 1)),
                Column("First repair at", [first_repair(step.left) for step in steps], infinite="never"),
                Column("States that wait", [int(np.sum(step.left == states)) for step in steps]),
                Column(cost_label, [step.variable_cost + case.stock_cost * stock for step in steps], "money"),
            ),
        ),
        Table(
            "If the shop will close",
            (
                Column("Cycles to go", to_go),
                Column("First repair at", [first_repair(each.left) for each in closing], infinite="never"),
                Column(
                    "Variable cost to the end, from no failed units",
                    [each.variable_cost for each in closing],
                    "money",
                ),
            ),
        ),
    )
    figures = (
        Figure("Spares", rounded(stock)),
        Figure("Repair at", f"{threshold:,} failed" if threshold < math.inf else "never"),
        Figure("Cost a cycle", units.money(running.cost_per_cycle)),
        Figure("Cycles ending out of stock", percent(running.stock_out_chance)),
    )
    return Report("", figures, plots, tables)
