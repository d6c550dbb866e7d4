import numpy as np
import pytest
from pytest import approx

from core.basics.progress import silent
from core.checks.comparison import today_report
from core.checks.knob import knobs_of
from core.checks.ranges import influences
from core.checks.sensitivity import sensitivity_report
from core.modelling.performance import overall
from core.models import MODELS
from tests.support import run, solved, table, values, write_rows


def knob(result, name):
    return next(each for each in knobs_of(result) if each.declared.name == name)


@pytest.mark.parametrize("name", MODELS)
def test_the_advice_is_best_for_today_and_never_beats_the_best_elsewhere(name):
    result = solved(name)
    for each in knobs_of(result):
        today = each.trial(each.now, silent)
        assert today.kept.cost == approx(today.best.cost) == overall(result.model.objective(result.solutions[0])).cost
        for trial in filter(None, (each.trial(value, silent) for value in each.usual_range())):
            if trial.kept and trial.kept.meets_targets and each.declared.name != "recovery_rate":
                assert trial.kept.cost >= trial.best.cost * (1 - 1e-9)


def test_the_range_ends_where_the_advice_is_1_percent_off():
    found = next(
        each for each in influences(solved("on-site-spares"), silent) if each.knob.declared.name == "delay_cost"
    )

    def excess(delay_cost):
        at = values("on-site-spares", delay_cost=delay_cost, current_spares=6)
        return at["current_cost"] / at["expected_cost"] - 1

    low, high = (end.value for end in found.ends)
    assert max(excess(low), excess(high)) <= 0.01 < min(excess(0.99 * low), excess(1.01 * high))
    assert found.change(found.raised) == approx(values("on-site-spares", delay_cost=60)["expected_cost"] - 587.5296608)


@pytest.mark.parametrize("name", ["on-site-spares", "repair-shop", "repair-or-scrap"])
def test_a_range_has_no_holes(name):
    for found in influences(solved(name), silent):
        for value in {
            found.knob.within(each) for each in np.geomspace(max(found.ends[0].value, 1e-9), found.ends[1].value, 23)
        }:
            assert found.knob.trial(value, silent).advice_holds, (found.knob.label, value)


def test_beside_a_range_stands_what_happens_to_service():
    result = solved("fleet-budget", budget=0)
    found = influences(result, silent)
    report = sensitivity_report(found, knob(result, "demand_rate"), 100, 200, silent)
    doubled = [
        {**row, "demand_rate": 2 * float(row["demand_rate"]), "budget": 0} for row in result.model.examples[0].rows
    ]
    kept = table(report, "Sweep")["Availability, keeping the advice"][-1]
    assert kept == approx(values("fleet-budget", rows=doubled, budget=0)["list_availability"])
    assert "Over that range, availability goes from 9" in report.advice


def test_a_target_out_of_reach_is_said_and_not_plotted():
    result = solved("fleet-budget", target_availability="97%")
    report = sensitivity_report([], knob(result, "demand_rate"), 100, 400, silent)
    assert table(report, "Sweep")["Spend"][-1] is None
    assert "the target is out of reach" in report.warnings[0]


def test_the_end_of_the_search_is_not_passed_off_as_a_limit():
    found = {each.knob.declared.name: each for each in influences(solved("on-site-spares"), silent)}
    assert found["holding_cost"].range_words() == "0.01 or less to 1 or more"


def test_a_sweep_into_overload_leaves_gaps_and_says_so():
    result = solved("base-spares")
    report = sensitivity_report([], knob(result, "failure_rate"), 100, 160, silent)
    sweep = table(report, "Sweep")
    assert (sweep["Spares in all"][0], sweep["Spares in all"][-1]) == (31, None)
    assert "impossible" in report.warnings[0]


@pytest.mark.parametrize(
    ("name", "today", "cost"),
    [
        ("order-timing", {"current_order_at": "on failure"}, (0.05 + 3) / 25),
        ("repair-or-scrap", {"current_time_limit": "always repair"}, 12 / 24),
        ("repair-shop", {"current_stock_level": 5}, 12.90),
        ("repair-shop", {"current_stock_level": 1, "current_repair_threshold": 99}, 51),
        ("on-site-spares", {"current_spares": 0}, 6324.48),
        ("on-site-spares", {"current_spares": 60}, 66 + 250 * 55),
        ("repair-and-buy", {"rule": "count", "current_repair_batch": 36, "current_buy_quantity": 68}, 22759.42),
    ],
)
def test_todays_cost(name, today, cost):
    found = values(name, **today)
    assert found["current_cost"] == approx(cost, abs=0.005)


def test_a_given_safety_stock_costs_more_than_the_best_timing():
    sizes = {"current_repair_batch": 60, "current_buy_quantity": 200}
    assert (
        values("repair-and-buy", **sizes, current_buffer=10)["saving"] > values("repair-and-buy", **sizes)["saving"] > 0
    )


def test_sizes_that_cannot_work_are_said_not_costed():
    report = today_report(
        solved("repair-and-buy", rule="count", current_repair_batch=90, current_buy_quantity=2), silent
    )
    assert "that takes 10" in report.warnings[0]


def test_a_list_ranks_its_savings(tmp_path):
    one, two = run("example", "base-spares")[1]
    rows = [one | {"current_stock_level": 12}, two | {"current_stock_level": 26}, one | {"item": "other"}]
    out = run("solve", "base-spares", write_rows(tmp_path / "in.csv", rows))[1]
    assert [row["saving_rank"] for row in out] == ["2", "1", ""]
    assert float(out[1]["saving"]) == approx(83.07 - 50.387, abs=0.01)
