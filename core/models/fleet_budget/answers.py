"""A plan as lines of output: one for each item at each site."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from core.basics.on_demand import OnDemand
from core.basics.report import Cell
from core.basics.units import Units, rounded, whole
from core.maths.arrays import picked
from core.modelling.answer_columns import AnswerColumns
from core.modelling.facts import DEPOT
from core.models.fleet_budget.details import yearly
from core.models.fleet_budget.plan import Plan
from core.models.fleet_budget.remarks import item_notes, list_warnings, shelf_warnings
from core.models.fleet_budget.solver import Solution


def _advice(plan: Plan, shelf: int) -> str:
    fleet, shelves = plan.fleet, plan.fleet.shelves
    name, move = shelves.names[shelf], plan.received.item(shelf) if fleet.may_move else 0
    moving = f" and {whole(move)} moved in" if move > 0 else f", after sending {whole(-move)} away" if move else ""
    text = (
        f"Stock {whole(plan.stocks.item(shelf))} at {'the depot' if name == DEPOT else name}, "
        f"{whole(plan.purchases.item(shelf))} of them new{moving}: "
        f"{rounded(plan.waiting.item(shelf), 3)} backorders waiting there."
    )
    index = shelves.items.item(shelf)
    if name != DEPOT or (point := plan.reorder_point(index)) is None:
        return text
    if (lot := fleet.items[index].order_quantity) == 1:
        return f"{text} Order 1 for each unit condemned, which is a reorder point of {whole(point)}."
    position = "its units on the shelf, in repair and on order, less those it owes"
    return f"{text} Order {whole(lot)} whenever {position}, fall to {whole(point)}."


def _of_the_list(solution: Solution, units: Units) -> dict[str, Cell]:
    plan = solution.plan
    return {
        "list_backorders_before": solution.before.backorders,
        "list_availability_before": solution.before.availability,
        "list_backorders": plan.backorders,
        "list_backorders_checked": plan.exactly.backorders if plan.fleet.can_be_checked else None,
        "list_availability": plan.availability,
        "list_spend": plan.spend,
        "list_replacement_cost_per_year": yearly(plan.replacing, units) or None,
        "list_spend_at_one_fill_rate": solution.one_fill_rate.spend if solution.one_fill_rate else None,
        "list_gap": solution.gap,
    }


def answers_of(solution: Solution, units: Units) -> AnswerColumns:
    plan, fleet, shelves = solution.plan, solution.plan.fleet, solution.plan.fleet.shelves
    count, indices = len(shelves.rows), range(len(fleet.items))
    nothing: list[Cell] = [None] * count
    replacing = (
        yearly(item.condemned * case.unit_cost, units) if item.condemned else None
        for item, case in zip(fleet.items, fleet.firsts, strict=True)
    )
    ranks = [*map(solution.ranks.get, indices), None]
    values: dict[str, Sequence[Cell]] = {
        "base": shelves.names,
        "stock_level": plan.stocks.tolist(),
        "buy": plan.purchases.tolist(),
        "move": plan.received.tolist() if fleet.may_move else nothing,
        "reorder_point": shelves.at_depots(map(plan.reorder_point, indices)),
        "spend": (plan.purchases * fleet.prices[shelves.items]).tolist(),
        "replacement_cost_per_year": shelves.at_depots(replacing),
        "buy_rank": picked(ranks, np.where(plan.purchases > 0, shelves.items, -1)),
        "expected_backorders": plan.waiting.tolist(),
        "backorders_to_systems": (plan.waiting * shelves.for_systems).tolist()
        if fleet.parents or fleet.suppliers
        else nothing,
        "fill_rate": plan.fill_rates.tolist(),
    }
    values |= {name: [value] * count for name, value in _of_the_list(solution, units).items()}
    notes = [""] * count
    for first, note in zip(shelves.starts.tolist(), item_notes(solution, units), strict=False):
        notes[first] = note
    advice = OnDemand(count, lambda rows: list(map(partial(_advice, plan), rows)))
    of_list = [list_warnings(solution, units)] * count
    return AnswerColumns(advice, values, shelf_warnings(plan), notes, shelves.rows, of_list)
