"""The model as the tabs and commands see it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.basics.progress import Progress
from core.basics.report import Cell, Report
from core.basics.units import Units, rounded, whole
from core.modelling.abilities import (
    ComparedWithToday,
    ImpliesCells,
    RanksImprovements,
    SharesBudget,
    Simulated,
    SimulatedAsFleet,
    Swept,
)
from core.modelling.facts import DEPOT, is_depot
from core.modelling.fleet_scenario import FleetScenario
from core.modelling.model import Answer, Output
from core.modelling.parameters import Level
from core.modelling.performance import Performance, Scenario, Words, overall
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import curve_of, stocked_with
from core.models.fleet_budget.details import describe, headline, proof
from core.models.fleet_budget.examples import EXAMPLES, OPENING
from core.models.fleet_budget.improving import improvements
from core.models.fleet_budget.item import item_of
from core.models.fleet_budget.plan import Fleet, Plan
from core.models.fleet_budget.remarks import item_note, list_warnings, price_warnings, site_warnings
from core.models.fleet_budget.simulation import scenario_of
from core.models.fleet_budget.solver import Solution, solve
from core.models.fleet_budget.today import against_today, todays_levels
from core.models.fleet_budget.whole_fleet.scenario import fleet_scenario_of

# The share by which a fitted distribution may be off before the simulation counts it a miss.
_FIT_ALLOWANCE = 0.03
_BASE_ONLY = ("demand_rate", "base_repair_fraction", "base_repair_time", "ship_time")


def _performances(plan: Plan) -> list[Performance]:
    return [
        Performance(
            plan.stockings[index].backorders[place],
            plan.stockings[index].fill_rates[place],
            0 if row is None else plan.fleet.cases[row].demand_rate,
            counts=name != DEPOT,
        )
        for index, place, row, name in plan.fleet.sites()
    ]


def _objective(plan: Plan) -> list[Performance]:
    case, available = plan.fleet.cases[0], plan.availability
    within = plan.spend <= case.budget * (1 + 1e-12)
    if available is None:
        return [Performance(plan.backorders, overall(_performances(plan)).service, meets_targets=within)]
    if not case.target_availability:
        return [Performance(plan.fleet.size * (1 - available), available, meets_targets=within)]
    return [Performance(plan.spend, available, meets_targets=within and available >= case.target_availability)]


def _advice(values: Mapping[str, Cell]) -> str:
    site = "the depot" if values["base"] == DEPOT else values["base"]
    stock, new = (whole(int(values[name] or 0)) for name in ("stock_level", "buy"))
    return (
        f"Stock {stock} at {site}, {new} of them new: "
        f"{rounded(float(values['expected_backorders'] or 0), 3)} backorders waiting there."
    )


class FleetBudget(
    Simulated[Case, Solution],
    ComparedWithToday[Case, Solution],
    Swept[Case, Solution],
    SharesBudget[Case, Solution],
    ImpliesCells[Case, Solution],
    RanksImprovements[Case, Solution],
    SimulatedAsFleet[Case, Solution],
):
    name = "fleet-budget"
    title = "Spend a budget"
    question = "I have this much money for spares. What do I buy, and where do I put it?"
    case_type = Case
    level = Level.LIST
    words = Words("Spares in all", "Fill rate", "Backorders waiting", "backorders", is_money=False, stock="Net stock")
    decisions = ("stock_level", "buy")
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
        Output("list_spend_at_one_fill_rate", "Whole list: spend at one fill rate", "money"),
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

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        plan, of_list, answers = solution.plan, list_warnings(solution, units), []
        whole: dict[str, Cell] = {
            "list_backorders_before": solution.before.backorders,
            "list_availability_before": solution.before.availability,
            "list_backorders": plan.backorders,
            "list_backorders_checked": plan.exactly.backorders,
            "list_availability": plan.availability,
            "list_spend": plan.spend,
            "list_spend_at_one_fill_rate": solution.one_fill_rate.spend if solution.one_fill_rate else None,
            "list_gap": solution.gap,
        }
        purchases = [plan.bought(index) for index in range(len(plan.stockings))]
        for index, place, row, name in plan.fleet.sites():
            stocking = plan.stockings[index]
            stock, backorders = stocking.stocks[place], stocking.backorders[place]
            bought = purchases[index][place]
            values: dict[str, Cell] = {
                "base": name,
                "stock_level": stock,
                "buy": bought,
                "spend": bought * plan.fleet.firsts[index].unit_cost,
                "buy_rank": solution.ranks[index] if bought else None,
                "expected_backorders": backorders,
                "fill_rate": stocking.fill_rates[place],
            }
            own = () if row is None else site_warnings(plan.fleet.cases[row], backorders)
            note = ""
            if not place:  # what concerns an item is said on its first row
                own += price_warnings(plan.fleet.firsts[index])
                note = item_note(plan.fleet.items[index], solution.menu.curves[index])
            answers.append(Answer(_advice(values), values | whole, own, note, row, of_list))
        return answers

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units, progress)

    def performances(self, solution: Solution) -> list[Performance]:
        return _performances(solution.plan)

    def todays(self, solution: Solution) -> list[Performance | None]:
        """Empty for all rows where today's stock does better only because it is worth more than the plan's."""
        plan, levels = solution.plan, todays_levels(solution.plan.fleet)
        stockings = [
            stocked_with(item, levels[index]) if index in levels else planned
            for index, (item, planned) in enumerate(zip(plan.fleet.items, plan.stockings, strict=True))
        ]
        today = Plan(plan.fleet, stockings)
        is_fair = today.worth <= plan.worth or today.backorders >= plan.backorders
        found = zip(plan.fleet.sites(), _performances(today), strict=True)
        return [each if is_fair and site[0] in levels and each.counts else None for site, each in found]

    def against_today(self, solution: Solution, units: Units, progress: Progress) -> Report | None:
        """At equal money and at equal availability. None if no stock of today is given."""
        return against_today(solution, units, progress)

    def improvements(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return improvements(solution, units, progress)

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        fleet = solution.plan.fleet
        scenario = scenario_of(fleet.cases, printed)
        if all(item.is_exact for item in fleet.items):
            return [scenario]
        caveat = "The prediction is an approximation here, so some difference is to be expected."
        return [replace(scenario, caveat=caveat, allowance=_FIT_ALLOWANCE * (fleet.cases[0].method != "metric"))]

    def decision(self, solution: Solution) -> float:
        return sum(sum(each.stocks) for each in solution.plan.stockings)

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        fleet = Fleet(cases)
        stockings = [
            stocked_with(item, [max(stock, site.least) for stock, site in zip(each.stocks, item.sites, strict=True)])
            for item, each in zip(fleet.items, solution.plan.stockings, strict=True)
        ]
        return _objective(Plan(fleet, stockings))

    def objective(self, solution: Solution) -> list[Performance]:
        """A target out of reach takes the whole budget: the change that happens to be left is no result."""
        (reached,), case = _objective(solution.plan), solution.plan.fleet.cases[0]
        if case.target_availability and not solution.reaches_target:
            return [replace(reached, cost=case.budget, meets_targets=False)]
        return [replace(reached, meets_targets=True)]

    def objective_words(self, solution: Solution) -> Words:
        fleet = solution.plan.fleet
        if not fleet.size:
            return self.words
        return replace(
            self.words,
            service="Availability",
            cost="Spend ({money})" if fleet.cases[0].target_availability else "Systems down",
        )

    def fleet_scenario(self, solution: Solution, printed: Sequence[Answer]) -> FleetScenario:
        return fleet_scenario_of(solution.plan.fleet.cases, printed)
