"""What-ifs beside the base: what happens if the plan is kept, what would then be best, and what changes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from core.basics.errors import FileError, InputError
from core.basics.progress import Progress, step
from core.basics.report import Cell, Column, Plot, Report, Series, Style, Table, table_of_rows
from core.basics.units import counted, percent
from core.cases.faults import UnusableData
from core.cases.reader import CaseReader
from core.checks.knob import objective_of
from core.data.data_set import DataSet
from core.data.meanings import inputs_of
from core.data.what_ifs import WhatIf
from core.modelling.abilities import Swept
from core.modelling.performance import Performance, Words, overall
from core.results.solved import Solved, label_columns, solved_of
from core.results.solving import solve_data

BASE = "As it stands"


@dataclass(frozen=True)
class Outcome:
    what_if: WhatIf
    solved: Solved | None
    kept: Performance | None = None  # of the base's advice, if that can be followed here
    trouble: str = ""
    spend_to_hold: float | None = None  # the service of the base, where both plans have one budget


def _solved(base: Solved, what_if: WhatIf, data: DataSet, progress: Progress) -> Solved:
    """With the base's scope: the whole, or the same item. Raises FileError."""
    own = base.results.reader
    reader = CaseReader(
        base.model, data, frozenset() if what_if.other_data else own.context.outranking, what_if.changes
    )
    item = base.item
    if item is not None and what_if.other_data and reader.joined.count > 1:
        item = reader.joined.item_named(own.joined.item(item).item)
        if item is None:
            raise FileError("It has no such item.")
    results = solve_data(reader, base.units.currency, progress, base.results)
    # An item that drops out would flatter the totals.
    if not what_if.other_data and item is None and (new := results.faults.keys() - base.results.faults.keys()):
        title, others = reader.joined.title(min(new)), f" and {counted(len(new) - 1, 'other item')}" * (len(new) > 1)
        fault = results.faults[min(new)][0]
        label = f"{reader.inputs[fault.name].label}: " if fault.name else ""
        raise FileError(f"It fails for {title or 'an item'}{others}. {label}{fault.reason}")
    return solved_of(results, item, progress)


def outcome_of(base: Solved, what_if: WhatIf, data_sets: Mapping[str, DataSet], progress: Progress) -> Outcome:
    model = base.model
    assert isinstance(model, Swept)
    data = data_sets.get(what_if.other_data) if what_if.other_data else base.results.reader.joined.data
    if data is None:
        return Outcome(what_if, None, None, "Its data set is deleted.")
    try:
        solved = _solved(base, what_if, data, progress)
    except FileError as error:
        missing = [fault for fault in error.faults if fault.is_missing] if isinstance(error, UnusableData) else []
        labels = ", ".join(dict.fromkeys(inputs_of(model)[fault.name].label for fault in missing))
        return Outcome(what_if, None, None, f"It needs more: {labels}." if missing else str(error))
    is_same_rows = solved.units.time == base.units.time and [*solved.answer_labels()] == [*base.answer_labels()]
    kept = None
    with suppress(InputError):
        problems = [problem.cases for problem in solved.problems]
        kept = overall(model.all_advice_under(base.solutions, problems)) if is_same_rows else None
    is_idle = not what_if.other_data and solved.cases == base.cases
    trouble = "It changes nothing that this answer rests on." if is_idle else _held_back(solved)
    to_hold = (
        model.spend_to_hold(base.solutions[0], solved.solutions[0], step(progress, 9, 10)) if is_same_rows else None
    )
    return Outcome(what_if, solved, kept, trouble, to_hold)


def _held_back(solved: Solved) -> str:
    context = solved.results.reader.context
    return " ".join(
        f"{context.inputs[name].label} stops at {'100%' if limit else '0'} for {counted(len(items), 'item')}."
        for (name, limit), items in context.held_back.items()
        if solved.item is None or solved.item in items
    )


def doubts_about(base: Solved, outcome: Outcome) -> list[str]:
    """What must be said beside a what-if's answer, and is not said of the base already."""
    if not outcome.solved:
        return []
    new = [text for text in outcome.solved.report.warnings if text not in base.report.warnings]
    return [*filter(None, [outcome.trouble]), *new[:2]]


def _best(solved: Solved) -> Performance:
    assert isinstance(solved.model, Swept)
    return objective_of(solved.model, solved.solutions)


def _words(solved: Solved) -> Words:
    assert isinstance(solved.model, Swept)
    return solved.model.objective_words(solved.solutions[0]).for_items(len(solved.problems))


def sentence(base: Solved, outcome: Outcome) -> str:
    name, solved = outcome.what_if.name, outcome.solved
    if solved is None:
        return f"{name}: no answer. {outcome.trouble}"

    def said(performance: Performance, of: Solved) -> str:
        words = _words(of)
        cost = f" at {words.amount(performance.cost, of.units)}" * words.is_money
        return f"{percent(performance.service)}{cost}"

    best = f"{said(_best(solved), solved)} with a new plan"
    kept = f"{said(outcome.kept, solved)} if the plan is kept, and " if outcome.kept else ""
    if _words(solved).meets_target:
        best += f", which takes {solved.units.money(_best(solved).cost)}"
    if outcome.spend_to_hold is not None:
        best += (
            f" for the same budget. Holding {said(_best(base), base)} would take "
            f"{solved.units.money(outcome.spend_to_hold)}"
        )
    return f"{name}: {_words(base).service.lower()} goes from {said(_best(base), base)} to {kept}{best}."


