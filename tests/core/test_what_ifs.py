"""What-ifs, the question in reverse, and the brief from the command line."""

import re
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from core.basics.errors import InputError
from core.basics.progress import silent
from core.briefing.contents import brief_of, findings_of
from core.checks.what_if import outcome_of, what_changes, what_if_report
from core.data.what_ifs import Change, WhatIf, read_step, with_one_reading
from core.models import MODELS
from core.projects.cover import Cover
from tests.support import run, solved, table, values, write_rows

FLEET = MODELS["fleet-budget"]


@pytest.mark.parametrize(
    ("name", "text", "before", "after"),
    [
        ("demand_rate", "x2", 3, 6),
        ("demand_rate", "1.5x", 2, 3),
        ("demand_rate", "/4", 2, 0.5),
        ("demand_rate", "-25%", 4, 3),
        ("demand_rate", "+1 per month", 3, 15),
        ("depot_repair_time", "-73 days", 1, 0.8),
        ("base_repair_fraction", "+5%", 0.5, 0.55),
    ],
)
def test_changes_as_people_type_them(name, text, before, after):
    assert read_step(FLEET.inputs[name], text, "year", ".").on(before) == approx(after)


@pytest.mark.parametrize("form", ["x{}", "{}x", "/{}", "={}", "{}", "+{}%", "-{} days", "+{} days"])
def test_a_change_means_what_it_meant_where_it_was_typed(form):
    for typed, decimal, meant in (("1,500", ",", "1.5"), ("1.500", ",", "1500"), ("1,500", ".", "1500")):
        kept = with_one_reading(form.format(typed), decimal)
        steps = [read_step(FLEET.inputs["ship_time"], text, "year", ".") for text in (kept, form.format(meant))]
        assert steps[0] == steps[1]


@pytest.mark.parametrize("text", ["", "x", "x-2", "/0", "+3 apples", "x2 days"])
def test_a_change_that_is_none_is_refused(text):
    with pytest.raises(InputError):
        read_step(FLEET.inputs["depot_repair_time"], text, "year", ".")


@pytest.mark.parametrize("name", MODELS)
def test_a_what_if_is_the_same_as_editing_the_data(name):
    base, changed = solved(name), MODELS[name].guessed_input
    outcome = outcome_of(base, WhatIf("More", (Change(changed, "x1.1"),)), {}, silent)
    rows = [
        {**row, changed: 1.1 * getattr(case, changed)}
        for row, case in zip(MODELS[name].examples[0].rows, base.cases, strict=True)
    ]
    edited = solved(name, rows=rows)
    assert outcome.solved.report.advice == edited.report.advice != base.report.advice
    assert outcome.kept.cost >= MODELS[name].objective(edited.solutions[0])[0].cost * (1 - 1e-9)
    assert what_if_report(base, [outcome]).tables[0].row_count == 2


def test_only_the_named_rows_change_and_the_purchases_that_differ_are_listed():
    base = solved("fleet-budget")
    item, site = base.cases[0].item, base.cases[0].base
    outcome = outcome_of(base, WhatIf("One", (Change("demand_rate", "x5", ((item, site),)),)), {}, silent)
    ratios = [new.demand_rate / old.demand_rate for old, new in zip(base.cases, outcome.solved.cases, strict=True)]
    assert ratios == approx([5] + [1] * (len(ratios) - 1))
    old, new = (each.results.column("buy").values for each in (base, outcome.solved))
    listed = {column.label: column.values for column in what_changes(base, outcome).columns}
    assert listed["Buy, new plan"] == [after for before, after in zip(old, new, strict=True) if before != after]


def test_a_time_cut_by_more_than_it_has_stops_at_nothing_and_says_so():
    faster = WhatIf("Faster", (Change("depot_repair_time", "-42 days"),))
    outcome = outcome_of(solved("fleet-budget"), faster, {}, silent)
    assert sorted({round(365 * case.depot_repair_time) for case in outcome.solved.cases}) == [0, 3, 18]
    assert outcome.trouble == "Depot repair stops at 0 for 2 items."


