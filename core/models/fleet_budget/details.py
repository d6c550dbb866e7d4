"""The headline, figures, plots and tables."""

from dataclasses import replace

import numpy as np

from core.basics.progress import Progress, step
from core.basics.report import Column, Figure, Mark, Plot, Report, Series, Table
from core.basics.units import DAYS_IN, Units, as_typed, counted, percent, rounded, whole
from core.maths.arrays import Array, picked
from core.maths.knapsack import efficient
from core.models.fleet_budget.by_site import site_table, site_totals
from core.models.fleet_budget.fleet import Fleet
from core.models.fleet_budget.item import NO_MOST
from core.models.fleet_budget.menu import Menu
from core.models.fleet_budget.moves import SURPLUS_BACKORDERS, placings, surplus, transfers
from core.models.fleet_budget.plan import Plan
from core.models.fleet_budget.recommending import recommendation
from core.models.fleet_budget.shopping import purchases_by_item, purchases_by_site, reorder_rules, shopping_list
from core.models.fleet_budget.site_diagram import SiteSummary, site_diagram
from core.models.fleet_budget.solver import Solution

MOST_POINTS, MOST_BARS = 400, 20
# Moving is worth a word if it gains about a twentieth of a point of availability.
_NOTICED_LOSS = 5e-4
HOPELESS = 0.01  # below this availability, a saving over another plan means nothing


def outcome(fleet: Fleet, loss: float) -> str:
    availability = fleet.availability(loss)
    if availability is None:
        return f"{rounded(loss)} backorders waiting at the bases"
    return f"{percent(availability)} of systems available"


def height(fleet: Fleet, losses: Array | float) -> Array:
    """On a plot: availability in percent or, without systems, backorders."""
    return np.asarray(100 * np.exp(-losses) if fleet.size else losses)


def yearly(rate: float, units: Units) -> float:
    return rate * DAYS_IN["year"] / DAYS_IN[units.time]


def _change(solution: Solution) -> str:
    before, plan = solution.before, solution.plan
    is_better = plan.loss <= before.loss or not plan.moves  # a move to reach a least stock can do harm
    if before.availability is None or plan.availability is None:
        verb = "fall" if is_better else "go"
        return f"Backorders waiting at the bases {verb} from {rounded(before.backorders)} to {rounded(plan.backorders)}"
    if percent(before.availability) == percent(plan.availability):
        return f"Availability stays at {percent(plan.availability)}".replace("at under", "under")
    verb = "rises" if is_better else "goes"
    return f"Availability {verb} from {percent(before.availability)} to {percent(plan.availability)}"


def gain_from_moving(solution: Solution, units: Units) -> str:
    """What the plan forgoes, where owned spares may not move."""
    plan, moved = solution.plan, solution.if_moved
    if not moved:
        return ""
    now, then = outcome(plan.fleet, plan.loss), outcome(plan.fleet, moved.loss)
    if moved.reaches_target and not solution.reaches_target:
        gain = f"reach the target, for {units.money(moved.spend)}"
    elif moved.reaches_target and moved.spend < plan.spend * (1 - 1e-9):
        gain = f"reach the target for {units.money(plan.spend - moved.spend)} less"
    elif not solution.reaches_target and moved.loss < plan.loss - _NOTICED_LOSS and now != then:
        figure = rounded(plan.backorders) if plan.availability is None else percent(plan.availability)
        gain = f"give {then} within the same budget, in place of {figure}"
    else:
        return ""
    return f"Moving owned spares between sites would {gain}."


