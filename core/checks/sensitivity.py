"""How much the answer depends on each input. It derives from the declarations; no model has code for it."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from core.basics.progress import Progress, step
from core.basics.report import Cell, Column, Figure, Mark, Plot, Report, Series, Table, table_of_rows
from core.checks.knob import Knob, Trial, objective_of
from core.checks.ranges import SWING, Influence, is_long
from core.modelling.performance import Words

SWEEP_POINTS, LIST_SWEEP_POINTS = 25, 7
Trials = Mapping[float, Trial | None]


def _in_sentence(label: str) -> str:
    return label[0].lower() + label[1:]


def _result_name(words: Words) -> str:
    return words.cost.partition(" (")[0]


def _swept(knob: Knob, low: float, high: float, progress: Progress) -> Trials:
    count = LIST_SWEEP_POINTS if is_long(knob.solved) else SWEEP_POINTS
    points = [knob.within(float(value)) for value in np.linspace(low, high, count)]
    values = sorted({*points, *[knob.now] * (min(points) <= knob.now <= max(points))})
    return {value: knob.trial(value, step(progress, index, len(values))) for index, value in enumerate(values)}


def _sweep(knob: Knob, trials: Trials, words: Words) -> tuple[tuple[Plot, Plot, Plot], Table]:
    """A cost is left out wherever it does not meet the targets, as it would compare unlike things."""
    units, values, name = knob.solved.units, list(trials), knob.declared.label
    bests, kepts = ([getattr(trial, each, None) for trial in trials.values()] for each in ("best", "kept"))
    best, kept = ([each.cost if each and each.meets_targets else math.nan for each in side] for side in (bests, kepts))
    best_service, kept_service = (
        np.array([each.service if each else math.nan for each in side]) for side in (bests, kepts)
    )
    decisions = [trial.decision if trial else math.nan for trial in trials.values()]
    cost_label = units.fill(words.cost)
    decision_label = units.fill(words.decision) + ", middle item" * (len(knob.solved.problems) > 1)
    now = values.index(knob.now) if knob.now in values else None

    def plot(title: str, label: str, heights: Sequence[float], keeping: Sequence[float] = ()) -> Plot:
        series = [Series("Planned for that value", values, heights, "dots")]
        series += [Series("Keeping the advice", values, keeping)] * bool(keeping)
        marks = () if now is None or math.isnan(heights[now]) else (Mark("As entered", knob.now, heights[now]),)
        return Plot(f'{title} as "{name}" changes', knob.label, label, tuple(series), marks)

    plots = (
        plot(_result_name(words), cost_label, best, kept),
        plot(words.service, f"{words.service} (%)", list(100 * best_service), list(100 * kept_service)),
        plot("Decision", decision_label, decisions),
    )
    columns = (
        Column(knob.label, values),
        Column(decision_label, decisions, infinite=words.endless),
        Column(cost_label, best, "money"),
        Column("Keeping the advice", kept, "money"),
        Column(words.service, best_service, "share"),
        Column(f"{words.service}, keeping the advice", kept_service, "share"),
    )
    return plots, Table("Sweep", columns, now)


def _tornado(found: Sequence[Influence], cost_label: str) -> Plot:
    def bars(label: str, changes: Sequence[float | None]) -> Series:
        return Series(label, [math.nan if each is None else each for each in changes], range(len(found)), "bars")

    return Plot(
        f"Each input {SWING:.0%} lower and higher",
        f"Change in {_in_sentence(cost_label)}",
        "",
        (
            bars("Higher", [each.change(each.raised) for each in found]),
            bars("Lower", [each.change(each.lowered) for each in found]),
        ),
        categories=tuple(each.knob.declared.label for each in found),
    )


def _ranges_table(found: Sequence[Influence], words: Words) -> Table:
    def change(influence: Influence, trial: Trial | None) -> Cell:
        return (
            "impossible" if trial is None else influence.change(trial) if trial.best.meets_targets else "out of reach"
        )

    rows: list[tuple[Cell, ...]] = [
        (
            each.knob.label,
            each.knob.now,
            each.range_words(),
            each.service_words(),
            change(each, each.lowered),
            change(each, each.raised),
        )
        for each in found
    ]
    return table_of_rows(
        "How far each input may be off",
        (
            "Input",
            "As entered",
            "The advice is within 1% of the best from",
            f"{words.service} over that range",
            (f"Change if {SWING:.0%} lower", "money"),
            (f"Change if {SWING:.0%} higher", "money"),
        ),
        rows,
    )


def _sentences(found: Sequence[Influence], own: Influence | None, words: Words) -> tuple[str, tuple[Figure, ...]]:
    text = "This input is 0, so it has no range. The plots show what other values would do."
    if own:
        verb = "goes from" if " to " in own.service_words() else "stays at"
        text = (
            f'The advice stays within 1% of the best while "{own.knob.label}" is from {own.range_words()}. '
            f"Over that range, {_in_sentence(words.service)} {verb} {own.service_words()}."
        )
    figures = [
        Figure(f"Moves {_in_sentence(_result_name(words))} most", each.knob.declared.label) for each in found[:1]
    ]
    tightest = min(found, key=lambda each: each.room, default=None)
    if tightest and tightest.room < math.inf and all(each.ends for each in found):
        text += f' The input to be surest of is "{tightest.knob.label}": from {tightest.range_words()}.'
        figures.append(Figure("Changes the advice soonest", tightest.knob.declared.label))
    return text, tuple(figures)


def _warnings(trials: Trials, words: Words) -> tuple[str, ...]:
    possible = [trial for trial in trials.values() if trial]
    counts = (
        (len(trials) - len(possible), "the case is impossible"),
        (sum(not trial.best.meets_targets for trial in possible), "the target is out of reach"),
        (sum(trial.kept is None for trial in possible), "the advice can't be followed as it stands"),
    )
    warnings = [
        f"At {count} of the values swept, {what}. The plots leave a gap there." for count, what in counts if count
    ]
    if any(trial.decision == math.inf for trial in possible):
        warnings.append(f'Where the decision plot has no point, the answer is "{words.endless}".')
    return tuple(warnings)


def sensitivity_report(found: list[Influence], knob: Knob, low: float, high: float, progress: Progress) -> Report:
    solved = knob.solved
    words, trials = knob.model.objective_words(solved.solutions[0]), _swept(knob, low, high, step(progress, 0, 3))
    (cost_plot, service_plot, decision_plot), sweep = _sweep(knob, trials, words)
    if not objective_of(knob.model, solved.solutions).meets_targets:
        advice = "The target is out of reach with the inputs as entered, so the advice has no range to hold over."
        return Report(advice, (), (service_plot, cost_plot, decision_plot), (sweep,), _warnings(trials, words))
    found = [
        each.with_range({} if knob.is_shift else trials, step(progress, 1, 2))
        if each.knob.declared is knob.declared
        else each
        for each in found
    ]
    advice, figures = _sentences(
        found, next((each for each in found if each.knob.declared is knob.declared), None), words
    )
    plots = (cost_plot, service_plot, _tornado(found, solved.units.fill(words.cost)), decision_plot)
    return Report(advice, figures, plots, (_ranges_table(found, words), sweep), _warnings(trials, words))
