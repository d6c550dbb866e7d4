"""From a command's file and flags to the data set that it solves."""

import argparse
from collections.abc import Mapping
from dataclasses import replace

from core.basics.errors import FileError, InputError
from core.basics.numbers import quoted
from core.basics.units import DAYS_IN, time_unit_named
from core.cases.reader import CaseReader
from core.commands.arguments import choices_of
from core.commands.output import remark
from core.data.data_set import BY_SITE, ITEMS, SITES, TABLE_TITLES, DataSet
from core.data.editing import with_time_unit
from core.data.guessing import guesses
from core.data.importing import Part, check_parts, parts_of, sites_part, time_unit_of, with_lives_settled, with_parts
from core.data.meanings import header_reader, inputs_of, settled, site_names, with_meaning
from core.data.naming import possible_item
from core.files.choices import Choices, column_flag
from core.files.headers import Match
from core.files.opening import open_sheets, sheet_note
from core.modelling.model import AnyModel
from core.projects.project import Project
from core.projects.project_file import is_project, load_project
from core.records.reading_history import is_ledger


def _settings(model: AnyModel, pairs: list[str]) -> dict[str, str]:
    settings, inputs = {}, inputs_of(model)
    for pair in pairs:
        name, equals, text = pair.partition("=")
        if not equals or name.strip() not in inputs:
            raise FileError(f"--set {pair}: give NAME=VALUE, with one of these names: {', '.join(inputs)}.")
        settings[name.strip()] = text
    return settings


def _with_settings(model: AnyModel, data: DataSet, settings: Mapping[str, str]) -> DataSet:
    """Each takes the place of its column, which is then carried through unread."""
    data = settled(data, model)
    for name, text in settings.items():
        try:
            inputs_of(model)[name].read(text, data.time_unit)
        except InputError as error:
            raise FileError(f"--set {name}: {error.reason}") from None
        data = data.with_value(model, inputs_of(model)[name], text)
        for role, table in data.tables.items():
            for place, column in enumerate(table.columns):
                table = with_meaning(table, place, model, Match()) if column.meaning(model).name == name else table
            data = data.with_table(role, table)
    return data


def _remark_on(model: AnyModel, parts: list[Part], chose_sheet: bool) -> None:
    used, inputs = [part for part in parts if part.role], inputs_of(model)
    for note in dict.fromkeys(note for part in used for note in part.notes):
        remark(note)
    if len(used) > 1:
        roles = (f"{quoted(part.sheet.tab or part.sheet.name)} as {TABLE_TITLES[part.role]}" for part in used)
        remark(f"Read {', '.join(roles)}.")
    elif len(used[0].sheet.tabs) > 1 and not chose_sheet:
        remark(sheet_note(used[0].sheet))
    for table in (part.table for part in used):
        for place, match in guesses(model, table).items():
            remark(
                f"{quoted(table.header[place])} may be {match.name}, but is not read so. "
                f"{column_flag(table.header, place, match.name)}"
            )
        for column in table.columns:
            if (match := column.meaning(model)).doubt:
                remark(f"{quoted(column.heading)} is read as {inputs[match.name].name}. {match.doubt}")


def _check_item_named(model: AnyModel, parts: list[Part], choices: Choices, settings: Mapping[str, str]) -> None:
    used = [part for part in parts if part.role]
    table = used[0].table
    if len(used) > 1 or "item" in settings or (place := possible_item(model, table)) is None:
        return
    if place not in choices.matches(header_reader(model), table.header):
        raise FileError(
            f"In {used[0].sheet.title}, {quoted(table.header[place])} may be the item; without it, all rows would be "
            f"one item. {column_flag(table.header, place, 'item')}"
        )


def _from_tables(
    model: AnyModel, options: argparse.Namespace, sites: list[Part], time_unit: str | None, settings: Mapping[str, str]
) -> DataSet:
    choices = choices_of(options)
    empty = DataSet(options.file.name, {}, "")
    names = site_names(with_parts(empty, sites), model)
    sheets = open_sheets(options.file, options.sheet, options.encoding)
    parts = parts_of(model, sheets, names, choices, lambda part: len(sheets) > 1 and is_ledger(model, part))
    for ledger in (part.sheet.tab for part in parts if not part.role and is_ledger(model, part)):
        remark(f'The sheet {quoted(ledger)} looks like a history of issues, and is left out. "fit demand" reads it.')
    used = [part for part in parts if part.role]
    if len(used) == 1 and used[0].role == SITES:  # FILE is never only sites: its rows are those of one nameless item
        parts = [replace(used[0], role=BY_SITE if model.is_by_site else ITEMS)]
    parts = [part for part in parts if not (sites and part.role == SITES)] + sites
    choices.check_found([part.header for part in parts])
    check_parts(model, parts, choices.one_currency, settings)
    _check_item_named(model, parts, choices, settings)
    time_unit = time_unit or time_unit_of(model, parts)
    parts = with_lives_settled(model, parts, time_unit, "operating_hours" in settings)
    _remark_on(model, parts, options.sheet is not None)
    return with_parts(
        replace(
            empty, name=next(part.sheet.title for part in parts if part.role not in ("", SITES)), time_unit=time_unit
        ),
        parts,
    )


def reader_for(model: AnyModel, options: argparse.Namespace) -> tuple[CaseReader, Project | None]:
    """The data as the model reads it, and the project if the file is one."""
    settings, project = _settings(model, options.set), None
    asked_unit = settings.pop("time_unit", None)
    time_unit = None if asked_unit is None else time_unit_named(asked_unit)
    if asked_unit is not None and time_unit is None:
        raise FileError(f"--set time_unit: give one of {', '.join(DAYS_IN)}.")
    sites, choices = [], choices_of(options)
    if options.sites:
        sites = [sites_part(model, open_sheets(options.sites, None, options.encoding), choices)]
    if is_project(options.file):
        project = load_project(options.file)
        data = project.data_of(model)
        remark(f"Solving the data set {quoted(data.name)}{', which is an example' * data.is_example}.")
        data = with_parts(with_time_unit(data, time_unit) if time_unit else data, sites)
    else:
        data = _from_tables(model, options, sites, time_unit, settings)
    return CaseReader(model, _with_settings(model, data, settings), frozenset(settings)), project
