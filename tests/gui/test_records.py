from pathlib import Path

import numpy as np
import pytest

from tests.gui.test_projects import needs_pdftotext, pdf_text
from tests.support import write_rows

ORDER_COSTS = {"policy": "swap", "lead_time": 5, "order_cost": 1, "rush_order_cost": 3, "shortage_cost": 0.01}
SHOP = {
    "customers": 20,
    "setup_cost": 3,
    "repair_cost": 3,
    "backorder_cost": 4,
    "extra_holding_cost": 1,
    "stock_cost": 1,
}


def open_list(user, tab, path, rows):
    user.open_tab(tab)
    user.will(write_rows(path, rows), "Use this list")
    user.press("Ctrl+I")


def history(tmp_path):
    months = [f"2020-{month:02}" for month in range(1, 13)]
    lines = {"0042": [0, 0, 9, 0, 0, 0, 7, 0, 0, 8, 0, ""], "0043": [2, 3, 1] * 4}
    return write_rows(
        tmp_path / "history.csv",
        [{"part": name, **dict(zip(months, cells, strict=True))} for name, cells in lines.items()],
    )


def test_flight_hours_become_months_only_by_the_use(user, tmp_path):
    def give_the_use(dialog):
        user.fill(dialog.values, operating_hours="40 per month")
        user.click("Done", dialog)

    open_list(
        user,
        "order-timing",
        tmp_path / "parts.csv",
        [ORDER_COSTS | {"life_distribution": "exponential", "mean_life": 9}],
    )
    user.will(Path(__file__).parents[1] / "data" / "advice" / "flight-hours.csv", "Use for this item", give_the_use)
    user.click("Estimate from records...")
    user.settle()
    assert (user.solved.cases[0].mean_life, user.solved.units.time) == (pytest.approx(31.9, abs=0.05), "month")


def test_lives_in_operating_hours_wait_for_the_use(user, tmp_path):
    hours = 1430 * np.random.default_rng(1).weibull(3, 300)
    records = [{"flight hours": round(min(age, 1600)), "status": "F" if age < 1600 else "S"} for age in hours]

    def look(dialog):
        assert dialog.report_view.report.plots[0].series[0].label == "The records"
        assert dialog.unit.currentText() == "operating hours"
        user.click("Use for this item", dialog)

    def give_the_use(dialog):
        assert list(dialog.values.fields) == ["operating_hours"]
        user.fill(dialog.values, operating_hours="40 per month")
        user.click("Done", dialog)

    known = ORDER_COSTS | {"life_distribution": "exponential", "mean_life": 9}
    open_list(user, "order-timing", tmp_path / "parts.csv", [known | {"item": "A"}, known | {"item": "B"}])
    user.choose(user.tab.form.items, "B")
    user.will(write_rows(tmp_path / "lives.csv", records), look, give_the_use)
    user.click("Estimate from records...")
    user.settle()
    first, second = user.solved.cases
    assert (first.life_distribution, first.mean_life) == ("exponential", 9)
    assert (second.life_distribution, second.life_shape, second.mean_life) == (
        "weibull",
        pytest.approx(3, rel=0.12),
        pytest.approx(1277 / 40, rel=0.05),
    )


def test_removal_records_keep_their_descriptions_and_say_which_columns_were_passed_over(user, tmp_path):
    records = [
        {"Part No": item, "Description": name, "Date fitted": "2020-01-01", "Date removed": f"2021-{month:02}-15"}
        | {"TSN": 300 + 20 * month}
        for item, name in (("P-1", "Fuel pump"), ("P-2", "Starter"))
        for month in range(1, 13)
    ]

    def look(dialog):
        assert 'and not from "TSN". To change that, click Columns' in dialog.report_view.warnings.text()
        user.click("Make a new data set", dialog)

    user.open_tab("order-timing")
    user.will(write_rows(tmp_path / "removals.csv", records), look, lambda dialog: dialog.reject())
    user.click("Estimate from records...")
    user.settle()
    assert list(map(user.tab.reader.joined.title, range(2))) == ["P-1 Fuel pump", "P-2 Starter"]


@pytest.mark.parametrize("dates", [{}, {"Date Fitted": "2020-01-01", "Date Removed": "2021-03-15"}])
def test_removal_records_opened_as_a_parts_list_are_known_for_what_they_are(user, tmp_path, dates):
    records = [
        {"Part Number": item, "Flying Hours at Removal": 500 + 40 * turn, "Reason for Removal": "Failed"} | dates
        for item in ("P-1", "P-2")
        for turn in range(12)
    ]

    def look(dialog):
        assert dialog.windowTitle() == "Mean life, from removals.csv"
        assert dialog.unit.currentText() == ("days" if dates else "operating hours")
        assert ('not from "Flying Hours at Removal"' in dialog.report_view.warnings.text()) == bool(dates)
        user.click("Close", dialog)

    user.press("Ctrl+0")
    user.will(write_rows(tmp_path / "removals.csv", records), look)
    user.click("Open my parts list...")
    user.settle()
    assert user.tab.model.name == "order-timing"


