"""The short cuts that large repair shops take, against the plain way."""

import numpy as np
import pytest
from pytest import approx

from core.basics.progress import silent
from core.models.repair_shop import long_run
from core.models.repair_shop.case import Case
from core.models.repair_shop.equations import Equations
from core.models.repair_shop.floors import backlog_floor, uncut_floors
from core.models.repair_shop.limits import solve_together
from core.models.repair_shop.solver import Levels, solve
from core.models.repair_shop.wide_runs import WideRuns
from tests.models.test_repair_shop import moves
from tests.support import between

COSTS = {"setup_cost": 3.0, "repair_cost": 3.0, "backorder_cost": 4.0, "extra_holding_cost": 1.0, "stock_cost": 1.0}
LUMPY = {"demand_distribution": "negative-binomial", "mean_demand": 65, "demand_sd": (65 * 2000) ** 0.5}


@pytest.mark.parametrize("pattern", [LUMPY, {"mean_demand": 310}, {"mean_demand": 120}])
@pytest.mark.parametrize(("threshold", "kept"), [(1, 0), (30, 0), (150, 0), (60, 20)])
def test_each_way_of_solving_gives_the_plain_chain(pattern, threshold, kept):
    case, stock = Case(customers=320, **pattern, **COSTS), 100
    chain = Levels(case).chain(stock)
    left = np.where(chain.states < threshold, chain.states, kept)
    costs, matrix = zip(*(moves(case, stock, state, state - rest) for state, rest in enumerate(left)), strict=True)
    system = np.eye(len(left)) - matrix
    system[:, 0] = 1
    values, shares = np.linalg.solve(system, costs), np.linalg.solve(system.T, np.eye(len(left))[0])
    valued = chain.valued(left)
    assert np.append(valued.variable_cost, valued.values[1:]) == approx(values, rel=1e-8, abs=1e-6)
    assert chain.long_run(left) == approx(shares, abs=1e-10)
    equations = Equations(chain.demand, left, chain.cuts)
    size = equations.size
    assert equations._sparse(np.array(costs[:size]), False) == approx(values[:size], rel=1e-8, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_levels_that_a_floor_rules_out_are_no_better(seed):
    random = np.random.default_rng(seed)
    mean = between(random, 60, 115)
    pattern = {"demand_distribution": "negative-binomial", "demand_sd": mean * between(random, 0.2, 2)}
    costs = {name: cost * between(random, 0.5, 2) for name, cost in COSTS.items()}
    case = Case(
        customers=115,
        mean_demand=mean,
        repair_quantity=["all", "any"][seed // 4],
        **costs,
        **pattern if seed % 2 else {},
    )
    levels = Levels(case)
    totals = np.array([levels.total(stock) for stock in range(150)])
    floors = np.array([backlog_floor(case, levels.demand, stock) + case.stock_cost * stock for stock in range(150)])
    assert np.all(floors <= totals * (1 + 1e-9))
    best = solve(case, silent).running
    assert (best.stock_level, best.cost_per_cycle) == (totals.argmin(), approx(totals.min()))


def test_the_floors_of_uncut_demand_hold_and_give_the_level_of_the_full_search():
    random, checked = np.random.default_rng(1), 0
    while checked < 40:
        mean = between(random, 0.02, 6)
        lumpy = {"demand_distribution": "negative-binomial", "demand_sd": (mean * between(random, 1, 2)) ** 0.5}
        case = Case(
            customers=int(random.integers(10, 70)),
            mean_demand=mean,
            repair_quantity=str(random.choice(["all", "any"], p=[0.8, 0.2])),
            **{name: cost * between(random, 0.2, 20) for name, cost in COSTS.items()},
            **lumpy if checked % 2 else {},
        )
        levels = Levels(case)
        if (floors := uncut_floors(case, levels.demand)) is not None:
            checked += 1
            assert solve(case, silent).running.stock_level == levels.searched_stock(silent)
            for stock, policy in levels.solved.items():
                assert floors[min(stock, len(floors) - 1)] <= policy.variable_cost * (1 + 1e-11)


@pytest.mark.parametrize("pattern", [LUMPY, {"mean_demand": 430}, {"mean_demand": 300}])
@pytest.mark.parametrize(
    ("stock", "threshold"), [(0, 1), (250, 1), (250, 251), (420, 390), (440, 441), (700, 600), (900, 901)]
)
def test_a_wide_pattern_from_run_to_run_gives_the_plain_chain(pattern, stock, threshold):
    case = Case(customers=450, **pattern, **COSTS)
    chain = Levels(case).chain(stock)
    left = chain.threshold_policy(threshold)
    system = np.eye(len(left)) - [moves(case, stock, state, state - rest)[1] for state, rest in enumerate(left)]
    system[:, 0] = 1
    shares = np.linalg.solve(system.T, np.eye(len(left))[0])
    reviews = WideRuns(chain.demand, chain.cuts, threshold).reviews()
    assert reviews / reviews.sum() == approx(shares[: len(reviews)], abs=1e-11)


def test_shares_that_do_not_settle_are_left_to_the_equations(monkeypatch):
    chain = Levels(Case(customers=450, mean_demand=430, **COSTS)).chain(440)
    settled = chain.long_run(chain.threshold_policy(441))
    monkeypatch.setattr(long_run, "_MOST_STEPS", 2)
    assert WideRuns(chain.demand, chain.cuts, 441).reviews() is None
    assert chain.long_run(chain.threshold_policy(441)) == approx(settled, abs=1e-11)


@pytest.mark.parametrize(("budget", "rule", "chance"), [(2420, (612, 277), 0.303159230289), (2000, (0, 1), 1)])
def test_a_large_shop_under_a_budget_buys_only_spares_that_help(budget, rule, chance):
    (plan,) = solve_together([Case(customers=900, mean_demand=600, budget=budget, **COSTS)], silent)
    assert (plan.running.stock_level, plan.running.repair_threshold) == rule
    assert plan.running.stock_out_chance == approx(chance, rel=1e-10)


def test_an_affordable_rule_between_those_of_the_first_grid_is_found():
    (plan,) = solve_together([Case(customers=900, mean_demand=870, budget=3000, **COSTS)], silent)
    assert (plan.running.spend_per_cycle <= 3000, plan.running.stock_out_chance < 0.51) == (True, True)


def test_three_thousand_customers_who_nearly_all_fail():
    best = solve(Case(customers=3000, mean_demand=2900, **COSTS), silent).running
    assert (best.stock_level, best.cost_per_cycle) == (2928, approx(11648.664435))
