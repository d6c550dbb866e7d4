"""Figures, plots and tables."""

import math

import numpy as np

from core.basics.report import Column, Figure, Mark, Plot, Report, Series, Table
from core.basics.units import Units, percent
from core.modelling.told import plain_span
from core.models.repair_or_scrap.solver import Costs, Solution

COST_LABEL = "Cost for one unit ({money} per {time})"


def _limit_words(solution: Solution, units: Units) -> str:
    if solution.limit in (0, math.inf):
        return "always repair" if solution.limit else "always scrap"
    return plain_span(solution.limit, units) if solution.case.limit_on == "time" else units.money(solution.limit)


def _notes(solution: Solution, units: Units) -> tuple[str, ...]:
    """A limit above the price of a new unit looks wrong unless it is explained."""
    case = solution.case
    if case.limit_on == "cost" and solution.limit > case.replacement_cost and case.lead_time > case.mean_repair_time:
        sooner = plain_span(case.lead_time - case.mean_repair_time, units)
        return (
            f"The limit is above the cost of a new unit because a repair ends the time down {sooner} sooner. "
            "That holds only if no spare is on the shelf.",
        )
    return ()


def describe(solution: Solution, units: Units) -> Report:
    case, best = solution.case, solution.limit
    costs = Costs([case])
    last = max(float(costs.estimate.age_at_score(2.0)[0]), 1.5 * best if best < math.inf else 0)
    limits = np.linspace(0, last, 201)
    curve, choices = costs.at(limits), costs.at(np.array([best, math.inf, 0]))
    limit_label = units.fill("Repair limit ({time}s)" if costs.by_time else "Repair limit ({money})")
    cost_label = units.fill(COST_LABEL)
    shown = best < math.inf
    plots = (
        Plot(
            "Cost against repair limit",
            limit_label,
            cost_label,
            (
                Series("With the limit", limits, curve.cost_rate),
                Series("Always repair", [0, last], [choices.cost_rate[1]] * 2),
                Series("Always scrap", [0, last], [choices.cost_rate[2]] * 2),
            ),
            (Mark("Least cost", best, solution.cost_rate),) * shown,
        ),
        Plot(
            "Scrapping and availability",
            limit_label,
            "Share (%)",
            (
                Series("Failed units scrapped", limits, 100 * curve.share_scrapped),
                Series("Time running", limits, 100 * curve.availability),
            ),
            (Mark("Limit of least cost", best, 100 * solution.share_scrapped),) * shown,
        ),
    )
    tables = tuple(
        Table(
            title,
            (
                first,
                Column(cost_label, outcome.cost_rate[::every], "money"),
                Column("Scrapped", outcome.share_scrapped[::every], "share"),
                Column("Availability", outcome.availability[::every], "share"),
            ),
            best_row,
        )
        for title, first, outcome, every, best_row in (
            (
                "The choices",
                Column("Rule", ["The advised limit", "Always repair", "Always scrap"]),
                choices,
                1,
                0,
            ),
            ("Cost by limit", Column(limit_label, limits[::5]), curve, 5, None),
        )
    )
    figures = (
        Figure("Repair limit", _limit_words(solution, units)),
        Figure(f"Cost {units.each}, for one running unit", units.money(solution.cost_rate)),
        Figure("Failed units scrapped", percent(solution.share_scrapped)),
        Figure("Availability", percent(solution.availability)),
    )
    return Report("", figures, plots, tables, notes=_notes(solution, units))
