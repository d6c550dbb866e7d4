"""What Rotable reads is what a person sees in the sheet."""

import datetime
import subprocess
import sys
from pathlib import Path

import pytest
import xlsxwriter
from pytest import approx
from python_calamine import CalamineWorkbook

from tests.reading_cases import FOLDER, HISTORIES, LISTS, LIVES
from tests.support import run

FLEET = ("solve", "fleet-budget")
HEAD = "item,base,demand_rate,unit_cost,ship_time,depot_repair_time\n"
BODY = "Pump,North,20,9000,0.02,0.1\nPump,South,10,9000,0.02,0.1\nServo,North,12,17000,0.02,0.2\n"


def solve(path, *flags):
    code, rows, remarks = run(*FLEET, path, "--set", "budget=100000", *flags)
    return code, [row for row in rows if row["base"] != "depot"], remarks


def written(tmp_path, text):
    (tmp_path / "list.txt").write_text(text, encoding="utf-8")
    return tmp_path / "list.txt"


def means(rows):
    return {f"{row['item']} {row.get('base', '')}".strip(): float(row["mean_demand"]) for row in rows}


def life(path, *flags):
    return run("fit", "life", path, "--distribution", "exponential", *flags)


@pytest.mark.parametrize("name", LISTS)
def test_a_list(name):
    column, wanted = LISTS[name]
    rows = solve(FOLDER / name)[1]
    found = [
        None if row["status"] == "error" else row[column] if column == "item" else float(row[column]) for row in rows
    ]
    assert found == (wanted if column == "item" or None in wanted else approx(wanted))


@pytest.mark.parametrize("name", ["line-number-beside-nsn.csv", "merged-item-cells.xlsx"])
def test_two_items_stay_two(name):
    assert float(solve(FOLDER / name)[1][0]["list_backorders"]) == approx(0.79396, abs=5e-6)


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("formula-without-value.xlsx", (), "formula in cell I2 has no stored result. Open the file in Excel"),
        ("text-other-column.xlsx", (), "could be 9000"),
        ("filtered-row.xlsx", (), "1 hidden row (row 4), read like any other"),
        ("filtered-row.xlsx", ("--skip-hidden",), "Left out of filtered-row.xlsx: 1 hidden row"),
    ],
)
def test_what_is_said(name, flags, said):
    assert said in solve(FOLDER / name, *flags)[2]


def test_a_true_number_has_one_reading_and_a_typed_one_follows_the_mark():
    assert solve(FOLDER / "true-number.xlsx", "--decimal", ",")[1][2]["demand_rate"] == "1.1250"
    assert solve(FOLDER / "text-other-column.xlsx", "--decimal", ",")[1][2]["unit_cost"] == "9000"


@pytest.mark.parametrize("name", HISTORIES)
def test_a_history(name):
    code, rows, _ = run("fit", "demand", FOLDER / name)
    assert (code, means(rows), rows[0]["time_unit"]) == (0, approx(HISTORIES[name][0]), HISTORIES[name][1])


def test_end_months_that_are_covered_in_part_lower_no_mean_and_make_no_lumps():
    (row,) = run("fit", "demand", FOLDER / "issues-from-mid-month.csv")[1]
    assert (float(row["mean_demand"]), row["demand_distribution"]) == (approx(84.4, abs=0.3), "poisson")


@pytest.mark.parametrize("name", LIVES)
def test_lives(name):
    as_of, mean, unit = LIVES[name]
    code, (row,), remarks = life(FOLDER / name, "--as-of", as_of)
    assert (code, float(row["mean"]), row["time_unit"]) == (0, approx(mean), unit)
    assert "repair" not in name or 'comes from "Date installed" and "Date removed", and not' in remarks


