import math
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from core.maths.lifetimes import Lifetime
from core.models.order_timing.case import Case
from core.models.order_timing.solver import solve_all
from core.models.order_timing.theorems import theory_of
from tests.models.planting import printed_with
from tests.support import between, random_pattern, run, scipy_life, solved, table, values, verdict_on, write_rows

NAME = "order-timing"


@pytest.mark.parametrize(
    ("mean", "lead", "age", "cost", "bound"),
    [
        (20, 5, 11.71, 0.1104, 552.70),
        (15, 5, 7.01, 0.1320, 21.03),
        (20, 10, 6.25, 0.0810, 9.35),
        (22, 5, 13.75, 0.1034, math.inf),
        (20, 1, 23.25, 0.1406, math.inf),
    ],
)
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
        "policy": random.choice(["hold", "swap"]),
        "life_distribution": family,
        "life_shape": shape,
        "mean_life": mean,
        "lead_time": lead,
        "rush_lead_time": lead * random.choice([1, 0.4]),
        "shortage_cost": between(random, 2, 60) / mean,
        "holding_cost": between(random, 0.5, 20) / mean,
        "rush_order_cost": between(random, 1.05, 5),
        "order_cost": 1,
    }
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
    assert both["Cost for one unit (per month)"][1] == approx(0.277062, abs=1e-6)


def test_the_headline_names_the_other_policy_when_it_is_much_cheaper():
    held, swapped = solved(NAME, 3), values(NAME, 3, policy="swap")
    first, second = held.report.advice.split("a month. ")
    assert first.startswith("Order the spare at age 9.304 months")
    assert second.startswith("Fitting the spare as soon as it comes would cost 27% less: 0.203 a month")
    assert values(NAME, 3)["other_policy_cost"] == swapped["cost_rate"]
    assert f"at age {swapped['order_at']:.4g} months" in second
    assert "Keeping the spare on the shelf" in solved(NAME, holding_cost_if_kept=0.001).report.advice
    assert "would cost" not in solved(NAME, holding_cost_if_kept=5).report.advice


@pytest.mark.parametrize("holding", ["", 0])
def test_keeping_the_spare_is_never_compared_as_if_it_were_free(holding):
    report = solved(NAME, holding_cost_if_kept=holding).report
    shown = [series.label for plot in report.plots for series in plot.series]
    shown += [cell for each in report.tables for cell in each.columns[0].values]
    assert "Keep it on the shelf" not in shown
    assert "shelf" not in report.advice
    assert 'enter "Holding, if it were kept"' in report.notes[0]


def test_holding_if_kept_follows_from_the_price():
    found = values(NAME, shortage_cost=1, unit_cost=7, carrying_charge="60% per year")
    assert found["other_policy_cost"] == approx(0.277062, abs=1e-6)


def test_figures_say_ages_as_people_do_and_stars_say_what_they_mark():
    report = solved(NAME, time_unit="year", mean_life=0.2, lead_time=0.05, shortage_cost=1).report
    assert (report.figures[0].text, "at age 0.1171 years" in report.advice) == ("at age 42.72 days", True)
    assert all("least cost" in mark.label.lower() for plot in report.plots for mark in plot.marks)


def test_a_unit_that_is_mostly_down_is_questioned():
    assert "more than half" in solved(NAME, mean_life="20 days").report.warnings[0]


@pytest.mark.parametrize("family", ["exponential", "gamma", "weibull", "lognormal"])
def test_the_simulation_catches_lives_that_the_solver_takes_too_long(family, monkeypatch):
    fields = {"life_distribution": family, "life_shape": 0.9, "holding_cost": 0.05}
    assert not verdict_on(solved(NAME, 3, **fields)).is_miss
    real = Lifetime.with_mean
    monkeypatch.setattr(Lifetime, "with_mean", lambda family, mean, shape: real(family, 1.3 * mean, shape))
    assert verdict_on(solved(NAME, 3, **fields)).is_miss


def test_the_simulation_catches_a_rush_lead_time_that_the_solver_ignores(monkeypatch):
    monkeypatch.setattr(Case, "rush_wait", property(lambda case: case.lead_time))
    assert verdict_on(solved(NAME, rush_lead_time=1)).is_miss


@pytest.mark.parametrize("planted", [{"order_at": 20}, {"cost_rate": 0.3}, {"availability": 0.95}])
def test_the_simulation_catches_an_error_in_what_is_printed(planted):
    result = solved(NAME, 3)
    assert verdict_on(result, printed_with(result, **planted)).is_miss


def test_the_sentence_gives_the_values():
    said = re.search(r"age (\S+) months.*?running (\S+)% of the time, (\S+) a", solved(NAME).report.advice).groups()
    found = values(NAME)
    told = (found["order_at"], 100 * found["availability"], found["cost_rate"])
    assert tuple(map(float, said)) == approx(told, rel=6e-4)


def test_sensitivity_keeps_the_printed_age():
    result = solved(NAME, 3)
    other = replace(result.cases[0], mean_life=35)
    (kept,) = result.model.advice_under(result.solutions[0], [other])
    assert kept.cost == approx(integrated_cost(other, values(NAME, 3)["order_at"]))


def test_a_life_in_operating_hours_gives_the_age_in_those_too(tmp_path):
    costs = {"policy": "swap", "lead_time": 5, "order_cost": 1, "rush_order_cost": 3, "shortage_cost": 0.01}
    costs |= {"life_distribution": "gamma", "life_shape": 2, "time_unit": "month"}
    rows = [
        costs | {"item": "In hours", "mtbf": 800, "operating_hours": 40},
        costs | {"item": "In months", "mean_life": 20, "mtbf": 5000, "operating_hours": 40},
    ]
    in_hours, in_months = first = run("solve", NAME, write_rows(tmp_path / "in.csv", rows))[1]
    assert float(in_hours["order_at"]) == float(in_months["order_at"]) == approx(11.71, abs=0.005)
    assert float(in_hours["order_at_operating_hours"]) == approx(40 * 11.71, abs=0.2)
    assert re.search(r"at age 11.71 months \(468\.\d operating hours\), or on failure", in_hours["advice"])
    assert (in_months["order_at_operating_hours"], "hours" in in_months["advice"]) == ("", False)
    assert run("solve", NAME, write_rows(tmp_path / "again.csv", first))[1] == first
