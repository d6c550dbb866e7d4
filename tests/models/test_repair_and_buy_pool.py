import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from core.basics.errors import InputError
from core.basics.progress import silent
from core.cases.faults import UnusableData
from core.data.typed import example_data
from core.manual.help_pages import model_page
from core.models import MODELS
from core.models.repair_and_buy import solver
from core.models.repair_and_buy.pool_rule import PoolCosts, PoolRule
from tests.support import between, solved, solved_data, table, values

NAME = "repair-and-buy"
PAPER = solved(NAME).cases[0]


def random_case(seed, most_demand=25):
    random = np.random.default_rng(seed)
    return replace(
        PAPER,
        demand_rate=between(random, 0.5, most_demand),
        variance_to_mean=random.choice([1, 1, 1.7, 4]),
        recovery_rate=random.choice([0, 0.1, 0.5, 0.8, 0.95, 1], p=[0.1, 0.2, 0.2, 0.2, 0.2, 0.1]),
        buy_lead_time=between(random, 0.1, 1.2) * (random.random() > 0.1),
        repair_lead_time=between(random, 0.05, 1) * (random.random() > 0.1),
        buy_order_cost=between(random, 20, 1500) * (random.random() > 0.1),
        repair_order_cost=between(random, 10, 800) * (random.random() > 0.1),
        backorder_cost=between(random, 10, 20_000),
        carcass_holding_cost=between(random, 5, 400) * (random.random() > 0.2),
    )


def due_in(case, more_time=0.0, length=260):
    """Whole demand in each stretch of time, with each unit then kept or dropped by the toss of a coin."""
    counts, ratio = np.arange(length), case.variance_to_mean

    def demand(time):
        mean = case.demand_rate * time
        if ratio == 1 or mean == 0:
            return stats.poisson.pmf(counts, mean)
        return stats.nbinom.pmf(counts, mean / (ratio - 1), 1 / ratio)

    shorter, longer = sorted((case.repair_lead_time, case.buy_lead_time))
    share = case.recovery_rate if case.repair_lead_time == longer else 1 - case.recovery_rate
    kept = stats.binom.pmf(counts[:, None], counts, share) @ demand(longer - shorter)
    return np.convolve(demand(shorter + more_time), kept)[:length]


def cost_by_enumeration(case):
    """A function of R and Q, giving the cost and backorders for each S from 0. Backorders are the backlog's growth."""
    levels, instant = np.arange(-100, 200), 1e-7 / case.demand_rate
    net = levels[:, None] - np.arange(260)
    on_hand = np.maximum(net, 0) @ due_in(case)
    backorders = np.maximum(-net, 0) @ (due_in(case, instant) - due_in(case)) / instant
    x, r = case.demand_rate, case.recovery_rate

    def cost(batch, purchase):
        waiting = np.convolve(np.ones(batch) / batch, np.ones(purchase) / purchase)
        held, short = (np.convolve(each, waiting)[100:300] for each in (on_hand, backorders))
        ordering = case.repair_order_cost * r * x / batch + case.buy_order_cost * (1 - r) * x / purchase
        carcasses = case.carcass_holding * (np.arange(batch).mean() + r * x * case.repair_lead_time)
        return ordering + carcasses + case.ready_holding * held + case.backorder_cost * short, short

    return cost


@pytest.mark.parametrize(
    ("example", "rule", "cost", "backorders"),
    [(0, (428, 35, 35), 24680.26, "1.3245"), (2, (6, 1, 2), 40810.31, "0.17304")],
)
def test_known_figures(example, rule, cost, backorders):
    found = values(NAME, example)
    assert (found["pool_size"], found["repair_batch"], found["buy_quantity"]) == rule
    assert (round(found["cost_rate"], 2), f"{found['backorder_rate']:.5g}") == (cost, backorders)


