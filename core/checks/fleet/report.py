"""The fleet in its three worlds, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from core.basics.progress import Progress, step
from core.basics.report import Cell, Column, Figure, Plot, Report, Series, Table, table_of_rows
from core.basics.units import Units, percent, rounded, with_marks
from core.checks.fleet.playing import PlayedFleet, play_fleet
from core.checks.fleet.verdict import FleetVerdict, Step
from core.checks.playing_out import Estimate
from core.modelling.abilities import SimulatedAsFleet
from core.modelling.fleet_scenario import FleetScenario, World
from core.results.solved import Solved, with_names

WORLDS = {
    World.FORMULA: "As the formula assumes",
    World.STOP: "Grounded systems stop flying",
    World.SWAP: "Parts are also swapped",
}
_HEADINGS = {World.FORMULA: "As assumed", World.STOP: "If they stop flying", World.SWAP: "If parts are also swapped"}
_MOST_BARS = 8
_CLOSE = 0.01
_WORTH_SAYING = 0.0005
_WHICH_WORLD = (
    "The last two take the demand entered as that with every system flying. If it comes from records that include "
    "time on the ground, or the other systems fly the lost hours, go by the formula."
)


def has_fleet(solved: Solved) -> bool:
    return isinstance(solved.model, SimulatedAsFleet) and any(case.systems for case in solved.cases)


def scenario_of(model: SimulatedAsFleet[Any, Any], solution: Any) -> FleetScenario:
    return model.fleet_scenario(solution, model.answers(solution, Units()))


def with_interval(found: Estimate) -> str:
    return f"{percent(found.mean)} (95% interval {percent(found.low)} to {percent(min(1, found.high))})"


def _points(change: float) -> str:
    return with_marks(f"{100 * change:+.1f}")


@dataclass(frozen=True)
class FleetCheck:
    worlds: Mapping[World, PlayedFleet]

    @cached_property
    def verdict(self) -> FleetVerdict:
        return FleetVerdict(self.worlds[World.FORMULA])

    def changes(self, steps: Sequence[Step]) -> list[tuple[Step, float]]:
        befores = (self.verdict.promise.availability, *(each.availability for each in steps))
        return [(each, each.availability - before) for each, before in zip(steps, befores, strict=False)]

    def verdict_words(self) -> str:
        verdict, found = self.verdict, with_interval(self.verdict.played.availability())
        figures = f"Predicted {percent(verdict.promise.availability)} available, simulated {found}"
        if verdict.is_miss:
            return (
                f"The simulation does not agree with the plan. {figures}. "
                f"No known approximation explains this: {verdict.fault}."
            )
        if verdict.is_rough:
            return f"The simulation is too rough to tell. {figures}."
        causes = [
            f"{each.cause.replace('The ', 'the ').replace('Chance', 'chance')} ({_points(change)})"
            for each, change in self.changes(verdict.steps())
            if abs(change) >= _WORTH_SAYING
        ]
        if verdict.played.availability().covers(verdict.promise.availability) or not causes:
            return f"The simulation agrees with the plan. {figures}."
        is_close = abs(verdict.played.availability().mean - verdict.promise.availability) < _CLOSE
        how = "is within a point of the plan, and differs" if is_close else "differs from the plan"
        return f"The simulation {how} for known reasons. {figures}. In points: {'; '.join(causes)}."

    def words(self) -> str:
        stop, swap = (percent(self.worlds[world].availability().mean) for world in (World.STOP, World.SWAP))
        return (
            f"{self.verdict_words()} The formula assumes steady demand, even from grounded systems. If they stop "
            f"flying, {stop} are available; if parts are also taken from one grounded system for another, {swap}."
        )

    def warnings(self) -> tuple[str, ...]:
        return tuple(
            f'"{WORLDS[world]}" stopped at its limit, with the availability known only to within '
            f"{rounded(100 * played.availability().margin, 2)} points."
            for world, played in self.worlds.items()
            if not played.is_precise
        )


def check_fleet(scenario: FleetScenario, seed: int, progress: Progress) -> FleetCheck:
    return FleetCheck(
        {
            world: play_fleet(scenario, world, (seed, 0), step(progress, at, len(World)))
            for at, world in enumerate(World)
        }
    )


def _by_site(check: FleetCheck, seed: int) -> Table:
    scenario, rows = check.verdict.scenario, []
    for site in (None, *range(len(scenario.sites) * (len(scenario.sites) > 1))):
        name = "Whole fleet" if site is None else scenario.sites[site]
        row: list[Cell] = [name, int(scenario.systems.sum() if site is None else scenario.systems[site])]
        for played in check.worlds.values():
            found = played.availability(site)
            row += [found.mean, float(f"{100 * found.margin:.2g}")]
        rows.append(row)
    headings: list[Any] = ["Site", "Systems"]
    for world, title in _HEADINGS.items():
        headings += [(title, "share"), f"± ({world.value})"]
    return table_of_rows(f"Availability by site, ± 95% margin (seed {seed})", headings, rows)


def _explanation(check: FleetCheck) -> Table:
    stop, swap = (check.worlds[world].availability().mean for world in (World.STOP, World.SWAP))
    steps = (
        *check.verdict.steps(),
        Step("The formula assumes steady demand, but grounded systems stop flying", stop),
        Step("Parts are taken from one grounded system for another at its site", swap),
    )
    rows: list[tuple[Cell, ...]] = [("The plan's figure", None, check.verdict.promise.availability)]
    rows += [(each.cause, round(100 * change, 2), each.availability) for each, change in check.changes(steps)]
    return table_of_rows("Why the figures differ", ("Cause", "Points", ("Availability", "share")), rows)


def _grounding(check: FleetCheck) -> Table:
    verdict, order = check.verdict, np.argsort(-check.worlds[World.STOP].grounded, kind="stable")
    headings = ("Systems waiting, formula", "If they stop flying", "If parts are also swapped")
    waiting = (
        Column(heading, played.grounded[order].round(3))
        for heading, played in zip(headings, check.worlds.values(), strict=True)
    )
    return Table(
        "Items that ground most systems",
        (
            Column("Item", [verdict.scenario.items[item] for item in order]),
            *waiting,
            Column("Backorders, predicted", verdict.predicted[order].round(3)),
            Column("Backorders, simulated", verdict.found[order].round(3)),
        ),
    )


def _grounding_plot(table: Table) -> Plot:
    columns = {column.label: column.values[:_MOST_BARS] for column in table.columns}
    names = tuple(
        str(name or item) for name, item in zip(columns.get("Name", columns["Item"]), columns["Item"], strict=True)
    )
    bars = Series("Systems waiting", np.array(columns["If they stop flying"]), range(len(names)), "bars")
    return Plot(table.title, "Systems waiting, if grounded ones stop flying", "", (bars,), categories=names)


def fleet_report(solved: Solved, seed: int, progress: Progress) -> Report:
    """Raises InputError for a fleet that can't be played."""
    assert isinstance(solved.model, SimulatedAsFleet)
    check = check_fleet(scenario_of(solved.model, solved.solutions[0]), seed, progress)
    shares = {"The plan says": check.verdict.promise.availability}
    shares |= {WORLDS[world]: played.availability().mean for world, played in check.worlds.items()}
    tables = with_names(
        Report("", tables=(_by_site(check, seed), _grounding(check), _explanation(check))), solved.results
    ).tables
    down = check.verdict.scenario.systems.sum() * (1 - np.array(list(shares.values())))
    bars = Series("Systems down", down, range(len(down)), "bars")
    plots = (
        _grounding_plot(tables[1]),
        Plot("Systems down", "Mean number down", "", (bars,), categories=tuple(shares)),
    )
    figures = tuple(Figure(label, percent(share)) for label, share in shares.items())
    return Report(check.words(), figures, plots, tables, check.warnings(), notes=(_WHICH_WORLD,))
