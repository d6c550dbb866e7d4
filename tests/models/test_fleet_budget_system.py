"""Condemned units, hubs and sub-assemblies."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from core.basics.errors import InputError
from core.basics.progress import silent
from core.basics.units import Units
from core.checks.playing_out import play_out
from core.checks.verdict import Verdict
from core.modelling.performance import overall
from core.models.fleet_budget import family_costing, family_search, menu
from core.models.fleet_budget.by_site import site_totals
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.fitted import Fitted
from tests.models.fleet_families import MODEL, SHAPES, Textbook, random_family, rows_of, solution_of
from tests.support import run, solved, table, write_rows

NAME, UNITS = "fleet-budget", Units()


def radar(**fields):
    return solved(NAME, 1, rows_of("radar-family.csv"), **fields)


def held(rows, stocks, **more):
    """The rows with exactly these stocks, by (item, site)."""
    depots = {row["item"]: row | {"base": "depot", "supplied_by": "", "demand_rate": 0} for row in rows}
    every = [row | {"on_hand": stocks.get((row["item"], row["base"]), 0)} for row in (*rows, *depots.values())]
    return solution_of(every, budget=0, **more)


def scenario_of(solution, printed=None):
    return MODEL.scenarios(solution, printed or MODEL.answers(solution, UNITS))[0]


def simulated(solution, removals=600_000):
    """The backorders owed to systems, and the fill rate."""
    scenario, random = scenario_of(solution), np.random.default_rng(1)
    runs, counts = (
        [scenario.play(random, removals // 10) for _ in range(10)],
        [row.counts for row in scenario.predicted],
    )
    cost, served, asked = (sum(getattr(each, name) @ counts for each in runs) for name in ("cost", "served", "asked"))
    return cost / sum(each.length for each in runs), served / asked


def is_miss(solution, printed=None):
    return Verdict(play_out(scenario_of(solution, printed), 1, silent, every_row=False, share=0.05)).is_miss


def consumable(bases="ABCD", **more):
    shared = {"item": "Seal", "demand_rate": 1, "unit_cost": 5, "ship_time": 1, "buy_lead_time": 1}
    return [shared | {"base": base, "condemned_share": 1, "order_quantity": 4} | more for base in bases]


@pytest.mark.parametrize("method", ["exact", "vari-metric"])
def test_lots_against_axsater_1993_problem_18(method):
    solution = held(consumable(), {("Seal", "depot"): 5} | {("Seal", base): 4 for base in "ABCD"}, method=method)
    assert round(solution.plan.backorders, 5) == 0.07012
    assert simulated(solution)[0] == approx(0.07012, rel=0.03)
    depot = MODEL.answers(solution, UNITS)[-1]
    lot, point = map(int, re.search(r"Order (\d+) whenever .* fall to (-?\d+)\.", depot.advice).groups())
    assert (lot, point, depot.values["reorder_point"]) == (4, 1, 1)


def test_a_hub_that_passes_all_on_at_once_changes_nothing():
    hub = consumable("H", demand_rate=0, ship_time=0)
    stocks = {("Seal", "depot"): 5} | {("Seal", base): 4 for base in "ABCD"}
    assert round(held(hub + consumable(supplied_by="H"), stocks).plan.backorders, 5) == 0.07012


def test_condemned_units_lengthen_the_depots_time_and_are_costed_by_the_year():
    rows = consumable("AB", condemned_share=0.25, order_quantity=1, depot_repair_time=0.2)
    solution = solution_of(rows, budget=20)
    longer = solution_of(rows, budget=20, condemned_share=0, depot_repair_time=0.75 * 0.2 + 0.25)
    assert solution.plan.backorders == approx(longer.plan.backorders)
    for unit, cost in (("year", 2.5), ("week", 2.5 * 365 / 7)):
        depot = MODEL.answers(solution, Units(unit))[-1].values
        assert (depot["replacement_cost_per_year"], depot["list_replacement_cost_per_year"]) == approx((cost, cost))
    assert "2.50 a year" in [figure.text for figure in MODEL.describe(solution, UNITS, silent).figures]


@pytest.mark.parametrize(("method", "backorders"), [("vari-metric", 0.1936), ("exact", 0.2027)])
def test_an_assembly_with_two_parts_at_one_site(method, backorders):
    shared = {"base": "A", "unit_cost": 1, "base_repair_fraction": 1}
    part = shared | {"parent": "Top", "share_of_parent_repairs": 0.5, "base_repair_time": 1}
    rows = [shared | {"item": "Top", "demand_rate": 16, "base_repair_time": 1 / 16}, part | {"item": "P"}]
    solution = held([*rows, part | {"item": "Q"}], {("Top", "A"): 4, ("P", "A"): 10, ("Q", "A"): 10}, method=method)
    assert round(solution.plan.backorders, 4) == backorders
    if method == "exact":
        assert simulated(solution, 1_500_000)[0] == approx(0.204, rel=0.03)


BOARDS = {("Board", "Hub"): 1, ("Board", "depot"): 1}
RADARS = [
    (0, {}, 3.2971, 3.2972, 3.31),
    (100_000, BOARDS | {("Radar", "Hub"): 1}, 1.2123, 1.2158, 1.23),
    (200_000, BOARDS | {("Radar", "Hub"): 1, ("Radar", "North"): 1, ("Radar", "Coast"): 1}, 0.3752, 0.3818, 0.40),
    (300_000, BOARDS | {("Radar", "Hub"): 2, ("Radar", "North"): 2, ("Radar", "Coast"): 1}, 0.0715, 0.0718, 0.081),
]


@pytest.mark.parametrize(("budget", "stocks", "fitted", "whole", "played"), RADARS)
def test_the_radar_family(budget, stocks, fitted, whole, played):
    result = radar(budget=budget)
    solution, lines = result.solutions[0], table(result.report, "Stock by item and site")
    assert {
        (item, site): n for item, site, n in zip(*map(lines.get, ("Item", "Site", "Stock")), strict=True) if n
    } == stocks
    assert (solution.plan.backorders, solution.plan.exactly.backorders) == approx((fitted, whole), abs=5.1e-5)
    assert solution.gap == 0
    found, scenario = simulated(solution, 200_000 + 8 * budget)[0], scenario_of(solution)
    assert found == approx(played, rel=0.03)
    assert found / fitted - 1 <= scenario.allowance <= 0.2
    assert "independent" in scenario.caveat


@pytest.mark.parametrize("method", ["metric", "vari-metric", "exact"])
@pytest.mark.parametrize("shape", range(len(SHAPES)))
def test_any_stocks_against_the_definitions(shape, method):
    random = np.random.default_rng(shape)
    rows = random_family(random, *SHAPES[shape])
    book = Textbook(rows, method)
    stocks = {shelf: random.integers(3, size=1) for shelf in book.shelves}
    plan = held(rows, {shelf: int(count[0]) for shelf, count in stocks.items()}, method=method).plan
    assert plan.backorders == approx(book.backorders(stocks)[0], rel=1e-5)


@pytest.mark.parametrize(("mean", "excess"), [(0.3, 0), (4, 2), (70, 0), (900, 3)])
def test_the_closed_forms_for_small_and_large_counts(mean, excess):
    counts = np.arange(3000)
    chances = (stats.nbinom(mean / excess, 1 / (1 + excess)) if excess else stats.poisson(mean)).pmf(counts)
    stocks = np.array([-2, 0, 1, 5, 40, 41, int(mean) + 9])
    fitted = Fitted.to(np.array([[mean], [mean * excess]]), False)
    found, short = fitted.shortage(stocks), np.maximum(counts - stocks[:, None], 0)
    assert found.mean == approx(short @ chances, rel=1e-5, abs=1e-9)
    assert found.pairs == approx(short * (short - 1) @ chances, rel=1e-5, abs=1e-9)
    assert fitted.stocked(np.array(0.1), np.array(0), np.array(10**6))[0] == [np.argmax(chances.cumsum() >= 0.9)]


@pytest.mark.parametrize("seed", range(10))
def test_the_search_without_its_proof_against_enumeration(seed, monkeypatch):
    monkeypatch.setattr(menu, "_WORK_OF_PROOF", 0)
    rows, owned = random_family(np.random.default_rng(seed), *SHAPES[seed % 5]), {"Top": 1, "P": 2} if seed > 4 else {}
    most = 200 if owned else 330
    spends, backorders = Textbook(rows).every_plan(most, owned)
    for budget in (most / 3, most * 2 / 3, most):
        solution = solution_of([row | {"owned_in_all": owned.get(row["item"])} for row in rows], budget=budget)
        assert solution.plan.spend <= budget
        assert solution.plan.backorders == approx(backorders[spends <= budget].min(), rel=0.01)
        assert solution.gap is None
    assert "not proven" in MODEL.headline([solution], UNITS)
    assert MODEL.answers(solution, UNITS)[0].values["list_gap"] is None


def test_two_families_and_a_target_against_enumeration():
    random = np.random.default_rng(3)
    families = [random_family(random, *SHAPES[1], name) for name in "XY"]
    (spends, first), (more, second) = (Textbook(rows).every_plan(260) for rows in families)
    spends, availability = np.add.outer(spends, more), np.outer(1 - first / 30, 1 - second / 30)
    target = 0.9999 * availability[spends <= 250].max()
    solution = solution_of(families[0] + families[1], systems=10, target_availability=target)
    assert (solution.plan.spend, solution.gap) == (spends[availability >= target].min(), 0)
    assert solution.plan.availability >= target


def test_limits_and_owned_stock_are_kept():
    rows = random_family(np.random.default_rng(1), *SHAPES[1])
    rows[0]["max_stock"], rows[1]["on_hand"], rows[4]["min_stock"] = 0, 2, 3
    plan = solution_of(rows, budget=700).plan
    top, part = (each.stocks for each in plan.stockings)
    assert (top[0], top[1] >= 2, part[1] >= 3, plan.spend <= 700) == (0, True, True, True)
    assert plan.bought(0)[1] == top[1] - 2


@pytest.mark.parametrize(
    ("shape", "more", "error"),
    [
        (0, {"method": "exact"}, 0.02),
        (0, {"depot_channels": 3, "base_channels": 1}, 0.03),
        (2, {"condemned_share": 0.5, "buy_lead_time": 0.2, "order_quantity": 4}, 0.02),
        (0, {"variance_to_mean": 3, "condemned_share": 1, "buy_lead_time": 0.1, "order_quantity": 5}, 0.04),
        (2, {"variance_to_mean": 3, "method": "exact"}, 0.04),
        (1, {"variance_to_mean": 3}, 0.05),
    ],
)
def test_hubs_and_parts_with_queues_lots_and_bunches_against_the_simulation(shape, more, error):
    solution = solution_of(random_family(np.random.default_rng(shape), *SHAPES[shape]), budget=300, **more)
    predicted, (backorders, fill_rate) = overall(MODEL.performances(solution)), simulated(solution)
    assert (backorders, fill_rate) == (approx(predicted.cost, rel=error), approx(predicted.service, abs=0.01))
    assert predicted.cost == approx(solution.plan.backorders)


def test_the_simulation_catches_an_error_in_the_solver(monkeypatch):
    assert not is_miss(radar(budget=100_000).solutions[0])
    true = family_costing.share_of
    monkeypatch.setattr(family_costing, "share_of", lambda share, *rest: true(0.7 * share, *rest))
    family_search.family_curve.cache_clear()
    wrong = radar(budget=100_000).solutions[0]
    family_search.family_curve.cache_clear()
    assert is_miss(wrong)


def test_the_simulation_catches_an_error_in_a_parts_stock_or_a_reorder_point():
    for solution, change in (
        (radar(budget=100_000).solutions[0], {"stock_level": 0}),
        (solution_of(consumable(), budget=80), {"reorder_point": -3}),
    ):
        *others, last = MODEL.answers(solution, UNITS)
        assert is_miss(solution, [*others, replace(last, values=last.values | change)])


def changed(rows, places, **fields):
    return [row | fields if place in places else row for place, row in enumerate(rows)]


FAMILY = random_family(np.random.default_rng(0), SHAPES[1][0], {"Top": "", "P": "Top", "Q": "Top"})


@pytest.mark.parametrize(
    ("rows", "words", "field", "concerned"),
    [
        (changed(FAMILY, [0], supplied_by="A"), "loop: Hub by A, A by Hub", "supplied_by", {0, 1, 4, 7}),
        (changed(FAMILY, [0], supplied_by="hub"), "loop: Hub by hub", "supplied_by", {0}),
        (changed(FAMILY, [4], supplied_by="depot"), "both Hub and depot", "supplied_by", {1, 4, 7}),
        (changed(FAMILY, [0], supplied_by="Moon"), "Moon, which is not among", "supplied_by", {0}),
        (changed(FAMILY, [0, 1, 2], parent="P"), "loop: Top of P, P of Top", "parent", {0, 1, 2, 3, 4, 5}),
        (changed(FAMILY, [3, 4, 5], parent="Tip"), "P is a part of Tip, which is not", "parent", {3, 4, 5}),
        (
            changed(FAMILY, [3, 4, 5], share_of_parent_repairs=None),
            "Enter the share",
            "share_of_parent_repairs",
            {3, 4, 5},
        ),
        (
            changed(FAMILY, range(3, 9), share_of_parent_repairs=0.6),
            "120.0%",
            "share_of_parent_repairs",
            {*range(3, 9)},
        ),
        (changed(FAMILY, [4], demand_rate=1), "whose repairs give its demand", "demand_rate", {4}),
        (FAMILY[1:], "A gets Top through Hub", "base", {0}),
        (FAMILY[:-1], "Top is repaired at B, so Q needs a row", "base", {2, 6, 7}),
    ],
)
def test_faults_name_their_rows(rows, words, field, concerned):
    with pytest.raises(InputError, match=words) as caught:
        solution_of(rows, budget=100)
    assert (caught.value.field, {caught.value.row, *caught.value.other_rows}) == (field, concerned)


def test_a_supplier_need_only_be_named_once_and_a_part_alone_is_not_refused():
    once = changed(FAMILY, range(6), supplied_by="")
    assert solution_of(once, budget=200).plan.backorders == solution_of(FAMILY, budget=200).plan.backorders
    assert MODEL.unfit([[Case(**row, budget=1) for row in FAMILY[3:6]]], silent) == {}


def test_a_part_that_only_the_depot_uses_needs_only_its_depot_row():
    rows = changed(random_family(np.random.default_rng(2), *SHAPES[2])[:4], range(4), base_repair_fraction=0)
    alone = solution_of([*rows[:2], rows[2] | {"base": "depot"}], budget=400)
    assert alone.plan.backorders == approx(solution_of(rows, budget=400).plan.backorders)
    assert simulated(alone)[0] == approx(alone.plan.exactly.backorders, rel=0.04)


def two_assemblies():
    random = np.random.default_rng(4)
    first, second = (random_family(random, *SHAPES[1], name) for name in "XY")
    parts = [row | {"item": "Chip", "unit_cost": 5} for row in first[3:] + second[3:]]
    rows = parts[3:] + first[:3] + second[:3] + parts[:3]
    return [row | ({"demand_rate": 0} if row["base"] == "Hub" else {"systems": 10}) for row in rows]


def test_a_part_under_two_assemblies_is_planned_for_each_and_summed():
    solution = solution_of(two_assemblies(), budget=600)
    report, plan = MODEL.describe(solution, UNITS, silent), solution.plan
    lines = table(report, "Shopping list, with sites")
    chips = {
        site: n for item, site, n in zip(*map(lines.get, ("Item", "Site", "Quantity")), strict=True) if item == "Chip"
    }
    wanted = np.add(plan.bought(0), plan.bought(3))
    assert chips == {site: n for site, n in zip(("Hub", "A", "B", "depot"), wanted, strict=True) if n}
    assert (np.multiply(plan.bought(0), plan.bought(3)).any(), lines["Running total"][-1]) == (True, plan.spend)
    assert "Chip is planned separately for YTop and for XTop" in MODEL.answers(solution, UNITS)[0].note
    tree = next(each for each in report.tables if each.title == "Stock by item and site")
    assert list(zip(tree.columns[0].values, tree.depths, strict=True))[::4] == [
        ("XTop", 0),
        ("Chip", 1),
        ("YTop", 0),
        ("Chip", 1),
    ]
    sites = site_totals(plan)
    assert [(each.name, each.supplier, each.availability is None) for each in sites] == [
        ("depot", "", True),
        ("Hub", "depot", True),
        ("A", "Hub", False),
        ("B", "Hub", False),
    ]
    assert sum(each.stock_value for each in sites) == plan.worth
    assert (sites[2].availability + sites[3].availability) / 2 == approx(plan.availability, abs=1e-3)


@pytest.mark.parametrize("more", [{}, {"min_stock": 1}, {"owned_in_all": 2}])
def test_each_line_of_a_familys_shopping_list_gives_what_it_says(more):
    rows = [row | more if row["item"] == "XTop" else row for row in two_assemblies()]
    solution = solution_of(rows, budget=700)
    lines, fleet = table(MODEL.describe(solution, UNITS, silent), "Shopping list"), solution.plan.fleet
    places = {(case.item, case.parent): index for index, case in enumerate(fleet.firsts)}
    stocks = {index: [0] * 4 for index in places.values()}
    for line, words in enumerate(lines["Then hold, with those owned"]):
        said = {site: int(count) for count, site in re.findall(r"(\d+) at (\w+)", words)}
        index = places[lines["Item"][line], lines["Part of"][line]]
        stocks[index] = [said.get(site, 0) for site in ("Hub", "A", "B", "depot")]
        followed = solution.plan.with_stocks(stocks)
        assert followed.spend == approx(lines["Running total"][line])
        if any(stocks[1]) or "owned_in_all" not in more:  # until then, no line says where the owned ones go
            assert followed.availability == approx(lines["Availability"][line])
    assert [stocks[index] for index in range(4)] == [each.stocks for each in solution.plan.stockings]


def test_today_improvements_and_other_inputs_for_a_family():
    rows = [row | {"current_stock_level": 1} for row in two_assemblies()]
    solution = solution_of(rows, target_availability=0.99)
    compared = table(MODEL.against_today(solution, UNITS, silent), "Today and advised")
    (worth, same_money, as_good, _), (today, better, equal, _) = compared["Worth"], compared["Availability"]
    assert same_money <= worth and as_good < worth and better > today and equal >= today
    savings = table(MODEL.improvements(solution, UNITS, silent), "Worth improving")
    name, saved = savings["Item"][0], savings["Saved by 20% fewer removals"][0]
    fewer = [row | {"demand_rate": 0.8 * row["demand_rate"]} if row["item"] == name else row for row in rows]
    assert saved == solution.plan.spend - solution_of(fewer, target_availability=0.99).plan.spend
    cases = solution.plan.fleet.cases
    assert MODEL.advice_under(solution, cases)[0].service == approx(solution.plan.availability)
    doubled = [replace(case, demand_rate=2 * case.demand_rate) for case in cases]
    assert not MODEL.advice_under(solution, doubled)[0].meets_targets
    assert solution.one_fill_rate is None


def test_new_columns_appear_only_where_they_are_used(tmp_path):
    new = {"move", "reorder_point", "backorders_to_systems", "replacement_cost_per_year"}
    flat = run("solve", NAME, write_rows(tmp_path / "flat.csv", run("example", NAME)[1]))[1]
    family = run("solve", NAME, write_rows(tmp_path / "in.csv", rows_of("radar-family.csv")), "--set", "budget=1e5")[1]
    assert (new & flat[0].keys(), new & family[0].keys()) == (set(), new - {"move"})
    assert sum(float(row["backorders_to_systems"]) for row in family) == approx(float(family[0]["list_backorders"]))
