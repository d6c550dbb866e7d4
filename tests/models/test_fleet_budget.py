import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from core.basics.progress import silent
from core.cases.faults import UnusableData
from core.checks.playing_out import play_out
from core.maths import knapsack
from core.maths.queues import units_in_lumpy_shop
from core.modelling.performance import overall
from tests.support import between, run, scenarios, solved, table, write_rows

NAME = "fleet-budget"


@pytest.mark.parametrize(
    ("example", "backorders"),
    [
        (2, [3.5088, 2.6043, 1.9240, 1.5072, 1.2469, 0.9658, 0.5743, 0.3269, 0.2060]),
        (1, [3.5088, 2.6043, 1.9240, 1.5072, 1.2511, 0.9862, 0.6058, 0.3610, 0.2266]),
        (3, [3.5088, 2.6043, 1.9240, 1.5072, 1.2509, 0.9865, 0.6078, 0.3615, 0.2261]),
    ],
)
def test_five_equal_bases(example, backorders):
    plans = [solved(NAME, example, budget=total).solutions[0].plan for total in range(9)]
    assert [round(plan.backorders, 4) for plan in plans] == backorders
    assert [plan.stockings[0].stocks[-1] for plan in plans] == [0, 1, 2, 3, 3, 2, 1, 2, 3]


def test_the_simulation_gives_the_exact_figure_that_metric_misses():
    result = solved(NAME, 2)
    simulated = play_out(scenarios(result)[0], 1, silent, every_row=False).costs[-1]
    assert (simulated.covers(0.6078, 1.5), simulated.covers(0.5743, 3)) == (True, False)


def count_distribution(mean, variance):
    counts = np.arange(150)
    if variance < mean * (1 + 1e-9):
        return stats.poisson._pmf(counts, mean)
    return stats.nbinom._pmf(counts, mean**2 / (variance - mean), mean / variance)


def textbook_backorders(rows, stocks):
    sent = [row["demand_rate"] * (1 - row["base_repair_fraction"]) for row in rows]
    in_depot = sum(sent) * rows[0]["depot_repair_time"]
    owed, chances = np.maximum(np.arange(150) - stocks[-1], 0), count_distribution(in_depot, in_depot)
    mean, variance, total = owed @ chances, owed**2 @ chances - (owed @ chances) ** 2, 0
    for row, flow, stock in zip(rows, sent, stocks, strict=False):
        own, f = flow * row["ship_time"] + (row["demand_rate"] - flow) * row["base_repair_time"], flow / sum(sent)
        pipeline = count_distribution(own + f * mean, own + f * (1 - f) * mean + f**2 * variance)
        total += np.maximum(np.arange(150) - stock, 0) @ pipeline
    return total


def random_items(random, count, systems):
    items = []
    for item in range(count):
        shared = {
            "item": item,
            "unit_cost": round(between(random, 4, 15), 2),
            "depot_repair_time": between(random, 0.02, 0.2),
            "quantity_per_system": random.integers(1, 3),
        }
        items.append(
            [
                shared
                | {
                    "base": base,
                    "demand_rate": between(random, 1, 12),
                    "base_repair_fraction": random.uniform(0, 0.8),
                    "base_repair_time": 0.03,
                    "ship_time": 0.02,
                    "systems": systems or "",
                    "on_hand": random.choice([0, 0, 1]),
                    "min_stock": random.choice([0, 0, 0, 1]),
                    "max_stock": random.choice([99, 99, 1]),
                }
                for base in "AB"
            ]
        )
    return items


def every_plan(items, systems):
    """The spend and the loss of every way to put up to 7 new spares of each item anywhere."""
    spends, losses = np.zeros(1), np.zeros(1)
    for rows in items:
        options, fitted = [], rows[0]["quantity_per_system"]
        for *new, depot in itertools.product(range(8), repeat=3):
            stocks = [row["on_hand"] + more for row, more in zip(rows, new, strict=True)]
            if sum(new) + depot < 8 and all(
                row["min_stock"] <= stock <= row["max_stock"] for row, stock in zip(rows, stocks, strict=True)
            ):
                short = textbook_backorders(rows, [*stocks, depot])
                options.append(
                    (
                        (sum(new) + depot) * rows[0]["unit_cost"],
                        -fitted * math.log1p(-short / (2 * systems * fitted)) if systems else short,
                    )
                )
        spends, losses = (
            np.add.outer(old, new).ravel() for old, new in zip((spends, losses), np.transpose(options), strict=True)
        )
    return spends, losses


