"""Files that are easy to misread, through the window."""

import pytest
from pytest import approx

from core.models import MODELS
from tests.reading_cases import FOLDER, HISTORIES, LISTS, LIVES
from tests.support import write_rows


def opened(user, path, in_preview="Use this list"):
    def give_budget(dialog):
        user.fill(dialog.values, budget=100000)
        user.click("Done", dialog)

    user.open_tab("fleet-budget")
    has_budget = path.suffix == ".xlsx" and path.stem not in (
        "merged-item-cells",
        "days-named-above-header",
        "formula-without-value",
    )
    user.will(path, in_preview, *[give_budget] * (not has_budget))
    user.press("Ctrl+O")
    reader = user.tab.reader
    return [reader.item(index) for index in range(reader.joined.count)]


@pytest.mark.parametrize("name", LISTS)
def test_a_list(user, name):
    column, wanted = LISTS[name]
    items = opened(user, FOLDER / name)
    found = [getattr(case, column, None) for item in items for case in item.cases or [None] * len(item.finders)]
    assert found == (wanted if column == "item" or None in wanted else approx(wanted))
    assert bool(user.solved) == any(wanted)


def test_the_preview_leaves_hidden_rows_out(user):
    def leave_out(preview):
        assert "1 hidden row" in preview.notes.text()
        user.click("Leave out hidden rows", preview)
        user.click("Use this list", preview)

    assert [item.joined.item for item in opened(user, FOLDER / "filtered-row.xlsx", leave_out)] == ["Gearbox"]


def test_the_preview_proposes_an_unknown_item_heading_as_doubtful(user, tmp_path):
    def look(preview):
        assert "doubtful column: Widget" in preview.doubts.text()
        user.click("Use this list", preview)

    row = {"demand_rate": 2, "unit_cost": 9, "ship_time": 0.02, "depot_repair_time": 0.1}
    path = write_rows(tmp_path / "list.csv", [{"Widget": name} | row for name in ("Pump", "Servo")])
    assert [item.joined.item for item in opened(user, path, look)] == ["Pump", "Servo"]


def estimate(user, tab, path, look):
    user.open_tab(tab)
    user.open_view("Data")
    user.will(path, lambda dialog: (look(dialog), user.click("Close", dialog)))
    user.click("From records...")
    user.settle()


@pytest.mark.parametrize("name", [*HISTORIES, "issues-from-mid-month.csv"])
def test_a_history(user, name):
    def look(dialog):
        items, demands = dialog.table.rows.table.columns[:2]
        wanted = approx(HISTORIES[name][0]) if name in HISTORIES else approx({"A": 84.4}, abs=0.3)
        assert dict(zip(items.values, demands.values, strict=True)) == wanted
        assert dialog.period.currentData() == HISTORIES.get(name, (0, "month"))[1]

    estimate(user, "fleet-budget", FOLDER / name, look)


@pytest.mark.parametrize("name", LIVES)
def test_lives(user, name):
    as_of, mean, unit = LIVES[name]

    def look(dialog):
        user.write(dialog.as_of, as_of)
        user.activate(dialog)
        user.keys("Tab", dialog.as_of)
        (fits,) = dialog.fits.values()
        assert next(fit.mean.value for fit in fits if fit.family == "exponential") == approx(mean)
        assert unit in dialog.unit.currentText()

    estimate(user, "order-timing", FOLDER / name, look)


def test_the_user_says_what_the_columns_of_records_hold(user, tmp_path):
    def say(columns):
        user.choose(columns.choosers[2], "Quantity: How many units.")
        user.click("OK", columns)

    def look(dialog):
        assert dialog.report_view.notice.text().endswith("Say whether it is or is not. Click Columns to do so.")
        user.will(say)
        user.click("Columns...", dialog)
        assert dialog.report_view.advice.text().startswith("Demand is 3 per month")

    rows = [{"NSN": "A", "Date": day, "Drawn": count} for day, count in (("2024-01-09", 4), ("2024-02-19", 2))]
    estimate(user, "fleet-budget", write_rows(tmp_path / "issues.csv", rows), look)


def test_a_history_with_prices_and_lead_times_becomes_a_data_set_in_one_step(user, tmp_path):
    def give_the_rest(dialog):
        assert not {"buy_lead_time", "unit_price", "demand_rate"} & set(dialog.values.fields)
        user.fill(dialog.values, recovery_rate=0, buy_order_cost=5, backorder_cost=50, carrying_charge="20%")
        user.click("Done", dialog)

    (tmp_path / "h.csv").write_text("Part;Name;Price;Lead time (days);2024-01;2024-02;2024-03\nA;Seal;12,5;73;4;5;6\n")
    user.open_tab("repair-and-buy")
    user.will(tmp_path / "h.csv", "Make a new data set", give_the_rest)
    user.press("Ctrl+I")
    (case,) = user.solved.cases
    assert (case.demand_rate, case.unit_price, case.buy_lead_time) == approx((60, 12.5, 0.2))
    assert user.solved.title == "A Seal"


def made(tmp_path, text):
    (tmp_path / "made-up.csv").write_text(text, encoding="utf-8")
    return tmp_path / "made-up.csv"


def test_the_preview_asks_about_several_currencies(user, tmp_path):
    def look(preview):
        assert ("more than one currency" in preview.problem.text(), preview.ok.isEnabled()) == (True, False)
        user.click(preview.one_currency.text(), preview)
        user.click("Use this list", preview)

    text = "Part,Price,Currency,Annual demand,TAT (days),OST (days)\nA,9,USD,4,30,2\nB,8,JPY,6,60,2\n"
    assert len(opened(user, made(tmp_path, text), look)) == 2


def test_the_preview_follows_price_units_and_a_header_of_three_rows(user, tmp_path):
    text = "Part;Unit;Per;Annual;Repair;OST\n;price;;demand;time;\n;€;;ea/yr;days;days\nA;450,00;100;1.200;73;2\n"
    (case,) = opened(user, made(tmp_path, text))[0].cases
    assert (case.unit_cost, case.demand_rate, case.depot_repair_time) == approx((4.5, 1200, 0.2))


def test_the_preview_opens_on_a_bad_column_of_time_units(user, tmp_path):
    def look(preview):
        assert "The time unit column has" in preview.problem.text()
        preview.reject()

    user.open_tab("fleet-budget")
    user.will(made(tmp_path, "Part,Price,Demand,time_unit\nA,9,4,30\nB,8,6,60\n"), look)
    user.press("Ctrl+I")


def test_the_user_says_what_a_movement_means(user, tmp_path):
    def say(words):
        user.choose(words.answers["ZX"], "No demand")
        user.click("OK", words)

    def look(dialog):
        assert dialog.report_view.notice.text().endswith('"ZX". Say what each means. Click Words to do so.')
        user.will(say)
        user.click("Words...", dialog)
        assert dialog.report_view.advice.text().startswith("Demand is 3 per month")

    text = "Part,Date,Qty,Movement\nA,2024-01-09,4,Issue\nA,2024-01-20,50,ZX\nA,2024-02-19,2,Issue\n"
    estimate(user, "fleet-budget", made(tmp_path, text), look)


def test_removal_records_opened_for_demand_are_sent_to_a_tab_that_fits_lives(user, tmp_path):
    def look(dialog):
        assert f"From records on {MODELS['order-timing'].title}" in dialog.report_view.notice.text()

    estimate(user, "fleet-budget", made(tmp_path, "Part,Hours,Removal type\nA,900,Unscheduled\nA,99,Scheduled\n"), look)
