"""Solving what is typed into a tab."""

from dataclasses import dataclass, replace
from typing import Any

from core.basics.errors import InputError, InputErrors
from core.basics.numbers import exact_text
from core.basics.progress import Progress, silent, step
from core.basics.report import Cell, Column, Report, Table, table_of_rows
from core.basics.units import Units
from core.inputs import CaseReader, Entry, is_in_table
from core.modelling.model import AnyModel
from core.modelling.parameters import Role

MOST_SENTENCES = 3


@dataclass(frozen=True)
class Solved:
    model: AnyModel
    entry: Entry
    units: Units
    cases: tuple[Any, ...]
    solution: Any
    report: Report


def solve_entry(
    model: AnyModel, entry: Entry, currency: str = "", decimal: str = ".", progress: Progress = silent
) -> Solved:
    """Raises InputErrors."""
    units = Units(entry.time_unit, currency)
    cases = CaseReader(model, entry.time_unit, decimal).cases(entry.all_rows())
    try:
        solution = model.solve(cases, step(progress, 0, 2))
        report = report_of(model, solution, units, step(progress, 1, 2))
    except InputError as error:
        raise InputErrors([error]) from None
    return Solved(model, entry, units, tuple(cases), solution, report)


def report_of(model: AnyModel, solution: Any, units: Units, progress: Progress) -> Report:
    report = model.describe(solution, units, progress)
    answers = model.answers(solution, units)
    advice = " ".join(answer.advice for answer in answers[:MOST_SENTENCES])
    if len(answers) > MOST_SENTENCES:
        advice += " The table has the others."
    warnings = dict.fromkeys(warning for answer in answers for warning in (*answer.warnings, answer.note) if warning)
    return replace(report, advice=report.advice or advice, warnings=(*warnings, *report.warnings))


def file_cell(value: Any) -> Cell:
    """A checked value as a file holds it."""
    if isinstance(value, tuple):
        return " ".join(exact_text(count) for count in value)
    return value  # type: ignore[no-any-return]


def input_tables(solved: Solved) -> tuple[Table, ...]:
    """The inputs as they were understood, for exports and the brief."""
    model, first = solved.model, solved.cases[0]
    rows: list[tuple[Cell, ...]] = []
    columns = []
    if "item" not in model.parameters and solved.entry.fields.get("item"):
        rows.append(("Item", solved.entry.fields["item"], "", "item"))
    for name, declared in model.parameters.items():
        values = [file_cell(getattr(case, name)) for case in solved.cases]
        if not declared.is_used(vars(first)) or all(value in (None, "") for value in values):
            continue
        if is_in_table(model, declared):
            columns.append(Column(declared.heading(solved.units), values))
        elif solved.entry.fields.get(name, "").strip() or (not declared.rare and declared.role == Role.INPUT):
            value = declared.choices[str(values[0])] if declared.choices else values[0]
            rows.append((declared.label, value, declared.unit_text(solved.units), name))
    form = table_of_rows("Inputs", ("Input", "Value", "Unit", "Column in files"), rows)
    return (form, Table("Inputs by base", tuple(columns))) if columns else (form,)