@pytest.mark.parametrize("seed", range(12))
def test_against_enumeration(seed):
    random, systems = np.random.default_rng(seed), 6 * (seed % 2)
    items = random_items(random, 3, systems)
    spends, losses = every_plan(items, systems)
    rows = [row for item in items for row in item]
    for budget in spends.min() + np.array([0.005, 9.005, 19.005]):
        solution = solved(NAME, rows=rows, budget=budget).solutions[0]
        assert (solution.plan.loss, solution.gap) == (approx(losses[spends <= budget].min()), 0)
        assert solution.plan.spend <= budget
        if systems:
            target = 0.9999 * solution.plan.availability
            aimed = solved(NAME, rows=rows, budget="", target_availability=target).solutions[0].plan
            assert aimed.spend == approx(spends[np.exp(-losses) >= target].min())
            assert aimed.availability >= target


def random_options(random, count):
    return [
        (np.arange(8) * round(between(random, 10, 5000), 2), np.sort(random.exponential(1, 8) ** 2)[::-1])
        for _ in range(count)
    ]


@pytest.mark.parametrize("seed", range(8))
def test_fifty_items_are_exact_against_integer_programming(seed):
    random = np.random.default_rng(seed)
    options, budget = random_options(random, 50), between(random, 2e4, 2e5)
    choice = knapsack.Frontier(options).best_within(budget, silent)
    weights, values = (np.concatenate(part) for part in zip(*options, strict=True))
    rules = [
        optimize.LinearConstraint(np.kron(np.eye(50), np.ones(8)), 1, 1),
        optimize.LinearConstraint(weights, ub=budget),
    ]
    found = optimize.milp(values, constraints=rules, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0})
    assert (choice.value, choice.gap) == (approx(found.fun, rel=1e-7), 0)


def test_a_search_that_is_cut_short_gives_a_true_bound(monkeypatch):
    random = np.random.default_rng(1)
    prices = random.uniform(100, 200, 60)
    frontier = knapsack.Frontier(
        [(np.array([0, price]), np.array([price * random.uniform(1, 1.0001), 0])) for price in prices]
    )
    full = frontier.best_within(4000, silent)
    monkeypatch.setattr(knapsack, "MOST_STATES", 10)
    short = frontier.best_within(4000, silent)
    assert short.bound <= full.value <= short.value
    assert short.gap > 0


def test_one_fill_rate_costs_what_stocking_each_site_to_it_costs():
    result = solved(NAME, 2, budget=8)
    rate, spend = result.solutions[0].one_fill_rate.rate, result.solutions[0].one_fill_rate.spend

    def stocked(depot):
        owed = np.maximum(np.arange(99) - depot, 0) @ stats.poisson.pmf(np.arange(99), 92.8 * 0.02531)
        return depot + 5 * (stats.poisson.ppf(rate, 0.232 + owed / 5) + 1)

    assert spend in (stocked(0), stocked(stats.poisson.ppf(rate, 92.8 * 0.02531) + 1))
    assert solved(NAME).solutions[0].one_fill_rate.spend > 1.1 * solved(NAME).solutions[0].plan.spend


def test_a_lumpy_shop_against_its_markov_chain():
    size, bunch = 260, stats.logser(0.6)
    rates = np.triu(2.1 / bunch.mean() * bunch.pmf(np.arange(size) - np.arange(size)[:, None]), 1) + np.diag(
        np.minimum(np.arange(1, size), 3), -1
    )
    system = np.vstack(((rates - np.diag(rates.sum(axis=1))).T[1:], np.ones(size)))
    assert units_in_lumpy_shop(2.1, 3, 2.5)[:40] == approx(np.linalg.solve(system, np.eye(size)[-1])[:40], rel=1e-8)


