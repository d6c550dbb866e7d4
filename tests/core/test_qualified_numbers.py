"""Lists in which something beside a number changes what it means. All data is made up."""

import pytest
import xlsxwriter
from pytest import approx

from core.files.formats.number_formats import format_of
from tests.support import run

HEAD = "Part,Unit price,Annual demand,Repair TAT (days)\n"
COLUMNS = ["Part", "Unit price", "Annual demand", "Repair TAT (days)"]


def solve(path, *flags):
    code, rows, remarks = run("solve", "fleet-budget", path, "--set=budget=20000", "--set=ship_time=0", *flags)
    return code, [row for row in rows if row["base"] != "depot"], remarks


def read(path, *flags):
    """Each item's price, yearly demand and days in repair."""
    code, rows, remarks = solve(path, *flags)
    assert code == 0, remarks
    names = {"unit_cost": 1, "demand_rate": 1, "depot_repair_time": 365}
    return {row["item"]: approx([float(row[name]) * size for name, size in names.items()]) for row in rows}


def written(tmp_path, text):
    (tmp_path / "list.txt").write_text(text, encoding="utf-8")
    return tmp_path / "list.txt"


def workbook(tmp_path, rows, formats=()):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        page = book.add_worksheet()
        for place, code in dict(formats).items():
            page.set_column(place, place, None, book.add_format({"num_format": code}))
        for line, row in enumerate(rows):
            page.write_row(line, 0, row)
    return tmp_path / "list.xlsx"


