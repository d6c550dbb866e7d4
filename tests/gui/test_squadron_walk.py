"""From an officer's own sheet, with a row for each part, to a plan that follows every edit."""

import csv
from pathlib import Path

import pytest

from tests.gui.test_projects import needs_pdftotext, pdf_text
from tests.support import run, table

PARTS, SITES = (Path(__file__).parents[1] / "data" / name for name in ("squadron-parts.xlsx", "squadron-sites.csv"))


def open_squadron(user):
    def type_the_bases(dialog):
        assert dialog.grid.table.header == ("Base", "Systems", "Operating hours (per month)", "Time from depot (days)")
        assert not any(dialog.grid.table.rows)
        user.activate(dialog)
        user.tap("North\t12\t30\t4\nCoast\t12\t30\t6\nIsland\t6\t30\t10\n")
        user.fill(dialog.values, budget="400,000")
        assert not dialog.remaining.isVisible()
        user.click("Done", dialog)

    user.press("Ctrl+0")
    user.will(PARTS, "Use this list", type_the_bases)
    user.click("Open my parts list...")
    user.settle()


def use_them_on(user, tab, **answers):
    def answer(dialog):
        user.fill(dialog.values, **answers)
        assert set(dialog.values.fields) == set(answers)  # it asked for just these
        user.click("Done", dialog)

    user.open_tab(tab)
    user.will(answer)
    user.click('Use "squadron-parts" here')
    user.settle()


@needs_pdftotext
def test_the_whole_walk(user, tmp_path):
    open_squadron(user)
    assert user.result.advice.text().startswith("Availability rises from 31.0% to 73.8%")
    assert "nothing is repaired at the bases" in user.result.assumptions.text()
    assert user.window.centralWidget().viewport().size() == user.window.pages.size()  # nothing to scroll
    by_command = run("solve", "fleet-budget", PARTS, "--sites", SITES, "--set", "budget=400000")[1]
    assert [row["advice"] for row in by_command] == list(user.solved.results.column("advice").values)

    user.type_in_grid(19, "unit_cost", "11000")
    user.click("Add row")
    user.tap("0999-00-000-0001\tRADAR, NOSE\t15000\t800\t1\t50\t0\n")
    user.settle()
    user.open_view("Answer")
    plan = user.solved.solutions[0].plan
    assert plan.availability < 0.72
    shopping = table(user.result.report, "Shopping list")
    assert "RADAR, NOSE" in shopping["Name"]
    place = shopping["Name"].index("GENERATOR, FUEL")
    assert shopping["Cost"][place] == 11000 * shopping["Buy"][place]

    user.open_view("Check by simulation")
    user.click("Simulate")
    user.settle()
    assert f"Predicted {plan.availability:.1%} available" in user.result.advice.text()
    assert "RADAR, NOSE" in table(user.result.report, "Items that ground most systems")["Name"]
    user.open_view("Sensitivity")
    sweep = table(user.result.report, "Sweep")
    assert sweep["Availability"][sweep["Demand (100 = as entered)"].index(100)] == pytest.approx(plan.availability)

    user.brief(tmp_path / "brief.pdf")
    user.will(tmp_path / "plan.csv", tmp_path / "squadron")
    for keys in ("Ctrl+E", "Ctrl+S"):
        user.keys(keys)
    user.settle()
    with (tmp_path / "plan.csv").open(newline="") as file:
        exported = list(csv.DictReader(file))
    assert (len(exported), float(exported[-1]["list_availability"])) == (61 * 4, pytest.approx(plan.availability))
    for source in ("plan.csv", "squadron.rotable"):
        again = run("solve", "fleet-budget", tmp_path / source)[1]
        assert [row["advice"] for row in again] == [row["advice"] for row in exported]
    brief = pdf_text(tmp_path / "brief.pdf")
    assert all(words in brief for words in ("squadron-parts", "RADAR, NOSE", "nothing is repaired", "Predicted"))

    use_them_on(user, "base-spares", carrying_charge="20% per year", shortage_cost="900 per day", depot_channels=20)
    case = user.solved.cases[-1]  # the radar at Island
    assert (case.failure_rate, case.holding_cost, case.depot_repair_rate) == pytest.approx(
        (6 * 360 / 800, 3000, 365 / 50)
    )
    assert (len(user.shown("item")), user.shown("name")[-1]) == (61 * 3, "RADAR, NOSE")

    answers = {
        "life_distribution": "Weibull",
        "life_shape": 2,
        "policy": "Keep it on the shelf",
        "lead_time": "90 days",
    }
    use_them_on(user, "order-timing", **answers, rush_premium="40%", shortage_cost="900 per day")
    case = user.solved.cases[-1]
    assert (case.mean_life, case.order_cost, case.rush_order_cost) == pytest.approx((800 / 360, 15000, 21000))

    # A price is corrected once, for every tab.
    user.type_in_grid(60, "unit_cost", "16000")
    user.open_tab("fleet-budget")
    assert user.solved.cases[-1].unit_cost == 16000
    assert not user.told
