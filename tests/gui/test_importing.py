import pytest
import xlsxwriter
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.test_squadron_walk import PARTS, SITES
from tests.gui.user import LEFT
from tests.support import run, write_rows

ROWS = [
    {"NSN": "007", "Name": "Pump", "Life (months)": 20, "Wait (days)": 5 * 365 / 12},
    {"NSN": "008", "Name": "Valve", "Life (months)": "long", "Wait (days)": 30},
    {"NSN": "009", "Name": "Fan", "Life (months)": 15, "Wait (days)": 5 * 365 / 12},
]


def give_costs(user):
    def reply(dialog):
        assert not any(field.text for field in dialog.values.fields.values())
        user.fill(dialog.values, life_distribution="Gamma", life_shape=2, policy="Fit it at once")
        user.fill(dialog.values, order_cost=1, rush_order_cost=3, shortage_cost=0.01)
        user.click("Done", dialog)

    return reply


@pytest.fixture
def listed(user, tmp_path):
    def correct(preview):
        assert "Lead time" in preview.notes.text().partition("will ask next")[2]
        meaning, unit = preview.readings.choosers[3]
        user.choose(meaning, "Lead time")
        assert (unit.currentText(), "Lead time" in preview.notes.text()) == ("days", False)
        user.click("Use this list", preview)

    user.open_tab("order-timing")
    user.will(write_rows(tmp_path / "parts.csv", ROWS), correct, give_costs(user))
    user.press("Ctrl+I")
    return user


def test_a_list_is_solved_with_values_for_all_items_and_a_bad_row_marked(listed):
    assert listed.shown("order_at") == ["11.705", "", "7.0124"]
    assert listed.shown("message")[1].startswith("Row 3, column Life (months) (mean_life)")
    assert "Rush order: 3.00" in listed.result.assumptions.text()
    listed.type(life_distribution="Exponential")
    assert listed.shown("order_at")[0] == "on failure"


def test_a_correction_is_remembered_and_a_second_import_overwrites_nothing(listed, tmp_path):
    listed.will(tmp_path / "parts.csv", "Use this list", "Later")
    listed.press("Ctrl+I")
    assert listed.tab.data.name == "parts (2)"
    assert listed.tab.data.tables["items"].columns[3].meaning(listed.tab.model).unit == "day"
    assert (listed.solved, listed.result.report) == (None, None)
    listed.will(give_costs(listed))
    listed.click("Enter what is missing...")
    listed.settle()
    assert listed.shown("order_at")[0] == "11.705"


def test_sorting_filtering_totals_and_the_selected_item(listed):
    pane = listed.result.tables
    header = pane.view.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(3) + 20, 5))
    assert listed.shown("name") == ["Fan", "Pump", "Valve"]
    assert listed.result.report.figures[0].text == "0.2423"
    listed.choose(pane.status, "Solved")
    assert "2 of 3 rows shown" in pane.totals.text() and "0.2423" in pane.totals.text()
    listed.click_cell(pane.view, 0, 0)
    assert listed.field("mean_life").text == "15"
    listed.keys("Return", pane.view)
    listed.settle()
    assert listed.result.plots[0].plot.marks[0].x == pytest.approx(7.0124, abs=1e-4)
    listed.type(mean_life=20)
    assert "11.71 months" in listed.result.advice.text()
    listed.click("Whole list")
    listed.settle()
    assert listed.shown("order_at") == ["11.705", "", "11.705"]


def test_the_checks_cover_the_whole_list_or_the_selected_item(listed):
    listed.open_view("Check by simulation")
    for scope, predicted, names in (("Whole list", "0.2423", ["", "Pump", "Fan"]), ("Selected item", "0.1104", None)):
        listed.click(scope)
        listed.settle()
        listed.click("Simulate")
        listed.settle()
        assert f"Predicted {predicted}" in listed.result.advice.text()
        assert names is None or listed.shown("Name") == names


