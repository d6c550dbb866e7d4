"""The headline, figures, plots and tables."""

from dataclasses import replace

import numpy as np

from core.basics.numbers import tidy
from core.basics.progress import Progress
from core.basics.report import Cell, Column, Figure, Mark, Plot, Report, Series, Table, table_of_rows
from core.basics.units import Units, as_typed, counted, percent, rounded
from core.maths.arrays import Array
from core.maths.knapsack import efficient
from core.modelling.facts import DEPOT
from core.models.fleet_budget.plan import Fleet, Plan
from core.models.fleet_budget.shopping import purchases_by_site, shopping_list
from core.models.fleet_budget.solver import Menu, Solution

MOST_POINTS, MOST_BARS = 400, 20


def outcome(fleet: Fleet, loss: float) -> str:
    availability = fleet.availability(loss)
    if availability is None:
        return f"{rounded(loss)} backorders waiting at the bases"
    return f"{percent(availability)} of systems available"


def height(fleet: Fleet, losses: Array | float) -> Array:
    """On a plot: availability in percent or, without systems, backorders."""
    return np.asarray(100 * np.exp(-losses) if fleet.size else losses)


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
        else f"Buy nothing: {outcome(plan.fleet, plan.loss)}."
    )
    usual = solution.one_fill_rate
    if usual and usual.spend > plan.spend:
        # Any rate at all takes one of each at each base, so a low one is not worth naming.
        rate = f" ({percent(usual.rate)})" * (usual.rate >= 0.3)
        text += (
            f" One fill rate for every item{rate} would cost {units.money(usual.spend)} for "
            f"{outcome(plan.fleet, usual.loss)}, so this saves {units.money(usual.spend - plan.spend)}."
        )
    elif usual and usual.spend == plan.spend:
        text += " One fill rate for every item would cost the same."
    return text


def proof(solution: Solution) -> str:
    steps = ", of the depot stocks tried" * any(curve.skips_depot_stocks for curve in solution.menu.curves)
    return (f"within {as_typed(100 * solution.gap, 2)}%" if solution.gap else "exact") + steps


def _thinned(spends: Array, losses: Array, last: float) -> tuple[Array, Array]:
    """The points of a curve up to the spend `last`, or MOST_POINTS of them evenly apart."""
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
    for index, place, _, name in fleet.sites():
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


def _by_item_and_site(plan: Plan) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for index, place, _, name in plan.fleet.sites():
        stocking, item, bought = plan.stockings[index], plan.fleet.firsts[index].item, plan.bought(index)[place]
        rows.append(
            (item, name, stocking.stocks[place], bought, stocking.backorders[place], stocking.fill_rates[place])
        )
    headings = ("Item", "Site", "Stock", "Of which new", "Backorders waiting")
    return table_of_rows("Stock by item and site", (*headings, ("Fill rate", "share")), rows)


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


def _last_spend(menu: Menu, least: float) -> float:
    """A plot ends where the curve has gone flat, and not before `least`."""
    losses = menu.frontier.values
    is_flat = losses <= losses[-1] + (0.002 if menu.fleet.size else 0.002 * losses[0])
    return max(float(menu.frontier.weights[is_flat.argmax()]), least)


def curve_plot(menu: Menu, least_spend: float, spend_label: str) -> Plot:
    fleet = menu.fleet
    spends, losses = _thinned(menu.frontier.weights, menu.frontier.values, _last_spend(menu, least_spend))
    return Plot(
        f"{'Availability' if fleet.size else 'Backorders'} against spend",
        spend_label,
        "Availability (%)" if fleet.size else "Backorders waiting",
        (Series("Best for the money", spends, height(fleet, losses), "dots"),),
    )


def _main_plot(solution: Solution, spend_label: str) -> Plot:
    plan, (spends, losses) = solution.plan, solution.by_fill_rate
    least = max(1.2 * plan.spend, solution.one_fill_rate.spend if solution.one_fill_rate else 0)
    plot, order = curve_plot(solution.menu, least, spend_label), efficient(spends, losses)
    spends, losses = _thinned(spends[order], losses[order], _last_spend(solution.menu, least))
    return replace(
        plot,
        series=(*plot.series, Series("One fill rate for all", spends, height(plan.fleet, losses), "steps")),
        marks=(Mark("This plan", plan.spend, float(height(plan.fleet, plan.loss))),),
        picks=("budget", "target_availability"),
    )


def describe(solution: Solution, units: Units, progress: Progress) -> Report:
    plan, spend_label = solution.plan, units.fill("Spend ({money})")
    main, by_base = _main_plot(solution, spend_label), _by_base(plan)
    sites = tuple(map(str, by_base.columns[0].values[:MOST_BARS]))
    bars = Series("Spend", np.array(by_base.columns[2].values[:MOST_BARS]), range(len(sites)), "bars")
    plots = (main, Plot("Spend by site", spend_label, "", (bars,), categories=sites))
    curve = Table("The curve", (Column(spend_label, main.series[0].x, "money"), Column(main.y_label, main.series[0].y)))
    figures = (
        *_before_and_after(solution),
        Figure("Spend", units.money(plan.spend)),
        Figure("Best plan", proof(solution)),
    )
    tables = (shopping_list(solution, progress), purchases_by_site(solution), _by_item_and_site(plan), by_base, curve)
    placing = ("owned spares with no site given are placed where they do most good, at no cost",)
    has_unplaced = any(item.unplaced for item in plan.fleet.items)
    return Report(headline(solution, units), figures, plots, tables, assumptions=placing * has_unplaced)
