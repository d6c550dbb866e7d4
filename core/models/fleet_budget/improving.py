"""The question in reverse: which item, made better, would save the most money at the plan's availability?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.report import Plot, Report, Series, mention, table_of_rows
from core.basics.units import Units, counted
from core.maths.knapsack import Options
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.details import MOST_BARS, outcome
from core.models.fleet_budget.fleet import Fleet
from core.models.fleet_budget.menu import Menu, menu_of
from core.models.fleet_budget.solver import Solution

SHARE = 0.2
# In a longer list, only the items that promise most are planned again.
MOST_PLANNED, MOST_PLANNED_OF_LONG, LONG = 40, 10, 500


def _faster(case: Case) -> Case:
    return replace(
        case,
        base_repair_time=case.base_repair_time * (1 - SHARE),
        depot_repair_time=case.depot_repair_time * (1 - SHARE),
    )


def _more_reliable(case: Case) -> Case:
    return replace(case, demand_rate=case.demand_rate * (1 - SHARE))


@dataclass(frozen=True)
class _Way:
    words: str
    improve: Callable[[Case], Case]


_WAYS = (_Way(f"{SHARE:.0%} shorter repairs", _faster), _Way(f"{SHARE:.0%} fewer removals", _more_reliable))


def _promises(solution: Solution, improved: Menu) -> list[float]:
    """What each item would save if loss could be traded for money at the plan's marginal rate r:

    the fall in the least of spend + loss / r, over the item's options.
    """
    frontier = solution.menu.frontier
    steps = int(frontier.weights.searchsorted(solution.plan.spend))
    rate = frontier.rates[min(steps, len(frontier.rates) - 1)]

    def priced(options: Options) -> float:
        return float((options[0] + options[1] / rate).min())

    return [priced(old) - priced(new) for old, new in zip(frontier.items, improved.frontier.items, strict=True)]


def _least_spend(menu: Menu, options: Sequence[Options], loss: float, progress: Progress) -> float:
    choice = menu.cheapest_within(loss * (1 + 1e-12), progress, options)
    return choice.value if choice else np.inf


def _savings(solution: Solution, way: _Way, progress: Progress) -> dict[int, float]:
    """By group. Each is the whole list planned again, with that item and its parts alone improved."""
    menu, plan = solution.menu, solution.plan
    improved = menu_of(Fleet([way.improve(case) for case in plan.fleet.cases]), step(progress, 0, 4))
    spends = [float(offer.spends[pick]) for offer, pick in zip(menu.offers, solution.picks, strict=True)]
    improved = improved.knowing(plan).improved_near([spend * (1 - SHARE / 2) for spend in spends], step(progress, 1, 4))
    promises = _promises(solution, improved)
    most = MOST_PLANNED if len(promises) < LONG else MOST_PLANNED_OF_LONG
    leading = sorted(range(len(promises)), key=lambda index: -promises[index])[:most]
    as_it_is = min(plan.spend, _least_spend(menu, menu.frontier.items, plan.loss, step(progress, 1, 2)))
    savings = {}
    for done, index in enumerate(leading):
        options = list(menu.frontier.items)
        options[index] = improved.frontier.items[index]
        spend = _least_spend(menu, options, plan.loss, step(step(progress, 1, 2), done, len(leading)))
        savings[index] = max(0.0, as_it_is - spend)
    return savings


def improvements(solution: Solution, units: Units, progress: Progress) -> Report:
    plan, fleet = solution.plan, solution.plan.fleet
    if not plan.spend or not len(solution.menu.frontier.rates):
        return Report("The plan has no purchase that could be spared, so an improvement would save no money.")
    try:
        savings = [_savings(solution, way, step(progress, place, len(_WAYS))) for place, way in enumerate(_WAYS)]
    except InputError as error:
        return Report(f"This can't be worked out. {error.reason}")
    order = sorted(
        {index for each in savings for index in each if each[index]},
        key=lambda index: -max(each.get(index, 0) for each in savings),
    )
    if not order:
        return Report(f"No single item, improved by {SHARE:.0%}, would spare a purchase.")
    names = [fleet.firsts[group.members[0]].item or "the item" for group in fleet.groups]
    leaders = [
        (way, max(each, key=each.__getitem__), max(each.values())) for way, each in zip(_WAYS, savings, strict=True)
    ]
    said = [
        f"{way.words} of {mention(names[index])} saves {units.money(saved)}" for way, index, saved in leaders if saved
    ]
    rows = [(names[index], *(each.get(index) for each in savings)) for index in order]
    table = table_of_rows("Worth improving", ("Item", *((f"Saved by {way.words}", "money") for way in _WAYS)), rows)
    label, plots = units.fill("Purchases saved ({money})"), []
    for way, each in zip(_WAYS, savings, strict=True):
        shown = sorted((index for index in each if each[index]), key=lambda index: -each[index])[: MOST_BARS // 2]
        bars = Series(label, [each[index] for index in shown], range(len(shown)), "bars")
        categories = tuple(mention(names[index]) for index in shown)
        plots += [Plot(f"Saved by {way.words}", label, "", (bars,), categories=categories)] * bool(shown)
    notes = [
        "Each saving is for that item alone. Savings don't add up, and the cost of the improvement is not counted."
    ]
    if fleet.parents:
        notes.append("An assembly is improved together with its parts.")
    if len(savings[0]) < len(names):
        notes.append(
            f"For each kind of improvement, the {counted(len(savings[0]), 'item')} that promise most are tried."
        )
    advice = f"For the same {outcome(fleet, plan.loss)}: {'; '.join(said)}."
    return Report(advice, (), tuple(plots), (table,), notes=tuple(notes))
