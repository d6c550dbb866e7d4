"""The grid, by the keys and clicks of a spreadsheet."""

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.user import LEFT

SHIFT = Qt.KeyboardModifier.ShiftModifier
PRICE, REPAIR = 2, 5


@pytest.fixture
def editing(user):
    user.open_tab("fleet-budget")
    user.open_view("Data")
    user.activate(user.window)
    return user


def select(user, top, left, bottom, right):
    user.click_cell(user.grid, top, left)
    user.click_cell(user.grid, bottom, right, SHIFT)


def prices(user):
    return list(user.grid.table.cells(PRICE))


def test_typing_moves_on_escape_cancels_and_undo_takes_a_cell_back(editing):
    editing.click_cell(editing.grid, 0, PRICE)
    editing.tap("100\n200")
    editing.keys("Down")
    editing.tap("300")
    editing.press("Escape")
    assert prices(editing)[:3] == ["100", "200", "17000"]
    assert [case.unit_cost for case in editing.solved.cases[:4]] == [100, 100, 100, 200]
    editing.press("Ctrl+Z")
    assert prices(editing)[:2] == ["100", "9000"]


def test_enter_after_tabs_goes_back_to_the_column_where_they_began(editing):
    editing.click_cell(editing.grid, 0, PRICE)
    editing.tap("1\t2\n3\t4\n")
    assert [row[PRICE : PRICE + 2] for row in editing.grid.table.rows[:2]] == [("1", "2"), ("3", "4")]


def test_enter_moves_down_after_a_tab_has_wrapped_to_the_next_row(editing):
    editing.click_cell(editing.grid, 0, 6)
    editing.tap("\tA\tB\nC\n")
    assert [row[:2] for row in editing.grid.table.rows[1:3]] == [("A", "B"), ("C", "Main rotor servo")]


def test_fill_down_and_setting_the_selection(editing):
    select(editing, 1, PRICE, 3, PRICE)
    editing.press("Ctrl+D")
    assert prices(editing)[:5] == ["41000", "9000", "9000", "9000", "12500"]
    editing.tap("7")
    editing.press("Ctrl+Return")
    assert prices(editing)[:5] == ["41000", "7", "7", "7", "12500"]


def test_a_column_is_set_for_the_selected_rows(editing):
    header = editing.grid.verticalHeader()
    for row, modifier in ((0, Qt.KeyboardModifier.NoModifier), (2, Qt.KeyboardModifier.ControlModifier)):
        QTest.mouseClick(header.viewport(), LEFT, modifier, QPoint(5, header.sectionViewportPosition(row) + 8))

    def column(dialog):
        editing.choose(dialog.focusWidget(), "6. Depot repair")
        editing.click("OK", dialog)

    editing.will(column, lambda dialog: (editing.write(dialog.focusWidget(), "9 days"), editing.click("OK", dialog)))
    editing.pick(editing.tab.view.edit_menu, "Set the selected cells to...")
    assert list(editing.grid.table.cells(REPAIR)[:4]) == ["9 days", "40 days", "9 days", "30 days"]


def test_a_block_is_copied_and_pasted_past_the_end(editing):
    editing.click_cell(editing.grid, 0, 1)
    editing.tap("=1+1\n")
    select(editing, 0, 0, 1, 6)
    editing.press("Ctrl+C")
    assert "\t'=1+1\t" in QApplication.clipboard().text()
    editing.click_cell(editing.grid, 8, 0)
    editing.press("Ctrl+V")
    assert editing.grid.table.rows[8:] == editing.grid.table.rows[:2]
    assert "stands twice" in editing.tab.view.notice.text()
    editing.click_cell(editing.grid, 0, 1)
    editing.press("Ctrl+V")
    assert "7 columns, and 6 fit" in editing.told[0]


