"""What must be said beside a plan: doubts about the whole of it, and about single rows."""

import math
from collections.abc import Iterator

import numpy as np

from core.basics.numbers import tidy
from core.basics.units import Units, counted, percent, rounded, whole
from core.modelling.facts import DEPOT, is_depot
from core.models.fleet_budget.case import METHODS, Case
from core.models.fleet_budget.details import HOPELESS, gain_from_moving
from core.models.fleet_budget.fleet import Fleet
from core.models.fleet_budget.item import Site
from core.models.fleet_budget.menu import UNPRICED_BACKORDERS, FamilyOffer, Offer
from core.models.fleet_budget.plan import Plan
from core.models.fleet_budget.solver import Solution
from core.models.fleet_budget.today import ownership_question

# A purchase is questioned when it is over both: so many spares, and so many for each unit fitted in the fleet.
_MANY, _MANY_FOR_EACH_FITTED = 20, 2
_VERY_LOW = 0.1


def _of_the_aim(solution: Solution, units: Units) -> Iterator[str]:
    plan, case = solution.plan, solution.plan.fleet.cases[0]
    if case.target_availability and not solution.reaches_target:
        target = percent(case.target_availability)
        yield f"The budget does not reach the target of {target}. This is the best that it buys."
    if solution.is_saturated and plan.spend < case.budget < math.inf:
        yield f"{units.money(case.budget - plan.spend)} is left over: no further spare is allowed, or would help."


def _of_the_method(plan: Plan) -> Iterator[str]:
    method = plan.fleet.cases[0].method
    if plan.availability is not None and plan.availability < 0.5:
        yield "With over half the systems down, demand would fall. The model keeps it steady, so it is too gloomy here."
    if plan.availability is not None and plan.availability < HOPELESS:
        yield (
            "Almost no system would be available. Check the budget and the units of the times, and that the operating "
            "hours are those of one system, not of a whole base."
        )
    ignores_bunches = method == "metric" and any(item.lumpiness > 1 for item in plan.fleet.items)
    is_off = abs(plan.exactly.backorders - plan.backorders) > max(0.05 * plan.backorders, 1e-4)
    if ignores_bunches or (is_off and method == "vari-metric"):
        yield (
            f"{METHODS[method]} {'ignores lumpiness' if ignores_bunches else 'is off here'}: this plan really leaves "
            f"{rounded(plan.exactly.backorders, 3)} backorders, not {rounded(plan.backorders, 3)}. "
            "Choose the Exact method, under More options."
        )


def _of_large_purchases(plan: Plan) -> Iterator[str]:
    fleet, large = plan.fleet, {}
    for index in np.flatnonzero(plan.purchases_by_item > _MANY).tolist() if fleet.size else ():
        bought, fitted = plan.purchases_by_item[index], fleet.size * fleet.fitted[index]
        # A long wait for replacements, or a large lot, is a sound reason to hold many.
        if bought > _MANY_FOR_EACH_FITTED * fitted and not fleet.items[index].condemned:
            large[index] = bought / fitted
    if large:
        worst = max(large, key=large.__getitem__)
        others = f", and over {_MANY_FOR_EACH_FITTED} for each one fitted of {counted(len(large) - 1, 'other item')}"
        yield (
            f"The plan buys {whole(sum(plan.bought(worst)))} of {fleet.firsts[worst].item or 'one item'} for "
            f"{counted(fleet.size, 'system')}{others * (len(large) > 1)}. That is hard to believe. Check the demand, "
            "the times, their units and the number fitted, or whether the budget is more than is needed."
        )


def list_warnings(solution: Solution, units: Units) -> tuple[str, ...]:
    plan = solution.plan
    return (
        *_of_the_aim(solution, units),
        *ownership_question(plan, units),
        *_of_the_method(plan),
        *_of_large_purchases(plan),
    )


def _of_site(case: Case, site: Site, backorders: float) -> tuple[str, ...]:
    if case.systems and backorders * site.for_systems > 0.5 * case.systems * case.quantity_per_system:
        return (f"Most systems at {case.base} lack {case.item}. Availability pools the bases, and is unreliable then.",)
    if site.owned and not site.has_demand and not is_depot(case.base):
        return (f'{case.base} has spares but no demand, so they serve nobody. If it is the depot, name it "{DEPOT}".',)
    return ()