def test_the_export_is_a_whole_list_for_the_command(listed, tmp_path):
    listed.will(tmp_path / "out.xlsx")
    listed.press("Ctrl+E")
    code, rows, _ = run("solve", "order-timing", tmp_path / "out.xlsx")
    assert code == 1
    assert [(row["item"], row["Name"], row["order_at"][:5]) for row in rows] == [
        ("007", "Pump", "11.70"),
        ("008", "Valve", ""),
        ("009", "Fan", "7.012"),
    ]


def test_a_dropped_file_goes_to_the_tab_whose_columns_it_has(user, tmp_path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(write_rows(tmp_path / "shop.csv", run("example", "repair-shop")[1]))])
    rest = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    user.will("Use this list")
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9), *rest))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), *rest))
    user.wait_until(lambda: user.tab.data.name == "shop")
    user.settle()
    assert (user.tab.model.name, user.result.advice.text()[:12]) == ("repair-shop", "Own 3 spares")


def test_ctrl_o_takes_a_workbook_whose_sheets_get_roles_and_doubts_are_marked(user, tmp_path):
    sheets = {
        "Read me": [["Made-up data"], ["Nothing here"]],
        "Stations": [["Station", "Helicopters", "Hours per aircraft per month", "OST"], ["North", 10, 30, 5]],
        "Spares": [["P/N", "Avg unit price FY26", "MTBR (FH)", "TAT"], ["A-1", 900, 1200, 45]],
    }
    with xlsxwriter.Workbook(tmp_path / "wing.xlsx") as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for line, row in enumerate(rows):
                page.write_row(line, 0, row)

    def look(preview):
        assert [chooser.currentData() for chooser in preview.roles] == ["", "sites", "items"]
        assert "3 doubtful columns" in preview.doubts.text()
        user.click_cell(preview.sheets, 2, 0)
        assert [row for row in range(4) if preview.readings.item(row, 4).text().startswith("Doubtful")] == [1, 3]
        user.click("Use this list", preview)

    def give_budget(dialog):
        assert not dialog.grid.isVisible()
        user.fill(dialog.values, budget=2000)
        user.click("Done", dialog)

    user.open_tab("fleet-budget")
    user.will(tmp_path / "wing.xlsx", look, give_budget)
    user.press("Ctrl+O")
    (case,) = user.solved.cases
    assert (case.demand_rate, case.unit_cost, 365 * case.depot_repair_time, 365 * case.ship_time) == pytest.approx(
        (3, 900, 45, 5)
    )


def test_a_file_of_sites_completes_the_parts(user):
    user.open_tab("fleet-budget")
    user.will(PARTS, "Use this list", "Later", SITES, "Use this list", "Later")
    user.keys("Ctrl+I")
    user.press("Ctrl+I")
    user.type(budget=400000)
    assert user.result.advice.text().startswith("Availability rises from 31.0% to 73.8%")


def test_a_long_list_is_cancelled(user):
    (row,) = run("example", "repair-and-buy")[1]
    user.open_tab("repair-and-buy")
    lines = (row, *((row | {"demand_rate": str(900 + number)}).values() for number in range(5000)))
    QApplication.clipboard().setText("\n".join(map("\t".join, lines)))
    user.will("Use this list")
    user.keys("Ctrl+Shift+V")
    user.wait_until(user.tab.progress.isVisible)
    user.press("Ctrl+.")
    assert user.result.notice.text().startswith("Cancelled")
    user.press("Ctrl+E")
    assert user.told[0].startswith("Cancelled")


