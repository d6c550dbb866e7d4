"""Demand that comes in bunches."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from core.cases.faults import UnusableData
from core.models.fleet_budget import curve, lumpy, search
from core.models.fleet_budget.stocking import stocked_with
from tests.support import between, run, scenarios, solved, values

NAME = "fleet-budget"
ADVICE = Path(__file__).parents[1] / "data" / "advice"
PART = {"item": "A", "unit_cost": 1, "base_repair_fraction": 0, "ship_time": 0.02, "depot_repair_time": 0.1}


def held_at(demands, stocks, **fields):
    """A plan that is forced to these stocks, the depot's last."""
    sites = [{"base": f"B{place}", "demand_rate": demand} for place, demand in enumerate(demands)]
    sites.append({"base": "depot", "demand_rate": 0})
    rows = [PART | site | {"on_hand": stock} for site, stock in zip(sites, stocks, strict=True)]
    return solved(NAME, rows=rows, budget=0, **fields)


def counts(mean, lumpiness, length):
    return stats.nbinom.pmf(np.arange(length), mean / (lumpiness - 1), 1 / lumpiness)


@pytest.mark.parametrize(
    ("file", "budget", "column", "right"),
    [
        ("lumpy-one-base.csv", 4, "fill_rate", 0.693),
        ("lumpy-item-refused.csv", 200, "list_backorders", 2.648),
        ("lumpiness-over-200.csv", 200, "list_backorders", 1.672),
    ],
)
def test_the_files_of_advice(file, budget, column, right):
    code, rows, _ = run("solve", NAME, ADVICE / file, "--set", f"budget={budget}")
    assert (code, round(float(rows[0][column]), 3), rows[0]["status"], rows[0]["message"]) == (0, right, "ok", "")


@pytest.mark.parametrize(("lumpiness", "budget"), [(1.2, 2200), (6, 2300), (200, 3000), (2000, 6000)])
def test_a_large_item_at_one_site_against_a_sum_over_bunches(lumpiness, budget):
    row = PART | {"demand_rate": 65, "depot_repair_time": 32, "ship_time": 1, "variance_to_mean": lumpiness}
    found = values(NAME, rows=[row], budget=budget, time_unit="month")
    out, bunch = counts(65 * 33, lumpiness, 120_000), stats.logser(1 - 1 / lumpiness)
    # A bunch that finds n on the shelf takes E[min(size, n)] of them.
    taken = np.append(1, 1 - bunch.pmf(np.arange(1, budget)).cumsum()).cumsum()
    assert found["stock_level"] == budget
    assert found["expected_backorders"] == approx(np.maximum(np.arange(len(out)) - budget, 0) @ out, rel=1e-7)
    assert found["fill_rate"] == approx(out[:budget] @ taken[::-1] / bunch.mean(), rel=1e-7)


def test_a_large_steady_item_is_solved_too():
    row = PART | {"demand_rate": 65, "depot_repair_time": 33, "ship_time": 0}
    found = values(NAME, rows=[row], budget=2200, time_unit="month")
    assert found["fill_rate"] == approx(stats.poisson.cdf(2199, 2145))


@pytest.mark.parametrize("lumpiness", [1, 2000])
def test_a_large_item_at_three_bases_is_solved_and_says_how(lumpiness):
    rows = [PART | {"base": demand, "demand_rate": demand, "depot_repair_time": 33} for demand in (40, 20, 5)]
    result = solved(NAME, rows=rows, budget=2200, variance_to_mean=lumpiness, time_unit="month")
    assert result.solutions[0].plan.spend == 2200
    assert "tried in steps" in result.report.notes[0]
    assert "of the depot stocks tried" in result.report.figures[-1].text


def test_trying_depot_stocks_in_steps_loses_little(monkeypatch):
    rows = [PART | {"base": demand, "demand_rate": demand, "variance_to_mean": 8} for demand in (600, 300, 100)]

    def best():
        curve.kept_curve.cache_clear()
        return [values(NAME, rows=rows, budget=budget)["list_backorders"] for budget in (60, 130, 200)]

    monkeypatch.setattr(lumpy, "MOST_WORK", 0)
    in_steps = best()
    monkeypatch.setattr(lumpy, "MOST_WORK", 10**12)
    assert in_steps == approx(best(), rel=0.02)
    assert in_steps != approx(best(), rel=1e-9)
    curve.kept_curve.cache_clear()


def test_two_bases_against_figures_simulated_elsewhere():
    stocking = held_at([20, 10], [4, 2, 3], variance_to_mean=5).solutions[0].plan.stockings[0]
    assert stocking.backorders[:2] == approx([0.431, 0.330], abs=0.001)
    assert stocking.fill_rates[:2] == approx([0.662, 0.513], abs=0.001)


