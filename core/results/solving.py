"""Solving a data set, of one row or of many. A bad row is reported, and the others are solved."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from core.basics.errors import InputError
from core.basics.progress import Cancelled, Progress, silent, step
from core.basics.report import Column, Table
from core.basics.units import Units, counted
from core.cases.assumptions import Tally
from core.cases.doubts import Doubts
from core.cases.families import families_of
from core.cases.faults import Fault
from core.cases.needs import check_needs
from core.cases.reader import CaseReader, ReadItem
from core.modelling.abilities import SharesBudget
from core.modelling.model import Answer, AnyModel, Output
from core.modelling.parameters import Level
from core.results.answers import full_answers
from core.results.table import Lines

_AT_ONCE = 1000
LEFT_OUT = "The plan leaves out the faulty items"
_OUR_FAULT = "Rotable could not compute this case. Check for an extreme value; the log has the details."


@dataclass(frozen=True)
class Extra:
    """More columns for each answer of a solution, such as a simulation's."""

    answers: Callable[[Any, Progress], Sequence[Answer]]
    outputs: tuple[Output, ...]


@dataclass(frozen=True, slots=True)
class Problem:
    """Cases that were solved together."""

    cases: tuple[Any, ...]
    items: tuple[int, ...]  # of each case
    solution: Any


@dataclass(frozen=True)
class Results:
    reader: CaseReader
    units: Units
    problems: Sequence[Problem]
    is_joint: bool  # the items share a budget
    faults: Mapping[int, Sequence[Fault]]  # of the items that have no answer
    tally: Tally
    list_warnings: tuple[str, ...]
    notes: tuple[str, ...]
    table: Table  # for files
    short_table: Table  # for reading
    line_items: tuple[int, ...]
    with_family: int = 0  # how many sound items are left out with an assembly or a part

    @property
    def model(self) -> AnyModel:
        return self.reader.model

    @cached_property
    def all_faults(self) -> list[Fault]:
        return list(dict.fromkeys(fault for index in sorted(self.faults) for fault in self.faults[index]))

    def column(self, name: str) -> Column:
        return next(column for column in self.table.columns if column.name == name)

    def count(self, status: str) -> int:
        return list(self.column("status").values).count(status)