SAME_LIST = {
    "totals, averages and notes": "Spares 2026\n\n"
    + HEAD
    + BODY.replace("Servo", "Pump Total,,30\nServo")
    + "Servo total,,12\nGrand Total,,42\nAverage,,14\n\nSource: made up\nChecked by the depot,1 May\n",
    "a sum with no label": HEAD + BODY + ",,42,35000\n",
    "page breaks": "Report of 1 May,Page 1\n"
    + HEAD
    + BODY.replace("Servo", "Report of 1 May,Page 2\n" + HEAD + "Servo"),
    "an item on its group's first row": HEAD + BODY.replace("Pump,South", ",South"),
    "an item on a row of its own": HEAD
    + "Pump\n,North,20,9000,0.02,0.1\n,South,10,,0.02,\nServo\n,North,12,17000,0.02,0.2\n",
    "a row of units": "Part,Site,Demand,Price,OST,TAT\n,,per year,$,days,[days]\n"
    + BODY.replace("0.02", "7.3").replace("0.1\n", "36.5\n").replace("0.2\n", "73\n"),
    "a heading over two": "Part,Site,Demand,Price,Time,\n,,,,from depot,turnaround\n" + BODY,
    "a unit in the title": "All times are in days\n\nPart,Site,Demand,Price,OST,TAT\n"
    + BODY.replace("0.02", "7.3").replace("0.1\n", "36.5\n").replace("0.2\n", "73\n"),
    "SAP's ruled list": "19.05.2026   Stock list\n"
    + "".join(f"{'-' * 60}\n|{line.replace(',', ' |')}|\n" for line in (HEAD + BODY).splitlines())
    + "|*    |     |42|\n",
    "lined up": "Made-up list\n\n"
    + "".join(
        "".join(cell.rjust(19) for cell in line.split(",")) + "\n" for line in (HEAD + BODY).splitlines()
    ).replace("  9000", " 9,000"),
    "a web page with merged cells": "<table><tr><td>Title</table><table>"
    + "".join("<tr><td>" + "<td>".join(line.split(",")) for line in (HEAD + BODY).splitlines())
    .replace("<td>Pump<td>North", "<td rowspan=2>Pump<td><b>North</b>&nbsp;")
    .replace("<td>Pump<td>South", "<td>South"),
    "an XML workbook": '<?xml version="1.0"?><Workbook xmlns:ss="urn:x"><Worksheet ss:Name="A"><Table>'
    + "".join(
        "<Row>" + "".join(f'<Cell><Data ss:Type="String">{cell}</Data></Cell>' for cell in line.split(",")) + "</Row>"
        for line in (HEAD + BODY).splitlines()
    )
    + "</Table></Worksheet></Workbook>",
    "line numbers beside names": "Item,Description,"
    + HEAD.partition(",")[2]
    + "".join(f"{number},{line}\n" for number, line in enumerate(BODY.splitlines(), 1)),
    "a blank corner": HEAD.removeprefix("item") + BODY,
}


@pytest.mark.parametrize("form", SAME_LIST)
def test_another_layout_of_the_same_list(form, tmp_path):
    def read(text):
        code, rows, _ = solve(written(tmp_path, text))
        return code, [(row["item"], row["base"], row["advice"]) for row in rows]

    assert read(SAME_LIST[form]) == read(HEAD + BODY)


def test_demand_merged_over_a_column_for_each_base(tmp_path):
    text = (
        "NSN,Price,ship_time,depot_repair_time,Demand per year,,On "
        "hand,\n,,,,North,South,North,South\nA,9,0.02,0.1,20,10,1,2\n"
    )
    rows = solve(written(tmp_path, text))[1]
    assert [(row["base"], row["demand_rate"], row["on_hand"]) for row in rows] == [
        ("North", "20", "1"),
        ("South", "10", "2"),
    ]


def test_a_part_may_be_named_total_or_be_in_average_condition(tmp_path):
    text = "item,Condition," + HEAD.partition(",")[2]
    text += "Total pressure probe,Average,North,2,9,0.02,0.1\nSum amplifier,Total loss,North,7,8,0.01,0.3\n"
    assert len(solve(written(tmp_path, text))[1]) == 2