def side_by_side(base: Solved, outcomes: Sequence[Outcome]) -> Table:
    words, best = _words(base), _best(base)
    rows: list[tuple[Cell, ...]] = [(BASE, "", best.service, best.service, best.cost, best.cost, "")]
    for each in (each for each in outcomes if each.solved):
        assert each.solved
        new, kept = _best(each.solved), each.kept
        # Another aim or time unit makes another kind of cost.
        is_alike = each.solved.units.fill(_words(each.solved).cost) == base.units.fill(words.cost)
        costs = (kept.cost if kept else None, new.cost) if is_alike else (None, None)
        note = (
            "The plan can't be kept as it stands."
            if kept is None
            else ""
            if kept.meets_targets
            else "The kept plan misses the target or a limit."
        )
        note = note if new.meets_targets else "The target is out of reach."
        rows.append(
            (
                each.what_if.name,
                each.what_if.words(base.model),
                kept.service if kept else None,
                new.service,
                *costs,
                note,
            )
        )
    cost = base.units.fill(words.cost)
    headings: tuple[str | tuple[str, Style], ...] = (
        "What if",
        "Changes",
        (f"{words.service}, plan kept", "share"),
        (f"{words.service}, new plan", "share"),
        (f"{cost}, plan kept", "money"),
        (f"{cost}, new plan", "money"),
        "Note",
    )
    table = table_of_rows("Side by side", headings, rows, 0)
    return replace(table, columns=tuple(each for each in table.columns if each.label != "Note" or any(each.values)))


def _decisions(solved: Solved) -> dict[tuple[str, str, str], tuple[Cell, ...]]:
    model = solved.model
    answers = (answer for solution in solved.solutions for answer in model.answers(solution, solved.units))
    return {
        label: tuple(map(answer.values.get, model.decisions))
        for label, answer in zip(solved.answer_labels(), answers, strict=True)
    }


def what_changes(base: Solved, outcome: Outcome) -> Table:
    """The rows whose advice differs."""
    assert outcome.solved
    before, after = _decisions(base), _decisions(outcome.solved)
    labels = [label for label, values in after.items() if before.get(label) != values]
    columns = label_columns(labels) or [Column("Item", [base.title] * len(labels))]
    for place, name in enumerate(base.model.decisions):
        output = next(each for each in base.model.outputs if each.name == name)
        old, new = ([side[label][place] if label in side else None for label in labels] for side in (before, after))
        if old != new:
            heading = base.units.fill(output.label)
            columns.append(Column(f"{heading}, as it stands", old, output.style, output.infinite))
            columns.append(
                Column(f"{outcome.solved.units.fill(output.label)}, new plan", new, output.style, output.infinite)
            )
    return Table(f"What changes: {outcome.what_if.name}", tuple(columns))


def _overlaid(plot: Plot, cases: Sequence[tuple[str, Solved]]) -> Plot:
    series, marks = [], []
    for name, solved in cases:
        for twin in solved.report.plots:
            if (twin.title, twin.x_label, twin.y_label) == (plot.title, plot.x_label, plot.y_label):
                by_row = len(twin.series) == len(twin.marks) > 1
                for each in twin.series if by_row else twin.series[:1]:
                    named = replace(each, label=f"{name}: {each.label}" if by_row else name)
                    series.append(named if each.style == "steps" else replace(named, style="line"))
                marks += [replace(mark, label="") for mark in twin.marks]
    return replace(plot, series=tuple(series), marks=tuple(marks), picks=())


def _bars(base: Solved, outcomes: Sequence[Outcome]) -> Plot:
    """Of whichever is not the aim that all plans share: the cost where it is money, and otherwise the service."""
    words, bars = _words(base), [(BASE, _best(base))]
    for each in (each for each in outcomes if each.solved and each.solved.units.time == base.units.time):
        assert each.solved
        bars += [(f"Plan kept: {each.what_if.name}", each.kept)] if each.kept else []
        bars.append((f"New plan: {each.what_if.name}", _best(each.solved)))
    label = base.units.fill(words.cost) if words.is_money else f"{words.service} (%)"
    lengths = [each.cost if words.is_money else 100 * each.service for _, each in bars]
    series = Series(label, lengths, range(len(bars)), "bars")
    return Plot(
        "Keeping the plan, and planning again", label, "", (series,), categories=tuple(name for name, _ in bars)
    )


def outcomes_of(
    base: Solved, what_ifs: Sequence[WhatIf], data_sets: Mapping[str, DataSet], progress: Progress
) -> list[Outcome]:
    return [
        outcome_of(base, each, data_sets, step(progress, index, len(what_ifs))) for index, each in enumerate(what_ifs)
    ]


def what_if_report(base: Solved, outcomes: Sequence[Outcome]) -> Report:
    if not outcomes:
        return Report('Choose an input and type a change, such as "x2" or "-10 days". Your data stays as it is.')
    answered = [each for each in outcomes if each.solved]
    cases = [(BASE, base), *((each.what_if.name, each.solved) for each in answered if each.solved)]
    curves = [_overlaid(plot, cases) for plot in base.report.plots if not (plot.categories or plot.is_diagram)]
    warnings = [f"{each.what_if.name}: {text}" for each in outcomes for text in doubts_about(base, each)]
    # On screen, the newest three leave room for the plots. One with no answer is in no table, so it always shows.
    said = [each for each in outcomes if not each.solved or any(each is last for last in outcomes[-3:])]
    others = ["The table has the other what-ifs."] * (len(said) < len(outcomes))
    return Report(
        "\n".join((*(sentence(base, each) for each in said), *others)),
        (),
        (*curves[:1], _bars(base, answered), *curves[1:]),
        (side_by_side(base, answered), *(what_changes(base, each) for each in answered)),
        tuple(warnings),
    )