def test_the_order_of_day_and_month_is_asked(user, tmp_path):
    def answer(dialog):
        assert dialog.report_view.notice.text().endswith("Say which it is.")
        assert not dialog.one_button.isEnabled()
        user.choose(dialog.date_order, "Day first")
        user.click("Use for this item", dialog)

    open_list(user, "repair-shop", tmp_path / "shop.csv", [SHOP | {"mean_demand": 9}])
    issues = [{"date": "01/02/2024", "qty": 2}, {"date": "01/03/2024", "qty": 4}]
    user.will(write_rows(tmp_path / "issues.csv", issues), answer)
    user.click("Estimate from records...")
    user.settle()
    assert user.solved.cases[0].mean_demand == 3


def test_a_history_becomes_a_data_set_and_takes_nothing_from_the_example(user, tmp_path):
    def blanks_are_zero(dialog):
        assert "1 blank cell taken as missing" in dialog.notes.text()
        assert not dialog.one_button.isEnabled() and not dialog.all_button.isEnabled()
        user.choose(dialog.blank, "No demand")
        user.click("Make a new data set", dialog)

    def give_the_rest(dialog):
        assert not any(field.text for field in dialog.values.fields.values())
        user.fill(dialog.values, recovery_rate=0, buy_lead_time="3 months", buy_order_cost=750, backorder_cost=1000)
        user.fill(dialog.values, ready_holding_cost=200)
        user.click("Done", dialog)

    user.open_tab("repair-and-buy")
    user.will(history(tmp_path), blanks_are_zero, give_the_rest)
    user.click("Estimate from records...")
    user.settle()
    assert [(round(case.demand_rate, 9), case.variance_to_mean > 1) for case in user.solved.cases] == [
        (24, True),
        (24, False),
    ]
    assert user.shown("item") == ["0042", "0043"]


@needs_pdftotext
def test_an_estimates_warning_goes_with_its_item_as_far_as_the_brief(user, tmp_path):
    row = {"base": "North", "failure_rate": 1, "transit_time": 0.2, "holding_cost": 1, "shortage_cost": 9}
    row |= {"depot_channels": 9, "depot_repair_rate": 3}
    open_list(user, "base-spares", tmp_path / "parts.csv", [row | {"item": name} for name in ("0041", "0042", "0043")])
    user.open_view("Data")
    user.will(history(tmp_path), "Use for all that match")
    user.click("From records...")
    user.settle()
    assert [case.failure_rate for case in user.solved.cases] == [1, pytest.approx(24 / 11, rel=1e-5), 2]
    assert user.shown("status") == ["ok", "warning", "ok"]
    for item, is_warned in (("0043", False), ("0042", True)):
        user.choose(user.tab.form.items, item)
        user.click("Selected item")
        user.settle()
        user.brief(tmp_path / f"{item}.pdf")
        assert ("This tab assumes Poisson" in pdf_text(tmp_path / f"{item}.pdf")) == is_warned


def test_an_estimate_goes_to_the_item_that_it_is_for_and_not_to_the_selected_one(user, tmp_path):
    def second_item(dialog):
        assert (dialog.one_button.isEnabled(), dialog.destination.text()) == (False, "shop has no item 0042.")
        user.keys("Down", dialog.table)
        user.keys("Return", dialog)

    open_list(
        user, "repair-shop", tmp_path / "shop.csv", [SHOP | {"item": name, "mean_demand": 9} for name in ("7", "0043")]
    )
    user.will(history(tmp_path), second_item)
    user.click("Estimate from records...")
    user.settle()
    assert [case.mean_demand for case in user.solved.cases] == [9, 2]


@needs_pdftotext
@pytest.mark.parametrize("names", ["A", "AB", "ABC"])
def test_a_lifes_range_reaches_the_brief_and_is_no_warning(user, tmp_path, names):
    intervals = []

    def use(dialog):
        intervals.append(dialog.report_view.report.advice.partition("interval ")[2].partition(")")[0])
        user.click("Use for all that match" if len(names) > 1 else "Use for this item", dialog)

    known = ORDER_COSTS | {"life_distribution": "exponential", "mean_life": 9}
    open_list(user, "order-timing", tmp_path / "parts.csv", [known | {"item": name} for name in names])
    for scale in (50, 30):  # the second estimate replaces the first
        ages = scale * np.random.default_rng(1).weibull(3, 25)
        records = [{"item": name, "age (months)": round(age), "failed": "yes"} for name in names for age in ages]
        user.will(write_rows(tmp_path / "lives.csv", records), use)
        user.click("Estimate from records...")
        user.settle()
    user.brief(tmp_path / "brief.pdf")
    old, new = (f"with 95% confidence between {each.replace(' to ', ' and ')}" for each in intervals)
    first_page, whole = pdf_text(tmp_path / "brief.pdf", page=1), pdf_text(tmp_path / "brief.pdf")
    assert (new in whole, old in whole) == (True, False)
    assert (new if len(names) < 3 else "3 inputs are estimates") in first_page
    assert not any("confidence" in text for text in user.solved.report.warnings)
