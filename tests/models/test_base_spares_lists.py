"""Bases that are solved in batches get what each gets by itself."""

from dataclasses import astuple

import numpy as np
import pytest

from core.basics.errors import InputError
from core.basics.progress import silent
from core.models.base_spares import lists
from core.models.base_spares.case import Case
from core.models.base_spares.solver import solve
from tests.support import between


def random_item(random):
    """With idle bases, idle shops, targets, and loads from slight to too much."""
    depot = {"depot_channels": int(random.integers(1, 30)), "depot_repair_rate": between(random, 0.3, 5)}
    return [
        Case(
            base=f"Base {base}",
            failure_rate=between(random, 0.01, 20) * (random.random() > 0.1),
            base_repair_fraction=float(random.choice([0, 1, random.random(), random.random()])),
            base_channels=int(random.integers(1, 8)),
            base_repair_rate=between(random, 1, 20),
            transit_time=between(random, 0.01, 3) * (random.random() > 0.2),
            holding_cost=between(random, 1, 100),
            shortage_cost=between(random, 1, 1e6) * (random.random() > 0.1),
            min_fill_rate=float(random.choice([0, 0, 0.9, 0.999999])),
            min_ready_rate=float(random.choice([0, 0, 0.95])),
            **depot,
        )
        for base in range(random.integers(1, 5))
    ]


def test_a_list_gets_the_answers_and_the_refusals_of_its_items(monkeypatch):
    random, alone = np.random.default_rng(1), []
    items = [random_item(random) for _ in range(600)]
    monkeypatch.setattr(lists, "solve", lambda *given: alone.append(given[0]) or solve(*given))
    found = lists.solve_all(items, silent)
    refused = [cases for cases, each in zip(items, found, strict=True) if isinstance(each, InputError)]
    assert 0 < len(alone) < 60
    assert 0 < len(refused) < 200
    for cases, each in zip(items, found, strict=True):
        if isinstance(each, InputError):
            with pytest.raises(InputError) as refusal:
                solve(cases, silent)
            assert refusal.value.reason == each.reason
            continue
        for batched, single in zip(each.stockings, solve(cases, silent).stockings, strict=True):
            assert astuple(batched)[:-1] == pytest.approx(astuple(single)[:-1], rel=1e-9, abs=1e-14)


@pytest.mark.parametrize("count", [1, lists.FEWEST_TOGETHER])
@pytest.mark.parametrize(("shortage", "least_fill", "stock"), [(30, 0.75, 1), (30, 0, 0), (150, 0, 1)])
def test_an_exact_tie_goes_to_the_lower_stock(count, shortage, least_fill, stock):
    """One channel at a quarter of its capacity: none is out with the chance 3/4, and at most one with 15/16."""
    shop = {"failure_rate": 1, "transit_time": 0, "depot_channels": 1, "depot_repair_rate": 4}
    case = Case(base_repair_fraction=0, holding_cost=10, shortage_cost=shortage, min_fill_rate=least_fill, **shop)
    (best,) = lists.solve_all([[case]] * count, silent)[0].stockings
    assert (best.stock_level, best.performance(case).meets_targets) == (stock, True)
