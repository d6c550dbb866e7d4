import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from core.basics.progress import silent
from core.checks import playing_out
from core.checks.playing_out import play_out
from core.models.repair_and_buy import count_rule, pool_rule
from core.models.repair_and_buy.count_rule import CountRule
from core.models.repair_and_buy.instructions import rule_in
from core.models.repair_and_buy.other_rules import performance_of
from core.models.repair_and_buy.simulation import _follow_schedule
from tests.support import agrees_with_simulation, between, scenarios, solved, table, values, verdict_on

NAME = "repair-and-buy"


def backorders_watching_the_position(seed, years=1000):
    """17 batches of 36 at position 364, then a purchase of 68 at 395."""
    issues = np.random.default_rng(seed).exponential(1 / 1000, 1000 * years).cumsum()
    position, count, supplied = 400, 0, np.zeros(len(issues) + 1)
    for level, size, lead in itertools.cycle([(364, 36, 0.25)] * 17 + [(395, 68, 1)]):
        count, position = count + position - level, level + size
        if count > len(issues):
            return np.sum(400 + supplied.cumsum()[:-1] <= np.arange(len(issues))) / years
        supplied[issues.searchsorted(issues[count - 1] + lead)] += size


def test_the_papers_two_levels_give_several_times_the_promised_backorders():
    result = solved(NAME, simulated_rule="both")
    exact = 1000 * (1 - performance_of(result.cases[0], CountRule(17, 36, 68, 364, 395)).service)
    by_levels = [backorders_watching_the_position(seed) for seed in range(12)]
    assert exact == approx(np.mean(by_levels), abs=3 * np.std(by_levels, ddof=1) / 12**0.5)
    ours, papers = (play_out(each, 1, silent).services[-1] for each in scenarios(result))
    assert 1 - papers.high > 3 * (1 - ours.mean)


def test_the_count_rule_is_always_played_at_random_too_where_it_does_worse_but_does_not_drift():
    steady, random = scenarios(solved(NAME, rule="count"))
    short, long = (play_out(replace(random, least_events=events), 1, silent) for events in (20_000, 200_000))
    assert short.services[-1].high < play_out(steady, 1, silent).services[-1].mean
    assert long.costs[-1].mean == approx(short.costs[-1].mean, rel=0.02)


@pytest.mark.parametrize("rule", ["pool", "count"])
@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"demand_rate": 40, "variance_to_mean": 8, "recovery_rate": 0.6},
        {"demand_rate": 40, "variance_to_mean": 8, "recovery_rate": 0.37, "repair_lead_time": 2},
        {"demand_rate": 12, "recovery_rate": 0.87, "carcass_holding_cost": 900, "repair_lead_time": 0},
        {"demand_rate": 30, "variance_to_mean": 3, "recovery_rate": 0},
        {"demand_rate": 30, "variance_to_mean": 3, "recovery_rate": 1},
    ],
)
def test_following_the_advice_gives_its_cost_and_fill_rate(rule, fields):
    assert agrees_with_simulation(solved(NAME, rule=rule, **fields))


@pytest.fixture
def short_runs(monkeypatch):
    """A wrong rule's cost can be slow to pin down to 1%, and a miss shows long before."""
    monkeypatch.setattr(playing_out, "MOST_EVENTS", 1_500_000)


@pytest.mark.usefixtures("short_runs")
@pytest.mark.parametrize(
    ("rule", "module", "name"), [("pool", pool_rule, "negative_binomials"), ("count", count_rule, "demand_chances")]
)
def test_an_error_in_the_solver_is_caught(rule, module, name, monkeypatch):
    true_chances = getattr(module, name)
    monkeypatch.setattr(module, name, lambda mean, *others: true_chances(0.95 * mean, *others))
    assert verdict_on(solved(NAME, rule=rule)).is_miss


