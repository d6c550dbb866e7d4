"""Figures, plots and tables."""

import numpy as np

from core.basics.progress import Progress
from core.basics.report import Column, Figure, Mark, Plot, Report, Series, Table, spread, table_of_rows
from core.basics.units import Units, counted, percent, rounded
from core.models.on_site_spares.delivery_rules import RULES, rule_words
from core.models.on_site_spares.solver import (
    PARTS,
    Solution,
    amounts,
    best_spares,
    break_evens,
    mcmasters_cost_per_period,
    prices,
)


def _rules_table(solution: Solution, cost_label: str, rate_label: str) -> Table:
    found, periods = {rule.name: rule for rule in solution.delivery_rules}, solution.case.periods
    rows = [
        (title, rule_words(name, rule.setting), rule.spares, rule.cost, rule.cost / periods, rule.fill_rate)
        if (rule := found.get(name))
        else (title, "never pays", None, None, None, None)
        for name, title in RULES.items()
    ]
    headings = ("Rule", "Send the truck", "Spares")
    return table_of_rows(
        "Delivery rules",
        (*headings, (cost_label, "money"), (rate_label, "money"), ("Needs met on site", "share")),
        rows,
        list(RULES).index(solution.best_rule.name) if solution.best_rule else None,
    )


def describe(solution: Solution, units: Units, progress: Progress) -> Report:
    case, best = solution.case, solution.spares
    n, p, price = case.periods, case.demand_probability, prices(case)
    parts = price[:, None] * amounts(n, p)
    total = parts.sum(axis=0)
    levels = spread(0, min(n, max(2 * best, best + 8)), 150, best)
    cost_label = units.fill("Cost ({money} per interval)")
    rate_label = units.fill("Cost ({money} per period)")
    optimum = (Mark(f"Least cost: keep {best}", best, solution.expected_cost),)
    # Among other cases' curves, some lie lower.
    advised = (Mark(f"This case: keep {best}", best, solution.expected_cost),)

    interval = solution.best_interval
    first, last = (case.shortest_interval, case.longest_interval) if case.longest_interval else (1, 2 * n)
    intervals = spread(first, last, 60, *([interval.periods] if interval else [n]))
    spares_by_n, cost_by_n = np.array([best_spares(case, int(each), p) for each in intervals]).T
    progress(0.5)
    chances = np.unique(np.append(np.linspace(0, 1, 21).round(2), p))
    cost_by_p = np.array([price @ amounts(n, float(each)) for each in chances])
    spares_by_p = cost_by_p.argmin(axis=1)
    other_intervals = sorted({max(1, n // 2), n, 2 * n})
    interval_label, chance_label = "Periods between trucks", "Chance the part is needed (%)"
    plots = (
        Plot(
            "Cost and its parts against spares",
            "Spares on site",
            cost_label,
            (
                Series("Total", levels, total[levels], "dots"),
                *(Series(name, levels, part[levels]) for name, part in zip(PARTS, parts, strict=True)),
            ),
            optimum,
        ),
        Plot(
            "Best spares against truck interval",
            interval_label,
            "Spares on site",
            (Series("Best spares", intervals, spares_by_n, "steps"),),
            (Mark("This case", n, best),) * (first <= n <= last),
        ),
        Plot(
            "Best spares against chance of need",
            chance_label,
            "Spares on site",
            (Series("Best spares", 100 * chances, spares_by_p, "dots"),),
            (Mark("This case", 100 * p, best),),
        ),
        Plot(
            "Cost per period against truck interval",
            interval_label,
            rate_label,
            (Series("With the best spares", intervals, cost_by_n / intervals, "dots"),),
            (
                Mark(
                    "Least cost in the range" if interval.at_range_end else "Least cost",
                    interval.periods,
                    interval.cost_per_period,
                )
                if interval
                else Mark("This case", n, solution.expected_cost / n),
            ),
        ),
        Plot(
            "Cost against spares, by truck interval",
            "Spares on site",
            cost_label,
            tuple(
                Series(counted(each, "period"), shown := spread(0, each, 150), (price @ amounts(each, p))[shown])
                for each in other_intervals
            ),
            advised,
            log_y=True,
        ),
        Plot(
            "Cost against spares, by chance of need",
            "Spares on site",
            cost_label,
            tuple(
                Series(percent(each), shown := spread(0, n, 150), cost_by_p[chances == each][0, shown])
                for each in sorted({0.1, 0.5, 0.8, p})
            ),
            advised,
            log_y=True,
        ),
        Plot(
            "Cost against chance of need",
            chance_label,
            cost_label,
            tuple(
                Series(counted(each, "spare"), 100 * chances, cost_by_p[:, each])
                for each in sorted({0, best, n // 2, n})
            ),
            (Mark("This case", 100 * p, solution.expected_cost),),
            log_y=True,
        ),
    )

    ties = [
        (
            name,
            float(now),
            "none" if tie is None else tie,
            "No value of it changes whether spares pay."
            if tie is None
            else f"Spares pay while it is {'below' if index < 2 else 'above'} the break-even.",
        )
        for index, (name, now, tie) in enumerate(zip(PARTS, price, break_evens(case), strict=True))
    ]
    tables = (
        Table(
            "Cost by spares",
            (
                Column("Spares", levels),
                Column(cost_label, total[levels], "money"),
                *(Column(name, part[levels], "money") for name, part in zip(PARTS, parts, strict=True)),
            ),
            int(np.searchsorted(levels, best)),
        ),
        table_of_rows("Break-even", ("Cost", ("Now", "money"), ("Break-even", "money"), "Meaning"), ties),
        Table(
            "By truck interval",
            (
                Column(interval_label, intervals),
                Column("Best spares", spares_by_n),
                Column(cost_label, cost_by_n, "money"),
                Column(rate_label, cost_by_n / intervals, "money"),
            ),
            int(np.searchsorted(intervals, interval.periods)) if interval else None,
        ),
        Table(
            "By chance of need",
            (
                Column("Chance", chances, "share"),
                Column("Best spares", spares_by_p),
                Column(cost_label, cost_by_p.min(axis=1), "money"),
            ),
        ),
        table_of_rows(
            "Cost per period",
            ("Way of working", (rate_label, "money")),
            [
                ("With the advised spares", solution.expected_cost / n),
                ("Without spares", solution.cost_without_spares / n),
                (
                    "Without spares, by Berry's eq. 17 (truck and waiting only)",
                    mcmasters_cost_per_period(case),
                ),
            ],
        ),
    )
    figures = [
        Figure("Spares on site", rounded(best)),
        Figure("Cost per interval", units.money(solution.expected_cost)),
        Figure("Without spares", units.money(solution.cost_without_spares)),
        Figure("Needs met on site", percent(solution.fill_rate)),
    ]
    if interval:
        label = "Cheapest interval is the range's end" if interval.at_range_end else "Best truck interval"
        figures.append(Figure(label, counted(interval.periods, "period")))
    if solution.delivery_rules:
        return Report("", tuple(figures), plots, (_rules_table(solution, cost_label, rate_label), *tables))
    return Report("", tuple(figures), plots, tables)
