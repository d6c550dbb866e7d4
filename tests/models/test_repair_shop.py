import math
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from core.cases.faults import UnusableData
from core.models.repair_shop.solver import Levels
from tests.support import between, solved, table, values

NAME = "repair-shop"


def test_table_2():
    costs = table(solved(NAME).report, "Cost by stock level")["Variable"][1:]
    assert np.round(costs, 2).tolist() == [14.24, 11.29, 9.45, 8.52, 7.90, 7.52, 7.27, 7.09, 6.93, 6.82]


def test_table_3_comes_from_a_normal_curve():
    costs = [values(NAME, 1, fixed_stock_level=level)["cost_per_cycle"] for level in (9, 14, 18, 20, 21, 22, 23)]
    assert np.round(costs, 2).tolist() == [148.37, 141.47, 138.43, 137.75, 137.61, 137.60, 137.72]
    assert (values(NAME, 1)["repair_threshold"], values(NAME, 2)["repair_threshold"]) == (8, 6)


def test_total_cost_is_not_convex():
    totals = table(solved(NAME, 3).report, "Cost by stock level")["Cost (per cycle)"]
    assert totals[0] == approx(60)
    assert totals[1] > totals[0] > totals[14]


def moves(case, stock, state, repaired):
    """The cost of an action, and the chance of each next state."""
    counts = np.arange(case.customers - max(0, state - stock) + 1)
    if case.demand_distribution == "observed":
        weights = np.append(case.demand_counts, 0 * counts)[: len(counts)]
    elif case.demand_distribution == "negative-binomial":
        p = case.mean_demand / case.demand_sd**2
        weights = stats.nbinom._pmf(counts, case.mean_demand * p / (1 - p), p)
    elif case.demand_distribution == "normal":
        weights = np.exp(-(((counts - case.mean_demand) / case.demand_sd) ** 2) / 2)
    else:
        weights = stats.poisson._pmf(counts, case.mean_demand)
    chances = np.zeros(case.customers + stock + 1)
    chances[state - repaired + counts] = weights / weights.sum()
    waiting = np.maximum(np.arange(len(chances)) - stock, 0) @ chances
    run = case.setup_cost * (repaired > 0) + case.repair_cost * repaired
    return run + (case.backorder_cost + case.extra_holding_cost) * waiting, chances


def cost_by_linear_programme(case, stock):
    size, costs, flows = case.customers + stock + 1, [], []
    for state in range(size):
        for repaired in range(state + 1) if case.repair_quantity == "any" else {0, state}:
            cost, chances = moves(case, stock, state, repaired)
            costs.append(cost)
            flows.append([*(np.eye(size)[state] - chances), 1])
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    found = optimize.linprog(costs, A_eq=np.transpose(flows)[1:], b_eq=np.eye(size)[-1], options=tight)
    return found.fun + case.stock_cost * stock


@pytest.mark.parametrize("seed", range(32))
def test_against_a_linear_programme_at_every_level(seed):
    random = np.random.default_rng(seed)
    mean = between(random, 0.3, 4)
    result = solved(
        NAME,
        customers=random.integers(1, 10),
        mean_demand=mean,
        demand_sd=math.sqrt(mean * between(random, 1.2, 4)),
        demand_distribution=["poisson", "negative-binomial", "normal", "observed"][seed % 4],
        demand_counts=" ".join(map(str, random.integers(1, 9, 4))),
        repair_quantity=["all", "any"][seed // 4 % 2],
        setup_cost=between(random, 1, 100),
        repair_cost=between(random, 1, 20),
        backorder_cost=between(random, 2, 60),
        stock_cost=between(random, 0.7, 4),
    )
    costs = [cost_by_linear_programme(result.cases[0], stock) for stock in range(28)]
    best = result.solutions[0].running
    assert (best.stock_level, best.cost_per_cycle) == (np.argmin(costs), approx(min(costs), rel=1e-6))
    levels = Levels(result.cases[0])
    assert [levels.total(stock) for stock in range(28)] == approx(costs, rel=1e-6)


@pytest.mark.parametrize(
    ("customers", "mean", "stock", "setup"), [(60, 2, 4, 30), (5, 2, 300, 4000), (12, 2, 3, 3), (330, 220, 200, 20)]
)
def test_each_way_of_valuing_a_policy_agrees_with_the_plain_chain(customers, mean, stock, setup):
    result = solved(
        NAME, customers=customers, mean_demand=mean, fixed_stock_level=stock, setup_cost=setup, backorder_cost=40
    )
    case, left = result.cases[0], result.solutions[0].left
    costs, matrix = zip(*(moves(case, stock, state, state - rest) for state, rest in enumerate(left)), strict=True)
    system = np.vstack(((np.array(matrix) - np.eye(len(left))).T[1:], np.ones(len(left))))
    shares = np.linalg.solve(system, np.eye(len(left))[-1])
    assert table(result.report, "Rule by state")["Share of reviews"] == approx(shares, abs=1e-9)
    assert result.solutions[0].running.cost_per_cycle == approx(shares @ costs + stock, rel=1e-9)
    assert result.solutions[0].running.stock_out_chance == approx(shares[stock + 1 :].sum(), abs=1e-9)


def test_the_finite_horizon_follows_eq_16():
    result = solved(NAME, horizon=5, repair_quantity="any")

    @cache
    def to_go(state, cycles):
        options = (moves(result.cases[0], 3, state, repaired) for repaired in range(state + 1))
        return cycles and min(cost + chances @ [to_go(j, cycles - 1) for j in range(14)] for cost, chances in options)

    closing = table(result.report, "If the shop will close")
    assert closing["Variable cost to the end, from no failed units"] == approx([to_go(0, n) for n in range(1, 6)])


def test_never_repairing_is_a_warning():
    result = solved(NAME, backorder_cost=0.1, extra_holding_cost=0)
    assert (result.solutions[0].running.repair_threshold, result.solutions[0].running.cost_per_cycle) == (
        math.inf,
        approx(1),
    )
    assert "backorder cost is probably too low" in result.report.warnings[0]


def test_counts_with_gaps_make_several_recurrent_classes_and_still_solve():
    result = solved(NAME, demand_distribution="observed", demand_counts="0:5 3:4", backorder_cost=20)
    best = result.solutions[0].running
    assert best.cost_per_cycle == approx(cost_by_linear_programme(result.cases[0], best.stock_level), rel=1e-7)


def test_a_thousand_customers():
    result = solved(NAME, 2, customers=1000, mean_demand=200)
    counts = np.arange(1001)
    short = np.maximum(counts - counts[:400, None], 0) @ stats.poisson.pmf(counts, 200)
    repairing_every_cycle = 20 + 3 * 200 + 5 * short + 2 * counts[:400]
    best = result.solutions[0].running
    assert (best.stock_level, best.cost_per_cycle) == (
        repairing_every_cycle.argmin(),
        approx(repairing_every_cycle.min()),
    )


def test_the_edge_of_the_search_is_refused_not_advised():
    with pytest.raises(UnusableData, match="limit of 3,000"):
        solved(NAME, customers=80, setup_cost=1e4, backorder_cost=100, stock_cost=1e-4)


def test_observed_demand_above_the_customers_is_warned_of():
    result = solved(NAME, customers=3, demand_distribution="observed", demand_counts="5 1 0 0 0 50")
    assert "left out" in result.report.warnings[0]
