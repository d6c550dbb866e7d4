"""The advice in words, and the doubts about it."""

import math
from collections.abc import Callable

from core.basics.units import Units, percent, whole
from core.modelling.told import plain_span
from core.models.order_timing.case import Case
from core.models.order_timing.cycle import Costs
from core.models.order_timing.solver import Solution
from core.models.order_timing.theorems import running_never_pays

COST_LABEL = "Cost for one unit ({money} per {time})"
# The headline names the other policy if it saves this share of the cost.
MUCH_CHEAPER = 0.05
_SELDOM = 0.001


def order_words(age: float, units: Units, span: Callable[[float], str]) -> str:
    if math.isinf(age):
        return "only on failure"
    return f"at age {span(age)}{units.in_hours(age)}" if age else "at installation"


def limit_words(case: Case, limit: float, units: Units, span: Callable[[float], str]) -> str:
    if limit in (0, math.inf):
        return "always" if limit else "never"
    return f"up to {span(limit) if case.repair_limit_on == 'time' else units.money(limit)}"


def advice(solution: Solution, units: Units) -> str:
    case = solution.case
    text = f"Order the spare {order_words(solution.order_at, units, units.span)}"
    if 0 < solution.order_at < math.inf:
        text += f", or on {'scrapping' if case.may_repair else 'failure'} if that comes first"
    if solution.repair_limit is not None:
        limit = limit_words(case, solution.repair_limit, units, units.span)
        text += f"; before it has come, repair a failed unit {limit}"
    text += f": running {percent(solution.availability)} of the time, {units.money_rate(solution.cost_rate)}."
    other = solution.other_policy
    if other and other.cost_rate < (1 - MUCH_CHEAPER) * solution.cost_rate:
        way = (
            "Keeping the spare on the shelf until the unit fails"
            if other.case.policy == "hold"
            else "Fitting the spare as soon as it comes"
        )
        text += (
            f" {way} would cost {1 - other.cost_rate / solution.cost_rate:.0%} less: "
            f"{units.money_rate(other.cost_rate)}, running {percent(other.availability)} of the time, "
            f"if ordered {order_words(other.order_at, units, units.span)}."
        )
    return text


def warnings(solution: Solution) -> tuple[str, ...]:
    case, found = solution.case, []
    if running_never_pays(case):
        found.append(
            "A rush order costs as much as being down for a whole mean life, so leaving the unit down "
            "would be cheaper. The cost while down is probably too low."
        )
    if case.rush_wait > case.lead_time:
        found.append("The rush lead time is longer than the planned one. Check the two.")
    if case.rush_order_cost < case.order_cost:
        found.append("A rush order costs less than a planned one. Check the two.")
    if case.may_repair and case.cancel_cost > case.order_cost:
        found.append("Cancelling an order costs more than taking the spare. Check the two.")
    if solution.availability < 0.5:
        found.append(
            "The unit would be down for more than half of the time. Check the units of the mean life and the lead "
            "times. If they are right, one spare at a time is too few."
        )
    return tuple(found)


def notes(solution: Solution, units: Units) -> tuple[str, ...]:
    case, found = solution.case, []
    if case.policy == "swap" and not case.holding_cost_if_kept:
        found.append('To see whether keeping the spare on the shelf would cost less, enter "Holding, if it were kept".')
    if case.policy == "swap" and solution.cost_rate > case.shortage_cost:
        found.append("Keeping the unit running costs more than leaving it down. Check the cost while down.")
    if solution.order_at < math.inf and Costs.of([case]).life.surviving(solution.order_at)[0, 0] < _SELDOM:
        found.append(
            f"Fewer than 1 unit in {whole(round(1 / _SELDOM))} lasts {plain_span(solution.order_at, units)}, "
            "so in practice this is ordering on failure."
        )
    return tuple(found)
