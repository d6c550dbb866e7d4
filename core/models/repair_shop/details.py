"""Figures, plots and tables."""

import math
from collections.abc import Sequence

import numpy as np

from core.basics.progress import Progress
from core.basics.report import Column, Figure, Mark, Plot, Report, Series, Table, spread
from core.basics.units import Units, percent, rounded, whole
from core.maths.arrays import Array
from core.models.repair_shop.case import MOST_STOCK
from core.models.repair_shop.chain import Chain, Valued
from core.models.repair_shop.solver import Levels, Solution, first_repair

_STATE = "Failed units at the review"
_COST = "Cost ({money} per cycle)"


def _star(solution: Solution) -> Mark:
    case, running = solution.case, solution.running
    if case.budget is not None:
        meaning = "Chosen within the limits"
    else:
        meaning = "Least cost" if case.fixed_stock_level is None else "Stock level as fixed"
    return Mark(f"{meaning}: own {whole(running.stock_level)}", running.stock_level, running.cost_per_cycle)


def _first_repairs(policies: Sequence[Valued]) -> Column:
    return Column("First repair at", [first_repair(policy.left) for policy in policies], infinite="never")


def _by_stock_level(solution: Solution, levels: Levels, units: Units, progress: Progress) -> tuple[Plot, Table]:
    case, stock = solution.case, solution.running.stock_level
    last = min(MOST_STOCK, max(10, stock * 3 // 2 + 2, round(1.5 * solution.mean_used)))
    stocks = spread(0, last, 36 if case.customers < 300 else 14, stock)
    policies = []
    for index, level in enumerate(stocks.tolist()):
        progress(index / len(stocks))
        policies.append(levels.at(level))
    variable, fixed = np.array([policy.variable_cost for policy in policies]), case.stock_cost * stocks
    curves = (
        Series("Total", stocks, variable + fixed, "dots"),
        Series("Variable", stocks, variable),
        Series("Fixed", stocks, fixed),
    )
    columns = (
        Column("Spares", stocks),
        Column(units.fill(_COST), variable + fixed, "money"),
        Column("Variable", variable, "money"),
        Column("Fixed", fixed, "money"),
        _first_repairs(policies),
    )
    return (
        Plot("Cost against stock level", "Spares owned", units.fill(_COST), curves, (_star(solution),)),
        Table("Cost by stock level", columns, int(np.searchsorted(stocks, stock))),
    )


def _by_state(chain: Chain, left: Array, threshold: float) -> tuple[Plot, Plot, Table]:
    shares, repaired = chain.long_run(left), chain.states - left
    seen = chain.states[: max(int(np.flatnonzero(shares > 1e-4 * shares.max())[-1]), chain.stock) + 2]
    bars = Series("Reviews", seen, 100 * shares[seen], "bars")
    marks = (Mark("Repair from here", threshold, 100 * shares[int(threshold)]),) if threshold < len(seen) else ()
    columns = (
        Column(_STATE, chain.states),
        Column("Repair", repaired),
        Column("Customers waiting", chain.waiting),
        Column("Share of reviews", shares, "share"),
    )
    return (
        Plot("Failed units in the long run", _STATE, "Share of reviews (%)", (bars,), marks),
        Plot("Repair rule", _STATE, "Units to repair", (Series("Repair", seen, repaired[seen], "steps"),)),
        Table("Rule by state", columns, int(threshold) if threshold < math.inf else None),
    )


def _iterations(chain: Chain, steps: Sequence[Valued], units: Units) -> Table:
    fixed = chain.case.stock_cost * chain.stock
    columns = (
        Column("Step", range(1, len(steps) + 1)),
        _first_repairs(steps),
        Column("States that wait", [int(np.sum(step.left == chain.states)) for step in steps]),
        Column(units.fill(_COST), [step.variable_cost + fixed for step in steps], "money"),
    )
    return Table("Howard's iterations", columns)


def _closing_down(closing: Sequence[Valued], long_run_cost: float, units: Units) -> tuple[Plot, Table]:
    title, to_go = "If the shop will close", np.arange(1, len(closing) + 1)
    costs = np.array([each.variable_cost for each in closing])
    curves = (
        Series("Closing", to_go, costs / to_go, "dots"),
        Series("Long run", [1, len(closing)], [long_run_cost] * 2),
    )
    columns = (
        Column("Cycles to go", to_go),
        _first_repairs(closing),
        Column("Variable cost to the end, from no failed units", costs, "money"),
    )
    return Plot(title, "Cycles to go", units.fill("Variable cost ({money} per cycle)"), curves), Table(title, columns)


def describe(solution: Solution, units: Units, progress: Progress) -> Report:
    running, levels = solution.running, Levels(solution.case)
    chain, threshold = levels.chain(running.stock_level), running.repair_threshold
    cost_plot, cost_table = _by_stock_level(solution, levels, units, progress)
    shares_plot, rule_plot, rule_table = _by_state(chain, solution.left, threshold)
    steps = chain.howard(chain.threshold_policy(1), levels.any_quantity)
    closing = chain.closing_down(solution.case.horizon, levels.any_quantity)
    closing_plot, closing_table = _closing_down(closing, steps[-1].variable_cost, units)
    figures = (
        Figure("Spares", rounded(running.stock_level)),
        Figure("Repair at", f"{whole(threshold)} failed" if threshold < math.inf else "never"),
        Figure("Cost a cycle", units.money(running.cost_per_cycle)),
        Figure("Cycles ending out of stock", percent(running.stock_out_chance)),
    )
    plots = (cost_plot, shares_plot, rule_plot, closing_plot)
    return Report("", figures, plots, (cost_table, rule_table, _iterations(chain, steps, units), closing_table))
