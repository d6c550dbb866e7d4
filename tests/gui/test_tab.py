import csv
from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.models import MODELS
from tests.support import run

SLOW_SHOP = {"customers": 3000, "mean_demand": 2000}


@pytest.mark.parametrize("name", MODELS)
def test_a_tab_opens_solved_fits_the_screen_and_draws_everything(user, name):
    user.open_tab(name)
    assert user.result.advice.text() == user.solved.report.advice
    assert user.window.centralWidget().viewport().size() == user.window.pages.size()  # nothing to scroll
    pane, tables = user.result.plots[0], user.result.tables
    for plot in user.solved.report.plots:
        user.choose(pane.chooser, plot.title)
        assert pane.canvas.plot is plot
        assert not pane.canvas.grab().isNull()
    for table in user.solved.report.tables:
        user.choose(tables.chooser, table.title)
        assert tables.view.model().rowCount() == table.row_count


@pytest.mark.parametrize("name", MODELS)
def test_a_tab_exports_whole_and_its_case_solves_the_same_by_command(user, name, tmp_path):
    user.open_tab(name)
    (tmp_path / "out").mkdir()
    user.will(tmp_path / "out")
    user.press("Ctrl+Shift+E")
    (folder,) = (tmp_path / "out").iterdir()
    report = user.solved.report
    assert len(list(folder.glob("*.png"))) == len(report.plots)
    assert len(list(folder.glob("*.csv"))) >= len(report.tables) + 3
    picture = QImage(str(next(folder.glob("plot-01*"))))
    assert (picture.width(), picture.pixelColor(3, 3).name()) == (1800, "#ffffff")
    code, rows, _ = run("solve", name, next(folder.glob("*-results.csv")))
    answers = MODELS[name].answers(user.solved.solutions[0], replace(user.solved.units, currency=""))
    assert (code, [row["advice"] for row in rows]) == (0, [answer.advice for answer in answers])


def test_typing_as_people_do(user):
    user.load_example("repair-and-buy")
    user.type(repair_lead_time="182.5 days", recovery_rate="90%", demand_rate="1,000.00")
    assert user.solved.solutions[0].formula.cost_rate == pytest.approx(30240.30, abs=0.005)
    user.type(demand_rate="1,250")
    assert (user.field("demand_rate").reading.text(), user.field("repair_lead_time").unit.text()) == (
        "= 1250 per year",
        "",
    )


def test_the_computers_number_format_settles_two_readings(user):
    QLocale.setDefault(QLocale("de_DE"))
    user.load_example("repair-and-buy")
    user.type(demand_rate="1.000", buy_lead_time="1,250")
    assert (user.solved.cases[0].demand_rate, user.solved.cases[0].buy_lead_time) == (1000, 1.25)


def test_a_bad_field_is_marked_and_the_old_answer_cannot_be_exported(user):
    user.load_example("order-timing")
    user.type(mean_life="-3", lead_time="")
    fields = user.tab.form.for_item.fields
    assert "above 0" in fields["mean_life"].error.text()
    assert fields["lead_time"].editor.placeholderText() == "needed"
    assert user.result.notice.text().startswith("No answer. Mean life")
    assert not user.result.tables.save_button.isEnabled()
    user.press("Ctrl+Shift+E")
    assert "Mean life" in user.told[0]
    user.type(mean_life=15, lead_time=5)
    assert "7.012 months" in user.result.advice.text()
    assert not fields["mean_life"].error.isVisible()


def test_fields_follow_the_options_and_the_units(user):
    user.load_example("order-timing")
    assert not user.field("holding_cost")
    user.will(lambda dialog: (QTest.keyClicks(dialog.focusWidget(), "$"), user.click("OK", dialog)))
    user.menu("Currency")
    user.type(policy="Keep it on the shelf", holding_cost=0.35, shortage_cost=1)
    assert "$0.2771 a month." in user.result.advice.text()
    user.type(time_unit="Year")  # the case means the same
    assert "$3.32 a year." in user.result.advice.text()
    assert user.field("holding_cost").unit.text() == "$ per month"


def test_scrolling_past_a_choice_leaves_it_alone(user):
    chooser = user.field("time_unit").editor
    at = QPointF(chooser.rect().center())
    wheel = QWheelEvent(
        at,
        at,
        QPoint(),
        QPoint(0, -120),
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(chooser, wheel)
    assert chooser.currentData() == "month"


def test_a_table_saves_with_full_digits_and_copies(user, tmp_path):
    user.load_example("base-spares")
    user.will(tmp_path / "stock")
    user.click("CSV...")
    with (tmp_path / "stock.csv").open(newline="") as file:
        assert next(csv.DictReader(file))["Cost (per month)"] == "38.5883080938"
    user.click("Copy")
    assert "Base 2\t20\t50.387043088" in QApplication.clipboard().text()


def test_a_plot_saves_white_from_a_dark_window(user, tmp_path):
    user.window.actions_named["Dark"].trigger()
    user.settle()
    assert user.result.plots[0].canvas.grab().toImage().pixelColor(2, 2).lightness() < 60
    user.will(tmp_path / "plot.png")
    user.click("PNG...")
    user.window.actions_named["As the system"].trigger()
    assert QImage(str(tmp_path / "plot.png")).pixelColor(2, 2).name() == "#ffffff"


def test_pointing_at_a_curve_reads_it_out(user):
    user.load_example("base-spares")
    canvas = user.result.plots[0].canvas
    QTest.mouseMove(canvas.viewport(), canvas.mapFromScene(canvas.item.getViewBox().mapViewToScene(QPointF(11, 38.6))))
    user.wait_until(canvas.read_out.isVisible)
    assert canvas.read_out.text() == "Base 1\nSpares stocked: 11\nCost (per month): 38.588"


def start_slow_work(user):
    user.load_example("repair-shop")
    for name, value in SLOW_SHOP.items():
        user.write(user.field(name).editor, str(value))
    user.wait_until(user.tab.progress.isVisible)


def test_long_work_shows_progress_and_is_cancelled(user):
    start_slow_work(user)
    assert not user.result.is_current
    user.click("Cancel")
    assert user.result.notice.text().startswith("Cancelled")
    assert user.solved is None


def test_a_newer_case_replaces_slow_work(user):
    start_slow_work(user)
    user.type(mean_demand=2, customers=10)
    assert "12.45 a cycle" in user.result.advice.text()


def test_500_repaints(user):
    user.load_example("repair-or-scrap")
    pane = user.result.plots[0]
    for turn in range(500):
        QTest.keyClick(pane.chooser, Qt.Key.Key_Up if turn % 2 else Qt.Key.Key_Down)
        pane.canvas.repaint()
    assert len(pane.canvas.item.items) == 5


def test_the_hint_to_type_a_percentage_is_given_only_where_it_helps(user):
    user.load_example("repair-and-buy")
    for text, hinted in (("90", True), ("120%", False)):
        user.type(recovery_rate=text)
        assert ("For a percentage" in user.result.notice.text()) == hinted
