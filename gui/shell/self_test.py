"""The self-test command: does this installation give the known figures, draw and export?"""

import csv
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from core.basics.progress import silent
from core.cases.reader import CaseReader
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
from gui.plots.picture import png_of
from gui.shell.application import has_screen, prepare
from gui.shell.window import MainWindow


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
    """Parts of scipy that load only when needed, and that a frozen build could lack."""
    lives = Lives(np.array([1.0, 2, 4]), np.ones(3, dtype=bool), np.zeros(3), np.ones(3))
    shop = MODELS["repair-shop"]
    limits = {"budget": "20", "workload_limit": "3", "setup_hours": "10"}
    data = typed_data(shop, "Shop", [{**shop.examples[0].rows[0], **limits}])
    hours = solve_data(CaseReader(shop, data)).problems[0].solution.running.hours_per_cycle
    return ["a life pattern could not be fitted"] * (len(fit_lives(lives, silent)) < 4) + [
        "the limit on hours was broken"
    ] * (hours > 3)


def self_test() -> int:
    if not has_screen():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    failed = 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["ROTABLE_HOME"] = folder  # leave the user's settings alone
        application = QApplication(sys.argv[:1])
        prepare(application)
        stray: list[str] = []
        sys.excepthook = lambda kind, error, trace: stray.append(repr(error))
        window = MainWindow()
        window.show()
        for model in MODELS.values():
            try:
                faults = _faults(window, model, Path(folder)) + stray
                faults += _late_library_faults() if model.name == "repair-shop" else []
            except Exception as error:
                faults = [repr(error)]
            stray.clear()
            failed += bool(faults)
            print(f"{model.name}: {'FAILED: ' + '; '.join(faults) if faults else 'ok'}")
        window.close()
    print(f"Self-test {'FAILED' if failed else 'passed'} on the {application.platformName()} platform.")
    return 1 if failed else 0
