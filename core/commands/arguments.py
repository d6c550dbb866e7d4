"""The command line."""

import argparse
from pathlib import Path

from core.basics.errors import FileError
from core.basics.units import PERIODS
from core.files.choices import Choices
from core.maths.lifetimes import FAMILIES
from core.models import MODELS
from core.version import VERSION

COMMANDS = ("example", "solve", "simulate", "brief", "fit", "self-test")


def _add_file(
    parser: argparse.ArgumentParser, kinds: str = "CSV, TSV, xlsx, xls or ods", is_brief: bool = False
) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help=kinds)
    where = "write here (.pdf or .xlsx)" if is_brief else "write here (.csv, .tsv or .xlsx), not to standard output"
    parser.add_argument("--out", metavar="FILE", type=Path, required=is_brief, help=where)
    parser.add_argument("--column", metavar="HEADING=NAME", action="append", default=[], help="say what a column holds")
    parser.add_argument("--skip-hidden", action="store_true", help="leave out a workbook's hidden rows")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    parser.add_argument("--encoding", metavar="NAME", help="the code page of a text file, such as cp1250")
    parser.add_argument(
        "--decimal",
        choices=(".", ","),
        metavar="MARK",
        help="the decimal mark, if the file leaves it in doubt",
    )


def _add_brief(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--improvements", action="store_true", help="add the items most worth improving")
    for flag in ("--title", "--unit", "--date", "--marking", "--prepared-by", "--approved-by"):
        parser.add_argument(flag, metavar="TEXT", help="for the first page, in place of a project's")
    parser.add_argument("--item", metavar="ITEM", help="brief this item, not the whole list")
    parser.add_argument(
        "--what-if",
        metavar="NAME=CHANGE",
        action="append",
        default=[],
        help='such as "operating_hours=x2"; ";" joins changes',
    )
    parser.add_argument(
        "--without", choices=("simulation", "inputs", "method"), action="append", default=[], help="leave this out"
    )


def choices_of(options: argparse.Namespace) -> Choices:
    if bad := next((pair for pair in options.column if "=" not in pair), None):
        raise FileError(f"--column {bad}: give HEADING=NAME, or HEADING= to leave it unread.")
    columns = dict(pair.rsplit("=", 1) for pair in options.column)
    return Choices(options.decimal, options.skip_hidden, columns, getattr(options, "one_currency", False))


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rotable",
        description="How many spares to stock, when to order, and when to repair or scrap.",
        epilog="Without a command, rotable [FILE] opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"Rotable {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def with_model(name: str, summary: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary)
        command.add_argument("model", metavar="MODEL", choices=MODELS, help=", ".join(MODELS))
        return command

    with_model("example", "print a model's example as CSV, which is also its template")
    solve = with_model("solve", "solve every row of a parts list")
    simulate = with_model("simulate", "solve every row, and check its cost by simulation")
    simulate.add_argument("--seed", metavar="N", default="1", help="the same seed gives the same random events")
    simulate.add_argument("--fleet", action="store_true", help="also simulate the whole fleet (fleet-budget)")
    brief = with_model("brief", "write the brief as PDF, or as a workbook for people")
    _add_brief(brief)
    for command in (solve, simulate, brief):
        _add_file(command, "CSV, TSV, xlsx, xls or ods, or a project", is_brief=command is brief)
        command.add_argument("--sites", metavar="FILE", type=Path, help="the table of sites: a row for each base")
        command.add_argument("--one-currency", action="store_true", help="pass over currency signs that differ")
        command.add_argument(
            "--set",
            metavar="NAME=VALUE",
            action="append",
            default=[],
            help="one value for a whole column, or a list-wide setting",
        )
    kinds = commands.add_parser("fit", help="estimate lives or demand from records").add_subparsers(
        dest="kind", required=True
    )
    life = kinds.add_parser("life", help="fit lives, repair times or repair costs")
    life.add_argument("--distribution", choices=FAMILIES, help="fit only this one")
    life.add_argument(
        "--as-of", metavar="DATE", default="", help="the day on which units with no removal date were running"
    )
    demand = kinds.add_parser("demand", help="mean demand and lumpiness for each item")
    demand.add_argument("--blank", choices=("missing", "zero"), default="missing", help="what an empty cell means")
    demand.add_argument("--period", choices=PERIODS, help="for dated issues; default month")
    demand.add_argument(
        "--issues", choices=("positive", "negative"), help="the sign of an issue; default that of most rows"
    )
    demand.add_argument(
        "--from", dest="first_day", metavar="DATE", default="", help="the first day that the issues cover"
    )
    demand.add_argument("--to", dest="last_day", metavar="DATE", default="", help="the last day that they cover")
    for command in (life, demand):
        _add_file(command)
        command.add_argument(
            "--means", metavar="WORD=MEANING", action="append", default=[], help="say what a word in the records means"
        )
        command.add_argument("--date-order", choices=("dmy", "mdy"), help="if the dates leave it in doubt")
    commands.add_parser("self-test", help="check each model's known figures, open each tab, and export from it")
    return parser
