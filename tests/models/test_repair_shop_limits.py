"""A repair shop with condemned units, a budget and a limit on hours."""

import re

import numpy as np
import pytest
from pytest import approx

from core.cases.faults import UnusableData
from tests.models.test_repair_shop import moves
from tests.support import agrees_with_simulation, between, run, solved, values, write_rows


def test_condemned_units_cost_their_replacement():
    result = solved("repair-shop", condemned_share="25%", replacement_cost=11)
    assert result.solutions[0].running.cost_per_cycle == approx(values("repair-shop", repair_cost=5)["cost_per_cycle"])
    assert agrees_with_simulation(result)


def shop_options(case):
    options = []
    for stock in range(15):
        for threshold in range(1, stock + 2):
            states = np.arange(case.customers + stock + 1)
            repaired = states * (states >= threshold)
            matrix = np.array([moves(case, stock, *pair)[1] for pair in zip(states, repaired, strict=True)])
            shares = np.linalg.solve(
                np.vstack(((matrix - np.eye(len(states))).T[1:], 1 + 0 * states)), np.eye(len(states))[-1]
            )
            runs, units, waiting = shares @ (repaired > 0), shares @ repaired, shares @ np.maximum(states - stock, 0)
            spend = (
                case.setup_cost * runs
                + case.repair_cost * units
                + case.extra_holding_cost * waiting
                + case.stock_cost * stock
            )
            options.append(
                (
                    spend,
                    case.setup_hours * runs + case.repair_hours * units,
                    case.stock_out_weight * shares[stock + 1 :].sum(),
                )
            )
    return np.array(options)


@pytest.mark.parametrize("seed", range(6))
def test_items_under_a_budget_and_a_workload_against_enumeration(seed, tmp_path):
    random = np.random.default_rng(seed)
    items = [
        {
            "customers": 6,
            "mean_demand": between(random, 0.5, 1.5),
            "setup_cost": between(random, 1, 6),
            "repair_cost": 1,
            "stock_cost": between(random, 1.5, 2),
            "setup_hours": between(random, 2, 8),
            "repair_hours": 1,
            "stock_out_weight": random.integers(1, 4),
            "backorder_cost": 9,
            "extra_holding_cost": 0.5,
        }
        for _ in range(3)
    ]
    first, second, third = (shop_options(solved("repair-shop", **item).cases[0]) for item in items)
    spends, hours, risks = (first[:, None, None] + second[:, None] + third).reshape(-1, 3).T
    budget = spends.min() + 15
    unlimited = hours[np.where(spends <= budget, risks, np.inf).argmin()]
    for limit in (1e6, 0.7 * unlimited):
        flags = ("--set", f"budget={budget}", "--set", f"workload_limit={limit}")
        code, rows, _ = run("solve", "repair-shop", write_rows(tmp_path / "in.csv", items), *flags)
        risk = sum(float(row["stock_out_weight"]) * float(row["stock_out_chance"]) for row in rows)
        assert (code, risk) == (0, approx(risks[(spends <= budget) & (hours <= limit)].min()))
        assert sum(float(row["spend_per_cycle"]) for row in rows) <= budget
        assert sum(float(row["hours_per_cycle"]) for row in rows) <= limit


def test_limits_that_cannot_be_met_are_named():
    with pytest.raises(UnusableData, match="Enter more than that"):
        solved("repair-shop", budget=5)
    with pytest.raises(UnusableData, match="within both limits"):
        solved("repair-shop", budget=50, workload_limit=1, repair_hours=1)
    assert values("repair-shop", budget=200, workload_limit=0.3, setup_hours=10)["hours_per_cycle"] <= 0.3


def test_long_waits_between_runs_are_searched_unit_by_unit():
    hours = {"setup_hours": 10, "repair_hours": 1, "workload_limit": 2.2}
    found = values("repair-shop", budget=109, **hours)
    assert (found["stock_level"], found["repair_threshold"]) == (102, 99)
    assert values("repair-shop", budget=1000, **hours)["stock_level"] < 112


def test_the_least_budget_that_is_stated_is_the_true_one():
    shop = {"customers": 40, "mean_demand": 10, "setup_cost": 1000}
    with pytest.raises(UnusableData) as refusal:
        solved("repair-shop", budget=5, **shop)
    least = float(re.search(r"about ([\d.]+)", str(refusal.value))[1])
    assert values("repair-shop", budget=least + 0.01, **shop)["spend_per_cycle"] == approx(least, abs=0.02)
    with pytest.raises(UnusableData, match=f"about {least:.2f}"):
        solved("repair-shop", budget=least - 0.01, **shop)
