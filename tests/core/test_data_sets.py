"""Items, Sites and By site, through the commands."""

from pathlib import Path

import pytest
import xlsxwriter
from pytest import approx

from core.cases.reader import CaseReader
from core.checks.knob import knobs_of
from core.data.meanings import settled
from core.data.typed import example_data, typed_data
from core.models import MODELS
from core.results.solving import solve_data
from tests.support import run, solved_data, table

DATA = Path(__file__).parents[1] / "data"
SQUADRON = (DATA / "squadron-parts.xlsx", "--sites", DATA / "squadron-sites.csv")
ITEMS = "item,unit_cost,mtbf,depot_repair_time\nPump,9000,900,0.1\nServo,17000,2000,0.2\n"
SITES = "base,systems,operating_hours,ship_time\nNorth,12,360,0.01\nSouth,6,240,0.02\n"
ORDERS = (
    "life_distribution=gamma life_shape=2 policy=swap lead_time=5 order_cost=1 rush_order_cost=3 shortage_cost=0.01"
)


def solve(tmp_path, *tables, model="fleet-budget", sets="budget=60000"):
    """One table as CSV, or several as the sheets of a workbook."""
    path = tmp_path / "data"
    if len(tables) == 1:
        path.write_text(tables[0])
    else:
        with xlsxwriter.Workbook(path) as book:
            for text in tables:
                page = book.add_worksheet()
                for line, row in enumerate(text.splitlines()):
                    page.write_row(line, 0, row.split(","))
    return run("solve", model, path, *(word for pair in sets.split() for word in ("--set", pair)))


def numbers(rows, name):
    return [float(row[name]) for row in rows if row.get("base") != "depot"]


@pytest.mark.parametrize(
    ("change", "before", "after"),
    [((), 0.31020, 0.73817), (("--set", "operating_hours=60 per month"), 0.05640, 0.35286)],
)
def test_the_squadron(change, before, after):
    code, rows, remarks = run("solve", "fleet-budget", *SQUADRON, "--set", "budget=400000", *change)
    found = (float(rows[0]["list_availability_before"]), float(rows[0]["list_availability"]))
    assert (code, found) == (0, approx((before, after), abs=5e-6))
    assert sum(float(row["spend"]) for row in rows) == float(rows[0]["list_spend"]) <= 400_000
    for item in range(0, len(rows), 4):
        kept = sum(int(row["stock_level"]) - int(row["buy"]) for row in rows[item : item + 4])
        assert kept == int(rows[item]["owned_in_all"])
    assert "nothing is repaired at the bases" in remarks


def test_without_its_sites_the_squadron_has_no_answer_and_says_what_it_lacks():
    code, rows, remarks = run("solve", "fleet-budget", SQUADRON[0], "--set", "budget=400000")
    assert (code, rows, "no column for ship_time, systems, operating_hours." in remarks) == (2, [], True)


def test_three_tables_give_what_one_list_by_item_and_base_gives(tmp_path):
    by_site = "item,base,demand_rate,on_hand\nServo,South,5,\npump,depot,,2\n"
    flat = (
        "item,base,demand_rate,unit_cost,ship_time,depot_repair_time,systems,on_hand\n"
        "Pump,North,4.8,9000,0.01,0.1,12,\nPump,South,1.6,9000,0.02,0.1,6,\nPump,depot,,,,,,2\n"
        "Servo,North,2.16,17000,0.01,0.2,12,\nServo,South,5,17000,0.02,0.2,6,\n"
    )
    wanted = [row["advice"] for row in solve(tmp_path, flat)[1]]
    for tables in ((ITEMS, SITES, by_site), (by_site, "Notes\nnone", SITES, ITEMS)):
        code, rows, _ = solve(tmp_path, *tables)
        assert (code, [row["advice"] for row in rows]) == (0, wanted)


