"""The example, solve and simulate commands."""

import argparse
from dataclasses import replace
from itertools import count

from core.basics.errors import FileError, InputError
from core.basics.progress import silent
from core.basics.units import DAYS_IN, Units, time_unit_named
from core.checks import simulation
from core.commands.output import deliver, remark
from core.files.headers import Match
from core.files.parts_list import columns_of, list_from_sheet, open_list_sheet, reading_notes, time_unit_of
from core.files.template import template_of
from core.list_inputs import ListInputs
from core.lists import Extra, solve_list
from core.modelling.model import AnyModel, Output
from core.models import MODELS


def example(options: argparse.Namespace) -> int:
    return deliver(template_of(MODELS[options.model]), None)


def _settings(model: AnyModel, pairs: list[str]) -> dict[str, str]:
    settings, columns = {}, columns_of(model)
    for pair in pairs:
        name, equals, text = pair.partition("=")
        if not equals or name.strip() not in columns:
            raise FileError(f"--set {pair}: give NAME=VALUE, with one of these names: {', '.join(columns)}.")
        settings[name.strip()] = text
    return settings


def _simulator(model: AnyModel, seed_text: str) -> tuple[Extra, tuple[Output, ...]]:
    try:
        seed = simulation.SEED.read(seed_text, "")
    except InputError as error:
        raise FileError(f"--seed: {error.reason}") from None
    # Each item draws its own events, so that one unlucky seed can't skew a whole list.
    items = count()
    return lambda solution, progress: simulation.simulated_answers(
        model, solution, (seed, next(items)), progress
    ), simulation.OUTPUTS


def solve(options: argparse.Namespace) -> int:
    model = MODELS[options.model]
    settings = _settings(model, options.set)
    sheet = open_list_sheet(model, options.file, options.sheet, options.encoding)
    parts = list_from_sheet(model, sheet)
    asked_unit = settings.pop("time_unit", None)
    time_unit = time_unit_named(asked_unit) if asked_unit is not None else time_unit_of(parts) or model.time_unit
    if time_unit is None:
        raise FileError(f"--set time_unit: give one of {', '.join(DAYS_IN)}.")
    for name, text in settings.items():
        try:
            columns_of(model)[name].read(text, time_unit)
        except InputError as error:
            raise FileError(f"--set {name}: {error.reason}") from None
    matches = tuple(Match() if match.name in settings else match for match in parts.matches)
    for note in (*sheet.notes, *reading_notes(model, parts, time_unit)):
        remark(note)
    parts = replace(parts, matches=matches, decimal=options.decimal or parts.decimal)
    extra = _simulator(model, options.seed) if options.command == "simulate" else ()
    result = solve_list(ListInputs(model, parts, settings, time_unit), Units(time_unit), silent, *extra)
    return deliver(result.table, options.out)
