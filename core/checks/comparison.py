"""The advice beside today's practice."""

from dataclasses import replace

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Cell, Figure, Plot, Report, Series, Style, table_of_rows
from core.basics.units import percent
from core.modelling.abilities import ComparedWithToday
from core.modelling.parameters import Role
from core.modelling.performance import Performance, overall
from core.results.solved import Solved, label_columns, with_names


def _sentence(solved: Solved, today: Performance, advised: Performance) -> str:
    words, units = solved.model.words.for_items(len(solved.problems)), solved.units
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


def today_report(solved: Solved, progress: Progress) -> Report:
    model, units = solved.model, solved.units
    assert isinstance(model, ComparedWithToday)
    if len(solved.problems) == 1 and (own := model.against_today(solved.solutions[0], units, progress)):
        return with_names(own, solved.results)
    words, advised = model.words.for_items(len(solved.problems)), _performances(solved)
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
