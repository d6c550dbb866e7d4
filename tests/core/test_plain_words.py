"""Figures that are right, but were easy to misread."""

import pytest

from core.basics.progress import silent
from core.briefing.contents import brief_of, findings_of, simulation_for_brief
from core.data.guessing import with_guesses
from core.data.importing import part_of
from core.files.formats.delimited import sheet_from_text
from core.models import MODELS
from core.projects.cover import Cover
from core.records.reading_lives import holds_lives
from tests.support import solved

FLEET = MODELS["fleet-budget"]
PART = {"unit_cost": 100, "demand_rate": 4, "depot_repair_time": 0.25, "ship_time": 0.02, "systems": 6}


def brief(result):
    return brief_of(findings_of(result, (), simulation_for_brief(result, silent), silent), "", Cover(), ())


@pytest.mark.parametrize(
    ("heading", "hours", "is_doubted"),
    [
        ("Flying Hours per Month", 360, True),
        ("Flying Hours per Month", 30, False),
        ("Flying hours per aircraft per month", 360, False),
        ("Running hours per month", 360, False),
    ],
)
def test_flying_hours_that_may_be_a_whole_bases_are_doubted(heading, hours, is_doubted):
    table = part_of(FLEET, sheet_from_text("Bases", f"Base,Aircraft,{heading}\nNorth,12,{hours}\n")).table
    match = with_guesses(FLEET, table, "year").columns[2].meaning(FLEET)
    assert (match.name, "whole base" in match.doubt) == ("operating_hours", is_doubted)


def test_a_plan_that_leaves_all_systems_down_claims_no_saving():
    rows = [PART | {"item": item, "base": "North", "demand_rate": 30} for item in range(30)]
    report = solved("fleet-budget", rows=rows, budget=300).report
    assert report.advice == "Availability stays at 0.0%: buy 3 spares for 300.00."
    assert any("not of a whole base" in text for text in report.warnings)


def test_the_first_page_counts_the_spares_that_are_owned():
    rows = [PART | {"item": "A", "base": "North", "on_hand": 3}, PART | {"item": "B", "base": "North"}]
    page = brief(solved("fleet-budget", rows=rows, budget=200))
    assert "with the 3 spares now owned" in page.recommendation
    assert "Owned now: 0 where none is given (1 row)" in page.assumptions


def test_a_brief_of_order_times_keeps_the_operating_hours_and_says_that_its_cost_is_a_sum():
    unit = {"policy": "swap", "lead_time": 5, "order_cost": 1, "rush_order_cost": 3, "shortage_cost": 0.01}
    unit |= {"life_distribution": "gamma", "life_shape": 2, "mtbf": 800, "operating_hours": 40}
    page = brief(solved("order-timing", rows=[unit | {"item": item, "item_name": "Pump"} for item in "AB"]))
    (hours,) = (column for column in page.lists[0].columns if column.name == "order_at_operating_hours")
    assert list(hours.values) == pytest.approx([40 * 11.71] * 2, abs=0.2)
    assert "operating hours)" in page.recommendation
    assert "for one unit of each, simulated" in page.verdict
    assert page.plot.categories == ("A Pump", "B Pump")


def test_a_list_to_repair_and_buy_gives_the_money_beside_the_cost_and_keeps_notes_out_of_its_warnings():
    item = {"demand_rate": 5, "recovery_rate": 0.8, "buy_lead_time": 0.5, "repair_lead_time": 0.1, "rule": "pool"}
    item |= {"buy_order_cost": 50, "repair_order_cost": 20, "backorder_cost": 900, "carrying_charge": 0.2}
    item |= {"holding_from": "prices", "unit_price": 1000, "repair_price": 300}
    result = solved("repair-and-buy", rows=[item | {"item": "A"}, item | {"item": "B", "record_warning": "It rises."}])
    figures = {each.label: each.text for each in result.report.figures}
    assert (
        figures[f"Repairs and new units (per {result.units.time}), in all"] == "4,400.00"
    )  # 2 x (4 x 300 + 1 x 1,000)
    assert (
        figures["Worth of the pool, in all"] == f"{1000 * sum(each.rule.pool_size for each in result.solutions):,.2f}"
    )
    assert "Freiheit" in result.results.column("message").values[1]
    assert result.report.warnings == ("B: It rises.",)


def test_a_parts_list_with_dates_is_no_record_of_removals():
    rows = "".join(f"P{row},2020-01-01,2021-01-01\n" for row in range(6))
    assert not holds_lives(sheet_from_text("List", f"Part,Start date,End date\n{rows}"))
    assert holds_lives(sheet_from_text("List", "Part,Start date,End date\n" + rows * 2))
