"""A whole tab as a folder of CSV and PNG files."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication, QWidget

from core.basics.errors import FileError
from core.basics.progress import Progress, step
from core.basics.report import Cell, Report, Table, table_of_rows
from core.files.atomic import write_whole
from core.files.export import write_table
from core.modelling.model import AnyModel
from core.version import VERSION
from gui.plots.picture import png_of
from gui.widgets.dialogs import file_stem
from gui.widgets.preferences import decimal_mark
from gui.work.waiting import wait_for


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


@dataclass(frozen=True)
class TabResults:
    """What a tab has to export or print."""

    model: AnyModel
    item: str
    inputs: tuple[Table, ...]
    reports: Sequence[tuple[str, Report]]
    lists: tuple[Table, ...]  # too wide for a page


def export_tab(window: QWidget, parent: Path, results: TabResults) -> Path:
    folder, reports, decimal = (
        _new_folder(parent, file_stem(f"{results.model.title} {results.item}")),
        results.reports,
        decimal_mark(),
    )
    summary: list[tuple[Cell, ...]] = [("Program", "Rotable", VERSION)]
    for title, report in reports:
        summary += [(title, "Advice", report.advice), *((title, "Note", text) for text in report.warnings)]
        summary += [(title, figure.label, figure.text) for figure in report.figures]
    tables = [table_of_rows("Summary", ("View", "What", "Result"), summary), *results.inputs, *results.lists]
    tables += [table for _, report in reports for table in report.tables]

    def write_tables(progress: Progress) -> None:
        for index, table in enumerate(tables):
            path = folder / f"table-{index + 1:02}-{file_stem(table.title)}.csv"
            write_table(path, table, decimal, None, step(progress, index, len(tables)))

    wait_for(window, f"Writing to {folder.name}", write_tables)
    for number, plot in enumerate((plot for _, report in reports for plot in report.plots), 1):
        write_whole(folder / f"plot-{number:02}-{file_stem(plot.title)}.png", png_of(plot))
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    return folder
