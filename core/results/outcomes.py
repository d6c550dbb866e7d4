"""Solving the sound items of some blocks. One that the model refuses is left out, and the others go on."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain
from operator import ne
from typing import Any

from core.basics.errors import InputError
from core.basics.progress import Cancelled, Progress, step
from core.basics.report import Cell
from core.basics.units import Units, counted
from core.cases.families import families_of
from core.cases.faults import Fault
from core.cases.reader import CaseReader
from core.modelling.abilities import SharesBudget, SolvesAgain
from core.modelling.answer_columns import AnswerColumns
from core.modelling.model import Answer, AnyModel, Output
from core.modelling.parameters import with_values
from core.results.answers import full_answers
from core.results.blocks import Block, Failure, SoundItem, failure_of
from core.results.lines import Lines, answer_lines
from core.results.rows import Layout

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

    as_read: tuple[Any, ...]
    new_aims: Mapping[str, Any] | None  # where some were read before these were typed
    items: tuple[int, ...]  # of each case
    solution: Any
    units: Units

    @property
    def cases(self) -> tuple[Any, ...]:
        return tuple(with_values(self.as_read, self.new_aims)) if self.new_aims else self.as_read


@dataclass
class Outcome:
    """Of solving the sound items of some blocks."""

    problems: list[Problem] = field(default_factory=list)
    lines: list[Lines] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    with_family: int = 0


def _solved(
    model: AnyModel, problems: Sequence[Sequence[Any]], progress: Progress, earlier: Sequence[Problem] = ()
) -> Sequence[Any]:
    try:
        if isinstance(model, SolvesAgain) and len(problems) == len(earlier) == 1:
            return [model.solve_again(problems[0], earlier[0].solution, progress)]
        return model.solve_many(problems, progress)
    except Cancelled:
        raise
    except Exception as error:
        if len(problems) > 1:  # find the case at fault, and save the others
            halves = (problems[: len(problems) // 2], problems[len(problems) // 2 :])
            return [
                each for index, half in enumerate(halves) for each in _solved(model, half, step(progress, index, 2))
            ]
        if isinstance(error, InputError):
            return [error]
        logging.getLogger("rotable").exception("%s failed on %r", model.name, problems[0][:3])
        return [InputError(_OUR_FAULT)]


def _unless_constant(column: Sequence[Cell]) -> Sequence[Cell]:
    """Its first cell, if all are the same. Many columns are for the whole list."""
    return column[:1] if column[0] is column[-1] and column.count(column[0]) == len(column) else column


def _has_nan(answers: Sequence[Answer]) -> bool:
    if isinstance(answers, AnswerColumns):
        return any(any(map(ne, column, column)) for column in map(_unless_constant, answers.values.values()))
    return any(value != value for answer in answers for value in answer.values.values())


def faults_of(failures: Iterable[Failure]) -> dict[int, Sequence[Fault]]:
    return {index: faults for failure in failures for index, faults in failure.faults.items()}


class BlockSolver:
    def __init__(
        self, reader: CaseReader, units: Units, layout: Layout, extra: Extra | None, blocks: Sequence[Block]
    ) -> None:
        self.reader, self.model, self.units, self.layout, self.extra = reader, reader.model, units, layout, extra
        self.blocks, self.outcome = blocks, Outcome()
        self.items = [item for block in blocks for item in block.items]
        self.new_aims = None
        if isinstance(self.model, SolvesAgain) and any(block.has_old_aims for block in blocks):
            self.new_aims = {name: value for name, value in reader.alike.found.items() if name in self.model.aims}
        first_rows = accumulate((len(item.cases) for item in self.items), initial=0)
        self.first_rows = {item.place: row for item, row in zip(self.items, first_rows, strict=False)}

    @property
    def failures(self) -> list[Failure]:
        return [*(failure for block in self.blocks for failure in block.failures), *self.outcome.failures]

    def _refuse(self, items: Sequence[SoundItem], error: InputError) -> None:
        read = [self.reader.item(item.place) for item in items]
        finders = [finder for item in read for finder in item.finders]
        rows = range(len(finders)) if error.row is None else (error.row, *error.other_rows)
        faults = {row: finders[row].fault(error.reason, error.field) for row in rows}
        if error.other_rows and (where := self.reader.rows_of(faults.values())):
            faults = {row: replace(fault, reason=f"{fault.reason} See {where}.") for row, fault in faults.items()}
        by_row = [[faults[row]] if row in faults else [] for row in range(len(finders))]
        self.outcome.failures.append(failure_of(self.reader, self.layout, read, by_row))

    def _leave_out_families(self) -> None:
        """Without its part an assembly would look better than it is, and a part has no demand without its assembly."""
        faults, reader = faults_of(self.failures), self.reader
        if faults and reader.context.plans_trees and reader.joined.trees.has_parts:
            joined = [reader.joined.item(index) for index in range(reader.joined.count)]
            families = families_of(joined)
            faulty = {families[index]: index for index in sorted(faults)}
            for index in (item.place for item in self.items if item.place not in faults):
                if (culprit := faulty.get(families[index])) is not None:
                    why = (
                        f"Left out with {joined[culprit].title}, as an assembly and its parts are planned together. "
                        f"{reader.message(faults[culprit][0])}"
                    )
                    item = reader.item(index)
                    failure = failure_of(reader, self.layout, [item], [faults[culprit]] * len(item.finders), why)
                    self.outcome.failures.append(failure)
                    self.outcome.with_family += 1
        faults = faults_of(self.outcome.failures)
        self.items = [item for item in self.items if item.place not in faults]

    def _leave_out_unfit(self, progress: Progress) -> bool:
        """Whether there were any items that can't share a budget."""
        assert isinstance(self.model, SharesBudget)
        count = len(self.items)
        for place, error in self.model.unfit([item.cases for item in self.items], progress).items():
            self._refuse([self.items[place]], error)
        self._leave_out_families()
        return len(self.items) < count

    def solve_as_one(self, earlier: Sequence[Problem], progress: Progress) -> None:
        """Checking each item first would double the work, so that is done only if the plan fails."""

        def attempt() -> Sequence[Any]:
            cases = [case for item in self.items for case in item.cases]
            cases[:1] = with_values(cases[:1], self.new_aims or {})
            return _solved(self.model, [cases], self._for_solving(progress), earlier) if cases else []

        if self.failures and self.reader.joined.trees.has_parts:  # so that an item left out still shows its own fault
            self._leave_out_unfit(step(progress, 0, 100))
        solutions = attempt()
        if any(isinstance(each, InputError) for each in solutions) and self._leave_out_unfit(progress):
            solutions = attempt()
        self._answer([self.items] * len(solutions), solutions, progress, self._caution())

    def solve_under_budget(self, progress: Progress) -> None:
        self._leave_out_unfit(step(progress, 0, 100))
        self.solve_each((), progress, self._caution())

    def solve_each(self, earlier: Sequence[Problem], progress: Progress, caution: str = "") -> None:
        known = {problem.cases: problem.solution for problem in earlier}
        solutions = [known.get(item.cases) if known else None for item in self.items]
        if new := [place for place, solution in enumerate(solutions) if solution is None]:
            found = _solved(self.model, [self.items[place].cases for place in new], self._for_solving(progress))
            for place, solution in zip(new, found, strict=True):
                solutions[place] = solution
        self._answer([[item] for item in self.items], solutions, progress, caution)

    def _for_solving(self, progress: Progress) -> Progress:
        return step(progress, 0, 100) if self.extra else progress

    def _caution(self) -> str:
        left_out = sum(len(failure.lines.row_of) for failure in self.failures)
        return f"{LEFT_OUT}, {counted(left_out, 'row')} in all." * bool(left_out)

    def _answer(
        self, groups: Sequence[Sequence[SoundItem]], solutions: Sequence[Any], progress: Progress, caution: str
    ) -> None:
        answered, sources = list[Sequence[Answer]](), list[int | None]()
        hours = list(chain.from_iterable(block.rows.hours for block in self.blocks))
        for index, (items, solution) in enumerate(zip(groups, solutions, strict=True)):
            if isinstance(solution, InputError):
                self._refuse(items, solution)
                continue
            units = replace(self.units, hours=own) if (own := hours[self.first_rows[items[0].place]]) else self.units
            answers = full_answers(self.model, solution, units)
            if self.extra:
                extras = self.extra.answers(solution, step(progress, index, len(groups)))
                answers = [answer.joined(more) for answer, more in zip(answers, extras, strict=True)]
            if _has_nan(answers):
                self._refuse(items, InputError(_OUR_FAULT))
                continue
            cases, places, rows = list[Any](), list[int](), list[int]()
            for item in items:
                cases += item.cases
                places += [item.place] * len(item.cases)
                rows += range(self.first_rows[item.place], self.first_rows[item.place] + len(item.cases))
            self.outcome.problems.append(Problem(tuple(cases), self.new_aims, tuple(places), solution, units))
            among_own = answers.sources if isinstance(answers, AnswerColumns) else [each.source for each in answers]
            sources += [None if source is None else rows[source] for source in among_own]
            answered.append(answers)
        if answered:
            every = answered[0] if len(answered) == 1 else [each for answers in answered for each in answers]
            columns = replace(AnswerColumns.of(every), sources=sources)
            self.outcome.lines.append(answer_lines([block.rows for block in self.blocks], columns, caution))
