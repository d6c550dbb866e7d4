"""Solving a whole parts list. A bad row is reported, and the others are solved."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from core.basics.errors import InputError, InputErrors
from core.basics.progress import Cancelled, Progress, step
from core.basics.report import Cell, Column, Table
from core.basics.units import Units, counted
from core.files.parts_list import CAUTION, names_the_item, result_names
from core.list_inputs import ListInputs
from core.modelling.model import Answer, AnyModel, Output
from core.modelling.parameters import Level

_AT_ONCE = 1000
_OUR_FAULT = "Rotable could not compute this case. Check for an extreme value; the log has the details."

# More columns for each answer of a solution, such as a simulation's.
Extra = Callable[[Any, Progress], Sequence[Answer]]


@dataclass(frozen=True)
class ListResult:
    inputs: ListInputs
    units: Units
    table: Table
    outputs: tuple[Output, ...]
    problems: tuple[Sequence[int], ...]  # for each row of the table, the list's rows that were solved with it
    naming_columns: tuple[str, ...]  # the item, the base, and the columns that were carried through
    joint_solutions: Mapping[int, Any]  # where items depend on each other: by the first row of each problem
    headline: str = ""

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


def _ranks(blank: Column, results: Sequence[Column]) -> Column:
    savings = next(column for column in results if column.name == "saving")
    ranked = [row for row in savings.sort_order(descending=True).tolist() if savings.values[row] is not None]
    ranks = {row: rank for rank, row in enumerate(ranked, 1)}
    return replace(blank, values=[ranks.get(row) for row in range(len(savings.values))])


class _ListSolver:
    def __init__(self, inputs: ListInputs, units: Units, extra: Extra | None, extra_outputs: Sequence[Output]) -> None:
        self.inputs, self.units, self.extra, self.model = inputs, units, extra, inputs.model
        self.outputs = (*self.model.all_outputs, *extra_outputs)
        named = {"item", *(output.name for output in self.outputs)}
        given = {*inputs.places, *inputs.fills}
        self.echoed = [name for name in (*self.model.parameters, CAUTION.name) if name in given and name not in named]
        stale = result_names(self.model) if "advice" in inputs.parts.header else set()
        self.carried = [
            place for place, match in enumerate(inputs.parts.matches)
            if not match.name and inputs.parts.header[place] not in stale
            and (inputs.parts.header[place] or any(inputs.parts.cells(place)))
            and not (stale and inputs.parts.header[place].startswith("simulated_"))
        ]  # fmt: skip
        self.naming = {place for place in self.carried if names_the_item(inputs.parts.header[place])}
        self.lines: list[tuple[float, Sequence[int], tuple[Cell, ...]]] = []
        self.left_out = 0

    def _add(self, rows: Sequence[int], row: int, status: str, message: str, answer: Answer, case: Any) -> None:
        added = answer.source is None
        values: Mapping[str, Cell] = answer.values if status != "error" else {"base": self.inputs.cell(row, "base")}
        typed = self.inputs.parts.rows[row]
        cells = (
            self.inputs.cell(row, "item"),
            status,
            message,
            answer.advice,
            *[values.get(output.name) for output in self.outputs],
            *([answer.values.get(name) for name in self.echoed] if added else self.inputs.echo(row, self.echoed, case)),
            *[
                typed[place] if place < len(typed) and (not added or place in self.naming) else ""
                for place in self.carried
            ],
        )
        self.lines.append((row + 0.5 * added, rows, cells))

    def fail(self, rows: Sequence[int], errors: Sequence[InputError]) -> None:
        self.left_out += len(rows)
        first = self.inputs.message(errors[0], rows[errors[0].row or 0])
        for index, row in enumerate(rows):
            own = [self.inputs.message(error, row) for error in errors if error.row in (index, None)]
            message = " ".join(own) or f"Not solved, because a row that belongs with it is faulty. {first}"
            self._add((), row, "error", message, Answer("", {}), None)

    def read(
        self, groups: Sequence[Sequence[int]], checking: Progress | None = None
    ) -> list[tuple[Sequence[int], list[Any]]]:
        problems = []
        for index, rows in enumerate(groups):
            try:
                cases = self.inputs.cases(rows)
                if checking:
                    checking(index / len(groups))
                    self.model.check_item(cases)
                problems.append((rows, cases))
            except InputError as error:
                self.fail(rows, [error])
            except InputErrors as faults:
                self.fail(rows, faults.errors)
        return problems

    def solve(
        self, problems: Sequence[tuple[Sequence[int], list[Any]]], progress: Progress, caution: str = ""
    ) -> Sequence[Any]:
        solving = step(progress, 0, 100) if self.extra else progress
        solutions = _solved(self.model, [cases for _, cases in problems], solving) if problems else []
        for index, ((rows, cases), solution) in enumerate(zip(problems, solutions, strict=True)):
            if isinstance(solution, InputError):
                self.fail(rows, [solution])
                continue
            answers = self.model.full_answers(solution, self.units)
            if self.extra:
                extras = self.extra(solution, step(progress, index, len(problems)))
                answers = [answer.joined(more) for answer, more in zip(answers, extras, strict=True)]
            if any(value != value for answer in answers for value in answer.values.values()):
                self.fail(rows, [InputError(_OUR_FAULT)])
                continue
            source = 0
            for answer in answers:
                source = source if answer.source is None else answer.source
                own = self.inputs.cell(rows[source], CAUTION.name) if answer.source is not None else ""
                warnings = tuple(filter(None, (*answer.warnings, own, caution)))
                message = " ".join((*warnings, answer.note)).strip()
                self._add(rows, rows[source], "warning" if warnings else "ok", message, answer, cases[source])
        return solutions

    def result(self, joint_solutions: Mapping[int, Any]) -> ListResult:
        self.lines.sort(key=lambda line: line[0])
        values = iter(zip(*(cells for _, _, cells in self.lines), strict=True))
        units, parameters = self.units, self.model.parameters
        item, status, message, advice = (
            Column(name.capitalize(), next(values), name=name) for name in ("item", "status", "message", "advice")
        )
        results = [
            Column(units.fill(each.label), next(values), each.style, each.infinite, each.name) for each in self.outputs
        ]
        results = [_ranks(column, results) if column.name == "saving_rank" else column for column in results]
        shown = [
            (output, column) for output, column in zip(self.outputs, results, strict=True)
            if not output.optional or any(value is not None for value in column.values)
        ]  # fmt: skip
        columns = [item, status, *(column for _, column in shown), advice, message]
        if self.model.has_time_unit:
            columns.append(Column("Time unit", (units.time,) * len(self.lines), name="time_unit"))
        columns += [Column(self.inputs.columns[name].heading(units), next(values), name=name) for name in self.echoed]
        naming = ["item", *["base"] * ("base" in parameters)]
        taken = {column.name for column in columns}
        for place in self.carried:
            name = self.inputs.parts.header[place] or f"column {place + 1}"
            while name in taken:
                name += " in file"
            taken.add(name)
            naming.append(name)
            columns.append(Column(name, next(values), name=name))
        table = Table("Parts list", tuple(columns))
        headline = self.model.headline(list(joint_solutions.values()), units) if joint_solutions else ""
        problems = tuple(rows for _, rows, _ in self.lines)
        return ListResult(
            self.inputs,
            units,
            table,
            tuple(output for output, _ in shown),
            problems,
            tuple(naming),
            joint_solutions,
            headline,
        )


def _solve_jointly(solver: _ListSolver, groups: Sequence[Sequence[int]], progress: Progress) -> ListResult:
    problems = solver.read(groups, step(progress, 0, 2))
    if problems and solver.model.level == Level.LIST:
        problems = [([row for rows, _ in problems for row in rows], [case for _, cases in problems for case in cases])]
    caution = (
        f"The plan leaves out the faulty items, {counted(solver.left_out, 'row')} in all." if solver.left_out else ""
    )
    solutions = solver.solve(problems, step(progress, 1, 2), caution)
    found = zip(problems, solutions, strict=True)
    return solver.result({rows[0]: solution for (rows, _), solution in found if not isinstance(solution, InputError)})


def solve_list(
    inputs: ListInputs,
    units: Units,
    progress: Progress,
    extra: Extra | None = None,
    extra_outputs: Sequence[Output] = (),
) -> ListResult:
    inputs.check_needs()
    solver = _ListSolver(inputs, units, extra, extra_outputs)
    groups = inputs.groups()
    if inputs.model.is_joint(inputs.texts(0)):
        return _solve_jointly(solver, groups, progress)
    starts = range(0, len(groups), _AT_ONCE)
    for index, start in enumerate(starts):
        solver.solve(solver.read(groups[start : start + _AT_ONCE]), step(progress, index, len(starts)))
    return solver.result({})
