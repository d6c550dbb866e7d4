"""Figures, plots and tables."""

from collections.abc import Sequence

import numpy as np

from core.basics.progress import Progress
from core.basics.report import Cell, Figure, Mark, Plot, Report, Series, Style, Table, spread, table_of_rows
from core.basics.units import Units, percent, rounded, whole
from core.maths.arrays import Array
from core.maths.counts import demand_chances, mean_of
from core.modelling.performance import overall
from core.models.base_spares.case import Case, base_name, work_at_depot
from core.models.base_spares.pipeline import Pipeline, Stocking, parts_out
from core.models.base_spares.solver import Solution, pipelines

TARGETS = (0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99)
MOST_CURVES = 8
PARTS = ("In the base shop", "At the depot", "Travelling")


def _levels(pipeline: Pipeline, stock: int) -> Array:
    last = max(int(np.argmax(pipeline.ready >= 0.999)), stock) + 2
    return spread(0, max(stock, min(last, len(pipeline.cost) - 1)), 120, stock)


def _units_out_plot(name: str, pipeline: Pipeline, parts: Sequence[Array], stock: int) -> Plot:
    levels = _levels(pipeline, stock)

    def chances_at(chances: Array) -> Array:
        return np.asarray(100 * np.append(chances, 0)[np.minimum(levels, len(chances))])

    total = chances_at(pipeline.units_out)
    series = [Series(label, levels, chances_at(part)) for label, part in zip(PARTS, parts, strict=False)]
    return Plot(
        f"Units out of service: {name}",
        "Units",
        "Share of time (%)",
        (Series("All", levels, total, "bars"), *series),
        (Mark(f"Advised stock: {whole(stock)}", stock, float(total[levels == stock][0])),),
    )


def _loads(solution: Solution, names: Sequence[str]) -> Table:
    cases = solution.cases
    shops = [(name, case.base_channels, case.base_work) for name, case in zip(names, cases, strict=True)]
    shops.append(("Depot", cases[0].depot_channels, work_at_depot(cases)))
    rows = [(name, channels, work, channels and work / channels) for name, channels, work in shops]
    return table_of_rows("Shop loads", ("Shop", "Channels", "Channels' worth of work", ("Load", "share")), rows)


def _stars(cases: Sequence[Case], stockings: Sequence[Stocking]) -> list[tuple[str, Stocking]]:
    """Only the rightmost has a label, since several would run into each other."""
    label = "Least cost" + " on target" * any(case.min_fill_rate or case.min_ready_rate for case in cases)
    rightmost = max(stockings, key=lambda each: each.stock_level)
    return [(label if each is rightmost else "", each) for each in stockings]


def _notes(cases: Sequence[Case]) -> tuple[str, ...]:
    found = []
    if not any(case.kept_rate for case in cases) and any(case.base_channels for case in cases):
        found.append('The base channels are not used, as "Repaired at base" is 0.')
    if not any(case.sent_rate for case in cases) and cases[0].depot_channels:
        found.append("The depot channels are not used, as nothing goes to the depot.")
    if any(0 < case.shortage_cost < case.holding_cost for case in cases):
        found.append("A backorder costs less than a spare on the shelf. Check that both costs are for the same time.")
    return tuple(found)


