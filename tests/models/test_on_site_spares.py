import itertools
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from core.models.on_site_spares import solver
from core.models.on_site_spares.solver import amounts, break_evens, mcmasters_cost_per_period, prices
from tests.models.planting import printed_with
from tests.support import between, solved, table, values, verdict_on

NAME = "on-site-spares"
COSTS = ("processing_cost", "surplus_cost", "set_aside_cost", "delay_cost", "delivery_cost")


@pytest.mark.parametrize(
    ("periods", "spares", "cost", "without"),
    [
        (10, 1, 172.29, 310.13),
        (20, 2, 305.65, 1077.84),
        (30, 4, 428.47, 2330.76),
        (40, 5, 506.33, 4078.52),
        (50, 6, 587.53, 6324.48),
    ],
)
def test_table_1a(periods, spares, cost, without):
    found = values(NAME, periods=periods)
    assert (found["spares"], round(found["expected_cost"], 2), round(found["cost_without_spares"], 2)) == (
        spares,
        cost,
        without,
    )


def test_the_printed_figures_that_we_do_not_advise():
    assert 432.70 <= table(solved(NAME, periods=30).report, "Cost by spares")["Cost (per interval)"][3] < 432.71
    found = values(NAME, periods=10, demand_probability=0.8)
    assert found["expected_cost"] - 20 * (10 - found["spares"]) * 0.8**10 == approx(169.41, abs=0.005)


def cost_over_all_histories(case, spares):
    total, n, p = 0, case.periods, case.demand_probability
    for history in itertools.product((0, 1), repeat=n):
        needs = [period for period, needed in enumerate(history, 1) if needed]
        late = needs[spares:]
        cost = (case.processing_cost + case.holding_cost) * spares + case.surplus_cost * max(spares - len(needs), 0)
        cost += sum(
            case.set_aside_cost + case.delay_cost * (n - period) for period in late
        ) + case.delivery_cost * bool(late)
        total += cost * p ** len(needs) * (1 - p) ** (n - len(needs))
    return total


@pytest.mark.parametrize("seed", range(15))
def test_against_every_history(seed):
    random = np.random.default_rng(seed)
    fields = {name: between(random, 1, 300) for name in COSTS}
    best = solved(NAME, periods=random.integers(1, 10), demand_probability=random.uniform(), **fields).solutions[0]
    costs = [cost_over_all_histories(best.case, spares) for spares in range(best.case.periods + 1)]
    assert prices(best.case) @ amounts(best.case.periods, best.case.demand_probability) == approx(costs)
    assert best.spares == np.argmin(costs)


@pytest.mark.parametrize("seed", range(10))
def test_spares_stop_paying_at_each_break_even(seed):
    random = np.random.default_rng(seed)
    fields = {name: between(random, 5, 100) for name in COSTS} | {"periods": 8, "holding_cost": 0}
    for name, tie in zip(COSTS, break_evens(solved(NAME, **fields).cases[0]), strict=True):
        tried = (1e-6, 1e6) if tie is None else (0.999 * tie, 1.001 * tie)
        pays = {values(NAME, **fields | {name: value})["spares"] > 0 for value in tried}
        assert len(pays) == (1 if tie is None else 2)


def test_certain_and_impossible_demand():
    assert values(NAME, demand_probability=0)["expected_cost"] == 0
    certain = values(NAME, demand_probability=1, periods=5000)
    assert (certain["spares"], certain["expected_cost"]) == (5000, approx(5500))


def test_eq_17():
    some = 1 - 0.9**10
    expected = (100 * some / 10 + 50 * 9 * 0.1 / 2) * -math.log(some) / 0.9**10
    assert mcmasters_cost_per_period(solved(NAME, 1).cases[0]) == approx(expected)


def test_the_best_interval_says_when_it_lies_at_the_end_of_the_range():
    assert "end of the range" in solved(NAME, shortest_interval=10, longest_interval=60).report.warnings[0]
    inside = solved(NAME, delay_cost=2, processing_cost=100, longest_interval=90)
    rates = [values(NAME, delay_cost=2, processing_cost=100, periods=n)["cost_per_period"] for n in range(1, 91)]
    assert 1 < inside.solutions[0].best_interval.periods == 1 + np.argmin(rates) < 90
    assert not inside.report.warnings


def test_the_simulation_catches_needs_that_the_solver_takes_too_high(monkeypatch):
    assert not verdict_on(solved(NAME)).is_miss
    real = solver.binomial_chances
    monkeypatch.setattr(solver, "binomial_chances", lambda periods, chance: real(periods, 1.2 * chance))
    assert verdict_on(solved(NAME)).is_miss


@pytest.mark.parametrize("planted", [{"spares": 5}, {"expected_cost": 620}, {"fill_rate": 0.93}])
def test_the_simulation_catches_an_error_in_what_is_printed(planted):
    result = solved(NAME)
    assert verdict_on(result, printed_with(result, **planted)).is_miss


def test_the_sentence_gives_the_values():
    said = re.match(r"Keep (\d+) spares on site: (\S+)% of needs met at once, (\S+) per", solved(NAME).report.advice)
    found = values(NAME)
    told = (found["spares"], round(100 * found["fill_rate"], 1), round(found["expected_cost"], 2))
    assert tuple(map(float, said.groups())) == told


def test_sensitivity_keeps_the_printed_spares():
    result = solved(NAME)
    (kept,) = result.model.advice_under(result.solutions[0], [replace(result.cases[0], demand_probability=0.3)])
    assert kept.cost == values(NAME, demand_probability=0.3, current_spares=6)["current_cost"]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"shortest_interval": 5}, "Fewest periods is not used"),
        ({"processing_cost": 0, "holding_cost": 0, "surplus_cost": 0}, "Spares cost nothing"),
        ({"set_aside_cost": 0, "delay_cost": 0, "delivery_cost": 0}, "Running out costs nothing"),
    ],
)
def test_the_absurd_and_the_unused_are_questioned(fields, said):
    assert said in solved(NAME, **fields).report.warnings[0]
