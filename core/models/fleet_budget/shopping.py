"""The plan's purchases as steps, best value first, so that the list can be cut after any line."""

from dataclasses import dataclass

import numpy as np

from core.basics.progress import Progress
from core.basics.report import Column, Table
from core.basics.units import whole
from core.maths.arrays import Array
from core.maths.knapsack import Frontier
from core.models.fleet_budget.curve import stocks_at
from core.models.fleet_budget.solver import Solution

# In a longer list, an item's steps are joined while the running total stays in one of this many equal parts.
MOST_SINGLE_STEPS, PARTS = 500, 40


@dataclass(frozen=True)
class _Steps:
    """One entry for each step."""

    items: Array
    options: Array  # that the item has after it
    rates: Array  # loss removed for the money; infinite for what is forced or free
    costs: Array


def _single_steps(solution: Solution) -> _Steps:
    """Along the lower hull of each item's options, up to the plan's, and sorted by -d(loss) / d(spend)."""
    menu, parts = solution.menu, []
    for index, ((spends, losses), pick) in enumerate(zip(menu.frontier.items, solution.picks, strict=True)):
        start, unplaced = menu.starts[index], menu.fleet.items[index].unplaced
        bought = np.maximum(menu.curves[index].bought[start : start + pick + 1] - unplaced, 0)
        hull = bought.searchsorted(Frontier([(bought, losses[: pick + 1])]).weights)
        costs = np.diff(spends[hull])
        parts.append((np.full(len(costs), index), hull[1:], -np.diff(losses[hull]) / costs, costs))
        if bought[0]:
            parts.append((np.array([index]), hull[:1], np.array([np.inf]), spends[:1]))
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(-columns[2], kind="stable")
    return _Steps(*(column[order] for column in columns))


def _lines(steps: _Steps) -> tuple[Array, Array]:
    """The item and the option of each line."""
    if len(steps.items) <= MOST_SINGLE_STEPS:
        return steps.items, steps.options
    running = steps.costs.cumsum()
    parts = np.where(np.isinf(steps.rates), 0, np.ceil(PARTS * running / (running[-1] or 1))).astype(np.int64)
    _, from_end = np.unique((steps.items * (PARTS + 2) + parts)[::-1], return_index=True)
    last_of_each = np.sort(len(parts) - 1 - from_end)
    return steps.items[last_of_each], steps.options[last_of_each]


def shopping_list(solution: Solution, progress: Progress) -> Table:
    """Each line says where all the item's spares go if no later line is bought, since that can change with a step."""
    menu, fleet = solution.menu, solution.plan.fleet
    items, options = _lines(_single_steps(solution))
    lines_of: dict[int, list[int]] = {}
    for line, index in enumerate(items.tolist()):
        lines_of.setdefault(index, []).append(line)
    names: dict[int, list[str]] = {}
    for index, _, _, name in fleet.sites():
        names.setdefault(index, []).append(name)
    counts, gains, places = np.zeros(len(items), dtype=np.int64), np.zeros(len(items)), [""] * len(items)
    for done, (index, lines) in enumerate(lines_of.items()):
        progress(done / len(lines_of))
        item, curve, points = fleet.items[index], menu.curves[index], menu.starts[index] + options[lines]
        counts[lines] = np.diff(curve.bought[points] - item.unplaced, prepend=0)
        backorders = np.append(solution.before.backorders_by_item[index], curve.backorders[points])
        gains[lines] = -np.diff(fleet.loss(index, backorders))
        held = stocks_at(item, curve, points[:-1]).tolist() if len(lines) > 1 else []
        for line, stocks in zip(lines, [*held, solution.plan.stockings[index].stocks], strict=True):
            places[line] = ", ".join(
                f"{whole(stock)} at {name}" for name, stock in zip(names[index], stocks, strict=True) if stock
            )
    costs = counts * np.array([case.unit_cost for case in fleet.firsts], dtype=float)[items]
    losses = solution.plan.loss + gains[::-1].cumsum()[::-1] - gains
    reached = Column("Availability", np.exp(-losses), "share") if fleet.size else Column("Backorders waiting", losses)
    columns = (
        Column("Step", np.arange(1, len(items) + 1)),
        Column("Item", [fleet.firsts[index].item for index in items.tolist()]),
        Column("Buy", counts),
        Column("Cost", costs, "money"),
        Column("Running total", costs.cumsum(), "money"),
        reached,
        Column("Then hold, with those owned", places),
    )
    return Table("Shopping list", columns)


def purchases_by_site(solution: Solution) -> Table:
    """One line for each item and site, the items that give most for the money first."""
    plan, lines = solution.plan, []
    bought = {index: plan.bought(index) for index in solution.ranks}
    for index, place, _, site in plan.fleet.sites():
        if index in bought and bought[index][place]:
            lines.append((index, site, bought[index][place]))
    lines.sort(key=lambda line: solution.ranks[line[0]])
    cases = [plan.fleet.firsts[index] for index, _, _ in lines]
    counts = np.array([count for _, _, count in lines], dtype=np.int64)
    prices = np.array([case.unit_cost for case in cases], dtype=float)
    columns = (
        Column("Item", [case.item for case in cases]),
        Column("Site", [site for _, site, _ in lines]),
        Column("Quantity", counts),
        Column("Unit price", prices, "money"),
        Column("Cost", counts * prices, "money"),
        Column("Running total", (counts * prices).cumsum(), "money"),
    )
    return Table("Shopping list by site", columns, is_to_do=True)
