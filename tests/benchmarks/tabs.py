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

from core.data.data_set import DataSet
from core.models import MODELS
from core.projects.example_project import example_project
from tests.benchmarks.made_up_lists import write_items, write_sites
from tests.benchmarks.screen import ROOT, screen
from tests.support import write_rows

TYPED_IN = {"fleet-budget": "budget", "base-spares": "depot_repair_time"}
_BETWEEN_ACTS_MS = 100  # no user makes two clicks in one turn of the event loop


def _write_list(path, name, count):
    """The example project's items, repeated under new stock numbers with the MTBF varied, to `count` solved rows."""
    items, random = example_project().data_of(MODELS[name]).tables["items"], np.random.default_rng(1)
    varied = items.header.index("MTBF (hours)")

    def rows():
        for turn in itertools.count():
            for row in items.rows[:240]:  # the others are parts of these
                cells = [f"{row[0]}-{turn}", *row[1:]]
                cells[varied] = f"{float(cells[varied]) * random.uniform(1, 2):.2f}"
                yield dict(zip(items.header, cells, strict=True))

    write_rows(path, list(itertools.islice(rows(), count // 3 if MODELS[name].is_by_site else count)))


def _three_bases(model):
    """The example project's values for all items, and its bases without their hub."""
    data = example_project().data_of(model)
    sites = data.tables["sites"]
    supplier, systems = (sites.places(MODELS["fleet-budget"])[name] for name in ("supplied_by", "systems"))
    cells = [
        [sites.cell(row, place) * (place != supplier) for place in range(len(sites.columns))]
        for row in range(len(sites.rows))
    ]
    bases = tuple(tuple(row) for row in cells if row[systems])
    return replace(data, tables={"sites": replace(sites, rows=bases, lines=sites.lines[: len(bases)])})


def _edits(tab, is_fleet):
    """Each begins an edit, up to its last key: a cell of the grid, then one of a long plan and its budget."""
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    from gui.views.answer import AnswerView
    from gui.views.data import DataView

    QTest.qWait(_BETWEEN_ACTS_MS)
    tab.show_view(DataView)
    grid, places = tab.view.grid, tab.data.tables["items"].places(tab.model)
    tab.view.tables.setCurrentIndex(0)
    for name in ("unit_cost", "mtbf") if is_fleet else ("mtbf",):
        QTest.qWait(_BETWEEN_ACTS_MS)
        grid.go_to(5, places[name if name in places else "unit_cost"])
        QTest.qWait(_BETWEEN_ACTS_MS)
        QTest.keyClicks(grid, "1")
        QTest.keyClicks(grid.focusWidget(), "234")
        yield lambda: QTest.keyClick(grid.focusWidget(), Qt.Key.Key_Return)
    QTest.qWait(_BETWEEN_ACTS_MS)
    tab.show_view(AnswerView)
    if is_fleet:
        budget = tab.form.for_all.fields["budget"].editor
        budget.setSelection(0, 1)
        yield lambda: QTest.keyClicks(budget, "4")


def _in_window(name, file):
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from core.data.importing import parts_of, with_parts
    from core.files.opening import open_sheets
    from gui.importing.preview import ImportPreview
    from gui.shell.application import prepare
    from gui.shell.window import MainWindow
    from gui.tabs.bringing_in import read_sheets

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

    data = replace(_three_bases(tab.model), is_example=False)
    if (sites := Path(file).with_name("sites.csv")).exists():
        data = DataSet("Fleet", {}, "year").with_value(tab.model, tab.model.inputs["budget"], "500000000", ".")
        data = with_parts(data, parts_of(tab.model, open_sheets(sites)))
    tab.start_on(data)
    finish(tab.solving.runner)

    def beat():
        beats.append(time.perf_counter())
        if isinstance(preview := application.activeModalWidget(), ImportPreview):
            preview.ok.click()

    beats, heart = [time.perf_counter()], QTimer(interval=5)
    heart.timeout.connect(beat)
    heart.start()
    tab.take_sheets(read_sheets(tab, Path(file)), Path(file))
    finish(tab.solving.runner)
    took = time.perf_counter() - beats[0]
    QTest.qWait(1500)
    assert not tab.solving.results.faults
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    edits = []
    for last_key in _edits(tab, sites.exists()):
        QTest.qWait(_BETWEEN_ACTS_MS)
        start, before = time.perf_counter(), tab.data
        last_key()
        finish(tab.solving.runner)
        edits.append(time.perf_counter() - start)
        assert tab.solving.solved and tab.data is not before
    print(json.dumps([statistics.median(waits), took, peak, max(np.diff(beats)), edits]))
    window.document.mark_saved(window.document.project, Path(file))
    window.close()


def _measured(count, names=MODELS, write=_write_list):
    for name in names:
        with screen() as (environment, _), tempfile.TemporaryDirectory() as folder:
            write(Path(folder, "list.csv"), name, count)
            command = [sys.executable, "-m", "tests.benchmarks.tabs", name, f"{folder}/list.csv"]
            key, took, peak, stall, edits = json.loads(subprocess.check_output(command, env=environment, cwd=ROOT))
            figures = (f"{1e3 * key:.0f} ms", f"{took:.1f} s", f"{peak:.0f} MB", f"{1e3 * stall:.0f} ms")
            yield MODELS[name].title, *figures, *(f"{each:.1f} s" for each in edits)


def measure():
    yield "Tab", "Keystroke to answer", "10,000 rows", "Peak memory", "Longest stall", "One cell changed"
    yield from _measured(10_000)


def _write_fleet(path, name, count):
    write_items(path, count)
    write_sites(path.with_name("sites.csv"))


def measure_fleet():
    yield "5,000 items at 10 bases", "Peak memory", "Longest stall", "A price changed", "One demand", "The budget"
    for _, _, *rest in _measured(5000, ["fleet-budget"], _write_fleet):
        yield rest


def measure_long_lists():
    yield "Tab", "100,000 rows", "Peak memory", "Longest stall", "One cell changed"
    for title, _, *rest in _measured(100_000):
        yield title, *rest


if __name__ == "__main__":
    _in_window(*sys.argv[1:])
