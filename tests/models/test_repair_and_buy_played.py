import itertools
from dataclasses import replace

import numpy as np
from pytest import approx

from core.basics.progress import silent
from core.checks.playing_out import play_out
from core.models.repair_and_buy.other_rules import performance_of
from core.models.repair_and_buy.rule import Rule
from tests.support import scenarios, solved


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
    result = solved("repair-and-buy", simulated_rule="both")
    exact = 1000 * (1 - performance_of(result.cases[0], Rule(17, 36, 68, 364, 395)).service)
    by_levels = [backorders_watching_the_position(seed) for seed in range(12)]
    assert exact == approx(np.mean(by_levels), abs=3 * np.std(by_levels, ddof=1) / 12**0.5)
    ours, papers = (play_out(each, 1, silent).services[-1] for each in scenarios(result))
    assert 1 - papers.high > 3 * (1 - ours.mean)


def test_random_condemnation_costs_service_and_stays_steady():
    result = solved("repair-and-buy", simulated_condemnation="random")
    steady, random = scenarios(result)
    short, long = (play_out(replace(random, least_events=events), 1, silent) for events in (20_000, 200_000))
    assert short.services[-1].high < play_out(steady, 1, silent).services[-1].mean
    assert long.costs[-1].mean == approx(short.costs[-1].mean, rel=0.02)
