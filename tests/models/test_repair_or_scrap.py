import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from tests.support import between, random_pattern, scipy_life, solved, values

NAME = "repair-or-scrap"


def integrated_cost(case, limit):
    by_time = case.limit_on == "time"
    mean = case.mean_repair_time if by_time else case.mean_repair_cost
    estimate = scipy_life(case.repair_distribution, mean, case.repair_shape)
    kept, scrap = estimate.cdf(limit), estimate.sf(limit)
    part = integrate.tanhsinh(estimate.sf, 0, limit, rtol=1e-11).integral - limit * scrap
    down = (part if by_time else case.mean_repair_time * kept) + case.lead_time * scrap
    bill = case.repair_cost_rate * part if by_time else part
    return (bill + case.shortage_cost * down + case.replacement_cost * scrap) / (case.mean_life + down)


@pytest.mark.parametrize("seed", range(30))
def test_no_limit_beats_the_advice_by_numerical_integration(seed):
    random = np.random.default_rng(seed)
    family, shape = random_pattern(random)
    names = (
        "mean_life",
        "lead_time",
        "shortage_cost",
        "replacement_cost",
        "mean_repair_time",
        "repair_cost_rate",
        "mean_repair_cost",
    )
    fields = {name: between(random, 0.5, 20) for name in names}
    best = solved(NAME, seed % 2, repair_distribution=family, repair_shape=shape, **fields).solutions[0]
    assert best.cost_rate == approx(integrated_cost(best.case, best.limit), rel=1e-7)
    limits = np.array([0, *np.geomspace(0.01, 300, 60), 0.99 * best.limit, 1.01 * best.limit])
    assert best.cost_rate <= integrated_cost(best.case, limits).min() * (1 + 1e-7)


def test_theorem_6_gives_the_price_when_repair_and_delivery_take_as_long():
    assert values(NAME, 1, mean_repair_time=5)["limit"] == approx(8)


def test_the_share_scrapped_is_the_tail_above_the_limit():
    assert values(NAME)["share_scrapped"] == approx(math.exp(-4.2461 / 4), abs=1e-5)


def test_ends_are_given_in_words():
    assert solved(NAME, repair_cost_rate=0, shortage_cost=0).report.advice.startswith("Always repair")
    assert solved(NAME, 1, mean_repair_time=50, shortage_cost=9).report.advice.startswith("Always scrap")
