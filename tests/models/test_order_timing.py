import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from core.models.order_timing.solver import solve_all
from core.models.order_timing.theorems import theory_of
from tests.support import between, random_pattern, scipy_life, solved, table, values

NAME = "order-timing"


@pytest.mark.parametrize(
    ("mean", "lead", "age", "cost", "bound"),
    [(20, 5, 11.71, 0.1104, 552.70), (15, 5, 7.01, 0.1320, 21.03), (20, 10, 6.25, 0.0810, 9.35),
     (22, 5, 13.75, 0.1034, math.inf), (20, 1, 23.25, 0.1406, math.inf)],
)  # fmt: skip
def test_tables_1_and_2(mean, lead, age, cost, bound):
    solution = solved(NAME, mean_life=mean, lead_time=lead).solutions[0]
    assert solution.order_at == approx(age, abs=0.01)
    assert solution.cost_rate == approx(cost, abs=0.0001)
    assert theory_of(solution).upper_bound == approx(bound, abs=0.01)


def integrated_cost(case, age):
    life, lead = scipy_life(case.life_distribution, case.mean_life, case.life_shape), case.lead_time
    if math.isinf(age):
        return (case.shortage_cost * case.rush_wait + case.rush_order_cost) / (case.mean_life + case.rush_wait)

    def area(function, low, high):
        return integrate.tanhsinh(function, low, high, rtol=1e-11).integral

    down = area(life.cdf, age, age + lead) - (lead - case.rush_wait) * life.cdf(age)
    cost = case.shortage_cost * down + case.rush_order_cost * life.cdf(age) + case.order_cost * life.sf(age)
    used = area(life.sf, 0, age + lead)
    if case.policy == "hold":
        return (cost + case.holding_cost * (case.mean_life - used)) / (case.mean_life + down)
    return cost / (used + down)


def random_case(seed, **fixed):
    random = np.random.default_rng(seed)
    (family, shape), mean = random_pattern(random), between(random, 1, 100)
    lead = mean * between(random, 0.02, 1)
    fields = {
        "policy": random.choice(["hold", "swap"]), "life_distribution": family, "life_shape": shape,
        "mean_life": mean, "lead_time": lead, "rush_lead_time": lead * random.choice([1, 0.4]),
        "shortage_cost": between(random, 2, 60) / mean, "holding_cost": between(random, 0.5, 20) / mean,
        "rush_order_cost": between(random, 1.05, 5), "order_cost": 1,
    }  # fmt: skip
    return solved(NAME, **fields | fixed).solutions[0]


@pytest.mark.parametrize("seed", range(30))
def test_no_age_beats_the_advice_by_numerical_integration(seed):
    best = random_case(seed)
    assert best.cost_rate == approx(integrated_cost(best.case, best.order_at), rel=1e-7)
    ages = [0, math.inf, *best.case.mean_life * np.geomspace(0.01, 8, 24), 0.99 * best.order_at, 1.01 * best.order_at]
    assert best.cost_rate <= min(integrated_cost(best.case, age) for age in ages) * (1 + 1e-7)


def test_cases_solved_together_get_the_same_answers():
    alone = [random_case(seed) for seed in range(40)]
    together = solve_all([each.case for each in alone])
    assert [each.order_at for each in together] == approx([each.order_at for each in alone], rel=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_of_theorems_2_and_4_lies_above_the_best_age(seed):
    best = random_case(seed, life_distribution="weibull", life_shape=2.5, rush_lead_time="", rush_order_cost=1.5)
    theory = theory_of(best)
    assert "case 1" in theory.verdict
    assert theory.upper_bound > best.order_at if 0 < best.order_at < math.inf else theory.upper_bound is None


@pytest.mark.parametrize("scale", [0.001 / 20, 1e6 / 20])
def test_the_answer_follows_the_time_scale(scale):
    scaled = values(NAME, mean_life=20 * scale, lead_time=5 * scale, shortage_cost=0.01 / scale)
    assert scaled["order_at"] == approx(values(NAME)["order_at"] * scale, rel=1e-9)


def test_ends_are_given_in_words():
    assert "only on failure" in solved(NAME, life_distribution="exponential").report.advice
    assert "at installation" in solved(NAME, 3, holding_cost=0).report.advice
    assert values(NAME, 3, lead_time=0, rush_order_cost=1)["order_at"] == math.inf


def test_a_swap_with_no_lead_time_is_age_replacement():
    best = solved(NAME, life_distribution="weibull", lead_time=0).solutions[0]
    life = scipy_life("weibull", 20, 2)
    assert best.cost_rate == approx((3 - 1) * life.pdf(best.order_at) / life.sf(best.order_at))


def test_hold_warns_when_running_never_pays():
    assert "too low" in solved(NAME, 3, shortage_cost=0.15).report.warnings[0]
    assert not solved(NAME, 3).report.warnings


def test_both_policies_stand_side_by_side():
    both = table(solved(NAME, shortage_cost=1, holding_cost_if_kept=0.35).report, "Both policies")
    assert both["Cost (per month)"][1] == approx(0.277062, abs=1e-6)
