"""The simulated cost and service beside the predicted ones."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core.basics.progress import Progress, step
from core.basics.quantities import COUNT
from core.basics.report import Cell, Figure, Plot, Report, Table, table_of_rows
from core.basics.units import Units, counted, percent, whole, with_marks
from core.checks.playing_out import PRECISION, Estimate, Played, Seed, play_out
from core.checks.verdict import Verdict
from core.modelling.abilities import Simulated
from core.modelling.model import Answer, Output
from core.modelling.parameters import Level, Parameter
from core.modelling.performance import overall
from core.results.solved import Solved, label_columns

# Of a list's items, each is played at least this share as long as it would be alone.
_LEAST_SHARE = 1 / 25

SEED = Parameter(label="Seed", help="The same seed gives the same random events.", quantity=COUNT, default=1)
OUTPUTS = (
    Output("simulated_cost", "Simulated cost", "money"),
    Output("simulated_low", "Simulated, low", "money"),
    Output("simulated_high", "Simulated, high", "money"),
    Output("simulated_service", "Simulated service", "share"),
    Output("simulated_agrees", "Prediction inside the interval"),
    Output("simulated_stress_cost", "Simulated cost with the assumption broken", "money", optional=True),
)


def _play_all(
    model: Simulated[Any, Any], solution: Any, seed: Seed, progress: Progress, share: float = 1
) -> list[Played]:
    scenarios = model.scenarios(solution, model.answers(solution, Units()))
    return [
        play_out(scenario, seed, step(progress, index, len(scenarios)), model.level < Level.LIST, share)
        for index, scenario in enumerate(scenarios)
    ]


def _stopped_short(played: Played) -> str:
    if played.is_precise:
        return ""
    return (
        f'The simulation "{played.scenario.title}" stopped short, after {whole(played.events)} events, '
        f"{played.shortfall}."
    )


def simulated_answers(model: Simulated[Any, Any], solution: Any, seed: Seed, progress: Progress) -> list[Answer]:
    """The columns of the simulate command."""
    played, *others = _play_all(model, solution, seed, progress)
    answers = []
    for row in range(len(played.scenario.predicted)):
        cost = played.costs[row]
        values: dict[str, Cell] = {
            "simulated_cost": cost.mean,
            "simulated_low": cost.low,
            "simulated_high": cost.high,
            "simulated_service": played.services[row].mean,
            "simulated_agrees": "yes" if Verdict(played, row).is_inside else "no",
            "simulated_stress_cost": others[0].costs[row].mean if others else None,
        }
        # Where all rows are one plan, it is the plan that is judged, and once.
        verdict = Verdict(played, -1 if model.level == Level.LIST else row)
        said = (
            *(text for each in (played, *others) if (text := _stopped_short(each))),
            *[verdict.words(model.words)] * verdict.is_miss,
        )
        answers.append(
            Answer("", values, list_warnings=said) if model.level == Level.LIST else Answer("", values, said)
        )
    return answers


def _together(items: Sequence[Played]) -> Played:
    """Items that were played apart, as one list. Their errors are independent, so the squares of the margins add."""
    if len(items) == 1:
        return items[0]

    def summed(estimates: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
        pairs = list(zip(estimates, weights, strict=True))
        mean = sum(each.mean * weight for each, weight in pairs)
        return Estimate(mean, math.hypot(*(each.margin * weight for each, weight in pairs)))

    weights = [overall(each.scenario.predicted).weight for each in items]
    cost = summed([each.costs[-1] for each in items], [1] * len(items))
    service = summed([each.services[-1] for each in items], [weight / (sum(weights) or 1) for weight in weights])
    short = sum(not each.is_precise for each in items)
    is_rough = short and cost.margin > 2 * PRECISION * cost.mean
    return Played(
        replace(items[0].scenario, predicted=[row for each in items for row in each.scenario.predicted]),
        [*(row for each in items for row in each.costs[:-1]), cost],
        [*(row for each in items for row in each.services[:-1]), service],
        f"for {counted(short, 'item')}, leaving the total rough" if is_rough else "",
        sum(each.events for each in items),
        items[0].trace,
    )


def _play_list(solved: Solved, seed: int, progress: Progress) -> list[Played]:
    """The advice, then the worlds with a broken assumption. In those, an item that breaks none stays as it is."""
    model, count = solved.model, len(solved.problems)
    assert isinstance(model, Simulated)
    share = max(1 / count, _LEAST_SHARE)
    items = [
        _play_all(model, solution, seed if count == 1 else (seed, index), step(progress, index, count), share)
        for index, solution in enumerate(solved.solutions)
    ]
    results = []
    for title in dict.fromkeys(played.scenario.title for worlds in items for played in worlds):
        joint = _together(
            [next((each for each in worlds if each.scenario.title == title), worlds[0]) for worlds in items]
        )
        results.append(replace(joint, scenario=replace(joint.scenario, title=title)))
    return results


def _table(solved: Solved, results: Sequence[Played], seed: int) -> Table:
    words, labels = solved.model.words, list(solved.answer_labels())
    names: list[tuple[str, str, str]] = []
    rows: list[tuple[Cell, ...]] = []
    for played in results:
        scenario = played.scenario
        parts = [(-1, overall(scenario.predicted)), *(enumerate(scenario.predicted) if len(labels) > 1 else ())]
        for row, predicted in parts:
            cost, service = played.costs[row], played.services[row]
            names.append(labels[row] if row >= 0 else ("", "", ""))
            costs = (predicted.cost, cost.mean, cost.low, cost.high)
            rows.append(
                (scenario.title * (row < 0), *costs, predicted.service, service.mean, service.low, min(1, service.high))
            )
    money = (f"{solved.units.fill(words.cost)}, predicted", "Simulated", "95% low", "95% high")
    shares = (f"{words.service}, predicted", "Simulated service", "Service, low", "Service, high")
    table = table_of_rows(
        f"Predicted and simulated (seed {seed})",
        ("What was played", *((each, "money") for each in money), *((each, "share") for each in shares)),
        rows,
    )
    return replace(table, columns=(table.columns[0], *label_columns(names), *table.columns[1:]))


def simulation_report(solved: Solved, seed: int, progress: Progress) -> Report:
    results = _play_list(solved, seed, progress)
    played, words, units = results[0], solved.model.words.for_items(len(solved.problems)), solved.units
    predicted, cost, service = overall(played.scenario.predicted), played.costs[-1], played.services[-1]
    bare = replace(words, per="")

    def amount(value: float) -> str:
        return words.amount(value, units)

    advice = (
        f"{Verdict(played).words(words)} Predicted {amount(predicted.cost)}, "
        f"simulated {bare.amount(cost.mean, units)} (95% interval {bare.amount(cost.low, units)} to "
        f"{bare.amount(cost.high, units)})."
    )
    for other in results[1:]:
        change = with_marks(f" ({other.costs[-1].mean / cost.mean - 1:+.1%})") if cost.mean else ""
        advice += (
            f" {other.scenario.title}: {amount(other.costs[-1].mean)}{change}, "
            f"{words.service.lower()} {percent(other.services[-1].mean)}."
        )
    table = _table(solved, results, seed)
    whose = f" ({next(solved.answer_labels())[0] or 'first item'})" if len(solved.problems) > 1 else ""
    plots = tuple(
        Plot(
            f"Stock over time: {each.scenario.title.lower()}{whose}",
            units.fill("Time ({time}s)"),
            words.stock,
            each.trace,
        )
        for each in results
    )
    figures = (
        Figure("Predicted", amount(predicted.cost)),
        Figure("Simulated", amount(cost.mean)),
        Figure(f"{words.service}, predicted", percent(predicted.service)),
        Figure(f"{words.service}, simulated", percent(service.mean)),
    )
    return Report(advice, figures, plots, (table,), tuple(text for each in results if (text := _stopped_short(each))))
