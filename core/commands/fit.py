"""The fit commands."""

import argparse

from core.basics.progress import silent
from core.commands.output import deliver, remark
from core.files.opening import open_sheet
from core.maths.lifetimes import FAMILIES
from core.records import history, lives
from core.records.columns import RecordOptions
from core.records.demand_fit import demand_table, fit_demands
from core.records.life_fit import fit_lives
from core.records.life_report import fits_table


def fit(options: argparse.Namespace) -> int:
    if options.kind == "life":
        sheet = open_sheet(options.file, lives.HEADERS.score, options.sheet, options.encoding)
        records = lives.read_lives(sheet, RecordOptions(options.decimal, options.date_order, as_of=options.as_of))
        families = (options.distribution,) if options.distribution else tuple(FAMILIES)
        fitted = {item: (each, fit_lives(each, silent, families)) for item, each in records.by_item.items()}
        table, notes = fits_table(fitted, families, records.time_unit), records.notes
    else:
        sheet = open_sheet(options.file, history.header_score, options.sheet, options.encoding)
        demands = history.read_history(
            sheet, RecordOptions(options.decimal, options.date_order, options.blank == "zero", options.period)
        )
        table, notes = demand_table(demands, fit_demands(demands)), demands.notes
    for note in notes:
        remark(note)
    return deliver(table, options.out)
