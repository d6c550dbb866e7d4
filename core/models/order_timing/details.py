"""Figures, plots and tables."""

import math
from functools import partial

import numpy as np

from core.basics.report import Column, Figure, Mark, Plot, Report, Series, Table, table_of_rows
from core.basics.units import Units, percent
from core.modelling.told import plain_span
from core.models.order_timing.case import POLICIES
from core.models.order_timing.cycle import Costs
from core.models.order_timing.solver import Solution, cycle_at
from core.models.order_timing.theorems import theory_of
from core.models.order_timing.wording import COST_LABEL, limit_words, notes, order_words


def describe(solution: Solution, units: Units) -> Report:
    case, best = solution.case, solution.order_at
    both = [each for each in (solution, solution.other_policy) if each]
    names = [POLICIES[each.case.policy] for each in both]

    costs = Costs.of([case])
    last = max(float(costs.life.age_at_score(2.0)[0, 0]), 1.3 * best if best < math.inf else 0)
    # Swapping very young units costs so much that it would flatten the rest of the plot.
    ages = np.linspace(0 if case.lead_time > last / 50 or best < last / 20 else last / 20, last, 201)
    cycle = cycle_at(case, ages)
    rate, lengths = cycle.cost_rate[0], np.maximum(cycle.length[0], 1e-300)
    age_label, cost_label = units.fill("Age at order ({time}s)"), units.fill(COST_LABEL)
    on_failure = Series("Order on failure", [0, last], [solution.cost_on_failure] * 2)
    marks = (Mark("Least cost", best, solution.cost_rate),) if best < math.inf else ()
    parts = {"Down": cycle.down_cost, "Orders" + " and repairs" * case.may_repair: cycle.order_cost}
    if case.policy == "hold":
        parts["Holding"] = cycle.shelf_cost
    split = [Series(name, ages, part[0] / lengths) for name, part in parts.items()]
    curves = [
        Series(name, ages, cycle_at(each.case, ages).cost_rate[0]) for name, each in zip(names, both, strict=True)
    ]
    both_marks = tuple(
        Mark(
            f"Least cost if {'kept' if each.case.policy == 'hold' else 'fitted at once'}", each.order_at, each.cost_rate
        )
        for each in both
        if ages[0] <= each.order_at <= last
    )
    plots = (
        Plot("Cost against order age", age_label, cost_label, (curves[0], on_failure), marks),
        Plot(
            "Availability against order age",
            age_label,
            "Time running (%)",
            (Series("Availability", ages, 100 * cycle.availability[0]),),
            (Mark("Age of least cost", best, 100 * solution.availability),) if marks else (),
        ),
        *[Plot("Both policies", age_label, cost_label, (*curves, on_failure), both_marks)] * (len(both) > 1),
        Plot("Where the cost goes", age_label, cost_label, (Series("Total", ages, rate), *split), marks),
    )

    theory = theory_of(solution)
    bound = "does not apply" if theory.upper_bound is None else theory.upper_bound
    tables = (
        Table(
            "Both policies" if len(both) > 1 else "This policy",
            (
                Column("When the spare arrives", names),
                Column(age_label, [each.order_at for each in both], infinite="on failure"),
                Column(cost_label, [each.cost_rate for each in both], "money"),
                Column("Availability", [each.availability for each in both], "share"),
                Column("Saving over ordering on failure", [each.saving_share for each in both], "share"),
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
    span = partial(plain_span, units=units)
    figures = (
        Figure("Order", order_words(best, units, span)),
        *[Figure("Repair", limit_words(case, solution.repair_limit or 0, units, span))] * case.may_repair,
        Figure(f"Cost {units.each}, for one running unit", units.money(solution.cost_rate)),
        Figure("Availability", percent(solution.availability)),
        Figure("Saving over ordering on failure", percent(solution.saving_share)),
    )
    return Report("", figures, plots, tables, notes=notes(solution, units))
