import numpy as np
import pytest
from pytest import approx

from core.basics.errors import FileError
from core.cases.joining import Joined
from core.cases.reader import CaseReader
from core.data.data_set import DataSet
from core.data.importing import parts_of, with_parts
from core.files.formats.delimited import sheet_from_text
from core.models import MODELS
from core.records.estimates import with_estimates
from core.records.filling import Filling
from tests.support import run, write_rows

MONTHS = ",".join(f"2020-{month:02}" for month in range(1, 13))


def fitted(tmp_path, text, *flags):
    (tmp_path / "history.csv").write_text(text)
    code, rows, remarks = run("fit", "demand", tmp_path / "history.csv", *flags)
    return code, {row["item"]: row for row in rows}, remarks


@pytest.mark.parametrize(
    ("periods", "unit"),
    [
        ("NOV95,DEC95,JAN96", "month"),
        ("1998-03,1998-02,1998-01", "month"),
        ("Nov-99,Dec-99,Jan-00", "month"),
        ("199801,199802,199803", "month"),
        ("01/1998,02/1998,03/1998", "month"),
        ("January 1998,Feb 1998,Sept 1998", "month"),
        ("2024-01-31,2024-02-29,2024-03-31", "month"),
        ("2023Q4,Q1 2024,2024-Q2", "quarter"),
        ("2021,2022,FY23", "year"),
        ("2020-W53,2021-W01,2021-W02", "week"),
        ("Nov,Dec,Jan", "month"),
        ("P1,P2,P3", ""),
    ],
)
def test_names_of_periods(periods, unit, tmp_path):
    row = fitted(tmp_path, f"Issues by part\nPart,Description,{periods},Total\n007,Pump,1,2,6,9\n")[1]["007"]
    assert (row["mean_demand"], float(row["variance_to_mean"]), row["time_unit"]) == ("3", approx(7 / 3), unit)


def test_a_row_for_each_period(tmp_path):
    rows = fitted(tmp_path, "Month,007,Valve\n2020-01,1,0\n2020-02,2,0\n2020-03,6,3\n")[1]
    assert (rows["007"]["mean_demand"], rows["Valve"]["mean_demand"]) == ("3", "1")


def test_a_blank_is_missing_unless_said_to_be_zero(tmp_path):
    text = "item,JAN96,FEB96,MAR96,APR96\nA,2,4,,\n"
    _, rows, remarks = fitted(tmp_path, text)
    assert (rows["A"]["mean_demand"], rows["A"]["periods_missing"], "2 blank cells taken as missing" in remarks) == (
        "3",
        "2",
        True,
    )
    assert fitted(tmp_path, text, "--blank", "zero")[1]["A"]["mean_demand"] == "1.5"


def test_zeros_single_demands_returns_and_trends(tmp_path):
    lines = {
        "none": [0] * 12,
        "once": [0] * 11 + [12],
        "even": [5] * 12,
        "back": [3, -2] + [3] * 10,
        "up": range(12),
        "unknown": [""] * 12,
    }
    code, rows, _ = fitted(
        tmp_path, f"item,{MONTHS}\n" + "".join(f"{name},{','.join(map(str, cells))}\n" for name, cells in lines.items())
    )
    found = {
        name: (row["mean_demand"], row["variance_to_mean"], row["demand_distribution"], row["status"])
        for name, row in rows.items()
    }
    assert (found["none"], found["once"], found["even"]) == (
        ("0", "", "poisson", "warning"),
        ("1", "12", "negative-binomial", "warning"),
        ("5", "0", "poisson", "ok"),
    )
    assert (
        "1 negative quantity" in rows["back"]["message"],
        "rising" in rows["up"]["message"],
        "rising" in rows["once"]["message"],
    ) == (True, True, False)
    assert (code, rows["unknown"]["status"]) == (1, "error")


def test_the_trend_follows_time_not_the_order_of_columns(tmp_path):
    assert (
        "falling"
        in fitted(tmp_path, f"item,{','.join(MONTHS.split(',')[::-1])}\nA,{','.join(map(str, range(12)))}\n")[1]["A"][
            "message"
        ]
    )