def _of_price(case: Case) -> tuple[str, ...]:
    return (
        f"{case.item or 'The item'} is priced 0, so it takes none of the budget, and is stocked until more would "
        f"remove under {UNPRICED_BACKORDERS} backorders. Enter its price, if it has one.",
    )


def shelf_warnings(plan: Plan) -> list[tuple[str, ...]]:
    """By shelf. What concerns an item is said on its first."""
    fleet, shelves = plan.fleet, plan.fleet.shelves
    warnings: list[tuple[str, ...]] = [()] * len(shelves.rows)
    for shelf in np.flatnonzero((plan.waiting > 0.5) | (shelves.standing > 0)).tolist():  # no other can have one
        if (row := shelves.rows[shelf]) is not None:
            warnings[shelf] = _of_site(fleet.cases[row], shelves.sites[shelf], plan.waiting.item(shelf))
    for index in np.flatnonzero(fleet.prices == 0).tolist():
        warnings[shelves.starts[index]] += _of_price(fleet.firsts[index])
    return warnings


def _of_the_fit(offer: Offer) -> str:
    if isinstance(offer, FamilyOffer):
        family = offer.family
        if family.items[0].is_lumpy:
            return "With lumpy demand and hubs, parts or lots, the figures are approximate. Simulate to check."
        words = "For an item with this many units out, VARI-METRIC's fit stands in for whole distributions."
        return words * (family.wants_whole and not family.can_be_whole)
    if offer.item.is_lumpy and not offer.item.is_exact:
        cause = "limited depot channels" if offer.item.depot.channels else "some units condemned"
        return f"With lumpy demand and {cause}, the bases' figures are approximate. Simulate to check."
    if offer.curve.skips_depot_stocks:
        return "For an item this large or lumpy, depot stocks are tried in steps, not one by one."
    return ""


def _of_shared_parts(fleet: Fleet) -> Iterator[tuple[int, str]]:
    uses: dict[str, list[int]] = {}
    for index, case in enumerate(fleet.firsts if fleet.parents else ()):
        uses.setdefault(tidy(case.item), []).append(index)
    for own in (own for own in uses.values() if len(own) > 1):
        places = " and for ".join(fleet.firsts[index].parent or "the systems" for index in own)
        words = (
            f"{fleet.firsts[own[0]].item} is planned separately for {places}, and summed in the shopping list with "
            "sites. One shared stock would do at least as well."
        )
        yield from ((index, words) for index in own)


def gloomy_start(solution: Solution) -> str:
    """Where the plan itself is that low, `_of_the_method` warns of it."""
    before, after = solution.before.availability, solution.plan.availability
    if before is None or after is None or before >= _VERY_LOW or after < 0.5:
        return ""
    return f"The {percent(before)} to start from is too gloomy: it supposes that systems which are down go on failing."


def item_notes(solution: Solution, units: Units) -> list[str]:
    """By item. The first also has what is worth saying of the whole list."""
    fleet = solution.plan.fleet
    notes: list[list[str]] = [[] for _ in fleet.items]
    if gain := gain_from_moving(solution, units):
        notes[0].append(f'{gain} To plan moves between sites, set "Move owned spares" (move_stock) to Yes.')
    for group, offer in zip(fleet.groups, solution.menu.offers, strict=True):
        notes[group.members[0]].append(_of_the_fit(offer))
    for index, words in _of_shared_parts(fleet):
        notes[index].append(words)
    for index, case in enumerate(fleet.firsts):
        if case.order_quantity > 1 and not case.condemned_share:
            notes[index].append("The order quantity is not used, since no units of the item are condemned.")
        if case.share_of_parent_repairs and not case.parent:
            notes[index].append("The share of repairs is not used, since the item is a part of no assembly.")
        if case.parent and case.lumpiness not in (1, fleet.items[index].lumpiness):
            notes[index].append("A part's demand is as lumpy as its assembly's, so its own lumpiness is not used.")
        if case.parent and not any(site.has_demand for site in fleet.items[index].sites):
            notes[index].append(f"No repair of {case.parent} needs {case.item}, so none is bought.")
    return [" ".join(filter(None, own)) for own in notes]
