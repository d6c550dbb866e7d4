import subprocess
import sys
from pathlib import Path

import pytest
import xlsxwriter

from core.models import MODELS
from tests.support import run, values, write_rows

MAIN = str(Path(__file__).parents[2] / "main.py")


def example(name):
    return run("example", name)[1]


@pytest.mark.parametrize("name", MODELS)
def test_the_example_solves_as_in_the_window_and_the_output_reads_back(name, tmp_path):
    code, rows, remarks = run("solve", name, write_rows(tmp_path / "in.csv", example(name)))
    assert (code, remarks, {row["status"] for row in rows}) == (0, "", {"ok"})
    for column, value in values(name).items():
        assert (
            rows[0][column] == value
            if isinstance(value, str)
            else value is None or float(rows[0][column]) == pytest.approx(value, rel=1e-10)
        )
    code, again, remarks = run("solve", name, write_rows(tmp_path / "out.csv", rows))
    assert (code, remarks, [list(row) for row in again]) == (0, "", [list(row) for row in rows])
    assert [row["advice"] for row in again] == [row["advice"] for row in rows]


def test_a_bad_row_is_named_and_the_others_are_solved(tmp_path):
    (good,) = example("order-timing")
    rows = [
        good | {"item": "007"},
        good | {"lead_time": "soon"},
        good | {"life_distribution": "Exponential", "life_shape": "x"},
    ]
    code, out, _ = run("solve", "order-timing", write_rows(tmp_path / "in.csv", rows))
    assert (code, [row["status"] for row in out]) == (1, ["ok", "error", "ok"])
    assert out[1]["message"].startswith('Row 3, column lead_time: "soon" is not a number')
    assert (out[0]["item"], out[1]["lead_time"], out[2]["order_at"]) == ("007", "soon", "inf")


def test_a_missing_column_is_never_filled_from_the_example(tmp_path):
    (row,) = example("order-timing")
    del row["mean_life"], row["holding_cost"]
    path = write_rows(tmp_path / "in.csv", [row])
    code, out, remarks = run("solve", "order-timing", path)
    assert (code, out, "no column for mean_life." in remarks) == (2, [], True)
    code, out, _ = run("solve", "order-timing", path, "--set", "mean_life=15")
    assert (code, out[0]["order_at"][:5]) == (0, "7.012")


def test_rows_of_one_item_share_the_depot_wherever_they_stand(tmp_path):
    one, two = example("base-spares")
    rows = [
        one,
        one | {"item": "alone"},
        two | {"depot_channels": ""},
        one | {"item": "x"},
        two | {"item": "x", "depot_channels": "5"},
    ]
    out = run("solve", "base-spares", write_rows(tmp_path / "in.csv", rows))[1]
    assert [row["stock_level"] for row in out] == ["11", "11", "20", "", ""]
    assert float(out[1]["cost_rate"]) < float(out[0]["cost_rate"])
    assert all("Row 6, column depot_channels" in row["message"] for row in out[3:])


def test_holding_costs_come_from_prices_when_only_those_are_given(tmp_path):
    (row,) = example("repair-and-buy")
    del row["ready_holding_cost"], row["carcass_holding_cost"], row["holding_from"]
    path = write_rows(tmp_path / "in.csv", [row | {"unit_price": 1000, "repair_price": 900, "carrying_charge": "20%"}])
    assert run("solve", "repair-and-buy", path)[1][0]["formula_cost_rate"].startswith("22473.00")


@pytest.mark.parametrize(
    "arguments",
    [
        ("solve", "nothing", "FILE"),
        ("solve", "repair-shop", "absent.csv"),
        ("solve", "repair-shop", "FILE", "--set", "colour=1"),
        ("solve", "repair-shop", "FILE", "--set", "customers=-1"),
        ("solve", "repair-shop", "FILE", "--out", "/no/such/folder/x.csv"),
        ("solve", "order-timing", "FILE"),
        ("solve", "repair-shop", "."),
        ("slove",),
    ],
)
def test_an_unusable_call_exits_with_2_and_a_reason(arguments, tmp_path):
    path = write_rows(tmp_path / "in.csv", example("repair-shop"))
    code, rows, remarks = run(*(path if word == "FILE" else word for word in arguments))
    assert (code, rows, "rotable" in remarks) == (2, [], True)


def test_solving_loads_no_qt(tmp_path):
    path = write_rows(tmp_path / "in.csv", example("repair-shop"))
    done = subprocess.run(
        [sys.executable, "-X", "importtime", MAIN, "solve", "repair-shop", path], capture_output=True, text=True
    )
    assert done.returncode == 0
    assert "numpy" in done.stderr
    assert "PySide6" not in done.stderr


def test_the_self_test_passes():
    done = subprocess.run([sys.executable, MAIN, "self-test"], capture_output=True, text=True)
    assert (done.returncode, done.stdout.count(": ok")) == (0, len(MODELS))


def test_a_ledger_beside_the_parts_is_not_taken_for_their_stock(tmp_path):
    part = {"NSN": "A", "Price": 100, "TAT (days)": 30, "ship_time": 0, "Annual demand": 7}
    issues = [
        {"NSN": "A", "Date": f"2024-{month:02}-15", "Qty": 2, "Base": "North", "Unit price": 90} for month in (1, 2, 3)
    ]
    with xlsxwriter.Workbook(tmp_path / "stores.xlsx") as book:
        for name, rows in (("Parts", [part]), ("Issues", issues)):
            sheet = book.add_worksheet(name)
            for line, row in enumerate([rows[0], *(each.values() for each in rows)]):
                sheet.write_row(line, 0, list(row))
    code, out, remarks = run("solve", "fleet-budget", tmp_path / "stores.xlsx", "--set", "budget=200")
    assert (code, out[0]["list_spend"], out[0]["unit_cost"]) == (0, "200", "100")
    assert '"Issues" looks like a history of issues' in remarks


def test_too_many_items_at_too_many_sites_are_refused(tmp_path):
    items = write_rows(tmp_path / "items.csv", [{"item": item, "unit_cost": 1, "mtbf": 9} for item in range(1001)])
    sites = write_rows(tmp_path / "sites.csv", [{"base": f"B{site}", "systems": 1} for site in range(1000)])
    code, out, remarks = run("solve", "fleet-budget", items, "--sites", sites, "--set", "budget=1")
    assert (code, out, "1,001 items at 1,000 sites" in remarks) == (2, [], True)
