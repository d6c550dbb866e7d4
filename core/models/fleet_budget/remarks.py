"""What must be said beside a plan: doubts about the whole of it, and about single rows."""

import math
from collections.abc import Iterator

from core.basics.units import Units, counted, percent, rounded, whole
from core.modelling.facts import DEPOT, is_depot
from core.models.fleet_budget.case import METHODS, Case
from core.models.fleet_budget.curve import Curve
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.plan import Plan
from core.models.fleet_budget.solver import UNPRICED_BACKORDERS, Solution
from core.models.fleet_budget.today import ownership_question

# A purchase is questioned when it is over both: so many spares, and so many for each unit fitted in the fleet.
_MANY, _MANY_FOR_EACH_FITTED = 20, 2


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
    for index, case in enumerate(fleet.firsts if fleet.size else ()):
        bought, fitted = sum(plan.bought(index)), fleet.size * case.quantity_per_system
        if bought > max(_MANY, _MANY_FOR_EACH_FITTED * fitted):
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


def site_warnings(case: Case, backorders: float) -> tuple[str, ...]:
    if case.systems and backorders > 0.5 * case.systems * case.quantity_per_system:
        return (f"Most systems at {case.base} lack {case.item}. Availability pools the bases, and is unreliable then.",)
    if case.owned and not case.demand_rate and not is_depot(case.base):
        return (f'{case.base} has spares but no demand, so they serve nobody. If it is the depot, name it "{DEPOT}".',)
    return ()


def price_warnings(case: Case) -> tuple[str, ...]:
    if case.unit_cost:
        return ()
    return (
        f"{case.item or 'The item'} is priced 0, so it takes none of the budget, and is stocked until more would "
        f"remove under {UNPRICED_BACKORDERS} backorders. Enter its price, if it has one.",
    )


def item_note(item: Item, curve: Curve) -> str:
    if item.is_lumpy and not item.is_exact:
        return "With lumpy demand and limited depot channels, the bases' figures are approximate. Simulate to check."
    if curve.skips_depot_stocks:
        return "For an item this large or lumpy, depot stocks are tried in steps, not one by one."
    return ""
