"""The questions of the meeting, and the brief that goes to it."""

import zipfile

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from tests.gui.test_projects import needs_pdftotext, pdf_text
from tests.gui.test_squadron_walk import open_squadron
from tests.support import run, table, write_rows


def ask(user, label, change):
    user.open_view("What if")
    view = user.tab.view
    user.choose(view.input, label)
    user.write(view.change, change)
    user.click("Ask")
    user.settle()


@needs_pdftotext
def test_both_questions_reach_a_brief_that_the_command_makes_again(user, tmp_path):
    open_squadron(user)
    before = user.tab.data
    ask(user, "Operating hours", "x2")
    ask(user, "Depot repair", "-10 days")
    beside = table(user.result.report, "Side by side")
    assert beside["Availability, new plan"] == pytest.approx([0.73817, 0.35286, 0.81202], abs=5e-6)
    assert all(
        kept < new
        for kept, new in zip(beside["Availability, plan kept"][1:], beside["Availability, new plan"][1:], strict=True)
    )
    assert user.tab.data == before
    assert len(user.result.report.plots[0].series) == 3

    cover = {
        "unit": "No. 9 Squadron",
        "marking": "MADE-UP DATA",
        "prepared_by": "Supply officer",
        "title": "Spares bid",
    }
    user.brief(tmp_path / "brief.pdf", **cover)
    first = pdf_text(tmp_path / "brief.pdf", page=1)
    wanted = (*cover.values(), "31.0%", "73.8%", "35.3%", "81.2%", "nothing is repaired", "Approved by", "Signature")
    assert [part for part in wanted if part.lower() not in first.lower()] == []
    assert pdf_text(tmp_path / "brief.pdf", page=2).count("MADE-UP DATA") == 2

    user.will(tmp_path / "bid", tmp_path / "bid.xlsx")
    user.keys("Ctrl+S")
    user.press("Ctrl+E")
    assert run("brief", "fleet-budget", tmp_path / "bid.rotable", "--out", tmp_path / "again.pdf")[0] == 0
    assert pdf_text(tmp_path / "again.pdf") == pdf_text(tmp_path / "brief.pdf")
    with zipfile.ZipFile(tmp_path / "bid.xlsx") as book:
        assert "simulation agrees" in book.read("xl/worksheets/sheet1.xml").decode()
        sheets = book.read("xl/workbook.xml").decode()
    assert all(f'name="{name}' in sheets for name in ("Summary", "Shopping list", "Allowances by site", "For Rotable"))
    again = run("solve", "fleet-budget", tmp_path / "bid.xlsx")[1]
    assert float(again[0]["list_availability"]) == pytest.approx(0.73817, abs=5e-6)

    user.type(budget=0)  # they follow the data
    beside = table(user.result.report, "Side by side")
    assert beside["Availability, new plan"] == pytest.approx([0.31020, 0.05640, 0.41712], abs=5e-6)
    assert not user.told


def test_a_what_if_for_the_selected_rows_and_its_undoing(user):
    open_squadron(user)
    user.open_view("Data")
    user.click_cell(user.grid, 3, 0)
    user.click_cell(user.grid, 5, 0, Qt.KeyboardModifier.ControlModifier)
    user.open_view("What if")
    user.choose(user.tab.view.rows, "for the 2 rows selected in Data")
    ask(user, "Unit price", "x1000")
    (what_if,) = user.tab.shown.what_ifs
    assert [item for item, _ in what_if.changes[0].rows] == [
        user.tab.data.tables["items"].rows[row][0] for row in (3, 5)
    ]
    assert 0.5 < table(user.result.report, "Side by side")["Availability, new plan"][1] <= 0.73817
    user.press("Ctrl+Z")
    assert user.tab.shown.what_ifs == ()


@pytest.mark.parametrize(
    ("change", "reason"), [("-10", "Give it a unit"), ("xx", "Depot repair: "), ("", "It is empty")]
)
def test_a_change_that_is_not_clear_is_not_taken(user, change, reason):
    user.open_tab("fleet-budget")
    ask(user, "Depot repair", change)
    assert reason in user.tab.view.problem.text()
    assert (user.tab.view.change.text(), user.tab.shown.what_ifs) == (change, ())


@needs_pdftotext
def test_the_question_in_reverse(user, tmp_path):
    open_squadron(user)
    user.open_view("What if")
    user.click("What is worth improving?")
    user.settle()
    assert user.result.advice.text().startswith("For the same 73.8% of systems available")
    assert all(user.shown("Name"))

    def with_it(dialog):
        user.click("What is worth improving", dialog)
        user.click("Save as PDF...", dialog)
        user.click("Close", dialog)

    user.will(with_it, tmp_path / "brief.pdf")
    user.press("Ctrl+B")
    assert "For the same 73.8% of systems available" in pdf_text(tmp_path / "brief.pdf")


@needs_pdftotext
def test_a_long_brief_is_whole_and_can_be_cancelled(user, tmp_path):
    rows = [
        {"item": f"5998-01-{n:03}-{n:04}", "name": f"Made-up part {n}", "demand_rate": 5, "unit_cost": 100 + n}
        for n in range(1200)
    ]
    shared = {"base": "North", "ship_time": 0, "depot_repair_time": 0.1, "budget": 1_500_000}
    user.open_tab("fleet-budget")
    user.will(write_rows(tmp_path / "parts.csv", [row | shared for row in rows]), "Use this list")
    user.press("Ctrl+I")

    def cancel_the_simulation():
        if (dialog := QApplication.activeModalWidget()) and dialog.objectName() == "waiting":
            timer.stop()
            user.click("Cancel", dialog)

    timer = QTimer(interval=5)
    timer.timeout.connect(cancel_the_simulation)
    timer.start()
    user.brief(tmp_path / "brief.pdf")
    assert "not checked by simulation" in pdf_text(tmp_path / "brief.pdf", page=1)
    listed = pdf_text(tmp_path / "brief.pdf").split("Allowances by site")[0]
    assert all(row["item"] in listed for row in rows)
    assert listed.count("Running total") == listed.count("Shopping list, with sites") > 15
    assert listed.strip().endswith(f" {user.solved.solutions[0].plan.spend:,.2f}")