@pytest.mark.parametrize("seed", range(5))
def test_a_base_against_a_walk_over_every_bunch(seed):
    random, size = np.random.default_rng(seed), 150
    lumpiness, mine, others = between(random, 1.2, 4), between(random, 3, 40), between(random, 3, 40)
    stock, depot = random.integers(0, 7, 2).tolist()
    sizes, share = stats.logser.pmf(np.arange(size), 1 - 1 / lumpiness), mine / (mine + others)
    bunches = stats.poisson(0.1 * (mine + others) / (sizes @ np.arange(size)))
    state, owed = np.zeros((depot + 1, size)), np.zeros(size)  # by the depot's shelf, and what it owes the base
    state[depot, 0] = 1
    for chance in bunches.pmf(np.arange(40)):
        owed += chance * state.sum(axis=0)
        after = np.zeros(state.shape)
        for shelf in range(depot + 1):
            for taken in range(1, size):
                weight, short = sizes[taken] * state[shelf], max(0, taken - shelf)
                after[max(0, shelf - taken)] += (1 - share) * weight
                after[max(0, shelf - taken), short:] += share * weight[: size - short]
        state = after
    out = np.convolve(owed, counts(0.02 * mine, lumpiness, size))
    plan = held_at([mine, others], [stock, 0, depot], variance_to_mean=lumpiness).solutions[0].plan
    assert plan.stockings[0].backorders[0] == approx(np.maximum(np.arange(len(out)) - stock, 0) @ out, rel=1e-7)


@pytest.mark.parametrize(
    ("stocks", "fields"),
    [
        ([6, 4, 3], {"variance_to_mean": 2, "depot_channels": 5}),
        ([8, 6, 2], {"variance_to_mean": 5, "depot_channels": 8}),
        ([9, 5, 6], {"variance_to_mean": 12, "base_repair_fraction": 0.4, "base_repair_time": 0.05}),
    ],
)
def test_each_site_is_within_three_percent_of_the_simulation(stocks, fields):
    result = held_at([20, 10], stocks, **fields)
    stocking, played = (
        result.solutions[0].plan.stockings[0],
        scenarios(result)[0].play(np.random.default_rng(1), 2_500_000),
    )
    assert stocking.backorders == approx(played.cost / played.length, rel=0.03)
    assert stocking.fill_rates == approx(played.served / played.asked, rel=0.03)
    assert any("approximate" in note for note in result.report.notes) == ("depot_channels" in fields)


def test_the_best_lumpy_plan_against_every_placing():
    rows = [PART | {"base": demand, "demand_rate": demand, "variance_to_mean": 4} for demand in (30, 10)]
    plan = solved(NAME, rows=rows, budget=9).solutions[0].plan
    placings = [[first, second, 9 - first - second] for first in range(10) for second in range(10 - first)]
    least = min(sum(stocked_with(plan.fleet.items[:1], [stocks])[0].backorders[:2]) for stocks in placings)
    assert plan.backorders == approx(least)


def cheap_and_dear(lumpiness):
    slow = PART | {"ship_time": 0, "depot_repair_time": 2.75, "systems": 3000}
    cheap = [
        {"demand_rate": lumpiness / (3 + n), "variance_to_mean": lumpiness, "unit_cost": 0.11 + n} for n in range(3)
    ]
    dear = [{"demand_rate": 3, "unit_cost": 40_000 + 7001 * n} for n in range(4)]
    return [slow | row | {"item": place} for place, row in enumerate(cheap + dear)]


@pytest.mark.parametrize("aim", [{"budget": 1e6}, {"budget": 3.01e6}, {"budget": "", "target_availability": 0.995}])
def test_cheap_huge_bunches_beside_dear_parts_are_solved(aim):
    assert solved(NAME, rows=cheap_and_dear(2000), **aim).solutions[0].gap < 0.002


@pytest.mark.parametrize("budget", [100_000, 470_000])
def test_searching_some_stocks_finds_the_best_and_a_true_bound(budget, monkeypatch):
    some = solved(NAME, rows=cheap_and_dear(12), budget=budget).solutions[0]
    monkeypatch.setattr(search, "MOST_RIVALS", 10**9)
    every = solved(NAME, rows=cheap_and_dear(12), budget=budget).solutions[0]
    assert some.plan.loss == approx(every.plan.loss, rel=1e-5)
    assert some.plan.loss * (1 - some.gap) <= every.plan.loss * (1 + 1e-12)


def test_before_buying_is_exact_too():
    result = held_at([20, 10], [4, 2, 3], variance_to_mean=5)
    assert result.solutions[0].before.backorders == approx(0.761, abs=0.001)


def test_metric_is_told_that_it_ignores_bunches():
    warnings = held_at([20, 10], [4, 2, 3], variance_to_mean=5, method="metric").report.warnings
    assert warnings[0].startswith("METRIC ignores lumpiness: this plan really leaves 0.761")


def test_limited_channels_with_huge_bunches_are_refused_by_name():
    with pytest.raises(UnusableData) as caught:
        held_at([20], [4, 3], variance_to_mean=500, depot_channels=9)
    assert caught.value.faults[0].name == "depot_channels"
