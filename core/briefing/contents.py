"""What goes into a brief: a first page that stands alone, then the lists, the what-ifs and the appendices."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.progress import Progress
from core.basics.report import Cell, Column, Figure, Plot, Report, Series, Table, table_of_rows
from core.basics.units import counted, percent
from core.cases.assumptions import assumptions_table
from core.checks.comparison import today_report
from core.checks.fleet.report import fleet_report, has_fleet
from core.checks.simulation import SEED, simulation_report
from core.checks.what_if import Outcome, doubts_about, sentence, side_by_side, what_changes, what_if_report
from core.data.meanings import RECORD_RANGE
from core.manual.help_pages import method_of
from core.modelling.abilities import ComparedWithToday, RanksImprovements, SharesBudget, Simulated
from core.modelling.facts import DEPOT
from core.modelling.parameters import Level
from core.modelling.performance import overall
from core.projects.cover import Cover
from core.records.estimates import ranges_of
from core.results.inputs import input_tables
from core.results.solved import Solved, with_names

# Past these, a simulation takes minutes, and is left for the user to start.
MOST_ROWS_SIMULATED, MOST_ITEMS_SIMULATED = 3000, 300
_MOST_BARS, _MOST_RANGES = 12, 2
_ESTIMATED = "Estimated from records"


@dataclass(frozen=True)
class Section:
    title: str
    paragraphs: tuple[str, ...] = ()
    plots: tuple[Plot, ...] = ()
    tables: tuple[Table, ...] = ()


@dataclass(frozen=True)
class Brief:
    title: str
    cover: Cover
    date: str
    source: str  # the tab, and the data that it was given
    recommendation: str
    figures: tuple[Figure, ...]
    plot: Plot | None
    what_ifs: tuple[str, ...]
    given: str  # the inputs, where they are few
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    verdict: str
    is_of_list: bool
    lists: tuple[Table, ...]  # what to do, in full
    sections: tuple[Section, ...]  # the what-ifs, then the appendices
    working_tables: tuple[Table, ...]  # for the workbook alone


@dataclass(frozen=True)
class Findings:
    """What takes time to work out, and does not depend on the cover."""

    solved: Solved
    outcomes: Sequence[Outcome]
    simulation: Report | None
    today: Report | None
    improvements: Report | None = None


def usual_title(solved: Solved) -> str:
    return f"{solved.model.title}: {solved.title}"


def simulation_for_brief(solved: Solved, progress: Progress) -> Report | None:
    is_short = len(solved.cases) <= MOST_ROWS_SIMULATED and len(solved.problems) <= MOST_ITEMS_SIMULATED
    if not (is_short and isinstance(solved.model, Simulated)):
        return None
    if has_fleet(solved):
        with suppress(InputError):  # a fleet past the limits is checked item by item
            return fleet_report(solved, SEED.default, progress)
    return simulation_report(solved, SEED.default, progress)


def with_improvements(findings: Findings, progress: Progress) -> Findings:
    solved = findings.solved
    if findings.improvements or not isinstance(solved.model, RanksImprovements):
        return findings
    report = solved.model.improvements(solved.solutions[0], solved.units, progress)
    return replace(findings, improvements=with_names(report, solved.results))


def findings_of(solved: Solved, outcomes: Sequence[Outcome], simulation: Report | None, progress: Progress) -> Findings:
    today = today_report(solved, progress) if isinstance(solved.model, ComparedWithToday) else None
    return Findings(solved, outcomes, simulation, today if today and today.tables else None)


def _allowances(solved: Solved) -> Table:
    """Items down, sites across."""
    table = {column.name: column.values for column in solved.results.short_table.columns}
    names, parents = (table.get(name, [""] * len(table["item"])) for name in ("name", "parent"))
    sites: dict[str, str] = {}
    stocks: dict[int, tuple[Cell, Cell, dict[str, Cell], Cell]] = {}
    for line, index in enumerate(solved.results.line_items):
        if solved.item in (None, index) and table["stock_level"][line] is not None:
            site = sites.setdefault(tidy(str(table["base"][line])), str(table["base"][line]))
            stocks.setdefault(index, (table["item"][line], names[line], {}, parents[line]))[2][site] = table[
                "stock_level"
            ][line]
    rows = list(stocks.values())
    naming = (
        Column("Item", [row[0] for row in rows]),
        Column("Name", [row[1] for row in rows]),
        Column("Part of", [row[3] for row in rows]),
    )
    by_site = (Column(site[:1].upper() + site[1:], [row[2].get(site) for row in rows]) for site in sites.values())
    total = Column("In all", [sum(int(stock or 0) for stock in row[2].values()) for row in rows])
    return Table("Allowances by site", (*(column for column in naming if any(column.values)), *by_site, total))


def _advice_by_item(solved: Solved) -> Table:
    shown = {
        "item",
        "name",
        "base",
        "saving",
        "order_at_operating_hours",
        *solved.model.decisions,
        *(each.name for each in solved.model.outputs if each.totalled),
    }
    shown |= {
        each.name for each in solved.model.outputs if each.name in ("fill_rate", "availability", "stock_out_chance")
    }
    table = solved.results.short_table
    return Table(
        "Advice by item",
        tuple(each for each in table.columns if each.name in shown and any(cell is not None for cell in each.values)),
    )


def _remarks_by_item(solved: Solved) -> list[Table]:
    """Where there are more than the first page holds."""
    table = {column.name: column for column in solved.results.short_table.columns}
    seen, lines = set(), []
    for line, (index, status) in enumerate(zip(solved.results.line_items, table["status"].values, strict=True)):
        if status != "ok" and (key := (index, table["message"].values[line])) not in seen:
            seen.add(key)
            lines.append(line)
    columns = (table[name] for name in ("item", "name", "message") if name in table)
    kept = tuple(replace(each, values=[each.values[line] for line in lines]) for each in columns)
    return [Table("Items with a warning, or left out", kept)] * (solved.item is None and len(lines) > 1)


def _ranges(solved: Solved) -> list[tuple[str, str]]:
    """For each estimate from records: its item, and how sure it is."""
    joined = solved.results.reader.joined
    if RECORD_RANGE.name not in joined.given:
        return []
    items = dict.fromkeys(index for problem in solved.problems for index in problem.items)
    return [(joined.title(index), text) for index in items for text in ranges_of(joined, index)]


def _ranges_in_short(solved: Solved) -> list[str]:
    ranges = _ranges(solved)
    if len(ranges) > _MOST_RANGES:
        return [f'{counted(len(ranges), "input")} are estimates, with their ranges in the table "{_ESTIMATED}"']
    return [f"{text} ({item})" if item and solved.item is None else text for item, text in ranges]


def _lists(solved: Solved) -> tuple[Table, ...]:
    model, report = solved.model, solved.report
    if model.level == Level.LIST:
        summaries = (
            replace(table, columns=tuple(each for each in table.columns if not each.is_technical))
            for table in report.tables
            if table.is_summary
        )
        return *(table for table in report.tables if table.is_to_do), _allowances(solved), *summaries
    if solved.item is not None:
        return tuple(table for table in report.tables[:1] if table.row_count <= 40 or model.is_by_site)
    return (_allowances(solved), _advice_by_item(solved)) if model.is_by_site else (_advice_by_item(solved),)


def _costs(solved: Solved) -> dict[int, float]:
    """By item, the dearest first."""
    model = solved.model
    costs = {each.items[0]: overall(model.performances(each.solution)).cost for each in solved.problems}
    return dict(sorted(costs.items(), key=lambda pair: -pair[1]))


def _dearest_items(solved: Solved) -> Plot:
    model, joined, costs = solved.model, solved.results.reader.joined, _costs(solved)
    dearest = list(costs)[:_MOST_BARS]
    titles = tuple(joined.item(index).name or joined.title(index) or f"Item {index + 1}" for index in dearest)
    if len(set(titles)) < len(titles):
        titles = tuple(joined.title(index) or f"Item {index + 1}" for index in dearest)
    label = solved.units.fill(model.words.cost)
    series = Series(label, [costs[index] for index in dearest], range(len(dearest)), "bars")
    return Plot(f"The {counted(len(dearest), 'item')} that cost most", label, "", (series,), categories=titles)


def _for_list(solved: Solved) -> str:
    """With one item's advice in words, which shows how to read the others' figures."""
    model, units, dearest = solved.model, solved.units, next(iter(_costs(solved)))
    total = overall([row for solution in solved.solutions for row in model.performances(solution)])
    problem = next(each for each in solved.problems if each.items[0] == dearest)
    title, answers = solved.results.reader.joined.title(dearest), model.answers(problem.solution, problem.units)
    apart = f", apart from {model.words.leaves_out}" * bool(model.words.leaves_out)
    shared = (
        model.headline(solved.solutions, units) if isinstance(model, SharesBudget) and solved.results.is_joint else ""
    )
    return (
        f"Follow the listed advice for {counted(len(solved.problems), 'item')}. {shared}".strip()
        + f" {model.words.in_all(total.cost, units)}{apart}; {model.words.service.lower()} "
        f"{percent(total.service)}. The item that costs most{f' is {title}' * bool(title)}: "
        f"{' '.join(each.advice for each in answers) if len(answers) <= 3 else 'see the list.'}"
    )


def _recommendation(findings: Findings) -> str:
    solved = findings.solved
    advice = solved.report.recommendation or solved.report.advice
    if solved.item is None and solved.model.level < Level.LIST:
        advice = _for_list(solved)
    return f"{advice} {findings.today.advice}" if findings.today else advice


def _source(solved: Solved) -> str:
    joined = solved.results.reader.joined
    count = len({index for problem in solved.problems for index in problem.items})
    sites = {tidy(case.base) for case in solved.cases} - {DEPOT} if solved.model.is_by_site else ()
    where = f" at {counted(len(sites), 'site')}" * bool(sites)
    return f'{solved.model.title}, for {counted(count, "item")}{where}, from the data set "{joined.data.name}".'


def _given(solved: Solved) -> str:
    if solved.item is None or solved.model.is_by_site:
        return ""
    table = input_tables(solved)[0]
    label, value = table.columns[:2]
    return "; ".join(f"{label.text(row)}: {value.text(row)[:60]}" for row in range(table.row_count)) + "."


def _verdict(findings: Findings, cover: Cover) -> str:
    if findings.simulation and cover.with_simulation:
        return " ".join((findings.simulation.advice, *findings.simulation.warnings, *findings.simulation.notes))
    return "This plan was not checked by simulation."


def _sections(findings: Findings, outcomes: Sequence[Outcome], cover: Cover) -> list[Section]:
    solved, sections = findings.solved, []
    if outcomes:
        report, answered = what_if_report(solved, outcomes), [each for each in outcomes if each.solved]
        tables = (side_by_side(solved, answered), *(what_changes(solved, each) for each in answered))
        sections.append(
            Section(
                "What if", (*(sentence(solved, each) for each in outcomes), *report.warnings), report.plots[:2], tables
            )
        )
    if cover.with_improvements and (found := findings.improvements):
        sections.append(Section("What is worth improving", (found.advice, *found.notes), found.plots, found.tables))
    if solved.report.recommendation:
        technical = (f"{each.label}: {each.text}." for each in solved.report.figures if each.is_technical)
        diagrams = tuple(plot for plot in solved.report.plots if plot.is_diagram)
        sections.append(Section("The plan in detail", (solved.report.advice, " ".join(technical)), diagrams))
    assumptions = solved.tally.assumptions(solved.units.currency)
    tables = (*[assumptions_table(assumptions)] * bool(assumptions), *_remarks_by_item(solved))
    if ranges := _ranges(solved):
        tables += (table_of_rows(_ESTIMATED, ("Item", "Estimate"), ranges),)
    if solved.report.warnings or solved.report.notes or tables:
        sections.append(
            Section("Assumptions and warnings", (*solved.report.warnings, *solved.report.notes), (), tables)
        )
    if cover.with_inputs:
        sections.append(Section("Appendix: inputs", (), (), input_tables(solved)))
    if cover.with_method:
        method = re.sub(r"\[([^\]]*)\]\([^)]*\)|[*`]", r"\1", method_of(solved.model))
        paragraphs = re.split(r"\n\n|\n(?=- )", method)
        sections.append(Section("Appendix: method", tuple(" ".join(each.split()) for each in paragraphs)))
    return sections


def brief_of(findings: Findings, title: str, cover: Cover, what_ifs: Sequence[str]) -> Brief:
    """`what_ifs` names those that go in."""
    solved, report = findings.solved, findings.solved.report
    outcomes = [each for each in findings.outcomes if each.what_if.name in what_ifs]
    today = datetime.date.today()
    return Brief(
        title or usual_title(solved),
        cover,
        cover.date or f"{today.day} {today:%B %Y}",
        _source(solved),
        _recommendation(findings),
        tuple(each for each in report.figures if not each.is_technical),
        report.plots[0] if report.plots else _dearest_items(solved),
        tuple(" ".join((sentence(solved, each), *doubts_about(solved, each))) for each in outcomes),
        _given(solved),
        (*_ranges_in_short(solved), *report.assumptions),
        report.warnings,
        _verdict(findings, cover),
        solved.item is None,
        _lists(solved),
        tuple(_sections(findings, outcomes, cover)),
        tuple(table for table in report.tables if table.is_for_workbook),
    )
