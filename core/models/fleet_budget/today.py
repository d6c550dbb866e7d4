"""Today's stock levels, beside the best stock for the same money and the cheapest that does as well."""

from dataclasses import replace

from core.basics.progress import Progress, step
from core.basics.report import Cell, Figure, Mark, Report, Table, table_of_rows
from core.basics.units import Units, percent, rounded
from core.maths.knapsack import Choice
from core.modelling.parameters import with_values
from core.models.fleet_budget.details import curve_plot, height, outcome
from core.models.fleet_budget.fleet import Fleet
from core.models.fleet_budget.menu import Menu, menu_of
from core.models.fleet_budget.plan import Plan, costed, plan_of
from core.models.fleet_budget.solver import Solution, as_owned, with_moving

_TODAY, _SAME_MONEY, _AS_GOOD = "Today's stock", "Best for the same money", "Cheapest that does as well"


def todays_levels(fleet: Fleet) -> dict[int, list[int]]:
    """By site, for each item that has any. A site without one holds what it owns."""
    found = {}
    for index, item in enumerate(fleet.items) if fleet.has_todays_levels else ():
        rows = (*item.base_rows, item.depot_row)
        levels = [None if row is None else fleet.cases[row].current_stock_level for row in rows]
        if any(level is not None for level in levels):
            pairs = zip(levels, item.standing, strict=True)
            found[index] = [owned if level is None else level for level, owned in pairs]
    return found


def ownership_question(plan: Plan, units: Units) -> tuple[str, ...]:
    """Asked where today's levels are above what is entered as owned."""
    fleet = plan.fleet
    if fleet.cases[0].today_is_owned != "unsaid":
        return ()
    unowned = {index: sum(levels) - fleet.items[index].owned for index, levels in todays_levels(fleet).items()}
    worth = sum(count * fleet.firsts[index].unit_cost for index, count in unowned.items() if count > 0)
    if not worth:
        return ()
    return (
        f"Do you own today's stock? {units.money(worth)} of it is not entered as owned, so the plan does without it "
        'and may buy it again. If you do, set "Stock today is owned" (today_is_owned) to Yes, under More options. '
        "If not, set it to No.",
    )


def _todays_plan(fleet: Fleet, levels: dict[int, list[int]], progress: Progress) -> Plan:
    fleet = with_moving(fleet, False)
    unsaid = [group for group in fleet.groups if not all(index in levels for index in group.members)]
    return plan_of(fleet, costed(fleet, as_owned(fleet, unsaid, step(progress, 0, 2)) | levels, step(progress, 1, 2)))


def _best_for(menu: Menu, money: float, progress: Progress) -> Plan:
    menu, choice = menu.searched(lambda menu, hook: (menu.best_for(money, hook), money), step(progress, 0, 2))
    return menu.plan(choice, step(progress, 1, 2))


def _as_good_as(menu: Menu, loss: float, progress: Progress) -> Plan | None:
    def choose(menu: Menu, progress: Progress) -> tuple[Choice, float]:
        choice = menu.cheapest_within(loss, progress)
        assert choice
        return choice, choice.value

    if sum(losses[-1] for _, losses in menu.frontier.items) > loss:
        return None
    menu, choice = menu.searched(choose, step(progress, 0, 2))
    return menu.plan(choice, step(progress, 1, 2))


def _sentence(plans: dict[str, Plan], units: Units) -> str:
    today, same_money, as_good = plans[_TODAY], plans.get(_SAME_MONEY), plans.get(_AS_GOOD)
    text = f"Today's stock is worth {units.money(today.worth)} and gives {outcome(today.fleet, today.loss)}."
    if same_money and same_money.loss < today.loss * (1 - 1e-9):
        text += f" The same money, spent afresh, would give {outcome(today.fleet, same_money.loss)}."
    elif same_money:
        text += " The same money, spent afresh, would do no better."
    if as_good and as_good.worth < today.worth * (1 - 1e-9):
        text += (
            f" Stock worth {units.money(as_good.worth)} would do as well as today's: "
            f"{units.money(today.worth - as_good.worth)} less."
        )
    return text


def _tables(plans: dict[str, Plan]) -> tuple[Table, Table]:
    fleet = plans[_TODAY].fleet
    totals = [(name, plan.worth, plan.availability, plan.backorders) for name, plan in plans.items()]
    summary = table_of_rows(
        "Today and advised", ("Stock", ("Worth", "money"), ("Availability", "share"), "Backorders waiting"), totals
    )
    levels: list[tuple[Cell, ...]] = [
        (fleet.firsts[index].item, name, *(plan.stockings[index].stocks[place] for plan in plans.values()))
        for index, place, _, name in fleet.sites()
    ]
    return (
        replace(summary, columns=tuple(each for each in summary.columns if fleet.size or each.style != "share")),
        table_of_rows("Stock levels compared", ("Item", "Site", *plans), levels),
    )


def against_today(solution: Solution, units: Units, progress: Progress) -> Report | None:
    """None if no stock of today is given. The two rivals start from empty shelves, within the limits on stock."""
    fleet = solution.plan.fleet
    levels = todays_levels(fleet)
    if not levels:
        return None
    today = _todays_plan(fleet, levels, step(progress, 0, 6))
    afresh = Fleet(with_values(fleet.cases, {"on_hand": 0, "owned_in_all": None, "today_is_owned": "no"}))
    menu, plans = menu_of(afresh, step(progress, 1, 6)).knowing(today), {_TODAY: today}
    warnings = list(ownership_question(solution.plan, units))
    if menu.frontier.weights[0] <= today.worth * (1 + 1e-13):
        plans[_SAME_MONEY] = _best_for(menu, today.worth, step(progress, 1, 3))
    else:
        warnings.append("The least stocks alone cost more than today's stock, so there is no plan for the same money.")
    if as_good := _as_good_as(menu, today.loss * (1 + 1e-9), step(progress, 2, 3)):
        plans[_AS_GOOD] = as_good
    else:
        warnings.append("No stock that is allowed, and worth buying, does as well as today's.")
    figures = tuple(
        Figure(
            name,
            f"{rounded(plan.backorders) + ' backorders' if plan.availability is None else percent(plan.availability)}"
            f" for {units.money(plan.worth)}",
        )
        for name, plan in plans.items()
    )
    plot = curve_plot(menu, 1.2 * today.worth, units.fill("Worth of the stock ({money})"))
    marks = (Mark(_TODAY, today.worth, float(height(fleet, today.loss))),)
    return Report(
        _sentence(plans, units),
        figures,
        (replace(plot, title="Today's stock and the best for each sum", marks=marks),),
        _tables(plans | {"The advice, with what is owned": solution.plan}),
        tuple(warnings),
        notes=("An item with no stock of today is taken to hold what is owned.",) * (len(levels) < len(fleet.items)),
    )
