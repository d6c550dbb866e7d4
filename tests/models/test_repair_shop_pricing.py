"""The search for a plan within both a budget and shop hours."""

from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from core.basics.progress import Cancelled, silent
from core.models.repair_shop import two_limits
from core.models.repair_shop.candidates import Candidates
from core.models.repair_shop.case import Case
from core.models.repair_shop.limits import solve_together
from core.models.repair_shop.pricing import Options, priced_plan
from core.models.repair_shop.solver import solution_with
from core.models.repair_shop.thresholds import ThresholdRules
from tests.support import between, run, solved, write_rows

NAME = "repair-shop"
ADVICE = Path(__file__).parents[1] / "data" / "advice"


def shop_rows(count, seed):
    """Made-up items, with limits that both bind."""
    random = np.random.default_rng(seed)
    rows = [
        {
            "customers": int(random.integers(10, 80)),
            "mean_demand": between(random, 0.3, 5),
            "setup_cost": random.uniform(5, 40),
            "repair_cost": random.uniform(1, 8),
            "backorder_cost": 4,
            "extra_holding_cost": 1,
            "stock_cost": random.uniform(1, 5),
            "setup_hours": random.uniform(1, 6),
            "repair_hours": random.uniform(0.5, 2),
        }
        for _ in range(count)
    ]
    budget = sum(row["repair_cost"] * row["mean_demand"] + 30 for row in rows)
    hours = sum(row["repair_hours"] * row["mean_demand"] + 0.9 for row in rows)
    return [row | {"budget": budget, "workload_limit": hours} for row in rows]


def random_tables(seed):
    random = np.random.default_rng(seed)
    tables = [random.uniform(0.1, 1, (7, 3)) * random.uniform(0.5, 3, 3) for _ in range(6)]
    tables[-1] = tables[0]
    return tables, *(sum(each.mean(axis=0) for each in tables)[:2] * random.uniform(0.55, 1.1, 2))


@pytest.mark.parametrize(
    "fields",
    [
        {"customers": 6, "mean_demand": 2.5},
        {"customers": 90, "mean_demand": 2},
        {"customers": 40, "mean_demand": 8},
        {"customers": 40, "mean_demand": 38},
        {"customers": 420, "mean_demand": 400},
        {"customers": 60, "mean_demand": 3, "demand_distribution": "negative-binomial", "demand_sd": 9},
        {"customers": 5, "demand_distribution": "observed", "demand_counts": "0:5 3:4"},
    ],
)
def test_rules_costed_from_run_to_run_agree_with_the_chain(fields):
    case = solved(NAME, setup_hours=4, repair_hours=1, **fields).cases[0]
    rules = ThresholdRules(case, 70)
    for threshold in (1, 2, 9, 70):
        stocks = threshold - 1 + np.array([0, 1, 4, 30, 200])
        runnings = [solution_with(case, int(stock), threshold).running for stock in stocks]
        expected = [(each.spend_per_cycle, each.hours_per_cycle, each.stock_out_chance) for each in runnings]
        assert rules.figures(threshold, stocks, silent) == approx(np.array(expected), rel=1e-10, abs=1e-11)


@pytest.mark.parametrize("seed", range(40))
def test_prices_against_a_linear_programme_and_the_search_against_enumeration(seed, monkeypatch):
    tables, budget, hours = random_tables(seed)
    every = np.concatenate(tables)
    split = optimize.linprog(every[:, 2], every[:, :2].T, [budget, hours], np.kron(np.eye(6), np.ones(7)), np.ones(6))
    priced = priced_plan(Options(tables), budget, hours, silent)
    if not split.success:
        assert np.any(priced.totals[:2] > [budget, hours])
        return
    bound = sum((each @ priced.prices).min() for each in tables) - priced.prices[:2] @ [budget, hours]
    assert (priced.totals[2], bound) == approx((split.fun, split.fun))

    plans = reduce(lambda totals, each: (totals[:, None] + each).reshape(-1, 3), tables)
    least = plans[(plans[:, 0] <= budget) & (plans[:, 1] <= hours), 2].min(initial=np.inf)
    choice = two_limits.best_within_both(tables, budget, hours, priced.prices, silent)
    assert ((choice.value, choice.bound) if choice else (np.inf, np.inf)) == approx((least, least))

    monkeypatch.setattr(two_limits, "PASSES", (1,))
    if hasty := two_limits.best_within_both(tables, budget, hours, priced.prices, silent):
        totals = sum(each[pick] for each, pick in zip(tables, hasty.picks, strict=True))
        assert np.all(totals[:2] <= [budget, hours])
        assert (totals[2], hasty.bound <= least * (1 + 1e-9)) == (approx(hasty.value), True)


