"""The options that go beyond the papers."""

import itertools
import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve

from core.basics.progress import silent
from core.cases.faults import UnusableData
from core.checks.playing_out import play_out
from core.modelling.performance import overall
from core.models.base_spares.solver import stocked_with
from core.models.on_site_spares import delivery_rules
from core.models.order_timing.solver import cycle_at
from tests.models.test_repair_shop import moves
from tests.support import between, random_pattern, run, solved, values, write_rows


def agrees_with_simulation(result):
    scenario = result.model.scenarios(result.solutions[0])[0]
    played, predicted = play_out(scenario, 4, silent), overall(scenario.predicted)
    return played.costs[-1].covers(predicted.cost, 1.7) and played.services[-1].covers(predicted.service, 1.7)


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


def line_cost(case, rule, random, periods=400_000):
    shelf, waiting, since, cost = rule.spares, 0, 0, case.holding_cost / case.periods * rule.spares * periods
    for period, needed in enumerate((random.random(periods) < case.demand_probability).tolist(), 1):
        since += waiting > 0
        if needed and shelf:
            shelf -= 1
        elif needed:
            waiting, cost = waiting + 1, cost + case.set_aside_cost
        due = {
            "schedule": period % rule.setting == 0 if rule.name == "schedule" else 0,
            "count": waiting >= rule.setting,
            "timer": since >= rule.setting,
        }
        if waiting and due[rule.name]:
            shelf, waiting, since, cost = (
                rule.spares,
                0,
                0,
                cost + case.delivery_cost + case.processing_cost * rule.spares,
            )
        cost += case.delay_cost * waiting + case.surplus_cost / case.periods * shelf
    return cost / periods


@pytest.mark.parametrize("seed", range(4))
def test_delivery_rules_against_a_line_played_out_and_against_all_settings(seed):
    random = np.random.default_rng(seed)
    fields = {
        "periods": random.integers(3, 15),
        "demand_probability": random.uniform(0.2, 0.9),
        "delay_cost": between(random, 1, 20),
        "surplus_cost": between(random, 10, 80),
    }
    result = solved("on-site-spares", compare_delivery_rules="yes", **fields)
    case, rules = result.cases[0], result.solutions[0].delivery_rules
    assert [rule.cost_per_period for rule in rules] == approx(
        [line_cost(case, rule, random) for rule in rules], rel=0.006
    )
    spares, settings = np.arange(60), np.arange(80)[:, None]
    least = (
        min(delivery_rules._schedule(case, level) for level in range(60)),
        delivery_rules._count(case, spares, settings + 1).min(),
        delivery_rules._timer(case, spares, settings).min(),
    )
    assert [rule.cost_per_period for rule in rules] == approx(least)
    assert result.solutions[0].expected_cost == solved("on-site-spares", **fields).solutions[0].expected_cost


REPAIR = {"repair_limit_on": "time", "mean_repair_time": 4, "repair_cost_rate": 2, "repair_distribution": "exponential"}


def test_with_orders_only_on_failure_the_repair_limit_is_that_of_section_3():
    found = values("order-timing", 3, **REPAIR, rush_order_cost=8, order_cost=8, holding_cost=99)
    assert (found["order_at"], round(found["repair_limit"], 4), round(found["cost_rate"], 6)) == (
        math.inf,
        4.2461,
        0.347046,
    )


def test_with_repair_far_too_dear_the_order_age_is_that_of_section_2():
    found = values("order-timing", 3, **REPAIR | {"repair_cost_rate": 1e9})
    assert (round(found["order_at"], 3), round(found["cost_rate"], 6)) == (9.304, 0.277062)


