"""Items settled in batches, against the search one by one. All cases are made up."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from core.basics.errors import InputError
from core.basics.progress import Cancelled, silent
from core.models import MODELS
from core.models.repair_shop.batch import Batch, item_of
from core.models.repair_shop.batch_floors import uncut_levels
from core.models.repair_shop.batch_rules import BatchRules
from core.models.repair_shop.case import Case
from core.models.repair_shop.lists import settle, solve_each
from core.models.repair_shop.solver import Levels, solve
from tests.support import between

MODEL = MODELS["repair-shop"]
PATTERNS = ["poisson", "negative-binomial", "normal", "observed"]
COSTS = {"setup_cost": 15, "repair_cost": 3.5, "backorder_cost": 10, "extra_holding_cost": 0.1, "stock_cost": 1}


def varied(pattern, count, seed=1, most_customers=120):
    """From shops whose demand is cut in most cycles to shops where it never is."""
    random, cases = np.random.default_rng(seed), []
    for _ in range(count):
        mean = between(random, 0.05, 8)
        costs = {name: cost * between(random, 0.1, 10) * (random.random() > 0.04) for name, cost in COSTS.items()}
        is_fixed = not costs["stock_cost"] or random.random() < 0.1
        case = Case(
            customers=round(between(random, 3, most_customers)),
            demand_distribution=pattern,
            mean_demand=mean,
            demand_sd=(max(mean, 0.2) * between(random, 1, 3)) ** 0.5,
            demand_counts=(*random.integers(0, 9, 1).tolist(), 2, *random.integers(0, 5, round(mean)).tolist()),
            repair_quantity="any" if random.random() < 0.25 else "all",
            fixed_stock_level=int(random.integers(0, 20)) if is_fixed else None,
            condemned_share=0.1,
            replacement_cost=9,
            setup_hours=3,
            repair_hours=2,
            **costs,
        )
        cases.append(case)
    return cases


def figures(solution):
    return (*astuple(solution.running), solution.mean_used)


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_list_gets_the_answers_of_the_search(pattern):
    cases = varied(pattern, 80)
    assert 20 < sum(each is not None for each in settle(cases, silent)) < 80
    for case, listed in zip(cases, solve_each(cases, silent), strict=True):
        searched = solve(case, silent)
        assert listed.left.tolist() == searched.left.tolist()
        assert figures(listed) == approx(figures(searched), rel=1e-9, abs=1e-12)


def test_a_row_gets_the_very_same_figures_alone():
    cases = [case for pattern in PATTERNS for case in varied(pattern, 25, seed=2)]
    listed = MODEL.solve_many([[case] for case in cases], silent)
    assert [figures(each) for each in listed] == [figures(MODEL.solve([case], silent)) for case in cases]


@pytest.mark.parametrize("pattern", PATTERNS)
def test_no_level_costs_less_than_its_floor(pattern):
    items = list(filter(None, map(item_of, varied(pattern, 15, seed=3, most_customers=25))))
    uncut = uncut_levels(Batch(items))
    for item, floors, floor_of_all in zip(items, uncut.floors, uncut.floor_of_all[:, 0], strict=True):
        levels = Levels(replace(item.case, repair_quantity="any"))
        for stock in range(0, min(item.levels, 24), 3):
            assert max(floors[stock], floor_of_all) <= levels.at(stock).variable_cost * (1 + 1e-11) + 1e-11


def test_only_the_best_threshold_passes_as_best():
    case, thresholds = Case(customers=40, mean_demand=4, **COSTS), np.arange(1, 13)
    best = solve(case, silent).running
    batch = Batch([item_of(case)] * len(thresholds))
    rules = BatchRules(batch, np.full((len(thresholds), 1), best.stock_level), thresholds[:, None])
    assert thresholds[rules.is_best[:, 0]].tolist() == [best.repair_threshold]


@pytest.mark.parametrize("quantity", ["all", "any"])
def test_an_ordinary_item_needs_no_search(quantity):
    case = Case(customers=45, mean_demand=7, repair_quantity=quantity, **COSTS)
    assert figures(settle([case], silent)[0]) == approx(figures(solve(case, silent)), rel=1e-9)


def test_a_bad_row_gets_its_own_error():
    sound = Case(customers=40, mean_demand=4, **COSTS)
    bad = replace(sound, demand_distribution="observed", demand_counts=(5,))
    first, error, last = solve_each([sound, bad, sound], silent)
    assert isinstance(error, InputError)
    assert figures(first) == figures(last)
    with pytest.raises(InputError, match="no unit would ever fail"):
        MODEL.solve([bad], silent)


def test_a_list_can_be_cancelled_between_batches():
    def cancel_once_begun(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        settle([Case(customers=40, mean_demand=4, **COSTS)] * 200, cancel_once_begun)
