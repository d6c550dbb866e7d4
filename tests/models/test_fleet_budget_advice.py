"""Advice that holds when it is followed: the shopping list, the comparisons, the doubts and the simulation."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from core.basics.progress import silent
from core.data.typed import example_data
from core.models import MODELS
from core.models.fleet_budget import curve, lumpy, shopping, steady, tables
from core.models.fleet_budget import item as flows
from core.models.fleet_budget.plan import Plan
from core.models.fleet_budget.stocking import stocked_with
from tests.support import between, run, solved, solved_data, table, values, verdict_on, write_rows

NAME = "fleet-budget"
MODEL = MODELS[NAME]
NOT_OWNED = Path(__file__).parents[1] / "data" / "advice" / "stock-today-not-owned.csv"


def random_rows(seed, count, owned=0):
    random, rows = np.random.default_rng(seed), []
    for item in range(count):
        shared = {
            "item": f"P{item}",
            "unit_cost": round(between(random, 300, 20_000)),
            "depot_repair_time": between(random, 0.05, 0.2),
            "base_repair_fraction": 0,
            "ship_time": 0.02,
            "owned_in_all": random.integers(owned + 1),
            "variance_to_mean": random.choice([1, 1, 3]),
        }
        demand = between(random, 0.05, 0.8)
        rows += [shared | {"base": f"B{size}", "systems": size, "demand_rate": demand * size} for size in (24, 12, 6)]
    return rows


def answers_of(result):
    return list(MODEL.answers(result.solutions[0], result.units))


@pytest.mark.parametrize("most_steps", [500, 10])
def test_each_line_of_the_shopping_list_gives_what_it_says_when_followed(most_steps, monkeypatch):
    monkeypatch.setattr(shopping, "MOST_SINGLE_STEPS", most_steps)
    rows = random_rows(1, 8, owned=3)
    result = solved(NAME, rows=rows, budget=300_000)
    plan, lines = result.solutions[0].plan, table(result.report, "Shopping list")
    stockings = list(solved(NAME, rows=rows, budget=0).solutions[0].plan.stockings)
    for item, count, words, reached, total in zip(
        *(lines[label] for label in ("Item", "Buy", "Then hold, with those owned", "Availability", "Running total")),
        strict=True,
    ):
        index, held = int(item[1:]), {site: int(stock) for stock, site in re.findall(r"(\d+) at (\w+)", words)}
        stocks = [held.get(site, 0) for site in ("B24", "B12", "B6", "depot")]
        assert sum(stocks) == sum(stockings[index].stocks) + count
        stockings[index] = stocked_with([plan.fleet.items[index]], [stocks])[0]
        followed = Plan(plan.fleet, stockings)
        assert (followed.availability, followed.spend) == approx((reached, total))
    assert [each.stocks for each in stockings] == [each.stocks for each in plan.stockings]


@pytest.mark.parametrize("share", [0.25, 0.5, 0.75])
def test_a_cut_shopping_list_is_about_as_good_as_a_plan_for_that_money(share):
    rows = random_rows(2, 40, owned=2)
    lines = table(solved(NAME, rows=rows, budget=1_000_000).report, "Shopping list")
    cut = np.searchsorted(lines["Running total"], share * 1_000_000, "right") - 1
    for_same = values(NAME, rows=rows, budget=lines["Running total"][cut])["list_availability"]
    for_share = values(NAME, rows=rows, budget=share * 1_000_000)["list_availability"]
    assert lines["Availability"][cut] == approx(for_same, abs=1e-4)
    assert 1 - lines["Availability"][cut] < 1.05 * (1 - for_share)


def test_least_stocks_come_first_on_the_shopping_list():
    rows = random_rows(3, 4)
    rows[-1]["min_stock"] = 5
    lines = table(solved(NAME, rows=rows, budget=200_000).report, "Shopping list")
    assert (lines["Item"][0], lines["Buy"][0], lines["Then hold, with those owned"][0]) == ("P3", 5, "5 at B6")


def test_a_small_budget_claims_no_saving_against_a_far_better_fill_rate():
    result = solved(NAME, rows=random_rows(2, 40), budget=1000)
    assert answers_of(result)[0].values["list_spend_at_one_fill_rate"] is None
    assert ("buy" in result.report.advice, "fill rate" in result.report.advice) == (True, False)


def test_one_fill_rate_has_the_use_of_all_owned_spares():
    rows = random_rows(2, 10)
    spare = [row | {"item": "Plenty", "demand_rate": 40, "owned_in_all": 90} for row in rows[:3]]
    without, with_plenty = (solved(NAME, rows=each, budget=300_000).solutions[0] for each in (rows, rows + spare))
    assert with_plenty.by_fill_rate[1][:100] == approx(without.by_fill_rate[1][:100], abs=1e-6)


def test_the_main_plot_has_no_curve_above_the_plan():
    result = solved(NAME)
    plot, mark = result.report.plots[0], result.report.plots[0].marks[0]
    assert all(y <= mark.y + 1e-9 for each in plot.series for x, y in zip(each.x, each.y, strict=True) if x <= mark.x)


def test_stock_of_today_that_is_not_owned_is_asked_about_once():
    _, rows, _ = run("solve", NAME, NOT_OWNED)
    assert ["today_is_owned" in row["message"] for row in rows] == [True] + [False] * 11
    assert not any(row.get("saving") for row in rows)
    assert not any(row["message"] for row in run("solve", NAME, NOT_OWNED, "--set", "today_is_owned=no")[1])
    owned = [row for row in run("solve", NAME, NOT_OWNED, "--set", "today_is_owned=yes")[1] if row["base"] != "depot"]
    assert all(int(row["stock_level"]) - int(row["buy"]) == 4 and float(row["saving"]) >= 0 for row in owned)


def test_today_is_compared_at_equal_money_and_at_equal_availability():
    rows = list(csv.DictReader(NOT_OWNED.read_text().splitlines()))
    result = solved(NAME, rows=rows)
    report = MODEL.against_today(result.solutions[0], result.units, silent)
    worth, availability = (table(report, "Today and advised")[label] for label in ("Worth", "Availability"))
    assert (worth[0], availability[0]) == approx(
        (545_600, values(NAME, rows=rows, on_hand=4)["list_availability_before"])
    )
    assert availability[1] == approx(values(NAME, rows=rows, budget=545_600)["list_availability"])
    assert worth[2] == values(NAME, rows=rows, budget="", target_availability=availability[0])["list_spend"]
    assert worth[1] <= worth[0] and availability[2] >= availability[0]
    assert f"{worth[0] - worth[2]:,.2f} less" in report.advice
    assert MODEL.against_today(solved(NAME).solutions[0], result.units, silent) is None


def test_an_item_priced_0_is_stocked_and_remarked_on(tmp_path):
    rows = random_rows(4, 3)
    free = [row | {"unit_cost": 0} for row in rows[:3]] + rows[3:]
    code, out, _ = run("solve", NAME, write_rows(tmp_path / "in.csv", free), "--set", "budget=30000")
    assert (code, ["priced 0" in row["message"] for row in out]) == (0, [True] + [False] * 11)
    assert 0.0002 < sum(float(row["expected_backorders"]) for row in out[:3]) <= 0.001
    assert float(out[0]["list_spend"]) == values(NAME, rows=rows[3:], budget=30_000)["list_spend"]
    assert table(solved(NAME, rows=free, budget=30_000).report, "Shopping list")["Item"][0] == "P0"


def test_180_of_one_part_for_30_aircraft_is_questioned():
    row = random_rows(1, 1)[0] | {"systems": 30, "demand_rate": 160, "depot_repair_time": 1, "unit_cost": 10}
    first = answers_of(solved(NAME, rows=[row], budget=1800))[0]
    assert any("buys 180 of P0 for 30 systems" in text for text in first.list_warnings)
    fitted = answers_of(solved(NAME, rows=[row], budget=1800, quantity_per_system=8))[0]
    assert not any("buys" in text for text in fitted.list_warnings)


def test_a_target_out_of_reach_is_seen_and_leftover_money_is_no_result():
    missed, met = (solved(NAME, target_availability=target).solutions[0] for target in (0.9999, 0.95))
    assert missed.plan.spend < 250_000
    assert [(each.cost, each.meets_targets) for each in MODEL.objective(missed)] == [(250_000, False)]
    assert [(each.cost, each.meets_targets) for each in MODEL.objective(met)] == [(met.plan.spend, True)]
    doubled = [replace(case, demand_rate=2 * case.demand_rate) for case in met.plan.fleet.cases]
    assert not MODEL.advice_under(met, doubled)[0].meets_targets


@pytest.fixture
def fresh_curves():
    for kept in (curve.kept_curve, steady._out_at_depot):
        kept.cache_clear()
    yield
    for kept in (curve.kept_curve, steady._out_at_depot):
        kept.cache_clear()


@pytest.mark.parametrize("lumpiness", [1, 4])
def test_the_simulation_bears_out_a_sound_plan(lumpiness):
    assert not verdict_on(solved(NAME, budget=150_000, variance_to_mean=lumpiness)).is_miss


@pytest.mark.parametrize(
    ("lumpiness", "owner", "name", "planted"),
    [
        (1, steady, "demand_chances", lambda true: lambda mean: true(1.2 * mean)),
        (1, flows, "_depot", lambda true: lambda *given: true(*given[:3], 1.2 * given[3], given[4])),
        (4, lumpy, "log_spectrum", lambda true: lambda *given: 1.2 * true(*given)),
        (4, tables, "short_with_bunch", lambda true: lambda short_chance, _: short_chance),
    ],
)
def test_the_simulation_catches_an_error_in_the_solver(lumpiness, owner, name, planted, monkeypatch, fresh_curves):
    monkeypatch.setattr(owner, name, planted(getattr(owner, name)))
    assert verdict_on(solved(NAME, budget=150_000, variance_to_mean=lumpiness)).is_miss


@pytest.mark.parametrize(("name", "change"), [("stock_level", -1), ("buy", -1), ("expected_backorders", 0.1)])
def test_the_simulation_catches_an_error_in_what_is_printed(name, change):
    result = solved(NAME, 3)
    printed = answers_of(result)
    printed[0] = replace(printed[0], values={**printed[0].values, name: printed[0].values[name] + change})
    assert verdict_on(result, printed).is_miss


def test_the_sentence_holds_the_rule_that_is_played():
    for answer in answers_of(solved_data(NAME, example_data(MODEL, MODEL.opening))):
        stock, site, new = re.match(r"Stock (\d+) at (?:the )?(\w+), (\d+) of them new", answer.advice).groups()
        assert [int(stock), site, int(new)] == [answer.values[name] for name in ("stock_level", "base", "buy")]