def test_an_unknown_item_heading_is_asked_about(tmp_path):
    path = written(tmp_path, HEAD.replace("item", "Widget") + BODY)
    code, _, remarks = solve(path)
    assert (code, '--column "Widget=item"' in remarks) == (2, True)
    assert [row["item"] for row in solve(path, "--column", "Widget=item")[1]] == ["Pump", "Pump", "Servo"]
    assert "no column" in solve(path, "--column", "Gadget=item")[2]


@pytest.mark.parametrize(
    ("text", "flags", "wanted"),
    [
        ("Part,Unit,2024-01,2024-02\nA,EA,1,3\n", (), {"A": 2}),
        ("No,Code,2024-01,2024-02,2024,Total\n1,A,1,3,4,4\n2,B,5,5,10,10\n", (), {"A": 2, "B": 5}),
        ("SKU,1,2,3,4\nA,1,2,3,6\n", (), {"A": 3}),
        ("SKU,latest,last -1,last -2\nA,1,2,6\n", (), {"A": 3}),
        ("Part,2023,,2024,\n,Nov,Dec,Jan,Feb\nA,1,2,3,6\n", (), {"A": 3}),
        ("Part,Week,Qty\nA,202401,2\nA,202404,6\n", (), {"A": 2}),
        (
            "ITEMNUM,ISSUETYPE,TRANSDATE,QUANTITY\nA,ISSUE,2024-01-09,-5\nA,RETURN,2024-02-20,2\nA,ISSUE,2024-02-21,-3\n",
            (),
            {"A": 3},
        ),
        ("Product,Date,Done\nA,2024-01-09,5\nA,2024-02-19,1\n", (), {"A": 3}),
        (
            "Material,MvT,Date,Qty\nA,261,2024-01-09,4\nA,101,2024-01-19,50\nA,311,2024-02-09,9\nA,201,2024-02-19,2\n",
            (),
            {"A": 3},
        ),
        ("NSN,Date,Qty\nA,2024-01-09,4\nA,2024-01-30,9\nA,2024-02-02,(9)\nA,2024-02-19,2\n", (), {"A": 3}),
        ("NSN,Date,Qty\nA,2024-01-09,4\nA,2024-01-30,9\nA,2024-02-19,-2\n", ("--issues", "negative"), {"A": 1}),
        ("NSN,Date,Qty\nA,2023-11-09,99\nA,2024-02-19,12\n", ("--from", "2024-01-01", "--to", "2024-04-30"), {"A": 3}),
        ("NSN,Date,Qty\nA,2024-04-09,3\n", ("--from", "2024-04-01", "--to", "2024-04-15"), {"A": 6}),
        ("NSN,Date,Drawn\nA,2024-01-09,4\nA,2024-02-19,2\n", ("--column", "Drawn=quantity"), {"A": 3}),
    ],
)
def test_other_histories(text, flags, wanted, tmp_path):
    code, rows, _ = run("fit", "demand", written(tmp_path, text), *flags)
    assert (code, means(rows)) == (0, approx(wanted))


def test_a_column_that_may_be_the_quantity_is_asked_about(tmp_path):
    code, _, remarks = run("fit", "demand", written(tmp_path, "NSN,Date,Drawn\nA,2024-01-09,4\nA,2024-02-19,2\n"))
    assert (code, '--column "Drawn=quantity"' in remarks) == (2, True)


def test_a_history_with_prices_and_lead_times_is_solved_without_a_join(tmp_path):
    history = written(tmp_path, "Part;Price;Lead time (days);2024-01;2024-02;2024-03\nA;12,5;73;4;5;6\n")
    run("fit", "demand", history, "--out", tmp_path / "items.xlsx")
    costs = ("recovery_rate=0", "buy_order_cost=5", "backorder_cost=50", "carrying_charge=20% per year")
    (row,) = run("solve", "repair-and-buy", tmp_path / "items.xlsx", *(f"--set={each}" for each in costs))[1]
    assert [float(row[name]) for name in ("demand_rate", "unit_price", "buy_lead_time")] == approx([5, 12.5, 2.4])