def headline(solution: Solution, units: Units) -> str:
    plan = solution.plan
    spares = int(plan.purchases.sum())
    buying = f"buy {counted(spares, 'spare')} for {units.money(plan.spend)}" if spares else "buy nothing"
    if plan.moves:
        text = f"{_change(solution)}: move {counted(plan.moves, 'owned spare')}, and {buying}."
        frontier = solution.menu.frontier
        if spares and not frontier.weights[0]:
            text += f" Moves alone could give {outcome(plan.fleet, float(frontier.values[0]))}."
    elif spares:
        text = f"{_change(solution)}: {buying}{', and move none' * plan.fleet.may_move}."
    else:
        text = f"Buy {'and move ' * plan.fleet.may_move}nothing: {outcome(plan.fleet, plan.loss)}."
    if plan.replacing:
        text += f" Replacing condemned units costs a further {units.money(yearly(plan.replacing, units))} a year."
    text = f"{text} {gain_from_moving(solution, units)}".strip()
    usual = None if plan.availability is not None and plan.availability < HOPELESS else solution.one_fill_rate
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
    if solution.gap is None:
        return "the best found, not proven"
    steps = ", of the depot stocks tried" * solution.menu.skips_depot_stocks
    return (f"within {as_typed(100 * solution.gap, 2)}%" if solution.gap else "proven") + steps


def _thinned(spends: Array, losses: Array, last: float) -> tuple[Array, Array]:
    """The points of a curve up to the spend `last`, or MOST_POINTS of them evenly apart."""
    count = max(2, int(spends.searchsorted(last, "right")))
    kept = np.arange(min(count, len(spends)))
    if count > MOST_POINTS:
        kept = np.unique(
            spends[:count].searchsorted(np.linspace(spends[0], spends[count - 1], MOST_POINTS)).clip(0, count - 1)
        )
    return spends[kept], losses[kept]


def _by_item_and_site(plan: Plan) -> Table:
    """Parts stand under their assemblies."""
    fleet, shelves = plan.fleet, plan.fleet.shelves
    places = np.argsort([index for group in fleet.groups for index in group.members])
    order = np.argsort(places[shelves.items], kind="stable")
    items = shelves.items[order]
    columns = [
        Column("Item", picked([case.item for case in fleet.firsts], items)),
        Column("Site", picked(shelves.names, order)),
        Column("Stock", plan.stocks[order]),
        Column("Of which new", plan.purchases[order]),
    ]
    if fleet.may_move:
        columns.append(Column("Moved in (+) or out (-)", plan.received[order]))
    if any(item.condemned for item in fleet.items):
        points = shelves.at_depots(map(plan.reorder_point, range(len(fleet.items))))
        columns.append(Column("Reorder at", picked(points, order)))
    columns.append(Column("Backorders waiting", plan.waiting[order]))
    columns.append(Column("Fill rate", plan.fill_rates[order], "share"))
    depths = picked(list(map(fleet.depth, range(len(fleet.items)))), items) if fleet.parents else ()
    return Table("Stock by item and site", tuple(columns), depths=depths)


def _surplus(plan: Plan, units: Units, progress: Progress) -> tuple[Table, str]:
    table, without = surplus(plan, progress)
    words = (
        f"Surplus spares are worth {units.money(plan.worth - without.worth)}. They stay where they are, and count in "
        f"the stock. Each item's remove under {as_typed(SURPLUS_BACKORDERS)} backorders: without them all, there "
        f"would be {outcome(plan.fleet, without.loss)}."
    )
    return table, words * bool(table.row_count)


def _of_a_lone_base(plan: Plan) -> str:
    """Ties, and VARI-METRIC's fit, can put spares at a depot that serves only one base."""
    held = (
        len(item.bases) == 1 and item.bases[0].most == NO_MOST and each.stocks[-1] > item.depot.least
        for item, each in zip(plan.fleet.items, plan.stockings, strict=True)
    )
    if plan.fleet.has_families or not any(held):
        return ""
    return "Where only one base uses an item, the spares planned for the depot would do at least as well at that base."


