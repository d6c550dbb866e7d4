"""The example, solve and simulate commands."""

import argparse
from itertools import count
from typing import Any

from core.basics.errors import FileError, InputError
from core.basics.progress import Progress
from core.cases.context import Origin
from core.cases.remarks import reading_remarks, unread_headings
from core.checks import simulation
from core.checks.fleet import columns
from core.commands.opening import reader_for
from core.commands.output import deliver, remark
from core.files.export import check_suffix
from core.modelling.abilities import Simulated, SimulatedAsFleet
from core.modelling.model import Answer, AnyModel
from core.models import MODELS
from core.results.examples import template_of
from core.results.outcomes import Extra
from core.results.solving import solve_data


def example(options: argparse.Namespace) -> int:
    return deliver(template_of(MODELS[options.model]), None)


def _with_fleet(model: AnyModel, by_item: Extra, seed: int) -> Extra:
    if not isinstance(model, SimulatedAsFleet):
        raise FileError(f"--fleet: {model.name} has no simulation of a whole fleet.")

    def answers(solution: Any, progress: Progress) -> list[Answer]:
        try:
            of_fleet = columns.fleet_answers(model, solution, seed, progress)
        except InputError as error:
            raise FileError(f"--fleet: {error.reason}") from None
        return [each.joined(more) for each, more in zip(by_item.answers(solution, progress), of_fleet, strict=True)]

    return Extra(answers, (*by_item.outputs, *columns.OUTPUTS))


def _simulator(model: AnyModel, seed_text: str, with_fleet: bool) -> Extra:
    if not isinstance(model, Simulated):
        raise FileError(f"{model.name} has no simulation.")
    try:
        seed = simulation.SEED.read(seed_text, "")
    except InputError as error:
        raise FileError(f"--seed: {error.reason}") from None
    # Each item draws its own events, so that one unlucky seed can't skew a whole list.
    items = count()
    by_item = Extra(
        lambda solution, progress: simulation.simulated_answers(model, solution, (seed, next(items)), progress),
        simulation.OUTPUTS,
    )
    return _with_fleet(model, by_item, seed) if with_fleet else by_item


def solve(options: argparse.Namespace) -> int:
    model = MODELS[options.model]
    if options.out:
        check_suffix(options.out)
    reader, project = reader_for(model, options)
    currency = project.currency if project else ""
    has_unread = any(unread_headings(model, table) for table in reader.joined.tables.values())
    for note in reading_remarks(reader.joined):
        remark(note)
    extra = _simulator(model, options.seed, options.fleet) if options.command == "simulate" else None
    results = solve_data(reader, currency, extra=extra)
    for each in results.tally.assumptions(currency):
        # A column that was not recognised may be the very one that a default stands in for.
        if each.is_weighty or (each.origin is Origin.DEFAULT and each.declared.fact and has_unread):
            remark(f"Assumed: {each.words()}.")
    for text in (*results.notes, *results.list_warnings):
        remark(text)
    return deliver(results.table, options.out)
