"""What a tab's views are about: the whole data set or one of its items, solved and reported."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.progress import Progress, silent
from core.basics.report import MENTION, Column, Report, Table, totals_of
from core.basics.units import Units, counted, whole
from core.cases.assumptions import Assumption, Tally, assumptions_table
from core.cases.faults import Fault, UnusableData
from core.modelling.abilities import SharesBudget
from core.modelling.answer_columns import AnswerColumns
from core.modelling.model import AnyModel
from core.modelling.parameters import Level
from core.results.outcomes import LEFT_OUT, Problem
from core.results.solving import Results

MOST_SENTENCES, MOST_WARNINGS = 3, 10


@dataclass(frozen=True)
class Solved:
    results: Results
    item: int | None  # None: the whole data set
    problems: Sequence[Problem]
    tally: Tally
    report: Report

    @property
    def model(self) -> AnyModel:
        return self.results.model

    @property
    def units(self) -> Units:
        return self.results.units

    @cached_property
    def cases(self) -> list[Any]:
        return [case for problem in self.problems for case in problem.cases]

    @property
    def solutions(self) -> list[Any]:
        return [problem.solution for problem in self.problems]

    @property
    def title(self) -> str:
        joined = self.results.reader.joined
        index = 0 if joined.count == 1 else self.item
        return joined.data.name if index is None else joined.title(index) or joined.data.name

    def answer_labels(self) -> Iterator[tuple[str, str, str]]:
        """The item, its name and the site, for each answer of each problem."""
        joined, index = self.results.reader.joined, -1
        for problem in self.problems:
            for answer in self.model.answers(problem.solution, self.units):
                if answer.source is not None and problem.items[answer.source] != index:
                    index = problem.items[answer.source]
                    item = joined.item(index)
                yield item.label, item.name, str(answer.values.get("base", ""))


def label_columns(labels: Sequence[tuple[str, str, str]]) -> list[Column]:
    """Those of item, name and site that say anything."""
    columns = (
        Column(heading, [label[place] for label in labels]) for place, heading in enumerate(("Item", "Name", "Site"))
    )
    return [column for column in columns if any(column.values)]


def with_names(report: Report, results: Results) -> Report:
    """The items' names beside them: in tables, on bars, and where a sentence mentions one."""
    items, named = results.short_table.columns[:2]
    pairs = dict.fromkeys(zip(items.values, named.values, strict=True)) if named.name == "name" else ()
    names = {tidy(str(item)): name for item, name in pairs}

    def titled(item: str) -> str:
        return f"{name} ({item})" if (name := names.get(tidy(item))) else item

    def worded(text: str) -> str:
        return "".join(titled(part) if place % 2 else part for place, part in enumerate(text.split(MENTION)))

    def completed(table: Table) -> Table:
        labels = [column.label for column in table.columns]
        if "Item" not in labels or "Name" in labels or not names:
            return table
        place = labels.index("Item") + 1
        items = table.columns[place - 1].values
        own = {item: names.get(tidy(str(item)), "") for item in set(items)}
        beside = Column("Name", list(map(own.__getitem__, items)))
        return replace(table, columns=(*table.columns[:place], beside, *table.columns[place:]))

    return replace(
        report,
        advice=worded(report.advice),
        recommendation=worded(report.recommendation),
        plots=tuple(replace(plot, categories=tuple(map(worded, plot.categories))) for plot in report.plots),
        tables=tuple(map(completed, report.tables)),
    )


def _for_people(text: str) -> str:
    """Without the name that files have for a field, after its label."""
    return re.sub(r'(?<=") \([a-z]+(_[a-z]+)+\)', "", text)


def _not_yet_said(note: str, advice: str) -> str:
    """A note may begin with a sentence that the headline has too."""
    first, _, rest = note.partition(". ")
    return rest if rest and f"{first}." in advice else note


def _problem_report(results: Results, problem: Problem, progress: Progress) -> Report:
    model, units = results.model, problem.units
    report = model.describe(problem.solution, units, progress)
    answers = AnswerColumns.of(model.answers(problem.solution, units))
    advice = " ".join(answers.advice[:MOST_SENTENCES])
    if len(answers) > MOST_SENTENCES:
        advice += " The table has the others."
    said = dict.fromkeys(zip(answers.list_warnings, answers.warnings, strict=True))
    warnings = dict.fromkeys(text for of_list, own in said for text in (*of_list, *own))
    notes = dict.fromkeys(_not_yet_said(note, report.advice) for note in filter(None, answers.notes))
    return replace(
        report,
        advice=report.advice or advice,
        warnings=(*map(_for_people, _first_of(list(warnings))), *report.warnings),
        notes=(*map(_for_people, _first_of(list(notes))), *report.notes),
    )


def _first_of(notes: Sequence[str]) -> tuple[str, ...]:
    more = len(notes) - MOST_WARNINGS
    return (*notes[:MOST_WARNINGS], *[f"And {whole(more)} more, which the table of results holds."] * (more > 0))