def _before_and_after(solution: Solution) -> tuple[Figure, ...]:
    before, plan = solution.before, solution.plan
    now = "as things stand" if plan.fleet.may_move else "buying nothing"
    if before.availability is None or plan.availability is None:
        return Figure(f"Backorders, {now}", rounded(before.backorders)), Figure(
            "With the plan", rounded(plan.backorders)
        )
    return (
        Figure(f"Availability, {now}", percent(before.availability)),
        Figure("With the plan", percent(plan.availability)),
        Figure("Backorders waiting", rounded(plan.backorders), is_technical=True),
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
    plan = solution.plan
    least = max(1.2 * plan.spend, solution.one_fill_rate.spend if solution.one_fill_rate else 0)
    plot = curve_plot(solution.menu, least, spend_label)
    series = plot.series
    if solution.by_fill_rate:
        spends, losses = solution.by_fill_rate
        order = efficient(spends, losses)
        spends, losses = _thinned(spends[order], losses[order], _last_spend(solution.menu, least))
        series += (Series("One fill rate for all", spends, height(plan.fleet, losses), "steps"),)
    marks = (Mark("This plan", plan.spend, float(height(plan.fleet, plan.loss))),)
    return replace(plot, series=series, marks=marks, picks=("budget", "target_availability"))


def _figures(solution: Solution, units: Units) -> tuple[Figure, ...]:
    plan = solution.plan
    replacing = Figure("Replacing condemned units", f"{units.money(yearly(plan.replacing, units))} a year")
    return (
        *_before_and_after(solution),
        *[Figure("Spares to move", whole(plan.moves))] * plan.fleet.may_move,
        Figure("Spend", units.money(plan.spend)),
        *[replacing] * bool(plan.replacing),
        Figure("Best plan", proof(solution), is_technical=True),
    )


def describe(solution: Solution, units: Units, progress: Progress) -> Report:
    plan, spend_label = solution.plan, units.fill("Spend ({money})")
    main, by_site = _main_plot(solution, spend_label), site_table(plan)
    shown = {column.label: column.values[:MOST_BARS] for column in by_site.columns}
    # Which sites get the owned spares, and which the new, is then a matter of their order in the list.
    has_unplaced = bool(plan.placed.any())
    amount = "Stock value" if has_unplaced else "Spend"
    bars, sites_shown = (
        Series(amount, np.array(shown[amount]), range(len(shown["Site"])), "bars"),
        map(str, shown["Site"]),
    )
    plots = [
        main,
        Plot(f"{amount} by site", units.fill(amount + " ({money})"), "", (bars,), categories=tuple(sites_shown)),
    ]
    if plan.fleet.suppliers:
        sites = [
            SiteSummary(each.name, each.supplier, each.stock_value, each.availability) for each in site_totals(plan)
        ]
        plots.insert(1, site_diagram(sites, units))
    curve = Table("The curve", (Column(spend_label, main.series[0].x, "money"), Column(main.y_label, main.series[0].y)))
    to_do, note = [shopping_list(solution, step(progress, 0, 2)), purchases_by_site(solution, units)], ""
    if plan.fleet.may_move:
        unneeded, note = _surplus(plan, units, step(progress, 1, 2))
        to_do = [transfers(plan), *to_do, unneeded]
    if any(item.condemned for item in plan.fleet.items):
        to_do.append(reorder_rules(plan))
    has_lots = any(item.condemned and item.order_quantity > 1 for item in plan.fleet.items)
    lots = ("the first purchase need not be in whole lots; if it must, round it up and allow for the extra cost",)
    placing = ("owned spares with no site given are placed where they do most good, at no cost",)
    return Report(
        headline(solution, units),
        _figures(solution, units),
        tuple(plots),
        (
            *to_do,
            purchases_by_item(plan, units),
            *[placings(plan)] * has_unplaced,
            _by_item_and_site(plan),
            by_site,
            curve,
        ),
        assumptions=lots * has_lots + placing * has_unplaced + ("moving a spare costs nothing",) * plan.fleet.may_move,
        notes=tuple(filter(None, (note, _of_a_lone_base(plan)))),
        recommendation=f"{recommendation(solution, units)} {gain_from_moving(solution, units)}".strip(),
    )
