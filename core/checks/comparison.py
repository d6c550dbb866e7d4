"""The advice beside today's practice, and beside pinned cases."""

from collections.abc import Sequence
from dataclasses import replace

from core.basics.errors import FileError, InputError
from core.basics.progress import Progress
from core.basics.report import Cell, Figure, Plot, Report, Series, Style, Table, table_of_rows
from core.basics.units import percent
from core.cases.reader import CaseReader
from core.checks.knob import objective_of
from core.data.data_set import DataSet
from core.modelling.abilities import ComparedWithToday, Swept
from core.modelling.parameters import Role
from core.modelling.performance import Performance, overall
from core.results.solved import Solved, label_columns, solved_of
from core.results.solving import solve_data

MOST_PINNED = 7


def _sentence(solved: Solved, today: Performance, advised: Performance) -> str:
    words, units = solved.model.words, solved.units
    saving = today.cost - advised.cost
    if abs(saving) <= 1e-9 * today.cost:
        return "Today's practice is as good as the advice."
    share = f" ({percent(saving / today.cost)})" if saving > 0 else ""
    service = f"{words.service} goes from {percent(today.service)} to {percent(advised.service)}."
    if saving > 0:
        return f"The advice saves {words.amount(saving, units)}{share} against today's practice. {service}"
    why = "" if today.meets_targets else ", which misses your targets or limits"
    return f"The advice comes to {words.amount(-saving, units)} more than today's practice{why}. {service}"


def _performances(solved: Solved) -> list[Performance]:
    return [row for solution in solved.solutions for row in solved.model.performances(solution)]


def _against_today(solved: Solved) -> Report:
    model, units = solved.model, solved.units
    assert isinstance(model, ComparedWithToday)
    words, advised = model.words, _performances(solved)
    try:
        todays = [row for solution in solved.solutions for row in model.todays(solution)]
    except InputError as error:
        return Report("Today's practice can't be costed.", warnings=(error.reason,))
    names = list(solved.answer_labels())
    pairs = [(name, today, best) for name, today, best in zip(names, todays, advised, strict=True) if today]
    if not pairs:
        asked = next(
            f'"{each.label}"'
            for each in model.parameters.values()
            if each.role == Role.TODAY and each.is_used(vars(solved.cases[0]))
        )
        where = "Under Data, add a column for" if model.is_by_site else "Fill in"
        return Report(f"{where} {asked}, the rule in use, to see what the advice would save.")
    today, best = overall([pair[1] for pair in pairs]), overall([pair[2] for pair in pairs])
    total = (("All", "", "") if any(name[0] for name in names) else ("", "", "All"), today, best)
    lines = [*pairs, *[total] * (len(pairs) > 1)]
    rows: list[tuple[Cell, ...]] = [
        (now.cost, then.cost, now.cost - then.cost, now.service, then.service) for _, now, then in lines
    ]
    cost_label = units.fill(words.cost)
    headings: tuple[tuple[str, Style], ...] = (
        (f"{cost_label}, today", "money"),
        ("Advised", "money"),
        ("Saving", "money"),
        (f"{words.service}, today", "share"),
        ("Advised service", "share"),
    )
    table = table_of_rows("Today and advised", headings, rows)
    table = replace(table, columns=(*label_columns([line[0] for line in lines]), *table.columns))
    bars = Series("Cost", [today.cost, best.cost], [0, 1], "bars")
    figures = (
        Figure("Today", words.amount(today.cost, units)),
        Figure("Advised", words.amount(best.cost, units)),
        Figure("Saving", words.amount(today.cost - best.cost, units)),
    )
    plot = Plot("Today and advised", cost_label, "", (bars,), categories=("Today", "Advised"))
    partial = ("Rows without today's policy are left out.",) * (len(pairs) < sum(each.counts for each in advised))
    return Report(_sentence(solved, today, best), figures, (plot,), (table,), partial)


def _overlaid(plot: Plot, cases: Sequence[tuple[str, Solved]]) -> Plot:
    series, marks = [], []
    for name, solved in cases:
        for twin in solved.report.plots:
            if (twin.title, twin.x_label, twin.y_label) == (plot.title, plot.x_label, plot.y_label):
                by_row = len(twin.series) == len(twin.marks) > 1
                for each in twin.series if by_row else twin.series[:1]:
                    style = "line" if each.style == "bars" else each.style
                    series.append(replace(each, label=f"{name}: {each.label}" if by_row else name, style=style))
                marks += [replace(mark, label="") for mark in twin.marks]
    return replace(plot, title=f"{plot.title}, by case", series=tuple(series), marks=tuple(marks), picks=())


def _cases_table(cases: Sequence[tuple[str, Solved]]) -> Table:
    rows = []
    for name, solved in cases:
        model, units = solved.model, solved.units
        result = objective_of(model, solved.solutions) if isinstance(model, Swept) else overall(_performances(solved))
        words = model.objective_words(solved.solutions[0]) if isinstance(model, Swept) else model.words
        rows.append((name, result.cost, units.fill(words.cost), result.service, solved.report.advice))
    service = words.service
    return table_of_rows("Pinned cases", ("Case", ("Result", "money"), "Of", (service, "share"), "Advice"), rows, 0)


def comparison_report(solved: Solved, pinned: Sequence[tuple[str, Solved | None]]) -> Report:
    """A pinned case is None if it no longer solves."""
    report = _against_today(solved)
    if not pinned:
        return report
    cases = [("As it stands", solved), *((name, each) for name, each in pinned if each)]
    warnings = [
        f'The pinned case "{name}" has no answer for this. Load it to see why.' for name, each in pinned if not each
    ]
    warnings += [
        f'"{name}" has another time unit, so some of its curves are left out.'
        for name, each in cases
        if each.units != solved.units
    ]
    plots = tuple(_overlaid(plot, cases) for plot in solved.report.plots if not plot.categories)
    return replace(
        report,
        plots=(*plots[:1], *report.plots, *plots[1:]),
        tables=(*report.tables, _cases_table(cases)),
        warnings=(*report.warnings, *warnings),
    )


def pinned_solved(solved: Solved, pinned: DataSet, progress: Progress) -> Solved | None:
    """A pinned data set with the same scope: the whole of it, or the same item. None if that has no answer."""
    reader, item = CaseReader(solved.model, pinned), None
    if solved.item is not None and reader.joined.count > 1:
        item = reader.joined.item_named(solved.results.reader.joined.item(solved.item).item)
        if item is None:
            return None
    try:
        return solved_of(solve_data(reader, solved.units.currency, progress, solved.results), item, progress)
    except FileError:
        return None
