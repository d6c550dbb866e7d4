"""The model as the tabs and commands see it."""

from collections.abc import Sequence
from functools import partial

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import Units, counted, percent, whole
from core.modelling.abilities import ComparedWithToday, Simulated, Swept
from core.modelling.example import Example, typed_rows
from core.modelling.model import Answer, Output
from core.modelling.parameters import Level
from core.modelling.performance import Performance, Scenario, Words
from core.modelling.told import number
from core.models.base_spares.case import Case, base_name, work_at_depot
from core.models.base_spares.details import describe
from core.models.base_spares.lists import solve_all
from core.models.base_spares.simulation import Pattern, exponential, pattern_of, play, settling_time
from core.models.base_spares.solver import Solution, solve, stocked_with

# Above this, a small error in a rate moves the answer a long way.
TOUCHY_LOAD = 0.98
# A stock above both of these is questioned.
FEW_SPARES, MOST_PER_SYSTEM = 20, 3


def _paper(title: str, known: dict[str, str], **more: str) -> Example:
    names = (
        "base",
        "failure_rate",
        "base_repair_fraction",
        "base_channels",
        "base_repair_rate",
        "transit_time",
    )
    bases = (("Base 1", "10", "0.6", "2", "25", "2"), ("Base 2", "20", "0.75", "2", "30", "3"))
    shared = {"holding_cost": "10", "shortage_cost": "20", "depot_channels": "4", "depot_repair_rate": "3"}
    return Example(title, tuple(dict(zip(names, base, strict=True)) | shared | more for base in bases), known)


def _warnings(solution: Solution, row: int, depot_work: float) -> tuple[str, ...]:
    case, stock, name = solution.cases[row], solution.stockings[row].stock_level, base_name(solution.cases, row)
    shops = (
        (f"The shop at {name}", case.base_work, case.base_channels),
        ("The depot", depot_work, case.depot_channels),
    )
    found = [
        f"{shop} runs at {percent(work / channels)} load, where a small error in a rate changes the "
        "stock a lot. One more channel may cost less than the spares."
        for shop, work, channels in shops
        if work > TOUCHY_LOAD * channels
    ]
    if case.systems and stock > max(FEW_SPARES, MOST_PER_SYSTEM * case.systems):
        found.append(
            f"{whole(stock)} spares for {counted(case.systems, 'system')} at {name} is hard to believe. "
            "Check the failures, the repair times and their units."
        )
    if case.failure_rate and not (case.shortage_cost or case.min_fill_rate or case.min_ready_rate):
        found.append("A shortage costs nothing, so no spare can pay. Enter a shortage cost or a least fill rate.")
    return tuple(found)


def _as_told(case: Case, told: Answer) -> Performance:
    """A base's fill rate counts by its failures, which are fewer while systems wait."""
    running = number(told, "availability") if case.systems else 1
    return Performance(number(told, "cost_rate"), number(told, "fill_rate"), case.failure_rate * running)


