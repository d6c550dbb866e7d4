"""The self-test command: does this installation give the known figures, draw and export?"""

import csv
import importlib
import io
import math
import os
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stderr
from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from core.basics.progress import silent
from core.briefing.workbook import write_workbook
from core.cases.reader import CaseReader
from core.commands.arguments import build_parser
from core.commands.brief import brief_for
from core.data.data_set import DataSet, usual_time_unit
from core.data.importing import parts_of, with_parts
from core.data.typed import typed_data
from core.files.atomic import write_whole
from core.files.export import write_table
from core.files.opening import open_sheets
from core.manual.help_pages import method_of
from core.modelling.model import AnyModel
from core.models import MODELS
from core.records.life_fit import fit_lives
from core.records.lives import Lives
from core.results.examples import template_of, wrong_figures
from core.results.solving import solve_data
from gui.exports.brief_pages import BriefPages
from gui.plots.picture import png_of
from gui.shell.application import has_screen, prepare
from gui.shell.window import MainWindow
from gui.work.qt_start import start_qt


def _wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the window did not finish")
        QApplication.processEvents()
        time.sleep(0.005)
    QApplication.processEvents()


def _faults(window: MainWindow, model: AnyModel, folder: Path) -> list[str]:
    faults = [fault for example in model.examples for fault in wrong_figures(model, example)]
    tab = window.show_tab(model.name)
    _wait_until(lambda: not tab.solving.runner.busy)
    if (solved := tab.solving.solved) is None:
        return [*faults, tab.solving.trouble]
    table, plot = solved.report.tables[0], solved.report.plots[0]
    write_table(folder / "table.csv", table)
    with (folder / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        if len(list(csv.reader(file))) != table.row_count + 1:
            faults.append("the exported CSV lacks rows")
    write_whole(folder / "plot.png", png_of(plot))
    picture = QImage(str(folder / "plot.png"))
    if len({picture.pixel(x, y) for x in range(0, picture.width(), 7) for y in range(0, picture.height(), 7)}) < 10:
        faults.append("the exported PNG is blank")
    if not method_of(model):
        faults.append("the help page has no method")
    write_table(folder / "list.xlsx", template_of(model))
    data = with_parts(DataSet("List", {}, usual_time_unit(model)), parts_of(model, open_sheets(folder / "list.xlsx")))
    if solve_data(CaseReader(model, data)).faults:
        faults.append("the template does not solve from a workbook")
    return faults


def _late_library_faults() -> list[str]:
    """Libraries that load only when needed, and that a frozen build could lack."""
    importlib.import_module("core.files.formats.xls")
    lives = Lives(np.array([1.0, 2, 4]), np.ones(3, dtype=bool), np.zeros(3), np.ones(3))
    shop = MODELS["repair-shop"]
    busy = {"customers": "320", "mean_demand": "310", "fixed_stock_level": "100"}
    faults = []
    if len(fit_lives(lives, silent)) < 4:
        faults.append("a life pattern could not be fitted")
    if solve_data(CaseReader(shop, typed_data(shop, "Shop", [{**shop.examples[0].rows[0], **busy}]))).faults:
        faults.append("a large shop could not be solved")
    return faults


def _whole_job_faults(folder: Path) -> list[str]:
    """From a made-up parts list, saved as a web page under Excel's name, to a plan and its brief."""
    rows = (
        ("NSN", "Nomenclature", "Unit price", "Removals per year", "Turnaround (days)"),
        ("0041", "Pump", 900, 10, 73),
    )
    cells = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    write_whole(folder / "parts.xls", f"<html><table>{cells}</table></html>".encode())
    call = ["brief", "fleet-budget", str(folder / "parts.xls"), "--set", "budget=900", "--set", "ship_time=0"]
    with redirect_stderr(io.StringIO()):
        contents, results, _ = brief_for(build_parser().parse_args([*call, "--out", str(folder / "brief.pdf")]))
    BriefPages(contents).lay_out(silent).save_pdf(folder / "brief.pdf", silent)
    write_workbook(folder / "brief.xlsx", contents, results, silent)
    # With a mean of 2 in repair and one spare, 1 + e^-2 wait.
    backorders = next(column.cell(0) for column in results.columns if column.name == "list_backorders")
    checks = {
        "the imported list gave a wrong plan": math.isclose(float(backorders or 0), 1 + math.exp(-2), rel_tol=1e-6),
        "the brief has no pages": (folder / "brief.pdf").read_bytes().count(b"/Type /Page\n") > 1,
        "the workbook can't be read back": bool(open_sheets(folder / "brief.xlsx")),
    }
    return [fault for fault, holds in checks.items() if not holds]


def self_test() -> int:
    if not has_screen():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = start_qt(with_box=False)
    failed = 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["ROTABLE_HOME"] = folder  # leave the user's settings alone
        prepare(application)
        stray: list[str] = []
        sys.excepthook = lambda kind, error, trace: stray.append(repr(error))
        window = MainWindow()
        window.show()
        for model in MODELS.values():
            try:
                faults = _faults(window, model, Path(folder)) + stray
                faults += _late_library_faults() if model.name == "repair-shop" else []
                faults += _whole_job_faults(Path(folder)) if model.name == "fleet-budget" else []
            except Exception as error:
                faults = [repr(error)]
            stray.clear()
            failed += bool(faults)
            print(f"{model.name}: {'FAILED: ' + '; '.join(faults) if faults else 'ok'}")
        window.close()
    print(f"Self-test {'FAILED' if failed else 'passed'} on the {application.platformName()} platform.")
    return 1 if failed else 0