def test_rows_pasted_with_their_headings_find_their_columns_and_keep_their_units(editing):
    QApplication.clipboard().setText("TAT (weeks)\tNSN\tPrice\tMTBF\tBin\r\n3\t<b>X</b>\t50\t900\tA7\r\n")
    editing.click_cell(editing.grid, 8, 0)
    editing.press("Ctrl+V")
    assert editing.grid.table.rows[8] == ("<b>X</b>", "", "50", "900", "", "3 weeks", "", "A7")
    assert editing.solved.cases[-1].depot_repair_time == pytest.approx(21 / 365)


def test_sorting_is_by_value_and_finding_goes_round(editing):
    editing.type_in_grid(0, "depot_repair_time", "2 months")
    editing.press("Alt+Down")
    assert list(editing.grid.table.cells(REPAIR)[:3]) == ["2 months", "50 days", "45 days"]
    editing.press("Ctrl+F")
    found = []
    for keys in ("gEa", "\n"):
        editing.tap(keys)
        found.append(editing.grid.currentIndex().data())
    assert found == ["Tail gearbox", "Tail gearbox"]


def test_a_new_row_is_empty_and_in_view_and_rows_and_columns_go(editing):
    editing.menu("Open the example project")
    editing.open_view("Data")
    editing.click("Add row")
    grid = editing.grid
    assert (grid.table.rows[-1], grid.currentIndex().row()) == ((), 253)
    assert grid.viewport().rect().contains(grid.visualRect(grid.currentIndex()))
    select(editing, 2, 0, 253, 0)
    editing.press("Ctrl+-")
    assert len(editing.tab.data.tables["items"].rows) == len({case.item for case in editing.solved.cases}) == 2
    editing.click_cell(grid, 0, grid.table.header.index("NRTS"))
    editing.pick(editing.tab.view.edit_menu, "Remove columns")
    assert {case.base_repair_fraction for case in editing.solved.cases} == {0}


def test_an_added_column_is_read(editing):
    def choose(dialog):
        editing.choose(dialog.meaning, "Least stock")
        editing.click("Add", dialog)

    editing.click_cell(editing.grid, 0, 0)
    editing.will(choose)
    editing.click("Add column...")
    editing.activate(editing.window)
    editing.tap("1\n")
    editing.settle()
    assert [case.min_stock for case in editing.solved.cases[:4]] == [1, 1, 1, 0]


def test_a_bad_cell_is_marked_where_it_is_in_whichever_table(editing):
    view = editing.tab.view
    QTest.mouseClick(view.tables, LEFT, pos=view.tables.tabRect(1).center())
    editing.type_in_grid(1, "systems", "a dozen")
    QTest.mouseClick(view.tables, LEFT, pos=view.tables.tabRect(0).center())
    assert view.notice.text().startswith('Sites, row 2, Systems: "a dozen" is not a number')
    editing.click("Next bad cell")
    index = editing.grid.currentIndex()
    assert (index.data(), index.data(Qt.ItemDataRole.BackgroundRole).name()) == ("a dozen", "#fde7e5")
    assert editing.solved is None


def test_by_site_overrides_one_base(editing):
    view = editing.tab.view
    QTest.mouseClick(view.tables, LEFT, pos=view.tables.tabRect(2).center())
    editing.click("Add this table")
    editing.will(lambda dialog: (editing.choose(dialog.meaning, "Demand"), editing.click("Add", dialog)))
    editing.click("Add column...")
    editing.type_in_grid(1, "demand_rate", "5")
    assert [case.demand_rate for case in editing.solved.cases[:3]] == pytest.approx([3.15, 5, 0.75])


def test_a_number_typed_with_the_computers_marks_means_the_same_in_any_table(editing):
    QLocale.setDefault(QLocale("de_DE"))
    editing.type_in_grid(0, "unit_cost", "41.500")
    editing.type_in_grid(1, "unit_cost", "9,125")
    assert [editing.solved.cases[row].unit_cost for row in (0, 3)] == [41500, 9.125]
