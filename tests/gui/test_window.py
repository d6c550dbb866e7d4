import sys
import threading

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from core.manual.help_pages import page_text
from core.models import MODELS
from gui.work import faults
from gui.work.runner import Runner
from tests.gui.test_tab import start_slow_work


def test_help_opens_on_the_tabs_page(user):
    user.press("Ctrl+2")
    user.press("F1")
    text = user.window.help.browser.toPlainText()
    assert text.startswith(user.tab.model.title)
    assert "Where we differ" in text
    user.click("Close", user.window.help)


def test_examples_load_from_the_menu_and_undo(user):
    user.load_example("repair-shop", 2)
    assert user.result.advice.text().startswith("Own 16 spares")
    user.press("Ctrl+Z")
    assert user.field("item").text == "Field radio"


def test_the_window_remembers_its_tab_and_size(user):
    user.open_tab("order-timing")
    user.window.resize(user.window.width(), 610)
    user.close()
    user.window = type(user.window)()
    user.window.show()
    assert (user.tab.model.name, user.window.height()) == ("order-timing", 610)


def test_closing_in_mid_solve_leaves_no_thread(user):
    start_slow_work(user)
    user.close()
    assert not [thread for thread in threading.enumerate() if thread.name == "rotable-worker"]


def test_a_result_that_ignores_its_cancellation_still_never_lands(user):
    runner, release, landed = Runner(user.window), threading.Event(), []
    runner.start(lambda progress: release.wait() and "old", landed.append)
    runner.start(lambda progress: "new", landed.append)
    release.set()
    user.settle()
    assert landed == ["new"]


def test_an_unexpected_error_gives_a_dialog_and_a_log_and_keeps_the_inputs(user, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(faults.log, "handlers", [])
    faults.catch_faults()
    monkeypatch.setattr(MODELS["base-spares"], "describe", lambda *_: 1 / 0)
    user.type(depot_channels=9)
    assert "Your inputs are kept" in user.told[0]
    assert "Traceback" not in user.told[0]
    assert "ZeroDivisionError" in faults.log_path().read_text()
    assert user.field("depot_channels").text == "9"
    faults.log.handlers[0].close()


def test_about_gives_the_licences(user):
    user.menu("About Rotable")
    browser = user.window.help.browser
    assert "Lesser General Public License" in browser.toPlainText()
    assert browser.find("Qt-LGPL-3")
    at = browser.cursorRect().center() - QPoint(10, 0)
    QTest.mouseClick(browser.viewport(), Qt.MouseButton.LeftButton, pos=browser.cursorRect().topLeft())
    QTest.mouseClick(browser.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert browser.toPlainText().strip().startswith("GNU LESSER GENERAL PUBLIC LICENSE")
    user.click("Close", user.window.help)


def test_the_start_page_leads_to_the_tab_for_a_question(user):
    user.press("Ctrl+0")
    user.click("Repair or scrap", user.window.pages.currentWidget())
    user.settle()
    assert user.result.advice.text().startswith("Repair if the estimate")


def test_the_guide_quotes_the_wheel_brakes_checks(user):
    guide = " ".join(page_text("guide").split())
    user.open_tab("repair-and-buy")
    user.open_view("Sensitivity")
    assert "from 1,152 to 4,743" in user.result.advice.text() and "from $1,152 to $4,743" in guide
    user.open_view("Against today")
    user.type(current_repair_batch=50, current_buy_quantity=50, current_pool_size=200)
    assert "saves $41,666." in user.result.advice.text() and "saves $41,666 a year" in guide
