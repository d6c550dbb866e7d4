import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from core.basics.errors import InputError
from core.basics.progress import silent
from core.models.repair_and_buy.count_rule import CountCosts, CountRule
from core.models.repair_and_buy.count_search import MOST_WASTE, CountSearch
from core.models.repair_and_buy.formula import Formula
from tests.support import between, run, solved, table, values, write_rows

NAME = "repair-and-buy"


def printed_cost(plans):
    """The tables leave the factor r X out of the ordering cost."""
    return plans.cost_rate[0] - plans.ordering_cost[0] * (1 - 1 / 900)


def test_tables_1_and_2_at_17_batches():
    row = {name: column[16] for name, column in table(solved(NAME).report, "Formula by batches").items()}
    assert [round(row[name], 3) for name in ("Repair batch", "Purchase", "Procedure 1: D")] == [35.574, 67.195, 0.116]
    levels = [
        round(row[f"Procedure {number}: {kind} level"], 2) for number in (2, 1) for kind in ("repair", "purchase")
    ]
    assert levels == [363.76, 394.99, 355.96, 465.23]
    assert (row["Procedure 1: feasible"], row["Procedure 2: feasible"]) == ("no", "yes")


def test_the_printed_costs_leave_out_nearly_all_the_ordering_cost():
    formula = Formula(solved(NAME).cases)
    assert printed_cost(formula.settled(np.array([17.0]))) == approx(18831.67, abs=0.02)
    steps = formula.trace(13, 13 * 100 / 0.9)
    assert [printed_cost(step) for step in steps[:3]] == approx([25479.71, 19636.90, 18957.23], abs=0.05)


def eq_18(case, n, batch, repair_buffer, buy_buffer):
    x, r = case.demand_rate, case.recovery_rate

    def short(buffer, lead):
        sigma = math.sqrt(case.variance_to_mean * x * lead)
        return sigma * stats.norm._pdf(buffer / sigma) - buffer * stats.norm._sf(buffer / sigma)

    each_cycle = case.buy_order_cost + n * case.repair_order_cost
    each_cycle += case.backorder_cost * (
        short(buy_buffer, case.buy_lead_time) + n * short(repair_buffer, case.repair_lead_time)
    )
    ready = buy_buffer * (1 - r) + repair_buffer * r + batch / (2 * r) * (r**2 + n * (1 - r) ** 2)
    carcasses = r * x * case.repair_lead_time + batch / 2 * (n - r * (n - 1))
    return each_cycle * x * r / (n * batch) + case.ready_holding * ready + case.carcass_holding * carcasses


def random_item(seed, low, high, **fixed):
    random = np.random.default_rng(seed)
    fields = {
        "demand_rate": between(random, low, high),
        "variance_to_mean": random.choice([1, 1, 2.5]),
        "recovery_rate": random.choice([0.5, 0.6, 0.75, 0.8, 0.87]),
        "buy_lead_time": between(random, 0.2, 1.5),
        "repair_lead_time": between(random, 0.05, 0.6),
        "buy_order_cost": between(random, 30, 300),
        "repair_order_cost": between(random, 5, 100),
        "backorder_cost": between(random, 500, 5000),
        "carcass_holding_cost": between(random, 10, 150),
        "rule": "count",
    }
    return solved(NAME, **fields | fixed).solutions[0]


@pytest.mark.parametrize("seed", range(5))
def test_the_formula_optimum_against_a_numerical_search_of_eq_18(seed):
    best = random_item(seed, 200, 3000)

    def least(n):
        return optimize.minimize(
            lambda x: eq_18(best.case, n, *x), (20, 30, 50), bounds=[(1, 500), (0, 500), (0, 500)], tol=1e-13
        ).fun

    costs = [least(n) for n in range(1, 2 * best.formula.batches + 4)]
    assert (best.formula.batches, best.formula.cost_rate) == (1 + np.argmin(costs), approx(min(costs), rel=1e-7))


def demand_over(case, time):
    mean, ratio = case.demand_rate * time, case.variance_to_mean
    counts = np.arange(int(mean + 9 * math.sqrt(mean * ratio) + 30 * ratio))
    if ratio == 1 or mean == 0:
        return counts, stats.poisson.pmf(counts, mean)
    return counts, stats.nbinom.pmf(counts, mean / (ratio - 1), 1 / ratio)


