"""The readers of each kind of file: against a second reader, on random tables, and on damaged files."""

import datetime
import io
import random
import zipfile
from html import escape
from pathlib import Path

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from core.basics.errors import FileError
from core.files.formats.number_formats import format_of
from core.files.opening import sheets_from_bytes
from tests.reading_cases import FOLDER, HISTORIES, LISTS, LIVES
from tests.support import run

DATA = Path(__file__).parents[1] / "data"


def random_table(draw, letters="abcXYZ é<&\"'_x0041_,;"):
    def word():
        return "w" + "".join(draw.choices(letters, k=draw.randint(0, 9))) + "z"

    def cell():
        return draw.choice((word(), draw.randint(-99, 10**9), round(draw.uniform(0, 500), draw.randint(1, 6))))

    width = draw.randint(2, 7)
    return [[word() for _ in range(width)], *([cell() for _ in range(width)] for _ in range(draw.randint(1, 12)))]


def as_texts(table):
    return tuple(tuple(cell if isinstance(cell, str) else f"{cell:.15g}" for cell in row) for row in table)


def as_xlsx(table, **options):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, options) as book:
        page, dated = book.add_worksheet(), book.add_format({"num_format": "d mmm yy"})
        for line, row in enumerate(table):
            for place, cell in enumerate(row):
                page.write(line, place, cell, dated if isinstance(cell, datetime.date) else None)
    return output.getvalue()


def repacked(content, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            target.writestr(*change(name, source.read(name)))
    return output.getvalue()


@pytest.mark.parametrize("seed", range(20))
def test_a_random_workbook_reads_as_it_does_in_a_second_reader(seed):
    draw = random.Random(seed)
    table = random_table(draw)
    table[1][0] = datetime.date(1950, 1, 1) + datetime.timedelta(draw.randint(0, 30000))
    content = as_xlsx(table, constant_memory=seed % 2, date_1904=seed % 3 == 0)
    second = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    second[1][0] = second[1][0].isoformat()
    assert sheets_from_bytes("t", content)[0].rows == as_texts(second)


def test_the_parts_of_a_workbook_may_have_any_names():
    def renamed(name, content):
        for old, new in (
            ("xl/", "book/"),
            ("workbook.xml", "main.xml"),
            ("sharedStrings.xml", "t.xml"),
            ("styles.xml", "s.xml"),
        ):
            name = name.replace(old, new)
            content = content.replace(old.encode(), new.encode()) if name.endswith(".rels") else content
        return name, content

    content = as_xlsx([["a", "b"], [datetime.date(2024, 3, 1), 2]])
    assert sheets_from_bytes("t", repacked(content, renamed))[0].rows == (("a", "b"), ("2024-03-01", "2"))


@pytest.mark.parametrize("seed", range(20))
def test_a_random_table_reads_back_from_a_web_page_and_from_lined_up_text(seed):
    draw = random.Random(seed)
    texts = as_texts(random_table(draw, "abcXYZé<&\"'"))
    page = "<table>" + "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) for row in texts)
    assert sheets_from_bytes("t", page.encode())[0].rows == texts
    sides = [draw.choice((str.ljust, str.rjust)) for _ in texts[0]]
    widths = [max(map(len, column)) + draw.randint(0, 4) for column in zip(*texts, strict=True)]
    lines = (
        "  ".join(side(cell, width) for cell, side, width in zip(row, sides, widths, strict=True)) for row in texts
    )
    assert sheets_from_bytes("t", "\n".join(lines).encode())[0].rows == texts


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("General", 1.5, "1.5"),
        ("0.0%", 0.125, "12.5%"),
        ('0"%"', 20, "20%"),
        ("0\\ \\d\\a\\y\\s", 5, "5 days"),
        ('General" hrs"', 900, "900 hrs"),
        ('0.0"/month"', 2, "2 / month"),
        ('#,##0.00 "kg";[Red]-0', 2, "2"),
        ("[$€-407] #,##0.00", 12.5, "12.5"),
        ('_("$"* #,##0_);_("$"* \\(#,##0\\)', 12, "12"),
        ("[h]:mm", 51.4375, "1234.5 hours"),
        ("mmm-yy", 45292, "2024-01-01"),
        ('"P-"0000', 12, "P-0012"),
        ("00000", 1234567, "1234567"),
        ("0.00E+00", 1500, "1500"),
    ],
)
def test_what_a_number_format_adds(code, value, text):
    assert format_of(code)[0](value) == text


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods", "xml"])
def test_each_kind_of_workbook_shows_the_same_cells(suffix):
    (sheet,) = sheets_from_bytes("t", (DATA / f"made-up-cells.{suffix}").read_bytes())
    assert sheet.rows[1:] == (
        ("0000-00-001-2345", "North", "20%", "5 days", "2024-03-31", "1234.5 hours", "1.125"),
        ("0000-00-001-2345", "South", "40%", "6 days", "2024-04-01", "12 hours", "#DIV/0!"),
    )
    assert (sheet.hidden, sheet.currency) == ({3}, "$")


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7 ...", "a PDF"),
        (b'[{"item": 1}]', "JSON"),
        (b"<?xml version='1.0'?><a/>", "XML"),
        (b"\x7fELF\x02\x01 program", "format"),
    ],
)
def test_an_unknown_format_is_named(content, kind):
    with pytest.raises(FileError, match=kind):
        sheets_from_bytes("t", content)


def damaged(draw, content):
    pieces = (
        b"9" * 12,
        b"-1",
        b"<",
        b'"',
        b"\n",
        b",",
        b"|",
        b"  ",
        b"Total",
        b"2024-13",
        b"1e999",
        b"",
        b"\xff",
        b"0",
    )
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(content) + 1)
        borrowed = content[draw.randrange(len(content) + 1) :][: draw.randint(1, 40)]
        content = content[:start] + draw.choice((*pieces, borrowed)) + content[start + draw.randint(0, 6) :]
    return content


@pytest.mark.parametrize(
    "path",
    [*(FOLDER / name for name in (*LISTS, *HISTORIES, *LIVES)), *sorted(DATA.glob("made-up-cells.*"))],
    ids=lambda path: path.name,
)
def test_a_damaged_file_gets_an_answer_or_a_refusal(path, tmp_path, rounds=12):
    draw, content = random.Random(path.name), path.read_bytes()
    command = ("fit", "demand") if path.name in HISTORIES else ("fit", "life", "--distribution=exponential")
    if path.name not in (*HISTORIES, *LIVES):
        command = ("solve", "fleet-budget", "--set=budget=1000")
    for _ in range(rounds):
        if content.startswith(b"PK"):
            changed = repacked(
                content, lambda name, part: (name, damaged(draw, part) if draw.random() < 0.15 else part)
            )
        else:
            changed = damaged(draw, content)
        (tmp_path / "file").write_bytes(changed)
        code, rows, remarks = run(*command, tmp_path / "file")
        assert rows if code == 0 else code in (1, 2) and "rotable: " in remarks
