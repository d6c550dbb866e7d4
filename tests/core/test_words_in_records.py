"""Records in which words say what counts as demand, or as a failure. All data is made up."""

import pytest
from pytest import approx

from tests.support import run


def fit(tmp_path, kind, text, *flags):
    (tmp_path / "records.csv").write_text(text, encoding="utf-8")
    return run("fit", kind, tmp_path / "records.csv", *["--distribution=exponential"] * (kind == "life"), *flags)


def mean(tmp_path, kind, text, *flags):
    code, rows, remarks = fit(tmp_path, kind, text, *flags)
    assert (code, len(rows)) == (0, 1), remarks
    return float(rows[0]["mean" if kind == "life" else "mean_demand"])


def ledger(heading, issue, *others):
    """Issues of 2, 3 and 1 in three months, and a row of 50 for each other movement."""
    rows = [f"A,2024-0{month}-15,{count},{issue}" for month, count in ((1, 2), (2, 3), (3, 1))]
    return "\n".join([f"Part,Date,Qty,{heading}", *rows, *(f"A,2024-02-20,50,{other}" for other in others)])


MONTHS = "Jan-24,Feb-24,Mar-24"
TWO_A_MONTH = [
    ledger("Type", "Issue", "Receipt"),
    ledger("Xyz", "Issue", "Receipt", "Transfer out"),
    ledger("Type", "261", "101"),
    ledger("In/Out", "OUT", "IN"),
    ledger("I/O", "O", "I"),
    ledger("Type", "I", "R"),
    ledger("Movement", "Issue", "GRN", "Stock take", "Receipt reversal"),
    ledger("Status", "Done", "Cancelled"),
    ledger("Void", "", "x"),
    ledger("From,To,Status", "WH/Stock,Customers,Done", "Vendors,WH/Stock,Done", "WH/Stock,Customers,Cancelled"),
    ledger("Description", "Transfer pump"),
    ledger("Remarks", "fitted in cab").replace("1,fitted in cab", "1,urgent"),
    "Date,Part,Received,Issued,Balance\n2024-01-01,A,,,9\n2024-01-05,A,,2,7\n2024-01-20,A,10,,17\n2024-03-11,A,,4,13\n",
    "Date,Part,In,Out\n2024-01-05,A,,2\n2024-01-20,A,10,\n2024-03-11,A,,4\n",
    "Part,Date,Qty,UoM\nA,2024-01-05,2,EA\nA,2024-03-11,1,BOX/4\n",
    "Part,Date,Qty,UoM\nA,2024-01-05,2,BOX/100\nA,2024-03-11,4,BOX/100\n",
    "Part,Date,Qty,Unit\nA,2024-01-05,2,1 Sqn\nA,2024-03-11,4,2 Sqn\n",
    "Part,Date,Qty\nA,2024-01-05,2\n\nPart,Qty,Date\nA,4,2024-03-11\n",
    f"Part,Key figure,{MONTHS}\nA,Demand,1,2,3\n,Receipts,10,0,0\n,Stock,9,7,4\n",
    f"Part,Row,{MONTHS}\nA,Issues,1,2,3\nA,Closing stock,9,7,4\n",
    f"Part,Row,{MONTHS}\nA,Actual,1,2,3\nA,Plan,9,7,4\n",
    f"Part,UoM,{MONTHS}\nA,EA,1,0,1\nA,PR,0,1,1\n",
    "Part,Jan-24,,Feb-24,,Mar-24,\n,Qty,Value,Qty,Value,Qty,Value\nA,1,100,2,200,3,300\n",
    "Part,Jan-24,Jan-24,Feb-24,Feb-24\nPart,In,Out,In,Out\nA,9,1,0,3\n",
    "Part,Jan-24 Qty,Jan-24 Value,Feb-24 Qty,Feb-24 Value\nA,1,100,3,300\n",
]


@pytest.mark.parametrize("text", TWO_A_MONTH)
def test_only_issues_are_demand(text, tmp_path):
    assert mean(tmp_path, "demand", text) == approx(2)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (ledger("Movement", "Issue", "ZX"), ("--means", "ZX=other")),
        (ledger("Type", "Issue", "Replen"), ("--means", "Replen=other")),
        (ledger("Transaction", "Issue", ""), ("--means", "(empty)=other")),
        (ledger("From,To", "Stock,Customers", "Shelf,Stock"), ("--means", "Shelf → Stock=other")),
        ("Part,Date,No. drawn\nA,2024-01-05,2\nA,2024-03-11,4\n", ("--column", "No. drawn=quantity")),
        ("Part,Date,Amount\nA,2024-01-05,2\nA,2024-03-11,4\n", ("--column", "Amount=quantity")),
        (ledger("Remarks", "", "Opening balance"), ("--column", "Remarks=movement", "--means", "*=issue")),
        (f"Part,Key figure,{MONTHS}\nA,Issues,1,1,1\nA,Demand,1,2,3\n", ("--means", "Issues=other")),
    ],
)
def test_a_doubt_about_demand_is_refused_and_its_flag_settles_it(text, flags, tmp_path):
    code, _, remarks = fit(tmp_path, "demand", text)
    assert (code, f'{flags[0]} "{flags[1]}"' in remarks) == (2, True)
    assert mean(tmp_path, "demand", text, *flags) == approx(2)


