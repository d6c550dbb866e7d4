"""Moving what is owned."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from core.basics.progress import silent
from core.basics.units import Units
from tests.models.fleet_families import MODEL, SHAPES, Textbook, random_family, rows_of, solution_of
from tests.support import solved, table, verdict_on

NAME, UNITS = "fleet-budget", Units()


def misplaced(**fields):
    rows = [{"budget": "no limit"} | row for row in rows_of("owned-in-the-wrong-place.csv")]
    return solved(NAME, rows=rows, **fields)


def test_moving_spares_the_purchases_and_the_answer_says_so_while_it_is_off():
    staying, moving = misplaced(), misplaced(move_stock="yes")
    before, after = staying.solutions[0], moving.solutions[0]
    assert (before.plan.spend, after.plan.spend) == (65_800, 0)
    assert after.plan.availability >= 0.989
    assert after.before == before.before
    assert "reach the target for 65,800.00 less" in staying.report.advice
    assert any(note.startswith("To plan moves between sites") for note in staying.report.notes)
    assert f"move {after.plan.moves} owned spares, and buy nothing" in moving.report.advice
    to_do = [each.title for each in moving.report.tables if each.is_to_do]
    assert (to_do, moving.report.tables[0].title) == (
        ["Transfers", "Shopping list, with sites", "Surplus"],
        "Transfers",
    )
    assert "Transfers" not in [each.title for each in staying.report.tables]


def test_with_a_budget_the_answer_says_what_moving_would_gain():
    rows = [row | {"target_availability": ""} for row in rows_of("owned-in-the-wrong-place.csv")]
    staying, moving = (solved(NAME, rows=rows, budget=0, move_stock=each) for each in ("no", "yes"))
    then, now = (f"{100 * each.solutions[0].plan.availability:.1f}%" for each in (moving, staying))
    assert f"give {then} of systems available within the same budget, in place of {now}" in staying.report.advice
    assert solved(NAME).solutions[0].if_moved is None


def test_following_the_transfers_and_purchases_gives_the_stocks():
    result = misplaced(move_stock="yes", target_availability=0.997)
    stocks = {(case.item, case.base): case.on_hand for case in result.cases}
    for item, source, to, count in zip(*table(result.report, "Transfers").values(), strict=True):
        stocks[item, source] -= count
        stocks[item, to] += count
    for item, site, count, *_ in zip(*table(result.report, "Shopping list, with sites").values(), strict=True):
        stocks[item, site] += count
    lines, plan = table(result.report, "Stock by item and site"), result.solutions[0].plan
    assert stocks == dict(zip(zip(lines["Item"], lines["Site"], strict=True), lines["Stock"], strict=True))
    assert plan.spend > 0 and plan.moves > 0
    assert table(result.report, "Shopping list")["Availability"][-1] == approx(plan.availability)


def test_the_simulation_plays_the_printed_moves():
    result = misplaced(move_stock="yes")
    printed = MODEL.answers(result.solutions[0], UNITS)
    assert not verdict_on(result).is_miss
    assert verdict_on(result, [replace(each, values=each.values | {"move": 0}) for each in printed]).is_miss
    for each in printed:
        move = each.values["move"]
        assert (f"{move} moved in" in each.advice, f"sending {-move} away" in each.advice) == (move > 0, move < 0)


def equal_bases(*owned):
    shared = {"item": "A", "demand_rate": 5, "unit_cost": 1, "base_repair_fraction": 1, "base_repair_time": 0.1}
    return [shared | {"base": f"B{place}", "on_hand": count, "systems": 10} for place, count in enumerate(owned)]


@pytest.mark.parametrize("owned", [*itertools.permutations((2, 1, 1)), (0, 0, 1), (40, 50, 60)])
def test_nothing_is_moved_for_no_gain(owned):
    assert solution_of(equal_bases(*owned), budget=0, move_stock="yes").plan.moves == 0


def test_a_purchase_goes_where_it_spares_a_move():
    plan = solution_of(equal_bases(0, 0, 2), budget=2, move_stock="yes").plan
    assert (plan.stockings[0].stocks, plan.moves) == ([1, 1, 2, 0], 0)


@pytest.mark.parametrize("seed", range(6))
def test_the_best_plan_and_the_fewest_moves_against_enumeration(seed):
    random = np.random.default_rng(seed)
    rows = random_family(random, {"A": "", "B": "", "C": ""} if seed % 2 else SHAPES[0][0], {"Top": ""})
    rows[0]["on_hand"], book = 5, Textbook(rows)
    plans = np.array([each for each in itertools.product(range(6), repeat=4) if sum(each) == 5])
    availability = 1 - book.backorders(dict(zip(book.shelves, plans.T, strict=True))) / 30
    assert solution_of(rows, systems=10, budget=0, move_stock="yes").plan.availability == approx(availability.max())
    target = 0.3 * availability[-1] + 0.7 * availability.max()
    plan = solution_of(rows, systems=10, target_availability=target, move_stock="yes").plan
    assert (plan.spend, plan.moves) == (0, 5 - plans[availability >= target, 0].max())
    assert plan.availability >= target


def test_what_is_surplus_can_go_at_next_to_no_loss():
    solution = solution_of(equal_bases(30, 0), budget=0, move_stock="yes")
    lines, plan = table(MODEL.describe(solution, UNITS, silent), "Surplus"), solution.plan
    assert (lines["Site"], lines["Worth"]) == (["B0"], lines["Quantity"])
    kept = np.subtract(plan.stockings[0].stocks, [lines["Quantity"][0], 0, 0])
    added = [plan.with_stocks({0: (kept - [more, 0, 0]).tolist()}).backorders - plan.backorders for more in (0, 1)]
    assert added[0] < 0.001 < added[1]
