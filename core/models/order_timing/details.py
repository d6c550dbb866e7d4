"""Figures, plots and tables."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from core.basics.errors import InputError
from core.basics.report import Column, Figure, Mark, Plot, Report, Series, Table, table_of_rows
from core.basics.units import Units, percent
from core.models.order_timing.case import POLICIES
from core.models.order_timing.cycle import Costs
from core.models.order_timing.solver import Solution, cycle_at, solve_all
from core.models.order_timing.theorems import theory_of


def order_words(age: float, units: Units) -> str:
    if math.isinf(age):
        return "only on failure"
    return f"at age {units.span(age)}" if age else "at installation"


def limit_words(solution: Solution, units: Units) -> str:
    limit = solution.repair_limit or 0
    if limit in (0, math.inf):
        return "always" if limit else "never"
    return f"up to {units.span(limit) if solution.case.repair_limit_on == 'time' else units.money(limit)}"


def saving_share(solution: Solution) -> float:
    return max(0, 1 - solution.cost_rate / solution.cost_on_failure) if solution.cost_on_failure else 0.0


def describe(solution: Solution, units: Units) -> Report:
    case, best = solution.case, solution.order_at
    both = [solution]
    with suppress(InputError):  # the other policy may make no sense with these costs
        other = "swap" if case.policy == "hold" else "hold"
        both += solve_all([replace(case, policy=other, holding_cost=case.holding_cost_if_kept)])
    names = [POLICIES[each.case.policy] for each in both]
    if case.policy == "swap" and not case.holding_cost_if_kept:
        names[-1] += " (holding free)"

    costs = Costs.of([case])
    last = max(float(costs.life.age_at_score(2.0)[0, 0]), 1.3 * best if best < math.inf else 0)
    # Swapping very young units costs so much that it would flatten the rest of the plot.
    ages = np.linspace(0 if case.lead_time > last / 50 or best < last / 20 else last / 20, last, 201)
    cycle = cycle_at(case, ages)
    rate, lengths = cycle.cost_rate[0], np.maximum(cycle.length[0], 1e-300)
    age_label, cost_label = units.fill("Age at order ({time}s)"), units.fill("Cost ({money} per {time})")
    on_failure = Series("Order on failure", [0, last], [solution.cost_on_failure] * 2)
    marks = (Mark("Best", best, solution.cost_rate),) if best < math.inf else ()
    parts = {"Down": cycle.down_cost, "Orders" + " and repairs" * case.may_repair: cycle.order_cost}
    if case.policy == "hold":
        parts["Holding"] = cycle.shelf_cost
    split = [Series(name, ages, part[0] / lengths) for name, part in parts.items()]
    curves = [
        Series(name, ages, cycle_at(each.case, ages).cost_rate[0]) for name, each in zip(names, both, strict=True)
    ]
    plots = (
        Plot("Cost against order age", age_label, cost_label, (curves[0], on_failure), marks),
        Plot(
            "Availability against order age",
            age_label,
            "Time running (%)",
            (Series("Availability", ages, 100 * cycle.availability[0]),),
            (Mark("Best", best, 100 * solution.availability),) if marks else (),
        ),
        Plot("Both policies", age_label, cost_label, (*curves, on_failure), marks),
        Plot("Where the cost goes", age_label, cost_label, (Series("Total", ages, rate), *split), marks),
    )

    theory = theory_of(solution)
    bound = "does not apply" if theory.upper_bound is None else theory.upper_bound
    tables = (
        Table(
            "Both policies",
            (
                Column("When the spare arrives", names),
                Column(age_label, [each.order_at for each in both], infinite="on failure"),
                Column(cost_label, [each.cost_rate for each in both], "money"),
                Column("Availability", [each.availability for each in both], "share"),
                Column("Saving over ordering on failure", [saving_share(each) for each in both], "share"),
            ),
            0,
        ),
        Table(
            "Cost by order age",
            (
                Column(age_label, ages[::5]),
                Column(cost_label, rate[::5], "money"),
                *(Column(series.label, series.y[::5], "money") for series in split),
                Column("Availability", cycle.availability[0, ::5], "share"),
            ),
        ),
        table_of_rows(
            "The paper's theorems",
            ("Question", "Answer"),
            [
                ("Which case applies", theory.verdict),
                (units.fill("Upper bound on the best age ({time}s), Theorem 2 or 4"), bound),
            ],
        ),
    )
    figures = (
        Figure("Order", order_words(best, units)),
        *[Figure("Repair", limit_words(solution, units))] * case.may_repair,
        Figure(f"Cost {units.each}", units.money(solution.cost_rate)),
        Figure("Availability", percent(solution.availability)),
        Figure("Saving over ordering on failure", percent(saving_share(solution))),
    )
    return Report("", figures, plots, tables)