def test_the_size_of_a_box_is_asked_for(tmp_path):
    text = "Part,Date,Qty,UoM\nA,2024-01-05,2,EA\nA,2024-03-11,1,BOX\n"
    assert '--means "BOX of A=NUMBER"' in fit(tmp_path, "demand", text)[2]
    assert "no number of pieces" in fit(tmp_path, "demand", text, "--means=BOX of A=many")[2]
    assert mean(tmp_path, "demand", text, "--means=BOX of A=4") == approx(2)


@pytest.mark.parametrize(
    "text",
    [
        f"Part,{MONTHS}\nA,1,2,3\nB,2,2,1\nAll parts,3,4,4\n",
        "Month,A,B,All parts\nJan-24,1,2,3\nFeb-24,2,2,4\nMar-24,3,1,4\n",
    ],
)
def test_all_parts_together_are_no_item(text, tmp_path):
    assert [row["item"] for row in fit(tmp_path, "demand", text)[1]] == ["A", "B"]


def test_a_second_block_of_other_periods_is_refused(tmp_path):
    code, _, remarks = fit(tmp_path, "demand", "Part,2021,2022,2023\nA,1,2,3\n\nPart,2024,2025,2026\nA,4,5,6\n")
    assert (code, "row 4 starts another table" in remarks) == (2, True)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Part,Hours,Removal type\nA,30,Unscheduled\nA,60,Scheduled\nA,60,Cannibalised\n", 150),
        ("Part,Hours,Reason\nA,10,Oil leak\nA,20,Seized\nA,30,Time expired\nA,40,No fault found\n", 50),
        ("Part,Repair days,Reason\nA,10,Gremlins\nA,20,Scheduled\n", 15),
        ("Part,Hours,Still running\nA,10,\nA,20,\nA,30,x\n", 30),
        ("Part,Hours,Failed\nA,10,\nA,20,\nA,30,✓\n", 60),
        ("Part,Installed,Removed\nA,2024-01-01,2024-01-31\nA,2024-01-01,31.12.9999\n", 60),
        ("Part,Installed,Removed\nA,2024-01-01,2024-01-31\nA,2024-01-01,2958465\n", 60),
        ("Part,Installed,Removed\nA,01.01.2024,31.01.2024\nA,01.01.2024,00.00.0000\n", 60),
        ("Truck,Part,Date replaced\nT1,Tyre,2024-01-01\nT1,Tyre,2024-01-31\n", 30),
        ("Part,Hours,Why it came off\nA,10,Failed\nA,20,Scheduled\n", 30),
        ("1000\n2000\n6000\n", 3000),
    ],
)
def test_lives(text, wanted, tmp_path):
    assert mean(tmp_path, "life", text) == approx(wanted)


@pytest.mark.parametrize(
    ("text", "flags", "wanted"),
    [
        ("Part,Hours,Reason\nA,30,Failed\nA,60,Scheduled\nA,60,Loan\n", ("--means", "Loan=sound"), 150),
        ("Part,Hours,Reason\nA,30,Failed\nA,60,No leak\n", ("--means", "No leak=sound"), 90),
        ("Rig,Part,Date replaced\nR1,Bit,2024-01-01\nR1,Bit,2024-01-31\n", ("--column", "Rig=machine"), 30),
    ],
)
def test_a_doubt_about_lives_is_refused_and_its_flag_settles_it(text, flags, wanted, tmp_path):
    code, _, remarks = fit(tmp_path, "life", text)
    assert (code, f'{flags[0]} "{flags[1]}"' in remarks) == (2, True)
    assert mean(tmp_path, "life", text, *flags) == approx(wanted)


@pytest.mark.parametrize(("flag", "said"), [("Loan", "give WORD=MEANING"), ("Loan=gone", "Give failed or sound")])
def test_a_bad_meaning_is_refused(flag, said, tmp_path):
    code, _, remarks = fit(tmp_path, "life", "Part,Hours,Reason\nA,30,Failed\nA,60,Loan\n", "--means", flag)
    assert (code, said in remarks) == (2, True)


def test_a_kept_price_is_written_so_that_it_reads_back(tmp_path):
    rows = fit(tmp_path, "demand", "Part;Price;Jan-24;Feb-24\nA;1.250;1;2\nB;1\xa0250,5;1;2\nC;4,25;1;1\n")[1]
    assert [row["Price"] for row in rows] == ["1250", "1250.5", "4.25"]