def test_data_sets_are_copied_renamed_and_deleted(listed):
    menu, chooser = listed.tab.header.menu, listed.tab.header.chooser
    listed.pick(menu, "Make a copy")
    listed.will(lambda dialog: (listed.write(dialog.focusWidget(), "Trial"), listed.click("OK", dialog)))
    listed.pick(menu, "Rename...")
    listed.type(rush_order_cost=1)
    assert (listed.tab.data.name, listed.shown("order_at")[0]) == ("Trial", "on failure")
    listed.choose(chooser, "parts")
    listed.settle()
    assert listed.shown("order_at")[0] == "11.705"
    listed.will("Yes")
    listed.pick(menu, "Delete...")
    assert [chooser.itemText(index) for index in range(chooser.count())] == ["Trial", "Radar transmitter (made up)"]
    listed.press("Ctrl+Z")
    assert listed.tab.data.name == "parts"


def parts_and_issues(path, parts, issues):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in (("Parts", [parts]), ("Issues", issues)):
            sheet = book.add_worksheet(name)
            for line, row in enumerate([rows[0], *(each.values() for each in rows)]):
                sheet.write_row(line, 0, list(row))
    return path


@pytest.mark.parametrize("demand", [{}, {"Annual demand": 7}])
@pytest.mark.parametrize("more", [{}, {"Base": "North", "Description": "Pump", "Unit price": 100}])
def test_a_ledger_beside_the_parts_is_left_out_with_the_way_to_use_it(user, tmp_path, demand, more):
    def look(preview):
        assert [part.role for part in preview.parts] == ["items", ""]
        assert '"Issues" looks like a history of issues' in preview.doubts.text()
        assert 'go to Data, click "From records..."' in preview.doubts.text()
        user.click("Use this list", preview)

    part = {"NSN": "A", "Price": 100, "TAT (days)": 30, "ship_time": 0, "budget": 500} | demand
    issues = [{"NSN": "A", "Date": f"2024-{month:02}-15", "Qty": 2} | more for month in range(1, 13)]
    path = parts_and_issues(tmp_path / "stores.xlsx", part, issues)
    user.open_tab("fleet-budget")
    user.will(path, look, *["Later"] * (not demand))
    user.press("Ctrl+I")
    user.open_view("Data")
    user.will(path, "Use for this item")
    user.click("From records...")
    user.settle()
    assert [(case.demand_rate, case.unit_cost) for case in user.solved.cases] == [(pytest.approx(24, rel=0.1), 100)]


def test_a_dated_count_of_stock_is_no_ledger(user, tmp_path):
    part = {"NSN": "A", "Price": 100, "TAT (days)": 30, "ship_time": 0, "budget": 500}
    counts = [{"NSN": "A", "Base": base, "Date": "2024-05-15", "Qty": 2, "Annual demand": 7} for base in "NS"]
    user.open_tab("fleet-budget")
    user.will(parts_and_issues(tmp_path / "stores.xlsx", part, counts), "Use this list")
    user.press("Ctrl+I")
    assert [(case.base, case.demand_rate) for case in user.solved.cases] == [("N", 7), ("S", 7)]


def test_rows_that_are_struck_through_get_a_remark(user, tmp_path):
    def look(preview):
        assert "2 rows with cells struck through (rows 3, 5), read like any other" in preview.notes.text()
        user.click("Use this list", preview)

    with xlsxwriter.Workbook(tmp_path / "parts.xlsx") as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        sheet.write_row(0, 0, ["NSN", "Price", "TAT (days)", "Annual demand", "ship_time", "budget"])
        for line, (name, look_of_row) in enumerate(
            zip("ABCD", (book.add_format({"bold": True}), struck, None, None), strict=True), 1
        ):
            sheet.write_row(line, 0, [name, 100, 30, 7, 0, 500], look_of_row)
        sheet.write_blank(3, 6, None, struck)
        sheet.write(4, 1, 90, struck)
    user.open_tab("fleet-budget")
    user.will(tmp_path / "parts.xlsx", look)
    user.press("Ctrl+I")
    assert len(user.solved.cases) == 4
    assert "struck through (rows 3, 5)" in run("solve", "fleet-budget", tmp_path / "parts.xlsx")[2]
