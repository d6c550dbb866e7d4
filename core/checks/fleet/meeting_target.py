"""The least spend, among the solver's own plans, at which the simulated availability meets the target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.units import Units, percent
from core.checks.fleet.playing import PlayedFleet, play_fleet
from core.checks.fleet.report import scenario_of, with_interval
from core.checks.playing_out import Estimate
from core.modelling.abilities import SimulatedAsFleet
from core.modelling.fleet_scenario import FleetScenario, World

# Applying an offer sets the first and empties the second. A lowered target would be lowered again by the next search.
PICKS = ("budget", "target_availability")
CONDITIONS = {
    World.STOP: "grounded systems stop flying",
    World.SWAP: "grounded systems stop flying, and parts are swapped",
}
MOST_TRIES = 10
_CLOSE_SPEND = 0.005
# A loss is minus the logarithm of an availability. The simulated one is nearly in proportion to the solver's.
_LEAST_LOSS, _MOST_LOSS = 1e-5, 600.0


@dataclass(frozen=True)
class Offer:
    world: World
    target: float
    entered_budget: float
    spend_before: float
    found_before: Estimate
    budget: float  # gives the plan that was found
    spend: float
    predicted: float  # by the formula
    found: Estimate  # with failures that the search never saw

    @property
    def is_confirmed(self) -> bool:
        return self.found.high >= self.target

    @property
    def is_worth_applying(self) -> bool:
        return self.is_confirmed and self.spend != self.spend_before

    def words(self, units: Units) -> str:
        target, spend, change = percent(self.target), units.money(self.spend), self.spend - self.spend_before
        start = f"If {CONDITIONS[self.world]},"
        found = f"{with_interval(self.found)} in a fresh simulation"
        if not self.is_confirmed:
            return (
                f"{start} no plan was found that is sure to meet {target}: the nearest, for {spend}, gave {found}. "
                "Look for limits on stock, or try another seed."
            )
        if not change:
            return f"{start} no cheaper plan was found that meets {target}. This one gives {found}."
        over = f" That is over your budget of {units.money(self.entered_budget)}." * (self.spend > self.entered_budget)
        needs = f"takes {spend}" if self.spend else "takes no purchase"
        best_case = " It counts on every part being swapped at once, which is the best case." * (
            self.world is World.SWAP
        )
        return (
            f"{start} this plan gives {percent(self.found_before.mean)}, and meeting {target} {needs}: "
            f"{units.money(abs(change))} {'more' if change > 0 else 'less'}. That gives {found}.{over}{best_case}"
        )

    def applied_words(self, units: Units) -> str:
        return (
            f"A budget of {units.money(self.budget)} has taken the place of your target of {percent(self.target)}. "
            f"If {CONDITIONS[self.world]}, the simulation found that it meets the target, though Answer "
            f"shows the formula's {percent(self.predicted)}. Undo brings the target back."
        )


@dataclass(frozen=True)
class _Try:
    asked: float  # the loss that the solver was given
    spend: float
    loss: float  # simulated


def _loss(availability: float) -> float:
    return min(max(-math.log(max(availability, 1e-300)), _LEAST_LOSS), _MOST_LOSS)


def _next_to_ask(meets: _Try | None, misses: _Try | None, wanted: float) -> float:
    if meets and misses:
        share = (wanted - meets.loss) / (misses.loss - meets.loss)
        return meets.asked + min(max(share, 0.15), 0.85) * (misses.asked - meets.asked)
    last = meets or misses
    assert last
    # A little too far, so as to have a plan on each side.
    factor = min((wanted / last.loss) ** 1.3, 4) * (1.05 if meets else 0.95)
    return min(max(last.asked * factor, _LEAST_LOSS), _MOST_LOSS)


class _Search:
    def __init__(self, model: SimulatedAsFleet[Any, Any], cases: Sequence[Any], world: World, seed: int) -> None:
        self.model, self.cases, self.world, self.seed = model, cases, world, seed

    def plan(self, budget: float, target: float | None, progress: Progress) -> FleetScenario:
        cases = [replace(case, budget=budget, target_availability=target) for case in self.cases]
        return scenario_of(self.model, self.model.solve(cases, progress))

    def least_spend(self, first: PlayedFleet, wanted: float, progress: Progress) -> float:
        """Every plan meets the same failures as the first. If none is good enough, the spend of the nearest."""
        promise, meets, misses = first.scenario.promise, None, None
        losses = {promise.spend: _loss(first.availability().mean)}
        latest = _Try(_loss(promise.availability), promise.spend, losses[promise.spend])
        for turn in range(MOST_TRIES + 1):
            meets, misses = (latest, misses) if latest.loss <= wanted else (meets, latest)
            is_close = meets and meets.spend - (misses.spend if misses else 0) <= _CLOSE_SPEND * meets.spend
            if is_close or turn == MOST_TRIES:
                break
            asked, part = _next_to_ask(meets, misses, wanted), step(progress, turn, MOST_TRIES)
            try:
                scenario = self.plan(math.inf, math.exp(-asked), step(part, 0, 2))
            except InputError:  # the limits on stock allow no such plan, so take the best that they do
                scenario = self.plan(1e15, None, step(part, 0, 2))
            spend = scenario.promise.spend
            if spend not in losses:
                played = play_fleet(scenario, self.world, (self.seed, 0), step(part, 1, 2), first)
                losses[spend] = _loss(played.availability().mean)
            latest = _Try(asked, spend, losses[spend])
        return min((spend for spend, loss in losses.items() if loss <= wanted), default=max(losses))


def offer_for(
    model: SimulatedAsFleet[Any, Any], cases: Sequence[Any], solution: Any, world: World, seed: int, progress: Progress
) -> Offer:
    """The cases have a target. Raises InputError for a fleet that can't be played."""
    search, target, scenario = (
        _Search(model, cases, world, seed),
        cases[0].target_availability,
        scenario_of(model, solution),
    )
    first = play_fleet(scenario, world, (seed, 0), step(progress, 0, 10))
    before = (world, target, cases[0].budget, scenario.promise.spend, first.availability())
    wanted = _loss(target)
    for turn, (start, width) in enumerate(((0.1, 0.7), (0.8, 0.2)), 1):

        def within(share: float, start: float = start, width: float = width) -> None:
            progress(start + share * width)

        budget = math.ceil(search.least_spend(first, wanted, lambda share: within(0.8 * share)))
        plan = search.plan(budget, None, step(within, 8, 10))
        found = play_fleet(plan, world, (seed, turn), step(within, 9, 10)).availability()
        offer = Offer(*before, budget, plan.promise.spend, plan.promise.availability, found)
        if offer.is_confirmed:
            break
        wanted *= _loss(target) / _loss(found.mean)  # the search's failures were kind, so aim higher by as much
    return offer
