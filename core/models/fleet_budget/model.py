"""The model as the tabs and commands see it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import Units
from core.modelling.abilities import (
    ComparedWithToday,
    ImpliesCells,
    RanksImprovements,
    SharesBudget,
    Simulated,
    SimulatedAsFleet,
    SolvesAgain,
    Swept,
)
from core.modelling.facts import DEPOT, is_depot
from core.modelling.fleet_scenario import FleetScenario
from core.modelling.model import Answer, Output
from core.modelling.parameters import Level
from core.modelling.performance import Performance, Scenario, Words, overall
from core.models.fleet_budget.allowance import with_allowance
from core.models.fleet_budget.answers import answers_of
from core.models.fleet_budget.case import AIMS, Case
from core.models.fleet_budget.details import describe, headline, proof
from core.models.fleet_budget.examples import EXAMPLES, OPENING
from core.models.fleet_budget.fleet import Fleet
from core.models.fleet_budget.improving import improvements
from core.models.fleet_budget.plan import Plan, costed, plan_of
from core.models.fleet_budget.remarks import gloomy_start
from core.models.fleet_budget.simulation import scenario_of
from core.models.fleet_budget.solver import Solution, solve
from core.models.fleet_budget.today import against_today, todays_levels
from core.models.fleet_budget.unfit import unfit_items
from core.models.fleet_budget.whole_fleet.scenario import fleet_scenario_of

_BASE_ONLY = ("demand_rate", "base_repair_fraction", "base_repair_time", "ship_time")


def _performances(plan: Plan) -> list[Performance]:
    """Only what is owed to systems counts in the total."""
    found = []
    for index, place, row, name in plan.fleet.sites():
        stocking, site = plan.stockings[index], plan.fleet.items[index].sites[place]
        found.append(
            Performance(
                stocking.backorders[place] * (site.for_systems or 1),
                stocking.fill_rates[place],
                0 if row is None else plan.fleet.cases[row].demand_rate,
                counts=name != DEPOT and (site.for_systems > 0 or not site.has_demand),
            )
        )
    return found


def _objective(plan: Plan) -> list[Performance]:
    case, available = plan.fleet.cases[0], plan.availability
    within = plan.spend <= case.budget * (1 + 1e-12)
    if available is None:
        return [Performance(plan.backorders, overall(_performances(plan)).service, meets_targets=within)]
    if not case.target_availability:
        return [Performance(plan.fleet.size * (1 - available), available, meets_targets=within)]
    return [Performance(plan.spend, available, meets_targets=within and available >= case.target_availability)]


class FleetBudget(
    Simulated[Case, Solution],
    ComparedWithToday[Case, Solution],
    Swept[Case, Solution],
    SharesBudget[Case, Solution],
    ImpliesCells[Case, Solution],
    RanksImprovements[Case, Solution],
    SimulatedAsFleet[Case, Solution],
    SolvesAgain[Case, Solution],
):
    name = "fleet-budget"
    title = "Spend a budget"
    question = "I have this much money for spares. What do I buy, and where do I put it?"
    case_type = Case
    level = Level.LIST
    words = Words("Spares in all", "Fill rate", "Backorders waiting", "backorders", is_money=False, stock="Net stock")
    decisions = ("stock_level", "buy")
    aims = AIMS
    guessed_input = "demand_rate"
    outputs = (
        Output("base", "Site"),
        Output("stock_level", "Stock", totalled=True),
        Output("buy", "Buy", totalled=True),
        Output("move", "Move in (+) or out (-)", optional=True),
        Output("reorder_point", "Reorder at", optional=True),
        Output("spend", "Spend ({money})", "money", totalled=True),
        Output("replacement_cost_per_year", "Replacements ({money} per year)", "money", totalled=True, optional=True),
        Output("buy_rank", "Rank"),
        Output("expected_backorders", "Backorders waiting"),
        Output("backorders_to_systems", "Of which owed to systems", optional=True),
        Output("fill_rate", "Fill rate", "share"),
        Output("list_backorders_before", "Whole list: backorders, buying nothing"),
        Output("list_availability_before", "Whole list: availability, buying nothing", "share", optional=True),
        Output("list_backorders", "Whole list: backorders at the bases"),
        Output("list_backorders_checked", "Whole list: the same by the Exact method"),
        Output("list_availability", "Whole list: availability", "share", optional=True),
        Output("list_replacement_cost_per_year", "Whole list: replacements per year", "money", optional=True),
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

    def unfit(self, items: Sequence[Sequence[Case]], progress: Progress) -> Mapping[int, InputError]:
        return unfit_items(items, progress)

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve(cases, progress)

    def solve_again(self, cases: Sequence[Case], earlier: Solution, progress: Progress) -> Solution:
        return solve(cases, progress, earlier)

    def headline(self, solutions: Sequence[Solution], units: Units) -> str:
        return f"{headline(solutions[0], units)} Best plan: {proof(solutions[0])}."

    def answers(self, solution: Solution, units: Units) -> Sequence[Answer]:
        if units not in solution.answers:
            solution.answers[units] = answers_of(solution, units)
        return solution.answers[units]

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        report = describe(solution, units, progress)
        gloomy = gloomy_start(solution)
        notes, recommendation = tuple(filter(None, (*report.notes, gloomy))), f"{report.recommendation} {gloomy}"
        return replace(report, notes=notes, recommendation=recommendation.strip())

    def performances(self, solution: Solution) -> list[Performance]:
        return _performances(solution.plan)

    def todays(self, solution: Solution) -> list[Performance | None]:
        """Empty for all rows where today's stock does better only because it is worth more than the plan's."""
        plan, levels = solution.plan, todays_levels(solution.plan.fleet)
        if not levels:
            return [None] * len(plan.stocks)
        today = plan.with_stocks(levels)
        is_fair = today.worth <= plan.worth or today.backorders >= plan.backorders
        found = zip(plan.fleet.sites(), _performances(today), strict=True)
        return [each if is_fair and site[0] in levels and each.counts else None for site, each in found]

    def against_today(self, solution: Solution, units: Units, progress: Progress) -> Report | None:
        """At equal money and at equal availability. None if no stock of today is given."""
        return against_today(solution, units, progress)

    def spend_to_hold(self, solution: Solution, changed: Solution, progress: Progress) -> float | None:
        """A target holds the availability by itself."""
        fleet = changed.plan.fleet
        if (
            fleet.cases[0].target_availability
            or not fleet.size
            or fleet.cases[0].budget != solution.plan.fleet.cases[0].budget
        ):
            return None
        choice = changed.menu.cheapest_within(solution.plan.loss * (1 + 1e-12), progress)
        return choice.value if choice else None

    def improvements(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return improvements(solution, units, progress)

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        return [with_allowance(scenario_of(solution.plan.fleet.cases, printed), solution.plan.fleet)]

    def decision(self, solution: Solution) -> float:
        return int(solution.plan.stocks.sum())

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        fleet = Fleet(cases, solution.plan.fleet)
        stocks = [
            [max(stock, site.least) for stock, site in zip(each.stocks, item.sites, strict=True)]
            for item, each in zip(fleet.items, solution.plan.stockings, strict=True)
        ]
        return _objective(plan_of(fleet, costed(fleet, dict(enumerate(stocks)))))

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
            meets_target=bool(fleet.cases[0].target_availability),
        )

    def fleet_scenario(self, solution: Solution, printed: Sequence[Answer]) -> FleetScenario:
        return fleet_scenario_of(solution.plan.fleet.cases, printed)
