"""Every command, flag and column of release 1.0 gives what it gave. The data is that release's own output."""

import csv
import json
from pathlib import Path

import pytest

from tests.support import run

CALLS = json.loads((Path(__file__).parents[1] / "data" / "release-1.0" / "commands.json").read_text(encoding="utf-8"))

# Results that were wrong or misleading in that release: the start of the call's title, the columns, and why.
CORRECTED = [
    ("order-timing: mean_life (hours)", "status message", "hours taken as calendar time are questioned"),
    ("fleet-budget: bad and empty", "status message", "a remark on the whole list is made once, not on every row"),
]


def as_number(text):
    try:
        return float(text)
    except ValueError:
        return text


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call["title"])
def test_a_released_call_gives_what_it_gave(call, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("\n".join(call["file"]), encoding="utf-8")
    code, rows, _ = run(*(path if word == "FILE" else word for word in call["arguments"]))
    released = list(csv.DictReader(call["output"]))
    assert (code, len(rows)) == (call["exit"], len(released))
    corrected = {name for start, names, _ in CORRECTED if call["title"].startswith(start) for name in names.split()}
    for row, then in zip(rows, released, strict=True):
        for name, text in then.items():
            if name in corrected and then.get("status") != "error":
                assert row.get("status") != "error"
                continue
            cell = as_number(text)
            assert as_number(row[name]) == (cell if cell is text else pytest.approx(cell, rel=1e-9)), name
