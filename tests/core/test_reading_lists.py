"""A list as people really save it gives the result of a clean one, or a message that names the cause."""

import csv
import io
import re
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from core.files import sheet
from core.models import MODELS
from tests.support import run, write_rows

DATA = Path(__file__).parents[1] / "data"
HEADER = (
    "item,periods,demand_probability,processing_cost,holding_cost,surplus_cost,set_aside_cost,delay_cost,delivery_cost"
)


def grid_of(name):
    rows = [row | {"item": f"00{row['item']} é"} for row in run("example", name)[1]]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def as_csv(grid, delimiter=",", ending="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(grid)
    return text.getvalue()


def numbers_changed(grid, change, where=""):
    def cell(name, text):
        return change(text) if re.fullmatch(r"[\d.]+", text) and re.search(where, name) else text

    return [grid[0], *([cell(*pair) for pair in zip(grid[0], row, strict=True)] for row in grid[1:])]


def as_xlsx(grid):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        page = book.add_worksheet()
        for line, row in enumerate(numbers_changed(grid, float)):
            page.write_row(line + 2, 1, row)
    return output.getvalue()


FORMS = {
    "byte-order mark": lambda grid: as_csv(grid).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda grid: as_csv(grid, "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda grid: as_csv(grid).encode("utf-16-le"),
    "Windows code page": lambda grid: as_csv(grid).encode("cp1252"),
    "old Mac line ends": lambda grid: as_csv(grid, ending="\r").encode(),
    "decimal commas": lambda grid: as_csv(numbers_changed(grid, lambda text: text.replace(".", ",")), ";").encode(),
    "sep line": lambda grid: ("sep=|\n" + as_csv(grid, "|")).encode(),
    "currency": lambda grid: as_csv(numbers_changed(grid, lambda text: f"${float(text):,.2f}", "cost$")).encode(),
    "percent": lambda grid: as_csv(
        numbers_changed(grid, lambda text: f"{float(text):.1%}", "fraction|probab|recovery")
    ).encode(),
    "case and spaces": lambda grid: as_csv(
        [[f" {name.upper().replace('_', ' ')} " for name in grid[0]], *numbers_changed(grid, " {} ".format)[1:]]
    ).encode(),
    "title and empty rows": lambda grid: as_csv([["Spares, 2026"], [], grid[0], [""] * 4, *grid[1:], []]).encode(),
    "workbook": as_xlsx,
}


def solve(tmp_path, name, content, *flags):
    (tmp_path / "list").write_bytes(content if isinstance(content, bytes) else content.encode())
    return run("solve", name, tmp_path / "list", *flags)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("form", FORMS)
def test_each_template_in_each_form(name, form, tmp_path):
    grid = grid_of(name)
    code, rows, _ = solve(tmp_path, name, FORMS[form](grid))
    assert (code, rows) == (0, solve(tmp_path, name, as_csv(grid))[1])
    assert rows[0]["item"] == grid[1][0]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks_find_their_sheet_and_keep_stock_numbers(suffix):
    code, rows, remarks = run("solve", "on-site-spares", DATA / f"made-up-parts.{suffix}")
    assert (code, [(row["item"], row["spares"]) for row in rows]) == (0, [("00123", "6"), ("5961012345678", "1")])
    assert '"Parts" was read' in remarks


def test_zeros_from_a_number_format_and_error_cells_are_seen(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        page = book.add_worksheet()
        page.write_row(0, 0, [*HEADER.split(","), "longest_interval"])
        page.write_row(1, 1, [50, 0.1, 1, 0.1, 250, 20, 50, 100])
        page.write(1, 0, 12345, book.add_format({"num_format": "00-000-0000"}))
        page.write_formula(1, 9, "=1/0", None, "#DIV/0!")
    (row,) = run("solve", "on-site-spares", tmp_path / "in.xlsx")[1]
    assert (row["item"], row["status"], "column longest_interval" in row["message"]) == ("00-001-2345", "error", True)


def test_synonyms_and_units_in_headings(tmp_path):
    text = (
        "Part No.,MTBF (weeks),Lead time "
        "[days],life_distribution,Shape,policy,order_cost,rush_order_cost,Downtime cost per year,Bin\n"
        "A,20,35,gamma,2,swap,1,3,0.5214285714285714,07\n"
    )
    (row,) = solve(tmp_path, "order-timing", text, "--set", "time_unit=week")[1]
    assert (row["item"], row["order_at"][:7], row["lead_time"], row["Bin"]) == ("A", "11.7050", "5", "07")


@pytest.mark.parametrize(
    ("text", "code", "cause"),
    [
        (HEADER.replace(",", ";") + "\nA;50;1;1;1;1.250;20;50;100", 1, "could be 1250"),
        (HEADER + "\nA,50,0,1,1,0.1,250,20,50,100", 1, "more cells than the header"),
        (HEADER + "\nA,50,0.1,1,0.1,250,20,50,100\nTotal,50", 0, "1 total or average (row 3)"),
        (HEADER + '\n"A,50,0.1,1,0.1,250,20,50,100\nB,1', 2, "row 2: a quotation mark is never closed"),
        (HEADER + ",Periods\nA,50,0.1,1,0.1,250,20,50,100,9", 2, "both give periods"),
        (HEADER + " (per tonne)\nA,50,0.1,1,0.1,250,20,50,100", 2, "unit in the heading"),
        (HEADER.replace("bility", "bility (%)") + "\nA,50,0.1,1,0.1,250,20,50,100", 2, "may be shares"),
        (HEADER, 2, "no rows"),
        ("", 2, "is empty"),
        ("\x00\x01\x02binary", 2, "not"),
        ("PK\x03\x04 cut short", 2, "can't be read as a workbook"),
    ],
)
def test_what_is_in_doubt_is_named(text, code, cause, tmp_path):
    found, _, remarks = solve(tmp_path, "on-site-spares", text)
    assert (found, cause in remarks) == (code, True)


def test_the_decimal_mark_is_taken_from_the_other_cells_or_from_the_flag(tmp_path):
    header = HEADER.replace(",", ";")
    assert solve(tmp_path, "on-site-spares", header + "\nA;50;0,1;1;1;1.250;20;50;100")[1][0]["surplus_cost"] == "1250"
    assert (
        solve(tmp_path, "on-site-spares", header + "\nA;50;1;1;1;1.250;20;50;100", "--decimal", ".")[1][0][
            "surplus_cost"
        ]
        == "1.25"
    )


def test_a_guessed_code_page_is_said_and_can_be_given(tmp_path):
    content = f"{HEADER}\nНасос,50,0.1,1,0.1,250,20,50,100".encode("cp1251")
    assert "not UTF-8" in solve(tmp_path, "on-site-spares", content)[2]
    assert solve(tmp_path, "on-site-spares", content, "--encoding", "cp1251")[1][0]["item"] == "Насос"


def test_an_item_is_one_however_its_name_is_spaced(tmp_path):
    one, two = run("example", "base-spares")[1]
    path = write_rows(tmp_path / "in.csv", [one | {"item": "Oil pump"}, two | {"item": "OIL\xa0pump"}])
    assert run("solve", "base-spares", path)[1][0]["cost_rate"].startswith("38.588")


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_text_stays_text_in_exports_and_comes_back_as_typed(suffix, tmp_path):
    names = ["=1+1", "+7", "-x", "@a", "'=b", "007", 'é, "q"', "<r>x</r>", "1.125"]
    (row,) = run("example", "on-site-spares")[1]
    source = write_rows(
        tmp_path / "in.csv", [row | {"item": "'" * name.startswith("'") + name, "=note": "=A1"} for name in names]
    )
    out = tmp_path / f"out.{suffix}"
    assert run("solve", "on-site-spares", source, "--out", out)[0] == 0
    if suffix == "xlsx":
        assert [cells[0] for cells in CalamineWorkbook.from_path(out).get_sheet_by_index(0).to_python()[1:]] == names
        assert b"<f>" not in zipfile.ZipFile(out).read("xl/worksheets/sheet1.xml")
    else:
        text = out.read_bytes().decode()
        assert text.startswith("\ufeff")
        assert not re.search(r"(^|[,\t])[=+@-]", text, re.MULTILINE)
    assert run("solve", "on-site-spares", out)[1] == run("solve", "on-site-spares", source)[1]


def test_limits_are_refused(tmp_path):
    assert "limit of 200,000 rows" in solve(tmp_path, "on-site-spares", HEADER + "\na,1" * (sheet.MOST_ROWS + 100))[2]
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        page = book.add_worksheet()
        page.write("A1", "item")
        page.write("XFD1048576", "stray")
    assert "clear stray cells" in run("solve", "on-site-spares", tmp_path / "far.xlsx")[2]
    with (
        zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as member,
    ):
        for _ in range(41):
            member.write(bytes(10**7))
    assert "limit of 400 MB" in run("solve", "on-site-spares", tmp_path / "big.xlsx")[2]
    with zipfile.ZipFile(tmp_path / "far.ods", "w") as archive:
        cell = '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
        ends = "</table:table-row></table:table>"
        archive.writestr(
            "content.xml", f'<table:table><table:table-row table:number-rows-repeated="90000">{cell}{ends}'
        )
    assert "limit of 8,000,000 cells" in run("solve", "on-site-spares", tmp_path / "far.ods")[2]


def test_names_that_differ_only_in_punctuation_are_pointed_out(tmp_path):
    one, two = run("example", "base-spares")[1]
    path = write_rows(tmp_path / "in.csv", [one | {"item": "12-345"}, two | {"item": "12345"}])
    assert "spell them alike" in run("solve", "base-spares", path)[2]
