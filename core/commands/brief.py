"""The brief command, as far as it needs no Qt."""

import argparse
from dataclasses import replace
from typing import Any

from core.basics.errors import FileError, InputError
from core.basics.progress import silent
from core.basics.report import Table
from core.briefing.contents import Brief, brief_of, findings_of, simulation_for_brief, with_improvements
from core.cases.reader import CaseReader
from core.cases.remarks import reading_remarks
from core.checks.what_if import outcomes_of
from core.commands.opening import reader_for
from core.commands.output import remark
from core.data.currency import currency_in_data
from core.data.what_ifs import Change, WhatIf, read_step
from core.models import MODELS
from core.projects.cover import LONGEST_FIELD, Cover
from core.results.inputs import results_table
from core.results.solved import solved_of
from core.results.solving import solve_data

SUFFIXES = (".pdf", ".xlsx")
_FIELDS = ("unit", "date", "marking", "prepared_by", "approved_by")


def _what_if(reader: CaseReader, typed: str) -> WhatIf:
    changes = []
    for pair in typed.split(";"):
        name, equals, text = map(str.strip, pair.partition("="))
        if not equals or name not in reader.model.inputs:
            raise FileError(
                f"--what-if {typed}: give NAME=CHANGE, with one of these names: {', '.join(reader.model.inputs)}."
            )
        try:
            read_step(reader.inputs[name], text, reader.joined.data.time_unit, ".")
        except InputError as error:
            raise FileError(f"--what-if {name}: {error.reason}") from None
        changes.append(Change(name, text))
    what_if = WhatIf("", tuple(changes))
    return replace(what_if, name=what_if.words(reader.model))


def brief_for(options: argparse.Namespace) -> tuple[Brief, Table, int]:
    """The brief, the table that can be read back, and the exit code."""
    if options.out.suffix.lower() not in SUFFIXES:
        raise FileError(f"End the name of a brief in {' or '.join(SUFFIXES)}.")
    model = MODELS[options.model]
    reader, project = reader_for(model, options)
    tab, cover = project.tabs[model.name] if project else None, project.cover if project else Cover()
    given: dict[str, Any] = {
        name: text[:LONGEST_FIELD] for name in _FIELDS if (text := getattr(options, name)) is not None
    }
    given |= {f"with_{part}": False for part in options.without}
    cover = replace(cover, **given)
    what_ifs = [
        *(each for each in (tab.what_ifs if tab else ()) if each.in_brief),
        *(_what_if(reader, each) for each in options.what_if),
    ]
    item = None if options.item is None else reader.joined.item_named(options.item)
    if options.item is not None and item is None:
        raise FileError(f"--item: {reader.joined.data.name} has no item {options.item}.")
    for note in reading_remarks(reader.joined):
        remark(note)
    currency = (project.currency if project else "") or currency_in_data(reader.joined.data)
    solved = solved_of(solve_data(reader, currency), item)
    outcomes = outcomes_of(solved, what_ifs, project.data_sets if project else {}, silent)
    for text in (
        *solved.report.warnings,
        *(f"{each.what_if.name}: {each.trouble}" for each in outcomes if each.trouble),
    ):
        remark(text)
    simulation = simulation_for_brief(solved, silent) if cover.with_simulation else None
    if cover.with_simulation and not simulation:
        remark("A list this long is not simulated for its brief. The brief says so.")
    findings = findings_of(solved, outcomes, simulation, silent)
    if cover.with_improvements or options.improvements:
        cover, findings = replace(cover, with_improvements=True), with_improvements(findings, silent)
    title = (options.title or (tab.brief_title if tab else ""))[:LONGEST_FIELD]
    brief = brief_of(findings, title, cover, [each.name for each in what_ifs])
    return brief, results_table(solved), int(solved.item is None and bool(solved.results.faults))
