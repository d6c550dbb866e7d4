"""The self-test command: does this installation give the known figures, draw and export?"""

import csv
import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from core.basics.progress import silent
from core.files.atomic import write_whole
from core.files.export import write_table
from core.files.parts_list import list_from_sheet, open_list_sheet
from core.files.template import template_of
from core.inputs import entry_of
from core.known_figures import wrong_figures
from core.list_inputs import ListInputs
from core.lists import solve_list
from core.manual.help_pages import method_of
from core.modelling.model import AnyModel
from core.models import MODELS
from core.records.life_fit import fit_lives
from core.records.lives import Lives
from core.single_case import solve_entry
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
    _wait_until(lambda: not tab.runner.busy)
    if tab.solved is None:
        return [*faults, tab.trouble]
    table, plot = tab.solved.report.tables[0], tab.solved.report.plots[0]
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
    parts = list_from_sheet(model, open_list_sheet(model, folder / "list.xlsx"))
    if solve_list(ListInputs(model, parts, {}, model.time_unit), tab.units, silent).count("error"):
        faults.append("the template does not solve from a workbook")
    return faults


def _late_library_faults() -> list[str]:
    """Parts of scipy that load only when needed, and that a frozen build could lack."""
    lives = Lives(np.array([1.0, 2, 4]), np.ones(3, dtype=bool), np.zeros(3), np.ones(3))
    shop = MODELS["repair-shop"]
    entry = entry_of(shop, shop.examples[0])
    limits = {"budget": "20", "workload_limit": "3", "setup_hours": "10"}
    hours = solve_entry(shop, replace(entry, fields={**entry.fields, **limits})).solution.running.hours_per_cycle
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
