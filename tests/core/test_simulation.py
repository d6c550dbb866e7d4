from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from core.basics.progress import Cancelled, silent
from core.checks import playing_out
from core.checks.playing_out import play_out
from core.checks.simulation import simulation_report
from core.checks.verdict import Verdict
from core.maths.playing import finish_times
from core.modelling.performance import overall
from core.models import MODELS
from tests.support import between, random_pattern, run, scenarios, solved, write_rows


def random_case(name, random):
    def near(value):
        return value * between(random, 0.6, 1.6)

    family, shape = random_pattern(random)
    fields = {
        "fleet-budget": lambda: {"method": "exact", "budget": near(60_000), "depot_repair_time": near(0.1)},
        "base-spares": lambda: {
            "depot_repair_rate": near(8),
            "transit_time": near(0.1),
            "shortage_cost": near(20),
            "time_to_depot": near(0.05),
        },
        "repair-and-buy": lambda: {
            "demand_rate": between(random, 3, 300),
            "variance_to_mean": random.choice([1, 3]),
            "repair_lead_time": near(0.7),
            "recovery_rate": random.choice([0, 0.5, 0.87, 1]),
        },
        "order-timing": lambda: {
            "policy": random.choice(["hold", "swap"]),
            "life_distribution": family,
            "life_shape": shape,
            "holding_cost": near(0.3),
            "shortage_cost": near(1),
            "rush_lead_time": near(3),
        },
        "repair-or-scrap": lambda: {
            "limit_on": random.choice(["time", "cost"]),
            "repair_distribution": family,
            "repair_shape": shape,
            "mean_repair_cost": near(6),
        },
        "repair-shop": lambda: {
            "customers": random.integers(2, 20),
            "mean_demand": near(2),
            "setup_cost": between(random, 2, 80),
            "backorder_cost": near(9),
        },
        "on-site-spares": lambda: {"periods": random.integers(2, 12), "demand_probability": random.uniform(0.1, 0.9)},
    }
    return solved(name, **fields[name]())


@pytest.mark.parametrize("name", MODELS)
def test_the_prediction_falls_inside_the_interval_about_95_times_in_100(name):
    random, inside = np.random.default_rng(2), []
    for seed in range(100):
        scenario = scenarios(random_case(name, random))[0]
        played, predicted = play_out(scenario, seed, silent, every_row=False), overall(scenario.predicted)
        assert played.is_precise
        assert played.costs[-1].margin <= 0.01 * played.costs[-1].mean
        inside.append((played.costs[-1].covers(predicted.cost), played.services[-1].covers(predicted.service)))
    # At a true 95%, fewer than 88 of 100 has a chance of 1 in 700.
    assert np.sum(inside, axis=0).min() >= 88


@pytest.mark.parametrize("name", MODELS)
def test_a_prediction_that_is_4_percent_off_is_caught(name):
    scenario = scenarios(solved(name))[0]
    played = play_out(scenario, 1, silent, every_row=False)
    assert not Verdict(played).is_miss
    for change in (lambda row: {"cost": 1.04 * row.cost}, lambda row: {"service": 0.96 * row.service}):
        wrong = replace(scenario, predicted=[replace(row, **change(row)) for row in scenario.predicted], allowance=0)
        assert "does not agree" in Verdict(replace(played, scenario=wrong)).words(MODELS[name].words)


def report_of(result, seed=1, progress=silent):
    return simulation_report(result, seed, progress)


def test_a_seed_repeats_and_another_differs():
    result = solved("order-timing")
    assert report_of(result).advice == report_of(result).advice != report_of(result, 2).advice


def test_it_says_when_it_stopped_short(monkeypatch):
    monkeypatch.setattr(playing_out, "MOST_EVENTS", 200_000)
    assert "stopped short" in report_of(solved("base-spares", depot_repair_rate=2.26)).warnings[0]


def test_it_can_be_cancelled():
    def cancel(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        report_of(solved("repair-shop"), progress=cancel)


@pytest.mark.parametrize("channels", [1, 3, 99])
def test_a_shop_serves_first_come_first_served(channels):
    random = np.random.default_rng(channels)
    arrived, work, free, expected = random.random(50).cumsum(), 2 * random.random(50), [0] * channels, []
    for at, time in zip(arrived, work, strict=True):
        expected.append(max(at, free.pop(free.index(min(free)))) + time)
        free.append(expected[-1])
    assert finish_times(arrived, work, channels) == approx(expected)


BENCH = {
    "failure_rate": 0.7,
    "base_repair_fraction": 1,
    "base_channels": 1,
    "base_repair_rate": 1,
    "transit_time": 0,
    "holding_cost": 1e6,
    "shortage_cost": 1,
}


def stressed_backorders(row, **fields):
    """Holding is so dear that nothing is stocked, and the cost is the number of units in the shop."""
    result = solved("base-spares", rows=[BENCH | row], **fields)
    return play_out(scenarios(result)[1], 3, silent).costs[-1]


@pytest.mark.parametrize(("times", "spread"), [("fixed", 0), ("lognormal", 0.5)])
def test_other_repair_times_follow_pollaczek_and_khinchine(times, spread):
    assert stressed_backorders({}, simulated_repair_times=times).covers(0.7 + 0.7**2 * (1 + spread**2) / (2 * 0.3), 1.5)


def test_a_finite_fleet_follows_the_machine_repair_queue():
    weights = np.cumprod([1, 0.7, 0.7 * 2 / 3, 0.7 / 3])
    assert stressed_backorders({"simulated_systems": 3}).covers(weights @ np.arange(4) / weights.sum(), 1.5)


def test_the_simulate_command(tmp_path):
    path = write_rows(tmp_path / "in.csv", run("example", "repair-shop")[1])
    code, (row,), _ = run("simulate", "repair-shop", path, "--seed", 7)
    assert (code, float(row["simulated_low"]) < 12.4466 < float(row["simulated_high"])) == (0, True)
    assert run("simulate", "repair-shop", path, "--seed", 7)[1] == [row] != run("simulate", "repair-shop", path)[1]
    assert run("simulate", "repair-shop", path, "--seed", "-1")[0] == 2


def test_rare_costly_shortages_lengthen_the_run_or_are_owned_up_to(monkeypatch):
    rare = solved("repair-and-buy", 2, recovery_rate=1, ready_holding_cost=0.65, carcass_holding_cost=0.65)
    assert "does not agree" not in report_of(rare).advice
    monkeypatch.setattr(playing_out, "MOST_EVENTS", 200_000)  # far too few to meet one shortage in a billion
    never_seen = report_of(solved("fleet-budget", budget=1e9))
    assert ("too rough to tell" in never_seen.advice, "rare events" in never_seen.warnings[0]) == (True, True)