def test_a_long_list_beats_simple_pricing():
    cases = [Case(**row) for row in shop_rows(80, 1)]
    limits = np.array([cases[0].budget, cases[0].workload_limit])
    prices = np.array([(a, b, 1) for a in np.geomspace(1e-4, 1e-2, 45) for b in np.geomspace(1e-3, 1e-1, 45)])
    tables = [Candidates(case, silent).figures for case in cases]
    plans = sum(each[(prices @ each.T).argmin(axis=1)] for each in tables)
    simple, floor = (
        plans[np.all(plans[:, :2] <= limits, axis=1), 2].min(),
        (prices * (plans - [*limits, 0])).sum(axis=1),
    )
    solutions = solve_together(cases, silent)
    runnings = [each.running for each in solutions]
    totals = np.sum([(each.spend_per_cycle, each.hours_per_cycle, each.stock_out_chance) for each in runnings], axis=0)
    assert np.all(totals[:2] <= limits)
    assert floor.max() <= totals[2] < min(simple, 1.02 * floor.max())
    assert solutions[0].gap < 1e-3


def test_150_items_get_the_same_good_plan_each_time_and_nothing_else_is_written(capfd):
    code, rows, _ = first = run("solve", NAME, ADVICE / "shop-both-limits-150.csv")
    assert (code, {row["status"] for row in rows}) == (0, {"ok"})
    assert sum(float(row["stock_out_chance"]) for row in rows) == approx(0.34735, abs=1e-5)
    assert sum(float(row["spend_per_cycle"]) for row in rows) <= 5354
    assert sum(float(row["hours_per_cycle"]) for row in rows) <= 666
    assert (run("solve", NAME, ADVICE / "shop-both-limits-150.csv"), capfd.readouterr().out) == (first, "")


def test_one_large_item_under_an_ample_budget():
    # 610 is the least that Poisson demand of 500 passes less than once in a million cycles.
    code, (row,), _ = run("solve", NAME, ADVICE / "shop-one-large-item.csv")
    assert (code, row["status"], row["stock_level"]) == (0, "ok", "610")
    assert float(row["spend_per_cycle"]) == approx(610 + 3 + 3 * 500)


def test_a_wide_gap_is_one_warning(monkeypatch, tmp_path):
    path = write_rows(tmp_path / "in.csv", shop_rows(6, 3))
    assert {row["message"] for row in run("solve", NAME, path)[1]} == {""}
    monkeypatch.setattr(two_limits, "PASSES", ())
    first, *others = run("solve", NAME, path)[1]
    assert (first["status"], {row["message"] for row in others}) == ("warning", {""})
    assert first["message"].startswith("This plan may not be the best")
    assert "covers only the rules tried" in first["message"]


@pytest.mark.parametrize("share", [0.1, 0.34, 0.51, 0.7])
def test_each_stage_can_be_cancelled(share):
    reached = []

    def cancel(done):
        reached.append(done)
        if done >= share:
            raise Cancelled

    with pytest.raises(Cancelled):
        solve_together([Case(**row) for row in shop_rows(12, 2)], cancel)
    assert reached[-1] < share + 0.1


def test_an_important_item_gets_more_spares():
    cases = [Case(**row) for row in shop_rows(1, 4) * 2]
    cases = [replace(case, budget=2 * case.budget, workload_limit=2 * case.workload_limit) for case in cases]
    usual, important = solve_together([cases[0], replace(cases[1], stock_out_weight=50)], silent)
    assert important.running.stock_out_chance < usual.running.stock_out_chance / 5