@pytest.mark.parametrize("seed", range(12))
def test_order_age_and_repair_limit_against_a_grid_and_a_simulation(seed):
    random = np.random.default_rng(seed)
    family, shape = random_pattern(random)
    fields = {
        "repair_limit_on": ["time", "cost"][seed % 2],
        "policy": ["hold", "swap"][seed // 2 % 2],
        "life_distribution": family,
        "life_shape": shape,
        "mean_repair_cost": between(random, 0.5, 4),
        "cancel_cost": random.uniform(),
        "rush_lead_time": 3,
        "shortage_cost": between(random, 0.3, 5),
        "mean_repair_time": between(random, 1, 5),
    }
    result = solved("order-timing", 3, **REPAIR | fields)
    ages = np.append(np.linspace(0, 90, 400), np.inf)
    least = min(
        cycle_at(result.cases[0], ages, limit).cost_rate.min() for limit in [0, *np.geomspace(0.02, 30, 80), np.inf]
    )
    assert least * 0.998 < result.solutions[0].cost_rate <= least * (1 + 1e-9)
    assert agrees_with_simulation(result)


def markov_chain_backorders(cases, stocks):
    """The state is the depot's queue in order, and each base's units in its shop and on the way back."""
    start = ((), (0,) * len(cases), (0,) * len(cases))
    states, index, rates = [start], {start: 0}, []

    def moved(counts, base, change):
        return (*counts[:base], counts[base] + change, *counts[base + 1 :])

    def short(state, base):
        return max(0, state[0].count(base) + state[1][base] + state[2][base] - stocks[base])

    for state in states:
        queue, shop, road = state
        steps = [
            ((queue[:place] + queue[place + 1 :], shop, moved(road, base, 1)), cases[0].depot_repair_rate)
            for place, base in enumerate(queue[: cases[0].depot_channels])
        ]
        for base, case in enumerate(cases):
            running = 1 - short(state, base) / case.systems
            steps += [
                (((*queue, base), shop, road), running * case.sent_rate),
                ((queue, moved(shop, base, 1), road), running * case.kept_rate),
                ((queue, moved(shop, base, -1), road), min(shop[base], case.base_channels) * case.base_repair_rate),
                ((queue, shop, moved(road, base, -1)), road[base] / case.transit_time),
            ]
        for target, rate in steps:
            if rate:
                if index.setdefault(target, len(states)) == len(states):
                    states.append(target)
                rates += [(index[target], index[state], rate), (index[state], index[state], -rate)]
    rows, columns, flows = zip(*rates, strict=True)
    balance = sparse.csc_array((flows, (rows, columns)))
    chances = np.append(1, spsolve(balance[1:, 1:], -balance[1:, [0]].toarray()))
    return [chances @ [short(state, base) for state in states] / chances.sum() for base in range(len(cases))]


def small_fleet(seed, **fields):
    random = np.random.default_rng(seed)
    rows = [
        {
            "failure_rate": between(random, 1, 2),
            "base_repair_fraction": random.uniform(0.1, 0.6),
            "base_channels": 1,
            "base_repair_rate": 2,
            "transit_time": between(random, 0.1, 1),
            "holding_cost": 1,
            "shortage_cost": between(random, 2, 30),
            "systems": random.integers(1, 4),
        }
        for _ in range(2)
    ]
    channels = random.integers(1, 3)
    return solved("base-spares", rows=rows, depot_channels=channels, depot_repair_rate=3.7 / channels, **fields)


@pytest.mark.parametrize("seed", range(5))
def test_a_finite_fleet_is_exact_against_its_markov_chain(seed):
    cases, stocks = small_fleet(seed).cases, (1, seed % 2)
    found = [each.expected_backorders for each in stocked_with(cases, stocks).stockings]
    assert found == approx(markov_chain_backorders(cases, stocks), rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_a_finite_fleets_stocks_against_enumeration_and_simulation(seed):
    result = small_fleet(seed, min_fill_rate=[0, 0.9][seed % 2])
    totals = [
        overall(result.model.performances(stocked_with(result.cases, stocks)))
        for stocks in itertools.product(range(10), repeat=2)
    ]
    assert overall(result.model.performances(result.solutions[0])).cost == approx(
        min(each.cost for each in totals if each.meets_targets)
    )
    assert seed > 1 or agrees_with_simulation(result)


def test_a_very_large_fleet_is_the_endless_one():
    assert values("base-spares", systems=1_000_000)["cost_rate"] == approx(38.5883, abs=1e-3)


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