def _left_out(results: Results) -> tuple[str, ...]:
    if not results.faults:
        return ()
    count = counted(len(results.faults), "item has no answer, and is", "items have no answer, and are")
    family = f" {whole(results.with_family)} of them only because an assembly and its parts are planned together."
    reason = results.reader.plain_message(results.all_faults[0])
    return (f"{count} left out.{family * bool(results.with_family)} {reason}",)


def _cautions(results: Results, only: int | None = None) -> list[str]:
    """Doubts about the inputs, and warnings that came with estimates from records: of one item, or of all solved."""
    whose: dict[str, dict[int, None]] = {}
    for rows in (block.rows for block in results.blocks if only is None or only in block.places):
        for index, doubts in compress(zip(rows.items, rows.doubts, strict=True), rows.doubts):
            for text in doubts if only in (None, index) and index not in results.faults else ():
                whose.setdefault(text, {})[index] = None
    if results.reader.joined.count == 1:
        return list(whose)
    item = results.reader.joined.item
    return [
        f"{item(*items).title if len(items) == 1 else counted(len(items), 'item')}: {text}"
        for text, items in whose.items()
    ]


def _plan_report(results: Results, progress: Progress) -> Report:
    """Where all items are one problem."""
    report = with_names(_problem_report(results, results.problems[0], progress), results)
    tables = (*report.tables, *[results.short_table] * bool(results.faults))
    cautions = _first_of(_cautions(results))
    return replace(report, tables=tables, warnings=(*_left_out(results), *report.warnings, *cautions))


def _list_report(results: Results, progress: Progress) -> Report:
    model, joined, table = results.model, results.reader.joined, results.short_table
    warned: dict[str, list[int]] = {}
    progress(0)
    statuses, messages = results.column("status").values, results.column("message").values
    for index, status, message, note in zip(
        results.line_items, statuses, messages, results.tables.notes(), strict=True
    ):
        if status != "warning":
            continue
        own = str(message).removesuffix(note).strip()
        for text in results.list_warnings:
            own = own.replace(text, "").strip()
        if own and index not in (items := warned.setdefault(own, []))[-1:]:
            items.append(index)
    progress(0.5)
    notes = [
        f"{joined.item(items[0]).title if len(items) == 1 else counted(len(items), 'item')}: {message}"
        if place < MOST_WARNINGS
        else ""
        for place, (message, items) in enumerate(warned.items())
    ]
    count = len({index for items in warned.values() for index in items})
    advice = f"{counted(len(results.problems), 'item')} solved{f', {whole(count)} with a warning' * (count > 0)}."
    if isinstance(model, SharesBudget) and results.is_joint:
        advice = f"{model.headline([problem.solution for problem in results.problems], results.units)} {advice}"
    of_list = [text for text in results.list_warnings if not text.startswith(LEFT_OUT)]
    figures = totals_of(table, np.ones(table.row_count, dtype=bool), results.units)
    return Report(advice, figures, (), (table,), (*_left_out(results), *of_list, *_first_of(notes)))


def _with_assumptions(report: Report, assumptions: Sequence[Assumption], results: Results) -> Report:
    made_up = ("this is example data, not your own",) * results.reader.joined.data.is_example
    leaves_out = results.model.words.leaves_out
    made_up += (f"the cost leaves out {leaves_out}",) * bool(leaves_out)
    words = (*made_up, *(each.words() for each in assumptions), *results.reader.joined.assumptions, *report.assumptions)
    return replace(
        report,
        assumptions=words,
        notes=(*report.notes, *results.notes),
        tables=(*report.tables, *[assumptions_table(assumptions)] * bool(assumptions)),
    )


def _refusal(results: Results, faults: Sequence[Fault]) -> UnusableData:
    return UnusableData(results.reader.plain_message(faults[0]), faults)


def solved_of(results: Results, item: int | None = None, progress: Progress = silent) -> Solved:
    """One item, or with None the whole. Raises UnusableData if that has no answer."""
    reader = results.reader
    item = None if results.model.level == Level.LIST else 0 if reader.joined.count == 1 else item
    if not results.problems or item in results.faults:
        raise _refusal(results, results.all_faults if item is None else results.faults[item])
    problems = results.problems if item is None else [next(each for each in results.problems if each.items[0] == item)]
    tally = results.tally if item is None else Tally.of(reader.context, reader.item(item).finders)
    try:
        if item is not None:
            report = _problem_report(results, problems[0], progress)
            report = replace(report, warnings=(*report.warnings, *_cautions(results, item)))
        else:
            report = (
                _plan_report(results, progress)
                if results.model.level == Level.LIST
                else _list_report(results, progress)
            )
    except InputError as error:
        raise _refusal(
            results, [reader.item(problems[0].items[0]).finders[0].fault(error.reason, error.field)]
        ) from None
    report = _with_assumptions(report, tally.assumptions(results.units.currency), results)
    return Solved(results, item, problems, tally, report)