def test_steady_poisson_demand_seldom_raises_a_flag(tmp_path):
    demands = np.random.default_rng(1).poisson(4, (400, 12))
    rows = fitted(
        tmp_path,
        f"item,{MONTHS}\n" + "".join(f"p{row},{','.join(map(str, cells))}\n" for row, cells in enumerate(demands)),
    )[1].values()
    assert [float(row["variance_to_mean"]) for row in rows] == approx(
        demands.var(axis=1, ddof=1) / demands.mean(axis=1)
    )
    assert 8 <= sum(row["demand_distribution"] != "poisson" for row in rows) <= 34
    assert sum("clearly" in row["message"] for row in rows) <= 10


def test_dated_issues_fill_empty_months_with_zero_and_ask_about_the_order(tmp_path):
    text = "NSN,Issue date,Qty\nA,02/01/2024,2\nA,03/01/2024,1\nB,05/04/2024,8\n"
    assert fitted(tmp_path, text)[0] == 2
    rows = fitted(tmp_path, text, "--date-order", "dmy")[1]
    assert (rows["A"]["mean_demand"], rows["A"]["variance_to_mean"], rows["B"]["mean_demand"]) == ("0.75", "3", "2")
    assert fitted(tmp_path, text + "B,25/04/2024,4\n")[1]["B"]["mean_demand"] == "3"


def test_the_output_feeds_a_model(tmp_path):
    rows = list(fitted(tmp_path, f"item,{MONTHS}\nA,{'2,' * 11}3\nB,{'0,' * 11}9\n")[1].values())
    costs = [
        f"--set={name}={text}"
        for name, text in run("example", "repair-and-buy")[1][0].items()
        if text and name not in ("item", "demand_rate", "variance_to_mean")
    ]
    code, out, _ = run("solve", "repair-and-buy", write_rows(tmp_path / "in.csv", rows), "--set=time_unit=year", *costs)
    assert (code, [row["demand_rate"] for row in out]) == (0, ["25", "9"])


def estimated(text, *fillings, sites=""):
    model = MODELS["fleet-budget"]
    sheets = [sheet_from_text("list", each) for each in (text, sites) if each]
    joined = Joined(model, with_parts(DataSet("list", {}, "year"), parts_of(model, sheets)))
    reader = CaseReader(model, with_estimates(joined, model.parameters["demand_rate"], fillings, 0)[0])
    return [
        [finder.find("demand_rate") for finder in reader.item(index).finders] for index in range(reader.joined.count)
    ]


def test_joining_keeps_rows_without_a_record_and_never_gives_each_base_the_whole_demand():
    filling = Filling("a", "", {"demand_rate": "12 per year"})
    assert estimated("item,base,Failures per year\nA,North,5\nB,North,7\n", filling) == [[12], [7]]
    with pytest.raises(FileError, match="at which base"):
        estimated("item,base\nA,North\nA,South\n", filling)
    parts, sites = "item,mtbf\nA,100\nB,100\n", "base,systems,operating_hours\nNorth,3,50\nSouth,1,50\n"
    assert estimated(parts, filling, sites=sites) == [[9, 3], [1.5, 0.5]]
    assert estimated(parts, Filling("b", "south", {"demand_rate": "4"}), sites=sites) == [[1.5, 0.5], [1.5, 4]]


@pytest.mark.parametrize(
    "text",
    [
        "item,Year,Month,Qty\nA,2023,11,4\nA,2023,12,4\nA,2024,1,4\n",
        "item,Year,Month,Qty\nA,2023,Nov,4\nA,2023,Dec,4\nA,2024,Jan,4\n",
        "item,Year,Jan,Feb,Mar\nA,2023,4,4,4\nA,2024,4,4,4\nB,2022,1,1,1\n",
        "item,Year,Qty\nA,2023,4\nA,2024,4\n",
        "item,JAN96,FEB96\nA,4,4\nTotal,4,4\n",
    ],
)
def test_a_year_column_and_a_row_of_totals(text, tmp_path):
    rows = fitted(tmp_path, text)[1]
    assert (rows["A"]["mean_demand"], "Total" in rows) == ("4", False)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("NSN,Month,Qty\nA,Dec,2\nA,Jan,2\n", "the month has no year"),
        ("item,5-Jan,12-Jan,19-Jan\nA,1,2,3\n", "needs columns named for periods"),
        ("item,Date,Qty\nA,2024-01-05,2\nA,2024-01-06,2\n,2024-02-05,2\n", "row 4, column item: it is empty"),
        ("Thing,Date,Qty\nPump,2024-01-05,2\nValve,2024-03-05,5\n", '"Thing" may be the item'),
    ],
)
def test_what_cannot_be_told_is_said(text, said, tmp_path):
    assert said in fitted(tmp_path, text)[2]
