"""The short cuts that large repair shops take, against the plain way."""

import numpy as np
import pytest
from pytest import approx

from core.basics.progress import silent
from core.models.repair_shop.case import Case
from core.models.repair_shop.equations import Equations
from core.models.repair_shop.floors import backlog_floor, uncut_floors
from core.models.repair_shop.solver import Levels, solve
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


def test_three_thousand_customers_who_nearly_all_fail():
    best = solve(Case(customers=3000, mean_demand=2900, **COSTS), silent).running
    assert (best.stock_level, best.cost_per_cycle) == (2928, approx(11648.664435))
