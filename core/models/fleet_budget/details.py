"""The headline, figures, plots and tables."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.progress import Progress
from core.basics.report import Cell, Column, Figure, Mark, Plot, Report, Series, Table, table_of_rows
from core.basics.units import Units, counted, percent, rounded
from core.maths.arrays import Array
from core.maths.knapsack import efficient
from core.modelling.facts import DEPOT
from core.models.fleet_budget.case import METHODS
from core.models.fleet_budget.solver import Fleet, Plan, Solution, solve

MOST_POINTS = 400


def sites_of(fleet: Fleet) -> Iterator[tuple[int, int, int | None, str]]:
    """In the order of the answers: the item, the site's place in it, its input row if any, and its name."""
    for index, item in enumerate(fleet.items):
        for place, row in enumerate(item.base_rows):
            yield index, place, row, fleet.cases[row].base or "the base"
        yield index, len(item.bases), item.depot_row, DEPOT


def _outcome(plan: Plan) -> str:
    if plan.availability is None:
        return f"{rounded(plan.backorders)} backorders waiting at the bases"
    return f"{percent(plan.availability)} of systems available"


def _change(solution: Solution) -> str:
    before, plan = solution.before, solution.plan
    if before.availability is None or plan.availability is None:
        return f"Backorders waiting at the bases fall from {rounded(before.backorders)} to {rounded(plan.backorders)}"
    return f"Availability rises from {percent(before.availability)} to {percent(plan.availability)}"


def headline(solution: Solution, units: Units) -> str:
    plan = solution.plan
    spares = sum(sum(plan.bought(index)) for index in solution.ranks)
    text = (
        f"{_change(solution)}: buy {counted(spares, 'spare')} for {units.money(plan.spend)}."
        if spares
        else f"Buy nothing: {_outcome(plan)}."
    )
    if solution.one_fill_rate:
        rate, spend = solution.one_fill_rate
        if spend > plan.spend and rate < 0.3:  # any rate at all takes one of each at each base
            text += (
                " Stocking every item at every base, as one fill rate for all would, "
                f"costs {units.money(spend)} or more."
            )
        elif spend > plan.spend:
            text += (
                f" Doing as well with one fill rate for every item ({percent(rate)}) would cost "
                f"{units.money(spend)}, so this saves {units.money(spend - plan.spend)}."
            )
        else:
            text += " One fill rate for every item would cost the same."
    return text


def proof(solution: Solution) -> str:
    return f"within {100 * solution.gap:.2g}%" if solution.gap else "exact"


def _thinned(spends: Array, losses: Array, last: float) -> tuple[Array, Array]:
    count = max(2, int(spends.searchsorted(last, "right")))
    kept = np.arange(min(count, len(spends)))
    if count > MOST_POINTS:
        kept = np.unique(
            spends[:count].searchsorted(np.linspace(spends[0], spends[count - 1], MOST_POINTS)).clip(0, count - 1)
        )
    return spends[kept], losses[kept]


def _by_base(plan: Plan) -> Table:
    fleet = plan.fleet
    totals: dict[str, Array] = {}
    names: dict[str, tuple[str, int]] = {}
    for index, place, _, name in sites_of(fleet):
        stocking, case, key = plan.stockings[index], fleet.firsts[index], tidy(name)
        systems, bought = (
            fleet.systems.get(key if key in fleet.systems else "", 0) * (name != DEPOT),
            plan.bought(index)[place],
        )
        fitted = case.quantity_per_system
        present = max(1e-300, 1 - stocking.backorders[place] / (systems * fitted)) if systems else 1
        names.setdefault(key, (name, systems))
        totals[key] = totals.get(key, 0) + np.array(
            (stocking.stocks[place], bought * case.unit_cost, stocking.backorders[place], fitted * np.log(present))
        )
    rows = [(names[key][0], *sums[:3], np.exp(sums[3]) if names[key][1] else None) for key, sums in totals.items()]
    return table_of_rows(
        "By site", ("Site", "Stock", ("Spend", "money"), "Backorders waiting", ("Availability", "share")), rows
    )


