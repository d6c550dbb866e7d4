"""What an officer needs to act on a plan without a spreadsheet of their own."""

from collections import Counter

import pytest
from python_calamine import CalamineWorkbook

from core.data.meanings import header_reader
from core.files.headers import Match
from core.models import MODELS
from tests.support import run, solved, table, write_rows

ROWS = [
    {"item": item, "base": base, "demand_rate": demand, "unit_cost": price, "systems": 4, "owned_in_all": owned}
    | {"ship_time": 0.02, "depot_repair_time": 0.4, "on_hand": int(base == "South" and owned > 1)}
    for item, price, owned in (("Pump", 900, 4), ("Valve", 200, 0), ("Servo", 500, 1))
    for base, demand in (("North", 20), ("South", 8))
]


@pytest.mark.parametrize("move", ["no", "yes"])
def test_each_spare_in_stock_is_standing_moved_placed_or_bought(move):
    result = solved("fleet-budget", rows=ROWS, budget=30_000, move_stock=move)
    placed, stock = table(result.report, "Where owned spares go"), table(result.report, "Stock by item and site")
    held = Counter({(row["item"], row["base"]): row["on_hand"] for row in ROWS})
    held.update(dict(zip(zip(placed["Item"], placed["Site"], strict=True), placed["Quantity"], strict=True)))
    moved = stock.get("Moved in (+) or out (-)", [0] * len(stock["Item"]))
    lines = zip(stock["Item"], stock["Site"], stock["Of which new"], moved, strict=True)
    assert [held[item, site] + new + move for item, site, new, move in lines] == stock["Stock"]
    assert sum(placed["Quantity"]) == 4
    assert result.report.plots[1].title == "Stock value by site"


def test_the_workbook_has_one_line_for_each_order(tmp_path):
    path, out = write_rows(tmp_path / "parts.csv", ROWS), tmp_path / "plan.xlsx"
    flags = "--set", "budget=30000"
    assert run("brief", "fleet-budget", path, *flags, "--without", "simulation", "--out", out)[0] == 0
    book, bought = CalamineWorkbook.from_path(out), Counter()
    for row in run("solve", "fleet-budget", path, *flags)[1]:
        bought[row["item"]] += int(row["buy"])
    orders = book.get_sheet_by_name("Purchases by item").to_python()[1:]
    assert [(line[0], line[1]) for line in orders] == list(bought.items())
    assert "Where owned spares go" in book.sheet_names


def test_a_start_with_nearly_all_systems_down_is_called_too_gloomy():
    assert any("too gloomy" in note for note in solved("fleet-budget", rows=ROWS, budget=30_000).report.notes)
    assert not any("too gloomy" in note for note in solved("fleet-budget").report.notes)


@pytest.mark.parametrize("heading", ["Base repair %", "Base repair (%)", "% base repair"])
def test_a_percentage_of_base_repair_is_the_share_and_not_the_time(heading):
    matches = header_reader(MODELS["fleet-budget"]).matches([heading, "Base TAT (days)"])
    assert matches == (Match("base_repair_fraction", "%"), Match("base_repair_time", "day"))