@pytest.mark.usefixtures("short_runs")
@pytest.mark.parametrize(
    ("fields", "column", "change"),
    [
        ({"rule": "pool"}, "pool_size", -15),
        ({"rule": "pool"}, "repair_batch", 30),
        ({"rule": "pool"}, "buy_quantity", 30),
        ({"rule": "pool"}, "fill_rate", -0.005),
        ({"rule": "count"}, "start_position", -15),
        ({"rule": "count"}, "start_carcasses", -13),
        ({"rule": "count"}, "buy_quantity", -1),
        ({"rule": "count"}, "first_batch_at", 100),
        ({"rule": "count", "recovery_rate": 0}, "buy_lead_issues", -30),
    ],
)
def test_an_error_in_the_printed_rule_is_caught(fields, column, change):
    result = solved(NAME, **fields)
    (answer,) = result.model.answers(result.solutions[0], result.units)
    assert not verdict_on(result, [answer]).is_miss
    wrong = replace(answer, values={**answer.values, column: answer.values[column] + change})
    assert verdict_on(result, [wrong]).is_miss


def number(pattern, text):
    found = re.search(pattern.replace("#", r"(\d[\d,]*)"), text)
    return int(found[1].replace(",", "")) if found else 0


def random_fields(seed):
    random = np.random.default_rng(seed)
    return {
        "demand_rate": between(random, 3, 1500),
        "recovery_rate": random.choice([0.3, 0.6, 0.8, 0.87]),
        "repair_lead_time": between(random, 0.05, 1.5),
        "repair_order_cost": between(random, 5, 500),
    }


@pytest.mark.parametrize("fields", [*map(random_fields, range(6)), {"recovery_rate": 0}, {"recovery_rate": 1}])
def test_the_pool_sentence_says_what_the_columns_say(fields):
    result = solved(NAME, **fields)
    text, found = result.report.advice, values(NAME, **fields)
    batch = number("batch when # carcasses wait", text) or int("each carcass" in text)
    condemned = number("when # have been condemned", text) or int("each time one" in text)
    assert (number("Own #", text), batch, number("Buy #", text), condemned) == tuple(
        found[name] for name in ("pool_size", "repair_batch", "buy_quantity", "buy_quantity")
    )


def batch_counts(text):
    listed = re.search(r"at counts (.*?)\. ", text)
    if not listed:
        return [number("At count #, send all", text)]
    counts = []
    for run in listed[1].split(", then "):
        numbers = [int(each) for each in re.findall(r"\d+", run)]
        counts += range(numbers[0], numbers[2] + 1, numbers[1] - numbers[0]) if "so on" in run else numbers
    return counts


@pytest.mark.parametrize("seed", range(12))
def test_a_storekeeper_with_only_the_count_sentence_does_what_is_simulated(seed):
    result, found = (way(NAME, rule="count", **random_fields(seed)) for way in (solved, values))
    text = result.report.advice
    cycle, pile, due_at = number("from 1 to #", text), number("and # carcass", text), batch_counts(text)
    batch, clearing = number("Send # for repair", text), number("count #, send all", text)
    assert (number("Start with #", text), number("At count #, buy", text)) == (found["start_position"], cycle)
    schedule = table(result.report, "Order schedule")
    assert schedule["At issue count"] == [*due_at, cycle]

    is_good = np.random.default_rng(seed).random(6 * cycle) < result.cases[0].recovery_rate
    sent, bought, owed, condemned = np.zeros(len(is_good) + 1), [], 0, 0
    for issue, good in enumerate(is_good.tolist(), 1):
        count, pile, condemned = (issue - 1) % cycle + 1, pile + good, condemned + (not good)
        owed += count in due_at
        if count == clearing:
            sent[issue], pile, owed = pile, 0, 0
        while owed and pile >= batch:
            sent[issue], pile, owed = sent[issue] + batch, pile - batch, owed - 1
        if count == cycle:
            bought, condemned = [*bought, condemned], 0
    played = _follow_schedule(rule_in(found), np.append(0, is_good.cumsum()), at_random=True)
    by_issue = np.bincount(played.batches.at, played.batches.units)
    assert (by_issue.tolist(), played.purchases.units.tolist()) == (sent[: len(by_issue)].tolist(), bought)


@pytest.mark.usefixtures("short_runs")
def test_a_slow_items_count_rule_is_soon_pinned_down():
    steady = scenarios(solved(NAME, 2, rule="count"))[0]
    played = play_out(steady, 1, silent)
    assert (played.is_precise, played.costs[-1].covers(steady.predicted[0].cost, 1.7)) == (True, True)
