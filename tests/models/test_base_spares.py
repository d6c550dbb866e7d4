import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from core.cases.faults import UnusableData
from core.models.base_spares.case import Case
from tests.models.planting import printed_with
from tests.support import between, solved, table, verdict_on

NAME = "base-spares"
BASE = {
    "failure_rate": 1,
    "base_repair_fraction": 1,
    "base_channels": 1,
    "base_repair_rate": 2,
    "transit_time": 0,
    "holding_cost": 1,
    "shortage_cost": 9,
}


def test_table_2():
    stockings = solved(NAME).solutions[0].stockings
    assert [(each.stock_level, round(each.cost_rate, 3)) for each in stockings] == [(11, 38.588), (20, 50.387)]


def test_table_3_is_the_ready_rate():
    targets = table(solved(NAME).report, "Service targets")
    shown = [row for row, target in enumerate(targets["Target"]) if target != 0.98]
    assert [targets["Stock for that ready rate"][row] for row in shown] == [
        *(11, 11, 12, 12, 13, 14, 15, 16, 20),
        *(20, 20, 20, 21, 22, 23, 24, 26, 30),
    ]
    assert targets["Its cost"][2] == approx(38.60, abs=0.01)  # printed as 39.60


def test_the_fill_rate_is_one_unit_behind_the_ready_rate():
    by_ready, by_fill = solved(NAME, 1).solutions[0].stockings, solved(NAME, 2).solutions[0].stockings
    assert [(each.stock_level, round(each.fill_rate, 3)) for each in by_ready] == [(16, 0.928), (26, 0.942)]
    assert [each.stock_level for each in by_fill] == [17, 27]


def queue_by_balance(arrivals, channels, rate, size):
    logs = np.cumsum([0, *(np.log(arrivals / (min(n, channels) * rate)) for n in range(1, size))])
    chances = np.exp(logs - logs.max())
    return chances / chances.sum()


def units_out(cases, case, size=700):
    counts, sent = np.arange(size), sum(each.sent_rate for each in cases)
    depot = queue_by_balance(sent, case.depot_channels, case.depot_repair_rate, size)
    own = stats.binom.pmf(counts[:, None], counts, case.sent_rate / sent) @ depot
    base = queue_by_balance(case.kept_rate, case.base_channels, case.base_repair_rate, size)
    travelling = stats.poisson.pmf(counts, case.sent_rate * (case.transit_time + case.time_to_depot))
    return np.convolve(np.convolve(own, base), travelling)[:size]


@pytest.mark.parametrize("seed", range(15))
def test_against_direct_sums(seed):
    random = np.random.default_rng(seed)
    rows = []
    for _ in range(random.integers(1, 4)):
        rate, share, channels = between(random, 0.2, 20), random.uniform(0.05, 0.95), random.integers(1, 6)
        rows.append(
            {
                "failure_rate": rate,
                "base_repair_fraction": share,
                "base_channels": channels,
                "base_repair_rate": rate * share / channels / random.uniform(0.1, 0.9),
                "transit_time": random.uniform(0, 2),
                "time_to_depot": random.uniform(0, 1),
                "holding_cost": 1,
                "shortage_cost": between(random, 0.5, 500),
                "min_fill_rate": random.choice([0, 0.9]),
                "min_ready_rate": random.choice([0, 0.97]),
            }
        )
    sent, channels = sum(row["failure_rate"] * (1 - row["base_repair_fraction"]) for row in rows), random.integers(1, 9)
    result = solved(
        NAME, rows=rows, depot_channels=channels, depot_repair_rate=sent / channels / random.uniform(0.2, 0.92)
    )
    for case, best in zip(result.cases, result.solutions[0].stockings, strict=True):
        out = units_out(result.cases, case)
        net = np.arange(300)[:, None] - np.arange(len(out))
        costs = (np.maximum(net, 0) + case.shortage_cost * np.maximum(-net, 0)) @ out
        costs[((net > 0) @ out < case.min_fill_rate) | ((net >= 0) @ out < case.min_ready_rate)] = np.inf
        assert (best.stock_level, best.cost_rate) == (costs.argmin(), approx(costs.min(), rel=1e-9))
        assert best.expected_backorders == approx(np.maximum(-net[best.stock_level], 0) @ out, rel=1e-9)


