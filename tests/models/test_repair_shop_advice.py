"""A repair shop's advice as the officer reads it, and the checks on it."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from core.data.typed import example_data
from core.manual.help_pages import model_page
from core.models import MODELS
from core.models.repair_shop import demand
from core.models.repair_shop.case import Case
from core.models.repair_shop.rule_by_state import left_by, rule_words
from tests.models.test_repair_shop import moves
from tests.support import run, solved, solved_data, table, values, verdict_on

NAME = "repair-shop"
ADVICE = Path(__file__).parents[1] / "data" / "advice"
# With few spares and dear repairs, the best rule leaves some failed units for later.
BY_STATE = {"customers": 11, "mean_demand": 8, "repair_cost": 14, "backorder_cost": 11}
BY_STATE |= {"repair_quantity": "any", "fixed_stock_level": 2}


def answer_of(result):
    return result.model.answers(result.solutions[0], result.units)[0]


def misprinted(result, **cells):
    answer = answer_of(result)
    return [replace(answer, values={**answer.values, **cells})]


def test_a_normal_curve_with_a_small_mean_says_which_mean_was_used():
    _, (normal, lumpy), _ = run("solve", NAME, ADVICE / "normal-small-mean.csv")
    assert (normal["status"], lumpy["status"]) == ("warning", "ok")
    assert "a mean of 0.615 failures a cycle, not the 0.2 entered" in normal["message"]
    assert "Choose Negative binomial" in normal["message"]


@pytest.mark.parametrize(
    ("fields", "pattern"),
    [
        ({"customers": 10, "mean_demand": 9}, stats.poisson(9)),
        ({"customers": 10, "mean_demand": 30}, stats.poisson(30)),
        (
            {"customers": 300, "mean_demand": 65, "demand_distribution": "negative-binomial", "demand_sd": 130000**0.5},
            stats.nbinom(65 / 1999, 1 / 2000),
        ),
    ],
)
def test_any_pattern_that_is_cut_off_says_which_mean_was_used(fields, pattern):
    counts = np.arange(fields["customers"] + 1)
    mean = np.average(counts, weights=pattern.pmf(counts))
    assert f"a mean of {mean:.3g} failures" in " ".join(solved(NAME, **fields).report.warnings)


def test_a_standard_deviation_without_its_pattern_is_warned_of():
    path = ADVICE / "sd-without-pattern.csv"
    _, (row,), _ = run("solve", NAME, path)
    assert (row["status"], row["stock_level"]) == ("warning", "7")
    assert "Standard deviation is not used" in row["message"]
    assert run("solve", NAME, path, "--set", "demand_distribution=negative-binomial")[1][0]["stock_level"] == "32"


def test_absurdly_many_spares_are_questioned():
    assert "for 10 customers is hard to believe" in solved(NAME, setup_cost=900, backorder_cost=400).report.warnings[0]


def test_an_item_that_a_budget_gives_up_is_warned_of():
    assert "leaves this item out of stock" in solved(NAME, budget=10.5).report.warnings[0]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"setup_hours": 2}, "Hours a set-up does not change the advice without a Budget and Shop hours."),
        ({"repair_hours": 2, "budget": 20}, "Hours a unit does not change the advice without Shop hours."),
        ({"stock_out_weight": 3}, "Importance is not used without a Budget."),
        ({"repair_quantity": "any", "budget": 20}, "Any number is not used."),
    ],
)
def test_an_unused_input_gets_a_note(fields, words):
    report = solved(NAME, **fields).report
    assert (report.notes[0].endswith(words), report.warnings) == (True, ())


def test_inputs_that_are_used_get_no_note():
    assert solved(NAME, budget=20, workload_limit=9, setup_hours=2, stock_out_weight=3).report.notes == ()


def test_a_limit_on_hours_that_nothing_takes_is_warned_of():
    assert "limits nothing" in solved(NAME, budget=20, workload_limit=9).report.warnings[0]


@pytest.mark.parametrize(
    ("fields", "label"),
    [
        ({}, "Least cost: own 3"),
        ({"fixed_stock_level": 6}, "Stock level as fixed: own 6"),
        ({"budget": 16}, "Chosen within the limits: own 8"),
    ],
)
def test_the_star_says_what_it_marks(fields, label):
    assert solved(NAME, **fields).report.plots[0].marks[0].label == label


def test_the_simulation_catches_a_solver_whose_demand_is_too_high(monkeypatch):
    assert not verdict_on(solved(NAME)).is_miss
    true = demand._log_weights
    monkeypatch.setattr(demand, "_log_weights", lambda case: true(replace(case, mean_demand=1.5 * case.mean_demand)))
    assert verdict_on(solved(NAME)).is_miss


def test_the_simulation_catches_a_solver_that_forgets_a_cost(monkeypatch):
    monkeypatch.setattr(Case, "waiting_cost", property(lambda case: case.backorder_cost))
    assert verdict_on(solved(NAME)).is_miss


@pytest.mark.parametrize(
    "cells", [{"stock_level": 4}, {"repair_threshold": 3}, {"cost_per_cycle": 12.0}, {"stock_out_chance": 0.15}]
)
def test_the_simulation_catches_a_misprint(cells):
    result = solved(NAME)
    assert verdict_on(result, misprinted(result, **cells)).is_miss


@pytest.mark.parametrize(
    "fields",
    [
        {"demand_distribution": "normal", "demand_sd": 3},
        {"demand_distribution": "negative-binomial", "demand_sd": 3},
        {"demand_distribution": "observed", "demand_counts": "3:4 5:1", "customers": 5},
        {"mean_demand": 60, "backorder_cost": 9},
        {"budget": 14, "workload_limit": 5, "setup_hours": 10},
    ],
)
def test_the_simulation_agrees_for_each_pattern(fields):
    assert not verdict_on(solved(NAME, **fields)).is_miss


@pytest.mark.parametrize("fields", [{}, {"budget": 16}, {"backorder_cost": 0.1, "extra_holding_cost": 0}, BY_STATE])
def test_the_sentence_gives_the_rule_in_the_columns(fields):
    answer = answer_of(solved(NAME, **fields))
    spares, threshold = re.match(r"Own (\d+) spares? and (?:never repair|\D+(\d+))", answer.advice).groups()
    assert int(spares) == answer.values["stock_level"]
    assert float(threshold or math.inf) == answer.values["repair_threshold"]


def test_a_rule_by_state_is_printed_and_played():
    result = solved(NAME, **BY_STATE)
    repairs = table(result.report, "Rule by state")["Repair"]
    words = answer_of(result).values["rule_by_state"]
    assert (np.arange(len(repairs)) - left_by(words, len(repairs) - 1)).tolist() == repairs
    assert not verdict_on(result).is_miss
    assert verdict_on(result, misprinted(result, rule_by_state="0: none; 1 or more: all")).is_miss


def test_the_words_of_a_rule_by_state():
    words = "0 to 1: none; 2: all; 3 or more: all but 2"
    assert (rule_words(np.array([0, 1, 0, 2, 2])), left_by(words, 5).tolist()) == (words, [0, 1, 0, 2, 2, 2])


@pytest.mark.parametrize("fields", [{}, BY_STATE])
@pytest.mark.parametrize("change", [{"mean_demand": 5.0}, {"customers": 13}])
def test_other_inputs_are_costed_under_the_rule_as_printed(fields, change):
    result = solved(NAME, **fields)
    printed, case = values(NAME, **fields), replace(result.cases[0], **change)
    stock = printed["stock_level"]
    left = left_by(
        printed.get("rule_by_state", f"0: none; {printed['repair_threshold']} or more: all"), case.customers + stock
    )
    costs, matrix = zip(*(moves(case, stock, state, state - rest) for state, rest in enumerate(left)), strict=True)
    shares = np.linalg.matrix_power(np.array(matrix), 4096)[0]
    (kept,) = result.model.advice_under(result.solutions[0], [case])
    assert (kept.cost, kept.service) == approx((shares @ costs + stock, shares[: stock + 1].sum()))


def test_advice_that_comes_to_break_the_budget_misses_its_target():
    result = solved(NAME, budget=16)
    kept = [
        result.model.all_advice_under(result.solutions, [[replace(result.cases[0], mean_demand=mean)]])[0]
        for mean in (2, 2.5)
    ]
    assert [each.meets_targets for each in kept] == [True, False]


def test_the_help_quotes_the_opening_advice():
    model = MODELS[NAME]
    advice = solved_data(NAME, example_data(model, model.opening)).report.advice
    assert advice in model_page(model).replace("\n> ", " ")
