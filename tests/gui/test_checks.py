import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from core.models import MODELS
from tests.gui.user import LEFT


@pytest.mark.parametrize("name", MODELS)
def test_every_tab_checks_sweeps_and_exports_it_all(user, name, tmp_path):
    user.open_tab(name)
    user.open_view("Check by simulation")
    user.click("Simulate")
    user.settle()
    assert "95% interval" in user.result.advice.text()
    user.open_view("Sensitivity")
    assert "within 1%" in user.result.advice.text()
    assert [title for title, _ in user.tab.results().reports] == ["Answer", "Check by simulation", "Sensitivity"]


def test_a_simulation_of_other_inputs_is_faded_and_not_exported(user):
    user.load_example("repair-and-buy")
    user.open_view("Check by simulation")
    user.type(simulated_condemnation="At random", simulated_rule="The paper's too")
    user.click("Simulate")
    user.settle()
    assert "The paper's two levels, condemned at random" in user.result.advice.text()
    user.type(demand_rate=900)
    assert user.result.notice.text() == "The inputs have changed. Simulate again."
    assert len(user.tab.results().reports) == 1


def test_a_sweep_takes_its_range_as_typed(user):
    user.load_example("order-timing")
    user.open_view("Sensitivity")
    view = user.tab.view
    user.choose(view.chooser, "Lead time (months)")
    user.write(view.ends[0], "1")
    user.write(view.ends[1], "1 year")
    user.settle()
    swept = view.result.report.plots[0].series[0].x
    assert (swept[0], swept[-1]) == (1, 12)
    user.write(view.ends[1], "-7")
    assert view.result.notice.text().startswith("To: That takes it out of range")


def test_today_is_compared(user):
    user.load_example("on-site-spares")
    user.open_view("Against today")
    user.type(current_spares=0)
    assert user.result.advice.text().startswith("The advice saves 5,736.95 per interval (90.7%)")


def test_a_click_on_the_curve_sets_the_budget(user):
    user.load_example("fleet-budget")
    user.type(target_availability="90%")
    canvas, curve = user.result.plots[0].canvas, user.result.report.plots[0].series[0]
    at = canvas.item.getViewBox().mapViewToScene(QPointF(curve.x[12], curve.y[12]))
    QTest.mouseClick(canvas.viewport(), LEFT, pos=canvas.mapFromScene(at))
    user.settle()
    assert user.field("target_availability").text == ""
    assert user.solved.solutions[0].plan.spend == curve.x[12]


def test_an_option_brings_its_fields_and_they_stay_in_sight(user):
    user.load_example("order-timing")
    user.click("More options")
    user.type(
        repair_limit_on="By repair cost", mean_repair_time=2, mean_repair_cost=1, repair_distribution="Exponential"
    )
    user.click("More options")
    assert "repair a failed unit up to" in user.result.advice.text()
    assert user.field("cancel_cost")