WANTED = {"A": [1250, 12, 28], "B": [4.5, 1200, 14]}
BODY = "A,1250,12,28\nB,4.5,1200,14\n"
THOUSANDS = "A,1.25,12,28\nB,0.0045,1200,14\n"
SAME = {
    "SAP's price unit": "Material,Standard price,Price unit,Annual demand,TAT (days)\n"
    "A,1250,1,12,28\nB,450,100,1200,14\n",
    "a price unit of 1": "Material,Price unit,Moving price,Annual demand,TAT (days)\nA,1,1250,12,28\nB,1,4.5,1200,14\n",
    "per dozen": "Part,Price,Per,Annual demand,TAT (days)\nA,1250,,12,28\nB,54,12,1200,14\n",
    "a cost unit in words": "Part,Unit cost,Cost unit,Annual demand,TAT (days)\n"
    "A,1250,each,12,28\nB,450,per 100,1200,14\n",
    "per 100 in a heading": HEAD.replace("Unit price", "Price per 100") + "A,125000,12,28\nB,450,1200,14\n",
    "a unit of demand": HEAD[:-1] + ",Demand unit\nA,1250,12,28,EA\nB,4.5,1200,14,EA\n",
    "a block with a title": HEAD + "A,1250,12,28\n\nSeals\n" + HEAD + "B,4.5,1200,14\n",
    "the only price": "Part,Price unit,Annual demand,TAT (days)\n" + BODY,
    "SAP's list under its title": "20.12.2026     Dynamic List Display     1\n-----------------\n"
    "|Material |Standard price|  Per|Annual demand|TAT (days)|\n|---------------|\n"
    "|A        |     1.250,00 |    1|          12 |       28 |\n"
    "|B        |     4.500,00 |1.000|       1.200 |       14 |\n",
    "thousands in a heading": HEAD.replace("price", "price ($000)") + THOUSANDS,
    "thousands of euros": HEAD.replace("price", "price k€") + THOUSANDS,
    "millions": HEAD.replace("price", "price (£m)") + "A,0.00125,12,28\nB,0.0000045,1200,14\n",
    "thousands in a title": "All prices in $000\n\n" + HEAD + THOUSANDS,
    "thousands in words": "Spares (in thousands of dollars)\n\n" + HEAD + THOUSANDS,
    "thousands in a note": HEAD + THOUSANDS + "\nNote: prices are in £'000\n",
    "thousands in a row of units": HEAD + ",$000,ea,days\n" + THOUSANDS,
    "thousands said twice": HEAD.replace("price", "price ($000)") + "A,1.25k,12,28\nB,0.0045,1200,14\n",
    "an amount in a title": "Prices for a budget of $500k\nStock value in $000,77\n\n" + HEAD + BODY,
    "another column's thousands": "Stock values in $000\n\nPart,Price,Annual demand,TAT (days),Stock value\n" + BODY,
    "a column of time units": "Part,Price,Annual demand,Repair TAT,TAT unit\nA,1250,12,28,days\nB,4.5,1200,2,Weeks\n",
    "units beside each": "Part,Price,Demand,Per,TAT,Unit\nA,1250,1,month,4,wk\nB,4.5,1200,year,14,d\n",
    "usage over two years": "Part,Price,Usage last 24 months,TAT (days)\nA,1250,24,28\nB,4.5,2400,14\n",
    "demand over three years": "Part,Price,Demand (3 years),TAT (days)\nA,1250,36,28\nB,4.5,3600,14\n",
    "a block in another order": HEAD
    + "A,1250,12,28\n\nPart,Annual demand,Unit price,Repair TAT (days)\nB,1200,4.5,14\n",
    "a block in other units": HEAD + "A,1250,12,28\nPart,Price,Monthly demand,TAT (weeks)\nB,4.5,100,2\n",
    "a header of three rows": "Part,Unit,Annual,Repair\n,price,demand,TAT\n,$,ea/yr,days\n" + BODY,
    "a row of all parts": HEAD + BODY + "All parts,1254.5,1212\n",
    "one currency written two ways": HEAD + "A,$1250,12,28\nB,4.5 USD,1200,14\n",
    "marks on a web page": "<style>.key {display: none}</style><table><tr><th>"
    + "<th>".join(COLUMNS)
    + "<tr><td>A<sup>a</sup><td>$1250<sup>2</sup><td><span class=key>0012</span>12<td>28"
    + '<tr><td>B<td><s><b>6</b></s>4.5<td><del>9</del>1200<td><span style="display:none">0014</span>14</table>',
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_list_and_its_export(form, tmp_path):
    assert read(written(tmp_path, SAME[form])) == WANTED
    solve(tmp_path / "list.txt", "--out", tmp_path / "plan.csv")
    assert read(tmp_path / "plan.csv") == WANTED


@pytest.mark.parametrize(
    ("title", "code", "prices"),
    [
        ("", '$0.00"k"', (1.25, 0.0045)),
        ("", '$#,##0.0,"k"', (1250, 4.5)),
        ("Prices in $000", "#,##0.0,", (1250, 4.5)),
        ("Prices in $000", '0.0"k"', (1.25, 0.0045)),
        ("Prices in $000", "0.00", (1.25, 0.0045)),
    ],
)
def test_thousands_count_once_in_a_workbook(title, code, prices, tmp_path):
    rows = [[title], [], COLUMNS, ["A", prices[0], 12, 28], ["B", prices[1], 1200, 14]]
    assert read(workbook(tmp_path, rows, {1: code})) == WANTED


def test_metres_are_not_millions():
    assert [format_of(code)[0](2.5) for code in ('0.0" m"', '$0.0"m"')] == ["2.5", "2500000"]


def test_struck_text_and_footnote_marks_in_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        page = book.add_worksheet()
        for line, row in enumerate([COLUMNS, ["A", 0, 12, 28], ["B", 0, 1200, 14]]):
            page.write_row(line, 0, row)
        page.write_rich_string(1, 1, "1250", book.add_format({"font_script": 1}), "2")
        page.write_rich_string(2, 1, book.add_format({"font_strikeout": True}), "6", book.add_format(), "4.5")
    assert read(tmp_path / "list.xlsx") == WANTED


def test_a_unit_in_the_format_is_not_said_to_be_lacking(tmp_path):
    path = workbook(tmp_path, [[*COLUMNS[:3], "TAT"], ["A", 1250, 12, 4], ["B", 4.5, 1200, 2]], {3: '0" wks"'})
    assert (read(path), "Read in years" in solve(path)[2]) == (WANTED, False)


@pytest.mark.parametrize(
    ("text", "said", "flag"),
    [
        (HEAD + "A,$1250,12,28\nB,€4.5,1200,14\n", "more than one currency", "--one-currency"),
        (HEAD[:-1] + ",Currency\nA,1250,12,28,USD\nB,4.5,1200,14,JPY\n", '"USD", "JPY"', "--one-currency"),
        (HEAD[:-1] + ",Per\nA,1250,12,28,2\nB,4.5,1200,14,4\n", '--column "Per="', "--column=Per="),
        (
            "Part,Unit,Annual,Repair\n,price,demand,time\n,$,ea/yr,days\n" + BODY,
            '--column "Repair time (days)=depot_repair_time"',
            "--column=Repair time (days)=depot_repair_time",
        ),
        (
            "Part,Price,Annual demand,TAT (days),Usage last 24 months\nA,1250,12,28,7\nB,4.5,1200,14,8\n",
            None,
            "--column=Usage last 24 months=",
        ),
    ],
)
def test_a_doubt_is_refused_and_its_flag_settles_it(text, said, flag, tmp_path):
    code, _, remarks = solve(written(tmp_path, text))
    assert (code, said in remarks) == (2, True) if said else read(tmp_path / "list.txt") == WANTED
    assert read(tmp_path / "list.txt", flag) == WANTED


@pytest.mark.parametrize(
    ("heading", "name", "body"),
    [
        ("Worth ($000)", "unit_cost", THOUSANDS),
        ("Average yearly use (last 3 years)", "demand_rate", BODY),
        ("Drawn in 2 years", "demand_rate", "A,1250,24,28\nB,4.5,2400,14\n"),
    ],
)
def test_a_column_that_the_user_names_keeps_its_scale(heading, name, body, tmp_path):
    head = HEAD.replace("Unit price" if name == "unit_cost" else "Annual demand", heading)
    assert read(written(tmp_path, head + body), f"--column={heading}={name}") == WANTED


def test_a_second_table_with_other_columns_is_refused(tmp_path):
    code, _, remarks = solve(written(tmp_path, HEAD + BODY + "\nPart,Unit price,MTBF,Repair TAT (days)\nC,1,900,3\n"))
    assert (code, "row 5 starts another table" in remarks) == (2, True)


def test_a_second_block_with_a_scale_in_its_title_is_refused(tmp_path):
    code, _, remarks = solve(written(tmp_path, HEAD + BODY + "\nPrices in $000\n" + HEAD + "C,1,9,3\n"))
    assert (code, "row 5 gives other units" in remarks) == (2, True)


def test_a_part_number_is_no_total_even_if_the_sums_agree(tmp_path):
    assert list(read(written(tmp_path, HEAD + "A,10,4,30\nB,20,6,30\nSUM-3,30,10,60\nAVG-4,7,7,7\n")))[2:] == [
        "SUM-3",
        "AVG-4",
    ]


@pytest.mark.parametrize("text", [HEAD + "A,1250²,12,28\n", SAME["marks on a web page"].replace(">2<", ">99<")])
def test_raised_digits_that_may_be_a_power_or_cents_are_refused(text, tmp_path):
    assert "is not a number" in solve(written(tmp_path, text))[1][0]["message"]