@pytest.mark.parametrize(
    ("text", "flags", "mean", "unit"),
    [
        ("Part,Time on wing\nA,100:30\nA,99:30\n", (), 100, "hour"),
        ("Part,Hours at removal,Reason\nA,100,Failed\nA,50,Scheduled\n", (), 150, "hour"),
        ("Part,Hours,Reason\nA,100,Leaking\nA,50,Noisy\n", (), 75, "hour"),
        ("Hours,Status,Number in state\n100,F,1\n50,S,4\n70,F,1\n", (), 185, "hour"),
        ("Part,Hours on,Hours off,Current hours\nA,500,600,\nA,600,,650\n", (), 150, "hour"),
        ("Machine,Part,Date\n1,A,2024-01-01\n2,A,2024-01-11\n1,A,2024-01-31\n1,A,2024-02-10\n", (), 35, "day"),
        ("Machine,Part,Date\n1,A,2024-01-01\n1,A,2024-01-31\n1,A,2024-03-01\n", ("--as-of", "2024-02-10"), 40, "day"),
        ("Tail,Part,Position,Hour meter\n1,A,L,100\n1,A,R,150\n1,A,L,400\n", (), 550, "hour"),
    ],
)
def test_other_records_of_lives(text, flags, mean, unit, tmp_path):
    code, (row,), _ = life(written(tmp_path, text), *flags)
    assert (code, float(row["mean"]), row["time_unit"]) == (0, approx(mean), unit)


@pytest.mark.parametrize(
    "text",
    [
        "Last OK (days),Found failed (days),Count\n,10,3\n10,,1\n",
        "Installed,Last OK,Found failed,Count\n2024-01-01,,2024-01-11,3\n2024-02-01,2024-02-11,,1\n",
    ],
)
def test_inspection_records(text, tmp_path):
    # Three of four are found failed at 10 days, so 1/4 = exp(-10 / mean).
    code, (row,), _ = life(written(tmp_path, text))
    assert (code, float(row["mean"])) == (0, approx(10 / 1.3862944, rel=1e-5))


def test_carried_numbers_and_dates_keep_their_type(tmp_path):
    text = "item;demand_rate;unit_cost;ship_time;depot_repair_time;Weight;Bin;Checked\n"
    text += "A;2,5;9;0,02;0,1;-1,5;007;2024-03-31\n"
    assert solve(written(tmp_path, text))[1][0]["Weight"] == "-1.5"
    solve(tmp_path / "list.txt", "--out", tmp_path / "out.xlsx")
    first = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()[1]
    assert first[-3:] == [-1.5, "007", datetime.date(2024, 3, 31)]


def test_an_ending_that_is_not_written_is_refused(tmp_path):
    code, _, remarks = solve(written(tmp_path, HEAD + BODY), "--out", tmp_path / "plan.xls")
    assert (code, "does not write .xls" in remarks, (tmp_path / "plan.xls").exists()) == (2, True, False)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_and_a_closed_pipe_are_messages():
    command = [sys.executable, Path(__file__).parents[2] / "main.py", "example", "fleet-budget"]
    with open("/dev/full", "w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "rotable: The output was not all written: No space left on device.\n")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as reader_gone:
        reader_gone.stdout.close()
        assert reader_gone.stderr.read().endswith("the program reading it has stopped.\n")


def test_a_formula_that_its_writer_never_worked_out_is_an_error(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        page = book.add_worksheet()
        page.write_row(0, 0, [*HEAD.strip().split(","), "on_hand"])
        for line, (name, stored) in enumerate((("A", 0), ("B", 5)), 1):
            page.write_row(line, 0, [name, "North", 20, 9000, 0.02, 0.1])
            page.write_formula(line, 6, "=2+3", None, stored)
    first, second = solve(tmp_path / "in.xlsx")[1]
    assert ("cell G2 has no stored result" in first["message"], second["on_hand"]) == (True, "5")
