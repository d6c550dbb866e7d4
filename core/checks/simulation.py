"""The simulated cost and service beside the predicted ones."""

from dataclasses import replace
from typing import Any

from core.basics.progress import Progress, step
from core.basics.quantities import COUNT
from core.basics.report import Cell, Figure, Plot, Report, table_of_rows
from core.basics.units import Units, percent
from core.checks.playing_out import Estimate, Played, Seed, play_out
from core.modelling.model import Answer, AnyModel, Output
from core.modelling.parameters import Level, Parameter
from core.modelling.performance import overall

# A miss by more than this many half-widths is beyond bad luck.
_CLEAR_MISS = 2

SEED = Parameter(label="Seed", help="The same seed gives the same random events.", quantity=COUNT, default=1)
OUTPUTS = (
    Output("simulated_cost", "Simulated cost", "money"),
    Output("simulated_low", "Simulated, low", "money"),
    Output("simulated_high", "Simulated, high", "money"),
    Output("simulated_service", "Simulated service", "share"),
    Output("simulated_agrees", "Prediction inside the interval"),
    Output("simulated_stress_cost", "Simulated cost with the assumption broken", "money", optional=True),
)


def _play_all(model: AnyModel, solution: Any, seed: Seed, progress: Progress) -> list[Played]:
    scenarios = model.scenarios(solution)
    return [
        play_out(scenario, seed, step(progress, index, len(scenarios)), model.level < Level.LIST)
        for index, scenario in enumerate(scenarios)
    ]


def _stopped_short(played: Played) -> str:
    if played.is_precise:
        return ""
    return (
        f'The simulation "{played.scenario.title}" stopped short, after {played.events:,} events, {played.shortfall}.'
    )


def verdict(predicted: float, cost: Estimate, is_precise: bool) -> str:
    if not is_precise:
        return (
            "The simulation is too rough to tell; the prediction lies "
            f"{'inside' if cost.covers(predicted) else 'outside'} its interval"
        )
    if cost.covers(predicted):
        return "The simulation agrees with the prediction"
    if cost.covers(predicted, _CLEAR_MISS):
        return (
            "The prediction lies just outside the interval, as it does by chance about 1 time in 20; try another seed"
        )
    return "The simulation does not agree with the prediction"


def simulated_answers(model: AnyModel, solution: Any, seed: Seed, progress: Progress) -> list[Answer]:
    """The columns of the simulate command."""
    played, *others = _play_all(model, solution, seed, progress)
    answers, total = [], overall(played.scenario.predicted).cost
    for row, predicted in enumerate(played.scenario.predicted):
        cost = played.costs[row]
        values: dict[str, Cell] = {
            "simulated_cost": cost.mean,
            "simulated_low": cost.low,
            "simulated_high": cost.high,
            "simulated_service": played.services[row].mean,
            "simulated_agrees": "yes" if cost.covers(predicted.cost) else "no",
            "simulated_stress_cost": others[0].costs[row].mean if others else None,
        }
        warnings = [text for each in (played, *others) if (text := _stopped_short(each))]
        expected, found = (total, played.costs[-1]) if model.level == Level.LIST else (predicted.cost, cost)
        if not found.covers(expected, _CLEAR_MISS):
            warnings.append(f"{verdict(expected, found, played.is_precise)}. {played.scenario.caveat}".strip())
        answers.append(Answer("", values, tuple(warnings)))
    return answers


def _rows(played: Played) -> list[tuple[Cell, ...]]:
    scenario = played.scenario
    parts = [(scenario.title, overall(scenario.predicted), -1)]
    if len(scenario.predicted) > 1:
        parts += [
            (f"   {name}", each, row)
            for row, (name, each) in enumerate(zip(scenario.row_names, scenario.predicted, strict=True))
        ]
    return [
        (name, predicted.cost, played.costs[row].mean, played.costs[row].low, played.costs[row].high,
         predicted.service, played.services[row].mean, played.services[row].low, min(1, played.services[row].high))
        for name, predicted, row in parts
    ]  # fmt: skip


def simulation_report(model: AnyModel, solution: Any, units: Units, seed: int, progress: Progress) -> Report:
    results = _play_all(model, solution, seed, progress)
    played, words = results[0], model.words
    predicted, cost, service = overall(played.scenario.predicted), played.costs[-1], played.services[-1]

    bare = replace(words, per="")

    def amount(value: float) -> str:
        return words.amount(value, units)

    advice = (
        f"{verdict(predicted.cost, cost, played.is_precise)}. Predicted {amount(predicted.cost)}, "
        f"simulated {bare.amount(cost.mean, units)} (95% interval {bare.amount(cost.low, units)} to "
        f"{bare.amount(cost.high, units)})."
    )
    if not cost.covers(predicted.cost):
        advice = f"{advice} {played.scenario.caveat}".strip()
    for other in results[1:]:
        change = f" ({other.costs[-1].mean / cost.mean - 1:+.1%})" if cost.mean else ""
        advice += (
            f" {other.scenario.title}: {amount(other.costs[-1].mean)}{change}, "
            f"{words.service.lower()} {percent(other.services[-1].mean)}."
        )
    cost_label = units.fill(words.cost)
    table = table_of_rows(
        f"Predicted and simulated (seed {seed})",
        ("What was played", (f"{cost_label}, predicted", "money"), ("Simulated", "money"), ("95% low", "money"),
         ("95% high", "money"), (f"{words.service}, predicted", "share"), ("Simulated service", "share"),
         ("Service, low", "share"), ("Service, high", "share")),
        [row for each in results for row in _rows(each)],
    )  # fmt: skip
    plots = tuple(
        Plot(f"Stock over time: {each.scenario.title.lower()}", units.fill("Time ({time}s)"), words.stock, each.trace)
        for each in results
    )
    figures = (
        Figure("Predicted", amount(predicted.cost)),
        Figure("Simulated", amount(cost.mean)),
        Figure(f"{words.service}, predicted", percent(predicted.service)),
        Figure(f"{words.service}, simulated", percent(service.mean)),
    )
    return Report(advice, figures, plots, (table,), tuple(text for each in results if (text := _stopped_short(each))))
