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
from core.models.fleet_budget.allowance import with_allowance
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import curve_of
from core.models.fleet_budget.details import describe, headline, proof, yearly
from core.models.fleet_budget.examples import EXAMPLES, OPENING
from core.models.fleet_budget.improving import improvements
from core.models.fleet_budget.item import item_of, rows_by_site
from core.models.fleet_budget.network import rows_by_item
from core.models.fleet_budget.plan import Fleet, Plan
from core.models.fleet_budget.remarks import item_notes, list_warnings, price_warnings, site_warnings
from core.models.fleet_budget.simulation import scenario_of
from core.models.fleet_budget.solver import Solution, solve
from core.models.fleet_budget.today import against_today, todays_levels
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


def _advice(values: Mapping[str, Cell], lot: int) -> str:
    site = "the depot" if values["base"] == DEPOT else values["base"]
    stock, new, move = (int(values[name] or 0) for name in ("stock_level", "buy", "move"))
    moving = f" and {whole(move)} moved in" if move > 0 else f", after sending {whole(-move)} away" * (move < 0)
    text = (
        f"Stock {whole(stock)} at {site}, {whole(new)} of them new{moving}: "
        f"{rounded(float(values['expected_backorders'] or 0), 3)} backorders waiting there."
    )
    if values["reorder_point"] is None:
        return text
    point = whole(int(values["reorder_point"]))
    if lot == 1:
        return f"{text} Order 1 for each unit condemned, which is a reorder point of {point}."
    position = "its units on the shelf, in repair and on order, less those it owes"
    return f"{text} Order {whole(lot)} whenever {position}, fall to {point}."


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

    def check_item(self, cases: Sequence[Case]) -> None:
        if any(case.parent or case.supplied_by for case in cases):  # its demand depends on the rest of the list
            for rows in rows_by_item(cases):
                rows_by_site(cases, rows)
            return
        item = item_of(cases, range(len(cases)), cases[0].method, {})
        # Only a large item can be too large, and making its curve is the way to know.
        if item.fits_tables and (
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
        plan, fleet, answers = solution.plan, solution.plan.fleet, []
        whole, of_list, notes = (
            _of_the_list(solution, units),
            list_warnings(solution, units),
            item_notes(solution, units),
        )
        purchases = [plan.bought(index) for index in range(len(fleet.items))]
        moves = [plan.moved(index) for index in range(len(fleet.items))] if fleet.may_move else None
        for index, place, row, name in fleet.sites():
            stocking, item, first = plan.stockings[index], fleet.items[index], fleet.firsts[index]
            site, backorders, bought = item.sites[place], stocking.backorders[place], purchases[index][place]
            replaces = name == DEPOT and item.condemned
            values: dict[str, Cell] = {
                "base": name,
                "stock_level": stocking.stocks[place],
                "buy": bought,
                "move": moves[index][place] if moves else None,
                "reorder_point": plan.reorder_point(index) if replaces else None,
                "spend": bought * first.unit_cost,
                "replacement_cost_per_year": yearly(item.condemned * first.unit_cost, units) if replaces else None,
                "buy_rank": solution.ranks[index] if bought else None,
                "expected_backorders": backorders,
                "backorders_to_systems": backorders * site.for_systems if fleet.parents or fleet.suppliers else None,
                "fill_rate": stocking.fill_rates[place],
            }
            own = () if row is None else site_warnings(fleet.cases[row], site, backorders)
            note = ""
            if not place:  # what concerns an item is said on its first row
                own += price_warnings(first)
                note = notes[index]
            answers.append(Answer(_advice(values, item.order_quantity), values | whole, own, note, row, of_list))
        return answers

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units, progress)

    def performances(self, solution: Solution) -> list[Performance]:
        return _performances(solution.plan)

    def todays(self, solution: Solution) -> list[Performance | None]:
        """Empty for all rows where today's stock does better only because it is worth more than the plan's."""
        plan, levels = solution.plan, todays_levels(solution.plan.fleet)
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
        return sum(sum(each.stocks) for each in solution.plan.stockings)

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        fleet = Fleet(cases)
        stocks = [
            [max(stock, site.least) for stock, site in zip(each.stocks, item.sites, strict=True)]
            for item, each in zip(fleet.items, solution.plan.stockings, strict=True)
        ]
        stockings = (fleet.stocked(group, [stocks[index] for index in group.members]) for group in fleet.groups)
        return _objective(fleet.plan_of(stockings))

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