def test_a_shop_at_999_per_mille_load_matches_the_geometric():
    result = solved(NAME, rows=[BASE | {"failure_rate": 1.998}])
    best = result.solutions[0].stockings[0]
    assert best.stock_level == np.ceil(np.log(0.1) / np.log(0.999)) - 1
    assert best.expected_backorders == approx(0.999 ** (best.stock_level + 1) / 0.001, rel=1e-9)
    assert "99.9% load" in result.report.warnings[0]


def test_500_channels_near_full_load_keep_the_queue_mean():
    rows = [BASE | {"base_repair_fraction": 0, "failure_rate": rate} for rate in (199.5, 300)]
    means = table(solved(NAME, rows=rows, depot_channels=500, depot_repair_rate=1).report, "Average units out")
    queue = queue_by_balance(499.5, 500, 1, 60_000)
    assert sum(means["At the depot"]) == approx(queue @ np.arange(len(queue)), rel=1e-8)


def test_an_overloaded_shop_is_named_with_the_channels_it_needs():
    with pytest.raises(UnusableData, match=r"The depot is overloaded.*at least 4 channels"):
        solved(NAME, depot_channels=3)
    with pytest.raises(UnusableData, match=r"Base 2 is overloaded.*at least 3 channels"):
        solved(NAME, base_repair_rate=7)


def test_a_base_that_repairs_nothing_needs_no_shop():
    rows = [BASE | {"base_repair_fraction": 0, "base_channels": 0, "base_repair_rate": 0}]
    assert table(solved(NAME, rows=rows).report, "Average units out")["In the base shop"] == [0]


def test_unlimited_channels_would_understock_a_busy_depot():
    ample = table(solved(NAME, 2, depot_repair_rate=2.35).report, "If channels were unlimited")
    assert ample["Stock if unlimited"][0] < ample["Advised stock"][0]
    assert ample["Fill rate it gives"][0] < 0.95 <= ample["Fill rate it promises"][0]


def test_an_overload_is_said_to_be_of_this_items_own_channels():
    with pytest.raises(UnusableData, match="only this item's repairs, and the channels that this item has to itself"):
        solved(NAME, depot_channels=3)


@pytest.mark.parametrize("fleet", ["", 30])
def test_the_simulation_catches_a_flow_that_the_solver_takes_too_high(fleet, monkeypatch):
    rows = [BASE | {"systems": fleet}]
    assert not verdict_on(solved(NAME, rows=rows)).is_miss
    monkeypatch.setattr(Case, "kept_rate", property(lambda case: 1.2 * case.failure_rate * case.base_repair_fraction))
    assert verdict_on(solved(NAME, rows=rows)).is_miss


@pytest.mark.parametrize("planted", [{"stock_level": 4}, {"cost_rate": 3.6}, {"fill_rate": 0.9}])
def test_the_simulation_catches_an_error_in_what_is_printed(planted):
    result = solved(NAME, rows=[BASE])
    assert verdict_on(result, printed_with(result, **planted)).is_miss


def test_the_sentences_give_the_values():
    for told in printed_with(solved(NAME)):
        stock, base, fill, cost = re.match(r"Stock (\d+) at (.+): (\S+)% .* shelf, (\S+) a", told.advice).groups()
        found = told.values
        assert (int(stock), base) == (found["stock_level"], found["base"])
        assert (float(fill), float(cost)) == (round(100 * found["fill_rate"], 1), round(found["cost_rate"], 2))


def test_sensitivity_keeps_the_printed_stock():
    result = solved(NAME, rows=[BASE])
    (kept,) = result.model.advice_under(result.solutions[0], [replace(result.cases[0], failure_rate=1.6)])
    assert (result.solutions[0].stocks, kept.service) == ([3], approx(1 - 0.8**3))


def test_a_star_says_whether_a_target_holds_the_stock_up():
    stars = [solved(NAME, example).report.plots[0].marks[1].label for example in (0, 2)]
    assert stars == ["Least cost", "Least cost on target"]


def test_the_absurd_and_the_unused_are_questioned():
    assert (
        "for 2 systems"
        in solved(NAME, rows=[BASE | {"failure_rate": 1.9, "systems": 2, "min_fill_rate": 0.99}]).report.warnings[0]
    )
    assert "A shortage costs nothing" in solved(NAME, shortage_cost=0).report.warnings[0]
    assert "base channels are not used" in solved(NAME, base_repair_fraction=0, depot_channels=20).report.notes[0]
