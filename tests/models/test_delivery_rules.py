"""Other ways to send the truck."""

import numpy as np
import pytest
from pytest import approx

from core.models.on_site_spares import delivery_rules
from tests.support import between, solved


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
