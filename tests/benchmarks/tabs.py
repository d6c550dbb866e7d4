"""Each tab in a real window: a keystroke to the repainted answer, and whole lists. One process for each measurement."""

import itertools
import json
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from core.models import MODELS
from core.projects.example_project import example_project
from tests.benchmarks.screen import ROOT, screen
from tests.support import between, write_rows

TYPED_IN = {"fleet-budget": "budget", "base-spares": "depot_repair_time"}


def _write_list(path, name, count):
    """The example project's items, repeated under new stock numbers with the MTBF varied, to `count` solved rows."""
    items, random = example_project().data_of(MODELS[name]).tables["items"], np.random.default_rng(1)
    varied = items.header.index("MTBF (hours)")

    def rows():
        for turn in itertools.count():
            for row in items.rows:
                cells = [f"{row[0]}-{turn}", *row[1:]]
                cells[varied] = f"{float(cells[varied]) * random.uniform(1, 2):.2f}"
                yield dict(zip(items.header, cells, strict=True))

    write_rows(path, list(itertools.islice(rows(), count // 3 if MODELS[name].is_by_site else count)))


def _in_window(name, file):
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from core.data.importing import parts_of, with_parts
    from core.files.opening import open_sheets
    from gui.shell.application import prepare
    from gui.shell.window import MainWindow
    from gui.work.waiting import wait_for

    application = QApplication([])
    prepare(application)
    window = MainWindow()
    window.show()
    tab = window.show_tab(name)

    def finish(runner):
        while runner.busy:
            application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        window.repaint()

    finish(tab.solving.runner)
    fields = tab.form.for_all.fields | tab.form.for_item.fields
    editor, waits = fields[TYPED_IN.get(name, tab.model.guessed_input)].editor, []
    number, _, unit = editor.text().partition(" ")
    editor.setText(f"{float(number):.3f}1 {unit}")
    editor.setCursorPosition(len(editor.text()) - len(unit) - 1)
    for digit in "123456789":
        start = time.perf_counter()
        QTest.keyClicks(editor, digit)
        finish(tab.solving.runner)
        waits.append(time.perf_counter() - start)
        assert tab.solving.solved

    data = example_project().data_of(tab.model)
    beats, heart = [time.perf_counter()], QTimer(interval=5)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.start()
    parts = wait_for(window, "Reading", lambda _: parts_of(tab.model, open_sheets(Path(file))))
    is_by_site = parts[0].role == "by_site"
    tab.start_on(with_parts(replace(data, tables={}) if is_by_site else data, parts))
    finish(tab.solving.runner)
    took = time.perf_counter() - beats[0]
    QTest.qWait(1500)
    assert not tab.solving.results.faults
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    print(json.dumps([statistics.median(waits), took, peak, max(np.diff(beats))]))
    window.document.mark_saved(window.document.project, Path(file))
    window.close()


def _measured(count, names=MODELS, write=_write_list):
    for name in names:
        with screen() as (environment, _), tempfile.TemporaryDirectory() as folder:
            write(Path(folder, "list.csv"), name, count)
            command = [sys.executable, "-m", "tests.benchmarks.tabs", name, f"{folder}/list.csv"]
            key, took, peak, stall = json.loads(subprocess.check_output(command, env=environment, cwd=ROOT))
            yield MODELS[name].title, f"{1e3 * key:.0f} ms", f"{took:.1f} s", f"{peak:.0f} MB", f"{1e3 * stall:.0f} ms"


def measure():
    yield "Tab", "Keystroke to answer", "10,000 rows", "Peak memory", "Longest stall"
    yield from _measured(10_000)


def _write_fleet(path, name, count):
    random, rows = np.random.default_rng(1), []
    for item in range(count):
        demand = between(random, 0.05, 30)
        shared = {
            "item": item,
            "unit_cost": round(between(random, 50, 50_000), 2),
            "depot_repair_time": round(between(random, 0.05, 0.3), 4),
        }
        shared |= {"base_repair_fraction": 0.3, "base_repair_time": 0.02, "ship_time": 0.03, "systems": 24}
        rows += [
            shared | {"base": base, "demand_rate": f"{demand * random.uniform(0.3, 1.5):.4f}"} for base in range(10)
        ]
    write_rows(path, rows)


def measure_fleet():
    yield "Tab", "5,000 items at 10 bases", "Peak memory", "Longest stall"
    for title, _, *rest in _measured(5000, ["fleet-budget"], _write_fleet):
        yield title, *rest


def measure_long_lists():
    yield "Tab", "100,000 rows", "Peak memory", "Longest stall"
    for title, _, *rest in _measured(100_000):
        yield title, *rest


if __name__ == "__main__":
    _in_window(*sys.argv[1:])
