"""An order age and a repair limit together."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from core.models.order_timing.solver import cycle_at
from tests.models.planting import printed_with
from tests.support import agrees_with_simulation, between, random_pattern, solved, values, verdict_on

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


def test_the_repair_limit_is_said_played_and_kept_as_printed():
    result, found = solved("order-timing", 3, **REPAIR), values("order-timing", 3, **REPAIR)
    said = re.search(r"repair a failed unit up to (\S+) months", result.report.advice)[1]
    assert float(said) == pytest.approx(found["repair_limit"], rel=5e-4)
    assert verdict_on(result, printed_with(result, repair_limit=4 * found["repair_limit"])).is_miss
    dearer = replace(result.cases[0], repair_cost_rate=20)
    (kept,) = result.model.advice_under(result.solutions[0], [dearer])
    assert kept.cost == cycle_at(dearer, np.array([found["order_at"]]), found["repair_limit"]).cost_rate[0, 0]
    assert kept.cost > 1.05 * cycle_at(dearer, np.array([found["order_at"]])).cost_rate[0, 0]


def test_cancelling_for_more_than_the_order_is_questioned():
    assert "Cancelling" in solved("order-timing", 3, **REPAIR, cancel_cost=2).report.warnings[0]