class BaseSpares(Simulated[Case, Solution], ComparedWithToday[Case, Solution], Swept[Case, Solution]):
    name = "base-spares"
    title = "Spares at bases"
    question = "Several bases share one repair depot. How many spares of an item should each base stock?"
    case_type = Case
    time_unit = "month"
    level = Level.ITEM
    words = Words(
        "Spares in all", "Fill rate", stock="Net stock", leaves_out="buying the spares and paying for the repairs"
    )
    decisions = ("stock_level",)
    guessed_input = "shortage_cost"
    outputs = (
        Output("base", "Base"),
        Output("stock_level", "Stock", totalled=True),
        Output("cost_rate", "Cost ({money} per {time})", "money", totalled=True),
        Output("fill_rate", "Fill rate", "share"),
        Output("ready_rate", "Ready rate", "share"),
        Output("expected_backorders", "Backorders waiting", totalled=True),
        Output("availability", "Systems running", "share", optional=True),
    )
    opening = Example(
        "Fuel control unit at three bases (made up)",
        typed_rows(
            "base failure_rate base_repair_fraction transit_time",
            ("North", 6, "40%", "4 days"),
            ("Coast", 4, "40%", "6 days"),
            ("Island", 2, "20%", "10 days"),
            item="Fuel control unit",
            base_channels=1,
            base_repair_time="6 days",
            holding_cost=430,
            shortage_cost="900 per day",
            depot_channels=8,
            depot_repair_time="21 days",
        ),
        currency="$",
    )
    examples = (
        _paper("Kim and Shin, Table 2: least cost", {"stock_level": "11", "cost_rate": "38.588"}),
        _paper("Table 3: ready rate 95%", {"stock_level": "16", "fill_rate": "0.928"}, min_ready_rate="0.95"),
        _paper("Fill rate 95%", {"stock_level": "17"}, min_fill_rate="0.95"),
    )

    def solve(self, cases: Sequence[Case], progress: Progress) -> Solution:
        return solve(cases, progress)

    def solve_many(self, problems: Sequence[Sequence[Case]], progress: Progress) -> list[Solution | InputError]:
        return solve_all(problems, progress)

    def answers(self, solution: Solution, units: Units) -> list[Answer]:
        cases = solution.cases
        work, answers = work_at_depot(cases), []
        for row, (case, best) in enumerate(zip(cases, solution.stockings, strict=True)):
            name = base_name(cases, row)
            advice = (
                f"Stock {whole(best.stock_level)} at {name}: {percent(best.fill_rate)} of failures met from the shelf, "
                f"{units.money_rate(best.cost_rate)}."
                if case.failure_rate
                else f"Stock none at {name}: it has no failures."
            )
            answers.append(Answer(advice, {"base": name, **vars(best)}, _warnings(solution, row, work), source=row))
        return answers

    def describe(self, solution: Solution, units: Units, progress: Progress) -> Report:
        return describe(solution, units, progress)

    def performances(self, solution: Solution) -> list[Performance]:
        return [each.performance(case) for case, each in zip(solution.cases, solution.stockings, strict=True)]

    def todays(self, solution: Solution) -> list[Performance | None]:
        levels = [case.current_stock_level for case in solution.cases]
        if all(level is None for level in levels):
            return [None] * len(levels)
        stocks = [advised if level is None else level for level, advised in zip(levels, solution.stocks, strict=True)]
        found = self.performances(stocked_with(solution.cases, stocks))
        return [None if level is None else each for level, each in zip(levels, found, strict=True)]

    def scenarios(self, solution: Solution, printed: Sequence[Answer]) -> list[Scenario]:
        cases = solution.cases
        least = 5 * settling_time(cases) * sum(case.failure_rate for case in cases)
        stocks = [round(number(told, "stock_level")) for told in printed]
        predicted = [_as_told(case, told) for case, told in zip(cases, printed, strict=True)]

        def world(title: str, fleets: list[int | None], pattern: Pattern) -> Scenario:
            playing = partial(play, cases, stocks, fleets, pattern)
            return Scenario(title, playing, predicted, least, 4 if any(fleets) else 1)

        own = [case.systems for case in cases]
        times, fleets = (
            cases[0].simulated_repair_times,
            [case.simulated_systems or each for case, each in zip(cases, own, strict=True)],
        )
        broken = [f"{times} repair times"] * (times != "exponential") + ["a finite fleet"] * (fleets != own)
        stressed = [world(f"With {' and '.join(broken)}", fleets, pattern_of(cases[0]))] if broken else []
        return [world("The advice", own, exponential), *stressed]

    def decision(self, solution: Solution) -> float:
        return sum(solution.stocks)

    def advice_under(self, solution: Solution, cases: Sequence[Case]) -> list[Performance]:
        return self.performances(stocked_with(cases, solution.stocks))
