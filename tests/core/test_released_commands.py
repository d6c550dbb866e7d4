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
    ("fleet-budget: no base column", "status message", "a remark on the whole list is made once, not on every row"),
    ("fleet-budget: limits and today", "status message", "it asks whether today's stock is owned"),
    *(
        (f"fleet-budget: {call}", "list_spend_at_one_fill_rate", "that spend bought much more than the plan does")
        for call in ("bad and empty", "depot rows", "--set passes", "limits and today", "no item column")
    ),
    *(
        (f"repair-and-buy: {call}", "status message advice trigger_rule", "the count rule drifted as it was worded")
        for call in ("example", "simulated", "plain", "another", "--set", "bad", "other", "its output", "prices")
    ),
    (
        "repair-and-buy: simulated",
        "simulated_cost simulated_low simulated_high simulated_service simulated_agrees",
        "it is played from the printed start, in whole units",
    ),
    *(
        (f"fleet-budget: {call}", "message", "it says what moving would save")
        for call in ("depot rows", "--set passes")
    ),
    ("repair-shop: example 2", "status message", "its normal curve, cut off at 0, has a mean of 19.1 and not 15"),
    ("order-timing: example 4", "advice", "the other policy is 27% cheaper, and the advice says so"),
    (
        "fit life",
        "shape_low shape_high scale_low scale_high mean_low mean_high advice",
        "the intervals held the truth too seldom",
    ),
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