def test_an_input_comes_from_its_cell_then_a_rule_then_the_value_for_all_then_the_default():
    model = MODELS["fleet-budget"]
    shared = {"base": "A", "demand_rate": "5", "unit_cost": "9", "depot_repair_time": "0.1", "budget": "50"}
    shared |= {"ship_time": "0.01", "base_repair_time": "0.01"}
    rows = [shared | {"item": "1", "base_repair_fraction": "10%", "nrts": "50%"}, shared | {"item": "2", "nrts": "80%"}]
    data = typed_data(model, "Test", [*rows, shared | {"item": "3"}])
    for_all = data.with_value(model, model.parameters["base_repair_fraction"], "30%")
    for each, last, words in (
        (data, 0, "nothing is repaired at the bases (1 row)"),
        (for_all, 0.3, "Repaired at base: 30% where none is given (1 row)"),
    ):
        solved = solved_data("fleet-budget", each)
        assert [case.base_repair_fraction for case in solved.cases] == approx([0.1, 0.2, last])
        assert {words, "Repaired at base = 1 - NRTS (1 row)"} <= set(solved.report.assumptions)


def test_assumptions_are_in_the_officers_units():
    model = MODELS["fleet-budget"]
    data = example_data(model, model.opening).with_value(model, model.parameters["base_repair_fraction"], "0.25")
    data = data.with_value(model, model.parameters["base_repair_time"], "0.013698630137")
    assumed = table(solved_data("fleet-budget", data).report, "Assumptions")
    values = dict(zip(assumed["Input"], assumed["Value"], strict=True))
    assert (values["Base repair"], values["Repaired at base"], values["Demand"]) == (
        "5 days",
        "25%",
        "0.75 to 21.6 per year",
    )


def test_set_beats_a_rule(tmp_path):
    assert numbers(solve(tmp_path, ITEMS, SITES, sets="budget=0 demand_rate=3")[1], "demand_rate") == [3] * 4


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Demand North,Demand South", "20,10"),
        ("North demand per month,South demand per month", "1.6666666666667,10 per year"),
        ("Demand (North),Demand (South)", "20,10"),
        ("demand_rate_North,demand_rate_South", "20,10"),
    ],
)
def test_a_column_for_each_base(headings, cells, tmp_path):
    text = f"item,unit_cost,ship_time,depot_repair_time,{headings},On hand South,On hand depot\n"
    text += f"Pump,9000,0.02,0.1,{cells},1,2\n"
    code, rows, _ = solve(tmp_path, text, sets="budget=0")
    assert (code, numbers(rows, "demand_rate")) == (0, approx([20, 10]))
    assert [(row["base"], row["stock_level"]) for row in rows] == [("North", "0"), ("South", "1"), ("depot", "2")]


@pytest.mark.parametrize("headings", ["Demand 2023,Demand 2024", "Demand Jan,Demand Feb", "Min demand,Max demand"])
def test_columns_for_periods_or_estimates_are_not_bases(headings, tmp_path):
    assert solve(tmp_path, f"item,unit_cost,ship_time,depot_repair_time,{headings}\nPump,9000,0.02,0.1,1,2\n")[0] == 2


def test_an_items_whole_demand_is_split_over_the_bases_and_said(tmp_path):
    _, rows, remarks = solve(tmp_path, "item,unit_cost,Demand,depot_repair_time\nPump,9000,20,0.1\n", SITES)
    assert (numbers(rows, "demand_rate"), "split by their systems and hours" in remarks) == (approx([15, 5]), True)


def test_by_site_with_the_only_demands_says_where_an_item_is_used(tmp_path):
    items, by_site = (
        "item,unit_cost,depot_repair_time\nA,9,0.1\nB,9,0.1\n",
        "item,base,demand_rate\nA,North,2\nB,South,3\n",
    )
    rows = solve(tmp_path, items, SITES, by_site)[1]
    assert [row["base"] for row in rows] == ["North", "depot", "South", "depot"]


