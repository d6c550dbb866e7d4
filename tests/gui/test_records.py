import numpy as np
import pytest

from tests.gui.test_parts_list import shown
from tests.support import write_rows


def history(tmp_path):
    months = [f"2020-{month:02}" for month in range(1, 13)]
    lines = {"0042": [0, 0, 9, 0, 0, 0, 7, 0, 0, 8, 0, ""], "0043": [2, 3, 1] * 4}
    return write_rows(
        tmp_path / "history.csv",
        [{"part": name, **dict(zip(months, cells, strict=True))} for name, cells in lines.items()],
    )


def test_a_fit_fills_the_form_in_the_tabs_time_unit(user, tmp_path):
    hours = 14_600 * np.random.default_rng(1).weibull(3, 300)
    records = write_rows(
        tmp_path / "lives.csv",
        [{"hours": round(min(age, 16_000)), "status": "F" if age < 16_000 else "S"} for age in hours],
    )

    def look(dialog):
        assert dialog.report_view.report.plots[0].series[0].label == "Records (Kaplan-Meier)"
        user.click("Fill the form", dialog)

    user.open_tab("order-timing")
    user.will(records, look)
    user.click("Estimate from records...")
    user.settle()
    (case,) = user.tab.solved.cases
    assert (case.life_distribution, case.life_shape, case.mean_life) == (
        "weibull",
        pytest.approx(3, rel=0.12),
        pytest.approx(17.86, rel=0.05),
    )


def test_the_order_of_day_and_month_is_asked(user, tmp_path):
    def answer(dialog):
        assert dialog.report_view.notice.text().endswith("Say which it is.")
        assert not dialog.fill_button.isEnabled()
        user.choose(dialog.date_order, "Day first")
        user.click("Fill the form", dialog)

    user.open_tab("repair-shop")
    user.will(
        write_rows(tmp_path / "issues.csv", [{"date": "01/02/2024", "qty": 2}, {"date": "01/03/2024", "qty": 4}]),
        answer,
    )
    user.click("Estimate from records...")
    user.settle()
    assert user.tab.solved.cases[0].mean_demand == 3


def test_a_history_becomes_a_stocked_list(user, tmp_path):
    def blanks_are_zero(dialog):
        assert "1 blank cell taken as missing" in dialog.notes.text()
        user.choose(dialog.blank, "No demand")
        user.click("Make a parts list", dialog)

    user.open_tab("repair-and-buy")
    user.will(history(tmp_path), blanks_are_zero)
    user.click("Estimate from records...")
    user.settle()
    assert (shown(user, "item"), shown(user, "demand_rate"), shown(user, "variance_to_mean")[1]) == (
        ["0042", "0043"],
        ["24", "24"],
        "1",
    )
    assert all(shown(user, "repair_batch"))


def test_a_tab_that_assumes_poisson_warns_of_lumpy_records(user, tmp_path):
    user.will(history(tmp_path), "Make a parts list")
    user.click("From records...")
    user.settle()
    assert (shown(user, "status"), "assumes Poisson" in shown(user, "message")[0]) == (["warning", "ok"], True)


def test_the_row_reached_by_the_arrow_keys_is_the_one_that_fills_the_form(user, tmp_path):
    def second_item(dialog):
        user.keys("Down", dialog.table)
        user.keys("Return", dialog)

    user.open_tab("repair-shop")
    user.will(history(tmp_path), second_item)
    user.click("Estimate from records...")
    user.settle()
    assert (user.tab.form.fields["item"].text, user.tab.solved.cases[0].mean_demand) == ("0043", 2)
