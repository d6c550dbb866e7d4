"""Extra trips between the scheduled trucks."""

import itertools
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from core.basics.progress import silent
from core.checks.playing_out import play_out
from core.checks.verdict import Verdict
from tests.support import between, run, solved, table, values

NAME = "on-site-spares"
CALLED = {"compare_delivery_rules": "yes", "periods": 30, "demand_probability": 0.3, "trip_time": 2}


def interval_cost(case, needs, spares, rule, setting):
    """One interval, job by job."""
    shelf, uncalled, cost = spares, [], (case.processing_cost + case.holding_cost) * spares
    for period, needed in enumerate(needs, 1):
        if needed and shelf:
            shelf -= 1
        elif needed:
            uncalled.append(period)
            cost += case.set_aside_cost
        arrival = period + case.trip_time
        if uncalled and arrival < case.periods:
            due = {"schedule": False, "count": len(uncalled) >= setting, "timer": period - uncalled[0] >= setting}
            if due[rule]:
                cost += case.delivery_cost + case.delay_cost * sum(arrival - since for since in uncalled)
                uncalled = []
    if uncalled:
        cost += case.delivery_cost + case.delay_cost * sum(case.periods - since for since in uncalled)
    return cost + case.surplus_cost * shelf


def enumerated_cost(case, *rule):
    p = case.demand_probability
    return sum(
        p ** sum(needs) * (1 - p) ** (case.periods - sum(needs)) * interval_cost(case, needs, *rule)
        for needs in itertools.product((0, 1), repeat=case.periods)
    )


@pytest.mark.parametrize("seed", range(12))
def test_each_rule_against_every_run_of_needs_and_every_setting(seed):
    random = np.random.default_rng(seed)
    fields = {
        "periods": 8,
        "demand_probability": random.uniform(0.1, 0.9),
        "delay_cost": between(random, 20, 100),
        "surplus_cost": between(random, 200, 2000),
        "processing_cost": between(random, 20, 200),
        "trip_time": seed % 3,
    }
    solution = solved(NAME, compare_delivery_rules="yes", **fields).solutions[0]
    case, found = solution.case, {rule.name: rule for rule in solution.delivery_rules}
    for rule in found.values():
        assert rule.cost == approx(enumerated_cost(case, rule.spares, rule.name, rule.setting))
    for name in ("count", "timer"):
        least = min(enumerated_cost(case, spares, name, setting) for spares in range(9) for setting in range(9))
        assert found.get(name, found["schedule"]).cost == approx(least)


def test_no_rule_is_called_cheaper_beside_a_plan_that_costs_less():
    _, rows, _ = run("solve", NAME, Path(__file__).parents[1] / "data" / "advice" / "delivery-rules.csv")
    assert float(rows[2]["cost_per_period"]) == approx(17.59, abs=0.005)
    assert "57.55" not in rows[2]["advice"]
    for row in rows:
        plan, best = float(row["cost_per_period"]), float(row["best_rule_cost"])
        assert best == approx(plan) if row["best_rule"] == "schedule" else best < plan
        assert ("costs less" in row["advice"]) == (row["best_rule"] != "schedule")


def test_the_schedule_in_the_table_is_the_plan_in_the_headline():
    result = solved(NAME, **CALLED)
    rules = table(result.report, "Delivery rules")
    plan = values(NAME, periods=30, demand_probability=0.3)
    assert (rules["Spares"][0], rules["Cost (per interval)"][0]) == (plan["spares"], plan["expected_cost"])


def test_a_slower_truck_saves_less_and_at_last_nothing():
    found = [values(NAME, **CALLED | {"trip_time": time}) for time in (0, 2, 5, 29)]
    assert np.all(np.diff([each["best_rule_cost"] for each in found]) > 0)
    assert found[-1]["best_rule"] == "schedule"


def test_a_truck_that_comes_at_once_is_never_assumed_in_silence():
    assert "Enter the trip time" in solved(NAME, **CALLED | {"trip_time": ""}).report.warnings[0]
    assert not solved(NAME, **CALLED | {"trip_time": 0}).report.warnings


@pytest.mark.parametrize("fields", [{"demand_probability": 0}, {"delay_cost": 0}, {"periods": 1}])
def test_with_nothing_to_gain_the_schedule_stands(fields):
    assert values(NAME, **CALLED | fields)["best_rule"] == "schedule"


def test_too_long_an_interval_keeps_its_plan_and_says_why_it_has_no_comparison():
    assert "up to 2,000 periods" in solved(NAME, **CALLED | {"periods": 2001}).report.warnings[0]


@pytest.mark.parametrize("name", ["count", "timer"])
def test_extra_trips_are_played_as_printed(name):
    result = solved(NAME, **CALLED, delivery_cost=400, processing_cost=60)
    solution = result.solutions[0]
    solution = replace(solution, delivery_rules=[rule for rule in solution.delivery_rules if rule.name == name])
    (told,) = result.model.answers(solution, result.units)

    def is_miss(**planted):
        scenario = result.model.scenarios(solution, [replace(told, values=told.values | planted)])[1]
        return Verdict(play_out(scenario, 1, silent)).is_miss

    spares, setting = re.search(r"keep (\d+) and also call the truck (?:when )?(\d+)", told.advice).groups()
    assert (int(spares), int(setting)) == (told.values["best_rule_spares"], told.values["best_rule_setting"])
    assert not is_miss()
    assert is_miss(best_rule_setting=1 if name == "count" else 0)
    assert is_miss(best_rule_spares=int(spares) + 1)