def _solved(model: AnyModel, problems: Sequence[Sequence[Any]], progress: Progress) -> Sequence[Any]:
    try:
        return model.solve_many(problems, progress)
    except Cancelled:
        raise
    except Exception:
        if len(problems) > 1:  # find the case at fault, and save the others
            halves = (problems[: len(problems) // 2], problems[len(problems) // 2 :])
            return [
                each for index, half in enumerate(halves) for each in _solved(model, half, step(progress, index, 2))
            ]
        logging.getLogger("rotable").exception("%s failed on %r", model.name, problems[0][:3])
        return [InputError(_OUR_FAULT)]


class _Solver:
    def __init__(self, reader: CaseReader, units: Units, extra: Extra | None) -> None:
        self.reader, self.model, self.units, self.extra = reader, reader.model, units, extra
        self.lines, self.tally = Lines(reader, units, extra.outputs if extra else ()), Tally(reader.context)
        self.problems: list[Problem] = []
        self.faults: dict[int, Sequence[Fault]] = {}
        self.known: dict[tuple[Any, ...], Any] = {}  # solutions, by their cases
        self.left_out, self.doubts = 0, Doubts(reader.context)
        self.list_warnings: dict[str, None] = {}
        self.with_family = 0

    def _fail(self, items: Sequence[ReadItem], faults: Sequence[Sequence[Fault]]) -> None:
        """`faults` has those of each row of the items."""
        rows = [(item, finder) for item in items for finder in item.finders]
        every = list(dict.fromkeys(fault for own in faults for fault in own))
        self.left_out += len(rows)
        shared = f"Not solved, because a row that belongs with it is faulty. {self.reader.message(every[0])}"
        for (item, finder), own in zip(rows, faults, strict=True):
            self.faults[finder.row.item] = every
            self.lines.add(
                item.joined, finder, "error", " ".join(map(self.reader.message, own)) or shared, Answer("", {})
            )

    def _refuse(self, items: Sequence[ReadItem], error: InputError) -> None:
        finders = [finder for item in items for finder in item.finders]
        rows = range(len(finders)) if error.row is None else (error.row, *error.other_rows)
        faults = {row: finders[row].fault(error.reason, error.field) for row in rows}
        if error.other_rows and (where := self.reader.rows_of(faults.values())):
            faults = {row: replace(fault, reason=f"{fault.reason} See {where}.") for row, fault in faults.items()}
        self._fail(items, [[faults[row]] if row in faults else [] for row in range(len(finders))])

    def _in_whole_families(self, items: Sequence[ReadItem]) -> list[ReadItem]:
        """Without its part an assembly would look better than it is, and a part has no demand without its assembly."""
        families = families_of([item.joined for item in items])
        faulty = {family: item for family, item in zip(families, items, strict=True) if item.index in self.faults}
        for family, item in zip(families, items, strict=True):
            if family in faulty and item.index not in self.faults:
                faults = self.faults[item.index] = self.faults[faulty[family].index]
                reason = (
                    f"Left out with {faulty[family].joined.title}, as an assembly and its parts are planned together. "
                    f"{self.reader.message(faults[0])}"
                )
                self.left_out += len(item.finders)
                self.with_family += 1
                for finder in item.finders:
                    self.lines.add(item.joined, finder, "error", reason, Answer("", {}))
        return [item for item in items if item.index not in self.faults]

    def read(self, indices: Sequence[int], progress: Progress, is_joint: bool = False) -> list[ReadItem]:
        """The sound items among these."""
        items = []
        for done, index in enumerate(indices):
            progress(done / len(indices))
            items.append(item := self.reader.item(index))
            self.tally.add(item.finders, bool(item.cases))
            if not item.cases:
                self._fail([item], item.faults)
                continue
            try:
                if is_joint and isinstance(self.model, SharesBudget):
                    self.model.check_item(item.cases)
            except InputError as error:
                self._refuse([item], error)
        if self.faults and self.reader.context.plans_trees:
            return self._in_whole_families(items)
        return [item for item in items if item.index not in self.faults]

    def solve(self, groups: Sequence[Sequence[ReadItem]], progress: Progress, caution: str = "") -> None:
        problems = [tuple(case for item in items for case in item.cases) for items in groups]
        solutions = [self.known.get(cases) for cases in problems] if self.known else [None] * len(problems)
        new = [place for place, solution in enumerate(solutions) if solution is None]
        solving = step(progress, 0, 100) if self.extra else progress
        for place, solution in zip(
            new, _solved(self.model, [problems[place] for place in new], solving) if new else (), strict=True
        ):
            solutions[place] = solution
        for index, (items, cases, solution) in enumerate(zip(groups, problems, solutions, strict=True)):
            if isinstance(solution, InputError):
                self._refuse(items, solution)
                continue
            answers = full_answers(self.model, solution, self.units)
            if self.extra:
                extras = self.extra.answers(solution, step(progress, index, len(problems)))
                answers = [answer.joined(more) for answer, more in zip(answers, extras, strict=True)]
            if any(value != value for answer in answers for value in answer.values.values()):
                self._refuse(items, InputError(_OUR_FAULT))
                continue
            self.problems.append(
                Problem(cases, tuple(each.row.item for item in items for each in item.finders), solution)
            )
            self._list(items, answers, caution)

    def _list(self, items: Sequence[ReadItem], answers: Sequence[Answer], caution: str) -> None:
        rows, source = [(item.joined, finder) for item in items for finder in item.finders], 0
        for answer in answers:
            source = source if answer.source is None else answer.source
            item, finder = rows[source]
            own = (*self.doubts.of_row(finder), finder.caution()) if answer.source is not None else ()
            of_list = [text for text in (*answer.list_warnings, caution) if text and text not in self.list_warnings]
            self.list_warnings |= dict.fromkeys(of_list)
            warnings = tuple(filter(None, (*of_list, *answer.warnings, *own)))
            self.lines.add(
                item, finder, "warning" if warnings else "ok", " ".join((*warnings, answer.note)).strip(), answer
            )


def units_of(reader: CaseReader, currency: str) -> Units:
    model, data = reader.model, reader.joined.data
    return Units(
        data.time_unit if model.has_time_unit else model.time_unit, currency or data.currency * data.is_example
    )


def solve_data(
    reader: CaseReader,
    currency: str = "",
    progress: Progress = silent,
    earlier: Results | None = None,
    extra: Extra | None = None,
) -> Results:
    """Items that are as they were in `earlier` are not solved again. Raises UnusableData."""
    reader.check()
    check_needs(reader)
    model, solver, indices = (
        reader.model,
        _Solver(reader, units_of(reader, currency), extra),
        range(reader.joined.count),
    )
    is_joint = isinstance(model, SharesBudget) and model.is_joint(reader.settings)
    if is_joint:
        items = solver.read(indices, step(progress, 0, 2), is_joint)
        groups = [items] * bool(items) if model.level == Level.LIST else [[item] for item in items]
        caution = f"{LEFT_OUT}, {counted(solver.left_out, 'row')} in all."
        solver.solve(groups, step(progress, 1, 2), caution * bool(solver.left_out))
    else:
        if earlier and not earlier.is_joint:
            solver.known = {problem.cases: problem.solution for problem in earlier.problems}
        starts = indices[::_AT_ONCE]
        for index, start in enumerate(starts):
            part = step(progress, index, len(starts))
            items = solver.read(indices[start : start + _AT_ONCE], step(part, 0, 100))
            solver.solve([[item] for item in items], part)
    tables, notes = solver.lines.tables(solver.tally), tuple(solver.doubts.unused(solver.tally))
    return Results(
        reader,
        solver.units,
        solver.problems,
        is_joint,
        solver.faults,
        solver.tally,
        tuple(solver.list_warnings),
        notes,
        *tables,
        solver.with_family,
    )
