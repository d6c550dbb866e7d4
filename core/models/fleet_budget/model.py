"""The model as the tabs and commands see it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from core.basics.progress import Progress
from core.basics.report import Cell, Report
from core.basics.units import Units, percent, rounded
from core.modelling.abilities import ComparedWithToday, ImpliesCells, SharesBudget, Simulated, Swept
from core.modelling.facts import DEPOT, is_depot
from core.modelling.model import Answer, Output
from core.modelling.parameters import Level
from core.modelling.performance import Performance, Scenario, Words, overall
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import curve_of, stocked_with
from core.models.fleet_budget.details import describe, headline, proof, sites_of
from core.models.fleet_budget.examples import EXAMPLES, OPENING
from core.models.fleet_budget.item import item_of
from core.models.fleet_budget.simulation import play, settling_time
from core.models.fleet_budget.solver import Fleet, Plan, Solution, solve

_ROUGH = "With lumpy demand the backorders are approximate, the more so the fewer they are. Check them by simulation."
_BASE_ONLY = ("demand_rate", "base_repair_fraction", "base_repair_time", "ship_time")


def _performances(plan: Plan) -> list[Performance]:
    return [
        Performance(
            plan.stockings[index].backorders[place],
            plan.stockings[index].fill_rates[place],
            0 if row is None else plan.fleet.cases[row].demand_rate,
            counts=name != DEPOT,
        )
        for index, place, row, name in sites_of(plan.fleet)
    ]


def _objective(plan: Plan, for_target: bool) -> list[Performance]:
    case, available = plan.fleet.cases[0], plan.availability
    service = overall(_performances(plan)).service if available is None else available
    within = plan.spend <= case.budget * (1 + 1e-12)
    if for_target:
        return [Performance(plan.spend, service, meets_targets=within and service >= (case.target_availability or 0))]
    return [
        Performance(
            plan.backorders if available is None else plan.fleet.size * (1 - available), service, meets_targets=within
        )
    ]


class FleetBudget(
    Simulated[Case, Solution],
    ComparedWithToday[Case, Solution],
    Swept[Case, Solution],
    SharesBudget[Case, Solution],
    ImpliesCells[Case, Solution],
):
    name = "fleet-budget"
    title = "Spend a budget"
    question = "I have this much money for spares. What do I buy, and where do I put it?"
    case_type = Case
    level = Level.LIST
    words = Words("Spares in all", "Fill rate", "Backorders waiting", "backorders", is_money=False, stock="Net stock")
    guessed_input = "demand_rate"
    outputs = (
        Output("base", "Site"),
        Output("stock_level", "Stock", totalled=True),
        Output("buy", "Buy", totalled=True),
        Output("spend", "Spend ({money})", "money", totalled=True),
        Output("buy_rank", "Rank"),
        Output("expected_backorders", "Backorders waiting"),
        Output("fill_rate", "Fill rate", "share"),
        Output("list_backorders_before", "Whole list: backorders, buying nothing"),
        Output("list_availability_before", "Whole list: availability, buying nothing", "share", optional=True),
        Output("list_backorders", "Whole list: backorders at the bases"),
        Output("list_backorders_checked", "Whole list: the same by the Exact method"),
        Output("list_availability", "Whole list: availability", "share", optional=True),
        Output("list_spend", "Whole list: spend", "money"),
        Output("list_spend_at_one_fill_rate", "Whole list: spend at one fill rate", "money", optional=True),
        Output("list_gap", "Whole list: proven gap", "share"),
    )
    opening = OPENING
    examples = EXAMPLES

    def implied(self, texts: Mapping[str, str]) -> Mapping[str, str]:
        blanks = dict.fromkeys(_BASE_ONLY, "0") if is_depot(texts.get("base", "")) else {}
        return blanks | {"budget": "no limit"} if "target_availability" in texts else blanks

    def is_joint(self, settings: Mapping[str, str]) -> bool:
        return True

    def check_item(self, cases: Sequence[Case]) -> None:
        item = item_of(cases, range(len(cases)), cases[0].method)
        # Only a large item can be too large, and making its curve is the way to know.
        if (
            len(cases) > 50
            or item.lumpiness > 1
            or any(site.channels or site.in_repair + site.travelling > 100 for site in item.sites)
        ):
            curve_of(item)

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve(cases, progress)

    def headline(self, solutions: Sequence[Solution], units: Units) -> str:
        return f"{headline(solutions[0], units)} Best plan: {proof(solutions[0])}."

    def _warnings(self, solution: Solution, units: Units) -> tuple[str, ...]:
        plan, warnings = solution.plan, []
        case, available = plan.fleet.cases[0], plan.availability
        if case.target_availability and not solution.reaches_target:
            warnings.append(
                f"The budget does not reach the target of {percent(case.target_availability)}. "
                "This is the best that it buys."
            )
        if solution.is_saturated and plan.spend < case.budget < math.inf:
            warnings.append(
                f"{units.money(case.budget - plan.spend)} is left over: no further spare is allowed, or would help."
            )
        if available is not None and available < 0.5:
            warnings.append(
                "With over half the systems down, demand would fall. The model keeps it steady, "
                "so it is too gloomy here."
            )
        if case.method == "vari-metric" and abs(plan.exactly.backorders - plan.backorders) > max(
            0.05 * plan.backorders, 1e-4
        ):
            warnings.append(
                f"VARI-METRIC is off here: this plan really leaves {rounded(plan.exactly.backorders, 3)} backorders, "
                f"not {rounded(plan.backorders, 3)}. Choose the Exact method, under More options."
            )
        return tuple(warnings)

    def _site_warnings(self, case: Case, backorders: float) -> tuple[str, ...]:
        if case.systems and backorders > 0.5 * case.systems * case.quantity_per_system:
            return (
                f"Most systems at {case.base} lack {case.item}. Availability pools the bases, and is unreliable then.",
            )
        if case.on_hand and not case.demand_rate and not is_depot(case.base):
            return (
                f'{case.base} has spares but no demand, so they serve nobody. If it is the depot, name it "{DEPOT}".',
            )
        return ()

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        plan, warnings, answers = solution.plan, self._warnings(solution, units), []
        whole: dict[str, Cell] = {
            "list_backorders_before": solution.before.backorders,
            "list_availability_before": solution.before.availability,
            "list_backorders": plan.backorders,
            "list_backorders_checked": plan.exactly.backorders,
            "list_availability": plan.availability,
            "list_spend": plan.spend,
            "list_spend_at_one_fill_rate": solution.one_fill_rate[1] if solution.one_fill_rate else None,
            "list_gap": solution.gap,
        }
        purchases = [plan.bought(index) for index in range(len(plan.stockings))]
        for index, place, row, name in sites_of(plan.fleet):
            stocking = plan.stockings[index]
            stock, backorders = stocking.stocks[place], stocking.backorders[place]
            bought = purchases[index][place]
            advice = (
                f"Stock {stock:,} at {'the depot' if name == DEPOT else name}, {bought:,} of them new: "
                f"{rounded(backorders, 3)} backorders waiting there."
            )
            values: dict[str, Cell] = {
                "base": name,
                "stock_level": stock,
                "buy": bought,
                "spend": bought * plan.fleet.firsts[index].unit_cost,
                "buy_rank": solution.ranks[index] if bought else None,
                "expected_backorders": backorders,
                "fill_rate": stocking.fill_rates[place],
            }
            own = () if row is None else self._site_warnings(plan.fleet.cases[row], backorders)
            note = _ROUGH * (plan.fleet.items[index].lumpiness > 1)
            answers.append(Answer(advice, values | whole, warnings + own, note, row))
        return answers

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units, progress)

    def performances(self, solution: Solution) -> list[Performance]:
        return _performances(solution.plan)

    def todays(self, solution: Solution) -> list[Performance | None]:
        """In an item that has any of today's levels, a site without one holds what it owns."""
        fleet, stockings, given = solution.plan.fleet, list(solution.plan.stockings), set()
        for index, item in enumerate(fleet.items):
            levels = [
                None if row is None else fleet.cases[row].current_stock_level
                for row in (*item.base_rows, item.depot_row)
            ]
            if any(level is not None for level in levels):
                given.add(index)
                stockings[index] = stocked_with(
                    item,
                    [site.owned if level is None else level for level, site in zip(levels, item.sites, strict=True)],
                )
        found = zip(sites_of(fleet), _performances(Plan(fleet, stockings)), strict=True)
        return [each if site[0] in given and each.counts else None for site, each in found]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        plan, warm_up = solution.plan, settling_time(solution.plan)
        least = 5 * warm_up * sum(case.demand_rate for case in plan.fleet.cases)
        caveat = "The prediction is an approximation here, so some difference is to be expected."
        caveat *= not all(item.is_exact for item in plan.fleet.items)
        return [Scenario("The advice", partial(play, plan, warm_up), _performances(plan), least, caveat=caveat)]

    def decision(self, solution: Solution) -> float:
        return sum(sum(each.stocks) for each in solution.plan.stockings)

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        fleet = Fleet(cases)
        stockings = [
            stocked_with(item, [max(stock, site.least) for stock, site in zip(each.stocks, item.sites, strict=True)])
            for item, each in zip(fleet.items, solution.plan.stockings, strict=True)
        ]
        return _objective(Plan(fleet, stockings), bool(cases[0].target_availability))

    def objective(self, solution: Solution) -> list[Performance]:
        return _objective(solution.plan, bool(solution.plan.fleet.cases[0].target_availability))

    def objective_words(self, solution: Solution) -> Words:
        fleet = solution.plan.fleet
        if not fleet.size:
            return self.words
        return replace(
            self.words,
            service="Availability",
            cost="Spend ({money})" if fleet.cases[0].target_availability else "Systems down",
        )
