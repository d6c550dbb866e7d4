import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from core.basics.progress import Cancelled
from core.version import VERSION
from gui.shell.project_files import recent_files
from gui.work.waiting import wait_for
from tests.gui.user import LEFT

needs_pdftotext = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


def pdf_text(path, page=0):
    call = ["pdftotext", "-f", str(page), "-l", str(page), path, "-"]
    return " ".join(subprocess.run(call, capture_output=True, text=True, check=True).stdout.split())


def test_save_new_and_open(user, tmp_path):
    user.type(depot_channels=7)
    assert user.window.isWindowModified()
    user.will(tmp_path / "depot")
    user.press("Ctrl+S")
    assert (user.window.isWindowModified(), recent_files()) == (False, [str(tmp_path / "depot.rotable")])
    user.press("Ctrl+N")
    assert user.field("depot_channels").text == "8"
    user.will(tmp_path / "depot.rotable")
    user.press("Ctrl+O")
    assert user.solved.cases[0].depot_channels == 7


def test_keystrokes_in_a_field_undo_as_one_step(user):
    user.type(depot_channels=12, depot_repair_time=0.5)
    user.open_tab("repair-shop")
    user.press("Ctrl+Z")
    assert (user.tab.model.name, user.field("depot_repair_time").text) == ("base-spares", "21 days")
    user.field("depot_channels").editor.setFocus()
    user.press("Ctrl+Z")
    assert not user.window.isWindowModified()
    user.press("Ctrl+Y")
    assert user.solved.cases[0].depot_channels == 12


def test_closing_with_changes_asks_and_a_failed_save_keeps_the_window(user, tmp_path):
    user.type(depot_channels=7)
    user.will("Cancel")
    user.press("Ctrl+Q")
    assert user.window.isVisible()
    user.window.document.path = tmp_path / "gone" / "p.rotable"
    user.will("Save")
    user.press("Ctrl+Q")
    assert "was not written" in user.told[-1]
    assert user.window.isVisible()


def test_a_damaged_project_is_refused_and_the_open_one_stays(user, tmp_path):
    (tmp_path / "bad.rotable").write_text("{")
    user.will(tmp_path / "bad.rotable")
    user.press("Ctrl+O")
    assert "damaged" in user.told[0]
    assert user.window.document.path is None


def test_work_is_offered_after_a_kill_but_not_while_its_program_runs(user, tmp_path):
    script = (
        "from PySide6.QtWidgets import QApplication; from gui.shell.window import MainWindow; app = QApplication([]);"
        "window = MainWindow(); window.show_tab('base-spares').set_cell('depot_channels', '9'); app.exec()"
    )
    other = subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[2])
    try:
        user.wait_until(lambda: list((tmp_path / "home" / "unsaved").glob("*.rotable")))
        user.window.files.offer_unsaved_work()
        assert not user.told
    finally:
        other.kill()
        other.wait()
    user.will("Open")
    user.window.files.offer_unsaved_work()
    user.settle()
    assert (user.solved.cases[0].depot_channels, user.window.isWindowModified()) == (9, True)
    user.close()
    assert not list((tmp_path / "home" / "unsaved").iterdir())


@needs_pdftotext
def test_the_brief_has_every_part_and_text_stays_text(user, tmp_path):
    user.load_example("repair-and-buy")
    user.type(item="<b>Pump & co", demand_rate=5)
    user.brief(tmp_path / "brief.pdf")
    text, report = pdf_text(tmp_path / "brief.pdf"), user.solved.report
    wanted = (
        "<b>Pump & co",
        f"Rotable {VERSION}",
        report.advice[:40],
        report.notes[0][:40],
        "Share repairable",
        "After Freiheit",
    )
    assert [part for part in (*wanted, report.tables[0].title) if part not in text] == []


@needs_pdftotext
def test_printing(user, tmp_path):
    def print_to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        super(QPrintDialog, dialog).done(1)

    def preview(dialog):
        user.click("Print...", dialog)
        user.click("Close", dialog)

    user.will(preview, print_to_file)
    user.press("Ctrl+P")
    assert "Stock 10 at North" in pdf_text(tmp_path / "printed.pdf")


def test_a_cell_that_is_still_open_counts(user, tmp_path):
    user.open_view("Data")
    user.activate(user.window)
    user.click_cell(user.grid, 0, user.grid.table.places(user.tab.model)["failure_rate"])
    user.tap("7.5")
    user.will(tmp_path / "open")
    user.press("Ctrl+S")
    assert '"7.5"' in (tmp_path / "open.rotable").read_text()
    assert user.solved.cases[0].failure_rate == 7.5


def test_nothing_of_the_last_project_lingers(user):
    user.menu("Open the example project")
    user.write(user.result.tables.search, "no such part")
    assert not user.shown("item")
    user.menu("Open the example project")
    assert (user.result.tables.search.text(), len(user.shown("item"))) == ("", 759)


@needs_pdftotext
def test_a_brief_from_a_dark_window_has_dark_text(user, tmp_path):
    user.window.actions_named["Dark"].trigger()
    user.brief(tmp_path / "brief.pdf")
    user.window.actions_named["As the system"].trigger()
    subprocess.run(
        ["pdftoppm", "-png", "-r", "60", "-singlefile", tmp_path / "brief.pdf", tmp_path / "page"], check=True
    )
    page = QImage(str(tmp_path / "page.png"))
    assert min(page.pixelColor(x, y).lightness() for x in range(30, 200) for y in range(30, 70)) < 60


def test_a_recent_project_opens_from_the_menu(user, tmp_path):
    user.type(depot_channels=7)
    user.will(tmp_path / "R&D")
    user.press("Ctrl+S")
    user.press("Ctrl+N")
    menu = next(each for each in user.window.findChildren(QMenu) if each.title() == "Open &recent")
    menu.popup(user.window.pos())
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[0]).center())
    user.settle()
    assert (user.window.document.name, user.solved.cases[0].depot_channels) == ("R&D", 7)


def test_waiting_for_a_file_can_be_cancelled(user):
    def endless(progress):
        while True:
            progress(0.5)
            time.sleep(0.01)

    watcher = QTimer(interval=20)
    watcher.timeout.connect(lambda: (dialog := QApplication.activeModalWidget()) and user.click("Cancel", dialog))
    watcher.start()
    with pytest.raises(Cancelled):
        wait_for(user.tab, "Reading", endless)
    watcher.stop()
    assert QApplication.activeModalWidget() is None
