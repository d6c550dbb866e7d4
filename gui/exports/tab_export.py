"""A tab's results as one table, or the whole tab as a folder of CSV and PNG files."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication, QWidget

from core.basics.errors import FileError
from core.basics.progress import Cancelled, Progress, step
from core.basics.report import Cell, Report, table_of_rows
from core.briefing.contents import Findings, brief_of, findings_of, simulation_for_brief, usual_title, with_improvements
from core.briefing.workbook import write_workbook
from core.checks.what_if import outcomes_of
from core.files.atomic import write_whole
from core.modelling.model import AnyModel
from core.projects.project import Project
from core.results.examples import template_of
from core.results.inputs import input_tables, results_table
from core.results.solved import Solved
from core.version import VERSION
from gui.plots.picture import png_of
from gui.widgets.dialogs import choose_to_save, file_stem
from gui.widgets.preferences import save_table
from gui.work.waiting import wait_for

# A workbook comes first: Excel drops the leading zeros of stock numbers in a CSV file.
_LIST_FILTERS = "Excel workbook (*.xlsx);;CSV (*.csv)"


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

    solved: Solved
    reports: Sequence[tuple[str, Report]]
    simulation: Report | None

    @property
    def title(self) -> str:
        return usual_title(self.solved)


def save_template(window: QWidget, model: AnyModel) -> None:
    if path := choose_to_save(window, "Save a template", f"{model.name}-template", _LIST_FILTERS):
        save_table(path, template_of(model))


def findings_for(window: QWidget, results: TabResults, project: Project, simulate: bool) -> Findings:
    solved, what_ifs = results.solved, project.tabs[results.solved.model.name].what_ifs

    simulation = results.simulation
    if simulate and not simulation:
        with suppress(Cancelled):
            text = "Checking the plan by simulation. Cancel goes on to the brief without that check."
            simulation = wait_for(window, text, partial(simulation_for_brief, solved))

    def job(progress: Progress) -> Findings:
        outcomes = outcomes_of(solved, what_ifs, project.data_sets, step(progress, 0, 2))
        findings = findings_of(solved, outcomes, simulation, step(progress, 2, 4))
        return with_improvements(findings, step(progress, 3, 4)) if project.cover.with_improvements else findings

    return wait_for(window, "Working out the what-ifs", job)


def export_results(window: QWidget, results: TabResults, project: Project) -> Path | None:
    """A workbook for people, or as CSV only the table that Rotable can read back."""
    table, tab = results_table(results.solved), project.tabs[results.solved.model.name]
    path = choose_to_save(window, "Export the results", file_stem(f"{results.title} results"), _LIST_FILTERS)
    if path and path.suffix.lower() == ".xlsx":
        cover = replace(project.cover, with_inputs=False, with_method=False)
        chosen = [each.name for each in tab.what_ifs if each.in_brief]
        brief = brief_of(findings_for(window, results, project, False), tab.brief_title, cover, chosen)
        wait_for(window, f"Writing {path.name}", lambda progress: write_workbook(path, brief, table, progress))
    elif path:
        wait_for(window, f"Writing {path.name}", lambda progress: save_table(path, table, None, progress))
    return path


def export_tab(window: QWidget, parent: Path, results: TabResults) -> Path:
    folder, reports = _new_folder(parent, file_stem(results.title)), results.reports
    summary: list[tuple[Cell, ...]] = [
        ("Program", "Rotable", VERSION),
        ("Data", "Data set", results.solved.results.reader.joined.data.name),
    ]
    for title, report in reports:
        summary += [(title, "Advice", report.advice), *((title, "Warning", text) for text in report.warnings)]
        summary += [(title, "Note", text) for text in report.notes]
        summary += [(title, "Assumed", text) for text in report.assumptions]
        summary += [(title, figure.label, figure.text) for figure in report.figures]
    tables = [
        table_of_rows("Summary", ("View", "What", "Result"), summary),
        *input_tables(results.solved),
        results_table(results.solved),
    ]
    tables += [table for _, report in reports for table in report.tables]

    def write_tables(progress: Progress) -> None:
        for index, table in enumerate(tables):
            path = folder / f"table-{index + 1:02}-{file_stem(table.title)}.csv"
            save_table(path, table, None, step(progress, index, len(tables)))

    wait_for(window, f"Writing to {folder.name}", write_tables)
    for number, plot in enumerate((plot for _, report in reports for plot in report.plots), 1):
        write_whole(folder / f"plot-{number:02}-{file_stem(plot.title)}.png", png_of(plot))
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    return folder
