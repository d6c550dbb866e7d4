import math
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from core.maths.lifetimes import Lifetime
from tests.models.planting import printed_with
from tests.support import between, random_pattern, scipy_life, solved, values, verdict_on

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


@pytest.mark.parametrize("example", [0, 1])
def test_the_simulation_catches_estimates_that_the_solver_takes_too_high(example, monkeypatch):
    assert not verdict_on(solved(NAME, example)).is_miss
    real = Lifetime.with_mean
    monkeypatch.setattr(Lifetime, "with_mean", lambda family, mean, shape: real(family, 1.3 * mean, shape))
    assert verdict_on(solved(NAME, example)).is_miss


@pytest.mark.parametrize("planted", [{"limit": 9}, {"cost_rate": 0.37}, {"availability": 0.9}])
def test_the_simulation_catches_an_error_in_what_is_printed(planted):
    result = solved(NAME)
    assert verdict_on(result, printed_with(result, **planted)).is_miss


@pytest.mark.parametrize("example", [0, 1])
def test_the_sentence_gives_the_values(example):
    said = map(float, re.findall(r"\d+\.\d+", solved(NAME, example).report.advice))
    found = values(NAME, example)
    assert list(said) == approx([found["limit"], round(100 * found["share_scrapped"], 1), found["cost_rate"]], rel=5e-4)


def test_sensitivity_keeps_the_printed_limit():
    result = solved(NAME)
    other = replace(result.cases[0], replacement_cost=30)
    (kept,) = result.model.advice_under(result.solutions[0], [other])
    assert kept.cost == approx(integrated_cost(other, values(NAME)["limit"]))


def test_figures_say_times_as_people_do_and_stars_say_what_they_mark():
    report = solved(NAME, repair_cost_rate=20).report
    assert (report.figures[0].text.split()[1], "months" in report.advice) == ("days", True)
    assert all("least cost" in mark.label.lower() for plot in report.plots for mark in plot.marks)


def test_the_absurd_is_questioned_and_a_limit_above_the_price_is_explained():
    assert "ten times" in solved(NAME, 1, mean_repair_cost=600).report.warnings[0]
    assert "more than half" in solved(NAME, 1, mean_life="20 days").report.warnings[-1]
    assert "3 months sooner" in solved(NAME, 1).report.notes[0]
