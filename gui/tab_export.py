"""A whole tab as a folder of CSV and PNG files."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from core.errors import FileError
from core.files.atomic import write_whole
from core.files.export import write_table
from core.files.template import case_as_list
from core.report import Cell, Report, table_of_rows
from core.single_case import Solved, input_tables
from core.version import VERSION
from gui.dialogs import file_stem
from gui.plots.picture import png_of
from gui.preferences import decimal_mark


def _new_folder(parent: Path, stem: str) -> Path:
    """Always a new one, so that files of two cases never mix."""
    for number in count(1):
        folder = parent / (stem if number == 1 else f"{stem}-{number}")
        try:
            folder.mkdir()
            break
        except FileExistsError:
            continue
        except OSError as error:
            raise FileError(f"The folder {folder} could not be made: {error.strerror}.") from None
    return folder


def export_tab(parent: Path, solved: Solved, reports: Sequence[tuple[str, Report]]) -> Path:
    folder = _new_folder(parent, file_stem(f"{solved.model.title} {solved.entry.fields.get('item', '')}"))
    summary: list[tuple[Cell, ...]] = [("Program", "Rotable", VERSION)]
    for title, report in reports:
        summary += [(title, "Advice", report.advice), *((title, "Note", text) for text in report.warnings)]
        summary += [(title, figure.label, figure.text) for figure in report.figures]
    tables = [
        table_of_rows("Summary", ("View", "What", "Result"), summary),
        *input_tables(solved),
        case_as_list(solved),
    ]
    tables += [table for _, report in reports for table in report.tables]
    for number, table in enumerate(tables, 1):
        write_table(folder / f"table-{number:02}-{file_stem(table.title)}.csv", table, decimal_mark())
    for number, plot in enumerate((plot for _, report in reports for plot in report.plots), 1):
        write_whole(folder / f"plot-{number:02}-{file_stem(plot.title)}.png", png_of(plot))
    return folder
