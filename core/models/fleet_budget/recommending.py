"""The plan in words for someone who signs it without having seen the screen."""

from collections.abc import Iterator

from core.basics.report import mention
from core.basics.units import Units, counted, percent, rounded
from core.models.fleet_budget.by_site import site_totals
from core.models.fleet_budget.solver import Solution

# A single item is worth naming if it takes this share of the spend.
_LARGE_SHARE = 0.25


def _actions(solution: Solution, units: Units) -> str:
    plan, case = solution.plan, solution.plan.fleet.cases[0]
    spares = int(plan.purchases.sum())
    bought = f"{counted(spares, 'spare')} for {units.money(plan.spend)}" if spares else "nothing"
    action = f"Move {counted(plan.moves, 'owned spare')} between sites, and buy" if plan.moves else "Buy"
    if case.target_availability and solution.reaches_target:
        return f"{action} {bought}, to meet the target of {percent(case.target_availability)} available."
    return f"{action} {bought}, from a budget of {units.money(case.budget)}."


def _effect(solution: Solution) -> str:
    plan, before, size = solution.plan, solution.before, solution.plan.fleet.size
    owned = sum(item.owned for item in plan.fleet.items)
    as_they_are = f"with the {counted(owned, 'spare')} now owned" if owned else "with no spares"
    if plan.availability is None or before.availability is None:
        return (
            f"On average the bases will then be waiting for {rounded(plan.backorders, 3)} units, against "
            f"{rounded(before.backorders, 3)} {as_they_are}."
        )
    then, now = (
        f"{rounded(size * share, 3) if size * share >= 0.05 else 'almost none'} ({percent(share)})"
        for share in (plan.availability, before.availability)
    )
    return (
        f"Of {counted(size, 'system')}, on average {then} will then have all these parts, against {now} {as_they_are}."
    )


def _largest_purchase(solution: Solution, units: Units) -> Iterator[str]:
    plan = solution.plan
    counts = {index: plan.purchases_by_item.item(index) for index in solution.ranks}
    costs = {index: count * plan.fleet.firsts[index].unit_cost for index, count in counts.items()}
    if len(costs) > 1 and costs[largest := max(costs, key=costs.__getitem__)] > _LARGE_SHARE * plan.spend:
        item = mention(plan.fleet.firsts[largest].item)
        yield f"Of the money, {units.money(costs[largest])} is for {rounded(counts[largest])} of {item}."


def _lowest_site(solution: Solution) -> Iterator[str]:
    sites = {each.name: each.availability for each in site_totals(solution.plan) if each.availability is not None}
    if len(sites) > 1:
        lowest = min(sites, key=sites.__getitem__)
        yield f"The lowest is {lowest}, at {percent(sites[lowest])}."


def recommendation(solution: Solution, units: Units) -> str:
    return " ".join(
        (_actions(solution, units), _effect(solution), *_lowest_site(solution), *_largest_purchase(solution, units))
    )