def test_a_change_past_what_is_possible_has_no_answer_and_names_the_item():
    outcome = outcome_of(solved("fleet-budget"), WhatIf("Magic", (Change("depot_repair_time", "x1e9"),)), {}, silent)
    assert outcome.solved is None
    assert outcome.trouble.startswith("It fails for Gearbox and 3 other items. Demand: Over")


def test_what_it_would_take_to_hold_the_availability_does_hold_it():
    base = solved("fleet-budget")
    outcome = outcome_of(base, WhatIf("More", (Change("demand_rate", "x1.5"),)), {}, silent)
    rows = [
        {**row, "demand_rate": 1.5 * case.demand_rate}
        for row, case in zip(FLEET.examples[0].rows, base.cases, strict=True)
    ]
    short, enough = (
        values("fleet-budget", rows=rows, budget=outcome.spend_to_hold - less)["list_availability"] for less in (1, 0)
    )
    assert short < base.solutions[0].plan.availability <= enough


def test_what_is_worth_improving_saves_what_planning_again_saves():
    base = solved("fleet-budget")
    plan, found = (
        base.solutions[0].plan,
        table(FLEET.improvements(base.solutions[0], base.units, silent), "Worth improving"),
    )
    assert max(found["Saved by 20% fewer removals"]) > 0
    for item, saved in zip(found["Item"], found["Saved by 20% fewer removals"], strict=True):
        rows = [
            {**row, "demand_rate": case.demand_rate * (0.8 if case.item == item else 1)}
            for row, case in zip(FLEET.examples[0].rows, base.cases, strict=True)
        ]
        again = values("fleet-budget", rows=rows, target_availability=f"{plan.availability - 1e-10:.12f}")
        assert plan.spend - again["list_spend"] == approx(saved)


def test_the_workbook_is_for_people_and_keeps_text_as_text(tmp_path):
    rows = [
        {"item": f"00{n}", "name": "=1+1", "base": "North", "demand_rate": 9, "unit_cost": "€70"} for n in range(90)
    ]
    settings = ("--set", "budget=9000", "--set", "ship_time=0", "--set", "depot_repair_time=30 days")
    call = ("brief", "fleet-budget", write_rows(tmp_path / "parts.csv", rows), *settings, "--without", "simulation")
    assert run(*call, "--out", tmp_path / "bid.xlsx")[0] == 0
    with zipfile.ZipFile(tmp_path / "bid.xlsx") as book:
        summary, shopping = (book.read(f"xl/worksheets/sheet{n}.xml").decode() for n in (1, 2))
    assert "€8,960.00" in summary
    assert all(part in shopping for part in ('state="frozen"', "<autoFilter", "<t>0089</t>", "<t>=1+1</t>"))
    assert "<f>" not in shopping
    assert float(re.findall("<v>([^<]*)</v>", shopping)[-1]) == 8960


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (("--out", "brief.txt"), "End the name"),
        (("--out", "brief.pdf", "--what-if", "colour=x2"), "one of these names"),
        (("--out", "brief.pdf", "--what-if", "budget=plenty"), "--what-if budget"),
        (("--out", "brief.pdf", "--item", "none such"), "has no item"),
    ],
)
def test_a_brief_that_cannot_be_made_says_why(flags, reason, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, _, remarks = run("brief", "fleet-budget", Path(__file__).parents[1] / "data" / "format-2.rotable", *flags)
    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert reason in remarks


def test_a_lists_fill_rate_counts_demands_and_its_brief_says_what_the_cost_leaves_out():
    example = MODELS["repair-and-buy"].examples[0].rows[0]
    result = solved("repair-and-buy", rows=[{**example, "item": rate, "demand_rate": rate} for rate in (2, 900)])
    waited = sum(result.results.column("backorder_rate").values)
    said = brief_of(findings_of(result, [], None, silent), "", Cover(), []).recommendation
    assert f"apart from paying for the repairs and the new units; fill rate {1 - waited / 902:.1%}" in said