@pytest.mark.parametrize(
    ("tables", "code", "said"),
    [
        (
            (ITEMS, SITES, "item,base,on_hand\nPump,Nord,1\n"),
            1,
            'By site, row 2, column base: Sites has no base "Nord"',
        ),
        ((ITEMS, SITES, "item,base,on_hand\nPumpe,North,1\n"), 1, "By site, row 2, column item: Items has no such"),
        ((ITEMS + "pump,1,1,1\n", SITES), 1, "Items, row 2, column item: This item stands twice"),
        ((ITEMS, SITES + "north,1,1,1\n"), 2, "Sites, row 4, column base: This base stands twice"),
        ((ITEMS, SITES.replace("240", "9000")), 1, "Sites, row 3, column operating_hours: 9,000 hours are more"),
        ((ITEMS.replace("900,0.1", "0,0.1"), SITES), 1, "Items, row 2, column mtbf: 0 is not allowed"),
        ((ITEMS.replace("900,0.1", ",0.1"), SITES), 1, "Items, row 2, column mtbf: It is empty"),
        ((ITEMS.replace("mtbf", "MTBF (cycles)"), SITES), 1, "is not understood"),
    ],
)
def test_a_fault_names_its_table_row_and_column(tables, code, said, tmp_path):
    found, _, remarks = solve(tmp_path, *tables)
    assert (found, said in remarks) == (code, True)


def test_an_input_that_a_row_does_not_need_is_not_demanded(tmp_path):
    text = (
        "item,base,demand_rate,unit_cost,base_repair_fraction,base_repair_time,ship_time,depot_repair_time,max_stock\n"
        "Pump,North,20,9000,0,N/A,0.02,0.1,n/a\nLamp,North,12,500,1,0.01,,,-\nServo,North,12,500,0.3,,0.02,0.2,\n"
    )
    rows = [row for row in solve(tmp_path, text)[1] if row["base"] != "depot"]
    assert [row["status"] == "error" for row in rows] == [False, False, True]
    assert "column base_repair_time" in rows[2]["message"]


@pytest.mark.parametrize(
    ("model", "given", "unneeded"),
    [
        ("base-spares", {"base_repair_fraction": 0, "depot_channels": 20}, ("base_channels", "base_repair_rate")),
        ("base-spares", {"base_repair_fraction": 1}, ("transit_time", "depot_channels", "depot_repair_rate")),
        ("repair-and-buy", {"recovery_rate": 0}, ("repair_lead_time", "repair_order_cost", "carcass_holding_cost")),
        ("repair-and-buy", {"recovery_rate": 1}, ("buy_lead_time", "buy_order_cost")),
    ],
)
def test_leaving_out_an_unneeded_input_changes_nothing_and_is_not_swept_into_use(model, given, unneeded):
    rows = [{**row, **{name: str(cell) for name, cell in given.items()}} for row in MODELS[model].examples[0].rows]
    full = solved_data(model, typed_data(MODELS[model], "Test", rows))
    fewer = [{name: cell for name, cell in row.items() if name not in unneeded} for row in rows]
    short = solved_data(model, typed_data(MODELS[model], "Test", fewer))
    assert short.report.advice == full.report.advice
    assert not {knob.declared.name for knob in knobs_of(short)} & {*unneeded, next(iter(given))}


def test_operating_hours_become_calendar_time_only_through_a_stated_use(tmp_path):
    def life(text, *more, sets=""):
        code, rows, remarks = solve(tmp_path, text, *more, model="order-timing", sets=f"{ORDERS} {sets}")
        return numbers(rows, "mean_life") if code == 0 else remarks

    assert "no column for operating_hours" in life("item,MTBF (hrs)\nA,1275\n")
    assert life("item,MTBF (hrs)\nA,1275\n", sets="operating_hours=40") == [1275 / 40]
    assert life("item,mtbf\nA,1275\n", "base,systems,operating_hours\nN,3,50\nS,1,10\n") == [1275 / 40]
    assert life("item,MTBF (years)\nA,2\n", sets="operating_hours=40") == [24]


def test_a_tab_that_takes_an_item_whole_sums_its_bases(tmp_path):
    costs = "recovery_rate=1 repair_order_cost=100 backorder_cost=1000 carrying_charge=20% repair_cost_share=30%"
    items = ITEMS.replace("depot_repair_time", "Depot repair (years)")
    rows = solve(tmp_path, items, SITES, "item,base,demand_rate\nServo,South,5\n", model="repair-and-buy", sets=costs)[
        1
    ]
    assert (numbers(rows, "demand_rate"), numbers(rows, "repair_price")) == (approx([6.4, 7.16]), [2700, 5100])
    shop = (
        "review_cycle=2months setup_cost=9 repair_cost=9 backorder_cost=999 extra_holding_cost=0 carrying_charge=0.01"
    )
    sites = SITES.replace("operating_hours", "Flying hours per year")
    (pump, _) = solve(tmp_path, ITEMS, sites, model="repair-shop", sets=shop)[1]
    assert [float(pump[name]) for name in ("customers", "mean_demand", "stock_cost")] == approx([18, 6.4 / 6, 180])


