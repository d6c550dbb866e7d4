"""The fit commands."""

import argparse
from dataclasses import replace

from core.basics.errors import FileError
from core.basics.progress import silent
from core.commands.arguments import choices_of
from core.commands.output import deliver, remark
from core.files.export import check_suffix
from core.files.opening import open_sheet
from core.maths.lifetimes import FAMILIES
from core.records import history, life_columns
from core.records.columns import RecordOptions
from core.records.demand_fit import demand_table, fit_demands
from core.records.life_fit import fit_lives
from core.records.life_report import fits_table
from core.records.reading_history import read_history
from core.records.reading_lives import read_lives


def fit(options: argparse.Namespace) -> int:
    if options.out:
        check_suffix(options.out)
    if bad := next((pair for pair in options.means if "=" not in pair), None):
        raise FileError(f"--means {bad}: give WORD=MEANING.")
    choices, words = choices_of(options), dict(pair.rsplit("=", 1) for pair in options.means)
    if options.kind == "life":
        sheet = open_sheet(options.file, life_columns.HEADERS.score, options.sheet, options.encoding)
        records = read_lives(sheet, RecordOptions(choices, options.date_order, as_of=options.as_of, words=words))
        families = (options.distribution,) if options.distribution else tuple(FAMILIES)
        fitted = {item: (each, fit_lives(each, silent, families)) for item, each in records.by_item.items()}
        table, notes = fits_table(fitted, families, records.time_unit), records.notes
    else:
        sheet = open_sheet(options.file, history.header_score, options.sheet, options.encoding)
        wishes = RecordOptions(choices, options.date_order, options.blank == "zero", options.period, words=words)
        span = {"issue_sign": options.issues, "first_day": options.first_day, "last_day": options.last_day}
        demands = read_history(sheet, replace(wishes, **span))
        table, notes = demand_table(demands, fit_demands(demands)), demands.notes
    for note in notes:
        remark(note)
    return deliver(table, options.out)