@pytest.mark.parametrize(
    "options",
    [
        {"base_channels": 1},
        {"depot_channels": 4},
        {"variance_to_mean": 3},
        {"variance_to_mean": 2, "depot_channels": 4, "base_channels": 1},
    ],
)
def test_channels_and_lumpiness_are_within_two_percent_of_the_simulation(options):
    result = solved(NAME, 1, budget=10, **options)
    scenario = scenarios(result)[0]
    assert result.solutions[0].plan.backorders > solved(NAME, 1, budget=10).solutions[0].plan.backorders
    assert overall(scenario.predicted).cost == approx(
        play_out(scenario, 1, silent, every_row=False).costs[-1].mean, rel=0.02
    )


def test_the_shopping_list_adds_up_and_allows_for_stock_on_hand():
    result = solved(NAME, on_hand=1)
    shopping, stock = table(result.report, "Shopping list"), table(result.report, "Stock by item and site")
    assert shopping["Running total"][-1] == result.solutions[0].plan.spend <= 250_000
    assert (shopping["Availability"], shopping["Item"][0]) == (sorted(shopping["Availability"]), "Valve")
    assert sum(stock["Stock"]) - sum(shopping["Buy"]) == 8


def test_aims_that_cannot_be_met():
    with pytest.raises(UnusableData, match="least stocks alone cost"):
        solved(NAME, min_stock=3)
    with pytest.raises(UnusableData, match="needs the systems"):
        solved(NAME, 1, target_availability=0.9)
    assert "does not reach the target" in solved(NAME, target_availability=0.9999).report.warnings[0]
    assert "left over" in solved(NAME, budget=1e9).report.warnings[0]


def test_a_list_with_a_depot_row_a_faulty_item_and_no_aim(tmp_path):
    rows = [
        {name: text for name, text in row.items() if name not in ("budget", "target_availability")}
        for row in run("example", NAME)[1]
    ]
    rows[2]["demand_rate"] = "x"
    path = write_rows(tmp_path / "in.csv", [*rows, {"item": "Valve", "base": "Depot", "on_hand": 40}])
    assert run("solve", NAME, path)[0] == 2
    code, out, _ = run("solve", NAME, path, "--set", "target_availability=98%")
    assert (code, [row["status"] for row in out].count("error"), "leaves out" in out[0]["message"]) == (1, 2, True)
    assert [(row["stock_level"], row["buy"]) for row in out if row["item"] == "Valve" and row["base"] == "depot"] == [
        ("40", "0")
    ]


def test_with_no_depot_stock_and_limited_channels_it_is_the_base_spares_model():
    bases = [
        {
            "item": "A",
            "base": name,
            "demand_rate": rate,
            "base_repair_fraction": kept,
            "base_repair_time": 1 / speed,
            "ship_time": ship,
            "min_stock": stock,
        }
        for name, rate, kept, speed, ship, stock in (("1", 10, 0.6, 25, 2, 11), ("2", 20, 0.75, 30, 3, 20))
    ]
    plan = (
        solved(NAME, rows=bases, unit_cost=1, budget=31, base_channels=2, depot_channels=4, depot_repair_time=1 / 3)
        .solutions[0]
        .plan
    )
    assert plan.stockings[0].backorders[:2] == approx(
        [each.expected_backorders for each in solved("base-spares").solutions[0].stockings]
    )


def test_a_plan_that_vari_metric_flatters_is_warned_of():
    row = {
        "item": "B",
        "base": "N",
        "demand_rate": 1000,
        "unit_cost": 1,
        "base_repair_fraction": 0.2,
        "base_repair_time": 0.01,
        "ship_time": 0.02,
        "depot_repair_time": 0.1,
    }
    assert "really leaves 0.058" in solved(NAME, rows=[row], budget=120).report.warnings[0]
    assert solved(NAME, rows=[row], budget=120, method="exact").report.warnings == ()


def test_one_demand_for_all_rows_leaves_the_depot_row_alone(tmp_path):
    rows = [{name: text for name, text in row.items() if name != "demand_rate"} for row in run("example", NAME)[1]]
    path = write_rows(tmp_path / "in.csv", [*rows, {"item": "Valve", "base": "depot", "on_hand": 2}])
    assert run("solve", NAME, path, "--set", "demand_rate=5")[0] == 0