def test_a_column_means_something_for_each_tab_separately():
    bases, line = MODELS["base-spares"], MODELS["on-site-spares"]
    data = typed_data(bases, "Test", [{"item": "A", "base": "N", "holding_cost": "10", "unit_cost": "5"}])
    by_site = data.tables["by_site"]
    renamed = type(by_site.columns[2])("holding_cost", by_site.columns[2].meanings)
    data = data.with_table(
        "by_site", type(by_site)((*by_site.columns[:2], renamed, by_site.columns[3]), by_site.rows, by_site.lines)
    )
    assert set(settled(data, line).tables["by_site"].places(line)) == {"item", "base", "unit_cost"}


def test_items_that_did_not_change_are_not_solved_again():
    model = MODELS["on-site-spares"]
    rows = [{**model.examples[0].rows[0], "periods": str(periods)} for periods in (10, 20)]
    first = solve_data(CaseReader(model, typed_data(model, "Test", rows)))
    second = solve_data(
        CaseReader(model, typed_data(model, "Test", [rows[0], rows[1] | {"periods": "40"}])), earlier=first
    )
    assert second.problems[0].solution is first.problems[0].solution
    assert list(second.column("spares").values) == [1, 5]


@pytest.mark.parametrize(
    ("heading", "cell", "demands"),
    [
        ("Removals per 1000 FH", "0.5", [2.16, 0.72]),
        ("Failure rate (per million hours)", "500", [4.32, 1.44]),
        ("Removals per 100 landings", "0.5", None),
    ],
)
def test_a_rate_by_the_hour_is_never_taken_as_one_by_the_year(heading, cell, demands, tmp_path):
    items = f"item,unit_cost,Qty per A/C,O/H Qty,depot_repair_time,{heading}\nPump,9000,2,3,0.1,{cell}\n"
    code, rows, remarks = solve(tmp_path, items, SITES, sets="budget=60k")
    if demands:
        assert (numbers(rows, "demand_rate"), rows[0]["owned_in_all"], rows[0]["budget"]) == (
            approx(demands),
            "3",
            "60000",
        )
    else:
        assert (code, "may be" in remarks) == (2, False)


def test_a_premium_of_40_is_not_taken_as_4000_percent(tmp_path):
    code, _, remarks = solve(tmp_path, "item,mean_life\nA,9\n", model="order-timing", sets="rush_premium=40")
    assert (code, "type 40%" in remarks) == (2, True)


@pytest.mark.parametrize(
    ("model", "change", "said"),
    [
        ("fleet-budget", {"depot_repair_time": "45"}, "Depot repair is 45 years, which is hard to believe"),
        ("base-spares", {"transit_time": "14"}, "Time from depot is 14 months"),
        ("repair-or-scrap", {"mean_life": "1500 hours"}, "taken as calendar time"),
        ("repair-shop", {"demand_distribution": "", "demand_sd": "5"}, "Standard deviation is not used"),
    ],
)
def test_what_is_hard_to_believe_or_unused_is_questioned(model, change, said):
    solved = solved_data(
        model, typed_data(MODELS[model], "Test", [{**row, **change} for row in MODELS[model].examples[0].rows])
    )
    assert said in solved.results.column("message").cell(0)
    assert any(said in text for text in solved.report.warnings)


def test_a_remark_on_the_whole_list_is_made_once_and_an_idle_column_is_noted(tmp_path):
    items = "item,unit_cost,mtbf,Demand,depot_repair_time\nA,9,900,2,0.1\nB,9,900,2,0.1\nC,TBD,900,2,0.1\n"
    _, rows, remarks = solve(tmp_path, items, SITES, sets="budget=9")
    assert sum("leaves out" in row["message"] for row in rows) == remarks.count("leaves out") == 1
    assert "MTBF is not used, as Demand is given" in remarks