def describe(solution: Solution, units: Units, progress: Progress) -> Report:
    cases, stockings = solution.cases, solution.stockings
    names = [base_name(cases, row) for row in range(len(cases))]
    cost_label = units.fill("Cost ({money} per {time})")
    measures: tuple[str | tuple[str, Style], ...] = (
        "Stock",
        (cost_label, "money"),
        ("Fill rate", "share"),
        ("Ready rate", "share"),
        "Backorders waiting",
    )
    if cases[0].systems:
        measures += (("Systems running", "share"),)
    costs, fills, spreads = [], [], []
    rows: dict[str, list[tuple[Cell, ...]]] = {key: [] for key in ("out", "targets", "ample", "levels")}
    for row, (name, case, best, pipeline) in enumerate(
        zip(names, cases, stockings, pipelines(cases, solution.stocks), strict=True)
    ):
        progress(row / len(cases))
        parts = () if case.systems else parts_out(cases, row)  # in a finite fleet they are not independent
        rows["out"].append((name, *(map(mean_of, parts) if parts else [None] * 3), mean_of(pipeline.units_out)))
        for target in TARGETS:
            by_fill = pipeline.at(pipeline.best_stock(target, 0))
            by_ready = pipeline.at(pipeline.best_stock(0, target))
            rows["targets"].append(
                (
                    name,
                    target,
                    by_fill.stock_level,
                    by_fill.fill_rate,
                    by_fill.cost_rate,
                    by_ready.stock_level,
                    by_ready.ready_rate,
                    by_ready.cost_rate,
                )
            )
        ample = Pipeline.facing(case, demand_chances(case.base_work + case.depot_work + case.travelling)).best()
        real = pipeline.at(ample.stock_level)
        rows["ample"].append(
            (name, best.stock_level, ample.stock_level, ample.fill_rate, real.fill_rate, real.cost_rate)
        )
        levels = _levels(pipeline, best.stock_level)
        tried = [pipeline.at(level) for level in levels.tolist()]
        rows["levels"] += [(name, *vars(each).values()) for each in tried]
        if row < MOST_CURVES:
            costs.append(Series(name, levels, [each.cost_rate for each in tried], "dots"))
            fills.append(Series(name, levels, [100 * each.fill_rate for each in tried], "dots"))
            spreads.append(_units_out_plot(name, pipeline, parts, best.stock_level))

    shown = _stars(cases[:MOST_CURVES], stockings[:MOST_CURVES])
    which = f" (first {MOST_CURVES} bases)" * (len(cases) > MOST_CURVES)
    plots = (
        Plot(
            f"Cost against stock{which}",
            "Spares stocked",
            cost_label,
            tuple(costs),
            tuple(Mark(star, each.stock_level, each.cost_rate) for star, each in shown),
        ),
        Plot(
            f"Fill rate against stock{which}",
            "Spares stocked",
            "Fill rate (%)",
            tuple(fills),
            tuple(Mark(star, each.stock_level, 100 * each.fill_rate) for star, each in shown),
        ),
        *spreads,
    )
    stock_rows = [(name, *vars(each).values()) for name, each in zip(names, stockings, strict=True)]
    loads = _loads(solution, names)
    tables = (
        table_of_rows("Stock by base", ("Base", *measures), stock_rows),
        table_of_rows(
            "Service targets",
            (
                "Base",
                ("Target", "share"),
                "Stock for that fill rate",
                ("Fill rate", "share"),
                (cost_label, "money"),
                "Stock for that ready rate",
                ("Ready rate", "share"),
                ("Its cost", "money"),
            ),
            rows["targets"],
        ),
        table_of_rows("Cost by stock", ("Base", *measures), rows["levels"]),
        table_of_rows("Average units out", ("Base", *PARTS, "All"), rows["out"]),
        loads,
        table_of_rows(
            "If channels were unlimited",
            (
                "Base",
                "Advised stock",
                "Stock if unlimited",
                ("Fill rate it promises", "share"),
                ("Fill rate it gives", "share"),
                ("What it really costs", "money"),
            ),
            rows["ample"],
        ),
    )
    figures = (
        Figure("Spares in all", rounded(sum(each.stock_level for each in stockings))),
        Figure(f"Cost {units.each}", units.money(sum(each.cost_rate for each in stockings))),
        Figure(
            "Met from the shelf",
            percent(overall([each.performance(case) for case, each in zip(cases, stockings, strict=True)]).service),
        ),
        Figure("Depot load", loads.columns[-1].text(len(cases))),
    )
    return Report("", figures, plots, tables, notes=_notes(cases))