def supply_levels(case, rule):
    """For each place in the cycle and each demand between the two lead times: supply less issues so far."""
    between_counts, chances = demand_over(case, abs(case.buy_lead_time - case.repair_lead_time))
    early = np.arange(rule.cycle)[:, None] + 0 * between_counts
    late = early + between_counts
    by_repair, by_buy = (late, early) if case.buy_lead_time >= case.repair_lead_time else (early, late)
    dues = rule.buy_quantity + rule.repair_batch * np.arange(rule.batches)
    supply = rule.buy_quantity * ((by_buy + rule.buy_lead) // rule.cycle + 1)
    supply += sum(rule.repair_batch * ((by_repair + rule.repair_lead - due) // rule.cycle + 1) for due in dues)
    return supply - late, chances / rule.cycle


def rates_by_level(case, levels):
    """Stock on hand, and backorders as the growth of the backlog over an instant."""
    lead, instant = min(case.buy_lead_time, case.repair_lead_time), 1e-7 / case.demand_rate

    def mean_above_zero(sign, time):
        counts, chances = demand_over(case, time)
        return np.maximum(sign * (levels[:, None] - counts), 0) @ chances

    return mean_above_zero(1, lead), (mean_above_zero(-1, lead + instant) - mean_above_zero(-1, lead)) / instant


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_cost_of_any_rule_against_enumeration(seed):
    case, random = random_item(seed, 2, 30).case, np.random.default_rng(seed)
    rule = CountRule(*random.integers(1, 6, 3).tolist(), *random.integers(-1, 14, 2).tolist())
    levels, chances = supply_levels(case, rule)
    on_hand, backorders = (
        each[levels - levels.min()] for each in rates_by_level(case, np.arange(levels.min(), levels.max() + 1))
    )
    outcome = CountCosts(case).outcome(rule)
    assert outcome.ready_holding == approx(200 * (on_hand @ chances).sum(), rel=1e-8)
    assert outcome.backorder_rate == approx((backorders @ chances).sum(), rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_no_rule_beats_the_advice_for_slow_items(seed):
    best = random_item(seed, 2, 8)
    case, r = best.case, best.case.recovery_rate
    on_hand, backorders = rates_by_level(case, np.arange(-200, 200))
    rate, least = 200 * on_hand + case.backorder_cost * backorders, math.inf
    for batch, buy in itertools.product(range(1, 7), range(1, 7)):
        n = int(buy * r / (1 - r) / batch + 1e-9)
        cycle = n * batch + buy
        if (
            not n
            or math.ceil(n * batch * (1 - r) / r - 1e-9) != buy
            or r - n * batch / cycle > MOST_WASTE * min(r, 1 - r) + 1e-12
        ):
            continue
        pile = [r * count - batch * max(0, (count - buy) // batch) for count in range(cycle)]
        fixed = (case.buy_order_cost + n * case.repair_order_cost) * case.demand_rate / cycle
        fixed += case.carcass_holding * (np.mean(pile) + n * batch / cycle * case.demand_rate * case.repair_lead_time)
        for phase in range(cycle):
            levels, chances = supply_levels(case, CountRule(n, batch, buy, 0, phase))
            least = min(least, fixed + min((rate[levels + 200 + lift] @ chances).sum() for lift in range(-cycle, 30)))
    assert best.outcome.cost_rate == approx(least, rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_the_guided_search_finds_what_costing_every_size_finds(seed):
    best = random_item(seed, 30, 1500)
    costs = CountCosts(best.case)
    assert best.outcome.cost_rate == approx(
        costs.outcome(CountSearch(costs).best_rule(silent, exhaustive=True)).cost_rate, rel=1e-9
    )
    for repair, buy in itertools.product((-1, 0, 1), range(-20, 21)):
        moved = replace(best.rule, repair_lead=best.rule.repair_lead + repair, buy_lead=best.rule.buy_lead + buy)
        assert costs.outcome(moved).cost_rate >= best.outcome.cost_rate * (1 - 1e-5)


def test_a_storekeeper_who_follows_the_columns_gets_the_promised_backorders():
    rule, random, years = values(NAME, rule="count"), np.random.default_rng(1), 3000
    issues = np.cumsum(random.exponential(1 / 1000, 1000 * years))
    count = np.arange(1, len(issues) + 1) % rule["cycle_issues"]
    batch_counts = (rule["first_batch_at"] + rule["repair_batch"] * np.arange(rule["batches_per_cycle"])) % rule[
        "cycle_issues"
    ]
    supplied = rule["start_position"] + sum(
        size * np.searchsorted(issues[ordering] + lead, issues)
        for ordering, lead, size in (
            (count == 0, 1, rule["buy_quantity"]),
            (np.isin(count, batch_counts), 0.25, rule["repair_batch"]),
        )
    )
    net = supplied - np.arange(len(issues))
    assert np.sum(net <= 0) / years == approx(rule["backorder_rate"], rel=0.15)
    assert 200 * np.maximum(net, 0).mean() == approx(
        solved(NAME, rule="count").solutions[0].outcome.ready_holding, rel=0.005
    )


def test_recovery_0_is_the_classic_reorder_point_and_quantity():
    best = solved(NAME, rule="count", recovery_rate=0, demand_rate=20).solutions[0]
    counts, chances = demand_over(best.case, 1)
    levels = np.arange(100)[:, None]
    rate = 200 * np.maximum(levels - counts, 0) @ chances + 20_000 * (counts >= levels) @ chances
    costs = {
        (point, q): 750 * 20 / q + rate[point + 1 : point + q + 1].mean() for point in range(50) for q in range(1, 40)
    }
    assert (best.rule.buy_lead, best.rule.buy_quantity) == min(costs, key=costs.get)
    assert best.outcome.cost_rate == approx(min(costs.values()))
    assert stats.norm.sf(best.formula.buy_level, 20, 20**0.5) == approx(200 * best.formula.buy_quantity / 20_000)


@pytest.mark.parametrize("rule", ["pool", "count"])
def test_recovery_1_buys_nothing_and_mirrors_recovery_0(rule):
    repairing = values(NAME, rule=rule, recovery_rate=1, carcass_holding_cost=0)
    buying = values(NAME, rule=rule, recovery_rate=0, buy_lead_time=0.25, buy_order_cost=100)
    assert (repairing["buy_quantity"], repairing["repair_batch"]) == (0, buying["buy_quantity"])
    assert (repairing["cost_rate"], repairing["formula_cost_rate"]) == approx(
        (buying["cost_rate"], buying["formula_cost_rate"])
    )


def test_holding_costs_from_prices():
    priced = values(NAME, holding_from="prices", unit_price=1000, repair_price=900, carrying_charge="20%")
    assert priced["cost_rate"] == approx(values(NAME)["cost_rate"])


def test_the_formula_is_marked_where_it_breaks_down():
    assert values(NAME)["formula_valid"] == "yes"
    slow = solved(NAME, 2).report
    assert slow.notes[0].startswith("For comparison only") and slow.notes[0].endswith(
        "The advice does not use that formula."
    )
    assert ("it needs higher or steadier demand" in slow.notes[0], slow.warnings) == (True, ())
    assert "formula_cost_rate" not in values(NAME, 2, backorder_cost=500)


def test_a_file_without_a_rule_keeps_the_count_rule_and_is_offered_the_pool_rule(tmp_path):
    (row,) = run("example", NAME)[1]
    assert row.pop("rule") == "pool"
    (found,) = run("solve", NAME, write_rows(tmp_path / "old.csv", [row]))[1]
    assert (found["status"], found["batches_per_cycle"], found["start_carcasses"]) == ("warning", "17", "13")
    assert float(found["cost_rate"]) == approx(22759.42, abs=0.005)
    assert "buy as many as were condemned" in found["advice"]
    assert "Own 428. Send a batch when 35 carcasses wait. Buy 35 when 35 have been condemned." in found["message"]


def test_the_count_rule_is_costed_as_printed_and_cannot_be_kept_at_another_share():
    result = solved(NAME, rule="count")
    model, best = result.model, result.solutions[0]
    (kept,) = model.advice_under(best, [replace(best.case, demand_rate=1100)])
    assert kept.cost == approx(CountCosts(replace(best.case, demand_rate=1100)).outcome(best.rule).cost_rate)
    for share in (0, 0.86, 0.899, 0.91, 1):
        with pytest.raises(InputError, match="can't be kept"):
            model.advice_under(best, [replace(best.case, recovery_rate=share)])


def test_todays_sizes_under_the_count_rule():
    today = values(NAME, rule="count", current_repair_batch=36, current_buy_quantity=68)
    assert today["current_cost"] == approx(22759.42, abs=0.005)
    sizes = {"rule": "count", "current_repair_batch": 60, "current_buy_quantity": 200}
    assert values(NAME, **sizes, current_buffer=10)["saving"] > values(NAME, **sizes)["saving"] > 0


def test_the_count_rule_takes_very_lumpy_demand():
    best = solved(
        NAME,
        rule="count",
        demand_rate="65 per month",
        variance_to_mean=2000,
        backorder_cost=20_000,
        repair_lead_time="33 months",
        buy_lead_time="3 months",
    ).solutions[0]
    # Beside such bunches, it hardly matters which rule is run or whether condemnation is steady.
    assert best.outcome.cost_rate == approx(best.pool_outcome.cost_rate, rel=0.005)


@pytest.mark.parametrize("seed", range(5))
def test_the_count_rules_plots_begin_at_the_printed_start(seed):
    fields = {"rule": "count", "demand_rate": 150 * 2**seed, "recovery_rate": 0.85}
    found, (ready, carcasses, *_) = values(NAME, **fields), solved(NAME, **fields).report.plots
    assert ready.series[1].y[0] == approx(found["start_position"], abs=0.01)
    assert math.ceil(carcasses.series[0].y[0] - 0.01) == found["start_carcasses"]
