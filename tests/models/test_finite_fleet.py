"""Bases whose waiting systems stop failing."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve

from core.modelling.performance import overall
from core.models.base_spares.solver import stocked_with
from tests.support import agrees_with_simulation, between, solved, values


def markov_chain_backorders(cases, stocks):
    """The state is the depot's queue in order, and each base's units in its shop and on the way back."""
    start = ((), (0,) * len(cases), (0,) * len(cases))
    states, index, rates = [start], {start: 0}, []

    def moved(counts, base, change):
        return (*counts[:base], counts[base] + change, *counts[base + 1 :])

    def short(state, base):
        return max(0, state[0].count(base) + state[1][base] + state[2][base] - stocks[base])

    for state in states:
        queue, shop, road = state
        steps = [
            ((queue[:place] + queue[place + 1 :], shop, moved(road, base, 1)), cases[0].depot_repair_rate)
            for place, base in enumerate(queue[: cases[0].depot_channels])
        ]
        for base, case in enumerate(cases):
            running = 1 - short(state, base) / case.systems
            steps += [
                (((*queue, base), shop, road), running * case.sent_rate),
                ((queue, moved(shop, base, 1), road), running * case.kept_rate),
                ((queue, moved(shop, base, -1), road), min(shop[base], case.base_channels) * case.base_repair_rate),
                ((queue, shop, moved(road, base, -1)), road[base] / case.transit_time),
            ]
        for target, rate in steps:
            if rate:
                if index.setdefault(target, len(states)) == len(states):
                    states.append(target)
                rates += [(index[target], index[state], rate), (index[state], index[state], -rate)]
    rows, columns, flows = zip(*rates, strict=True)
    balance = sparse.csc_array((flows, (rows, columns)))
    chances = np.append(1, spsolve(balance[1:, 1:], -balance[1:, [0]].toarray()))
    return [chances @ [short(state, base) for state in states] / chances.sum() for base in range(len(cases))]


def small_fleet(seed, **fields):
    random = np.random.default_rng(seed)
    rows = [
        {
            "failure_rate": between(random, 1, 2),
            "base_repair_fraction": random.uniform(0.1, 0.6),
            "base_channels": 1,
            "base_repair_rate": 2,
            "transit_time": between(random, 0.1, 1),
            "holding_cost": 1,
            "shortage_cost": between(random, 2, 30),
            "systems": random.integers(1, 4),
        }
        for _ in range(2)
    ]
    channels = random.integers(1, 3)
    return solved("base-spares", rows=rows, depot_channels=channels, depot_repair_rate=3.7 / channels, **fields)


@pytest.mark.parametrize("seed", range(5))
def test_a_finite_fleet_is_exact_against_its_markov_chain(seed):
    cases, stocks = small_fleet(seed).cases, (1, seed % 2)
    found = [each.expected_backorders for each in stocked_with(cases, stocks).stockings]
    assert found == approx(markov_chain_backorders(cases, stocks), rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_a_finite_fleets_stocks_against_enumeration_and_simulation(seed):
    result = small_fleet(seed, min_fill_rate=[0, 0.9][seed % 2])
    totals = [
        overall(result.model.performances(stocked_with(result.cases, stocks)))
        for stocks in itertools.product(range(10), repeat=2)
    ]
    assert overall(result.model.performances(result.solutions[0])).cost == approx(
        min(each.cost for each in totals if each.meets_targets)
    )
    assert seed > 1 or agrees_with_simulation(result)


@pytest.mark.parametrize(("channels", "work"), [(1, 0.97), (1100, 1000)])
def test_a_very_large_fleet_with_a_thousand_units_at_the_depot_is_the_endless_one(channels, work):
    base = {"base_repair_fraction": 0, "transit_time": 0.001, "holding_cost": 1, "shortage_cost": 1.5}
    rows = [base | {"failure_rate": work * share} for share in (0.9, 0.099, 0.001)]
    cases = solved("base-spares", rows=rows, depot_channels=channels, depot_repair_rate=1).cases
    stocks = [round(share * max(work, 40)) for share in (0.9, 0.099, 0.001)]
    finite, endless = (
        [each.cost_rate for each in stocked_with([replace(case, systems=systems) for case in cases], stocks).stockings]
        for systems in (10**13, None)
    )
    assert finite == approx(endless, rel=1e-8)


def test_a_very_large_fleet_is_the_endless_one():
    assert values("base-spares", systems=1_000_000)["cost_rate"] == approx(38.5883, abs=1e-3)
