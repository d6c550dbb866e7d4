import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.user import LEFT
from tests.support import run, write_rows

ROWS = [
    {"NSN": "007", "Name": "Pump", "MTBF": 20, "Wait (days)": 5 * 365 / 12},
    {"NSN": "008", "Name": "Valve", "MTBF": "long", "Wait (days)": 30},
    {"NSN": "009", "Name": "Fan", "MTBF": 15, "Wait (days)": 5 * 365 / 12},
]


def shown(user, name):
    rows = user.tab.view.table.rows
    place = [column.name for column in rows.table.columns].index(name)
    return [rows.index(row, place).data() for row in range(rows.rowCount())]


@pytest.fixture
def listed(user, tmp_path):
    def correct(preview):
        assert "Lead time (months) = 5" in preview.fills.text()
        user.choose(preview.choosers[3][0], "Lead time")
        assert (preview.choosers[3][1].currentText(), "Lead time" in preview.fills.text()) == ("days", False)
        user.click("Use this list", preview)

    user.open_tab("order-timing")
    user.will(write_rows(tmp_path / "parts.csv", ROWS), correct)
    user.press("Ctrl+I")
    return user


def test_a_list_is_solved_with_the_form_filling_in_and_a_bad_row_marked(listed):
    assert shown(listed, "order_at") == ["11.705", "", "7.0124"]
    assert shown(listed, "message")[1].startswith("Row 3, column MTBF (mean_life)")
    assert "Rush order = 3" in listed.tab.view.fills.text()
    assert not listed.tab.form.fields["mean_life"].editor.isVisible()
    listed.type(life_distribution="Exponential")
    assert shown(listed, "order_at")[0] == "on failure"


def test_a_correction_is_remembered(listed, tmp_path):
    listed.click("Remove")
    listed.will(tmp_path / "parts.csv", "Use this list")
    listed.click("Open a list...")
    listed.settle()
    assert listed.tab.state.parts.matches[3].unit == "day"


def test_sorting_filtering_totals_and_the_selected_row(listed):
    view = listed.tab.view
    header = view.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(4) + 20, 5))
    assert shown(listed, "item") == ["009", "007", "008"]
    listed.click_cell(view.table, 0, 0)
    listed.settle()
    assert view.result.plots[0].plot.marks[0].x == pytest.approx(7.0124, abs=1e-4)
    assert "0.2423" in view.counts.text()
    listed.write(view.search, "pum")
    assert (shown(listed, "item"), "0.1104" in view.counts.text()) == (["007"], True)
    listed.click("Open as a case")
    listed.settle()
    assert (listed.tab.form.fields["item"].text, "11.71 months" in listed.result.advice.text()) == ("007", True)


def test_the_export_is_a_whole_list_for_the_command(listed, tmp_path):
    listed.will(tmp_path / "out.xlsx")
    listed.click("Export...")
    listed.settle()
    code, rows, _ = run("solve", "order-timing", tmp_path / "out.xlsx")
    assert (code, [(row["item"], row["Name"], row["order_at"][:5]) for row in rows]) == (
        1, [("007", "Pump", "11.70"), ("008", "Valve", ""), ("009", "Fan", "7.012")],
    )  # fmt: skip


def test_a_dropped_file_goes_to_the_tab_whose_columns_it_has(user, tmp_path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(write_rows(tmp_path / "shop.csv", run("example", "repair-shop")[1]))])
    rest = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    user.will("Use this list")
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9), *rest))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), *rest))
    user.wait_until(lambda: user.tab.state.parts)
    user.settle()
    assert (user.tab.model.name, shown(user, "stock_level")) == ("repair-shop", ["3"])


def test_prices_in_a_pasted_list_win_over_the_forms_holding_costs(user):
    user.open_tab("repair-and-buy")
    user.type(ready_holding_cost=1)
    QApplication.clipboard().setText("Part\tPrice\tRepair cost\tCarrying charge\nA\t1000\t900\t20%\n")
    user.will("Use this list")
    user.press("Ctrl+Shift+V")
    assert shown(user, "formula_cost_rate") == ["22,473.00"]


def test_a_long_list_is_cancelled(user):
    user.open_tab("repair-and-buy")
    QApplication.clipboard().setText("item\tdemand\n" + "".join(f"{row}\t{900 + row}\n" for row in range(5000)))
    user.will("Use this list")
    user.keys("Ctrl+Shift+V")
    user.wait_until(lambda: user.tab.state.parts and user.tab.view.runner.busy)
    user.press("Ctrl+.")
    assert user.tab.view.notice.text().startswith("Cancelled")
    assert not user.tab.view.export_button.isEnabled()
