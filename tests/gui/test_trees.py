"""Sub-assemblies and hubs in the window. All data is made up."""

import random
from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from core.basics.report import Column, Table
from core.basics.units import Units
from core.models.fleet_budget.site_diagram import MOST_SITES, SiteSummary, site_diagram
from gui.plots.diagram import fitted
from gui.plots.picture import picture_of
from gui.reports.tables import TablePane
from tests.core.test_trees import ALL_FLYING, data_of
from tests.gui.test_projects import needs_pdftotext, pdf_text
from tests.support import table

PRICE = 4


def load(user, data):
    user.tab.view.edited.emit(replace(data, name=user.tab.view._data.name))


@pytest.fixture
def editing(user):
    """The parts are kept as R1, P1, B1, C1, and shown as R1, B1, C1, P1."""
    user.open_tab("fleet-budget")
    user.open_view("Data")
    user.activate(user.window)
    load(user, data_of(sites=ALL_FLYING))
    user.settle()
    return user


def shown(user):
    return [user.grid.cells.index(row, 0).data() for row in range(len(user.grid.table.rows))]


TREE = ["R1", " └ B1", "     └ C1", "P1"]


def test_typing_pasting_and_undo_hit_the_row_that_is_shown(editing):
    assert shown(editing) == TREE
    editing.type_in_grid(1, "unit_cost", "7000")
    assert list(editing.grid.table.cells(PRICE)) == ["50000", "9000", "7000", "100"]
    QApplication.clipboard().setText("1000\n2000\n")
    editing.press("Ctrl+V")
    assert list(editing.grid.table.cells(PRICE)) == ["50000", "2000", "7000", "1000"]
    editing.press("Ctrl+Z")
    assert (list(editing.grid.table.cells(PRICE)), shown(editing)) == (["50000", "9000", "7000", "100"], TREE)
    editing.click_cell(editing.grid, 1, 0)
    editing.press("Ctrl+C")
    assert (QApplication.clipboard().text().strip(), editing.tab.view.selected_keys()) == ("B1", (("B1", ""),))
    editing.click_cell(editing.grid, 2, 0)
    editing.press("Ctrl+-")
    assert list(editing.grid.table.cells(0)) == ["R1", "B1", "P1"]


def test_a_bad_cell_is_marked_and_found_where_it_is_shown(editing):
    editing.type_in_grid(3, "unit_cost", "dear")
    editing.click_cell(editing.grid, 0, 0)
    editing.press("F8")
    assert (list(editing.grid.cells.faults), editing.grid.currentIndex().row()) == ([(3, PRICE)], 3)


def test_no_row_moves_while_typing_and_a_sort_is_kept(editing):
    editing.type_in_grid(1, "parent", "P1")
    assert shown(editing) == ["R1", "B1", " └ C1", "P1"]
    editing.pick(editing.tab.view.edit_menu, "Put parts under their assemblies")
    tree = shown(editing)
    assert tree == ["R1", "P1", " └ B1", "     └ C1"]
    editing.click_cell(editing.grid, 0, PRICE)
    editing.press("Alt+Up")
    assert shown(editing) == ["C1", "B1", "P1", "R1"]
    editing.press("Ctrl+Z")
    assert shown(editing) == tree


def test_an_assembly_column_comes_with_its_share(user):
    def choose(dialog):
        dialog.meaning.choose("parent")
        assert dialog.meaning.itemText(dialog.meaning.currentIndex() - 1) == "Sub-assemblies"
        dialog.meaning.activated.emit(dialog.meaning.currentIndex())
        user.click("Add", dialog)

    user.open_tab("fleet-budget")
    user.open_view("Data")
    user.will(choose)
    user.click("Add column...")
    user.settle()
    assert user.grid.table.header[-2:] == ("Part of", "Share of its repairs")
    assert not user.solved.results.faults


def test_moving_is_offered_once_stock_is_owned_at_sites(editing):
    assert editing.field("move_stock") is None
    editing.click("More options")
    assert editing.field("move_stock")
    editing.click("More options")
    load(editing, data_of(sites=ALL_FLYING, by_site="item,base,on_hand\nR1,North,2"))
    editing.settle()
    editing.type(move_stock="Yes")
    assert editing.solved.cases[0].move_stock == "yes"


def test_a_result_table_is_a_tree_on_screen_only_and_until_sorted(qtbot):
    qtbot.addWidget(pane := TablePane())
    pane.show_tables([Table("Stock", (Column("Item", ["Radar", "Board"]),), depths=(0, 1))])
    pane.copy()
    assert (pane.view.rows.index(1, 0).data(), QApplication.clipboard().text().split()) == (
        " └ Board",
        ["Item", "Radar", "Board"],
    )
    pane.view.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert pane.view.rows.index(0, 0).data() == "Board"


def sites_of(count):
    draw, sites = random.Random(count), [SiteSummary("depot", "", 900_000, None)]
    for number in range(1, count):
        sites.append(SiteSummary(f"Site {number}", draw.choice(sites[:6]).name, 1000 * number, draw.random()))
    return sites


@pytest.mark.parametrize("count", [2, 7, 40, 300])
def test_a_diagrams_labels_fit_its_picture_clear_of_each_other_and_of_the_lines(count, qapp):
    plot = site_diagram(sites_of(count), Units("year", "$"))
    assert len(plot.marks) == len(plot.series) + 1 == min(count, MOST_SITES)
    assert ("Only 41 of 300 sites" in plot.x_label) == (count == 300)
    for mark in plot.marks:
        assert all(max(line.x) <= mark.x for line in plot.series if line.y[-1] == mark.y)
        assert all(line.x[0] <= mark.x for line in plot.series if min(line.y) <= mark.y <= max(line.y))
    boxes = [box for _, box in fitted(plot, qapp.font(), 620, 440).marks()]
    assert all(box.right() <= 620 and box.bottom() <= 440 for box in boxes)
    assert not any(first.intersects(second) for first, second in combinations(boxes, 2))
    assert picture_of(plot).width() == 1800


@needs_pdftotext
def test_the_example_goes_from_owned_stock_to_transfers_purchases_a_simulation_and_a_brief(user, tmp_path):
    user.menu("Open the example project")
    user.open_tab("fleet-budget")
    standing, first_line = user.solved.solutions[0], table(user.result.report, "Shopping list")["Availability"][0]
    assert "Moving owned spares between sites would reach the target for" in user.result.advice.text()
    assert first_line > standing.before.availability
    user.type(move_stock="Yes")
    plan = user.solved.solutions[0].plan
    assert plan.spend == pytest.approx(standing.if_moved.spend)
    assert sum(map(int, user.shown("Quantity"))) == plan.moves > 0
    assert user.result.plots[1].plot.is_diagram
    user.open_view("Check by simulation")
    user.click("Simulate")
    user.settle()
    assert "does not agree" not in user.result.advice.text()
    user.brief(tmp_path / "brief.pdf")
    first, whole = pdf_text(tmp_path / "brief.pdf", page=1), pdf_text(tmp_path / "brief.pdf")
    assert "Reordering what is condemned" in whole
    assert f"Move {plan.moves} owned spares" in first
    assert "Predicted 90.0% available, simulated" in first
    assert 0 < whole.index("Transfers") < whole.index("Shopping list") < whole.index("Allowances by site")