@pytest.mark.parametrize("seed", range(15))
def test_the_exact_cost_of_any_pool_against_enumeration(seed):
    case, random = random_case(seed), np.random.default_rng(seed)
    pool, batch, purchase = int(random.integers(25)), *random.integers(1, 9, 2).tolist()
    cost, short = cost_by_enumeration(case)(
        batch if case.recovery_rate > 0 else 1, purchase if case.recovery_rate < 1 else 1
    )
    outcome = PoolCosts([case]).outcome(PoolRule(pool, batch, purchase))
    assert outcome.cost_rate == approx(cost[pool], rel=1e-5)
    assert outcome.backorder_rate == approx(short[pool], rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("seed", range(40))
def test_no_pool_rule_beats_the_advice(seed):
    case = random_case(seed)
    (best,), cost = solver.solve_all([case], silent), cost_by_enumeration(case)
    batches, purchases = (
        range(1, 41 if is_used else 2) for is_used in (case.recovery_rate > 0, case.recovery_rate < 1)
    )
    least = min(cost(r, q)[0][r + q - 2 :].min() for r, q in itertools.product(batches, purchases))
    assert best.outcome.cost_rate == approx(least, rel=1e-5)
    assert best.rule.pool_size >= best.rule.repair_batch + best.rule.buy_quantity - 2


@pytest.mark.parametrize("seed", range(6))
def test_no_nearby_rule_beats_the_advice_for_fast_items(seed):
    case = replace(random_case(seed), demand_rate=3000, recovery_rate=0.8, backorder_cost=900)
    (best,), costs = solver.solve_all([case], silent), PoolCosts([case])
    rule = best.rule
    for pool, batch, purchase in itertools.product(range(-4, 5), range(-3, 4), range(-3, 4)):
        near = PoolRule(rule.pool_size + pool, max(1, rule.repair_batch + batch), max(1, rule.buy_quantity + purchase))
        assert costs.outcome(near).cost_rate >= best.outcome.cost_rate * (1 - 1e-11)


@pytest.mark.parametrize("seed", range(20))
def test_the_level_cost_falls_and_then_rises_as_the_search_assumes(seed):
    case = replace(random_case(seed, 300), variance_to_mean=between(np.random.default_rng(seed), 1, 300))
    costs = PoolCosts([case])
    (rates,) = costs.level_costs(0, costs.never_short + 5)
    steps, cheapest = np.diff(rates), rates.argmin()
    assert steps[:cheapest].max(initial=0) <= 1e-12 * rates[0]
    assert steps[cheapest:].min() >= -1e-12 * rates[0]


def test_a_list_gives_each_item_what_it_gets_alone(monkeypatch):
    monkeypatch.setattr(solver, "_LEVELS_AT_ONCE", 5000)
    cases = [random_case(seed, 2000) for seed in range(40)]
    cases[7] = replace(PAPER, ready_holding_cost=1e-9)
    together = solver.solve_all(cases, silent)
    assert isinstance(together.pop(7), InputError)
    del cases[7]
    alone = [solver.solve_all([case], silent)[0] for case in cases]
    assert [(each.rule, each.outcome) for each in together] == [(each.rule, each.outcome) for each in alone]


@pytest.mark.parametrize(("share", "lumpiness"), list(itertools.product((0, 1), (1, 6))))
def test_with_one_kind_of_order_the_two_rules_are_the_same(share, lumpiness):
    pool, count = (
        values(NAME, rule=rule, recovery_rate=share, variance_to_mean=lumpiness) for rule in ("pool", "count")
    )
    assert (pool["pool_size"], pool["cost_rate"]) == (count["start_position"], approx(count["cost_rate"]))
    assert (pool["repair_batch"], pool["buy_quantity"]) == (count["repair_batch"], count["buy_quantity"])


def test_a_unit_waits_if_those_ahead_in_its_bunch_empty_the_shelf():
    case = replace(PAPER, variance_to_mean=10, recovery_rate=1, repair_lead_time=0)
    sizes = np.arange(1, 1000)
    bunches = stats.logser.pmf(sizes, 0.9)
    short = PoolCosts([case]).outcome(PoolRule(3, 1, 0)).backorder_rate / 1000
    assert short == approx(np.maximum(sizes - 3, 0) @ bunches / (sizes @ bunches))


def test_very_lumpy_demand_over_a_long_lead_time():
    best = solved(
        NAME,
        demand_rate="65 per month",
        variance_to_mean=2000,
        backorder_cost=20_000,
        repair_lead_time="33 months",
        buy_lead_time="33 months",
    ).solutions[0]
    counts, rule = np.arange(100_000), best.rule
    waiting = np.add.outer(np.arange(rule.repair_batch), np.arange(rule.buy_quantity)).ravel()
    left = np.append(0, stats.nbinom.cdf(counts, 65 * 33 / 1999, 1 / 2000).cumsum())
    assert best.outcome.ready_holding == approx(200 * left[rule.pool_size - waiting].mean(), rel=1e-7)


@pytest.mark.parametrize(("lead_time", "lumpiness"), [(1001, 1), (11, 2000)])
def test_demand_past_the_limits_is_refused(lead_time, lumpiness):
    with pytest.raises(UnusableData) as caught:
        solved(NAME, buy_lead_time=lead_time, variance_to_mean=lumpiness)
    assert caught.value.faults[0].name == "buy_lead_time"


@pytest.mark.parametrize("rule", ["pool", "count"])
@pytest.mark.parametrize(("repair_price", "worth"), [(0, 1), (300, 300)])
def test_an_item_priced_0_gets_a_remark(rule, repair_price, worth):
    prices = {"rule": rule, "holding_from": "prices", "repair_price": repair_price, "carrying_charge": "20%"}
    free = solved(NAME, 2, unit_price=0, **prices)
    assert f"worth {worth}" in free.report.warnings[0]
    assert free.solutions[0].rule == solved(NAME, 2, unit_price=worth, **prices).solutions[0].rule


def test_todays_pool():
    sizes = {"current_repair_batch": 4, "current_buy_quantity": 3}
    cost = cost_by_enumeration(solved(NAME, 2).cases[0])(4, 3)[0]
    assert values(NAME, 2, **sizes)["current_cost"] == approx(cost[5:].min(), rel=1e-5)
    assert values(NAME, 2, **sizes, current_pool_size=2)["current_cost"] == approx(cost[2], rel=1e-5)
    # Just before a batch is back: 4 in it, 1 in later repair, 1 condemned and 1 on order leave 3 of 10.
    assert values(NAME, 2, **sizes, current_buffer=3)["current_cost"] == approx(cost[10], rel=1e-5)


@pytest.mark.parametrize(
    ("today", "reason"),
    [
        ({"current_pool_size": 9}, "Give both"),
        (
            {"current_pool_size": 9, "current_buffer": 1, "current_repair_batch": 1, "current_buy_quantity": 1},
            "not both",
        ),
    ],
)
def test_an_unclear_policy_of_today_is_not_guessed_at(today, reason):
    result = solved(NAME, 2, **today)
    with pytest.raises(InputError, match=reason):
        result.model.todays(result.solutions[0])


@pytest.mark.parametrize("share", [0, 0.5, 0.9, 1])
def test_sensitivity_costs_the_pool_as_printed(share):
    result = solved(NAME, 2)
    case = replace(result.cases[0], recovery_rate=share)
    (kept,) = result.model.advice_under(result.solutions[0], [case])
    assert kept.cost == approx(cost_by_enumeration(case)(1, 2 if share < 1 else 1)[0][6], rel=1e-5)


@pytest.mark.parametrize("share", [0, 1])
def test_a_pool_with_one_kind_of_order_cannot_be_kept_when_both_are_needed(share):
    result = solved(NAME, recovery_rate=share)
    with pytest.raises(InputError, match="can't be kept"):
        result.model.advice_under(result.solutions[0], [PAPER])


def test_each_least_cost_star_is_the_lowest_point_and_the_pool_adds_up():
    report = solved(NAME).report
    starred = [plot for plot in report.plots if plot.marks and plot.marks[0].label == "Least cost"]
    assert [plot.marks[0].x for plot in starred] == [428, 35, 35]
    assert all(plot.marks[0].y == approx(min(plot.series[0].y)) for plot in starred)
    *places, owed, owned = table(report, "Where the pool is")["Units, on average"]
    assert (places[1:], sum(places) - owed, owned) == (approx([17, 225, 17, 100]), approx(428), 428)


@pytest.mark.parametrize("rule", ["pool", "count"])
def test_the_help_page_quotes_the_opening_examples_advice(rule):
    model = MODELS[NAME]
    opening = replace(model.opening, rows=({**model.opening.rows[0], "rule": rule},))
    assert solved_data(NAME, example_data(model, opening)).report.advice in model_page(model).replace("\n> ", " ")