def _lists(solution: Solution) -> tuple[Table, Table]:
    plan, fleet = solution.plan, solution.plan.fleet
    stock: list[tuple[Cell, ...]] = []
    purchases = []
    for index, place, _, name in sites_of(fleet):
        stocking, case, bought = plan.stockings[index], fleet.firsts[index], plan.bought(index)[place]
        stock.append(
            (case.item, name, stocking.stocks[place], bought, stocking.backorders[place], stocking.fill_rates[place])
        )
        if bought:
            purchases.append((solution.ranks[index], case.item, name, bought, bought * case.unit_cost))
    purchases.sort(key=lambda row: row[0])
    running = np.cumsum([row[-1] for row in purchases])
    shopping = [(*row, total) for row, total in zip(purchases, running.tolist(), strict=True)]
    return (
        table_of_rows(
            "Shopping list", ("Rank", "Item", "For", "Buy", ("Cost", "money"), ("Running total", "money")), shopping
        ),
        table_of_rows(
            "Stock by item and site",
            ("Item", "Site", "Stock", "Of which new", "Backorders waiting", ("Fill rate", "share")),
            stock,
        ),
    )


def _methods(solution: Solution, progress: Progress) -> tuple[dict[str, Solution], Table]:
    cases = solution.plan.fleet.cases
    both = {cases[0].method: solution}
    for method in sorted({"vari-metric", "metric"} - both.keys()):
        with suppress(InputError):  # a target may be within reach by one method only
            both[method] = solve(cases, progress, method)
    rows = []
    for method, each in both.items():
        judged = each.plan.exactly
        rows.append(
            (
                METHODS[method],
                each.plan.spend,
                each.plan.backorders,
                judged.backorders,
                each.plan.availability,
                judged.availability,
            )
        )
    return both, table_of_rows(
        "VARI-METRIC and METRIC",
        ("Plan made by", ("Spend", "money"), "Backorders it promises", "Backorders it gives",
         ("Availability it promises", "share"), ("Availability it gives", "share")),
        rows,
    )  # fmt: skip


def _before_and_after(solution: Solution) -> tuple[Figure, ...]:
    before, plan = solution.before, solution.plan
    if before.availability is None or plan.availability is None:
        return Figure("Backorders, buying nothing", rounded(before.backorders)), Figure(
            "With the plan", rounded(plan.backorders)
        )
    return (
        Figure("Availability, buying nothing", percent(before.availability)),
        Figure("With the plan", percent(plan.availability)),
        Figure("Backorders waiting", rounded(plan.backorders)),
    )


def describe(solution: Solution, units: Units, progress: Progress) -> Report:
    plan, frontier, has_systems = solution.plan, solution.frontier, bool(solution.plan.fleet.size)
    both, methods = _methods(solution, progress)

    def heights(losses: Array | float) -> Array:
        return np.asarray(100 * np.exp(-losses) if has_systems else losses)

    flat = frontier.values <= frontier.values[-1] + (0.002 if has_systems else 0.002 * frontier.values[0])
    last = max(
        frontier.weights[flat.argmax()], 1.2 * plan.spend, solution.one_fill_rate[1] if solution.one_fill_rate else 0
    )
    series: list[Series] = []
    for method, each in both.items():
        spends, losses = _thinned(each.frontier.weights, each.frontier.values, last)
        series.append(Series(METHODS[method], spends, heights(losses), "line" if series else "dots"))
    order = efficient(*solution.by_fill_rate)
    spends, losses = _thinned(solution.by_fill_rate[0][order], solution.by_fill_rate[1][order], last)
    series.append(Series("One fill rate for all", spends, heights(losses), "steps"))
    spend_label, height_label = (
        units.fill("Spend ({money})"),
        "Availability (%)" if has_systems else "Backorders waiting",
    )
    by_base = _by_base(plan)
    sites = by_base.columns[0].values[:20]
    plots = (
        Plot(
            f"{'Availability' if has_systems else 'Backorders'} against spend",
            spend_label,
            height_label,
            tuple(series),
            (Mark("This plan", plan.spend, float(heights(plan.loss))),),
            picks=("budget", "target_availability"),
        ),
        Plot(
            "Spend by site",
            spend_label,
            "",
            (Series("Spend", np.array(by_base.columns[2].values[:20]), range(len(sites)), "bars"),),
            categories=tuple(map(str, sites)),
        ),
    )
    curve = Table("The curve", (Column(spend_label, series[0].x, "money"), Column(height_label, series[0].y)))
    figures = (
        *_before_and_after(solution),
        Figure("Spend", units.money(plan.spend)),
        Figure("Best plan", proof(solution)),
    )
    tables = (*_lists(solution), by_base, methods, curve)
    placing = ("owned spares with no site given are placed where they do most good, at no cost",)
    has_unplaced = any(item.unplaced for item in plan.fleet.items)
    return Report(headline(solution, units), figures, plots, tables, assumptions=placing * has_unplaced)
